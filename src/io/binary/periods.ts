/** pandas stores a period, such as a month, as the number of such periods since 1970. */
import { DAY_MS, HOUR_MS, MINUTE_MS, modulo } from "../../core/numbers.js";

export interface Period {
  /** pandas's name for the period's length, such as "M" or "Q-DEC". */
  frequency: string;
  clock: "date" | "timestamp";
  /** The clock time at which a period starts, in epoch milliseconds. */
  startOf(count: number): number;
}

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");
const WEEKDAYS = "SUN MON TUE WED THU FRI SAT".split(" ");

/** The periods shorter than a day, under their present names and those before pandas 2.2. */
const MILLISECONDS: [RegExp, number][] = [
  [/^[hH]$/, HOUR_MS],
  [/^(min|T)$/, MINUTE_MS],
  [/^[sS]$/, 1000],
  [/^(ms|L)$/, 1],
  [/^(us|U)$/, 1e-3],
  [/^(ns|N)$/, 1e-6],
];

/** `last` is the month or the weekday with which a year or a week ends. */
function firstDayOf(unit: string, last?: string): Period["startOf"] | undefined {
  const monthsEarly = 11 - MONTHS.indexOf(last ?? "DEC");
  switch (unit) {
    case "Y":
    case "A":
      return (count) => Date.UTC(1970, 12 * count - monthsEarly);
    case "Q":
      return (count) => Date.UTC(1970, 3 * count - monthsEarly);
    case "M":
      return (count) => Date.UTC(1970, count);
    case "W":
      // Of the weeks that end on Sunday, week 1 starts on Monday, three days before 1970.
      return (count) => (7 * count - 10 + WEEKDAYS.indexOf(last ?? "SUN")) * DAY_MS;
    case "B":
      // Business days skip the weekends. Day 0 is a Thursday, three days into its week.
      return (count) => (7 * Math.floor((count + 3) / 5) + modulo(count + 3, 5) - 3) * DAY_MS;
    case "D":
      return (count) => count * DAY_MS;
  }
  return undefined;
}

/** A multiple, as in "15min", does not change what is counted. An unknown unit gives nothing. */
export function periodOf(frequency: string): Period | undefined {
  const [unit, last] = frequency.replace(/^\d+/, "").split("-");
  const startOf = firstDayOf(unit, last);
  if (startOf) return { frequency, clock: "date", startOf };
  const length = MILLISECONDS.find(([name]) => name.test(unit))?.[1];
  if (!length) return undefined;
  return { frequency, clock: "timestamp", startOf: (count) => count * length };
}
