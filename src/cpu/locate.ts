/** Finds the cell of each row. */
import { BinFinder } from "../grid/bin-finder.js";
import { binOf, type Cells } from "../grid/cells.js";
import { locateHexes } from "./hex.js";
import { BLOCK_ROWS } from "./pick.js";
import type { Block } from "./scan.js";

/**
 * Measures a value in ticks, `2 ** shift` to a bin, from `margin` ticks before the first edge.
 * Rounding never reverses an order, and no edge is as far as `margin` from its even place. So the
 * ticks tell the bin for sure unless they are that close to an edge, and then that edge decides.
 */
export interface Ruler {
  edges: Float64Array;
  /** If not, the ticks tell nothing. */
  isEven: boolean;
  lo: number;
  scale: number;
  shift: number;
  margin: number;
  /** Ticks with any of these bits are clear of the edges. */
  clearBits: number;
}

/** Few enough ticks that the engine meets a doubtful row before it compiles the loop without one. */
const MOST_SHIFT = 11;

const located = new Int32Array(BLOCK_ROWS);

export function rulerOf(edges: Float64Array): Ruler {
  const bins = edges.length - 1;
  const [lo, hi] = [edges[0], edges[bins]];
  const shift = Math.min(MOST_SHIFT, Math.clz32(edges.length) - 2);
  const ticks = 1 << shift;
  const scale = (bins * ticks) / (hi - lo);
  let worst = 0;
  for (let i = 0; i <= bins; i++) {
    worst = Math.max(worst, Math.abs((edges[i] - lo) * scale - i * ticks));
  }
  const isEven = worst + 2 <= ticks / 2;
  const margin = isEven ? 1 << Math.ceil(Math.log2(worst + 2)) : 0;
  return { edges, isEven, lo, scale, shift, margin, clearBits: (ticks - 1) & (-margin << 1) };
}

/** As `binOf`, for a value within the edges. */
export function binAlong(ruler: Ruler, value: number): number {
  if (!ruler.isEven) return binOf(ruler.edges, value);
  const ticks = ((((value - ruler.lo) * ruler.scale) | 0) + ruler.margin) | 0;
  const bin = ticks >> ruler.shift;
  return (ticks & ruler.clearBits) === 0 && bin > 0 && value <= ruler.edges[bin] ? bin - 1 : bin;
}

/** Adds `binAlong * step` to each row's cell, with the ruler read only once. */
function addEvenBins(ruler: Ruler, values: Float64Array, length: number, step: number): void {
  const { edges, scale, shift, margin, clearBits } = ruler;
  const lo = edges[0];
  for (let i = 0; i < length; i++) {
    const ticks = ((((values[i] - lo) * scale) | 0) + margin) | 0;
    let bin = ticks >> shift;
    if ((ticks & clearBits) === 0 && bin > 0 && values[i] <= edges[bin]) bin--;
    located[i] = (located[i] + Math.imul(bin, step)) | 0;
  }
}

function addAnyBins(finder: BinFinder, values: Float64Array, length: number, step: number): void {
  for (let i = 0; i < length; i++) located[i] += Math.imul(finder.binOf(values[i]), step);
}

function adderAlong(edges: Float64Array, step: number) {
  const ruler = rulerOf(edges);
  const finder = ruler.isEven ? undefined : new BinFinder(edges);
  return (values: Float64Array, length: number): void =>
    finder ? addAnyBins(finder, values, length, step) : addEvenBins(ruler, values, length, step);
}

/** The rows of a block must lie in `boxOf(cells)`. Their cells are valid until the next call. */
export function locatorOf(cells: Cells): (block: Block) => Int32Array {
  if (cells.shape === "hex") return (block) => locateHexes(cells, block, located);
  const addColumns = adderAlong(cells.xEdges, 1);
  const addRows = adderAlong(cells.yEdges, cells.xEdges.length - 1);
  return ({ x, y, length }) => {
    located.fill(0, 0, length);
    addColumns(x, length);
    addRows(y, length);
    return located;
  };
}
