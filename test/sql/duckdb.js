import { DuckDBInstance } from "@duckdb/node-api";
import { duckdbQuery } from "trellis-gl/sql";

/** An engine as the shared suites take it: `{ dialect, query, close }`. */
export async function openDuckDB(settings = {}) {
  const instance = await DuckDBInstance.create(":memory:", settings);
  return { dialect: "duckdb", query: duckdbQuery(instance), close: () => instance.closeSync() };
}
