/**
 * Chooses whether the CPU or the GPU aggregates a row set. The GPU's code is loaded only when it might
 * be chosen.
 *
 * Under "auto" the CPU draws, and is timed. When the plot is idle the GPU has a *trial*: it does the
 * same work on a sample of the rows, and then on samples four times as large, up to all of them. The
 * trial stops as soon as a sample takes the GPU longer than all the rows take the CPU. So a slow GPU
 * is never handed more than a few frames' worth of work, and the rows are never uploaded for it.
 */
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { sum } from "../core/numbers.js";
import { GpuFailure, isHidden, isNotWorthUsing, WrongAnswer } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import { holdDevice } from "../gl/hold.js";
import { Races, sizeClassOf, type Race } from "../gl/race.js";
import { cellCount } from "../grid/cells.js";
import { isMerging, type Answer, type Request } from "../grid/requests.js";
import type { AnswerContext, BackendChoice, Query } from "../grid/source.js";
import type { Filter } from "./filter.js";
import type { BoundRows, GpuRows } from "./gpu-rows.js";

/** Fewer rows than this take the CPU less time than a frame's calls to the GPU do. */
const FEWEST_ROWS_FOR_GPU = 200_000;
const FIRST_SAMPLE_ROWS = 2 ** 16;
const SAMPLE_GROWTH = 4;
/** Under "auto", a frame may wait for the upload of this share of the rows, as after an append. */
const MOST_SHARE_AWAITED = 1 / 32;

/** A context that these rows keep losing probably lacks the memory for them. */
const MOST_LOSSES = 3;

/** The queries of one layer, which the GPU's trial repeats. */
interface Aggregation {
  kind: string;
  queries: Query[];
  filter?: Filter;
}

/** By the lineage, which a row set shares with those that are appended to it. */
const racesOfRows = new WeakMap<object, Races>();
/** The GPU's latest trial of each kind of work. It holds for the page, so a loser is not tried afresh. */
const trials = new Map<string, { rows: number; milliseconds: number }>();

export function warnOfFallback(job: Job, cause: string): void {
  job.warn("gpu-fallback", `${cause} The CPU did the work instead, with the same result.`);
}

export function hasGpuPass(request: Request): boolean {
  return request.kind === "density" || (request.kind === "bins" && isMerging(request.statistic));
}

export function isTotal({ kind }: Request): boolean {
  return kind === "count" || kind === "weight";
}

/** Names work that takes about the same time. Undefined if there is nothing to aggregate. */
function kindOf(queries: Query[]): string | undefined {
  const requests = queries.map(({ request }) => request).filter(hasGpuPass);
  const cells = requests.map((request) => {
    if (request.kind === "bins") return cellCount(request.cells);
    return request.kind === "density" ? request.x.count * request.y.count : 0;
  });
  const [first] = requests;
  const name =
    first?.kind === "bins" ? `${first.cells.shape} ${String(first.statistic)}` : first?.kind;
  return name && `${name} ${sizeClassOf(sum(cells))}`;
}

export class Chooser {
  private readonly rowCount: number;
  private readonly races: Races;
  private gpu: GpuRows | undefined;
  /** The aggregations under "auto" of the latest frame that made any. */
  private latest: { job?: Job; aggregations: Aggregation[] } = { aggregations: [] };
  /** Why "auto" has given up the GPU for these rows. */
  private trouble: string | undefined;
  private losses = 0;

  constructor(
    private readonly rows: BoundRows,
    lineage: object,
  ) {
    this.races = getOrInsert(racesOfRows, lineage, () => new Races());
    this.rowCount = sum(rows.parts.map((part) => part.rows));
  }

  /** The device, which stays alive with the rows. Where there is none, "gpu" fails or warns. */
  deviceFor(isRequired: boolean, job: Job): Promise<Device | undefined> {
    const onUnusable = (cause: string) => isRequired && warnOfFallback(job, cause);
    return holdDevice(this.rows.scope, { isRequired, onUnusable });
  }

  /**
   * The GPU's answers to queries that it has a pass for, or that count filtered rows. Undefined where
   * the CPU should answer them.
   */
  async answerOnGpu(
    queries: Query[],
    filter: Filter | undefined,
    context: AnswerContext,
  ): Promise<Answer[] | undefined> {
    const { backend, job } = context;
    if (backend === "cpu") return undefined;
    const kind = kindOf(queries);
    if (kind && job !== this.latest.job) this.latest = { job, aggregations: [] };
    if (kind && backend === "auto") this.latest.aggregations.push({ kind, queries, filter });
    try {
      const gpu =
        backend === "gpu" ? await this.openGpu(true, job) : await this.gpuIfFaster(filter, job);
      if (!gpu) return undefined;
      const { answers, milliseconds } = await gpu.answer(queries, filter, context);
      if (kind && milliseconds !== undefined) this.races.of(kind).record("gpu", milliseconds);
      if (kind) context.ranOn.add("gpu");
      return answers;
    } catch (error) {
      job.throwIfCancelled();
      if (!(error instanceof GpuFailure) || (error instanceof WrongAnswer && backend === "gpu"))
        throw error;
      this.noteFailure(error, error instanceof WrongAnswer);
      warnOfFallback(job, error.trouble);
      return undefined;
    }
  }

  /** Notes how long the CPU took to answer these queries exactly. */
  recordCpu(queries: Query[], milliseconds: number): void {
    const kind = kindOf(queries);
    if (kind) this.races.of(kind).record("cpu", milliseconds);
  }

  /** Uses idle time for the GPU's trial and uploads. Says whether the GPU will make the next frames. */
  async prepare(job: Job, backend: BackendChoice): Promise<boolean> {
    if (backend !== "auto") return backend === "gpu" && this.gpu?.device.lost === false;
    const { aggregations } = this.latest;
    if (this.trouble || this.rowCount < FEWEST_ROWS_FOR_GPU) return false;
    try {
      let wins = 0;
      for (const aggregation of aggregations) wins += Number(await this.wins(aggregation, job));
      return wins > 0 && wins === aggregations.length;
    } catch (error) {
      if (!(error instanceof GpuFailure)) throw error;
      // Unless the context was lost, the next trial would fail in the same way.
      this.noteFailure(error, !this.gpu?.device.lost);
      return false;
    }
  }

  /** Gives the GPU its trial, and if it is the faster, all that it needs to take over. */
  private async wins({ kind, queries, filter }: Aggregation, job: Job): Promise<boolean> {
    const race = this.races.of(kind);
    const mightWin = () => !isHidden() && this.leastGpuTime(kind, race) < (race.timeOf("cpu") ?? 0);
    const gpu = mightWin() && !isNotWorthUsing() && (await this.openGpu(false, job));
    if (!gpu) return false;
    while (!race.hasTried("gpu") && mightWin()) {
      const wanted = Math.max(FIRST_SAMPLE_ROWS, SAMPLE_GROWTH * (trials.get(kind)?.rows ?? 0));
      const stride = Math.max(1, Math.floor(this.rowCount / wanted));
      const times = await gpu.timeTrial(queries, filter, stride, job);
      if (isHidden()) return false;
      trials.set(kind, { rows: this.rowCount / stride, milliseconds: Math.min(...times) });
      if (stride === 1) for (const time of times) race.record("gpu", time);
    }
    if (!mightWin()) return false;
    await gpu.upload(queries, filter, job);
    return true;
  }

  private noteFailure(failure: GpuFailure, isLasting: boolean): void {
    if (this.gpu?.device.lost) this.losses++;
    if (isLasting || this.losses >= MOST_LOSSES) this.trouble = failure.trouble;
  }

  /** The time that the GPU took for all the rows, or else the least that its trials say it could. */
  private leastGpuTime(kind: string, race: Race): number {
    if (race.hasTried("gpu")) return race.timeOf("gpu")!;
    const { rows = 1, milliseconds = 0 } = trials.get(kind) ?? {};
    return milliseconds * Math.min(1, this.rowCount / rows);
  }

  /** Counts go to the side that aggregates, so they are judged by the latest aggregation too. */
  private async gpuIfFaster(filter: Filter | undefined, job: Job) {
    const latest = this.latest.aggregations.at(-1);
    if (!latest) return undefined;
    if (this.trouble) return void warnOfFallback(job, this.trouble);
    const { kind, queries } = latest;
    const race = this.races.of(kind);
    if (!race.hasTried("gpu") || race.next("cpu") === "cpu") return undefined;
    const gpu = await this.openGpu(false, job);
    const missing = (await gpu?.rowsMissing(queries, filter, job)) ?? Infinity;
    return missing <= MOST_SHARE_AWAITED * this.rowCount ? gpu : undefined;
  }

  private async openGpu(isRequired: boolean, job: Job): Promise<GpuRows | undefined> {
    const device = await this.deviceFor(isRequired, job);
    if (!device) return undefined;
    if (!device.floatTargets) {
      if (isRequired) throw new GpuFailure("cannot draw into float textures");
      return undefined;
    }
    const code = await import("./gpu-rows.js").catch(() => undefined);
    if (!code) throw new GpuFailure("cannot be used, since its code could not be fetched");
    if (this.gpu?.device !== device) this.gpu = new code.GpuRows(device, this.rows);
    return this.gpu;
  }
}
