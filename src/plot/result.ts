/** The numbers of a figure as users get them: in data units, and theirs to change. */
import type { Plane } from "../coords/system.js";
import type { CoordsOptions } from "../coords/systems.js";
import type { Warning } from "../core/errors.js";
import { Job } from "../core/job.js";
import { checkLimit, LIMITS } from "../core/limits.js";
import { sum } from "../core/numbers.js";
import { isEqual } from "../core/values.js";
import { coordinateOf } from "../formula/expression.js";
import { boundsOf, centresOf, type Bounds } from "../grid/cells.js";
import type { BackendName } from "../grid/source.js";
import { isProfile } from "../panels/profile.js";
import type { CellPlacer, Output } from "../panels/protocol.js";
import { AXES } from "../scale/axis.js";
import type { AxisScale } from "../scale/positions.js";
import { cellAt } from "./cell.js";
import type { SeriesPlace } from "./stages/batch.js";
import { counterOf, rangeOf, type Counter } from "./stages/counts.js";
import { mainLayerOf, type LayerRows } from "./stages/layers.js";
import { rowsOfPanels, type Numbers } from "./stages/stages.js";

export interface Grid {
  layer: number;
  group?: string;
  zcase?: string;
  /** Nodes, or bin centres: ascending, in data units, with times in epoch milliseconds. */
  x: Float64Array;
  y: Float64Array;
  /** At `ix + iy * x.length`; NaN where empty or masked. */
  z: Float64Array;
  /** The rows in each cell. Only for bins. */
  count?: Float64Array;
}

export interface PanelResult {
  conditions: Record<string, string>;
  /** The usable rows that pass the filter, in view or not. */
  rows: number;
  /** Those of them that lie within the limits, or on them. */
  rowsInView: number;
  xlim: [number, number];
  ylim: [number, number];
  grids: Grid[];
}

export type ResultRow = Record<string, number | string>;

export interface Result {
  /** Left to right from the top, the first condition changing fastest. */
  panels: PanelResult[];
  xlim: [number, number];
  ylim: [number, number];
  zlim: [number, number];
  at: number[];
  /** With `coords`: the system, with its defaults filled in. x and y are then in its plane. */
  coords?: CoordsOptions;
  /** Where the aggregation ran. */
  backend: BackendName;
  dropped: number;
  warnings: Warning[];
  /** Lists the cells, one row for each. */
  toRows(): ResultRow[];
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

function namesOf(layer: number, { series: { group, zcase } }: Output) {
  return { layer, ...(group !== undefined && { group }), ...(zcase !== undefined && { zcase }) };
}

/** The scales of an output's x and y. A profile has its coordinate as x, and a y of 0. */
function scalesOf(output: Output, scales: Numbers["scales"]): Numbers["scales"] {
  if (!isProfile(output)) return scales;
  return { x: scales[output.along], y: { ...scales.y, toData: () => 0 } };
}

function gridsOf(layer: number, output: Output, ofPanel: Numbers["scales"]): Grid[] {
  const scales = scalesOf(output, ofPanel);
  const gridOver = (x: Float64Array, y: Float64Array, z: Float64Array): Grid => ({
    ...namesOf(layer, output),
    x: x.map(scales.x.toData),
    y: y.map(scales.y.toData),
    z: z.slice(),
  });
  if (output.type === "nodes") return [gridOver(output.x, output.y, output.z)];
  if (output.type !== "cells" || output.cells.shape !== "rect" || output.placer) return [];
  const { xEdges, yEdges } = output.cells;
  const grid = gridOver(centresOf(xEdges), centresOf(yEdges), output.z);
  return [{ ...grid, count: output.count.slice() }];
}

/** The rows in view, if they were counted for the picture: in bins that end at the limits. */
function binnedRows(outputs: Output[], view: Bounds): number | undefined {
  const counts = outputs.map((output) => {
    if (output.type !== "cells") return NaN;
    const { x, y } = boundsOf(output.cells);
    if (!isEqual({ x, y: isProfile(output) ? x : y }, view)) return NaN;
    const holdsEnds = Object.values(output.closures ?? {}).every((closure) => closure.holdsEnds);
    return holdsEnds ? sum(output.count) : NaN;
  });
  const total = sum(counts);
  return counts.length > 0 && !Number.isNaN(total) ? total : undefined;
}

/** What a panel shows of a layer's rows. A lone coordinate is both their x and their y. */
export function boundsInView({ bound, viewports }: Numbers, layer: number, panel: number): Bounds {
  const [x, y] = AXES.map((axis) => viewports[panel][`${bound.layers[layer].along ?? axis}lim`]);
  return { x, y };
}

/** A layer with axes of its own is not bound to the plane, so the view becomes part of its filter. */
async function countInPlane(series: SeriesPlace[], { terms, filter }: LayerRows, view: Bounds) {
  const inView = AXES.map((axis) => ({ term: coordinateOf(terms, axis), range: view[axis] }));
  return (await counterOf(new Job(), [...filter, ...inView])(series, {}))[0];
}

/** This may take a scan, so ordinary frames do not ask. */
export async function countInView(
  numbers: Numbers,
  layer: number,
  panel: number,
  counter: Counter,
): Promise<number> {
  const { along, rows, panel: given } = numbers.bound.layers[layer];
  const series = numbers.split.panels[panel].series[layer];
  const view = boundsInView(numbers, layer, panel);
  if (rows!.ownAxes) return countInPlane(series, rows!, view);
  const holdsAll = AXES.every((axis) => {
    const [min, max] = rangeOf(series, axis);
    return min >= view[axis][0] && max <= view[axis][1];
  });
  if (holdsAll) return numbers.processed[layer].rows[panel];
  // A user's own panel may put any numbers in its cells.
  const countsRows = typeof given.type === "string";
  const outputs = outputsOf(numbers, panel).filter((one) => countsRows && one.layer === layer);
  const binned = binnedRows(
    outputs.map(({ output }) => output),
    view,
  );
  return binned ?? (await counter(series, along ? { [along]: view.x } : view))[0];
}

function rowsInViewOf(numbers: Numbers): Promise<number[]> {
  const { bound, split } = numbers;
  const main = mainLayerOf(bound.layers);
  if (!main) return Promise.resolve(rowsOfPanels(numbers));
  const [layer, counter] = [bound.layers.indexOf(main), counterOf(new Job(), main.rows!.filter)];
  return Promise.all(split.panels.map((_, panel) => countInView(numbers, layer, panel, counter)));
}

function backendOf({ processed }: Numbers): BackendName {
  const ranOn = new Set(processed.flatMap((layer) => [...layer.ranOn]));
  return (["sql", "cpu", "gpu"] as const).find((name) => ranOn.has(name)) ?? "cpu";
}

export async function resultOf(numbers: Numbers): Promise<Result> {
  const { split, limits, panelScales, reconciled, bound, warnings } = numbers;
  const rows = rowsOfPanels(numbers);
  const rowsInView = await rowsInViewOf(numbers);
  const outputs = split.panels.map((_, panel) => outputsOf(numbers, panel));
  const conditions = split.panels.map((panel) => panel.conditions);
  const result = {
    panels: conditions.map((levels, i): PanelResult => ({
      conditions: { ...levels },
      rows: rows[i],
      rowsInView: rowsInView[i],
      xlim: [...limits.x.panels[i].inDataUnits],
      ylim: [...limits.y.panels[i].inDataUnits],
      grids: outputs[i].flatMap(({ layer, output }) => gridsOf(layer, output, panelScales[i])),
    })),
    xlim: [...limits.x.whole.inDataUnits],
    ylim: [...limits.y.whole.inDataUnits],
    zlim: [...reconciled.main.zlim],
    at: [...reconciled.main.at],
    ...(bound.plane && { coords: structuredClone(bound.plane.coords) as CoordsOptions }),
    backend: backendOf(numbers),
    dropped: bound.dropped,
    warnings: warnings.map((warning) => ({ ...warning })),
  };
  // toRows is not enumerable, so that a result can be cloned, posted from a worker and compared.
  return Object.defineProperty(result, "toRows", {
    value: rowLister(outputs, conditions, panelScales, placeNamersOf(bound)),
  }) as Result;
}

const CELL_KEYS = ["layer", "x", "y", "z", "count", "x1", "x2", "y1", "y2"];
const BAND_KEYS = ["lower", "upper"] as const;

interface Labels {
  conditions: Record<string, string>;
  names: ResultRow;
  scales: Record<"x" | "y", AxisScale>;
}

/** How many rows `toRows` gives for an output. */
function countListed(output: Output): number {
  if (output.type === "trend") return output.x.length;
  const values = output.z ?? [];
  if (output.type === "cells" && output.listEmpty) return values.length;
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) count++;
  return count;
}

/** A trend passes between categories, so on an axis of text it keeps its positions. */
function pointOfTrend(output: Output & { type: "trend" }, i: number, { x, y }: Labels["scales"]) {
  const point: ResultRow = { x: x.toData(output.x[i]), y: y.toData(output.y[i]) };
  for (const edge of BAND_KEYS) if (output[edge]) point[edge] = y.toData(output[edge][i]);
  return point;
}

function rowsOfOutput(output: Output, { conditions, names, scales }: Labels): ResultRow[] {
  // A condition that is called x, say, must neither hide the cell's x nor be hidden by it.
  const keys = output.type === "trend" ? [...CELL_KEYS, ...BAND_KEYS] : CELL_KEYS;
  const clashes = (name: string, level: string): boolean =>
    keys.includes(name) || (Object.hasOwn(names, name) && names[name] !== level);
  const levels = Object.entries(conditions).map(([name, level]) => [
    clashes(name, level) ? `${name} (condition)` : name,
    level,
  ]);
  const shared = { ...Object.fromEntries(levels), ...names };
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

/** The labels of a layer's own coordinates, and the way back to their values from the plane. */
type PlaceNamer = Pick<Plane, "inverse"> & { labels: string[] };

function placeNamersOf({ layers, plane }: Numbers["bound"]): (PlaceNamer | undefined)[] {
  return layers.map(({ rows }) => {
    const labels = rows?.coordinates?.map(({ label }) => label) ?? plane?.names.slice();
    return plane && { inverse: plane.inverse, labels: labels! };
  });
}

/** Adds a column for each of the formula's own coordinates. It is NaN at a point that is no place. */
function withPlaces(rows: ResultRow[], { inverse, labels }: PlaceNamer, placer?: CellPlacer) {
  const placed = (rows as Record<string, number>[]).map(
    placer ?? ((row) => ({ row, place: inverse(row.x, row.y) })),
  );
  // A coordinate that is called x, say, must not hide the plane's x, whichever layer lists it.
  const taken = new Set([...CELL_KEYS, ...Object.keys(placed[0]?.row ?? {})]);
  const names = labels.map((label) => (taken.has(label) ? `${label} (coordinate)` : label));
  return placed.map(({ row, place }) => {
    for (const [i, name] of names.entries()) row[name] = place?.[i] ?? NaN;
    return row;
  });
}

const NO_SERIES = { groupIndex: 0, zcaseIndex: 0 };

/**
 * Makes a result's `toRows`. The closure is made here, and with the series left out, so that a kept
 * result holds on to the cells but not to the rows behind them.
 */
function rowLister(
  outputs: ReturnType<typeof outputsOf>[],
  conditions: Record<string, string>[],
  scales: Numbers["panelScales"],
  placeNamers: (PlaceNamer | undefined)[],
): () => ResultRow[] {
  const listed = outputs.flatMap((some, panel) =>
    some
      .filter(({ output }) => output.type !== "points")
      .map(({ layer, output }) => ({
        panel,
        names: namesOf(layer, output),
        output: { ...output, series: NO_SERIES },
      })),
  );
  return () => {
    const count = listed.reduce((sum, { output }) => sum + countListed(output), 0);
    const cure = "Use a coarser grid, or read the arrays in panels[i].grids.";
    checkLimit(count, LIMITS.listedCells, "cells to list as rows", cure);
    return listed.flatMap(({ panel, names, output }) => {
      const rows = rowsOfOutput(output, {
        conditions: conditions[panel],
        names,
        scales: scalesOf(output, scales[panel]),
      });
      const namer = placeNamers[names.layer];
      return namer ? withPlaces(rows, namer, output.placer) : rows;
    });
  };
}
