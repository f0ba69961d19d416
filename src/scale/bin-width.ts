/** The widths of bins, as numbers or as durations, and the edges that follow from them. */
import { range } from "d3-array";
import { DAY_MS } from "../core/numbers.js";
import { calendarInterval, UNIT_MS } from "../data/calendar-interval.js";
import type { CalendarInterval, TimeUnit } from "../data/calendar-interval.js";
import { zoneOf } from "../data/zone.js";
import { durationOf, lengthOf, type Duration } from "./duration.js";
import type { AxisScale } from "./positions.js";
import { multiplesOf, type Step } from "./step.js";

/** Edges without end, in data units. */
export interface Interval extends CalendarInterval {
  /** The usual distance between them. */
  width: number;
}

export function durationInterval(duration: Duration, timeZone: string | undefined): Interval {
  return {
    ...calendarInterval(duration.unit, duration.count, timeZone),
    width: lengthOf(duration),
  };
}

/** The edges `edgeAt(i)` for every whole i, which are `width` apart but for rounding. */
function evenInterval(width: number, edgeAt: (index: number) => number): Interval {
  function indexOf(value: number): number {
    const nearest = Math.round((value - edgeAt(0)) / width);
    return edgeAt(nearest) > value ? nearest - 1 : nearest;
  }
  return {
    width,
    floor: (value) => edgeAt(indexOf(value)),
    offset: (value, steps) => edgeAt(indexOf(value) + steps),
    range: (from, to) =>
      range(indexOf(from), indexOf(to) + 1)
        .map(edgeAt)
        .filter((edge) => edge >= from),
  };
}

export function multiplesInterval(width: number): Interval {
  return evenInterval(width, multiplesOf(width));
}

/** Runs of several days or weeks have no start in the calendar, and so start with the rows. */
function intervalFrom(first: number, duration: Duration, timeZone: string | undefined): Interval {
  const { unit } = duration;
  if (unit !== "day" && unit !== "week") return durationInterval(duration, timeZone);
  const { toClock, toInstant } = zoneOf(timeZone);
  const clock = toClock(calendarInterval(unit, 1, timeZone).floor(first));
  const [start, width] = [Math.floor(clock / DAY_MS) * DAY_MS, lengthOf(duration)];
  return evenInterval(width, (i) => toInstant(start + i * width));
}

/** Bins of `steps` values each, with edges half way between values. One bin starts with `first`. */
export function halfwayInterval({ size, offset }: Step, steps = 1, first = offset): Interval {
  const start = Math.round((first - offset) / size);
  const halves = multiplesOf(size / 2);
  return evenInterval(steps * size, (i) => offset + halves(2 * (start + i * steps) - 1));
}

const byDecades = (counts: number[], decades: number): number[] =>
  range(decades).flatMap((power) => counts.map((count) => count * 10 ** power));

/**
 * How many steps a bin may span. People round what they measure to fives and tens, and bins of
 * three or seven values would catch those heaps in some and miss them in others.
 */
const ROUND_COUNTS = [
  1,
  2,
  5,
  10,
  20,
  30,
  40,
  50,
  ...byDecades([100, 150, 200, 300, 400, 500, 700], 13),
];

const inUnit = (unit: TimeUnit, counts: number[]): Duration[] =>
  counts.map((count) => ({ unit, count }));

const YEARS = inUnit("year", byDecades([1, 2, 5], 5));
const MONTHS = [...inUnit("month", [1, 2, 3, 6]), ...YEARS];
/** Weeks stand in for months, since a short February would show as a stripe in the counts. */
const FIXED = [
  ...inUnit("millisecond", byDecades([1, 2, 5], 3)),
  ...inUnit("second", [1, 2, 5, 10, 15, 30]),
  ...inUnit("minute", [1, 2, 5, 10, 15, 30]),
  ...inUnit("hour", [1, 2, 3, 6, 12]),
  ...inUnit("day", [1, 2]),
  ...inUnit("week", [1, 2, 4, 8, 13, 26]),
];

/** The durations that hold a whole number of an axis's steps. The step itself comes first. */
function durationsOver(step: Step | undefined): Duration[] {
  if (!step) return [...FIXED, ...YEARS];
  const { size, months } = step;
  const own: Duration = months ? { unit: "month", count: months } : durationOf(size);
  const fitsCalendar = months ? 12 % months === 0 : DAY_MS % size === 0 || size === UNIT_MS.week;
  if (!fitsCalendar) return ROUND_COUNTS.map((times) => ({ ...own, count: times * own.count }));
  if (months)
    return [own, ...MONTHS.filter(({ unit, count }) => unit === "year" || count % months === 0)];
  return [own, ...FIXED.filter((duration) => lengthOf(duration) % size === 0), ...YEARS];
}

/**
 * The intervals that automatic bins may have, on an axis of times or one with a step. The first has
 * a bin for each value. `first` is the least value of the rows.
 */
export function intervalsFor({ kind, step, timeZone }: AxisScale, first: number): Interval[] {
  if (kind === "time" && (!step || step.months || Number.isInteger(step.size))) {
    return durationsOver(step).map((duration) => intervalFrom(first, duration, timeZone));
  }
  return step ? ROUND_COUNTS.map((steps) => halfwayInterval(step, steps, first)) : [];
}
