/** Rows for every coordinate system, and each system's plane worked out apart from the library. */
import * as d3 from "d3-geo";
import { isInside } from "../../src/grid/cells.ts";
import { random } from "../support/random.js";

const R = 6371.0088;
const radians = (degrees) => (degrees * Math.PI) / 180;
const { uniform } = random(5);

/** Some rows have no place: a negative speed or share, or a latitude past the pole. */
export const ROWS = Array.from({ length: 600 }, (_, i) => ({
  speed: i % 50 === 0 ? -1 : 10 * uniform(),
  direction: 360 * uniform(),
  sand: i % 60 === 0 ? -5 : 50 * uniform(),
  silt: 50 * uniform(),
  clay: 50 * uniform(),
  lon: -10 + 40 * uniform(),
  lat: i % 70 === 0 ? 95 : 35 + 25 * uniform(),
  hour: 24 * uniform(),
}));

export const DATA = Object.fromEntries(
  Object.keys(ROWS[0]).map((name) => [name, ROWS.map((row) => row[name])]),
);

export function inPolar({ speed, direction }) {
  if (speed < 0) return undefined;
  return [speed * Math.sin(radians(direction)), speed * Math.cos(radians(direction))];
}

export function inTernary({ sand, silt, clay }) {
  if (sand < 0) return undefined;
  const total = sand + silt + clay;
  return [(silt + clay / 2) / total, (clay * Math.sqrt(3)) / 2 / total];
}

/** The way to a map's plane, for its settled `coords`. */
export function inMap({ type, center: [lon0, lat0], parallels }) {
  const stretch = type === "equirectangular" ? Math.cos(radians(lat0)) : 1;
  const projection = {
    mercator: () => d3.geoMercator().scale(R * Math.cos(radians(lat0))),
    equirectangular: () => d3.geoEquirectangular().scale(R),
    equalEarth: () => d3.geoEqualEarth().scale(R),
    albers: () => d3.geoConicEqualArea().parallels(parallels).scale(R),
    azimuthalEqualArea: () => d3.geoAzimuthalEqualArea().scale(R),
  }[type]();
  projection.rotate([-lon0, type === "azimuthalEqualArea" ? -lat0 : 0]);
  const [x0, y0] = projection([lon0, lat0]);
  return ({ lon, lat }) => {
    if (lat > 90) return undefined;
    const [x, y] = projection([lon, lat]);
    return [(x - x0) * stretch, y0 - y];
  };
}

/** Whether a point of the plane is in a brush, a box or a lasso. `axes` are those of its ranges. */
export function holds(filter, point, axes = [0, 1]) {
  if (!point) return false;
  return filter.every(({ polygon, range }, i) => {
    if (polygon) return isInside(polygon, ...point);
    return point[axes[i]] >= range[0] && point[axes[i]] <= range[1];
  });
}
