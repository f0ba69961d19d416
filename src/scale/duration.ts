/** Lengths of time as users write them, for bins and for `keep`. */
import * as is from "../core/options.js";
import { UNIT_MS, type TimeUnit } from "../data/calendar-interval.js";
import { multiplesOf } from "./step.js";

export interface Duration {
  unit: TimeUnit;
  count: number;
}

const UNITS = Object.keys(UNIT_MS) as TimeUnit[];
const SHORT_UNITS = new Map<string, TimeUnit>([
  ["ms", "millisecond"],
  ["s", "second"],
  ["sec", "second"],
  ["min", "minute"],
  ["h", "hour"],
  ["d", "day"],
  ["w", "week"],
  ["y", "year"],
]);

export const lengthOf = ({ unit, count }: Duration): number => count * UNIT_MS[unit];

/** A whole number of milliseconds, in the largest unit of fixed length that divides it. */
export function durationOf(length: number): Duration {
  const unit = UNITS.findLast(
    (one) => UNIT_MS[one] <= UNIT_MS.week && length % UNIT_MS[one] === 0,
  )!;
  return { unit, count: length / UNIT_MS[unit] };
}

/** Reads text such as "15min", "2 weeks" or "month". */
export function parseDuration(text: string): Duration | undefined {
  const [, number = "1", name = ""] = /^\s*(\d+(?:\.\d+)?)?\s*([a-z]+)\s*$/.exec(text) ?? [];
  const unit = SHORT_UNITS.get(name) ?? UNITS.find((one) => name === one || name === `${one}s`);
  const count = Number(number);
  if (!unit || count === 0) return undefined;
  if (Number.isInteger(count)) return { unit, count };
  // "1.5h" is 90 minutes, but half a month has no one length.
  const length = multiplesOf(count)(UNIT_MS[unit]);
  return UNIT_MS[unit] <= UNIT_MS.week && Number.isInteger(length) ? durationOf(length) : undefined;
}

export const DURATION = is.rule(
  'a duration such as "5s", "15min", "2h", "day", "week", "month" or "year"',
  (text) => typeof text === "string" && parseDuration(text) !== undefined,
);
