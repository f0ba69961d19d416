/** Statistics whose partial results merge, so that chunks, the GPU and SQL can all give them. */
export type MergingStatistic = "count" | "sum" | "mean" | "min" | "max" | "sd" | "var";

/** `{ quantile }` is of type 7. */
export type Statistic = MergingStatistic | { quantile: number } | ((values: number[]) => number);

/** What is known of each cell so far. Only what the statistic needs is there. */
export interface Partials {
  count: Float64Array;
  /** For "sum" and "mean". */
  sum?: Float64Array;
  /** For "sd" and "var": the mean, and the sum of squared distances from it. */
  mean?: Float64Array;
  squares?: Float64Array;
  /** For "min" and "max". */
  extreme?: Float64Array;
}

export function emptyPartials(statistic: MergingStatistic, cells: number): Partials {
  const zeros = (): Float64Array => new Float64Array(cells);
  const count = zeros();
  switch (statistic) {
    case "count":
      return { count };
    case "sum":
    case "mean":
      return { count, sum: zeros() };
    case "sd":
    case "var":
      return { count, mean: zeros(), squares: zeros() };
    case "min":
      return { count, extreme: zeros().fill(Infinity) };
    case "max":
      return { count, extreme: zeros().fill(-Infinity) };
  }
}

const FEWEST_ROWS = { count: 0, sum: 0, mean: 1, min: 1, max: 1, sd: 2, var: 2 };

/** Looked up without a branch, which the processor would often guess wrong among sparse cells. */
const KEPT_OR_BLANK = Float64Array.of(1, NaN);

export function blankSparse(values: Float64Array, count: Float64Array, fewest: number): void {
  for (let cell = 0; cell < values.length; cell++) {
    values[cell] *= KEPT_OR_BLANK[+(count[cell] < fewest)];
  }
}

/** The statistic of each cell; NaN where it has under `minCount` rows, or too few to have one. */
export function finishPartials(
  statistic: MergingStatistic,
  { count, sum, squares, extreme }: Partials,
  minCount: number,
): Float64Array {
  const values = (sum ?? squares ?? extreme ?? count).slice();
  if (statistic === "mean" || statistic === "var" || statistic === "sd") {
    const freedomLost = statistic === "mean" ? 0 : 1;
    for (let cell = 0; cell < values.length; cell++) values[cell] /= count[cell] - freedomLost;
  }
  if (statistic === "sd") {
    for (let cell = 0; cell < values.length; cell++) values[cell] = Math.sqrt(values[cell]);
  }
  blankSparse(values, count, Math.max(minCount, FEWEST_ROWS[statistic]));
  return values;
}
