/** CSS colours. d3-color is several times the size, and does not prune; the tests hold this to it. */
import { PlotError } from "../core/errors.js";
import { describeValue } from "../core/values.js";
import { HEX_BY_NAME } from "./color-names.js";

/** Whole numbers from 0 to 255. The colour is not multiplied by the alpha. */
export type Rgba = [r: number, g: number, b: number, a: number];

const HEX = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/;
const COLOR_FUNCTION = /^(rgb|hsl)a?\(([^()]*)\)$/;
const NUMBER = /^[+-]?(\d*\.)?\d+(e[+-]?\d+)?$/;

/** The nearest value that a channel can hold. */
export function toByte(value: number): number {
  return Math.max(0, Math.min(255, Math.round(value) || 0));
}

function channelsOfHex(digits: string): number[] {
  const pairs = digits.length > 4 ? digits : digits.replace(/./g, "$&$&");
  return pairs
    .padEnd(8, "f")
    .match(/../g)!
    .map((pair) => parseInt(pair, 16));
}

/** `hue` is in degrees, and the others run from 0 to 1. */
function channelsOfHsl(hue: number, saturation: number, lightness: number): number[] {
  const chroma = Math.max(0, Math.min(lightness, 1 - lightness)) * Math.max(0, saturation);
  const high = lightness + chroma;
  const low = 2 * lightness - high;
  const turned = (hue % 360) + (hue < 0 ? 360 : 0);
  return [turned + 120, turned, turned + 240].map((degrees) => {
    const angle = degrees % 360;
    if (angle >= 60 && angle < 180) return 255 * high;
    const rise = Math.max(0, Math.min(angle, 240 - angle));
    return 255 * (low + ((high - low) * rise) / 60);
  });
}

/** `Number` alone would take "" for 0, and read "0x10". */
function decimalOf(text: string): number {
  return NUMBER.test(text) ? Number(text) : NaN;
}

/** A number, or a percentage of `whole`. */
function numberOf(part: string, whole: number): number {
  return part.endsWith("%") ? (decimalOf(part.slice(0, -1)) * whole) / 100 : decimalOf(part);
}

function channelsOfFunction(css: string): number[] | undefined {
  const [, space, list = ""] = COLOR_FUNCTION.exec(css) ?? [];
  const parts = list.trim().split(/[\s,/]+/);
  if (parts.length < 3 || parts.length > 4) return undefined;
  const [first, second, third, opacity = "1"] = parts;
  const alpha = 255 * numberOf(opacity, 1);
  if (space === "rgb") return [...parts.slice(0, 3).map((part) => numberOf(part, 255)), alpha];
  const hue = decimalOf(first.replace(/deg$/, ""));
  return [...channelsOfHsl(hue, numberOf(second, 100) / 100, numberOf(third, 100) / 100), alpha];
}

function channelsOf(css: string): number[] | undefined {
  const digits = HEX_BY_NAME.get(css) ?? HEX.exec(css)?.[1];
  return digits ? channelsOfHex(digits) : channelsOfFunction(css);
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
