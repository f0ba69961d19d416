/**
 * Carries the panels' requests to the source. All panels of a layer process at once, and the
 * requests that they make at one time are sent in one call, so that one scan can answer them all.
 */
import { nextTask, type Job } from "../../core/job.js";
import { cellCount } from "../../grid/cells.js";
import { emptyMoments, type Answer, type AnswerOf, type Rows } from "../../grid/requests.js";
import type { Request, RequestKind, RequestOf } from "../../grid/requests.js";
import type { AnswerContext, Part, RowSet } from "../../grid/source.js";
import type { Series, SeriesName } from "../../panels/protocol.js";

/** Where the rows of a series are: a part of a row set. With no `part`, it has no rows. */
interface Place {
  rowSet: RowSet;
  part?: number;
}

export interface SeriesPlace extends Place {
  name: SeriesName;
  /** The number of rows, before the filter. */
  rows: number;
  /** The ranges that the panel's limits must hold. Absent where there are no rows. */
  bounds?: Pick<Part, "xRange" | "yRange">;
  /** The same rows, and those that lack a z. */
  sites: Place;
}

interface Waiting {
  part: number;
  request: Request;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

function answerForNoRows(request: Request): Answer {
  const none = new Float64Array();
  switch (request.kind) {
    case "count":
    case "weight":
      return 0;
    case "spread":
      return { min: NaN, max: NaN, mean: NaN, sd: NaN };
    case "quantiles":
      return request.probs.map(() => NaN);
    case "bins": {
      const count = new Float64Array(cellCount(request.cells));
      const isZero = request.minCount < 1 && ["count", "sum"].includes(request.statistic as string);
      return { count, values: count.slice().fill(isZero ? 0 : NaN) };
    }
    case "density":
      return { values: new Float64Array(request.x.count * request.y.count) };
    case "moments":
      return emptyMoments(cellCount({ ...request, shape: "rect" }));
    case "near":
      return new Uint8Array(request.x.count * request.y.count);
    case "rows":
      return {
        x: none,
        y: none,
        z: none,
        index: none,
        terms: request.terms?.map(() => none) ?? [],
      };
  }
}

class RequestQueue {
  private waiting = new Map<RowSet, Waiting[]>();
  private isSending = false;

  /** `isAnyPanelBusy` tells whether a panel has paused in its own work, and so may yet ask. */
  constructor(
    private readonly context: AnswerContext,
    private readonly isAnyPanelBusy: () => boolean,
  ) {}

  ask({ rowSet, part }: Place, request: Request): Promise<Answer> {
    if (part === undefined) return Promise.resolve(answerForNoRows(request));
    return new Promise((resolve, reject) => {
      if (!this.waiting.has(rowSet)) this.waiting.set(rowSet, []);
      this.waiting.get(rowSet)!.push({ part, request, resolve, reject });
      if (!this.isSending) void this.send();
    });
  }

  private async send(): Promise<void> {
    this.isSending = true;
    while (this.waiting.size > 0) {
      // By the next task, every panel that was woken with this one has asked too.
      do await nextTask();
      while (this.isAnyPanelBusy());
      const sent = this.waiting;
      this.waiting = new Map();
      for (const [rowSet, waiting] of sent) await this.answer(rowSet, waiting);
    }
    this.isSending = false;
  }

  private async answer(rowSet: RowSet, waiting: Waiting[]): Promise<void> {
    try {
      this.context.job.throwIfCancelled();
      const queries = waiting.map(({ part, request }) => ({ part, request }));
      const answers = await rowSet.answer(queries, this.context);
      waiting.forEach(({ resolve }, i) => resolve(answers[i]));
    } catch (error) {
      for (const { reject } of waiting) reject(error);
    }
  }
}

/** Counts the panels that have paused in `breathe`, so that the queue can wait for their requests. */
export class Pauses {
  private count = 0;

  constructor(private readonly job: Job) {}

  readonly areAny = (): boolean => this.count > 0;

  readonly breathe = async (): Promise<void> => {
    this.count++;
    try {
      await this.job.breathe();
    } finally {
      this.count--;
    }
  };
}

/** Gives a function that makes series. All of its series send their requests through one queue. */
export function seriesMaker(
  context: AnswerContext,
  pauses: Pauses,
): (place: SeriesPlace) => Series {
  const filtered = new RequestQueue(context, pauses.areAny);
  const unfiltered = new RequestQueue({ ...context, filter: [], moving: undefined }, pauses.areAny);
  return (place) => ({
    ...place.name,
    ask: ((request) => filtered.ask(place, request as never)) as Series["ask"],
    sites: () => unfiltered.ask(place.sites, { kind: "rows" }) as Promise<Rows>,
  });
}

/** Asks each part of a row set for an exact answer, outside any frame. */
export function askEveryPart<K extends RequestKind>(
  rowSet: RowSet,
  request: { kind: K } & RequestOf<K>,
  { job, filter }: Pick<AnswerContext, "job" | "filter">,
): Promise<AnswerOf<K>[]> {
  const queries = rowSet.parts.map((_, part) => ({ part, request: request as Request }));
  return rowSet.answer(queries, {
    job,
    filter,
    backend: "cpu",
    draft: false,
    ranOn: new Set(),
    approximate: false,
  }) as Promise<AnswerOf<K>[]>;
}
