/** Parses ISO 8601 times, and takes times apart into year, month, day and so on, in a time zone. */
import { PlotError } from "../core/errors.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, modulo } from "../core/numbers.js";
import { describeValue } from "../core/values.js";
import type { CategoryColumn, Column, NumberColumn } from "../data/column.js";
import { mapLevels } from "../data/levels.js";
import { zoneOf } from "../data/zone.js";
import type { TermContext } from "./expression.js";

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+]\d\d:\d\d)?)?$/;

/** The instant of an ISO 8601 date or time, which is in `timeZone` unless it has an offset; or NaN. */
export function parseTime(text: string, timeZone?: string): number {
  const match = ISO_TIME.exec(text);
  if (!match) return NaN;
  const [, day, clock = "00:00", offset] = match;
  // Some engines read 30 February as a day in March.
  const isRealDay = new Date(day).getUTCDate() === Number(day.slice(-2));
  const time = isRealDay ? Date.parse(`${day}T${clock}${offset ?? "Z"}`) : NaN;
  return offset ? time : zoneOf(timeZone).toInstant(time);
}

/** Numbers are taken as epoch milliseconds, and text as ISO 8601. */
export function timesOf(column: Column, { label, timeZone }: TermContext): NumberColumn {
  if (column.kind !== "category") return column;
  const values = mapLevels(column, (level) => {
    const time = parseTime(level, timeZone);
    if (!Number.isNaN(time)) return time;
    throw new PlotError(
      "bad-data",
      `"${label}" needs times, but meets the text ${describeValue(level)}. ` +
        'Give Dates, or text such as "2001-12-31 23:59".',
    );
  });
  return { kind: "time", values };
}

/** One `Date` serves every row. */
const scratch = new Date(0);

/** Rows mostly come in order of time, so the last day's answer is usually the next row's too. */
function onceADay(partOf: (date: Date) => number): (clock: number) => number {
  const last = { day: NaN, part: NaN };
  return (clock) => {
    const day = Math.floor(clock / DAY_MS);
    if (day !== last.day) {
      last.day = day;
      scratch.setTime(day * DAY_MS);
      last.part = partOf(scratch);
    }
    return last.part;
  };
}

function dayOfYear(date: Date): number {
  const time = date.getTime();
  return (time - date.setUTCMonth(0, 1)) / DAY_MS + 1;
}

/** The parts of a clock time, by the names of their functions. */
export const CALENDAR = {
  year: onceADay((date) => date.getUTCFullYear()),
  month: onceADay((date) => date.getUTCMonth() + 1),
  day: onceADay((date) => date.getUTCDate()),
  yday: onceADay(dayOfYear),
  /** Monday is 1 and Sunday 7. The epoch was a Thursday. */
  weekday: (clock: number) => modulo(Math.floor(clock / DAY_MS) + 3, 7) + 1,
  hour: (clock: number) => modulo(Math.floor(clock / HOUR_MS), 24),
  minute: (clock: number) => modulo(Math.floor(clock / MINUTE_MS), 60),
  clock: (clock: number) => modulo(clock, DAY_MS) / HOUR_MS,
};

export type CalendarPart = keyof typeof CALENDAR;

/** One part of each of a column's times, by the clocks of the context's zone. */
export function partsOf(part: CalendarPart, column: Column, context: TermContext): NumberColumn {
  if (part === "clock" && column.kind === "category") {
    return { kind: "number", values: mapLevels(column, (text) => hoursIn(text, context)) };
  }
  const times = timesOf(column, context).values;
  const partOf = CALENDAR[part];
  const values = new Float64Array(times.length);
  // A time of day is on the clock already, in every zone, but counts in its file's unit.
  const { secondDigits } = column as NumberColumn;
  zoneOf(secondDigits === undefined ? context.timeZone : "UTC").toClocks(times, values);
  const perMillisecond = 10 ** ((secondDigits ?? 3) - 3);
  for (let i = 0; i < values.length; i++) values[i] = partOf(values[i] / perMillisecond);
  return { kind: "number", values };
}

/**
 * A time of day in lower case, such as "14:30", "14:30:15.5" or "2:30 pm". Its groups are the hours,
 * minutes and seconds, and "a" or "p". DuckDB and Trino read the pattern as JavaScript does.
 */
export const TIME_OF_DAY =
  /^ *([01]?[0-9]|2[0-4]):([0-5][0-9])(?::([0-5][0-9](?:[.][0-9]+)?))? *(?:([ap])[.]?m[.]?)? *$/;

export function notATimeOfDay(text: string, label: string, cure: string): PlotError {
  const problem = `"${label}" needs times of day, but meets the text ${describeValue(text)}.`;
  return new PlotError("bad-data", `${problem} ${cure}`);
}

/** The hours since midnight of text such as "14:30", or NaN. */
export function hoursOfDay(text: string): number {
  const [, hour, minute, second = 0, half] = TIME_OF_DAY.exec(text.toLowerCase()) ?? [];
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  return (hours * 3600 + Number(minute) * 60 + Number(second)) / 3600;
}

function hoursIn(text: string, { label, timeZone }: TermContext): number {
  const hours = hoursOfDay(text);
  if (!Number.isNaN(hours)) return hours;
  const time = parseTime(text, timeZone);
  if (!Number.isNaN(time)) return CALENDAR.clock(zoneOf(timeZone).toClock(time));
  throw notATimeOfDay(text, label, 'Give Dates, or text such as "14:30" or "2:30 PM".');
}

/** The meteorological seasons, by the initials of their months. */
export const SEASONS = ["DJF", "MAM", "JJA", "SON"];

export function seasonsOf(column: Column, context: TermContext): CategoryColumn {
  const months = partsOf("month", column, context).values;
  const codes = new Int32Array(months.length);
  for (let i = 0; i < codes.length; i++) {
    codes[i] = Number.isNaN(months[i]) ? -1 : Math.floor(months[i] / 3) % 4;
  }
  return { kind: "category", codes, levels: SEASONS, order: SEASONS };
}
