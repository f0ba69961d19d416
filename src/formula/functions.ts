/** What the functions of a formula do. signatures.ts says how they are called. */
import type { Column, NumberColumn } from "../data/column.js";
import { numbersOf } from "../data/convert.js";
import { timesOf } from "./calendar.js";
import { cutColumn } from "./cut.js";
import { MATH_NAMES, type OtherName } from "./signatures.js";
import { hourOf, monthOf, weekdayOf, yearOf } from "./time-parts.js";
import { mapPairs, mapValues } from "./vector.js";

/** `label` is the whole term, for messages. */
type FormulaFunction = (args: Column[], label: string) => Column;

type Unary = (x: number) => number;
type Binary = (x: number, y: number) => number;

function unary(
  apply: Unary,
  read: (column: Column, label: string) => NumberColumn = numbersOf,
): FormulaFunction {
  return ([x], label) => ({ kind: "number", values: mapValues(read(x, label).values, apply) });
}

/** With `alone`, the second argument is optional. */
function binary(apply: Binary, alone?: Unary): FormulaFunction {
  return (args, label) => {
    const [a, b] = args.map((arg) => numbersOf(arg, label).values);
    return { kind: "number", values: alone && !b ? mapValues(a, alone) : mapPairs(a, b, apply) };
  };
}

/** The earlier or later of two times is a time. */
function extreme(pick: Binary): FormulaFunction {
  return (args, label) => {
    const result = binary(pick)(args, label) as NumberColumn;
    return args.some((arg) => arg.kind === "time") ? { ...result, kind: "time" } : result;
  };
}

/** Exact at the powers of 2 and 10, where a quotient of logarithms is not. */
function logarithm(x: number, base: number): number {
  if (base === 10) return Math.log10(x);
  return base === 2 ? Math.log2(x) : Math.log(x) / Math.log(base);
}

function roundHalfToEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** The nearer of the two candidates in float64, and the even one in a tie. */
function roundTo(x: number, digits: number): number {
  const scale = 10 ** Math.abs(Math.round(digits));
  const scaled = digits < 0 ? x / scale : x * scale;
  if (Math.abs(scaled) >= 2 ** 53 || scale === Infinity) return digits < 0 && scaled === 0 ? 0 : x;
  const unscaled = (whole: number) => (digits < 0 ? whole * scale : whole / scale);
  const below = unscaled(Math.floor(scaled));
  const above = unscaled(Math.ceil(scaled));
  if (x - below === above - x) return Math.floor(scaled) % 2 === 0 ? below : above;
  return x - below < above - x ? below : above;
}

const OTHERS: Record<OtherName, FormulaFunction> = {
  log: binary(logarithm, Math.log),
  ceiling: unary(Math.ceil),
  round: binary(roundTo, roundHalfToEven),
  atan2: binary(Math.atan2),
  pmin: extreme(Math.min),
  pmax: extreme(Math.max),
  cut: ([x, breaks], label) => cutColumn(numbersOf(x, label), numbersOf(breaks, label).values[0]),
  year: unary(yearOf, timesOf),
  month: unary(monthOf, timesOf),
  weekday: unary(weekdayOf, timesOf),
  hour: unary(hourOf, timesOf),
};

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map([
  ...MATH_NAMES.map((name) => [name, unary(Math[name])] as const),
  ...Object.entries(OTHERS),
]);
