/** Appended rows, kept so that they can be appended again after the caller has reused its buffer. */
import type { Column, Table } from "../../data/column.js";
import { toTable } from "../../data/table.js";
import { firstSegment, withAppended } from "../../source/segments.js";

function valueAt(column: Column, row: number): unknown {
  if (column.kind === "category") return column.levels[column.codes[row]];
  return column.kind === "time" ? new Date(column.values[row]) : column.values[row];
}

function readableColumns(table: Table): [string, Column][] {
  return table.names.flatMap((name): [string, Column][] => {
    try {
      return [[name, table.column(name)]];
    } catch {
      // The plot does not use it, or the append would have been refused at once.
      return [];
    }
  });
}

/** Row objects, since only they may leave a column out. */
function rowObjectsOf(table: Table): object[] {
  const columns = readableColumns(table);
  return Array.from({ length: table.length }, (_, row) =>
    Object.fromEntries(columns.map(([name, column]) => [name, valueAt(column, row)])),
  );
}

export function keptRows(rows: unknown): () => object[] {
  const copy = withAppended(firstSegment(toTable([])), rows).table;
  let objects: object[] | undefined;
  return () => (objects ??= rowObjectsOf(copy));
}
