import { describe, expect, test } from "vitest";
import * as trellis from "trellis-gl";

const { binPlot, compute, definePanel, rule, scatter, text, toSVG, PlotError } = trellis;

const data = {
  x: [0, 10, 20, 100],
  y: [1, 10, 100, 1000],
  z: [1, 2, 3, 4],
  w: [10, 20, 30, null],
  a: ["p10", "p9", "p10", "p9"],
  b: [2, 2, 2, 1],
};
const base = { formula: "z ~ x * y", data, panel: binPlot({ breaks: 1 }) };
const panelsOf = async (spec) => (await compute({ ...base, ...spec })).panels;
const summary = (panels) =>
  panels.map(({ conditions, rows }) => [...Object.values(conditions), rows]);

describe("panels", () => {
  test("run in natural order, the first condition changing fastest", async () => {
    expect(summary(await panelsOf({ formula: "z ~ x * y | a + b" }))).toEqual([
      ["p9", "1", 1],
      ["p10", "1", 0],
      ["p9", "2", 1],
      ["p10", "2", 2],
    ]);
  });

  test("show that the lowest interval holds its lower end, where it does", async () => {
    const x = Array.from({ length: 13 }, (_, i) => 30 + i);
    const firstTwo = async (formula) =>
      summary(await panelsOf({ formula, data: { x } })).slice(0, 2);
    expect(await firstTwo("~ x * x | x")).toEqual([
      ["[30, 32]", 3],
      ["(32, 34]", 2],
    ]);
    expect((await firstTwo("~ x * x | cut(x - 30, 2)"))[0]).toEqual(["(-0.012, 6]", 7]);
  });

  test("follow levels, and outlive a filter", async () => {
    const filter = [{ column: "x", range: [5, 10] }];
    const spec = { formula: "z ~ x * y | a", "levels.a": ["p10"], filter };
    const panels = await panelsOf(spec);
    expect(summary(panels)).toEqual([
      ["p10", 0],
      ["p9", 1],
    ]);
    expect(panels[0].xlim[1]).toBeCloseTo(107);
  });

  test("come from names or arrays as from a formula", async () => {
    const expected = await panelsOf({ formula: "z ~ x * y | a" });
    const { x, y, z, a } = data;
    const rows = x.map((_, i) => ({ y: y[i], z: z[i], a: a[i] }));
    for (const roles of [
      { x: "x", y: "y", z: "z", by: ["a"] },
      { x, y, z, by: a, data: undefined },
      { x, y: "y", z: "z", by: "a", data: rows },
    ]) {
      const panels = await panelsOf({ formula: undefined, ...roles });
      expect(summary(panels)).toEqual(summary(expected));
      expect(panels[1].grids).toEqual(expected[1].grids);
    }
  });

  test("overlay zcases, or give each its own", async () => {
    const formula = "z + w ~ x * y";
    const meansOf = (panels) =>
      panels.map(({ grids }) => grids.map(({ zcase, z }) => [zcase, z[0]]));
    expect(meansOf(await panelsOf({ formula }))).toEqual([
      [
        ["z", 2.5],
        ["w", 20],
      ],
    ]);
    expect(meansOf(await panelsOf({ formula, panelZcases: true }))).toEqual([
      [["z", 2.5]],
      [["w", 20]],
    ]);
  });

  test("repeat a layer that lacks the condition, and annotations move no limit", async () => {
    const sites = binPlot({ breaks: 1, statistic: "count", data: { x: [50], y: [50] } });
    const panel = [base.panel, rule({ x: 1e6 }), sites];
    const panels = await panelsOf({ formula: "z ~ x * y | a", panel });
    const layers = panels.map(({ grids }) => grids.map(({ layer, count }) => [layer, count[0]]));
    expect(layers).toEqual(
      Array(2).fill([
        [0, 2],
        [2, 1],
      ]),
    );
    expect(panels[0].xlim[1]).toBeCloseTo(107);
  });

  test("are a scatter up to 50,000 rows by default, and bins beyond", async () => {
    const gridsOf = async (length) => {
      const x = Float64Array.from({ length }, (_, i) => i);
      const { panels, warnings } = await compute({ x, y: x });
      return [panels[0].grids.length, warnings.length];
    };
    expect([await gridsOf(50_000), await gridsOf(50_001)]).toEqual([
      [0, 0],
      [1, 0],
    ]);
  });
});

describe("limits", () => {
  test("widen by 7% in transformed units", async () => {
    const { ylim } = await compute({ ...base, "scales.y.type": "log" });
    expect(Math.log10(ylim[0])).toBeCloseTo(-0.21, 12);
    expect(Math.log10(ylim[1])).toBeCloseTo(3.21, 12);
  });

  test("reverse the axis, but not the grid", async () => {
    const [panel] = await panelsOf({ xlim: [100, 0], panel: binPlot({ breaks: 2 }) });
    expect([panel.xlim, [...panel.grids[0].x]]).toEqual([
      [100, 0],
      [25, 75],
    ]);
  });

  test("are each panel's own where scales are free", async () => {
    const panels = await panelsOf({ formula: "z ~ x * y | a", "scales.x.relation": "free" });
    expect(panels.map(({ xlim }) => xlim.map((end) => Number(end.toFixed(6))))).toEqual([
      [3.7, 106.3],
      [-1.4, 21.4],
    ]);
  });

  test("take dates", async () => {
    const xlim = [new Date(Date.UTC(2020, 0)), "2021-01-01"];
    expect((await compute({ ...base, xlim })).xlim).toEqual([Date.UTC(2020, 0), Date.UTC(2021, 0)]);
  });
});

test("rows outside a scale's domain are dropped, counted and warned of once", async () => {
  const { dropped, warnings } = await compute({
    ...base,
    formula: "w ~ x * y",
    "scales.x.type": "log",
  });
  expect([dropped, warnings.map(({ code }) => code)]).toEqual([2, ["dropped-rows"]]);
});

test.each([
  [{ colRegion: "Blues" }, "unknown-option", 'Did you mean "colRegions"'],
  [{ tooFar: 0.1 }, "unknown-option", "belongs to a panel"],
  [{ "scales.x.rott": 45 }, "unknown-option", 'scales.x.rott". Did you mean "rot"'],
  [{ panel: trellis.kernelDensity({ "too.far": 1 }) }, "unknown-option", '"tooFar"'],
  [{ panel: trellis.kernelDensity }, "bad-option", "Call it"],
  [{ panel: { type: "binplot" } }, "bad-option", '"binPlot"'],
  [{ panel: binPlot({ breaks: 0 }) }, "bad-option", "breaks must be"],
  [{ panel: binPlot({ breaks: 1e5 }) }, "limit-exceeded", "Lower n, breaks or bins"],
  [{ panel: text({ x: 1, y: 1 }) }, "bad-option", "label must be"],
  [{ formula: "z ~ xx * y" }, "unknown-column", 'Did you mean "x"'],
  [{ filter: [{ column: "zz", in: [1] }] }, "unknown-column", '"zz"'],
  [{ filter: [{ column: "z" }] }, "bad-option", "filter[0] is not a test"],
  [{ levels: { aa: [] } }, "unknown-column", 'Did you mean "a"'],
  [{ xlim: [1, 1] }, "bad-option", "two different ends"],
  [{ xlim: [0, 1], "scales.x.type": "log" }, "bad-option", "above 0"],
  [{ x: "x" }, "bad-option", "not both"],
  [{ data: undefined }, "bad-data", "no data"],
  [{ formula: undefined }, "bad-formula", "Give a formula"],
  [{ backend: "gpu" }, "no-webgl2", '"auto" or "cpu"'],
])("%o is refused with its cause and cure", async (spec, code, words) => {
  const error = await compute({ ...base, ...spec }).catch((error) => error);
  expect(error).toBeInstanceOf(PlotError);
  expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
});

test("a spec survives JSON, and a result structured cloning", async () => {
  const spec = { ...base, panel: [binPlot({ statistic: "p90" }), scatter({ col: "black" })] };
  const result = await compute(spec);
  expect(structuredClone(await compute(JSON.parse(JSON.stringify(spec))))).toEqual(result);
});

describe("definePanel", () => {
  const centroid = definePanel({
    defaults: { word: "mean" },
    async process({ series: [rows] }) {
      const [x, y, z] = await Promise.all(
        ["x", "y", "z"].map((of) => rows.ask({ kind: "spread", of })),
      );
      return {
        values: [x.mean, y.mean, z.mean],
        colored: [[z.mean]],
        ranges: { z: [z.min, z.max] },
      };
    },
    draw([x, y, z], { toPixels, colorScale, ranges, options }) {
      const [left, top] = toPixels(x, y);
      const label = `${options.word} ${z} of ${ranges.z.join(" to ")}`;
      return [{ type: "text", x: left, y: top, text: label, color: colorScale.color(z) }];
    },
  });
  const spec = { ...base, formula: "z ~ x * y | a", panel: centroid({ word: "avg" }) };

  test("draws with ranges that were reconciled over all panels", async () => {
    expect((await compute(spec)).zlim).toEqual([2, 3]);
    const svg = await toSVG(spec);
    expect(svg).toContain("avg 2 of 1 to 4");
    expect(svg).toContain("avg 3 of 1 to 4");
  });

  test("refuses options that it lacks, and reports its own faults", async () => {
    await expect(compute({ ...spec, panel: centroid({ wrod: "" }) })).rejects.toThrow('"word"');
    const broken = definePanel({ process: () => JSON.parse("{"), draw: () => [] });
    await expect(compute({ ...spec, panel: broken() })).rejects.toMatchObject({
      code: "callback-failed",
    });
  });
});

test("a matrix plots on a log axis that cannot reach half a cell below it", async () => {
  const matrix = [
    [1, 2],
    [3, 4],
    [5, 6],
  ];
  const result = await compute({ matrix, rowValues: [1, 10, 100], "scales.x.type": "log" });
  expect(Math.log10(result.xlim[0])).toBeCloseTo(-0.5);
  expect(result.ylim).toEqual([0.5, 2.5]);
  expect([...result.panels[0].grids[0].x]).toEqual([1, 10, 100]);
});

describe("ISO 8601 text", () => {
  const day = ["2020-01-01", "2020-01-02T12:00", "2020-03-01", null];
  const spec = { ...base, formula: "z ~ day * y", data: { ...data, day }, "scales.x.type": "time" };

  test("on a time scale plots and filters as Dates do", async () => {
    const filter = [{ column: "day", range: [Date.UTC(2020, 0, 2), "2020-06-01"] }];
    const dates = day.map((text) => text && new Date(text.includes("T") ? `${text}Z` : text));
    const result = await compute({ ...spec, filter });
    expect(result).toEqual(await compute({ ...spec, filter, data: { ...data, day: dates } }));
    expect(result.panels[0].rows).toBe(2);
  });

  test("is the only text that a time scale takes", async () => {
    await expect(compute({ ...spec, formula: "z ~ a * y" })).rejects.toThrow(/"a" needs times/);
  });
});

test("a panel's grid wins over the spec's", async () => {
  const svgWith = (grid, own) => toSVG({ ...base, grid, panel: binPlot({ grid: own }) });
  expect(await svgWith(false, true)).toBe(await svgWith(true));
  expect(await svgWith(true, false)).toBe(await svgWith(false));
  expect(await svgWith(true)).not.toBe(await svgWith(false));
});

test("levels may name an expression that the formula no longer has", async () => {
  expect(await panelsOf({ levels: { "round(x)": [10, 0] } })).toHaveLength(1);
  for (const name of ["round(nope)", "no such"]) {
    await expect(panelsOf({ levels: { [name]: [1] } })).rejects.toMatchObject({
      code: "unknown-column",
    });
  }
});

test("a group's colour can be given by a dotted key", async () => {
  const spec = { formula: "~ x * y", data: { ...data, a: ["p.1", "q", "q", "q"] }, groups: "a" };
  const nested = await toSVG({ ...spec, groupColors: { "p.1": "#123456" } });
  expect(nested).toContain("#123456");
  expect(await toSVG({ ...spec, "groupColors.p.1": "#123456" })).toBe(nested);
});

test.each(["z~depth*x|cond", "z~y*east|cond"])(
  "formulaType %s gives the other axis the coordinate that is left",
  async (formulaType) => {
    const data = { a: [0, 1], b: [100, 200] };
    const { xlim, ylim } = await compute({ formula: "~ a * b", data, formulaType });
    expect([xlim, ylim].flat().map(Math.round)).toEqual([93, 207, -0, 1]);
  },
);

test("the margins of a log axis stop where numbers do, so its limits can be given back", async () => {
  const spec = { x: [1e-300, 1, 1e300], y: [1e307, 1e307, 1e307], "scales.type": "log" };
  const { xlim, ylim } = await compute(spec);
  expect(xlim).toEqual([1e-300, 1e300]);
  expect(ylim.map(Math.log10)).toEqual([expect.closeTo(303.93, 6), 307]);
  expect(await toSVG({ ...spec, xlim, ylim })).not.toMatch(/NaN|Infinity/);
});
