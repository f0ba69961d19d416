import { describe, expect, test } from "vitest";
import { DRIVERS } from "../support/browser.js";
import { usePage } from "./frames-page.js";

describe("the charts of a crossfilter", () => {
  const inPage = usePage(DRIVERS[1]);
  const ROWS = 300_000;

  test("send no rows for a step among seven ranges, and count as the CPU does", async () => {
    const { step, charts } = await inPage(async (rows) => {
      const { callsDuring, chartOf, compute, crossfilter, rowsFor } = globalThis.kit;
      const table = rowsFor(rows);
      const data = crossfilter(table);
      const panel = { type: "binPlot", statistic: "count", breaks: 20 };
      const specs = [
        { formula: "~ x * y", panel },
        { formula: "~ z", panel: { type: "histogram", breaks: 20 } },
      ];
      const shown = [];
      for (const spec of specs) shown.push((await chartOf({ ...spec, data })).chart);
      const resting = ["x", "y", "z", "x + y", "y - z", "x * z"];
      data.set(
        "resting",
        resting.map((column) => ({ column, range: [-1.5, 2] })),
      );
      const moveTo = (end) => {
        data.set("moving", [{ column: "w", range: [0.1, end] }]);
        return data.settled();
      };
      await moveTo(0.5);
      const step = await callsDuring(() => moveTo(0.6));
      const charts = [];
      for (const [i, chart] of shown.entries()) {
        const onCpu = { ...specs[i], data: table, filter: data.filter, backend: "cpu" };
        const results = [await chart.read(), await compute(onCpu)];
        const [found, expected] = results.map(({ panels }) => [...panels[0].grids[0].count]);
        charts.push({ backend: results[0].backend, found, expected });
      }
      return { step, charts };
    }, ROWS);
    // A mask would be a byte a row for each chart.
    expect(step.sent).toBeLessThan(ROWS / 2);
    for (const { backend, found, expected } of charts) {
      expect([backend, found]).toEqual(["gpu", expected]);
    }
  });

  test("that bind the rows alike send them once, and outlast each other", async () => {
    const { first, second, result } = await inPage(async (rows) => {
      const { binPlot, callsDuring, chartOf, crossfilter, hexBin, rowsFor } = globalThis.kit;
      const spec = { data: crossfilter(rowsFor(rows)), formula: "z ~ x * y | g" };
      const charts = [];
      const add = (panel) =>
        callsDuring(async () => charts.push(await chartOf({ ...spec, panel })));
      const [first, second] = [await add(binPlot({ breaks: 20 })), await add(hexBin({ bins: 20 }))];
      charts[0].chart.destroy();
      await charts[1].chart.update({ xlim: [-1, 1] });
      const { backend, warnings } = await charts[1].chart.read();
      return { first, second, result: { backend, warnings } };
    }, ROWS);
    expect(first.sent).toBeGreaterThan(24 * ROWS);
    expect(second.sent).toBeLessThan(4 * ROWS);
    expect(result).toEqual({ backend: "gpu", warnings: [] });
  });
});
