import * as d3 from "d3-geo";
import { binPlot, compute, kernelDensity, toSVG } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { afterAll, describe, expect, test } from "vitest";
import { forwardMap } from "../../src/coords/forward.ts";
import { projectionOf } from "../../src/coords/map-projections.ts";
import { openDuckDB } from "../sql/duckdb.js";

const R = 6371.0088;
const formula = "~ lon * lat";
const cos = (degrees) => Math.cos((degrees * Math.PI) / 180);

const tableOf = (places) => ({ lon: places.map(([x]) => x), lat: places.map(([, y]) => y) });
const computed = (coords, places, more) =>
  compute({ formula, data: tableOf(places), coords, ...more });
const coordsOf = async (coords, places) => (await computed(coords, places)).coords;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** Places all over the globe, with longitudes from −180 to 360. */
const SPREAD = Array.from({ length: 400 }, (_, i) => [
  ((i * 137.508) % 540) - 180,
  ((i * 61.803) % 179) - 89.5,
]);

/** d3's ready-made projection, in kilometres from the centre, with y upwards. */
function referenceOf({ type, center: [lon, lat], parallels }) {
  const makers = {
    mercator: () => d3.geoMercator().scale(R * cos(lat)),
    equirectangular: () => d3.geoEquirectangular().scale(R),
    equalEarth: () => d3.geoEqualEarth().scale(R),
    albers: () => d3.geoConicEqualArea().parallels(parallels).scale(R),
    azimuthalEqualArea: () => d3.geoAzimuthalEqualArea().scale(R),
  };
  const made = makers[type]().rotate([-lon, type === "azimuthalEqualArea" ? -lat : 0]);
  const [x0, y0] = made([lon, lat]);
  const squeeze = type === "equirectangular" ? cos(lat) : 1;
  return (place) => [squeeze * (made(place)[0] - x0), y0 - made(place)[1]];
}

const CASES = ["mercator", "equirectangular", "equalEarth", "albers", "azimuthalEqualArea"].flatMap(
  (type) => [
    { type, center: [-96, 38], parallels: [29.5, 45.5] },
    { type, center: [190, -41], parallels: [-30, -50] },
  ],
);

const engine = await openDuckDB();
afterAll(engine.close);

describe.each(CASES)("$type about $center", (coords) => {
  const projection = projectionOf(coords.type, coords.center, coords.parallels);
  const { project } = forwardMap(["longitude", "latitude"], projection.terms);
  const reference = referenceOf(coords);

  test("its terms and its shapes agree with d3-geo, and its inverse leads back", () => {
    const places = [coords.center, ...SPREAD];
    const { x, y } = project(Object.values(tableOf(places)));
    const inD3 = projection.inD3();
    for (const [i, place] of places.entries()) {
      const expected = reference(place).map((value) => expect.closeTo(value, 6));
      expect([x[i], y[i]]).toEqual(expected);
      expect(inD3(place)).toEqual(expected);
      expect(R * d3.geoDistance(projection.inverse(x[i], y[i]), place)).toBeLessThan(1e-5);
    }
    expect(projection.inverse(4 * R, 0)).toBeUndefined();
  });

  test("DuckDB puts the rows in the bins where d3-geo does, and drops the same", async () => {
    const places = [...SPREAD, [10, 91], [-999, 10]];
    const table = { sql: `SELECT * FROM (VALUES (${places.join("), (")})) AS t(lon, lat)` };
    const data = sqlTable({ table, dialect: "duckdb", query: engine.query });
    const breaks = [-1e5, -9000, -4000, -1000, 1000, 4000, 9000, 1e5];
    const panel = binPlot({ xBreaks: breaks, yBreaks: breaks, statistic: "count" });
    const expected = new Array(49).fill(0);
    for (const place of SPREAD) {
      const [i, j] = reference(place).map((value) => breaks.findLastIndex((edge) => edge < value));
      expected[7 * j + i]++;
    }
    const result = await compute({ formula, data, coords, panel });
    expect(Array.from(result.panels[0].grids[0].z, (count) => count || 0)).toEqual(expected);
    expect(result.dropped).toBe(2);
  });
});

// prettier-ignore
const REGIONS = {
  states: [[-124, 48], [-68, 45], [-81, 25]],
  chile: [[-70, -18], [-74, -53], [-67, -23]],
  fiji: [[177, -18], [-178, -16], [179, -17]],
  arctic: [[-150, 70], [-60, 66], [20, 78], [100, 72], [170, 69]],
};

describe("the defaults", () => {
  test.each([
    ["states", REGIONS.states, { type: "albers", center: [-96, 36.5], parallels: [28.83, 44.17] }],
    ["Chile", REGIONS.chile, { type: "azimuthalEqualArea", center: [-70.5, -35.5] }],
    ["Fiji", REGIONS.fiji, { type: "albers", center: [179.5, -17] }],
    ["Arctic", REGIONS.arctic, { type: "azimuthalEqualArea", center: [expect.any(Number), 90] }],
    ["globe", SPREAD, { type: "equalEarth", center: [0, 0] }],
    ["one place", [[2.35, 48.86]], { type: "azimuthalEqualArea", center: [2.35, 48.86] }],
    ["no rows", [], { type: "equalEarth", center: [0, 0] }],
  ])('"map" suits %s, and what it chose gives the same figure', async (_, places, expected) => {
    const result = await computed("map", places);
    expect(result.coords).toMatchObject(expected);
    expect(await computed(result.coords, places)).toEqual(result);
    expect(result.xlim[1] - result.xlim[0]).toBeGreaterThan(1);
  });

  test("longitudes from 0 to 360 give the same centre, and strays do not move it", async () => {
    // prettier-ignore
    const places = [[350, 50], [10, 54], [355, 52], [-999, 52], [100, 99], [0, 90]];
    expect((await coordsOf("mercator", places)).center).toEqual([0, 52]);
  });

  test("rows that mirror each other about the equator still get a cone", async () => {
    // prettier-ignore
    const result = await computed("albers", [[10, -20], [30, 20]]);
    expect(result.dropped).toBe(0);
  });

  test("bounds are the first view, across 180° too", async () => {
    // prettier-ignore
    const coords = { type: "equirectangular", center: [180, 0], bounds: [[170, -20], [-160, 10]] };
    const { xlim, ylim } = await computed(coords, SPREAD);
    const expected = [-10, 20, -20, 10].map((degrees) => (degrees * R * Math.PI) / 180);
    expect([...xlim, ...ylim]).toEqual(expected.map((value) => expect.closeTo(value, 6)));
  });

  test("the centre is that of the rows in the bounds, unless the cut would cross them", async () => {
    const places = [...REGIONS.states, [144.8, 13.4]];
    // prettier-ignore
    const [near, wide] = [[[-130, 20], [-60, 55]], [[-170, -60], [170, 80]]];
    expect((await coordsOf({ type: "map", bounds: near }, places)).center).toEqual([-96, 36.5]);
    expect((await coordsOf({ type: "map", bounds: wide }, REGIONS.states)).center[0]).toBe(0);
  });
});

describe("bad input", () => {
  test.each([
    ["swapped terms", "map", REGIONS.states, "~ lat * lon", /swapped.*write lon \* lat/],
    ["swapped columns", "map", SPREAD.map(([x, y]) => [y, x]), formula, /swapped/],
    ["metres", "mercator", [[181072, 333611]], formula, /in degrees.*aspect: "iso"/],
    ["no cone", { type: "albers", parallels: [-30, 30] }, [], formula, /no cone/],
    ["a centre at a pole", { type: "mercator", center: [0, 90] }, [], formula, /at a pole/],
    ["a swapped centre", { type: "map", center: [38, -96] }, [], formula, /coords.center must/],
    ["flat bounds", { type: "map", bounds: [0, 0, 1, 1] }, [], formula, /coords.bounds must/],
  ])("%s: an error", async (_, coords, places, formula, message) => {
    await expect(computed(coords, places, { formula })).rejects.toThrow(message);
  });

  test("a swap that only the names show is a warning", async () => {
    const result = await computed("map", REGIONS.chile, { formula: "~ lat * lon" });
    expect(codesOf(result)).toEqual(["swapped-coordinates"]);
  });

  test.each([
    ["a stray latitude", "equalEarth", [10, 95]],
    ["a pole", "mercator", [10, 90]],
    ["the other pole", "mercator", [10, -90]],
    ["the antipode", { type: "azimuthalEqualArea", center: [-70, -35] }, [110, 35]],
  ])("%s is dropped and counted", async (_, coords, place) => {
    const result = await computed(coords, [...REGIONS.chile, place]);
    expect([result.dropped, codesOf(result)]).toEqual([1, ["dropped-rows"]]);
  });
});

test.each([
  ["albers", "rows", "Density, rows per km²"],
  ["mercator", "rows", "Density, rows per projected km²"],
  ["equirectangular", false, "Density per projected km²"],
])("a density's key under %s names its area", async (coords, localWt, title) => {
  const panel = kernelDensity({ localWt, n: 10 });
  const svg = await toSVG({ formula, data: tableOf(REGIONS.states), coords, panel });
  expect(svg).toContain(`>${title}<`);
});

test.each([
  [{}, true],
  [{ scaleBar: false }, false],
  [{ axes: false }, false],
  [{ axes: false, scaleBar: true }, true],
])("with %o, whether a map has a scale bar is %s", async (options, hasBar) => {
  const svg = await toSVG({ formula, data: tableOf(REGIONS.fiji), coords: "map", ...options });
  expect(/>\d+ km</.test(svg)).toBe(hasBar);
});
