/** The layer that draws the border of a filter, and can give its share of each panel's rows. */
import { PlotError } from "../core/errors.js";
import { clamp } from "../core/numbers.js";
import * as is from "../core/options.js";
import { checkColumns } from "../formula/inspect.js";
import { checkFilter, rowTestsOf, type Filter } from "../grid/filter.js";
import { termsOfTest, type RowTest } from "../grid/source.js";
import { AXES, finiteRangeOf, type Range } from "../scale/axis.js";
import { cornersOf } from "../trellis/points.js";
import { textWidth } from "../trellis/text.js";
import { LINE_OPTIONS, strokeOf, type LineOptions } from "./annotations.js";
import { borderOf } from "./border.js";
import { described, panelOf, type BuiltInPanel, type Descriptor } from "./descriptor.js";
import type { PathShape, TextShape } from "./marks.js";
import type { DrawContext } from "./protocol.js";
import { boundsInView, planeAxisOf, regionOf } from "./region.js";
import type { AxisSubject, Patch, Plane } from "./region.js";
import { singleColor, type LayerOptions } from "./style.js";

export interface OutlineOptions extends LineOptions {
  filter: Filter;
  /** "percent" gives the share of each panel's rows that pass the filter. */
  label?: "percent" | false;
}

type Context = DrawContext<OutlineOptions>;

interface Outlined {
  tests: RowTest[];
  axes: AxisSubject[];
  /** NaN where there is no label, or the panel has no rows. */
  share: number;
}

const LINE_WIDTH = 1.5;
/** How much wider than the line is the rim that sets it off from the marks under it. */
const RIM_WIDTH = 2;
const LABEL_SIZE = 12;
const LABEL_GAP = 4;

/** A share that is nearly none or nearly all must not read as exactly that. */
function percentText(share: number): string {
  const percent = 100 * share;
  if (percent > 99.9 && share < 1) return ">99.9%";
  if (percent < 1) return `${Number(percent.toPrecision(2))}%`;
  return `${percent.toFixed(share < 1 ? 1 : 0)}%`;
}

function planeOf(axes: AxisSubject[], context: Context): Plane {
  const { xlim, ylim } = context.view;
  const corners = [0, 1].map((end) => context.toPixels(xlim[end], ylim[end]));
  return AXES.map((axis, i) => {
    const pixels = corners.map((corner) => corner[i]) as Range;
    return planeAxisOf({ ...axes[i], scale: context[axis] }, [xlim, ylim][i], pixels);
  });
}

/** On an axis of computed values a filter has no ends, so its border closes just inside the frame. */
function closedOnValueAxis({ bounds, polygons }: Patch, plane: Plane): Patch {
  const closed = plane.map(({ term, span }, i): Range => {
    return term ? bounds[i] : [span[0] + 1, span[1] - 1];
  });
  return { bounds: closed, polygons };
}

/** The middle of the top of a patch, as far as it is in view. */
function crestOf(patch: Patch, plane: Plane): { middle: number; top: number; width: number }[] {
  const [across, down] = boundsInView(patch.bounds, plane);
  if (across[0] > across[1] || down[0] > down[1]) return [];
  const corners = cornersOf([across[0], down[0]], [across[1], down[1]]);
  const points = patch.polygons.length > 0 ? borderOf(patch, plane).flat() : corners;
  if (points.length === 0) return [];
  const [top] = finiteRangeOf(points.map(([, y]) => y));
  const highest = points.filter(([, y]) => y < top + LABEL_SIZE);
  const [left, right] = finiteRangeOf(highest.map(([x]) => x));
  return [{ middle: (left + right) / 2, top, width: right - left }];
}

/**
 * The label stands over the widest patch, and always within the panel. Where no patch is in view, it
 * stands in the top right corner.
 */
function labelOf(text: string, region: Patch[], plane: Plane, context: Context): TextShape {
  const { view, style, theme } = context;
  const size = LABEL_SIZE * (typeof style.cex === "number" ? style.cex : 1);
  const crests = region.flatMap((patch) => crestOf(patch, plane));
  const { middle = Infinity, top = 0 } = crests.sort((a, b) => b.width - a.width)[0] ?? {};
  const half = textWidth(text, size) / 2 + LABEL_GAP;
  const fitsAbove = top >= size + 2 * LABEL_GAP;
  return {
    type: "text",
    x: clamp(middle, half, view.width - half),
    y: fitsAbove ? top - LABEL_GAP : Math.max(0, top) + LABEL_GAP,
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
    return { values: { tests, axes: main.axes, share: Math.min(1, passing / all) } };
  },

  draw({ tests, axes, share }, context) {
    const plane = planeOf(axes, context);
    const region = regionOf(tests, plane).map((patch) => closedOnValueAxis(patch, plane));
    const lines = region.flatMap((patch) => borderOf(patch, plane));
    const options = { ...context.options, lwd: context.options.lwd ?? LINE_WIDTH };
    const crisp = tests.every((test) => !("polygon" in test));
    const paths = lines.map((points): PathShape => {
      const closed = points.length > 2 && String(points[0]) === String(points.at(-1));
      const stroke = strokeOf({ ...context, options });
      return { ...stroke, type: "path", points: closed ? points.slice(1) : points, closed, crisp };
    });
    const rim = { stroke: `${context.theme.background}b3`, width: options.lwd + RIM_WIDTH };
    const rims = options.lwd > 0 ? paths.map((path) => ({ ...path, ...rim, dash: undefined })) : [];
    const labels = Number.isNaN(share) ? [] : [labelOf(percentText(share), region, plane, context)];
    return [...rims, ...paths, ...labels];
  },
};

/** The true border of a filter in every panel, whatever the scales. */
export const outline = described(
  (options: OutlineOptions & LayerOptions): BuiltInPanel<"outline", OutlineOptions> =>
    panelOf("outline", options),
  descriptor,
);
