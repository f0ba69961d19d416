/** Reads CSS colours, writes them as hex, and blends them into ramps. */
import { rgb, type RGBColor } from "d3-color";
import { PlotError } from "../core/errors.js";
import { clamp } from "../core/numbers.js";
import { describeValue } from "../core/values.js";

/** Whole numbers from 0 to 255. The colour is not multiplied by the alpha. */
export type Rgba = [r: number, g: number, b: number, a: number];

const COLOR_FUNCTION = /^(rgb|hsl)a?\(([^()]*)\)$/;
const NUMBER = /^[+-]?(\d*\.)?\d+(e[+-]?\d+)?$/;

/** The nearest value that a channel can hold. */
export function toByte(value: number): number {
  return clamp(Math.round(value) || 0, 0, 255);
}

/** `Number` alone would take "" for 0, and read "0x10". */
function decimalOf(text: string): number {
  return NUMBER.test(text) ? Number(text) : NaN;
}

/** A number, or a percentage of `whole`. */
function numberOf(part: string, whole: number): number {
  return part.endsWith("%") ? (decimalOf(part.slice(0, -1)) * whole) / 100 : decimalOf(part);
}

/** d3-color reads only the older, stricter form of `rgb()` and `hsl()`, with commas and no units. */
function parseFunction(css: string): RGBColor | undefined {
  const [, space, list = ""] = COLOR_FUNCTION.exec(css) ?? [];
  const parts = list.trim().split(/[\s,/]+/);
  if (parts.length < 3 || parts.length > 4) return undefined;
  const [first, second, third, opacity = "1"] = parts;
  const alpha = numberOf(opacity, 1);
  if (space === "rgb") {
    return rgb(numberOf(first, 255), numberOf(second, 255), numberOf(third, 255), alpha);
  }
  const hue = decimalOf(first.replace(/deg$/, ""));
  return rgb(`hsla(${hue},${numberOf(second, 100)}%,${numberOf(third, 100)}%,${alpha})`);
}

function channelsOf(css: string): number[] | undefined {
  const color = COLOR_FUNCTION.test(css) ? parseFunction(css) : rgb(css);
  if (!color) return undefined;
  const { r, g, b, opacity } = color;
  // d3 gives a clear colour NaN for its channels, unless they came from `parseFunction`.
  const isClear = opacity <= 0 && !css.startsWith("rgb");
  return isClear ? [0, 0, 0, 0] : [r, g, b, 255 * opacity];
}

/** Reads a CSS name, hex, `rgb()` or `hsl()` colour. `option` names its place, for the error. */
export function parseColor(css: string, option = "A colour"): Rgba {
  const channels = typeof css === "string" ? channelsOf(css.trim().toLowerCase()) : undefined;
  if (!channels?.every(Number.isFinite)) {
    throw new PlotError(
      "bad-option",
      `${option} is ${describeValue(css)}, which is not a colour. ` +
        'Use a CSS name, hex, rgb() or hsl() colour, such as "steelblue" or "#4682b4".',
    );
  }
  // All clear colours are one.
  return channels[3] > 0 ? (channels.map(toByte) as Rgba) : [0, 0, 0, 0];
}

/** `#rrggbbaa`. */
export function toHex(rgba: Readonly<Rgba>): string {
  return `#${rgba.map((channel) => toByte(channel).toString(16).padStart(2, "0")).join("")}`;
}

/** A CSS colour with its opacity multiplied. */
export function faded(color: string, opacity: number): string {
  const [red, green, blue, alpha] = parseColor(color);
  return toHex([red, green, blue, alpha * opacity]);
}

/** The colour at `t`, from 0 to 1. Beyond the ends it stays as at the ends. */
export type Ramp = (t: number) => Rgba;

/** How much of a lone colour is in the pale end of its ramp. */
const TINT = 0.1;

const WHITE: Rgba = [255, 255, 255, 255];

/**
 * Blends two colours weighted by their alpha, as CSS gradients do. d3-interpolate blends each
 * channel alone, so that a fade to a nearly clear colour takes on that colour's hue.
 */
function mix(from: Rgba, to: Rgba, share: number): Rgba {
  const alpha = from[3] * (1 - share) + to[3] * share;
  const weight = alpha > 0 ? (to[3] * share) / alpha : share;
  const channel = (i: number) => toByte(from[i] + (to[i] - from[i]) * weight);
  return [channel(0), channel(1), channel(2), toByte(alpha)];
}

export function rampThrough(stops: Rgba[]): Ramp {
  if (stops.length === 1) return rampThrough([mix(WHITE, stops[0], TINT), stops[0]]);
  return (t) => {
    const place = clamp(t || 0, 0, 1) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    return mix(stops[below], stops[below + 1], place - below);
  };
}
