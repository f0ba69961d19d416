/** Loads DuckDB, which is installed apart, and opens a database that lasts as long as the command. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { messageOf, PlotError } from "../../core/errors.js";
import { duckdbQuery } from "../../sql/duckdb.js";
import { systemCode } from "../errors.js";
import { memoryBytes, type Input } from "../files.js";
import { temporaryFolderError } from "./spill.js";

const POLL_MS = 200;
/** DuckDB goes somewhat past its limit, and the figure needs memory too. */
const MEMORY_SHARE = 0.5;
/** Older versions cannot tell from which of several files a row comes. */
const OLDEST = { major: 1, minor: 3 };
const SETTINGS =
  "SET TimeZone = 'UTC'; SET enable_progress_bar = true; SET enable_progress_bar_print = false";

type Client = typeof import("@duckdb/node-api");

export interface Database {
  client: Client;
  instance: DuckDBInstance;
  /** A temporary folder, which is removed when the command ends. */
  folder: string;
  query: ReturnType<typeof duckdbQuery>;
}

/** The package's peer range admits every version, since no other range admits prereleases. */
function checkVersion(client: Client, reason: string): void {
  const version = client.version?.() ?? "";
  const [major, minor] = (version.match(/\d+/g) ?? []).map(Number);
  if (major > OLDEST.major || (major === OLDEST.major && minor >= OLDEST.minor)) return;
  const problem = `${reason} needs DuckDB ${OLDEST.major}.${OLDEST.minor} or later, but ${version || "an older one"} is installed.`;
  const cure = "Run npm install @duckdb/node-api@latest where trellis-gl is installed.";
  throw new PlotError("unsupported", `${problem} ${cure}`);
}

async function loadClient(reason: string): Promise<Client> {
  const client = await import("@duckdb/node-api").catch((cause: unknown) => {
    const isMissing = systemCode(cause) === "ERR_MODULE_NOT_FOUND";
    const problem = isMissing ? "is not installed" : `did not load (${messageOf(cause)})`;
    const cure = "Run npm install @duckdb/node-api where trellis-gl is installed.";
    const message = `${reason} needs DuckDB, which ${problem}. ${cure}`;
    throw new PlotError("unsupported", message, { cause });
  });
  checkVersion(client, reason);
  return client;
}

/** Keeps the start of DuckDB's message. The rest quotes SQL and settings that are not the user's. */
export function duckdbError(cause: unknown): PlotError {
  const problem = messageOf(cause)
    .split(/\n+(?:LINE \d|Possible|The search space)/)[0]
    .replace(/\.?\s*$/, "");
  const cure = "Check the files, and the free space in the temporary folder.";
  return new PlotError("query-failed", `DuckDB failed: ${problem}. ${cure}`, { cause });
}

function makeFolder({ scope }: Input): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), "trellis-gl-"));
    scope.defer(() => rmSync(folder, { recursive: true, force: true }));
    return folder;
  } catch (error) {
    throw temporaryFolderError(error);
  }
}

/** A query that shows its progress. `duckdbQuery` opens and closes a connection for each statement. */
function queryWithProgress(instance: DuckDBInstance, { terminal }: Input): Database["query"] {
  async function runShowingProgress(connection: DuckDBConnection, sql: string) {
    const show = () => terminal.progress("Querying", connection.progress.percentage / 100);
    const timer = setInterval(show, POLL_MS);
    try {
      await connection.run(SETTINGS);
      return await connection.runAndReadAll(sql);
    } catch (error) {
      throw duckdbError(error);
    } finally {
      clearInterval(timer);
    }
  }
  return duckdbQuery({
    async connect() {
      const connection = await instance.connect();
      return {
        runAndReadAll: (sql) => runShowingProgress(connection, sql),
        interrupt: () => connection.interrupt(),
        closeSync: () => connection.closeSync(),
      };
    },
  });
}

/**
 * A database that spills to a temporary folder, and downloads nothing. `reason` starts the sentence
 * that says why DuckDB is needed, should it be missing.
 */
export async function openDatabase(input: Input, reason: string): Promise<Database> {
  const client = await loadClient(reason);
  const folder = makeFolder(input);
  const instance = await client.DuckDBInstance.create(":memory:", {
    temp_directory: folder,
    memory_limit: `${Math.floor(memoryBytes() * MEMORY_SHARE)}B`,
    preserve_insertion_order: "false",
    autoinstall_known_extensions: "false",
  });
  return { client, instance, folder, query: queryWithProgress(instance, input) };
}
