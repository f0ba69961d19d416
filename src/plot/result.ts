/** The numbers of a figure as users get them: in data units, and theirs to change. */
import type { CoordsOptions } from "../coords/systems.js";
import type { Warning } from "../core/errors.js";
import { Job } from "../core/job.js";
import { sum } from "../core/numbers.js";
import { isEqual } from "../core/values.js";
import { coordinateOf } from "../formula/expression.js";
import { boundsOf, centresOf, type Bounds } from "../grid/cells.js";
import type { BackendName } from "../grid/source.js";
import { isProfile } from "../panels/profile.js";
import type { Output } from "../panels/protocol.js";
import { AXES } from "../scale/axis.js";
import { listingOf, namesOf, outputsOf, rowsOf, scalesOf } from "./listing.js";
import type { Listing, ResultRow } from "./listing.js";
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

export type { ResultRow };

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
  const result: Omit<Result, "toRows"> = {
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
  return withListing(result, listingOf(numbers));
}

const listings = new WeakMap<Result, Listing>();

/** This is apart from `resultOf`, whose closures would keep the figure's rows alive. */
function withListing(numbers: Omit<Result, "toRows">, listing: Listing): Result {
  // toRows is not enumerable, so that a result can be cloned, posted from a worker and compared.
  const result = Object.defineProperty(numbers, "toRows", {
    value: () => rowsOf(listing),
  }) as Result;
  listings.set(result, listing);
  return result;
}

/** The cells behind a result's `toRows`, with what their numbers stand for. */
export function listingBehind(result: Result): Listing {
  return listings.get(result)!;
}
