/** Coordinate systems in a database, against rows that a plain loop has projected. */
import { compute } from "trellis-gl";
import { beforeAll, describe, expect, test } from "vitest";
import { projectionOf } from "../../../src/coords/map-projections.js";
import { bothWays, columnsOf, PANELS, specOf, SYSTEMS } from "../../coords/every-panel.js";
import { expectSame } from "../../coords/expect-same.js";
import { createTable, watchedTable } from "./tables.js";

/** A statement repeats x and y several times, so a forward map that doubled would soon pass this. */
const LONGEST_STATEMENT = 100_000;

/** Each system meets the first `panels` of `PANELS`. */
export function coordsSuite(engine, panels) {
  describe("coordinate systems", () => {
    const columns = columnsOf(400);
    let table;
    beforeAll(async () => (table = await createTable(engine, columns)));

    describe.each(SYSTEMS)("$coords.type", (system) => {
      test.each(PANELS.slice(0, panels))("$type", async (panel) => {
        const { data, log } = watchedTable(engine, table);
        expectSame(await bothWays(system, panel, columns, { data }), 2e-3);
        expect(Math.max(...log.map(({ sql }) => sql.length))).toBeLessThan(LONGEST_STATEMENT);
      });
    });

    test("a view, a box and a lasso together fit in a statement, in the longest projection", async () => {
      const spec = specOf(SYSTEMS.at(-1), PANELS[0]);
      const { x, y } = projectionOf(spec.coords.type, spec.coords.center).terms;
      const [east, north] = [x, y].map((text) => text.replace(/(lon|lat)g?itude/g, "$1"));
      const polygon = Array.from({ length: 60 }, (_, i) =>
        [Math.cos(i / 10), Math.sin(i / 10)].map((share) => 1400 * share),
      );
      const filter = [
        { column: east, range: [-1000, 1500] },
        { column: north, range: [-1500, 1000] },
        { x: east, y: north, polygon },
      ];
      const rowsIn = async (data) =>
        (await compute({ ...spec, data, filter })).panels.map(({ rows }) => rows);
      const expected = await rowsIn(columns);
      expect(Math.min(...expected)).toBeGreaterThan(20);
      expect(await rowsIn(watchedTable(engine, table).data)).toEqual(expected);
    });

    test.each([
      ["polar", "~ speed * hour"],
      ["map", "~ lon * lat"],
    ])("%s gets the defaults that it does in memory", async (coords, formula) => {
      const spec = { coords, formula, panel: { type: "binPlot", breaks: 2 } };
      const remote = await compute({ ...spec, data: watchedTable(engine, table).data });
      expect(remote.coords).toEqual((await compute({ ...spec, data: columns })).coords);
    });

    test("no function throws for a place that is infinite, or on the rim of its domain", async () => {
      const odd = [0, 90, -90, 180, -35, -10, 1e308, Infinity, -Infinity, NaN];
      const pairs = odd.flatMap((a) => odd.map((b) => [a, b]));
      const rows = { a: pairs.map(([a]) => a), b: pairs.map(([, b]) => b) };
      const { data } = watchedTable(engine, await createTable(engine, rows));
      for (const { coords, terms, limits } of SYSTEMS) {
        const formula = terms.length === 3 ? "~ a * b * b" : "~ a * b";
        const spec = { coords, formula, panel: { type: "binPlot", breaks: 2 }, ...limits };
        if (coords.type === "polar") spec.coords = { ...coords, max: 9 };
        const [remote, local] = [
          await compute({ ...spec, data }),
          await compute({ ...spec, data: rows }),
        ];
        expect([coords.type, remote.dropped]).toEqual([coords.type, local.dropped]);
      }
    });
  });
}
