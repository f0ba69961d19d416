/** The terms that a file's columns offer, and the best of them for a part that a figure lacks. */
import { quantile } from "d3-array";
import { columnInfo } from "trellis-gl/io";
import type { Column } from "./columns.js";
import type { Dataset } from "./dataset.js";

/** A number with no more values than this is more likely a code than a measurement. */
export const FEW_VALUES = 12;
/** The merit of a column that measures something finely. */
export const BEST_MERIT = 5;

/** By the names of their functions, from the finest. */
const CLOCK_PARTS = { clock: "Time of day", hour: "Hour" };
const DATE_PARTS = {
  weekday: "Weekday",
  day: "Day of month",
  yday: "Day of year",
  month: "Month",
  season: "Season",
  year: "Year",
};

/** The column as a figure should read it: times of day such as "14:30" go through `clock`. */
export const usualTerm = ({ term, isClock }: Column): string => (isClock ? `clock(${term})` : term);

/** The calendar parts of a column, as terms with their titles. A column of dates has no hours. */
export function partsOf(column: Column, { table }: Dataset): [term: string, title: string][] {
  if (column.isClock) return [[`floor(${usualTerm(column)})`, CLOCK_PARTS.hour]];
  if (column.kind !== "time") return [];
  const parts = { ...(!columnInfo(table[column.name]).dateOnly && CLOCK_PARTS), ...DATE_PARTS };
  return Object.entries(parts).map(([part, title]) => [`${part}(${column.term})`, title]);
}

/** Whether a term has a few separate values, as a category, a weekday or an hour has. */
export function isDiscrete({ kind, term }: Column): boolean {
  return kind === "text" || /^((hour|weekday|day|month|year)\(|floor\(clock\()/.test(term);
}

/** Whether nine values in ten lie within a fifth of the range, as delays and incomes do. */
export function hasLongTail({ kind, sample, range }: Column): boolean {
  if (kind !== "number") return false;
  const [low, high] = [0.05, 0.95].map((share) => quantile(sample as number[], share) ?? NaN);
  return high - low < (range[1] - range[0]) / 5;
}

/** How much a column is worth on an axis. At 0 it says nothing, or only tells rows apart. */
export function meritOf({ kind, distinct, isIdentifier, isClock, sample }: Column): number {
  if (distinct < 2 || isIdentifier) return 0;
  if (kind !== "text" || isClock) return distinct > FEW_VALUES ? BEST_MERIT : 4;
  if (distinct <= FEW_VALUES) return 2;
  return distinct < sample.length / 2 ? 1 : 0;
}

/** The columns from the most telling, each as a figure reads it. */
export function rankedColumns(dataset: Dataset): Column[] {
  const ranked = dataset.columns.toSorted((a, b) => meritOf(b) - meritOf(a));
  return ranked.map((column) => dataset.describe(usualTerm(column)));
}

/** Whether a column holds amounts, whose mean is worth showing. */
export const isAmount = (column: Column): boolean =>
  column.kind === "number" && !column.display && meritOf(column) > 0;

/** The most telling column that is not among `taken`, and that `suits` accepts. */
export function spareColumn(
  dataset: Dataset,
  taken: readonly string[],
  suits: (column: Column) => boolean,
): Column | undefined {
  return rankedColumns(dataset).find((column) => !taken.includes(column.term) && suits(column));
}
