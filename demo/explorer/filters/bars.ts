/** Sorts a column of numbers or times into the few bars of its histogram, and finds their ranges. */
import { tickStep } from "d3-array";
import { DAY_MS, LAST_TIME } from "../../../src/core/numbers.js";
import { inRuns, type Steps } from "../../../src/core/steps.js";
import type { TimeUnit } from "../../../src/data/calendar-interval.js";
import type { Floats, NumberColumn } from "../../../src/data/column.js";
import type { Range } from "../../../src/scale/axis.js";
import {
  durationInterval,
  multiplesInterval,
  type Interval,
} from "../../../src/scale/bin-width.js";
import { lengthOf, type Duration } from "../../../src/scale/duration.js";
import { sampledRows } from "../columns.js";
import type { Coded } from "./counter.js";

/** Bar i holds `[edges[i], edges[i + 1])`, and the two outer bars also hold all that lies beyond. */
export interface Bars extends Coded {
  kind: NumberColumn["kind"];
  edges: number[];
  /** The extremes of each bar's values. They are Infinity and -Infinity in an empty bar. */
  least: Float64Array;
  greatest: Float64Array;
  /** Whether every value is a whole number. */
  isWhole: boolean;
}

/** The first and the last of a run of bars. */
export type Span = [first: number, last: number];

const USUAL_BARS = 28;
const MOST_BARS = 48;
/** The share of the rows at each end that may count as outliers. */
const TAIL = 0.005;

const COUNTS_OF_UNITS: Record<TimeUnit, number[]> = {
  millisecond: [1, 5, 20, 100],
  second: [1, 5, 15],
  minute: [1, 5, 15],
  hour: [1, 3, 6],
  day: [1],
  week: [1],
  month: [1, 3],
  year: [1, 2, 5, 10, 25, 100, 1000, 20_000],
};
const DURATIONS = Object.entries(COUNTS_OF_UNITS).flatMap(([unit, counts]) =>
  counts.map((count) => ({ unit, count }) as Duration),
);

interface Survey {
  min: number;
  max: number;
  isWhole: boolean;
}

function surveyRun(values: Floats, survey: Survey): void {
  let { min, max, isWhole } = survey;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (value < min) min = value;
    if (value > max) max = value;
    if (value !== Math.floor(value)) isWhole = false;
  }
  Object.assign(survey, { min, max, isWhole });
}

/** Wild outliers would squash all other rows into one bar, so they are left to the outer bars. */
function usualRange(values: Floats, { min, max }: Survey): Range {
  const picked = Float64Array.from(sampledRows(values.length), (row) => values[row]);
  const sample = picked.filter(Number.isFinite).sort();
  const tail = Math.floor(TAIL * sample.length);
  const [low, high] = [sample[tail], sample[sample.length - 1 - tail]];
  return low < high && high - low < 0.7 * (max - min) ? [low, high] : [min, max];
}

interface BarOptions {
  timeZone?: string;
  dateOnly?: boolean;
}

function timeInterval([low, high]: Range, { timeZone, dateOnly }: BarOptions): Interval {
  const shortest = Math.max((high - low) / MOST_BARS, dateOnly ? DAY_MS : 0);
  const duration = DURATIONS.find((one) => lengthOf(one) >= shortest)!;
  return durationInterval(duration, timeZone);
}

function edgesOf(column: NumberColumn, survey: Survey, options: BarOptions): number[] {
  const [low, high] = usualRange(column.values, survey);
  const width = Math.max(tickStep(low, high, USUAL_BARS), survey.isWhole ? 1 : 0);
  // A span that float64 cannot divide, or cannot hold, gets one bar.
  const isDivisible =
    low < high && width < Infinity && high + width / 4 > high && low - width < low;
  if (!isDivisible) return [low, high];
  const isTime = column.kind === "time" && Math.max(-low, high) < LAST_TIME / 2;
  const interval = isTime ? timeInterval([low, high], options) : multiplesInterval(width);
  return interval.range(interval.floor(low), interval.offset(high, 1));
}

/** The bars are nearly even, so a guess is seldom more than one bar out. */
function barOf(edges: number[], value: number): number {
  const last = edges.length - 2;
  const guess = ((value - edges[0]) / (edges[last + 1] - edges[0])) * (last + 1);
  let bar = guess > last ? last : guess > 0 ? Math.floor(guess) : 0;
  while (bar > 0 && value < edges[bar]) bar--;
  while (bar < last && value >= edges[bar + 1]) bar++;
  return bar;
}

function sortRun(values: Floats, bars: Bars, start: number, end: number): void {
  const { codes, edges, least, greatest } = bars;
  for (let row = start; row < end; row++) {
    const value = values[row];
    if (Number.isNaN(value)) {
      codes[row] = -1;
      continue;
    }
    const bar = barOf(edges, value);
    codes[row] = bar;
    if (value < least[bar]) least[bar] = value;
    if (value > greatest[bar]) greatest[bar] = value;
  }
}

export function* barsOf(column: NumberColumn, options: BarOptions = {}): Steps<Bars> {
  const { kind, values } = column;
  const survey = { min: Infinity, max: -Infinity, isWhole: true };
  yield* inRuns(values.length, (start, end) => surveyRun(values.subarray(start, end), survey));
  const edges = edgesOf(column, survey, options);
  const size = edges.length - 1;
  const bars: Bars = {
    kind,
    edges,
    size,
    isWhole: survey.isWhole,
    codes: new Int8Array(values.length),
    least: new Float64Array(size).fill(Infinity),
    greatest: new Float64Array(size).fill(-Infinity),
  };
  yield* inRuns(values.length, (start, end) => sortRun(values, bars, start, end));
  return bars;
}

/** A filter's range includes its ends, and so must stop short of any row on the next bar's edge. */
function upperEnd({ edges, least, greatest, isWhole }: Bars, last: number): number {
  const edge = edges[last + 1];
  if (isWhole) return edge - 1;
  if (least[last + 1] !== edge) return edge;
  // Any value within an empty bar will do.
  const middle = Number(((edges[last] + edge) / 2).toPrecision(15));
  return greatest[last] > -Infinity ? greatest[last] : middle;
}

/** The range that holds just the rows of these bars. An outer bar leaves its end open. */
export function rangeOfBars(bars: Bars, [first, last]: Span): Range {
  const { kind, edges, size, least, greatest } = bars;
  const isOneValue = first === last && least[first] === greatest[first];
  if (isOneValue && kind === "number") return [least[first], least[first]];
  const from = first === 0 ? -Infinity : edges[first];
  return [from, last === size - 1 ? Infinity : upperEnd(bars, last)];
}

/** The bars that a range reaches into. */
export function barsInRange({ edges, least, isWhole }: Bars, [from, to]: Range): Span {
  const [first, last] = [barOf(edges, from), barOf(edges, to)];
  const onlyTouches = !isWhole && last > first && to === edges[last] && least[last] !== to;
  return [first, onlyTouches ? last - 1 : last];
}
