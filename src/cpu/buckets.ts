/**
 * A column's rows in the order of their values, to find those that cross an end of a moving range.
 * A counting sort into buckets of about equal counts is order enough: only the rows of a bucket in
 * which an end stands have to be compared with it.
 */
import { justBelow, sizesToStarts, sum } from "../core/numbers.js";
import { inRuns, type Steps } from "../core/steps.js";
import type { Floats } from "../data/column.js";
import type { Range } from "../scale/axis.js";
import { BinFinder } from "./locate.js";

/** A few to each pixel of an axis. More would slow the sort, whose writes would miss the cache. */
const BUCKETS = 2048;
const SAMPLED_PER_BUCKET = 4;
/** The outer buckets hold as many rows as the rest, so few can be left to the slower search. */
const TAIL_SHARE = 1 / 128;
/** Enough to tell a share of the rows to within a few percent. */
const SAMPLED_FOR_SHARE = 256;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export interface Buckets {
  values: Floats;
  /** The rows, bucket after bucket. Those with a missing value are in none. */
  places: Uint32Array;
  /** Where each bucket ends in `places`, and the next one starts. */
  ends: Uint32Array;
  least: Float64Array;
  greatest: Float64Array;
}

/** The rows are picked at irregular distances, so that periodic data cannot fall into step. */
function sampleOf(values: Floats, size: number): Float64Array {
  const sample = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    sample[i] = values[Math.floor(((i * GOLDEN_RATIO) % 1) * values.length)];
  }
  return sample;
}

/** A common value gets a bucket to itself, so that an end can move near it without reading its rows. */
function edgesFor(values: Floats): Float64Array {
  const sample = sampleOf(values, BUCKETS * SAMPLED_PER_BUCKET).filter(Number.isFinite);
  const cuts = sample.sort().filter((_, i) => i % SAMPLED_PER_BUCKET === 0);
  const inner = cuts.map((cut, i) => (cut === cuts[i + 1] ? justBelow(cut) : cut));
  return Float64Array.from([-Number.MAX_VALUE, ...new Set(inner), Number.MAX_VALUE]);
}

/** Notes each row's bucket, and counts the rows of each bucket in `ends`. */
function countRun(
  buckets: Buckets,
  finder: BinFinder,
  of: Uint16Array,
  start: number,
  end: number,
) {
  const { values, ends, least, greatest } = buckets;
  for (let row = start; row < end; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    const bucket = (of[row] = finder.binOf(value));
    ends[bucket]++;
    if (value < least[bucket]) least[bucket] = value;
    if (value > greatest[bucket]) greatest[bucket] = value;
  }
}

function place({ places, ends }: Buckets, of: Uint16Array, start: number, end: number): void {
  for (let row = start; row < end; row++) {
    if (of[row] < ends.length) places[ends[of[row]]++] = row;
  }
}

export function* sortIntoBuckets(values: Floats): Steps<Buckets> {
  const edges = edgesFor(values);
  const finder = new BinFinder(edges, TAIL_SHARE);
  const count = edges.length - 1;
  const buckets = {
    values,
    places: new Uint32Array(0),
    ends: new Uint32Array(count),
    least: new Float64Array(count).fill(Infinity),
    greatest: new Float64Array(count).fill(-Infinity),
  };
  const bucketOfRow = new Uint16Array(values.length).fill(count);
  yield* inRuns(values.length, (start, end) => countRun(buckets, finder, bucketOfRow, start, end));
  buckets.places = new Uint32Array(sizesToStarts(buckets.ends));
  yield* inRuns(values.length, (start, end) => place(buckets, bucketOfRow, start, end));
  return buckets;
}

function holds(range: Range, value: number): boolean {
  return value >= range[0] && value <= range[1];
}

/** About what share of the rows lie in one range and not in the other. It needs no buckets. */
export function shareCrossing(values: Floats, from: Range, to: Range): number {
  const crosses = (value: number) => Number(holds(from, value) !== holds(to, value));
  return sum(sampleOf(values, SAMPLED_FOR_SHARE).map(crosses)) / SAMPLED_FOR_SHARE;
}

function keepEntering(rows: Uint32Array, values: Floats, from: Range, to: Range): Uint32Array {
  const [oldLow, oldHigh] = from;
  const [low, high] = to;
  const kept = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const value = values[(kept[count] = rows[i])];
    count += +(value >= low) & +(value <= high) & (+(value < oldLow) | +(value > oldHigh));
  }
  return kept.subarray(0, count);
}

/** The rows that are in the range `to` and were not in `from`, ends included. */
export function rowsEntering(buckets: Buckets, from: Range, to: Range): Uint32Array {
  const { values, places, ends, least, greatest } = buckets;
  const runs: Uint32Array[] = [];
  for (let bucket = 0; bucket < ends.length; bucket++) {
    // The stretch of the bucket that is in the new range.
    const low = Math.max(least[bucket], to[0]);
    const high = Math.min(greatest[bucket], to[1]);
    if (low > high || (low >= from[0] && high <= from[1])) continue;
    const rows = places.subarray(bucket > 0 ? ends[bucket - 1] : 0, ends[bucket]);
    const isWhole = low === least[bucket] && high === greatest[bucket];
    const areAllEntering = isWhole && (high < from[0] || low > from[1]);
    runs.push(areAllEntering ? rows : keepEntering(rows, values, from, to));
  }
  const entering = new Uint32Array(sum(runs.map((rows) => rows.length)));
  let filled = 0;
  for (const rows of runs) {
    entering.set(rows, filled);
    filled += rows.length;
  }
  return entering;
}
