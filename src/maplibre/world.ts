/**
 * The geometry between a map and a plot. MapLibre's *world* is the Mercator square: it runs from 0
 * to 1, eastwards from 180° W and southwards from 85° N, and its copies lie a whole number away.
 * The plot's plane is the same square in kilometres from a centre, with its *seam* opposite that.
 */
import { EARTH_RADIUS } from "../coords/map-projections.js";
import { clamp, RADIANS } from "../core/numbers.js";
import type { Bounds } from "../grid/cells.js";
import type { Range } from "../scale/axis.js";
import type { Point, Size } from "../trellis/figure.js";
import type { Corners, LngLat, MapLibreMap } from "./map.js";

const EQUATOR_KM = 2 * Math.PI * EARTH_RADIUS;
/** The width of the world at zoom 0, in CSS pixels. */
const WORLD_PIXELS = 512;
/** How far a picture reaches from the map's centre, in sides of the map. A tilt of 60° needs 2.4. */
const REACH = 2.5;
/** A turned or tilted map shows more ground than it has pixels. A picture may have this many times more. */
const MOST_AREA = 4;
/** A picture gives up the sharpness of a dense screen rather than pass these, in device pixels. */
const MOST_PIXELS = { area: 2 ** 23, side: 8192 };

function toWorld([longitude, latitude]: number[]): Point {
  const north = Math.asinh(Math.tan(clamp(latitude, -90, 90) * RADIANS));
  return [(longitude + 180) / 360, 0.5 - north / (2 * Math.PI)];
}

function fromWorld([x, y]: Point): LngLat {
  return [360 * x - 180, Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS];
}

function kilometresAcross([, latitude]: LngLat): number {
  return EQUATOR_KM * Math.cos(latitude * RADIANS);
}

/** The point of the plane about `center` at a place, in whichever copy of the world that is. */
export function inPlane(place: LngLat, center: LngLat): Point {
  const [[x, y], [x0, y0]] = [toWorld(place), toWorld(center)];
  const across = kilometresAcross(center);
  return [(x - x0 - Math.round(x - x0)) * across, (y0 - y) * across];
}

/** MapLibre wants the middle of a picture in the first world, though its sides may pass 180°. */
export function cornersOf({ x, y }: Bounds, center: LngLat): Corners {
  const [x0, y0] = toWorld(center);
  const across = kilometresAcross(center);
  const copy = Math.floor(x0 + (x[0] + x[1]) / 2 / across);
  const at = (east: number, north: number) =>
    fromWorld([x0 + east / across - copy, y0 - north / across]);
  return [at(x[0], y[1]), at(x[1], y[1]), at(x[1], y[0]), at(x[0], y[0])];
}

/** In CSS pixels. The canvas is asked, since measuring an element would make the page lay itself out. */
export function sizeOf(map: MapLibreMap): Size {
  const { width, height } = map.getCanvas();
  const ratio = map.getPixelRatio();
  return { width: Math.ceil(width / ratio), height: Math.ceil(height / ratio) };
}

/** The upright rectangle of the world that holds what the map shows, short of the horizon. */
function groundOf(map: MapLibreMap, pixelsAcross: number): Bounds {
  const { width, height } = sizeOf(map);
  const reach = (REACH * Math.max(width, height)) / pixelsAcross;
  const { lng, lat } = map.getCenter();
  const middle = toWorld([lng, lat]);
  const corners = map.getBounds().toArray().map(toWorld);
  const [x, y] = middle.map((at, i): Range => {
    const ends = corners.map((corner) => clamp(corner[i], at - reach, at + reach));
    const endsWithWorld = i === 1 || !map.getRenderWorldCopies();
    const kept = endsWithWorld ? ends.map((end) => clamp(end, 0, 1)) : ends;
    return [Math.min(...kept), Math.max(...kept)];
  });
  return { x, y };
}

/** The picture that a map needs. */
export interface Window {
  /** The centre of the plane, which has moved if the old seam ran through the view. */
  center: LngLat;
  limits: { xlim: Range; ylim: Range };
  screen: Size & { pixelRatio: number };
}

/** Where some ground lies east and west of a centre, in worlds. It fits if it stays within ±0.5. */
function eastOf(center: LngLat, [left, right]: Range): Range {
  const [x0] = toWorld(center);
  const origin = x0 + Math.round((left + right) / 2 - x0);
  return [left - origin, right - origin];
}

/**
 * A plane cannot show both sides of its seam. A wide view takes the whole world, which the map
 * repeats. For a narrow one that would be too coarse, so the plane is centred on it.
 */
function aroundSeam(map: MapLibreMap, ground: Range, center: LngLat): [LngLat, Range] {
  const [west, east] = eastOf(center, ground);
  if (west >= -0.5 && east <= 0.5) return [center, [west, east]];
  const repeats = map.getRenderWorldCopies();
  if (repeats && east - west > 0.5) return [center, [-0.5, 0.5]];
  const middle = repeats ? (ground[0] + ground[1]) / 2 : 0.5;
  const moved: LngLat = [360 * (middle - Math.floor(middle)) - 180, center[1]];
  return [moved, eastOf(moved, ground)];
}

function pixelRatioFor(map: MapLibreMap, { width, height }: Size): number {
  const canvas = map.getCanvas();
  const area = Math.max(MOST_PIXELS.area, canvas.width * canvas.height);
  const bySide = MOST_PIXELS.side / Math.max(width, height);
  return Math.min(map.getPixelRatio(), Math.sqrt(area / (width * height)), bySide);
}

export function windowOf(map: MapLibreMap, presentCenter: LngLat): Window {
  const pixelsAcross = WORLD_PIXELS * 2 ** map.getZoom();
  const ground = groundOf(map, pixelsAcross);
  const [center, [west, east]] = aroundSeam(map, ground.x, presentCenter);
  const [wide, high] = [east - west, ground.y[1] - ground.y[0]];

  const shown = sizeOf(map);
  const most = Math.sqrt((MOST_AREA * shown.width * shown.height) / (wide * high));
  const width = Math.max(1, Math.round(wide * Math.min(pixelsAcross, most)));
  const height = Math.max(1, Math.round((high * width) / wide));

  // The limits have just the shape of the picture, so that a panel of equal units fills it.
  const across = kilometresAcross(center);
  const north = (toWorld(center)[1] - ground.y[0]) * across;
  const south = north - (wide * across * height) / width;
  return {
    center,
    limits: { xlim: [west * across, east * across], ylim: [south, north] },
    screen: { width, height, pixelRatio: pixelRatioFor(map, { width, height }) },
  };
}
