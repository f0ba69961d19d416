/**
 * Reads CSV and its kin: finds the delimiter and the header, then streams the rows into columns.
 */
import { peek } from "../byte-stream.js";
import { FieldDecoder } from "../encoding.js";
import { FILE_LIMITS } from "../limits.js";
import { checkColumnNames, isWanted, type ParseOptions } from "../options.js";
import { distinctNames, numberedName, type ByteStream, type ParsedColumn } from "../reading.js";
import { MissingWords, type TextContext } from "../text/field.js";
import type { TextReading } from "../text/file-series.js";
import { TableBuilder } from "../text/table-builder.js";
import { findDialect, type Dialect } from "./dialect.js";
import { findHeader, type Header } from "./header.js";
import { RowSink } from "./rows.js";
import { textRow, Tokenizer } from "./tokenizer.js";

const FIRST_LOOK_BYTES = 2 ** 16;
const ENOUGH_ROWS = 6;
const ROW_NAMES = "row";

/** Looks at more and more of the file, until it has seen a few rows. */
async function sniff(
  source: ByteStream,
  options: ParseOptions,
): Promise<Dialect & { blocks: ByteStream }> {
  let blocks = source;
  for (let length = FIRST_LOOK_BYTES; ; length *= 8) {
    const peeked = await peek(blocks, Math.min(length, FILE_LIMITS.rowBytes));
    blocks = peeked.blocks;
    const isWhole = peeked.head.length < Math.min(length, FILE_LIMITS.rowBytes);
    const dialect = findDialect(peeked.head.subarray(0, length), isWhole, options);
    const isEnough = dialect.rows.length >= ENOUGH_ROWS || length >= FILE_LIMITS.fieldBytes;
    if (!isWhole && !isEnough) continue;
    if (dialect.rows.length === 0) findFault(peeked.head, isWhole, dialect);
    return { ...dialect, blocks };
  }
}

/** Throws whatever kept a first look from finding any row. */
function findFault(head: Uint8Array, isWhole: boolean, { delimiter }: Dialect): void {
  const tokenizer = new Tokenizer(delimiter);
  tokenizer.push(head);
  if (isWhole) tokenizer.end();
  while (tokenizer.nextRow());
}

function fillNames({ names, hasHeader }: Header): string[] {
  const taken = new Set(names);
  return names.map((name, index) => {
    if (name !== "") return name;
    let made = index === 0 && hasHeader ? ROW_NAMES : numberedName(index);
    while (taken.has(made)) made += "_";
    return made;
  });
}

/** An unnamed column that is empty, or that only numbers the rows, as R and pandas write. */
function isPadding(column: ParsedColumn, isFirst: boolean): boolean {
  if (column.kind !== "number") return false;
  const { values } = column;
  const numbersRows = (from: number) => values.every((value, row) => value === from + row);
  return values.every(Number.isNaN) || (isFirst && (numbersRows(0) || numbersRows(1)));
}

export async function readCsv(source: ByteStream, reading: TextReading): Promise<ParsedColumn[]> {
  const { options, job, series } = reading;
  const { delimiter, rows, blocks } = await sniff(source, options);
  const decoder = new FieldDecoder(reading);
  const missing = new MissingWords(options.missing);
  const context: TextContext = { ...reading, decoder, missing, delimiter };
  await job.breathe();
  const header = findHeader(rows, context);
  const names = distinctNames(fillNames(header), job);
  checkColumnNames(options, names);

  const table = series?.tableFor(context, "CSV") ?? new TableBuilder(context);
  const columns = names.map((name) =>
    isWanted(options, name) ? table.addColumn(name) : undefined,
  );
  // A column may be new to a series that has rows already.
  table.fillGaps();
  const sink = new RowSink(table, columns, context);
  const tokenizer = new Tokenizer(delimiter);

  /**
   * Adds the rows that have arrived. Gives true if it stopped early, since a review of types is
   * due.
   */
  function addRows(): boolean {
    while (tokenizer.nextRow()) {
      if (tokenizer.line >= header.firstDataLine) sink.add(tokenizer);
      // The header is decoded again only for the warning, should its names not be UTF-8.
      else textRow(tokenizer, decoder);
      if (table.isReviewDue) return true;
    }
    return false;
  }

  for await (const block of blocks) {
    tokenizer.push(block);
    while (addRows()) await table.review();
    await job.breathe();
  }
  tokenizer.end();
  while (addRows()) await table.review();
  await sink.finish();
  if (series) return [];

  const finished = await table.finish();
  if (options.columns || !header.hasHeader) return finished;
  return finished.filter((column, i) => header.names[i] !== "" || !isPadding(column, i === 0));
}
