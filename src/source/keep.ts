/**
 * Drops the rows that `keep` no longer wants. A segment that loses some of its rows is replaced by a
 * copy of the rest, so that those rows are freed, and nothing downstream has to know of them.
 */
import { PlotError } from "../core/errors.js";
import { Job } from "../core/job.js";
import { clamp, sum } from "../core/numbers.js";
import { inRuns, run, type Steps } from "../core/steps.js";
import { describeValue } from "../core/values.js";
import { UNIT_MS } from "../data/calendar-interval.js";
import type { CategoryColumn, Column, Floats, Table } from "../data/column.js";
import { timesOf } from "../formula/calendar.js";
import { columnTerm } from "../formula/expression.js";
import { checkColumns } from "../formula/inspect.js";
import type { Keep } from "../grid/keep.js";
import { parseDuration } from "../scale/duration.js";
import { evaluate, gatherColumn } from "./columns.js";
import { OwnTable } from "./own-table.js";
import { MOST_MERGED, segmentOf, SMALL_SEGMENT, type Segment, type Segments } from "./segments.js";

/** The places, ascending, of a segment's rows that stay. Undefined if all do. */
type Survivors = Uint32Array | undefined;

/** Rows in no order are dropped from every segment, and splitting them all would leave crumbs. */
const MOST_SMALL_SEGMENTS = 64;

function lastRows({ list, length }: Segments, rows: number): Survivors[] {
  let excess = length - rows;
  return list.map(({ table }) => {
    const dropped = clamp(excess, 0, table.length);
    excess -= dropped;
    if (dropped === 0) return undefined;
    return new Uint32Array(table.length - dropped).map((_, i) => dropped + i);
  });
}

/** A segment's values in the column that tells a row's age. */
interface Stamps {
  column: string;
  values: Floats;
  /** -Infinity if any value is missing, since such a row is never kept. */
  oldest: number;
  newest: number;
}

const knownStamps = new WeakMap<Segment, Stamps>();

function valuesOf(column: Column, name: string): Floats {
  try {
    return timesOf(column, { label: name }).values;
  } catch (cause) {
    const example = describeValue((column as CategoryColumn).levels.at(-1));
    const message = `keep needs numbers or times, but "${name}" holds text, such as ${example}. Name another column, or keep a number of rows.`;
    throw new PlotError("bad-data", message, { cause });
  }
}

function widen(stamps: Stamps, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    const value = Number.isFinite(stamps.values[i]) ? stamps.values[i] : -Infinity;
    if (value < stamps.oldest) stamps.oldest = value;
    if (value > stamps.newest) stamps.newest = value;
  }
}

function* stampsOf(segment: Segment, column: string): Steps<Stamps> {
  const known = knownStamps.get(segment);
  if (known?.column === column) return known;
  const values = valuesOf(yield* evaluate(columnTerm(column), segment.table), column);
  const stamps = { column, values, oldest: Infinity, newest: -Infinity };
  yield* inRuns(values.length, (start, end) => widen(stamps, start, end));
  knownStamps.set(segment, stamps);
  return stamps;
}

/** The same day and time some months earlier, in UTC; or that month's last day, if it is shorter. */
function monthsBefore(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() - months);
  return date.getUTCDate() === day ? date.getTime() : date.setUTCDate(0);
}

function cutoffOf(newest: number, last: number | string): number {
  if (typeof last === "number") return newest - last;
  const { unit, count } = parseDuration(last)!;
  const months = unit === "year" ? 12 * count : unit === "month" ? count : 0;
  const byCalendar = months > 0 ? monthsBefore(newest, months) : NaN;
  return Number.isNaN(byCalendar) ? newest - count * UNIT_MS[unit] : byCalendar;
}

function placesFrom(values: Floats, cutoff: number): Uint32Array {
  const places = new Uint32Array(values.length);
  let filled = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] >= cutoff && values[i] < Infinity) places[filled++] = i;
  }
  return places.subarray(0, filled);
}

function* recentRows(
  { list, origin }: Segments,
  { column, last }: Extract<Keep, { column: string }>,
): Steps<Survivors[]> {
  checkColumns([columnTerm(column)], origin.table.names);
  const all: Stamps[] = [];
  for (const segment of list) all.push(yield* stampsOf(segment, column));
  const newest = all.reduce((most, stamps) => Math.max(most, stamps.newest), -Infinity);
  const cutoff = Math.max(cutoffOf(newest, last), -Number.MAX_VALUE);
  return all.map(({ values, oldest }) =>
    oldest >= cutoff ? undefined : placesFrom(values, cutoff),
  );
}

/** Renumbers the codes in place. Without this, a stream of ids would keep every one for good. */
function withUsedLevels(column: CategoryColumn): CategoryColumn {
  const { codes, levels } = column;
  const used = Int32Array.from(new Set(codes))
    .filter((code) => code >= 0)
    .sort();
  const recoded = new Map(Array.from(used, (code, place) => [code, place]));
  for (let i = 0; i < codes.length; i++) codes[i] = recoded.get(codes[i]) ?? -1;
  return { ...column, levels: Array.from(used, (code) => levels[code]) };
}

function copyOfRows(table: Table, places: Uint32Array, names: readonly string[]): OwnTable {
  return new OwnTable(places.length, names, (name) => {
    const column = gatherColumn(table.column(name), places);
    return column.kind === "category" ? withUsedLevels(column) : column;
  });
}

/** One row that tells each column's kind. Three levels are enough to tell text from booleans. */
function sampleOf(table: Table): OwnTable {
  return new OwnTable(1, table.names, (name) => {
    const column = table.column(name);
    if (column.kind === "category")
      return { ...column, codes: Int32Array.of(-1), levels: column.levels.slice(0, 3) };
    const value = column.values.find((one) => !Number.isNaN(one)) ?? NaN;
    return { ...column, values: Float64Array.of(value) };
  });
}

/** Converts the first table's columns in slices, which copying it would otherwise do in one go. */
function* readAll(table: Table): Steps {
  for (const name of table.names) {
    try {
      if (table.read) yield* table.read(name);
    } catch {
      // The copy keeps the error, for a plot that uses the column.
    }
  }
}

/**
 * Cuts places into stretches that double in length. The next appends then copy only the first and
 * smallest, so their cost follows the rows that they drop, and not the window.
 */
function split(places: Uint32Array, firstLength: number): Uint32Array[] {
  const pieces: Uint32Array[] = [];
  for (let start = 0, length = firstLength; start < places.length;) {
    pieces.push(places.subarray(start, start + length));
    start += length;
    length = Math.min(2 * length, MOST_MERGED);
  }
  return pieces;
}

function* keptInSteps(segments: Segments, keep: Keep, before: Segments): Steps<Segments> {
  const { origin } = segments;
  const { names } = origin.table;
  const survivors =
    "rows" in keep ? lastRows(segments, keep.rows) : yield* recentRows(segments, keep);
  const maySplit = segments.list.length < MOST_SMALL_SEGMENTS + segments.length / MOST_MERGED;
  const list: Segment[] = [];
  for (const [i, segment] of segments.list.entries()) {
    const [{ given }, places] = [segment, survivors[i]];
    if (!places) {
      list.push(segment);
      continue;
    }
    yield* readAll(given);
    if (given === origin.table) origin.table = sampleOf(given);
    // A segment that has only just been made is losing rows that came late, and may lose no more.
    const isSplit = maySplit && segment === before.list[i];
    for (const piece of split(places, isSplit ? SMALL_SEGMENT : MOST_MERGED)) {
      list.push(segmentOf(copyOfRows(given, piece, names), origin));
      yield;
    }
  }
  if (list.length === 0)
    list.push(segmentOf(copyOfRows(origin.table, new Uint32Array(), names), origin));
  const length = sum(list.map(({ table }) => table.length));
  return { origin, list, length, turnover: segments.turnover + segments.length - length };
}

/** `before` are the segments as they were before the latest appends. */
export function kept(segments: Segments, keep: Keep, before: Segments): Promise<Segments> {
  return run(keptInSteps(segments, keep, before), new Job());
}
