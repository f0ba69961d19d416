/** Figures of one coordinate against plain loops, with the rows in memory and in DuckDB. */
import { compute, histogram, kernelDensity, rule, scatter, text, toSVG } from "trellis-gl";
import { afterAll, describe, expect, test } from "vitest";
import { once } from "../../src/plot/compute.js";
import { openDuckDB } from "../sql/duckdb.js";
import { twins } from "../sql/shared/tables.js";
import { random } from "../support/random.js";

const { normal, uniform } = random(3);
const rows = Array.from({ length: 600 }, (_, i) => ({
  a: 10 + 3 * normal(),
  z: normal(),
  w: 2 * uniform(),
  die: 1 + Math.floor(6 * uniform()),
  side: i % 3 === 0 ? "left" : "right",
  kind: ["ash", "elm", "oak"][i % 3 === 0 ? 2 * (i % 2) : i % 2],
  seen: new Date(Date.UTC(2024, 0, 1) + i * 4 * 3_600_000),
}));
const columns = Object.fromEntries(
  Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]),
);

const engine = await openDuckDB();
afterAll(engine.close);
const { data: inDatabase } = await twins(engine, columns);

const total = (some, valueOf = () => 1) => some.reduce((sum, row) => sum + valueOf(row), 0);
const within = (some, { x1, x2 }, name = "a") =>
  some.filter((row) => row[name] >= x1 && row[name] < x2);
const near = (value) => expect.closeTo(value, 9);
const numbersOf = (spec) => once({ data: columns, ...spec }, (numbers) => numbers);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe.each([
  ["memory", columns],
  ["DuckDB", inDatabase],
])("in %s", (_, data) => {
  const figure = (formula, panel, more) => compute({ data, formula, panel, ...more });

  test("the default panel counts every row, in bars with round edges", async () => {
    const result = await figure("~ a");
    const bars = result.toRows();
    expect(total(bars, ({ z }) => z)).toBe(rows.length);
    for (const bar of bars) expect(bar.z).toBe(within(rows, bar).length);
    expect(bars.every(({ x1, x2 }) => Number.isInteger(x1) && x2 === x1 + 1)).toBe(true);
    expect(Object.keys(bars[0])).toEqual(["layer", "x", "z", "count", "x1", "x2"]);
    expect([...result.panels[0].grids[0].y]).toEqual([0]);
    expect(result.ylim).toEqual([0, near(1.05 * Math.max(...bars.map(({ z }) => z)))]);
    expect(result.warnings).toEqual([]);
    expect((await compute({ data, x: "a" })).toRows()).toEqual(bars);
  });

  const [z, w, wz] = [(row) => row.z, (row) => row.w, (row) => row.w * row.z];
  test.each([
    ["z ~ a", {}, (some) => total(some, z) / some.length],
    ["z ~ a", { statistic: "max" }, (some) => Math.max(...some.map(z))],
    ["z ~ a", { weights: "w" }, (some) => total(some, wz) / total(some, w)],
    ["~ a", { weights: "w" }, (some) => total(some, w)],
    ["~ a", { normalize: "panel" }, (some) => some.length / rows.length],
    ["~ a", { normalize: "density", weights: "w" }, (some) => total(some, w) / total(rows, w) / 2],
  ])("%s with %j, upright and on its side", async (formula, options, expected) => {
    for (const [horizontal, limits] of [
      [false, { xlim: [6, 12] }],
      [true, { ylim: [6, 12] }],
    ]) {
      const result = await figure(formula, histogram({ step: 2, horizontal, ...options }), limits);
      const bars = result.toRows();
      expect(bars.map(({ x }) => x)).toEqual([7, 9, 11]);
      for (const bar of bars) expect(bar.z).toEqual(near(expected(within(rows, bar))));
      expect(result.panels[0].rowsInView).toBe(within(rows, { x1: 6, x2: 12 }).length);
    }
  });

  test("whole numbers, months and categories get a bar each", async () => {
    const dice = await figure("~ die");
    expect(dice.xlim).toEqual([0.5, 6.5]);
    expect(dice.toRows().map(({ x }) => x)).toEqual([1, 2, 3, 4, 5, 6]);
    const months = await figure("~ seen", histogram({ step: "month" }));
    expect(months.toRows().map(({ z }) => z / 6)).toEqual([31, 29, 31, 9]);
    const kinds = await figure("~ kind | side", histogram({ horizontal: true }), {
      "scales.y.relation": "free",
    });
    expect(kinds.toRows().map(({ side, x, z }) => [side, x, z])).toEqual([
      ["left", "ash", 100],
      ["left", "oak", 100],
      ["right", "ash", 200],
      ["right", "elm", 200],
    ]);
  });

  test("a log axis has even bars in its own units, and a density per such unit", async () => {
    const panel = histogram({ normalize: "density" });
    const bars = (await figure("~ w", panel, { "scales.x.type": "log" })).toRows();
    expect(total(bars, ({ x1, x2, z }) => z * Math.log10(x2 / x1))).toEqual(near(1));
    for (const bar of bars) expect(bar.count).toBe(within(rows, bar, "w").length);
  });

  test.each([false, true])("a weighted curve for each group; turned: %s", async (horizontal) => {
    const layers = [histogram({ horizontal }), kernelDensity({ h: 4, weights: "w" })];
    const { grids } = (await figure("~ a", layers, { groups: "side" })).panels[0];
    const curves = grids.filter(({ layer }) => layer === 1);
    expect(curves.map(({ group, y }) => [group, ...y])).toEqual([
      ["left", 0],
      ["right", 0],
    ]);
    for (const { group, x, z } of curves) {
      const some = rows.filter(({ side }) => side === group);
      const sumAt = (at) => total(some, ({ a, w }) => w * Math.exp(-((a - at) ** 2) / 2));
      const expected = x.map((at) => sumAt(at) / Math.sqrt(2 * Math.PI));
      const worst = Math.max(...z.map((value, i) => Math.abs(value - expected[i])));
      expect(worst).toBeLessThan(1e-3 * Math.max(...expected));
    }
  });
});

describe("the value axis", () => {
  const data = { x: [1, 1, 1, 2, 2], z: [4, 6, -10, 1, 1], g: ["a", "b", "c", "a", "b"] };
  const limitsOf = async (spec) => (await compute({ data, formula: "~ x", ...spec })).ylim;

  test("holds stacks both ways, while other statistics get a panel for each group", async () => {
    const spec = { formula: "z ~ x", groups: "g" };
    expect(await limitsOf({ ...spec, panel: histogram({ statistic: "sum" }) })).toEqual([-11, 11]);
    const { panels } = await compute({ data, ...spec });
    expect(panels.map(({ conditions }) => conditions.g)).toEqual(["a", "b", "c"]);
  });

  test("is shared unless it is free, and fits what is in view", async () => {
    const tops = async (spec) =>
      (await compute({ data, formula: "~ x | x", ...spec })).panels.map(({ ylim }) => ylim[1]);
    expect(await tops()).toEqual([3.15, 3.15]);
    expect(await tops({ "scales.y.relation": "free" })).toEqual([3.15, 2.1]);
    const panel = histogram({ breaks: [0.5, 1.5, 2.5] });
    expect(await limitsOf({ panel, xlim: [1.5, 3] })).toEqual([0, 2.1]);
  });

  test("takes limits and scales", async () => {
    expect(await limitsOf({ ylim: [1, 9] })).toEqual([1, 9]);
    expect(await limitsOf({ ylim: [1, null] })).toEqual([1, 3.15]);
    expect(await limitsOf({ "scales.y.reverse": true })).toEqual([3.15, 0]);
    expect(await limitsOf({ "scales.y.type": "log" })).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(3, 0),
    ]);
    const turned = await compute({ data, x: "x", panel: histogram({ horizontal: true }) });
    expect([turned.xlim, turned.ylim]).toEqual([
      [0, 3.15],
      [0.5, 2.5],
    ]);
  });

  test("holds the total, and lists only the rows that pass", async () => {
    const spec = { data, formula: "~ x", filter: [{ column: "g", in: ["c"] }] };
    expect(await limitsOf(spec)).toEqual([0, 1.05]);
    const result = await compute({ ...spec, panel: histogram({ total: true }) });
    expect([result.ylim, result.toRows().map(({ z }) => z)]).toEqual([[0, 3.15], [1]]);
  });

  test.each([
    [{}, ["0", "1", "2", "3"], "Count"],
    [{ panel: histogram({ normalize: "panel" }) }, ["0%", "60%"], "Share of rows"],
    [{ formula: "z > 0 ~ x" }, ["100%"], "Share with z &gt; 0"],
    [{ panel: kernelDensity() }, [], "Density, rows per unit"],
    [{ ylab: "Days" }, [], "Days"],
    [{ ylim: [null, 500_000] }, ["500,000"], "Count"],
    [{ formula: "I(z / 4000) ~ x" }, ["0.00020"], "Mean I(z / 4000)"],
  ])("has labels and a title for %j", async (spec, labels, title) => {
    const svg = await toSVG({ data, formula: "~ x", ...spec });
    for (const label of [...labels, title]) expect(svg).toContain(`>${label}</text>`);
    if (title === "Count") expect(svg).not.toContain(">0.5</text>");
  });

  test.each([
    ["~ a", {}],
    ["z ~ a", {}],
    ["~ a | side", { "scales.y.relation": "free" }],
  ])("no filter moves the panels or the edges of %s", async (formula, more) => {
    const placed = async (range) => {
      const filter = [{ column: "w", range }];
      const { layout, processed } = await numbersOf({ formula, filter, ...more });
      return [layout.panels, processed[0].panels[0].outputs[0].cells.xEdges];
    };
    expect(await placed([0, 0.01])).toEqual(await placed([0, 2]));
    expect(await placed([5, 6])).toEqual(await placed([0, 2]));
  });
});

test("a narrow panel gets fewer bars", async () => {
  const a = Float64Array.from({ length: 200_000 }, normal);
  for (const width of [200, 640, 1600]) {
    const { layout, processed } = await numbersOf({ data: { a }, formula: "~ a", width });
    const pixels = layout.panels[0].width / processed[0].panels[0].outputs[0].z.length;
    expect(pixels).toBeGreaterThan(4.5);
    expect(pixels).toBeLessThan(22);
  }
});

test("wide bars of whole numbers on a log axis get no warning of bands", async () => {
  const x = Array.from({ length: 5000 }, (_, i) => 300 + 3 * i);
  expect((await compute({ x, width: 160, "scales.x.type": "log" })).warnings).toEqual([]);
});

test("bars and a curve compare as densities, and otherwise there is a warning", async () => {
  const spec = { data: columns, formula: "~ a" };
  const panel = [histogram({ normalize: "density" }), kernelDensity({ localWt: false })];
  const result = await compute({ ...spec, panel });
  expect(result.warnings).toEqual([]);
  for (const { x, z } of result.panels[0].grids) {
    expect(total(z, (value) => (value || 0) * (x[1] - x[0]))).toBeCloseTo(1, 2);
  }
  const mixed = await compute({ ...spec, panel: [histogram(), kernelDensity()] });
  expect(codesOf(mixed)).toEqual(["mixed-values"]);
});

test("a curve of given nodes has loa's scaling, which warns of a narrow view", async () => {
  const spec = { data: columns, formula: "~ a", panel: kernelDensity({ n: 30 }) };
  const [whole, part] = [await compute(spec), await compute({ ...spec, xlim: [10, 20] })];
  expect(total(part.toRows(), ({ z }) => z)).toEqual(near(rows.length));
  expect([codesOf(whole), codesOf(part)]).toEqual([[], ["rescaled-density"]]);
});

test("annotations stand at values of the value axis", async () => {
  const panel = [histogram(), rule({ y: 50, col: "#ff0000" }), text({ x: 9, y: 9, label: "here" })];
  const spec = { data: columns, formula: "~ a", panel, ylim: [0, 100] };
  const [svg, { layout }] = [await toSVG(spec), await numbersOf(spec)];
  const [, y] = /<path d="M\S+ ([\d.]+)L[^>]*stroke="#ff0000"/.exec(svg);
  expect(Math.abs(y - layout.panels[0].height / 2)).toBeLessThanOrEqual(1);
  expect(svg).toContain(">here</text>");
});

test.each([[[]], [[NaN]], [[7]], [[1e9, 1e9 + 1e-6]], [[-1e100, 1e100]]])("draws %j", async (x) => {
  for (const panel of [histogram({ total: true }), kernelDensity({ localWt: true })]) {
    const result = await compute({ x, panel });
    expect(total(result.toRows(), ({ z }) => z)).toEqual(near(x.filter(Number.isFinite).length));
    expect(result.ylim[1]).toBeGreaterThan(0);
  }
});

test.each([
  [{ formula: "z ~ a", panel: scatter() }, "bad-formula", /scatter needs 2 .*"~ a \* z"/],
  [{ panel: { type: "levelPlot" } }, "bad-formula", /levelPlot needs 2 coordinates/],
  [{ formula: "~ a * z", panel: histogram() }, "bad-formula", /histogram needs 1 coordinate,/],
  [{ panel: [histogram(), scatter({ formula: "~ a * z" })] }, "bad-formula", /two figures/],
  [{ panel: kernelDensity({ probs: [0.5] }) }, "bad-option", /probs is for a density of two/],
  [{ panel: histogram({ step: 1, breaks: 4 }) }, "bad-option", /Give only one/],
  [{ panel: histogram({ normalize: "x" }) }, "bad-option", /"density"/],
  [{ formula: "~ kind", panel: histogram({ step: 1 }) }, "bad-option", /holds text/],
  [{ formula: "z ~ a", panel: histogram({ normalize: "panel" }) }, "bad-option", /counts and sums/],
  [
    { formula: "z ~ a", panel: histogram({ normalize: "density", statistic: "sum" }) },
    "bad-data",
    /negative sums/,
  ],
  [{ aspect: "iso" }, "bad-option", /two coordinates/],
])("refuses %j", async (spec, code, words) => {
  await expect(compute({ data: columns, formula: "~ a", ...spec })).rejects.toMatchObject({
    code,
    message: expect.stringMatching(words),
  });
});
