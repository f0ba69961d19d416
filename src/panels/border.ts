/**
 * The border of a patch, as lines. A patch is what some shapes have in common, so its border is made
 * of those pieces of each shape's sides that lie inside all the others.
 */
import { clamp } from "../core/numbers.js";
import { isInside } from "../grid/cells.js";
import type { Range } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";
import { between, cornersOf } from "../trellis/points.js";
import type { Patch, PanelAxes } from "./region.js";

/** Lines are kept this far beyond the panel, so that their ends do not show. */
const MARGIN = 4;

export type Side = [from: Point, to: Point];

interface Shape {
  sides: Side[];
  holds(point: Point): boolean;
}

export function sidesAlong(line: Point[]): Side[] {
  return line.slice(1).map((to, i) => [line[i], to]);
}

function sidesOf(corners: Point[]): Side[] {
  return sidesAlong([...corners, corners[0]]);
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
  return sidesAlong([side[0], ...cuts, side[1]]).filter((piece) =>
    others.every(({ holds }) => holds(between(...piece))),
  );
}

/** Joins pieces that follow on from each other, so that dashes and corners run through. */
export function joined(pieces: Side[]): Point[][] {
  const lines: Point[][] = [];
  for (const [from, to] of pieces) {
    if (lines.at(-1)?.at(-1) === from) lines.at(-1)!.push(to);
    else lines.push([from, to]);
  }
  return lines;
}

/** A line that closes ends at the very point at which it starts. The bounds must be finite. */
export function borderWithin({ bounds, polygons }: Patch, view: Range[]): Point[][] {
  const shapes = [boxShape(bounds), ...polygons.map(polygonShape)];
  return shapes.flatMap((shape) => {
    const others = [boxShape(view), ...shapes.filter((other) => other !== shape)];
    return joined(shape.sides.flatMap((side) => piecesOf(side, others)));
  });
}

/** Only what is in a panel's view. */
export function borderOf({ bounds, polygons }: Patch, axes: PanelAxes): Point[][] {
  const viewWith = (margin: number): Range[] =>
    axes.map(({ span }) => [span[0] - margin, span[1] + margin]);
  // Open ends are brought near, though not into view, since far pixels make crossings inexact.
  const near = viewWith(2 * MARGIN).map(
    (ends, i) => bounds[i].map((pixel) => clamp(pixel, ...ends)) as Range,
  );
  return borderWithin({ bounds: near, polygons }, viewWith(MARGIN));
}
