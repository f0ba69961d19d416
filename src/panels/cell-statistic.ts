/** What rectangular and hexagonal bins share: a statistic in each cell, and its colours. */
import { PlotError } from "../core/errors.js";
import * as is from "../core/options.js";
import { cellCount, sizeOf, type Cells, type Closure } from "../grid/cells.js";
import { isUnread } from "../grid/field.js";
import type { Bins, RequestOf } from "../grid/requests.js";
import { STATISTICS, type Statistic } from "../grid/statistic.js";
import type { BuiltInContext, OptionDescriptor, WeightedStatistic } from "./descriptor.js";
import { groupColors, totalOf, unreadMixture, type SeriesBins } from "./group-mix.js";
import type { CellsMark } from "./marks.js";
import type * as Protocol from "./protocol.js";
import { askShares, shareTitleOf, type Normalize } from "./shares.js";
import { statisticOf, titleOf, type BinStatistic } from "./statistic-option.js";
import { singleColor, type Style } from "./style.js";

interface CellOptions {
  statistic?: BinStatistic;
  minCount?: number;
  padGrid?: boolean;
  weights?: string;
  normalize?: Normalize;
}

export interface Binned {
  cells: Cells;
  each: SeriesBins[];
  /** Whether groups are counted together. */
  mixesGroups: boolean;
  /** The count of all those groups, unless their counts were left on the GPU. */
  total?: Float64Array;
}

export const MIN_COUNT_OPTION: OptionDescriptor<number> = {
  rule: is.wholeFrom(0),
  default: 1,
  help: "leave bins with fewer rows empty",
};

export const WEIGHTS_OPTION: OptionDescriptor<string> = {
  rule: is.TEXT,
  help: "a weight for each row",
  form: "term",
};

export function normalizeOption<Way extends Normalize>(...ways: Way[]): OptionDescriptor<Way> {
  const help = `show shares of the total of each ${ways.join(", ")}`;
  return { rule: is.oneOf(...ways), help, placeholder: "WAY", form: "word" };
}

/** Whether the statistic is a count or a sum, and so grows with the size of a cell. */
export function addsUp({ options, hasZ }: { options: CellOptions; hasZ: boolean }): boolean {
  const statistic = statisticOf(options.statistic, hasZ);
  return statistic === "count" || statistic === "sum";
}

function checkCellOptions(options: CellOptions, hasZ: boolean): void {
  if (addsUp({ options, hasZ })) return;
  const { statistic = "mean", normalize, weights } = options;
  const name = typeof statistic === "string" ? `"${statistic}"` : "a function";
  if (normalize) {
    const cure = 'Set statistic to "count" or "sum", or leave normalize out.';
    throw new PlotError("bad-option", `normalize is for counts and sums, not ${name}. ${cure}`);
  }
  if (weights !== undefined && statistic !== "mean") {
    const cure = 'Set statistic to "count", "sum" or "mean", or leave weights out.';
    throw new PlotError("bad-option", `A statistic of ${name} cannot take weights. ${cure}`);
  }
}

function colorPlanOf(context: Protocol.PlanContext<CellOptions>): Protocol.ColorPlan {
  const { options, zcases, zlab, isZLogical, grouped } = context;
  const { statistic = "mean", normalize, weights } = options;
  const isCount = zcases.length === 0 || statistic === "count";
  const counted = isCount
    ? ({ quantity: "count", ramp: grouped ? "opacity" : "marks" } as const)
    : {};
  if (normalize) {
    return { ...counted, title: shareTitleOf(normalize, isCount ? weights : zlab), share: true };
  }
  if (isCount)
    return { ...counted, title: weights === undefined ? "Count" : titleOf("sum", weights) };
  const share = Boolean(isZLogical) && statistic === "mean";
  const title = share ? `Share with ${zlab}` : titleOf(statistic, zlab);
  return { title: weights === undefined ? title : `${title}, weighted by ${weights}`, share };
}

function planCells(context: Protocol.PlanContext<CellOptions>): Protocol.Plan {
  const { options, zcases, overlaid, warn } = context;
  const { statistic = "count", weights, normalize } = options;
  checkCellOptions(options, zcases.length > 0);
  // "mean" is only binPlot's default. With no z, weights or shares ask for a count plainly enough.
  const impliesCount = statistic === "mean" && (weights ?? normalize) !== undefined;
  if (zcases.length === 0 && statistic !== "count" && !impliesCount) {
    const cure = 'Give the formula a z, or ask for statistic: "count".';
    warn("no-z", `The formula has no z, so the bins count rows. ${cure}`);
  }
  if (overlaid) {
    const cure = "Set panelZcases: true to give each a panel.";
    warn("zcases-overlap", `The bins of one zcase hide those of another. ${cure}`);
  }
  const color = colorPlanOf(context);
  return { color, weights, groups: color.quantity === "count" ? "fill" : "panels" };
}

/** The steps that the descriptors of both panels have alike. */
export const CELL_STEPS = {
  plan: planCells,
  weighted: (options: CellOptions, hasZ: boolean) =>
    statisticOf(options.statistic, hasZ) as WeightedStatistic,
  /** Borders run round the cells that have values, and shares and weights are worked out here. */
  paintsUnread: ({ normalize, weights }: CellOptions, style: Style) =>
    singleColor(style) === undefined && !normalize && weights === undefined,
};

/** A range of z below this has squares that underflow. */
const TINY_RANGE = 1e-145;

/** Whether z is too small to square. That costs a request, so it is asked only if all bins are tiny. */
async function underflows(series: Protocol.Series, bins: Bins, statistic: Statistic) {
  const least = typeof statistic === "string" ? STATISTICS[statistic].underflowsBelow : undefined;
  if (least === undefined) return false;
  const { values } = bins;
  if (values.some((value) => value > least) || values.every(Number.isNaN)) return false;
  const { min, max } = await series.ask({ kind: "spread", of: "z" });
  return max > min && max - min < TINY_RANGE;
}

export function binsRequest(cells: Cells, options: CellOptions, hasZ: boolean): RequestOf<"bins"> {
  const statistic = statisticOf(options.statistic, hasZ);
  return { kind: "bins", cells, statistic, minCount: options.minCount! };
}

interface Placement {
  cells: Cells;
  /** The cells to ask a source for, where bins are not `(a, b]`. */
  asked?: Cells;
  closures?: Record<"x" | "y", Closure>;
}

export async function processCells(
  { cells, asked = cells, closures }: Placement,
  context: BuiltInContext<CellOptions>,
): Promise<Protocol.Processed<Binned>> {
  const { options, hasZ } = context;
  const { columns, rows } = sizeOf(cells);
  context.checkGrid(columns, rows);
  const request = binsRequest(asked, options, hasZ);
  const { statistic } = request;
  const answers = await (options.normalize
    ? askShares(request, options.normalize, context)
    : Promise.all(context.series.map((series) => series.ask(request))));
  const each = context.series.map((series, i) => ({ series, bins: answers[i] }));
  const areTiny = await Promise.all(
    each.map(({ series, bins }) => underflows(series, bins, statistic)),
  );
  if (areTiny.includes(true)) {
    const trouble = "The values of z are too small to square, so their spread may read as 0.";
    context.warn("underflow", `${trouble} Rescale z.`);
  }
  const holdsInfinity = ({ values }: Bins) =>
    values.includes(Infinity) || values.includes(-Infinity);
  const isWeighted = options.weights !== undefined;
  if ((statistic !== "count" || isWeighted) && each.some(({ bins }) => holdsInfinity(bins))) {
    const rescaled = isWeighted ? "z or the weights" : "z";
    const cure = `Rescale ${rescaled}, or filter out values that stand for missing ones.`;
    context.warn(
      "overflow",
      `Some bins have a value too large for a number, and are blank. ${cure}`,
    );
  }
  const mixesGroups = statistic === "count" && each[0].series.group !== undefined;
  const isRead = !each.some(({ bins }) => isUnread(bins));
  const total = mixesGroups && isRead ? totalOf(each, cellCount(cells)) : undefined;
  return {
    values: { cells, each, mixesGroups, total },
    colored: total ? [total] : each.map(({ bins }) => bins.values),
    outputs: each.map(({ series, bins }) => ({
      type: "cells",
      series,
      cells,
      closures,
      listEmpty: options.padGrid,
      // A draft makes a group's grids only if they are read.
      get z() {
        return bins.values;
      },
      get count() {
        return bins.count;
      },
    })),
  };
}

export function drawCells(binned: Binned, context: Protocol.DrawContext<object>): CellsMark[] {
  const { cells, each, total } = binned;
  const border = singleColor(context.style);
  const unread = each.filter(({ bins }) => isUnread(bins));
  if (binned.mixesGroups && unread.length > 0 && context.colorOf(each[0].series)) {
    return [{ type: "cells", cells, fill: unreadMixture(unread, context) }];
  }
  if (total && context.colorOf(each[0].series)) {
    return [{ type: "cells", cells, fill: groupColors(each, total, context), border }];
  }
  return each.map(({ bins }) => ({ type: "cells", cells, fill: bins, border }));
}
