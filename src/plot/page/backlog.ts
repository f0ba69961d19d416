/**
 * The calls that no frame has shown yet. Some faults, such as a panel too many, show only in a
 * frame. Where rows are at stake, frames of earlier states then find the call to blame, by halving.
 */
import type { PlotError } from "../../core/errors.js";
import type { State } from "../spec/state.js";
import { keptRows } from "./kept-rows.js";

export interface Call {
  version: number;
  /** The state that the call left. */
  state: State;
  addsRows: boolean;
  /** Only for an append that may have to be made again, without one before it. */
  rows?: () => unknown;
}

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
    // Any other change may be the cure.
    if (!addsRows) this.failure = undefined;
    const kept = addsRows && this.holdsRows ? keptRows(rows) : undefined;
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
    let { source } = good.input;
    for (const call of this.calls) {
      const { input } = call.state;
      if (input.key !== good.input.key) break;
      if (call.rows) source = source!.appended!(call.rows());
      call.state = { ...call.state, input: { ...input, source } };
    }
    return this.calls.at(-1)?.state ?? good;
  }

  /** Undoes every call but the appends to `good`'s rows, and returns the state after those. */
  keepOnlyRows(good: State): State {
    const hasSameData = this.calls.every(({ state }) => state.input.key === good.input.key);
    this.calls = this.calls.filter((call) => call.addsRows && hasSameData);
    for (const call of this.calls) {
      const { source, implied } = call.state.input;
      call.state = { ...good, input: { ...good.input, source, implied } };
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
