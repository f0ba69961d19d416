/** A map's graticule: the meridians and parallels in view, at round steps, in a panel's pixels. */
import { cross, range } from "d3-array";
import { geoStream, type GeoPermissibleObjects, type GeoStreamWrapper } from "d3-geo";
import { clamp } from "../core/numbers.js";
import { evenEdges } from "../grid/cells.js";
import { finiteRangeOf, type Range, type TickOptions } from "../scale/axis.js";
import { labelsOf } from "../scale/tick-labels.js";
import type { TickScale } from "../scale/ticks.js";
import type { Point } from "../trellis/figure.js";
import { roundStepFrom } from "./labels.js";
import { middleOf, spanOf, type Extent } from "./map-extent.js";
import { EARTH_RADIUS, wrapped, type Place, type Projection } from "./map-projections.js";
import type { Line, PlaneView } from "./system.js";

/** The lines and rings that d3 makes of a shape: projected, resampled and clipped. */
export function linesOf(shape: GeoPermissibleObjects, projection: GeoStreamWrapper): Line[] {
  const lines: Line[] = [];
  const ignore = () => {};
  const sink = {
    lineStart: () => void lines.push([]),
    point: (x: number, y: number) => void lines.at(-1)!.push([x, y]),
    lineEnd: ignore,
    polygonStart: ignore,
    polygonEnd: ignore,
  };
  geoStream(shape, projection.stream(sink));
  return lines.filter((line) => line.length > 1);
}

/** A meridian or a parallel. */
export interface GridLine {
  degrees: number;
  text: string;
  /** Its stretches in the panel, which run northwards or eastwards. */
  pieces: Line[];
}

export interface Graticule {
  meridians: GridLine[];
  parallels: GridLine[];
  /** The pixel of a place, which may be outside the panel. */
  pixelOf(place: Place): Point;
  /** The place at a pixel, if that is on the globe. */
  placeAt(pixel: Point): Place | undefined;
}

/** The view is sampled in this many steps along each side. */
const SAMPLES = 10;

/** The extent of the places at some points of the view. It may miss a little between them. */
function extentInView(projection: Projection, edge: Point[], { xlim, ylim }: PlaneView) {
  const isInView = ([x, y]: Point) => x === clamp(x, ...xlim) && y === clamp(y, ...ylim);
  const samples = cross(evenEdges(...xlim, SAMPLES), evenEdges(...ylim, SAMPLES));
  const onEdge = edge.filter(isInView);
  const stride = Math.ceil(onEdge.length / (4 * SAMPLES));
  const places = [...samples, ...onEdge.filter((_, i) => i % stride === 0)]
    .map(([x, y]) => projection.inverse(x, y))
    .filter((place) => place !== undefined);
  if (places.length === 0) return undefined;

  const about = (meridian: number): Range =>
    finiteRangeOf(places.map(([longitude]) => meridian + wrapped(longitude - meridian)));
  const [meridian, latitude] = projection.center;
  const latitudes = places.map((place) => place[1]);
  if (!projection.isAzimuthal) {
    return { longitudes: about(meridian), latitudes: finiteRangeOf(latitudes) };
  }
  // An azimuthal map has no cut, so the view may lie across the far meridian, or round a pole.
  const poles = [-90, 90].filter((pole) => {
    const north = 2 * EARTH_RADIUS * Math.sin(((pole - latitude) * Math.PI) / 360);
    return isInView([0, north]);
  });
  const [near, far] = [about(meridian), about(meridian + 180)];
  const narrower = spanOf(far) < spanOf(near) ? far : near;
  const longitudes: Range = poles.length > 0 ? [meridian - 180, meridian + 180] : narrower;
  return { longitudes, latitudes: finiteRangeOf([...latitudes, ...poles]) };
}

/** The extent with enough to spare for what the samples missed, as far as the globe goes. */
function withSpare({ longitudes, latitudes }: Extent, projection: Projection): Extent {
  const widen = (values: Range, middle: number, reach: number): Range => {
    const spare = (2 * spanOf(values)) / SAMPLES;
    return [
      Math.max(values[0] - spare, middle - reach),
      Math.min(values[1] + spare, middle + reach),
    ];
  };
  const meridian = projection.isAzimuthal ? middleOf(longitudes) : projection.center[0];
  return { longitudes: widen(longitudes, meridian, 180), latitudes: widen(latitudes, 0, 90) };
}

/** Steps of over ten degrees divide the circle. Finer ones are decimal, as the data's degrees are. */
const WIDE_STEPS = [10, 20, 30, 60, 90];
const FINEST_STEP = 1e-7;

function stepOf(span: number, count: number): number {
  const least = Math.max(span / count, FINEST_STEP);
  if (least > 5) return WIDE_STEPS.find((step) => step >= least * 0.99) ?? 90;
  return roundStepFrom(least);
}

/** The fewest decimals that write all these degrees. */
function decimalsOf(values: number[]): number {
  const fits = (digits: number) => values.every((v) => Math.abs(+v.toFixed(digits) - v) < 1e-9);
  return range(8).find(fits) ?? 7;
}

/** `sides` are the letters of the negative side and the positive. */
export function degreesText(degrees: number, sides: "WE" | "SN", decimals = 0): string {
  const value = wrapped(degrees);
  const size = Math.abs(value).toFixed(decimals);
  const side = Number(size) % 180 === 0 ? "" : sides[value < 0 ? 0 : 1];
  return `${size}°${side}`;
}

function textsOf(values: number[], sides: "WE" | "SN", { format }: TickOptions): string[] {
  if (format === undefined) return values.map((v) => degreesText(v, sides, decimalsOf(values)));
  const scale = { kind: "number", format } as TickScale;
  return labelsOf(scale, values.map(wrapped)).map(([text]) => text);
}

/** Lines stand at least this many label sizes apart, where the panel has room for three. */
const SPACING = 2.6;
const MOST_LINES = 10;
/** A view of more degrees than this has the step of an atlas's world maps, if that fits. */
const WORLD = { span: 150, step: 30 };

/** The degrees of the lines within `drawn`. Their step suits the range `seen` over `room` label sizes. */
function valuesOf(seen: Range, [lo, hi]: Range, room: number, { ticks }: TickOptions): number[] {
  if (typeof ticks === "object") {
    const turns = ticks.flatMap((tick) => [tick - 360, tick, tick + 360]);
    return [...new Set(turns)].filter((tick) => tick >= lo && tick <= hi).sort((a, b) => a - b);
  }
  if (ticks === 0) return [];
  const span = spanOf(seen);
  const most = span > WORLD.span ? span / WORLD.step : MOST_LINES;
  const step = stepOf(span, Math.min(ticks ?? clamp(room / SPACING, 3, most), 100));
  return range(Math.ceil(lo / step), Math.floor(hi / step) + 1).map((i) => i * step);
}

/** d3 joins places by great circles, so a parallel takes this many to keep to its latitude. */
const PARALLEL_STEPS = 16;
const MOST_DEGREES_A_STEP = 3;
/** Lines stop this many degrees short of the map's cut, so that rounding cannot take them over it. */
const SHORT_OF_CUT = 1e-7;
/** Curves are true to this many pixels. */
const PRECISION = 0.2;
/** A line along the panel's very side is kept, though rounding may leave it this far outside. */
const HAIR = 0.005;

export function graticuleOf(projection: Projection, edge: Point[], view: PlaneView): Graticule {
  const { width, height, xlim, ylim, labelSize, ticks } = view;
  const perKilometre = width / spanOf(xlim);
  const [x0, y0] = [middleOf(xlim), middleOf(ylim)];
  const inPixels = projection
    .inD3()
    .reflectY(false)
    .scale(EARTH_RADIUS * perKilometre)
    .translate([width / 2 - x0 * perKilometre, height / 2 + y0 * perKilometre])
    .precision(PRECISION)
    .clipExtent([
      [-HAIR, -HAIR],
      [width + HAIR, height + HAIR],
    ]);
  const pixelOf = (place: Place) => inPixels(place)!;
  const placeAt = ([x, y]: Point) =>
    projection.inverse(x0 + (x - width / 2) / perKilometre, y0 - (y - height / 2) / perKilometre);

  const seen = extentInView(projection, edge, view);
  if (!seen) return { meridians: [], parallels: [], pixelOf, placeAt };
  const { longitudes, latitudes } = withSpare(seen, projection);
  const [west, east] = [longitudes[0] + SHORT_OF_CUT, longitudes[1] - SHORT_OF_CUT];

  function gridLines(values: number[], texts: string[], placesOf: (degrees: number) => Place[]) {
    const lines = values.map((degrees, i) => {
      const pieces = linesOf({ type: "LineString", coordinates: placesOf(degrees) }, inPixels);
      return { degrees, text: texts[i], pieces };
    });
    return lines.filter(({ pieces }) => pieces.length > 0);
  }

  // Round a pole, the meridians spread over a circle, and the first of them is also the last.
  const isRound = projection.isAzimuthal && spanOf(seen.longitudes) >= 360;
  const room = (isRound ? 1.5 * width : width) / labelSize;
  const across = valuesOf(seen.longitudes, longitudes, room, ticks[0]).filter(
    (longitude) => !projection.isAzimuthal || longitude < east,
  );
  const up = valuesOf(seen.latitudes, latitudes, height / labelSize, ticks[1]).filter(
    (latitude) => Math.abs(latitude) < 90,
  );
  const steps = Math.max(PARALLEL_STEPS, Math.ceil((east - west) / MOST_DEGREES_A_STEP));
  const alongMeridian = Array.from(evenEdges(...latitudes, 6));
  const alongParallel = Array.from(evenEdges(west, east, steps));
  return {
    meridians: gridLines(across, textsOf(across, "WE", ticks[0]), (longitude) =>
      alongMeridian.map((latitude) => [clamp(longitude, west, east), latitude]),
    ),
    parallels: gridLines(up, textsOf(up, "SN", ticks[1]), (latitude) =>
      alongParallel.map((longitude) => [longitude, latitude]),
    ),
    pixelOf,
    placeAt,
  };
}
