/** The table of coordinate systems. Each loads only for a spec that names it. */
import type { CoordinateSystem, SystemOptions } from "./system.js";

/** A coordinate system and its options. docs/coordinates.md is their reference. */
export type CoordsOptions = SystemOptions;

/** A system's name stands for it with no options. */
export type Coords = CoordsOptions | CoordsOptions["type"];

export const SYSTEMS: Record<CoordsOptions["type"], () => Promise<CoordinateSystem>> = {
};
