/**
 * The border of a filter that tests the formula's own coordinates, in a figure with `coords`: a band
 * of latitudes, or a wedge of wind directions. It is found among the coordinates, where its sides are
 * straight, and then projected.
 */
import type { Plane } from "../coords/system.js";
import { clamp, modulo } from "../core/numbers.js";
import type { Term } from "../formula/expression.js";
import type { RowTest } from "../grid/source.js";
import { ascending, type Range } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";
import { between, distance } from "../trellis/points.js";
import { borderOf, borderWithin, joined, sidesAlong, type Side } from "./border.js";
import { dataOf, FAR, isDrawn, isInPatch, pixelOf, regionOf } from "./region.js";
import type { PanelAxes, Patch } from "./region.js";

/** A figure's plane, and the terms that the formula gives for its coordinates. */
export interface OwnCoordinates {
  plane?: Plane;
  terms?: Term[];
}

type Domain = NonNullable<Plane["domain"]>;

/** A curve is drawn in straight steps of at most this many pixels. */
const STEP = 3;
/** A side starts in this many pieces, since its ends may meet, as those of a ring do. */
const FIRST_PIECES = 32;
/** This many reach the deepest zoom. A piece that is still long then jumps a cut in the plane. */
const MOST_HALVINGS = 48;

function divided([from, to]: Side, pieces: number): Side[] {
  const inner = Array.from({ length: pieces - 1 }, (_, i) => between(from, to, (i + 1) / pieces));
  return sidesAlong([from, ...inner, to]);
}

/** Axes whose pixels are the coordinates themselves, so that a region on them is one of places. */
function axesOfPlaces(terms: Term[], domain: Domain, [{ scale }]: PanelAxes): PanelAxes {
  const same = (value: number): number => value;
  return domain.map(({ range }, i) => {
    return { term: terms[i], numbering: [], scale, span: range, toPixel: same, toData: same };
  });
}

/** A range that wraps may run past its domain, as −30° to 30° does. A whole turn has no ends. */
function endsOf([from, to]: Range, { range, wraps }: Domain[number]): Range | undefined {
  const [least, most] = range;
  if (wraps && Number.isFinite(to - from)) return to - from < most - least ? [from, to] : undefined;
  if (wraps && from <= least && to >= most) return undefined;
  return [clamp(from, least, most), clamp(to, least, most)];
}

/** The sides of a patch of places. */
function sidesOf({ bounds, polygons }: Patch, domain: Domain): Side[] {
  const ends = bounds.map((range, i) => endsOf(range, domain[i]));
  // A side that goes all the way round is drawn for one turn.
  const view = ends.map((range, i): Range => {
    return range || polygons.length > 0 ? [-FAR, FAR] : domain[i].range;
  });
  const closed = ends.map((range, i): Range => range ?? [view[i][0] - 1, view[i][1] + 1]);
  return borderWithin({ bounds: closed, polygons }, view).flatMap(sidesAlong);
}

function holdsPlace(
  { bounds, polygons }: Patch,
  [first, second]: number[],
  domain: Domain,
): boolean {
  const [firsts, seconds] = [first, second].map((value, i) => {
    const { range, wraps } = domain[i];
    const turn = range[1] - range[0];
    if (!wraps) return [value];
    const start = bounds[i][0];
    if (Number.isFinite(bounds[i][1] - start)) return [start + modulo(value - start, turn)];
    return polygons.length > 0 ? [value, value - turn, value + turn] : [value];
  });
  return firsts.some((a) => seconds.some((b) => isInPatch([a, b], { bounds, polygons })));
}

/** The sides between places, as short steps in pixels. Only what is near the view is kept. */
function projected(sides: Side[], plane: Plane, axes: PanelAxes): Side[] {
  const pixels = new Map<Point, Point>();
  const onScreen = (side: Side): Side => side.map((place) => pixels.get(place)!) as Side;
  function project(places: Point[]): void {
    const { x, y } = plane.project([0, 1].map((i) => places.map((place) => place[i])));
    places.forEach((place, i) => pixels.set(place, pixelOf(axes, [x[i], y[i]])));
  }
  function needsHalving(side: Side): boolean {
    const [from, to] = onScreen(side);
    const length = distance(from, to);
    if (Number.isNaN(length)) return Number.isNaN(from[0]) !== Number.isNaN(to[0]);
    // A curve may bulge into view between two ends that are out of it.
    const isNear = axes.every(({ span }, i) => {
      const [lo, hi] = ascending([from[i], to[i]]);
      return hi + length >= span[0] && lo - length <= span[1];
    });
    return isNear && length > STEP;
  }

  let pieces = sides.flatMap((side) => divided(side, FIRST_PIECES));
  project(pieces.flat());
  for (let round = 0; round < MOST_HALVINGS; round++) {
    const middles: Point[] = [];
    pieces = pieces.flatMap((piece) => {
      if (!needsHalving(piece)) return [piece];
      middles.push(between(...piece));
      return sidesAlong([piece[0], middles.at(-1)!, piece[1]]);
    });
    if (middles.length === 0) break;
    project(middles);
  }
  return pieces.map(onScreen).filter((step) => distance(...step) <= STEP);
}

/**
 * The whole border in pixels, with that of any tests of the plane's own axes. Undefined if no test is
 * of the formula's coordinates, or if a point of the plane does not fix those.
 */
export function curvedBorderOf(
  tests: RowTest[],
  axes: PanelAxes,
  { plane, terms }: OwnCoordinates,
): Point[][] | undefined {
  const domain = plane?.domain;
  if (!domain || !terms) return undefined;
  const placeAxes = axesOfPlaces(terms, domain, axes);
  if (!tests.some((test) => isDrawn(test, placeAxes))) return undefined;
  const places = regionOf(tests, placeAxes);
  const sides = places.flatMap((patch) => sidesOf(patch, domain));
  const curved = sides.length > 0 ? projected(sides, plane, axes) : [];
  if (!tests.some((test) => isDrawn(test, axes))) return joined(curved);

  // Of each border, what lies within the other region is kept.
  const patches = regionOf(tests, axes);
  const isInPatches = (step: Side) => patches.some((patch) => isInPatch(between(...step), patch));
  const isInPlaces = (step: Side): boolean => {
    const place = plane.inverse(...dataOf(axes, between(...step)));
    return place !== undefined && places.some((patch) => holdsPlace(patch, place, domain));
  };
  const straight = patches
    .flatMap((patch) => borderOf(patch, axes).flatMap(sidesAlong))
    .flatMap((side) => divided(side, Math.ceil(distance(...side) / STEP)));
  return joined([...curved.filter(isInPatches), ...straight.filter(isInPlaces)]);
}
