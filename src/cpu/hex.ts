import type { HexCells } from "../grid/cells.js";
import { hexOf } from "../grid/hexagons.js";
import type { Block } from "./scan.js";

/** Writes the hexagon of each row of a block that lies within the limits. */
export function locateHexes(cells: HexCells, { x, y, length }: Block, out: Int32Array): Int32Array {
  for (let i = 0; i < length; i++) out[i] = hexOf(cells, x[i], y[i]);
  return out;
}
