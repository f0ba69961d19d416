/**
 * The map projections. Each is written as terms, which place the rows on any source, and names the
 * same projection in d3-geo, which gives the inverse and draws shapes.
 */
import {
  geoAzimuthalEqualAreaRaw,
  geoConicEqualAreaRaw,
  geoEqualEarthRaw,
  geoMercatorRaw,
  geoProjection,
  geoRotation,
  type GeoProjection,
  type GeoRawProjection,
} from "d3-geo";
import { clamp, RADIANS } from "../core/numbers.js";
import type { AxisName } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";

/** The earth's mean radius, in kilometres. */
export const EARTH_RADIUS = 6371.0088;

/** A longitude and a latitude, in degrees. */
export type Place = [longitude: number, latitude: number];

/** The same meridian, from −180 to 180. */
export function wrapped(longitude: number): number {
  return Math.abs(longitude) > 180 ? longitude - 360 * Math.round(longitude / 360) : longitude;
}

/** A term for the degrees east of a meridian. It takes longitudes from −360 to 360. */
export function eastOf(meridian: number): string {
  const east = `(longitude - ${wrapped(meridian)})`;
  const nearest = `ifelse(abs(${east}) > 180, ${east} - 360 * sign(${east}), ${east})`;
  return `ifelse(abs(longitude) <= 360, ${nearest}, NA)`;
}

const LATITUDE = "ifelse(abs(latitude) <= 90, latitude, NA)";

/** A projection of the sphere of radius 1, before its centre is moved to the origin. */
interface Definition extends Record<AxisName, string> {
  raw: GeoRawProjection;
}

/** `lambda` and `phi` are terms for the radians east of the centre, and north of the equator. */
type Define = (given: {
  lambda: string;
  phi: string;
  /** These are in radians too. */
  phi0: number;
  parallels: number[];
}) => Definition;

function rawOf(forward: (a: number, b: number) => Point, invert: typeof forward): GeoRawProjection {
  return Object.assign(forward, { invert });
}

/** Mercator's poles are infinitely far. Shapes that reach one stop at this latitude, 100 m short. */
const LAST_MERCATOR_PHI = 89.999 * RADIANS;

const mercator: Define = ({ lambda, phi0 }) => {
  const scale = Math.cos(phi0);
  const { invert } = geoMercatorRaw as unknown as Required<GeoRawProjection>;
  const northing = (phi: number) => Math.log(Math.tan(Math.PI / 4 + phi / 2));
  const offPole = "ifelse(abs(latitude) < 90, latitude, NA)";
  return {
    x: `${scale} * ${lambda}`,
    y: `${scale} * log(tan((${offPole} + 90) * ${RADIANS / 2}))`,
    raw: rawOf(
      (east, phi) => [
        scale * east,
        scale * northing(clamp(phi, -LAST_MERCATOR_PHI, LAST_MERCATOR_PHI)),
      ],
      (x, y) => invert(x / scale, y / scale),
    ),
  };
};

const equirectangular: Define = ({ lambda, phi, phi0 }) => {
  const scale = Math.cos(phi0);
  return {
    x: `${scale} * ${lambda}`,
    y: phi,
    raw: rawOf(
      (east, north) => [scale * east, north],
      (x, y) => [x / scale, y],
    ),
  };
};

/** Šavrič, Patterson and Jenny's polynomial. x is divided by its slope, which keeps areas equal. */
const equalEarth: Define = ({ lambda, phi }) => {
  const [a1, a2, a3, a4] = [1.340264, -0.081106, 0.000893, 0.003796];
  const m = Math.sqrt(3) / 2;
  const theta = `asin(${m} * sin(${phi}))`;
  const square = `${theta}^2`;
  const series = (c0: number, c2: number, c6: number, c8: number) =>
    `(${c0} + ${square} * (${c2} + ${square} * ${square} * (${c6} + ${c8} * ${square})))`;
  return {
    x: `${lambda} * cos(${theta}) / (${m} * ${series(a1, 3 * a2, 7 * a3, 9 * a4)})`,
    y: `${theta} * ${series(a1, a2, a3, a4)}`,
    raw: geoEqualEarthRaw as unknown as GeoRawProjection,
  };
};

const albers: Define = ({ lambda, phi, parallels: [first, second] }) => {
  const cone = (Math.sin(first) + Math.sin(second)) / 2;
  const c = 1 + Math.sin(first) * (2 * cone - Math.sin(first));
  // With a parallel at a pole, rounding may leave the square a little under 0 there.
  const radius = `sqrt(abs(${c} - ${2 * cone} * sin(${phi}))) / ${cone}`;
  return {
    x: `${radius} * sin(${cone} * ${lambda})`,
    y: `${Math.sqrt(c) / cone} - ${radius} * cos(${cone} * ${lambda})`,
    raw: geoConicEqualAreaRaw(first, second),
  };
};

/** The antipode is the whole rim, so places within this many degrees of it have no one point. */
const ANTIPODE_RADIUS = 1e-3;

const azimuthalEqualArea: Define = ({ lambda, phi, phi0 }) => {
  const [sin0, cos0] = [Math.sin(phi0), Math.cos(phi0)];
  const towards = `cos(${phi}) * cos(${lambda})`;
  const nearness = `(1 + ${sin0} * sin(${phi}) + ${cos0} * (${towards}))`;
  const least = 1 - Math.cos(ANTIPODE_RADIUS * RADIANS);
  const scale = `ifelse(${nearness} > ${least}, (2 / ${nearness})^0.5, NA)`;
  return {
    x: `${scale} * cos(${phi}) * sin(${lambda})`,
    y: `${scale} * (${cos0} * sin(${phi}) - ${sin0} * (${towards}))`,
    raw: geoAzimuthalEqualAreaRaw as unknown as GeoRawProjection,
  };
};

interface Kind {
  define: Define;
  title: string;
  isEqualArea?: boolean;
  /** Whether the globe is turned to face the centre. The others are cut along the far meridian. */
  isAzimuthal?: boolean;
  isConic?: boolean;
  /** The places on the globe that it cannot show. */
  lacks?: string;
}

const KINDS = {
  mercator: { define: mercator, title: "Mercator's projection", lacks: "a pole" },
  equirectangular: { define: equirectangular, title: "the equirectangular projection" },
  equalEarth: { define: equalEarth, title: "the Equal Earth projection", isEqualArea: true },
  albers: {
    define: albers,
    title: "Albers's equal-area projection",
    isEqualArea: true,
    isConic: true,
  },
  azimuthalEqualArea: {
    define: azimuthalEqualArea,
    title: "Lambert's azimuthal equal-area projection",
    isEqualArea: true,
    isAzimuthal: true,
    lacks: "the point opposite the centre",
  },
} satisfies Record<string, Kind>;

export type ProjectionName = keyof typeof KINDS;

/** A projection with its centre. Its plane is in kilometres east and north of that. */
export interface Projection extends Omit<Kind, "define"> {
  center: Place;
  terms: Record<AxisName, string>;
  /** Makes the same projection in d3-geo. Each caller gets its own, to scale or clip. */
  inD3(): GeoProjection;
  inverse(x: number, y: number): Place | undefined;
}

/** A point is on the globe if its inverse leads back to within this many radii of it: 6 cm. */
const ROUND_TRIP = 1e-8;

export function projectionOf(
  name: ProjectionName,
  center: Place,
  parallels: readonly number[] = [],
): Projection {
  const { define, ...kind }: Kind = KINDS[name];
  const { raw, x, y } = define({
    lambda: `(${eastOf(center[0])} * ${RADIANS})`,
    phi: `(${LATITUDE} * ${RADIANS})`,
    phi0: center[1] * RADIANS,
    parallels: parallels.map((parallel) => parallel * RADIANS),
  });
  const turn: Point = [-center[0], kind.isAzimuthal ? -center[1] : 0];
  const turnedLatitude = center[1] + turn[1];
  const origin = raw(0, turnedLatitude * RADIANS)[1];
  const rotation = geoRotation(turn);

  // d3 inverts any point, so only the way back tells whether that point was on the globe.
  function inverse(east: number, north: number): Place | undefined {
    const point: Point = [east / EARTH_RADIUS, north / EARTH_RADIUS + origin];
    const found = raw.invert!(...point);
    const lambda = clamp(found[0], -Math.PI, Math.PI);
    const phi = clamp(found[1], -Math.PI / 2, Math.PI / 2);
    const back = raw(lambda, phi);
    if (!(Math.hypot(back[0] - point[0], back[1] - point[1]) < ROUND_TRIP)) return undefined;
    return rotation.invert([lambda / RADIANS, phi / RADIANS]);
  }

  function inD3(): GeoProjection {
    const turned = geoProjection(raw).rotate(turn).center([0, turnedLatitude]);
    if (kind.isAzimuthal) turned.clipAngle(180 - ANTIPODE_RADIUS);
    return turned.scale(EARTH_RADIUS).translate([0, 0]).reflectY(true);
  }

  const terms = { x: `${EARTH_RADIUS} * (${x})`, y: `${EARTH_RADIUS} * (${y} - ${origin})` };
  return { ...kind, center, terms, inD3, inverse };
}
