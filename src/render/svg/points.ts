/** Writes points, and the symbols of keys, as SVG. */
import { parseColor, type Rgba } from "../../scale/color.js";
import type { KeySymbol, PointsLayer } from "../scene.js";
import { short } from "../shapes.js";
import { isDrawn, SYMBOL_REACH, symbolLineWidth, symbolPath, SYMBOLS } from "../symbols.js";
import { symbolRadius } from "../../trellis/figure.js";
import { toPixel, valueAt } from "../view.js";
import { imageOf, type SvgPanel } from "./image.js";
import { paint } from "./shapes.js";

/** A figure with more points in view than this gets images instead. */
const MOST_POINTS = 20_000;

type Placed = Omit<KeySymbol, "color"> & { color: Rgba };

function elementOf({ x, y, pch, cex }: Placed): string {
  const shape = SYMBOLS[pch];
  const radius = symbolRadius(cex);
  if (shape.paths.length > 0) return `<path d="${symbolPath(shape, [x, y], radius)}"/>`;
  return `<circle cx="${short(x)}" cy="${short(y)}" r="${short(shape.circle * radius)}"/>`;
}

function styleOf({ pch, cex, color }: Placed): string {
  const { fill } = SYMBOLS[pch];
  const inside = paint("fill", [color[0], color[1], color[2], color[3] * fill]);
  if (fill === 1) return inside;
  const width = short(symbolLineWidth(symbolRadius(cex)));
  return `${inside}${paint("stroke", color)} stroke-width="${width}"`;
}

/** Symbols that follow one another in the same style share a group. */
function placedToSVG(symbols: Placed[]): string {
  if (symbols.length === 0) return "";
  let known = "";
  const parts = symbols.map((symbol) => {
    const style = styleOf(symbol);
    const opening = style === known ? "" : `${known && "</g>"}<g${style}>`;
    known = style;
    return opening + elementOf(symbol);
  });
  return `<g stroke-linecap="round" stroke-linejoin="round">${parts.join("")}</g></g>`;
}

export function symbolsToSVG(symbols: KeySymbol[]): string {
  const drawn = symbols.filter(({ pch, cex }) => isDrawn(pch, cex));
  return placedToSVG(drawn.map((symbol) => ({ ...symbol, color: parseColor(symbol.color) })));
}

export async function pointsToSVG(layer: PointsLayer, panel: SvgPanel): Promise<string> {
  const { view, job, share } = panel;
  const isOneColor = typeof layer.color === "string";
  const colors = typeof layer.color === "string" ? parseColor(layer.color) : layer.color;
  const symbols: Placed[] = [];
  for (let i = 0; i < layer.x.length; i++) {
    if (i % 16_384 === 0) await job.breathe();
    const pch = valueAt(layer.pch, i);
    const cex = (layer.magnify ?? 1) * valueAt(layer.cex, i);
    const x = toPixel(view.x, layer.x[i]);
    const y = toPixel(view.y, layer.y[i]);
    const reach = SYMBOL_REACH * symbolRadius(cex) + 1;
    const outside = Math.max(-x, -y, x - view.x.length, y - view.y.length);
    const at = isOneColor ? 0 : 4 * i;
    if (!(outside < reach) || !isDrawn(pch, cex) || colors[at + 3] === 0) continue;
    if (symbols.length >= MOST_POINTS * share) return imageOf(layer, panel);
    symbols.push({ x, y, pch, cex, color: [...colors.slice(at, at + 4)] as Rgba });
  }
  return placedToSVG(symbols);
}
