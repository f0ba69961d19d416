/** What density, smooth and level plots share: values at nodes, filled and contoured. */
import { PlotError } from "../core/errors.js";
import { NOT_NEGATIVE } from "../core/options.js";
import { isList } from "../core/values.js";
import type { Nodes } from "../grid/cells.js";
import type { Field } from "../grid/field.js";
import type { OptionDescriptor } from "./descriptor.js";
import type { ContourStyle, SurfaceMark } from "./marks.js";
import type { DrawContext, Output, Plan, PlanContext, Series, SeriesName } from "./protocol.js";
import { singleColor } from "./style.js";

export interface Surface {
  series: SeriesName;
  x: Float64Array;
  y: Float64Array;
  field: Field;
  /** Whether `tooFar` made its holes. */
  isMasked?: boolean;
}

/** Values at `z[ix + iy * x.length]`, over ascending x and y. */
export interface GridValues {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  z: ArrayLike<number>;
}

const LINE_WIDTH = 0.75;
/** Contour lines are thicker where there is no fill, since they are then the whole picture. */
const LONE_LINE_WIDTH = 1.25;

export const TOO_FAR_OPTION: OptionDescriptor<number> = {
  rule: NOT_NEGATIVE,
  default: 0,
  help: "mask what is this far from every row",
  placeholder: "SHARE",
};

/** Fills would hide one another, so overlaid zcases are told apart by the colour of their lines. */
export function planSurfaceOfZ({ zlab, overlaid, style }: PlanContext<object>): Plan {
  const key = style.region !== false && !overlaid;
  return { color: { title: zlab, ramp: "surface", key }, groups: "panels", zcases: "line" };
}

export function outputOf({ series, x, y, field }: Surface): Output {
  return { type: "nodes", series, x, y, z: field.values };
}

function contourOf(
  { style, colorScale }: DrawContext<object>,
  seriesColor: string | undefined,
): ContourStyle | undefined {
  if (style.contour === false) return undefined;
  const given = typeof style.contour === "object" ? style.contour : {};
  const isAlone = seriesColor !== undefined || style.region === false;
  return {
    levels: colorScale!.lines,
    color: seriesColor ?? given.col ?? singleColor(style),
    width: given.lwd ?? (isAlone ? LONE_LINE_WIDTH : LINE_WIDTH),
    labels: style.labels !== false,
  };
}

export function surfaceMark(surface: Surface, context: DrawContext<object>): SurfaceMark {
  const { x, y, field, series, isMasked } = surface;
  const seriesColor = context.colorOf(series);
  const fill = context.style.region !== false && seriesColor === undefined;
  const contour = contourOf(context, seriesColor);
  return { type: "surface", x, y, field, fill, contour, smoothRim: isMasked };
}

function nodesOf(positions: Float64Array): Nodes {
  return { lo: positions[0], hi: positions[positions.length - 1], count: positions.length };
}

/** Gives 1 for each node within `tooFar` of a row. A `tooFar` of 0 masks nothing. */
export async function nodesNearRows(
  { x, y }: Pick<Surface, "x" | "y">,
  series: Series,
  tooFar: number,
): Promise<Uint8Array | undefined> {
  if (tooFar === 0) return undefined;
  return series.ask({ kind: "near", x: nodesOf(x), y: nodesOf(y), distance: tooFar });
}

export function masked(surface: Surface, isNear: Uint8Array | undefined): Surface {
  if (!isNear) return surface;
  const values = surface.field.values.map((value, node) => (isNear[node] ? value : NaN));
  return { ...surface, field: { values }, isMasked: true };
}

/** The sum of a surface's values. Masked nodes count as 0. */
export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] || 0;
  return sum;
}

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
