/** Turns the files that were named into a spec's `data`, in memory or in DuckDB. */
import { PlotError } from "../core/errors.js";
import { suggestion } from "../core/suggest.js";
import { readTable } from "../io/read-table.js";
import { UsageError } from "./errors.js";
import { fitsInMemory, folderValues, isGlob, type Input } from "./files.js";
import { readingStep, sourceOf } from "./source.js";

const ENGINES = ["auto", "memory", "duckdb"];

async function readIntoMemory({ files: [file], output, options, terminal }: Input) {
  const step = readingStep(file);
  terminal.progress(step);
  return readTable(await sourceOf(file, output), {
    ...options,
    onProgress: ({ loaded, total }) => terminal.progress(step, total && loaded / total),
    onWarning: ({ message }) => terminal.warn(message),
  });
}

/** A file may lack a column that the name of its folder gives, which only DuckDB's route reads. */
function withFolderCure(error: unknown, { files: [file] }: Input): unknown {
  if (!(error instanceof PlotError) || error.code !== "unknown-column") return error;
  const keys = [...folderValues(file).keys()];
  const key = keys.find((name) => error.message.includes(`no column "${name}"`));
  if (key === undefined) return error;
  const message = `Only the name of a folder gives the column "${key}". Give --engine duckdb.`;
  return new PlotError(error.code, message, { cause: error });
}

/** Why the input needs DuckDB, as the start of a sentence; undefined if it does not. */
async function reasonForDuckDB({ files, options }: Input, engine: string) {
  if (files.length > 1 || isGlob(files[0])) {
    if (engine !== "memory") return "Reading several files";
    throw new UsageError("--engine memory reads one file, and no glob. Leave the flag out.");
  }
  if (engine !== "auto") return engine === "duckdb" ? "--engine duckdb" : undefined;
  if (await fitsInMemory(files[0], options.columns?.length)) return undefined;
  return "The file may not fit in memory (--engine memory tries), so it";
}

export async function openData(input: Input, engine = "auto"): Promise<object> {
  if (!ENGINES.includes(engine)) {
    throw new UsageError(`There is no engine "${engine}". ${suggestion(engine, ENGINES)}`);
  }
  const reason = await reasonForDuckDB(input, engine);
  if (reason !== undefined) return (await import("./duckdb/table.js")).openTable(input, reason);
  return readIntoMemory(input).catch((error: unknown) => {
    throw withFolderCure(error, input);
  });
}
