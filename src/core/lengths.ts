/** Lengths as users give them: a number of CSS pixels, or text with a unit, such as "85mm". */
import { rule, type Rule } from "./options.js";

export type Length = number | string;

export const PIXELS_AN_INCH = 96;
const UNITS_AN_INCH: Record<string, number> = {
  px: PIXELS_AN_INCH,
  pt: 72,
  mm: 25.4,
  cm: 2.54,
  in: 1,
};

/** The number and its unit. The number is NaN for anything that is not a length. */
export function partsOf(length: unknown): [amount: number, unit: string] {
  if (typeof length !== "string") return [typeof length === "number" ? length : NaN, "px"];
  const [, amount, unit] = /^(\d+(?:\.\d+)?|\.\d+) ?(px|pt|mm|cm|in)$/.exec(length) ?? [];
  return [Number(amount), unit];
}

export function pixelsOf(length: unknown): number {
  const [amount, unit] = partsOf(length);
  return amount * (PIXELS_AN_INCH / UNITS_AN_INCH[unit]);
}

export function isOnPaper(length: Length | undefined): boolean {
  return partsOf(length)[1] !== "px";
}

/** A length of `least` to `most` pixels. */
export function lengthRule(example: string, least: number, most = Number.MAX_VALUE): Rule {
  const range = most < Number.MAX_VALUE ? `${least} to ${most}` : least;
  return rule(
    `a number of pixels from ${range}, or as much in mm, cm, in, pt or px, such as "${example}"`,
    (length) => pixelsOf(length) >= least && pixelsOf(length) <= most,
  );
}
