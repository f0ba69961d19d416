import { OnDemand } from "../core/on-demand.js";

/** Lays the overlay over a canvas that is the page's own. */
export const alignment = new OnDemand(() => import("./align.js"));
