import { PlotError } from "../core/errors.js";
import type { Plan, PlanContext } from "./protocol.js";

/** Fills would hide one another, so overlaid zcases are told apart by the colour of their lines. */
export function planSurfaceOfZ(panel: string, context: PlanContext<object>): Plan {
  const { zcases, zlab, overlaid, style } = context;
  if (zcases.length === 0) {
    throw new PlotError("missing-z", `${panel} needs a z. Write the formula as z ~ x * y.`);
  }
  const key = style.region !== false && !overlaid;
  return { color: { title: zlab, ramp: "surface", key }, groups: "panels", zcases: "line" };
}
