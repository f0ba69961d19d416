/** The smooth's tolerances on real rows, which cluster, tie and have long tails. */
import { compute, surfaceSmooth } from "trellis-gl";
import { afterAll, describe, expect, test } from "vitest";
import { readTable } from "trellis-gl/io";
import { LocalFit } from "../../src/panels/loess/fit.js";
import { standardise } from "../../src/panels/loess/standardise.js";
import { openDuckDB } from "../sql/duckdb.js";
import { twins } from "../sql/shared/tables.js";
import { loadFlights } from "../support/flights.js";
import { slowLoess } from "./slow-loess.js";

const engine = await openDuckDB();
afterAll(engine.close);

const flights = await loadFlights(["date", "delay", "distance"]);
const zips = await readTable(
  new URL("../../node_modules/vega-datasets/data/zipcodes.csv", import.meta.url),
  { columns: ["zip_code", "latitude", "longitude"], types: { zip_code: "number" } },
);
const TABLES = {
  flights: [flights.date, flights.distance, flights.delay],
  "tied flights": [flights.distance, flights.delay, flights.date],
  "zip codes": [zips.longitude, zips.latitude, zips.zip_code],
};

/** `count` rows from all through a table. */
function rowsOf(table, count) {
  const [x, y, z] = TABLES[table].map((all) =>
    Array.from({ length: count }, (_, i) => Number(all[Math.floor((i * all.length) / count)])),
  );
  return { x, y, z };
}

/** The engine's fit to every row, with no tile, cell or cubic: quick enough for many nodes. */
async function plainLoess({ x, y, z }, options) {
  const sample = { x, y, z, weight: x.map(() => 1) };
  for (const name in sample) sample[name] = Float64Array.from(sample[name]);
  const { toX, toY, zMean } = await standardise(sample, x.length, async () => {});
  const fit = new LocalFit(sample, { rows: x.length, degree: 2, ...options });
  return (nodeX, nodeY) => zMean + fit.at(toX(nodeX), toY(nodeY));
}

async function gridOf(data, options) {
  const panel = surfaceSmooth(options);
  const { panels } = await compute({ formula: "z ~ x * y", data, panel });
  return panels[0].grids[0];
}

/** The greatest error at every `step`-th node that is not masked, as a share of the range. */
function worstError({ x, y, z }, exact, step) {
  const shown = z.filter(Number.isFinite).sort();
  let worst = 0;
  for (let node = 0; node < z.length; node += step) {
    if (Number.isNaN(z[node])) continue;
    const fit = exact(x[node % x.length], y[Math.floor(node / x.length)]);
    worst = Math.max(worst, Math.abs(z[node] - fit));
  }
  return worst / (shown.at(-1) - shown[0]);
}

describe.each(Object.keys(TABLES))("loess on the %s", (table) => {
  test.each([{ span: 0.75 }, { span: 0.3, degree: 1, tooFar: 0.2 }, { span: 1.5 }])(
    "is within 1e-4 of the range on 2,000 rows with %j",
    async (options) => {
      const rows = rowsOf(table, 2000);
      const grid = await gridOf(rows, options);
      expect(worstError(grid, await plainLoess(rows, options), 7)).toBeLessThan(1e-4);
      expect(worstError(grid, slowLoess(rows, { degree: 2, ...options }), 4001)).toBeLessThan(1e-4);
    },
  );

  test("is within 1e-2 on 30,000 rows with a small span", async () => {
    const [rows, options] = [rowsOf(table, 30_000), { span: 0.2 }];
    const grid = await gridOf(rows, options);
    expect(worstError(grid, await plainLoess(rows, options), 23)).toBeLessThan(1e-2);
  });
});

test("loess places a crease between clusters of zip codes", async () => {
  const [rows, options] = [rowsOf("zip codes", zips.latitude.length), { span: 0.2 }];
  const { x, y, z } = await gridOf(rows, options);
  const exact = await plainLoess(rows, options);
  const range = Math.max(...z) - Math.min(...z);
  for (let row = 100; row < 120; row++) {
    for (let column = 105; column < 125; column++) {
      const error = Math.abs(z[column + row * x.length] - exact(x[column], y[row]));
      expect(error / range).toBeLessThan(1e-2);
    }
  }
});

test("loess is within 1e-2 on flights in a database, with a small span", async () => {
  const [rows, options] = [rowsOf("flights", 12_000), { span: 0.2, breaks: 60 }];
  const { data } = await twins(engine, rows);
  const grid = await gridOf(data, options);
  expect(worstError(grid, await plainLoess(rows, options), 3)).toBeLessThan(1e-2);
});

test("the order of the rows does not matter, though many lie on the mean of their cell", async () => {
  const places = Array.from({ length: 99 * 71 }, (_, i) => [i % 99, Math.floor(i / 99)]);
  const rows = places.map(([x, y], i) => ({ x: x / 10, y: y / 10, z: flights.delay[i] }));
  const options = { span: 0.2, breaks: 20 };
  const forward = await gridOf(rows, options);
  const backward = await gridOf(rows.toReversed(), options);
  forward.z.forEach((z, node) => expect(backward.z[node]).toBeCloseTo(z, 6));
});
