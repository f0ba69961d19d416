/** Between what is drawn on a panel and a filter, both ways. */
import { isEqual } from "../../core/equal.js";
import { PlotError } from "../../core/errors.js";
import { clamp } from "../../core/numbers.js";
import { coordinateOf, type Term } from "../../formula/expression.js";
import type { RowTest } from "../../grid/source.js";
import { polygonInData, polygonOnScreen, type DataProjection } from "../../interact/curve.js";
import type { Filter, FilterTest } from "../../interact/events.js";
import { projectionOf } from "../../interact/projection.js";
import type { Brush, Point } from "../../interact/surface.js";
import { cornersOf } from "../../interact/drawing.js";
import { ascending, AXES, type Range } from "../../scale/axis.js";
import { forwardLimitOf } from "../../scale/transform.js";
import { rowTestsOf } from "../spec/filter.js";
import { mainLayerOf } from "../stages/layers.js";
import type { Numbers } from "../stages/stages.js";
import { textOfTerm } from "./term-text.js";

/** Pixels. Browsers lose shapes that reach much further. */
const FAR = 1e7;

/** The terms on x and y, and the columns that they are read among. */
function axesOf(numbers: Numbers): { terms: Term[]; names: readonly string[] } | undefined {
  const rows = mainLayerOf(numbers.bound.layers)?.rows;
  if (rows?.terms.coordinates.length !== 2 || numbers.state.settings.coordConversion) return;
  return { terms: AXES.map((axis) => coordinateOf(rows.terms, axis)), names: rows.names };
}

function dataProjectionOf({ layout, scales, bound }: Numbers, panel: number): DataProjection {
  const { box, toAxes, toPixels } = projectionOf(layout, panel);
  const forward = AXES.map((axis) => forwardLimitOf(bound[axis].transform));
  // What a log axis has no place for lies beyond its low end.
  const toAxis = (value: number, i: number): number =>
    Number.isNaN(forward[i](value)) ? -Infinity : forward[i](value);
  return {
    box,
    toData: (pixel) => toAxes(pixel).map((at, i) => scales[AXES[i]].toData(at)) as Point,
    fromData: (value) =>
      toPixels(value.map(toAxis) as Point).map((at) => clamp(at, -FAR, FAR)) as Point,
  };
}

export function filterOf(numbers: Numbers, { shape, panel, points }: Brush): Filter {
  const axes = axesOf(numbers);
  if (!axes) {
    const cure = "Plot x and y as columns, without coordConversion.";
    throw new PlotError("unsupported", `These axes show no terms that a filter can test. ${cure}`);
  }
  const columns = axes.terms.map((term) => textOfTerm(term, axes.names));
  const projection = dataProjectionOf(numbers, panel);
  if (shape === "lasso") {
    return [{ x: columns[0], y: columns[1], polygon: polygonInData(points, projection) }];
  }
  const [from, to] = points.map(projection.toData);
  return columns.map((column, i): FilterTest => {
    const range = ascending([from[i], to[i]]);
    const { kind, categories } = numbers.scales[AXES[i]];
    if (kind !== "category") return { column, range };
    // By name, so that the filter means the same in a plot that has no such axis.
    return { column, in: categories.filter((_, at) => at + 1 >= range[0] && at + 1 <= range[1]) };
  });
}

/** The stretches of an axis that pass a test. Neighbouring categories make one stretch. */
function stretchesOf(test: Exclude<RowTest, { x: Term }>, categories: readonly string[]): Range[] {
  if ("range" in test) return [test.range];
  const listed = new Set(test.in.map(String));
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

/** For each panel, the polygons that show a filter. Tests of other terms have no shape here. */
export function polygonsOf(numbers: Numbers, filter: Filter): Point[][][] {
  const axes = axesOf(numbers);
  if (!axes) return [];
  const tests = rowTestsOf(filter, axes.names);
  const isOn = (i: number, term: Term): boolean =>
    isEqual(term.expression, axes.terms[i].expression);

  const lassos = tests.flatMap((test) => {
    if (!("polygon" in test)) return [];
    if (isOn(0, test.x) && isOn(1, test.y)) return [test.polygon];
    return isOn(1, test.x) && isOn(0, test.y) ? [test.polygon.map(([x, y]): Point => [y, x])] : [];
  });
  const bounds = AXES.map((axis, i) =>
    tests.flatMap((test) =>
      "term" in test && isOn(i, test.term)
        ? [stretchesOf(test, numbers.bound[axis].categories)]
        : [],
    ),
  );
  const [across, up] = bounds.map((all) => all.reduce(overlaps, [[-Infinity, Infinity]]));
  const boxes = bounds.flat().length > 0 ? across.flatMap((x) => up.map((y) => [x, y])) : [];

  return numbers.layout.panels.map((_, panel) => {
    const projection = dataProjectionOf(numbers, panel);
    const { fromData } = projection;
    return [
      ...boxes.map(([x, y]) => cornersOf(fromData([x[0], y[0]]), fromData([x[1], y[1]]))),
      ...lassos.map((polygon) => polygonOnScreen(polygon, projection)),
    ];
  });
}
