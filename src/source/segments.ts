/**
 * The rows of a source, as a short list of *segments*: its first table, and runs of appended rows.
 * A segment never changes, so what is made of it serves for as long as it stays in the list.
 */
import { getOrInsert } from "../core/maps.js";
import { sum } from "../core/numbers.js";
import type { Column, Table } from "../data/column.js";
import { inZone } from "../data/table.js";
import { commonKind, joinColumns, joinedColumn, ordersJoined, OwnTable } from "./own-table.js";

/** What a source shares with all that are appended to it. */
export interface Origin {
  /**
   * The first table, which gives the columns their names and kinds. Once `keep` has dropped any of
   * its rows, a sample stands in for it.
   */
  table: Table;
}

export interface Segment {
  /** The rows as they were given. */
  given: Table;
  /** The same rows, in columns that suit the first table's. */
  table: Table;
}

export interface Segments {
  origin: Origin;
  /** In the data's order. There is at least one, though it may have no rows. */
  list: Segment[];
  length: number;
  /** How many rows have been added or dropped so far. It tells two windows of one length apart. */
  turnover: number;
}

/** A segment merges with those after it once they are as large as it is, up to this size in all. */
export const MOST_MERGED = 2 ** 18;
/** Up to this size it always merges, since each segment costs every frame something. */
export const SMALL_SEGMENT = 1024;

/** A table whose columns are each made once, when they are first asked for. */
function tableMadeBy(
  make: (name: string) => Column,
  shape: Pick<Table, "length" | "names" | "timeZone">,
): Table {
  const made = new Map<string, Column>();
  return {
    ...shape,
    column(name) {
      return getOrInsert(made, name, () => make(name));
    },
  };
}

/** Numbers that follow times are times too, and text keeps the order that the first table gave. */
export function segmentOf(given: Table, origin: Origin): Segment {
  function suited(name: string): Column {
    const [first, own] = [origin.table.column(name), given.column(name)];
    const kind = commonKind([first, own], name);
    const column = own.kind === kind ? own : joinColumns([own], kind);
    return column.kind === "category" ? { ...column, order: ordersJoined([first, own]) } : column;
  }
  return { given, table: tableMadeBy(suited, { length: given.length, names: origin.table.names }) };
}

/** Tables that are to become one segment. */
interface Run {
  tables: Table[];
  length: number;
}

function shouldMerge(earlier: Run, later: Run): boolean {
  const [a, b] = [earlier, later].map(({ tables }) => (tables[0] as OwnTable).clocks);
  const isSmall = earlier.length <= Math.max(later.length, SMALL_SEGMENT);
  return a === b && isSmall && earlier.length + later.length <= MOST_MERGED;
}

/**
 * Merges as a binary counter carries, so that the segments stay few, and each row is copied only a
 * few times. The oldest segment never merges: it may be the user's table, or be about to be dropped.
 */
export function withAdded(before: Segments, added: OwnTable[]): Segments {
  const { origin } = before;
  const runs = before.list.map(({ given }): Run => ({ tables: [given], length: given.length }));
  for (const table of added) {
    runs.push({ tables: [table], length: table.length });
    while (runs.length > 2 && shouldMerge(runs.at(-2)!, runs.at(-1)!)) {
      const [later, earlier] = [runs.pop()!, runs.at(-1)!];
      for (const one of later.tables) earlier.tables.push(one);
      earlier.length += later.length;
    }
  }
  const list = runs.map(({ tables, length }, i) => {
    const known = before.list.at(i);
    if (tables.length === 1)
      return known?.given === tables[0] ? known : segmentOf(tables[0], origin);
    const merged = new OwnTable(length, origin.table.names, (name) => joinedColumn(tables, name));
    return segmentOf(merged, origin);
  });
  const rows = sum(added.map(({ length }) => length));
  return { origin, list, length: before.length + rows, turnover: before.turnover + rows };
}

export function tablesOf({ list }: Segments, timeZone?: string): Table[] {
  return list.map(({ table }) => inZone(table, timeZone));
}

const wholeTables = new WeakMap<Segments, Table>();

/** All the rows as one table, which all who ask for it share. Its columns are joined on demand. */
export function wholeTable(segments: Segments, timeZone?: string): Table {
  const tables = tablesOf(segments, timeZone);
  if (tables.length === 1) return tables[0];
  const known = wholeTables.get(segments);
  if (known && known.timeZone === timeZone) return known;
  const shape = { length: segments.length, names: segments.origin.table.names, timeZone };
  const whole = tableMadeBy((name) => joinedColumn(tables, name), shape);
  wholeTables.set(segments, whole);
  return whole;
}
