/** Files as data in DuckDB. Parquet is queried where it lies; all else is loaded by our own readers. */
import { resolve } from "node:path";
import { PlotError } from "../../core/errors.js";
import { formatCount } from "../../core/limits.js";
import { binaryFormatOf } from "../../io/format.js";
import { checkColumnNames, checkReadOptions, isWanted } from "../../io/options.js";
import { badFile, quoted } from "../../io/reading.js";
import { quoteText } from "../../sql/text.js";
import { UsageError } from "../errors.js";
import {
  fitsInMemory,
  folderValues,
  headOf,
  isAddress,
  isGlob,
  STANDARD_INPUT,
  statIfAny,
  type Input,
} from "../files.js";
import { refuseSameFile } from "../output.js";
import { asData, type Relation } from "./data.js";
import { openDatabase, type Database } from "./database.js";
import { loadFolders } from "./folders.js";
import { blame, loadFiles, type FileRows } from "./load.js";
import { scanParquet } from "./parquet.js";

function someOf([first, ...others]: string[]): string {
  return `"${first}"${others.length > 0 ? ` and ${formatCount(others.length)} more` : ""}`;
}

async function expand(file: string, { query }: Database): Promise<string[]> {
  if (!isGlob(file)) return [file];
  const matches = await query(`SELECT file FROM glob(${quoteText(file)}) ORDER BY file`);
  if (matches.length > 0) return matches.map((match) => String(match.file));
  throw badFile(`No file matches "${file}". Check the pattern.`);
}

/** Whether the file can be read only once, and so not be looked into first. */
async function isStream(file: string): Promise<boolean> {
  if (file === STANDARD_INPUT || isAddress(file)) return true;
  const stats = await statIfAny(file);
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** Text has no `format`. */
async function formatOf(file: string): Promise<{ format?: string; isGzipped: boolean }> {
  const { head, isGzipped } = await headOf(file);
  return { format: binaryFormatOf(head), isGzipped };
}

/** Whether the files are all Parquet that DuckDB can open. Files of several formats are refused. */
async function areParquet(files: string[]): Promise<boolean> {
  const formats: Awaited<ReturnType<typeof formatOf>>[] = [];
  for (const file of files) {
    if (await isStream(file)) {
      if (files.length === 1) return false;
      throw new UsageError(`Several files must all be on disk. Save "${file}" to a file first.`);
    }
    try {
      formats.push(await formatOf(file));
    } catch (error) {
      // The reader meets the fault again, and says what it says in memory.
      if (files.length === 1) return false;
      throw blame(file, error);
    }
    if (formats.at(-1)!.format === formats[0].format) continue;
    throw badFile(`"${file}" is not in the format of "${files[0]}". Name files of one format.`);
  }
  return formats.every(({ format, isGzipped }) => format === "parquet" && !isGzipped);
}

/** Loggers and Spark leave empty files among the others. */
async function withoutEmpty(files: string[], { terminal }: Input): Promise<string[]> {
  const stats = await Promise.all(files.map(statIfAny));
  const empty = new Set(files.filter((_, i) => stats[i]?.isFile() && stats[i].size === 0n));
  const kept = files.filter((file) => !empty.has(file));
  if (empty.size === 0 || kept.length === 0) return files;
  terminal.warn(`Empty files are left out: ${someOf([...empty])}.`);
  return kept;
}

async function openFiles(input: Input, database: Database): Promise<FileRows> {
  if (!(await areParquet(input.files))) return loadFiles(input, database);
  const scanned = await scanParquet(input, database);
  if (!("obstacle" in scanned)) return scanned;
  for (const file of input.files) {
    if (await fitsInMemory(file, input.options.columns?.length)) continue;
    const problem = `"${file}" may not fit in memory, and DuckDB cannot take over: ${scanned.obstacle}.`;
    const cure = "Split it into smaller files, or try --engine memory.";
    throw new PlotError("unsupported", `${problem} ${cure}`);
  }
  return loadFiles(input, database);
}

function warnOfAbsentColumns({ columns, namesByFile }: FileRows, { files, terminal }: Input): void {
  for (const { name } of columns) {
    const lacking = files.filter((_, i) => !namesByFile[i].has(name));
    if (lacking.length === 0) continue;
    terminal.warn(`Column ${quoted(name)} is not in ${someOf(lacking)}, so it is missing there.`);
  }
}

/** Adds the needed columns that only the names of folders give. A file's own column wins. */
async function withFolders(rows: FileRows, input: Input, database: Database): Promise<Relation> {
  const { files, options } = input;
  const own = new Set(rows.namesByFile.flatMap((names) => [...names]));
  const keys = new Set(files.flatMap((file) => [...folderValues(file).keys()]));
  checkColumnNames(options, [...new Set([...own, ...keys])]);
  const names = [...keys].filter((name) => !own.has(name) && isWanted(options, name));
  if (names.length === 0) return rows;
  const folders = await loadFolders(names, input, database);
  return {
    from: `${rows.from} JOIN ${folders.from} ON ${rows.alias}.file_index = ${folders.alias}.file_index`,
    alias: rows.alias,
    columns: [...rows.columns, ...folders.columns],
  };
}

/** `reason` starts the sentence that says why DuckDB is needed, should it be missing. */
export async function openTable(given: Input, reason: string): Promise<object> {
  checkReadOptions(given.options);
  const database = await openDatabase(given, reason);
  const files = (await Promise.all(given.files.map((file) => expand(file, database)))).flat();
  // DuckDB gets resolved paths, which name other files if ".." follows a symbolic link.
  const paths = files.flatMap((file) => [file, resolve(file)]);
  await refuseSameFile(given.output, await Promise.all(paths.map(statIfAny)));

  const input = { ...given, files: await withoutEmpty(files, given) };
  const rows = await openFiles(input, database);
  warnOfAbsentColumns(rows, input);
  return asData(await withFolders(rows, input, database), database);
}
