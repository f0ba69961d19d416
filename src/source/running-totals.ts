/**
 * Counts and sums that follow a filter. When its ranges move, the rows that cross their ends are
 * added to the last totals or taken from them, so that the cost follows what changed. Counts stay
 * exact that way. Sums gather rounding errors, so they serve only drafts.
 */
import { greatest } from "d3-array";
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { sizesToStarts, sum } from "../core/numbers.js";
import { between, inRuns, run, type Steps } from "../core/steps.js";
import { bin } from "../cpu/bin.js";
import { countRows } from "../cpu/scan.js";
import { inView } from "../cpu/summary.js";
import { areSameCells, boundsOf, cellCount, type Cells } from "../grid/cells.js";
import type { Columns, Subset } from "../grid/chunk.js";
import type { Answer } from "../grid/requests.js";
import type { AnswerContext, Query, RowTest } from "../grid/source.js";
import { accumulatorOf, finishPartials, startPartials, type Partials } from "../grid/statistic.js";
import type { Batch, ChunkHeader } from "./batch.js";
import { crossingsOf, movesBetween, shapeOf, type Crossing, type Move } from "./crossings.js";
import type { Filter } from "./filter.js";
import { keyOf, Recent } from "./recent.js";

const ADDITIVE = ["count", "sum", "mean"] as const;
/** A batch may serve several layers and charts, each with and without its filter. */
const LEDGERS_KEPT = 6;
/** Larger grids would take more time and memory than the rows do. */
const MOST_CELLS_PER_ROW = 1 / 4;
/** Sums that were once this many times as large as they are now have lost too many digits. */
const MOST_SHRINKAGE = 1e6;
/** A draft has time to read this many rows, as of the batches that were just appended. */
const MOST_DRAFT_ROWS = 2 ** 17;

/** What a query adds up over the rows of a part. With no cells, it only counts them. */
interface Total {
  cells?: Cells;
  statistic: (typeof ADDITIVE)[number];
  minCount: number;
}

/** A total over the rows of one chunk. */
interface Entry extends Total {
  header: ChunkHeader;
  /** The place of its query among those asked. */
  query: number;
}

/** The totals of a batch under one filter. It never changes, so cancelled work spoils nothing. */
interface Ledger {
  tests: RowTest[];
  entries: Entry[];
  /** One for each entry. */
  partials: Partials[];
  /** The largest size that any sum has had since all the rows were last read. */
  peak: number;
}

/** How a batch gets its next ledger: by moves from the last one, or else from all its rows. */
interface Plan {
  batch: Batch;
  key: string;
  entries: Entry[];
  update?: { last: Ledger; moves: Move[] };
}

const ledgersOfBatches = new WeakMap<Batch, Recent<Ledger>>();
const partsOfRows = new WeakMap<Batch, Int32Array>();

function totalOf({ request }: Query, isDraft: boolean): Total | undefined {
  if (request.kind === "count") return { statistic: "count", minCount: 0 };
  if (request.kind !== "bins") return undefined;
  const statistic = ADDITIVE.find((name) => name === request.statistic);
  return statistic && (isDraft || statistic === "count") ? { ...request, statistic } : undefined;
}

function lengthOf({ cells }: Total): number {
  return cells ? cellCount(cells) : 1;
}

function emptyPartials(total: Total): Partials {
  return startPartials(accumulatorOf(total.statistic), lengthOf(total));
}

function add(into: Partials, from: Partials): void {
  for (const [field, values] of Object.entries(into)) {
    const added = from[field];
    for (let cell = 0; cell < values.length; cell++) values[cell] += added[cell];
  }
}

function largestSum(all: Partials[]): number {
  let largest = 0;
  for (const { sum: sums = [] } of all) {
    for (const value of sums) largest = Math.max(largest, Math.abs(value));
  }
  return largest;
}

/** Each row's chunk, or -1. Undefined if the batch is one chunk as it is. */
function* partOfRowIn(batch: Batch): Steps<Int32Array | undefined> {
  const chunks = batch.chunks.result;
  if (!chunks?.[0].places) return batch.unsorted?.partOfRow;
  if (partsOfRows.has(batch)) return partsOfRows.get(batch);
  const partOfRow = new Int32Array(batch.table.length).fill(-1);
  for (const { places, index, length } of chunks) {
    yield* inRuns(length, (start, end) => {
      for (let i = start; i < end; i++) partOfRow[places![i]] = index;
    });
  }
  partsOfRows.set(batch, partOfRow);
  return partOfRow;
}

/** Rows of a batch, all or some, that are not sorted into chunks. */
interface MixedRows {
  columns: Columns;
  partOfRow: Int32Array;
  mask?: Uint8Array;
}

/** Advances each part's place in `next` past its rows that pass, and lists them if given `places`. */
function listRun(
  { partOfRow, mask }: MixedRows,
  { next, places }: { next: Uint32Array; places?: Uint32Array },
  start: number,
  end: number,
): void {
  for (let row = start; row < end; row++) {
    const part = partOfRow[row];
    if (part < 0 || (mask && mask[row] === 0)) continue;
    const at = next[part]++;
    if (places) places[at] = row;
  }
}

/** A subset for each of the batch's chunks, which lists its rows and does not copy them. */
function* divide(rows: MixedRows, { headers, scope }: Batch): Steps<Subset[]> {
  const { length } = rows.partOfRow;
  const next = new Uint32Array(headers.length);
  yield* inRuns(length, (start, end) => listRun(rows, { next }, start, end));
  const places = new Uint32Array(sizesToStarts(next));
  yield* inRuns(length, (start, end) => listRun(rows, { next, places }, start, end));
  return headers.map((header, i) => {
    const candidates = places.subarray(i > 0 ? next[i - 1] : 0, next[i]);
    const chunk = { ...header, ...rows.columns, length, scope };
    return { chunk, candidates, rows: candidates.length };
  });
}

/** For each chunk, all its rows that pass. */
function* passingRows(batch: Batch, filter: Filter): Steps<Subset[]> {
  const { columns, unsorted, chunks } = batch;
  if (!unsorted) return yield* filter.selectAll(yield* chunks.remaining());
  const mask = filter.tests.length > 0 ? yield* filter.maskOfBatch(batch) : undefined;
  return yield* divide({ columns, partOfRow: unsorted.partOfRow, mask }, batch);
}

/** For each chunk, its rows of a crossing. Those that left stand for -1 row each. */
function* crossingRows({ batch, entries }: Plan, crossing: Crossing): Steps<Subset[]> {
  const { gathered, mask, rows, sign: scale } = crossing;
  const { x, y, z } = batch.columns;
  const hasSums = entries.some(({ statistic }) => statistic !== "count");
  const columns = {
    x: yield* gathered.valuesOf(x),
    y: yield* gathered.valuesOf(y),
    z: hasSums ? yield* gathered.valuesOf(z!) : undefined,
  };
  const parts = yield* partOfRowIn(batch);
  if (!parts) {
    const chunk = { ...batch.headers[0], ...columns, length: mask.length, scope: batch.scope };
    return [{ chunk, mask, rows, scale }];
  }
  const partOfRow = yield* gathered.valuesOf(parts);
  const subsets = yield* divide({ columns, partOfRow, mask }, batch);
  return subsets.map((subset) => ({ ...subset, scale }));
}

function* addUp({ cells, statistic }: Total, subsets: Subset[]): Steps<Partials> {
  if (!cells) return { count: Float64Array.of(countRows(subsets)) };
  return yield* bin(yield* inView(subsets, boundsOf(cells)), cells, statistic);
}

function* nextLedger(plan: Plan, filter: Filter): Steps<Ledger> {
  const { batch, entries, update } = plan;
  const changes: Subset[][] = [];
  if (update) {
    const crossings = yield* crossingsOf(update.moves, batch.table, filter.subjectOf(batch));
    for (const crossing of crossings) changes.push(yield* crossingRows(plan, crossing));
  } else {
    changes.push(yield* passingRows(batch, filter));
  }

  const partials: Partials[] = [];
  for (const [i, entry] of entries.entries()) {
    const subsets = changes.map((all) => all[entry.header.index]).filter(({ rows }) => rows > 0);
    const before = update?.last.partials[i];
    if (before && subsets.length === 0) {
      partials.push(before);
      continue;
    }
    const [from, to] = [i / entries.length, (i + 1) / entries.length];
    partials.push(yield* between(from, to, addUp(entry, subsets)));
    if (before) add(partials[i], before);
    yield;
  }

  const largest = largestSum(partials);
  const peak = Math.max(largest, update?.last.peak ?? 0);
  const isSound = peak <= MOST_SHRINKAGE * largest && peak < Infinity;
  if (update && !isSound) return yield* nextLedger({ batch, entries, key: plan.key }, filter);
  return { tests: filter.tests, entries, partials, peak };
}

function shapeKeyOf(filter: Filter): string {
  return filter.withOnly(shapeOf(filter.tests)).key;
}

function* planFor(batch: Batch, entries: Entry[], filter: Filter): Steps<Plan> {
  const totals = entries.map((entry) => [entry.header.index, entry.statistic, lengthOf(entry)]);
  const key = shapeKeyOf(filter) + keyOf(totals);
  const plan = { batch, key, entries };
  const last = ledgersOfBatches.get(batch)?.get(key);
  const hasSameCells = ({ cells }: Entry, i: number): boolean => {
    const other = entries[i].cells;
    return cells && other ? areSameCells(cells, other) : cells === other;
  };
  if (!last?.entries.every(hasSameCells)) return plan;
  const moves = yield* movesBetween(last.tests, filter.tests, filter.subjectOf(batch));
  return { ...plan, update: moves && { last, moves } };
}

function finish({ cells, statistic, minCount }: Total, partials: Partials): Answer {
  const { count, sum: sums } = partials;
  if (!cells) return count[0];
  // When all of a cell's rows have left, rounding may leave a trace of their sum.
  if (sums) for (let cell = 0; cell < count.length; cell++) if (count[cell] === 0) sums[cell] = 0;
  return { values: finishPartials(statistic, partials, minCount), count };
}

/** The running totals of one row set. Its ledgers belong to its batches, and so outlast appends. */
export class RunningTotals {
  /** For each shape of filter, the last one. */
  private readonly lastFilters = new Recent<RowTest[]>(LEDGERS_KEPT);
  /** The latest job whose filter was moving. Its requests with no filter count as moving too. */
  private movingJob: Job | undefined;

  /** `headers` has the chunks of each part. */
  constructor(private readonly headers: ChunkHeader[][]) {}

  /** Undefined unless running totals are the best way to answer all the queries. */
  async answer(
    queries: Query[],
    filter: Filter,
    context: AnswerContext,
  ): Promise<Answer[] | undefined> {
    const { job, draft } = context;
    const totals = queries.flatMap((query) => totalOf(query, draft) ?? []);
    const rows = sum(this.headers.flat().map(({ length }) => length));
    const isTooFine = sum(totals.map(lengthOf)) > MOST_CELLS_PER_ROW * rows;
    if (totals.length < queries.length || isTooFine) return undefined;

    if (await run(this.isMoving(filter, context), job)) this.movingJob = job;
    const plans: Plan[] = [];
    for (const [batch, entries] of this.entriesByBatch(queries, totals)) {
      plans.push(await run(planFor(batch, entries, filter), job));
    }
    // A draft reads all the rows only for a moving range, since its next steps then need not.
    const toRead = sum(plans.map(({ batch, update }) => (update ? 0 : batch.table.length)));
    if (draft && job !== this.movingJob && toRead > MOST_DRAFT_ROWS) return undefined;

    const merged = totals.map(emptyPartials);
    for (const plan of plans) {
      const { batch, key, entries } = plan;
      const ledger = await run(nextLedger(plan, filter), job);
      getOrInsert(ledgersOfBatches, batch, () => new Recent(LEDGERS_KEPT)).set(key, ledger);
      entries.forEach(({ query }, i) => add(merged[query], ledger.partials[i]));
    }
    if (totals.some(({ cells }) => cells)) context.ranOn.add("cpu");
    if (totals.some(({ statistic }) => statistic !== "count")) context.approximate = true;
    return totals.map((total, i) => finish(total, merged[i]));
  }

  /** Whether a hand has started to move a range, or has moved one by little enough to follow. */
  private *isMoving(filter: Filter, { moving }: AnswerContext): Steps<boolean> {
    const shape = shapeKeyOf(filter);
    const last = this.lastFilters.get(shape);
    this.lastFilters.set(shape, filter.tests);
    if (!last) return moving !== undefined;
    const { batch } = greatest(this.headers.flat(), ({ length }) => length)!;
    const moves = yield* movesBetween(last, filter.tests, filter.subjectOf(batch));
    return Boolean(moves?.length);
  }

  private entriesByBatch(queries: Query[], totals: Total[]): Map<Batch, Entry[]> {
    const entries = new Map<Batch, Entry[]>();
    for (const [query, { part }] of queries.entries()) {
      for (const header of this.headers[part]) {
        const ofBatch = getOrInsert(entries, header.batch, () => []);
        ofBatch.push({ ...totals[query], header, query });
      }
    }
    return entries;
  }
}
