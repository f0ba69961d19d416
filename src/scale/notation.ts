/**
 * The notations of our own labels. They are d3-format's "f", "~e", "~r" and "~s", to which the
 * tests hold them, so that only a figure with a specifier of its own downloads that.
 */
import { clamp } from "../core/numbers.js";

const PREFIXES = ["", "k", "M", "G", "T", "P"];

/** A value that rounds to zero has no sign. */
function signed(value: number, digits: string): string {
  const sign = value < 0 && parseFloat(digits) !== 0 ? "−" : "";
  return sign + digits.replace("e+", "e").replace("e-", "e−");
}

/** Drops the zeros at the end of the decimals, and the point if none are left. */
export function trimmed(text: string): string {
  return text.replace(/\.(\d*?)0*(?!\d)/, (_, kept: string) => kept && `.${kept}`);
}

/** Puts commas between the thousands. */
export function grouped(text: string): string {
  return text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function inFixed(value: number, decimals: number): string {
  return signed(value, Math.abs(value).toFixed(clamp(decimals, 0, 20)));
}

function exponential(value: number, digits: number): string {
  return Math.abs(value).toExponential(clamp(digits - 1, 0, 20));
}

/** As "1.5e−7", to so many significant digits. */
export function inExponential(value: number, digits: number): string {
  return trimmed(signed(value, exponential(value, digits)));
}

/** As "0.015" or "1.5M", to so many significant digits. For values up to 1e15. */
export function inPrefixed(value: number, digits: number, hasPrefix: boolean): string {
  const [mantissa, exponent] = exponential(value, digits).split("e");
  const thousands = hasPrefix ? Math.floor(Number(exponent) / 3) : 0;
  // The point is moved in the text, since a division would change the last of many digits.
  const shift = Number(exponent) - 3 * thousands;
  const figures = "0".repeat(Math.max(0, -shift)) + mantissa.replace(".", "");
  const point = Math.max(0, shift) + 1;
  const text = `${figures.slice(0, point).padEnd(point, "0")}.${figures.slice(point)}`;
  return trimmed(signed(value, text)) + PREFIXES[thousands];
}
