/**
 * Feeds rows to the passes in small blocks of float64. Masks, float32 and rows out of view are
 * dealt with here, so that each pass is one tight loop over one type of array.
 */
import type { Floats } from "../data/column.js";
import type { Chunk, Selection } from "../grid/backend.js";
import type { Range } from "../scale/axis.js";
import {
  BLOCK_ROWS,
  gatherInto,
  keepInBox,
  pickListed,
  pickMasked,
  thirdBuffer,
  xBuffer,
  yBuffer,
} from "./pick.js";
import type { Box } from "../grid/cells.js";
import type { Steps } from "../core/steps.js";

const BLOCKS_PER_STEP = 8;

export interface Portion extends Selection {
  /** Only these rows of the chunk need be read. */
  candidates?: Uint32Array;
  /** In a sample, how many rows each one stands for. */
  scale?: number;
}

/** Valid only during the visit. The arrays may be longer than `length`. */
export interface Block {
  length: number;
  x: Float64Array;
  y: Float64Array;
  /** z or the weights, as asked, if the chunk has them. */
  third: Float64Array | undefined;
  scale: number;
  /** For a visitor that `testsMask`: 1 for each row that passes. Absent if all do. */
  mask?: Uint8Array;
}

export interface ScanOptions {
  /** Rows outside it are left out, unless the visitor says that it `testsRows` itself. */
  box: Box;
  testsRows?: boolean;
  /** A visitor that tests rows may take the filter's mask too, which spares a copy. */
  testsMask?: boolean;
  third?: "z" | "weights";
  /** Roughly how many times the usual work a row takes, so that steps stay short. */
  effort?: number;
}

/** One column of some rows. */
export interface MaskedValues {
  values: Floats;
  mask?: Uint8Array;
}

function whole(values: Floats, start: number, end: number, buffer: Float64Array): Float64Array {
  if (values instanceof Float64Array) return values.subarray(start, end);
  buffer.set(values.subarray(start, end));
  return buffer;
}

function holds(outer: Range, inner: Range): boolean {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}

function meets(a: Range, b: Range): boolean {
  return a[0] <= b[1] && b[0] <= a[1];
}

export function isWithin(chunk: Chunk, box: Box): boolean {
  return holds(box.x, chunk.xRange) && holds(box.y, chunk.yRange);
}

/** Undefined where every row of the run is to be read. */
function rowsOfRun(
  { mask, candidates }: Portion,
  start: number,
  end: number,
): Uint32Array | undefined {
  const listed = candidates?.subarray(start, end);
  if (!mask) return listed;
  return listed ? pickListed(mask, listed) : pickMasked(mask, start, end);
}

/** A block that has no mask, without its rows outside the box. */
export function cull({ length, x, y, third, scale, mask }: Block, box: Box): Block {
  const kept = keepInBox([x, y, third ?? x], length, box);
  return { length: kept, x: xBuffer, y: yBuffer, third: third && thirdBuffer, scale, mask };
}

function blockOf(portion: Portion, options: ScanOptions, start: number, end: number): Block {
  const { chunk, scale = 1 } = portion;
  const isWhole = options.testsMask && !portion.candidates;
  const mask = isWhole ? portion.mask?.subarray(start, end) : undefined;
  const rows = isWhole ? undefined : rowsOfRun(portion, start, end);
  const read = (values: Floats, buffer: Float64Array): Float64Array =>
    rows ? gatherInto(buffer, values, rows) : whole(values, start, end, buffer);
  const length = (rows ? rows.length : end - start) | 0;
  const x = read(chunk.x, xBuffer);
  const y = read(chunk.y, yBuffer);
  const values = options.third && chunk[options.third];
  const third = values && read(values, thirdBuffer);
  const block = { length, x, y, third, scale, mask };
  return options.testsRows || isWithin(chunk, options.box) ? block : cull(block, options.box);
}

function lengthOf({ chunk, candidates }: Portion): number {
  return (candidates ?? chunk).length;
}

export function rowsToRead(rows: Portion[]): number {
  return rows.reduce((sum, portion) => sum + lengthOf(portion), 0);
}

/** Visits the rows that pass their mask and lie in the box, in their order. */
export function* scan(rows: Portion[], options: ScanOptions, visit: (block: Block) => void): Steps {
  const { box, effort = 1 } = options;
  const inView = rows.filter(
    ({ chunk, rows }) => rows > 0 && meets(box.x, chunk.xRange) && meets(box.y, chunk.yRange),
  );
  const total = rowsToRead(inView);
  const stepRows = Math.ceil((BLOCKS_PER_STEP * BLOCK_ROWS) / Math.max(1, effort));
  const blockRows = Math.min(BLOCK_ROWS, stepRows) | 0;
  let done = 0;
  let stepEnd = stepRows;
  for (const portion of inView) {
    const length = lengthOf(portion);
    for (let start = 0; start < length; start += blockRows) {
      const end = Math.min(length, start + blockRows);
      visit(blockOf(portion, options, start, end));
      done += end - start;
      if (done < stepEnd) continue;
      stepEnd = done + stepRows;
      yield done / total;
    }
  }
}

/** As `scan`, for one column. The block is exactly as long as its values. */
export function* scanValues(columns: MaskedValues[], visit: (block: Float64Array) => void): Steps {
  let blocks = 0;
  for (const { values, mask } of columns) {
    for (let start = 0; start < values.length; start += BLOCK_ROWS) {
      const end = Math.min(values.length, start + BLOCK_ROWS);
      const rows = mask && pickMasked(mask, start, end);
      const block = rows ? gatherInto(xBuffer, values, rows) : whole(values, start, end, xBuffer);
      const count = rows ? rows.length : end - start;
      if (count > 0) visit(block.subarray(0, count));
      if (++blocks % BLOCKS_PER_STEP === 0) yield;
    }
  }
}

export function countRows(rows: Portion[]): number {
  return rows.reduce((sum, portion) => sum + portion.rows * (portion.scale ?? 1), 0);
}
