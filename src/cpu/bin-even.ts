/** The usual case, counts and sums in even rectangles, in one loop that computes as it reads. */
import { boxOf, type RectCells } from "../grid/cells.js";
import type { Partials } from "../grid/statistic.js";
import { rulerOf, type Ruler } from "./locate.js";
import { cull, type Block } from "./scan.js";

/** With a smaller share in view, mispredicted tests cost more than culling the block first. */
const MOSTLY = 0.8;

/** Gives the number of rows that were in view. */
function addToEvenBins({ count, sum }: Partials, across: Ruler, up: Ruler, block: Block): number {
  const { x, y, third: z, length, scale } = block;
  // `binAlong` is written out, since reading the rulers for each row would take twice as long.
  const {
    edges: xEdges,
    scale: xScale,
    shift: xShift,
    margin: xMargin,
    clearBits: xClear,
  } = across;
  const { edges: yEdges, scale: yScale, shift: yShift, margin: yMargin, clearBits: yClear } = up;
  const columns = xEdges.length - 1;
  const left = xEdges[0];
  const right = xEdges[columns];
  const bottom = yEdges[0];
  const top = yEdges[yEdges.length - 1];
  let added = 0;
  for (let i = 0; i < length; i++) {
    const u = x[i];
    const v = y[i];
    if (u < left || u > right || v < bottom || v > top) continue;
    const xTicks = ((((u - left) * xScale) | 0) + xMargin) | 0;
    const yTicks = ((((v - bottom) * yScale) | 0) + yMargin) | 0;
    let column = xTicks >> xShift;
    let row = yTicks >> yShift;
    if ((xTicks & xClear) === 0 && column > 0 && u <= xEdges[column]) column--;
    if ((yTicks & yClear) === 0 && row > 0 && v <= yEdges[row]) row--;
    const cell = (column + Math.imul(row, columns)) | 0;
    count[cell] += scale;
    if (sum !== undefined) sum[cell] += scale * z![i];
    added++;
  }
  return added;
}

/** Adds blocks that may have rows out of view. Undefined unless the bins are even. */
export function evenAdder(
  partials: Partials,
  cells: RectCells,
): ((block: Block) => void) | undefined {
  const [across, up] = [rulerOf(cells.xEdges), rulerOf(cells.yEdges)];
  if (!across.isEven || !up.isEven) return undefined;
  const box = boxOf(cells);
  let isMostlyInView = true;
  return (block) => {
    const added = addToEvenBins(partials, across, up, isMostlyInView ? block : cull(block, box));
    isMostlyInView = added >= MOSTLY * block.length;
  };
}
