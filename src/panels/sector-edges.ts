/** Where the edges of sectors lie: as the options give them, or so that they follow the data. */
import { extent, least, range, tickStep } from "d3-array";
import { PlotError } from "../core/errors.js";
import { clamp } from "../core/numbers.js";
import * as is from "../core/options.js";
import { evenEdges } from "../grid/cells.js";
import { FEWEST_PATTERNED_ROWS, multiplesOf, type Step } from "../scale/step.js";
import { areAscending, followingBins } from "./bin-edges.js";
import type { BuiltInContext } from "./descriptor.js";
import type { Viewport } from "./protocol.js";

/** How many bins, or their edges. */
export type SectorBreaks = "auto" | number | ArrayLike<number>;

/** Up to this many values in a turn get a sector each. */
const MOST_OWN_SECTORS = 100;
/** With more values than this in a turn or a radius, one more or fewer in a bin does not show. */
const MOST_FOLLOWED_VALUES = 3600;
/** Automatic rings are chosen as if the radius had this many pixels, so that no zoom moves them. */
const NOMINAL_RADIUS = 80;
/** Decimals, and periods such as 2π, may miss a whole number by this share. */
const ROUNDING = 1e-6;
/** How unequal the numbers of values in two bins must be to show. */
const VISIBLE_RATIO = 1.1;

function givenEdges(name: string, breaks: ArrayLike<number>): Float64Array {
  const edges = Float64Array.from(breaks).sort();
  if (areAscending(edges)) return edges;
  throw is.badOption(`The edges of ${name}`, "all different", breaks);
}

/** Whether the edges go all the way round, so that the last is the first again. */
export function isWholeTurn(edges: Float64Array, period: number): boolean {
  return edges.at(-1)! - edges[0] >= period * (1 - ROUNDING);
}

function givenAngleEdges(breaks: ArrayLike<number>, period: number): Float64Array {
  const edges = givenEdges("angleBreaks", breaks);
  if (edges.at(-1)! - edges[0] <= period * (1 + ROUNDING)) return edges;
  const cause = `angleBreaks run from ${edges[0]} to ${edges.at(-1)}, which is more than a turn of ${period}.`;
  throw new PlotError("bad-option", `${cause} Give fewer edges, or set coords.period.`);
}

/** One turn of edges at most. Unless they are given, the first sector is centred on the top. */
export function angleEdgesOf(breaks: SectorBreaks, period: number, step?: Step): Float64Array {
  if (typeof breaks === "object") return givenAngleEdges(breaks, period);
  const turnFrom = (start: number, count: number) => evenEdges(start, start + period, count);
  const usual = period === 24 ? 24 : 36;
  const values = step ? Math.round(period / step.size) : 0;
  const follows =
    values > 0 &&
    values <= MOST_FOLLOWED_VALUES &&
    Math.abs((values * step!.size) / period - 1) < ROUNDING;
  if (breaks !== "auto" || !follows) {
    // A step that does not divide the turn cannot be followed, but no sector need go without a value.
    const fitting = step ? clamp(Math.floor(period / step.size), 1, usual) : usual;
    const count = breaks === "auto" ? fitting : breaks;
    return turnFrom(-period / count / 2, count);
  }
  const divisors = range(1, values + 1).filter((count) => values % count === 0);
  const nearUsual = least(divisors, (count) => Math.abs(Math.log(count / usual)))!;
  const count = values <= MOST_OWN_SECTORS ? values : nearUsual;
  const stepsBefore = Math.floor(values / count / 2) + 0.5;
  return turnFrom(step!.offset - stepsBefore * step!.size, count);
}

/** The edges of the rings. Unless they are given, they run from the centre to `max`. */
export function radiusEdgesOf(breaks: SectorBreaks, max: number, context: BuiltInContext<object>) {
  if (typeof breaks === "object") return givenEdges("rBreaks", breaks);
  if (breaks !== "auto") return evenEdges(0, max, breaks);
  const count = clamp(Math.sqrt(context.largestPanelRows) / 8, 5, 20);
  const view: Viewport = { xlim: [0, max], ylim: [0, max], width: NOMINAL_RADIUS, height: 0 };
  const follows = context.x.step && max / context.x.step.size <= MOST_FOLLOWED_VALUES;
  const following = follows && followingBins(count, "x", { ...context, view, options: {} });
  if (following) return following.edges.map((edge) => Math.max(0, edge));
  const width = tickStep(0, max, count);
  return Float64Array.from(range(Math.ceil(max / width - ROUNDING) + 1), multiplesOf(width));
}

/**
 * Warns where given bins of equal width hold unequal numbers of a stepped coordinate's values. That
 * shows in counts and sums. In other statistics, only a bin with no value at all shows.
 */
export function warnOfUneven(
  { option, edges, step }: { option: string; edges: Float64Array; step?: Step },
  addsUp: boolean,
  { largestPanelRows, warn }: BuiltInContext<object>,
): void {
  if (!step || largestPanelRows < FEWEST_PATTERNED_ROWS) return;
  const width = edges[1] - edges[0];
  const lastValueOf = (i: number) => Math.floor((edges[i] - step.offset) / step.size + ROUNDING);
  const held = range(1, edges.length)
    .filter((i) => Math.abs((edges[i] - edges[i - 1]) / width - 1) < ROUNDING)
    .map((i) => lastValueOf(i) - lastValueOf(i - 1));
  const [fewest = 0, most = 0] = extent(held);
  if (most <= VISIBLE_RATIO * fewest || (!addsUp && fewest > 0)) return;
  const cause = `The values move in steps of ${step.size}, and some bins of ${option} hold ${fewest} of them and some ${most}.`;
  const cure = `That shows as a pattern which is not in the data. Leave ${option} to "auto", or give bins that are whole steps wide.`;
  warn("uneven-bins", `${cause} ${cure}`);
}
