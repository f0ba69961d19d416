/** The geometry of grids, in axis units. Every backend takes its edge rules from here. */
import { intervalOf } from "../core/numbers.js";
import type { Range } from "../scale/axis.js";

/** Rectangular bins between ascending edges. Cell `ix + iy * columns`. */
export interface RectCells {
  shape: "rect";
  xEdges: Float64Array;
  yEdges: Float64Array;
}

/**
 * Hexagons with a point at the top. Cell `ix + iy * columns` has its centre at
 * `x0 + (ix + (iy % 2) / 2) * dx`, `y0 + iy * dy`. A row belongs to the nearest centre, as
 * `hexOf` decides, if it lies within `xlim` and `ylim` (ascending, ends included).
 */
export interface HexCells {
  shape: "hex";
  x0: number;
  y0: number;
  dx: number;
  dy: number;
  columns: number;
  rows: number;
  xlim: [number, number];
  ylim: [number, number];
}

export type Cells = RectCells | HexCells;

/** A rectangle in axis units, ends included. */
export interface Box {
  x: Range;
  y: Range;
}

/** `count` evenly spaced nodes from `lo` to `hi` inclusive. */
export interface Nodes {
  lo: number;
  hi: number;
  count: number;
}

export function sizeOf(cells: Cells): { columns: number; rows: number } {
  if (cells.shape === "hex") return cells;
  return { columns: cells.xEdges.length - 1, rows: cells.yEdges.length - 1 };
}

export function cellCount(cells: Cells): number {
  const { columns, rows } = sizeOf(cells);
  return columns * rows;
}

/** The `bins + 1` edges of even bins. The last is exactly `hi`. */
export function evenEdges(lo: number, hi: number, bins: number): Float64Array {
  const step = (hi - lo) / bins;
  const edges = new Float64Array(bins + 1);
  for (let i = 0; i < bins; i++) edges[i] = lo + i * step;
  edges[bins] = hi;
  return edges;
}

export function nodePositions({ lo, hi, count }: Nodes): Float64Array {
  return evenEdges(lo, hi, count - 1);
}

export function centresOf(edges: Float64Array): Float64Array {
  return edges.subarray(1).map((upper, i) => edges[i] + (upper - edges[i]) / 2);
}

/** The edges of cells around nodes: midway between them, and half a cell beyond the ends. */
export function edgesAround(nodes: Float64Array): Float64Array {
  const last = nodes.length - 1;
  if (last === 0) return Float64Array.of(nodes[0] - 0.5, nodes[0] + 0.5);
  const edges = new Float64Array(nodes.length + 1);
  edges.set(centresOf(nodes), 1);
  edges[0] = nodes[0] - (nodes[1] - nodes[0]) / 2;
  edges[last + 1] = nodes[last] + (nodes[last] - nodes[last - 1]) / 2;
  return edges;
}

/** Bins are `(a, b]`, and the lowest edge is included. Gives -1 outside, and for NaN. */
export const binOf: (edges: ArrayLike<number>, value: number) => number = intervalOf;

/** Every row in this box has a cell, and no other row has. */
export function boxOf(cells: Cells): Box {
  if (cells.shape === "hex") return { x: cells.xlim, y: cells.ylim };
  const { xEdges, yEdges } = cells;
  return { x: [xEdges[0], xEdges[xEdges.length - 1]], y: [yEdges[0], yEdges[yEdges.length - 1]] };
}
