/** Rows in DuckDB as a spec's `data`. */
import { OPEN_SOURCE } from "../../grid/source.js";
import { duckdb, type Dialect, type Value } from "../../sql/dialects.js";
import { SqlSource } from "../../sql/source.js";
import { double } from "../../sql/text.js";
import type { Database } from "./database.js";

/** Beside `columns`, the rows have a `file_index`, which counts their files from 0. */
export interface Relation {
  /** As it stands after FROM. */
  from: string;
  /** The name by which a query knows it. */
  alias: string;
  columns: RelationColumn[];
}

export interface RelationColumn {
  name: string;
  /** Selects the column as it is stored. */
  sql: string;
  /** What the stored column means, given the name by which a query has it. */
  read(column: string): Value;
}

/** A time of day is a number in its file's unit, of which a second has 10 to the `digits`. */
export function timeOfDayValue(sql: string, digits: number): Value {
  return { kind: "number", sql, timeOfDay: `(${sql} / ${double(10 ** (digits - 3))})` };
}

/**
 * Does what `sqlTable` does, but DuckDB is not asked what the columns are. Our readers know more than
 * its types can say, such as the order of levels, and SQL would take "a" and "A" for one name.
 */
export function asData({ from, columns }: Relation, { query }: Database): object {
  const selected = columns.map(({ sql }, i) => `${sql} AS c${i}`).join(", ");
  const dialect: Dialect = {
    ...duckdb,
    // A column's place stands in for its type.
    describe: async () => columns.map(({ name }, i) => ({ name, type: String(i) })),
    read: (_, place) => columns[Number(place)].read(`t.c${place}`),
  };
  const connection = { from: `(SELECT ${selected || "1"} FROM ${from})`, dialect, query };
  return { [OPEN_SOURCE]: () => new SqlSource(connection) };
}
