/** The statistics that need all of a cell's values at once: quantiles and users' functions. */
import { callUser, PlotError } from "../core/errors.js";
import { sizesToStarts } from "../core/numbers.js";
import { between, type Steps } from "../core/steps.js";
import { boundsOf, cellCount, type Cells } from "../grid/cells.js";
import type { Subset } from "../grid/chunk.js";
import type { Bins, RequestOf } from "../grid/requests.js";
import type { MergingStatistic, Statistic } from "../grid/statistic.js";
import { describe } from "./describe.js";
import { locatorOf } from "./locate.js";
import { interpolate, quantiles, ranksAround, select } from "./quantiles.js";
import { scan, type Block } from "./scan.js";

type ValuesRequest = Omit<RequestOf<"bins">, "statistic"> & {
  statistic: Exclude<Statistic, MergingStatistic>;
};

/** Quickselect among more values than this would hold the thread too long. */
const MOST_SELECTED = 2 ** 18;
const VALUES_PER_STEP = 2 ** 14;

/** The values of cell i, in the data's order, end at `ends[i]`, where those of the next start. */
interface Grouped {
  values: Float64Array;
  ends: Uint32Array;
  count: Float64Array;
}

function tally(cells: Int32Array, { length, scale }: Block, { ends, count }: Grouped): void {
  for (let i = 0; i < length; i++) {
    ends[cells[i]]++;
    count[cells[i]] += scale;
  }
}

function place(cells: Int32Array, block: Block, { ends, values }: Grouped): void {
  const z = block.third!;
  for (let i = 0; i < block.length; i++) values[ends[cells[i]]++] = z[i];
}

/** A counting sort of z by cell: one scan sizes the cells, and a second places the values. */
function* groupByCell(subsets: Subset[], cells: Cells): Steps<Grouped> {
  const bounds = boundsOf(cells);
  const locate = locatorOf(cells);
  const size = cellCount(cells);
  const grouped = {
    values: new Float64Array(0),
    ends: new Uint32Array(size),
    count: new Float64Array(size),
  };
  const counting = scan(subsets, { bounds }, (block) => tally(locate(block), block, grouped));
  yield* between(0, 0.2, counting);
  grouped.values = new Float64Array(sizesToStarts(grouped.ends));
  const placing = scan(subsets, { bounds, third: "z" }, (block) =>
    place(locate(block), block, grouped),
  );
  yield* between(0.2, 0.6, placing);
  return grouped;
}

function callStatistic(statistic: (values: number[]) => number, values: Float64Array): number {
  const list = new Array<number>(values.length);
  for (let i = 0; i < values.length; i++) list[i] = values[i];
  const value: unknown = callUser("statistic", () => statistic(list));
  if (value === undefined || value === null) return NaN;
  if (typeof value === "number") return Number.isFinite(value) ? value : NaN;
  if (typeof value === "boolean" || typeof value === "bigint") return Number(value);
  const message = `The function given as statistic returned a value of type ${typeof value}. Make it return a number.`;
  throw new PlotError("callback-failed", message);
}

function quantileOfFew(values: Float64Array, start: number, end: number, prob: number): number {
  const [lower, upper] = ranksAround(prob, end - start);
  const below = select(values, start + lower, start, end);
  if (upper === lower) return below;
  // `select` left the greater values after that rank, so the next rank is their least.
  let above = Infinity;
  for (let i = start + upper; i < end; i++) above = Math.min(above, values[i]);
  return interpolate(prob, end - start, below, above);
}

function* quantileOfMany(values: Float64Array, prob: number): Steps<number> {
  const { count, min, max } = yield* describe({ values });
  return (yield* quantiles([{ values }], { count, range: [min, max] }, [prob]))[0];
}

export function* binValues(subsets: Subset[], request: ValuesRequest): Steps<Bins> {
  const { cells, statistic, minCount } = request;
  const { values, ends, count } = yield* groupByCell(subsets, cells);
  const results = new Float64Array(count.length).fill(NaN);
  let stepEnd = VALUES_PER_STEP;
  for (let cell = 0; cell < count.length; cell++) {
    if (count[cell] === 0 || count[cell] < minCount) continue;
    const start = cell === 0 ? 0 : ends[cell - 1];
    const end = ends[cell];
    if (typeof statistic === "function") {
      results[cell] = callStatistic(statistic, values.subarray(start, end));
    } else if (end - start <= MOST_SELECTED) {
      results[cell] = quantileOfFew(values, start, end, statistic.quantile);
    } else {
      results[cell] = yield* quantileOfMany(values.subarray(start, end), statistic.quantile);
    }
    if (ends[cell] < stepEnd) continue;
    stepEnd = ends[cell] + VALUES_PER_STEP;
    yield 0.6 + (0.4 * ends[cell]) / values.length;
  }
  return { values: results, count };
}
