/** A chart's calls that no frame has shown yet: their promises, and the states that they left. */
import type { PlotError } from "../../core/errors.js";
import type { Table } from "../../data/column.js";
import { snapshotOf } from "../../source/own-table.js";
import type { State } from "../spec/state.js";

interface WantedFrame {
  /** The count of changes that the frame must include. */
  version: number;
  /** False if any freshly aggregated frame will do. */
  exact: boolean;
  /** True for an append, which outlives a bad spec that came at the same time. */
  addsRows?: boolean;
}

interface Waiter extends WantedFrame {
  resolve(): void;
  reject(error: PlotError): void;
}

/** Lets a caller ignore the promise. Nothing is lost, since failures also go to the "error" event. */
export function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

/** The promises that wait for a frame. */
export class Waiters {
  private all: Waiter[] = [];

  /** Whether anyone has waited for an exact frame since `version` or before. */
  wantExact(version = Infinity): boolean {
    return this.all.some((wanted) => wanted.exact && wanted.version <= version);
  }

  add(wanted: WantedFrame): Promise<void> {
    return handled(new Promise((resolve, reject) => this.all.push({ ...wanted, resolve, reject })));
  }

  resolve(isMet: (wanted: WantedFrame) => boolean): void {
    for (const waiter of this.take(isMet)) waiter.resolve();
  }

  reject(error: PlotError, isLost: (wanted: WantedFrame) => boolean = () => true): void {
    for (const waiter of this.take(isLost)) waiter.reject(error);
  }

  private take(test: (wanted: WantedFrame) => boolean): Waiter[] {
    const taken = this.all.filter(test);
    this.all = this.all.filter((waiter) => !test(waiter));
    return taken;
  }
}

export interface Call {
  version: number;
  /** The state that the call left. */
  state: State;
  addsRows: boolean;
  /** A copy of an append's rows, in case an earlier call fails and this one must be redone. */
  rows?: Table;
}

/**
 * The states that no frame has shown yet. Some faults, such as one panel too many, show only in a
 * frame. If appended rows are at stake, the scheduler then draws earlier states to find the call to
 * blame, by binary search, so that the rows of the other calls are kept.
 */
export class Backlog {
  private calls: Call[] = [];
  /** The earliest version that is known to fail. */
  private failure?: { version: number; error: PlotError };

  get holdsRows(): boolean {
    return this.calls.some((call) => call.addsRows);
  }

  /** `rows` are given for an append. */
  add(version: number, state: State, rows?: unknown): void {
    const addsRows = rows !== undefined;
    // Any change but an append may have cured the failure.
    if (!addsRows) this.failure = undefined;
    const kept = addsRows && this.calls.length > 0 ? snapshotOf(rows) : undefined;
    this.calls.push({ version, state, addsRows, rows: kept });
  }

  amend(state: State): void {
    const newest = this.calls.at(-1);
    if (newest) newest.state = state;
  }

  noteDrawn(version: number): void {
    this.calls = this.calls.filter((call) => call.version > version);
  }

  noteFailed(version: number, error: PlotError): void {
    this.failure = { version, error };
  }

  /** The call whose state to try next, while several could be to blame. */
  trial(): Call | undefined {
    const suspects = this.suspects();
    if (suspects.length < 2 || !this.holdsRows) return undefined;
    return suspects[Math.floor(suspects.length / 2) - 1];
  }

  /** Gives the failure once no trial is left, with its call if that is known to be an append. */
  takeVerdict(): { error: PlotError; append?: Call } | undefined {
    if (!this.failure || this.trial()) return undefined;
    const { error } = this.failure;
    const append = this.suspects().find((call) => call.addsRows);
    this.failure = undefined;
    return { error, append };
  }

  /** Leaves out the oldest call, an append to `good`, and returns what is then the newest state. */
  dropOldest(good: State): State {
    this.calls.shift();
    let { source, keep } = good.input;
    for (const call of this.calls) {
      const { input } = call.state;
      if (input.key !== good.input.key) break;
      if (input.keep !== keep) source = source!.keeping!((keep = input.keep));
      if (call.rows) source = source!.appended!(call.rows);
      call.state = { ...call.state, input: { ...input, source } };
    }
    return this.calls.at(-1)?.state ?? good;
  }

  /** Undoes every call but the appends to `good`'s rows, and returns the state after those. */
  keepOnlyRows(good: State): State {
    const hasSameData = this.calls.every(({ state }) => state.input.key === good.input.key);
    this.calls = this.calls.filter((call) => call.addsRows && hasSameData);
    let { source } = good.input;
    for (const call of this.calls) {
      const { input } = call.state;
      // The rows are appended afresh, since a change that is now undone may have dropped some.
      source = call.rows ? source!.appended!(call.rows) : input.source;
      call.state = { ...good, input: { ...good.input, source, implied: input.implied } };
    }
    return this.calls.at(-1)?.state ?? good;
  }

  clear(): void {
    this.calls = [];
    this.failure = undefined;
  }

  private suspects(): Call[] {
    const last = this.failure?.version ?? 0;
    return this.calls.filter((call) => call.version <= last);
  }
}
