import type { ColumnKind } from "./column.js";

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** How many characters to cut from an ISO time to leave days, minutes, seconds or everything. */
export const TIME_CUTS = [14, 8, 5, 1];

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

export function timeLabel(time: number, cut: number): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return String(time);
  return date.toISOString().slice(0, -cut).replace("T", " ");
}

/** A number in full, or a UTC time without its trailing zeros. */
export function levelLabel(value: number, kind: ColumnKind): string {
  if (kind !== "time") return String(value);
  const unit = [86_400_000, 60_000, 1000].findIndex((length) => value % length === 0);
  return timeLabel(value, TIME_CUTS.at(unit) as number);
}
