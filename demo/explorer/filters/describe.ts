/** Says which rows a test keeps. Its bounds are written with every digit that they have. */
import type { FilterTest } from "trellis-gl";
import { columnInfo } from "trellis-gl/io";
import { DAY_MS } from "../../../src/core/numbers.js";
import { calendarInterval } from "../../../src/data/calendar-interval.js";
import { ascending, type Range } from "../../../src/scale/axis.js";
import { formatValue } from "../../../src/scale/format.js";
import { toNumber, type Position } from "../../../src/scale/positions.js";
import type { Dataset } from "../dataset.js";
import type { Figure } from "../saved.js";
import { writeValue } from "../typed.js";

export function isDateOnly(term: string, dataset: Dataset): boolean {
  const column = dataset.find(term);
  return column?.kind === "time" && columnInfo(dataset.table[column.name]).dateOnly;
}

/** A range as the library reads it. A link may give times as text, and the ends in either order. */
export function numericRange(range: readonly Position[], timeZone: string | undefined): Range {
  return ascending(range.map((end) => toNumber(end, timeZone)) as Range);
}

/** `high` is left out of the range if `isBelow`. An end that is not given is open. */
function between(name: string, low?: string, high?: string, isBelow = false): string {
  if (high === undefined) return low === undefined ? `${name} is not missing` : `${name} ≥ ${low}`;
  if (low === high && !isBelow) return `${name} = ${low}`;
  const upper = `${name} ${isBelow ? "<" : "≤"} ${high}`;
  return low === undefined ? upper : `${low} ≤ ${upper}`;
}

function rangeText(name: string, term: string, [from, to]: Range, dataset: Dataset): string {
  const measure = dataset.measureOf(term);
  const { timeZone } = measure;
  const textsOf = (ends: number[], write: (end: number) => string) =>
    ends.map((end) => (Number.isFinite(end) ? write(end) : undefined));
  if (measure.kind !== "time") {
    const [low, high] = textsOf([from, to], (end) => writeValue(end, measure));
    return between(name, low, high);
  }
  if (isDateOnly(term, dataset)) {
    // A date stands at its midnight, so one that the range starts after is not in it.
    const days = calendarInterval("day", 1, timeZone);
    const first = Number.isFinite(from) && days.floor(from) < from ? days.offset(from, 1) : from;
    const [low, high] = textsOf([first, to], (end) => formatValue(end, "time", DAY_MS, timeZone));
    return between(name, low, high);
  }
  // A range that ends on the last millisecond of March reads better as "< April 1".
  const isBelow = (to + 1) % 1000 === 0;
  const [low] = textsOf([Math.ceil(from)], (end) => writeValue(end, measure));
  const [high] = textsOf([to], (end) =>
    isBelow ? writeValue(end + 1, measure) : writeValue(Math.floor(end), measure, 1),
  );
  return between(name, low, high, isBelow) + (timeZone ? ` (${timeZone})` : "");
}

function valueText(value: unknown, term: string, dataset: Dataset): string {
  if (value === null) return "missing";
  if (typeof value === "number") return writeValue(value, dataset.measureOf(term));
  // Quotes keep a comma in a value, or the word "missing", from being misread.
  const text = String(value);
  return /^(missing)?$|,|^\s|\s$/.test(text) ? `“${text}”` : text;
}

export function testText(
  test: FilterTest,
  dataset: Dataset,
  termNames: Figure["termNames"] = [],
): string {
  const nameOf = (term: string): string =>
    termNames.find(([named]) => named === term)?.[1] ?? dataset.find(term)?.name ?? term;
  if ("polygon" in test) {
    return `${nameOf(test.x)} and ${nameOf(test.y)} inside a lasso of ${test.polygon.length} corners`;
  }
  const name = nameOf(test.column);
  if ("range" in test) {
    return rangeText(name, test.column, numericRange(test.range, dataset.read.timeZone), dataset);
  }
  if (test.in.length === 0) return `${name} is none of its values`;
  const texts = test.in.map((value) => valueText(value, test.column, dataset));
  const last = texts.pop();
  return `${name} is ${texts.length > 0 ? `${texts.join(", ")} or ${last}` : last}`;
}
