/**
 * Answers for a gesture's frame, in a time that does not follow the number of rows: from summaries
 * where they are built and no row is filtered out, and otherwise from samples.
 */
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { sum } from "../core/numbers.js";
import { Scope } from "../core/scope.js";
import { inRuns, type Steps } from "../core/steps.js";
import { binValues } from "../cpu/bin-values.js";
import { isLatticeKept, totalWeight } from "../cpu/density.js";
import { toSpread } from "../cpu/describe.js";
import {
  draftBins,
  draftDensity,
  draftGroupCounts,
  draftPlan,
  standIns,
  type Cover,
} from "../cpu/draft.js";
import { moments } from "../cpu/moments.js";
import { near } from "../cpu/near.js";
import { countRows } from "../cpu/scan.js";
import { boundsInReach } from "../cpu/spread.js";
import { summaryOf } from "../cpu/summarise.js";
import {
  builtSummary,
  coarseCut,
  grainOf,
  MOST_SHARE_BY_INDEX,
  rowsInAll,
  rowsOfNodes,
  type Summary,
} from "../cpu/summary.js";
import type { Floats } from "../data/column.js";
import { boundsOf, type Bounds, type Nodes } from "../grid/cells.js";
import type { Subset } from "../grid/chunk.js";
import { isMerging, type Answer, type Request, type RequestOf } from "../grid/requests.js";
import type { Range } from "../scale/axis.js";
import type { BatchChunk } from "./batch.js";
import { gather } from "./columns.js";
import { describeAll, isDescribed, quantilesIfKnown, quantilesOf } from "./exact.js";
import type { Filter } from "./filter.js";
import { Recent } from "./recent.js";

const STRIDES_KEPT = 2;
const samples = new WeakMap<BatchChunk, Recent<BatchChunk>>();

/** A row's place within its run is scrambled, so that periodic data cannot fall into step. */
function* sampledRows(length: number, stride: number): Steps<Uint32Array> {
  const rows = new Uint32Array(Math.ceil(length / stride));
  yield* inRuns(rows.length, (start, end) => {
    for (let i = start; i < end; i++) {
      const mixed = Math.imul(i + length, 0x9e3779b1);
      rows[i] = i * stride + ((Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) % stride);
    }
  });
  // Dropping a pick past the end gives the rows of a short last run the same chance as the others.
  return rows[rows.length - 1] < length ? rows : rows.subarray(0, -1);
}

/** A uniform sample of a chunk: one row from each run of `stride`. */
function* sampleOf(chunk: BatchChunk, stride: number): Steps<BatchChunk> {
  const byStride = getOrInsert(samples, chunk, () => new Recent(STRIDES_KEPT));
  const known = byStride.get(String(stride));
  if (known) return known;

  const rows = yield* sampledRows(chunk.length, stride);
  const sample = { ...chunk, length: rows.length, scope: new Scope() };
  for (const name of ["x", "y", "z", "weights"] as const) {
    const values: Floats | undefined = chunk[name];
    if (values) sample[name] = gather(values, rows);
    yield;
  }
  const places = chunk.places ? gather(chunk.places, rows) : rows;
  return byStride.set(String(stride), { ...sample, places });
}

/** About how many rows a draft reads, in all its panels together. */
const DRAFT_ROWS = 2 ** 17;
/** A panel's sample has at least this many rows. */
const FEWEST_SAMPLED = 2048;
/** Rows found through the tree lie scattered in memory, so fewer of them are read. */
const MOST_SCATTERED = 2 ** 16;
const FEWEST_GRAINS = 128;

function rowsIn(chunks: BatchChunk[]): number {
  return sum(chunks.map(({ length }) => length));
}

/** A sample takes one row in this many: a power of two, so that it outlasts most appends. */
function strideFor(rowsOfAll: number, rowsOfPart: number): number {
  const wanted = Math.round(Math.log2(rowsOfAll / DRAFT_ROWS));
  const allowed = Math.floor(Math.log2(rowsOfPart / FEWEST_SAMPLED));
  return 2 ** Math.max(0, Math.min(wanted, allowed));
}

/** Builds the summaries. The largest chunks go first, since they gain the most. */
export async function summarise(chunks: BatchChunk[], job: Job): Promise<void> {
  for (const chunk of chunks.toSorted((a, b) => b.length - a.length)) {
    if (chunk.length >= 2 * FEWEST_SAMPLED && !chunk.scope.closed) await summaryOf(chunk, job);
  }
}

/** The drafts of one frame. An undefined answer means that the exact one is as quick, or is needed. */
export class Drafter {
  private readonly rows: number;
  private readonly rowsToSample: number;

  constructor(
    private readonly parts: BatchChunk[][],
    private readonly filter: Filter,
  ) {
    this.rows = rowsIn(parts.flat());
    this.rowsToSample = rowsIn(parts.flat().filter((chunk) => !this.isSummarised(chunk)));
  }

  /** Whether the filter's mask for a chunk is known, or is quick to make. */
  private canSelect(chunk: BatchChunk): boolean {
    return this.filter.knows(chunk) || chunk.batch.table.length <= DRAFT_ROWS;
  }

  private isSummarised(chunk: BatchChunk): boolean {
    return builtSummary(chunk) !== undefined && this.canSelect(chunk);
  }

  private *sample(chunk: BatchChunk, scale: number): Steps<Subset> {
    if (scale === 1 && this.canSelect(chunk)) return yield* this.filter.select(chunk);
    return yield* this.filter.selectSample(yield* sampleOf(chunk, scale), scale);
  }

  private *samples(chunks: BatchChunk[], rowsOfAll: number): Steps<Subset[]> {
    const stride = strideFor(rowsOfAll, rowsIn(chunks));
    const samples: Subset[] = [];
    for (const chunk of chunks) samples.push(yield* this.sample(chunk, stride));
    return samples;
  }

  /** The rows of a chunk that are in view, if a sample of the whole would have too few of them. */
  private zoomedIn(subset: Subset, summary: Summary, bounds: Bounds): Subset | undefined {
    const { length } = subset.chunk;
    const nodes = coarseCut(summary, bounds);
    if (rowsInAll(summary, nodes) > MOST_SHARE_BY_INDEX * length) return undefined;
    const most = Math.max(FEWEST_SAMPLED, (MOST_SCATTERED * length) / this.rows);
    return rowsOfNodes(subset, summary, nodes, most);
  }

  /**
   * Chooses what to read of each chunk. A summary cannot answer under a filter, or for a statistic
   * that does not merge, but its tree still finds the rows in view.
   */
  private *cover(chunks: BatchChunk[], bounds: Bounds, merges = true): Steps<Cover> {
    const cover: Cover = { summarised: [], rest: [], all: [] };
    const unsummarised: BatchChunk[] = [];
    for (const chunk of chunks) {
      const summary = builtSummary(chunk);
      if (!summary || !this.canSelect(chunk)) {
        unsummarised.push(chunk);
        continue;
      }
      const subset = yield* this.filter.select(chunk);
      cover.all.push(subset);
      if (merges && !subset.mask) cover.summarised.push({ chunk, summary });
      else {
        const stride = strideFor(this.rows, rowsIn(chunks));
        cover.rest.push(
          this.zoomedIn(subset, summary, bounds) ?? (yield* this.sample(chunk, stride)),
        );
      }
    }
    const samples = yield* this.samples(unsummarised, this.rowsToSample);
    cover.rest.push(...samples);
    cover.all.push(...samples);
    return cover;
  }

  private *spreadOrQuantiles(
    chunks: BatchChunk[],
    request: RequestOf<"spread"> | RequestOf<"quantiles">,
  ): Steps<Answer | undefined> {
    const isSelectable = chunks.every((chunk) => this.canSelect(chunk));
    if (isSelectable) {
      const rows = yield* this.filter.selectAll(chunks);
      const unread = rows.filter((subset) => !isDescribed(subset, request.of));
      const isAtHand =
        request.kind === "spread"
          ? sum(unread.map(({ chunk }) => chunk.length)) <= DRAFT_ROWS
          : quantilesIfKnown(rows, request);
      if (isAtHand) return undefined;
    }
    const samples = yield* this.samples(chunks, this.rows);
    // The count was exact, so a sample that missed the few rows that pass would contradict it.
    const found = sum(samples.map(({ rows }) => rows));
    if (isSelectable && found < FEWEST_SAMPLED / 16) return undefined;
    if (request.kind === "quantiles") return yield* quantilesOf(samples, request);
    return toSpread(yield* describeAll(samples, request.of));
  }

  private *bins(chunks: BatchChunk[], request: RequestOf<"bins">): Steps<Answer | undefined> {
    const { statistic, cells } = request;
    // Nothing says what a user's function would make of a sample.
    if (typeof statistic === "function") return undefined;
    const cover = yield* this.cover(chunks, boundsOf(cells), isMerging(statistic));
    const share = this.shareOfPanel(chunks);
    if (statistic === "count" && request.minCount > 0 && share < 1) {
      return yield* draftGroupCounts(cover, { ...request, statistic }, share);
    }
    if (isMerging(statistic)) return yield* draftBins(cover, { ...request, statistic });
    return yield* binValues(cover.rest, { ...request, statistic });
  }

  /** A part's share of its panel's rows. Groups that are counted together share a draft's work. */
  private shareOfPanel(chunks: BatchChunk[]): number {
    const { factors } = this.filter.rows.binding;
    if (!factors.some(({ role }) => role === "group")) return 1;
    const isInPanel = ([{ labels }]: BatchChunk[]): boolean =>
      factors.every(({ role }, i) => role === "group" || labels[i] === chunks[0].labels[i]);
    return rowsIn(chunks) / rowsIn(this.parts.filter(isInPanel).flat());
  }

  private *density(chunks: BatchChunk[], request: RequestOf<"density">): Steps<Answer | undefined> {
    const isKnown = chunks.every((chunk) => this.filter.knows(chunk));
    if (isKnown && isLatticeKept(yield* this.filter.selectAll(chunks), request)) return undefined;
    const plan = draftPlan(
      chunks.map((chunk) => ({ chunk, rows: chunk.length })),
      request,
    );
    return yield* draftDensity(yield* this.cover(chunks, boundsInReach(plan)), plan);
  }

  private *standIns(chunks: BatchChunk[], bounds: Bounds, grainsAcross: number) {
    const { summarised, rest } = yield* this.cover(chunks, bounds);
    const { points, rows } = yield* standIns(summarised, bounds, grainOf(bounds, grainsAcross));
    return { points, rows: [...rows, ...rest] };
  }

  private *moments(chunks: BatchChunk[], { xEdges, yEdges }: RequestOf<"moments">): Steps<Answer> {
    const cells = { shape: "rect", xEdges, yEdges } as const;
    const grainsAcross = Math.max(FEWEST_GRAINS, 2 * xEdges.length, 2 * yEdges.length);
    const { points, rows } = yield* this.standIns(chunks, boundsOf(cells), grainsAcross);
    return yield* moments(rows, cells, points);
  }

  private *near(chunks: BatchChunk[], request: RequestOf<"near">): Steps<Answer> {
    const { distance } = request;
    const reachOf = ({ lo, hi }: Nodes): Range => [
      lo - distance * (hi - lo),
      hi + distance * (hi - lo),
    ];
    const bounds = { x: reachOf(request.x), y: reachOf(request.y) };
    const { points, rows } = yield* this.standIns(chunks, bounds, FEWEST_GRAINS);
    const listed = [...points, ...rows].map(({ chunk: { x, y }, mask, candidates: own }) =>
      own
        ? { x: gather(x, own), y: gather(y, own), mask: mask && gather(mask, own) }
        : { x, y, mask },
    );
    return yield* near(listed, request);
  }

  *answer(part: number, request: Request): Steps<Answer | undefined> {
    const chunks = this.parts[part];
    const isSelectable = chunks.every((chunk) => this.canSelect(chunk));
    if (isSelectable && strideFor(this.rows, rowsIn(chunks)) === 1) return undefined;
    switch (request.kind) {
      case "count":
        return isSelectable ? undefined : countRows(yield* this.samples(chunks, this.rows));
      case "weight":
        if (isSelectable) return undefined;
        return yield* totalWeight(yield* this.samples(chunks, this.rows));
      case "spread":
      case "quantiles":
        return yield* this.spreadOrQuantiles(chunks, request);
      case "bins":
        return yield* this.bins(chunks, request);
      case "density":
        return yield* this.density(chunks, request);
      case "moments":
        return yield* this.moments(chunks, request);
      case "near":
        return yield* this.near(chunks, request);
      case "rows":
        return undefined;
    }
  }
}
