/** Adds a block of rows, whose cells are known, to the partial statistics. */
import type { MergingStatistic, Partials } from "../grid/statistic.js";
import type { Block } from "./scan.js";

/** For "sd" and "var", means are kept as offsets from each cell's first value until the end. */
export type Running = Partials & { origin?: Float64Array };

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

export const ADDERS: Record<MergingStatistic, Adder> = {
  count: addCounts,
  sum: addSums,
  mean: addSums,
  sd: addSquares,
  var: addSquares,
  min: addExtremes(-1),
  max: addExtremes(1),
};
