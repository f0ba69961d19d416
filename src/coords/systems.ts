/** The table of coordinate systems. Each loads only for a spec that names it. */
import type { MapCoords } from "./map.js";
import type { PolarCoords } from "./polar.js";
import type { CoordinateSystem } from "./system.js";
import type { TernaryCoords } from "./ternary.js";

/** A coordinate system and its options. docs/coordinates.md is their reference. */
export type CoordsOptions = PolarCoords | TernaryCoords | MapCoords;

/** A system's name stands for it with no options. */
export type Coords = CoordsOptions | CoordsOptions["type"];

const map = async () => (await import("./map.js")).map;

export const SYSTEMS: Record<CoordsOptions["type"], () => Promise<CoordinateSystem>> = {
  polar: async () => (await import("./polar.js")).polar,
  ternary: async () => (await import("./ternary.js")).ternary,
  mercator: map,
  equirectangular: map,
  equalEarth: map,
  albers: map,
  azimuthalEqualArea: map,
  map,
};
