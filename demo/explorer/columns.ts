/** What the explorer knows of a column, or of any term, mostly from a sample of the rows. */
import type { TableColumn, TableColumns } from "trellis-gl/io";
import { LIMITS } from "../../src/core/limits.js";
import { inRuns, type Steps } from "../../src/core/steps.js";
import type { Table } from "../../src/data/column.js";
import { isBoolean } from "../../src/data/levels.js";
import { hoursOfDay } from "../../src/formula/calendar.js";
import { displayOf, type Display } from "../../src/formula/display.js";
import { evaluateTerm } from "../../src/formula/evaluate.js";
import { parseTerm } from "../../src/formula/parse.js";
import { finiteRangeOf, type Range } from "../../src/scale/axis.js";
import { isTime } from "../common/rows.js";
import { isIdentifier } from "./identifiers.js";
import { termOfColumn } from "./roles.js";

export interface Column {
  name: string;
  /** The name as a formula needs it. */
  term: string;
  /** Booleans are among the text. */
  kind: "number" | "time" | "text";
  /**
   * How many different values the sample has. A column of text is counted in all of its rows, up to
   * one more than an axis can hold.
   */
  distinct: number;
  /** The least and the greatest number or time. The first is the greater where there is none. */
  range: Range;
  /** Set where the numbers are shown as months, weekdays or times of day. */
  display?: Display;
  isBoolean?: boolean;
  /** Whether it is text that gives times of day, such as "14:30". */
  isClock?: boolean;
  /** Whether its numbers only tell rows apart, as row numbers and receipt numbers do. */
  isIdentifier?: boolean;
  /** The values of some rows, the same rows for every column. */
  sample: unknown[];
}

const SAMPLE_ROWS = 4000;
/** Sampling in steps of the golden ratio never falls in step with a pattern that repeats in the file. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const NO_RANGE: Range = [Infinity, -Infinity];

/** The i-th of a sequence that spreads evenly over the rows. */
export function scatteredRow(i: number, rows: number): number {
  return Math.floor(((i * GOLDEN) % 1) * rows);
}

/** The rows of every column's sample. None comes twice. */
export function sampledRows(rows: number): number[] {
  if (rows <= SAMPLE_ROWS) return [...Array(rows).keys()];
  return [...new Set(Array.from({ length: SAMPLE_ROWS }, (_, i) => scatteredRow(i, rows)))];
}

export const isPresent = (value: unknown): boolean => value !== null && !Number.isNaN(value);

const distinctIn = (sample: unknown[]): number => new Set(sample.filter(isPresent)).size;

function* describeText(values: readonly (string | boolean | null)[]): Steps<Partial<Column>> {
  const levels = new Set<string | boolean>();
  yield* inRuns(values.length, (start, end) => {
    for (let row = start; row < end && levels.size <= LIMITS.categories; row++) {
      const level = values[row];
      if (level !== null) levels.add(level);
    }
  });
  const isTimeOfDay = (level: unknown) => !Number.isNaN(hoursOfDay(String(level)));
  let isClock = levels.size > 0 && [...levels].every(isTimeOfDay);
  // One stray word among the levels that were not counted would make `clock` fail.
  if (isClock && levels.size > LIMITS.categories) {
    yield* inRuns(values.length, (start, end) => {
      isClock &&= values.slice(start, end).every((level) => level === null || isTimeOfDay(level));
    });
  }
  return { distinct: levels.size, isClock, isBoolean: levels.has(true) || levels.has(false) };
}

function* rangeOf(values: Float64Array): Steps<Range> {
  let [least, most] = NO_RANGE;
  yield* inRuns(values.length, (start, end) => {
    const range = finiteRangeOf(values.subarray(start, end));
    [least, most] = [Math.min(least, range[0]), Math.max(most, range[1])];
  });
  return [least, most];
}

function* describe(name: string, values: TableColumn, rows: number[]): Steps<Column> {
  const sample = rows.map((row) => values[row]);
  const known = { name, term: termOfColumn(name), sample, distinct: distinctIn(sample) };
  if (Array.isArray(values)) {
    return { ...known, kind: "text", range: NO_RANGE, ...(yield* describeText(values)) };
  }
  const range = yield* rangeOf(values);
  if (isTime(values)) return { ...known, kind: "time", range };
  const column: Column = { ...known, kind: "number", range };
  return { ...column, isIdentifier: isIdentifier(column, values) };
}

export function* columnsOf(table: TableColumns, rows: number[]): Steps<Column[]> {
  const columns: Column[] = [];
  for (const [name, values] of Object.entries(table)) {
    columns.push(yield* describe(name, values, rows));
    yield;
  }
  return columns;
}

export function blankColumn(term: string): Column {
  return { name: term, term, kind: "number", distinct: 0, range: NO_RANGE, sample: [] };
}

/** Describes an expression, such as `hour(date)`, from the sampled rows. Throws if it is faulty. */
export function describeTerm(term: string, sampled: Table): Column {
  const parsed = parseTerm(term);
  const values = evaluateTerm(parsed, sampled);
  const known = { name: parsed.label, term };
  if (values.kind === "category") {
    const sample = Array.from(values.codes, (code) => values.levels[code] ?? null);
    const facts = { distinct: distinctIn(sample), isBoolean: isBoolean(values) };
    return { ...known, ...facts, kind: "text", range: NO_RANGE, sample };
  }
  const sample = [...values.values];
  const facts = { distinct: distinctIn(sample), range: finiteRangeOf(values.values) };
  return { ...known, ...facts, kind: values.kind, display: displayOf(parsed), sample };
}
