/** Which cell or row of an output lies under the pointer. */
import { cellOf, edgesAround } from "../grid/cells.js";
import type { Output } from "../panels/protocol.js";
import { ascending } from "../scale/axis.js";
import type { Projection } from "./projection.js";
import type { Point } from "../trellis/figure.js";

export interface Hit {
  output: Output;
  /** The cell, node or row, within the output. */
  place: number;
  /** In pixels; 0 for a cell. */
  distance: number;
}

/** How many pixels from a row the pointer may be. */
const REACH = 14;

/**
 * Scans all rows for the nearest one in view. Of equally near rows it takes the last, which is on
 * top.
 */
function nearestRow(output: Output & { type: "points" }, point: Point, projection: Projection) {
  const { x, y } = output;
  const { box, toAxes } = projection;
  const [atX, atY] = toAxes(point);
  const [perX, perY] = projection.step.map((step) => 1 / step);
  const [first, last] = [toAxes([box.x, box.y]), toAxes([box.x + box.width, box.y + box.height])];
  const [[left, right], [low, high]] = [0, 1].map((i) => ascending([first[i], last[i]]));
  let place = -1;
  let least = REACH * REACH;
  for (let row = 0; row < x.length; row++) {
    const across = (x[row] - atX) * perX;
    const up = (y[row] - atY) * perY;
    const squared = across * across + up * up;
    if (squared <= least && x[row] >= left && x[row] <= right && y[row] >= low && y[row] <= high) {
      least = squared;
      place = row;
    }
  }
  return place < 0 ? undefined : { output, place, distance: Math.sqrt(least) };
}

/** The ends may come in either order. */
function isBetween(value: number, end: number, otherEnd: number): boolean {
  const isPastOne = value > end;
  const isPastOther = value > otherEnd;
  return isPastOne !== isPastOther;
}

function placeIn(output: Exclude<Output, { type: "points" }>, [x, y]: Point): number {
  if (output.type === "cells") return cellOf(output.cells, x, y);
  if (output.z?.length === 0) return -1;
  if (output.type === "nodes") {
    const [xEdges, yEdges] = [output.x, output.y].map(edgesAround);
    return cellOf({ shape: "rect", xEdges, yEdges }, x, y);
  }
  // A trend lets the pointer through to the rows or cells under it.
  if (output.type !== "rects") return -1;
  const { x1, x2, y1, y2, z } = output;
  for (let row = z.length - 1; row >= 0; row--) {
    const holds = isBetween(x, x1[row], x2[row]) && isBetween(y, y1[row], y2[row]);
    if (holds && !Number.isNaN(z[row] + x1[row] + x2[row] + y1[row] + y2[row])) return row;
  }
  return -1;
}

/** Undefined off the data, and on a cell that is empty or masked. */
export function hitOf(output: Output, point: Point, projection: Projection): Hit | undefined {
  if (output.type === "points") return nearestRow(output, point, projection);
  const place = placeIn(output, projection.toAxes(point));
  return place < 0 || Number.isNaN(output.z?.[place]) ? undefined : { output, place, distance: 0 };
}
