/** Binds one batch of the data's rows, and sorts the usable ones into a chunk for each part. */
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { sizesToStarts, sum } from "../core/numbers.js";
import { Scope } from "../core/scope.js";
import { inRuns, Resumable, run, type Steps } from "../core/steps.js";
import type { UnsortedRows } from "../cpu/bin.js";
import type { ColumnKind, Floats, Table } from "../data/column.js";
import type { Chunk, Columns, Subset } from "../grid/chunk.js";
import type { Binding, ByAxis } from "../grid/source.js";
import type { Axis, Range } from "../scale/axis.js";
import type { Levels } from "./parts.js";
import { keyOf } from "./recent.js";
import { rangeOf, survey, type PresentLevels, type Survey } from "./survey.js";

/** What is known of a chunk as soon as its batch is bound, before its rows are put together. */
export interface ChunkHeader {
  batch: Batch;
  /** Its place among the batch's chunks. */
  index: number;
  /** A level of each factor. */
  labels: string[];
  length: number;
  xRange: Range;
  yRange: Range;
}

/** A chunk that knows where in the data its rows came from. */
export interface BatchChunk extends ChunkHeader, Chunk {
  /** Each row's place in the batch; absent if the chunk is the whole batch. */
  places?: Uint32Array;
}

/**
 * Rows that were bound together: one segment, or else all of them. Row sets share batches, so that
 * an append redoes none of the earlier work. A batch's place in the data differs between them.
 */
export interface Batch {
  table: Table;
  x: Axis;
  y: Axis;
  /** For an axis of text, the categories that this batch's usable rows have. */
  present: ByAxis<PresentLevels>;
  zKind?: ColumnKind;
  labels?: { x: string; y: string };
  /** All its rows, usable or not, in the data's order. */
  columns: Columns;
  factors: Levels[];
  /** One for each part that the batch has rows of. */
  headers: ChunkHeader[];
  /** Making the chunks copies the columns, so it waits until they are needed. */
  chunks: Resumable<BatchChunk[]>;
  /** The rows and their parts, until the chunks are made. Absent if the batch is one chunk as it is. */
  unsorted?: UnsortedRows;
  dropped: number;
  /** Owns what is kept for the batch's rows: textures, and the lattices of densities. */
  scope: Scope;
  /** How many row sets use it. The last to go closes the scope. */
  holders: number;
}

const wholeChunks = new WeakMap<BatchChunk, Subset<BatchChunk>>();

/** All of a chunk's rows. It is always the same subset, so that what is known of it is kept. */
export function allOf(chunk: BatchChunk): Subset<BatchChunk> {
  return getOrInsert(wholeChunks, chunk, () => ({ chunk, rows: chunk.length }));
}

interface SortedPart extends Columns {
  /** Where each row came from. */
  places: Uint32Array;
}

/** `ends` holds, for each part, the least and greatest x and then those of y. */
function widen({ x, y, partOfRow }: UnsortedRows, ends: Float64Array, start: number, end: number) {
  for (let i = start; i < end; i++) {
    const at = partOfRow[i] << 2;
    if (at < 0) continue;
    const across = x[i];
    const up = y[i];
    if (across < ends[at]) ends[at] = across;
    if (across > ends[at | 1]) ends[at | 1] = across;
    if (up < ends[at | 2]) ends[at | 2] = up;
    if (up > ends[at | 3]) ends[at | 3] = up;
  }
}

function* extentsOf(
  rows: UnsortedRows,
  parts: number,
): Steps<Record<"xRange" | "yRange", Range>[]> {
  const ends = new Float64Array(4 * parts).map((_, i) => (i % 2 === 0 ? Infinity : -Infinity));
  yield* inRuns(rows.partOfRow.length, (start, end) => widen(rows, ends, start, end));
  return Array.from({ length: parts }, (_, part) => {
    const [left, right, bottom, top] = ends.subarray(4 * part);
    return { xRange: [left, right], yRange: [bottom, top] };
  });
}

function scatter(values: Floats, partOfRow: Int32Array, next: Uint32Array, out: Floats): void {
  for (let i = 0; i < partOfRow.length; i++) {
    const part = partOfRow[i];
    if (part >= 0) out[next[part]++] = values[i];
  }
}

/** As `scatter`, for the rows' places, of which the first is `first`. */
function scatterPlaces(first: number, partOfRow: Int32Array, next: Uint32Array, out: Uint32Array) {
  for (let i = 0; i < partOfRow.length; i++) {
    const part = partOfRow[i];
    if (part >= 0) out[next[part]++] = first + i;
  }
}

/** Lists the usable rows in `places`. `next` has where each part starts, and is left at its end. */
export function listByPart(
  { partOfRow }: UnsortedRows,
  next: Uint32Array,
  places: Uint32Array,
): Steps {
  return inRuns(partOfRow.length, (start, end) =>
    scatterPlaces(start, partOfRow.subarray(start, end), next, places),
  );
}

/** A stable counting sort of the rows into their parts, whose `sizes` are known. */
function* sortRows(rows: UnsortedRows, sizes: Uint32Array): Steps<SortedPart[]> {
  const { partOfRow } = rows;
  const starts = sizes.slice();
  const places = new Uint32Array(sizesToStarts(starts));
  const next = starts.slice();
  yield* listByPart(rows, next, places);

  function* sorted(values: Floats): Steps<Floats> {
    const out = new (values instanceof Float32Array ? Float32Array : Float64Array)(places.length);
    next.set(starts);
    yield* inRuns(values.length, (start, end) =>
      scatter(values.subarray(start, end), partOfRow.subarray(start, end), next, out),
    );
    return out;
  }
  const x = yield* sorted(rows.x);
  const y = rows.y === rows.x ? x : yield* sorted(rows.y);
  const z = rows.z && (yield* sorted(rows.z));
  const weights = rows.weights && (yield* sorted(rows.weights));
  return Array.from(starts, (start, part) => ({
    x: x.subarray(start, next[part]),
    y: y.subarray(start, next[part]),
    z: z?.subarray(start, next[part]),
    weights: weights?.subarray(start, next[part]),
    places: places.subarray(start, next[part]),
  }));
}

/** How a batch falls into parts. */
interface Division extends Pick<Batch, "factors" | "unsorted"> {
  headers: Omit<ChunkHeader, "batch" | "index">[];
}

function* asOnePart(
  { x, y, usable: { length } }: Survey,
  labels: string[],
): Steps<Division["headers"]> {
  if (length === 0) return [];
  const xRange = x.range ?? (yield* rangeOf(x.values));
  const yRange = y.range ?? (yield* rangeOf(y.values));
  return [{ labels, length, xRange, yRange }];
}

async function divide(surveyed: Survey, binding: Binding, job: Job): Promise<Division> {
  const { usable, columns } = surveyed;
  if (binding.factors.length === 0 && !usable.mask) {
    return { factors: [], headers: await run(asOnePart(surveyed, []), job) };
  }
  const { partition } = await import("./parts.js");
  const found = await run(
    partition(usable, surveyed.factors, binding.factors, binding.timeZone),
    job,
  );
  const { factors, labels, sizes, partOfRow } = found;
  if (!partOfRow) return { factors, headers: await run(asOnePart(surveyed, labels[0]), job) };
  // A part can be empty only if it is the only one.
  if (!sizes[0]) return { factors, headers: [] };

  job.onProgress(0.7);
  const unsorted = { ...columns, partOfRow };
  const extents = await run(extentsOf(unsorted, sizes.length), job);
  const headers = extents.map((extent, i) => ({ labels: labels[i], length: sizes[i], ...extent }));
  return { factors, headers, unsorted };
}

function* chunksOf(batch: Batch): Steps<BatchChunk[]> {
  const { headers, unsorted, scope } = batch;
  const sizes = new Uint32Array(headers.map(({ length }) => length));
  const columns = unsorted ? yield* sortRows(unsorted, sizes) : [batch.columns];
  batch.unsorted = undefined;
  return headers.map((header, i) => ({ ...header, ...columns[i], scope }));
}

export async function bindBatch(table: Table, binding: Binding, job: Job): Promise<Batch> {
  const surveyed = await run(survey(table, binding), job);
  job.onProgress(0.4);
  const { factors, headers, unsorted } = await divide(surveyed, binding, job);
  const { columns } = surveyed;
  const batch: Batch = {
    table,
    x: surveyed.x.axis,
    y: surveyed.y.axis,
    present: { x: surveyed.x.present, y: surveyed.y.present },
    zKind: surveyed.zKind,
    labels: surveyed.labels,
    columns,
    factors,
    headers: [],
    unsorted,
    chunks: new Resumable(() => chunksOf(batch)),
    dropped: table.length - sum(headers.map(({ length }) => length)),
    scope: new Scope(),
    holders: 0,
  };
  batch.headers = headers.map((header, index) => ({ ...header, batch, index }));
  return batch;
}

/** For each table, its batches that some row set holds. */
const heldBatches = new WeakMap<Table, Map<string, Batch>>();

function nameOf({ x, y }: Batch, binding: Binding): string {
  return keyOf([binding, x, y]);
}

/**
 * An equal batch that is held already, or else this one. Charts that bind a table alike so share
 * its chunks, summaries and textures.
 */
export function sharedBatch(batch: Batch, binding: Binding): Batch {
  if (batch.holders > 0 || binding.convert) return batch;
  return heldBatches.get(batch.table)?.get(nameOf(batch, binding)) ?? batch;
}

/** Keeps the chunks of a batch open until the returned function is called. */
export function retainBatch(batch: Batch, binding: Binding): () => void {
  if (batch.holders++ === 0 && !binding.convert) {
    const held = heldBatches.get(batch.table) ?? new Map<string, Batch>();
    const name = nameOf(batch, binding);
    heldBatches.set(batch.table, held.set(name, batch));
    batch.scope.defer(() => held.delete(name));
  }
  return () => {
    if (--batch.holders === 0) batch.scope.close();
  };
}
