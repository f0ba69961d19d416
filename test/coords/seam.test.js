import { binPlot, compute, histogram, scatter, toSVG } from "trellis-gl";
import { describe, expect, test, vi } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { textOfTerm } from "../../src/formula/write.js";
import { once } from "../../src/plot/compute.js";
import { termsOnAxes } from "../../src/plot/stages/axis-terms.js";
import { bothWays, columnsOf, PANELS, projected, specOf, SYSTEMS } from "./every-panel.js";
import { expectSame } from "./expect-same.js";

const data = columnsOf(400);
const [POLAR, TERNARY] = SYSTEMS;
const WIND = { data, formula: "~ speed * hour", coords: "polar", panel: binPlot({ breaks: 4 }) };

/** The text of the terms that a selection on the figure would test. */
const forwardTextsOf = (spec) =>
  once(spec, (numbers) => Object.values(termsOnAxes(numbers)).map((term) => textOfTerm(term, [])));

const count = (values, passes) => values.filter(passes).length;

describe.each(SYSTEMS)("$coords.type", (system) => {
  const spec = { ...specOf(system, PANELS[0]), data, width: 360, height: 280 };

  test.each(PANELS)("$type works in the plane, and draws", async (panel) => {
    expectSame(await bothWays(system, panel, data, { data }), 1e-6);
    const svg = await toSVG({ ...spec, ...specOf(system, panel), xlim: null, ylim: null });
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  });

  test("toRows gives places that project back to their cells", async () => {
    const rows = (await compute(spec)).toRows().filter((row) => row[system.terms[0]] > 0);
    expect(rows.length).toBeGreaterThan(20);
    for (const row of rows) {
      const [x, y] = system.forward(...system.terms.map((name) => row[name]));
      expect([x, y]).toEqual([expect.closeTo(row.x, 4), expect.closeTo(row.y, 4)]);
    }
  });

  test("result.coords makes the same figure", async () => {
    const given = { ...spec, coords: system.coords.type, xlim: null, ylim: null };
    const { coords } = await compute(given);
    expect(await toSVG({ ...given, coords: JSON.parse(JSON.stringify(coords)) })).toBe(
      await toSVG(given),
    );
  });

  test("the forward terms are a filter, for a figure without coords too", async () => {
    const [x, y] = await forwardTextsOf(spec);
    const { xlim, ylim } = system.limits;
    const filter = [
      { column: x, range: xlim },
      { column: y, range: ylim },
    ];
    const { px, py } = projected(data, system);
    const isIn = (value, [lo, hi]) => value >= lo && value <= hi;
    const { panels } = await compute({ data, formula: "~ value", filter });
    expect(panels[0].rows).toBe(count(px, (_, row) => isIn(px[row], xlim) && isIn(py[row], ylim)));
  });
});

describe("the formula's coordinates", () => {
  const cellsOf = async (spec) => (await compute(spec)).panels[0].grids[0].count;

  test("may be terms, or columns with the names of constants and of other coordinates", async () => {
    const odd = { angle: data.speed, pi: data.hour, "a `b": data.hour.map((h) => h && h / 2) };
    const expected = await cellsOf(WIND);
    for (const formula of ["~ angle * `pi`", "~ abs(angle) / sign(angle) * I(2 * `a \\`b`)"]) {
      expect(await cellsOf({ ...WIND, data: odd, formula })).toEqual(expected);
    }
  });

  test("may be given as x, y and z, or in the order of a formulaType", async () => {
    const { coords } = TERNARY;
    const expected = await cellsOf({ ...WIND, coords, formula: "~ sand * silt * clay" });
    const roles = { x: "sand", y: data.silt, z: "clay" };
    expect(await cellsOf({ ...WIND, coords, formula: null, ...roles })).toEqual(expected);
    const swapped = { ...WIND, formula: "~ hour * speed", formulaType: "z~angle*r|cond" };
    expect(await cellsOf(swapped)).toEqual(await cellsOf(WIND));
  });

  test("of a layer with its own data count towards the defaults", async () => {
    const far = scatter({ data: { d: [500], a: [90] }, formula: "~ d * a" });
    expect((await compute({ ...WIND, panel: [binPlot(), far] })).coords.max).toBe(500);
  });

  test("hide no column of toRows", async () => {
    const clashing = { x: data.speed, count: data.hour };
    const [row] = (await compute({ ...WIND, data: clashing, formula: "~ x * count" })).toRows();
    expect(row["x (coordinate)"]).toBeCloseTo(Math.hypot(row.x, row.y));
    expect(row).toHaveProperty(["count (coordinate)"]);
    expect(Number.isInteger(row.count)).toBe(true);
  });

  test("are what the description speaks of", async () => {
    const svg = await toSVG({ ...WIND, coords: { ...POLAR.coords, max: 10 } });
    expect(svg).toMatch(/of speed and hour in polar coordinates/);
    expect(svg).toMatch(/speed runs from about 0 to 10\./);
  });

  test("are described the short way round, in a map across 180°", async () => {
    const across = { lon: [170, 175, -175, -170], lat: [-20, -10, -15, -12] };
    const svg = await toSVG({ data: across, formula: "~ lon * lat", coords: "map" });
    expect(svg).toMatch(/lon runs from about 169\.\d to −168\.\d\./);
  });
});

describe("levelPlot", () => {
  const gridOf = (as, bs) => as.flatMap((a) => bs.map((b) => ({ a, b, z: 1000 * a + b })));
  const steps = (count, from, by) => Array.from({ length: count }, (_, i) => from + i * by);
  const LEVELS = { formula: "z ~ a * b", panel: { type: "levelPlot" }, width: 220, height: 160 };

  test.each([
    ["polar", steps(4, 0, 1), steps(9, 3, 40), (r, angle) => [r, angle % 360]],
    ["albers", steps(5, 160, 10), steps(4, 20, 10), (lon, lat) => [(lon + 360) % 360, lat]],
  ])("bends a grid of the coordinates under %s", async (coords, as, bs, asInData) => {
    const rows = (await compute({ ...LEVELS, coords, data: gridOf(as, bs) })).toRows();
    const nearest = (value, [first, second]) =>
      first + (second - first) * Math.round((value - first) / (second - first));
    const expected = rows.map((row) => asInData(nearest(row.a, as), nearest(row.b, bs)));
    const wrong = rows.filter(({ z }, i) => z !== 1000 * expected[i][0] + expected[i][1]);
    expect(wrong).toEqual([]);
    expect(new Set(rows.map(({ z }) => z)).size).toBe(as.length * bs.length);
  });

  test("keeps a grid that is one in the plane too", async () => {
    const data = gridOf(steps(5, 0, 10), steps(4, 20, 10));
    const { panels } = await compute({ ...LEVELS, coords: "mercator", data });
    expect([...panels[0].grids[0].z].sort()).toEqual(data.map(({ z }) => z).sort());
  });
});

test("the default panel and a matrix work in the plane", async () => {
  const matrix = [
    [1, 2],
    [3, 4],
  ];
  const { xlim, ylim } = await compute({ matrix, coords: { type: "polar", max: 5 } });
  expect([...xlim, ...ylim]).toEqual([-5, 5, -5, 5]);
});

test("one end of the limits may be left to the system, and steps are the plane's", async () => {
  const coords = { type: "polar", max: 10 };
  const result = await compute({ ...WIND, coords, xlim: [0, null], panel: binPlot({ step: 5 }) });
  expect([...result.xlim, ...result.panels[0].grids[0].x]).toEqual([0, 10, 2.5, 7.5]);
});

test("the options may be dotted, in a spec and in the command", async () => {
  const { coords } = await compute({ ...WIND, "coords.period": 24 });
  expect(coords).toMatchObject(POLAR.coords);
  const flags = ["--coords", "polar", "--coords.period", "24"];
  for (const words of [flags, [...flags.slice(2), ...flags.slice(0, 2)]]) {
    expect(parseArguments(words).spec.coords).toEqual(POLAR.coords);
  }
});

test.each([
  [{ coords: "polr" }, "bad-option", /Did you mean "polar"/],
  [{ coords: "toString" }, "bad-option", /no coordinate system/],
  [{ coords: 3 }, "bad-option", /coords must be a name/],
  [{ coords: { period: 24 } }, "bad-option", /coords.type must be "polar"/],
  [{ coords: { type: "polar", perod: 24 } }, "unknown-option", /"coords.perod".*"period"/],
  [{ "coords.period": 0 }, "bad-option", /coords.period must be a number above 0/],
  [{ coords: "ternary" }, "bad-formula", /needs 3 coordinates.*z ~ a \* b \* c/],
  [{ formula: "~ speed * hour * value" }, "bad-formula", /needs 2 coordinates/],
  [{ formula: "~ speed", panel: null }, "bad-formula", /needs 2 coordinates/],
  [{ formula: "~ speed", panel: histogram() }, "bad-option", /histogram has one coordinate/],
  [{ formula: "~ speed * site" }, "bad-data", /"site" holds text.*angle/],
  [{ coordConversion: (x, y) => ({ x, y }) }, "bad-option", /coordConversion/],
  [{ marginals: "density" }, "bad-option", /marginals/],
  [{ aspect: 2 }, "bad-option", /equal units/],
  [{ "scales.x.type": "log" }, "bad-option", /"log".*in the formula/],
  [{ "scales.y.reverse": true }, "bad-option", /reversed/],
  [{ xlim: [5, -5] }, "bad-option", /reversed xlim/],
  [{ "scales.relation": "free" }, "bad-option", /free scales/],
  [{ "scales.trim": 0.1 }, "bad-option", /trim/],
])("refuses %j", async (changes, code, message) => {
  const error = await compute({ ...WIND, ...changes }).catch((thrown) => thrown);
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
});

test("rows are projected once for all layers and selections, and each repeat once", async () => {
  const rows = 70_000;
  const long = { r: new Float64Array(rows).fill(2), a: new Float64Array(rows).fill(7) };
  const spec = { data: long, formula: "~ sinh(r) * a", coords: { type: "polar", max: 4 } };
  const [x, y] = await forwardTextsOf(spec);
  const filter = [x, y].map((column) => ({ column, range: [0, 9] }));

  // The table of functions takes Math.sinh when it loads, so the library is loaded afresh.
  let calls = 0;
  const { sinh } = Math;
  Math.sinh = (value) => (calls++, sinh(value));
  vi.resetModules();
  const afresh = await import("trellis-gl").finally(() => (Math.sinh = sinh));
  const panel = [{ type: "binPlot" }, { type: "hexBin", weights: "a" }];
  const result = await afresh.compute({ ...spec, panel, filter });
  expect(result.panels[0].rows).toBe(rows);
  // Once for x and once for y.
  expect(calls / rows).toBeCloseTo(2, 1);
});
