/** One file gives one answer on either engine: the same cells, warnings and refusals. */
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { rangeServer, wideParquet } from "../io/range-server.js";
import { workbook } from "../io/workbook.js";
import { openDuckDB } from "../sql/duckdb.js";
import { commandInProcess, totalOf } from "./in-process.js";
import { csv, FORMULA, ROWS, SPELLINGS } from "./spellings.js";

const { at, write, sums } = await commandInProcess();
const { query, close } = await openDuckDB();
afterAll(close);

async function onBothEngines(content, formula, ...flags) {
  await write("table", content);
  const inMemory = await sums("table", formula, ...flags, "--engine", "memory");
  expect(await sums("table", formula, ...flags, "--engine", "duckdb")).toEqual(inMemory);
  return inMemory;
}

const plain = await sums(await write("plain.csv", csv()), FORMULA);

test("the plain spelling gives every row that has a depth", () => {
  const usable = ROWS.filter(({ depth }) => depth !== null);
  expect(totalOf(plain)).toBe(usable.reduce((sum, { z }) => sum + z, 0));
  expect(plain.cells.reduce((sum, { count }) => sum + count, 0)).toBe(usable.length);
});

test.each(SPELLINGS)("%s", async (_, content, ...flags) => {
  expect((await onBothEngines(content, FORMULA, ...flags)).cells).toEqual(plain.cells);
});

test("NA is kept among country codes, as the warning says", async () => {
  const { cells, warnings } = await onBothEngines("c,z\nNA,1\nUS,2\nDE,4\n", "z ~ z * z | c");
  expect(Object.fromEntries(cells.map(({ c, z }) => [c, z]))).toEqual({ NA: 1, US: 2, DE: 4 });
  expect(warnings).toEqual([expect.stringContaining("is kept")]);
});

test("names that differ only in case are two columns", async () => {
  expect(totalOf(await onBothEngines("z,Z\n1,10\n2,20\n", "Z ~ z * z"))).toBe(30);
});

test("labels that differ only in their spaces are pointed out", async () => {
  const rows = "c,z\nNew York,1\nOslo,2\nNew\u00a0York,4\n";
  const { warnings } = await onBothEngines(rows, "z ~ z * z | c");
  expect(warnings).toEqual([expect.stringContaining("different spaces, on line 2 and line 4")]);
});

describe("what only the end of a file settles", () => {
  /** Enough rows to fill a whole block of the spill file. */
  const LENGTH = 135_000;
  const endingIn = (usual, last) => `v,z\n${`${usual},1\n`.repeat(LENGTH)}${last},2\n`;
  const levelsOf = ({ cells }) => Object.fromEntries(cells.map(({ z, ...cell }) => [z, cell]));

  test.each([
    ["day first", "01/02/2024", "13/02/2024", "month(v)", [2, 2]],
    ["month first", "01/02/2024", "02/13/2024", "month(v)", [1, 2]],
    ["a clock time", "2024-02-01", "2024-02-01 10:00", "hour(v)", [0, 10]],
    ["a decimal comma", '"1,250"', '"2,5"', "v", [1.25, 2.5]],
    ["stray text", "12", "007x", "v", [12, undefined]],
  ])("%s", async (_, usual, last, term, expected) => {
    const flags = ["--time-zone", "Asia/Tokyo"];
    const levels = levelsOf(
      await onBothEngines(endingIn(usual, last), `z ~ z * z | ${term}`, ...flags),
    );
    expect([levels[LENGTH]?.[term], levels[2]?.[term]]).toEqual(expected);
  });

  test("a postcode turns numbers back into text", async () => {
    const result = await onBothEngines(endingIn(12, "007"), "z ~ z * z", "--filter", "v=007");
    expect(totalOf(result)).toBe(2);
  });
});

test.each([
  ["is ambiguous: line 2", "x,z\n01/02/2024,1\n03/04/2024,2\n"],
  ["Line 4 has 3 fields", "x,z\n1,1\n2,2\n3,3,3\n"],
  ["never closed", 'x,z\n1,1\n2,"2\n'],
  ['no column "z". Did you mean', "x,Z\n1,1\n"],
  ["is empty", ""],
  ["cut off", '[{"x":1,"z":2},{"x":'],
  ["empty rows", `{ "rows": [${"{},".repeat(2 ** 20)}{}] }`],
  ["damaged", gzipSync("x,z\n1,1\n").subarray(0, 20)],
  ["Parquet file is cut off", "PAR1\x15\x04\x15\x10"],
])("both refuse with the cause %j", async (cause, content) => {
  expect((await onBothEngines(content, "z ~ x * z")).error).toContain(cause);
});

test("a workbook gives the sheet that is named", async () => {
  const rows = [Object.keys(ROWS[0]), ...ROWS.map(Object.values)];
  const content = workbook({ Draft: rows.slice(0, 9), Final: rows });
  expect(await onBothEngines(content, FORMULA, "--sheet", "Final")).toEqual(plain);
});

test.each(["auto", "duckdb"])("--engine %s fetches only the needed columns", async (engine) => {
  const file = await wideParquet(at(""));
  const server = await rangeServer();
  onTestFinished(server.close);
  server.serve(() => ({ file }));
  expect(totalOf(await sums(server.url, "i ~ i * i", "--engine", engine))).toBe(49_995_000);
  expect(server.sent).toBeLessThan(file.length / 4);
});

test("a pipe is read by either", async () => {
  execFileSync("mkfifo", [at("pipe")]);
  const [result] = await Promise.all([
    sums("pipe", FORMULA, "--engine", "duckdb"),
    write("pipe", csv()),
  ]);
  expect(result).toEqual(plain);
});

describe("Parquet", () => {
  async function parquetOf(value) {
    const rows = `SELECT 2 ** i AS z, ${value} AS v FROM range(4) AS t(i)`;
    await query(`COPY (${rows}) TO '${at("made.parquet")}'`);
    return readFile(at("made.parquet"));
  }

  test.each([
    ["a decimal", "(i * 1.15)::DECIMAL(9, 2)", 15],
    ["infinite dates", "[DATE '2024-01-01', DATE '2024-03-01', 'infinity', '-infinity'][i + 1]", 3],
    ["a clock time", "TIMESTAMP '2024-03-10 00:30' + INTERVAL (i) HOUR", 15],
    ["an instant", "TIMESTAMPTZ '2024-03-10 06:30Z' + INTERVAL (i) HOUR", 15],
    [
      "nanoseconds",
      "(['2024-01-01 00:00:00.000000789', '2024-01-02', 'infinity']::TIMESTAMP_NS[])[i + 1]",
      3,
    ],
    ["a UUID", "('00000000-0000-0000-0000-00000000000' || i)::UUID", 15],
    ["text with no mark", "('a' || i)::BLOB", 15],
    ["numbers said to be text", "i", 15, "--types.v", "text"],
  ])("with %s", async (_, value, total, ...flags) => {
    const zone = ["--time-zone", "America/Denver"];
    const result = await onBothEngines(await parquetOf(value), "z ~ v * z", ...zone, ...flags);
    expect(totalOf(result)).toBe(total);
  });

  test.each(["TIME", "TIMETZ"])(
    "with a %s, whose hours are the same in every zone",
    async (type) => {
      const content = await parquetOf(`(TIME '08:30' + INTERVAL (i) HOUR)::${type}`);
      // DuckDB queries the plain file where it lies, and is fed the gzipped one.
      for (const file of [content, gzipSync(content)]) {
        const { cells } = await onBothEngines(
          file,
          "z ~ v * z | clock(v)",
          "--time-zone",
          "Asia/Tokyo",
        );
        expect(cells.map((cell) => cell["clock(v)"])).toEqual([8.5, 9.5, 10.5, 11.5]);
      }
    },
  );

  test.each([
    ["repeated-names.parquet", "y ~ x * x_2"],
    ["period.parquet", "x ~ month * wait"],
    // DuckDB drops the nanoseconds of INT96, which would move the edges of bins of `t` itself.
    ["lz4-fastparquet.parquet", "i ~ hour(t) * c"],
    ["ordered-pyarrow.parquet", "x ~ g * u"],
    ["ordered-polars.parquet", "x ~ x * x | g"],
  ])("%s", async (name, formula) => {
    const content = await readFile(new URL(`../fixtures/${name}`, import.meta.url));
    expect((await onBothEngines(content, formula)).cells.length).toBeGreaterThan(1);
  });

  test("in gzip", async () => {
    expect(totalOf(await onBothEngines(gzipSync(await parquetOf("i")), "z ~ v * z"))).toBe(15);
  });

  test("with a list is refused", async () => {
    expect((await onBothEngines(await parquetOf("[i]"), "z ~ v * z")).error).toContain("Lists");
  });
});
