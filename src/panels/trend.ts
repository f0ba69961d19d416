/** A trend of y on x: a straight line with its confidence band, or a loess, which loads on demand. */
import * as is from "../core/options.js";
import { evenEdges } from "../grid/cells.js";
import { AXES } from "../scale/axis.js";
import { faded } from "../scale/color.js";
import { withWidth } from "../scale/positions.js";
import { factoryOf } from "./descriptor.js";
import type { PathShape } from "./marks.js";
import type { DrawContext, Output, ProcessContext, Series } from "./protocol.js";
import { criticalT } from "./student.js";
import { singleColor } from "./style.js";

export interface TrendOptions {
  method?: "lm" | "loess";
  /** The confidence of the band of `"lm"`. */
  level?: number;
  /** For `"loess"`: the share of the rows in each local fit, and that fit's degree. */
  span?: number;
  degree?: number;
  /** The points of each trend. */
  n?: number;
}

type Trend = Extract<Output, { type: "trend" }>;
type Fit = Partial<Record<"lower" | "upper", Float64Array>> & { y: Float64Array };
type Context = ProcessContext<TrendOptions>;
type Drawing = DrawContext<TrendOptions>;

/** The points to fit at, which run from the least x to the greatest, and a range that holds every y. */
type Frame = Record<"x" | "yEdges", Float64Array>;

const LOESS_DEFAULTS = { span: 0.75, degree: 2 };

/** Least squares, from moments about the rows' means, which keep their digits far from zero. */
async function straightFit(series: Series, { x, yEdges }: Frame, level: number): Promise<Fit> {
  const xEdges = Float64Array.of(x[0], x[x.length - 1]);
  const moments = await series.ask({ kind: "moments", xEdges, yEdges });
  const [rows, xMean, yMean] = [moments.count[0], moments.x[0], moments.y[0]];
  const [xx, xy, yy] = [moments.xx[0], moments.xy[0], moments.yy[0]];
  // A variance that overflowed would otherwise pass for a flat line.
  const slope = xx < Infinity ? xy / xx : NaN;
  const y = x.map((at) => yMean + slope * (at - xMean));
  // A line through two rows leaves nothing from which to judge its error.
  if (rows < 3) return { y };

  // Rounding can take the residual variance of collinear rows below 0.
  const unexplained = Math.max(0, yy - slope * xy);
  const narrowest = criticalT(level, rows - 2) * Math.sqrt(unexplained / (rows - 2));
  const margins = x.map((at) => narrowest * Math.hypot(1, (at - xMean) / Math.sqrt(xx)));
  return {
    y,
    lower: y.map((value, i) => value - margins[i]),
    upper: y.map((value, i) => value + margins[i]),
  };
}

async function fitOf(series: Series, rows: number, frame: Frame, context: Context): Promise<Fit> {
  const { method, level, span, degree } = context.options as Required<TrendOptions>;
  if (method === "lm") return straightFit(series, frame, level);
  const { loessCurve } = await import("./loess/curve.js");
  return { y: await loessCurve(series, { rows, span, degree }, frame, context) };
}

/** Undefined for a series that has no trend. */
async function trendOf(series: Series, context: Context): Promise<Trend | undefined> {
  const [rows, xs, ys] = await Promise.all([
    series.ask({ kind: "count" }),
    series.ask({ kind: "spread", of: "x" }),
    series.ask({ kind: "spread", of: "y" }),
  ]);
  if (rows === 0) return undefined;
  if (!(xs.min < xs.max)) {
    const cause = "A panel or a group has rows at only one value of x, and so has no trend.";
    context.warn("no-trend", `${cause} Use fewer groups or conditions, or widen the filter.`);
    return undefined;
  }

  const x = evenEdges(xs.min, xs.max, context.options.n! - 1);
  const yEdges = Float64Array.from(withWidth([ys.min, ys.max]));
  const fit = await fitOf(series, rows, { x, yEdges }, context);
  if (Object.values(fit).every((values) => values.every(Number.isFinite))) {
    return { type: "trend", series, x, ...fit };
  }
  const cause = "x or y is too large or too small to square, so a trend is left out.";
  context.warn("no-trend", `${cause} Rescale them.`);
  return undefined;
}

const LINE_WIDTH = 2;
/** A rim of the background's colour keeps the line legible over marks of any colour, its own too. */
const RIM = { width: LINE_WIDTH + 2.5, opacity: 0.75 };
const BAND_OPACITY = 0.18;

function colorOfTrend({ series }: Trend, { style, colorOf, theme }: Drawing): string {
  return singleColor(style) ?? colorOf(series) ?? theme.foreground;
}

function pointsAlong({ x }: Trend, y: ArrayLike<number>, { toPixels }: Drawing) {
  return Array.from(x, (at, i) => toPixels(at, y[i]));
}

function drawBand(trend: Trend, context: Drawing): PathShape[] {
  const { lower, upper } = trend;
  if (!lower || !upper) return [];
  const [there, back] = [lower, upper].map((edge) => pointsAlong(trend, edge, context));
  const fill = faded(colorOfTrend(trend, context), BAND_OPACITY);
  return [{ type: "path", points: [...there, ...back.reverse()], closed: true, fill }];
}

function drawLine(trend: Trend, context: Drawing): PathShape[] {
  const points = pointsAlong(trend, trend.y, context);
  const rim = faded(context.theme.background, RIM.opacity);
  return [
    { type: "path", points, stroke: rim, width: RIM.width },
    { type: "path", points, stroke: colorOfTrend(trend, context), width: LINE_WIDTH },
  ];
}

/** A line of y on x for each panel and group, with the numbers of R's `lm` or `loess`. */
export const trend = factoryOf<"trend", TrendOptions, Trend[]>({
  type: "trend",
  title: "Trend",
  listing: { shortName: "trend", label: "Trend", order: 8, draws: "lines" },
  needs: { z: "ignored" },
  options: {
    method: {
      rule: is.oneOf("lm", "loess"),
      default: "lm",
      help: "lm for a straight line, or loess",
      placeholder: "NAME",
      form: "word",
    },
    level: {
      rule: is.INNER_SHARE,
      default: 0.95,
      help: "the confidence of a straight line's band",
      placeholder: "SHARE",
    },
    span: {
      rule: is.POSITIVE,
      default: LOESS_DEFAULTS.span,
      help: "the share of rows in each local fit",
    },
    degree: {
      rule: is.oneOf(0, 1, 2),
      default: LOESS_DEFAULTS.degree,
      help: "the degree of the local fit",
    },
    n: { rule: is.wholeFrom(2), default: 80, help: "points on the line" },
  },

  plan({ options: { method, span, degree }, style, warn }) {
    if (method === "lm" && (span !== LOESS_DEFAULTS.span || degree !== LOESS_DEFAULTS.degree)) {
      const cure = 'Set method to "loess", or leave them out.';
      warn("doubtful-trend", `A straight trend ignores span and degree. ${cure}`);
    }
    return { groups: style.col === undefined ? "line" : undefined };
  },

  async process(context) {
    context.checkGrid(context.options.n!, 1);
    for (const axis of AXES.filter((name) => context[name].kind === "category")) {
      const cause = `${axis} is text, so the trend takes its categories as 1, 2, 3 and so on.`;
      const cure = "Set levels to give them a true order, or use a column of numbers.";
      context.warn("doubtful-trend", `${cause} ${cure}`);
    }
    const all = await Promise.all(context.series.map((series) => trendOf(series, context)));
    const trends = all.filter((one) => one !== undefined);
    return { values: trends, outputs: trends };
  },

  // The bands go first, so that none veils another group's line.
  draw: (trends, context) => [
    ...(context.style.region === false ? [] : trends.flatMap((one) => drawBand(one, context))),
    ...trends.flatMap((one) => drawLine(one, context)),
  ],
});
