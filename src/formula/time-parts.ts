/** The year, month, weekday and hour of a time, in UTC. */
import { DAY_MS, HOUR_MS } from "../core/time.js";

/** One `Date` serves every row. */
const scratch = new Date(0);

function dateAt(time: number): Date {
  scratch.setTime(time);
  return scratch;
}

/** The remainder with the sign of the divisor, as R's `%%` gives it. */
export function modulo(a: number, b: number): number {
  const remainder = a % b;
  if (remainder === 0) return 0;
  return Math.sign(remainder) === Math.sign(b) ? remainder : remainder + b;
}

/** Rows mostly come in order of time, so the last day's answer is usually the next row's too. */
function onceADay(partOf: (date: Date) => number): (time: number) => number {
  const last = { day: NaN, part: NaN };
  return (time) => {
    const day = Math.floor(time / DAY_MS);
    if (day !== last.day) {
      last.day = day;
      last.part = partOf(dateAt(day * DAY_MS));
    }
    return last.part;
  };
}

export const yearOf = onceADay((date) => date.getUTCFullYear());
export const monthOf = onceADay((date) => date.getUTCMonth() + 1);
export const hourOf = (time: number): number => modulo(Math.floor(time / HOUR_MS), 24);

/** Monday is 1 and Sunday 7. The epoch was a Thursday. */
export const weekdayOf = (time: number): number => modulo(Math.floor(time / DAY_MS) + 3, 7) + 1;
