/** Scatter plots: a symbol for each row, which shrinks and fades as the rows in view grow crowded. */
import { pchOfLevel } from "../handlers/symbols.js";
import type { Rows } from "../grid/requests.js";
import { finiteRangeOf, unionOf } from "../scale/axis.js";
import { parseColor, toHex } from "../scale/color.js";
import { factoryOf } from "./descriptor.js";
import { colorBytes, type PointsMark } from "./marks.js";
import type { DrawContext, Output } from "./protocol.js";

export type Points = Extract<Output, { type: "points" }>;
type Context = DrawContext<object>;

/** An array of values recycles over the rows of the data, as in the handlers. */
function recycled(values: ArrayLike<number>, { x, index }: Points): Float32Array {
  return Float32Array.from(x, (_, row) => values[(index?.[row] ?? row) % values.length]);
}

function givenColors(colors: readonly string[], { x, index }: Points): Uint8ClampedArray {
  const parsed = new Map([...new Set(colors)].map((color) => [color, parseColor(color)]));
  const bytes = new Uint8ClampedArray(4 * x.length);
  for (let row = 0; row < x.length; row++) {
    bytes.set(parsed.get(colors[(index?.[row] ?? row) % colors.length])!, 4 * row);
  }
  return bytes;
}

function colorsOf(points: Points, context: Context): PointsMark["color"] {
  const { style, colorScale, theme } = context;
  if (typeof style.col === "string") return style.col;
  if (style.col) return givenColors(style.col, points);
  if (colorScale) return colorBytes(points.z!, colorScale.palette);
  const [red, green, blue, alpha] = parseColor(context.colorOf(points.series) ?? theme.mark);
  return toHex([red, green, blue, Math.round(alpha * (style.alphaRegions ?? 1))]);
}

/** What the user has left to us follows the rows in view. Colours that stand for z stay opaque. */
function followsViewOf({ style, colorScale }: Context): PointsMark["followsView"] {
  return {
    size: style.cex === undefined && style.cexRange === undefined,
    opacity: style.col === undefined && style.alphaRegions === undefined && !colorScale,
  };
}

function sizesOf(points: Points, { style, cexOf }: Context): PointsMark["cex"] {
  if (typeof style.cex === "object") return recycled(style.cex, points);
  if (style.cex !== undefined || !points.z) return style.cex ?? cexOf();
  const sizes = new Float32Array(points.z.length);
  for (let row = 0; row < sizes.length; row++) sizes[row] = cexOf(points.z[row]);
  return sizes;
}

function symbolsOf(points: Points, place: number, { style }: Context): PointsMark["pch"] {
  if (typeof style.pch === "object") return recycled(style.pch, points);
  return style.pch ?? pchOfLevel(place, style.pchOrder);
}

/** Overlaid zcases stand on the same spots, so those with the largest marks go underneath. */
function inPaintingOrder(all: Points[]): Points[] {
  if (all.every(({ series }) => series.zcaseIndex === all[0].series.zcaseIndex)) return all;
  const sums: number[] = [];
  for (const { series, z = [] } of all) {
    sums[series.zcaseIndex] ??= 0;
    for (let row = 0; row < z.length; row++) sums[series.zcaseIndex] += z[row];
  }
  return [...all].sort((a, b) => sums[b.series.zcaseIndex] - sums[a.series.zcaseIndex]);
}

export function drawPoints(all: Points[], context: Context): PointsMark[] {
  // A zcase with a panel to itself needs no symbol of its own.
  const firstZcase = Math.min(...new Set(all.map(({ series }) => series.zcaseIndex)));
  return all
    .filter(({ x }) => x.length > 0)
    .map((points) => ({
      type: "points",
      x: points.x,
      y: points.y,
      color: colorsOf(points, context),
      cex: sizesOf(points, context),
      pch: symbolsOf(points, points.series.zcaseIndex - firstZcase, context),
      followsView: followsViewOf(context),
    }));
}

/** @internal The values of the tooltip's terms, which must have been the first that were asked for. */
export function furtherOf({ terms, areTimes }: Rows, tooltipTerms: string[]): Output["further"] {
  return tooltipTerms.map((text, i) => ({ text, values: terms[i], isTime: areTimes?.[i] }));
}

/** A mark a row. z sets colour and size; groups take colours, and zcases symbols. */
export const scatter = factoryOf<"scatter", object, Points[]>({
  type: "scatter",
  title: "Scatter plot",
  listing: { shortName: "scatter", label: "Scatter", order: 6, draws: "points" },
  options: {},

  plan({ style, zcases, zlab, grouped, warn }) {
    if (grouped && typeof style.col === "object" && style.col.length > 1) {
      const cure = "Use groupColors to colour each group.";
      warn("col-with-groups", `col gives colours to the rows in turn, not to the groups. ${cure}`);
    }
    const hasZ = zcases.length > 0;
    const colored = hasZ && !grouped && style.col === undefined;
    return {
      color: colored ? { title: zlab } : undefined,
      size: hasZ && style.cex === undefined ? { title: zlab, colored } : undefined,
      groups: style.col === undefined ? "symbol" : undefined,
      zcases: style.pch === undefined ? "symbol" : undefined,
    };
  },

  async process({ series, tooltipTerms }) {
    const outputs: Points[] = await Promise.all(
      series.map(async (one) => {
        const rows = await one.ask({ kind: "rows", sample: true, terms: tooltipTerms });
        const { x, y, z, index } = rows;
        const further = furtherOf(rows, tooltipTerms);
        return { type: "points", series: one, x, y, z, index, further };
      }),
    );
    const colored = outputs.flatMap(({ z }) => (z ? [z] : []));
    const size = unionOf(colored.map(finiteRangeOf));
    const values = inPaintingOrder(outputs);
    return { values, colored, ranges: { size }, outputs };
  },

  draw: drawPoints,
});
