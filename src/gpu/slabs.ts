/**
 * The order in which the GPU holds rows. Each part's rows are sorted by y and cut into *slabs*, and
 * each slab is sorted by x. The rows of a cell are then a few runs, which binary searches find. The
 * order does not depend on the view, so it is made once.
 */
import { sizesToStarts } from "../core/numbers.js";
import { inRuns, type Steps } from "../core/steps.js";
import type { Floats } from "../data/column.js";
import { PAGE_LENGTH } from "../gl/array.js";
import type { Range } from "../scale/axis.js";

/** A fragment visits at most a slab. Drivers end much longer loops, and say nothing. */
export const MOST_SLAB_ROWS = 4096;

const MOST_BUCKETS = 2 ** 16;
const MOST_INSERTED = 32;

export interface Slab {
  /** The page that holds it, and its first row there. */
  page: number;
  firstRow: number;
  rows: number;
}

/** The slabs of one part from the bottom up, and the least and greatest y of each. */
export interface PartSlabs {
  slabs: Slab[];
  lows: number[];
  highs: number[];
}

export interface SortedRows {
  /** For each page, which is as many slabs as one texture holds: its rows' places in the columns. */
  pages: Uint32Array[];
  parts: PartSlabs[];
}

/** The places in the columns of each part's rows, one part after another. */
export interface RowsByPart {
  places: Uint32Array;
  sizes: number[];
}

function widenRange(range: Range, values: Floats, places: Uint32Array): void {
  let [least, most] = range;
  for (let i = 0; i < places.length; i++) {
    const value = values[places[i]];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  range[0] = least;
  range[1] = most;
}

function* rangeOf(values: Floats, places: Uint32Array): Steps<Range> {
  const range: Range = [Infinity, -Infinity];
  yield* inRuns(places.length, (start, end) =>
    widenRange(range, values, places.subarray(start, end)),
  );
  return range;
}

/** Notes each row's bucket, of `sizes.length` even ones over the range, and counts them. */
function findBuckets(
  values: Floats,
  places: Uint32Array,
  [least, most]: Range,
  bucketOf: Uint16Array,
  sizes: Uint32Array,
): void {
  // The widest ranges overflow unless they are halved.
  const scale = most - least < Infinity ? 1 : 0.5;
  const [origin, width, last] = [least * scale, most * scale - least * scale, sizes.length - 1];
  for (let i = 0; i < places.length; i++) {
    const bucket = (((values[places[i]] * scale - origin) / width) * last) | 0;
    bucketOf[i] = bucket;
    sizes[bucket]++;
  }
}

function scatter(places: Uint32Array, bucketOf: Uint16Array, next: Uint32Array, into: Uint32Array) {
  for (let i = 0; i < places.length; i++) into[next[bucketOf[i]]++] = places[i];
}

/** Orders `places` by even buckets of their values, and gives the end of each bucket. */
function* distribute(values: Floats, places: Uint32Array, range: Range): Steps<Uint32Array> {
  const next = new Uint32Array(Math.min(MOST_BUCKETS, places.length));
  const bucketOf = new Uint16Array(places.length);
  const before = new Uint32Array(places.length);
  yield* inRuns(places.length, (start, end) => {
    before.set(places.subarray(start, end), start);
    findBuckets(values, places.subarray(start, end), range, bucketOf.subarray(start, end), next);
  });
  sizesToStarts(next);
  yield* inRuns(places.length, (start, end) =>
    scatter(before.subarray(start, end), bucketOf.subarray(start, end), next, places),
  );
  return next;
}

function insertionSort(values: Floats, places: Uint32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const place = places[i];
    const value = values[place];
    let to = i;
    for (; to > start && values[places[to - 1]] > value; to--) places[to] = places[to - 1];
    places[to] = place;
  }
}

/** Sorts the small buckets, and lists the large ones, of those that lie across a multiple of `grain`. */
function refine(
  values: Floats,
  places: Uint32Array,
  first: number,
  ends: Uint32Array,
  grain: number,
): Range[] {
  const large: Range[] = [];
  for (let bucket = 0, start = first; bucket < ends.length; bucket++) {
    const end = first + ends[bucket];
    if (end - start > 1 && (start % grain) + (end - start) > grain) {
      if (end - start > MOST_INSERTED) large.push([start, end]);
      else insertionSort(values, places, start, end);
    }
    start = end;
  }
  return large;
}

/**
 * A bucket sort of `places` by their values, which can pause as the built-in sort cannot. Within each
 * run of `grain` rows it leaves any order.
 */
function* sortBy(values: Floats, places: Uint32Array, grain: number): Steps {
  const unsorted: Range[] = places.length > grain ? [[0, places.length]] : [];
  while (unsorted.length > 0) {
    const [start, end] = unsorted.pop()!;
    const run = places.subarray(start, end);
    const range = yield* rangeOf(values, run);
    if (range[0] === range[1]) continue;
    const ends = yield* distribute(values, run, range);
    for (const bucket of refine(values, places, start, ends, grain)) unsorted.push(bucket);
  }
}

/**
 * Thin slabs cost a search for each column of cells. Thick ones lie across several rows of cells,
 * and are visited for each. This size balances the two for a grid that is about square.
 */
function slabRowsFor(partRows: number): number {
  return Math.min(MOST_SLAB_ROWS, Math.ceil(Math.sqrt(8 * partRows)));
}

/** Reorders `places`, which the pages of the result are views of. */
export function* sortIntoSlabs(
  { x, y }: { x: Floats; y: Floats },
  { places, sizes }: RowsByPart,
  slabRows = slabRowsFor,
): Steps<SortedRows> {
  const pageStarts = [0];
  const parts: PartSlabs[] = [];
  let start = 0;
  for (const size of sizes) {
    const end = start + size;
    const grain = slabRows(size);
    const part: PartSlabs = { slabs: [], lows: [], highs: [] };
    yield* sortBy(y, places.subarray(start, end), grain);
    while (start < end) {
      const rows = Math.min(grain, end - start);
      const slab = places.subarray(start, start + rows);
      const [low, high] = yield* rangeOf(y, slab);
      yield* sortBy(x, slab, 1);
      if (start + rows - pageStarts.at(-1)! > PAGE_LENGTH) pageStarts.push(start);
      part.slabs.push({ page: pageStarts.length - 1, firstRow: start - pageStarts.at(-1)!, rows });
      part.lows.push(low);
      part.highs.push(high);
      start += rows;
    }
    parts.push(part);
  }
  const pages = pageStarts.map((first, page) => places.subarray(first, pageStarts[page + 1]));
  return { pages, parts };
}
