import { afterAll, describe, expect, test } from "vitest";
import { binPlot, compute, rule, scatter, toSVG, trend } from "trellis-gl";
import { criticalT } from "../../src/panels/student.js";
import { openDuckDB } from "../sql/duckdb.js";
import { createTable, watchedTable } from "../sql/shared/tables.js";
import { columnsOf, expectNear, pluck, slowCurve, slowLine, trendSuite } from "./trend-suite.js";

const engine = await openDuckDB();
afterAll(engine.close);

const formula = "~ x * y";
const few = { x: [1, 2, 3, 4], y: [1, 3, 2, 5], g: [..."aabb"] };
const rowsOf = async (data, options) =>
  (await compute({ formula, data, panel: trend(options) })).toRows();

describe("in memory", () => trendSuite((columns) => columns));
describe("in DuckDB", () =>
  trendSuite(async (columns) => watchedTable(engine, await createTable(engine, columns)).data));

describe("Student's t", () => {
  const levels = [1e-6, 0.5, 0.95, 0.999999];

  test.each(levels)("has the closed forms of 1 and 2 degrees of freedom at %f", (level) => {
    expect(criticalT(level, 1) / Math.tan((level * Math.PI) / 2)).toBeCloseTo(1, 9);
    const ofTwo = level * Math.sqrt(2 / ((1 - level) * (1 + level)));
    expect(criticalT(level, 2) / ofTwo).toBeCloseTo(1, 11);
  });

  test.each([4, 30, 198, 202, 10_000])("inverts the finite series of %i", (freedom) => {
    for (const level of levels) {
      const angle = Math.atan(criticalT(level, freedom) / Math.sqrt(freedom));
      let inside = 0;
      for (let k = 0, term = Math.sin(angle); k < freedom; k += 2) {
        inside += term;
        term *= (Math.cos(angle) ** 2 * (k + 1)) / (k + 2);
      }
      expect(inside).toBeCloseTo(level, 11);
    }
  });

  test("tends to the normal, and stays sound at the last level below 1", () => {
    expect(criticalT(0.95, 1e15)).toBeCloseTo(1.959963984540054, 12);
    expect(Math.abs(criticalT(1 - 2 ** -53, 1e6) - 8.3)).toBeLessThan(0.7);
  });
});

describe("a straight trend", () => {
  test("keeps its digits over many timestamps, and sends only aggregates", async () => {
    const length = 300_000;
    const columns = columnsOf(length, (_, i) => ({
      x: 1.7e12 + i / 4,
      y: 1e9 + i / 2 ** 20 + (i % 7),
    }));
    const terms = "1.7e12 + i / 4 AS x, 1e9 + i / 1048576 + i % 7 AS y";
    const table = watchedTable(engine, { sql: `SELECT ${terms} FROM range(${length}) AS r(i)` });
    const lineAt = slowLine(columns);
    for (const data of [columns, table.data]) {
      const rows = await rowsOf(data, { n: 3 });
      const fits = pluck(rows, "x").map(lineAt);
      const uppers = fits.map(({ y, error }) => y + 1.959972 * error);
      expectNear(pluck(rows, "y"), pluck(fits, "y"), 1e-6);
      expectNear(pluck(rows, "upper"), uppers, 1e-6);
    }
    await rowsOf(table.data, { method: "loess" });
    expect(Math.max(...pluck(table.log, "rows"))).toBeLessThan(5000);
  });

  test("of a constant y is flat, with a band of no width", async () => {
    const rows = await rowsOf({ x: [1, 2, 4], y: [1e20, 1e20, 1e20] }, { n: 2 });
    expect(rows[1]).toEqual({ layer: 0, x: 4, y: 1e20, lower: 1e20, upper: 1e20 });
  });

  test.each([1e200, 1e-200])("is left out, with a warning, for an x near %f", async (size) => {
    const data = { x: few.x.map((x) => x * size), y: few.y };
    const result = await compute({ formula, data, panel: trend() });
    expect([result.toRows(), pluck(result.warnings, "code")]).toEqual([[], ["no-trend"]]);
  });
});

const SHAPES = {
  even: ({ uniform }) => 10 * uniform(),
  skewed: ({ normal }) => Math.exp(1.5 * normal()),
  tied: ({ uniform }) => Math.floor(24 * uniform()),
  "in two clusters": ({ normal, uniform }) => 0.3 * normal() + (uniform() < 0.7 ? 0 : 10),
};

describe.each([
  [400, 1e-4],
  [8000, 1e-2],
])("loess of %i rows", (count, tolerance) => {
  const models = [{}, { span: 0.2, degree: 1 }, { span: 2, degree: 0 }];

  test.each(Object.keys(SHAPES))("is within its tolerance where x is %s", async (shape) => {
    const data = columnsOf(count, (source) => {
      const x = SHAPES[shape](source);
      return { x: 1e6 + x, y: Math.sin(x) + source.normal() };
    });
    for (const model of models) {
      const panel = trend({ method: "loess", n: 9, ...model });
      const result = await compute({ formula, data, panel });
      const expected = pluck(result.toRows(), "x").map(slowCurve(data, model));
      const range = Math.max(...expected) - Math.min(...expected);
      expectNear(pluck(result.toRows(), "y"), expected, tolerance * range);
      expect(result.warnings).toEqual([]);
    }
  });
});

describe("in a figure", () => {
  test("a trend ignores z and zcases, and moves no limit of the bins under it", async () => {
    const spec = { formula: "x + y ~ x * y", data: few, panelZcases: true };
    const alone = await compute({ ...spec, panel: binPlot() });
    const both = await compute({ ...spec, panel: [binPlot(), trend({ n: 2 })] });
    expect([both.xlim, both.ylim, both.warnings]).toEqual([alone.xlim, alone.ylim, []]);
    const ends = both.toRows().filter(({ layer }) => layer === 1);
    expectNear(pluck(ends, "y"), [1.1, 4.4, 1.1, 4.4], 1e-12);
  });

  test("categories count as 1, 2, 3, with a warning", async () => {
    const result = await compute({ formula: "~ g * y", data: few, panel: trend({ n: 3 }) });
    expect(pluck(result.toRows(), "x")).toEqual([1, 1.5, 2]);
    expectNear(pluck(result.toRows(), "y"), [2, 2.75, 3.5], 1e-12);
    expect(pluck(result.warnings, "code")).toEqual(["doubtful-trend"]);
  });

  test("a condition called lower does not hide the band", async () => {
    const data = { ...few, lower: [..."aaaa"] };
    const [row] = (await compute({ formula: "~ x * y | lower", data, panel: trend() })).toRows();
    expect(row).toMatchObject({ "lower (condition)": "a", lower: expect.any(Number) });
  });

  test("groups have their colours and one key", async () => {
    const spec = { formula, data: few, groups: "g", groupColors: ["#aa0000", "#0000bb"] };
    for (const panel of [trend(), [scatter(), trend()]]) {
      const svg = await toSVG({ ...spec, panel });
      expect(svg.match(/>b</g)).toHaveLength(1);
      expect(svg).toMatch(/<path d="[^"]{500,}"[^>]* stroke="#0000bb"/);
    }
  });

  test("a straight trend says that it ignores degree", async () => {
    const { warnings } = await compute({ formula, data: few, panel: trend({ degree: 1 }) });
    expect(warnings).toEqual([{ code: "doubtful-trend", message: expect.stringMatching(/loess/) }]);
  });

  test.each([
    [{ method: "gam" }, "bad-option"],
    [{ level: 95 }, "bad-option"],
    [{ level: 1 }, "bad-option"],
    [{ n: 1 }, "bad-option"],
    [{ n: 1e9 }, "limit-exceeded"],
    [{ se: false }, "unknown-option"],
  ])("trend(%j) is refused", async (options, code) => {
    await expect(rowsOf(few, options)).rejects.toMatchObject({ code });
  });

  test("one coordinate is refused", async () => {
    const computing = compute({ formula: "y ~ x", data: few, panel: trend() });
    await expect(computing).rejects.toMatchObject({ code: "bad-formula" });
  });
});

describe("a slanted rule", () => {
  /** The ends of the rule, as shares of the panel from its bottom left corner. */
  async function endsOf(options, more) {
    const panel = [scatter(), rule({ ...options, col: "#123456" })];
    const svg = await toSVG({ formula, data: few, panel, ...more });
    const [, width, height] = /<path d="M0 0H(\d+)V(\d+)H0Z"/.exec(svg).map(Number);
    const [, line] = /<path d="([^"]*)"[^>]*#123456/.exec(svg);
    const pixels = line.match(/-?[\d.]+/g).map(Number);
    return pixels.map((pixel, i) => (i % 2 ? 1 - pixel / height : pixel / width));
  }

  const log = { type: "log" };
  const start = 1.7e12;
  test.each([
    [{ slope: 2, intercept: 1 }, { xlim: [0, 4], ylim: [0, 10] }, [0, 0.1, 1, 0.9]],
    [{ slope: 1 }, { xlim: [4, 0], ylim: [0, 8] }, [1, 0, 0, 0.5]],
    [{ slope: 1 }, { xlim: [1, 1 + 2 ** -30], ylim: [1, 1 + 2 ** -29] }, [0, 0, 1, 0.5]],
    [
      { slope: 2, intercept: 1 },
      { xlim: [1, 10], ylim: [1, 1e4], scales: { x: log, y: log } },
      [0, 0.25, 1, 0.75],
    ],
    [
      { slope: 1e-3, intercept: -start / 1e3 },
      { xlim: [start, start + 5000], ylim: [0, 10], scales: { x: { type: "time" } } },
      [0, 0, 1, 0.5],
    ],
  ])("%j under %j", async (options, more, expected) => {
    expectNear(await endsOf(options, more), expected, 1e-3);
  });

  test.each([{ intercept: 1 }, { slope: Infinity }, { slope: "1" }])(
    "%j is refused",
    async (options) => {
      const message = expect.stringMatching(/^slope must be/);
      await expect(endsOf(options)).rejects.toMatchObject({ code: "bad-option", message });
    },
  );
});
