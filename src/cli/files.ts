/** The files that the command is given, and what can be told of them without reading them all. */
import { createReadStream, existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { totalmem } from "node:os";
import { dirname, resolve, sep } from "node:path";
import { unescape } from "node:querystring";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import type { Scope } from "../core/scope.js";
import { binaryFormatOf, isGzip, SNIFF_BYTES } from "../io/format.js";
import { FILE_LIMITS, mostCells, rowsInLongGroups } from "../io/limits.js";
import type { ParseOptions } from "../io/options.js";
import { fileError } from "./errors.js";
import type { Terminal } from "./terminal.js";

/** Columns take about as much memory as their text, and reading and plotting a few times that. */
const WORKING_MEMORY_FACTOR = 4;
const USUAL_GZIP_RATIO = 5;

export const STANDARD_INPUT = "-";

/** What to read, and what the reading needs. */
export interface Input {
  files: string[];
  /** The path that the command will write, which no input may be. */
  output: string;
  options: ParseOptions;
  terminal: Terminal;
  /** Closed when the command ends, however it ends. */
  scope: Scope;
}

export const isAddress = (file: string) => /^https?:\/\//i.test(file);

/** A file that exists is no pattern, whatever its name. */
export const isGlob = (file: string) => /[*?[]/.test(file) && !isAddress(file) && !existsSync(file);

export const statIfAny = (path: string) => stat(path, { bigint: true }).catch(() => undefined);

/** What Hive and DuckDB write in the name of a folder for a missing value. */
const NO_VALUE = /^(__HIVE_DEFAULT_PARTITION__|NULL)$/;

/** The values that folders such as year=2024 give to the rows of a file below them. */
export function folderValues(file: string): Map<string, string | null> {
  const values = new Map<string, string | null>();
  if (file === STANDARD_INPUT || isAddress(file)) return values;
  for (const folder of dirname(resolve(file)).split(sep)) {
    const [, key, value] = /^([^=]+)=([^=]*)$/.exec(folder) ?? [];
    if (key) values.set(unescape(key), NO_VALUE.test(value) ? null : unescape(value));
  }
  return values;
}

export async function firstBytes(
  stream: AsyncIterable<Uint8Array>,
  length: number,
): Promise<Buffer> {
  const blocks: Uint8Array[] = [];
  let held = 0;
  for await (const block of stream) {
    blocks.push(block);
    held += block.length;
    if (held >= length) break;
  }
  return Buffer.concat(blocks).subarray(0, length);
}

/** The start of a file, after any gzip. */
export async function headOf(file: string, length = SNIFF_BYTES) {
  try {
    const plain = await firstBytes(createReadStream(file), length);
    if (!isGzip(plain)) return { head: plain, isGzipped: false };
    // A failure reaches the loop that reads, so the callback has nothing to do.
    const unzipped = pipeline(createReadStream(file), createGunzip(), () => undefined);
    return { head: await firstBytes(unzipped, length), isGzipped: true };
  } catch (error) {
    throw fileError("read", file, error);
  }
}

async function parquetBytes(file: string, columns: number | undefined): Promise<number> {
  const { asyncBufferFromFile, parquetMetadataAsync } = await import("hyparquet");
  const bytes = await asyncBufferFromFile(file);
  const metadata = await parquetMetadataAsync(bytes);
  const rows = Number(metadata.num_rows);
  const width = columns ?? metadata.schema.length;
  const isPastLimits =
    rows > FILE_LIMITS.textRows ||
    rows * width > FILE_LIMITS.cells ||
    rowsInLongGroups(metadata) * width > mostCells(bytes.byteLength);
  return isPastLimits ? Infinity : rows * width * Float64Array.BYTES_PER_ELEMENT;
}

async function bytesInMemory(file: string, columns: number | undefined): Promise<number> {
  const stats = await stat(file);
  // A pipe cannot be measured, since what is read from it is gone.
  if (!stats.isFile()) return 0;
  const { head, isGzipped } = await headOf(file);
  const format = binaryFormatOf(head);
  if (format === undefined) return stats.size * (isGzipped ? USUAL_GZIP_RATIO : 1);
  // Any other binary file is read whole on either engine.
  return format === "parquet" && !isGzipped ? parquetBytes(file, columns) : 0;
}

/** A file that cannot be judged goes to the reader, which says best what is wrong with it. */
export async function fitsInMemory(file: string, columns: number | undefined): Promise<boolean> {
  const bytes = await bytesInMemory(file, columns).catch(() => 0);
  return bytes * WORKING_MEMORY_FACTOR <= memoryBytes();
}

/** The memory of the machine, or of the container if that has less. */
export function memoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
