import { afterAll, describe, expect, test } from "vitest";
import { binPlot, compute, kernelDensity, scatter, toSVG } from "trellis-gl";
import { once } from "../../src/plot/compute.js";
import { sceneOf } from "../../src/plot/stages/scene.js";
import { moved } from "../../src/plot/stages/stages.js";
import { furnitureOf } from "../../src/render/furniture/index.js";
import { columnsOf, expectNear } from "../panels/trend-suite.js";
import { openDuckDB } from "../sql/duckdb.js";
import { twins } from "../sql/shared/tables.js";

const engine = await openDuckDB();
afterAll(engine.close);

const data = columnsOf(600, ({ normal, uniform }, i) => ({
  x: 10 * uniform() ** 2,
  y: Math.round(20 + 3 * normal()),
  when: new Date(1.7e12 + Math.floor(uniform() * 4e9)),
  kind: "abc"[Math.floor(3 * uniform() ** 2)],
  side: i % 4 ? "left" : "right",
}));
const base = { formula: "~ x * y", data, marginals: "histogram" };
const sceneFor = (spec) => once({ ...base, ...spec }, sceneOf);

function boxAround(points) {
  const [xs, ys] = [0, 1].map((i) => points.map((point) => point[i]).filter(Number.isFinite));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { left, top, right: Math.max(...xs), bottom: Math.max(...ys) };
}

/** The shapes of one marginal: above a panel for x, and to its right for y. */
function shapesOf({ marginals, layout }, axis, panel = 0) {
  const { x, y, width, height } = layout.panels[panel];
  const depth = layout.arrangement.grid.marginal;
  // A bar that the limits cut is still a pixel wide.
  const room =
    axis === "x"
      ? { left: x, right: x + width + 1, top: y - depth, bottom: y - 1 }
      : { left: x + width + 1, right: x + width + depth, top: y, bottom: y + height + 1 };
  return marginals.filter(({ points }) => {
    const { left, top, right, bottom } = boxAround(points);
    return left >= room.left && right <= room.right && top >= room.top && bottom <= room.bottom;
  });
}

/** A bar is four corners and a break. */
function barsOf({ points }) {
  const corners = (bar) => points.slice(5 * bar, 5 * bar + 4);
  return Array.from({ length: points.length / 5 }, (_, bar) => boxAround(corners(bar)));
}

const heightsOf = (shape) => barsOf(shape).map(({ top, bottom }) => bottom - top);
const widthsOf = (shape) => barsOf(shape).map(({ left, right }) => right - left);
const sharesOf = (values) => values.map((value) => value / Math.max(...values));

function countsOf(name, edges, keeps = () => true) {
  const inBin = (bin) => (value, row) =>
    keeps(row) && value > edges[bin] && value <= edges[bin + 1];
  return edges.slice(1).map((_, bin) => data[name].filter(inBin(bin)).length);
}

describe("histograms", () => {
  const [xBreaks, yBreaks] = [
    [0, 1, 4, 10],
    [5, 18, 21, 35],
  ];
  const panel = binPlot({ statistic: "count", xBreaks, yBreaks });

  test("count the panel's own bins, and stand at their edges", async () => {
    const scene = await sceneFor({ panel, xlim: [0, 10], ylim: [5, 35] });
    const [[above], [beside]] = [shapesOf(scene, "x"), shapesOf(scene, "y")];
    expectNear(sharesOf(heightsOf(above)), sharesOf(countsOf("x", xBreaks)), 1e-9);
    expectNear(sharesOf(widthsOf(beside)), sharesOf(countsOf("y", yBreaks)), 1e-9);
    const { x, y, width, height } = scene.layout.panels[0];
    const lefts = barsOf(above).map(({ left }) => (10 * (left - x)) / width);
    const tops = barsOf(beside).map(({ top }) => 35 - (30 * (top - y)) / height);
    expectNear([...lefts, ...tops], [0, 1, 4, 18, 21, 35], 1e-9);
  });

  test("follow the filter, and count rows whose other coordinate is out of view", async () => {
    const filter = [{ column: "kind", in: ["b"] }];
    const [above] = shapesOf(await sceneFor({ panel, filter, ylim: [20, 21] }), "x");
    const counts = countsOf("x", xBreaks, (row) => data.kind[row] === "b");
    expectNear(sharesOf(heightsOf(above)), sharesOf(counts), 1e-9);
  });

  test("share one scale between panels, unless their axis is free", async () => {
    const heightsUnder = async (scales) => {
      const scene = await sceneFor({ formula: "~ x * y | side", panel, scales });
      return [0, 1].map((i) => heightsOf(shapesOf(scene, "x", i)[0]));
    };
    const counts = ["left", "right"].map((side) =>
      countsOf("x", xBreaks, (row) => data.side[row] === side),
    );
    expectNear(sharesOf((await heightsUnder({})).flat()), sharesOf(counts.flat()), 1e-9);
    const free = await heightsUnder({ x: { relation: "free" } });
    expectNear(sharesOf(free.flat()), counts.flatMap(sharesOf), 1e-9);
  });

  test("stack groups in their colours", async () => {
    const groupColors = ["#aa0000", "#0000bb"];
    const shapes = shapesOf(await sceneFor({ panel, groups: "side", groupColors }), "x");
    expect(shapes.map(({ fill }) => fill)).toEqual(groupColors);
    const [lower, upper] = shapes.map(barsOf);
    expect(upper.map(({ bottom }) => bottom)).toEqual(lower.map(({ top }) => top));
  });

  test("count overlaid zcases once", async () => {
    expect(shapesOf(await sceneFor({ formula: "x + y ~ x * y" }), "x")).toHaveLength(1);
  });
});

describe("densities", () => {
  test("are the sum of the rows' kernels", async () => {
    const scene = await sceneFor({ marginals: "density", xlim: [2, 12] });
    const [area, line] = shapesOf(scene, "x");
    const { x, width } = scene.layout.panels[0];
    const mean = data.x.reduce((a, b) => a + b) / 600;
    const sd = Math.sqrt(data.x.reduce((sum, value) => sum + (value - mean) ** 2, 0) / 599);
    const kernel = 1.06 * sd * 600 ** -0.2;
    const expected = line.points.map(([left]) => {
      const at = 2 + (10 * (left - x)) / width;
      return data.x.reduce((sum, value) => sum + Math.exp(-(((value - at) / kernel) ** 2) / 2), 0);
    });
    const heights = line.points.map(([, top]) => area.points[0][1] - top);
    expectNear(sharesOf(heights), sharesOf(expected), 2e-3);
  });

  test("follow the layer's weights, between groups too", async () => {
    const twice = { x: [1, 2, 4, 1, 2, 4], y: [1, 2, 3, 1, 2, 3], g: [..."aaabbb"] };
    const weighted = { ...twice, w: [1, 1, 1, 3, 3, 3] };
    for (const panel of [kernelDensity({ weights: "w" }), binPlot({ weights: "w" })]) {
      const scene = await sceneFor({ marginals: "density", data: weighted, groups: "g", panel });
      const areas = shapesOf(scene, "x").slice(0, 2);
      const heights = areas.map(({ points }) => points[0][1] - boxAround(points).top);
      expectNear(sharesOf(heights), [1 / 3, 1], 1e-6);
    }
  });

  test("give way to bars on an axis of text", async () => {
    const [bars] = shapesOf(await sceneFor({ formula: "~ kind * y", marginals: "density" }), "x");
    const counts = [..."abc"].map((kind) => data.kind.filter((own) => own === kind).length);
    expectNear(sharesOf(heightsOf(bars)), sharesOf(counts), 1e-9);
  });
});

describe.each(["histogram", "density"])("a %s", (marginals) => {
  const free = { relation: "free" };

  test.each([
    { formula: "~ x * y | kind + side" },
    { formula: "~ x * y | kind + side", layout: [2, 3], main: "Title", groups: "side" },
    { formula: "~ x * y | kind", scales: free, aspect: "iso", key: { space: "top" } },
    { formula: "~ kind * when | side", scales: { x: free, y: { reverse: true } } },
    { formula: "y ~ x * y", xlim: [7, 3], scales: { y: { type: "log" } }, width: 200, height: 150 },
  ])("keeps to its own room in %j", async (spec) => {
    const scene = await sceneFor({ ...spec, marginals });
    const { panels, keys, figure } = scene.layout;
    const each = panels.flatMap((_, i) => [shapesOf(scene, "x", i), shapesOf(scene, "y", i)]);
    expect(each.every((shapes) => shapes.length > 0)).toBe(true);
    expect(each.flat()).toHaveLength(scene.marginals.length);

    const strips = furnitureOf(scene).over.filter(({ fill }) => fill === scene.theme.strip);
    const taken = [
      ...strips.map(({ points }) => boxAround(points)),
      ...[...panels, ...keys].map(({ x, y, width, height }) => {
        return { left: x, top: y, right: x + width, bottom: y + height };
      }),
    ];
    for (const own of scene.marginals.map(({ points }) => boxAround(points))) {
      const meets = ({ left, top, right, bottom }) =>
        own.left < right && own.right > left && own.top < bottom && own.bottom > top;
      expect(taken.filter(meets)).toEqual([]);
      expect(own.top >= 0 && own.right <= figure.width).toBe(true);
    }
  });

  test("stays beside its panel in a frame that only moves the last picture", async () => {
    const scene = await once({ ...base, marginals }, (numbers, run) => {
      const state = { ...numbers.state, view: { x: { limits: [4, 30] } } };
      return sceneOf(moved(numbers, state, numbers.layout.figure), run);
    });
    const { x, width } = scene.layout.panels[0];
    const { left, right } = boxAround(shapesOf(scene, "x").flatMap(({ points }) => points));
    expect(left - x).toBeLessThan(2);
    expect((right - x) / width).toBeGreaterThan(0.2);
    expect((right - x) / width).toBeLessThan(0.3);
  });

  test("is the same from a database", async () => {
    const table = await twins(engine, data);
    const filter = [{ column: "x", range: [1, 9] }];
    for (const more of [{ panel: scatter() }, { formula: "~ when * kind | side", filter }]) {
      const pixelsFrom = async (rows) => {
        const scene = await sceneFor({ ...more, marginals, data: rows });
        return scene.marginals.flatMap(({ points }) => points.flat()).filter(Number.isFinite);
      };
      expectNear(await pixelsFrom(table.data), await pixelsFrom(data), 0.1);
    }
  });

  test("is in the SVG, and changes neither the numbers nor the warnings", async () => {
    const spec = { ...base, marginals: undefined, panel: kernelDensity({ n: 10, h: 2 }) };
    const paths = async (more) => (await toSVG({ ...spec, ...more })).match(/<path/g).length;
    expect(await paths({ marginals, grid: false })).toBeGreaterThan(await paths({}));
    expect(await compute({ ...spec, marginals })).toEqual(await compute(spec));
  });

  test.each([
    [{ data: { x: [1], y: [2] } }, true],
    [{ data: { x: [], y: [] } }, false],
    [{ filter: [{ column: "x", range: [-2, -1] }] }, false],
    [{ width: 60, height: 40 }, false],
  ])("survives %j", async (spec, isDrawn) => {
    const scene = await sceneFor({ ...spec, marginals });
    expect(Boolean(scene.marginals?.length)).toBe(isDrawn);
  });

  test("refuses one coordinate", async () => {
    await expect(compute({ ...base, formula: "~ x", marginals })).rejects.toMatchObject({
      code: "bad-option",
      message: expect.stringMatching(/marginals are for a figure of two coordinates/),
    });
  });
});
