import { OnDemand } from "../core/on-demand.js";

export const binning = new OnDemand(() => import("./bin.js"));
