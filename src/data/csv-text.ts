/** Writes rows as CSV that is safe to open in a spreadsheet. */
import { DAY_MS, LAST_TIME, MINUTE_MS } from "../core/numbers.js";
import { zoneOf, type Zone } from "./zone.js";

export type Value = number | string | undefined;

/** What makes a spreadsheet run a cell, also after the spaces that it trims. */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** A level such as "-5" is text here, but a spreadsheet only reads it as the number that it is. */
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Semicolons and tabs too, since some spreadsheets would start a new cell there. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

function textCell(text: string): string {
  const isFormula = FORMULA_START.test(text) && !PLAIN_NUMBER.test(text);
  const inert = isFormula ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function cell(value: Value): string {
  if (typeof value === "string") return textCell(value);
  if (value === Infinity || value === -Infinity) return textCell(String(value));
  return value === undefined || Number.isNaN(value) ? "" : String(value);
}

/**
 * One line, without its end. Numbers keep all their digits; NaN and absent values are empty. Text
 * that a spreadsheet would run gets a leading apostrophe.
 */
export function csvLine(values: Value[]): string {
  // Readers skip an empty line, which would lose the row.
  return values.map(cell).join(",") || '""';
}

/** The columns must be of one length. */
export function columnsToCSV(columns: { name: string; values: ArrayLike<Value> }[]): string {
  if (columns.length === 0) return "";
  const lines = [csvLine(columns.map(({ name }) => name))];
  for (let row = 0; row < columns[0].values.length; row++) {
    lines.push(csvLine(columns.map(({ values }) => values[row])));
  }
  return `${lines.join("\n")}\n`;
}

/** A column for every key, in the order met. */
export function toCSV(rows: Record<string, number | string>[]): string {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row)) keys.add(key);
  const valuesOf = (key: string) =>
    rows.map((row) => (Object.hasOwn(row, key) ? row[key] : undefined));
  return columnsToCSV(Array.from(keys, (name) => ({ name, values: valuesOf(name) })));
}

/** Where the clocks skip midnight, a day starts at 01:00. */
export function startsDay(instant: number, { toClock, toInstant }: Zone): boolean {
  return toInstant(Math.floor(toClock(instant) / DAY_MS) * DAY_MS) === instant;
}

export function isoDate(instant: number, zone: Zone): string {
  return new Date(zone.toClock(instant)).toISOString().split("T")[0];
}

export function isoTime(instant: number, zone: Zone): string {
  // ISO 8601 cannot write the seconds that some zones' offsets had before standard time.
  const minutes = Math.round(zone.offsetAt(instant) / MINUTE_MS);
  const clock = new Date(Math.round(instant) + minutes * MINUTE_MS).toISOString();
  const size = new Date(Math.abs(minutes) * MINUTE_MS).toISOString().slice(11, 16);
  const offset = minutes === 0 ? "Z" : (minutes < 0 ? "-" : "+") + size;
  return clock.replace(/(\.000)?Z$/, offset);
}

/**
 * A column of epoch milliseconds in ISO 8601: dates if each is the start of a day in the zone, and
 * otherwise the zone's clock times with their offsets. What is no time, such as NaN, stays as it is.
 */
export function isoTimes(times: ArrayLike<Value>, timeZone?: string): Value[] {
  const zone = zoneOf(timeZone);
  const isTime = (value: Value): value is number =>
    typeof value === "number" && Math.abs(value) <= LAST_TIME - DAY_MS;
  const values = Array.from(times);
  const write = values.filter(isTime).every((time) => startsDay(time, zone)) ? isoDate : isoTime;
  return values.map((value) => (isTime(value) ? write(value, zone) : value));
}
