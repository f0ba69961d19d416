/** A filter leaves the set of panels as it is, so fewer panels take a table with fewer rows. */
import type { TableColumn, TableColumns } from "trellis-gl/io";
import { inRuns, Resumable, runNow, type Steps } from "../../src/core/steps.js";
import {
  isMarkedAsTime,
  orderOf,
  timeArray,
  timeMarkOf,
  withOrder,
} from "../../src/data/column.js";

type Level = string | boolean;

/** Keep the rows that hold one of this column's `count` commonest values. */
export interface Top {
  column: string;
  count: number;
  /** Where it is given, only these values are ranked. */
  among?: string[];
}

export interface Rows {
  data: TableColumns;
  /** For each column that was cut: the values kept, commonest first. */
  levels?: Record<string, Level[]>;
}

export const isTime = isMarkedAsTime;

export const rowCount = (table: TableColumns): number => Object.values(table)[0]?.length ?? 0;

interface Ranking {
  /** Commonest first. Ties go to the value that comes first in the file. */
  levels: Level[];
  /** For each row, its value's place in `levels`; past the end for a missing one. */
  ranks: Uint32Array;
}

const MISSING = 2 ** 32 - 1;
const rankings = new WeakMap<TableColumn, Resumable<Ranking>>();

function* rank(column: readonly (Level | null)[]): Steps<Ranking> {
  const tallies = new Map<Level, { level: Level; code: number; count: number }>();
  // Each row first gets its value's code, and then that code's place.
  const ranks = new Uint32Array(column.length);
  yield* inRuns(column.length, (start, end) => {
    for (let row = start; row < end; row++) {
      const level = column[row];
      if (level === null) {
        ranks[row] = MISSING;
        continue;
      }
      let tally = tallies.get(level);
      if (!tally) tallies.set(level, (tally = { level, code: tallies.size, count: 0 }));
      tally.count++;
      ranks[row] = tally.code;
    }
  });
  const ranked = [...tallies.values()].sort((a, b) => b.count - a.count);
  const places = new Uint32Array(ranked.length);
  ranked.forEach(({ code }, place) => (places[code] = place));
  yield* inRuns(column.length, (start, end) => {
    for (let row = start; row < end; row++) {
      if (ranks[row] !== MISSING) ranks[row] = places[ranks[row]];
    }
  });
  return { levels: ranked.map(({ level }) => level), ranks };
}

/** Of a column of text or booleans. */
function rankingOf(column: TableColumn): Steps<Ranking> {
  if (!rankings.has(column)) {
    rankings.set(column, new Resumable(() => rank(column as (Level | null)[])));
  }
  return rankings.get(column)!.remaining();
}

/** The places in a ranking of the values that a top keeps. */
function placesKept({ levels }: Ranking, { count, among }: Top): number[] {
  const wanted = among && new Set(among);
  const places: number[] = [];
  for (let place = 0; place < levels.length && places.length < count; place++) {
    if (!wanted || wanted.has(String(levels[place]))) places.push(place);
  }
  return places;
}

/** For each column that is cut: the values kept, commonest first. */
export function* topLevels(
  table: TableColumns,
  tops: readonly Top[] = [],
): Steps<Record<string, Level[]>> {
  const entries: [string, Level[]][] = [];
  for (const top of tops) {
    const ranking = yield* rankingOf(table[top.column]);
    entries.push([top.column, placesKept(ranking, top).map((place) => ranking.levels[place])]);
  }
  return Object.fromEntries(entries);
}

function* pickValues(column: TableColumn, rows: ArrayLike<number>): Steps<TableColumn> {
  const { length } = rows;
  if (Array.isArray(column)) {
    const levels = new Array<Level | null>(length);
    yield* inRuns(length, (start, end) => {
      for (let i = start; i < end; i++) levels[i] = column[rows[i]];
    });
    return withOrder(levels, orderOf(column)) as TableColumn;
  }
  const mark = timeMarkOf(column);
  const numbers = mark ? timeArray(length, mark) : new Float64Array(length);
  yield* inRuns(length, (start, end) => {
    for (let i = start; i < end; i++) numbers[i] = column[rows[i]];
  });
  return numbers;
}

function* pickColumns(table: TableColumns, rows: ArrayLike<number>): Steps<TableColumns> {
  const columns: [string, TableColumn][] = [];
  for (const [name, column] of Object.entries(table)) {
    columns.push([name, yield* pickValues(column, rows)]);
  }
  return Object.fromEntries(columns);
}

export function pickRows(table: TableColumns, rows: readonly number[]): TableColumns {
  return runNow(pickColumns(table, rows));
}

/** In steps, since millions of rows would hold up the page. */
export function* topRows(table: TableColumns, tops: readonly Top[] = []): Steps<Rows> {
  if (tops.length === 0) return { data: table };
  const cuts: { isKept: Uint8Array; ranks: Uint32Array }[] = [];
  for (const top of tops) {
    const ranking = yield* rankingOf(table[top.column]);
    const isKept = new Uint8Array(ranking.levels.length);
    for (const place of placesKept(ranking, top)) isKept[place] = 1;
    cuts.push({ isKept, ranks: ranking.ranks });
  }
  const rows = new Uint32Array(rowCount(table));
  let found = 0;
  yield* inRuns(rows.length, (start, end) => {
    for (let row = start; row < end; row++) {
      if (cuts.every(({ ranks, isKept }) => isKept[ranks[row]] === 1)) rows[found++] = row;
    }
  });
  const levels = yield* topLevels(table, tops);
  return { data: yield* pickColumns(table, rows.subarray(0, found)), levels };
}
