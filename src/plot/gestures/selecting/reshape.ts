/**
 * Moves and resizes a selection. Its *extent* is the rectangle around it in one panel, and a *grip*
 * is the part of that which the hand holds: an edge, a corner or the whole.
 */
import { clamp } from "../../../core/numbers.js";
import type { Filter, FilterTest } from "../../../grid/filter.js";
import type { RowTest } from "../../../grid/source.js";
import {
  boundsInView,
  FAR,
  isInPatch,
  isTestOf,
  lassoOf,
  namesPassing,
  placingsOf,
  polygonOnScreen,
  regionOf,
  stretchesOf,
  within,
  type PanelAxes,
  type PanelAxis,
} from "../../../panels/region.js";
import { ascending, finiteRangeOf, unionOf, type Range } from "../../../scale/axis.js";
import type { Point } from "../../../trellis/figure.js";
import { categoriesIn, lassoThrough } from "./brush.js";
import { replaced, type Target } from "./target.js";

/** In pixels, on x and on y. It is undefined on an axis along which the selection has no ends. */
export type Extent = (Range | undefined)[];

/** On one axis: the end at the lower pixel, the other end, both, or neither. */
export type Hold = "start" | "end" | "both" | undefined;
export type Grip = Hold[];

/** Pixels that have been through data units come back with this much rounding. */
const ROUNDING = 1e-6;

/**
 * A lasso on the screen, as it stands around its middle category. Undefined if the panel has none
 * of its categories, or if part of it has no true pixels, as in a deep zoom.
 */
function pathOf(test: RowTest, axes: PanelAxes): Point[] | undefined {
  const lasso = lassoOf(test, axes);
  if (!lasso) return undefined;
  const shifts = placingsOf(lasso, axes).map((placings, i) => {
    const [lo, hi] = finiteRangeOf(lasso.polygon.map((corner) => corner[i]));
    const overlapOf = ({ range, shift }: (typeof placings)[number]): number =>
      Math.min(hi + shift, range[1]) - Math.max(lo + shift, range[0]);
    const [widest] = placings.toSorted((a, b) => overlapOf(b) - overlapOf(a));
    return widest && overlapOf(widest) >= 0 ? widest.shift : NaN;
  });
  if (shifts.some(Number.isNaN)) return undefined;
  const path = polygonOnScreen(lasso.polygon, shifts, axes);
  return path.flat().every((pixel) => Math.abs(pixel) < FAR) ? path : undefined;
}

function extentAlong(tests: RowTest[], axes: PanelAxes, i: number): Range | undefined {
  const axis = axes[i];
  const own = tests.filter((test) => isTestOf(test, axis.term));
  // Listed numbers are lone values, with no ends to take hold of.
  if (axis.scale.kind !== "category" && own.some((test) => "in" in test)) return undefined;
  const spans = tests
    .filter((test) => lassoOf(test, axes))
    .map((test) => finiteRangeOf(pathOf(test, axes)?.map((point) => point[i]) ?? []));
  if (own.length > 0) {
    const ends = stretchesOf(own, axis).map((range) => range.map(axis.toPixel) as Range);
    spans.push(unionOf(ends.map(ascending)));
  }
  const start = Math.max(...spans.map((span) => span[0]));
  const end = Math.min(...spans.map((span) => span[1]));
  return spans.length > 0 && start <= end ? [start, end] : undefined;
}

export function extentOf(filter: Filter, { axes, testsOf }: Target): Extent {
  const tests = testsOf(filter);
  return axes.map((_, i) => extentAlong(tests, axes, i));
}

export function isInView(pixel: number, { span }: PanelAxis): boolean {
  return pixel >= span[0] - 0.5 && pixel <= span[1] + 0.5;
}

/** The end that a pixel is near. A narrow selection keeps its middle third for moving it. */
function endNear(pixel: number, [start, end]: Range, axis: PanelAxis, reach: number): Hold {
  const inward = Math.min(reach, (end - start) / 3);
  if (pixel >= start - reach && pixel <= start + inward && isInView(start, axis)) return "start";
  if (pixel <= end + reach && pixel >= end - inward && isInView(end, axis)) return "end";
  return undefined;
}

/** What a press at a point would hold, if anything. An edge is held from `reach` pixels away. */
export function gripAt(point: Point, filter: Filter, target: Target, reach: number) {
  const { axes } = target;
  const extent = extentOf(filter, target);
  const isNear = boundsInView(extent, axes).every(
    ([start, end], i) => point[i] >= start - reach && point[i] <= end + reach,
  );
  if (!isNear) return undefined;
  const ends: Grip = extent.map((range, i) => range && endNear(point[i], range, axes[i], reach));
  if (ends.some(Boolean)) return ends;

  // A selection that fills the panel would leave no place at which to start another.
  const fillsPanel = extent.every((range, i) => {
    const { span } = axes[i];
    return !range || (range[0] <= span[0] + 0.5 && range[1] >= span[1] - 0.5);
  });
  const isOn = regionOf(target.testsOf(filter), axes).some((patch) => isInPatch(point, patch));
  return isOn && !fillsPanel ? extent.map((range): Hold => range && "both") : undefined;
}

/** How far the held ends may go. What is in the panel stays there, and the rest may not all leave. */
function allowedShift(shift: number, hold: Hold, [start, end]: Range, axis: PanelAxis): number {
  const [first, last] = axis.span;
  const leadsBack = hold === "start" || (hold === "both" && isInView(start, axis)) ? start : end;
  const leadsOn = hold === "end" || (hold === "both" && isInView(end, axis)) ? end : start;
  return clamp(shift, Math.min(0, first - leadsBack), Math.max(0, last - leadsOn));
}

/** Where a pixel of the selection goes when the held ends move. */
function mappingOf(hold: Hold, [start, end]: Range, shift: number): (pixel: number) => number {
  if (hold === "both") return (pixel) => pixel + shift;
  const [moving, fixed] = hold === "start" ? [start, end] : [end, start];
  const stretch = moving === fixed ? 0 : shift / (moving - fixed);
  return (pixel) => pixel + stretch * (pixel - fixed);
}

/** An end that stays keeps its very value, and so does one that is open. */
function movedRange(range: Range, hold: Hold, shift: number, axis: PanelAxis): Range {
  const pixels = range.map(axis.toPixel);
  const startsAt = pixels[0] <= pixels[1] ? 0 : 1;
  const ends = range.map((value, i) => {
    const isHeld = hold === "both" || (hold === "start") === (i === startsAt);
    if (!isHeld || Math.abs(pixels[i]) === FAR) return value;
    const pixel = pixels[i] + shift;
    return axis.toData(Math.abs(pixel - Math.round(pixel)) < ROUNDING ? Math.round(pixel) : pixel);
  });
  return ascending(ends as Range);
}

/** Categories move by whole places. An end takes in, or gives up, those that it passes. */
function movedNames(names: string[], range: Range, moved: Range, hold: Hold, axis: PanelAxis) {
  const { categories } = axis.scale;
  const [chosen, spanned] = [new Set(names), new Set(within(categories, range))];
  const first = Math.ceil(range[0]);
  const last = Math.floor(range[1]);
  const places = clamp(Math.round(moved[0] - range[0]), 1 - first, categories.length - last);
  const shown =
    hold === "both"
      ? categories.filter((_, i) => chosen.has(categories[i - places]))
      : categoriesIn(moved, axis).filter((name) => chosen.has(name) || !spanned.has(name));
  // On a free axis, the names that only other panels have are kept.
  const present = new Set(categories);
  return [...shown, ...names.filter((name) => !present.has(name))];
}

function movedTest(tests: RowTest[], target: Target, i: number, hold: Hold, shift: number) {
  const [axis, column] = [target.axes[i], target.columns[i]!];
  const own = tests.filter((test) => isTestOf(test, axis.term));
  if (own.length === 0) return undefined;
  const range = unionOf(stretchesOf(own, axis));
  const moved = movedRange(range, hold, shift, axis);
  if (axis.scale.kind !== "category") return { column, range: moved };
  const names = own
    .map((test) => namesPassing(test, axis))
    .reduce((some, others) => some.filter((name) => others.includes(name)));
  return { column, in: movedNames(names, range, moved, hold, axis) };
}

/** The filter once its grip has moved by some pixels. Its other tests stay as they are. */
export function reshaped(filter: Filter, target: Target, grip: Grip, by: number[]): Filter {
  const { axes } = target;
  const tests = target.testsOf(filter);
  const extent = extentOf(filter, target);
  const shifts = extent.map((range, i) =>
    range && grip[i] ? allowedShift(Math.round(by[i]), grip[i], range, axes[i]) : 0,
  );
  if (shifts.every((shift) => shift === 0)) return filter;

  const [mapX, mapY] = shifts.map((shift, i) =>
    shift === 0 ? (pixel: number) => pixel : mappingOf(grip[i], extent[i]!, shift),
  );
  let next: Filter = filter.map((given, place): FilterTest => {
    const path = pathOf(tests[place], axes)?.map(([x, y]): Point => [mapX(x), mapY(y)]);
    return path ? lassoThrough(path, target) : given;
  });
  for (const [i, shift] of shifts.entries()) {
    const moved = shift !== 0 && movedTest(tests, target, i, grip[i], shift);
    if (moved) next = replaced(next, target, (test) => isTestOf(test, axes[i].term), [moved]);
  }
  return next;
}
