import { OnDemand } from "../core/on-demand.js";

/** The room of several panels, of their strips, and of keys that are lists. */
export const levelRooms = new OnDemand(() => import("./level-rooms.js"));

/** Colour breaks that are round, diverging, or of equal counts. */
export const specialBreaks = new OnDemand(() => import("./special-breaks.js"));
