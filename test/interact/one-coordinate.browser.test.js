/* global canvas, chart, cloud, compute, histogram, kernelDensity, mount, painted, panelBox */
import { expect, test } from "vitest";
import { expectNear, useSession } from "./session.js";

const user = useSession();

const show = (options, more) =>
  user.run(
    (options, more) =>
      mount({ formula: "~ a", data: cloud(4000), panel: histogram(options), ...more }),
    options,
    { backend: "cpu", ...more },
  );

const tallest = () =>
  user.run(async () => Math.max(...(await chart.read()).toRows().map(({ z }) => z)));

test("a pan moves only the coordinate, and the value axis fits what comes into view", async () => {
  await show({ step: 0.5 }, { xlim: [-2, 2] });
  const [box, before] = [await user.run(() => panelBox()), await tallest()];
  await user.drag(await user.at(1.5, 100), await user.at(-1.5, 500));
  const { xlim, ylim } = await user.limits();
  expectNear(xlim, [1, 5], 0.02);
  expect(await tallest()).toBeLessThan(before);
  expectNear(ylim, [0, 1.05 * (await tallest())]);
  expect(await user.run(() => panelBox())).toEqual(box);
});

test("the wheel zooms the coordinate of bars on their side", async () => {
  await show({ horizontal: true }, { ylim: [-2, 2] });
  await user.page.keyboard.down("Control");
  await user.wheel(await user.at(50, 0), -200);
  const { xlim, ylim } = await user.limits();
  expect(ylim[1] - ylim[0]).toBeLessThan(3.9);
  expectNear(xlim, [0, 1.05 * (await tallest())]);
});

test("the total is painted in grey behind, and is found once for all filters", async () => {
  await show({ total: true, breaks: [-5, 0, 5] });
  const seen = await user.run(async () => {
    const { numbers } = painted.at(-1);
    const isKept = [];
    for (const most of [0.9, 0.5]) {
      await chart.update({ filter: [{ column: "c", range: [0, most] }] });
      isKept.push(painted.at(-1).numbers.totals[0] === numbers.processed[0]);
    }
    const colorAt = (count) => {
      const [x, y] = globalThis.inFigure(2, count);
      return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data].slice(0, 3);
    };
    return { isKept, colors: [500, 1500].map(colorAt) };
  });
  expect(seen.isKept).toEqual([true, true]);
  expectNear(seen.colors, [47, 107, 196, 212, 216, 221], 1);
});

test.each([false, true])("the GPU gives the CPU's numbers; turned: %s", async (horizontal) => {
  const [gpu, cpu] = await user.run(async (horizontal) => {
    const panel = [histogram({ horizontal, statistic: "sum" }), kernelDensity({ weights: "c" })];
    const filter = [{ column: "b", range: [-1, 9] }];
    const spec = { formula: "c ~ a", data: cloud(20_000), groups: "side", panel, filter };
    const results = [];
    for (const backend of ["gpu", "cpu"]) {
      const result = await compute({ ...spec, backend });
      const valuesOf = (layer) =>
        result.toRows().flatMap((row) => (row.layer === layer ? row.z : []));
      results.push({ backend: result.backend, bars: valuesOf(0), curves: valuesOf(1) });
    }
    return results;
  }, horizontal);
  expect(gpu.backend).toBe("gpu");
  expectNear(gpu.bars, cpu.bars, 1e-3);
  expectNear(gpu.curves, cpu.curves, 1e-3 * Math.max(...cpu.curves));
});
