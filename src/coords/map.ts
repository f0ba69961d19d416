/**
 * The maps: a longitude and a latitude, projected to kilometres east and north of a centre. This
 * file chooses what the spec leaves open, and makes the plane.
 */
import { cross } from "d3-array";
import type { GeoStreamWrapper } from "d3-geo";
import { PlotError } from "../core/errors.js";
import { clamp, RADIANS } from "../core/numbers.js";
import * as is from "../core/options.js";
import { evenEdges, type Bounds } from "../grid/cells.js";
import { AXES, finiteRangeOf, type AxisName, type Range } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";
import { forwardMap } from "./forward.js";
import { extentOfBounds, middleOf, spanOf, surveyPlaces, type Extent } from "./map-extent.js";
import { mapGuides, mapMargins } from "./map-guides.js";
import { linesOf } from "./map-graticule.js";
import { projectionOf, wrapped, type Place, type ProjectionName } from "./map-projections.js";
import type { CoordinateSystem, ForwardMap, Places, Plane, Projected, Survey } from "./system.js";

export interface MapCoords {
  /** `"map"` stands for the equal-area projection that suits the extent. */
  type: "map" | "mercator" | "equirectangular" | "equalEarth" | "albers" | "azimuthalEqualArea";
  /** The longitude and latitude of the plane's origin. By default, the middle of the rows. */
  center?: [longitude: number, latitude: number];
  /** The two latitudes at which `"albers"` is true to scale. The others have no use for them. */
  parallels?: [number, number];
  /** The first view. Across 180°, west is the greater. */
  bounds?: [[west: number, south: number], [east: number, north: number]];
}

type Settled = MapCoords & { type: ProjectionName; center: Place };

const NAMES = ["longitude", "latitude"];
const GLOBE: Extent = { longitudes: [-180, 180], latitudes: [-90, 90] };

const PLACE = is.rule("[longitude, latitude] in degrees, with a latitude within ±90", (value) => {
  if (!is.pairOf(is.NUMBER).accepts(value)) return false;
  const [longitude, latitude] = value as Place;
  return Math.abs(longitude) <= 360 && Math.abs(latitude) <= 90;
});

const BOUNDS = is.rule(
  "[[west, south], [east, north]] in degrees, with south below north and both within ±90",
  (value) => {
    if (!is.pairOf(PLACE).accepts(value)) return false;
    const [[west, south], [east, north]] = value as Place[];
    return west !== east && south < north;
  },
);

const PARALLEL = is.numberWhere("a latitude from -90 to 90", (value) => Math.abs(value) <= 90);

/** Parallels whose sum is nearer 0 than this make a cylinder, whose apex is at infinity. */
const FLATTEST_CONE = 0.01;

function checkProjection({ type, center, parallels }: Settled): void {
  if (parallels && Math.abs(parallels[0] + parallels[1]) < FLATTEST_CONE) {
    const cause = `coords.parallels of ${parallels.join(" and ")} mirror each other about the equator, so they make no cone.`;
    throw new PlotError("bad-option", `${cause} Move one of them, or use "equalEarth".`);
  }
  if (isCylindrical(type) && Math.abs(center[1]) === 90) {
    const cause = `"${type}" cannot be true to scale at a pole.`;
    throw new PlotError("bad-option", `${cause} Move coords.center, or use "azimuthalEqualArea".`);
  }
}

function isCylindrical(type: ProjectionName): boolean {
  return type === "mercator" || type === "equirectangular";
}

/** The latitude of the pole that an extent lies round, if it does. */
function poleOf({ longitudes, latitudes: [south, north] }: Extent): number | undefined {
  if (spanOf(longitudes) <= 180) return undefined;
  if (south >= 0 && north >= 60) return 90;
  return north <= 0 && south <= -60 ? -90 : undefined;
}

/**
 * The usual advice of map makers: a world map for more than a hemisphere, a cone for a region of
 * the middle latitudes that lies east and west, and otherwise a plane that touches the centre.
 */
function suitedTo(extent: Extent): ProjectionName {
  const [width, height] = [spanOf(extent.longitudes), spanOf(extent.latitudes)];
  if (poleOf(extent)) return "azimuthalEqualArea";
  if (width > 180 || height > 150) return "equalEarth";
  const latitude = Math.abs(middleOf(extent.latitudes));
  const isWide = width * Math.cos(latitude * RADIANS) > 1.25 * height;
  return isWide && latitude > 15 && latitude < 70 ? "albers" : "azimuthalEqualArea";
}

/** Degrees in as few decimals as place them within a thousandth of the extent. */
function rounded(degrees: number, { longitudes, latitudes }: Extent): number {
  const size = Math.max(spanOf(longitudes), spanOf(latitudes));
  return Number(degrees.toFixed(clamp(Math.ceil(3 - Math.log10(size)), 0, 10))) || 0;
}

function centerOf(type: ProjectionName, extent: Extent): Place {
  const { longitudes, latitudes } = extent;
  const longitude = rounded(wrapped(middleOf(longitudes)), extent);
  const pole = poleOf(extent);
  if (pole && type === "azimuthalEqualArea") return [longitude, pole];
  if (spanOf(longitudes) === 360 && spanOf(latitudes) > 90) return [longitude, 0];
  const latitude = rounded(middleOf(latitudes), extent);
  return [longitude, isCylindrical(type) ? clamp(latitude, -89, 89) : latitude];
}

/** A sixth of the way in from each end, which spreads the distortion evenly. */
function parallelsOf(extent: Extent): [number, number] {
  const [south, north] = extent.latitudes;
  const inset = (north - south) / 6;
  const [first, second] = [rounded(south + inset, extent), rounded(north - inset, extent)];
  return Math.abs(first + second) < 1 ? [0, Math.max(second, 1)] : [first, second];
}

/** Whether the meridian opposite the centre, along which a map is cut, runs through an extent. */
function isCut({ longitudes }: Extent, [meridian]: Place): boolean {
  return Math.abs(wrapped(meridian - middleOf(longitudes))) + spanOf(longitudes) / 2 >= 180;
}

async function withDefaults(options: MapCoords, survey: Survey): Promise<Settled> {
  const extentOfRows = await surveyPlaces(survey, options.type !== "mercator");
  const { bounds } = options;
  const view = bounds ? extentOfBounds(bounds) : undefined;
  let ofRows: Promise<Extent> | undefined;
  const rows = () => (ofRows ??= extentOfRows(view).then((found) => found ?? view ?? GLOBE));
  const shown = async () => view ?? rows();

  let { type, center, parallels } = options;
  if (type === "map") type = parallels ? "albers" : suitedTo(await shown());
  parallels = type === "albers" ? (parallels ?? parallelsOf(await shown())) : undefined;
  if (!center) {
    center = centerOf(type, await rows());
    if (view && isCut(view, center)) center = centerOf(type, view);
  }
  return {
    type,
    center: [center[0], center[1]],
    ...(parallels && { parallels: [parallels[0], parallels[1]] }),
    ...(bounds && { bounds: bounds.map((corner) => [...corner]) as MapCoords["bounds"] }),
  };
}

function boundsOfPoints({ x, y }: Record<AxisName, ArrayLike<number>>): Bounds {
  return { x: finiteRangeOf(x), y: finiteRangeOf(y) };
}

/** Mercator's world is a square up to this latitude, where web maps end it too. */
const MERCATOR_LATITUDE = 85.0511287798066;

/** The bounds in the plane of a part of the globe. Its sides may bulge, so it is sampled all over. */
function boundsOfExtent(extent: Extent, { type, center }: Settled, { project }: ForwardMap) {
  const [west, east] = extent.longitudes;
  const reach = (latitude: number) => {
    const isPole = type === "mercator" && Math.abs(latitude) === 90;
    return isPole ? Math.sign(latitude) * MERCATOR_LATITUDE : latitude;
  };
  const [south, north] = extent.latitudes.map(reach);
  // A side is furthest out where it crosses the centre's meridian, or the equator.
  const middle = middleOf(extent.longitudes);
  const meridian = middle + wrapped(center[0] - middle);
  const longitudes = [...evenEdges(west, east, 60), clamp(meridian, west, east)];
  const latitudes = [...evenEdges(south, north, 60), clamp(0, south, north)];
  const places = cross(longitudes.map(wrapped), latitudes);
  return boundsOfPoints(project([0, 1].map((i) => places.map((place) => place[i]))));
}

/** Rows that span this share of the globe's width get all of it. */
const MOST_OF_GLOBE = 0.75;
/** The margin round the rows, and the least length of the shorter side, as shares of the longer. */
const MARGIN = 0.04;
const NARROWEST = 1 / 3;
/** The kilometres that are shown round a single place. */
const LONE_SPAN = 20;

/** The rows with a margin, which stops at the ends of the globe. */
function limitsAbout(rows: Bounds, globe: Bounds, type: ProjectionName): Bounds {
  const longer = Math.max(spanOf(rows.x), spanOf(rows.y));
  const [x, y] = AXES.map((axis): Range => {
    const span = Math.max(spanOf(rows[axis]) + 2 * MARGIN * longer, NARROWEST * longer);
    const [middle, half] = [middleOf(rows[axis]), (span > 1e-6 ? span : LONE_SPAN) / 2];
    // Under Mercator, rows may lie beyond the latitude at which the globe is taken to end.
    const [least, most] = finiteRangeOf([...globe[axis], ...rows[axis]]);
    return [Math.max(middle - half, least), Math.min(middle + half, most)];
  });
  if (spanOf(rows.x) < MOST_OF_GLOBE * spanOf(globe.x)) return { x, y };
  return { x: globe.x, y: type === "mercator" ? y : globe.y };
}

/** The great circles from each place to the next, with a gap where one leaves the map's side. */
function lineThrough(
  places: Places,
  { project }: ForwardMap,
  inPlane: GeoStreamWrapper,
): Projected {
  const runs: Point[][] = [[]];
  for (const [i, x] of project(places).x.entries()) {
    if (Number.isNaN(x)) runs.push([]);
    else runs.at(-1)!.push([places[0][i], places[1][i]]);
  }
  const lines = linesOf({ type: "MultiLineString", coordinates: runs }, inPlane);
  const points = lines.flatMap((line, i): Point[] => (i > 0 ? [[NaN, NaN], ...line] : line));
  return { x: Float64Array.from(points, ([x]) => x), y: Float64Array.from(points, ([, y]) => y) };
}

/** A meridian or a parallel, in steps so short that great circles between them keep to it. */
function placesAlong(coordinate: 0 | 1, value: number): Places {
  const along = coordinate === 0 ? evenEdges(-90, 90, 180) : evenEdges(-180, 180, 1440);
  const fixed = along.map(() => value);
  return coordinate === 0 ? [fixed, along] : [along, fixed];
}

function planeOf(coords: Settled): Plane {
  const { type, center, parallels, bounds } = coords;
  const projection = projectionOf(type, center, parallels);
  const forward = forwardMap(NAMES, projection.terms);
  const inPlane = projection.inD3();
  const [edge] = linesOf({ type: "Sphere" }, inPlane);
  const world: Extent = { ...GLOBE, longitudes: [center[0] - 180, center[0] + 180] };
  const globe = boundsOfPoints({ x: edge.map(([x]) => x), y: edge.map(([, y]) => y) });
  if (type === "mercator") globe.y = boundsOfExtent(world, coords, forward).y;

  function limits(rows: Bounds | undefined): Bounds {
    if (!bounds) return rows ? limitsAbout(rows, globe, type) : globe;
    const extent = extentOfBounds(bounds);
    const view = boundsOfExtent(extent, coords, forward);
    const isAllRound = spanOf(extent.longitudes) === 360;
    if (isAllRound && spanOf(extent.latitudes) === 180) return globe;
    return isAllRound && isCylindrical(type) ? { ...view, x: globe.x } : view;
  }

  const offGlobe = "a latitude beyond ±90° or a longitude beyond ±360°";
  return {
    ...forward,
    coords,
    title: projection.title,
    noPlace: projection.lacks ? `${projection.lacks}, ${offGlobe}` : offGlobe,
    inverse: projection.inverse,
    domain: [{ range: GLOBE.longitudes, wraps: true }, { range: GLOBE.latitudes }],
    wording: (place) => place.map(({ text }) => `${text}°`),
    limits,
    area: { unit: "km²", isProjected: !projection.isEqualArea },
    edge,
    lineThrough: (places) => lineThrough(places, forward, inPlane),
    placesAlong,
    projection: inPlane,
    margins: mapMargins,
    guides: (view) => mapGuides(projection, edge, view),
  };
}

export const map: CoordinateSystem<MapCoords> = {
  names: NAMES,
  rules: { center: PLACE, parallels: is.pairOf(PARALLEL), bounds: BOUNDS },

  async settle(options, survey) {
    const coords = await withDefaults(options, survey);
    checkProjection(coords);
    return planeOf(coords);
  },
};
