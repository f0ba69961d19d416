import { compute } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { afterAll, expect, test } from "vitest";
import { openDuckDB } from "./duckdb.js";

const { query, close } = await openDuckDB();
afterAll(close);

const rows = ["a", "A", "A", "é", "e", "b"].map((g, i) => ({ g, x: i, z: 2 ** i }));
await query("CREATE TABLE t (g VARCHAR COLLATE NOCASE.NOACCENT, x DOUBLE, z DOUBLE)");
await query(`INSERT INTO t VALUES ${rows.map(({ g, x, z }) => `('${g}', ${x}, ${z})`)}`);

test.each([
  ["an axis", { formula: "z ~ g * x" }, 63],
  ["a condition", { formula: "z ~ x * x | g" }, 63],
  ["a filter", { formula: "z ~ x * x", filter: [{ column: "g", in: ["A"] }] }, 6],
])("a column's collation does not merge the levels of %s", async (_, spec, total) => {
  const panel = { type: "binPlot", statistic: "sum", breaks: 2 };
  const cellsOf = async (data) => (await compute({ ...spec, panel, data })).toRows();
  const cells = await cellsOf(sqlTable({ table: "t", dialect: "duckdb", query }));
  expect(cells).toEqual(await cellsOf(rows));
  expect(cells.reduce((sum, { z }) => sum + z, 0)).toBe(total);
});
