import { OnDemand } from "../../core/on-demand.js";

/** Strips, and keys that are lists. */
export const levelShapes = new OnDemand(() => import("./level-shapes.js"));
