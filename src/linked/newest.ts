import { handled } from "../plot/page/backlog.js";

/**
 * Asks one question again and again, of rows that keep changing, without letting the work pile up.
 * One answer is worked out at a time. Those who ask meanwhile share it if the rows are still the
 * same, and otherwise share the next, which is of the newest rows.
 */
export class Newest<T> {
  private running?: { version: number; answer: Promise<T> };
  private next?: Promise<T>;

  /** `work` must read the rows' state before it first waits. */
  constructor(
    private readonly rows: { readonly version: number },
    private readonly work: () => Promise<T>,
  ) {}

  get isIdle(): boolean {
    return !this.running && !this.next;
  }

  ask(): Promise<T> {
    if (this.next) return this.next;
    if (!this.running) return this.start();
    const { version, answer } = this.running;
    if (version === this.rows.version) return answer;
    const start = (): Promise<T> => this.start();
    return (this.next = handled(answer.then(start, start)));
  }

  private start(): Promise<T> {
    const { version } = this.rows;
    const answer = handled(this.work().finally(() => (this.running = undefined)));
    this.running = { version, answer };
    this.next = undefined;
    return answer;
  }
}
