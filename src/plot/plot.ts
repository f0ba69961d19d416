import type { Data } from "../data/column.js";
import type { PlotEvents } from "../interact/events.js";
import { Chart } from "./page/chart.js";
import type { PngOptions } from "./page/png.js";
import type { Target } from "./page/mount.js";
import type { PanelFrame } from "./page/panels.js";
import type { Result } from "./result.js";
import type { Limits, Spec, SpecChanges } from "./spec/spec.js";

/** A figure in a page. A call that a newer one overtakes resolves with it. */
export interface Plot {
  /** Resolves when the picture on the canvas is exact, and rejects with the plot's error. */
  settled(): Promise<void>;
  /** Merges changes into the spec, and resolves as `settled`. null removes an option. */
  update(changes: SpecChanges): Promise<void>;
  /** Replaces the spec, and resolves as `settled`. An equal spec costs nothing. */
  setSpec(spec: Spec): Promise<void>;
  /**
   * Resolves once a freshly aggregated frame of that view is shown, which may be approximate.
   * An axis that is left out stays, and null resets it. With neither, both are reset.
   */
  zoomTo(view?: { xlim?: Limits | null; ylim?: Limits | null }): Promise<void>;
  /** Adds rows, and resolves as `zoomTo`. */
  append(rows: Data): Promise<void>;
  /** The exact numbers of the present view. */
  read(): Promise<Result>;
  /** Where the panels of the picture on show are. There are none before the first picture. */
  panels(): PanelFrame[];
  /** Returns the function that unsubscribes. */
  on<Name extends keyof PlotEvents>(
    event: Name,
    listener: (detail: PlotEvents[Name]) => void,
  ): () => void;
  toPNG(options?: PngOptions): Promise<Blob>;
  toSVG(): Promise<string>;
  /** Frees everything. It is safe twice, and in mid-work. */
  destroy(): void;
}

/** Draws in an element, or on a canvas, and follows its size. */
export function plot(target: Target, spec: Spec): Plot {
  return publicMethodsOf(new Chart(target, spec));
}

/** Each works when it is passed on by itself. */
export function publicMethodsOf(chart: Chart): Plot {
  return {
    settled: () => chart.settled(),
    update: (changes) => chart.update(changes),
    setSpec: (next) => chart.setSpec(next),
    zoomTo: (view = {}) => chart.zoomTo(view),
    append: (rows) => chart.append(rows),
    read: () => chart.read(),
    panels: () => chart.panels(),
    on: (event, listener) => chart.on(event, listener),
    toPNG: (options = {}) => chart.toPNG(options),
    toSVG: () => chart.toSVG(),
    destroy: () => chart.destroy(),
  };
}
