/** Changes to a figure's filter. Its tests add up: a row must pass them all. */
import type { Filter, FilterTest } from "trellis-gl";
import { HOUR_MS, MINUTE_MS } from "../../../src/core/numbers.js";
import type { Steps } from "../../../src/core/steps.js";
import { isEqual } from "../../../src/core/values.js";
import { parseTime } from "../../../src/formula/calendar.js";
import type { Range } from "../../../src/scale/axis.js";
import { multiplesInterval } from "../../../src/scale/bin-width.js";
import { exponentOf, formatValue } from "../../../src/scale/format.js";
import { topLevels } from "../../common/rows.js";
import type { Dataset } from "../dataset.js";
import { withOptions } from "../options.js";
import { termOfColumn, termsTested } from "../roles.js";
import type { Figure } from "../saved.js";
import { numericRange } from "./describe.js";

/** No box is drawn more finely than this share of its own width. */
const BOX_PRECISION = 1 / 2000;
const TIME_UNITS = [HOUR_MS, MINUTE_MS, 1000];
/** Float64 cannot count in units that are smaller beside a value than this allows. */
const MOST_UNITS = 2 ** 50;
const WHOLE_PART = /^(year|month|day|yday|weekday|hour|minute)\([^()]*\)$/;

export function withFilter(figure: Figure, filter: Filter): Figure {
  const spec = withOptions(figure.spec, { filter: filter.length > 0 ? filter : undefined });
  const tested = termsTested(filter);
  const termNames = figure.termNames?.filter(([term]) => tested.includes(term));
  return { ...figure, spec, termNames: termNames?.length ? termNames : undefined };
}

export function isTestOf(test: FilterTest, term: string, dataset: Dataset): boolean {
  if (!("column" in test)) return false;
  return (dataset.find(test.column)?.term ?? test.column) === term;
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
  const column = dataset.find(term);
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

/**
 * Adds the tests of a box or a lasso. In a plane they test its x and then its y, whose terms are too
 * long to read, and `axisNames` then gives their chips other words.
 */
export function withBrush(
  figure: Figure,
  brush: Filter,
  dataset: Dataset,
  axisNames?: string[],
): Figure {
  const { filter = [] } = figure.spec;
  const names = new Map(figure.termNames);
  if (axisNames) termsTested(brush).forEach((term, axis) => names.set(term, axisNames[axis]));
  const added = brush.map((test): FilterTest => {
    if (!("range" in test)) return test;
    const range = numericRange(test.range, dataset.read.timeZone);
    return rangeTest(test.column, readableRange(range, test.column, dataset), dataset);
  });
  const isNew = (test: FilterTest): boolean => !filter.some((known) => isEqual(known, test));
  return withFilter({ ...figure, termNames: [...names] }, [...filter, ...added.filter(isNew)]);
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
