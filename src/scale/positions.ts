/** Between what users write, in data units, and axis units. */
import { PlotError } from "../core/errors.js";
import { describeValue } from "../core/values.js";
import { parseTime } from "../formula/calendar.js";
import { widened, type Axis, type Range } from "./axis.js";
import type { Step } from "./step.js";
import { forwardLimitOf, inverseOf } from "./transform.js";

/** A place on an axis: a number, a time (a `Date` or ISO 8601 text) or the name of a category. */
export type Position = number | bigint | Date | string;

export interface AxisScale {
  kind: "number" | "time" | "category";
  /** The i-th stands at i + 1. */
  categories: readonly string[];
  /** The zone of calendar steps and of times written with no offset. UTC if absent. */
  timeZone?: string;
  /** The lattice on which the values lie, in data units, if they have one and it was looked for. */
  step?: Step;
  /** Whether axis units are data units. */
  isLinear: boolean;
  /** From data units to axis units. Throws if the axis has no such place. */
  toAxis(value: Position): number;
  toData(position: number): number;
}

export function toNumber(value: Position, timeZone?: string): number {
  return typeof value === "string" ? parseTime(value, timeZone) : Number(value);
}

export function axisScaleOf(axis: Axis, name: string): AxisScale {
  const { kind, categories, transform, timeZone, step } = axis;
  const isLinear = transform.type === "linear";
  const forward = forwardLimitOf(transform);
  const inverse = inverseOf(transform);

  function toAxis(value: Position): number {
    const category = typeof value === "string" ? categories.indexOf(value) : -1;
    const position = category >= 0 ? category + 1 : forward(toNumber(value, timeZone));
    if (Number.isFinite(position)) return position;
    const cure = transform.type === "log" ? "a number above 0" : `a ${kind} of that axis`;
    throw new PlotError(
      "bad-option",
      `${describeValue(value)} has no place on the ${name} axis. Give ${cure}.`,
    );
  }

  function toData(position: number): number {
    const value = inverse(position);
    if (isLinear) return value;
    // So that an edge given as 20 comes back as 20, and not as 20.000000000000004.
    const round = Number(value.toPrecision(13));
    return forward(round) === position ? round : value;
  }

  return { kind, categories, timeZone, step, isLinear, toAxis, toData };
}

/** NaN where a value is missing, or has no place on the axis. */
export function positionsOf(values: ArrayLike<Position | null>, axis: AxisScale): Float64Array {
  return Float64Array.from(values, (value) => {
    try {
      return axis.toAxis(value ?? NaN);
    } catch {
      return NaN;
    }
  });
}

const MARGIN = 0.07;
const HALF_HOUR = 1_800_000;

/** Gives a range that is one value a width, which must survive rounding however large it is. */
export function withWidth([lo, hi]: Range, kind: Axis["kind"] = "number"): Range {
  if (lo > hi) return [0, 1];
  if (lo < hi) return [lo, hi];
  const half = kind === "time" ? HALF_HOUR : Math.max(0.5, Math.abs(lo) / 100);
  return widened([lo, hi], half);
}

/** The limits of an axis whose rows span `range`. */
export function defaultLimits({ kind, categories, transform }: Axis, range: Range): Range {
  if (kind === "category") return [0.5, Math.max(1, categories.length) + 0.5];
  const [lo, hi] = range;
  const margin = MARGIN * (hi - lo);
  const limits = lo < hi ? [lo - margin, hi + margin] : withWidth(range, kind);
  // On a log axis a margin may pass the largest number, or reach 0. That end then stays at its row.
  const [forward, inverse] = [forwardLimitOf(transform), inverseOf(transform)];
  const isLost = (end: number) => Number.isFinite(end) && !Number.isFinite(forward(inverse(end)));
  return limits.map((end, i) => (isLost(end) ? range[i] : end)) as Range;
}
