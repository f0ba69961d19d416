/** The forms in which users give data, and the columns and tables that it is converted to. */
import type { Steps } from "../core/steps.js";

/** One column of an Arrow table, from apache-arrow or flechette. */
export interface ArrowColumn extends Iterable<unknown> {
  readonly length: number;
  readonly type: unknown;
  readonly data: readonly unknown[];
}

/** An Arrow table or record batch, from apache-arrow or flechette. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  getChildAt(index: number): unknown;
}

/** null, undefined, NaN and an invalid date are missing. */
export type CellValue = number | bigint | string | boolean | Date | null | undefined;

/** An array, a typed array or an Arrow column. */
export type ColumnValues = ArrayLike<CellValue> | ArrowColumn;

/**
 * Rows in memory: columns by name, an array of row objects, or an Arrow table. A `Record` of
 * `ColumnValues` would be more exact, but would refuse columns that an interface describes.
 */
export type Data = object;

/** Float32 input stays as it is, since a float64 copy would double its memory. */
export type Floats = Float64Array | Float32Array;

/** Numbers, or times in epoch milliseconds. A missing value is NaN. May be the user's own array. */
export interface NumberColumn {
  kind: "number" | "time";
  values: Floats;
  /** Set for dates, and times with no zone: clock times, which `inZone` turns into instants. */
  isClock?: true;
  /** Set for numbers that are times of day: 0 if they count seconds, 3 for milliseconds, and so on. */
  secondDigits?: number;
}

/** Text, booleans or intervals. `levels` are in natural ascending order; a missing code is -1. */
export interface CategoryColumn {
  kind: "category";
  codes: Int32Array;
  levels: string[];
  /** Set where there are too many levels to be worth sorting: see `codeOrder`. */
  unsorted?: true;
  /** The order in which a figure shows the levels, where the data or a term gives them one. */
  order?: readonly string[];
  /** For each level, another label by which a stored filter may list it. */
  aliases?: string[];
}

export type Column = NumberColumn | CategoryColumn;
export type ColumnKind = Column["kind"];

/** Rows in memory. A column is converted when first asked for, and only once. */
export interface Table {
  readonly length: number;
  readonly names: readonly string[];
  /** The zone in which terms over this table are evaluated. Absent for UTC. */
  readonly timeZone?: string;
  /** The user's data, if the table is just that. One value can be read there without the rest. */
  readonly data?: Data;
  /** Throws "unknown-column", with the nearest name. */
  column(name: string): Column;
  /** Converts a column in slices that share the thread. After that, `column` returns at once. */
  read?(name: string): Steps<Column>;
}

/**
 * Marks an array of epoch milliseconds as times, which spares a `Date` object for each row. The
 * mark is a NaN with "time" or "date" in its bits, in the buffer after the last value. Unlike a
 * property, it survives `structuredClone`, `postMessage` and `subarray`.
 */
const MARKS = { time: 0x7ff80000_74696d65n, date: 0x7ff80000_64617465n };
const MARK_BYTES = 8;

/** Times are instants. Dates are days with no clock time, each held as its midnight in UTC. */
export type TimeMark = keyof typeof MARKS;

function markedArray(length: number, bits: bigint): Float64Array {
  const { buffer } = new Float64Array(length + 1);
  new DataView(buffer).setBigUint64(buffer.byteLength - MARK_BYTES, bits, true);
  return new Float64Array(buffer, 0, length);
}

/** An array of zeros whose values count as times. */
export function timeArray(length: number, mark: TimeMark = "time"): Float64Array {
  return markedArray(length, MARKS[mark]);
}

/** An array of numbers that `clock` knows for times of day. Their unit is added to the mark. */
export function timeOfDayArray(length: number, secondDigits: number): Float64Array {
  return markedArray(length, MARKS.time + BigInt(1 + secondDigits));
}

export function secondDigitsOf(values: object): number | undefined {
  const digits = Number(markBitsOf(values) - MARKS.time) - 1;
  return digits >= 0 && digits <= 9 ? digits : undefined;
}

/** The bits where a mark would be, or 0 if there is no room for one. */
function markBitsOf(values: object): bigint {
  if (!ArrayBuffer.isView(values)) return 0n;
  const { buffer, byteOffset, byteLength } = values;
  const place = buffer.byteLength - MARK_BYTES;
  if (place < byteOffset + byteLength) return 0n;
  return new DataView(buffer).getBigUint64(place, true);
}

export function timeMarkOf(values: object): TimeMark | undefined {
  const bits = markBitsOf(values);
  return (["time", "date"] as const).find((mark) => MARKS[mark] === bits);
}

export function isMarkedAsTime(values: object): boolean {
  return timeMarkOf(values) !== undefined;
}

/** It is registered, so that it holds between separately bundled entry points. */
const ORDER = Symbol.for("trellis-gl.order");

/**
 * Gives an array of text the order of its levels. That goes with the array into any other object of
 * columns, and the array still equals a plain one.
 */
export function withOrder<Texts extends object>(texts: Texts, order?: readonly string[]): Texts {
  return order ? Object.defineProperty(texts, ORDER, { value: Object.freeze(order) }) : texts;
}

export function orderOf(texts: object): readonly string[] | undefined {
  return (texts as { [ORDER]?: readonly string[] })[ORDER];
}

export function lengthOf(column: Column): number {
  return column.kind === "category" ? column.codes.length : column.values.length;
}

function repeatInto<T extends Floats | Int32Array>(target: T, source: Floats | Int32Array): T {
  target.set(source.subarray(0, target.length));
  for (let filled = source.length; filled > 0 && filled < target.length; filled *= 2) {
    target.copyWithin(filled, 0, filled);
  }
  return target;
}

/** Repeats or cuts a column to `length` rows, as R does. An empty one gives missing values. */
export function recycleColumn(column: Column, length: number): Column {
  if (lengthOf(column) === length) return column;
  if (column.kind === "category") {
    return { ...column, codes: repeatInto(new Int32Array(length).fill(-1), column.codes) };
  }
  return { ...column, values: repeatInto(new Float64Array(length).fill(NaN), column.values) };
}

/** A column as a plain array that would convert back to it: numbers, Dates or text. */
export function cellsOf(column: Column): CellValue[] {
  if (column.kind === "category") {
    return Array.from(column.codes, (code) => column.levels[code] ?? null);
  }
  if (column.kind === "number") return Array.from(column.values);
  return Array.from(column.values, (time) => (Number.isNaN(time) ? null : new Date(time)));
}
