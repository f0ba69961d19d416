/** The little geometry that gestures and drawings share. */
import type { Box, Point } from "./figure.js";

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function between(a: Point, b: Point, share = 0.5): Point {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** The edges count as inside, and so does a `margin` around them. */
export function isInBox([x, y]: Point, box: Box, margin = 0): boolean {
  const isWithin = (at: number, start: number, length: number): boolean =>
    at >= start - margin && at <= start + length + margin;
  return isWithin(x, box.x, box.width) && isWithin(y, box.y, box.height);
}

export function cornersOf([x1, y1]: Point, [x2, y2]: Point): Point[] {
  return [
    [x1, y1],
    [x2, y1],
    [x2, y2],
    [x1, y2],
  ];
}
