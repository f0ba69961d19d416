/** Answers a row set's queries on the GPU. All the queries that are alike share one aggregation. */
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { clamp, sum } from "../core/numbers.js";
import { Scope } from "../core/scope.js";
import { run } from "../core/steps.js";
import { isEqual } from "../core/values.js";
import type { Device } from "../gl/device.js";
import { untilDone, untilIdle } from "../gl/read.js";
import { draw, isChecked, prepareFor, type Work } from "../gpu/backend.js";
import type { GpuGrids } from "../gpu/grids.js";
import { columnsOf, type Input, type Upload } from "../gpu/upload.js";
import { areSameCells, sizeOf, type Cells } from "../grid/cells.js";
import { planKernel, type KernelPlan } from "../grid/kernel-plan.js";
import type { Answer, Request, RequestOf } from "../grid/requests.js";
import type { AnswerContext, Part, Query } from "../grid/source.js";
import type { MergingStatistic } from "../grid/statistic.js";
import { unionOf } from "../scale/axis.js";
import type { Batch, ChunkHeader } from "./batch.js";
import type { Filter } from "./filter.js";
import { knownUpload, splitFilter, uploadOf, uploadOfSample } from "./gpu-batch.js";
import { Recent } from "./recent.js";

/** What the GPU needs to know of a row set. */
export interface BoundRows {
  batches: Batch[];
  parts: Part[];
  /** The chunks of each part. */
  headers: ChunkHeader[][];
  scope: Scope;
}

/** Of the rows of each part that pass a filter, in view or not. */
interface Totals {
  rows: number[];
  /** The same as `rows` where there are no weights. */
  weights: number[];
}

/** Grids that a gesture's frame drew and left unread, for the exact frame to read. That frame holds them. */
interface Unread {
  queries: Query[];
  filterKey: string;
  grids: GpuGrids;
}

type ValueColumn = "z" | "weights" | undefined;

/** One aggregation over the rows, and the column that it adds up. */
interface Pass {
  work: Work;
  valueColumn: ValueColumn;
}

const TOTALS_KEPT = 2;
/** Totals are gathered in about this many cells, since one cell a part would leave a GPU mostly idle. */
const TOTALS_CELLS = { all: 2048, mostInPart: 64 };

/** For requests that have the same `groupOf`. */
function areSameGrids(a: Request, b: Request): boolean {
  if (a.kind !== "bins" || b.kind !== "bins") return isEqual(a, b);
  return a.cells === b.cells || areSameCells(a.cells, b.cells);
}

/** Requests in the same group take the same shaders, and give grids of the same size. */
function groupOf(request: Request): string {
  if (request.kind === "density") return ["density", request.x.count, request.y.count].join();
  if (request.kind !== "bins") return request.kind;
  const { columns, rows } = sizeOf(request.cells);
  return [request.cells.shape, request.statistic, request.minCount, columns, rows].join();
}

function groupsOf(queries: Query[]): Query[][] {
  const groups = new Map<string, Query[]>();
  for (const query of queries) {
    const key = groupOf(query.request);
    getOrInsert(groups, key, () => []).push(query);
  }
  return [...groups.values()];
}

function aggregationsOf(queries: Query[]): Query[][] {
  return groupsOf(
    queries.filter(({ request }) => request.kind === "bins" || request.kind === "density"),
  );
}

function valueColumnOf([{ request }]: Query[]): ValueColumn {
  if (request.kind !== "bins") return "weights";
  return request.statistic === "count" ? undefined : "z";
}

/** Maps a group's requests, and gives the same result for those that repeat the one before. */
function mapDistinct<T>(group: Query[], make: (request: Request) => T): T[] {
  const made: T[] = [];
  for (const [i, { request }] of group.entries()) {
    const isRepeat = i > 0 && areSameGrids(request, group[i - 1].request);
    made.push(isRepeat ? made[i - 1] : make(request));
  }
  return made;
}

export class GpuRows {
  private readonly totals = new Recent<Totals>(TOTALS_KEPT);
  private readonly unread = new Map<string, Unread>();
  /** For each batch, the place there of each of the row set's parts. */
  private readonly partsIn = new Map<Batch, Input["parts"]>();

  constructor(
    readonly device: Device,
    private readonly rows: BoundRows,
  ) {
    for (const [part, headers] of rows.headers.entries()) {
      for (const { batch, index } of headers) {
        const places = getOrInsert(this.partsIn, batch, () => []);
        places[part] = index;
      }
    }
  }

  /** `milliseconds` is how long the GPU took, if it had to aggregate. Uploads are not counted. */
  async answer(queries: Query[], filter: Filter | undefined, context: AnswerContext) {
    const { device } = this;
    const answers = new Map<Query, Answer>();
    let milliseconds: number | undefined;
    for (const group of groupsOf(queries)) {
      const { kind } = group[0].request;
      const totals = kind === "bins" ? undefined : await this.totalsOf(filter, context.job);
      if (kind === "count" || kind === "weight") {
        const ofParts = kind === "count" ? totals!.rows : totals!.weights;
        for (const query of group) answers.set(query, ofParts[query.part]);
        continue;
      }
      const { fields, time } = await this.aggregate(group, filter, totals, context);
      for (const [i, { values, count, onDevice }] of fields.entries()) {
        answers.set(group[i], kind === "bins" ? { values, count, onDevice } : { values, onDevice });
      }
      if (time !== undefined) milliseconds = (milliseconds ?? 0) + time;
    }
    // A frame that the GPU paints is checked once, when it has been painted.
    if (context.painter?.device !== device) device.checkErrors("compute a result");
    // Only the first device can be the painter's, whose answers are not checked yet.
    context.device ??= device;
    return { answers: queries.map((query) => answers.get(query)!), milliseconds };
  }

  /**
   * How many rows would have to be sorted, masked or sent before these queries could be answered.
   * Rows whose shaders are still to be compiled count too.
   */
  async rowsMissing(queries: Query[], filter: Filter | undefined, job: Job): Promise<number> {
    const passes = this.passesFor(queries, filter);
    let missing = 0;
    for (const batch of this.partsIn.keys()) {
      const upload = knownUpload(batch, this.device);
      const { tests, rest } = await run(splitFilter(filter, batch), job);
      const mask = rest?.knownMaskOf(batch);
      const isReadyFor = ({ work, valueColumn }: Pass): boolean => {
        const columns = { ...this.columnsFor(batch, valueColumn), tests, mask };
        const isSent = columnsOf(columns).every((column) => upload?.has(column));
        return isSent && isChecked(this.device, columns, work);
      };
      if ((rest && !mask) || !passes.every(isReadyFor)) missing += batch.table.length;
    }
    return missing;
  }

  /** Sorts, sends and compiles all that these queries need. */
  async upload(queries: Query[], filter: Filter | undefined, job: Job): Promise<void> {
    for (const { work, valueColumn } of this.passesFor(queries, filter)) {
      await prepareFor(await this.inputsFor(valueColumn, filter, job), work, job);
    }
  }

  /** Aggregates every `stride`-th row twice, and gives both times. */
  async timeTrial(
    queries: Query[],
    filter: Filter | undefined,
    stride: number,
    job: Job,
  ): Promise<number[]> {
    const { device } = this;
    const scope = new Scope();
    const sampleOf = (batch: Batch) => uploadOfSample(batch, device, stride, job, scope);
    const times = [0, 0];
    try {
      for (const group of aggregationsOf(queries)) {
        const { work, valueColumn } = this.passOf(group);
        const inputs = await this.inputsFor(
          valueColumn,
          filter,
          job,
          stride > 1 ? sampleOf : undefined,
        );
        await prepareFor(inputs, work, job);
        for (const round of times.keys()) {
          await untilDone(device.gl);
          job.throwIfCancelled();
          const start = performance.now();
          draw(inputs, work).holdFor(scope);
          await untilDone(device.gl);
          times[round] += performance.now() - start;
        }
      }
      device.checkErrors("aggregate the rows");
      return times;
    } finally {
      scope.close();
    }
  }

  private passesFor(queries: Query[], filter: Filter | undefined): Pass[] {
    const passes = aggregationsOf(queries).map((group) => this.passOf(group));
    return filter || this.isWeighted ? [...passes, this.totalsPass()] : passes;
  }

  private passOf(group: Query[], totals?: Totals): Pass {
    return { work: this.workFor(group, totals), valueColumn: valueColumnOf(group) };
  }

  private get isWeighted(): boolean {
    return this.rows.batches[0].columns.weights !== undefined;
  }

  private columnsFor({ columns }: Batch, valueColumn: ValueColumn) {
    return { x: columns.x, y: columns.y, values: valueColumn && columns[valueColumn] };
  }

  private async inputsFor(
    valueColumn: ValueColumn,
    filter: Filter | undefined,
    job: Job,
    uploadFor = (batch: Batch): Promise<Upload> => uploadOf(batch, this.device, job),
  ): Promise<Input[]> {
    const inputs: Input[] = [];
    for (const [batch, parts] of this.partsIn) {
      const { tests, rest } = await run(splitFilter(filter, batch), job);
      const mask = rest && (await run(rest.maskOfBatch(batch), job));
      inputs.push({
        ...this.columnsFor(batch, valueColumn),
        tests,
        mask,
        parts,
        upload: await uploadFor(batch),
      });
    }
    return inputs;
  }

  /** Without `totals`, a density is right but for its scale, which is enough for a trial. */
  private workFor(group: Query[], totals?: Totals): Work {
    const [{ request }] = group;
    if (request.kind === "bins") {
      const cells = mapDistinct(group, (one) => (one as RequestOf<"bins">).cells);
      const grids = group.map(({ part }, i) => ({ part, cells: cells[i] }));
      return {
        kind: "bins",
        statistic: request.statistic as MergingStatistic,
        minCount: request.minCount,
        grids,
      };
    }
    // Parts that ask for the same density get the same lattice, so that it is described only once.
    const parts = group.map(({ part }) => this.rows.parts[part]);
    const extent = {
      rows: sum(parts.map(({ rows }) => rows)) / parts.length,
      xRange: unionOf(parts.map(({ xRange }) => xRange)),
      yRange: unionOf(parts.map(({ yRange }) => yRange)),
    };
    const plans = mapDistinct<KernelPlan>(group, (one) =>
      planKernel(one as RequestOf<"density">, extent),
    );
    const grids = group.map(({ part }, i) => ({
      part,
      plan: plans[i],
      totalWeight: totals?.weights[part] ?? 1,
    }));
    return { kind: "density", grids };
  }

  /** Gives the grids, held by `scope`, and the moment at which the GPU was given the work. */
  private async drawn(
    { work, valueColumn }: Pass,
    filter: Filter | undefined,
    job: Job,
    scope: Scope,
  ) {
    const inputs = await this.inputsFor(valueColumn, filter, job);
    await prepareFor(inputs, work, job);
    await untilIdle(this.device.gl);
    job.throwIfCancelled();
    const start = performance.now();
    return { start, grids: draw(inputs, work).holdFor(scope) };
  }

  private async aggregate(
    group: Query[],
    filter: Filter | undefined,
    totals: Totals | undefined,
    context: AnswerContext,
  ) {
    const { job } = context;
    const painter = context.painter?.device === this.device ? context.painter : undefined;
    const key = groupOf(group[0].request);
    const filterKey = filter?.key ?? "";
    const last = this.unread.get(key);
    const isDrawn =
      last?.filterKey === filterKey &&
      last.queries.length === group.length &&
      group.every(
        ({ part, request }, i) =>
          part === last.queries[i].part && areSameGrids(request, last.queries[i].request),
      );

    const scope = new Scope();
    try {
      const { grids, start } = isDrawn
        ? { grids: last.grids.holdFor(scope), start: undefined }
        : await this.drawn(this.passOf(group, totals), filter, job, scope);
      const elapsed = () => (start === undefined ? undefined : performance.now() - start);
      this.unread.delete(key);
      if (painter) grids.holdFor(painter.scope);
      if (!painter?.takesUnread || !grids.isPaintable) {
        return { fields: await grids.read(painter !== undefined), time: elapsed() };
      }

      const unread = { queries: group, filterKey, grids };
      this.unread.set(key, unread);
      painter.scope.defer(() => {
        if (this.unread.get(key) === unread) this.unread.delete(key);
      });
      await untilDone(this.device.gl);
      context.approximate = context.isUnread = true;
      return { fields: grids.unread(), time: elapsed() };
    } finally {
      scope.close();
    }
  }

  /** Its cells take in every row, and cut the range of x into even stretches. */
  private totalsPass(): Pass {
    const { parts } = this.rows;
    const [least, most] = unionOf(parts.map(({ xRange }) => xRange));
    const columns = clamp(Math.floor(TOTALS_CELLS.all / parts.length), 1, TOTALS_CELLS.mostInPart);
    const xEdges = Float64Array.from(
      { length: columns + 1 },
      (_, i) => least * (1 - i / columns) + most * (i / columns),
    ).sort();
    xEdges[0] = -Infinity;
    xEdges[columns] = Infinity;
    const cells: Cells = { shape: "rect", xEdges, yEdges: Float64Array.of(-Infinity, Infinity) };
    const grids = parts.map((_, part) => ({ part, cells }));
    const statistic = this.isWeighted ? "sum" : "count";
    return { work: { kind: "bins", statistic, minCount: 0, grids }, valueColumn: "weights" };
  }

  private async totalsOf(filter: Filter | undefined, job: Job): Promise<Totals> {
    const unfiltered = this.rows.parts.map(({ rows }) => rows);
    if (!filter && !this.isWeighted) return { rows: unfiltered, weights: unfiltered };
    const key = filter?.key ?? "";
    const known = this.totals.get(key);
    if (known) return known;

    const scope = new Scope();
    try {
      const { grids } = await this.drawn(this.totalsPass(), filter, job, scope);
      const found = await grids.read(false);
      return this.totals.set(key, {
        rows: found.map(({ count }) => sum(count)),
        weights: found.map(({ values }) => sum(values)),
      });
    } finally {
      scope.close();
    }
  }
}
