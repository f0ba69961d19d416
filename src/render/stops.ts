/**
 * The breaks and the contour levels of a mark as one ascending list, so that one search tells a
 * value's colour and the lines on either side of it. A value's *rank* is the number of stops below it.
 */
import { getOrInsert } from "../core/maps.js";
import { justBelow } from "../core/numbers.js";
import type { ContourStyle } from "../panels/marks.js";
import type { Palette } from "../scale/color-scale.js";
import { parseColor, type Rgba } from "../scale/color.js";
import type { Theme } from "../trellis/themes.js";
import { over, pixelAt, toRgba } from "./pixel.js";

export interface ContourLine {
  /** The index of the line's level among the stops. */
  stop: number;
  label: string;
  color: Rgba;
  labelColor: Rgba;
}

export interface Stops {
  values: Float64Array;
  /** The index of the lowest break. Unlike the others, a value equal to it counts as above it. */
  lowest: number;
  /** A colour for each rank. */
  fills: Rgba[];
  lines: ContourLine[];
}

export interface StopOptions {
  fill: boolean;
  contour?: ContourStyle;
  /** Whether the lines run over the palette's colours, whichever mark painted them. */
  overFill?: boolean;
}

const CLEAR: Rgba = [0, 0, 0, 0];
const ON_LIGHT = { color: [16, 24, 36, 84] as Rgba, labelColor: [16, 24, 36, 230] as Rgba };
const ON_DARK = { color: [255, 255, 255, 104] as Rgba, labelColor: [255, 255, 255, 240] as Rgba };
/** The luma at which dark and light text are about as legible. */
const MIDDLE_LUMA = 122;
const BARE_LINE_OPACITY = 0.75;

export function rankOf(stops: Float64Array, value: number): number {
  let low = 0;
  // This binary search has no branch on the value, which would be mispredicted for noisy cells.
  for (let left = stops.length; left > 0; left >>= 1) {
    const half = (left + 1) >> 1;
    low += half & -(value > stops[low + half - 1]);
  }
  return low;
}

function lineColors(options: StopOptions, sides: Rgba[], theme: Theme) {
  if (options.contour?.color) {
    const color = parseColor(options.contour.color);
    return { color, labelColor: [color[0], color[1], color[2], color[3] && 255] as Rgba };
  }
  if (!options.fill && !options.overFill) {
    const [r, g, b, a] = parseColor(theme.foreground);
    const color: Rgba = [r, g, b, Math.round(a * BARE_LINE_OPACITY)];
    return { color, labelColor: [r, g, b, a] as Rgba };
  }
  const background = over(pixelAt(parseColor(theme.background)), pixelAt([255, 255, 255, 255]));
  const [below, above] = sides.map((side) => {
    const [r, g, b] = toRgba(over(pixelAt(side), background));
    return 0.299 * r + 0.587 * g + 0.114 * b;
  });
  return (below + above) / 2 > MIDDLE_LUMA ? ON_LIGHT : ON_DARK;
}

export function stopsOf(palette: Palette, theme: Theme, options: StopOptions): Stops {
  const { at, colors, tolerance = 0 } = palette;
  // Lowering the first break by a hair includes it in the first band.
  const stopAt = (value: number) =>
    value === at[0] ? justBelow(value - tolerance) : value + tolerance;
  const breaks = Float64Array.from(at, stopAt);
  const levels = (options.contour?.levels ?? [])
    .filter(({ level }) => Number.isFinite(level))
    .map(({ level, label }) => ({ level: stopAt(level), label }));
  const distinct = new Set([...(options.fill ? breaks : []), ...levels.map(({ level }) => level)]);
  const values = Float64Array.from(distinct).sort();

  const colorAt = (value: number) => colors[rankOf(breaks, value) - 1] ?? CLEAR;
  const bands = [...values, Infinity].map(colorAt);
  const lines = levels.map(({ level, label }) => {
    const stop = rankOf(values, level);
    // The colours beside a line come from the palette, since `bands` lacks the breaks when another
    // mark paints the fill.
    const beside = [colorAt(level), colors[breaks.findLastIndex((at) => at <= level)] ?? CLEAR];
    return { stop, label, ...lineColors(options, beside, theme) };
  });
  return {
    values,
    lowest: values.indexOf(breaks[0]),
    fills: options.fill ? bands : bands.map(() => CLEAR),
    lines: lines.sort((a, b) => a.stop - b.stop),
  };
}

/** For each rank, the nearest line below and above it, or undefined. */
export function linesAround({ fills, lines }: Stops): (ContourLine | undefined)[][] {
  let next = 0;
  return fills.map((_, rank) => {
    while (next < lines.length && lines[next].stop < rank) next++;
    return [lines[next - 1], lines[next]];
  });
}

/** The colours of a list of stops, packed as pixels for the CPU painter and indexed by rank. */
export interface Inks {
  fills: Int32Array;
  /** These have two entries for each rank: the line below it, and the line above it. */
  lineStops: Int32Array;
  lineColors: Int32Array;
}

/** Inks are cached, since all the panels of a figure share their stops. */
const known = new WeakMap<Stops, Inks>();

export function inksOf(stops: Stops): Inks {
  return getOrInsert(known, stops, () => {
    const around = linesAround(stops).flat();
    const beyondAnyRank = [-1, stops.fills.length];
    return {
      fills: Int32Array.from(stops.fills, (color) => pixelAt(color)),
      lineStops: Int32Array.from(around, (line, i) => line?.stop ?? beyondAnyRank[i & 1]),
      lineColors: Int32Array.from(around, (line) => (line ? pixelAt(line.color) : 0)),
    };
  });
}
