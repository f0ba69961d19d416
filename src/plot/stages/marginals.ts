/**
 * Marginals: the distribution of x above each panel, and that of y to its right. They are processed
 * as a further layer of the main layer's rows, so they share its filter, its drafts and its cache.
 */
import { PlotError } from "../../core/errors.js";
import type { ByAxis } from "../../grid/source.js";
import { barsAlong } from "../../panels/bars.js";
import { binsAt, closureOfBreaks, type AxisBins } from "../../panels/bin-edges.js";
import { curveAlong } from "../../panels/density-curve.js";
import type { BuiltInContext, Descriptor } from "../../panels/descriptor.js";
import type { Shape } from "../../panels/marks.js";
import type { Profile } from "../../panels/profile.js";
import { AXES, type AxisName } from "../../scale/axis.js";
import type { Settings } from "../spec/settings.js";
import type { Run } from "./cache.js";
import type { Framing } from "./framing.js";
import { mainLayerOf } from "./layers.js";
import { marginalShapes } from "./marginal-shapes.js";
import { processLayer, type ProcessedLayer, type ProcessOptions } from "./process.js";
import { stepsOf } from "./steps.js";

type Kind = NonNullable<Settings["marginals"]>;

/** The profiles of one panel, on each axis: one for each group. */
type Profiles = Record<AxisName, Profile[]>;

export interface Marginals {
  approximate: boolean;
  /** Takes the framing anew, since a frame that only moves the last picture has other limits. */
  shapesIn(framing: Framing): Shape[];
}

interface MarginalWork extends Pick<ProcessOptions, "backend" | "draft"> {
  kind: Kind;
  /** The figure's own layers. */
  processed: ProcessedLayer[];
}

type MarginalOptions = { kind?: Kind; weights?: string };

const BAR_OPTIONS = { breaks: "auto", statistic: "count" } as const;
const CURVE_OPTIONS = { n: "auto", localWt: "rows", panelRange: true } as const;

/** The bins of the first of a panel's layers that has rectangular ones. */
function binsOfPanel(processed: ProcessedLayer[], panel: number): ByAxis<AxisBins> {
  for (const output of processed.flatMap(({ panels }) => panels[panel]?.outputs ?? [])) {
    if (output.type !== "cells" || output.cells.shape !== "rect") continue;
    const { cells, closures } = output;
    const [x, y] = AXES.map((axis) =>
      binsAt(cells[`${axis}Edges`], closures?.[axis] ?? closureOfBreaks({})),
    );
    return { x, y };
  }
  return {};
}

async function profilesOf(
  bins: ByAxis<AxisBins>,
  given: BuiltInContext<MarginalOptions>,
): Promise<Profiles> {
  const { kind, weights } = given.options;
  // Overlaid zcases are the same rows over again.
  const series = given.series.filter(({ zcaseIndex }) => zcaseIndex === given.series[0].zcaseIndex);
  // The cures that bars and curves would advise are options that marginals do not have.
  const context = { ...given, series, warn: () => undefined };

  function profilesAlong(axis: AxisName): Promise<Profile[]> {
    if (kind === "histogram" || context[axis].kind === "category") {
      return barsAlong(axis, { ...context, options: BAR_OPTIONS }, bins[axis]);
    }
    const ofCurves = { ...context, options: { ...CURVE_OPTIONS, weights } };
    return Promise.all(series.map((one) => curveAlong(axis, one, ofCurves)));
  }
  const [x, y] = await Promise.all(AXES.map(profilesAlong));
  return { x, y };
}

/** Undefined where the figure has no rows, or no room for marginals. */
export async function marginalsOf(
  framing: Framing,
  { kind, processed, backend, draft }: MarginalWork,
  run: Run,
): Promise<Marginals | undefined> {
  const { bound, split, layout } = framing;
  if (bound.valueAxis) {
    const cure = "Write the formula as ~ x * y, or leave marginals out.";
    throw new PlotError("bad-option", `marginals are for a figure of two coordinates. ${cure}`);
  }
  const main = mainLayerOf(bound.layers);
  if (!main || layout.arrangement.grid.marginal === 0) return undefined;

  const bins = split.panels.map((_, panel) => binsOfPanel(processed, panel));
  const binsByConditions = new Map(split.panels.map(({ conditions }, i) => [conditions, bins[i]]));
  const descriptor: Descriptor = {
    type: "marginals",
    options: {},
    stepUse: () => "cells",
    async process(context) {
      return { values: await profilesOf(binsByConditions.get(context.conditions)!, context) };
    },
    draw: () => [],
  };
  // The bins are among the options so that the cache notices when they change.
  const layer = { ...main, descriptor, options: { kind, weights: main.plan.weights, bins } };
  const rowSets = main.members.map(({ rowSet }) => rowSet);
  // A database is asked for steps only where they are used, so the main layer may lack them.
  const [x, y] = AXES.map((axis) => ({ ...bound[axis], step: undefined }));
  layer.steps = await stepsOf(layer, rowSets, { x, y }, run);

  const index = bound.layers.indexOf(main);
  const withLayer = { ...framing, bound: { ...bound, layers: bound.layers.with(index, layer) } };
  const how = { backend, draft, cellsTaken: 0 };
  const { panels, approximate } = await processLayer(index, withLayer, how, run);
  const profiles = panels.map((panel) => panel?.values as Profiles | undefined);
  return {
    approximate,
    shapesIn: (latest) =>
      AXES.flatMap((axis) => {
        const along = profiles.map((ofPanel) => ofPanel?.[axis] ?? []);
        return marginalShapes(along, axis, main, latest);
      }),
  };
}
