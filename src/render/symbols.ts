/** R's symbols 0 to 25, about the origin, y downwards, where the circle has radius 1. */
import type { Point } from "../trellis/figure.js";
import { short } from "./shapes.js";

export interface SymbolShape {
  /** The radius of its circle, or 0. */
  circle: number;
  /** Lines, and outlines that end where they began. Only a lone convex outline is ever filled. */
  paths: Point[][];
  /** The opacity of the inside. Lines are drawn unless it is 1. */
  fill: number;
}

/** Symbols 21 to 25 have a rim and an inside. With one colour to use, the inside is a tint. */
const TINT = 0.4;
/** No symbol reaches farther than this from its centre, along either axis. */
export const SYMBOL_REACH = 1.56;

const closed = (...points: Point[]): Point[] => [...points, points[0]];
const square = (r: number) => closed([-r, -r], [r, -r], [r, r], [-r, r]);
const diamond = (r: number) => closed([0, -r], [r, 0], [0, r], [-r, 0]);
/** It has the circle's area. `up` is 1 or -1. */
const triangle = (up: number, tip = 1.555, base = 0.778) =>
  closed([0, -up * tip], [up * 1.347, up * base], [-up * 1.347, up * base]);
// prettier-ignore
const plus = (r: number): Point[][] => [[[-r, 0], [r, 0]], [[0, -r], [0, r]]];
// prettier-ignore
const cross = (r: number): Point[][] => [[[-r, -r], [r, r]], [[-r, r], [r, -r]]];

const lines = (...paths: Point[][]): SymbolShape => ({ circle: 0, paths, fill: 0 });
const ring = (...paths: Point[][]): SymbolShape => ({ circle: 1, paths, fill: 0 });
const polygon = (path: Point[], fill = 1): SymbolShape => ({ circle: 0, paths: [path], fill });
const disc = (circle: number, fill = 1): SymbolShape => ({ circle, paths: [], fill });

export const SYMBOLS: readonly SymbolShape[] = [
  lines(square(1)),
  ring(),
  lines(triangle(1)),
  lines(...plus(Math.SQRT2)),
  lines(...cross(1)),
  lines(diamond(Math.SQRT2)),
  lines(triangle(-1)),
  lines(square(1), ...cross(1)),
  lines(...cross(1), ...plus(Math.SQRT2)),
  lines(diamond(Math.SQRT2), ...plus(Math.SQRT2)),
  ring(...plus(1)),
  lines(triangle(1, 1.555, 1.166), triangle(-1, 1.555, 1.166)),
  lines(square(1), ...plus(1)),
  ring(...cross(1)),
  lines(square(1), closed([0, -1], [1, 1], [-1, 1])),
  polygon(square(1)),
  disc(1),
  polygon(triangle(1)),
  polygon(diamond(1)),
  disc(1),
  disc(2 / 3),
  disc(1, TINT),
  polygon(square(0.886), TINT),
  polygon(diamond(1.253), TINT),
  polygon(triangle(1), TINT),
  polygon(triangle(-1), TINT),
];

export function isDrawn(pch: number, cex: number): boolean {
  return SYMBOLS[pch] !== undefined && cex > 0 && cex < Infinity;
}

/** Lines thin for small symbols, which would otherwise close up. */
export const SYMBOL_LINE = { widest: 1.25, toRadius: 0.36 };

/** In CSS pixels. */
export function symbolLineWidth(radius: number): number {
  return Math.min(SYMBOL_LINE.widest, SYMBOL_LINE.toRadius * radius);
}

/** The ends of each straight piece. Outlines run clockwise on screen. */
export function segmentsOf({ paths }: SymbolShape): number[][] {
  return paths.flatMap((path) => path.slice(1).map((end, i) => [...path[i], ...end]));
}

/** SVG path data, which a canvas reads too. */
export function symbolPath({ circle, paths }: SymbolShape, [x, y]: Point, radius: number): string {
  const r = short(circle * radius);
  const arc = (across: number) => `a${r} ${r} 0 1 0 ${across} 0`;
  const round = circle ? `M${short(x - r)} ${short(y)}${arc(2 * r)}${arc(-2 * r)}Z` : "";
  const straight = paths.map((path) => {
    const points = path.map(([u, v]) => `${short(x + u * radius)} ${short(y + v * radius)}`);
    return path.length > 2 ? `M${points.slice(1).join("L")}Z` : `M${points.join("L")}`;
  });
  return round + straight.join("");
}
