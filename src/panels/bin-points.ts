/**
 * `pointsBelow`: the rows themselves in place of their bins, once few are in view.
 *
 * The figure changes as a whole, since its panels share one key and must compare. The bins are made
 * in any case: the result gives them, and their counts mostly show that the rows are too many, so
 * that no row need be asked for.
 */
import { sum } from "../core/numbers.js";
import type { Bounds, Cells } from "../grid/cells.js";
import { isUnread } from "../grid/field.js";
import type { Rows } from "../grid/requests.js";
import type { Range } from "../scale/axis.js";
import { clamps, openEnded } from "../trellis/color-scale.js";
import type { Binned } from "./cell-statistic.js";
import type { BuiltInContext } from "./descriptor.js";
import type { PointsMark } from "./marks.js";
import type { DrawContext, Plan, Processed, Series } from "./protocol.js";
import { drawPoints, furtherOf, type Points } from "./scatter.js";
import { statisticOf, type BinStatistic } from "./statistic-option.js";

interface Options {
  pointsBelow?: number;
  statistic?: BinStatistic;
  weights?: string;
  normalize?: string;
}

/** The rows in each cell, as grids to be added up. An empty cell is 0 or NaN. */
interface Census {
  cells: Cells;
  counts: Float64Array[];
}

export interface BinsOrPoints extends Binned {
  /** The latest counts that were read. A gesture may leave its own on the GPU. */
  census?: Census;
  /** Drawn in place of the bins. */
  points?: Points[];
}

export interface BinnedPanel {
  processed: Processed<BinsOrPoints>;
  context: BuiltInContext<Options> & { earlier?: BinsOrPoints };
}

interface Layer {
  zcases: string[];
  plan: Plan;
  isApproximate: boolean;
}

/** A draft's counts may come from a sample. Only well above this many do they settle the matter. */
const FEWEST_TRUSTED = 2500;

function boundsOf({ context: { view } }: BinnedPanel): Bounds {
  return { x: view.xlim, y: view.ylim };
}

function censusOf({ processed: { values }, context }: BinnedPanel): Census | undefined {
  const { cells, each, total } = values;
  if (each.some(({ bins }) => isUnread(bins))) return context.earlier?.census;
  // The grid of each group is made only when it is read, so their total is used where it is of rows.
  const isOfRows = total && !context.options.normalize && context.options.weights === undefined;
  return { cells, counts: isOfRows ? [total] : each.map(({ bins }) => bins.count) };
}

/** The first bin that lies wholly within the limits, and the one after the last. */
function binsWithin(edges: Float64Array, [lo, hi]: Range): Range {
  const first = edges.findIndex((edge) => edge >= lo);
  return first < 0 ? [0, 0] : [first, edges.findLastIndex((edge) => edge <= hi)];
}

/** The rows of the bins that lie wholly in view. It stops counting at `enough`. */
function fewestInView(census: Census | undefined, bounds: Bounds, enough: number): number {
  if (census?.cells.shape !== "rect") return 0;
  const { xEdges, yEdges } = census.cells;
  const [[left, right], [bottom, top]] = [
    binsWithin(xEdges, bounds.x),
    binsWithin(yEdges, bounds.y),
  ];
  let rows = 0;
  for (let row = bottom; row < top && rows < enough; row++) {
    const start = row * (xEdges.length - 1);
    for (const counts of census.counts) {
      for (let cell = start + left; cell < start + right; cell++) rows += counts[cell] || 0;
    }
  }
  return rows;
}

/** Whether the statistic of a single row is its z, so that z belongs on the layer's key. */
function showsZ(options: Options, hasZ: boolean): boolean {
  const statistic = statisticOf(options.statistic, hasZ);
  if (typeof statistic !== "string") return typeof statistic === "object";
  if (statistic === "sum") return !options.normalize && options.weights === undefined;
  return ["mean", "min", "max"].includes(statistic);
}

/** A test such as `delay > 15` gives text, which stands for 1 and 0. */
function asNumbers(values: Rows["terms"][0]): Float64Array {
  return Float64Array.from(values, (value) =>
    Number(value === "true" || (value !== "false" && value)),
  );
}

/** Each zcase is the same rows over again, and so has its own allowance. */
function limitOf({ context }: BinnedPanel, zcases: string[]): number {
  return context.options.pointsBelow! * Math.max(1, zcases.length);
}

async function pointsOf(series: Series, panel: BinnedPanel, { zcases }: Layer): Promise<Points> {
  const { options, hasZ, tooltipTerms } = panel.context;
  // Weighted rows are bound with their weights in place of z, so z is asked for as a term.
  const isWeighted = options.weights !== undefined;
  const zTerms = isWeighted && hasZ ? [series.zcase ?? zcases[0]] : [];
  const within = { bounds: boundsOf(panel), enough: limitOf(panel, zcases) };
  const rows = await series.ask({ kind: "rows", within, terms: [...tooltipTerms, ...zTerms] });
  const { x, y, index } = rows;
  const z = isWeighted && hasZ ? asNumbers(rows.terms.at(-1)!) : rows.z;
  const further = furtherOf(rows, tooltipTerms);
  return { type: "points", series, x, y, z: hasZ ? z : undefined, index, further };
}

function withPoints(
  { processed, context }: BinnedPanel,
  points: Points[],
  { plan, zcases }: Layer,
) {
  const values = { ...processed.values, points };
  if (!showsZ(context.options, context.hasZ))
    return { ...processed, values, drawn: { outputs: points } };
  const colorTitle = plan.color!.share ? plan.color!.title : zcases.join(" + ");
  const colored = points.map(({ z }) => z!);
  return { ...processed, values, colored, drawn: { outputs: points, colorTitle } };
}

export async function pointsIfFew(
  given: BinnedPanel[],
  layer: Layer,
): Promise<Processed<BinsOrPoints>[]> {
  const limit = limitOf(given[0], layer.zcases);
  const panels = given.map((panel): BinnedPanel => {
    const values = { ...panel.processed.values, census: censusOf(panel) };
    return { ...panel, processed: { ...panel.processed, values } };
  });
  const bins = panels.map(({ processed }) => processed);

  const enough = layer.isApproximate ? 2 * Math.max(limit, FEWEST_TRUSTED) : limit;
  const fewest = panels.map((one) =>
    fewestInView(one.processed.values.census, boundsOf(one), enough),
  );
  if (sum(fewest) >= enough) return bins;

  const points = await Promise.all(
    panels.map((panel) =>
      Promise.all(panel.context.series.map((series) => pointsOf(series, panel, layer))),
    ),
  );
  if (sum(points.flat().map(({ x }) => x.length)) >= limit) return bins;
  return panels.map((panel, i) => withPoints(panel, points[i], layer));
}

/** As a scatter would draw them, but that size means nothing, since the figure has no key for it. */
export function drawRows(
  { points, each }: BinsOrPoints,
  context: DrawContext<Options>,
): PointsMark[] {
  const { style, colorScale, cexOf, colorOf } = context;
  const isColored = showsZ(
    context.options,
    points!.some(({ z }) => z),
  );
  // Where the bins were left on the GPU the breaks are the last frame's, and a row may lie past them.
  const isStale = each.some(({ bins }) => isUnread(bins)) && clamps(style);
  const palette = isStale ? openEnded(colorScale!, [true, true]) : colorScale!.palette;
  const isKeyed = isColored || points!.some(({ series }) => colorOf(series));
  return drawPoints(points!, {
    ...context,
    // `col` outlines bins. It must not take from points the colours that a key explains.
    style: { ...style, col: isKeyed ? undefined : style.col },
    colorScale: isColored ? { ...colorScale!, palette } : undefined,
    cexOf: () => cexOf(),
  });
}
