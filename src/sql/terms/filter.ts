/** A filter's tests, as SQL over the table. A row passes where its test is TRUE. */
import { PlotError } from "../../core/errors.js";
import { DAY_MS } from "../../core/numbers.js";
import type { Term } from "../../formula/expression.js";
import type { RowTest } from "../../grid/source.js";
import { ascending, finiteRangeOf, type Range } from "../../scale/axis.js";
import { isLong, type Dialect, type Value } from "../dialects.js";
import { allOf, between, double } from "../text.js";
import { asNumber, asText, inList, isCategory } from "./values.js";
import type { TermWriter } from "./write.js";

/** A bound on a time is loosened by more than a day's rounding and any time zone together. */
const SLACK_MS = 3 * DAY_MS;
/** Every type of time can hold these, nanoseconds included. */
const [EARLIEST, LATEST] = [Date.UTC(1700, 0), Date.UTC(2200, 0)];

function dateBeyond(time: number, side: number): string | undefined {
  if (!(time > EARLIEST && time < LATEST)) return undefined;
  return `DATE '${new Date(time + side * SLACK_MS).toISOString().slice(0, 10)}'`;
}

function integerBeyond(value: number, side: number): string | undefined {
  const whole = Math.round(value) + side;
  return Number.isSafeInteger(whole) ? String(whole) : undefined;
}

/**
 * Engines skip blocks and partitions only for tests on a column as it is stored. So beside each exact
 * test on a converted value go these looser ones, which every row with its value in the range passes.
 */
export function pruningTests({ kind, stored }: Value, [lo, hi]: Range): string[] {
  if (stored === undefined) return [];
  const beyond = kind === "time" ? dateBeyond : integerBeyond;
  const [least, most] = [beyond(lo, -1), beyond(hi, 1)];
  return [...(least ? [`${stored} >= ${least}`] : []), ...(most ? [`${stored} <= ${most}`] : [])];
}

/** A lasso is cut into bands, so that a row meets only the sides at its own height. */
const MOST_HALVINGS = 4;
const FEW_SIDES = 12;

interface Place {
  x: string;
  y: string;
  dialect: Dialect;
}

/** A side of a polygon: its lowest and highest y, where it starts, and how far it goes. */
type Side = [low: number, high: number, x: number, y: number, run: number, rise: number];

function crossings(sides: Side[], place: Place, [bottom, top]: Range, halvings: number): string {
  const { x, y, dialect } = place;
  if (sides.length <= FEW_SIDES || halvings === 0) {
    return dialect.countPassing(
      sides,
      ([low, high, fromX, fromY, run, rise]) =>
        `${y} >= ${low} AND ${y} < ${high} AND ${x} < ${fromX} + (${y} - ${fromY}) * ${run} / ${rise}`,
    );
  }
  const middle = bottom / 2 + top / 2;
  const [lower, upper] = [
    sides.filter(([low]) => low < middle),
    sides.filter(([, high]) => high > middle),
  ];
  const below = crossings(lower, place, [bottom, middle], halvings - 1);
  const above = crossings(upper, place, [middle, top], halvings - 1);
  return `CASE WHEN ${y} < ${double(middle)} THEN ${below} ELSE ${above} END`;
}

/** `isInside` in SQL, with the same arithmetic step for step. */
function inPolygon(polygon: [number, number][], place: Place): string {
  const sides = polygon.flatMap(([toX, toY], i): Side[] => {
    const [x, y] = polygon.at(i - 1)!;
    return y === toY ? [] : [[Math.min(y, toY), Math.max(y, toY), x, y, toX - x, toY - y]];
  });
  const heights = finiteRangeOf(polygon.map((corner) => corner[1]));
  // Most rows fail this at once, and a file's statistics may rule out whole blocks of them.
  const isAtItsHeight = between(place.y, double(heights[0]), double(heights[1]));
  return allOf([isAtItsHeight, `${crossings(sides, place, heights, MOST_HALVINGS)} % 2 = 1`]);
}

/** The rows under test. */
export interface Subject {
  dialect: Dialect;
  terms: TermWriter;
  /** The categories of the axis that shows this term, if one does, as plain numbers count them. */
  categoriesOf(term: Term): string[] | undefined;
}

/** A text's position among some categories, from 1. */
export function positionAmong(categories: string[], value: Value, dialect: Dialect): Value {
  return { kind: "number", sql: `(${dialect.placeIn(categories, asText(value))} + 1e0)` };
}

/** Categories are tested by their positions: among `levels` if the test has them, or on their axis. */
export async function numbersFor(term: Term, subject: Subject, levels?: string[]): Promise<Value> {
  const value = await subject.terms.write(term);
  if (!isCategory(value)) return value;
  const categories = levels ?? subject.categoriesOf(term);
  if (categories) return positionAmong(categories, value, subject.dialect);
  if (value.kind === "boolean") return { kind: "number", sql: asNumber(value, term.label) };
  const trouble = `The filter compares "${term.label}" with numbers, but it holds text.`;
  throw new PlotError("bad-option", `${trouble} List the levels to keep with "in".`);
}

async function writeTest(test: RowTest, subject: Subject): Promise<string> {
  const { terms, dialect } = subject;
  if ("in" in test) {
    return inList(await terms.write(test.term), test.in, { dialect, timeZone: terms.timeZone });
  }
  if ("polygon" in test) {
    const x = await numbersFor(test.x, subject, test.levels?.x);
    const y = await numbersFor(test.y, subject, test.levels?.y);
    const isInside = (x: string, y: string) => inPolygon(test.polygon, { x, y, dialect });
    // Each side repeats x and y, and engines take minutes to plan that many copies of long terms.
    if (isLong(x.sql) || isLong(y.sql)) return dialect.atPoint(x.sql, y.sql, isInside);
    return isInside(x.sql, y.sql);
  }
  const [lo, hi] = ascending(test.range);
  const value = await numbersFor(test.term, subject);
  return allOf([...pruningTests(value, [lo, hi]), between(value.sql, double(lo), double(hi))]);
}

export async function writeFilter(filter: RowTest[], subject: Subject): Promise<string[]> {
  const tests: string[] = [];
  for (const test of filter) tests.push(await writeTest(test, subject));
  return tests;
}
