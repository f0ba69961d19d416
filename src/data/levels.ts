/**
 * The levels of a column of categories: their order, their labels, and the codes that rows hold.
 */
import { checkLimit, LIMITS } from "../core/limits.js";
import { DAY_MS, MINUTE_MS } from "../core/numbers.js";
import type { CategoryColumn, ColumnKind } from "./column.js";
import { zoneOf } from "./zone.js";

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** How many characters to cut from an ISO time to leave days, minutes, seconds or everything. */
export const TIME_CUTS = [14, 8, 5, 1];

export const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
export const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

/** What a level is sorted by. Text that is not a number has the value Infinity. */
interface SortKey {
  value: number;
  folded: string;
  text: string;
}

/** Puts its length before a run of digits, so that plain comparison finds 9 less than 10. */
function withLength(_run: string, digits: string): string {
  return `0${String.fromCharCode(digits.length)}${digits}`;
}

function sortKeyOf(text: string): SortKey {
  if (DECIMAL.test(text)) return { value: Number(text), folded: "", text };
  const isAscii = /^[ -~]*$/.test(text);
  const unaccented = isAscii ? text : text.normalize("NFD").replace(/\p{M}/gu, "");
  const folded = unaccented.toLowerCase().replace(/0*(\d+)/g, withLength);
  return { value: Infinity, folded, text };
}

function compareKeys(a: SortKey, b: SortKey): number {
  if (a.value !== b.value) return a.value < b.value ? -1 : 1;
  if (a.folded !== b.folded) return a.folded < b.folded ? -1 : 1;
  if (a.text !== b.text) return a.text < b.text ? -1 : 1;
  return 0;
}

/**
 * Numbers by value, then text with "a2" before "a10"; case and accents only break ties.
 * No locale is asked, so that panels come in one order on every machine.
 */
export function naturalCompare(a: string, b: string): number {
  return compareKeys(sortKeyOf(a), sortKeyOf(b));
}

/** As sorting by `naturalCompare`, but much faster on many levels. */
export function naturalSort(levels: readonly string[]): string[] {
  const keys = levels.map(sortKeyOf).sort(compareKeys);
  return keys.map((key) => key.text);
}

/** A name, or its first three or more letters, in any case and with or without a full stop. */
function placeAmong(names: string[], level: string): number {
  const start = level.trim().toLowerCase().replace(/\.$/, "");
  return start.length < 3 ? -1 : names.findIndex((name) => name.toLowerCase().startsWith(start));
}

/** A few other levels, such as "Total", may stand among the months. A list of people may have a May. */
const LEAST_NAMED = 0.75;

function calendarOrder(levels: readonly string[]): string[] {
  const [months, weekdays] = [MONTHS, WEEKDAYS].map((names) => {
    const placed = levels.map((level) => ({ level, place: placeAmong(names, level) }));
    const named = placed.filter(({ place }) => place >= 0).sort((a, b) => a.place - b.place);
    return named.map(({ level }) => level);
  });
  return [months, weekdays].find(({ length }) => length >= LEAST_NAMED * levels.length) ?? [];
}

/**
 * Puts levels that are in natural order into the order in which a figure shows them: the column's
 * own if it has one, or else the calendar's for English names of months and weekdays. Any that this
 * order lacks come last.
 */
export function inShownOrder(levels: readonly string[], order?: readonly string[]): string[] {
  const occurs = new Set(levels);
  const first = (order ?? calendarOrder(levels)).filter((level) => occurs.has(level));
  return [...new Set([...first, ...levels])];
}

/** Any decimal of up to this many digits survives being stored as a float32. */
const FLOAT32_DIGITS = 6;
const LONGEST_TYPED = 12;

/**
 * The decimal that a float32 was made from: 0.1 for 0.10000000149011612. Files and databases widen
 * float32 to float64, so the value itself must tell. Any other number stays as it is.
 */
export function asTyped(value: number): number {
  if (Number.isInteger(value) || Math.fround(value) !== value) return value;
  // A binary fraction such as 1000.0625 is as it was typed, though fewer digits would identify it.
  const most =
    String(value).replace(/e.*|^[-0.]+/g, "").length > LONGEST_TYPED ? 9 : FLOAT32_DIGITS;
  for (let digits = FLOAT32_DIGITS; digits <= most; digits++) {
    const typed = Number(value.toPrecision(digits));
    if (Math.fround(typed) === value) return typed;
  }
  return value;
}

export function timeLabel(time: number, cut: number): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return String(time);
  return date.toISOString().slice(0, -cut).replace("T", " ");
}

/** A number as it was typed, or a time by the zone's clocks, without its trailing zeros. */
export function levelLabel(value: number, kind: ColumnKind, timeZone?: string): string {
  if (kind !== "time") return String(asTyped(value));
  const clock = zoneOf(timeZone).toClock(value);
  const unit = [DAY_MS, MINUTE_MS, 1000].findIndex((length) => clock % length === 0);
  return timeLabel(clock, TIME_CUTS.at(unit) as number);
}

/** Gives each text a code as it is met, and at the end puts the codes in the levels' order. */
export class LevelCoder {
  /** A hash table of our own is quicker than a `Map` only until a browser has moved the text. */
  private readonly codeByLevel = new Map<string, number>();

  codeOf(level: string): number {
    return this.codeByLevel.get(level) ?? this.add(level);
  }

  private add(level: string): number {
    const code = this.codeByLevel.size;
    checkLimit(code + 1, LIMITS.texts, "different texts in a column", "Give ids as numbers.");
    this.codeByLevel.set(level, code);
    return code;
  }

  /** Sorts the levels, and renumbers `codes` in place to match. */
  finish(codes: Int32Array): CategoryColumn {
    const met = [...this.codeByLevel.keys()];
    if (met.length > LIMITS.categories) {
      return { kind: "category", codes, levels: met, unsorted: true };
    }
    const levels = naturalSort(met);
    const ranks = new Int32Array(levels.length);
    levels.forEach((level, rank) => (ranks[this.codeOf(level)] = rank));
    for (let i = 0; i < codes.length; i++) {
      if (codes[i] >= 0) codes[i] = ranks[codes[i]];
    }
    return { kind: "category", codes, levels };
  }
}

/** Compares two codes in the order of their levels. */
export function codeOrder({ levels, unsorted }: CategoryColumn): (a: number, b: number) => number {
  return unsorted ? (a, b) => naturalCompare(levels[a], levels[b]) : (a, b) => a - b;
}

/** The categories "false" and "true" from 0, 1 and NaN. Only those that occur are levels. */
export function booleanColumn(truths: ArrayLike<number>): CategoryColumn {
  const codes = new Int32Array(truths.length);
  for (let i = 0; i < codes.length; i++) codes[i] = Number.isNaN(truths[i]) ? -1 : truths[i];
  const levels = ["false", "true"].filter((_, code) => codes.includes(code));
  if (levels[0] === "true") {
    for (let i = 0; i < codes.length; i++) if (codes[i] === 1) codes[i] = 0;
  }
  return { kind: "category", codes, levels };
}

export function isBoolean({ levels }: CategoryColumn): boolean {
  return levels.every((level) => level === "false" || level === "true");
}

/** A number for each row, from a number for each level. */
export function mapLevels(
  column: CategoryColumn,
  numberOf: (level: string, place: number) => number,
): Float64Array {
  const { codes } = column;
  const numbers = Float64Array.from(column.levels, numberOf);
  const values = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) values[i] = codes[i] < 0 ? NaN : numbers[codes[i]];
  return values;
}
