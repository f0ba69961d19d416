/**
 * Quantiles without a sort or a copy of the column. A histogram finds the buckets that hold the
 * ranks wanted; a small bucket is then gathered for quickselect, and a large one is refined in turn.
 */
import type { Steps } from "../core/steps.js";
import { EMPTY_RANGE, type Range } from "../scale/axis.js";
import { scanValues, type MaskedValues } from "./scan.js";

const MOST_BUCKETS = 4096;
const VALUES_PER_BUCKET = 32;
const MOST_GATHERED = 2 ** 18;
const FEWEST_FOR_HISTOGRAM = 2048;

/** Quickselect: moves the value of rank `k` to place `k`, with no greater one before it. */
export function select(values: Float64Array, k: number, start = 0, end = values.length): number {
  let low = start;
  let high = end - 1;
  let seed = end;
  while (low < high) {
    // A pseudo-random pivot, so that no pattern in the data makes this quadratic.
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    const pivot = values[low + ((seed >>> 8) % (high - low + 1))];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (k <= j) high = j;
    else if (k >= i) low = i;
    else break;
  }
  return values[k];
}

/** The values of ascending `ranks`, counted from 0. */
export function selectAll(values: Float64Array, ranks: number[]): number[] {
  return ranks.map((rank, i) => select(values, rank, i === 0 ? 0 : ranks[i - 1]));
}

/** A type 7 quantile of `count` values lies between these two ranks. */
export function ranksAround(prob: number, count: number): [number, number] {
  const position = (count - 1) * prob;
  return [Math.floor(position), Math.ceil(position)];
}

/** The type 7 quantile, from the values at `ranksAround`. */
export function interpolate(prob: number, count: number, below: number, above: number): number {
  const share = ((count - 1) * prob) % 1;
  return below === above ? below : (1 - share) * below + share * above;
}

/** The values within `range`: how many there are, and the ascending ranks wanted among them. */
interface Search {
  range: Range;
  count: number;
  ranks: number[];
}

interface Bucket extends Search {
  gathered: Float64Array | undefined;
  filled: number;
}

/** A value's bucket is `(value * unit - origin) * scale`. `unit` keeps that from overflowing. */
interface BucketScale {
  lo: number;
  hi: number;
  unit: number;
  origin: number;
  scale: number;
}

function unitFor(width: number): number {
  if (width > 1e300) return 2 ** -64;
  return width < 1e-300 ? 2 ** 512 : 1;
}

function bucketScale([lo, hi]: Range, buckets: number): BucketScale {
  const unit = unitFor(hi - lo);
  return { lo, hi, unit, origin: lo * unit, scale: (buckets - 1) / (hi * unit - lo * unit) };
}

function tally(values: Float64Array, buckets: BucketScale, counts: Uint32Array): void {
  const { lo, hi, unit, origin, scale } = buckets;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= lo && value <= hi) counts[((value * unit - origin) * scale) | 0]++;
  }
}

/** Collects the values of the small buckets that are wanted, and finds the range of each. */
function gather(values: Float64Array, buckets: BucketScale, wanted: (Bucket | null)[]): void {
  const { lo, hi, unit, origin, scale } = buckets;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < lo || value > hi) continue;
    const bucket = wanted[((value * unit - origin) * scale) | 0];
    if (bucket === null) continue;
    if (bucket.gathered) bucket.gathered[bucket.filled++] = value;
    if (value < bucket.range[0]) bucket.range[0] = value;
    if (value > bucket.range[1]) bucket.range[1] = value;
  }
}

/** For each place in the histogram, a search among its values, or null if it holds no rank wanted. */
function bucketsHolding(ranks: number[], counts: Uint32Array): (Bucket | null)[] {
  const wanted = new Array<Bucket | null>(counts.length).fill(null);
  let place = 0;
  let before = 0;
  for (const rank of ranks) {
    while (before + counts[place] <= rank) before += counts[place++];
    const count = counts[place];
    const bucket = (wanted[place] ??= {
      range: [...EMPTY_RANGE],
      count,
      ranks: [],
      gathered: count <= MOST_GATHERED ? new Float64Array(count) : undefined,
      filled: 0,
    });
    bucket.ranks.push(rank - before);
  }
  return wanted;
}

function* valuesAt(columns: MaskedValues[], { range, ranks, count }: Search): Steps<number[]> {
  if (range[0] === range[1]) return ranks.map(() => range[0]);
  const counts = new Uint32Array(Math.min(MOST_BUCKETS, Math.ceil(count / VALUES_PER_BUCKET)));
  const buckets = bucketScale(range, counts.length);
  yield* scanValues(columns, (values) => tally(values, buckets, counts));
  const wanted = bucketsHolding(ranks, counts);
  yield* scanValues(columns, (values) => gather(values, buckets, wanted));

  const found: number[] = [];
  for (const bucket of wanted.filter((bucket) => bucket !== null)) {
    if (bucket.gathered) found.push(...selectAll(bucket.gathered, bucket.ranks));
    else found.push(...(yield* valuesAt(columns, bucket)));
    yield;
  }
  return found;
}

function* valuesAmongFew(columns: MaskedValues[], { count, ranks }: Search): Steps<number[]> {
  const all = new Float64Array(count);
  let filled = 0;
  yield* scanValues(columns, (values) => {
    all.set(values, filled);
    filled += values.length;
  });
  return selectAll(all, ranks);
}

/** Type 7 quantiles of the `count` values that pass their masks, which all lie within `range`. */
export function* quantiles(
  columns: MaskedValues[],
  { count, range }: { count: number; range: Range },
  probs: number[],
): Steps<number[]> {
  if (count === 0) return probs.map(() => NaN);
  const pairs = probs.map((prob) => ranksAround(prob, count));
  const ranks = [...new Set(pairs.flat())].sort((a, b) => a - b);
  const find = count < FEWEST_FOR_HISTOGRAM ? valuesAmongFew : valuesAt;
  const values = yield* find(columns, { range, count, ranks });
  const byRank = new Map(ranks.map((rank, i) => [rank, values[i]]));
  return pairs.map(([lower, upper], i) =>
    interpolate(probs[i], count, byRank.get(lower)!, byRank.get(upper)!),
  );
}
