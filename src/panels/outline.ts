/** The layer that draws the border of a filter, and can give its share of each panel's rows. */
import { PlotError } from "../core/errors.js";
import { clamp, sum } from "../core/numbers.js";
import * as is from "../core/options.js";
import type { Term } from "../formula/expression.js";
import { checkColumns } from "../formula/inspect.js";
import { isInside } from "../grid/cells.js";
import { checkFilter, rowTestsOf, type Filter } from "../grid/filter.js";
import { termsOfTest, type RowTest } from "../grid/source.js";
import { AXES, finiteRangeOf, type Range } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";
import { between, cornersOf } from "../trellis/points.js";
import { textWidth } from "../trellis/text.js";
import type { LineOptions } from "./annotation-options.js";
import { LINE_OPTIONS, strokeOf } from "./annotations.js";
import { borderOf } from "./border.js";
import { curvedBorderOf } from "./curved-border.js";
import { described, panelOf } from "./descriptor.js";
import type { BuiltInDrawContext, BuiltInPanel, Descriptor } from "./descriptor.js";
import type { PathShape, TextShape } from "./marks.js";
import { boundsInView, isInPatch, panelAxisOf, regionOf } from "./region.js";
import type { AxisSubject, Patch, PanelAxes } from "./region.js";
import { singleColor, type LayerOptions } from "./style.js";

export interface OutlineOptions extends LineOptions {
  filter: Filter;
  /** "percent" gives the share of each panel's rows that pass the filter. */
  label?: "percent" | false;
}

type Context = BuiltInDrawContext<OutlineOptions, Outlined>;

interface Outlined {
  tests: RowTest[];
  subjects: AxisSubject[];
  /** With `coords`: the formula's own terms. */
  coordinates?: Term[];
  /** NaN where there is no label, or the panel has no rows. */
  share: number;
}

const LINE_WIDTH = 1.5;
/** How much wider than the line is the rim that sets it off from the marks under it. */
const RIM_WIDTH = 2;
const LABEL_SIZE = 12;
const LABEL_GAP = 4;
/** How many places a label tries on its way in from beyond a plane's edge. */
const INWARD_STEPS = 100;

/** A share that is nearly none or nearly all must not read as exactly that. */
function percentText(share: number): string {
  const percent = 100 * share;
  if (percent > 99.9 && share < 1) return ">99.9%";
  if (percent < 1) return `${Number(percent.toPrecision(2))}%`;
  return `${percent.toFixed(share < 1 ? 1 : 0)}%`;
}

function axesOf(subjects: AxisSubject[], context: Context): PanelAxes {
  const { xlim, ylim } = context.view;
  const corners = [0, 1].map((end) => context.toPixels(xlim[end], ylim[end]));
  return AXES.map((axis, i) => {
    const pixels = corners.map((corner) => corner[i]) as Range;
    return panelAxisOf({ ...subjects[i], scale: context[axis] }, [xlim, ylim][i], pixels);
  });
}

/** On an axis of computed values a filter has no ends, so its border closes just inside the frame. */
function closedOnValueAxis({ bounds, polygons }: Patch, axes: PanelAxes): Patch {
  const closed = axes.map(({ term, span }, i): Range => {
    return term ? bounds[i] : [span[0] + 1, span[1] - 1];
  });
  return { bounds: closed, polygons };
}

/** Points on the border of a patch, as far as it is in view. */
function pointsAround(patch: Patch, axes: PanelAxes): Point[] {
  const [across, down] = boundsInView(patch.bounds, axes);
  if (across[0] > across[1] || down[0] > down[1]) return [];
  const corners = cornersOf([across[0], down[0]], [across[1], down[1]]);
  return patch.polygons.length > 0 ? borderOf(patch, axes).flat() : corners;
}

/** The middle of the top of a shape. */
function crestOf(points: Point[]): { middle: number; top: number; width: number }[] {
  if (points.length === 0) return [];
  const [top] = finiteRangeOf(points.map(([, y]) => y));
  const highest = points.filter(([, y]) => y < top + LABEL_SIZE);
  const [left, right] = finiteRangeOf(highest.map(([x]) => x));
  return [{ middle: (left + right) / 2, top, width: right - left }];
}

/**
 * Text beyond a plane's edge is not shown, so a label there moves towards the plane's middle until
 * it fits. `reach` is how far it extends across, and up or down, from where it stands.
 */
function withinEdge(start: Point, reach: Point, { plane, toPixels, view }: Context): Point {
  const edge = plane?.edge?.map(([x, y]) => toPixels(x, y));
  if (!edge) return start;
  const middle = [view.width, view.height].map((length, i) => {
    const mean = sum(edge.map((corner) => corner[i])) / edge.length;
    return clamp(mean, Math.abs(reach[i]), length - Math.abs(reach[i]));
  }) as Point;
  for (let step = 0; step <= INWARD_STEPS; step++) {
    const [x, y] = between(start, middle, step / INWARD_STEPS);
    const corners = cornersOf([x - reach[0], y], [x + reach[0], y + reach[1]]);
    if (corners.every((corner) => isInside(edge, ...corner))) return [x, y];
  }
  return start;
}

/**
 * The label stands over the widest shape, and always within the panel. Where no shape is in view, it
 * stands in the top right corner.
 */
function labelOf(text: string, shapes: Point[][], context: Context): TextShape {
  const { view, style, theme, font } = context;
  const size = LABEL_SIZE * (typeof style.cex === "number" ? style.cex : 1);
  const crests = shapes.flatMap(crestOf);
  const { middle = Infinity, top = 0 } = crests.sort((a, b) => b.width - a.width)[0] ?? {};
  const paintedSize = size * (font?.unit ?? 1);
  const half = textWidth(text, paintedSize) / 2 + LABEL_GAP;
  const fitsAbove = top >= paintedSize + 2 * LABEL_GAP;
  const wanted: Point = [
    clamp(middle, half, view.width - half),
    fitsAbove ? top - LABEL_GAP : Math.max(0, top) + LABEL_GAP,
  ];
  const [x, y] = withinEdge(wanted, [half, fitsAbove ? -paintedSize : paintedSize], context);
  return {
    type: "text",
    x,
    y,
    baseline: fitsAbove ? "bottom" : "top",
    text,
    size,
    bold: true,
    color: singleColor(style) ?? theme.foreground,
    halo: theme.background,
  };
}

const descriptor: Descriptor<"outline", OutlineOptions, Outlined> = {
  type: "outline",
  needs: { rows: false, mainLayer: true },
  options: {
    ...LINE_OPTIONS,
    filter: { rule: is.rule("a list of tests", Array.isArray) },
    label: { rule: is.oneOf("percent", false) },
  },

  plan({ options: { filter } }) {
    if (!filter) throw is.badOption("outline's filter", "a list of tests", filter);
    checkFilter(filter, "outline's filter");
    return {};
  },

  async process({ options: { filter, label }, main, x }) {
    if (!main) {
      const cure = "List a panel before it, as in panel: [binPlot(), outline({ filter })].";
      throw new PlotError("bad-option", `outline has no rows to lie over. ${cure}`);
    }
    const tests = rowTestsOf(filter, main.names, x.timeZone);
    checkColumns(tests.flatMap(termsOfTest), main.names);
    const isLabelled = label === "percent" && tests.length > 0;
    const [passing, all] = isLabelled ? await Promise.all([tests, []].map(main.count)) : [0, 0];
    // A draft estimates the two counts apart, so the first may come out the larger.
    const share = Math.min(1, passing / all);
    return { values: { tests, subjects: main.axes, coordinates: main.coordinates, share } };
  },

  draw({ tests, subjects, coordinates, share }, context) {
    const axes = axesOf(subjects, context);
    const region = regionOf(tests, axes).map((patch) => closedOnValueAxis(patch, axes));
    const curved = curvedBorderOf(tests, axes, { plane: context.plane, terms: coordinates });
    const lines = curved ?? region.flatMap((patch) => borderOf(patch, axes));
    const options = { ...context.options, lwd: context.options.lwd ?? LINE_WIDTH };
    const crisp = !curved && tests.every((test) => !("polygon" in test));
    const paths = lines.map((points): PathShape => {
      const closed = points.length > 2 && String(points[0]) === String(points.at(-1));
      const stroke = strokeOf({ ...context, options });
      return { ...stroke, type: "path", points: closed ? points.slice(1) : points, closed, crisp };
    });
    const rim = { stroke: `${context.theme.background}b3`, width: options.lwd + RIM_WIDTH };
    const rims = options.lwd > 0 ? paths.map((path) => ({ ...path, ...rim, dash: undefined })) : [];
    const inView = { bounds: boundsInView([], axes), polygons: [] };
    const shapes = curved
      ? [curved.flat().filter((point) => isInPatch(point, inView))]
      : region.map((patch) => pointsAround(patch, axes));
    const labels = Number.isNaN(share) ? [] : [labelOf(percentText(share), shapes, context)];
    return [...rims, ...paths, ...labels];
  },
};

/** The true border of a filter in every panel, whatever the scales. */
export const outline = described(
  (options: OutlineOptions & LayerOptions): BuiltInPanel<"outline", OutlineOptions> =>
    panelOf("outline", options),
  descriptor,
);
