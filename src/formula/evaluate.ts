/** Evaluates a term over a table, with R's rules for operators and missing values. */
import { getOrInsert } from "../core/maps.js";
import { modulo } from "../core/numbers.js";
import {
  recycleColumn,
  type CategoryColumn,
  type Column,
  type NumberColumn,
  type Table,
} from "../data/column.js";
import { numbersOf } from "../data/convert.js";
import { booleanColumn, mapLevels, naturalSort } from "../data/levels.js";
import { timesOf } from "./calendar.js";
import type {
  ArithmeticOperator,
  BinaryOperator,
  ComparisonOperator,
  Expression,
  Term,
  TermContext,
} from "./expression.js";
import { calleeOf, mapPairs, mapValues } from "./functions.js";
import { repeatsIn } from "./inspect.js";
import { listedIn } from "./listed.js";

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

function comparable(sides: Column[], context: TermContext): NumberColumn[] {
  if (sides.every((side) => side.kind === "category")) return sharedRanks(sides);
  const areTimes = sides.some((side) => side.kind === "time");
  return sides.map((side) => (areTimes ? timesOf(side, context) : numbersOf(side, context.label)));
}

function compare(operator: ComparisonOperator, sides: Column[], context: TermContext): Column {
  const [left, right] = comparable(sides, context);
  const holds = COMPARISONS[operator];
  const truth = (a: number, b: number) => (eitherMissing(a, b) ? NaN : Number(holds(a, b)));
  return booleanColumn(mapPairs(left.values, right.values, truth));
}

/** A time moved by milliseconds is a time; the difference of two times is a number. */
function givesTime(operator: BinaryOperator, left: NumberColumn, right: NumberColumn): boolean {
  if (left.kind === right.kind) return false;
  return operator === "+" || (operator === "-" && left.kind === "time");
}

function applyBinary(operator: BinaryOperator, sides: Column[], context: TermContext): Column {
  if (operator in COMPARISONS) return compare(operator as ComparisonOperator, sides, context);
  const [left, right] = sides.map((side) => numbersOf(side, context.label));
  if (operator === "&" || operator === "|") {
    return booleanColumn(mapPairs(left.values, right.values, LOGIC[operator]));
  }
  const values = mapPairs(left.values, right.values, ARITHMETIC[operator as ArithmeticOperator]);
  return { kind: givesTime(operator, left, right) ? "time" : "number", values };
}

function applyUnary(operator: "-" | "!", operand: Column, label: string): Column {
  const { values } = numbersOf(operand, label);
  if (operator === "-") return { kind: "number", values: mapValues(values, (value) => 0 - value) };
  return booleanColumn(mapValues(values, (value) => (Number.isNaN(value) ? NaN : Number(!value))));
}

/** A long table evaluates a term once for each slice, so its repeats are found once and kept. */
const repeatsOfTerms = new WeakMap<Expression, Map<Expression, Expression>>();

/** A value for each row, a whole column at a time. A plain column is returned with no copy. */
export function evaluateTerm({ expression, label }: Term, table: Table): Column {
  if (expression.type === "column") return table.column(expression.name);
  const context = { label, timeZone: table.timeZone };
  const repeats = getOrInsert(repeatsOfTerms, expression, () => repeatsIn(expression));
  const known = new Map<Expression, Column>();

  function evaluate(node: Expression): Column {
    const first = repeats.get(node);
    return first ? getOrInsert(known, first, () => evaluateAfresh(first)) : evaluateAfresh(node);
  }

  /** Constants stay columns of one row until the end. */
  function evaluateAfresh(node: Expression): Column {
    switch (node.type) {
      case "column":
        return table.column(node.name);
      case "number":
        return { kind: "number", values: Float64Array.of(node.value) };
      case "string":
        return { kind: "category", codes: Int32Array.of(0), levels: [node.value] };
      case "unary":
        return applyUnary(node.operator, evaluate(node.operand), label);
      case "binary":
        return applyBinary(node.operator, [evaluate(node.left), evaluate(node.right)], context);
      case "call": {
        // Every term has been through the parser or `isTerm`, so the function exists.
        const listed = listedIn(node.args.at(-1));
        const args = listed ? node.args.slice(0, -1) : node.args;
        return calleeOf(node.name)!.apply(args.map(evaluate), context, listed);
      }
    }
  }
  return recycleColumn(evaluate(expression), table.length);
}
