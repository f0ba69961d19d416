/** `readTable`: parses a source, in a worker if it can, and turns the result into plain columns. */
import { callUser, PlotError, type Warning } from "../core/errors.js";
import { Job } from "../core/job.js";
import { Scope } from "../core/scope.js";
import { timeArray, withOrder, type TimeMark } from "../data/column.js";
import {
  writtenStyles,
  type ColumnsOf,
  type TableColumn,
  type TableColumns,
} from "./column-info.js";
import {
  checkReadOptions,
  parseOptionsOf,
  type ReadOptions,
  type ReadProgress,
} from "./options.js";
import { parse, toReadError } from "./parse.js";
import { badFile, type CodedValue, type ParsedColumn } from "./reading.js";
import { openSource, type TableSource } from "./source.js";
import { parseInWorker } from "./worker-client.js";

const BLOCK_ROWS = 2 ** 16;
/** V8 makes a longer `new Array` a hash table, but joins arrays into a plain one. */
const LONGEST_NEW_ARRAY = 2 ** 24;

async function decode(codes: Int32Array, levels: CodedValue[], job: Job): Promise<CodedValue[]> {
  const values = new Array<CodedValue>(codes.length);
  for (let start = 0; start < codes.length; start += BLOCK_ROWS) {
    const end = Math.min(start + BLOCK_ROWS, codes.length);
    for (let row = start; row < end; row++) {
      values[row] = codes[row] < 0 ? null : levels[codes[row]];
    }
    await job.breathe();
  }
  return values;
}

async function asTimes(values: Float64Array, mark: TimeMark, job: Job): Promise<Float64Array> {
  const times = timeArray(values.length, mark);
  for (let start = 0; start < values.length; start += BLOCK_ROWS) {
    times.set(values.subarray(start, start + BLOCK_ROWS), start);
    await job.breathe();
  }
  return times;
}

async function toColumn(column: ParsedColumn, job: Job): Promise<TableColumn> {
  if (column.kind === "number") return column.values;
  if (column.kind !== "coded") return asTimes(column.values, column.kind, job);
  const arrays: CodedValue[][] = [];
  for (let start = 0; start < column.codes.length; start += LONGEST_NEW_ARRAY) {
    arrays.push(
      await decode(column.codes.subarray(start, start + LONGEST_NEW_ARRAY), column.levels, job),
    );
  }
  const values = arrays.length === 1 ? arrays[0] : ([] as CodedValue[]).concat(...arrays);
  // The levels of one column are all strings or all booleans.
  return withOrder(values, column.order) as TableColumn;
}

/** The columns by name, in the order of `names` if that is given. */
async function assemble(
  columns: ParsedColumn[],
  names: readonly string[] | undefined,
  job: Job,
): Promise<TableColumns> {
  if (names) columns.sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  const entries: [string, TableColumn][] = [];
  for (const column of columns) {
    const values = await toColumn(column, job);
    if (column.kind !== "coded" && column.style) writtenStyles.set(values, column.style);
    entries.push([column.name, values]);
  }
  // Unlike assignment, this makes `__proto__` a column like any other.
  return Object.fromEntries(entries);
}

function announce(warnings: Warning[], onWarning: ReadOptions["onWarning"]): void {
  if (onWarning) {
    for (const warning of warnings) callUser("onWarning", () => onWarning(warning));
    return;
  }
  // Losing values is acceptable only if the caller is listening for warnings.
  const loss = warnings.find(({ code }) => code === "stray-text");
  if (loss) throw badFile(loss.message);
  for (const { message } of warnings) console.warn(`trellis-gl: ${message}`);
}

async function read(source: TableSource, given: ReadOptions, scope: Scope): Promise<TableColumns> {
  const options = parseOptionsOf(given);
  const job = new Job();
  scope.defer(() => job.cancel());

  let reported = 0;
  function onProgress(progress: ReadProgress): void {
    // After a worker's death the work starts again, but progress must never go back.
    if (scope.closed || progress.loaded < reported) return;
    reported = progress.loaded;
    callUser("onProgress", () => given.onProgress?.(progress));
  }

  const attempt = await parseInWorker(source, { options, onProgress, scope });
  job.throwIfCancelled();
  const parsed =
    attempt.parsed ??
    (await parse(attempt.input ?? (await openSource(source, scope)), { options, job }, onProgress));
  job.throwIfCancelled();
  announce(parsed.warnings, given.onWarning);
  return assemble(parsed.columns, options.columns, job);
}

function rejectOnAbort(signal: AbortSignal | undefined, scope: Scope): Promise<never> {
  return new Promise((_, reject) => {
    function abort(): void {
      reject(new PlotError("aborted", "Reading was cancelled.", { cause: signal?.reason }));
      scope.close();
    }
    if (signal?.aborted) return abort();
    signal?.addEventListener("abort", abort);
    scope.defer(() => signal?.removeEventListener("abort", abort));
  });
}

/**
 * Reads CSV, TSV, JSON, JSON Lines, Excel, Arrow or Parquet, gzipped or not, into columns by name.
 * The format is told from the content.
 */
export function readTable(source: TableSource, options?: ReadOptions): Promise<TableColumns>;
/**
 * `Row` describes a row, as in `readTable<{ fare: number; at: Date; zone: string }>(url)`, or the
 * columns themselves. It is the caller's word, and is not checked against the file.
 */
export function readTable<Row extends object = TableColumns>(
  source: TableSource,
  options?: ReadOptions,
): Promise<ColumnsOf<Row>>;
// `ReturnType<typeof readTable>` sees only the last signature, so the plain one comes again.
export function readTable(source: TableSource, options?: ReadOptions): Promise<TableColumns>;
export async function readTable(
  source: TableSource,
  options: ReadOptions = {},
): Promise<TableColumns> {
  checkReadOptions(options);
  const scope = new Scope();
  try {
    const aborted = rejectOnAbort(options.signal, scope);
    return await (scope.closed ? aborted : Promise.race([aborted, read(source, options, scope)]));
  } catch (error) {
    throw toReadError(error);
  } finally {
    scope.close();
  }
}
