/**
 * The values of some terms for one row, such as those that `tooltip` lists. Rows in memory are
 * looked up by their place, so that a column of two million names is never converted for one.
 */
import { toPlotError } from "../../core/errors.js";
import { isTypedArray } from "../../core/values.js";
import { columnOfArrow, isArrowColumn, isArrowTable } from "../../data/arrow.js";
import type { ArrowColumn, Column, Table } from "../../data/column.js";
import { toColumn } from "../../data/convert.js";
import { cellsOfRows, inZone } from "../../data/table.js";
import { evaluateTerm } from "../../formula/evaluate.js";
import type { Term } from "../../formula/expression.js";
import { columnsOf } from "../../formula/inspect.js";
import { gatherColumn } from "../../source/columns.js";
import type { LayerRows } from "../stages/layers.js";
import type { Hit, Sheet } from "./reader.js";

export interface FurtherValue {
  /** Null or NaN where it is missing. */
  value: number | string | null;
  isTime?: boolean;
}

/** apache-arrow's columns can be sliced, and flechette's give their values by place. */
type ArrowAccess = ArrowColumn & {
  slice?(start: number, end: number): ArrowColumn;
  at(row: number): unknown;
};

function arrowCellOf(values: ArrowAccess, name: string, row: number): Column {
  if (values.slice) return columnOfArrow(values.slice(row, row + 1), name);
  // A column of no rows tells whether the type is one of times, which come as plain numbers.
  const empty = columnOfArrow(Object.assign([], { type: values.type, data: [] }), name);
  const cell = values.at(row);
  if (empty.kind === "time") return { ...empty, values: Float64Array.of(Number(cell ?? NaN)) };
  return toColumn([cell], name);
}

/** One value of a column, as a column of its own. */
function cellOf(table: Table, name: string, row: number): Column {
  const { data, names } = table;
  if (!data) return gatherColumn(table.column(name), Uint32Array.of(row));
  if (Array.isArray(data)) return toColumn(cellsOfRows([data[row]], name), name);
  const values = isArrowTable(data)
    ? data.getChildAt(names.indexOf(name))
    : (data as Record<string, unknown>)[name];
  if (isArrowColumn(values)) return arrowCellOf(values as ArrowAccess, name, row);
  // A view of the same buffer keeps the mark of times.
  if (isTypedArray(values)) return toColumn((values as Uint8Array).subarray(row, row + 1), name);
  return toColumn([(values as ArrayLike<unknown>)[row]], name);
}

/** The row at a place in the data, as a table of its own. */
function rowAt(tables: Table[], index: number, timeZone?: string): Table {
  let [current, row] = [0, index];
  while (row >= tables[current].length) row -= tables[current++].length;
  const table = tables[current];
  const column = (name: string): Column => cellOf(table, name, row);
  return inZone({ length: 1, names: tables[0].names, column }, timeZone);
}

function firstValueOf(column: Column): FurtherValue {
  if (column.kind === "category") return { value: column.levels[column.codes[0]] ?? null };
  return { value: column.values[0], isTime: column.kind === "time" };
}

/** Where a term cannot be evaluated, the tooltip says why in place of its value. */
function valueIn(row: Table, term: Term): FurtherValue {
  let lacksValue = false;
  try {
    lacksValue = columnsOf(term).some((name) => {
      const { value } = firstValueOf(row.column(name));
      return value === null || Number.isNaN(value);
    });
    return firstValueOf(evaluateTerm(term, row));
  } catch (error) {
    // A lone missing value does not tell its column's kind, so the term may have misjudged it.
    return { value: lacksValue ? null : toPlotError(error).message };
  }
}

/** There are none unless the hit is of one row. */
export function valuesOfRow(
  { output, place }: Hit,
  { numbers, layer }: Sheet,
  terms: LayerRows["tooltip"],
): [Term, FurtherValue][] {
  if (terms.length === 0 || (output.type !== "points" && output.type !== "rects")) return [];
  const { members } = numbers.bound.layers[layer];
  const index = output.index?.[place];
  const tables = index === undefined ? undefined : members[0].rowSet.tables;
  const row = tables && rowAt(tables, index!, numbers.state.settings.timeZone);

  return terms.flatMap(({ text, term }): [Term, FurtherValue][] => {
    const fetched = output.further?.find((one) => one.text === text);
    if (fetched) return [[term, { value: fetched.values[place], isTime: fetched.isTime }]];
    return row ? [[term, valueIn(row, term)]] : [];
  });
}
