/** Where a point stands to the edge of a plane, beyond which nothing is drawn or read. */
import { clamp } from "../../core/numbers.js";
import { isInside } from "../../grid/cells.js";
import type { Point } from "../../trellis/figure.js";
import { between, distance } from "../../trellis/points.js";
import type { Sheet } from "./reader.js";

/** In pixels. A row on the outer ring lies just outside the polygon that stands for that ring. */
const EDGE_SLACK = 1;

function nearestOnSide([x, y]: Point, from: Point, to: Point): Point {
  const along = (x - from[0]) * (to[0] - from[0]) + (y - from[1]) * (to[1] - from[1]);
  return between(from, to, clamp(along / distance(from, to) ** 2 || 0, 0, 1));
}

export function nearestOnEdge(point: Point, edge: Point[]): Point {
  return edge
    .map((corner, i) => nearestOnSide(point, corner, edge[(i + 1) % edge.length]))
    .reduce((nearest, one) => (distance(one, point) < distance(nearest, point) ? one : nearest));
}

/** Whether a pixel is where the plane is drawn. It always is in a figure with no `coords`. */
export function isWithinEdge({ numbers, projection }: Sheet, pixel: Point): boolean {
  const edge = numbers.bound.plane?.edge;
  const point = projection.toAxes(pixel);
  if (!edge || isInside(edge, ...point)) return true;
  return distance(projection.toPixels(nearestOnEdge(point, edge)), pixel) <= EDGE_SLACK;
}
