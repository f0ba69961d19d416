import { DuckDBInstance } from "@duckdb/node-api";
import { duckdbQuery, duckdbWasmQuery } from "trellis-gl/sql";
import { afterAll, expect, test } from "vitest";
import { ABORTS, play } from "./shared/aborts.js";

const instance = await DuckDBInstance.create(":memory:", { threads: "1" });
afterAll(() => instance.closeSync());

test.each(Object.keys(ABORTS))("duckdbQuery: %s", async (name) => {
  const methods = { run: "runAndReadAll", close: "closeSync" };
  expect(await play(name, duckdbQuery, instance, methods)).toEqual(ABORTS[name].expected);
});

test("a failure to connect does not block the queue", async () => {
  let tries = 0;
  const connect = () => (tries++ === 0 ? Promise.reject(new Error("locked")) : instance.connect());
  const query = duckdbQuery({ connect });
  const [first, second] = [query("SELECT 1 AS n"), query("SELECT 2 AS n")];
  await expect(first).rejects.toThrow("locked");
  expect(await second).toEqual([{ n: 2 }]);
});

test("a connection, a promise or nothing is refused in place of a database", async () => {
  const connection = await instance.connect();
  for (const wrong of [connection, Promise.resolve(instance), undefined]) {
    expect(() => duckdbQuery(wrong)).toThrow("await DuckDBInstance.create()");
    expect(() => duckdbWasmQuery(wrong)).toThrow("AsyncDuckDB");
  }
  connection.closeSync();
});
