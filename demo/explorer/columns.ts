/** What the explorer knows of a column, from a sample of its rows. */
import type { TableColumn, TableColumns } from "trellis-gl/io";
import { inRuns, type Steps } from "../../src/core/steps.js";
import { isTime } from "../common/rows.js";
import { termOfColumn } from "./roles.js";

export interface Column {
  name: string;
  /** The name as a formula needs it. */
  term: string;
  kind: "number" | "time" | "text";
  /** How many different values the sample has. */
  distinct: number;
  /** Whether it is text with values enough to choose among, in all of its rows. */
  isCrowded: boolean;
  /** Whether it only numbers the rows. */
  isCounter: boolean;
  /** Where nearly all values lie, if a few others would leave them little of an axis or a ramp. */
  bulk?: [number, number];
  /** Its range, if it holds only whole numbers, and those close together. */
  wholeRange?: [number, number];
}

/** More panels or colours than this are hard to read. */
export const MOST_LEVELS = 10;
const SAMPLE_ROWS = 4000;
const MOST_WHOLE_VALUES = 60;
const TAIL = 0.005;
const LEAST_SHARE_OF_RANGE = 1 / 3;
/** Steps of this share of the rows never fall in with a period of the file's. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function sampleOf(values: TableColumn): unknown[] {
  if (values.length <= SAMPLE_ROWS) return [...values];
  const rowAt = (i: number): number => Math.floor(((i * GOLDEN) % 1) * values.length);
  return Array.from({ length: SAMPLE_ROWS }, (_, i) => values[rowAt(i)]);
}

function bulkOf(values: Float64Array, sample: number[]): Column["bulk"] {
  const sorted = Float64Array.from(sample.filter(Number.isFinite)).sort();
  const tail = Math.floor(TAIL * sorted.length);
  const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]];
  let [least, most] = [low, high];
  for (let row = 0; row < values.length; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > most) most = values[row];
  }
  if (!(high > low && high - low < LEAST_SHARE_OF_RANGE * (most - least))) return undefined;
  const step = 10 ** Math.floor(Math.log10((high - low) / 2));
  const tidy = (steps: number): number => Number((steps * step).toPrecision(15));
  return [tidy(Math.floor(low / step)), tidy(Math.ceil(high / step))];
}

function wholeRangeOf(values: Float64Array): Column["wholeRange"] {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    if (value < least) least = value;
    if (value > most) most = value;
    if (!Number.isSafeInteger(value) || most - least >= MOST_WHOLE_VALUES) return undefined;
  }
  return least < most ? [least, most] : undefined;
}

function* hasManyLevels(values: readonly unknown[]): Steps<boolean> {
  const levels = new Set<unknown>();
  yield* inRuns(values.length, (start, end) => {
    for (let row = start; row < end && levels.size <= MOST_LEVELS; row++) {
      if (values[row] !== null) levels.add(values[row]);
    }
  });
  return levels.size > MOST_LEVELS;
}

function* describe(name: string, values: TableColumn): Steps<Column> {
  const sample = sampleOf(values).filter((value) => value !== null && !Number.isNaN(value));
  const known = {
    name,
    term: termOfColumn(name),
    distinct: new Set(sample).size,
    isCrowded: false,
    isCounter: false,
  };
  if (Array.isArray(values)) {
    return { ...known, kind: "text", isCrowded: yield* hasManyLevels(values) };
  }
  if (isTime(values)) return { ...known, kind: "time" };
  const isCounter = values.length > 2 && values.every((value, row) => value === values[0] + row);
  const bulk = bulkOf(values, sample as number[]);
  return { ...known, kind: "number", isCounter, bulk, wholeRange: wholeRangeOf(values) };
}

export function* columnsOf(table: TableColumns): Steps<Column[]> {
  const columns: Column[] = [];
  for (const [name, values] of Object.entries(table)) {
    columns.push(yield* describe(name, values));
    yield;
  }
  return columns;
}
