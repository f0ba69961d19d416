import { binPlot } from "trellis-gl";
import { afterAll, expect, test } from "vitest";
import { openDuckDB } from "./duckdb.js";
import { filterShownBy, openDashboard, shownBy, until } from "./shared/dashboard.js";
import { linkedSuite } from "./shared/linked.js";
import { listingSuite } from "./shared/listing.js";

const engine = await openDuckDB();
afterAll(engine.close);

linkedSuite(engine);
listingSuite(engine);

test("past a million groups none are sent, and each step takes a statement", async () => {
  const sql = `SELECT i // 10000 AS a, i % 100 AS x, i // 100 % 100 AS y FROM range(1010000) t(i)`;
  const breaks = Array.from({ length: 101 }, (_, i) => i - 0.5);
  const { line, charts } = await openDashboard(engine, { sql }, [
    { formula: "~ a", drag: "x" },
    { formula: "~ x * y", panel: binPlot({ breaks, statistic: "count" }) },
  ]);
  const [brushed, follower] = charts;
  const asked = [];
  for (const last of [19, 20]) {
    brushed.setSelected([{ column: "a", range: [10, last] }], true);
    await until(() => filterShownBy(follower)[0]?.range[1] === last);
    expect((await shownBy(follower)).panels[0].rows).toBe((last - 9) * 10_000);
    asked.push(line.take().map(({ rows }) => rows.length));
  }
  expect(asked).toEqual([[1, 10_000], [10_000]]);
});
