/** `count` and `rows` of a crossfilter, in a database and in memory. */
import { crossfilter } from "trellis-gl";
import { beforeAll, describe, expect, test } from "vitest";
import { createTable, mixedColumns, watchedTable } from "./tables.js";

export function listingSuite(engine) {
  describe("a crossfilter's rows", () => {
    const mixed = { ...mixedColumns(200), 'a"; --': Array.from({ length: 200 }, (_, i) => i / 4) };
    const filter = [{ column: "tenths", range: [0.5, 2.5] }];
    let [inDatabase, inMemory] = [];

    beforeAll(async () => {
      const name = await createTable(engine, mixed, { 'a"; --': "DECIMAL(9, 2)" });
      [inDatabase, inMemory] = [watchedTable(engine, name).data, mixed].map((data) =>
        crossfilter(data),
      );
      for (const rows of [inDatabase, inMemory]) rows.set("slider", filter);
      return () => [inDatabase, inMemory].forEach((rows) => rows.destroy());
    });

    test("are counted, and have the values that they have in memory", async () => {
      const count = mixed.tenths.filter((value) => value >= 0.5 && value <= 2.5).length;
      expect(await inDatabase.count()).toBe(count);
      const options = { limit: Infinity, orderBy: { column: 'a"; --' } };
      const rows = await inDatabase.rows(options);
      expect(rows).toHaveLength(count);
      expect(rows).toEqual(await inMemory.rows(options));
      expect(await inDatabase.rows({ limit: 0 })).toEqual([]);
    });

    test.each([
      ["a", true],
      ["site", false],
      ["wet", true],
      ["seen", false],
    ])("sort by %s as in memory, with missing values last", async (column, descending) => {
      const options = { columns: [column], limit: 500, offset: 3, orderBy: { column, descending } };
      const rows = await inDatabase.rows(options);
      expect(rows.at(-1)[column]).toBeNull();
      expect(rows).toEqual(await inMemory.rows(options));
    });

    test.each([undefined, { column: "wet" }])("come once each in pages, by %j", async (orderBy) => {
      const pages = [];
      for (const offset of [0, 50, 100, 150]) {
        pages.push(...(await inDatabase.rows({ columns: ['a"; --'], limit: 50, offset, orderBy })));
      }
      expect(new Set(pages.map((row) => row['a"; --'])).size).toBe(await inMemory.count());
      expect(pages).toHaveLength(await inMemory.count());
    });

    test("leave out a column of lists, unless it is named", async () => {
      const sql = "SELECT 1 AS x, 2 AS y, ARRAY[1] AS many";
      const rows = crossfilter(watchedTable(engine, { sql }).data);
      expect(await rows.rows()).toEqual([{ x: 1, y: 2 }]);
      await expect(rows.rows({ columns: ["many"] })).rejects.toMatchObject({ code: "bad-data" });
    });
  });
}
