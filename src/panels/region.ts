/**
 * Where the rows that pass a filter lie in a panel. Selections and `outline` both draw from this.
 *
 * A filter's *region* is made of *patches*. There is one, unless the filter names categories that
 * stand apart. Tests of terms that no axis shows have no part in it.
 */
import { clamp } from "../core/numbers.js";
import { areSame, isEqual } from "../core/values.js";
import type { Term } from "../formula/expression.js";
import { numbersListed } from "../formula/listed.js";
import { isInside } from "../grid/cells.js";
import type { RowTest } from "../grid/source.js";
import { ascending, AXES, type Range } from "../scale/axis.js";
import { positionsOf, type AxisScale } from "../scale/positions.js";
import type { Point } from "../trellis/figure.js";
import { between, distance } from "../trellis/points.js";

/** What an axis shows. */
export interface AxisSubject {
  /** Absent where the axis shows a computed value. */
  term?: Term;
  /** The categories as a filter's plain numbers count them. Empty for other kinds of axis. */
  numbering: readonly string[];
}

/** One axis of a panel, with its way to pixels. */
export interface PanelAxis extends AxisSubject {
  scale: AxisScale;
  /** The pixels of the panel's two edges, ascending. */
  span: Range;
  toPixel(value: number): number;
  toData(pixel: number): number;
}

/** x, then y. */
export type PanelAxes = PanelAxis[];

export type AxisTest = Extract<RowTest, { term: Term }>;
export type Lasso = Pick<Extract<RowTest, { x: Term }>, "polygon" | "levels">;

/** In pixels: what lies within both `bounds`, and within every polygon by the even-odd rule. */
export interface Patch {
  bounds: Range[];
  polygons: Point[][];
}

/** Pixels are clamped to this, since browsers lose shapes that reach much further. */
export const FAR = 1e7;
const EVERYWHERE: Range = [-Infinity, Infinity];
/** A region that is scattered over more patches than this is not drawn. */
const MOST_PATCHES = 1024;

/** `limits` are in axis units, and `pixels` are where they stand. */
export function panelAxisOf(
  subject: AxisSubject & { scale: AxisScale },
  limits: Range,
  pixels: Range,
): PanelAxis {
  const { scale } = subject;
  const [first, second] = pixels[0] < pixels[1] ? [0, 1] : [1, 0];
  const span: Range = [pixels[first], pixels[second]];
  const step = (limits[second] - limits[first]) / (span[1] - span[0]);
  const positionOf = (value: number): number => {
    if (scale.isLinear || !Number.isFinite(value)) return value;
    const [position] = positionsOf([value], scale);
    // What a log axis has no place for lies beyond its low end.
    return Number.isNaN(position) ? -Infinity : position;
  };
  return {
    ...subject,
    span,
    toPixel: (value) => clamp(span[0] + (positionOf(value) - limits[first]) / step, -FAR, FAR),
    toData: (pixel) => scale.toData(limits[first] + (pixel - span[0]) * step),
  };
}

export function pixelOf(axes: PanelAxes, [x, y]: Point): Point {
  return [axes[0].toPixel(x), axes[1].toPixel(y)];
}

export function dataOf(axes: PanelAxes, [x, y]: Point): Point {
  return [axes[0].toData(x), axes[1].toData(y)];
}

/** The part of some bounds that is in the panel. An axis that has none is taken whole. */
export function boundsInView(bounds: (Range | undefined)[], axes: PanelAxes): Range[] {
  return axes.map(({ span }, i) => {
    const [start, end] = bounds[i] ?? span;
    return [Math.max(start, span[0]), Math.min(end, span[1])];
  });
}

export function isSameTerm(term: Term, other: Term | undefined): boolean {
  return isEqual(term.expression, other?.expression);
}

export function isTestOf(test: RowTest, term: Term | undefined): test is AxisTest {
  return "term" in test && isSameTerm(test.term, term);
}

/** A polygon test of the axes' two terms, turned so that x comes first. */
export function lassoOf(test: RowTest, [x, y]: PanelAxes): Lasso | undefined {
  if (!("polygon" in test)) return undefined;
  if (isSameTerm(test.x, x.term) && isSameTerm(test.y, y.term)) return test;
  if (!isSameTerm(test.x, y.term) || !isSameTerm(test.y, x.term)) return undefined;
  const levels = { x: test.levels?.y, y: test.levels?.x };
  return { polygon: test.polygon.map(([up, across]): Point => [across, up]), levels };
}

/** The categories whose positions lie within a range. */
export function within(categories: readonly string[], [from, to]: Range): string[] {
  return categories.filter((_, i) => i + 1 >= from && i + 1 <= to);
}

/** The names that pass a test of an axis of categories, whether or not this panel has them. */
export function namesPassing(test: AxisTest, { numbering }: PanelAxis): string[] {
  return "range" in test ? within(numbering, test.range) : test.in.map(String);
}

/** The stretches of an axis that pass a test. Neighbouring categories make one stretch. */
function stretchesOfTest(test: AxisTest, axis: PanelAxis): Range[] {
  const { kind, categories, timeZone } = axis.scale;
  if ("range" in test && areSame(axis.numbering, categories)) return [test.range];
  if ("in" in test && kind !== "category") {
    return Array.from(numbersListed(test.in, kind, timeZone), (value) => [value, value]);
  }
  const listed = new Set(namesPassing(test, axis));
  const stretches: Range[] = [];
  for (const [i, category] of categories.entries()) {
    if (!listed.has(category)) continue;
    if (stretches.at(-1)?.[1] === i + 0.5) stretches.at(-1)![1]++;
    else stretches.push([i + 0.5, i + 1.5]);
  }
  return stretches;
}

function overlaps(some: Range[], others: Range[]): Range[] {
  return some
    .flatMap((a) => others.map((b): Range => [Math.max(a[0], b[0]), Math.min(a[1], b[1])]))
    .filter(([lo, hi]) => lo <= hi);
}

/** The stretches of an axis that pass all the tests of its term, in data units. */
export function stretchesOf(tests: RowTest[], axis: PanelAxis): Range[] {
  return tests
    .filter((test) => isTestOf(test, axis.term))
    .map((test) => stretchesOfTest(test, axis))
    .reduce(overlaps, [EVERYWHERE]);
}

/** A stretch of an axis, on which a lasso's corners stand `shift` places from their own numbers. */
interface Placing {
  range: Range;
  shift: number;
}

/** Where a lasso's levels stand on an axis, which may have others, or another order. */
export function placingsOf({ levels }: Lasso, axes: PanelAxes): Placing[][] {
  return axes.map(({ numbering, scale: { categories, kind } }, i) => {
    const named = (kind === "category" && levels?.[AXES[i]]) || numbering;
    if (areSame(named, categories)) return [{ range: EVERYWHERE, shift: 0 }];
    const numbered = new Map(named.map((level, place) => [level, place]));
    const placings: Placing[] = [];
    for (const [place, category] of categories.entries()) {
      if (!numbered.has(category)) continue;
      const shift = place - numbered.get(category)!;
      const last = placings.at(-1);
      if (last?.shift === shift && last.range[1] === place + 0.5) last.range[1]++;
      else placings.push({ range: [place + 0.5, place + 1.5], shift });
    }
    return placings;
  });
}

interface Corner {
  pixel: Point;
  value: Point;
}

/** How many pixels a side may stray from the true line. */
const TOLERANCE = 0.05;
/** A side that spans many decades of a log axis is halved over three times for each. */
const MOST_HALVINGS = 64;
/** The middle alone would miss the S of a side that crosses zero on a symlog axis. */
const PROBES = [0.2, 0.5, 0.8];

function isStraight(a: Corner, b: Corner, axes: PanelAxes): boolean {
  const isUnseen = axes.some(({ span }, i) => {
    const [lo, hi] = ascending([a.pixel[i], b.pixel[i]]);
    return hi < span[0] || lo > span[1];
  });
  const length = distance(a.pixel, b.pixel);
  const [[x1, y1], [x2, y2]] = [a.pixel, b.pixel];
  const isOnLine = (share: number): boolean => {
    const [x, y] = pixelOf(axes, between(a.value, b.value, share));
    const area = Math.abs((x - x1) * (y2 - y1) - (y - y1) * (x2 - x1));
    return area <= TOLERANCE * length;
  };
  return isUnseen || !(length > TOLERANCE) || PROBES.every(isOnLine);
}

/**
 * A filter's polygon has straight sides in data units, and a lasso has them on the screen. On a
 * transformed axis the two differ, so this halves each side until they agree. `straightIn` is the
 * space that `points` are in.
 */
function refined(points: Point[], straightIn: keyof Corner, axes: PanelAxes): Corner[] {
  const cornerAt = (at: Point): Corner =>
    straightIn === "pixel"
      ? { pixel: at, value: dataOf(axes, at) }
      : { pixel: pixelOf(axes, at), value: at };
  const side = (a: Corner, b: Corner, halvings: number): Corner[] => {
    if (halvings === MOST_HALVINGS || isStraight(a, b, axes)) return [a];
    const middle = cornerAt(between(a[straightIn], b[straightIn]));
    return [...side(a, middle, halvings + 1), ...side(middle, b, halvings + 1)];
  };
  const corners = points.map(cornerAt);
  return corners.flatMap((corner, i) => side(corner, corners[(i + 1) % corners.length], 0));
}

export function polygonInData(pixels: Point[], axes: PanelAxes): Point[] {
  return refined(pixels, "pixel", axes).map(({ value }) => value);
}

/** `shifts` are those of the polygon's placings on x and y. */
export function polygonOnScreen(values: Point[], shifts: number[], axes: PanelAxes): Point[] {
  const shifted = values.map(([x, y]): Point => [x + shifts[0], y + shifts[1]]);
  return refined(shifted, "value", axes).map(({ pixel }) => pixel);
}

/** Every pair of one thing from each list; none if there would be too many to draw. */
function pairsOf<T>([some, others]: T[][]): T[][] {
  if (some.length * others.length > MOST_PATCHES) return [];
  return some.flatMap((one) => others.map((other) => [one, other]));
}

function patchWithin(ranges: Range[], axes: PanelAxes, polygons: Point[][] = []): Patch {
  const bounds = ranges.map((range, i) => ascending(range.map(axes[i].toPixel) as Range));
  return { bounds, polygons };
}

function patchesOfLasso(lasso: Lasso, axes: PanelAxes): Patch[] {
  return pairsOf(placingsOf(lasso, axes)).map(([x, y]) => {
    const polygon = polygonOnScreen(lasso.polygon, [x.shift, y.shift], axes);
    return patchWithin([x.range, y.range], axes, [polygon]);
  });
}

function common(some: Patch[], others: Patch[]): Patch[] {
  return pairsOf([some, others]).flatMap(([a, b]) => {
    const bounds = a.bounds.flatMap((range, i) => overlaps([range], [b.bounds[i]]));
    return bounds.length === 2 ? [{ bounds, polygons: [...a.polygons, ...b.polygons] }] : [];
  });
}

export function isInPatch(point: Point, { bounds, polygons }: Patch): boolean {
  return (
    bounds.every(([start, end], i) => point[i] >= start && point[i] <= end) &&
    polygons.every((polygon) => isInside(polygon, ...point))
  );
}

/** Whether a test has a shape on the axes. */
export function isDrawn(test: RowTest, axes: PanelAxes): boolean {
  return axes.some(({ term }) => isTestOf(test, term)) || lassoOf(test, axes) !== undefined;
}

export function regionOf(tests: RowTest[], axes: PanelAxes): Patch[] {
  if (!tests.some((test) => isDrawn(test, axes))) return [];
  const boxes = pairsOf(axes.map((axis) => stretchesOf(tests, axis)));
  return tests
    .flatMap((test) => lassoOf(test, axes) ?? [])
    .map((lasso) => patchesOfLasso(lasso, axes))
    .reduce(
      common,
      boxes.map((ranges) => patchWithin(ranges, axes)),
    );
}
