import { isPlainObject } from "../core/values.js";
import { isArrowTable } from "../data/arrow.js";
import type { Column, Table } from "../data/column.js";
import { lengthOf } from "../data/convert.js";
import { recycleColumn } from "../data/recycle.js";
import { toTable } from "../data/table.js";
import { evaluateTerm } from "../formula/evaluate.js";
import type { Term } from "../formula/expression.js";
import { columnsOf } from "../formula/inspect.js";
import { looseColumn } from "./z.js";

/** Columns that may differ in length, as the variables of an R formula may. */
type Variables = Pick<Table, "names" | "column">;

export function variablesOf(data: unknown): Variables {
  if (!isPlainObject(data) || isArrowTable(data)) return toTable(data);
  return {
    names: Object.keys(data),
    // A table without the column words the error.
    column: (name) =>
      Object.hasOwn(data, name) ? looseColumn(data[name], name) : toTable({}).column(name),
  };
}

/** A term as long as the longest of its own columns; the others recycle. */
export function evaluateLoosely(term: Term, variables: Variables): Column {
  const names = columnsOf(term);
  const columns = names.map((name) => variables.column(name));
  const length = names.length > 0 ? Math.max(...columns.map(lengthOf)) : 1;
  const column = (name: string) => recycleColumn(columns[names.indexOf(name)], length);
  return evaluateTerm(term, { length, names, column });
}
