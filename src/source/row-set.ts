/** Bound rows in memory. It answers queries on the GPU, by a draft, or exactly on the CPU. */
import { Job } from "../core/job.js";
import { Scope } from "../core/scope.js";
import { run } from "../core/steps.js";
import { totalWeight } from "../cpu/density.js";
import { toSpread } from "../cpu/describe.js";
import { countRows } from "../cpu/scan.js";
import type { ColumnKind, Table } from "../data/column.js";
import { parseTerm } from "../formula/parse.js";
import type { Subset } from "../grid/chunk.js";
import type { Answer, RequestOf, Rows } from "../grid/requests.js";
import type {
  AnswerContext,
  BackendChoice,
  Binding,
  ByAxis,
  Factor,
  Part,
  Query,
  RowSet,
  RowTest,
} from "../grid/source.js";
import type { Axis } from "../scale/axis.js";
import type { Step } from "../scale/step.js";
import {
  allOf,
  retainBatch,
  sharedBatch,
  type Batch,
  type BatchChunk,
  type ChunkHeader,
} from "./batch.js";
import { assemble } from "./batches.js";
import { Chooser, hasGpuPass, isTotal } from "./choice.js";
import { columnOfBatch } from "./columns.js";
import { aggregate, checkHasZ, describeAll, isAggregation, quantilesOf } from "./exact.js";
import type { Filter } from "./filter.js";
import { keyOf } from "./recent.js";
import type { RunningTotals } from "./running-totals.js";
import { wholeTable, type Segments } from "./segments.js";
import { stepsOf } from "./tally.js";

/** One of `count` equal shares of a job, so that progress runs once over a frame's queries. */
class JobShare extends Job {
  constructor(
    private readonly job: Job,
    place: number,
    count: number,
  ) {
    super((share) => job.onProgress((place + share) / count));
  }

  override get signal(): AbortSignal {
    return this.job.signal;
  }

  override breathe(): Promise<void> {
    return this.job.breathe();
  }

  override warn(code: string, message: string): void {
    this.job.warn(code, message);
  }
}

/** Fewer rows than this are quick enough to answer exactly in every frame. */
const FEWEST_DRAFTED = 200_000;

let drafting: Promise<typeof import("./draft.js") | undefined> | undefined;

/** If the code cannot be fetched, frames are exact: slower, but right. */
function loadDrafting(): NonNullable<typeof drafting> {
  return (drafting ??= import("./draft.js").catch(() => (drafting = undefined)));
}

/**
 * Filtered rows are counted and weighed on the GPU too, unless the CPU has to test them for another
 * query anyway.
 */
function queriesForGpu(queries: Query[]): Query[] {
  const isAllForGpu = queries.every(({ request }) => hasGpuPass(request) || isTotal(request));
  return isAllForGpu ? queries : queries.filter(({ request }) => hasGpuPass(request));
}

export class MemoryRowSet implements RowSet {
  readonly x: Axis;
  readonly y: Axis;
  readonly zKind?: ColumnKind;
  readonly labels?: { x: string; y: string };
  readonly factors: Factor[];
  readonly parts: Part[];
  readonly dropped: number;
  readonly scope = new Scope();
  readonly batches: Batch[];
  private readonly headers: ChunkHeader[][];
  /** For each part, in the data's order. Empty until `sort` has run. */
  private chunks: BatchChunk[][] = [];
  private readonly chooser: Chooser;
  /** The last `rows` answer of each part. A painter can then keep what it made of the arrays. */
  private readonly lastRows = new Map<number, { key: string; rows: Rows }>();
  private readonly starts = new Map<Batch, number>();
  private hasAggregated = false;
  private findsRowsInView = false;
  /** Started by the first filter on many rows. */
  private runningTotals: RunningTotals | undefined;

  constructor(
    readonly segments: Segments,
    readonly binding: Binding,
    bound: Batch[],
    /** The same for row sets that follow one another by appends. What they learn is kept under it. */
    readonly lineage: object = {},
  ) {
    const batches = bound.map((batch) => sharedBatch(batch, binding));
    this.batches = batches;
    ({ x: this.x, y: this.y, zKind: this.zKind, labels: this.labels } = batches[0]);
    const { factors, parts, headers } = assemble(batches, binding.factors);
    this.factors = factors;
    this.parts = parts;
    this.headers = headers;
    this.dropped = batches.reduce((sum, batch) => sum + batch.dropped, 0);
    this.chooser = new Chooser({ batches, parts, headers, scope: this.scope }, lineage);
    let start = 0;
    for (const batch of batches) {
      this.scope.defer(retainBatch(batch, binding));
      this.starts.set(batch, start);
      start += batch.table.length;
    }
  }

  /** The place in the data of a batch's first row. It falls as `keep` drops the rows before it. */
  readonly startOf = (batch: Batch): number => this.starts.get(batch)!;

  readonly whole = (): Table =>
    this.batches.length > 1
      ? wholeTable(this.segments, this.binding.timeZone)
      : this.batches[0].table;

  get tables(): Table[] {
    return this.segments.list.map(({ given }) => given);
  }

  private get isLarge(): boolean {
    return this.segments.length >= FEWEST_DRAFTED;
  }

  private async filterOf(tests: RowTest[]): Promise<Filter> {
    const { Filter } = await import("./filter.js");
    return new Filter(tests, this);
  }

  private async sort(job: Job): Promise<void> {
    if (this.chunks.length === this.parts.length) return;
    for (const { chunks } of this.batches) await chunks.finish(job);
    this.chunks = this.headers.map((some) =>
      some.map(({ batch, index }) => batch.chunks.result![index]),
    );
  }

  async answer(queries: Query[], context: AnswerContext): Promise<Answer[]> {
    const filter = context.filter.length > 0 ? await this.filterOf(context.filter) : undefined;
    const answers = new Map<Query, Answer>();
    const unanswered = () => queries.filter((query) => !answers.has(query));
    const note = (some: Query[], found: Answer[] = []) =>
      found.forEach((answer, i) => answers.set(some[i], answer));

    for (const query of queries) {
      const { part, request } = query;
      if (request.kind === "bins" && request.statistic !== "count")
        checkHasZ(this.batches[0].columns);
      if (request.kind === "count" && !filter) answers.set(query, this.parts[part].rows);
    }
    if (context.backend === "gpu") await this.chooser.deviceFor(true, context.job);
    const forGpu = queriesForGpu(unanswered());
    if (forGpu.length > 0) note(forGpu, await this.chooser.answerOnGpu(forGpu, filter, context));
    const forCpu = unanswered();
    if (forCpu.length > 0) note(forCpu, await this.answerOnCpu(forCpu, filter, context));
    return queries.map((query) => answers.get(query)!);
  }

  private async answerOnCpu(
    queries: Query[],
    filter: Filter | undefined,
    context: AnswerContext,
  ): Promise<Answer[]> {
    // Only the first aggregate is made from unsorted rows: a plot that asks again needs chunks.
    const mayStayUnsorted =
      !filter && !context.draft && this.isLarge && !this.hasAggregated && this.batches.length === 1;
    this.hasAggregated ||= queries.some(({ request }) => isAggregation(request));
    if (filter && this.isLarge && !this.runningTotals) {
      // If the code cannot be fetched, each filter takes a pass: slower, but right.
      const code = await import("./running-totals.js").catch(() => undefined);
      this.runningTotals ??= code && new code.RunningTotals(this.headers);
    }
    const asksForBins = queries.some(({ request }) => request.kind === "bins");
    const unsorted = mayStayUnsorted && asksForBins ? await import("./exact-bins.js") : undefined;
    let start = performance.now();
    let answers = await unsorted?.answerUnsorted(this.headers.flat(), queries, context.job);
    if (answers) context.ranOn.add("cpu");
    answers ??= await this.runningTotals?.answer(
      queries,
      filter ?? (await this.filterOf([])),
      context,
    );
    if (!answers) {
      await this.sort(context.job);
      start = performance.now();
      answers = await this.answerSorted(queries, filter, context);
    }
    if (!context.approximate) this.chooser.recordCpu(queries, performance.now() - start);
    return answers;
  }

  private async answerSorted(
    queries: Query[],
    filter: Filter | undefined,
    context: AnswerContext,
  ): Promise<Answer[]> {
    const drafts = context.draft && this.isLarge ? await loadDrafting() : undefined;
    const drafter = drafts && new drafts.Drafter(this.chunks, filter ?? (await this.filterOf([])));
    const answers: Answer[] = [];
    for (const [i, query] of queries.entries()) {
      const job = new JobShare(context.job, i, queries.length);
      await job.breathe();
      const draft = drafter && (await run(drafter.answer(query.part, query.request), job));
      if (draft !== undefined) context.approximate = true;
      if (draft !== undefined && isAggregation(query.request)) context.ranOn.add("cpu");
      answers.push(draft ?? (await this.answerExactly(query, filter, context, job)));
    }
    return answers;
  }

  private async answerExactly(
    { part, request }: Query,
    filter: Filter | undefined,
    context: AnswerContext,
    job: Job,
  ): Promise<Answer> {
    const chunks = this.chunks[part];
    const rows = filter ? await run(filter.selectAll(chunks), job) : chunks.map(allOf);
    switch (request.kind) {
      case "count":
        return countRows(rows);
      case "weight":
        return run(totalWeight(rows), job);
      case "spread":
        return toSpread(await run(describeAll(rows, request.of), job));
      case "quantiles":
        return run(quantilesOf(rows, request), job);
      case "near": {
        const { near } = await import("../cpu/near.js");
        const points = rows.map(({ chunk, mask }) => ({ x: chunk.x, y: chunk.y, mask }));
        return run(near(points, request), job);
      }
      case "rows":
        return this.rowsOfPart(part, rows, { ...request, filter, job });
      default:
        return aggregate(rows, request, context, job);
    }
  }

  private async rowsOfPart(
    part: number,
    rows: Subset<BatchChunk>[],
    { terms = [], within, filter, job }: RequestOf<"rows"> & { filter?: Filter; job: Job },
  ): Promise<Rows> {
    const key = keyOf([filter?.key, terms, within]);
    const known = this.lastRows.get(part);
    if (known?.key === key) return known.rows;
    const columns = terms
      .map((text) => parseTerm(text, this.segments.origin.table.names))
      .map(
        (term) => (batch: Batch) =>
          columnOfBatch(term, batch.table, this.startOf(batch), this.whole),
      );
    this.findsRowsInView ||= within !== undefined;
    const { narrowed, rowsOf } = await import("./rows.js");
    const wanted = within ? await run(narrowed(rows, within), job) : rows;
    const answer = await run(rowsOf(wanted, columns, this.startOf), job);
    this.lastRows.set(part, { key, rows: answer });
    return answer;
  }

  steps(axes: ByAxis<Axis>, job: Job): Promise<ByAxis<Step>> {
    return run(stepsOf(this, axes), job);
  }

  async prepare(job: Job, backend: BackendChoice, expectsZoom = true): Promise<void> {
    // The summary serves only new views: the CPU's drafts, and the search for the rows in view.
    const needsNone = (await this.chooser.prepare(job, backend)) && !this.findsRowsInView;
    if (needsNone || !this.isLarge || !expectsZoom) return;
    await this.sort(job);
    await (await loadDrafting())?.summarise(this.chunks.flat(), job);
  }

  async lister(tests: RowTest[], job: Job): Promise<() => Uint32Array> {
    await this.sort(job);
    const filter = await this.filterOf(tests);
    return () => filter.placesIn(this.chunks);
  }

  destroy(): void {
    this.scope.close();
  }
}
