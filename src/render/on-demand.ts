/** A picture usually needs only one of the two painters of bulk marks. */
import { OnDemand } from "../core/on-demand.js";

export const glPainter = new OnDemand(() => import("./webgl/painter.js"));
export const rasterizer = new OnDemand(() => import("./canvas/rasters.js"));
