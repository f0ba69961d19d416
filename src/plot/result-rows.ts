import { hexCentre } from "../grid/hexagons.js";
import type { Output } from "../panels/protocol.js";
import type { AxisScale } from "../scale/positions.js";

export type ResultRow = Record<string, number | string>;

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

const CELL_KEYS = ["layer", "x", "y", "z", "count", "x1", "x2", "y1", "y2"];

interface Labels {
  conditions: Record<string, string>;
  names: ResultRow;
  scales: Record<"x" | "y", AxisScale>;
}

export function countListed(output: Output): number {
  const values = output.z ?? [];
  if (output.type === "cells" && output.listEmpty) return values.length;
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) count++;
  return count;
}

export function rowsOfOutput(output: Output, { conditions, names, scales }: Labels): ResultRow[] {
  // A condition that is called x, say, must neither hide the cell's x nor be hidden by it.
  const clashes = (name: string, level: string): boolean =>
    CELL_KEYS.includes(name) || (Object.hasOwn(names, name) && names[name] !== level);
  const levels = Object.entries(conditions).map(([name, level]) => [
    clashes(name, level) ? `${name} (condition)` : name,
    level,
  ]);
  const shared = { ...Object.fromEntries(levels), ...names };
  const inDataUnits = (axis: "x" | "y", position: number): number | string => {
    const { categories, toData } = scales[axis];
    return categories[position - 1] ?? toData(position);
  };

  const rows: ResultRow[] = [];
  const values = output.z ?? [];
  const listsEmpty = output.type === "cells" && output.listEmpty;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i]) && !listsEmpty) continue;
    const cell = cellAt(output, i);
    const row = { ...shared, x: inDataUnits("x", cell.x), y: inDataUnits("y", cell.y), z: cell.z };
    if (cell.count !== undefined) {
      row.count = cell.count;
      [row.x1, row.x2] = [cell.x1!, cell.x2!].map(scales.x.toData);
      [row.y1, row.y2] = [cell.y1!, cell.y2!].map(scales.y.toData);
    }
    rows.push(row);
  }
  return rows;
}
