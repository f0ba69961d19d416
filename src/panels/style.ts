import * as is from "../core/options.js";
import { isPlainObject } from "../core/values.js";
import { LIMITS } from "../core/limits.js";
import type { ColorStyle } from "../scale/color-scale.js";
import { parseColor } from "../scale/color.js";
import type { RampName } from "../scale/ramp.js";

/** Options of a spec that any panel may set for itself. */
export interface Style extends ColorStyle {
  /** The name of a ramp, one CSS colour, or the colours that the ramp runs through. */
  colRegions?: RampName | `${RampName}_r` | (string & {}) | readonly string[];
  col?: string | readonly string[];
  cex?: number | ArrayLike<number>;
  cexRange?: boolean | readonly number[];
  pch?: number | ArrayLike<number>;
  pchOrder?: readonly number[];
  region?: boolean;
  contour?: boolean | { col?: string; lwd?: number };
  labels?: boolean;
  grid?: boolean | { x?: boolean; y?: boolean; col?: string };
  groupColors?: readonly string[] | Record<string, string>;
  groupMode?: "mix" | "dominant";
}

/** What any panel may set for itself, over the spec. */
export interface LayerOptions extends Style {
  /** As a spec's `data`. */
  data?: object;
  formula?: string;
  "contour.col"?: string;
  "contour.lwd"?: number;
}

export const COLOR = is.rule("a CSS colour", (value) => {
  // For text that is no colour, parseColor throws a more helpful error than this rule's.
  return typeof value === "string" && parseColor(value).length > 0;
});

const SYMBOL = is.numberWhere(
  "a symbol from 0 to 25",
  (n) => Number.isInteger(n) && n >= 0 && n < 26,
);

const { markSize } = LIMITS;
const SIZE = is.numberWhere(`a number from 0 to ${markSize}`, (n) => n >= 0 && n <= markSize);
export const WIDTH = is.numberWhere(`above 0, up to ${markSize}`, (n) => n > 0 && n <= markSize);

const COLORS_BY_LEVEL = is.rule(
  "an object of CSS colours by level",
  (value) => isPlainObject(value) && Object.values(value).every(COLOR.accepts),
);

export const COLOR_RULES = {
  zlim: is.pairOf(is.NUMBER),
  at: is.listOf(is.NUMBER, 2),
  cuts: is.wholeFrom(0),
  pretty: is.BOOLEAN,
  colRegions: is.either(is.TEXT, is.listOf(COLOR, 1)),
  alphaRegions: is.SHARE,
} satisfies Record<keyof ColorStyle, unknown>;

export const STYLE_RULES: is.Rules = {
  ...COLOR_RULES,
  col: is.either(COLOR, is.listOf(COLOR, 1)),
  cex: is.either(SIZE, is.listOf(SIZE, 1)),
  cexRange: is.either(is.BOOLEAN, is.pairOf(SIZE)),
  pch: is.either(SYMBOL, is.listOf(SYMBOL, 1)),
  pchOrder: is.listOf(SYMBOL, 1),
  region: is.BOOLEAN,
  contour: is.either(is.BOOLEAN, is.objectOf({ col: COLOR, lwd: WIDTH })),
  labels: is.BOOLEAN,
  grid: is.either(is.BOOLEAN, is.objectOf({ x: is.BOOLEAN, y: is.BOOLEAN, col: COLOR })),
  groupColors: is.either(is.listOf(COLOR, 1), COLORS_BY_LEVEL),
  groupMode: is.oneOf("mix", "dominant"),
} satisfies Record<keyof Style, unknown>;

/** The colour of marks that take only one: `col`, or the first of its list. */
export function singleColor({ col }: Style): string | undefined {
  return typeof col === "string" ? col : col?.[0];
}
