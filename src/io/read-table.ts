/** `readTable`: parses a source, in a worker if it can, and turns the result into plain columns. */
import { callUser, PlotError, type Warning } from "../core/errors.js";
import { Job } from "../core/job.js";
import { Scope } from "../core/scope.js";
import { timeArray, timeMarkOf, withOrder, type TimeMark } from "../data/column.js";
import {
  writtenStyles,
  type ColumnOf,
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
import { openRanges, RangedFile, RangeFailure } from "./ranges.js";
import { badFile, type CodedValue, type Parsed, type ParsedColumn } from "./reading.js";
import { openSource, serverAddressOf, type Source, type TableSource } from "./source.js";
import { parseInWorker, type Task } from "./worker-client.js";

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
  // A reader that knew the length beforehand has made a marked array, which need not be copied.
  if (timeMarkOf(values) === mark) return values;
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

/** Parses in a worker, or else on this thread. */
async function parseSource(source: Source, task: Task): Promise<Parsed> {
  const { options, onProgress, scope } = task;
  const job = new Job();
  scope.defer(() => job.cancel());
  job.throwIfCancelled();
  const attempt = await parseInWorker(source, task);
  job.throwIfCancelled();
  if (attempt.parsed) return attempt.parsed;
  return parse(attempt.input ?? (await openSource(source, scope)), { options, job }, onProgress);
}

/** Gives nothing where the file is to be downloaded whole, as is quickest if all of it is wanted. */
async function parseByRanges(source: TableSource, task: Task): Promise<Parsed | undefined> {
  const address = serverAddressOf(source);
  if (address === undefined || !task.options.columns) return undefined;
  const scope = new Scope();
  task.scope.defer(() => scope.close());
  try {
    const opened = await openRanges(address, scope);
    if (!opened) return undefined;
    // A file that changed meanwhile may look damaged, or worse, whole.
    return await parseSource(opened, { ...task, scope }).finally(async () => {
      if (opened instanceof RangedFile) await opened.checkUnchanged();
    });
  } catch (error) {
    if (error instanceof RangeFailure) return undefined;
    throw error;
  } finally {
    scope.close();
  }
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

  const task = { options, onProgress, scope };
  const parsed = (await parseByRanges(source, task)) ?? (await parseSource(source, task));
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
 *
 * `Row` describes a row, as in `readTable<{ fare: number; at: Date; zone: string }>(url)`, or the
 * columns themselves. It is the caller's word, and is not checked against the file.
 */
export function readTable<Row extends object = TableColumns>(
  source: TableSource,
  options?: ReadOptions,
  // `as Name` keeps `Row` from being inferred from what the caller does with the result.
): Promise<{ [Name in keyof Row as Name]: ColumnOf<NonNullable<Row[Name]>> }>;
// `ReturnType<typeof readTable>` sees this last signature. A function that is given the type
// `typeof readTable` gets its parameters' types only if both signatures have one type parameter.
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export function readTable<_Row extends object = TableColumns>(
  source: TableSource,
  options?: ReadOptions,
): Promise<TableColumns>;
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
