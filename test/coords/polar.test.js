import { binPlot, compute, scatter, sectors, toSVG } from "trellis-gl";
import { describe, expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { appended, stateOf } from "../../src/plot/spec/state.js";
import { Cache, Run } from "../../src/plot/stages/cache.js";
import { runStages } from "../../src/plot/stages/stages.js";
import { faultsOf, guidesIn } from "./guides.js";

const WIND = { type: "polar", max: 20 };
const labels = ["speed", "direction"];
const specOf = (r, angle, more) => ({
  data: { r, angle },
  formula: "~ r * angle",
  coords: "polar",
  ...more,
});

describe("the plane", () => {
  test("runs clockwise from the top, wraps, and has an inverse", async () => {
    const { plane } = await guidesIn({ ...WIND, period: 24 }, { labels });
    const { x, y } = plane.project([
      [2, 2, 2, 2, -1],
      [6, -6, 51, 24, 0],
    ]);
    [2, -2, Math.SQRT2, 0].forEach((expected, i) => expect(x[i]).toBeCloseTo(expected, 12));
    [0, 0, Math.SQRT2, 2].forEach((expected, i) => expect(y[i]).toBeCloseTo(expected, 12));
    expect(x[4]).toBeNaN();
    expect(plane.inverse(-2, 0)).toEqual([2, 18]);
    expect(plane.inverse(-1e-17, 1)).toEqual([1, 0]);
  });

  test("puts 0° and 360° in one bin, though an edge runs due north", async () => {
    const panel = binPlot({ breaks: [-5, 0, 5], statistic: "count" });
    const result = await compute(specOf([1, 1, 1], [0, 360, -720], { panel }));
    expect(result.toRows().map(({ count }) => count)).toEqual([3]);
  });

  test("holds all the rows, and counts those with a negative radius", async () => {
    const result = await compute(specOf([3, 20.16, -50], [0, 10, 20]));
    expect(result).toMatchObject({ coords: { period: 360, max: 22 }, xlim: [-22, 22], dropped: 1 });
    expect(result.warnings[0].message).toContain("a negative radius");
    expect((await compute(specOf([0], [0]))).coords.max).toBe(1);
  });

  const times = [new Date(0), new Date(5e6)];
  test.each([
    [[-1, -2], [0, 1], /"r" is negative/],
    [[1, 2], ["N", "S"], /"angle" holds text/],
    [[1, 2], times, /clock\(angle\)/],
    [times, [1, 2], /"r" holds times/],
  ])("refuses %j by %j", async (r, angle, message) => {
    const failure = { code: "bad-data", message: expect.stringMatching(message) };
    await expect(compute(specOf(r, angle))).rejects.toMatchObject(failure);
  });

  test("warns of hours that are read as degrees", async () => {
    const spec = specOf([1, 2], times, { formula: "~ r * hour(angle)" });
    expect((await compute(spec)).warnings).toMatchObject([{ code: "doubtful-period" }]);
    expect((await compute({ ...spec, coords: { type: "polar", period: 24 } })).warnings).toEqual(
      [],
    );
  });
});

describe("the guides", () => {
  test.each([
    [360, "direction", "N", "E"],
    [24, "time", "00:00", "06:00"],
    [12, "month(date)", "Dec", "Mar"],
    [12, "phase", "0", "3"],
    [400, "grads", "0", "100"],
    [2 * Math.PI, "theta", "0", "π/2"],
  ])("name a period of %d over %s", async (period, label, top, right) => {
    const guides = await guidesIn({ ...WIND, period }, { labels: ["speed", label] });
    const textWhere = (isThere) => guides.labels.filter(isThere).map(({ text }) => text);
    expect(textWhere(({ x, y }) => y < 0 && Math.abs(x - 200) < 1)).toEqual([top]);
    expect(textWhere(({ x, y }) => x > 400 && Math.abs(y - 200) < 1)).toEqual([right]);
  });

  test("take the ticks and formats that scales give", async () => {
    const ticks = [
      { ticks: [7, 99], format: ".1f" },
      { ticks: [-90, 20], format: "d" },
    ];
    expect((await guidesIn(WIND, { labels, ticks })).texts.sort()).toEqual(["20", "270", "7.0"]);
  });

  test("name the radius once for all panels", async () => {
    const svg = await toSVG(
      specOf([1, 2], [0, 9], { formula: "~ r * angle | factor(r)", xlab: "m/s" }),
    );
    expect(svg.match(/>Radius: m\/s</g)).toHaveLength(1);
  });

  test.each([
    [[-5, -3], 8],
    [[6, -12], 4],
    [[-1, 14], 2],
    [[-9.0004, 3.0002], 0.001],
  ])("label true rings and spokes in the view from %j", async (corner, span) => {
    const { labels: all, plane, toPlane } = await guidesIn(WIND, { labels, corner, span });
    const rings = all.filter(({ text }) => Number.isFinite(Number(text)));
    expect(rings.length).toBeGreaterThan(1);
    expect(all.length - rings.length).toBeGreaterThan(1);
    // A label may be moved off its line by half its size, to stay in the panel.
    const slack = (span / 400) * 32;
    for (const { x, y, text } of all) {
      const [r, angle] = plane.inverse(...toPlane([x, y]));
      if (Number.isFinite(Number(text))) {
        expect(Math.abs(r - text), text).toBeLessThan(slack);
        continue;
      }
      const point = "N NE E SE S SW W NW".split(" ").indexOf(text);
      const named = point < 0 ? parseFloat(text) : 45 * point;
      expect(Math.abs(2 * r * Math.sin(((angle - named) * Math.PI) / 360)), text).toBeLessThan(
        slack,
      );
    }
  });

  test.each([60, 130, 400])("never collide in %d pixels", async (size) => {
    for (const period of [360, 24, 2 * Math.PI]) {
      for (const view of [{}, { corner: [-3, -1], span: 9 }, { corner: [5, 10], span: 12 }]) {
        const guides = await guidesIn({ ...WIND, period }, { labels, size, ...view });
        expect(guides.labels.length).toBeGreaterThan(1);
        expect(faultsOf(guides, size)).toEqual([]);
      }
    }
  });
});

test("coordConversion still makes such a plane by a function of the user's", async () => {
  const coordConversion = ({ r, angle }) => ({
    x: r.map((length, i) => length * Math.sin((angle[i] * Math.PI) / 180)),
    y: r.map((length, i) => length * Math.cos((angle[i] * Math.PI) / 180)),
  });
  const grid = { panel: binPlot({ breaks: 4, statistic: "count" }), xlim: [-4, 4], ylim: [-4, 4] };
  const spec = specOf([1, 3, 3, 3.5], [20, 100, 110, 250], grid);
  const converted = { ...spec, coords: undefined, formulaType: "z~r*angle|cond", coordConversion };
  const [own, ours] = [await compute(converted), await compute(spec)];
  expect(own.toRows().map(({ count }) => count)).toEqual([1, 2, 1]);
  expect(own.panels[0].grids).toEqual(ours.panels[0].grids);
});

test.each([scatter(), sectors()])("$type warns of appended rows that it hides", async (panel) => {
  async function warningsAfter(r, coords) {
    const cache = new Cache();
    const size = { width: 300, height: 300 };
    const first = stateOf(specOf([1, 10], [90, 0], { panel, coords }));
    await runStages(first, new Run(cache, new Job()), { size });
    const grown = appended(first, { r: [r], angle: [200] });
    return (await runStages(grown, new Run(cache, new Job()), { size })).warnings;
  }
  expect(await warningsAfter(10, "polar")).toEqual([]);
  expect(await warningsAfter(15, { type: "polar", max: 10 })).toEqual([]);
  expect(await warningsAfter(15, "polar")).toEqual([
    { code: "hidden-values", message: expect.stringMatching(/ring at 10,.*coords\.max/) },
  ]);
});
