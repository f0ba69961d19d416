import { PlotError } from "../core/errors.js";
import { isList } from "../core/values.js";
import type { GridValues } from "./options.js";
import type { SeriesName } from "./protocol.js";
import type { Surface } from "./surface.js";

function isAscending(positions: unknown): positions is ArrayLike<number> {
  if (!isList(positions) || positions.length < 2) return false;
  const values = Array.from(positions) as number[];
  return values.every((value, i) => Number.isFinite(value) && (i === 0 || value > values[i - 1]));
}

/** Checks and copies the grid that a user's function returned. */
export function userSurface(what: string, grid: unknown, series: SeriesName): Surface {
  const { x, y, z } = (grid ?? {}) as Partial<GridValues>;
  if (!isAscending(x) || !isAscending(y) || !isList(z) || z.length !== x.length * y.length) {
    throw new PlotError(
      "callback-failed",
      `${what} gave no grid. Return { x, y, z }: two or more ascending x and y, and a z for each pair.`,
    );
  }
  const values = Float64Array.from(z, (value) => (Number.isFinite(value) ? value : NaN));
  return { series, x: Float64Array.from(x), y: Float64Array.from(y), field: { values } };
}
