/** `trellis-gl/sql`: tables that stay in their database. */
import { PlotError } from "../core/errors.js";
import { badOption, checkNames } from "../core/options.js";
import { suggestion } from "../core/suggest.js";
import { OPEN_SOURCE } from "../grid/source.js";
import type { Connection } from "./database.js";
import { duckdb, trino } from "./dialects.js";
import { SqlSource } from "./source.js";
import { quoteName } from "./text.js";

export { duckdbQuery, duckdbWasmQuery } from "./duckdb.js";

export interface SqlTableOptions {
  /** One name (never split at dots), the parts of a qualified name, or a SELECT to read from. */
  table: string | readonly string[] | { sql: string };
  dialect: "duckdb" | "trino";
  /** Runs one statement, and gives all its rows. `signal` aborts when they are no longer needed. */
  query(
    sql: string,
    options: { signal: AbortSignal },
  ): PromiseLike<readonly object[] | { numRows: number }>;
}

const OPTIONS = ["table", "dialect", "query"];
const DIALECTS = new Map(Object.entries({ duckdb, trino }));

function isName(name: unknown): name is string {
  return typeof name === "string" && name !== "" && !name.includes("\0");
}

function fromClause(table: unknown): string {
  const parts: unknown[] = [table].flat();
  if (parts.length > 0 && parts.every(isName)) return parts.map(quoteName).join(".");
  const sql = (table as { sql?: unknown } | undefined)?.sql;
  // The bracket has a line of its own, in case the statement ends in a comment.
  if (typeof sql === "string" && sql.trim()) return `(${sql.trim().replace(/;$/, "")}\n)`;
  const expected = 'a name, an array of name parts, or { sql: "SELECT …" }';
  throw badOption("The table of sqlTable", expected, table);
}

function connectionOf(options: unknown): Connection {
  if (typeof options !== "object" || options === null) {
    const message = "sqlTable takes an object: sqlTable({ table, dialect, query }).";
    throw new PlotError("bad-option", message);
  }
  checkNames(options, OPTIONS);
  const { table, dialect: name, query } = options as Record<string, unknown>;
  const dialect = DIALECTS.get(name as string);
  if (!dialect) {
    const cure = suggestion(String(name), [...DIALECTS.keys()]);
    throw new PlotError("bad-option", `sqlTable has no dialect "${String(name)}". ${cure}`);
  }
  if (typeof query !== "function") {
    throw badOption("The query of sqlTable", "a function, (sql, { signal }) => rows", query);
  }
  return { from: fromClause(table), dialect, query: (sql, given) => query(sql, given) };
}

/** An instance of a class, so that specs compare it by identity and never merge it. */
class SqlTable {
  readonly #connection: Connection;

  constructor(options: SqlTableOptions) {
    this.#connection = connectionOf(options);
    Object.freeze(this);
  }

  /** @internal */
  [OPEN_SOURCE](): unknown {
    return new SqlSource(this.#connection);
  }
}

export type { SqlTable };

/** A table in DuckDB or Trino, to give as a spec's `data`. Only aggregates leave the database. */
export function sqlTable(options: SqlTableOptions): SqlTable {
  return new SqlTable(options);
}
