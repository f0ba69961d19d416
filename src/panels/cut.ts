/** Cuts lines and polygons to a box, since painters lose or misplace what lies very far away. */
import type { Box, Point } from "../trellis/figure.js";

/** Cuts at one side, which lies at `at` on an axis. `sign` tells which way is outwards. */
function cutAtSide(points: Point[], axis: 0 | 1, sign: 1 | -1, at: number): Point[] {
  const isBeyond = (point: Point): boolean => sign * point[axis] > sign * at;
  if (!points.some(isBeyond)) return points;
  return points.flatMap((point, i) => {
    const moved = (isBeyond(point) ? point.with(axis, at) : point) as Point;
    const before = points[i - 1];
    if (!before || isBeyond(before) === isBeyond(point)) return [moved];
    const [near, far] = isBeyond(point) ? [before, point] : [point, before];
    const share = (at - near[axis]) / (far[axis] - near[axis]);
    const crossing = near.map((value, j) => value + share * (far[j] - value));
    return [crossing.with(axis, at) as Point, moved];
  });
}

/**
 * What lay beyond the box is moved onto its sides, so a line stays in one piece and a polygon fills
 * the same part of the box. A polygon must end with its first point.
 */
export function cutToBox(points: Point[], { x, y, width, height }: Box): Point[] {
  const cut = cutAtSide(cutAtSide(points, 0, -1, x), 0, 1, x + width);
  return cutAtSide(cutAtSide(cut, 1, -1, y), 1, 1, y + height);
}
