/**
 * Picks the rows of a block that pass a test. Each loop writes every row and advances past those
 * that pass, since a branch would often be mispredicted.
 */
import type { Floats } from "../data/column.js";
import type { Box } from "../grid/cells.js";

/** Small enough that the blocks of every column stay in the processor's cache. */
export const BLOCK_ROWS = 4096;

// A block is filled and used within one step, so all scans can share these.
export const xBuffer = new Float64Array(BLOCK_ROWS);
export const yBuffer = new Float64Array(BLOCK_ROWS);
export const thirdBuffer = new Float64Array(BLOCK_ROWS);
const picks = new Uint32Array(BLOCK_ROWS);

/** The rows from `start` to `end` that pass, valid until the next call. */
export function pickMasked(mask: Uint8Array, start: number, end: number): Uint32Array {
  let count = 0;
  for (let row = start; row < end; row++) {
    picks[count] = row;
    count = (count + mask[row]) | 0;
  }
  return picks.subarray(0, count);
}

export function pickListed(mask: Uint8Array, rows: Uint32Array): Uint32Array {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    picks[count] = rows[i];
    count = (count + mask[rows[i]]) | 0;
  }
  return picks.subarray(0, count);
}

export function gatherInto(buffer: Float64Array, values: Floats, rows: Uint32Array): Float64Array {
  for (let i = 0; i < rows.length; i++) buffer[i] = values[rows[i]];
  return buffer;
}

/** Moves those of `length` rows that lie in the box to the three buffers, and counts them. */
export function keepInBox(columns: Float64Array[], length: number, box: Box): number {
  const x = columns[0];
  const y = columns[1];
  const third = columns[2];
  const left = box.x[0];
  const right = box.x[1];
  const bottom = box.y[0];
  const top = box.y[1];
  let count = 0;
  for (let i = 0; i < length; i++) {
    const across = x[i];
    const up = y[i];
    thirdBuffer[count] = third[i];
    xBuffer[count] = across;
    yBuffer[count] = up;
    count = (count + (+(across >= left) & +(across <= right) & +(up >= bottom) & +(up <= top))) | 0;
  }
  return count;
}
