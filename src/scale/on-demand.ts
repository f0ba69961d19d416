import { OnDemand } from "../core/on-demand.js";

/** Ticks and labels for times. */
export const calendar = new OnDemand(() => import("./time-labels.js"));

/** Ticks for any scale that is not linear. */
export const curvedTicks = new OnDemand(() => import("./curved-ticks.js"));

/** Labels by a d3-format specifier. */
export const specifiers = new OnDemand(() => import("./specifiers.js"));
