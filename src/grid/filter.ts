/** A filter as users write it, its checks, and the tests that a source makes of it. */
import { PlotError } from "../core/errors.js";
import * as is from "../core/options.js";
import type { CellValue } from "../data/column.js";
import { parseTerm } from "../formula/parse.js";
import { ascending, type Range } from "../scale/axis.js";
import { toNumber, type Position } from "../scale/positions.js";
import type { RowTest } from "./source.js";

/** `column`, `x` and `y` are terms. A range includes its ends. */
export type FilterTest =
  | { column: string; range: readonly Position[] }
  | { column: string; in: readonly CellValue[] }
  | {
      x: string;
      y: string;
      polygon: readonly (readonly Position[])[];
      /** For a term that is text: the names that stand at 1, 2, 3… among the corners. */
      levels?: { x?: readonly string[]; y?: readonly string[] };
    };

/** Tests that must all hold. */
export type Filter = readonly FilterTest[];

const BOUND = is.rule(
  "a number or a date",
  (value) =>
    (typeof value === "number" || is.POSITION.accepts(value)) &&
    !Number.isNaN(toNumber(value as Position)),
);

const CORNER = is.rule(
  "a finite number or a date",
  (value) => BOUND.accepts(value) && Number.isFinite(toNumber(value as Position)),
);

const CELL = is.rule(
  "a number, a date, a string, a boolean or null",
  (value) => value instanceof Date || (typeof value !== "symbol" && Object(value) !== value),
);

const TEST_RULES: is.Rules = {
  column: is.TEXT,
  range: is.pairOf(BOUND),
  in: is.listOf(CELL),
  x: is.TEXT,
  y: is.TEXT,
  polygon: is.listOf(is.pairOf(CORNER), 3),
  levels: is.objectOf({ x: is.listOf(is.TEXT), y: is.listOf(is.TEXT) }),
};

const FORMS = ["column,range", "column,in", "polygon,x,y", "levels,polygon,x,y"];

export function checkFilter(filter: Filter, option: string): void {
  for (const [i, test] of filter.entries()) {
    const place = `${option}[${i}]`;
    if (is.OBJECT.accepts(test)) is.checkOptions(test, TEST_RULES, `${place}.`);
    const names = Object.keys(test ?? {}).sort();
    if (FORMS.includes(names.join())) continue;
    const forms = "{ column, range }, { column, in } or { x, y, polygon }";
    throw new PlotError("bad-option", `${place} is not a test. Write it as ${forms}.`);
  }
}

function listedValue(value: CellValue): number | string | null {
  if (typeof value === "string" || typeof value === "boolean") return String(value);
  const number = Number(value ?? NaN);
  return Number.isNaN(number) ? null : number;
}

function rowTestOf(test: FilterTest, names: readonly string[], timeZone?: string): RowTest {
  const pairOf = (pair: ArrayLike<Position>) =>
    Array.from(pair, (end) => toNumber(end, timeZone)) as Range;
  if ("polygon" in test) {
    const [x, y] = [parseTerm(test.x, names), parseTerm(test.y, names)];
    const polygon = Array.from(test.polygon, pairOf);
    if (!test.levels) return { x, y, polygon };
    return { x, y, polygon, levels: { x: test.levels.x?.slice(), y: test.levels.y?.slice() } };
  }
  const term = parseTerm(test.column, names);
  if ("in" in test) return { term, in: Array.from(test.in, listedValue) };
  return { term, range: ascending(pairOf(test.range)) };
}

export function rowTestsOf(
  filter: Filter | undefined,
  names: readonly string[],
  timeZone?: string,
): RowTest[] {
  return (filter ?? []).map((test) => rowTestOf(test, names, timeZone));
}
