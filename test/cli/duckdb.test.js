/** What only the command's DuckDB route does: several files, their folders, and its own needs. */
import { mkdir, readdir, truncate } from "node:fs/promises";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { fitsInMemory } from "../../src/cli/files.js";
import { openDuckDB } from "../sql/duckdb.js";
import { commandInProcess, totalOf } from "./in-process.js";
import { csv, FORMULA, inThreeFiles } from "./spellings.js";

const { at, write, sums } = await commandInProcess();
const { query, close } = await openDuckDB();
const DUCKDB = ["--engine", "duckdb"];

afterAll(close);
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.doUnmock("@duckdb/node-api");
});

async function writeParquet(name, select) {
  const path = at(await write(name, "")).replaceAll("'", "''");
  await query(`COPY (${select}) TO '${path}' (FORMAT parquet)`);
  return name;
}

const whole = await sums(await write("whole.csv", csv()), FORMULA);

test("several files are one table, though each has its own dialect and total", async () => {
  const names = await Promise.all(inThreeFiles().map((text, i) => write(`part${i}.csv`, text)));
  for (const files of ["part*.csv", names]) {
    const { cells, warnings } = await sums(files, FORMULA);
    expect(cells).toEqual(whole.cells);
    expect(warnings[0]).toMatch(/^In "part1.csv": Line 102 \("Total"\) holds the sums/);
  }
});

test("a message about a whole column names the file and its own line", async () => {
  await write("stray0.csv", "x,z\n1,1\n2,2\n");
  await write("stray1.csv", "x,z\n3,4.5\n4,oops\n5,NA\n");
  const result = await sums("stray*.csv", "z ~ x * z");
  expect(totalOf(result)).toBe(7.5);
  expect(result.warnings[0]).toContain('line 3 of "stray1.csv" has "oops"');
});

test("a warning that every file raises is said once", async () => {
  for (const i of [0, 1, 2]) await write(`titled${i}.csv`, `Day ${i}\nx,y,z\n1,1,1\n2,2,2\n`);
  const { warnings } = await sums("titled*.csv", "z ~ x * y");
  expect(warnings).toEqual([expect.stringMatching(/^In "titled0.csv", and 2 more like it: /)]);
});

test("an empty file among others is left out, and said to be", async () => {
  await write("empty.csv", "");
  const { cells, warnings } = await sums(["empty.csv", "whole.csv"], FORMULA);
  expect(cells).toEqual(whole.cells);
  expect(warnings[0]).toBe('Empty files are left out: "empty.csv".');
});

const WRITERS = {
  csv: (name, rows) => write(name, [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n")),
  jsonl: (name, rows) => write(name, rows.map((row) => JSON.stringify(row)).join("\n")),
  parquet(name, rows) {
    const values = rows.map((row) => `(${Object.values(row)})`);
    return writeParquet(name, `FROM (VALUES ${values}) AS t(${Object.keys(rows[0])})`);
  },
};

test.each(Object.keys(WRITERS))(
  "a column that some %s files lack is missing there",
  async (type) => {
    await WRITERS[type](`gap0.${type}`, [{ x: 1 }, { x: 2 }]);
    await WRITERS[type](
      `gap1.${type}`,
      [3, 4].map((x) => ({ z: 10 * x, x })),
    );
    await WRITERS[type](`gap2.${type}`, [{ x: 5 }, { x: 6 }]);
    const { cells, warnings } = await sums(`gap*.${type}`, "z ~ x * x | x");
    expect(cells.map(({ z }) => z)).toEqual([30, 40]);
    expect(warnings[0]).toContain(`Column "z" is not in "gap0.${type}" and 1 more`);
  },
);

test.each(Object.keys(WRITERS))(
  "a folder gives %s a column, unless it has its own",
  async (type) => {
    const file = await WRITERS[type](`temp=20/city=New%20York/a.${type}`, [
      { temp: 19.5 },
      { temp: 25.5 },
    ]);
    await WRITERS[type](`temp=30/city=Oslo/a.${type}`, [{ temp: 1 }, { temp: 2 }]);
    expect(totalOf(await sums(file, "temp ~ temp * temp", ...DUCKDB))).toBe(45);
    const { cells } = await sums(`*/*/a.${type}`, "temp ~ temp * temp | city");
    const inCity = (name) => totalOf({ cells: cells.filter(({ city }) => city === name) });
    expect(["New York", "Oslo"].map(inCity)).toEqual([45, 3]);
    expect((await sums(file, "temp ~ temp * temp | city")).error).toContain("--engine duckdb");
  },
);

test("odd names of files and columns are safe", async () => {
  const name = `"a""; drop table t --"`;
  await write("it's [1].csv", `${name},z\n1,1\n2,2\n`);
  await writeParquet("it's [1].parquet", `SELECT 1 AS ${name}, 3 AS z`);
  await writeParquet("it's 1.parquet", `SELECT 1 AS ${name}, 9 AS z`);
  for (const file of ["it's [1].csv", "it's [1].parquet"]) {
    expect(totalOf(await sums(file, 'z ~ z * `a"; drop table t --`', ...DUCKDB))).toBe(3);
  }
});

await write("mixed0.csv", "x,z\n1,1\n");
await write("mixed1.json", '[{ "x": 1, "z": 1 }]');
await writeParquet("mixed2.parquet", "SELECT 1 AS x, 1 AS z");
await writeParquet("mixed3.parquet", "SELECT 'one' AS x, 1 AS z");

test.each([
  ["No file matches", "absent*.csv"],
  ['In "mixed1.json": The file is JSON, but the first is CSV', "mixed[01].*"],
  ['"mixed2.parquet" is not in the format', "mixed[02].*"],
  ['In "mixed3.parquet": Column "x" holds text, but numbers', "mixed[23].*"],
  ['no column "zz". Did you mean "z"?', "mixed2.*", "zz ~ x * x"],
  ["reads one file", "mixed0.*", "z ~ x * x", "--engine", "memory"],
])("a refusal says %j", async (message, files, formula = "z ~ x * x", ...flags) => {
  expect((await sums(files, formula, ...flags)).error).toContain(message);
});

test("the temporary folder is left empty, and one that is missing is named", async () => {
  vi.stubEnv("TMPDIR", at("temporary"));
  const { error } = await sums("whole.csv", FORMULA, ...DUCKDB);
  expect(error).toMatch(/temporary folder "temporary", but it does not exist.*TMPDIR/);
  await mkdir(at("temporary"));
  expect(await sums("whole.csv", FORMULA, ...DUCKDB)).toEqual(whole);
  expect(await readdir(at("temporary"))).toEqual([]);
});

test("a DuckDB that is too old is refused by its version", async () => {
  vi.doMock("@duckdb/node-api", () => ({ version: () => "v1.2.2" }));
  const { error } = await sums("whole.csv", FORMULA, ...DUCKDB);
  expect(error).toContain("needs DuckDB 1.3 or later, but v1.2.2 is installed");
});

test("Parquet past the memory is queried where it lies, or refused with the cause", async () => {
  await writeParquet("large.parquet", "SELECT i % 2 AS z FROM range(8000000) AS t(i)");
  vi.spyOn(process, "constrainedMemory").mockReturnValue(200e6);
  expect(totalOf(await sums("large.parquet", "z ~ z * z"))).toBe(4e6);
  const { error } = await sums("large.parquet", "z ~ z * z", "--types.z", "text");
  expect(error).toMatch(/may not fit in memory.*column "z" as BIGINT/);
});

test("whether a file fits goes by the memory allowed, and for Parquet by the columns needed", async () => {
  await writeParquet("small.parquet", "FROM range(100)");
  await write("grows.csv", "x,y\n1,2\n");
  vi.spyOn(process, "constrainedMemory").mockReturnValue(10_000);
  expect(await fitsInMemory(at("grows.csv"), 2)).toBe(true);
  await truncate(at("grows.csv"), 5000);
  expect(await fitsInMemory(at("grows.csv"), 2)).toBe(false);
  expect(await fitsInMemory(at("small.parquet"), 2)).toBe(true);
  expect(await fitsInMemory(at("small.parquet"), 8)).toBe(false);
});
