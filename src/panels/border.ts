/**
 * The border of a patch, as lines. A patch is what some shapes have in common, so its border is made
 * of those pieces of each shape's sides that lie inside all the others.
 */
import { clamp } from "../core/numbers.js";
import { isInside } from "../grid/cells.js";
import type { Range } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";
import { between, cornersOf } from "../trellis/points.js";
import type { Patch, Plane } from "./region.js";

/** Lines are kept this far beyond the panel, so that their ends do not show. */
const MARGIN = 4;

type Side = [from: Point, to: Point];

interface Shape {
  sides: Side[];
  holds(point: Point): boolean;
}

function sidesOf(corners: Point[]): Side[] {
  return corners.map((corner, i) => [corner, corners[(i + 1) % corners.length]]);
}

function polygonShape(corners: Point[]): Shape {
  return { sides: sidesOf(corners), holds: ([x, y]) => isInside(corners, x, y) };
}

function boxShape([x, y]: Range[]): Shape {
  return {
    sides: sidesOf(cornersOf([x[0], y[0]], [x[1], y[1]])),
    holds: (point) => [x, y].every(([start, end], i) => point[i] >= start && point[i] <= end),
  };
}

/** The share of the way along a side at which another crosses it; none if they do not meet. */
function crossingOf([a, b]: Side, [c, d]: Side): number[] {
  const [own, other, gap] = [b, d, c].map((to, i) => {
    const from = i === 1 ? c : a;
    return [to[0] - from[0], to[1] - from[1]];
  });
  const cross = (u: number[], v: number[]): number => u[0] * v[1] - u[1] * v[0];
  const share = cross(gap, other) / cross(own, other);
  const otherShare = cross(gap, own) / cross(own, other);
  return share > 0 && share < 1 && otherShare >= 0 && otherShare <= 1 ? [share] : [];
}

/** The pieces of a side that lie inside all of some shapes. */
function piecesOf(side: Side, others: Shape[]): Side[] {
  const crossings = others.flatMap(({ sides }) => sides.flatMap((one) => crossingOf(side, one)));
  const cuts = crossings.sort((a, b) => a - b).map((share) => between(...side, share));
  const points = [side[0], ...cuts, side[1]];
  return points
    .slice(1)
    .map((to, i): Side => [points[i], to])
    .filter((piece) => others.every(({ holds }) => holds(between(...piece))));
}

/** Joins pieces that follow on from each other, so that dashes and corners run through. */
function joined(pieces: Side[]): Point[][] {
  const lines: Point[][] = [];
  for (const [from, to] of pieces) {
    if (lines.at(-1)?.at(-1) === from) lines.at(-1)!.push(to);
    else lines.push([from, to]);
  }
  return lines;
}

/** Only what is in view. A line that closes ends at the very point at which it starts. */
export function borderOf({ bounds, polygons }: Patch, plane: Plane): Point[][] {
  const viewWith = (margin: number): Range[] =>
    plane.map(({ span }) => [span[0] - margin, span[1] + margin]);
  // Open ends are brought near, though not into view, since far pixels make crossings inexact.
  const near = viewWith(2 * MARGIN).map(
    (ends, i) => bounds[i].map((pixel) => clamp(pixel, ...ends)) as Range,
  );
  const shapes = [boxShape(near), ...polygons.map(polygonShape)];
  const view = boxShape(viewWith(MARGIN));
  return shapes.flatMap((shape) => {
    const others = [view, ...shapes.filter((other) => other !== shape)];
    return joined(shape.sides.flatMap((side) => piecesOf(side, others)));
  });
}
