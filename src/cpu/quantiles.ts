/**
 * Quantiles without a sort or a copy of the column. A histogram finds the buckets that hold the
 * ranks wanted; a small bucket is then gathered for selection, and a large one is refined in turn.
 */
import { EMPTY_RANGE, type Range } from "../scale/axis.js";
import { scanValues, type MaskedValues } from "./scan.js";
import { interpolate, ranksAround, selectAll } from "./select.js";
import type { Steps } from "../core/steps.js";

const MOST_BUCKETS = 4096;
const VALUES_PER_BUCKET = 32;
const MOST_GATHERED = 2 ** 18;
const FEWEST_FOR_HISTOGRAM = 2048;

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

/** A value's bucket is `(value * unit - origin) * scale`. The unit keeps all of that in range. */
interface Ruler {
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

function rulerOver([lo, hi]: Range, buckets: number): Ruler {
  const unit = unitFor(hi - lo);
  return { lo, hi, unit, origin: lo * unit, scale: (buckets - 1) / (hi * unit - lo * unit) };
}

function tally(values: Float64Array, ruler: Ruler, counts: Uint32Array): void {
  const { lo, hi, unit, origin, scale } = ruler;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= lo && value <= hi) counts[((value * unit - origin) * scale) | 0]++;
  }
}

function gather(values: Float64Array, ruler: Ruler, wanted: (Bucket | null)[]): void {
  const { lo, hi, unit, origin, scale } = ruler;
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
  const ruler = rulerOver(range, counts.length);
  yield* scanValues(columns, (values) => tally(values, ruler, counts));
  const wanted = bucketsHolding(ranks, counts);
  yield* scanValues(columns, (values) => gather(values, ruler, wanted));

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
