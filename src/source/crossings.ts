/** Finds the rows that start or stop passing a filter when its ranges move. */
import { getOrInsert } from "../core/maps.js";
import { sum } from "../core/numbers.js";
import { Resumable, type Steps } from "../core/steps.js";
import { areSame, isEqual } from "../core/values.js";
import { rowsEntering, shareCrossing, sortIntoBuckets, type Buckets } from "../cpu/buckets.js";
import type { Column, Floats, Table } from "../data/column.js";
import type { Term } from "../formula/expression.js";
import { dependsOnAllRows } from "../formula/inspect.js";
import { termsOfTest, type RowTest } from "../grid/source.js";
import { ascending, type Range } from "../scale/axis.js";
import { gather } from "./columns.js";
import { countPassing } from "./filter.js";
import { keyOf, Recent } from "./recent.js";
import { maskOf, type Subject } from "./row-tests.js";
import { shared } from "./shared.js";

/** Rows that cross lie scattered in memory. Past this share of them, a pass over all is quicker. */
const MOST_SHARE_CROSSING = 1 / 8;
/** A pass over fewer rows than this is as quick as finding the ones that cross. */
const FEWEST_ORDERED = 2 ** 14;
/** The order of a column takes four bytes a row. */
const ORDERS_KEPT = 8;

const ordersOfTables = new WeakMap<Table, Recent<Resumable<Buckets>>>();
const lastCounts = new WeakMap<Table, { tests: RowTest[]; count: number }>();

/** Some rows of a table. Each of their columns is gathered once, for all the charts that read it. */
class Gathered {
  private readonly columns = new Map<Floats | Int32Array, Floats | Int32Array>();

  constructor(readonly places: Uint32Array) {}

  *valuesOf<T extends Floats | Int32Array>(values: T): Steps<T> {
    if (!this.columns.has(values)) {
      this.columns.set(values, gather(values, this.places));
      yield;
    }
    return this.columns.get(values) as T;
  }

  *columnOf(column: Column): Steps<Column> {
    if (column.kind === "category") return { ...column, codes: yield* this.valuesOf(column.codes) };
    return { ...column, values: yield* this.valuesOf(column.values) };
  }
}

/** The rows that have entered one range, or those that have left it. */
export interface Crossing {
  gathered: Gathered;
  /** 1 for rows that entered, and -1 for rows that left. */
  sign: number;
  /** 1 for each of them that passes the other tests, and so counts. */
  mask: Uint8Array;
  /** How many count. */
  rows: number;
}

/** One range of a filter, and where it goes. */
export interface Move {
  term: Term;
  values: Floats;
  from: Range;
  to: Range;
  /** The filter's other tests, as they stand when this one moves. */
  others: RowTest[];
}

/** Tests have the same shape if they differ at most in where their ranges stand. */
export function shapeOf(tests: RowTest[]): RowTest[] {
  return tests.map((test) => ("range" in test ? { term: test.term, range: [0, 0] } : test));
}

/**
 * The moves, one range after another, that turn a filter into another of the same shape. Undefined
 * if it is better to test all the rows afresh.
 */
export function* movesBetween(
  before: RowTest[],
  after: RowTest[],
  subject: Subject,
): Steps<Move[] | undefined> {
  const moves: Move[] = [];
  let share = 0;
  for (const [i, test] of after.entries()) {
    const earlier = before[i];
    if (!("range" in test && "range" in earlier) || areSame(earlier.range, test.range)) continue;
    if (subject.length < FEWEST_ORDERED || dependsOnAllRows(test.term)) return undefined;
    const column = yield* subject.columnOf(test.term);
    if (column.kind === "category") return undefined;
    const [from, to] = [ascending(earlier.range), ascending(test.range)];
    const others = [...after.slice(0, i), ...before.slice(i + 1)];
    moves.push({ term: test.term, values: column.values, from, to, others });
    share += shareCrossing(column.values, from, to);
  }
  return share <= MOST_SHARE_CROSSING ? moves : undefined;
}

function bucketsOf(table: Table, { term, values }: Move): Steps<Buckets> {
  const orders = getOrInsert(ordersOfTables, table, () => new Recent(ORDERS_KEPT));
  const key = keyOf(term.expression);
  const order = orders.get(key) ?? orders.set(key, new Resumable(() => sortIntoBuckets(values)));
  return order.remaining();
}

function entering(table: Table, move: Move, from: Range, to: Range): Steps<Gathered> {
  return shared(table, ["entering", move.term.expression, from, to], function* () {
    return new Gathered(rowsEntering(yield* bucketsOf(table, move), from, to));
  });
}

/** `subject` is all of the table's rows. */
export function* crossingsOf(moves: Move[], table: Table, subject: Subject): Steps<Crossing[]> {
  const crossings: Crossing[] = [];
  for (const move of moves) {
    const { from, to, others } = move;
    for (const sign of [1, -1]) {
      // The rows that leave are those that would enter if the range moved back.
      const gathered = yield* sign > 0
        ? entering(table, move, from, to)
        : entering(table, move, to, from);
      const { length } = gathered.places;
      if (length === 0) continue;
      const columnOf = function* (term: Term): Steps<Column> {
        return yield* gathered.columnOf(yield* subject.columnOf(term));
      };
      const mask = yield* maskOf({ ...subject, length, columnOf }, others);
      crossings.push({ gathered, sign, mask, rows: yield* countPassing(mask) });
    }
  }
  return crossings;
}

/** How many of a table's rows pass, at a cost that follows what has changed since the last call. */
export function* runningCount(table: Table, subject: Subject, tests: RowTest[]): Steps<number> {
  const last = lastCounts.get(table);
  const canFollow =
    last !== undefined &&
    isEqual(shapeOf(last.tests), shapeOf(tests)) &&
    !tests.flatMap(termsOfTest).some(dependsOnAllRows);
  const moves = canFollow && (yield* movesBetween(last.tests, tests, subject));
  const crossings = moves && (yield* crossingsOf(moves, table, subject));
  const count = crossings
    ? last!.count + sum(crossings.map(({ sign, rows }) => sign * rows))
    : yield* countPassing(yield* maskOf(subject, tests));
  lastCounts.set(table, { tests, count });
  return count;
}
