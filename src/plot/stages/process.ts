/** The fifth stage: a layer's `process` runs in all panels at once. */
import { checkLimit, LIMITS } from "../../core/limits.js";
import { sum } from "../../core/numbers.js";
import type { Scope } from "../../core/scope.js";
import { dependsOnAllRows } from "../../formula/inspect.js";
import type { Device } from "../../gl/device.js";
import type { AnswerContext, BackendChoice, BackendName } from "../../grid/source.js";
import type { Processed, Series, Viewport } from "../../panels/protocol.js";
import { AXES, unionOf } from "../../scale/axis.js";
import { warnOfFallback } from "../../source/choice.js";
import { Pauses, seriesMaker, type SeriesPlace } from "./batch.js";
import type { BoundLayer } from "./bind.js";
import { Watch, type Run } from "./cache.js";
import type { Framing } from "./framing.js";
import type { MainAccess } from "./main-layer.js";

export interface ProcessedLayer {
  /** What `process` gave for each panel; undefined where the layer has no series. */
  panels: (Processed<unknown> | undefined)[];
  /** For each panel, the number of usable rows that pass the filter. */
  rows: number[];
  ranOn: Set<BackendName>;
  approximate: boolean;
  /** Whether any field was left on the GPU, so that the layer has no values to show or to scale by. */
  isUnread: boolean;
  /** The device that made the numbers. An error that could have spoilt them leaves it `lost`. */
  device?: Device;
  /** The number of cells in all of the layer's grids. */
  cells: number;
  /** What `process` read of the view. */
  watch: Watch<Viewport>;
}

export interface ProcessOptions {
  backend: BackendChoice;
  draft: boolean;
  /** The device that will paint the answers. */
  device?: Device;
  /** The layer in the last frame, if only the view has changed since. */
  earlier?: ProcessedLayer;
  /** The grid cells that earlier layers hold. */
  cellsTaken: number;
  /** Whether to ignore the filter. The result then serves whatever the filter becomes. */
  isTotal?: boolean;
  /** For a layer that needs the main layer. */
  main?: MainAccess;
}

function checkGrids(cells: number, side: number): void {
  const cure = "Lower n, breaks or bins, widen step, or show fewer panels, groups and layers.";
  checkLimit(side, LIMITS.gridSide, "cells along a side of a grid", cure);
  checkLimit(cells, LIMITS.gridCells, "grid cells in the figure", cure);
}

/** A tooltip looks up a row in memory by itself, unless its term depends on the other rows. */
function fetchedTermsOf({ rows }: BoundLayer): string[] {
  if (!rows) return [];
  return [...(rows.tooltipCoordinates ?? []), ...rows.tooltip]
    .filter(({ term }) => rows.source.isRemote || dependsOnAllRows(term))
    .map(({ text }) => text);
}

async function countRows(series: Series[]): Promise<number> {
  return sum(await Promise.all(series.map((one) => one.ask({ kind: "count" }))));
}

interface LayerWork extends Pick<ProcessOptions, "cellsTaken" | "earlier" | "main"> {
  layer: BoundLayer;
  /** The series of each panel. */
  places: SeriesPlace[][];
}

/** Calls `process` for each panel. */
async function processPanels(
  { layer, places, cellsTaken, earlier, main }: LayerWork,
  { bound, split, panelScales, viewports }: Framing,
  answering: AnswerContext,
): Promise<ProcessedLayer> {
  const { job, draft } = answering;
  const pauses = new Pauses(job);
  const watch = new Watch(viewports);
  const mainLayers = main?.inPanels(answering, pauses);
  const grids = places.flat().length;
  let cells = 0;
  const parts = layer.members.flatMap((member) => member.parts);
  const [x, y] = AXES.map((axis) => unionOf(parts.map((part) => part[`${axis}Range`])));
  const common = {
    extent: { x, y },
    along: layer.along,
    plane: bound.plane,
    coordinates: layer.rows?.coordinates,
    shared: layer.shared,
    tooltipTerms: fetchedTermsOf(layer),
    options: layer.options,
    hasZ: layer.plan.z !== false && Boolean(layer.rows?.terms.z.length),
    largestPanelRows: Math.max(...places.map((some) => sum(some.map(({ rows }) => rows)))),
    isDraft() {
      answering.approximate ||= draft;
      return draft;
    },
    checkGrid(columns: number, lines: number) {
      cells = Math.max(cells, grids * columns * lines);
      checkGrids(cellsTaken + cells, Math.max(columns, lines));
    },
    breathe: pauses.breathe,
    warn: (code: string, message: string) => job.warn(code, message),
  };

  async function processPanel(series: Series[], i: number) {
    if (layer.rows && series.length === 0) return undefined;
    const { conditions } = split.panels[i];
    const context = {
      ...common,
      x: { ...panelScales[i].x, step: layer.steps?.x },
      y: { ...panelScales[i].y, step: layer.steps?.y },
      series,
      conditions,
      view: watch.watched[i],
      ...(earlier && { earlier: earlier.panels[i]?.values }),
      main: mainLayers?.[i],
    };
    return { context, processed: await layer.descriptor.process(context) };
  }

  const seriesOf = seriesMaker(answering, pauses);
  const all = places.map((some) => some.map(seriesOf));
  const [done, rows] = await Promise.all([
    Promise.all(all.map(processPanel)),
    Promise.all(all.map(countRows)),
  ]);
  const revised = await layer.descriptor.revise?.(
    done.filter((panel) => panel !== undefined),
    {
      zcases: layer.rows?.terms.z.map(({ label }) => label) ?? [],
      plan: layer.plan,
      isApproximate: answering.approximate || Boolean(answering.isUnread),
    },
  );
  const panels = done.map((panel) => panel && (revised?.shift() ?? panel.processed));
  const { ranOn, approximate, backend, device, isUnread = false } = answering;
  // A source warns when an aggregate falls back to the CPU. It cannot warn for a surface that is
  // estimated from plain rows, since it does not know what they are for.
  if (backend === "gpu" && layer.descriptor.estimates && ranOn.size === 0 && sum(rows) > 0) {
    warnOfFallback(job, "The GPU has no pass for a surface made straight from the rows.");
  }
  return { panels, rows, ranOn, approximate, isUnread, device, cells, watch };
}

export function processLayer(
  index: number,
  framing: Framing,
  { backend, draft, device, earlier, cellsTaken, isTotal, main }: ProcessOptions,
  run: Run,
): Promise<ProcessedLayer> {
  const { bound, split, viewports } = framing;
  const layer = bound.layers[index];
  const { filter = [], moving } = (!isTotal && layer.rows) || {};
  const places = split.panels.map(({ series }) => series[index]);
  const key = {
    stage: "process",
    refs: [
      layer.panel.type,
      ...layer.members.flatMap(({ rowSet, sites }) => [rowSet, sites]),
      ...(main?.refs ?? []),
    ],
    values: {
      options: layer.options,
      along: layer.along,
      tooltipTerms: fetchedTermsOf(layer),
      filter,
      main: main?.values,
      backend,
      axes: [bound.x, bound.y, bound.plane?.coords],
      conditions: split.panels.map(({ conditions }) => conditions),
      categories: split.panels.map(({ categories }) => categories),
      series: places.map((some) => some.map(({ part, name }) => [part, name])),
    },
  };
  const takesUnread = Boolean(
    device && earlier && layer.descriptor.paintsUnread?.(layer.options, layer.style),
  );
  const work = { layer, places, cellsTaken, main, earlier: takesUnread ? earlier : undefined };
  const make = (scope: Scope): Promise<ProcessedLayer> =>
    processPanels(work, framing, {
      job: run.job,
      filter,
      moving,
      backend,
      draft,
      painter: device && { device, scope, takesUnread },
      ranOn: new Set(),
      approximate: false,
    });
  // An exact result serves a draft too, but an approximate one does not serve an exact frame.
  const stillHolds = (kept: ProcessedLayer): boolean =>
    (draft || !kept.approximate) &&
    (takesUnread || !kept.isUnread) &&
    !kept.device?.lost &&
    kept.watch.holdsFor(viewports);
  return run.stage(key, make, stillHolds);
}
