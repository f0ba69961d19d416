/**
 * A `query` for each of DuckDB's two clients. The interfaces here name only the methods that are
 * called, so that a program compiles without either package, and with any version of them.
 */
import { PlotError } from "../core/errors.js";
import { badOption } from "../core/options.js";

/** Runs a statement after those before it. If `signal` aborts, it rejects with the signal's reason. */
type Query<Rows> = (sql: string, options?: { signal?: AbortSignal }) => Promise<Rows>;

interface NodeInstance {
  connect(): Promise<{
    runAndReadAll(sql: string): Promise<{ getRowObjects(): Record<string, unknown>[] }>;
    interrupt(): void;
    closeSync(): void;
  }>;
}

interface ArrowBatch {
  concat(...others: ArrowBatch[]): { numRows: number };
}

interface WasmDatabase {
  connect(): Promise<{
    send(sql: string): Promise<{ readAll(): Promise<ArrowBatch[]> }>;
    cancelSent(): Promise<unknown>;
    close(): Promise<void>;
  }>;
}

/** What the two clients have in common. */
interface Connection<Rows> {
  run(sql: string): Promise<Rows>;
  interrupt(): void;
  close(): void | Promise<void>;
}

const INTERRUPT_EVERY_MS = 10;

const ignore = (): void => undefined;

/**
 * DuckDB clears a connection's interrupt as each statement starts, which happens on another thread
 * some time after `run` is called. So an abort keeps interrupting until the statement has ended.
 */
async function runUntilAborted<Rows>(
  connection: Connection<Rows>,
  sql: string,
  signal?: AbortSignal,
): Promise<Rows> {
  let timer: ReturnType<typeof setInterval> | undefined;
  function keepInterrupting(): void {
    connection.interrupt();
    timer = setInterval(connection.interrupt, INTERRUPT_EVERY_MS);
  }
  signal?.throwIfAborted();
  signal?.addEventListener("abort", keepInterrupting);
  try {
    return await connection.run(sql);
  } finally {
    signal?.removeEventListener("abort", keepInterrupting);
    clearInterval(timer);
    // Whether the engine stopped or had just finished, the caller gets the abort.
    signal?.throwIfAborted();
  }
}

/** Waits for `turn`, or rejects as soon as `signal` aborts. */
function waitFor(turn: Promise<unknown>, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const leave = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", leave);
    void turn.then(() => {
      signal?.removeEventListener("abort", leave);
      resolve();
    });
  });
}

/**
 * Statements run one at a time, since DuckDB gives each all its threads. Each has a connection of
 * its own, so that a late interrupt cannot reach the next.
 */
function queued<Rows>(connect: () => Promise<Connection<Rows>>): Query<Rows> {
  let allEnded: Promise<unknown> = Promise.resolve();

  async function runAfter(turn: Promise<unknown>, sql: string, signal?: AbortSignal) {
    await waitFor(turn, signal);
    const connection = await connect();
    try {
      return await runUntilAborted(connection, sql, signal);
    } finally {
      await connection.close();
    }
  }

  return (sql, { signal } = {}) => {
    const rows = runAfter(allEnded, sql, signal);
    // A statement that leaves the queue early must not let the next one overtake those before it.
    allEnded = Promise.allSettled([allEnded, rows]).then(ignore);
    return rows;
  };
}

function checkConnects(database: unknown, what: string, expected: string): void {
  if (typeof (database as Partial<NodeInstance> | undefined)?.connect === "function") return;
  throw badOption(what, expected, database);
}

/** A `query` for `sqlTable`, from a `DuckDBInstance` of `@duckdb/node-api`. It gives row objects. */
export function duckdbQuery(instance: NodeInstance): Query<Record<string, unknown>[]> {
  checkConnects(
    instance,
    "The instance of duckdbQuery",
    "what await DuckDBInstance.create() gives",
  );
  if ("instantiate" in instance) {
    const message = "duckdbQuery is for @duckdb/node-api. For DuckDB-WASM, use duckdbWasmQuery.";
    throw new PlotError("bad-option", message);
  }
  return queued(async () => {
    const connection = await instance.connect();
    return {
      run: async (sql) => (await connection.runAndReadAll(sql)).getRowObjects(),
      interrupt: () => connection.interrupt(),
      close: () => connection.closeSync(),
    };
  });
}

/** A `query` for `sqlTable`, from an `AsyncDuckDB` of `@duckdb/duckdb-wasm`. It gives an Arrow table. */
export function duckdbWasmQuery(database: WasmDatabase): Query<{ numRows: number }> {
  checkConnects(database, "The database of duckdbWasmQuery", "an AsyncDuckDB");
  return queued(async () => {
    const connection = await database.connect();
    return {
      // Only `send` can be cancelled. The connection's `query` holds the worker until it is done.
      async run(sql) {
        const [first, ...rest] = await (await connection.send(sql)).readAll();
        return first.concat(...rest);
      },
      interrupt: () => void connection.cancelSent().catch(ignore),
      close: () => connection.close(),
    };
  });
}
