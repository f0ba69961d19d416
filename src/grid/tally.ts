/**
 * Finds an axis's step from a *tally*: its different values, and how many rows have each. Every
 * source makes the same tally of the same rows, and the rule itself is written only here.
 *
 * The step is the largest candidate whose lattice holds 95% of the rows, their commonest value
 * aside. That value is often a zero or a code for "none", which says nothing of the others.
 */
import { DAY_MS, HOUR_MS, MINUTE_MS, modulo, sum } from "../core/numbers.js";
import { monthIndexOf, startOfMonth, UNIT_MS } from "../data/calendar-interval.js";
import { zoneOf } from "../data/zone.js";
import { unionOf, type Axis, type AxisName } from "../scale/axis.js";
import { axisScaleOf } from "../scale/positions.js";
import type { Step } from "../scale/step.js";
import type { Part } from "./source.js";

export interface Entry {
  value: number;
  rows: number;
}

export interface Tally {
  /** In axis units. Of more than `MOST_ENTRIES` values, those that come first by `rankOf`. */
  entries: Entry[];
  /** The rows that were tallied, those of the values that are left out too. */
  rows: number;
  /** The `unitOf` the axis. */
  unit: number;
}

const MOST_TALLIED_ROWS = 250_000;
/** A random sample of this size stands for a larger table. It tells a share to about 0.1%. */
const SAMPLED_ROWS = 64_000;
/** This bounds a database's reply. Even if no value is common, it tells a share to about 0.5%. */
export const MOST_ENTRIES = 2400;
/** The golden ratio spreads the multiples of any step evenly between 0 and 1. */
export const SCRAMBLER = 2 ** 29 * (1 + Math.sqrt(5));

const LEAST_SHARE = 0.95;
/** Among more values than this, the commonest gap is no candidate. */
const MOST_GAPPED_VALUES = 1000;
const FLOAT32_ROUNDING = 2 ** -23;
/** Rounding never excuses more than this share of a step, or any values would fit a fine lattice. */
const MOST_ROUNDING = 1 / 16;
/** float64 cannot tell whether values lie on a lattice that is finer than this share of them. */
const FINEST_SHARE = 1e-13;

/** The share of so many rows that a tally reads. */
export function shareToTally(rows: number): number {
  return rows > MOST_TALLIED_ROWS ? SAMPLED_ROWS / rows : 1;
}

/** A power of two near the axis's largest position, which sources agree on despite rounding. */
export function unitOf(parts: Part[], axis: AxisName): number {
  const [lo, hi] = unionOf(parts.map((part) => part[`${axis}Range`]));
  return 2 ** Math.min(1023, Math.floor(Math.log2(Math.max(-lo, hi) || 1)));
}

/**
 * Priority sampling: a value's chance to be kept follows its rows. The dice are thrown by the value
 * itself, so that the rows' order plays no part. SQL mirrors this arithmetic exactly.
 */
export function rankOf({ value, rows }: Entry, unit: number): number {
  const scrambled = (value / unit) * SCRAMBLER;
  return (scrambled - Math.floor(scrambled)) / rows;
}

const rowsOf = (entries: Entry[]): number => sum(entries.map(({ rows }) => rows));

/** Lets the rare values that were kept stand in for those that were left out. */
function madeWhole(entries: Entry[], { rows, unit }: Tally): Entry[] {
  if (rowsOf(entries) === rows) return entries;
  const lastRank = Math.max(...entries.map((entry) => rankOf(entry, unit)));
  const isRare = (entry: Entry) => entry.rows * lastRank <= 1;
  const common = entries.filter((entry) => !isRare(entry));
  const rowsEach = (rows - rowsOf(common)) / (entries.length - common.length);
  return entries.map((entry) => (isRare(entry) ? { ...entry, rows: rowsEach } : entry));
}

/** The entries without the commonest value, if one is commoner than all others. */
function votersOf(tally: Tally): Entry[] {
  const { entries } = tally;
  const counts = entries.map(({ rows }) => rows);
  const most = Math.max(...counts);
  const commonest = counts.indexOf(most) === counts.lastIndexOf(most) ? counts.indexOf(most) : -1;
  return madeWhole(entries, tally).filter((_, i) => i !== commonest);
}

/** What the candidates are tried on, in data units. */
interface Poll {
  voters: Entry[];
  /** How many of the voters' rows may lie off a lattice. */
  mostOff: number;
  /** All different values, ascending. */
  values: Float64Array;
  /** Whether the commonest gap is a candidate. */
  triesGaps: boolean;
}

function holds({ voters, mostOff }: Poll, isOn: (value: number) => boolean): boolean {
  let off = 0;
  return voters.every(({ value, rows }) => isOn(value) || (off += rows) <= mostOff);
}

const spanOf = ({ values }: Poll): number => values[values.length - 1] - values[0];

/** How far rounding may have moved a value. A whole number, such as an id or a time, is exact. */
function roundingOf(value: number): number {
  return Math.abs(value) * (Number.isInteger(value) ? 2 * Number.EPSILON : FLOAT32_ROUNDING);
}

/** On a lattice too fine for `rounding`, a value must be as exact as float64 allows. */
function isMultiple(value: number, size: number, rounding: number, most = MOST_ROUNDING): boolean {
  const steps = value / size;
  const allowed = rounding <= most * size ? rounding / size : 4 * Number.EPSILON * Math.abs(steps);
  return Math.abs(steps - Math.round(steps)) <= allowed;
}

/** One of so many decimals would fit stray float64 values by luck, if they had as much leeway. */
function leewayOf(value: number): number {
  return Math.fround(value) === value ? MOST_ROUNDING : MOST_ROUNDING / 16;
}

function decimalStep(poll: Poll): Step | undefined {
  const sizes = poll.values.map(Math.abs).sort();
  const finest = Math.max(FINEST_SHARE * sizes[sizes.length >> 1], 1e-300);
  const coarsest = Math.min(spanOf(poll) * (1 + MOST_ROUNDING), Number.MAX_VALUE);
  for (let power = Math.floor(Math.log10(coarsest)); 10 ** power >= finest; power--) {
    for (const size of [5, 2.5, 2, 1].map((digits) => Number(`${digits}e${power}`))) {
      const isOn = (value: number) => isMultiple(value, size, roundingOf(value), leewayOf(value));
      if (size <= coarsest && holds(poll, isOn)) return { size, offset: 0 };
    }
  }
  return undefined;
}

interface Gap {
  from: number;
  size: number;
  rounding: number;
}

/** The gaps of the commonest size between neighbouring values; none if no size comes twice. */
function commonestGaps({ values }: Poll): Gap[] {
  const gaps = Array.from(values.subarray(1), (to, i): Gap => {
    const from = values[i];
    return { from, size: to - from, rounding: roundingOf(from) + roundingOf(to) };
  });
  // Arithmetic makes twins of a value, such as 0.1 × 3 and 0.3, with no real gap between them.
  const real = gaps.filter(({ from, size }) => size > 8 * Number.EPSILON * Math.abs(from));
  let [alike, commonest]: Gap[][] = [[], []];
  for (const gap of real.sort((a, b) => a.size - b.size)) {
    const first = alike[0] ?? gap;
    const rounding = Math.min(first.rounding + gap.rounding, MOST_ROUNDING * gap.size);
    if (gap.size - first.size > rounding) alike = [];
    alike.push(gap);
    if (alike.length > commonest.length) commonest = alike;
  }
  return commonest.length > 1 || real.length === 1 ? commonest : [];
}

function gapStep(poll: Poll): Step | undefined {
  const gaps = poll.triesGaps ? commonestGaps(poll).sort((a, b) => a.from - b.from) : [];
  if (gaps.length === 0) return undefined;
  // One gap is too rough to count a thousand steps by, so the size is measured over all of them.
  const [first, last] = [gaps[0], gaps[gaps.length - 1]];
  const length = last.from + last.size - first.from;
  const steps = Math.round((length * gaps.length) / sum(gaps.map(({ size }) => size)));
  const size = Number((length / steps).toPrecision(14));
  const rounding = first.rounding + last.rounding;
  const isOn = (value: number) =>
    isMultiple(value - first.from, size, rounding + roundingOf(value));
  if (!holds(poll, isOn)) return undefined;
  return { size, offset: isMultiple(first.from, size, rounding) ? 0 : modulo(first.from, size) };
}

/** The larger step. If they differ only by rounding, it is the first. */
function larger(a: Step | undefined, b: Step | undefined): Step | undefined {
  return !a || (b && b.size > a.size * 1.001) ? b : a;
}

function mapped(poll: Poll, map: (value: number) => number): Poll {
  return {
    ...poll,
    voters: poll.voters.map(({ value, rows }) => ({ value: map(value), rows })),
    values: Float64Array.from(new Set(poll.values.map(map))).sort(),
  };
}

/** A value whose key enough of the rows share, if there is one. This is Boyer and Moore's vote. */
function typicalOf(poll: Poll, keyOf: (value: number) => number): number | undefined {
  let [leader, lead] = [NaN, 0];
  for (const { value, rows } of poll.voters) {
    lead += keyOf(value) === keyOf(leader) ? rows : -rows;
    if (lead < 0) [leader, lead] = [value, -lead];
  }
  const key = keyOf(leader);
  return holds(poll, (value) => keyOf(value) === key) ? leader : undefined;
}

/** The first of some descending sizes that holds at any offset, as noon every day does. */
function shiftedStep(poll: Poll, sizes: number[]): Step | undefined {
  for (const size of sizes.filter((size) => size <= spanOf(poll))) {
    const typical = typicalOf(poll, (value) => modulo(value, size));
    if (typical !== undefined) return { size, offset: modulo(typical, size) };
  }
  return undefined;
}

const MONTHS = [1200, 600, 240, 120, 60, 24, 12, 6, 3, 2, 1];
const SIXTIETHS = [30, 20, 15, 10, 5, 2, 1];
const DURATIONS = [
  ...[14, 7, 2, 1].map((days) => days * DAY_MS),
  ...[12, 8, 6, 4, 3, 2, 1].map((hours) => hours * HOUR_MS),
  ...SIXTIETHS.map((minutes) => minutes * MINUTE_MS),
  ...SIXTIETHS.map((seconds) => seconds * 1000),
  ...[500, 250, 200, 100, 50, 25, 20, 10, 5, 2, 1],
];

/** Times are monthly if they all lie as far from their month's start, or else from its end. */
function monthlyStep(poll: Poll): Step | undefined {
  const isMonthly = [0, 1].some((ahead) => {
    const keyOf = (clock: number) => clock - startOfMonth(monthIndexOf(clock) + ahead);
    return typicalOf(poll, keyOf) !== undefined;
  });
  if (!isMonthly || spanOf(poll) < 28 * DAY_MS) return undefined;
  const inMonths = mapped(poll, monthIndexOf);
  const months = larger(shiftedStep(inMonths, MONTHS), gapStep(inMonths))?.size;
  return months ? { size: months * UNIT_MS.month, offset: 0, months } : undefined;
}

function clockStep(poll: Poll): Step | undefined {
  const step = larger(shiftedStep(poll, DURATIONS), gapStep(poll));
  return (step && step.size >= DAY_MS && monthlyStep(poll)) || step;
}

/** Rows may be a day apart by the zone's clocks, or by UTC's. The two differ when clocks change. */
function timeStep(poll: Poll, timeZone: string | undefined): Step | undefined {
  const { toClock, offsetAt } = zoneOf(timeZone);
  const inUtc = clockStep(poll);
  if (timeZone === undefined) return inUtc;
  const shifted = inUtc && {
    ...inUtc,
    offset: modulo(inUtc.offset + offsetAt(poll.values[0]), inUtc.size),
  };
  return larger(clockStep(mapped(poll, toClock)), shifted);
}

function pollOf(tally: Tally, axis: Axis): Poll {
  const { toData } = axisScaleOf(axis, "");
  const voters = votersOf(tally);
  const values = new Float64Array(tally.entries.map(({ value }) => value));
  // The last term keeps a share of exactly 95% from being lost to rounding.
  const mostOff = rowsOf(voters) * (1 - LEAST_SHARE + 1e-12);
  // Engines round logarithms in their own ways, which must not show in data units.
  const inDataUnits = (position: number) => Number(toData(position).toPrecision(13));
  const poll = {
    voters,
    mostOff,
    values: values.sort(),
    triesGaps: values.length <= MOST_GAPPED_VALUES,
  };
  return axis.transform.type === "linear" ? poll : mapped(poll, inDataUnits);
}

function stepOfPoll(poll: Poll, { kind, timeZone }: Axis): Step | undefined {
  if (poll.values.length < 2) return undefined;
  if (kind === "time") return timeStep(poll, timeZone);
  const step = larger(decimalStep(poll), gapStep(poll));
  return step && { ...step, isFloat32: poll.values.every((value) => Math.fround(value) === value) };
}

export function stepOf(tally: Tally, axis: Axis): Step | undefined {
  return stepOfPoll(pollOf(tally, axis), axis);
}

/** Of this many random rows, 5% of which lie off a lattice, the share is all but surely in these bounds. */
const SURE = { rows: 1000, leastOff: 0.005, mostOff: 0.15 };

/**
 * The step, if a small random sample leaves no doubt of what all the rows would give. That is so
 * for continuous data, and for most that has a step, and so neither costs a scan.
 */
export function sureStepOf(sample: Tally, axis: Axis): { step?: Step } | undefined {
  const poll = pollOf(sample, axis);
  const rows = rowsOf(poll.voters);
  if (rows < SURE.rows) return undefined;
  const atMost = stepOfPoll({ ...poll, mostOff: SURE.mostOff * rows }, axis);
  // More rows may bring more values, and so rule the commonest gap out. It must not be needed.
  const strict = { ...poll, mostOff: SURE.leastOff * rows, triesGaps: false };
  const step = atMost && stepOfPoll(strict, axis);
  if (step?.size !== atMost?.size) return undefined;
  if (!poll.triesGaps) return { step };
  // More rows may also fill in a lattice of which the sample shows only a few points.
  const gap = commonestGaps(poll)[0]?.size ?? Infinity;
  return step && gap < 1.5 * step.size ? { step } : undefined;
}
