import { booleanColumn, mapLevels } from "../data/categories.js";
import type { CategoryColumn, Column, NumberColumn } from "../data/column.js";
import { numbersOf } from "../data/convert.js";
import { naturalSort } from "../data/levels.js";
import { timesOf } from "./calendar.js";
import type { ArithmeticOperator, BinaryOperator, ComparisonOperator } from "./expression.js";
import { modulo } from "./time-parts.js";
import { mapPairs, mapValues } from "./vector.js";

const ARITHMETIC: Record<ArithmeticOperator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
  "%%": modulo,
  "%/%": (a, b) => Math.floor(a / b),
};

const COMPARISONS: Record<ComparisonOperator, (a: number, b: number) => boolean> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

const eitherMissing = (a: number, b: number) => Number.isNaN(a) || Number.isNaN(b);

/** As in R and SQL, a missing value matters only where it could change the answer. */
const LOGIC = {
  "&"(a: number, b: number): number {
    if (a === 0 || b === 0) return 0;
    return eitherMissing(a, b) ? NaN : 1;
  },
  "|"(a: number, b: number): number {
    if (a || b) return 1;
    return eitherMissing(a, b) ? NaN : 0;
  },
};

/** Each row's place among the levels of both columns, so that text compares as numbers do. */
function sharedRanks(columns: CategoryColumn[]): NumberColumn[] {
  const levels = naturalSort([...new Set(columns.flatMap((column) => column.levels))]);
  const ranks = new Map(levels.map((level, rank) => [level, rank]));
  return columns.map((column) => ({
    kind: "number",
    values: mapLevels(column, (level) => ranks.get(level) as number),
  }));
}

function comparable(sides: Column[], label: string): NumberColumn[] {
  if (sides.every((side) => side.kind === "category")) return sharedRanks(sides);
  const read = sides.some((side) => side.kind === "time") ? timesOf : numbersOf;
  return sides.map((side) => read(side, label));
}

function compare(operator: ComparisonOperator, sides: Column[], label: string): Column {
  const [left, right] = comparable(sides, label);
  const holds = COMPARISONS[operator];
  const truth = (a: number, b: number) => (eitherMissing(a, b) ? NaN : Number(holds(a, b)));
  return booleanColumn(mapPairs(left.values, right.values, truth));
}

/** A time moved by milliseconds is a time; the difference of two times is a number. */
function givesTime(operator: BinaryOperator, left: NumberColumn, right: NumberColumn): boolean {
  if (left.kind === right.kind) return false;
  return operator === "+" || (operator === "-" && left.kind === "time");
}

export function applyBinary(operator: BinaryOperator, sides: Column[], label: string): Column {
  if (operator in COMPARISONS) return compare(operator as ComparisonOperator, sides, label);
  const [left, right] = sides.map((side) => numbersOf(side, label));
  if (operator === "&" || operator === "|") {
    return booleanColumn(mapPairs(left.values, right.values, LOGIC[operator]));
  }
  const values = mapPairs(left.values, right.values, ARITHMETIC[operator as ArithmeticOperator]);
  return { kind: givesTime(operator, left, right) ? "time" : "number", values };
}

export function applyUnary(operator: "-" | "!", operand: Column, label: string): Column {
  const { values } = numbersOf(operand, label);
  if (operator === "-") return { kind: "number", values: mapValues(values, (value) => 0 - value) };
  return booleanColumn(mapValues(values, (value) => (Number.isNaN(value) ? NaN : Number(!value))));
}
