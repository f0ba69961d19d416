/** R's answers, and how to hold a result against them. It runs in Node and in the page alike. */
import * as trellis from "trellis-gl";
import bins from "../fixtures/bins.json";
import curves from "../fixtures/curves.json";
import density from "../fixtures/density.json";
import smooth from "../fixtures/smooth.json";
import { loadFlights } from "../support/flights.js";

export const CASES = Object.entries({ density, bins, smooth, curves }).flatMap(
  ([file, { tables, cases }]) =>
    cases.map((one) => ({ ...one, title: `${file}: ${one.name}`, table: tables[one.data] })),
);

export const hasGpuPass = ({ panel, options }) =>
  !["surfaceSmooth", "trend"].includes(panel) && !/^(median|p\d)/.test(options.statistic);

let flights;

export async function specOf({ spec, table, panel, options }) {
  const data = table ?? (await (flights ??= loadFlights(["date", "delay", "distance"])));
  return { ...spec, data, panel: trellis[panel](options) };
}

function faultsOf(name, actual, expected, tolerance) {
  if (actual.length !== expected.length) {
    return [`${actual.length} ${name}, not ${expected.length}`];
  }
  const isOff = (value, i) =>
    value === null ? !Number.isNaN(actual[i]) : !(Math.abs(actual[i] - value) <= tolerance);
  const first = expected.findIndex(isOff);
  return first < 0 ? [] : [`${name}[${first}] is ${actual[first]}, not ${expected[first]}`];
}

function panelFaults(panel, expected, tolerance) {
  const [grid] = panel.grids;
  const near = (nodes) => 1e-6 * (nodes.at(-1) - nodes[0]);
  return [
    ...faultsOf("rows", [panel.rows], [expected.rows], 0),
    ...faultsOf("x", grid.x, expected.x, near(expected.x)),
    ...faultsOf("y", grid.y, expected.y, near(expected.y)),
    ...faultsOf("z", grid.z, expected.z, tolerance),
    ...(expected.count ? faultsOf("count", grid.count, expected.count, 0) : []),
  ];
}

function gridFaults(result, { dropped, panels, tolerance }) {
  return [
    ...faultsOf("dropped", [result.dropped], [dropped], 0),
    ...faultsOf("panels", [result.panels.length], [panels.length], 0),
    ...panels.flatMap((expected, i) => panelFaults(result.panels[i], expected, tolerance)),
  ];
}

/** For a case that gives the columns of `toRows()`. */
function rowFaults(result, { rows, tolerance }) {
  const listed = result.toRows();
  return Object.entries(rows).flatMap(([name, expected]) => {
    const actual = listed.map((row) => row[name]);
    return faultsOf(name, actual, expected, tolerance);
  });
}

/** What differs from R, in words, and where the aggregation ran. */
export async function runCase(title, backend) {
  const one = CASES.find((other) => other.title === title);
  const result = await trellis.compute({ ...(await specOf(one)), backend });
  const faults = one.panels ? gridFaults(result, one) : rowFaults(result, one);
  return { faults, backend: result.backend };
}
