/** The way of the data: bind, split, frame, process, reconcile. Drawing follows from these. */
import type { Warning } from "../../core/errors.js";
import { sum } from "../../core/numbers.js";
import type { Device } from "../../gl/device.js";
import type { Size } from "../../trellis/figure.js";
import { themeNameOf } from "../spec/page.js";
import type { State } from "../spec/state.js";
import { bindLayers } from "./bind.js";
import type { Run } from "./cache.js";
import { frameFigure, panelsOf, type BoundFigure, type Framing } from "./framing.js";
import { mainLayerOf } from "./layers.js";
import type { Marginals } from "./marginals.js";
import { processLayer, type ProcessedLayer } from "./process.js";
import { reconcile, type Reconciled } from "./reconcile.js";

/** All of a figure's numbers. */
export interface Numbers extends Framing {
  state: State;
  processed: ProcessedLayer[];
  /** For each layer that shows its total: the same without the filter. */
  totals?: (ProcessedLayer | undefined)[];
  marginals?: Marginals;
  reconciled: Reconciled;
  approximate: boolean;
  warnings: Warning[];
}

interface RunOptions {
  size: Size;
  draft?: boolean;
  /** The device that will paint the figure, if the GPU is to. */
  device?: Device;
  /**
   * The last frame's numbers, if this one differs only in its view. It may then leave its fields on
   * the GPU, and colour them by the last frame's scales.
   */
  earlier?: Numbers;
  /** Called as each step starts, with the shares of the whole work that it lies between. */
  onStep?(from: number, to: number): void;
}

/** Rough shares of the work, for a progress bar. */
const BOUND_AT = 0.4;
const PROCESSED_AT = 0.95;

export async function runStages(state: State, run: Run, options: RunOptions): Promise<Numbers> {
  const { size, draft = false, device, earlier, onStep } = options;
  const { settings, input } = state;
  const { job } = run;
  for (const { code, message } of input.warnings) job.warn(code, message);

  onStep?.(0, BOUND_AT);
  const coords = settings.coords === undefined ? undefined : await import("./plane.js");
  let bound: BoundFigure = await bindLayers(state, run, await coords?.planeStageOf(state, run));
  const valueAxis = bound.layers.some(({ value }) => value) && (await import("./value-axis.js"));
  if (valueAxis) bound = valueAxis.withValueAxis(bound, state, job);
  if (coords || settings.aspect === "iso") bound.equalUnits = await import("./equal-units.js");
  let framing = frameFigure(bound, await panelsOf(bound, state, run), state, size);

  const how = { backend: settings.backend ?? "auto", draft, device };
  const share = (PROCESSED_AT - BOUND_AT) / bound.layers.length;
  const processed: ProcessedLayer[] = [];
  const totals: Numbers["totals"] = [];
  for (const layer of bound.layers.keys()) {
    onStep?.(BOUND_AT + layer * share, BOUND_AT + (layer + 1) * share);
    const cellsTaken = sum(processed.map(({ cells }) => cells));
    const needsMain = bound.layers[layer].descriptor.needs?.mainLayer;
    const main = needsMain && (await import("./main-layer.js")).mainAccessOf(framing, state);
    const own = { ...how, cellsTaken, main, earlier: earlier?.processed[layer] };
    processed.push(await processLayer(layer, framing, own, run));
    if (bound.layers[layer].value?.showsTotal) {
      totals[layer] = await processLayer(layer, framing, { ...own, isTotal: true }, run);
    }
  }
  const all = [...processed, ...totals.filter((total) => total !== undefined)];
  // This gives the value axis its limits. It moves no panel, since its labels' space was reserved.
  if (valueAxis) framing = frameFigure(bound, valueAxis.withValues(framing, all), state, size);

  let marginals: Marginals | undefined;
  if (settings.marginals) {
    const { marginalsOf } = await import("./marginals.js");
    marginals = await marginalsOf(framing, { ...how, kind: settings.marginals, processed }, run);
  }

  onStep?.(PROCESSED_AT, 1);
  const reconciled = await reconcile(
    {
      layers: bound.layers,
      processed,
      state,
      theme: themeNameOf(settings, size),
      earlier: earlier?.reconciled,
    },
    run,
  );
  const approximate = [...all, marginals].some((layer) => layer?.approximate);
  return {
    ...framing,
    state,
    processed,
    totals,
    marginals,
    reconciled,
    approximate,
    warnings: job.warnings,
  };
}

/** The number of the main layer's rows in each panel. */
export function rowsOfPanels({ bound: { layers }, processed }: Numbers): number[] {
  return processed[layers.indexOf(mainLayerOf(layers) ?? layers[0])].rows;
}

/** The last numbers under a new view: nothing is aggregated, so the old picture just moves. */
export function moved(last: Numbers, state: State, size: Size): Numbers {
  return { ...last, ...frameFigure(last.bound, last.split, state, size), state, approximate: true };
}
