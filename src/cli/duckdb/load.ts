/**
 * Feeds DuckDB from the readers of the memory engine, so that a file means the same to both. DuckDB's
 * own readers of CSV and JSON guess quotes, headers and types by other rules, and in silence.
 */
import { PlotError, type Warning } from "../../core/errors.js";
import { Job } from "../../core/job.js";
import { formatCount } from "../../core/limits.js";
import { Scope } from "../../core/scope.js";
import { parse, toReadError } from "../../io/parse.js";
import { openRanges, RangedFile } from "../../io/ranges.js";
import type { ParsedColumn } from "../../io/reading.js";
import { openSource } from "../../io/source.js";
import { FileSeries, type TextReading } from "../../io/text/file-series.js";
import { isAddress, type Input } from "../files.js";
import { readingStep, sourceOf } from "../source.js";
import type { Relation } from "./data.js";
import type { Database } from "./database.js";
import { LoadedTable, rowsOf } from "./loaded-table.js";
import { SpillFile } from "./spill.js";

/** The rows of some files, and for each file the names of all its columns, needed or not. */
export interface FileRows extends Relation {
  namesByFile: Set<string>[];
}

async function readFile(file: string, reading: TextReading, input: Input): Promise<ParsedColumn[]> {
  const step = readingStep(file);
  const scope = new Scope();
  const source = await sourceOf(file, input.output);
  input.terminal.progress(step);
  try {
    const asksRanges = isAddress(file) && reading.options.columns !== undefined;
    const opened = asksRanges ? await openRanges(file, scope) : undefined;
    const parsed = await parse(
      await openSource(opened ?? source, scope),
      reading,
      ({ loaded, total }) => input.terminal.progress(step, total && loaded / total),
    );
    if (opened instanceof RangedFile) await opened.checkUnchanged();
    return parsed.columns;
  } catch (error) {
    throw toReadError(error);
  } finally {
    scope.close();
  }
}

/** A thousand files from one program would give a thousand warnings alike, so each kind is said once. */
function summarise(warningsByFile: Warning[][], files: string[]): string[] {
  const kinds = new Map<string, { index: number; message: string; count: number }>();
  warningsByFile.forEach((warnings, index) => {
    for (const { message } of warnings) {
      const wording = message.replace(/"(?:[^"\\]|\\.)*"|[\d,]+/g, "");
      const kind = kinds.get(wording) ?? { index, message, count: 0 };
      kind.count++;
      kinds.set(wording, kind);
    }
  });
  return [...kinds.values()].map(({ index, message, count }) => {
    const others = count > 1 ? `, and ${formatCount(count - 1)} more like it` : "";
    return `In "${files[index]}"${others}: ${message}`;
  });
}

/** Names the file, which is one of several, in an error of reading it. */
export function blame(file: string, error: unknown): unknown {
  if (!(error instanceof PlotError) || error.message.includes(`"${file}"`)) return error;
  return new PlotError(error.code, `In "${file}": ${error.message}`, { cause: error });
}

/**
 * Text is read in blocks, which wait on disk until the last row has settled the types. Arrow and
 * Parquet are read a file at a time, which is appended before the next one is opened.
 */
export async function loadFiles(input: Input, database: Database): Promise<FileRows> {
  const { files, terminal } = input;
  const areSeveral = files.length > 1;
  const table = await LoadedTable.create(database, "loaded");
  const tableJob = new Job();
  const spill = new SpillFile(database.folder);
  const series = new FileSeries(spill, tableJob);
  const namesByFile: Set<string>[] = [];
  const warningsByFile: Warning[][] = [];

  async function loadFile(file: string): Promise<void> {
    const job = areSeveral ? new Job() : tableJob;
    const options = { ...input.options, namesFound: new Set<string>() };
    const rowsBefore = series.rows;
    series.startFile(areSeveral ? file : undefined);
    const columns = await readFile(file, { options, job, series }, input);
    table.expectFile(series.rows - rowsBefore + rowsOf(columns));
    if (columns.length > 0) await table.append(columns);
    namesByFile.push(options.namesFound);
    if (areSeveral) warningsByFile.push(job.warnings);
  }

  try {
    for (const file of files) {
      await loadFile(file).catch((error: unknown) => {
        throw areSeveral ? blame(file, error) : error;
      });
    }
    let appended = 0;
    for await (const batch of series.batches()) {
      await table.append(batch);
      appended += rowsOf(batch);
      terminal.progress("Loading", appended / series.rows);
    }
  } finally {
    spill.destroy();
  }
  for (const message of summarise(warningsByFile, files)) terminal.warn(message);
  for (const { message } of tableJob.warnings) terminal.warn(message);
  return { ...table.relation, namesByFile };
}
