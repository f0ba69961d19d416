/**
 * Turns shapes that are already in axis units into paths for one view. This runs in every frame of
 * a zoom, so it passes on only what can be seen: about a point a pixel, and nothing out of view.
 */
import type { Bounds } from "../../grid/cells.js";
import type { AxisName } from "../../scale/axis.js";
import { cutToBox } from "../cut.js";
import type { Box, Point } from "../../trellis/figure.js";
import type { PathShape } from "../marks.js";
import type { DrawContext } from "../protocol.js";

/** A line or a ring, in axis units. A vertex that has no place on the axes is NaN. */
export interface Piece extends Record<AxisName, Float64Array> {
  bounds: Bounds;
}

/** Geometry in axis units. */
export interface Traced {
  /** The rings of each polygon. Holes run the other way. */
  areas: Piece[][];
  /** Lines, and the borders of polygons. */
  lines: Piece[];
  points: Record<AxisName, ArrayLike<number>>;
}

export type Pen = Pick<PathShape, "fill" | "stroke" | "width" | "dash">;

/** The part of the axes that is drawn, and how it maps to pixels: `(value - origin) * scale`. */
interface Window {
  origin: Point;
  scale: Point;
  /** The panel, with room for the width of a line. */
  box: Box;
}

/** A vertex nearer than this many CSS pixels to the last one is left out. */
const FINEST = 0.4;
/** The time that a painter takes for one path grows faster than its length, so paths are kept short. */
const POINTS_A_PATH = { stroke: 2000, fill: 20_000 };
const GAP: Point = [NaN, NaN];

function windowOf({ view, toPixels }: DrawContext<object>, { width = 1 }: Pen): Window {
  const { xlim, ylim } = view;
  const [first, last] = [toPixels(xlim[0], ylim[0]), toPixels(xlim[1], ylim[1])];
  const scale = [xlim, ylim].map(([lo, hi], i) => (last[i] - first[i]) / (hi - lo)) as Point;
  const origin = [xlim, ylim].map((limits, i) => limits[scale[i] > 0 ? 0 : 1]) as Point;
  const room = width + 2;
  const box = { x: -room, y: -room, width: view.width + 2 * room, height: view.height + 2 * room };
  return { origin, scale, box };
}

/** A bit for each side of the box that a pixel lies beyond (Cohen and Sutherland). */
function sidesBeyond(x: number, y: number, box: Box): number {
  const across = x < box.x ? 1 : x > box.x + box.width ? 2 : 0;
  return across | (y < box.y ? 4 : y > box.y + box.height ? 8 : 0);
}

/** The piece in pixels, thinned and cut to the window. It is empty if none of it is in view. */
function thinned(
  { x, y, bounds }: Piece,
  { origin, scale, box }: Window,
  isRing: boolean,
): Point[] {
  const [x0, y0] = origin;
  const [xScale, yScale] = scale;
  const corner = (i: number) =>
    sidesBeyond((bounds.x[i] - x0) * xScale, (bounds.y[i] - y0) * yScale, box);
  if (corner(0) & corner(1)) return [];

  const points: Point[] = [];
  // The last point that was kept, and the last one that was looked at.
  let [keptX, keptY, keptSides] = [NaN, NaN, 0];
  let [lastX, lastY, isLastKept] = [NaN, NaN, true];
  for (let i = 0; i < x.length; i++) {
    const px = (x[i] - x0) * xScale;
    const py = (y[i] - y0) * yScale;
    if (Number.isNaN(px + py)) continue;
    const sides = sidesBeyond(px, py, box);
    const isNear = Math.abs(px - keptX) < FINEST && Math.abs(py - keptY) < FINEST;
    // A stretch that stays beyond one side of the window needs only its two ends.
    const isHidden = (sides & keptSides) !== 0;
    if (isHidden) keptSides &= sides;
    else if (!isNear) {
      if (keptSides !== 0 && !isLastKept) points.push([lastX, lastY]);
      points.push([px, py]);
      keptX = px;
      keptY = py;
      keptSides = sides;
    }
    lastX = px;
    lastY = py;
    isLastKept = !isHidden && !isNear;
  }
  if (!isLastKept) points.push([lastX, lastY]);
  if (points.length < (isRing ? 3 : 2)) return [];
  if (isRing) points.push(points[0]);
  return corner(0) | corner(1) ? cutToBox(points, box) : points;
}

/** Joins runs of points into few paths. The runs of one group always share a path. */
function pathsOf(groups: Point[][][], most: number, style: Partial<PathShape>): PathShape[] {
  const paths: PathShape[] = [];
  let points: Point[] = [];
  for (const runs of groups) {
    for (const run of runs) {
      if (points.length === 0) paths.push({ ...style, type: "path", points });
      for (const point of run) points.push(point);
      points.push(GAP);
    }
    if (points.length >= most) points = [];
  }
  return paths;
}

function isLoop(run: Point[]): boolean {
  const [first, last] = [run[0], run[run.length - 1]];
  return first[0] === last[0] && first[1] === last[1];
}

/** Cuts a long line into stretches that share their ends. */
function stretchesOf(run: Point[]): Point[][] {
  const most = POINTS_A_PATH.stroke;
  if (run.length <= most) return [run];
  const length = Math.ceil((run.length - 1) / most);
  return Array.from({ length }, (_, i) => run.slice(i * most, (i + 1) * most + 1));
}

function pathsIn({ areas, lines }: Traced, window: Window, { fill, ...stroke }: Pen): PathShape[] {
  const isSeen = (run: Point[]) => run.length > 0;
  const rings = areas.map((area) => area.map((ring) => thinned(ring, window, true)).filter(isSeen));
  const runs = lines
    .map((line) => thinned(line, window, false))
    .filter(isSeen)
    .flatMap(stretchesOf);
  const stroked = (closed: boolean) => {
    const groups = runs.filter((run) => isLoop(run) === closed).map((run) => [run]);
    return pathsOf(groups, POINTS_A_PATH.stroke, { ...stroke, closed });
  };
  const fills = pathsOf(rings, POINTS_A_PATH.fill, { fill, closed: true });
  return [...fills, ...stroked(true), ...stroked(false)];
}

/** Panels mostly show the same view, so the paths of the last one are kept for the next. */
const lastDrawn = new WeakMap<Traced, { key: string; paths: PathShape[] }>();

/** The fills, and over them the lines. */
export function drawTraced(traced: Traced, context: DrawContext<object>, pen: Pen): PathShape[] {
  const window = windowOf(context, pen);
  const key = JSON.stringify([window, pen]);
  if (lastDrawn.get(traced)?.key !== key)
    lastDrawn.set(traced, { key, paths: pathsIn(traced, window, pen) });
  return lastDrawn.get(traced)!.paths;
}
