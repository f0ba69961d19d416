/** The columns that `readTable` gives, and what it knows of each. */
import { badOption } from "../core/options.js";
import { isDate, isList, isMissing, isTypedArray } from "../core/values.js";
import { isMarkedAsTime, orderOf, timeMarkOf } from "../data/column.js";
import type { ColumnType } from "./options.js";
import type { WrittenStyle } from "./reading.js";

/** Numbers and times (epoch milliseconds) are missing as NaN; text and booleans as null. */
export type TableColumn = Float64Array | (string | null)[] | (boolean | null)[];
export type TableColumns = Record<string, TableColumn>;

/** The column that holds values of a type. A type that is a column already stays as it is. */
export type ColumnOf<Value> = Value extends TableColumn | string[] | boolean[]
  ? Value
  : Value extends number | bigint | Date | number[] | Date[]
    ? Float64Array
    : Value extends string
      ? (string | null)[]
      : Value extends boolean
        ? (boolean | null)[]
        : TableColumn;

export interface ColumnInfo {
  type: ColumnType;
  /** Whether the times are days with no clock time. Each is then held as its midnight in UTC. */
  dateOnly: boolean;
  /** The levels in order, used or not, where the file gives text an order. */
  levels?: string[];
}

/** How a text file wrote its columns, so that a page can take what is typed in the same style. */
export const writtenStyles = new WeakMap<TableColumn, WrittenStyle>();

function typeOf(column: ArrayLike<unknown>): ColumnType {
  if (isTypedArray(column)) return isMarkedAsTime(column) ? "time" : "number";
  const first = Array.prototype.find.call(column, (value) => !isMissing(value));
  if (typeof first === "number" || typeof first === "bigint") return "number";
  if (isDate(first)) return "time";
  return typeof first === "boolean" ? "boolean" : "text";
}

/** What is known of one of the columns that `readTable` gave. */
export function columnInfo(column: TableColumn): ColumnInfo {
  if (!isList(column)) throw badOption("columnInfo's argument", "one column of a table", column);
  const order = orderOf(column);
  const info = { type: typeOf(column), dateOnly: timeMarkOf(column) === "date" };
  return order ? { ...info, levels: [...order] } : info;
}
