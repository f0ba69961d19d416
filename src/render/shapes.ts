/**
 * Paths and text: the few that furniture is made of, and the geometry that the canvas and the SVG
 * share so that they place them alike.
 */
import { clamp } from "../core/numbers.js";
import type { PathShape, TextShape } from "../panels/marks.js";
import { cutToBox } from "../panels/cut.js";
import type { Box, Point } from "../trellis/figure.js";
import { cornersOf } from "../trellis/points.js";

export const TEXT_SIZE = 11;
export const HALO_WIDTH = 3;

/**
 * How far the alphabetic baseline lies below each kind of anchor, in font sizes. Text is always set
 * on that baseline, since renderers disagree about the others.
 */
const BASELINE_DROPS = { top: 0.8, middle: 0.35, bottom: -0.2 };

/** How far the alphabetic baseline lies below the text's y. */
export function baselineDropOf({ baseline = "middle", size = TEXT_SIZE }: TextShape): number {
  return BASELINE_DROPS[baseline] * size;
}

/** The device's pixels: how many make a CSS pixel, and where the origin lies among them. */
export interface PixelGrid {
  ratio: number;
  origin: Point;
}

/** The whole number of device pixels that a crisp line takes, for one that should be this wide. */
export function crispPixels(width: number): number {
  return Math.max(1, Math.floor(width + 0.25));
}

/** The points and line width to draw with. A crisp path covers each pixel wholly or not at all. */
export function geometryOf(path: PathShape, { ratio, origin }: PixelGrid) {
  const { points, width = 1 } = path;
  if (!path.crisp) return { points, width };

  const pixels = path.stroke && width > 0 ? crispPixels(width * ratio) : 0;
  const snap = (index: number, axis: 0 | 1): number => {
    const value = points[index][axis];
    // A line stops at a pixel's edge, but runs along its middle.
    const isEnd = !path.closed && (index === 0 || index === points.length - 1);
    const stopsHere = isEnd && points[index === 0 ? 1 : index - 1]?.[axis] !== value;
    const half = stopsHere ? 0 : pixels / 2;
    return (Math.round(value * ratio + origin[axis] - half) + half - origin[axis]) / ratio;
  };
  return {
    points: points.map((_, index): Point => [snap(index, 0), snap(index, 1)]),
    width: pixels / ratio,
  };
}

/** The stretches between the points that are not finite, each with at least two points. */
export function runsOf(points: Point[]): Point[][] {
  const runs: Point[][] = [[]];
  for (const point of points) {
    if (Number.isFinite(point[0] + point[1])) runs[runs.length - 1].push(point);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 1);
}

/**
 * A distance in CSS pixels that is well outside any panel, and that float32 still places exactly.
 */
const FAR = 50_000;

/**
 * Clips or drops what lies far from the panel, without changing the picture. A deep zoom puts
 * annotations billions of pixels away, where painters lose or misplace them.
 */
export function withinReach(shape: PathShape | TextShape): (PathShape | TextShape)[] {
  const isFar = ([x, y]: Point): boolean => Math.abs(x) > FAR || Math.abs(y) > FAR;
  if (shape.type === "text") return isFar([shape.x, shape.y]) ? [] : [shape];
  if (!shape.points.some(isFar)) return [shape];
  const bounded = (point: Point) => point.map((value) => clamp(value, -1e300, 1e300)) as Point;
  const reach = { x: -FAR, y: -FAR, width: 2 * FAR, height: 2 * FAR };
  const points = runsOf(shape.points.map(bounded)).flatMap((run): Point[] => [
    ...cutToBox(shape.closed ? [...run, run[0]] : run, reach),
    [NaN, NaN],
  ]);
  return [{ ...shape, points }];
}

/** Two decimals are enough for a coordinate in path data. */
export function short(value: number): number {
  return Math.round(value * 100) / 100;
}

export function line(from: Point, to: Point, stroke: string): PathShape {
  return { type: "path", points: [from, to], stroke, crisp: true };
}

export function filled({ x, y, width, height }: Box, fill?: string): PathShape {
  const points = cornersOf([x, y], [x + width, y + height]);
  return { type: "path", points, closed: true, fill, crisp: true };
}

/** A line just outside the box, so that it hides nothing within. */
export function outline({ x, y, width, height }: Box, stroke: string): PathShape {
  return { ...filled({ x: x - 0.5, y: y - 0.5, width: width + 1, height: height + 1 }), stroke };
}
