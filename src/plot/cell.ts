/** The cells of outputs, one at a time, for results and tooltips alike. */
import { hexCentre } from "../grid/cells.js";
import type { Output } from "../panels/protocol.js";

/** One cell of an output, in axis units. Only bins have sides and a count. */
export interface Cell {
  x: number;
  y: number;
  z: number;
  count?: number;
  x1?: number;
  x2?: number;
  y1?: number;
  y2?: number;
}

export function cellAt(output: Output, i: number): Cell {
  const z = output.z?.[i] ?? NaN;
  if (output.type === "points") return { x: output.x[i], y: output.y[i], z, count: 1 };
  if (output.type === "trend") return { x: output.x[i], y: output.y[i], z };
  if (output.type === "nodes") {
    const columns = output.x.length;
    return { x: output.x[i % columns], y: output.y[Math.floor(i / columns)], z };
  }
  if (output.type === "rects") {
    const { x, y, x1, x2, y1, y2 } = output;
    return { x: x[i], y: y[i], z, count: 1, x1: x1[i], x2: x2[i], y1: y1[i], y2: y2[i] };
  }
  const { cells } = output;
  const count = output.count[i];
  if (cells.shape === "hex") {
    const [x, y] = hexCentre(cells, i);
    // A hexagon's points reach two thirds of the way to the next row.
    const [across, up] = [cells.dx / 2, (2 * cells.dy) / 3];
    return { x, y, z, count, x1: x - across, x2: x + across, y1: y - up, y2: y + up };
  }
  const columns = cells.xEdges.length - 1;
  const [column, row] = [i % columns, Math.floor(i / columns)];
  const [x1, x2] = [cells.xEdges[column], cells.xEdges[column + 1]];
  const [y1, y2] = [cells.yEdges[row], cells.yEdges[row + 1]];
  return { x: x1 + (x2 - x1) / 2, y: y1 + (y2 - y1) / 2, z, count, x1, x2, y1, y2 };
}
