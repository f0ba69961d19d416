/**
 * Counts and lists the rows in memory that pass a filter. A count follows from the one before it. A
 * list in the data's order stops once it has enough, and one in another order holds only the best
 * rows so far, and never sorts the rest.
 */
import { PlotError } from "../core/errors.js";
import { run, type Steps } from "../core/steps.js";
import { loadSimdFor } from "../cpu/simd-loader.js";
import type { CellValue, Column, Floats, Table } from "../data/column.js";
import { isBoolean, mapLevels, naturalSort } from "../data/levels.js";
import type { Term } from "../formula/expression.js";
import type { Listing, Passing, RowTest, Source } from "../grid/source.js";
import { columnOfBatch, sliceOf } from "../source/columns.js";
import { runningCount } from "../source/crossings.js";
import { maskOf, type Subject } from "../source/row-tests.js";

const SLICE_ROWS = 2 ** 16;
const ROWS_PER_STEP = 2 ** 10;

/** One of a source's tables, as rows to test. */
interface Piece extends Subject {
  table: Table;
}

interface Row {
  piece: Piece;
  /** Its place in the piece. */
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

  /** Offers those of a piece's rows from `start` that have a 1 in `mask`. */
  offer(piece: Piece, start: number, mask: Uint8Array, keys: Floats | undefined, sign: number) {
    for (let i = 0; i < mask.length; i++) {
      if (mask[i] === 0) continue;
      const key = keys ? sign * keys[start + i] : 0;
      if (this.cutoff !== undefined && !(compareKeys(key, this.cutoff) < 0)) continue;
      this.rows.push({ piece, place: start + i, key });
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

async function piecesOf(source: Source, timeZone: string | undefined): Promise<Piece[]> {
  const { tables, whole } = await source.tables!(timeZone);
  await loadSimdFor(tables[0].length);
  let end = 0;
  return tables.map((table) => {
    const start = end;
    end += table.length;
    const columnOf = (term: Term) => columnOfBatch(term, table, start, whole);
    return { table, length: table.length, timeZone, columnOf, categoriesOf: () => undefined };
  });
}

export async function countInMemory(source: Source, { job, filter, timeZone }: Passing) {
  let count = 0;
  for (const piece of await piecesOf(source, timeZone)) {
    count +=
      filter.length > 0 ? await run(runningCount(piece.table, piece, filter), job) : piece.length;
  }
  return count;
}

/** Each piece's values of a term, with text as its rank among the levels of all pieces. */
function* keysOf(pieces: Piece[], term: Term): Steps<Floats[]> {
  const columns: Column[] = [];
  for (const piece of pieces) columns.push(yield* piece.columnOf(term));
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

function maskOfSlice(piece: Piece, start: number, tests: RowTest[]): Steps<Uint8Array> {
  const length = Math.min(SLICE_ROWS, piece.length - start);
  function* columnOf(term: Term): Steps<Column> {
    return sliceOf(yield* piece.columnOf(term), start, start + length);
  }
  return maskOf({ ...piece, length, columnOf }, tests);
}

function* leadersOf(pieces: Piece[], listing: Listing, tests: RowTest[]): Steps<Row[]> {
  const { offset, limit, orderBy } = listing;
  const leaders = new Leaders(offset + limit);
  const keys = orderBy && (yield* keysOf(pieces, orderBy.term));
  for (const [i, piece] of pieces.entries()) {
    for (let start = 0; start < piece.length; start += SLICE_ROWS) {
      if (!orderBy && leaders.rows.length >= offset + limit) break;
      const mask = yield* maskOfSlice(piece, start, tests);
      leaders.offer(piece, start, mask, keys?.[i], orderBy?.descending ? -1 : 1);
      yield;
    }
  }
  leaders.trim();
  return leaders.rows.slice(offset);
}

type CellReader = (place: number) => CellValue;

function* cellReader(table: Table, name: string): Steps<CellReader> {
  let column: Column;
  try {
    column = table.read ? yield* table.read(name) : table.column(name);
  } catch (error) {
    // Appended rows may lack a column that no chart uses, and a column may hold what none can plot.
    if (error instanceof PlotError) return () => null;
    throw error;
  }
  if (column.kind !== "category") {
    const { values } = column;
    return (place) => (Number.isNaN(values[place]) ? null : values[place]);
  }
  const { levels, codes } = column;
  const areBooleans = isBoolean(column);
  return (place) => {
    const level = levels[codes[place]];
    if (level === undefined) return null;
    return areBooleans ? level === "true" : level;
  };
}

function* objectsOf(rows: Row[], names: readonly string[]): Steps<Record<string, CellValue>[]> {
  const readers = new Map<Piece, CellReader[]>();
  const objects: Record<string, CellValue>[] = [];
  for (const { piece, place } of rows) {
    if (!readers.has(piece)) {
      readers.set(piece, []);
      for (const name of names) readers.get(piece)!.push(yield* cellReader(piece.table, name));
    }
    const cells = readers.get(piece)!.map((read, i) => [names[i], read(place)]);
    objects.push(Object.fromEntries(cells));
    if (objects.length % ROWS_PER_STEP === 0) yield;
  }
  return objects;
}

export async function listInMemory(source: Source, listing: Listing, passing: Passing) {
  const { job, filter, timeZone } = passing;
  if (listing.limit === 0) return [];
  const rows = await run(leadersOf(await piecesOf(source, timeZone), listing, filter), job);
  return run(objectsOf(rows, listing.columns), job);
}
