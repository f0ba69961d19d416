/**
 * Every panel in every coordinate system, for Node and the page alike. Each is checked against the
 * same panel over columns that a plain loop has projected.
 */
import { geoAzimuthalEqualArea, geoConicEqualArea, geoEqualEarth } from "d3-geo";
import { compute } from "trellis-gl";
import { random } from "../support/random.js";

const EARTH_KM = 6371.0088;
const RADIANS = Math.PI / 180;
const [EAST, NORTH] = [170, 35];
const center = [EAST, NORTH];
const KM_EAST = EARTH_KM * Math.cos(NORTH * RADIANS);

const eastOf = (longitude) => (((longitude - EAST + 540) % 360) - 180) * RADIANS;
const stretched = (latitude) => Math.log(Math.tan(Math.PI / 4 + (latitude * RADIANS) / 2));

function byD3(projection) {
  projection.scale(EARTH_KM).translate([0, 0]);
  return (...place) => [projection(place)[0], -projection(place)[1]];
}

function map(options, forward) {
  return {
    coords: { ...options, center },
    terms: ["lon", "lat"],
    forward: (lon, lat) => (Math.abs(lat) <= 90 ? forward(lon, lat) : [NaN, NaN]),
    limits: { xlim: [-1500, 1700], ylim: [-1700, 1500] },
  };
}

const turned = (projection) => projection.rotate([-EAST, 0]).center([0, NORTH]);

/** `terms` are the formula's, and `forward` takes their values. Square limits make hexagons alike. */
export const SYSTEMS = [
  {
    coords: { type: "polar", period: 24 },
    terms: ["speed", "hour"],
    forward(r, hour) {
      const turn = (hour * Math.PI) / 12;
      return r >= 0 ? [r * Math.sin(turn), r * Math.cos(turn)] : [NaN, NaN];
    },
    limits: { xlim: [-7, 8], ylim: [-6, 9] },
  },
  {
    coords: { type: "ternary" },
    terms: ["sand", "silt", "clay"],
    forward(a, b, c) {
      const total = Math.min(a, b, c) >= 0 ? a + b + c : NaN;
      return [(b + c / 2) / total, (c * Math.sqrt(3)) / 2 / total];
    },
    limits: { xlim: [0.125, 0.875], ylim: [0, 0.75] },
  },
  map({ type: "mercator" }, (lon, lat) => [
    KM_EAST * eastOf(lon),
    KM_EAST * (stretched(lat) - stretched(NORTH)),
  ]),
  map({ type: "equirectangular" }, (lon, lat) => [
    KM_EAST * eastOf(lon),
    EARTH_KM * (lat - NORTH) * RADIANS,
  ]),
  map({ type: "equalEarth" }, byD3(turned(geoEqualEarth()))),
  map(
    { type: "albers", parallels: [25, 45] },
    byD3(turned(geoConicEqualArea().parallels([25, 45]))),
  ),
  map({ type: "azimuthalEqualArea" }, byD3(geoAzimuthalEqualArea().rotate([-EAST, -NORTH]))),
];

/** The places cross 180°. Some rows have no place in each system, and some lack a coordinate. */
export function columnsOf(length, seed = 5) {
  const { uniform, normal } = random(seed);
  const column = (value, spoilt) =>
    Array.from({ length }, () => (uniform() < 0.03 ? spoilt : value()));
  return {
    speed: column(() => 10 * uniform(), -1),
    hour: column(() => 24 * uniform(), null),
    sand: column(() => 40 * uniform(), -3),
    silt: column(() => 40 * uniform(), null),
    clay: Array.from({ length }, () => 40 * uniform()),
    lon: column(() => ((EAST + 160 + 40 * uniform()) % 360) - 180, null),
    lat: column(() => NORTH - 15 + 30 * uniform(), 120),
    value: Array.from({ length }, normal),
    site: Array.from({ length }, (_, row) => ["east", "west"][row % 2]),
    kind: Array.from({ length }, () => (uniform() < 0.5 ? "dry" : "wet")),
  };
}

/** Adds the columns `px` and `py`. */
export function projected(columns, { terms, forward }) {
  const points = columns.value.map((_, row) => {
    const place = terms.map((name) => columns[name][row]);
    return place.includes(null) ? [NaN, NaN] : forward(...place);
  });
  return { ...columns, px: points.map(([x]) => x), py: points.map(([, y]) => y) };
}

/** Each gives the size of its grid, which would otherwise follow the panel's pixels. */
export const PANELS = [
  { type: "binPlot", statistic: "mean", breaks: 7 },
  { type: "hexBin", statistic: "max", bins: 6 },
  { type: "kernelDensity", n: 12 },
  { type: "surfaceSmooth", breaks: 6 },
  { type: "trend" },
  { type: "scatter" },
];

export function specOf({ coords, terms, limits }, panel) {
  const z = ["kernelDensity", "trend"].includes(panel.type) ? "" : "value";
  const formula = `${z} ~ ${terms.join(" * ")} | site`;
  return { coords, formula, groups: "kind", panel, ...limits };
}

function numbersOf(result) {
  return {
    dropped: result.dropped,
    limits: [...result.xlim, ...result.ylim],
    panels: result.panels.map(({ conditions, rows, rowsInView }) => [conditions, rows, rowsInView]),
    cells: result.toRows().map(({ x, y, z = 0, count = 0 }) => [x, y, z, count]),
  };
}

/** `given` has the rows of `columns`, and any further options. The expected numbers are the CPU's. */
export async function bothWays(system, panel, columns, given) {
  const spec = specOf(system, panel);
  const result = await compute({ ...spec, ...given });
  const plain = await compute({
    ...specOf({ terms: ["px", "py"], limits: system.limits }, panel),
    data: projected(columns, system),
    aspect: "iso",
    backend: "cpu",
  });
  return { backend: result.backend, found: numbersOf(result), expected: numbersOf(plain) };
}

/** The largest difference between two lists of cells, as a share of its column's largest value. */
export function worstDifference(found, expected) {
  const shares = [0, 1, 2, 3].map((column) => {
    const largest = Math.max(...expected.map((cell) => Math.abs(cell[column])));
    const gaps = expected.map((cell, i) => Math.abs(cell[column] - found[i][column]));
    return Math.max(0, ...gaps) / (largest > 0 ? largest : 1);
  });
  return Math.max(...shares);
}
