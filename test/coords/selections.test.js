/** Selections in every coordinate system, counted again by plain loops. */
import { afterAll, describe, expect, it } from "vitest";
import { Job } from "../../src/core/job.ts";
import { compute, crossfilter, outline, scatter, sectors, toSVG } from "../../src/index.ts";
import { dataOf } from "../../src/panels/region.ts";
import { testsOfBrush } from "../../src/plot/gestures/selecting/brush.ts";
import { infoOf } from "../../src/plot/gestures/selecting/count.ts";
import { regionOutlines } from "../../src/plot/gestures/selecting/picture.ts";
import { extentOf, reshaped } from "../../src/plot/gestures/selecting/reshape.ts";
import { targetOf } from "../../src/plot/gestures/selecting/target.ts";
import { sqlTable } from "../../src/sql/index.ts";
import { figureOf } from "../plot/reading.js";
import { openDuckDB } from "../sql/duckdb.js";
import { DATA, holds, inMap, inPolar, inTernary, ROWS } from "./planes.js";

const engine = await openDuckDB();
afterAll(engine.close);
const tuples = ROWS.map((row) => `(${Object.values(row).map((value) => `'${value}'::DOUBLE`)})`);
await engine.query(`CREATE TABLE places AS FROM (VALUES ${tuples}) AS t(${Object.keys(DATA)})`);
const database = sqlTable({ dialect: "duckdb", query: engine.query, table: "places" });

const POLAR = { formula: "~ speed * direction", coords: "polar" };
const TERNARY = { formula: "~ sand * silt * clay", coords: "ternary" };
const mapOf = (coords) => ({ formula: "~ lon * lat", coords });
const MAPS = ["mercator", "equirectangular", "equalEarth", "albers", "azimuthalEqualArea", "map"];
const SYSTEMS = [
  ["polar", POLAR, () => inPolar],
  ["sectors", { ...POLAR, panel: sectors({ statistic: "count" }) }, () => inPolar],
  ["ternary", TERNARY, () => inTernary],
  ...MAPS.map((type) => [type, mapOf(type), inMap]),
];

/** Each brush's points, as shares of the panel, and the axes of its ranges. */
const CORNERS = [
  [0.3, 0.35],
  [0.62, 0.8],
];
const BRUSHES = {
  x: [CORNERS, [0]],
  y: [CORNERS, [1]],
  box: [CORNERS, [0, 1]],
  lasso: [[...CORNERS, [0.2, 0.9]]],
};

async function open(spec) {
  const { numbers, scene } = await figureOf({ data: DATA, panel: scatter(), ...spec });
  const target = targetOf(numbers, 0);
  const pixelAt = (shares) =>
    target.axes.map(({ span }, i) => span[0] + shares[i] * (span[1] - span[0]));
  return {
    numbers,
    target,
    plane: numbers.bound.plane,
    brush: (shape) => testsOfBrush(shape, BRUSHES[shape][0].map(pixelAt), target),
    drawn: (filter) => regionOutlines(filter, target, scene),
  };
}

const rowsIn = async (spec) => (await compute(spec)).panels[0].rows;
const indicesWhere = (passes) => ROWS.flatMap((row, i) => (passes(row) ? [i] : []));

describe.each(SYSTEMS)("a selection in %s", (_, spec, planeOf) => {
  it.each(Object.keys(BRUSHES))("by %s holds the same rows in any plot", async (shape) => {
    const { numbers, plane, brush, drawn } = await open(spec);
    const [filter, place] = [brush(shape), planeOf(plane.coords)];
    const expected = indicesWhere((row) => holds(filter, place(row), BRUSHES[shape][1]));
    expect(expected.length).toBeGreaterThan(20);
    expect(drawn(filter)).not.toEqual([]);

    const info = await infoOf(numbers, filter, new Job());
    expect([info.count, [...info.indices()]]).toEqual([expected.length, expected]);
    // As on plain axes, a brush on x does not test y, and a cylinder's x needs no latitude.
    const isOfLongitude = shape === "x" && /mercator|equirectangular/.test(plane.coords.type);
    const tests = isOfLongitude ? [...filter, { column: "lat", range: [-90, 90] }] : filter;
    for (const data of [DATA, database]) {
      expect(await rowsIn({ formula: "~ hour", data, filter: tests })).toBe(expected.length);
    }
  });

  it("moves and resizes by the pixels that it is dragged", async () => {
    const { target, brush } = await open(spec);
    for (const filter of [brush("box"), brush("lasso")]) {
      const before = extentOf(filter, target).flat();
      const change = (grip) =>
        extentOf(reshaped(filter, target, grip, [12, -7]), target)
          .flat()
          .map((pixel, i) => Math.round(pixel - before[i]) + 0);
      expect(change(["both", "both"])).toEqual([12, 12, -7, -7]);
      expect(change(["end", "start"])).toEqual([0, 12, -7, 0]);
    }
  });
});

it("keeps a selection's rows in another plane, where it is not drawn", async () => {
  const first = await open(mapOf("mercator"));
  const [filter, place] = [first.brush("box"), inMap(first.plane.coords)];
  const expected = indicesWhere((row) => holds(filter, place(row)));
  for (const coords of [{ type: "mercator", center: [0, 20] }, "albers", undefined]) {
    const { numbers, drawn } = await open(mapOf(coords));
    expect([...(await infoOf(numbers, filter, new Job())).indices()]).toEqual(expected);
    expect(drawn(filter)).toEqual([]);
  }
});

it.each([
  ["memory", DATA],
  ["a database", database],
])("crossfilters a map, a polar plot and a histogram in %s", async (_, data) => {
  const [map, polar] = [await open(mapOf("map")), await open(POLAR)];
  const [box, lasso, place] = [map.brush("box"), polar.brush("lasso"), inMap(map.plane.coords)];
  const linked = crossfilter(data);
  linked.set("map", box);
  linked.set("polar", lasso);
  linked.set("hour", [{ column: "hour", range: [3, 24] }]);
  const { length } = indicesWhere(
    (row) => holds(box, place(row)) && holds(lasso, inPolar(row)) && row.hour >= 3,
  );
  expect(length).toBeGreaterThan(5);
  expect(await linked.count()).toBe(length);
  for (const spec of [mapOf("map"), POLAR, { formula: "~ hour" }]) {
    expect(await rowsIn({ ...spec, data: linked })).toBe(length);
  }
  linked.destroy();
});

describe("a filter of the formula's own terms", () => {
  it.each([
    ["a band of latitudes", mapOf("albers"), "lat", 1, [40, 50]],
    ["a band of longitudes", mapOf("azimuthalEqualArea"), "lon", 0, [0, 20]],
    ["a ring of speeds", POLAR, "speed", 0, [2, 6]],
  ])("is drawn along its true border: %s", async (_, spec, column, coordinate, range) => {
    const { target, plane, drawn } = await open(spec);
    const isInView = (point) =>
      target.axes.every(({ span }, i) => point[i] >= span[0] && point[i] <= span[1]);
    const points = drawn([{ column, range }]).flatMap(({ points }) => points.filter(isInView));
    const values = points.map((point) => plane.inverse(...dataOf(target.axes, point))[coordinate]);
    expect(points.length).toBeGreaterThan(100);
    expect(new Set(values.map((value) => Math.round(value * 1e4) / 1e4 + 0))).toEqual(
      new Set(range),
    );
  });

  it.each([
    ["a wedge that meets the outer ring", POLAR, inPolar, "direction", [30, 120]],
    ["no shape in a disc", POLAR, inPolar, "hour", [0, 6]],
    ["no shape in a triangle", TERNARY, inTernary, "sand", [10, 20]],
  ])("shows outline's share within the edge: %s", async (_, spec, place, column, range) => {
    const panel = [scatter(), outline({ filter: [{ column, range }], label: "percent" })];
    const placed = ROWS.filter(place);
    const { length } = placed.filter((row) => row[column] >= range[0] && row[column] <= range[1]);
    const svg = await toSVG({ ...spec, data: DATA, panel });
    expect(svg.match(/\d+\.\d%(?=<)/g)).toEqual([
      `${((100 * length) / placed.length).toFixed(1)}%`,
    ]);
  });
});
