/** What density, smooth and level plots share: values at nodes, filled and contoured. */
import type { Nodes } from "../grid/cells.js";
import type { Field } from "../grid/field.js";
import type { ContourStyle, SurfaceMark } from "./marks.js";
import type { DrawContext, Output, Series, SeriesName } from "./protocol.js";
import { singleColor } from "./style.js";

export interface Surface {
  series: SeriesName;
  x: Float64Array;
  y: Float64Array;
  field: Field;
}

const LINE_WIDTH = 0.75;
/** Lines that stand alone, with no fill, carry the picture. */
const LONE_LINE_WIDTH = 1.25;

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
  const { x, y, field, series } = surface;
  const seriesColor = context.colorOf(series);
  const fill = context.style.region !== false && seriesColor === undefined;
  return { type: "surface", x, y, field, fill, contour: contourOf(context, seriesColor) };
}

function nodesOf(positions: Float64Array): Nodes {
  return { lo: positions[0], hi: positions[positions.length - 1], count: positions.length };
}

/** 1 for each node within `tooFar` of a row. A `tooFar` of 0 masks nothing. */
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
  return { ...surface, field: { values } };
}

/** Masked nodes count as 0. */
export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] || 0;
  return sum;
}
