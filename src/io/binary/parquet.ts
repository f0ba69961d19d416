/** Reads Parquet through hyparquet, fetching only the bytes of the columns that are wanted. */
import {
  parquetMetadataAsync,
  parquetSchema,
  type Compressors,
  type FileMetaData,
  type SchemaElement,
  type SchemaTree,
} from "hyparquet";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { Job } from "../../core/job.js";
import { checkCellsForSize, rowsInLongGroups } from "../limits.js";
import { isWanted, type ColumnType, type ParseOptions } from "../options.js";
import { distinctNames, type BinaryReading, type ParsedColumn, type Seekable } from "../reading.js";
import {
  codecsFor,
  fetchChunks,
  locate,
  pagesOf,
  type Chunk,
  type ChunkDecoder,
} from "./parquet-chunks.js";
import { notesOf, type Note } from "./parquet-notes.js";
import { chooseColumns, TypedColumn, withPeriod, type Described } from "./typed-column.js";

/** Most footers are smaller. A larger one takes a second request. */
const FOOTER_BYTES = 2 ** 15;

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
  ...DEFAULT_PARSERS,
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

/** The digits of a second in the unit of a time of day. */
function secondDigitsOf({ logical_type: logical, converted_type: old }: SchemaElement) {
  const unit = logical?.type === "TIME" ? `TIME_${logical.unit}` : old;
  const index = ["TIME_MILLIS", "TIME_MICROS", "TIME_NANOS"].indexOf(unit ?? "");
  return index < 0 ? undefined : 3 * (index + 1);
}

interface ParquetColumn extends Described {
  tree: SchemaTree;
  /** Its chunk's place in each row group. A nested column before it takes several places. */
  place: number;
  note?: Note;
}

const countLeaves = ({ children }: SchemaTree): number =>
  children.reduce((sum, child) => sum + countLeaves(child), 0) || 1;

interface Footer {
  file: Seekable;
  metadata: FileMetaData;
  schema: SchemaTree;
  compressors: Compressors;
  columns: ParquetColumn[];
}

async function readFooter(file: Seekable, job: Job): Promise<Footer> {
  const metadata = await parquetMetadataAsync(file, { initialFetchSize: FOOTER_BYTES });
  const schema = parquetSchema(metadata);
  const stored = schema.children.map(({ element }) => element.name);
  const names = distinctNames(stored, job);
  const notes = notesOf(metadata, stored);
  let places = 0;
  const columns = schema.children.map((tree, index) => {
    const { element } = tree;
    const { logical_type: logical } = element;
    const column: ParquetColumn = {
      name: names[index],
      type: typeOf(tree),
      clock: clockOf(element),
      divisor: takeScale(element),
      inNanoseconds: logical?.type === "TIMESTAMP" && logical.unit === "NANOS",
      secondDigits: secondDigitsOf(element),
      tree,
      place: places,
      note: notes[index],
    };
    places += countLeaves(tree);
    readIntegersAsNumbers(element);
    return withPeriod(column, column.note?.period);
  });
  return { file, metadata, schema, compressors: await codecsFor(metadata), columns };
}

/** The chunks of some columns, in the order of the file. */
function chunksOf<Column extends ParquetColumn>({ file, metadata }: Footer, columns: Column[]) {
  const groups = metadata.row_groups.filter((group) => group.num_rows > 0);
  return groups.flatMap((group) =>
    columns.map((column) => ({
      ...locate(group.columns[column.place], Number(group.num_rows), file),
      column,
    })),
  );
}

function decoderOf(footer: Footer, { tree }: ParquetColumn, { codec }: Chunk): ChunkDecoder {
  const { element, path } = tree;
  return {
    pathInSchema: path,
    type: element.type!,
    element,
    schemaPath: [footer.schema, tree],
    codec,
    parsers: PARSERS,
    compressors: footer.compressors,
  };
}

/** The levels of an ordered category of text, given the entries of its first dictionary page. */
function orderOf({ type, note }: ParquetColumn, entries: ArrayLike<unknown> = []) {
  if (type !== "text" || !note?.isOrdered) return undefined;
  // A column of numbers may be asked for as text.
  const order = note.levels ?? Array.from(entries).filter((entry) => typeof entry === "string");
  return order.length > 0 ? order : undefined;
}

/** The columns as `readParquet` names and types them, and the levels of the wanted ones that have an order. */
export async function describeParquet(file: Seekable, options: ParseOptions) {
  const footer = await readFooter(file, new Job());
  const wanted = footer.columns.filter(({ name }) => isWanted(options, name));
  const ordered = wanted.filter(({ type, note }) => type === "text" && note?.isOrdered);
  const firstChunks = chunksOf(footer, ordered).slice(0, ordered.length);
  const orders = new Map<string, string[]>();
  for await (const [chunk, bytes] of fetchChunks(file, firstChunks)) {
    const [page] = pagesOf(bytes, chunk.rows, decoderOf(footer, chunk.column, chunk));
    const order = orderOf(chunk.column, page?.isDictionary ? page.values : []);
    if (order) orders.set(chunk.column.name, order);
  }
  const columns: Described[] = footer.columns;
  return { columns, orders };
}

export async function readParquet(file: Seekable, reading: BinaryReading): Promise<ParsedColumn[]> {
  const footer = await readFooter(file, reading.job);
  const rows = footer.metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  const chosen = chooseColumns(footer.columns, rows, reading);
  checkCellsForSize(rowsInLongGroups(footer.metadata) * chosen.length, file.byteLength);
  const chunks = chunksOf(footer, chosen);
  const builders = new Map(chosen.map((one) => [one, new TypedColumn(one, rows, reading)]));
  const orders = new Map<ParquetColumn, string[] | undefined>();

  let cells = 0;
  for await (const [chunk, bytes] of fetchChunks(file, chunks)) {
    const { column } = chunk;
    const decoder = decoderOf(footer, column, chunk);
    for (const { values, isDictionary } of pagesOf(bytes, chunk.rows, decoder)) {
      if (!isDictionary) builders.get(column)!.append(values);
      else if (!orders.has(column)) orders.set(column, orderOf(column, values));
      await reading.job.breathe();
    }
    cells += chunk.rows;
    reading.onDecoded(cells / (rows * chosen.length));
  }

  const finished: ParsedColumn[] = [];
  for (const [column, builder] of builders) {
    finished.push(await builder.finish(orders.get(column) ?? orderOf(column)));
  }
  return finished;
}
