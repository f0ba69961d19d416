/** How the functions of a formula are called: all that the parser needs. functions.ts does them. */
import { LIMITS } from "../core/limits.js";
import type { Expression } from "./expression.js";

export interface Signature {
  /** R's names for the arguments. */
  parameters: string[];
  required: number;
  /** What is wrong with the arguments as written, if anything. */
  check?(args: Expression[]): string | undefined;
  /** Whether one row's value can change with the other rows. */
  dependsOnAllRows?: boolean;
}

/** The functions that JavaScript has under the same name. */
export const MATH_NAMES = [
  ...(["abs", "sign", "sqrt", "exp", "expm1", "log10", "log2", "log1p", "floor", "trunc"] as const),
  ...(["sin", "cos", "tan", "asin", "acos", "atan"] as const),
  ...(["sinh", "cosh", "tanh", "asinh", "acosh", "atanh"] as const),
];

export const UNARY: Signature = { parameters: ["x"], required: 1 };
const BINARY: Signature = { parameters: ["x", "y"], required: 2 };

const CUT: Signature = {
  parameters: ["x", "breaks"],
  required: 2,
  dependsOnAllRows: true,
  check([, breaks]) {
    const count = breaks.type === "number" ? breaks.value : NaN;
    if (Number.isInteger(count) && count >= 2 && count <= LIMITS.breaks) return undefined;
    return `cut needs a whole number of intervals from 2 to ${LIMITS.breaks}, as in cut(x, 4).`;
  },
};

const LOG: Signature = { parameters: ["x", "base"], required: 1 };

const OTHERS = {
  ceiling: UNARY,
  round: { parameters: ["x", "digits"], required: 1 },
  atan2: { parameters: ["y", "x"], required: 2 },
  pmin: BINARY,
  pmax: BINARY,
  cut: CUT,
  year: UNARY,
  month: UNARY,
  weekday: UNARY,
  hour: UNARY,
};

export type OtherName = "log" | keyof typeof OTHERS;

/** Everything that a formula can call, in the order in which a message lists them. */
export const SIGNATURES: ReadonlyMap<string, Signature> = new Map([
  ["log", LOG],
  ...MATH_NAMES.map((name) => [name, UNARY] as const),
  ...Object.entries(OTHERS),
]);
