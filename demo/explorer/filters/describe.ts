/** Says which rows a test keeps. Its bounds are written with every digit that they have. */
import type { FilterTest } from "trellis-gl";
import { columnInfo } from "trellis-gl/io";
import { DAY_MS } from "../../../src/core/numbers.js";
import { calendarInterval } from "../../../src/data/calendar-interval.js";
import { ascending, type Range } from "../../../src/scale/axis.js";
import { formatValue } from "../../../src/scale/format.js";
import { toNumber, type Position } from "../../../src/scale/positions.js";
import type { Column } from "../columns.js";
import type { Dataset } from "../dataset.js";
import { writeValue } from "../typed.js";

const MOST_LISTED = 6;
/** A map's projection, as a term, would fill the bar. */
const LONGEST_TERM = 40;
/** A name in a term, quoted or bare. The term is not parsed, since a link's may be faulty. */
const WORD = /`(?:\\.|[^`\\])*`|[\p{ID_Continue}.]+/gu;

/** A test may give a column by its name, or as a formula would. */
export function columnTested(term: string, dataset: Dataset): Column | undefined {
  return dataset.named(term) ?? dataset.column(term);
}

export function isDateOnly(term: string, dataset: Dataset): boolean {
  const column = columnTested(term, dataset);
  return column?.kind === "time" && columnInfo(dataset.table[column.name]).dateOnly;
}

/** A range as the library reads it. A link may give times as text, and the ends in either order. */
export function numbersIn(range: readonly Position[], timeZone: string | undefined): Range {
  return ascending(range.map((end) => toNumber(end, timeZone)) as Range);
}

function nameOf(term: string, dataset: Dataset, isWhole: boolean): string {
  const column = columnTested(term, dataset);
  if (column || isWhole || term.length <= LONGEST_TERM) return column?.name ?? term;
  const words = new Set(term.match(WORD));
  const read = dataset.columns.filter((one) => words.has(one.term));
  return `f(${read.map(({ name }) => name).join(", ")})`;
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
  const ends = [Math.ceil(from), isBelow ? to + 1 : Math.floor(to)];
  const [low, high] = textsOf(ends, (end) => writeValue(end, measure));
  return between(name, low, high, isBelow) + (timeZone ? ` (${timeZone})` : "");
}

function valueText(value: unknown, term: string, dataset: Dataset): string {
  if (value === null) return "missing";
  if (typeof value === "number") return writeValue(value, dataset.measureOf(term));
  // Quotes keep a comma in a value, or the word "missing", from being misread.
  const text = String(value);
  return /^(missing)?$|,|^\s|\s$/.test(text) ? `“${text}”` : text;
}

function textOf(test: FilterTest, dataset: Dataset, isWhole: boolean): string {
  if ("polygon" in test) {
    const [x, y] = [test.x, test.y].map((term) => nameOf(term, dataset, isWhole));
    return `${x} and ${y} inside a lasso of ${test.polygon.length} corners`;
  }
  const name = nameOf(test.column, dataset, isWhole);
  if ("range" in test) {
    return rangeText(name, test.column, numbersIn(test.range, dataset.read.timeZone), dataset);
  }
  if (test.in.length === 0) return `${name} is none of its values`;
  const listed = isWhole ? test.in : test.in.slice(0, MOST_LISTED);
  const texts = listed.map((value) => valueText(value, test.column, dataset));
  if (listed.length < test.in.length) texts.push(`${test.in.length - listed.length} more`);
  const last = texts.pop();
  return `${name} is ${texts.length > 0 ? `${texts.join(", ")} or ${last}` : last}`;
}

/** `short` differs only where a list or a term is too long for a chip. */
export function testText(test: FilterTest, dataset: Dataset): { short: string; whole: string } {
  return { short: textOf(test, dataset, false), whole: textOf(test, dataset, true) };
}
