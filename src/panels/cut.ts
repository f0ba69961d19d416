/** Cuts lines and polygons to a box, since painters lose or misplace what lies very far away. */
import type { Box, Point } from "../trellis/figure.js";
import { between } from "../trellis/points.js";

/** Cuts at one side, which lies at `at` on an axis. `sign` tells which way is outwards. */
function cutAtSide(points: Point[], axis: 0 | 1, sign: 1 | -1, at: number): Point[] {
  const isBeyond = (point: Point): boolean => sign * point[axis] > sign * at;
  if (!points.some(isBeyond)) return points;
  const moved = ([x, y]: Point): Point => (axis === 0 ? [at, y] : [x, at]);
  const cut: Point[] = [];
  for (let i = 0; i < points.length; i++) {
    const point = points[i];
    const before = points[Math.max(0, i - 1)];
    if (isBeyond(before) !== isBeyond(point)) {
      const [near, far] = isBeyond(point) ? [before, point] : [point, before];
      cut.push(moved(between(near, far, (at - near[axis]) / (far[axis] - near[axis]))));
    }
    cut.push(isBeyond(point) ? moved(point) : point);
  }
  return cut;
}

/**
 * What lay beyond the box is moved onto its sides, so a line stays in one piece and a polygon fills
 * the same part of the box. A polygon must end with its first point.
 */
export function cutToBox(points: Point[], { x, y, width, height }: Box): Point[] {
  const cut = cutAtSide(cutAtSide(points, 0, -1, x), 0, 1, x + width);
  return cutAtSide(cutAtSide(cut, 1, -1, y), 1, 1, y + height);
}
