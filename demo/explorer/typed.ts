/** Reads the numbers and times that people type into a field, and writes them back. */
import type { DateOrder, DecimalMark } from "trellis-gl/io";
import { DAY_MS } from "../../src/core/numbers.js";
import { MONTHS, WEEKDAYS } from "../../src/data/levels.js";
import { zoneOf } from "../../src/data/zone.js";
import { hoursOfDay } from "../../src/formula/calendar.js";
import { displayName, type Display } from "../../src/formula/display.js";
import { readNumber } from "../../src/io/text/numbers.js";
import { readTime, TimePlacer } from "../../src/io/text/times.js";
import { formatValue } from "../../src/scale/format.js";

/** What a field's values are, and how the open file writes such values. */
export interface Measure {
  /** A share is typed and written in percent, as its axis shows it. */
  kind: "number" | "share" | "time" | Display;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  timeZone?: string;
}

/** 0 is the "from" of a range, and 1 its "to". */
export type End = 0 | 1;

/** An end that was left blank is null. Times are epoch milliseconds. */
type TypedRange = [from: number | null, to: number | null];

/** Why an entry cannot be used, in a sentence for the person who typed it. */
export interface Fault {
  fault: string;
  end?: End;
}

const SAFE_DIGITS = 15;
const ORDERS: DateOrder[] = ["dmy", "mdy"];
const YEAR = /^\d{4}$/;
const YEAR_AND_MONTH = /^(?<year>\d{4})[-/.](?<month>\d\d?)$/;
const MONTH_AND_YEAR = /^(?<month>\d\d?)[-/.](?<year>\d{4})$/;
const NAMED_MONTH = /^[a-z]+\.?[- /]\d{4}$/i;

const EXAMPLES: Record<Exclude<Measure["kind"], "number">, string> = {
  share: "a percentage. Type one such as 25%",
  time: "a date. Type one such as 2024, 2024-03 or 2024-03-31 14:30",
  clock: "a time of day. Type one such as 14:30",
  month: "a month. Type one such as Mar, or 3",
  weekday: "a weekday. Type one such as Mon, or 1",
};

function unreadable(text: string, { kind, decimal = "." }: Measure): Fault {
  const wanted = kind === "number" ? `a number. Type one such as 12${decimal}5` : EXAMPLES[kind];
  return { fault: `“${text}” is not ${wanted}.` };
}

/** The file's decimal mark decides what 1,500 is. The other mark serves where only it makes sense. */
function numberIn(text: string, decimal: DecimalMark = "."): number {
  const value = readNumber(text, decimal);
  return Number.isNaN(value) ? readNumber(text, decimal === "." ? "," : ".") : value;
}

/** The place, from 1, of the one name that starts with the text. */
function placeAmong(names: readonly string[], text: string): number {
  const found = names.filter((name) => name.toLowerCase().startsWith(text.toLowerCase()));
  return found.length === 1 ? names.indexOf(found[0]) + 1 : NaN;
}

/** The first day of the year or the month that the text names, and how many months that lasts. */
function monthsIn(text: string): { firstDay: string; months: number } | undefined {
  if (YEAR.test(text)) return { firstDay: `${text}-1-1`, months: 12 };
  if (NAMED_MONTH.test(text)) return { firstDay: text, months: 1 };
  const parts = (YEAR_AND_MONTH.exec(text) ?? MONTH_AND_YEAR.exec(text))?.groups;
  return parts && { firstDay: `${parts.year}-${parts.month}-1`, months: 1 };
}

/** A year, a month or a day stands for its first millisecond as "from", and its last as "to". */
function timeIn(text: string, order: DateOrder, timeZone: string | undefined, end: End): number {
  const period = monthsIn(text);
  const placer = new TimePlacer(timeZone);
  const start = readTime(period?.firstDay ?? text, order, placer);
  if (end === 0 || placer.hasClocks || Number.isNaN(start)) return start;

  const next = new Date(readTime(period?.firstDay ?? text, order));
  if (period) next.setUTCMonth(next.getUTCMonth() + period.months);
  else next.setUTCDate(next.getUTCDate() + 1);
  return zoneOf(timeZone).toInstant(next.getTime()) - 1;
}

/** Where the file shows no order of day and month, a date such as 01/02/2024 is not guessed at. */
function readDate(text: string, measure: Measure, end: End): number | Fault {
  const { timeZone, dateOrder = /^\d\d?\./.test(text) ? "dmy" : undefined } = measure;
  const inOrder = dateOrder ? timeIn(text, dateOrder, timeZone, end) : NaN;
  if (!Number.isNaN(inOrder)) return inOrder;

  const readings = ORDERS.map((order) => timeIn(text, order, timeZone, end));
  const times = [...new Set(readings.filter((time) => !Number.isNaN(time)))];
  if (times.length < 2) return times[0] ?? NaN;
  const [first, second] = times.map((time) => writeValue(time, measure, end));
  return { fault: `“${text}” could be ${first} or ${second}. Type one of those.` };
}

function valueIn(text: string, measure: Measure, end: End): number | Fault {
  const { kind, decimal } = measure;
  if (kind === "time") return readDate(text, measure, end);
  const number = numberIn(text, decimal);
  // Dividing by 100 would make 7% a little more than 0.07.
  if (kind === "share") return Number((number / 100).toPrecision(SAFE_DIGITS));
  if (kind === "number" || !Number.isNaN(number)) return number;
  if (kind === "clock") return hoursOfDay(text.replace(/^(\d\d?) ?(?=[ap])/i, "$1:00"));
  return placeAmong(kind === "month" ? MONTHS : WEEKDAYS, text);
}

/** Null for a blank. */
export function readValue(typed: string, measure: Measure, end: End = 0): number | null | Fault {
  const text = typed.trim();
  if (text === "") return null;
  const value = valueIn(text, measure, end);
  return typeof value !== "number" || Number.isFinite(value) ? value : unreadable(text, measure);
}

export const isFault = (value: unknown): value is Fault =>
  typeof value === "object" && value !== null && "fault" in value;

/** Both ends are included, and either may be blank. */
export function readRange(
  texts: readonly string[],
  measure: Measure,
): { range: TypedRange } | Required<Fault> {
  const range: TypedRange = [null, null];
  for (const end of [0, 1] as const) {
    const value = readValue(texts[end], measure, end);
    if (isFault(value)) return { ...value, end };
    range[end] = value;
  }
  const [from, to] = range;
  if (from === null || to === null || from <= to) return { range };
  const relation = ["number", "share"].includes(measure.kind) ? "is less than" : "comes before";
  return { fault: `${texts[1].trim()} ${relation} ${texts[0].trim()}. Swap them.`, end: 1 };
}

function writeTime(time: number, timeZone: string | undefined, end: End): string {
  const isMidnight = (instant: number) => zoneOf(timeZone).toClock(instant) % DAY_MS === 0;
  if (end === 1 && isMidnight(time + 1)) return formatValue(time, "time", DAY_MS, timeZone);
  const text = formatValue(time, "time", undefined, timeZone);
  // As "to", the bare date would stand for the end of that day.
  return end === 1 && isMidnight(time) ? `${text} 00:00` : text;
}

/** Text that `readValue` reads back as this value, at the same end of a range. */
export function writeValue(value: number, measure: Measure, end: End = 0): string {
  const { kind, decimal = ".", timeZone } = measure;
  if (kind === "time") return writeTime(value, timeZone, end);
  if (kind === "share") {
    const percent = Number((100 * value).toPrecision(SAFE_DIGITS));
    return `${writeValue(percent, { ...measure, kind: "number" })}%`;
  }
  const name = kind === "number" ? undefined : displayName(kind, value);
  const isExact = name !== undefined && valueIn(name, measure, end) === value;
  return isExact ? name : String(value).replace(".", decimal);
}
