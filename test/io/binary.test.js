import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { compute, histogram } from "trellis-gl";
import { readTable } from "trellis-gl/io";
import { describe, expect, test } from "vitest";
import { periodOf } from "../../src/io/binary/periods.js";
import { isMarkedAsTime } from "../../src/data/column.js";
import { ROOT } from "../../scripts/project.js";
import { loadFlights } from "../support/flights.js";
import { failure, plain, read, scratchFolder, streamOf, tableOf } from "./read.js";

const folder = scratchFolder();
const CUT_OFF = { code: "bad-file", message: expect.stringMatching(/cut off/) };
const fixture = (name) => readFileSync(join(ROOT, "test/fixtures", name));

/** The hours that `clock` gives for a column of one time of day, in a zone that must not matter. */
async function clockOf(data) {
  const spec = { data, formula: "~ clock(t)", timeZone: "Asia/Tokyo" };
  const result = await compute({ ...spec, panel: histogram({ step: 0.5 }), backend: "cpu" });
  return result.toRows()[0];
}

async function parquetOf(query, settings = "") {
  const path = join(folder, "table.parquet");
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  await connection.run(`COPY (${query}) TO '${path}' (FORMAT parquet ${settings})`);
  connection.closeSync();
  instance.closeSync();
  return readFileSync(path);
}

describe("Parquet", () => {
  test("of few bytes and many cells is refused only if its row groups are long", async () => {
    const columns = Array.from({ length: 14 }, (_, i) => `${i} AS c${i}`);
    const query = `SELECT ${columns} FROM range(5000000)`;
    const short = await parquetOf(query, ", ROW_GROUP_SIZE 1000000");
    expect(short.length * 1000).toBeLessThan(70e6);
    // The first progress comes after the limits are checked.
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(await failure(readTable(short, options))).toMatchObject({ code: "aborted" });

    const long = await parquetOf(query, ", ROW_GROUP_SIZE 5000000");
    expect(await failure(readTable(long))).toMatchObject({
      code: "limit-exceeded",
      message: expect.stringMatching(/70,000,000 cells .* row groups of a million/),
    });
  });

  test("has every plain type, with nulls", async () => {
    const file = await parquetOf(`
      SELECT -7::BIGINT AS big, 200::UTINYINT AS tiny, 18e18::UBIGINT AS huge, 0.5::FLOAT AS half,
        1.15::DECIMAL(9, 2) AS price, -1.15::DECIMAL(30, 2) AS wide, DATE '2024-01-31' AS day,
        TIMESTAMP '1969-12-31 23:59:59.5' AS micros, TIMESTAMP_NS '2024-01-31 10:00:00.25' AS nanos,
        '00501' AS __proto__, true AS ok
      UNION ALL SELECT ${Array(11).fill("NULL")}`);
    expect(await tableOf(file)).toEqual({
      big: [-7, NaN],
      tiny: [200, NaN],
      huge: [18e18, NaN],
      half: [0.5, NaN],
      price: [1.15, NaN],
      wide: [-1.15, NaN],
      day: { times: ["2024-01-31T00:00:00.000Z", null] },
      micros: { times: ["1969-12-31T23:59:59.500Z", null] },
      nanos: { times: ["2024-01-31T10:00:00.250Z", null] },
      ["__proto__"]: ["00501", null],
      ok: [true, null],
    });
  });

  test.each(["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"])(
    "%s, in several row groups",
    async (codec) => {
      const query = "SELECT i, 'k' || i % 3 AS k FROM range(5000) AS t(i)";
      const file = await parquetOf(query, `, COMPRESSION ${codec}, ROW_GROUP_SIZE 2048`);
      const i = Array.from({ length: 5000 }, (_, row) => row);
      const table = { i, k: i.map((row) => `k${row % 3}`) };
      expect(await tableOf(file)).toEqual(table);
      expect(plain(await readTable(streamOf(gzipSync(file), 999)))).toEqual(table);
    },
  );

  test("says what it rounds or leaves out", async () => {
    const file = await parquetOf("SELECT 9007199254740993 AS id, [1, 2] AS list");
    expect((await read(file)).codes).toEqual(["skipped-column", "rounded"]);
    expect(await tableOf(file, { types: { id: "text" } })).toEqual({ id: ["9007199254740993"] });
    expect((await failure(read(file, { columns: ["list"] }))).code).toBe("unsupported");
    expect((await failure(read(file, { types: { id: "boolean" } }))).code).toBe("bad-option");
  });

  test("has infinite dates and times as missing", async () => {
    const types = ["DATE", "TIMESTAMP", "TIMESTAMP_MS", "TIMESTAMP_NS", "TIMESTAMPTZ"];
    const casts = types.map((type, i) => `v::${type} AS c${i}`);
    const values = "VALUES ('infinity'), ('-infinity'), ('2024-01-31 00:00:00+00')";
    const { table, codes } = await read(await parquetOf(`SELECT ${casts} FROM (${values}) t(v)`));
    const times = [null, null, "2024-01-31T00:00:00.000Z"];
    expect([Object.values(table), codes]).toEqual([types.map(() => ({ times })), []]);
  });

  test("keeps a time of day in its unit, and clock knows it", async () => {
    const data = await readTable(await parquetOf("SELECT TIME '14:45:00' AS t"));
    expect([...data.t]).toEqual([14.75 * 3.6e9]);
    expect(await clockOf(structuredClone(data))).toMatchObject({ x: 14.75 });
  });

  test("may repeat a name, or have a nested column before those that are read", async () => {
    const file = fixture("repeated-names.parquet");
    expect(await read(file)).toMatchObject({
      table: { x: [1, 2], x_2: [10, 20], y: [5, 6] },
      codes: ["repeated-name"],
    });
    expect(await tableOf(file, { columns: ["x_2"] })).toEqual({ x_2: [10, 20] });
    expect(await tableOf(await parquetOf("SELECT {a: 1, b: 2} AS s, 3 AS c"))).toEqual({ c: [3] });
  });

  test("may have the bare LZ4 blocks of fastparquet", async () => {
    const { i, s } = await tableOf(fixture("lz4-fastparquet.parquet"));
    // As pyarrow reads them.
    expect([i.length, i.reduce((sum, value) => sum + value), s.at(-1)]).toEqual([
      5000,
      -3211031944,
      "a3",
    ]);
  });

  test("is read though the Arrow schema in its footer is damaged", async () => {
    const file = fixture("repeated-names.parquet");
    const start = file.indexOf("/////");
    const schema = Buffer.from(file.toString("latin1", start, start + 280), "base64");
    // This is the length of its list of fields.
    expect(schema.readInt32LE(52)).toBe(3);
    schema.writeInt32LE(2 ** 30, 52);
    file.write(schema.toString("base64"), start, "latin1");
    expect((await tableOf(file)).y).toEqual([5, 6]);
  });

  test("has the periods of pandas as their first days", async () => {
    const { month } = await tableOf(fixture("period.parquet"));
    expect(month.times).toEqual(["01", "02", "03"].map((m) => `2024-${m}-01T00:00:00.000Z`));
  });

  test.each([
    ["Y-DEC", 54, "2024-01-01T00:00"],
    ["A-MAR", 54, "2023-04-01T00:00"],
    ["Q-DEC", -1, "1969-10-01T00:00"],
    ["Q-MAR", 217, "2023-07-01T00:00"],
    ["W-SUN", 2819, "2024-01-01T00:00"],
    ["W-WED", 2818, "2023-12-28T00:00"],
    ["B", 14087, "2024-01-01T00:00"],
    ["D", 19723, "2024-01-01T00:00"],
    ["15min", 90, "1970-01-01T01:30"],
  ])("a period of %s numbered %d starts at %s", (frequency, count, start) => {
    expect(periodOf(frequency).startOf(count)).toBe(Date.parse(`${start}Z`));
  });

  test("may have no rows", async () => {
    expect(await tableOf(await parquetOf("SELECT 1 AS a WHERE false"))).toEqual({ a: [] });
  });

  test("is read only where the columns asked for lie", async () => {
    const file = await parquetOf("SELECT i, random() AS noise FROM range(500000) AS t(i)");
    let bytesRead = 0;
    const blob = new Blob([file]);
    blob.slice = (start, end) => {
      const part = Blob.prototype.slice.call(blob, start, end);
      bytesRead += part.size;
      return part;
    };
    expect(Object.keys(await readTable(blob, { columns: ["i"] }))).toEqual(["i"]);
    expect(bytesRead).toBeGreaterThan(0);
    expect(bytesRead).toBeLessThan(file.length * 0.7);
  });

  test("that is cut off is refused", async () => {
    const file = await parquetOf("SELECT * FROM range(5000)");
    expect(await failure(read(file.subarray(0, -100)))).toMatchObject(CUT_OFF);
  });

  test("holds three million flights", async () => {
    const path = join(ROOT, "node_modules/vega-datasets/data/flights-3m.parquet");
    const columns = ["origin", "date", "delay"];
    const shares = [];
    const onProgress = ({ loaded, total }) => shares.push(loaded / total);
    const table = await readTable(path, { columns, onProgress });
    const expected = await loadFlights(columns);
    expect(Object.keys(table)).toEqual(columns);
    expect(isMarkedAsTime(table.date)).toBe(true);
    for (const name of columns) {
      expect(expected[name].every((value, row) => Object.is(value, table[name][row]))).toBe(true);
    }
    expect(new Set(shares).size).toBeGreaterThan(10);
    expect(shares.at(-1)).toBe(1);
  });
});

describe("Arrow", () => {
  const batch = new arrow.Table({
    big: arrow.vectorFromArray([5n, null], new arrow.Int64()),
    text: arrow.vectorFromArray(["é", null], new arrow.Utf8()),
    level: arrow.vectorFromArray(["a", "b"]),
    time: arrow.vectorFromArray([new Date(1e12), null], new arrow.TimestampMillisecond()),
    ok: arrow.vectorFromArray([null, false], new arrow.Bool()),
  });
  const time = "2001-09-09T01:46:40.000Z";

  test.each(["file", "stream"])("as a %s of two batches", async (format) => {
    const file = arrow.tableToIPC(batch.concat(batch), format);
    expect(await tableOf(file)).toEqual({
      big: [5, NaN, 5, NaN],
      text: ["é", null, "é", null],
      level: ["a", "b", "a", "b"],
      time: { times: [time, null, time, null] },
      ok: [null, false, null, false],
    });
    expect(await failure(read(file.subarray(0, -30)))).toMatchObject(CUT_OFF);
  });

  test("may have its dictionaries after its batches, as polars writes it", async () => {
    expect(await tableOf(fixture("late-dictionary.arrow"))).toEqual({
      x: [1, 2, 3],
      c: ["a", "b", "a"],
    });
  });

  test("has UUIDs as text", async () => {
    const { u } = await tableOf(fixture("uuid.arrow"));
    expect(u).toEqual(["cf5a7461-1121-4826-a44f-bbb01823f3e3", null]);
  });

  test("has infinite times as missing", async () => {
    const data = BigInt64Array.of(2n ** 63n - 1n, -(2n ** 63n), 10n ** 18n);
    const type = new arrow.TimestampNanosecond();
    const table = new arrow.Table({ t: arrow.makeVector(arrow.makeData({ type, data })) });
    expect(await tableOf(arrow.tableToIPC(table))).toEqual({ t: { times: [null, null, time] } });
  });

  test.each([
    [new arrow.TimeSecond(), 53_100],
    [new arrow.TimeNanosecond(), 53_100n * 10n ** 9n],
  ])("has a %s that clock knows, in a file or as a table", async (type, count) => {
    const table = new arrow.Table({ t: arrow.vectorFromArray([count], type) });
    expect(await clockOf(await readTable(arrow.tableToIPC(table)))).toMatchObject({ x: 14.75 });
    expect(await clockOf(table)).toMatchObject({ x: 14.75 });
  });

  test("is refused if it is big-endian", async () => {
    // One message, in FlatBuffers: a schema whose only field says that the numbers are big-endian.
    const message = "10000000 0a000c00 08000a00 04000000 0c000000 10000000 04000100";
    const schema = "06000800 04000000 08000000 01000000";
    const file = Buffer.from(`ffffffff 2c000000 ${message} ${schema}`.replaceAll(" ", ""), "hex");
    expect(await failure(read(file))).toMatchObject({
      code: "bad-file",
      message: expect.stringMatching(/big-endian/),
    });
  });

  test("that would swell from a few bytes is refused", async () => {
    const nulls = arrow.makeVector(arrow.makeData({ type: new arrow.Null(), length: 1e8 }));
    expect(await failure(read(arrow.tableToIPC(new arrow.Table({ nulls }))))).toMatchObject({
      code: "limit-exceeded",
      message: expect.stringMatching(/100,000,000 cells in a file of \d+ bytes/),
    });
  });

  const mixed = flechette.tableFromArrays({ word: ["a"], list: [[1]], size: [0.5] });
  test.each([
    ["a file from polars", fixture("late-dictionary.arrow"), 0x7ffffff0],
    ["a stream", flechette.tableToIPC(mixed, { format: "stream" }), 0x7ffffff0],
    // As the upper half of a count of rows, this still makes a number that JavaScript can hold.
    ["a file", flechette.tableToIPC(mixed, { format: "file" }), 0xffff],
  ])("as %s is read or refused, whatever length is damaged", async (_, file, length) => {
    const outcomes = new Set();
    for (let at = 8; at + 4 <= file.length; at += 4) {
      const damaged = Buffer.from(file);
      damaged.writeInt32LE(length, at);
      outcomes.add(
        await read(damaged).then(
          () => "read",
          ({ code }) => code,
        ),
      );
    }
    // A damaged count may pass for a true one that is over a limit.
    outcomes.delete("limit-exceeded");
    expect([...outcomes].sort()).toEqual(["bad-file", "read"]);
  });

  test("has decimals as float64", async () => {
    const types = { a: flechette.decimal(20, 2) };
    const table = flechette.tableFromArrays({ a: [1.25, null] }, { types });
    expect(await tableOf(flechette.tableToIPC(table))).toEqual({ a: [1.25, NaN] });
  });

  test("may be compressed with LZ4, as Feather is", async () => {
    const thirds = Float64Array.from({ length: 20_000 }, (_, i) => i % 3);
    // The bytes of `thirds` through `lz4 -B4 -BD -BX`: three blocks, each copying from the last.
    const frame = readFileSync(new URL("thirds.lz4", import.meta.url));
    const codec = flechette.CompressionType.LZ4_FRAME;
    flechette.setCompressionCodec(codec, {
      encode: (bytes) => (bytes.length > 9999 ? frame : bytes),
    });
    const file = flechette.tableToIPC(flechette.tableFromArrays({ thirds }), {
      format: "file",
      codec,
    });
    expect(file.length).toBeLessThan(2000);
    expect((await readTable(file)).thirds).toEqual(thirds);
  });
});
