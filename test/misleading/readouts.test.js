/** A tooltip gives a row's own value, and bounds that are true of a bin's count. */
import fc from "fast-check";
import { binPlot, hexBin, levelPlot, scatter } from "trellis-gl";
import { describe, expect, test } from "vitest";
import { projectionOf } from "../../src/interact/projection.js";
import { once } from "../../src/plot/compute.js";
import { readoutAt } from "../../src/plot/readout/all-readers.js";
import { sceneOf } from "../../src/plot/stages/scene.js";

/** The tooltip at each place, in data units, as an object. */
function tooltipsAt(spec, ...places) {
  return once(spec, async (numbers, run) => {
    const frame = { numbers, scene: await sceneOf(numbers, run) };
    const { x, y } = numbers.panelScales[0];
    return places.map((place) => {
      const point = projectionOf(numbers.layout, 0).toPixels([
        x.toAxis(place[0]),
        y.toAxis(place[1]),
      ]);
      return Object.fromEntries(readoutAt(frame, point)?.lines ?? []);
    });
  });
}

const tooltipAt = async (spec, ...place) => (await tooltipsAt(spec, place))[0];
const numberIn = (text) => Number(text.replaceAll(",", "").replaceAll("−", "-"));

/** Reads "> a to b" or "a to < b" as a test of a value. */
function testOf(text) {
  const [, over, from, under, to] = /^(> )?(\S+) to (< )?(\S+)$/.exec(text);
  const [a, b] = [from, to].map(numberIn);
  return (value) => (over ? value > a : value >= a) && (under ? value < b : value <= b);
}

describe("a row", () => {
  test.each([
    [15999.95, "15,999.95"],
    [-0.000123456789, "−0.000123456789"],
    [1700000000.123456, "1,700,000,000.123456"],
    [2 ** 34, "17,179,869,184"],
    [0.1 + 0.2, "0.3"],
    [Math.fround(0.1), "0.1"],
    [Math.fround(15999.95), "15,999.95"],
    [6.02214076e23, "6.02214076e23"],
  ])("of %s reads %s, as x, as z and on a log axis", async (value, text) => {
    const data = { x: [value, 3 * value], y: [1, 2], z: [value, 0] };
    const spec = { data, formula: "z ~ x * y", panel: scatter() };
    expect(await tooltipAt(spec, value, 1)).toEqual({ x: text, y: "1", z: text });
    if (value < 0 || text.length > 16) return;
    expect((await tooltipAt({ ...spec, "scales.x.type": "log" }, value, 1)).x).toBe(text);
  });

  test("keeps its value as a level plot's cell, and as a bin's maximum", async () => {
    const data = { x: [0.125, 900.5, 0.125, 900.5], y: [0, 0, 1, 1], z: [15999.95, 1, 2, 3] };
    const spec = { data, formula: "z ~ x * y" };
    expect(await tooltipAt({ ...spec, panel: levelPlot() }, 0.125, 0)).toMatchObject({
      x: "0.125",
      z: "15,999.95",
    });
    const panel = binPlot({ statistic: "max", breaks: 1 });
    expect(Object.values(await tooltipAt({ ...spec, panel }, 400, 0.5))).toContain("15,999.95");
  });
});

describe("a bin", () => {
  const countsOf = (x, options) => ({
    data: { x, y: x.map(() => 1) },
    formula: "~ x * y",
    ylim: [0, 2],
    panel: binPlot({ statistic: "count", yBreaks: [0, 2], ...options }),
  });

  test("says which of its bounds it includes", async () => {
    const spec = countsOf([1200, 1245.7, 1245.8, 1300], { xBreaks: [1200, 1245.7, 1300] });
    expect(await tooltipsAt(spec, [1220, 1], [1280, 1])).toMatchObject([
      { x: "1200 to 1245.7", count: "2" },
      { x: "> 1245.7 to 1300", count: "2" },
    ]);
  });

  test("has bounds that hold just the rows that it counts", async () => {
    const cases = fc.record({
      scale: fc.constantFrom(1e-7, 0.1, 1, 30, 1e5),
      first: fc.integer({ min: -40, max: 5000 }),
      bins: fc.integer({ min: 2, max: 30 }),
      type: fc.constantFrom("linear", "symlog"),
      closed: fc.constantFrom("right", "left"),
    });
    const property = fc.asyncProperty(cases, async ({ scale, first, bins, type, closed }) => {
      const x = Array.from({ length: 61 }, (_, i) => Number(((first + i) * scale).toPrecision(7)));
      const spec = countsOf(x, { xBreaks: bins, closed });
      const places = x.slice(1).map((value, i) => [(value + x[i]) / 2, 1]);
      const all = { ...spec, xlim: [x[0], x[60]], "scales.x.type": type };
      const shown = (await tooltipsAt(all, ...places)).filter(({ count }) => count);
      expect(shown.length).toBeGreaterThan(30);
      for (const bin of shown) expect(`${x.filter(testOf(bin.x)).length}`, bin.x).toBe(bin.count);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("of a step is closed on the left", async () => {
    const spec = countsOf([0, 0.3, 0.6, 0.9, 1.2], { xStep: 0.3 });
    expect(await tooltipsAt(spec, [0.1, 1], [1, 1])).toMatchObject([
      { x: "0 to < 0.3", count: "1" },
      { x: "0.9 to < 1.2", count: "1" },
    ]);
  });

  test("that is a hexagon gives its centre, since no box is true of it", async () => {
    const data = { x: [0, 5, 10], y: [0, 5, 10] };
    const spec = { data, formula: "~ x * y", panel: hexBin({ statistic: "count", bins: 4 }) };
    expect((await tooltipAt(spec, 5, 5)).x).toMatch(/^around [\d.]+$/);
  });

  test("gives shares in percent, and weights beside the rows", async () => {
    const spec = countsOf([1, 1, 1, 9], { xBreaks: [0, 5, 10], normalize: "panel" });
    expect(Object.values(await tooltipAt(spec, 2, 1)).slice(2)).toEqual(["75%", "3"]);
    const weighted = countsOf([1.25, 1.5, 9], { xBreaks: [0, 5, 10], weights: "x" });
    expect(Object.values(await tooltipAt(weighted, 2, 1)).slice(2)).toEqual(["2.75", "2"]);
  });
});

describe("times", () => {
  const times = ["2024-03-09T08:00-07:00", "2024-03-10T14:30-06:00", "2024-07-31T20:00-06:00"];
  const t = times.map((text) => new Date(text));
  const base = { data: { t, y: [1, 1, 1] }, timeZone: "America/Denver", ylim: [0, 2] };
  const bins = (options) => binPlot({ statistic: "count", yBreaks: 1, ...options });

  test("are in the spec's zone", async () => {
    const spec = { ...base, formula: "t ~ t * y", panel: scatter(), zlab: "z" };
    const shown = await tooltipAt(spec, t[2], 1);
    expect(shown).toMatchObject({ t: "2024-07-31 20:00", z: "2024-07-31 20:00" });
  });

  test.each([
    ["day", "2024-03-10"],
    ["month", "2024-03-01 to 2024-03-31"],
    ["6h", "2024-03-10 12:00 to < 18:00"],
  ])("in bins of %s read %s", async (xStep, text) => {
    const spec = { ...base, formula: "~ t * y", panel: bins({ xStep }) };
    expect((await tooltipAt(spec, t[1], 1)).t).toBe(text);
  });

  test("go by name as months, weekdays and clock times", async () => {
    const { data, timeZone } = base;
    const formula = "~ clock(t) * weekday(t) | month(t)";
    expect(await tooltipAt({ data, timeZone, formula, panel: scatter() }, 14.5, 7)).toEqual({
      "month(t)": "Mar",
      "clock(t)": "14:30",
      "weekday(t)": "Sun",
    });
    const panel = bins({ xStep: 0.25, yBreaks: [5.5, 7.5] });
    expect(await tooltipAt({ data, timeZone, formula, panel }, 14.6, 6.5)).toMatchObject({
      "clock(t)": "14:30 to < 14:45",
      "weekday(t)": "Sat to Sun",
    });
  });
});
