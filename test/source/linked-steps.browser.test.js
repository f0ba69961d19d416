import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";

let browser;
beforeAll(async () => (browser = await openBrowser()));
afterAll(() => browser?.close());

/** Runs in the page. Gives each chart's numbers after some steps, and those of a fresh `compute`. */
async function afterSteps() {
  const { compute, crossfilter, plot } = await load("trellis-gl");
  const { rowsFor } = await load("/test/gpu/frames.js");
  const clean = rowsFor(210_000);
  clean.y = clean.y.map((value, row) => (row % 19 === 0 ? NaN : value));
  const table = structuredClone(clean);
  const data = crossfilter(table);
  const specs = [
    { formula: "~ x", panel: { type: "histogram", breaks: 30, total: true } },
    { formula: "~ y | g", panel: { type: "histogram", breaks: 20, normalize: "panel" } },
    { formula: "~ x * y", groups: "g", panel: { type: "binPlot", statistic: "count", breaks: 20 } },
    { formula: "~ x * z", panel: { type: "hexBin", statistic: "count", bins: 10 } },
  ].map((spec) => ({ ...spec, width: 400, height: 300, backend: "cpu" }));
  const charts = specs.map((spec) =>
    plot(document.body.appendChild(document.createElement("div")), { ...spec, data }),
  );
  async function moveBox(to) {
    data.set("box", [
      { column: "w", range: [to - 0.4, to] },
      { column: "z", range: [-1, to] },
    ]);
    await Promise.all([data.settled(), data.count()]);
  }
  for (const to of [0.6, 0.62, 0.61]) await moveBox(to);

  // From here on, a chart that read any row but those that cross would lose it.
  const isNear = (value, end) => Math.abs(value - end) < 0.03;
  for (const [row, w] of clean.w.entries()) {
    if (isNear(w, 0.21) || isNear(w, 0.61) || isNear(clean.z[row], 0.61)) continue;
    table.x[row] = table.y[row] = table.z[row] = table.w[row] = NaN;
  }
  for (const to of [0.6, 0.63, 0.59]) await moveBox(to);

  const numbersOf = ({ panels }) =>
    panels.map(({ rows, grids }) => [rows, ...grids.map(({ z }) => z.join())]);
  const fresh = specs.map((spec) => compute({ ...spec, data: clean, filter: data.filter }));
  const [found, expected] = await Promise.all(
    [charts.map((chart) => chart.read()), fresh].map((all) => Promise.all(all)),
  );
  const passing = expected[0].panels[0].rows;
  return {
    found: [await data.count(), ...found.map(numbersOf)],
    expected: [passing, ...expected.map(numbersOf)],
  };
}

test("a dashboard's steps read only the rows that cross, and equal a fresh compute", async () => {
  const page = await browser.newPage();
  const { found, expected } = await page.evaluate(afterSteps);
  expect(expected[0]).toBeGreaterThan(40_000);
  expect(found).toEqual(expected);
});
