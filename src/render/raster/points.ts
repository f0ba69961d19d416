/**
 * Paints points on the CPU. The coverage of each symbol is worked out once, as a stamp, which is
 * then blended in at every point. shaders/paint-points.frag computes the same coverage.
 */
import { clamp } from "../../core/numbers.js";
import type { Steps } from "../../core/steps.js";
import { parseColor } from "../../scale/color.js";
import { fade, layRow, over, pixelAt, type Pixel, type Raster } from "../pixel.js";
import type { PointsLayer } from "../scene.js";
import {
  isDrawn,
  segmentsOf,
  SYMBOL_REACH,
  symbolLineWidth,
  SYMBOLS,
  type SymbolShape,
} from "../symbols.js";
import { symbolRadius } from "../../trellis/figure.js";
import { toPixel, valueAt } from "../view.js";

interface SizedSymbol {
  /** How far it reaches from its centre along either axis, in pixels. */
  reach: number;
  /** From 0 to 255, for the pixel whose middle is at (x, y) from the centre. */
  coverage(x: number, y: number): number;
}

/** `radius` is in pixels, of which `ratio` make a CSS pixel. */
function sizeSymbol(shape: SymbolShape, radius: number, ratio: number): SizedSymbol {
  const segments = segmentsOf(shape).map((ends) => ends.map((value) => value * radius));
  const circle = shape.circle * radius;
  const lineWidth = shape.fill < 1 ? symbolLineWidth(radius / ratio) * ratio : 0;

  function coverage(x: number, y: number): number {
    const fromCircle = circle ? Math.sqrt(x * x + y * y) - circle : Infinity;
    let distance = Math.abs(fromCircle);
    let isInside = circle ? fromCircle < 0 : true;
    for (const [ax, ay, bx, by] of segments) {
      const [ex, ey, px, py] = [bx - ax, by - ay, x - ax, y - ay];
      const along = clamp((px * ex + py * ey) / (ex * ex + ey * ey), 0, 1);
      distance = Math.min(distance, Math.sqrt((px - along * ex) ** 2 + (py - along * ey) ** 2));
      if (ex * py - ey * px < 0) isInside = false;
    }
    const fill = shape.fill * clamp(0.5 + (isInside ? distance : -distance), 0, 1);
    const line = clamp(lineWidth / 2 + 0.5 - distance, 0, Math.min(lineWidth, 1));
    return Math.round(255 * (line + fill * (1 - line)));
  }

  const extent = segments.length > 0 ? SYMBOL_REACH * radius : circle;
  return { reach: extent + lineWidth / 2 + 0.5, coverage };
}

/** The pixels that a symbol touches, as offsets in a raster from the pixel that holds its centre. */
interface Stamp {
  solid: Int32Array;
  partial: Int32Array;
  weights: Uint8Array;
}

/** `within` is where the symbol's centre lies within its pixel, from 0 to 1 on each axis. */
function stampOf(symbol: SizedSymbol, within: [number, number], stride: number): Stamp {
  const solid: number[] = [];
  const partial: number[] = [];
  const weights: number[] = [];
  const reach = Math.ceil(symbol.reach);
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      const weight = symbol.coverage(x + 0.5 - within[0], y + 0.5 - within[1]);
      if (weight === 255) solid.push(x + y * stride);
      else if (weight > 0) {
        partial.push(x + y * stride);
        weights.push(weight);
      }
    }
  }
  return {
    solid: Int32Array.from(solid),
    partial: Int32Array.from(partial),
    weights: Uint8Array.from(weights),
  };
}

/** Stamps are made for this many places across a pixel, and this many radii to a pixel. */
const PLACES = 4;
const RADII = 8;
/** Symbols that reach more pixels than this are drawn directly: their stamps would fill memory. */
const MARGIN = 40;
const PIXELS_PER_STEP = 1 << 19;
/** Working out a pixel's coverage costs about as much as stamping this many. */
const COVERAGE_COST = 16;

type Stamped = SizedSymbol & { stamps: (Stamp | undefined)[] };

/** A copy of the raster with a margin, so that stamps need no clipping. */
class PaddedRaster {
  readonly pixels: Int32Array;
  readonly stride: number;
  /** Pixels touched since the last pause. */
  work = 0;

  constructor(
    private readonly raster: Raster,
    private readonly margin: number,
  ) {
    const { x, y } = raster.view;
    this.stride = x.length + 2 * margin;
    this.pixels = new Int32Array(this.stride * (y.length + 2 * margin));
  }

  private indexOf(x: number, y: number): number {
    return x + this.margin + (y + this.margin) * this.stride;
  }

  stamp(symbol: Stamped, x: number, y: number, color: Pixel): void {
    const column = Math.floor(x);
    const row = Math.floor(y);
    const across = Math.min(PLACES - 1, ((x - column) * PLACES) | 0);
    const down = Math.min(PLACES - 1, ((y - row) * PLACES) | 0);
    let stamp = symbol.stamps[across + PLACES * down];
    if (!stamp) {
      stamp = stampOf(symbol, [(across + 0.5) / PLACES, (down + 0.5) / PLACES], this.stride);
      symbol.stamps[across + PLACES * down] = stamp;
      this.work += COVERAGE_COST * 4 * symbol.reach ** 2;
    }

    const { pixels } = this;
    const { solid, partial, weights } = stamp;
    const centre = this.indexOf(column, row);
    const clearness = 255 - (color >>> 24);
    for (let i = 0; i < solid.length; i++) {
      const at = centre + solid[i];
      pixels[at] = clearness === 0 ? color : color + fade(pixels[at], clearness);
    }
    for (let i = 0; i < partial.length; i++) {
      const at = centre + partial[i];
      // In a crowd, most of what an opaque symbol covers has its colour already.
      if (clearness === 0 && pixels[at] === color) continue;
      const ink = fade(color, weights[i]);
      pixels[at] = ink + fade(pixels[at], 255 - (ink >>> 24));
    }
    this.work += solid.length + partial.length;
  }

  drawLarge(symbol: SizedSymbol, x: number, y: number, color: Pixel): void {
    const { view } = this.raster;
    const left = Math.max(0, Math.floor(x - symbol.reach));
    const right = Math.min(view.x.length, x + symbol.reach);
    const bottom = Math.min(view.y.length, y + symbol.reach);
    for (let row = Math.max(0, Math.floor(y - symbol.reach)); row < bottom; row++) {
      for (let column = left, i = this.indexOf(left, row); column < right; column++, i++) {
        const weight = symbol.coverage(column + 0.5 - x, row + 0.5 - y);
        this.pixels[i] = over(fade(color, weight), this.pixels[i]);
      }
      this.work += COVERAGE_COST * (right - left);
    }
  }

  layOnRaster(): void {
    const { x, y } = this.raster.view;
    for (let row = 0; row < y.length; row++) {
      const start = this.indexOf(0, row);
      layRow(this.raster, this.pixels.subarray(start, start + x.length), row);
    }
  }
}

export function* rasterPoints(raster: Raster, layer: PointsLayer): Steps {
  const { view } = raster;
  const { color, stride, magnify = 1 } = layer;
  const padded = new PaddedRaster(raster, 2 * MARGIN + 2);
  const oneColor = typeof color === "string" ? pixelAt(parseColor(color)) : 0;
  const symbols = new Map<number, Stamped>();
  let last: { cex: number; pch: number; symbol?: Stamped } = { cex: NaN, pch: NaN };

  function symbolOf(pch: number, cex: number): Stamped | undefined {
    if (pch === last.pch && cex === last.cex) return last.symbol;
    if (!isDrawn(pch, cex)) return undefined;
    const steps = Math.max(1, Math.round(symbolRadius(cex) * view.ratio * RADII));
    const key = steps * SYMBOLS.length + pch;
    if (!symbols.has(key)) {
      symbols.set(key, { ...sizeSymbol(SYMBOLS[pch], steps / RADII, view.ratio), stamps: [] });
    }
    last = { cex, pch, symbol: symbols.get(key) };
    return last.symbol;
  }

  /** Draws points until a slice's work is done, and returns the index of the next one. */
  function drawSlice(start: number): number {
    let i = start;
    for (padded.work = 0; i < layer.x.length && padded.work < PIXELS_PER_STEP; i += stride) {
      padded.work += 4;
      const symbol = symbolOf(valueAt(layer.pch, i), magnify * valueAt(layer.cex, i));
      if (!symbol) continue;
      const { reach } = symbol;
      const x = toPixel(view.x, layer.x[i]);
      const y = toPixel(view.y, layer.y[i]);
      if (!(x > -reach && x < view.x.length + reach)) continue;
      if (!(y > -reach && y < view.y.length + reach)) continue;
      const pixel = typeof color === "string" ? oneColor : pixelAt(color, i);
      if (reach <= MARGIN) padded.stamp(symbol, x, y, pixel);
      else padded.drawLarge(symbol, x, y, pixel);
    }
    return i;
  }

  for (let next = 0; next < layer.x.length; next = drawSlice(next)) yield;
  padded.layOnRaster();
}
