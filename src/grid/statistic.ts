/**
 * The statistics of bins, each written once for the CPU.
 *
 * A statistic *merges* if the results of two sets of rows give the result of both, so that it can
 * be gathered in any order and in pieces. What is known of each cell so far is its *partials*. An
 * *accumulator* starts them, adds rows to them and merges them; a statistic names its accumulator
 * and finishes the partials into a value. Scans, drafts, the summary and SQL's replies all go
 * through these two tables.
 */

export type MergingStatistic = "count" | "sum" | "mean" | "min" | "max" | "sd" | "var";

/** `{ quantile }` is of type 7. */
export type Statistic = MergingStatistic | { quantile: number } | ((values: number[]) => number);

/** Arrays with a value for each cell: the count, and the fields of an accumulator. */
export type Partials = { count: Float64Array } & Record<string, Float64Array>;
export type ReadonlyPartials = Record<keyof Partials, ArrayLike<number>>;

/** A list of merges: `shares[i]` of the rows in cell `sources[i]` go to cell `targets[i]`. */
export interface Merges {
  length: number;
  sources: Int32Array;
  targets: Int32Array;
  /** Above 0, and 1 except in a draft. */
  shares: Float64Array;
}

/** Each accumulator has loops of its own, since a shared loop would make a slow call for every row. */
interface Accumulator {
  /** Its fields beside the count, and what each holds for an empty cell. */
  start: Record<string, number>;
  /** Adds `z[i]` to cell `cells[i]`, as `scale` rows: 1, except in a sample. */
  add(into: Partials, cells: Int32Array, z: Float64Array, scale: number): void;
  /** Makes the merges in their order. `from` may be `into` itself. */
  merge(into: Partials, from: ReadonlyPartials, merges: Merges): void;
}

/**
 * Adds rows with a known mean and sum of squared deviations to a cell. This is Chan's update, and
 * for a single row Welford's. A mean is kept as `origin + offset`, the origin being the cell's first
 * value, so that values far from zero lose no digits.
 */
export function addToVariance(
  { count, origin, offset, squares }: Partials,
  cell: number,
  rows: number,
  theirOrigin: number,
  theirOffset: number,
  theirSquares: number,
): void {
  const before = count[cell];
  if (before === 0) origin[cell] = theirOrigin;
  const distance = theirOrigin - origin[cell] - offset[cell] + theirOffset;
  const move = distance * (rows / (before + rows));
  count[cell] = before + rows;
  offset[cell] += move;
  squares[cell] += theirSquares + before * distance * move;
}

export const ACCUMULATORS = {
  count: {
    start: {},
    add({ count }, cells, _z, scale) {
      for (let i = 0; i < cells.length; i++) count[cells[i]] += scale;
    },
    merge({ count }, from, { length, sources, targets, shares }) {
      for (let i = 0; i < length; i++) {
        count[targets[i]] += shares[i] * from.count[sources[i]];
      }
    },
  },
  sum: {
    start: { sum: 0 },
    add({ count, sum }, cells, z, scale) {
      for (let i = 0; i < cells.length; i++) {
        const cell = cells[i];
        count[cell] += scale;
        sum[cell] += scale * z[i];
      }
    },
    merge({ count, sum }, from, { length, sources, targets, shares }) {
      for (let i = 0; i < length; i++) {
        const cell = targets[i];
        const at = sources[i];
        count[cell] += shares[i] * from.count[at];
        sum[cell] += shares[i] * from.sum[at];
      }
    },
  },
  min: {
    start: { min: Infinity },
    add({ count, min }, cells, z, scale) {
      for (let i = 0; i < cells.length; i++) {
        const cell = cells[i];
        count[cell] += scale;
        if (z[i] < min[cell]) min[cell] = z[i];
      }
    },
    merge({ count, min }, from, { length, sources, targets, shares }) {
      for (let i = 0; i < length; i++) {
        const cell = targets[i];
        const at = sources[i];
        count[cell] += shares[i] * from.count[at];
        min[cell] = Math.min(min[cell], from.min[at]);
      }
    },
  },
  max: {
    start: { max: -Infinity },
    add({ count, max }, cells, z, scale) {
      for (let i = 0; i < cells.length; i++) {
        const cell = cells[i];
        count[cell] += scale;
        if (z[i] > max[cell]) max[cell] = z[i];
      }
    },
    merge({ count, max }, from, { length, sources, targets, shares }) {
      for (let i = 0; i < length; i++) {
        const cell = targets[i];
        const at = sources[i];
        count[cell] += shares[i] * from.count[at];
        max[cell] = Math.max(max[cell], from.max[at]);
      }
    },
  },
  variance: {
    start: { origin: 0, offset: 0, squares: 0 },
    add(into, cells, z, scale) {
      for (let i = 0; i < cells.length; i++) addToVariance(into, cells[i], scale, z[i], 0, 0);
    },
    merge(into, { count, origin, offset, squares }, { length, sources, targets, shares }) {
      for (let i = 0; i < length; i++) {
        const at = sources[i];
        const rows = shares[i] * count[at];
        addToVariance(into, targets[i], rows, origin[at], offset[at], shares[i] * squares[at]);
      }
    },
  },
} satisfies Record<string, Accumulator>;

export type AccumulatorName = keyof typeof ACCUMULATORS;

interface StatisticDefinition {
  /** Goes before the label of z in a key's title. */
  title: string;
  accumulator: AccumulatorName;
  /** A cell with fewer rows has no value. */
  fewestRows: number;
  /** Gives a new array with the value of each cell. */
  finish(partials: Partials): Float64Array;
  /** Set if z is squared: a value below this has lost digits to underflow, and may read as 0. */
  underflowsBelow?: number;
}

/** Divides each cell's total by its count, less the degrees of freedom that are lost. */
function perRow(totals: Float64Array, count: Float64Array, freedomLost = 0): Float64Array {
  const values = totals.slice();
  for (let cell = 0; cell < values.length; cell++) values[cell] /= count[cell] - freedomLost;
  return values;
}

function takeRoots(values: Float64Array): Float64Array {
  for (let cell = 0; cell < values.length; cell++) values[cell] = Math.sqrt(values[cell]);
  return values;
}

export const STATISTICS: Record<MergingStatistic, StatisticDefinition> = {
  count: {
    title: "Count",
    accumulator: "count",
    fewestRows: 0,
    finish: ({ count }) => count.slice(),
  },
  sum: { title: "Sum of", accumulator: "sum", fewestRows: 0, finish: ({ sum }) => sum.slice() },
  mean: {
    title: "Mean",
    accumulator: "sum",
    fewestRows: 1,
    finish: ({ sum, count }) => perRow(sum, count),
  },
  min: { title: "Min", accumulator: "min", fewestRows: 1, finish: ({ min }) => min.slice() },
  max: { title: "Max", accumulator: "max", fewestRows: 1, finish: ({ max }) => max.slice() },
  sd: {
    title: "SD of",
    accumulator: "variance",
    fewestRows: 2,
    finish: ({ squares, count }) => takeRoots(perRow(squares, count, 1)),
    underflowsBelow: 1e-150,
  },
  var: {
    title: "Variance of",
    accumulator: "variance",
    fewestRows: 2,
    finish: ({ squares, count }) => perRow(squares, count, 1),
    underflowsBelow: 1e-300,
  },
};

export const MERGING_STATISTICS = Object.keys(STATISTICS) as MergingStatistic[];

export function accumulatorOf(statistic: MergingStatistic): Accumulator {
  return ACCUMULATORS[STATISTICS[statistic].accumulator];
}

export function startPartials(
  { start }: Accumulator,
  cells: number,
  count = new Float64Array(cells),
): Partials {
  const partials: Partials = { count };
  for (const [field, empty] of Object.entries(start)) {
    partials[field] = new Float64Array(cells);
    if (empty !== 0) partials[field].fill(empty);
  }
  return partials;
}

/** An empty list with space for `capacity` merges. Their shares start at 1. */
export function startMerges(capacity: number): Merges {
  const [sources, targets] = [new Int32Array(capacity), new Int32Array(capacity)];
  return { length: 0, sources, targets, shares: new Float64Array(capacity).fill(1) };
}

/** Indexed by a comparison, since a branch would often be mispredicted among sparse cells. */
const KEPT_OR_BLANK = Float64Array.of(1, NaN);

/** Makes NaN the value of each cell that has under `fewest` rows. */
export function blankSparse(values: Float64Array, count: Float64Array, fewest: number): void {
  for (let cell = 0; cell < values.length; cell++) {
    values[cell] *= KEPT_OR_BLANK[+(count[cell] < fewest)];
  }
}

/** The statistic of each cell; NaN where it has under `minCount` rows, or too few to have one. */
export function finishPartials(
  statistic: MergingStatistic,
  partials: Partials,
  minCount: number,
): Float64Array {
  const { finish, fewestRows } = STATISTICS[statistic];
  const values = finish(partials);
  blankSparse(values, partials.count, Math.max(minCount, fewestRows));
  return values;
}
