/** Converts any array that a user gives to a column, and a column to numbers. */
import { PlotError } from "../core/errors.js";
import { inRuns, runNow, type Steps } from "../core/steps.js";
import { classOf, describeValue, isList, isTypedArray, type TypedArray } from "../core/values.js";
import { columnOfArrow, isArrowColumn, readIntegers, wordsOf } from "./arrow.js";
import { readCells } from "./cells.js";
import {
  orderOf,
  secondDigitsOf,
  timeMarkOf,
  type Column,
  type ColumnValues,
  type Floats,
  type NumberColumn,
} from "./column.js";
import { isBoolean, mapLevels } from "./levels.js";

function* floatsOf(values: TypedArray): Steps<Floats> {
  const type = classOf(values);
  if (type === "Float64Array" || type === "Float32Array") return values as Floats;
  const floats = new Float64Array(values.length);
  const wide = { width: 2, signed: type === "BigInt64Array" };
  yield* inRuns(values.length, (start, end) => {
    const run = (values as Floats).subarray(start, end);
    if (type.startsWith("Big")) readIntegers(wordsOf(run), wide, floats.subarray(start, end));
    else floats.set(run, start);
  });
  return floats;
}

export function checkColumnValues(values: unknown, name: string): asserts values is ColumnValues {
  if (isList(values) || isArrowColumn(values)) return;
  throw new PlotError(
    "bad-data",
    `Column "${name}" is ${describeValue(values)}. Give an array or a typed array, with a value a row.`,
  );
}

/** Float arrays are used as they are, with no copy. `name` is for messages. */
export function* readColumn(values: unknown, name: string): Steps<Column> {
  checkColumnValues(values, name);
  if (isArrowColumn(values)) return columnOfArrow(values, name);
  if (!isTypedArray(values)) {
    const [column, order] = [yield* readCells(values, name), orderOf(values)];
    return order && column.kind === "category" ? { ...column, order } : column;
  }
  const [floats, mark] = [yield* floatsOf(values), timeMarkOf(values)];
  if (mark === "date") return { kind: "time", values: floats, isClock: true };
  return { kind: mark ?? "number", values: floats, secondDigits: secondDigitsOf(values) };
}

export function toColumn(values: unknown, name: string): Column {
  return runNow(readColumn(values, name));
}

/** Booleans count as 0 and 1, so that their mean is a share. Text is refused. */
export function numbersOf(column: Column, label: string): NumberColumn {
  if (column.kind !== "category") return column;
  if (isBoolean(column)) {
    return { kind: "number", values: mapLevels(column, (level) => Number(level === "true")) };
  }
  const example = column.levels.findLast((level) => level !== "true" && level !== "false");
  throw new PlotError(
    "bad-data",
    `"${label}" holds text, such as ${describeValue(example)}, where numbers are needed. ` +
      "Convert it to numbers, or use it as a condition or as groups.",
  );
}
