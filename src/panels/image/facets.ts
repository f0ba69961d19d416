/**
 * Says where a picture lies. A canvas and SVG can stretch and shear a picture, but cannot bend it.
 * So on a map it is cut into facets, each small enough to be a parallelogram in the plane.
 */
import { cross, pairs } from "d3-array";
import type { MapCoords } from "../../coords/map.js";
import type { Plane } from "../../coords/system.js";
import { PlotError } from "../../core/errors.js";
import { clamp, modulo, RADIANS } from "../../core/numbers.js";
import { badOption } from "../../core/options.js";
import { evenEdges } from "../../grid/cells.js";
import { finiteRangeOf, type Range } from "../../scale/axis.js";
import type { Position } from "../../scale/positions.js";
import type { Point } from "../../trellis/figure.js";
import { between, distance } from "../../trellis/points.js";
import type { ShareContext } from "../descriptor.js";
import type { Facet } from "../marks.js";

type Corners = readonly (readonly Position[])[];

/** How far a facet may stray from its true place, as a share of the picture's diagonal. */
const TOLERANCE = 1 / 2000;
/** A facet that strays by this many tolerances would cover other parts of the map. */
const TORN = 12;
const MOST_FACETS_A_SIDE = 32;
/** Facets reach this share of their size into their neighbours, so that no crack shows. */
const OVERLAP = 0.15;
/** Keeps a corner on its own side of the map's cut, and off the poles. */
const NUDGE = 1e-9;

/** The latitude at each v. Under Mercator a picture is taken to be a web map, as its tiles are. */
function latitudesOf(south: number, north: number, { type }: MapCoords): (v: number) => number {
  if (type !== "mercator") return (v) => north + v * (south - north);
  if (Math.max(-south, north) >= 90) {
    const cause =
      "Under Mercator an image is taken to be in Mercator too, so it cannot reach a pole.";
    throw new PlotError("bad-option", `${cause} Crop it, or use another projection.`);
  }
  const [bottom, top] = [south, north].map((degrees) => Math.asinh(Math.tan(degrees * RADIANS)));
  return (v) => Math.atan(Math.sinh(top + v * (bottom - top))) / RADIANS;
}

/** The parallelogram nearest to a cell's corners, and how far it strays from them or its middle. */
function fitted(u: Range, v: Range, [a, b, c, d, middle]: Point[]) {
  const slope = (from: Point, to: Point, [lo, hi]: Range): Point => [
    (to[0] - from[0]) / (hi - lo),
    (to[1] - from[1]) / (hi - lo),
  ];
  const across = slope(between(a, c), between(b, d), u);
  const down = slope(between(a, b), between(c, d), v);
  const mean = between(between(a, d), between(b, c));
  const centre = between(mean, middle);
  const origin = centre.map(
    (at, i) => at - (across[i] * (u[0] + u[1])) / 2 - (down[i] * (v[0] + v[1])) / 2,
  ) as Point;
  const error = distance(mean, between(a, d)) + distance(mean, centre);
  return { facet: { u, v, origin, across, down }, error };
}

function facetsOnMap([[west, south], [east, north]]: number[][], plane: Plane): Facet[] {
  const coords = plane.coords as MapCoords;
  const span = east > west ? east - west : east - west + 360;
  const latitudeAt = latitudesOf(south, north, coords);
  const cut = modulo(coords.center![0] + 180 - west, 360) / span;
  const sides: Range[] =
    cut > NUDGE && cut < 1 - NUDGE
      ? [
          [0, cut],
          [cut, 1],
        ]
      : [[0, 1]];

  function fit(count: number) {
    const columns = sides.flatMap((side) => {
      const edges = evenEdges(...side, Math.ceil(count * (side[1] - side[0])));
      return pairs(edges).map((u) => ({ u, side }));
    });
    const cells = cross(columns, pairs(evenEdges(0, 1, count)));
    const samples = cells.flatMap(([{ u }, v]) => {
      const [us, vs] = [u, v].map(([lo, hi]) => [lo + NUDGE, hi - NUDGE]);
      return [
        ...cross(vs, us, (down, across) => [across, down]),
        [(u[0] + u[1]) / 2, (v[0] + v[1]) / 2],
      ];
    });
    const longitudes = samples.map(([u]) => modulo(west + u * span + 180, 360) - 180);
    const { x, y } = plane.project([longitudes, samples.map(([, v]) => latitudeAt(v))]);
    const fits = cells.map(([{ u, side }, v], i) => {
      const points = [0, 1, 2, 3, 4].map((j): Point => [x[5 * i + j], y[5 * i + j]]);
      return { ...fitted(u, v, points), side };
    });
    const [xs, ys] = [finiteRangeOf(x), finiteRangeOf(y)];
    const allowed = TOLERANCE * Math.hypot(xs[1] - xs[0], ys[1] - ys[0]);
    return { fits, allowed, isClose: fits.every(({ error }) => error <= allowed) };
  }

  let best = fit(1);
  for (let count = 2; !best.isClose && count <= MOST_FACETS_A_SIDE; count *= 2) best = fit(count);
  const grown = ([lo, hi]: Range, within: Range) =>
    [lo - OVERLAP * (hi - lo), hi + OVERLAP * (hi - lo)].map((at) => clamp(at, ...within)) as Range;
  // Facets near the antipode of an azimuthal map are drawn out round its rim, and are left out.
  const whole = best.fits.filter(({ error }) => error <= TORN * best.allowed);
  return whole.map(({ facet, side }) => ({
    ...facet,
    u: grown(facet.u, side),
    v: grown(facet.v, [0, 1]),
  }));
}

/** Whether bounds are degrees that hold some of the globe. Across 180°, west is the greater. */
export function areOnGlobe(bounds: Corners): bounds is number[][] {
  const [[west, south], [east, north]] = bounds as number[][];
  const areNumbers = [west, south, east, north].every(
    (value) => Math.abs(value) <= 360 && value === +value,
  );
  return (
    areNumbers &&
    west !== east &&
    Math.abs(east - west) <= 360 &&
    -90 <= south &&
    south < north &&
    north <= 90
  );
}

export function facetsOf({
  options: { bounds },
  plane,
  x,
  y,
}: ShareContext<{ bounds: Corners }>): Facet[] {
  if (plane?.projection) {
    if (areOnGlobe(bounds)) return facetsOnMap(bounds, plane);
    const expected =
      "[[west, south], [east, north]] in degrees, with south below north and both within ±90";
    throw badOption("image's bounds", expected, bounds);
  }
  const [[left, bottom], [right, top]] = bounds.map((corner) => [
    x.toAxis(corner[0]),
    y.toAxis(corner[1]),
  ]);
  if (left === right || bottom === top) {
    throw badOption("image's bounds", "two corners that differ in both x and y", bounds);
  }
  return [
    {
      u: [0, 1],
      v: [0, 1],
      origin: [left, top],
      across: [right - left, 0],
      down: [0, bottom - top],
    },
  ];
}
