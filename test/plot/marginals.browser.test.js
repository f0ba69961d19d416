/* global binPlot, canvas, chart, cloud, mount, painted, trend, until */
import { expect, test } from "vitest";
import { expectNear, useSession } from "../interact/session.js";

const user = useSession();

/** For each column of pixels over the panel, how many of those above its frame are inked. */
const inkAbove = () =>
  user.run(() => {
    const { panels, arrangement } = painted.at(-1).numbers.layout;
    const [{ x, y, width }, depth] = [panels[0], arrangement.grid.marginal];
    const { data } = canvas.getContext("2d").getImageData(x, y - depth, width, depth - 1);
    const columns = new Array(width).fill(0);
    for (let i = 0; i < data.length / 4; i++) columns[i % width] += data[4 * i] < 250;
    return columns;
  });

const show = (options, rows = 3000) =>
  user.run(
    (options, rows) => {
      const panel = [binPlot({ statistic: "count", breaks: 8 }), trend()];
      const limits = { xlim: [-4, 4], ylim: [-4, 4] };
      return mount({ formula: "~ a * b", data: cloud(rows), panel, ...limits, ...options });
    },
    options,
    rows,
  );

test.each(["histogram", "density"])(
  "the GPU gives the CPU's %s, and a trend is no fallback",
  async (marginals) => {
    await show({ marginals, backend: "cpu" });
    const expected = await inkAbove();
    expect(Math.max(...expected)).toBeGreaterThan(30);
    const result = await user.run(async () => {
      chart.update({ backend: "gpu" });
      const { backend, warnings } = await chart.read();
      await chart.settled();
      return { backend, warnings };
    });
    expect(result).toEqual({ backend: "gpu", warnings: [] });
    expectNear(await inkAbove(), expected, 1);
  },
);

test("hover and a selection hit the panel's own pixels, through a trend", async () => {
  await show({ marginals: "histogram", backend: "cpu", drag: "box" });
  await user.page.mouse.move(...(await user.at(0.5, 0.02)));
  await user.run(() => until(() => globalThis.heard.hover.length > 0));
  expect(await user.last("hover")).toMatchObject({ x: 0.5, y: 0.5 });

  await user.drag(await user.at(-1, -2), await user.at(2, 1));
  await user.run(() => until(() => globalThis.heard.select.length > 0));
  const { filter } = await user.last("select");
  expectNear(
    filter.map(({ range }) => range),
    [-1, 2, -2, 1],
    0.03,
  );
});

test("marginals and trends follow a pan and a filter of many rows, and end exact", async () => {
  await show({ marginals: "histogram", backend: "cpu" }, 300_000);
  const middleOf = (ink) =>
    ink.reduce((sum, rows, i) => sum + rows * i, 0) / ink.reduce((a, b) => a + b) / ink.length;
  expectNear([middleOf(await inkAbove())], [0.5], 0.02);
  await user.drag(await user.at(0, 0), await user.at(0.5, 0), await user.at(1, 0));
  await user.run(() => chart.settled());
  expectNear([middleOf(await inkAbove())], [0.625], 0.02);

  const [shown, exact] = await user.run(async () => {
    const panel = [trend(), trend({ method: "loess" })];
    let filter;
    for (const from of [-1, -0.5, 0, 0.5]) {
      filter = [{ column: "a", range: [from, 3] }];
      chart.update({ panel, filter });
      await new Promise(requestAnimationFrame);
    }
    await chart.settled();
    const computed = await globalThis.compute({ ...globalThis.spec, panel, filter });
    return [await chart.read(), computed].map((result) => result.toRows());
  });
  expect(shown).toHaveLength(160);
  expect(shown).toEqual(exact);
  expect(middleOf(await inkAbove())).toBeGreaterThan(0.72);
});
