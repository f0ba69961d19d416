/** Rows in memory, as the passes read them. */
import type { Scope } from "../core/scope.js";
import type { Floats } from "../data/column.js";
import type { Range } from "../scale/axis.js";

export interface Columns {
  x: Floats;
  y: Floats;
  z?: Floats;
  weights?: Floats;
}

/**
 * The rows of one part within one batch, in the data's order: at least one, all finite, and with
 * x and y in axis units. A chunk never changes, so what is derived from it may be kept in a WeakMap.
 */
export interface Chunk extends Columns {
  length: number;
  xRange: Range;
  yRange: Range;
  /** Closes when the chunk is dropped, which frees what was kept for it. */
  scope: Scope;
}

/** The rows of a chunk that pass a filter, or a sample of them. */
export interface Subset<C extends Chunk = Chunk> {
  chunk: C;
  /** 1 for each row that passes; absent if all do. A new filter makes a new array. */
  mask?: Uint8Array;
  /** How many pass. */
  rows: number;
  /** If set, only these rows of the chunk need be read. */
  candidates?: Uint32Array;
  /** How many rows each one stands for: several in a sample, and -1 for rows to take away. */
  scale?: number;
}
