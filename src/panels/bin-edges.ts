/** Where the bins of one axis lie: as the options give them, or so that they follow the data. */
import { least } from "d3-array";
import { PlotError } from "../core/errors.js";
import { justBelow } from "../core/numbers.js";
import * as is from "../core/options.js";
import { asTyped } from "../data/levels.js";
import { evenEdges, type Closure } from "../grid/cells.js";
import type { AxisName, Range } from "../scale/axis.js";
import { durationInterval, halfwayInterval, intervalsFor } from "../scale/bin-width.js";
import { multiplesInterval, type Interval } from "../scale/bin-width.js";
import { DURATION, parseDuration } from "../scale/duration.js";
import { positionsOf, type AxisScale, type Position } from "../scale/positions.js";
import type { BuiltInContext, LayerContext, OptionDescriptor } from "./descriptor.js";

/** How many bins, or their edges. */
export type Breaks = "auto" | number | ArrayLike<Position>;

export interface EdgeOptions {
  breaks?: Breaks;
  xBreaks?: Breaks;
  yBreaks?: Breaks;
  /** In place of `breaks`: a width, or a duration such as "15min" or "month". */
  step?: number | string;
  xStep?: number | string;
  yStep?: number | string;
  /** Which of its edges a bin includes. */
  closed?: "left" | "right";
}

export interface AxisBins extends Closure {
  /** In axis units. */
  edges: Float64Array;
  /** The edges at which bins `(a, b]`, the only kind that sources know, hold the same rows. */
  asked: Float64Array;
}

type Context = BuiltInContext<EdgeOptions>;

export const BREAKS_OPTION: OptionDescriptor<Breaks> = {
  rule: is.either(is.oneOf("auto"), is.wholeFrom(1), is.listOf(is.POSITION, 2)),
  placeholder: "N|EDGE,…",
};

export const STEP_OPTION: OptionDescriptor<number | string> = {
  rule: is.either(is.POSITIVE, DURATION),
  help: "the width of bins, or a duration such as 15min or month",
  placeholder: "WIDTH",
};

export const CLOSED_OPTION: OptionDescriptor<"left" | "right"> = {
  rule: is.oneOf("left", "right"),
  help: "the edge that a bin includes: left or right",
  placeholder: "SIDE",
  form: "word",
};

const FEWEST_AUTO_BINS = 20;
const LEAST_BIN_PIXELS = 2;
/** Up to this many values of a stepped axis get a bin each. */
const MOST_OWN_BINS = 100;
/** Rows too few for more than the fewest bins cannot show a step so fine that each spans this many. */
const FINE_STEPS = 100;
/** Widening bins are counted from a multiple of this many, so that a deep zoom skips the rest. */
const WIDENING_RUN = 4096;

/** A pan changes the last digits of a view's width, which must not change the bins. */
export const steady = (width: number): number => Number(width.toPrecision(9));

export function areAscending(edges: Float64Array): boolean {
  return edges.length > 1 && edges.every((edge, i) => i === 0 || edge > edges[i - 1]);
}

export function checkEdgeOptions(options: EdgeOptions): void {
  const pairs = [
    ["step", "breaks"],
    ["xStep", "xBreaks"],
    ["yStep", "yBreaks"],
  ] as const;
  for (const [step, breaks] of pairs) {
    if (options[step] === undefined || (options[breaks] ?? "auto") === "auto") continue;
    throw new PlotError("bad-option", `${step} and ${breaks} both set the bins. Give only one.`);
  }
}

function suits(step: number | string, { kind }: AxisScale): boolean {
  return kind === "time" || (kind === "number" && typeof step === "number");
}

/** An axis's own option beats the one for both. `step` reaches only the axes that it suits. */
export function choiceFor(
  axis: AxisName,
  context: LayerContext<EdgeOptions>,
): { step: number | string; breaks?: undefined } | { step?: undefined; breaks: Breaks } {
  const { options, x, y } = context;
  const [ownStep, ownBreaks] = [options[`${axis}Step`], options[`${axis}Breaks`]];
  const step = ownStep ?? (ownBreaks === undefined ? options.step : undefined);
  if (step === undefined) return { breaks: ownBreaks ?? options.breaks! };
  if (suits(step, context[axis])) return { step };
  if (ownStep === undefined && (suits(step, x) || suits(step, y))) return { breaks: "auto" };
  const cause = `${ownStep === undefined ? "step" : `${axis}Step`} ${JSON.stringify(step)} does not suit ${axis}`;
  const cure =
    context[axis].kind === "category"
      ? "which holds text. Leave it out, and each category gets a bin."
      : `which holds numbers. Give a number, or set scales.${axis}.type to "time".`;
  throw new PlotError("bad-option", `${cause}, ${cure}`);
}

export function stepUseOf(axis: AxisName, context: LayerContext<EdgeOptions>) {
  const { step, breaks } = choiceFor(axis, context);
  if (step === undefined) return breaks === "auto" ? "cells" : "warnings";
  // Where edges are decimals that float32 rounds, it matters whether the values were rounded too.
  return typeof step === "number" && Math.fround(step) !== step ? "cells" : undefined;
}

function intervalOfStep(step: number | string, { timeZone }: AxisScale): Interval {
  if (typeof step === "number") return multiplesInterval(step);
  return durationInterval(parseDuration(step)!, timeZone);
}

/** `[a, b)` is exactly `(justBelow(a), justBelow(b)]`, and sources include the lowest edge. */
export function binsAt(edges: Float64Array, closure: Closure, placed = edges): AxisBins {
  const { closed, holdsEnds } = closure;
  const last = edges.length - 1;
  const asked = placed.map((edge, i) => {
    if (closed === "right") return i === 0 && !holdsEnds ? -justBelow(-edge) : edge;
    return i === 0 || (i === last && holdsEnds) ? edge : justBelow(edge);
  });
  return { edges, asked, ...closure };
}

/** The last edge of the bins that cover everything below a value. */
function ceiling(interval: Interval, value: number): number {
  return interval.floor(value) === value ? value : interval.offset(value, 1);
}

/** The edges of the bins in view. The outer bins reach beyond it, so that they are whole. */
function edgesInView(interval: Interval, axis: AxisName, context: Context): Float64Array {
  const view = context.view[`${axis}lim`];
  const [lo, hi] = view.map(context[axis].toData);
  context.checkGrid(Math.floor((hi - lo) / interval.width), 1);
  const inDataUnits = interval.range(interval.floor(lo), ceiling(interval, hi));
  // A bin that starts at 0 has no start on a log axis, and so begins with the view.
  const edges = positionsOf(inDataUnits, context[axis]).map((edge, i) =>
    i === 0 && Number.isNaN(edge) ? view[0] : edge,
  );
  return trimmed(edges, view);
}

/** Drops the bins that lie wholly outside a range. */
function trimmed(edges: Float64Array, [lo, hi]: Range): Float64Array {
  return edges.filter((_, i) => !(edges[i + 1] <= lo) && !(edges[i - 1] >= hi));
}

function binsOfStep(step: number | string, axis: AxisName, context: Context): AxisBins {
  const scale = context[axis];
  const edges = edgesInView(intervalOfStep(step, scale), axis, context);
  if (!areAscending(edges)) {
    throw is.badOption(`The step of ${axis}`, "a width that its values can be cut into", step);
  }
  // The float32 that stands for 0.9 is a little less, and still belongs to the bin from 0.9.
  const roundsAlike = scale.step?.isFloat32 && scale.isLinear;
  const rounded = roundsAlike ? edges.map(Math.fround) : edges;
  const closure = { closed: context.options.closed ?? "left", holdsEnds: false };
  return binsAt(edges, closure, areAscending(rounded) ? rounded : edges);
}

/** How many points of the axis's lattice lie in a range of data units, its ends included. */
function valuesIn([lo, hi]: number[], { step }: AxisScale): number {
  return step ? Math.round((hi - lo) / step.size) + 1 : Infinity;
}

/**
 * Bins for a stepped axis that is not linear, where even ones would hold one value and two by
 * turns. Each is as near to `width` axis units as whole steps allow, so that they widen steadily.
 */
function wideningEdges(width: number, axis: AxisName, context: Context): Float64Array {
  const scale = context[axis];
  const { size } = scale.step!;
  const view = context.view[`${axis}lim`];
  const single = halfwayInterval(scale.step!);
  const runStart = Math.floor(view[0] / (WIDENING_RUN * width)) * WIDENING_RUN * width;
  const start = Math.max(runStart, context.extent[axis][0]);

  let edge = single.floor(scale.toData(start));
  const first = positionsOf([edge], scale)[0];
  const edges = [Number.isNaN(first) ? start - width : first];
  do {
    const steps = Math.round((scale.toData(edges[edges.length - 1] + width) - edge) / size);
    edge = single.offset(edge, Math.max(1, steps));
    edges.push(positionsOf([edge], scale)[0]);
  } while (edges[edges.length - 1] < view[1] && edges[edges.length - 1] > edges[edges.length - 2]);
  return trimmed(Float64Array.from(edges), view);
}

/** The width of the view in data units, and how many of the rows' stepped values it can hold. */
function spanInView(axis: AxisName, context: Context): { span: number; values: number } {
  const scale = context[axis];
  const [from, to] = context.view[`${axis}lim`].map(scale.toData);
  const span = steady(to - from);
  const ofRows = valuesIn(context.extent[axis].map(scale.toData), scale);
  return { span, values: Math.min(ofRows, valuesIn([0, span], scale) - 1) };
}

function followingEdges(bins: number, axis: AxisName, context: Context): Float64Array | undefined {
  const { view, extent } = context;
  const scale = context[axis];
  const [from, to] = view[`${axis}lim`];
  const intervals = intervalsFor(scale, scale.toData(extent[axis][0]));
  if (intervals.length === 0) return undefined;

  const pixels = axis === "x" ? view.width : view.height;
  const { span, values } = spanInView(axis, context);
  const isFew = values <= MOST_OWN_BINS;
  if (!scale.isLinear && scale.kind === "number") {
    const width = steady(to - from) / (isFew ? Math.max(bins, pixels / LEAST_BIN_PIXELS) : bins);
    return wideningEdges(width, axis, context);
  }
  const fitting = intervals.filter(({ width }) => width / span >= LEAST_BIN_PIXELS / pixels);
  const interval =
    isFew && fitting[0] === intervals[0]
      ? intervals[0]
      : least(fitting, ({ width }) => Math.abs(Math.log((width * bins) / span)));
  // A view of a few milliseconds is finer than any calendar unit.
  const isTooCoarse = !interval || (!scale.step && interval.width > span / 4);
  return isTooCoarse ? undefined : edgesInView(interval, axis, context);
}

export function closureOfBreaks({ closed = "right" }: EdgeOptions): Closure {
  return { closed, holdsEnds: true };
}

function autoClosure({ kind }: AxisScale, { closed }: EdgeOptions): Closure {
  return { closed: closed ?? (kind === "time" ? "left" : "right"), holdsEnds: kind !== "time" };
}

/** About `bins` bins that follow the axis's step or the calendar, if it has either. */
export function followingBins(
  bins: number,
  axis: AxisName,
  context: Context,
): AxisBins | undefined {
  const edges = context.largestPanelRows > 0 && followingEdges(bins, axis, context);
  if (!edges || !areAscending(edges)) return undefined;
  return binsAt(edges, autoClosure(context[axis], context.options));
}

function autoBins(axis: AxisName, context: Context): AxisBins {
  const { view, largestPanelRows, options, plane } = context;
  const { length } = context[axis].categories;
  const given = closureOfBreaks(options);
  if (length > 0) return binsAt(evenEdges(0.5, length + 0.5, length), given);

  const pixels = axis === "x" ? view.width : view.height;
  // A plane has equal units, so its axes share out the bins in such a way that they are square.
  const share = plane ? pixels / Math.sqrt(view.width * view.height) : 1;
  const [fewest, wanted] = [FEWEST_AUTO_BINS, Math.sqrt(largestPanelRows)].map((count) =>
    Math.max(1, Math.round(share * count)),
  );
  const bins = Math.max(fewest, Math.min(Math.floor(pixels / LEAST_BIN_PIXELS), wanted));
  const { kind, isLinear } = context[axis];
  const isStepTooFine =
    kind === "number" &&
    isLinear &&
    bins === FEWEST_AUTO_BINS &&
    spanInView(axis, context).values >= FINE_STEPS * bins;
  const following = isStepTooFine ? undefined : followingBins(bins, axis, context);
  return following ?? binsAt(evenEdges(...view[`${axis}lim`], bins), given);
}

export function binsAlong(axis: AxisName, context: Context): AxisBins {
  const { step, breaks } = choiceFor(axis, context);
  if (step !== undefined) return binsOfStep(step, axis, context);
  if (breaks === "auto") return autoBins(axis, context);

  const closure = closureOfBreaks(context.options);
  if (typeof breaks === "number") {
    context.checkGrid(breaks, 1);
    return binsAt(evenEdges(...context.view[`${axis}lim`], breaks), closure);
  }
  const edges = Float64Array.from(breaks, (edge) => context[axis].toAxis(edge)).sort();
  if (areAscending(edges)) return binsAt(edges, closure);
  throw is.badOption(`The edges of ${axis}`, "all different", breaks);
}

/** The ends of the outer bins, where the options give a step or a few values have a bin each. */
export function outerEdges(
  axis: AxisName,
  range: Range,
  context: LayerContext<EdgeOptions>,
): Range | undefined {
  const { options } = context;
  const scale = context[axis];
  const { step, breaks } = choiceFor(axis, context);
  const [lo, hi] = range.map(scale.toData);
  const isFew = breaks === "auto" && valuesIn([lo, hi], scale) <= MOST_OWN_BINS;
  if (step === undefined && !isFew) return undefined;

  const interval = step === undefined ? intervalsFor(scale, lo)[0] : intervalOfStep(step, scale);
  const closed = step === undefined ? autoClosure(scale, options).closed : options.closed;
  // The float32 that stands for 0.9 must end the bins as 0.9 itself would.
  const [first, last] = scale.step?.isFloat32 && scale.isLinear ? [lo, hi].map(asTyped) : [lo, hi];
  const ends =
    closed === "right"
      ? [interval.offset(ceiling(interval, first), -1), ceiling(interval, last)]
      : [interval.floor(first), interval.offset(last, 1)];
  const limits = positionsOf(ends, scale);
  return areAscending(limits) ? [limits[0], limits[1]] : undefined;
}
