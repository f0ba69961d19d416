/** Changes to a figure's filter. Its tests add up: a row must pass them all. */
import { PlotError, type Filter, type FilterTest } from "trellis-gl";
import { HOUR_MS, MINUTE_MS } from "../../../src/core/numbers.js";
import { runNow, type Steps } from "../../../src/core/steps.js";
import { isEqual } from "../../../src/core/values.js";
import type { CategoryColumn } from "../../../src/data/column.js";
import { inShownOrder } from "../../../src/data/levels.js";
import { parseTime } from "../../../src/formula/calendar.js";
import { within } from "../../../src/panels/region.js";
import { AXES, type Range } from "../../../src/scale/axis.js";
import { multiplesInterval } from "../../../src/scale/bin-width.js";
import { exponentOf, formatValue } from "../../../src/scale/format.js";
import { topLevels } from "../../common/rows.js";
import type { Dataset } from "../dataset.js";
import { withOptions } from "../options.js";
import { rolesOf, termOfColumn } from "../roles.js";
import type { Figure } from "../saved.js";
import { counterOf } from "./counter.js";
import { columnTested, numbersIn } from "./describe.js";

/** No box is drawn more finely than this share of its own width. */
const BOX_PRECISION = 1 / 2000;
const TIME_UNITS = [HOUR_MS, MINUTE_MS, 1000];
/** Float64 cannot count in units that are smaller beside a value than this allows. */
const MOST_UNITS = 2 ** 50;
const WHOLE_PART = /^(year|month|day|yday|weekday|hour|minute)\([^()]*\)$/;

export function withFilter(figure: Figure, filter: Filter): Figure {
  const spec = withOptions(figure.spec, { filter: filter.length > 0 ? filter : undefined });
  return { ...figure, spec };
}

export function isTestOf(test: FilterTest, term: string, dataset: Dataset): boolean {
  if (!("column" in test)) return false;
  return (columnTested(test.column, dataset)?.term ?? test.column) === term;
}

/** Puts `test` in the place of `old`, or after the rest. Without `test`, it only removes. */
export function withTest(figure: Figure, old?: FilterTest, test?: FilterTest): Figure {
  const { filter = [] } = figure.spec;
  const place = old ? filter.indexOf(old) : filter.length;
  return withFilter(figure, filter.toSpliced(place, 1, ...(test ? [test] : [])));
}

/** Times are written by the clock, so that the filter keeps its days under another time zone. */
export function rangeTest(term: string, range: Range, dataset: Dataset): FilterTest {
  const { kind, timeZone } = dataset.measureOf(term);
  if (kind !== "time") return { column: term, range };
  const ends = range.map((time) => {
    const text = formatValue(time, "time", undefined, timeZone);
    return parseTime(text, timeZone) === time ? text : time;
  });
  return { column: term, range: ends };
}

function holdsWholeNumbers(term: string, dataset: Dataset): boolean {
  const column = columnTested(term, dataset);
  if (column?.kind !== "number") return WHOLE_PART.test(term);
  return (dataset.table[column.name] as Float64Array).every((value) => !(Math.abs(value % 1) > 0));
}

/** The unit to which one end of a box of this width can be rounded without moving a pixel. */
function unitOfEnd(end: number, width: number, isTime: boolean): number {
  const slack = width * BOX_PRECISION;
  if (isTime) return TIME_UNITS.find((unit) => unit <= slack) ?? 1;
  // On a log axis, the pixels are finer near zero.
  return Number(`1e${exponentOf(Math.min(slack, Math.abs(end) * BOX_PRECISION))}`);
}

/** A box's ends come from pixels, and have 17 digits. These have few enough to read on a chip. */
function readableRange([from, to]: Range, term: string, dataset: Dataset): Range {
  const wholes: Range = [Math.ceil(from), Math.floor(to)];
  if (wholes[0] <= wholes[1] && holdsWholeNumbers(term, dataset)) return wholes;
  const isTime = dataset.measureOf(term).kind === "time";
  function rounded(end: number, stepsUp: number): number {
    const unit = unitOfEnd(end, to - from, isTime);
    const isRoundable = from < to && Math.abs(end) / unit < MOST_UNITS;
    if (!isRoundable) return end;
    const multiples = multiplesInterval(unit);
    return multiples.floor(end) === end ? end : multiples.offset(end, stepsUp);
  }
  return [rounded(from, 0), rounded(to, 1)];
}

/** Adds the tests of a box, a lasso or a click on the figure. */
export function withBrush(figure: Figure, brush: Filter, dataset: Dataset): Figure {
  const { filter = [] } = figure.spec;
  const added = brush.map((test): FilterTest => {
    if (!("range" in test)) return test;
    const range = numbersIn(test.range, dataset.read.timeZone);
    return rangeTest(test.column, readableRange(range, test.column, dataset), dataset);
  });
  const isNew = (test: FilterTest): boolean => !filter.some((known) => isEqual(known, test));
  return withFilter(figure, [...filter, ...added.filter(isNew)]);
}

/** The top values of a column are taken among those that are ticked, so that any can have a panel. */
export function withTopsAmongTicked(figure: Figure, dataset: Dataset): Figure {
  const top = figure.top?.map(({ column, count }) => {
    const lists = (figure.spec.filter ?? []).flatMap((test) =>
      "in" in test && isTestOf(test, termOfColumn(column), dataset) ? [test.in] : [],
    );
    if (lists.length === 0) return { column, count };
    const [first, ...others] = lists.map((list) => list.filter((one) => one !== null).map(String));
    const among = first.filter((value) => others.every((list) => list.includes(value)));
    return { column, count, among };
  });
  return isEqual(top, figure.top) ? figure : { ...figure, top };
}

/** The tests that keep the rows of the top values. With the filter, they give the figure's rows. */
export function* testsOfTops({ top }: Figure, dataset: Dataset): Steps<Filter> {
  const levels = yield* topLevels(dataset.table, top);
  return Object.entries(levels).map(([name, kept]) => ({ column: termOfColumn(name), in: kept }));
}

/** The categories along the figure's axis of this term, if it has such an axis. */
function categoriesOf(term: string, figure: Figure, dataset: Dataset): string[] | undefined {
  const { spec } = figure;
  const roles = rolesOf(spec.formula);
  const { name, kind, term: written } = dataset.describe(term);
  const axis = AXES.find((one) => roles[one] === written);
  if (!axis || kind !== "text" || spec.scales?.[axis]?.type === "time") return undefined;

  const counter = counterOf(dataset);
  const column = runNow(counter.columnOf(term)) as CategoryColumn;
  const coded = { codes: column.codes, size: column.levels.length };
  const counts = runNow(counter.count(coded, runNow(testsOfTops(figure, dataset))));
  const present = column.levels.filter((_, code) => counts[code + 1] > 0);
  const first = spec.levels?.[name] ?? runNow(topLevels(dataset.table, figure.top))[name] ?? [];
  const given = Array.from(first, String).filter((level) => present.includes(level));
  return [...new Set([...given, ...inShownOrder(present, column.order)])];
}

/**
 * A link may test an axis of categories by their positions 1, 2, 3… Those mean nothing to the list
 * of columns or to another figure, so such a test is rewritten to name its categories.
 */
export function withCategoriesNamed(figure: Figure, dataset: Dataset): Figure {
  function named(test: FilterTest): FilterTest {
    if ("in" in test) return test;
    if ("range" in test) {
      const categories = categoriesOf(test.column, figure, dataset);
      if (!categories) return test;
      return { column: test.column, in: within(categories, numbersIn(test.range, undefined)) };
    }
    const x = test.levels?.x ?? categoriesOf(test.x, figure, dataset);
    const y = test.levels?.y ?? categoriesOf(test.y, figure, dataset);
    return x || y ? { ...test, levels: { ...(x && { x }), ...(y && { y }) } } : test;
  }
  try {
    const filter = figure.spec.filter?.map(named);
    return isEqual(filter, figure.spec.filter) ? figure : withFilter(figure, filter!);
  } catch (error) {
    // A faulty term is for the figure to explain.
    if (error instanceof PlotError) return figure;
    throw error;
  }
}
