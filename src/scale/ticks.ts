/** Chooses the values that get a tick, on an axis or a key. */
import { range as sequence, ticks as roundTicks } from "d3-array";
import { HOUR_MS, LAST_TIME } from "../core/numbers.js";
import { calendarInterval, UNIT_MS, type TimeUnit } from "../data/calendar-interval.js";
import type { ColumnKind } from "../data/column.js";
import { displayName, type Display } from "../formula/display.js";
import { ascending, type Axis, type Range, type TickOptions } from "./axis.js";
import { exponentOf } from "./format.js";
import { isWhole } from "./step.js";
import { forwardLimitOf, inverseOf, type TransformType } from "./transform.js";

/** An axis or a key, reduced to what choosing and labelling its ticks needs. */
export interface TickScale extends TickOptions {
  kind: ColumnKind;
  /** "uneven" is any other monotonic scale. */
  type: TransformType | "uneven";
  categories: readonly string[];
  /** Ascending, in data units. */
  range: Range;
  /** In pixels. */
  length: number;
  /** How many pixels from the left or the top a value stands. */
  place(value: number): number;
  /** Whether fractions make no sense. */
  whole?: boolean;
  timeZone?: string;
  /** For times: the gap between the values, in milliseconds. Closer ticks would name none of them. */
  leastGap?: number;
  /** Set where the values are hours of the day, which "clock" labels as "14:30". */
  hours?: "clock" | "hour";
  /** Labels to use as they are, by value. */
  names?: ReadonlyMap<number, string>;
}

export interface LabelledAxis extends Axis, TickOptions {
  /** What the numbers stand for, where that decides their ticks or their labels. */
  display?: Display | "hour";
  /** The pixels to keep for labels of the usual size, whatever the limits turn out to be. */
  labelWidth?: number;
}

/** Months and weekdays are ticked as categories are, which also stand at 1, 2, 3… */
function calendarNamesOf({ kind, transform, format, ticks, display }: LabelledAxis) {
  if (display !== "month" && display !== "weekday") return undefined;
  const names = Array.from({ length: 12 }, (_, i) => displayName(display, i + 1) ?? []).flat();
  const areTicksNamed = typeof ticks !== "object" || ticks.every((tick) => names[tick - 1]);
  const isPlain = kind === "number" && transform.type === "linear" && format === undefined;
  return isPlain && areTicksNamed ? names : undefined;
}

/** `limits` are in axis units, the one at the left or the top first. */
export function tickScaleOf(axis: LabelledAxis, limits: Range, length: number): TickScale {
  const { kind, transform, categories, format, ticks, timeZone, step, display } = axis;
  const forward = forwardLimitOf(transform);
  const inverse = inverseOf(transform);
  const [from, to] = limits;
  // A hair wider, so that a tick on a limit survives the round trip through the transform.
  const hair = transform.type === "linear" ? 0 : Math.abs(to - from) * 1e-9;
  const [lo, hi] = ascending(limits);
  const least = { sqrt: 0, log: 1e-307 }[transform.type as string] ?? -Number.MAX_VALUE;
  const range: Range = [
    Math.max(inverse(lo - hair), least),
    Math.min(inverse(hi + hair), Number.MAX_VALUE),
  ];
  const names = calendarNamesOf(axis);
  const hasWholeValues = kind === "number" && (isWhole(step) || display === "hour");
  const isHours = kind === "number" && (display === "clock" || display === "hour");
  return {
    kind: names ? "category" : kind,
    type: transform.type,
    categories: names ?? categories,
    timeZone,
    leastGap: kind === "time" ? step?.size : undefined,
    hours: isHours ? display : undefined,
    // A view that lies between two whole numbers has only fractions to show.
    whole: hasWholeValues && typeof ticks !== "object" && Math.ceil(range[0]) <= range[1],
    format,
    ticks,
    length,
    range,
    // In halves, since the difference of two huge limits may overflow.
    place: (value) =>
      length * (from === to ? 0.5 : (forward(value) / 2 - from / 2) / (to / 2 - from / 2)),
  };
}

/** Multiplies by a power of ten in the decimal text, which is exact where arithmetic is not. */
function shifted(value: number, places: number): number {
  const [mantissa, exponent] = value.toExponential().split("e");
  return Number(`${mantissa}e${Number(exponent) + places}`);
}

function linearTicks({ range: [lo, hi], whole }: TickScale, count: number): number[] {
  // d3's ticks are inexact past 1e±22, and the width of a range may overflow. So it is given a
  // huge or tiny range in units of a power of ten.
  const magnitude = exponentOf(hi / 2 - lo / 2);
  const places = Math.abs(magnitude) > 15 ? magnitude : 0;
  const [start, stop] = [shifted(lo, -places), shifted(hi, -places)];
  // Whole numbers can use no finer step than 1.
  const ticks = roundTicks(start, stop, whole ? Math.min(count, hi - lo) : count);
  return ticks.map((tick) => shifted(tick, places));
}

/** A round value, and the round step that it is a multiple of. */
type Round = [value: number, step: number];

export function roundestIn([lo, hi]: Range): Round | undefined {
  if (lo <= 0 && hi >= 0) return [0, Infinity];
  if (hi < 0) {
    const mirrored = roundestIn([-hi, -lo]);
    return mirrored && [-mirrored[0], mirrored[1]];
  }
  const top = exponentOf(hi);
  const simplest = [1, 5, 2, 3]
    .map((mantissa) => Number(`${mantissa}e${top}`))
    .find((value) => value >= lo && value <= hi);
  if (simplest !== undefined) return [simplest, Infinity];
  for (let exponent = top; exponent > top - 15; exponent--) {
    for (const mantissa of [5, 2, 1]) {
      const step = Number(`${mantissa}e${exponent}`);
      const value = Number(`${Math.ceil(lo / step) * mantissa}e${exponent}`);
      if (value <= hi) return [value, step];
    }
  }
  return undefined;
}

/** The middle of an interval. It is the geometric mean where the interval spans decades. */
function between(lo: number, hi: number): number {
  if (lo < 0 && hi > 0) return 0;
  if (hi <= 0) return -between(-hi, -lo);
  return hi > 4 * lo ? Math.sqrt(Math.max(lo, Number.MIN_VALUE)) * Math.sqrt(hi) : lo / 2 + hi / 2;
}

/**
 * Ticks for any monotonic scale: the roundest value first, and then the same in the gaps left. d3
 * gives sqrt and symlog scales linear ticks, which crowd at one end, and lacks the others.
 */
function unevenTicks(scale: TickScale, count: number): number[] {
  const [first, last] = scale.range;
  const start = scale.place(first);
  const distanceOf = (value: number) => Math.abs(scale.place(value) - start);
  const spacing = (0.7 * scale.length) / count;

  /** Two values close on either side of the one that stands at `distance`. */
  function bracket(distance: number): Range {
    let [lo, hi] = scale.range;
    for (let i = 0; i < 32; i++) {
      const middle = between(lo, hi);
      if (distanceOf(middle) < distance) lo = middle;
      else hi = middle;
    }
    return [lo, hi];
  }

  const above = (value: number) => bracket(distanceOf(value) + spacing)[1];
  const below = (value: number) => bracket(distanceOf(value) - spacing)[0];

  function fill(lo: number, hi: number): number[] {
    const gap: Range = scale.whole ? [Math.ceil(lo), Math.floor(hi)] : [lo, hi];
    const round = gap[0] <= gap[1] && roundestIn(gap);
    // Rounding can leave the value outside a gap of a few digits, which would then never shrink.
    if (!round || !(round[0] >= lo && round[0] <= hi)) return [];
    const [value, step] = round;
    const [before, after] = [below(value), above(value)];
    // Only a very narrow gap gives a value with so many digits, and it looks better left empty.
    if (step < Math.max(value - before, after - value) / 2.4) return [];
    return [
      ...(before < value && distanceOf(value) >= spacing ? fill(lo, before) : []),
      value,
      ...(after > value && distanceOf(last) - distanceOf(value) >= spacing ? fill(after, hi) : []),
    ];
  }

  // The ends of a scale that follows no formula cannot be guessed, so they are named.
  if (scale.type !== "uneven") return fill(first, last);
  return [first, ...fill(above(first), below(last)), last];
}

const DIGITS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/**
 * The values with these leading digits in every decade or, where there are `count` decades or more,
 * in about `count` of them.
 */
function decadeTicks({ range: [lo, hi] }: TickScale, digits: number[], count = Infinity): number[] {
  const [first, last] = [Math.log10(lo), Math.log10(hi)];
  const exponents =
    last - first < count
      ? sequence(Math.floor(first), Math.floor(last) + 1)
      : roundTicks(first, last, count).filter(Number.isInteger);
  const values = exponents.flatMap((exponent) => digits.map((digit) => shifted(digit, exponent)));
  return values.filter((value) => value >= lo && value <= hi);
}

function decadesOf({ range: [lo, hi] }: TickScale): number {
  return Math.log10(hi) - Math.log10(lo);
}

function logTicks(scale: TickScale, count: number): number[] {
  const perDecade = count / decadesOf(scale);
  if (perDecade > 6) return unevenTicks(scale, count);
  if (perDecade > 2.2) return decadeTicks(scale, [1, 2, 5]);
  if (perDecade > 1.6) return decadeTicks(scale, [1, 3]);
  return decadeTicks(scale, [1], count * 1.3);
}

/** Whether the range is so short that the scale is nearly linear over it. */
function isStraight({ range: [lo, hi], place }: TickScale): boolean {
  return [0.25, 0.5, 0.75].every((share) => {
    const placed = (place(lo * (1 - share) + hi * share) - place(lo)) / (place(hi) - place(lo));
    return Math.abs(placed - share) < 0.1;
  });
}

export function isOnCalendar({ kind, range }: TickScale): boolean {
  return kind === "time" && range[0] >= -LAST_TIME && range[1] <= LAST_TIME;
}

const ROUND_COUNTS = [1, 2, 5].flatMap((digit) => [0, 1, 2, 3, 4, 5].map((k) => digit * 10 ** k));

/** The gaps between the ticks of a time axis, from fine to coarse. */
const TIME_GAPS = Object.entries({
  millisecond: ROUND_COUNTS.filter((count) => count < 1000),
  second: [1, 2, 5, 15, 30],
  minute: [1, 2, 5, 15, 30],
  hour: [1, 2, 3, 6, 12],
  day: [1, 2],
  week: [1, 2],
  month: [1, 2, 3, 6],
  year: ROUND_COUNTS,
})
  .flatMap(([name, counts]) => {
    const unit = name as TimeUnit;
    return counts.map((count) => ({ unit, count, size: count * UNIT_MS[unit] }));
  })
  .sort((a, b) => a.size - b.size);

/** Ticks by the clocks of a time zone. d3's know only UTC and the machine's own zone. */
function timeTicks([lo, hi]: Range, count: number, timeZone?: string, leastGap = 0): number[] {
  const wanted = Math.max((hi - lo) / count, Math.min(leastGap, hi - lo));
  const misfit = ({ size }: { size: number }) => Math.abs(Math.log(size / wanted));
  const gap = TIME_GAPS.reduce((best, other) => (misfit(other) < misfit(best) ? other : best));
  return calendarInterval(gap.unit, gap.count, timeZone).range(lo, hi);
}

/** Whether the values are hours of a day, and the range is long enough for a clock to tell. */
export function isOnClock({ hours, type, range: [lo, hi] }: TickScale): boolean {
  const seconds = 3600 * (Math.min(hi, 24) - Math.max(lo, 0));
  return hours !== undefined && type === "linear" && seconds >= 10;
}

function clockTicks({ range: [lo, hi], hours, whole }: TickScale, count: number): number[] {
  // `hour` ends at 23, and a tick at 24 would name an hour that no row can have.
  const inDay: Range = [Math.max(lo, 0), Math.min(hi, hours === "hour" ? 23 : 24)];
  const share = (inDay[1] - inDay[0]) / (hi - lo);
  const times = inDay.map((end) => end * HOUR_MS) as Range;
  const ticks = timeTicks(times, Math.max(1, count * share), "UTC", whole ? HOUR_MS : 1000);
  return ticks.map((time) => time / HOUR_MS);
}

/** Counted from the first category, so that the same ones stay labelled under panning. */
function categoryTicks({ range: [lo, hi], categories }: TickScale, count: number): number[] {
  const stride = Math.max(1, Math.ceil(Math.min(hi - lo, 2 * categories.length) / count));
  const values: number[] = [];
  const first = 1 + Math.max(0, Math.ceil((lo - 1) / stride)) * stride;
  for (let at = first; at <= Math.min(hi, categories.length); at += stride) values.push(at);
  return values;
}

function roundValues(scale: TickScale, count: number): number[] {
  const [lo, hi] = scale.range;
  if (scale.kind === "category") return categoryTicks(scale, count);
  if (lo === hi) return [lo];
  if (isOnCalendar(scale) && hi - lo >= count) {
    return timeTicks(scale.range, count, scale.timeZone, scale.leastGap);
  }
  if (isOnClock(scale) && (scale.whole || scale.hours === "clock")) return clockTicks(scale, count);
  if (scale.type === "linear") return linearTicks(scale, count);
  if (scale.type !== "uneven" && isStraight(scale)) return linearTicks(scale, count);
  return scale.type === "log" ? logTicks(scale, count) : unevenTicks(scale, count);
}

/** The user's values, or else about `count` round ones: ascending, distinct and within range. */
export function ticksOf(scale: TickScale, count: number): number[] {
  const [lo, hi] = scale.range;
  if (!(lo <= hi)) return [];
  const values = typeof scale.ticks === "object" ? scale.ticks : roundValues(scale, count);
  return [...new Set(values)]
    .filter((value) => value >= lo && value <= hi && (!scale.whole || Number.isInteger(value)))
    .sort((a, b) => a - b);
}

/** The unlabelled ticks by which a reader knows a log scale, if they would not crowd. */
export function minorTicksOf(scale: TickScale): number[] {
  if (scale.type !== "log" || typeof scale.ticks === "object" || scale.ticks === 0) return [];
  const decades = decadesOf(scale);
  if (!(decades >= 1) || scale.length / decades < 6) return [];
  const values = decadeTicks(scale, scale.length / decades >= 48 ? DIGITS : [1]);
  return scale.whole ? values.filter(Number.isInteger) : values;
}
