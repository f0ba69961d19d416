/**
 * A bin's bounds as text that is true of its rows: "> 10 to 20", or "10 to < 20". A bound with many
 * digits is rounded to the side that moves no value of the digits shown across it.
 */
import { clamp, DAY_MS, MINUTE_MS } from "../core/numbers.js";
import { zoneOf } from "../data/zone.js";
import { displayName, type Display } from "../formula/display.js";
import { exponentOf, formatExact, formatValue } from "./format.js";

/** In data units. */
export interface Bound {
  value: number;
  isIncluded: boolean;
}

export interface BinContext {
  kind: "number" | "time";
  /** The rows in the bin. The more there are, the nearer one may lie to a bound. */
  count: number;
  isLinear: boolean;
  /** Whether every row's value is a whole number. */
  isWhole?: boolean;
  display?: Display;
  timeZone?: string;
}

type Bounds = [from: Bound, to: Bound];

/** Values that were written down seldom have more digits than this. */
const LEAST_DIGITS = 7;
const MOST_DIGITS = 15;
/** The chance that a row of continuous data lies between a bound and what is shown of it. */
const RISK = 0.001;
const HOUR_S = 3600;

/** The number of units to show for a bound, where `valueOf` turns units back into a value. */
function unitsOf(bounds: Bounds, end: number, units: number, valueOf: (units: number) => number) {
  const { value, isIncluded } = bounds[end];
  const nearest = Math.round(units);
  const roundsUp = isIncluded === (end === 0);
  if (roundsUp) return valueOf(nearest) < value ? nearest + 1 : nearest;
  return valueOf(nearest) > value ? nearest - 1 : nearest;
}

function spanText([from, to]: Bounds, [first, last]: string[]): string {
  return `${from.isIncluded ? "" : "> "}${first} to ${to.isIncluded ? "" : "< "}${last}`;
}

function rangeText(first: string, last: string): string {
  return first === last ? first : `${first} to ${last}`;
}

function numbersText(bounds: Bounds, resolution: number, isLinear: boolean): string {
  const largest = Math.max(...bounds.map(({ value }) => Math.abs(value)));
  const texts = bounds.map(({ value }, end) => {
    if (value === 0 || !Number.isFinite(largest + resolution)) return formatExact(value);
    const leading = exponentOf(isLinear ? largest : value);
    const last = Math.min(leading - LEAST_DIGITS + 1, exponentOf(resolution));
    if (leading - last >= MOST_DIGITS) return formatExact(value);
    const valueOf = (units: number): number => Number(`${units}e${last}`);
    return formatExact(valueOf(unitsOf(bounds, end, value / valueOf(1), valueOf)));
  });
  return spanText(bounds, texts);
}

/** The first and the last whole number that the bin holds. */
function wholeText(bounds: Bounds, display?: Display): string {
  const [first, last] = bounds.map(({ value, isIncluded }, end) => {
    const whole = unitsOf(bounds, end, value, (units) => units);
    return isIncluded ? whole : whole + (end === 0 ? 1 : -1);
  });
  const most = display === "month" ? 12 : 7;
  const textOf = (whole: number): string =>
    display ? displayName(display, clamp(whole, 1, most))! : formatExact(whole);
  return rangeText(textOf(first), textOf(last));
}

function clockText([from, to]: Bounds): string {
  const bounds: Bounds = [
    from.value < 0 ? { value: 0, isIncluded: true } : from,
    to.value > 24 ? { value: 24, isIncluded: false } : to,
  ];
  const hoursOf = (seconds: number): number => seconds / HOUR_S;
  const texts = bounds.map(({ value }, end) => {
    const hours = hoursOf(unitsOf(bounds, end, value * HOUR_S, hoursOf));
    return displayName("clock", hours) ?? formatExact(hours);
  });
  return spanText(bounds, texts);
}

function timesText(bounds: Bounds, resolution: number, timeZone?: string): string {
  const [from, to] = bounds;
  const isMidnight = (time: number): boolean => zoneOf(timeZone).toClock(time) % DAY_MS === 0;
  const dayOf = (time: number): string => formatValue(time, "time", DAY_MS, timeZone);
  if (from.isIncluded && !to.isIncluded && isMidnight(from.value) && isMidnight(to.value)) {
    return rangeText(dayOf(from.value), dayOf(to.value - 1));
  }

  const unit = [MINUTE_MS, 1000].find((length) => length <= resolution) ?? 1;
  const timeOf = (units: number): number => units * unit;
  const times = bounds.map(({ value }, end) => timeOf(unitsOf(bounds, end, value / unit, timeOf)));
  // A bare date would read as the whole of that day.
  const [first, last] = times.map(
    (time) => formatValue(time, "time", 1, timeZone) + (isMidnight(time) ? " 00:00" : ""),
  );
  const day = `${dayOf(times[0])} `;
  return spanText(bounds, [first, last.startsWith(day) ? last.slice(day.length) : last]);
}

export function formatBin(bounds: Bounds, context: BinContext): string {
  const { kind, count, isLinear, isWhole, display, timeZone } = context;
  const resolution = (RISK * (bounds[1].value - bounds[0].value)) / Math.max(1, count);
  if (kind === "time") return timesText(bounds, resolution, timeZone);
  if (display === "clock") return clockText(bounds);
  if (isWhole || display) return wholeText(bounds, display);
  return numbersText(bounds, resolution, isLinear);
}
