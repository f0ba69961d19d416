/** Bars along one coordinate: a count, or a statistic of z. */
import * as is from "../core/options.js";
import { unionOf, type Range } from "../scale/axis.js";
import { faded } from "../scale/color.js";
import { positionsOf } from "../scale/positions.js";
import { barsAlong, barShape, type BarStyle } from "./bars.js";
import { BREAKS_OPTION, checkEdgeOptions, CLOSED_OPTION, outerEdges } from "./bin-edges.js";
import { STEP_OPTION, stepUseOf, type Breaks } from "./bin-edges.js";
import { addsUp, CELL_STEPS, WEIGHTS_OPTION } from "./cell-statistic.js";
import { factoryOf, type BuiltInDrawContext } from "./descriptor.js";
import type { PathShape } from "./marks.js";
import { placementIn } from "./placement.js";
import type { Bars, ValuePlan } from "./profile.js";
import type { Plan, PlanContext } from "./protocol.js";
import { STATISTIC_OPTION, type BinStatistic } from "./statistic-option.js";
import { singleColor } from "./style.js";

export interface HistogramOptions {
  breaks?: Breaks;
  /** In place of `breaks`: a width, or a duration such as "15min" or "month". */
  step?: number | string;
  /** Which of its edges a bin includes. */
  closed?: "left" | "right";
  /** By default a count, or with a z its mean. */
  statistic?: BinStatistic;
  /** A term that weights the rows of a count, a sum or a mean. */
  weights?: string;
  /** Shows counts or sums as shares of the panel's total, or as those shares per axis unit. */
  normalize?: "panel" | "density";
  /** Puts the coordinate on the vertical axis. */
  horizontal?: boolean;
  /** Shows the unfiltered rows behind, in grey. */
  total?: boolean;
}

type Planning = PlanContext<HistogramOptions>;

interface Histogram {
  bars: Bars[];
  /** Whether a filter can only shorten a bar, so that the total behind it always shows. */
  isPartOfTotal: boolean;
}

/** The share of a bin that is left empty at each side, where bars are apart: categories, zcases. */
const PADDING = 0.1;
/** The share of its width that a bar gives up at each side, where it could hide its total. */
const TOTAL_RIM = 0.2;
const TOTAL_OPACITY = 0.5;

function stacks({ options: { statistic }, zcases }: Planning): boolean {
  return addsUp({ options: { statistic }, hasZ: zcases.length > 0 });
}

/** What the same options would ask of bins of two coordinates, which is checked in the same way. */
function planOfCells(context: Planning): Plan {
  const { options, grouped, overlaid } = context;
  return CELL_STEPS.plan({
    ...context,
    // The axis holds each zcase, and not their sum.
    zlab: context.zcases.join(", "),
    options: { ...options, normalize: options.normalize && "panel" },
    // Zcases stand side by side. They are hard to tell apart only if groups take the colours.
    overlaid: overlaid && grouped && stacks(context),
  });
}

function planValue(context: Planning): ValuePlan {
  const { normalize, weights, statistic, horizontal, total } = context.options;
  const { title, quantity, share } = planOfCells(context).color!;
  const placed = { isHorizontal: horizontal, showsTotal: total };
  if (normalize === "density") {
    const isOfRows = context.zcases.length === 0 || statistic === "count";
    const title = isOfRows ? "Density" : `Density of ${context.zcases.join(", ")}`;
    return { ...placed, title, quantity: "density" };
  }
  const isWhole = quantity === "count" && weights === undefined;
  return { ...placed, title, quantity: share ? "share" : isWhole ? "count" : "z" };
}

function narrowed([from, to]: Range, share: number): Range {
  return [from + share * (to - from), to - share * (to - from)];
}

function drawBars(
  { bars: all, isPartOfTotal }: Histogram,
  context: BuiltInDrawContext<HistogramOptions, Histogram>,
): PathShape[] {
  const { style, theme, colorOf, total } = context;
  const { along } = all[0];
  const place = placementIn(along, context);
  const zcases = [...new Set(all.map(({ series }) => series.zcaseIndex))];
  const areApart = context[along].kind === "category" || zcases.length > 1;
  const [start, end] = narrowed([0, 1], areApart ? PADDING : 0);
  const stretchOf = ({ series }: Bars): BarStyle["stretch"] => {
    const width = (end - start) / zcases.length;
    const from = start + zcases.indexOf(series.zcaseIndex) * width;
    return [from, from + width];
  };

  const behind = (total?.bars ?? []).map((bars) =>
    barShape(bars, place, { fill: faded(theme.frame, TOTAL_OPACITY), stretch: stretchOf(bars) }),
  );
  const rim = total && !isPartOfTotal ? TOTAL_RIM : 0;
  const inFront = all.map((bars) => {
    const fill = colorOf(bars.series) ?? singleColor(style) ?? theme.mark;
    return barShape(bars, place, { fill, stretch: narrowed(stretchOf(bars), rim) });
  });
  return [...behind, ...inFront];
}

/** Bars of the rows' count along one coordinate, or of a statistic of z. */
export const histogram = factoryOf<"histogram", HistogramOptions, Histogram>({
  type: "histogram",
  title: "Histogram",
  listing: { shortName: "histogram", label: "Histogram", order: 5.5, draws: "bars" },
  options: {
    breaks: { ...BREAKS_OPTION, default: "auto", help: "bars" },
    step: STEP_OPTION,
    closed: CLOSED_OPTION,
    statistic: STATISTIC_OPTION,
    weights: WEIGHTS_OPTION,
    normalize: {
      rule: is.oneOf("panel", "density"),
      help: "show shares of each panel, or a density",
      placeholder: "WAY",
      form: "word",
    },
    horizontal: { rule: is.BOOLEAN, help: "lay the bars on their side" },
    total: { rule: is.BOOLEAN, help: "show the unfiltered rows behind" },
  },
  planValue,
  stepUse: stepUseOf,
  weighted: ({ statistic }, hasZ) => CELL_STEPS.weighted({ statistic }, hasZ),

  plan(context) {
    checkEdgeOptions(context.options);
    const { weights } = planOfCells(context);
    return { weights, groups: stacks(context) ? "fill" : "panels", zcases: "fill" };
  },

  defaultLimits(axis, range, context) {
    const { breaks } = context.options;
    if (typeof breaks !== "object") return outerEdges(axis, range, context);
    return unionOf(Array.from(positionsOf(breaks, context[axis]), (edge) => [edge, edge]));
  },

  async process(context) {
    const { along, options, hasZ } = context;
    const bars = await barsAlong(along!, context);
    const isPartOfTotal = !options.normalize && (!hasZ || options.statistic === "count");
    return { values: { bars, isPartOfTotal }, outputs: bars };
  },

  draw: drawBars,
});
