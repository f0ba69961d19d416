/** Puts columns by name, row objects and Arrow tables behind the one interface `Table`. */
import { PlotError } from "../core/errors.js";
import { formatCount } from "../core/limits.js";
import { getOrInsert } from "../core/maps.js";
import { inRuns, Resumable, runNow, type Steps } from "../core/steps.js";
import { suggestion } from "../core/suggest.js";
import { classOf, describeValue, isList } from "../core/values.js";
import { isArrowTable } from "./arrow.js";
import type { Column, Table } from "./column.js";
import { checkColumnValues, readColumn, toColumn } from "./convert.js";
import { isUtc, placeClocks } from "./zone.js";

type Row = Record<string, unknown> | null | undefined;

function checkRow(row: unknown, index: number): asserts row is Row {
  if (row === undefined || (typeof row === "object" && !isList(row))) return;
  const cure = isList(row) ? "For an array of arrays, use the option matrix." : "";
  throw new PlotError(
    "bad-data",
    `data[${index}] is ${describeValue(row)}. Give rows as objects, such as { x: 1, y: 2 }. ${cure}`.trim(),
  );
}

/** The keys of all the rows, in the order met. */
function namesOfRows(rows: readonly unknown[]): string[] {
  const names = new Set<string>();
  // Most rows have the keys of the row before, and a comparison is cheaper than a look-up.
  const recent: string[] = [];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    checkRow(row, i);
    let place = 0;
    for (const key in row) {
      if (recent[place] !== key) {
        recent[place] = key;
        names.add(key);
      }
      place++;
    }
  }
  return [...names];
}

/** One key's value in every row. A row without a "constructor" must not give Object's. */
export function cellsOfRows(rows: readonly unknown[], name: string): unknown[] {
  const isInherited = name in Object.prototype;
  return (rows as Row[]).map((row) =>
    row && (!isInherited || Object.hasOwn(row, name)) ? row[name] : undefined,
  );
}

type ColumnReader = (name: string) => Steps<Column>;

/** A table whose columns are each converted once, when they are first asked for. */
function tableReadBy(
  convert: ColumnReader,
  { length, names }: Pick<Table, "length" | "names">,
): Table {
  // Several charts may ask for a column while it is being converted.
  const conversions = new Map<string, Resumable<Column>>();
  function read(name: string): Steps<Column> {
    return getOrInsert(conversions, name, () => new Resumable(() => convert(name))).remaining();
  }
  return { length, names, read, column: (name) => runNow(read(name)) };
}

function lazyTable(length: number, names: string[], convert: ColumnReader): Table {
  function convertKnown(name: string): Steps<Column> {
    if (names.includes(name)) return convert(name);
    const message = `The data has no column "${name}". ${suggestion(name, names)}`;
    throw new PlotError("unknown-column", message);
  }
  return tableReadBy(convertKnown, { length, names });
}

function tableOfRows(rows: readonly unknown[]): Table {
  // An empty array names no columns, so it has every column, empty: "no data" is not a failure.
  if (rows.length === 0) return { length: 0, names: [], column: (name) => toColumn([], name) };
  const { length } = rows;
  return lazyTable(length, namesOfRows(rows), function* (name) {
    // The caller may have pushed more rows by now.
    const cells = new Array<unknown>(length);
    yield* inRuns(length, (start, end) => {
      const run = cellsOfRows(rows.slice(start, end), name);
      for (let i = start; i < end; i++) cells[i] = run[i - start];
    });
    return yield* readColumn(cells, name);
  });
}

function tableOfColumns(columns: Map<string, unknown>): Table {
  const names = [...columns.keys()];
  const lengths = names.map((name) => {
    const values = columns.get(name);
    checkColumnValues(values, name);
    return values.length;
  });
  const odd = lengths.findIndex((length) => length !== lengths[0]);
  if (odd >= 0) {
    throw new PlotError(
      "bad-data",
      `Column "${names[odd]}" has ${formatCount(lengths[odd])} values, but "${names[0]}" has ` +
        `${formatCount(lengths[0])}. Give every column the same length, with null for a missing value.`,
    );
  }
  return lazyTable(lengths[0] ?? 0, names, (name) => readColumn(columns.get(name), name));
}

/** Each table's latest view in a zone, so that what is cached for that view is found again. */
const zonedTables = new WeakMap<Table, Table>();

/** The table as a spec with this zone sees it: its dates and other clock times are instants. */
export function inZone(table: Table, timeZone: string | undefined): Table {
  if (isUtc(timeZone)) return table;
  if (zonedTables.get(table)?.timeZone !== timeZone) {
    const read: ColumnReader = function* (name) {
      const column = table.read ? yield* table.read(name) : table.column(name);
      if (column.kind === "category" || !column.isClock) return column;
      const values = new Float64Array(table.length);
      yield* placeClocks(column.values, values, timeZone);
      return { kind: "time", values };
    };
    zonedTables.set(table, { ...tableReadBy(read, table), timeZone });
  }
  return zonedTables.get(table)!;
}

/** Columns by name, row objects or an Arrow table, behind one interface. */
export function toTable(data: unknown): Table {
  if (Array.isArray(data)) return { ...tableOfRows(data), data };
  if (typeof data === "object" && data !== null) {
    if (isArrowTable(data)) {
      const names = data.schema.fields.map((field) => field.name);
      const read: ColumnReader = (name) => readColumn(data.getChildAt(names.indexOf(name)), name);
      return { ...lazyTable(data.numRows, names, read), data };
    }
    if (["Object", "Module"].includes(classOf(data))) {
      return { ...tableOfColumns(new Map(Object.entries(data))), data };
    }
  }
  const cure =
    classOf(data) === "Promise"
      ? "Await it first."
      : "Give an object of columns, an array of row objects or an Arrow table.";
  throw new PlotError("bad-data", `data is ${describeValue(data)}. ${cure}`);
}
