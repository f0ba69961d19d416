/**
 * Takes annotations, which speak of the formula's own coordinates, to the plane of a figure with
 * `coords`. This happens once, whatever the view. It loads on demand.
 */
import type { Places, Plane, Projected } from "../coords/system.js";
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import { formatCount } from "../core/limits.js";
import { badOption } from "../core/options.js";
import { run } from "../core/steps.js";
import { isList } from "../core/values.js";
import { finiteRangeOf } from "../scale/axis.js";
import { isGap, listFrom, recycled } from "./annotation-options.js";
import type { PathOptions, RuleOptions, TextOptions } from "./annotation-options.js";
import type { Piece, Traced } from "./geo/draw.js";

export interface Placing<Options> {
  options: Options;
  plane: Plane;
  job: Job;
}

const NO_POINTS = { x: [], y: [] };

function numberOf(value: unknown, name: string): number {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  throw badOption(`With coords, an annotation's ${name}`, "a number", value);
}

function warnOfDropped(count: number, type: string, { plane, job }: Placing<object>): void {
  if (count === 0) return;
  const places =
    count === 1 ? `1 place of ${type} was` : `${formatCount(count)} places of ${type} were`;
  job.warn("dropped-places", `${places} left out, for ${plane.noPlace}.`);
}

const countMissing = (values: Float64Array) => values.filter(Number.isNaN).length;

/** The stretches between the NaNs, as pairs of a first index and one past the last. */
function stretchesOf(values: Float64Array): [number, number][] {
  const stretches: [number, number][] = [];
  for (let start = 0, i = 0; i <= values.length; i++) {
    if (i < values.length && !Number.isNaN(values[i])) continue;
    if (i - start > 1) stretches.push([start, i]);
    start = i + 1;
  }
  return stretches;
}

function piecesOf(line: Projected): Piece[] {
  return stretchesOf(line.x).map((ends) => {
    const [x, y] = [line.x.subarray(...ends), line.y.subarray(...ends)];
    return { x, y, bounds: { x: finiteRangeOf(x), y: finiteRangeOf(y) } };
  });
}

function lineThrough(places: Places, plane: Plane): Piece[] {
  return piecesOf(plane.lineThrough?.(places) ?? plane.project(places));
}

export function traceRule(placing: Placing<RuleOptions>): Traced {
  const { options, plane } = placing;
  if (options.slope !== undefined || !plane.placesAlong) {
    const what = plane.placesAlong ? "rule's slope" : "rule";
    throw new PlotError("bad-option", `${what} has no meaning in ${plane.title}. Use path.`);
  }
  const rules = ([0, 1] as const).flatMap((coordinate) =>
    listFrom([options.x, options.y][coordinate]).map((value) => {
      const places = plane.placesAlong!(coordinate, numberOf(value, plane.names[coordinate]));
      return lineThrough(places, plane);
    }),
  );
  warnOfDropped(rules.filter((pieces) => pieces.length === 0).length, "rule", placing);
  return { areas: [], lines: rules.flat(), points: NO_POINTS };
}

/** A gap is NaN. */
export function placesOfPath({ points }: PathOptions, names: readonly string[]): number[][] {
  const all = isList(points) ? Array.from(points) : [];
  const odd = all.find((point) => !isGap(point) && point!.length !== names.length);
  if (odd)
    throw badOption("With these coords, each of path's points", `[${names.join(", ")}]`, odd);
  return names.map((name, i) =>
    all.map((point) => (isGap(point) ? NaN : numberOf(point![i], name))),
  );
}

export async function tracePath(placing: Placing<PathOptions>): Promise<Traced> {
  const { options, plane, job } = placing;
  const places = placesOfPath(options, plane.names);
  const { x } = plane.project(places);
  warnOfDropped(countMissing(x) - options.points.filter(isGap).length, "path", placing);
  const runs = stretchesOf(x).map((ends) => places.map((values) => values.slice(...ends)));
  const [isClosed, isFilled] = [Boolean(options.closed), options.fill !== undefined];

  if (plane.projection) {
    // A fill may be cut in two at the side of the map, so it goes the way of GeoJSON's polygons.
    const { traceOnMap } = await import("./geo/project.js");
    const chains = runs.map(([longitudes, latitudes]) =>
      longitudes.map((at, i) => [at, latitudes[i]]),
    );
    const geometry = {
      points: [],
      lines: isClosed ? [] : chains,
      polygons: chains.map((chain) => [chain]),
    };
    return run(traceOnMap(geometry, plane.projection, { fills: isFilled, borders: isClosed }), job);
  }
  const lines = runs.flatMap((places) => {
    return lineThrough(isClosed ? places.map((values) => [...values, values[0]]) : places, plane);
  });
  return { areas: isFilled ? [lines] : [], lines, points: NO_POINTS };
}

/** Of three shares, the third is by default what the first two leave of 1. */
export function placesOfText(options: TextOptions, names: readonly string[]): number[][] {
  if (options.z !== undefined && names.length < 3) {
    throw new PlotError(
      "bad-option",
      "text's z is a third coordinate, which these coords lack. Leave it out.",
    );
  }
  const places = recycled(options).map(({ x, y, z }) => {
    const [first, second] = [numberOf(x, names[0]), numberOf(y, names[1])];
    // 1 - 0.9 - 0.1 comes out just below 0.
    return [first, second, z ?? Number((1 - first - second).toFixed(12)) + 0];
  });
  return names.map((_, i) => places.map((place) => place[i]));
}

export function traceText(placing: Placing<TextOptions>): Traced {
  const points = placing.plane.project(placesOfText(placing.options, placing.plane.names));
  warnOfDropped(countMissing(points.x), "text", placing);
  return { areas: [], lines: [], points };
}
