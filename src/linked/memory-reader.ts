/**
 * Counts and lists the rows in memory that pass a filter. A count follows from the one before it,
 * and a list in the data's order stops once it has enough.
 */
import { PlotError } from "../core/errors.js";
import { run, type Steps } from "../core/steps.js";
import { loadSimdFor } from "../cpu/simd-loader.js";
import type { CellValue, Column, Table } from "../data/column.js";
import { isBoolean } from "../data/levels.js";
import type { Term } from "../formula/expression.js";
import type { Listing, Passing, RowTest, Source } from "../grid/source.js";
import { columnOfBatch, sliceOf } from "../source/columns.js";
import { runningCount } from "../source/crossings.js";
import { maskOf, type Subject } from "../source/row-tests.js";
import { keysOf, Leaders, type Leader } from "./leaders.js";

const SLICE_ROWS = 2 ** 16;
const ROWS_PER_STEP = 2 ** 10;

/** One of a source's tables, as rows to test. */
interface Piece extends Subject {
  table: Table;
  /** Its first row's place in the data. */
  start: number;
}

async function piecesOf(source: Source, timeZone: string | undefined): Promise<Piece[]> {
  const { tables, whole } = await source.tables!(timeZone);
  await loadSimdFor(tables[0].length);
  let end = 0;
  return tables.map((table) => {
    const start = end;
    end += table.length;
    const columnOf = (term: Term) => columnOfBatch(term, table, start, whole);
    const { length } = table;
    return { table, start, length, timeZone, columnOf, categoriesOf: () => undefined };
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

function maskOfSlice(piece: Piece, start: number, tests: RowTest[]): Steps<Uint8Array> {
  const length = Math.min(SLICE_ROWS, piece.length - start);
  function* columnOf(term: Term): Steps<Column> {
    return sliceOf(yield* piece.columnOf(term), start, start + length);
  }
  return maskOf({ ...piece, length, columnOf }, tests);
}

function* leadersOf(pieces: Piece[], listing: Listing, tests: RowTest[]): Steps<Leader[]> {
  const { offset, limit, orderBy } = listing;
  const columns: Column[] = [];
  if (orderBy) for (const piece of pieces) columns.push(yield* piece.columnOf(orderBy.term));
  const keys = keysOf(columns);
  const slices = pieces.flatMap((piece, i) =>
    Array.from({ length: Math.ceil(piece.length / SLICE_ROWS) }, (_, slice) => {
      return { piece, from: slice * SLICE_ROWS, keys: keys.at(i) };
    }),
  );
  // Rows often come in order of time. From the start, each would then beat all those before it.
  if (orderBy?.descending) slices.reverse();

  const leaders = new Leaders(offset + limit, orderBy?.descending ?? false);
  for (const { piece, from, keys } of slices) {
    if (!orderBy && leaders.isFull) break;
    const mask = yield* maskOfSlice(piece, from, tests);
    leaders.offer(piece.start + from, mask, keys?.(from, from + mask.length));
    yield;
  }
  return leaders.finish().slice(offset);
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

function* objectsOf(
  pieces: Piece[],
  leaders: Leader[],
  names: readonly string[],
): Steps<Record<string, CellValue>[]> {
  const readers = new Map<Piece, CellReader[]>();
  const objects: Record<string, CellValue>[] = [];
  for (const { place } of leaders) {
    const piece = pieces.findLast(({ start }) => start <= place)!;
    if (!readers.has(piece)) {
      readers.set(piece, []);
      for (const name of names) readers.get(piece)!.push(yield* cellReader(piece.table, name));
    }
    const cells = readers.get(piece)!.map((read, i) => [names[i], read(place - piece.start)]);
    objects.push(Object.fromEntries(cells));
    if (objects.length % ROWS_PER_STEP === 0) yield;
  }
  return objects;
}

export async function listInMemory(source: Source, listing: Listing, passing: Passing) {
  const { job, filter, timeZone } = passing;
  if (listing.limit === 0) return [];
  const pieces = await piecesOf(source, timeZone);
  const leaders = await run(leadersOf(pieces, listing, filter), job);
  return run(objectsOf(pieces, leaders, listing.columns), job);
}
