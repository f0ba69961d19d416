/** What gestures need of the chart that they belong to. */
import type { Emitter } from "../../core/emitter.js";
import type { PlotError } from "../../core/errors.js";
import type { Scope } from "../../core/scope.js";
import type { Filter, PlotEvents } from "../../interact/events.js";
import type { AnyCanvas } from "../../render/canvas/sheet.js";
import type { Scene } from "../../render/scene.js";
import type { State, View } from "../spec/state.js";
import type { Numbers } from "../stages/stages.js";

/** The frame that is on the canvas. */
export interface ShownFrame {
  numbers: Numbers;
  scene: Scene;
}

export interface Host {
  readonly scope: Scope;
  readonly events: Emitter<PlotEvents>;
  readonly mount: { canvas: AnyCanvas; box?: Element };
  readonly renderer: { frame?: ShownFrame };
  /** `state` is the newest that is wanted, and `accepted` the newest that was drawn. */
  readonly scheduler: { state?: State; accepted?: State };
  /** The present selection, from the option or a brush. It is never empty. */
  readonly selected: Filter | undefined;
  /** A brush calls this at each step of a drag, and once more at its end. */
  setSelected(filter: Filter | undefined, isDragging: boolean): void;
  showView(view: View): Promise<void>;
  report(error: PlotError): void;
}
