/** From a new brush, in pixels, to the tests that hold its rows. */
import { clamp } from "../../../core/numbers.js";
import type { FilterTest } from "../../../grid/filter.js";
import { polygonInData, within, type PanelAxis } from "../../../panels/region.js";
import { ascending, AXES, type Range } from "../../../scale/axis.js";
import type { Point } from "../../../trellis/figure.js";
import type { Target } from "./target.js";

export type BrushShape = "x" | "y" | "box" | "lasso";

/** The shape that a value of `drag` draws. With one coordinate, every brush runs along that. */
export function shapeOf(drag: BrushShape, { columns: [x, y] }: Target): BrushShape {
  if (x !== undefined && y !== undefined) return drag;
  return x === undefined ? "y" : "x";
}

/** The categories whose middles lie within a range; or, where none does, the nearest one. */
export function categoriesIn(range: Range, { scale: { categories } }: PanelAxis): string[] {
  const covered = within(categories, range);
  if (covered.length > 0) return covered;
  const nearest = clamp(Math.round((range[0] + range[1]) / 2), 1, categories.length);
  return within(categories, [nearest, nearest]);
}

/** Categories go by name, so that the test means the same in a plot that has no such axis. */
function testBetween(pixels: number[], { axes, columns }: Target, i: number): FilterTest {
  const [axis, column] = [axes[i], columns[i]!];
  const range = ascending(pixels.map(axis.toData) as Range);
  if (axis.scale.kind === "category") return { column, in: categoriesIn(range, axis) };
  return { column, range };
}

export function lassoThrough(pixels: Point[], { axes, columns }: Target): FilterTest {
  const lasso = { x: columns[0]!, y: columns[1]!, polygon: polygonInData(pixels, axes) };
  const levels = axes.flatMap(({ scale: { kind, categories } }, i) =>
    kind === "category" ? [[AXES[i], [...categories]]] : [],
  );
  return levels.length > 0 ? { ...lasso, levels: Object.fromEntries(levels) } : lasso;
}

/** `points` are a lasso's path, or else two opposite corners. Too short a lasso has no tests. */
export function testsOfBrush(shape: BrushShape, points: Point[], target: Target): FilterTest[] {
  if (shape === "lasso") return points.length < 3 ? [] : [lassoThrough(points, target)];
  const along = (i: number): number[] => points.map((point) => point[i]);
  if (shape === "box") return [0, 1].map((i) => testBetween(along(i), target, i));
  // A database groups its rows by the pixels of a brush's axis, so the ends stand on their edges.
  const i = AXES.indexOf(shape);
  return [testBetween(along(i).map(Math.round), target, i)];
}
