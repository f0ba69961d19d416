import { compute, sectors, toSVG } from "trellis-gl";
import { afterAll, describe, expect, test } from "vitest";
import { step } from "../../src/plot/readout/all-readers.js";
import { figureOf } from "../plot/reading.js";
import { openDuckDB } from "../sql/duckdb.js";
import { createTable, watchedTable } from "../sql/shared/tables.js";

const rowsOf = (count, valueOf) => Array.from({ length: count }, (_, i) => valueOf(i));
const fraction = (i, irrational) => ((i + 1) * irrational) % 1;

/** `tens` holds each of 36 directions equally often, north as both 0 and 360. */
const data = {
  r: rowsOf(1440, (i) => 10 * fraction(i, Math.SQRT2)),
  any: rowsOf(1440, (i) => 1500 * fraction(i, Math.PI) - 500),
  tens: rowsOf(1440, (i) => (i % 72 === 36 ? 360 : 10 * (i % 36))),
  whole: rowsOf(1440, (i) => i % 360),
  // A few rows lie off the step, on both sides of the edges.
  twenties: rowsOf(1440, (i) => (i % 41 === 0 ? 360 * fraction(i, Math.E) : 20 * (i % 18))),
  z: rowsOf(1440, (i) => (i * 37) % 101),
  g: rowsOf(1440, (i) => (i % 7 < 3 ? "p" : "q")),
};
const specOf = (angle, options, more) => ({
  data,
  formula: `z ~ r * ${angle}`,
  coords: "polar",
  panel: sectors(options),
  ...more,
});

/** The sorted z of the rows in a listed sector, by a plain loop. */
function valuesIn({ r1, r2, angle1, angle2 }, angles, passes = () => true) {
  const isIn = (angle) =>
    [-2, -1, 0, 1, 2, 3].some(
      (turns) => angle - 360 * turns > angle1 && angle - 360 * turns <= angle2,
    );
  const values = data.z.filter(
    (_, i) => passes(i) && data.r[i] > r1 && data.r[i] <= r2 && isIn(angles[i]),
  );
  return values.sort((a, b) => a - b);
}

const medianOf = (sorted) => (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
const totalOf = (rows) => rows.reduce((total, { count }) => total + count, 0);

const CASES = [
  ["any", "auto", 36],
  ["tens", "auto", 36],
  ["whole", "auto", 36],
  ["twenties", "auto", 18],
  ["any", 5, 5],
  ["tens", [0, 90, 180, 270, 360], 4],
  ["any", [315, 45, -45, 135], 3],
];

describe.each(["memory", "DuckDB"])("in %s", async (place) => {
  const engine = place === "DuckDB" && (await openDuckDB());
  if (engine) afterAll(engine.close);
  const source = engine ? watchedTable(engine, await createTable(engine, data)).data : data;

  test.each(CASES)(
    "the medians of %s by %j are a plain loop's",
    async (angle, angleBreaks, count) => {
      const spec = specOf(angle, { angleBreaks, statistic: "median" }, { data: source });
      const result = await compute(spec);
      const rows = result.toRows();
      expect(result.warnings).toEqual([]);
      expect(totalOf(rows)).toBe(1440);
      expect(new Set(rows.map((row) => row[angle])).size).toBe(count);
      for (const row of rows) {
        const values = valuesIn(row, data[angle]);
        expect([row.count, row.z]).toEqual([values.length, medianOf(values)]);
      }
    },
  );
});

test.each(["tens", "whole"])("automatic sectors hold equally many of %s", async (angle) => {
  const rows = (await compute(specOf(angle, { rBreaks: 1 }))).toRows();
  expect(rows.map(({ count }) => count)).toEqual(rowsOf(36, () => 40));
});

test("hours get a sector each, and whole radii a ring each", async () => {
  const hourly = { r: rowsOf(240, (i) => i % 5), hour: rowsOf(240, (i) => i % 24) };
  const more = { data: hourly, formula: "~ r * hour", coords: { type: "polar", period: 24 } };
  const rows = (await compute(specOf("hour", {}, more))).toRows();
  expect(rows.map(({ count }) => count)).toEqual(rowsOf(120, () => 2));
  expect(rows[0]).toMatchObject({ hour: 0, angle1: -0.5, angle2: 0.5, r1: 0, r2: 0.5 });
});

test("a sector is listed at its middle, with its sides, and has no grid", async () => {
  const options = { rBreaks: [2, 6], angleBreaks: [300, 420], statistic: "count" };
  const result = await compute(specOf("any", options, { xlim: [0, 1], ylim: [0, 1] }));
  const sides = { r1: 2, r2: 6, angle1: 300, angle2: 420 };
  const { length } = valuesIn(sides, data.any);
  const listed = { layer: 0, x: 0, y: 4, z: length, count: length, r: 4, any: 0, ...sides };
  expect(result.toRows()).toEqual([listed]);
  expect(result.panels[0].grids).toEqual([]);
});

test("the pointer reads one sector on both sides of north, and keys stop at its middle", async () => {
  const options = { rBreaks: [2, 6], angleBreaks: [-30, 30], statistic: "max" };
  const { read, numbers } = await figureOf(specOf("any", options));
  const values = valuesIn({ r1: 2, r2: 6, angle1: -30, angle2: 30 }, data.any);
  for (const x of [-1, 1]) {
    expect(read(x, 3).info).toMatchObject({ x: 0, y: 4, z: values.at(-1), count: values.length });
    expect(read(x, 3).text).toMatchObject({ r: "2 to 6", any: "330° to 30°" });
  }
  expect([read(4, 0), read(0, 1), read(0, 7)]).toEqual([undefined, undefined, undefined]);
  const { point, sheet } = step(numbers, "Enter");
  expect(point).toEqual(sheet.projection.toPixels([0, 4]));
});

test("conditions, a filter and minCount choose the rows", async () => {
  const more = { formula: "z ~ r * any | g", filter: [{ column: "z", range: [20, 100] }] };
  const options = { rBreaks: 2, angleBreaks: 4, statistic: "max", minCount: 70 };
  const rows = (await compute(specOf("any", options, more))).toRows();
  expect(rows.length).toBeGreaterThan(0);
  expect(rows.length).toBeLessThan(16);
  for (const row of rows) {
    const values = valuesIn(row, data.any, (i) => data.g[i] === row.g && data.z[i] >= 20);
    expect([row.count, row.z]).toEqual([values.length, values.at(-1)]);
  }
});

test("sixteen sectors over tens of degrees get a warning", async () => {
  const { warnings } = await compute(specOf("tens", { angleBreaks: 16, statistic: "count" }));
  expect(warnings).toMatchObject([
    { code: "uneven-bins", message: expect.stringMatching(/angleBreaks hold 2 .* 3/) },
  ]);
});

test("a line in their own colour covers the seams, and is thinner where that is translucent", async () => {
  const fillsOf = async (spec) =>
    (await toSVG(spec)).match(/<path d="M[^"]*M[^"]*" fill="#[^>]*>/g);
  for (const path of await fillsOf(specOf("tens")))
    expect(path).toMatch(/fill="(#\w+)" stroke="\1"/);
  const faint = await fillsOf(specOf("tens", {}, { alphaRegions: 0.5 }));
  for (const path of faint) expect(path).toContain('stroke-width="0.1"');
});

test.each([
  [{}, { coords: undefined }, /sectors needs polar coordinates/],
  [{}, { coords: "mercator", formula: "~ r * r" }, /sectors needs polar coordinates/],
  [{ angleBreaks: [0, 200, 400] }, {}, /more than a turn of 360/],
  [{ angleBreaks: [0, 0] }, {}, /all different/],
  [{ rBreaks: [-1, 2] }, {}, /rBreaks/],
  [{ angleBreaks: 1e12 }, {}, /limit/],
  [{ rBreaks: 1e12 }, {}, /limit/],
])("%j with %j is refused", async (options, more, message) => {
  await expect(compute(specOf("any", options, more))).rejects.toThrow(message);
});
