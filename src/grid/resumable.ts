import type { Job } from "../core/job.js";
import type { Steps } from "../core/steps.js";

/**
 * Work that jobs share: each takes it up where the last left off, so a cancelled one loses none.
 * After a failure, such as a lack of memory, the next job starts it afresh.
 */
export class Resumable<T> {
  result: T | undefined;

  /** Dropped at the end, as `start` is, since either may hold on to scratch arrays. */
  private steps: Steps<T> | undefined;

  constructor(private start: (() => Steps<T>) | undefined) {}

  async finish(job: Job): Promise<T> {
    while (this.result === undefined) {
      const steps = this.steps ?? this.start!();
      // Kept only if this step neither throws nor is the last.
      this.steps = undefined;
      const step = steps.next();
      if (step.done) [this.result, this.start] = [step.value, undefined];
      else this.steps = steps;
      await job.breathe();
    }
    return this.result;
  }
}
