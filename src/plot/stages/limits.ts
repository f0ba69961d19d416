/** The limits of an axis in each panel: the view's, else the spec's, else those that hold the rows. */
import { PlotError } from "../../core/errors.js";
import { clamp } from "../../core/numbers.js";
import { badOption } from "../../core/options.js";
import { unionOf, type Axis, type AxisName, type Range } from "../../scale/axis.js";
import { axisScaleOf, defaultLimits, withWidth } from "../../scale/positions.js";
import type { Limits } from "../spec/spec.js";
import { axisOptionsOf, type State } from "../spec/state.js";
import { cellLimitsOf, type Bound } from "./bind.js";
import { meaningOf } from "./labels.js";
import type { Split } from "./split.js";

/** The two ends of an axis, from the left or the bottom, so high to low on a reversed axis. */
export interface Span {
  inAxisUnits: Range;
  inDataUnits: Range;
}

export interface AxisLimits {
  panels: Span[];
  /** The limits that hold the rows of all panels. */
  whole: Span;
  free: boolean;
}

/** The rows that some limits are to hold. */
interface Rows {
  /** The axis as they have it: a panel may have categories of its own. */
  axis: Axis;
  range: Range;
  /** Where `trim` ends the limits. */
  cuts?: Range;
}

/** The ends that the spec gives, or that a matrix implies. Null leaves an end to the rows. */
export function givenLimitsOf(name: AxisName, bound: Bound, { settings, input }: State): Limits {
  // A matrix implies limits half a cell beyond its values, which may be below 0 on a log axis.
  // Nor are they limits in a coordinate system's plane.
  const implied = input.implied[`${name}lim`];
  const isOffAxis = bound[name].transform.type === "log" && Number(implied?.[0]) <= 0;
  const fallback = isOffAxis || bound.plane ? undefined : implied;
  return [0, 1].map((end) => settings[`${name}lim`]?.[end] ?? fallback?.[end] ?? null);
}

/** A clock's margins stop at midnight, so that no bin lies partly outside the day. */
function withMargins(name: AxisName, bound: Bound, axis: Axis, range: Range): Range {
  const limits = defaultLimits(axis, range);
  const isLinear = axis.kind === "number" && axis.transform.type === "linear";
  const isClock = isLinear && meaningOf(name, bound).display === "clock";
  return isClock ? (limits.map((hours) => clamp(hours, 0, 24)) as Range) : limits;
}

/** The limits that hold a range, where they are not its usual margins. */
function exactLimitsOf(name: AxisName, bound: Bound, axis: Axis, range: Range): Range | undefined {
  if (bound.planeLimits) return bound.planeLimits[name];
  // The ranges of a value axis come with their own margins.
  if (name === bound.valueAxis?.name) return range[0] < range[1] ? range : undefined;
  return axis.kind === "category" ? undefined : cellLimitsOf(bound, name, range);
}

/** Fills in the ends that are not given, from the rows that the given end leaves in view. */
function fitted(name: AxisName, bound: Bound, rows: Rows, given: (number | undefined)[]): Range {
  const { axis, cuts = [-Infinity, Infinity] } = rows;
  const range = bound.planeLimits?.[name] ?? rows.range;
  const [least, most] = [given[0] ?? cuts[0], given[1] ?? cuts[1]];
  const kept: Range = [Math.max(range[0], least), Math.min(range[1], most)];
  // A margin beyond a cut would bring back the rows that it leaves out.
  const upToCut = (end: number, i: number) => (Number.isFinite(cuts[i]) ? cuts[i] : end);
  const own =
    exactLimitsOf(name, bound, axis, kept) ?? withMargins(name, bound, axis, kept).map(upToCut);
  const [lo, hi] = [given[0] ?? own[0], given[1] ?? own[1]];
  if (lo < hi && (kept[0] <= kept[1] || (given[0] ?? given[1]) === undefined)) return [lo, hi];

  // No row lies on the open side of the given end.
  const end = given[0] ?? given[1] ?? lo;
  const [below, above] = withWidth([end, end], axis.kind);
  return [given[0] ?? below, given[1] ?? above];
}

export function limitsOf(name: AxisName, bound: Bound, split: Split, state: State): AxisLimits {
  const { relation, reverse } = axisOptionsOf(state.settings, name);
  const { toAxis, toData } = axisScaleOf(bound[name], name);
  const spanOf = (inAxisUnits: Range, inDataUnits = inAxisUnits.map(toData) as Range): Span => {
    if (Number.isFinite(inAxisUnits[1] - inAxisUnits[0])) return { inAxisUnits, inDataUnits };
    const cure = `Set ${name}lim, or use scales.${name}.type "asinh".`;
    throw new PlotError("bad-data", `${name} spans more than a number can hold. ${cure}`);
  };

  function spanFor(rows: Rows, limits: Limits): Span {
    const given = Array.from(limits, (end) => (end === null ? undefined : toAxis(end)));
    const ends = given.includes(undefined) ? fitted(name, bound, rows, given) : (given as Range);
    if (ends[0] === ends[1]) throw badOption(`${name}lim`, "two different ends", limits);
    const asGiven = ends.map((end, i) => (typeof limits[i] === "number" ? limits[i] : toData(end)));
    const isTurned = reverse && ends[0] < ends[1];
    const inOrder = (pair: number[]) => (isTurned ? pair.toReversed() : pair) as Range;
    return spanOf(inOrder(ends), inOrder(asGiven));
  }

  const view = state.view[name];
  const limits = view && "limits" in view ? view.limits : givenLimitsOf(name, bound, state);
  function inView(rows: Rows): Span {
    const span = spanFor(rows, limits);
    if (!view || "limits" in view) return span;
    const [from, to] = span.inAxisUnits;
    return spanOf(view.shares.map((share) => from + share * (to - from)) as Range);
  }

  const free = relation === "free";
  const cuts = split.cuts?.[name];
  const ranges = split.panels.map((panel) => panel[`${name}Range`]);
  const whole = inView({ axis: bound[name], range: unionOf(ranges), cuts: cuts?.whole });
  const panels = ranges.map((range, i) => {
    const categories = split.panels[i].categories?.[name];
    if (categories) return inView({ axis: { ...bound[name], categories }, range });
    const hasOwn = free && range[0] <= range[1];
    return hasOwn ? inView({ axis: bound[name], range, cuts: cuts?.panels[i] }) : whole;
  });
  return { panels, whole, free };
}
