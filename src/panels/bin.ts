/** Rectangular bins: cut from the limits or at given edges, or ready-made in the data. */
import { PlotError } from "../core/errors.js";
import * as is from "../core/options.js";
import { evenEdges } from "../grid/cells.js";
import type { Request, Rows } from "../grid/requests.js";
import { AXES } from "../scale/axis.js";
import { positionsOf, type Position } from "../scale/positions.js";
import { areAscending, binsAlong, binsAt, checkEdgeOptions } from "./bin-edges.js";
import { drawRows, pointsIfFew, type BinnedPanel, type BinsOrPoints } from "./bin-points.js";
import { closureOfBreaks, outerEdges, type EdgeOptions } from "./bin-edges.js";
import { BREAKS_OPTION, CLOSED_OPTION, STEP_OPTION, stepUseOf } from "./bin-edges.js";
import { binsRequest, CELL_STEPS, drawCells, processCells, type Binned } from "./cell-statistic.js";
import { addsUp, MIN_COUNT_OPTION, normalizeOption, WEIGHTS_OPTION } from "./cell-statistic.js";
import { factoryOf, type BuiltInContext } from "./descriptor.js";
import type { ForeseeContext } from "./descriptor.js";
import { warnOfBins } from "./false-patterns.js";
import { colorBytes, type RectsMark } from "./marks.js";
import type { DrawContext, Output, Plan, PlanContext, Processed } from "./protocol.js";
import { furtherOf } from "./scatter.js";
import { STATISTIC_OPTION, type BinStatistic } from "./statistic-option.js";
import { singleColor } from "./style.js";

export type { Breaks } from "./bin-edges.js";

/** A term, or a value for each row. */
export type CellSide = string | ArrayLike<Position>;

export interface BinPlotOptions extends EdgeOptions {
  statistic?: BinStatistic;
  minCount?: number;
  /** A term that weights the rows of a count, a sum or a mean. */
  weights?: string;
  /** Shows each count or sum as a share of the total of its panel, its column ("x") or its row. */
  normalize?: "panel" | "x" | "y";
  padGrid?: boolean;
  /** Draws the rows themselves once fewer than this are in view, in all panels together. */
  pointsBelow?: number;
  x1?: CellSide;
  x2?: CellSide;
  y1?: CellSide;
  y2?: CellSide;
}

type Context = BuiltInContext<BinPlotOptions>;

/** In a survey each cell also brings back its ranges, so a finer grid would make a long reply. */
const MOST_FORESEEN_CELLS = 2 ** 20;

/** Only given breaks can be foreseen. Other bins depend on the rows, or on the kind of the axis. */
function foreseeBins(context: ForeseeContext<BinPlotOptions>): Request | undefined {
  const { options, hasZ } = context;
  const given = AXES.map((axis) => options[`${axis}Breaks`] ?? options.breaks!);
  const hasStep = (options.xStep ?? options.yStep) !== undefined;
  if (hasReadyCells(options) || hasStep || options.normalize) return undefined;
  if (!given.every((breaks) => breaks !== "auto")) return undefined;
  const [columns, rows] = given.map((breaks) =>
    typeof breaks === "number" ? breaks : breaks.length - 1,
  );
  if (columns * rows > MOST_FORESEEN_CELLS) return undefined;

  const [xEdges, yEdges] = AXES.map((axis, i) => {
    const breaks = given[i];
    const edges =
      typeof breaks === "number"
        ? evenEdges(...context[`${axis}lim`], breaks)
        : positionsOf(breaks, context[axis]).sort();
    return binsAt(edges, closureOfBreaks(options)).asked;
  });
  if (!areAscending(xEdges) || !areAscending(yEdges)) return undefined;
  return binsRequest({ shape: "rect", xEdges, yEdges }, options, hasZ);
}

function processBins(context: Context): Promise<Processed<Binned>> {
  const [x, y] = AXES.map((axis) => {
    const bins = binsAlong(axis, context);
    warnOfBins(bins, axis, context, addsUp(context));
    return bins;
  });
  const cells = { shape: "rect", xEdges: x.edges, yEdges: y.edges } as const;
  const asked = { shape: "rect", xEdges: x.asked, yEdges: y.asked } as const;
  return processCells({ cells, asked, closures: { x, y } }, context);
}

/** Bins that the data brings with it: a rectangle a row, coloured by its z. */
type ReadyCells = Extract<Output, { type: "rects" }>[];

const SIDES = ["x1", "x2", "y1", "y2"] as const;

const isTerm = (side: CellSide | undefined): side is string => typeof side === "string";

function hasReadyCells(options: BinPlotOptions): boolean {
  return SIDES.some((side) => options[side] !== undefined);
}

function planReadyCells(context: PlanContext<BinPlotOptions>): Plan {
  const { options, zcases, zlab } = context;
  const missing = SIDES.filter((side) => options[side] === undefined);
  if (missing.length > 0) {
    const message = `Ready-made cells need x1, x2, y1 and y2. Give ${missing.join(" and ")} too.`;
    throw new PlotError("bad-option", message);
  }
  const idle = (["weights", "normalize"] as const).find((name) => options[name] !== undefined);
  if (idle) {
    const message = `Ready-made cells aggregate nothing, so they cannot take ${idle}. Leave it out.`;
    throw new PlotError("bad-option", message);
  }
  if (zcases.length === 0) {
    throw new PlotError("missing-z", "Ready-made cells need a z. Write the formula as z ~ x * y.");
  }
  const { x1, x2, y1, y2 } = options;
  const extent = { x: [x1, x2].filter(isTerm), y: [y1, y2].filter(isTerm) };
  return { color: { title: zlab }, groups: "panels", extent };
}

function valuesOf(side: ArrayLike<Position>, { index }: Rows): ArrayLike<Position | null> {
  if (index && (index.length === 0 || index[index.length - 1] < side.length)) {
    return Array.from(index, (row) => side[row]);
  }
  const message = "x1, x2, y1 and y2 must each name a column, or hold a value for every row.";
  throw new PlotError("bad-option", message);
}

async function processReadyCells(context: Context): Promise<Processed<ReadyCells>> {
  const sides = SIDES.map((name) => context.options[name]!);
  const terms = [...context.tooltipTerms, ...sides.filter(isTerm)];
  const outputs: ReadyCells = await Promise.all(
    context.series.map(async (series) => {
      const rows = await series.ask({ kind: "rows", terms });
      const [x1, x2, y1, y2] = sides.map((side, i) => {
        const values = isTerm(side) ? rows.terms[terms.indexOf(side)] : valuesOf(side, rows);
        return positionsOf(values, i < 2 ? context.x : context.y);
      });
      const isWhole = (row: number): boolean => !isNaN(x1[row] + x2[row] + y1[row] + y2[row]);
      const z = Float64Array.from(rows.z!, (value, row) => (isWhole(row) ? value : NaN));
      if (z.some(isNaN)) {
        const message = "Rows whose x1, x2, y1 or y2 is missing or off the scale were left out.";
        context.warn("cells-dropped", message);
      }
      const { x, y, index } = rows;
      const further = furtherOf(rows, context.tooltipTerms);
      return { type: "rects", series, x, y, z, x1, x2, y1, y2, index, further };
    }),
  );
  return { values: outputs, colored: outputs.map(({ z }) => z), outputs };
}

function drawReadyCells(
  cells: ReadyCells,
  { colorScale, style }: DrawContext<object>,
): RectsMark[] {
  return cells.map(({ x1, x2, y1, y2, z }) => {
    const color = colorBytes(z, colorScale!.palette);
    return { type: "rects", x1, x2, y1, y2, color, border: singleColor(style) };
  });
}

const SIDE = { rule: is.either(is.TEXT, is.LIST), form: "term" } as const;

/** A count, or a statistic of z, in rectangular bins. */
export const binPlot = factoryOf<"binPlot", BinPlotOptions, BinsOrPoints | ReadyCells>({
  type: "binPlot",
  title: "Binned plot",
  listing: { shortName: "bin", label: "Bins", order: 2, draws: "cells" },
  options: {
    breaks: { ...BREAKS_OPTION, default: "auto", help: "bins on each axis" },
    xBreaks: { ...BREAKS_OPTION, help: "the same for x" },
    yBreaks: { ...BREAKS_OPTION, help: "the same for y" },
    step: STEP_OPTION,
    xStep: { ...STEP_OPTION, help: "the same for x" },
    yStep: { ...STEP_OPTION, help: "the same for y" },
    closed: CLOSED_OPTION,
    statistic: { ...STATISTIC_OPTION, default: "mean" },
    minCount: MIN_COUNT_OPTION,
    weights: WEIGHTS_OPTION,
    normalize: normalizeOption("panel", "x", "y"),
    padGrid: { rule: is.BOOLEAN, default: false, help: "list the empty bins in CSV too" },
    pointsBelow: {
      rule: is.wholeFrom(0),
      help: "draw the rows themselves when fewer are in view",
    },
    x1: { ...SIDE, help: "the left side of a ready-made cell a row" },
    x2: { ...SIDE, help: "its right side" },
    y1: { ...SIDE, help: "its bottom" },
    y2: { ...SIDE, help: "its top" },
  },
  ...CELL_STEPS,
  foresee: foreseeBins,
  stepUse: (axis, context) =>
    hasReadyCells(context.options) ? undefined : stepUseOf(axis, context),

  plan(context) {
    checkEdgeOptions(context.options);
    return hasReadyCells(context.options) ? planReadyCells(context) : CELL_STEPS.plan(context);
  },

  defaultLimits(axis, range, context) {
    return hasReadyCells(context.options) ? undefined : outerEdges(axis, range, context);
  },

  process(context) {
    return hasReadyCells(context.options) ? processReadyCells(context) : processBins(context);
  },

  async revise(panels, layer) {
    const options = panels[0]?.context.options;
    if (!options?.pointsBelow || hasReadyCells(options)) return panels.map((one) => one.processed);
    return pointsIfFew(panels as BinnedPanel[], layer);
  },

  draw(values, context) {
    if (Array.isArray(values)) return drawReadyCells(values, context);
    return values.points ? drawRows(values, context) : drawCells(values, context);
  },
});
