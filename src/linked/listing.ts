/**
 * Lists a stretch of the rows in memory that pass a filter. In the data's order it stops once it has
 * enough. In another order it holds only the best rows so far, and never sorts the rest.
 */
import type { Steps } from "../core/steps.js";
import type { CellValue, Column, Floats } from "../data/column.js";
import { isBoolean, mapLevels, naturalSort } from "../data/levels.js";
import type { Term } from "../formula/expression.js";
import type { Listing, RowTest } from "../grid/source.js";
import type { Batch } from "../source/batch.js";
import { columnOfBatch, sliceOf } from "../source/columns.js";
import type { MemoryRowSet } from "../source/row-set.js";
import { maskOf } from "../source/row-tests.js";

const SLICE_ROWS = 2 ** 16;
const ROWS_PER_STEP = 2 ** 10;

interface Row {
  /** An index into the row set's batches. */
  batch: number;
  /** Its place in that batch. */
  place: number;
  /** Rows are listed from the least. It is NaN for a missing value. */
  key: number;
}

/** Holds the first rows in the order of their keys. Rows that tie stay in the order of their coming. */
class Leaders {
  rows: Row[] = [];
  /** The key of the last row that is wanted, once enough rows have come. */
  cutoff?: number;

  constructor(private readonly wanted: number) {}

  /** Offers those of a batch's rows from `start` that have a 1 in `mask`. */
  offer(batch: number, start: number, mask: Uint8Array, keys: Floats | undefined, sign: number) {
    for (let i = 0; i < mask.length; i++) {
      if (mask[i] === 0) continue;
      const key = keys ? sign * keys[start + i] : 0;
      if (this.cutoff !== undefined && !(compareKeys(key, this.cutoff) < 0)) continue;
      this.rows.push({ batch, place: start + i, key });
      if (this.rows.length >= 2 * this.wanted) this.trim();
    }
  }

  trim(): void {
    this.rows = this.rows.sort((a, b) => compareKeys(a.key, b.key)).slice(0, this.wanted);
    this.cutoff = this.rows[this.wanted - 1]?.key;
  }
}

function compareKeys(a: number, b: number): number {
  if (a < b) return -1;
  return a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Each batch's values of a term, with text as its rank among the levels of all batches. */
function* keysOf({ batches, startOf, whole }: MemoryRowSet, term: Term): Steps<Floats[]> {
  const columns: Column[] = [];
  for (const batch of batches) {
    columns.push(yield* columnOfBatch(term, batch.table, startOf(batch), whole));
  }
  const texts = columns.filter((column) => column.kind === "category");
  const isSorted = texts.length === 1 && !texts[0].unsorted;
  const levels = isSorted ? [] : naturalSort([...new Set(texts.flatMap((one) => one.levels))]);
  const ranks = new Map(levels.map((level, rank) => [level, rank]));
  return columns.map((column) =>
    column.kind === "category"
      ? mapLevels(column, (level, code) => ranks.get(level) ?? code)
      : column.values,
  );
}

function* maskOfSlice(
  { startOf, whole, binding }: MemoryRowSet,
  batch: Batch,
  start: number,
  tests: RowTest[],
): Steps<Uint8Array> {
  const length = Math.min(SLICE_ROWS, batch.table.length - start);
  function* columnOf(term: Term): Steps<Column> {
    const column = yield* columnOfBatch(term, batch.table, startOf(batch), whole);
    return sliceOf(column, start, start + length);
  }
  const subject = { length, timeZone: binding.timeZone, columnOf, categoriesOf: () => undefined };
  return yield* maskOf(subject, tests);
}

function* leadersOf(rowSet: MemoryRowSet, listing: Listing, tests: RowTest[]): Steps<Row[]> {
  const { offset, limit, orderBy } = listing;
  const leaders = new Leaders(offset + limit);
  const keys = orderBy && (yield* keysOf(rowSet, orderBy.term));
  for (const [index, batch] of rowSet.batches.entries()) {
    for (let start = 0; start < batch.table.length; start += SLICE_ROWS) {
      if (!orderBy && leaders.rows.length >= offset + limit) break;
      const mask = yield* maskOfSlice(rowSet, batch, start, tests);
      leaders.offer(index, start, mask, keys?.[index], orderBy?.descending ? -1 : 1);
      yield;
    }
  }
  leaders.trim();
  return leaders.rows.slice(offset);
}

function* cellReader({ table }: Batch, name: string): Steps<(place: number) => CellValue> {
  const column = table.read ? yield* table.read(name) : table.column(name);
  if (column.kind !== "category") {
    return (place) => (Number.isNaN(column.values[place]) ? null : column.values[place]);
  }
  const areBooleans = isBoolean(column);
  return (place) => {
    const level = column.levels[column.codes[place]];
    if (level === undefined) return null;
    return areBooleans ? level === "true" : level;
  };
}

export function* listRows(
  rowSet: MemoryRowSet,
  listing: Listing,
  tests: RowTest[],
): Steps<Record<string, CellValue>[]> {
  if (listing.limit === 0) return [];
  const readers: ((place: number) => CellValue)[][] = [];
  const objects: Record<string, CellValue>[] = [];
  for (const { batch, place } of yield* leadersOf(rowSet, listing, tests)) {
    if (!readers[batch]) {
      readers[batch] = [];
      for (const name of listing.columns) {
        readers[batch].push(yield* cellReader(rowSet.batches[batch], name));
      }
    }
    const cells = listing.columns.map((name, i) => [name, readers[batch][i](place)]);
    if (objects.push(Object.fromEntries(cells)) % ROWS_PER_STEP === 0) yield;
  }
  return objects;
}
