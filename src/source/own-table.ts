/** Tables whose columns are the library's own copies: appended rows, and tables joined into one. */
import { PlotError, toPlotError } from "../core/errors.js";
import { sum } from "../core/numbers.js";
import {
  lengthOf,
  type CategoryColumn,
  type Column,
  type ColumnKind,
  type NumberColumn,
  type Table,
} from "../data/column.js";
import { LevelCoder } from "../data/levels.js";
import { toTable } from "../data/table.js";

/** Reads all its columns at once, so that it holds on to nothing that they were made from. */
export class OwnTable implements Table {
  /** Names the columns of clock times, which cannot be joined to instants without a time zone. */
  clocks = "";
  /** A column that cannot be read is an error only for a plot that uses it. */
  private readonly columns = new Map<string, Column | Pick<PlotError, "code" | "message">>();

  constructor(
    readonly length: number,
    readonly names: readonly string[],
    read: (name: string) => Column,
    private readonly mayOmitColumns = false,
  ) {
    for (const name of names) {
      try {
        const column = read(name);
        this.columns.set(name, column);
        if (column.kind !== "category" && column.isClock) this.clocks += name;
      } catch (error) {
        // The error itself is not kept, since its stack leads to the rows that were being read.
        const { code, message } = toPlotError(error);
        this.columns.set(name, { code, message });
      }
    }
  }

  column(name: string): Column {
    const column = this.columns.get(name);
    if (column && "kind" in column) return column;
    if (column) throw new PlotError(column.code, column.message);
    if (this.mayOmitColumns)
      return { kind: "number", values: new Float64Array(this.length).fill(NaN) };
    const message = `The appended rows have no column "${name}". Give every column that the plot uses.`;
    throw new PlotError("unknown-column", message);
  }
}

/** Live data often comes in a buffer that is then refilled, so appended rows are copied. */
export function snapshotOf(rows: unknown, wanted?: readonly string[]): OwnTable {
  if (rows instanceof OwnTable) return rows;
  const table = toTable(rows);
  const names = wanted?.filter((name) => table.names.includes(name)) ?? table.names;
  const copyOf = (name: string): Column => {
    const column = table.column(name);
    return column.kind === "category" ? column : { ...column, values: column.values.slice() };
  };
  return new OwnTable(table.length, names, copyOf, Array.isArray(rows));
}

/** A column with no values could be of any kind. */
function isAllMissing(column: Column): boolean {
  return column.kind === "category"
    ? column.levels.length === 0
    : column.values.every(Number.isNaN);
}

/** The kind of the joined columns. Numbers among times are epoch ms, and text mixes with neither. */
export function commonKind(columns: Column[], name: string): ColumnKind {
  const kinds = new Set(columns.map((column) => column.kind));
  if (kinds.size === 1) return columns[0].kind;
  const present = new Set(columns.filter((one) => !isAllMissing(one)).map((one) => one.kind));
  if (!present.has("category")) return kinds.has("time") ? "time" : "number";
  if (present.size === 1) return "category";
  throw new PlotError(
    "bad-data",
    `Column "${name}" mixes text with numbers or times once the rows are appended. ` +
      "Append values of the kind that it already holds, with null for a missing value.",
  );
}

/** The orders that some columns give their levels, one after another. */
export function ordersJoined(
  holders: (NumberColumn | { order?: readonly string[] })[],
): string[] | undefined {
  const orders = holders.flatMap((holder) => ("order" in holder && holder.order) || []);
  return orders.length > 0 ? [...new Set(orders)] : undefined;
}

function joinCategories(columns: Column[], length: number): CategoryColumn {
  const coder = new LevelCoder();
  const codes = new Int32Array(length).fill(-1);
  let start = 0;
  for (const column of columns) {
    if (column.kind === "category") {
      const recoded = column.levels.map((level) => coder.codeOf(level));
      for (let i = 0; i < column.codes.length; i++) {
        if (column.codes[i] >= 0) codes[start + i] = recoded[column.codes[i]];
      }
    }
    start += lengthOf(column);
  }
  return { ...coder.finish(codes), order: ordersJoined(columns) };
}

function joinNumbers(columns: Column[], length: number, kind: NumberColumn["kind"]): NumberColumn {
  const isNarrow = columns.every((one) => "values" in one && one.values instanceof Float32Array);
  const values = isNarrow ? new Float32Array(length) : new Float64Array(length);
  let start = 0;
  for (const column of columns) {
    const end = start + lengthOf(column);
    if (column.kind === "category") values.fill(NaN, start, end);
    else values.set(column.values, start);
    start = end;
  }
  // What the first column knows of its times holds for those that are appended to it.
  return { ...("values" in columns[0] && columns[0]), kind, values };
}

/** Either all of the columns or none must hold clock times. */
export function joinColumns(columns: Column[], kind: ColumnKind): Column {
  const length = sum(columns.map(lengthOf));
  return kind === "category" ? joinCategories(columns, length) : joinNumbers(columns, length, kind);
}

export function joinedColumn(tables: Table[], name: string): Column {
  const columns = tables.map((table) => table.column(name));
  return joinColumns(columns, commonKind(columns, name));
}
