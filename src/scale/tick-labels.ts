/**
 * Writes the labels of ticks. Those of one axis or key are written together, so that they share a
 * notation.
 */
import { format, formatSpecifier } from "d3-format";
import { utcFormat } from "d3-time-format";
import { callUser, PlotError } from "../core/errors.js";
import { checkLimit, LIMITS } from "../core/limits.js";
import { clamp, MINUTE_MS } from "../core/numbers.js";
import { calendarInterval, type TimeUnit } from "../data/calendar-interval.js";
import { zoneOf } from "../data/zone.js";
import { displayName } from "../formula/display.js";
import { digitsOf, exponentOf, formatBy, GROUPED_FROM } from "./format.js";
import { isOnCalendar, isOnClock, type TickScale } from "./ticks.js";

export function checkFormatLength(length: number): void {
  checkLimit(length, LIMITS.formatLength, "characters in a format", "Give fewer.");
}

function numberWriter(specifier: string): (value: number) => string {
  try {
    const parsed = formatSpecifier(specifier);
    checkFormatLength(parsed.width ?? 0);
    // Otherwise "%" would give 50.000000%.
    if (parsed.precision === undefined) parsed.trim = true;
    return format(parsed.toString());
  } catch (error) {
    if (error instanceof PlotError) throw error;
    throw new PlotError(
      "bad-option",
      `The axis format "${specifier}" is not a d3-format specifier. Give one such as ",.2f" or ".0%", or a function.`,
    );
  }
}

/** Writes a clock time: a time that is shifted so that its UTC fields are those of its zone. */
type Writer = (clock: number) => string;

function timeWriter(specifier: string): Writer {
  const formatDate = utcFormat(specifier);
  return (clock) => formatDate(new Date(Math.floor(clock)));
}

/** As "+0530". */
function offsetText(offset: number): string {
  const minutes = Math.round(Math.abs(offset) / MINUTE_MS);
  const digits = String(100 * Math.floor(minutes / 60) + (minutes % 60)).padStart(4, "0");
  return (offset < 0 ? "-" : "+") + digits;
}

/** Writes a time by the user's specifier. The offset and the time since 1970 are not a clock's. */
function writeInZone(specifier: string, time: number, timeZone?: string): string {
  const offset = zoneOf(timeZone).offsetAt(time);
  const ofClock = specifier.replace(/%[-_0]?(.)/g, (directive, letter) => {
    if (letter === "Z") return offsetText(offset);
    return letter === "Q" || letter === "s" ? timeWriter(directive)(time) : directive;
  });
  return timeWriter(ofClock)(time + offset);
}

const year: Writer = (clock) => String(new Date(clock).getUTCFullYear());
const day = timeWriter("%b %-d");
const second = timeWriter("%H:%M:%S");

/** From coarse to fine: a unit, and the parts of the label of a time that starts one. */
const STYLES: { unit: TimeUnit; parts: Writer[] }[] = [
  { unit: "year", parts: [year] },
  { unit: "month", parts: [timeWriter("%b"), year] },
  { unit: "day", parts: [day, year] },
  { unit: "minute", parts: [timeWriter("%H:%M"), day, year] },
  { unit: "second", parts: [second, day, year] },
];

function partsFor(times: number[], timeZone?: string): Writer[] {
  const style = STYLES.find(({ unit }) => {
    const { floor } = calendarInterval(unit, 1, timeZone);
    return times.every((time) => floor(time) === time);
  });
  if (style) return style.parts;
  const decimals = times.every(Number.isInteger) ? 3 : 6;
  const fraction: Writer = (time) =>
    ((time - Math.floor(time / 1000) * 1000) / 1000).toFixed(decimals).slice(1);
  return [fraction, second, day, year];
}

/** Each label has its smallest part first. The larger parts are said once, and when they change. */
function timeLabels(times: number[], timeZone?: string): string[][] {
  const parts = partsFor(times, timeZone);
  const zone = zoneOf(timeZone);
  const full = times.map((time) => parts.map((write) => write(zone.toClock(time))));
  const labels = full.map((label, i) => {
    const lastChanged = label.findLastIndex((part, k) => part !== full[i - 1]?.[k]);
    return label.slice(0, Math.max(0, lastChanged) + 1);
  });
  // Two long labels side by side would crowd each other, and the second implies the first.
  if (labels.length > 2 && labels[1].length > 1 && labels[2].length === 1) {
    labels.splice(0, 2, full[0].slice(0, 1), full[1]);
  }
  return labels;
}

/** The text at the tick, and then, for times, the larger units that it belongs to. */
export type TickLabel = string[];

/** As in "100,000". Longer labels give way to "1M" or "1e−6", if those are shorter. */
const LONGEST_PLAIN = 7;
const MOST_EXACT_DIGITS = 6;

/**
 * The power of ten of the last digit to show. A value such as 1/3 gets as many digits as it takes
 * to tell it from a neighbour `gap` away.
 */
function lastPlaceOf(value: number, gap: number): number {
  if (value === 0) return Infinity;
  const exponent = exponentOf(value);
  if (digitsOf(value) <= MOST_EXACT_DIGITS) return exponent - digitsOf(value) + 1;
  const digits = exponent - exponentOf(Math.min(gap, Math.abs(value))) + 3;
  const rounded = Number(value.toPrecision(Math.min(digits, 17)));
  return Number.isFinite(rounded) ? exponentOf(rounded) - digitsOf(rounded) + 1 : exponent - 2;
}

function longestOf(texts: string[]): number {
  return Math.max(...texts.map((text) => text.length));
}

/**
 * Chooses the d3-format notation and precision for a set of ticks. d3's own `tickFormat` does not
 * serve, since it assumes even steps and never shortens "1,000,000" to "1M".
 */
function numberLabels(values: number[], isEven: boolean): string[] {
  const places = values.map((value, i) => {
    const gap = Math.min(value - (values[i - 1] ?? -Infinity), (values[i + 1] ?? Infinity) - value);
    return lastPlaceOf(value, gap);
  });
  const largest = Math.max(...values.map(Math.abs));
  const finest = Math.min(...places);
  const comma = largest >= GROUPED_FROM ? "," : "";
  const plain = values.map((value, i) => {
    const decimals = clamp(-(isEven ? finest : places[i]), 0, 20);
    return formatBy(`${comma}.${decimals}f`, value);
  });
  if (longestOf(plain) <= LONGEST_PLAIN) return plain;

  const hasPrefixes = largest < 1e15 && values.every((v) => v === 0 || Math.abs(v) >= 1e-3);
  const short = values.map((value, i) => {
    if (value === 0) return "0";
    const exponent = exponentOf(value);
    const digits = Math.max(1, exponent - places[i] + 1);
    const isNearOne = exponent < 3 && exponent >= (hasPrefixes ? -3 : -2);
    if (isNearOne) return formatBy(`.${digits}~r`, value);
    // Most readers know billions as B, and not by SI's prefix.
    return formatBy(hasPrefixes ? `.${digits}~s` : `.${digits - 1}~e`, value).replace("G", "B");
  });
  return finest < -20 || longestOf(short) < longestOf(plain) - 1 ? short : plain;
}

/** `values` are ascending. */
export function labelsOf(scale: TickScale, values: number[]): TickLabel[] {
  const { format: given, names } = scale;
  const each = (write: (value: number) => string) => values.map((value) => [write(value)]);
  if (names) return each((value) => names.get(value) ?? "");
  if (typeof given === "function") {
    // The value of a category is its name.
    const write = given as (value: number | string) => unknown;
    const valueAt = (at: number) => (scale.kind === "category" ? scale.categories[at - 1] : at);
    return each((at) => callUser("an axis's format", () => String(write(valueAt(at)) ?? "")));
  }
  if (scale.kind === "category") return each((value) => scale.categories[value - 1] ?? "");
  if (given !== undefined) {
    if (scale.kind !== "time") return each(numberWriter(given));
    return each((time) => writeInZone(given, time, scale.timeZone));
  }
  if (isOnCalendar(scale)) return timeLabels(values, scale.timeZone);
  if (scale.hours === "clock" && isOnClock(scale)) {
    return each((hours) => displayName("clock", hours) ?? formatBy("~g", hours));
  }
  const isEven = scale.type === "linear" && typeof scale.ticks !== "object";
  return numberLabels(values, isEven).map((text) => [text]);
}

/** Parts of a time's label on one line, in the order in which dates are read. */
export function joinParts(parts: string[]): string {
  const clock = parts.filter((part) => /^\.|:/.test(part));
  const date = parts.filter((part) => !clock.includes(part));
  return [...date, clock.reverse().join("")].join(" ").trim();
}
