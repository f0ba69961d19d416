/** Reads Parquet through hyparquet, fetching only the bytes of the columns that are wanted. */
import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  snappyUncompress,
  type ColumnData,
  type FileMetaData,
  type Compressors,
  type SchemaElement,
  type SchemaTree,
} from "hyparquet";
import { gunzip } from "hyparquet-compressors/src/gzip.js";
import { decompressLz4, decompressLz4Raw } from "hyparquet-compressors/src/lz4.js";
import { checkBlockSize } from "../limits.js";
import { isWanted, type ColumnType, type ParseOptions } from "../options.js";
import type { BinaryReading, ParsedColumn, Seekable } from "../reading.js";
import { readOrders } from "./parquet-order.js";
import { chooseColumns, TypedColumn } from "./typed-column.js";
import { decompressZstd } from "./zstd.js";

type Decompress = (input: Uint8Array, size: number) => Uint8Array;

function decompressSnappy(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  snappyUncompress(input, output);
  return output;
}

/** Has a codec check the size that a page claims, before it takes the memory. */
function checked(decompress: Decompress): Decompress {
  return (input, size) => {
    checkBlockSize(size);
    return decompress(input, size);
  };
}

async function codecsFor({ row_groups: groups }: FileMetaData): Promise<Compressors> {
  const codecs: Compressors = {
    SNAPPY: checked(decompressSnappy),
    GZIP: checked((input, size) => gunzip(input, new Uint8Array(size))),
    ZSTD: checked(decompressZstd),
    LZ4: checked(decompressLz4),
    LZ4_RAW: checked(decompressLz4Raw),
  };
  // Brotli is rare, and its dictionary outweighs the rest of the reader.
  const columns = groups.flatMap((group) => group.columns);
  if (columns.some((column) => column.meta_data?.codec === "BROTLI")) {
    const { decompressBrotli } = await import("hyparquet-compressors/src/brotli.js");
    codecs.BROTLI = checked(decompressBrotli);
  }
  return codecs;
}

/**
 * A count past 2^53 would be rounded, so its whole milliseconds and their fraction are read apart.
 */
function toMilliseconds(count: bigint, perMillisecond: number): number {
  const rough = Number(count);
  if (Number.isSafeInteger(rough)) return rough / perMillisecond;
  const divisor = BigInt(perMillisecond);
  return Number(count / divisor) + Number(count % divisor) / perMillisecond;
}

/** These have hyparquet give times as numbers, and so avoid making a `Date` for every row. */
const PARSERS = {
  // Plain integers come this way too. One that would be rounded stays whole, to be warned of.
  timestampFromMilliseconds: (count: bigint) =>
    Number.isSafeInteger(Number(count)) ? Number(count) : count,
  timestampFromMicroseconds: (count: bigint) => toMilliseconds(count, 1e3),
  timestampFromNanoseconds: (count: bigint) => toMilliseconds(count, 1e6),
  dateFromDays: (days: number) => days * 86_400_000,
};

const annotationOf = (element: SchemaElement) =>
  element.converted_type ?? element.logical_type?.type ?? "";

function typeOf({ element, children }: SchemaTree): ColumnType | undefined {
  if (children.length > 0 || element.repetition_type === "REPEATED") return undefined;
  const annotation = annotationOf(element);
  if (element.type === "BOOLEAN") return "boolean";
  if (element.type === "INT96" || /^(DATE|TIMESTAMP)/.test(annotation)) return "time";
  if (/^(DECIMAL|FLOAT16)$/.test(annotation) || !element.type?.endsWith("BYTE_ARRAY")) {
    return "number";
  }
  if (/^(UTF8|STRING|ENUM|UUID)$/.test(annotation)) return "text";
  // Old writers left text unmarked.
  return annotation === "" && element.type === "BYTE_ARRAY" ? "text" : undefined;
}

/** A timestamp from before the format could say so is an instant, as Spark's INT96 is. */
function clockOf(element: SchemaElement): "date" | "timestamp" | undefined {
  const { logical_type: logical } = element;
  if (annotationOf(element) === "DATE") return "date";
  return logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC ? "timestamp" : undefined;
}

/**
 * hyparquet multiplies a decimal by a negative power of ten, and so reads 1.15 as
 * 1.1500000000000001. This has it give the whole digits, and returns what to divide them by.
 */
function takeScale(element: SchemaElement): number {
  const { logical_type: logical } = element;
  if (annotationOf(element) !== "DECIMAL") return 1;
  const scale = element.scale ?? (logical?.type === "DECIMAL" ? logical.scale : 0);
  Object.assign(element, { converted_type: "DECIMAL", logical_type: undefined, scale: 0 });
  return Number(`1e${scale}`);
}

/**
 * Marks 64-bit integers as times. hyparquet then converts a page's dictionary to numbers once,
 * instead of making a BigInt for every row.
 */
function readIntegersAsNumbers(element: SchemaElement): void {
  const { type, logical_type: logical } = element;
  const isSigned =
    /^(INT_64)?$/.test(annotationOf(element)) || (logical?.type === "INTEGER" && logical.isSigned);
  if (type === "INT64" && isSigned) element.converted_type = "TIMESTAMP_MILLIS";
}

function describeColumns(metadata: FileMetaData) {
  return parquetSchema(metadata).children.map((child) => ({
    name: child.element.name,
    type: typeOf(child),
    clock: clockOf(child.element),
    divisor: takeScale(child.element),
  }));
}

/** Which of the wanted columns hold instants, and the levels of those that are ordered categories. */
export async function describeParquet(file: Seekable, options: ParseOptions) {
  const metadata = await parquetMetadataAsync(file);
  const wanted = describeColumns(metadata).filter(({ name }) => isWanted(options, name));
  const compressors = await codecsFor(metadata);
  return {
    instants: wanted.filter(({ type, clock }) => type === "time" && !clock).map(({ name }) => name),
    orders: await readOrders({ file, metadata, compressors }, wanted),
  };
}

export async function readParquet(file: Seekable, reading: BinaryReading): Promise<ParsedColumn[]> {
  const metadata = await parquetMetadataAsync(file);
  const groups = metadata.row_groups;
  const rows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  const described = describeColumns(metadata);
  metadata.schema.forEach(readIntegersAsNumbers);
  const chosen = chooseColumns(described, rows, reading);
  const compressors = await codecsFor(metadata);
  const orders = await readOrders({ file, metadata, compressors }, chosen);

  const finished: ParsedColumn[] = [];
  for (const description of chosen) {
    const column = new TypedColumn(description, rows, reading);
    const request = { file, metadata, compressors, parsers: PARSERS, columns: [description.name] };
    // Reading one row group of one column at a time holds little twice, and lets other work run.
    let rowStart = 0;
    for (const group of groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const pages: ColumnData[] = [];
      const onChunk = (page: ColumnData) => pages.push(page);
      if (rowEnd > rowStart) await parquetRead({ ...request, rowStart, rowEnd, onChunk });
      for (const page of pages) {
        await reading.job.breathe();
        column.append(page.columnData, description.divisor);
      }
      await reading.job.breathe();
      reading.onDecoded((finished.length + rowEnd / (rows || 1)) / chosen.length);
      rowStart = rowEnd;
    }
    finished.push(await column.finish(orders.get(description.name)));
  }
  return finished;
}
