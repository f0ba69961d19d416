import type { Spec } from "trellis-gl";
import type { Figure } from "./saved.js";

/** The figure's spec as the library takes it: a trend is a second layer. */
export function drawnSpec({ spec, trend }: Figure): Spec {
  return (trend ? { ...spec, panel: [spec.panel, { type: "trend", ...trend }] } : spec) as Spec;
}
