import type { ColumnKind } from "../data/column.js";
import type { Step } from "./step.js";
import type { Transform } from "./transform.js";

export type Range = [number, number];

export const AXES = ["x", "y"] as const;
export type AxisName = (typeof AXES)[number];

/**
 * What an axis measures. Everything between the source and the picture is in *axis units*: data
 * units after the transform, epoch milliseconds for times, and 1, 2, 3… for categories.
 */
export interface Axis {
  kind: ColumnKind;
  transform: Transform;
  /** The i-th stands at i + 1. Empty unless the kind is "category". */
  categories: string[];
  /**
   * The categories as a filter's plain numbers count them, where that is not their order on the axis.
   * A stored polygon must keep its rows when a file's or the calendar's order moves the categories.
   */
  numbering?: string[];
  /** The zone of ticks, calendar steps and times written with no offset. UTC if absent. */
  timeZone?: string;
  /** The lattice on which the values lie, if they have one and it was looked for. */
  step?: Step;
}

/**
 * On an axis of categories, `(name: string) => string`. Spelling that out would stop TypeScript
 * from inferring the parameter of the usual function, which takes a number.
 */
type CategoryFormat = CallableFunction;

/** How the user wants an axis labelled. */
export interface TickOptions {
  /** Degrees anticlockwise. */
  rot?: number;
  /** A d3-format specifier (for times, a d3-time-format one), or a function of the value. */
  format?: string | ((value: number) => string) | CategoryFormat;
  /** About how many, or the very values in data units. */
  ticks?: number | readonly number[];
}

export function ascending([a, b]: Range): Range {
  return a <= b ? [a, b] : [b, a];
}

/** With both ends moved out by `margin`, as far as they can go and stay finite. */
export function widened([lo, hi]: Readonly<Range>, margin: number): Range {
  return [Math.max(lo - margin, -Number.MAX_VALUE), Math.min(hi + margin, Number.MAX_VALUE)];
}

export const EMPTY_RANGE: Range = [Infinity, -Infinity];

export function unionOf(ranges: Iterable<Range>): Range {
  let [lo, hi] = EMPTY_RANGE;
  for (const range of ranges) {
    if (range[0] < lo) lo = range[0];
    if (range[1] > hi) hi = range[1];
  }
  return [lo, hi];
}

/** The range of the finite values; `EMPTY_RANGE` if there are none. */
export function finiteRangeOf(values: ArrayLike<number>): Range {
  let [lo, hi] = EMPTY_RANGE;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < lo && value > -Infinity) lo = value;
    if (value > hi && value < Infinity) hi = value;
  }
  return [lo, hi];
}

/** The part of a range between two shares of it. The shares 0 and 1 give its very ends. */
export function rangeWithin([from, to]: Range, [start, end]: Range): Range {
  return [from + start * (to - from), to + (end - 1) * (to - from)];
}
