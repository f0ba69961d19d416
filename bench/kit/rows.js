/** The rows that every contender gets, and the yardstick that times are given in. */
import { readTable } from "trellis-gl/io";
import { random } from "../../test/support/random.js";
import { time } from "./timing.js";

export const GRID = 256;
/** Holds all but about one in 10⁸ of the normal rows. */
export const LIMITS = [-6, 6];

/** x and y are standard normal, z is a noisy wave over them, and w is uniform on [0, 1). */
export function makeRows(count, seed = 1) {
  const { normal, uniform } = random(seed);
  const [x, y, z, w] = Array.from({ length: 4 }, () => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    x[i] = normal();
    y[i] = normal();
    z[i] = Math.sin(x[i]) * Math.cos(y[i]) + uniform();
    w[i] = uniform();
  }
  return { x, y, z, w };
}

/** This many of the three million flights, evenly spread. */
export async function flightsOf(count) {
  const url = new URL("../../node_modules/vega-datasets/data/flights-3m.parquet", import.meta.url);
  const table = await readTable(url, { columns: ["date", "distance", "delay"] });
  return mapColumns(table, (all) =>
    Float64Array.from({ length: count }, (_, i) => all[Math.floor((i * all.length) / count)]),
  );
}

const mapColumns = (rows, change) =>
  Object.fromEntries(Object.entries(rows).map(([name, values]) => [name, change(values)]));

export const firstRows = (rows, count) => mapColumns(rows, (values) => values.subarray(0, count));

/** New arrays, which no cache can know. */
export const copyOf = (rows) => mapColumns(rows, (values) => values.slice());

/** Adds the column `g`, which puts the rows into `count` panels whatever their other values. */
export function inPanels(rows, count) {
  return { ...rows, g: rows.x.map((_, i) => i % count) };
}

/** A long tail on each axis, as distances, delays and prices have. */
export function skewed({ x, y, ...rest }) {
  return { x: x.map(Math.exp), y: y.map(Math.exp), ...rest };
}

function countIntoGrid(x, y) {
  const counts = new Uint32Array(GRID * GRID);
  const lo = LIMITS[0];
  const scale = GRID / (LIMITS[1] - lo);
  for (let i = 0; i < x.length; i++) {
    const column = Math.floor((x[i] - lo) * scale);
    const row = Math.floor((y[i] - lo) * scale);
    if (column >= 0 && column < GRID && row >= 0 && row < GRID) counts[column + row * GRID]++;
  }
  return counts;
}

/** A *pass*, as a contender: one plain loop that counts the rows into a grid. */
export function passOver({ x, y }) {
  return () => time(() => countIntoGrid(x, y));
}
