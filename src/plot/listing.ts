/** Lists a figure's cells as rows, for `toRows` and for CSV. */
import { checkLimit, LIMITS } from "../core/limits.js";
import { sum } from "../core/numbers.js";
import { isProfile } from "../panels/profile.js";
import type { CellPlacer, Output } from "../panels/protocol.js";
import { cellAt } from "./cell.js";
import { legendOf, type Legend, type Places } from "./legend.js";
import type { Numbers } from "./stages/stages.js";

export type ResultRow = Record<string, number | string>;

/** One output of one panel. */
export interface Listed {
  conditions: Record<string, string>;
  names: { layer: number; group?: string; zcase?: string };
  output: Output;
  scales: Numbers["scales"];
}

/** It holds on to the cells but not to the rows behind them, since a user may keep a result. */
export interface Listing {
  listed: Listed[];
  legend: Legend;
}

export function outputsOf(
  { processed }: Numbers,
  panel: number,
): { layer: number; output: Output }[] {
  return processed.flatMap(({ panels, isUnread }, layer) => {
    const outputs = isUnread ? undefined : panels[panel]?.outputs;
    return (outputs ?? []).map((output) => ({ layer, output }));
  });
}

export function namesOf(layer: number, { series: { group, zcase } }: Output) {
  return { layer, ...(group !== undefined && { group }), ...(zcase !== undefined && { zcase }) };
}

/** The scales of an output's x and y. A profile has its coordinate as x, and a y of 0. */
export function scalesOf(output: Output, scales: Numbers["scales"]): Numbers["scales"] {
  if (!isProfile(output)) return scales;
  return { x: scales[output.along], y: { ...scales.y, toData: () => 0 } };
}

const NO_SERIES = { groupIndex: 0, zcaseIndex: 0 };

export function listingOf(numbers: Numbers): Listing {
  const listed = numbers.split.panels.flatMap(({ conditions }, panel) =>
    outputsOf(numbers, panel)
      .filter(({ output }) => output.type !== "points")
      .map(({ layer, output }) => ({
        conditions,
        names: namesOf(layer, output),
        output: { ...output, series: NO_SERIES },
        scales: scalesOf(output, numbers.panelScales[panel]),
      })),
  );
  return { listed, legend: legendOf(numbers) };
}

const CELL_KEYS = ["layer", "x", "y", "z", "count", "x1", "x2", "y1", "y2"];
const BAND_KEYS = ["lower", "upper"] as const;

/** How many rows `toRows` gives for an output. */
function countListed(output: Output): number {
  if (output.type === "trend") return output.x.length;
  const values = output.z ?? [];
  if (output.type === "cells" && output.listEmpty) return values.length;
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) count++;
  return count;
}

export function checkLength({ listed }: Listing): void {
  const count = sum(listed.map(({ output }) => countListed(output)));
  const cure = "Use a coarser grid, or read the arrays in panels[i].grids.";
  checkLimit(count, LIMITS.listedCells, "cells to list as rows", cure);
}

/** A trend passes between categories, so on an axis of text it keeps its positions. */
function pointOfTrend(output: Output & { type: "trend" }, i: number, { x, y }: Listed["scales"]) {
  const point: ResultRow = { x: x.toData(output.x[i]), y: y.toData(output.y[i]) };
  for (const edge of BAND_KEYS) if (output[edge]) point[edge] = y.toData(output[edge][i]);
  return point;
}

/** A row for each cell of an output, in data units. Each starts with the `shared` columns. */
export function cellRows({ output, scales }: Listed, shared: ResultRow = {}): ResultRow[] {
  if (output.type === "trend") {
    return Array.from(output.x, (_, i) => ({ ...shared, ...pointOfTrend(output, i, scales) }));
  }
  const inDataUnits = (axis: "x" | "y", position: number): number | string => {
    const { categories, toData } = scales[axis];
    return categories[position - 1] ?? toData(position);
  };

  const rows: ResultRow[] = [];
  const values = output.z ?? [];
  const listsEmpty = output.type === "cells" && output.listEmpty;
  const hasY = !isProfile(output);
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i]) && !listsEmpty) continue;
    const cell = cellAt(output, i);
    const row: ResultRow = { ...shared, x: inDataUnits("x", cell.x) };
    if (hasY) row.y = inDataUnits("y", cell.y);
    row.z = cell.z;
    if (output.type === "nodes" && output.classes) row.z = output.classes[cell.z];
    if (cell.count !== undefined) {
      row.count = cell.count;
      [row.x1, row.x2] = [cell.x1!, cell.x2!].map(scales.x.toData);
      if (hasY) [row.y1, row.y2] = [cell.y1!, cell.y2!].map(scales.y.toData);
    }
    rows.push(row);
  }
  return rows;
}

/** The columns that tell an output from the others: its panel's conditions, and its names. */
function sharedColumns({ output, conditions, names }: Listed): ResultRow {
  // A condition that is called x, say, must neither hide the cell's x nor be hidden by it.
  const keys = output.type === "trend" ? [...CELL_KEYS, ...BAND_KEYS] : CELL_KEYS;
  const clashes = (name: string, level: string): boolean =>
    keys.includes(name) || (Object.hasOwn(names, name) && (names as ResultRow)[name] !== level);
  const levels = Object.entries(conditions).map(([name, level]) => [
    clashes(name, level) ? `${name} (condition)` : name,
    level,
  ]);
  return { ...Object.fromEntries(levels), ...names };
}

/** Adds a column for each of the formula's own coordinates. It is NaN at a point that is no place. */
function withPlaces(rows: ResultRow[], { inverse, coordinates }: Places, placer?: CellPlacer) {
  const placed = (rows as Record<string, number>[]).map(
    placer ?? ((row) => ({ row, place: inverse(row.x, row.y) })),
  );
  // A coordinate that is called x, say, must not hide the plane's x, whichever layer lists it.
  const taken = new Set([...CELL_KEYS, ...Object.keys(placed[0]?.row ?? {})]);
  const names = coordinates.map(({ label }) =>
    taken.has(label) ? `${label} (coordinate)` : label,
  );
  return placed.map(({ row, place }) => {
    for (const [i, name] of names.entries()) row[name] = place?.[i] ?? NaN;
    return row;
  });
}

export function rowsOf(listing: Listing): ResultRow[] {
  checkLength(listing);
  return listing.listed.flatMap((one) => {
    const rows = cellRows(one, sharedColumns(one));
    const { places } = listing.legend.layers[one.names.layer];
    return places ? withPlaces(rows, places, one.output.placer) : rows;
  });
}
