import type { Job } from "./job.js";

/**
 * Long work, written as a generator that yields about every millisecond. It yields the share that
 * is done, if it knows it. Hot loops stay in top-level functions, which engines optimise far better
 * than generators and closures.
 */
export type Steps<T = void> = Generator<number | undefined, T, void>;

const PROGRESS_STEP = 0.01;
const RUN_LENGTH = 2 ** 15;

/** Shares the thread, reports progress, and stops if the job is cancelled. */
export async function run<T>(steps: Steps<T>, job: Job): Promise<T> {
  let reported = 0;
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (step.value !== undefined && step.value >= reported + PROGRESS_STEP) {
      reported = step.value;
      job.onProgress(reported);
    }
    await job.breathe();
  }
}

/** Visits `0 … length` in runs, each from `start` up to but not including `end`. */
export function* inRuns(
  length: number,
  visit: (start: number, end: number) => void,
  runLength = RUN_LENGTH,
): Steps {
  for (let start = 0; start < length; start += runLength) {
    visit(start, Math.min(length, start + runLength));
    yield;
  }
}

export function runNow<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Makes `steps` the part of a larger piece of work that lies between two shares of it. */
export function* between<T>(from: number, to: number, steps: Steps<T>): Steps<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield step.value === undefined ? undefined : from + step.value * (to - from);
  }
}

/**
 * Work that jobs share: each takes it up where the last left off, so a cancelled one loses none.
 * After a failure, such as a lack of memory, the next job starts it afresh.
 */
export class Resumable<T> {
  result: T | undefined;

  /** `steps` and `start` are dropped at the end, since either may hold on to scratch arrays. */
  private steps: Steps<T> | undefined;

  constructor(private start: (() => Steps<T>) | undefined) {}

  finish(job: Job): Promise<T> {
    return run(this.remaining(), job);
  }

  *remaining(): Steps<T> {
    while (this.result === undefined) {
      const steps = this.steps ?? this.start!();
      // The steps are kept only if this one neither throws nor is the last.
      this.steps = undefined;
      const step = steps.next();
      if (step.done) [this.result, this.start] = [step.value, undefined];
      else this.steps = steps;
      yield;
    }
    return this.result;
  }
}
