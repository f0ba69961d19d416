/** The rows themselves, all or those in view, and their places in the data. */
import { inRuns, runNow, type Steps } from "../core/steps.js";
import { countRows, scanValues } from "../cpu/scan.js";
import { inView } from "../cpu/summary.js";
import type { Column } from "../data/column.js";
import type { Bounds } from "../grid/cells.js";
import type { Subset } from "../grid/chunk.js";
import type { Rows } from "../grid/requests.js";
import type { Batch, BatchChunk } from "./batch.js";
import { gather } from "./columns.js";

type TermColumn = (batch: Batch) => Steps<Column>;
/** The place in the data of a batch's first row. */
export type StartOf = (batch: Batch) => number;

/** The place in the data of each row of some subsets. */
export function* placesOf(subsets: Subset<BatchChunk>[], startOf: StartOf): Steps<Uint32Array> {
  const all = new Uint32Array(countRows(subsets));
  let filled = 0;
  for (const { chunk, mask } of subsets) {
    const [first, { places }] = [startOf(chunk.batch), chunk];
    yield* inRuns(chunk.length, (start, end) => {
      for (let row = start; row < end; row++) {
        if (!mask || mask[row] === 1) all[filled++] = first + (places ? places[row] : row);
      }
    });
  }
  return all;
}

/** Merges ascending lists of distinct places below `length`. */
export function mergePlaces(lists: Uint32Array[], length: number): Uint32Array {
  if (lists.length === 1) return lists[0];
  const isListed = new Uint8Array(length);
  for (const list of lists) for (let i = 0; i < list.length; i++) isListed[list[i]] = 1;
  const merged = new Uint32Array(lists.reduce((sum, list) => sum + list.length, 0));
  for (let place = 0, filled = 0; filled < merged.length; place++) {
    merged[filled] = place;
    filled += isListed[place];
  }
  return merged;
}

/** One column of the rows that pass. It is the chunk's own array if that will do. */
function* joined(subsets: Subset[], name: "x" | "y" | "z"): Steps<ArrayLike<number>> {
  const columns = subsets.map(({ chunk, mask }) => ({ values: chunk[name]!, mask }));
  if (columns.length === 1 && !columns[0].mask) return columns[0].values;
  const all = new Float64Array(countRows(subsets));
  let filled = 0;
  yield* scanValues(columns, (block) => {
    all.set(block, filled);
    filled += block.length;
  });
  return all;
}

/** The values of a term at `places`, which are ascending and lie in these chunks. */
function* termValues(
  columnOf: TermColumn,
  chunks: BatchChunk[],
  places: Uint32Array,
  startOf: StartOf,
): Steps<Rows["terms"][0]> {
  const columns: Column[] = [];
  for (const { batch } of chunks) columns.push(yield* columnOf(batch));
  const isText = columns.some((column) => column.kind === "category");
  const values = isText
    ? new Array<number | string | null>(places.length).fill(null)
    : new Float64Array(places.length);
  const starts = chunks.map(({ batch }) => startOf(batch));
  let current = 0;
  yield* inRuns(places.length, (start, end) => {
    for (let i = start; i < end; i++) {
      while (places[i] >= (starts[current + 1] ?? Infinity)) current++;
      const column = columns[current];
      const row = places[i] - starts[current];
      if (column.kind === "category") values[i] = column.levels[column.codes[row]] ?? null;
      else if (!isText) values[i] = column.values[row];
    }
  });
  return values;
}

export function* rowsOf(
  subsets: Subset<BatchChunk>[],
  terms: TermColumn[],
  startOf: StartOf,
): Steps<Rows> {
  // Most panels never read the places, which would take four bytes a row.
  let places = terms.length > 0 ? yield* placesOf(subsets, startOf) : undefined;
  const answer: Rows = {
    x: yield* joined(subsets, "x"),
    y: yield* joined(subsets, "y"),
    z: subsets[0].chunk.z && (yield* joined(subsets, "z")),
    get index() {
      return (places ??= runNow(placesOf(subsets, startOf)));
    },
    terms: [],
  };
  const chunks = subsets.map(({ chunk }) => chunk);
  for (const term of terms) answer.terms.push(yield* termValues(term, chunks, places!, startOf));
  return answer;
}

/** The subset's first rows that lie within the bounds or on them, up to `most`. */
function* rowsWithin(
  { chunk: { x, y, length }, mask, candidates }: Subset,
  { x: [left, right], y: [bottom, top] }: Bounds,
  most: number,
): Steps<Uint32Array> {
  const found: number[] = [];
  yield* inRuns(candidates?.length ?? length, (start, end) => {
    if (found.length >= most) return;
    for (let i = start; i < end; i++) {
      const row = candidates ? candidates[i] : i;
      // One branch that is seldom taken is quicker than four that are often mispredicted.
      const isInside =
        +(x[row] >= left) & +(x[row] <= right) & +(y[row] >= bottom) & +(y[row] <= top);
      if (isInside && (!mask || mask[row] === 1) && found.push(row) >= most) return;
    }
  });
  return Uint32Array.from(found);
}

/** For each subset, a chunk of its own that holds its rows in view: at most `enough` in all. */
export function* narrowed(
  subsets: Subset<BatchChunk>[],
  { bounds, enough }: { bounds: Bounds; enough: number },
): Steps<Subset<BatchChunk>[]> {
  const nearby = yield* inView(subsets, bounds);
  const copies: Subset<BatchChunk>[] = [];
  let wanted = enough;
  for (const [i, { chunk }] of subsets.entries()) {
    const rows = yield* rowsWithin(nearby[i], bounds, wanted);
    wanted -= rows.length;
    const [x, y, z] = [chunk.x, chunk.y, chunk.z].map((values) => values && gather(values, rows));
    const places = chunk.places ? gather(chunk.places, rows) : rows;
    const { length } = rows;
    copies.push({ chunk: { ...chunk, x: x!, y: y!, z, places, length }, rows: length });
  }
  return copies;
}
