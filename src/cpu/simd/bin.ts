/** Runs bin.wat. */
import { boxOf, type RectCells } from "../../grid/cells.js";
import type { Partials } from "../../grid/statistic.js";
import { rulerOf, type Ruler } from "../locate.js";
import { scan, type Portion } from "../scan.js";
import type { Steps } from "../../core/steps.js";
import { borrowWorkspace, giveBack, type Workspace } from "./workspace.js";

/** The only ruler that bin.wat knows. */
const SHIFT = 11;
const MARGIN = 4;
const WASTE = 16;
/** A larger grid would not stay in the cache, and its copy would be dear. */
const MOST_CELLS = 2 ** 20;

const suits = ({ isEven, shift, margin }: Ruler): boolean =>
  isEven && shift === SHIFT && margin <= MARGIN;

function unpack(grid: Float64Array, columns: number, { count, sum }: Partials): void {
  for (let cell = 0, at = 0; cell < count.length; at += 2) {
    for (let column = 0; column < columns; column++, cell++, at += 2) {
      count[cell] = grid[at];
      if (sum) sum[cell] = grid[at + 1];
    }
  }
}

function* binIn(
  workspace: Workspace,
  rows: Portion[],
  cells: RectCells,
  partials: Partials,
): Steps {
  const { kernels, settings, free } = workspace;
  const { xEdges, yEdges } = cells;
  const stride = xEdges.length;
  const grid = free.subarray(WASTE, WASTE + 2 * stride * yEdges.length);
  const edges = free.subarray(WASTE + grid.length);
  edges.set(xEdges);
  edges.set(yEdges, stride);
  edges[0] = edges[stride] = -Infinity;

  const box = boxOf(cells);
  settings.set([...box.x, rulerOf(xEdges).scale, ...box.y, rulerOf(yEdges).scale]);
  const third = partials.sum && "z";
  yield* scan(rows, { box, third, testsRows: true, testsMask: true }, (block) => {
    workspace.load(block);
    if (block.third) workspace.third.set(block.third.subarray(0, block.length));
    settings[6] = block.scale;
    kernels.locate(block.length, grid.byteOffset, stride, free.byteOffset);
    kernels.tally(block.length, grid.byteOffset, stride, edges.byteOffset);
  });
  unpack(grid, stride - 1, partials);
  giveBack(workspace);
}

/** Fills the counts, and any sums. Undefined unless the bins are even. */
export function binning(rows: Portion[], cells: RectCells, partials: Partials): Steps | undefined {
  const { xEdges, yEdges } = cells;
  const size = xEdges.length * yEdges.length;
  if (size > MOST_CELLS || ![xEdges, yEdges].map(rulerOf).every(suits)) return undefined;
  const workspace = borrowWorkspace(WASTE + 2 * size + xEdges.length + yEdges.length);
  return workspace && binIn(workspace, rows, cells, partials);
}
