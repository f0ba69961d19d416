/** Bars along one axis: their edges, their values, how they stack, and their shapes. */
import { tickStep } from "d3-array";
import type { Closure } from "../grid/cells.js";
import type { AxisName } from "../scale/axis.js";
import { multiplesInterval } from "../scale/bin-width.js";
import type { Point } from "../trellis/figure.js";
import { areAscending, binsAlong, binsAt, followingBins, steady } from "./bin-edges.js";
import type { AxisBins, EdgeOptions } from "./bin-edges.js";
import { addsUp, processCells } from "./cell-statistic.js";
import type { BuiltInContext } from "./descriptor.js";
import { warnOfBins } from "./false-patterns.js";
import type { PathShape } from "./marks.js";
import { nearPixel, pointOf, type Placement } from "./placement.js";
import { cellsAlong, otherAxis, type Bars } from "./profile.js";
import type { BinStatistic } from "./statistic-option.js";

export interface BarOptions extends Pick<EdgeOptions, "breaks" | "step" | "closed"> {
  statistic?: BinStatistic;
  weights?: string;
  normalize?: "panel" | "density";
}

type Context = BuiltInContext<BarOptions>;

/** The bars that few rows get. Each is then about as wide as a margin, so the outer ones fit. */
const FEWEST_BARS = 20;
const LEAST_BAR_PIXELS = 8;
/** A panel gets this many bars, however small it is. */
const BARS_OF_TINY_PANEL = 8;

/** Rice's rule, as far as the panel's size allows. */
function barCount(axis: AxisName, { view, largestPanelRows }: Context): number {
  const pixels = axis === "x" ? view.width : view.height;
  const most = Math.max(BARS_OF_TINY_PANEL, pixels / LEAST_BAR_PIXELS);
  return Math.min(most, Math.max(FEWEST_BARS, 2 * Math.cbrt(largestPanelRows)));
}

/** For values that have no step: edges at round numbers of axis units, which a pan leaves alone. */
function roundBins(count: number, axis: AxisName, context: Context): AxisBins | undefined {
  const [lo, hi] = context.view[`${axis}lim`];
  const width = tickStep(0, steady(hi - lo), count);
  if (!(width > 0 && lo + width > lo && hi + width > hi)) return undefined;
  const interval = multiplesInterval(width);
  const edges = Float64Array.from(interval.range(interval.floor(lo), interval.offset(hi, 1)));
  const inView = edges.filter((_, i) => !(edges[i - 1] >= hi));
  const closure: Closure = { closed: context.options.closed ?? "left", holdsEnds: true };
  return areAscending(inView) ? binsAt(inView, closure) : undefined;
}

function barBins(axis: AxisName, context: Context): AxisBins {
  const { breaks, step } = context.options;
  const isOurs = breaks === "auto" && step === undefined && context[axis].kind !== "category";
  if (!isOurs) return binsAlong(axis, context);
  const count = barCount(axis, context);
  return (
    followingBins(count, axis, context) ??
    roundBins(count, axis, context) ??
    binsAlong(axis, context)
  );
}

/** Where each bar starts. In a stack, positive values go up from 0 and negative ones down. */
function basesOf(stack: Float64Array[]): Float64Array[] {
  const [up, down] = [0, 1].map(() => new Float64Array(stack[0].length));
  return stack.map((values) =>
    values.map((value, bar) => {
      const ends = value < 0 ? down : up;
      const base = ends[bar];
      if (Number.isFinite(value)) ends[bar] += value;
      return base;
    }),
  );
}

/** The bars of each series along an axis. The groups of one zcase are stacked. */
export async function barsAlong(
  axis: AxisName,
  given: Context,
  givenBins?: AxisBins,
): Promise<Bars[]> {
  const { options, extent, hasZ } = given;
  // `step` is for this axis alone, and must be refused where it suits only the other.
  const alone = { ...given, [otherAxis(axis)]: given[axis] };
  const bins = givenBins ?? barBins(axis, alone);
  const counting = { ...options, normalize: options.normalize && ("panel" as const), minCount: 1 };
  warnOfBins(bins, axis, alone, addsUp({ options: counting, hasZ }));

  const { values: binned } = await processCells(
    { cells: cellsAlong(axis, bins.asked, extent) },
    { ...given, options: counting },
  );

  const { edges } = bins;
  const perUnit = (share: number, bar: number) => share / (edges[bar + 1] - edges[bar]);
  const bars = binned.each.map(({ series, bins: { values, count } }) => {
    const z = options.normalize === "density" ? values.map(perUnit) : values;
    return { series, z, count };
  });
  return [...new Set(bars.map(({ series }) => series.zcaseIndex))].flatMap((zcase) => {
    const stack = bars.filter(({ series }) => series.zcaseIndex === zcase);
    const bases = basesOf(stack.map(({ z }) => z));
    return stack.map((own, i): Bars => ({
      type: "cells",
      along: axis,
      cells: { shape: "rect", xEdges: edges, yEdges: Float64Array.of(-0.5, 0.5) },
      closures: { x: bins, y: bins },
      base: bases[i],
      ...own,
    }));
  });
}

export interface BarStyle {
  fill: string;
  /** The stretch of each bin that its bar takes, as shares of the bin's width. */
  stretch: [from: number, to: number];
}

/** Bars at least this wide have a gap of a pixel between them. */
const LEAST_PARTED_PIXELS = 4;

/** One series' bars, as one path. No bar is under a pixel wide, nor under a pixel long from 0. */
export function barShape(bars: Bars, place: Placement, { fill, stretch }: BarStyle): PathShape {
  const { z, base, cells } = bars;
  const edges = Array.from(cells.xEdges, place.along);
  const at = pointOf(bars);
  const points: Point[] = [];
  for (const [bar, value] of z.entries()) {
    if (!Number.isFinite(value)) continue;
    const ends = stretch.map((share) => edges[bar] + share * (edges[bar + 1] - edges[bar]));
    const [first, last] = [Math.min(...ends), Math.max(...ends)].map(nearPixel);
    const gap = last - first >= LEAST_PARTED_PIXELS ? 1 : 0;
    const side = Math.max(first + 1, last - gap);

    const foot = nearPixel(place.across(base[bar]));
    let head = nearPixel(place.across(base[bar] + value));
    if (base[bar] === 0 && Math.abs(head - foot) < 1) head = foot + Math.sign(head - foot);
    points.push(at(first, foot), at(first, head), at(side, head), at(side, foot));
    // A point that is not a number ends one outline, so that the next can start.
    points.push([NaN, NaN]);
  }
  return { type: "path", points, closed: true, fill, crisp: true };
}
