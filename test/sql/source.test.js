/** What a table in a database does around its answers: queries, replies, limits and errors. */
import { tableFromArrays as flechetteTable } from "@uwdata/flechette";
import { tableFromJSON } from "apache-arrow";
import { binPlot, compute, hexBin, kernelDensity, scatter, surfaceSmooth } from "trellis-gl";
import * as entry from "trellis-gl/sql";
import { afterAll, describe, expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { evenEdges } from "../../src/grid/cells.js";
import { openDuckDB } from "./duckdb.js";
import { bindSql, contextOf, expectClose } from "./shared/oracle.js";
import { createTable, mixedColumns, watchedTable } from "./shared/tables.js";

const { sqlTable } = entry;
const engine = await openDuckDB();
afterAll(engine.close);

const generated = (rows) => ({
  sql: `SELECT i, hash(i) / 2e19 AS x, hash(-i - 1) / 2e19 AS y, x * y AS z, 'p' || i % 6 AS p,
    'id' || i AS id FROM range(${rows}) AS t(i) -- a last comment`,
});

function binsOver(hi) {
  const edges = evenEdges(0, hi, 4);
  const cells = { shape: "rect", xEdges: edges, yEdges: edges };
  return [{ part: 0, request: { kind: "bins", cells, statistic: "count", minCount: 1 } }];
}

describe("sqlTable", () => {
  const options = { table: "t", dialect: "duckdb", query: engine.query };

  test("is exported beside the two adapters, and gives a frozen instance", () => {
    expect(Object.keys(entry)).toEqual(["duckdbQuery", "duckdbWasmQuery", "sqlTable"]);
    const table = sqlTable(options);
    expect(Object.isFrozen(table)).toBe(true);
    expect(Object.getPrototypeOf(table)).not.toBe(Object.prototype);
  });

  test.each([
    [undefined, "bad-option", /takes an object/],
    [{ ...options, dialect: "duck" }, "bad-option", /Did you mean "duckdb"/],
    [{ ...options, tabel: "t" }, "unknown-option", /Did you mean "table"/],
    [{ ...options, query: "SELECT 1" }, "bad-option", /must be a function/],
    ...["", [], ["a", 1], { sql: " " }, null].map((table) => [
      { ...options, table },
      "bad-option",
      /a name/,
    ]),
  ])("refuses %j", (given, code, message) => {
    expect(() => sqlTable(given)).toThrow(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    );
  });

  test("quotes each part of a name, and splits none", async () => {
    await engine.query(`CREATE SCHEMA "my.""schema"`);
    await engine.query(
      `CREATE TABLE "my.""schema"."a.b" AS SELECT 1 AS "__proto__", 'a' || chr(0) AS s`,
    );
    const { data } = watchedTable(engine, ['my."schema', "a.b"]);
    const result = await compute({
      data,
      formula: "~ `__proto__` * s | s",
      panel: binPlot({ statistic: "count" }),
    });
    expect(result.panels).toMatchObject([{ conditions: { s: "a\0" }, rows: 1 }]);
    expect(result.toRows()).toMatchObject([{ count: 1 }]);
  });
});

describe("replies", async () => {
  const table = await createTable(engine, mixedColumns(300));
  const spec = { formula: "c ~ a * b | site + wet", panel: binPlot({ breaks: 4 }) };
  const rowsThrough = async (convert) => {
    const query = async (sql) => convert(await engine.query(sql));
    return (
      await compute({ ...spec, data: sqlTable({ table, dialect: "duckdb", query }) })
    ).toRows();
  };
  const asText = (_, value) =>
    ["bigint", "number"].includes(typeof value) ? String(value) : value;
  const byColumn = (rows) =>
    Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));

  test.each([
    ["JSON with numbers as strings", (rows) => JSON.parse(JSON.stringify(rows, asText))],
    ["an apache-arrow table", tableFromJSON],
    ["a flechette table", (rows) => flechetteTable(byColumn(rows))],
  ])("may be %s", async (_, convert) => {
    const expected = await rowsThrough((rows) => rows);
    expect(expected.length).toBeGreaterThan(20);
    expectClose(await rowsThrough(convert), expected);
  });

  test.each([
    [() => undefined, /gave undefined/],
    [(rows) => ({ rows }), /a lone object/],
    [(rows) => rows.map(Object.values), /not objects/],
    [() => [{ wrong: 1 }], /without the column/],
  ])("of the wrong shape are explained (%#)", (convert, message) =>
    expect(rowsThrough(convert)).rejects.toMatchObject({
      code: "query-failed",
      message: expect.stringMatching(message),
    }),
  );

  test.each([
    ["bins", binPlot({ breaks: 10, statistic: "median" }), 11 * 11],
    ["hexagons", hexBin({ bins: 8 }), 200],
    ["density", kernelDensity({ n: 8 }), 80 * 80],
    ["a narrow density", kernelDensity({ n: 8, h: 0.001 }), 8 * 8],
    ["a smooth", surfaceSmooth({ breaks: 2 }), 100 * 100],
  ])("for %s follow the grid, and cover all panels at once", async (_, panel, cells) => {
    // The same rows in each panel, since a smooth asks more of rows that are harder to fit.
    const copies = `SELECT x, y, z, 'p' || k AS p FROM (${generated(40_000).sql}\n), range(6) AS c(k)`;
    const [one, six] = [generated(40_000), { sql: copies }].map((rows) =>
      watchedTable(engine, rows),
    );
    await compute({ formula: "z ~ x * y", data: one.data, panel });
    await compute({ formula: "z ~ x * y | p", data: six.data, panel });
    // A look at the first rows is no scan.
    const scansOf = ({ log }) => log.filter(({ sql }) => !sql.endsWith("LIMIT 255"));
    expect(Math.max(...scansOf(one).map((entry) => entry.rows))).toBeLessThanOrEqual(cells);
    expect(scansOf(six).length).toBeLessThanOrEqual(scansOf(one).length + 1);
  });
});

describe("queries", () => {
  test("a plain binned plot reads the table for its ranges, its steps and its bins", async () => {
    const { data, log } = watchedTable(engine, generated(1000));
    await compute({ formula: "z ~ x * y", data, panel: binPlot() });
    expect(log.filter(({ sql }) => !sql.startsWith("DESCRIBE"))).toHaveLength(3);
  });

  test("a view seen before asks nothing, whatever became of its answer", async () => {
    const { data, log } = watchedTable(engine, generated(1000));
    const rowSet = await bindSql(data, { x: "x", y: "y" });
    const first = await rowSet.answer(binsOver(1), contextOf());
    const kept = structuredClone(first);
    first[0].count.fill(0);
    await rowSet.answer(binsOver(0.5), contextOf());
    const asked = log.length;
    expect(await rowSet.answer(binsOver(1), contextOf())).toEqual(kept);
    expect(log).toHaveLength(asked);
  });

  test.each([
    ["the job is cancelled", ({ job }) => job.cancel()],
    ["the row set is destroyed", ({ rowSet }) => rowSet.destroy()],
  ])("abort when %s, even if the query function never returns", async (_, end) => {
    const job = new Job();
    const signals = [];
    let rowSet = undefined;
    const query = (sql, { signal }) => {
      signals.push(signal);
      if (!rowSet) return engine.query(sql);
      setImmediate(() => end({ job, rowSet }));
      return new Promise(() => undefined);
    };
    rowSet = await bindSql(
      sqlTable({ table: generated(10), dialect: "duckdb", query }),
      { x: "x", y: "y" },
      job,
    );
    await expect(rowSet.answer(binsOver(1), contextOf({ job }))).rejects.toMatchObject({
      code: "aborted",
    });
    expect(signals.map((signal) => signal.aborted)).toEqual([false, false, true]);
  });

  test("a failure keeps its cause, and is not remembered", async () => {
    const cause = new Error("The line is down.");
    let isDown = false;
    const query = (sql) => (isDown ? Promise.reject(cause) : engine.query(sql));
    const rowSet = await bindSql(sqlTable({ table: generated(10), dialect: "duckdb", query }), {
      x: "x",
      y: "y",
    });
    isDown = true;
    await expect(rowSet.answer(binsOver(1), contextOf())).rejects.toMatchObject({
      code: "query-failed",
      cause,
    });
    isDown = false;
    const [{ count }] = await rowSet.answer(binsOver(1), contextOf());
    expect(count.reduce((sum, rows) => sum + rows)).toBe(10);
  });
});

describe("limits", () => {
  test("a column of ids is refused without reading the table to its end", async () => {
    const { data, log } = watchedTable(engine, generated(1e13));
    for (const terms of [{ by: ["id"] }, { by: [{ of: "i", levels: ["1"] }] }, { x: "id" }]) {
      await expect(bindSql(data, { x: "x", y: "y", ...terms })).rejects.toMatchObject({
        code: "limit-exceeded",
      });
    }
    expect(Math.max(...log.map((entry) => entry.rows))).toBeLessThanOrEqual(10_001);
  });

  test("a sorted table, whose first rows mislead", async () => {
    const sql = `SELECT i, i // 60000 AS k, CASE WHEN i < 60000 THEN 'a' ELSE 'b' || i END AS s FROM range(780000) AS t(i)`;
    const { data } = watchedTable(engine, { sql });
    const { factors } = await bindSql(data, { x: "i", y: "i", by: ["k"] });
    expect(factors[0].edges).toEqual([0, 2, 4, 6, 8, 10, 12]);
    await expect(bindSql(data, { x: "i", y: "i", by: ["s"] })).rejects.toMatchObject({
      code: "limit-exceeded",
    });
  });

  test("medians of more rows than the database may hold are exact", async () => {
    const small = await openDuckDB({ memory_limit: "64MB", temp_directory: "", threads: "1" });
    // Each bin's values lie close together, and far from those of the others.
    const sql = "SELECT i % 4 AS x, 0 AS y, (i % 4) * 1e12 + i AS z FROM range(4000000) AS t(i)";
    const panel = binPlot({ xBreaks: 4, yBreaks: 1, statistic: "median" });
    const { data } = watchedTable(small, { sql });
    const { panels } = await compute({ formula: "z ~ x * y", data, panel }).finally(small.close);
    expect([...panels[0].grids[0].z]).toEqual([0, 1, 2, 3].map((x) => x * 1e12 + 1_999_998 + x));
  });

  test("a scatter of a large table is a sample, and says so", async () => {
    const { data, log } = watchedTable(engine, generated(400_000));
    const { warnings, panels } = await compute({ formula: "~ x * y", data, panel: scatter() });
    expect(warnings).toMatchObject([
      { code: "sampled", message: expect.stringContaining("400,000") },
    ]);
    expect(panels[0].rows).toBe(400_000);
    expect(Math.abs(log.at(-1).rows - 100_000)).toBeLessThan(3000);
  });

  test.each([
    [
      "z ~ x * y",
      binPlot({ statistic: (values) => values.length }),
      "unsupported",
      /Name a statistic/,
    ],
    ["z ~ x * y", surfaceSmooth({ smoothFun: () => () => 0 }), "limit-exceeded", /needs the rows/],
    ["p ~ x * y", binPlot(), "bad-data", /holds text/],
    ["z ~ x * y | hour(p)", binPlot(), "bad-data", /CAST it to TIMESTAMP/],
    ["z ~ x * yy", binPlot(), "unknown-column", /Did you mean "y"/],
    [
      "z ~ x * asinh(asinh(asinh(asinh(asinh(y)))))",
      binPlot(),
      "limit-exceeded",
      /characters of SQL/,
    ],
  ])("%s gets a clear error (%#)", (formula, panel, code, message) => {
    const { data } = watchedTable(engine, generated(200_000));
    return expect(compute({ formula, data, panel })).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test("a column of lists is refused only where it is used", async () => {
    const { data } = watchedTable(engine, { sql: "SELECT 1 AS x, [1] AS many" });
    expect((await bindSql(data, { x: "x", y: "x" })).parts).toHaveLength(1);
    await expect(bindSql(data, { x: "x", y: "many" })).rejects.toMatchObject({ code: "bad-data" });
  });
});
