/** The statistics that merge, for rectangles and hexagons. */
import type { Job } from "../core/job.js";
import { run, type Steps } from "../core/steps.js";
import type { MergingBinsRequest, Selection } from "../grid/backend.js";
import { boxOf, cellCount, type Cells } from "../grid/cells.js";
import type { Bins } from "../grid/requests.js";
import {
  emptyPartials,
  finishPartials,
  type MergingStatistic,
  type Partials,
} from "../grid/statistic.js";
import { evenAdder } from "./bin-even.js";
import { inView } from "./indexed.js";
import { locatorOf } from "./locate.js";
import { rowsToRead, scan, type Block, type Portion } from "./scan.js";
import { simd } from "./simd-loader.js";

/** For "sd" and "var", means are kept as offsets from each cell's first value until the end. */
type Running = Partials & { origin?: Float64Array };

type Adder = (partials: Running, cells: Int32Array, block: Block) => void;

const addCounts: Adder = ({ count }, cells, { length, scale }) => {
  for (let i = 0; i < length; i++) count[cells[i]] += scale;
};

const addSums: Adder = (partials, cells, block) => {
  const { length, scale } = block;
  const { count } = partials;
  const sum = partials.sum!;
  const z = block.third!;
  for (let i = 0; i < length; i++) {
    const cell = cells[i];
    count[cell] += scale;
    sum[cell] += scale * z[i];
  }
};

/** Welford's update. */
const addSquares: Adder = (partials, cells, block) => {
  const { length, scale } = block;
  const { count } = partials;
  const mean = partials.mean!;
  const squares = partials.squares!;
  const origin = (partials.origin ??= new Float64Array(count.length));
  const z = block.third!;
  for (let i = 0; i < length; i++) {
    const cell = cells[i];
    const before = count[cell];
    if (before === 0) origin[cell] = z[i];
    const shift = z[i] - origin[cell] - mean[cell];
    const move = shift * (scale / (before + scale));
    count[cell] = before + scale;
    mean[cell] += move;
    squares[cell] += before * shift * move;
  }
};

const addExtremes =
  (sign: 1 | -1): Adder =>
  (partials, cells, block) => {
    const { length, scale } = block;
    const { count } = partials;
    const extreme = partials.extreme!;
    const z = block.third!;
    for (let i = 0; i < length; i++) {
      const cell = cells[i];
      count[cell] += scale;
      if (sign * z[i] > sign * extreme[cell]) extreme[cell] = z[i];
    }
  };

const ADDERS: Record<MergingStatistic, Adder> = {
  count: addCounts,
  sum: addSums,
  mean: addSums,
  sd: addSquares,
  var: addSquares,
  min: addExtremes(-1),
  max: addExtremes(1),
};

export function* bin(rows: Portion[], cells: Cells, statistic: MergingStatistic): Steps<Partials> {
  const partials: Running = emptyPartials(statistic, cellCount(cells));
  const third = statistic === "count" ? undefined : "z";
  const box = boxOf(cells);
  // With fewer rows than cells, copying the grid would take more than it saves.
  const isUsual = cells.shape === "rect" && !partials.extreme && !partials.squares;
  const quickly =
    isUsual && rowsToRead(rows) >= cellCount(cells) && simd?.binning(rows, cells, partials);
  if (quickly) {
    yield* quickly;
    return partials;
  }
  const addEven = isUsual && evenAdder(partials, cells);
  if (addEven) {
    yield* scan(rows, { box, third, testsRows: true }, addEven);
    return partials;
  }

  const locate = locatorOf(cells);
  const add = ADDERS[statistic];
  yield* scan(rows, { box, third }, (block) => add(partials, locate(block), block));
  const { origin, mean } = partials;
  if (origin && mean) for (let cell = 0; cell < mean.length; cell++) mean[cell] += origin[cell];
  return partials;
}

export async function exactBins(
  rows: Selection[],
  request: MergingBinsRequest,
  job: Job,
): Promise<Bins> {
  const { cells, statistic, minCount } = request;
  const portions = await inView(rows, boxOf(cells), job);
  const partials = await run(bin(portions, cells, statistic), job);
  return { values: finishPartials(statistic, partials, minCount), count: partials.count };
}
