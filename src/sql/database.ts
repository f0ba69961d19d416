/** The one place where the user's `query` is called. */
import { messageOf, PlotError } from "../core/errors.js";
import { Job } from "../core/job.js";
import type { Dialect } from "./dialects.js";
import { readReply, ReplyCache, type Reply } from "./reply.js";
import { listOf, type Columns } from "./text.js";

export interface Connection {
  /** The table, as it stands after FROM. */
  from: string;
  dialect: Dialect;
  query(sql: string, options: { signal: AbortSignal }): unknown;
}

/** Asks on behalf of one job. Columns are numbers, unless `isText` says otherwise. */
export interface Session {
  job: Job;
  from: string;
  dialect: Dialect;
  ask(sql: string, isText?: (name: string) => boolean): Promise<Reply>;
}

/** A SELECT from the table, which goes by the name `t`. */
export function fromTable({ from }: Session, columns: Columns, tests: string[] = []): string {
  const where = tests.length === 0 ? "" : ` WHERE ${tests.join(" AND ")}`;
  return `SELECT ${listOf(columns)} FROM ${from} AS t${where}`;
}

function abortError(): PlotError {
  return new PlotError("aborted", "The query was cancelled, since its answer is no longer needed.");
}

function queryError(error: unknown): PlotError {
  // The command's own query has named the cause and the cure already.
  if (error instanceof PlotError && error.code === "query-failed") return error;
  const cause = messageOf(error).replace(/\.?\s*$/, "");
  const cure = "Check the table, dialect and query given to sqlTable.";
  return new PlotError("query-failed", `The query failed: ${cause}. ${cure}`, { cause: error });
}

const ignore = (): void => undefined;

/** Settles as `work` does, or rejects as soon as a signal aborts. Either way `onEnd` runs once. */
function unlessAborted<T>(work: Promise<T>, signals: AbortSignal[], onEnd: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    let hasEnded = false;
    function end(): void {
      for (const signal of signals) signal.removeEventListener("abort", abort);
      if (!hasEnded) onEnd();
      hasEnded = true;
    }
    function abort(): void {
      end();
      reject(abortError());
    }
    work.finally(end).then(resolve, reject);
    for (const signal of signals) signal.addEventListener("abort", abort);
    if (signals.some((signal) => signal.aborted)) abort();
  });
}

/** A statement that is queued or running. It is cancelled when the last of its askers leaves. */
interface Pending {
  reply: Promise<Reply>;
  job: Job;
  askers: number;
}

/**
 * Statements go one at a time, in the order asked, since `query` may have a single connection and
 * the charts of a crossfilter share it.
 */
export class Database {
  private readonly cache = new ReplyCache();
  private readonly pending = new Map<string, Pending>();
  /** Resolves when the last statement in the queue has ended or been cancelled. */
  private lastStatement: Promise<unknown> = Promise.resolve();
  private lastTurn: Promise<unknown> = Promise.resolve();
  private readonly awaitingTurns = new Set<unknown>();
  private endTurn = ignore;

  constructor(readonly connection: Connection) {}

  /** It stops waiting for its replies when the job is cancelled, or when `lifetime` aborts. */
  session(job: Job, lifetime?: AbortSignal): Session {
    const signals = lifetime ? [job.signal, lifetime] : [job.signal];
    const ask: Session["ask"] = async (sql, isText = () => false) => {
      if (signals.some((signal) => signal.aborted)) throw abortError();
      const known = this.cache.get(sql);
      if (known) return known;
      const statement = this.pending.get(sql) ?? this.enqueue(sql, isText);
      statement.askers++;
      return unlessAborted(statement.reply, signals, () => {
        if (--statement.askers > 0) return;
        this.pending.delete(sql);
        statement.job.cancel();
      });
    };
    const { from, dialect } = this.connection;
    return { job, from, dialect, ask };
  }

  /**
   * A caller that is already waiting keeps its place. A turn ends with the next statement, or with
   * the frame if that needs none.
   */
  inTurn(startFrame: () => Promise<void>): void {
    if (this.awaitingTurns.has(startFrame)) return;
    this.awaitingTurns.add(startFrame);
    const turn = (end: () => void): void => {
      this.awaitingTurns.delete(startFrame);
      this.endTurn = end;
      void startFrame().finally(end);
    };
    this.lastTurn = this.lastTurn.then(() => new Promise<void>(turn));
  }

  private enqueue(sql: string, isText: (name: string) => boolean): Pending {
    const job = new Job();
    const result = this.lastStatement.then(() => this.send(sql, job));
    this.lastStatement = result.then(ignore, ignore).then(() => this.endTurn());
    const reply = result.then(async (rows) => {
      const read = await readReply(rows, isText, job);
      this.cache.set(sql, read);
      return read;
    });
    const statement = { reply, job, askers: 0 };
    this.pending.set(sql, statement);
    return statement;
  }

  /**
   * Each query has a signal of its own, which never aborts once it is over: a listener left on it
   * could interrupt a later query. An abort does not wait for a `query` that ignores it.
   */
  private async send(sql: string, job: Job): Promise<unknown> {
    job.throwIfCancelled();
    const controller = new AbortController();
    const { signal } = controller;
    const run = async (): Promise<unknown> => this.connection.query(sql, { signal });
    try {
      return await unlessAborted(run(), [job.signal], () => {
        if (job.signal.aborted) controller.abort();
      });
    } catch (error) {
      throw signal.aborted ? abortError() : queryError(error);
    }
  }
}
