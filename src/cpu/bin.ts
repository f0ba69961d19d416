/** Bins of the statistics that merge, in rectangles and hexagons. */
import { Spare } from "../core/spare.js";
import type { Steps } from "../core/steps.js";
import { boundsOf, cellCount, type Bounds, type Cells } from "../grid/cells.js";
import type { Columns, Subset } from "../grid/chunk.js";
import { binsOfOccupied, listOccupied } from "../grid/occupied.js";
import type { Bins, MergingBinsRequest } from "../grid/requests.js";
import {
  accumulatorOf,
  finishPartials,
  startPartials,
  STATISTICS,
  type MergingStatistic,
  type Partials,
} from "../grid/statistic.js";
import { locatorOf } from "./locate.js";
import {
  BLOCK_ROWS,
  BLOCKS_PER_STEP,
  rowsToRead,
  scan,
  thirdBuffer,
  xBuffer,
  yBuffer,
} from "./scan.js";
import { simd } from "./simd-loader.js";
import { inView } from "./summary.js";

/** WebAssembly knows only counts and sums. With few rows, copying its grid costs more than it saves. */
function suitsSimd(subsets: Subset[], cells: Cells, statistic: MergingStatistic): boolean {
  const { accumulator } = STATISTICS[statistic];
  const isAdditive = accumulator === "count" || accumulator === "sum";
  return isAdditive && rowsToRead(subsets) >= cellCount(cells);
}

/** `zeros` is memory for the counts, where the caller has some at hand. */
export function* bin(
  subsets: Subset[],
  cells: Cells,
  statistic: MergingStatistic,
  zeros?: Float64Array<ArrayBuffer>,
): Steps<Partials> {
  const accumulator = accumulatorOf(statistic);
  const partials = startPartials(accumulator, cellCount(cells), zeros);
  const quickly = suitsSimd(subsets, cells, statistic) && simd?.binning(subsets, cells, partials);
  if (quickly) {
    yield* quickly;
    return partials;
  }
  const locate = locatorOf(cells);
  const third = statistic === "count" ? undefined : "z";
  yield* scan(subsets, { bounds: boundsOf(cells), third }, (block) =>
    accumulator.add(partials, locate(block), block.third!, block.scale),
  );
  return partials;
}

const gridMemory = new Spare();

/**
 * Counts for a grid that is mostly empty, as those of many groups are. They take turns on one working
 * grid, which `fill` counts into, and each keeps only its cells that have `minCount` rows.
 */
export function* sparseCounts(
  { cells, minCount }: MergingBinsRequest,
  fill: (zeros: Float64Array<ArrayBuffer>) => Steps<unknown>,
): Steps<Bins> {
  const size = cellCount(cells);
  const memory = gridMemory.take(size * Float64Array.BYTES_PER_ELEMENT);
  const grid = new Float64Array(memory, 0, size).fill(0);
  yield* fill(grid);
  // A draft's counts have fractions, which are rounded.
  const occupied = listOccupied(grid, minCount - 0.5);
  gridMemory.giveBack(memory);
  const { counts } = occupied;
  for (let i = 0; i < counts.length; i++) counts[i] = Math.floor(counts[i] + 0.5);
  return binsOfOccupied(occupied, size);
}

/** With fewer rows than this to a cell, most cells are usually empty, since rows cluster. */
const SPARSE = 4;

/** The exact bins of some rows. The GPU is checked against these. */
export function* finishedBins(subsets: Subset[], request: MergingBinsRequest): Steps<Bins> {
  const { cells, statistic, minCount } = request;
  const visible = yield* inView(subsets, boundsOf(cells));
  const isSparse = rowsToRead(visible) < SPARSE * cellCount(cells);
  if (statistic === "count" && minCount === 1 && isSparse) {
    return yield* sparseCounts(request, (zeros) => bin(visible, cells, statistic, zeros));
  }
  const partials = yield* bin(visible, cells, statistic);
  return { values: finishPartials(statistic, partials, minCount), count: partials.count };
}

/** The rows of a batch in the data's order, before they are sorted into their parts. */
export interface UnsortedRows extends Columns {
  /** -1 for an unusable row, whose values may be anything. */
  partOfRow: Int32Array;
}

const partBuffer = new Int32Array(BLOCK_ROWS);

/** Moves the usable rows that lie within the bounds to the buffers, and counts them. */
function pickInBounds(rows: UnsortedRows, bounds: Bounds, start: number, end: number): number {
  const { x, y, z = x, partOfRow } = rows;
  const [left, right] = bounds.x;
  const [bottom, top] = bounds.y;
  let count = 0;
  for (let i = start; i < end; i++) {
    const across = (xBuffer[count] = x[i]);
    const up = (yBuffer[count] = y[i]);
    const part = (partBuffer[count] = partOfRow[i]);
    thirdBuffer[count] = z[i];
    const isInside = +(across >= left) & +(across <= right) & +(up >= bottom) & +(up <= top);
    count = (count + (isInside & +(part >= 0))) | 0;
  }
  return count;
}

/** Moves each row to the same cell of its own part's grid. The grids lie one after another. */
function moveToParts(located: Int32Array, gridSize: number): void {
  for (let i = 0; i < located.length; i++) located[i] += Math.imul(partBuffer[i], gridSize);
}

/** The bins of all parts in one scan. To the bit, each gets what `bin` would make of its rows. */
export function* binUnsorted(
  rows: UnsortedRows,
  parts: number,
  { cells, statistic, minCount }: MergingBinsRequest,
): Steps<Bins[]> {
  const gridSize = cellCount(cells);
  const accumulator = accumulatorOf(statistic);
  const partials = startPartials(accumulator, parts * gridSize);
  const bounds = boundsOf(cells);
  const locate = locatorOf(cells);
  const total = rows.partOfRow.length;
  for (let start = 0; start < total; start += BLOCK_ROWS) {
    const length = pickInBounds(rows, bounds, start, Math.min(total, start + BLOCK_ROWS));
    const located = locate({ length, x: xBuffer, y: yBuffer, third: thirdBuffer, scale: 1 });
    moveToParts(located, gridSize);
    accumulator.add(partials, located, thirdBuffer, 1);
    if (start % (BLOCKS_PER_STEP * BLOCK_ROWS) === 0) yield start / total;
  }

  const values = finishPartials(statistic, partials, minCount);
  return Array.from({ length: parts }, (_, part) => ({
    values: values.slice(part * gridSize, (part + 1) * gridSize),
    count: partials.count.slice(part * gridSize, (part + 1) * gridSize),
  }));
}
