/** The bins of all parts in one scan of rows that have not been sorted into them. */
import type { Steps } from "../core/steps.js";
import type { Columns, MergingBinsRequest } from "../grid/backend.js";
import { boxOf, cellCount, type Box } from "../grid/cells.js";
import type { Bins } from "../grid/requests.js";
import { emptyPartials, finishPartials, type MergingStatistic } from "../grid/statistic.js";
import { ADDERS } from "./adders.js";
import { locatorOf } from "./locate.js";
import { BLOCK_ROWS, thirdBuffer, xBuffer, yBuffer } from "./pick.js";

export interface MixedRows extends Columns {
  /** -1 for an unusable row, whose values may be anything. */
  partOfRow: Int32Array;
}

const STEP_ROWS = 8 * BLOCK_ROWS;

const partBuffer = new Int32Array(BLOCK_ROWS);

/** Moves the usable rows that lie in the box to the buffers, and counts them. */
function pickInBox(rows: MixedRows, box: Box, start: number, end: number): number {
  const { x, y, z = x, partOfRow } = rows;
  const [left, right] = box.x;
  const [bottom, top] = box.y;
  let count = 0;
  for (let i = start; i < end; i++) {
    const across = (xBuffer[count] = x[i]);
    const up = (yBuffer[count] = y[i]);
    const part = (partBuffer[count] = partOfRow[i]);
    thirdBuffer[count] = z[i];
    const isInBox = +(across >= left) & +(across <= right) & +(up >= bottom) & +(up <= top);
    count = (count + (isInBox & +(part >= 0))) | 0;
  }
  return count;
}

/** The parts' grids lie one after another. */
function moveToParts(located: Int32Array, length: number, gridSize: number): void {
  for (let i = 0; i < length; i++) located[i] += Math.imul(partBuffer[i], gridSize);
}

/** To the bit, each part gets what `bin` would make of its rows. */
export function* binMixed(
  rows: MixedRows,
  parts: number,
  { cells, statistic, minCount }: MergingBinsRequest,
): Steps<Bins[]> {
  const gridSize = cellCount(cells);
  const partials = emptyPartials(statistic, parts * gridSize);
  const box = boxOf(cells);
  const locate = locatorOf(cells);
  const add = ADDERS[statistic as MergingStatistic];
  const total = rows.partOfRow.length;
  for (let start = 0; start < total; start += BLOCK_ROWS) {
    const length = pickInBox(rows, box, start, Math.min(total, start + BLOCK_ROWS));
    const block = { length, x: xBuffer, y: yBuffer, third: thirdBuffer, scale: 1 };
    const located = locate(block);
    moveToParts(located, length, gridSize);
    add(partials, located, block);
    if (start % STEP_ROWS === 0) yield start / total;
  }

  const values = finishPartials(statistic, partials, minCount);
  return Array.from({ length: parts }, (_, part) => ({
    values: values.slice(part * gridSize, (part + 1) * gridSize),
    count: partials.count.slice(part * gridSize, (part + 1) * gridSize),
  }));
}
