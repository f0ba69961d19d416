/** Reads JSON in the shapes that programs write tables in, one record at a time. */
import { messageOf } from "../../core/errors.js";
import type { Job } from "../../core/job.js";
import { peek } from "../byte-stream.js";
import { TableBuilder, type ColumnBuilder } from "../text/table-builder.js";
import { MissingWords, type TextContext, type Field } from "../text/field.js";
import type { TextReading } from "../text/file-series.js";
import { FieldDecoder } from "../encoding.js";
import { SNIFF_BYTES } from "../format.js";
import { checkColumnCount } from "../limits.js";
import { checkColumnNames, isWanted } from "../options.js";
import {
  badFile,
  distinctNames,
  numberedName,
  quoted,
  type ByteStream,
  type ParsedColumn,
} from "../reading.js";
import { Splitter, type JsonRecord } from "./splitter.js";

type JsonObject = Record<string, unknown>;
type JsonRow = JsonObject | unknown[];

const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isRow = (value: unknown): value is JsonRow => typeof value === "object" && value !== null;
const isRows = (value: unknown): value is JsonRow[] =>
  Array.isArray(value) && value.length > 0 && value.every(isRow);

function* rowsOfColumns(columns: [string, unknown[]][]): Iterable<JsonRow> {
  const [[firstName, { length }]] = columns;
  const odd = columns.find(([, values]) => values.length !== length);
  if (odd) {
    const problem = `Column ${quoted(odd[0])} has ${odd[1].length} values, but ${quoted(firstName)} has ${length}.`;
    throw badFile(`${problem} Fill the gaps with null.`);
  }
  yield columns.map(([name]) => name);
  for (let row = 0; row < length; row++) yield columns.map(([, values]) => values[row]);
}

/** As pandas writes by default: each column is an object whose keys are the row numbers. */
function numberedColumns(entries: [string, unknown][]): [string, unknown[]][] | undefined {
  const first = entries[0]?.[1];
  if (!isObject(first) || !entries.every(([, column]) => isObject(column))) return undefined;
  const keys = Object.keys(first);
  if (keys.length === 0 || !keys.every((key) => /^\d+$/.test(key))) return undefined;
  const allKeys = [...new Set(entries.flatMap(([, column]) => Object.keys(column as JsonObject)))];
  return entries.map(([name, column]) => [name, allKeys.map((key) => (column as JsonObject)[key])]);
}

interface Rows {
  rows: Iterable<JsonRow>;
  /** Whether the first row is an array of the names. */
  hasNames?: true;
}

/** The rows in a file that is one object. */
function rowsOfDocument(document: JsonObject, job: Job): Rows {
  const { columns: names, data } = document;
  if (Array.isArray(names) && isRows(data) && Array.isArray(data[0])) {
    return { rows: [names, ...data], hasNames: true };
  }
  if (document.type === "Topology") {
    throw badFile("The file is a TopoJSON map, not a table. Export its properties as rows.");
  }
  const entries = Object.entries(document);
  const lists = entries.filter((entry): entry is [string, JsonRow[]] => isRows(entry[1]));
  if (lists.length > 1) {
    const tables = lists.map(([name]) => quoted(name)).slice(0, 5);
    throw badFile(`The JSON holds several tables (${tables.join(", ")}). Save one by itself.`);
  }
  const arrays = entries.filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const columns = arrays.length > 0 ? arrays : numberedColumns(entries);
  if (!columns) return { rows: [document] };

  const used = new Set((lists.length > 0 ? lists : columns).map(([name]) => name));
  const unused = entries.find(([name]) => !used.has(name));
  if (unused) {
    const problem = `The table is taken from ${quoted([...used][0])} in the JSON.`;
    job.warn("skipped-keys", `${problem} Keys such as ${quoted(unused[0])} are left out.`);
  }
  return lists.length > 0
    ? { rows: lists[0][1] }
    : { rows: rowsOfColumns(columns), hasNames: true };
}

const encoder = new TextEncoder();

/** Puts parsed rows into columns. A key may first come in any row. */
class JsonRowSink {
  /** Whether a first row that is an array holds the names. If undefined, it does if it is text. */
  hasNames: boolean | undefined;
  /** Every name seen, with undefined for those that are not wanted. */
  private readonly columns = new Map<string, ColumnBuilder | undefined>();
  private arrayNames?: string[];
  private readonly field: Field = { bytes: new Uint8Array(256), start: 0, end: 0, line: 0 };

  constructor(
    private readonly table: TableBuilder,
    private readonly context: TextContext,
  ) {
    const { header } = context.options;
    this.hasNames = header === undefined ? undefined : header !== false;
  }

  add(row: JsonRow, line: number): void {
    if (Array.isArray(row) && !this.arrayNames && this.takeNames(row)) return;
    const { table } = this;
    this.field.line = table.countRow(line);
    if (Array.isArray(row)) row.forEach((value, i) => this.addValue(this.nameAt(i), value));
    else this.addObject(row, "");
    table.fillGaps();
  }

  checkNames(): void {
    if (this.columns.size === 0) {
      throw badFile("The JSON holds no rows. Check the export or the request that made it.");
    }
    checkColumnNames(this.context.options, [...this.columns.keys()]);
  }

  private takeNames(row: unknown[]): boolean {
    checkColumnCount(row.length);
    const isNames = this.hasNames ?? row.every((value) => typeof value === "string");
    this.arrayNames = isNames ? distinctNames(row.map(textOf), this.context.job) : [];
    for (const name of this.arrayNames) this.columnNamed(name);
    // A column may be new to a series that has rows already.
    this.table.fillGaps();
    return isNames;
  }

  private nameAt(index: number): string {
    return this.arrayNames?.[index] ?? numberedName(index);
  }

  private addObject(object: JsonObject, prefix: string): void {
    for (const key of Object.keys(object)) this.addValue(prefix + key, object[key]);
  }

  private addValue(name: string, value: unknown): void {
    if (isObject(value)) return this.addObject(value, `${name}.`);
    const column = this.columnNamed(name);
    if (!column || value === null || value === undefined) return;
    if (column.length === this.table.rows) {
      throw badFile(
        `Line ${this.field.line - this.table.linesBefore} gives "${name}" twice, once nested. Rename one of them.`,
      );
    }
    if (typeof value === "number") column.addNumber(value, this.field.line);
    else column.add(this.encoded(textOf(value)));
  }

  private columnNamed(name: string): ColumnBuilder | undefined {
    const known = this.columns.get(name);
    if (known || this.columns.has(name)) return known;
    const { table } = this;
    checkColumnCount(this.columns.size + 1);
    const column = isWanted(this.context.options, name) ? table.addColumn(name) : undefined;
    this.columns.set(name, column);
    if (column && column.length < table.rows) table.fillGaps([column], table.rows - 1);
    return column;
  }

  private encoded(text: string): Field {
    const { field } = this;
    if (field.bytes.length < 3 * text.length) field.bytes = new Uint8Array(3 * text.length);
    field.end = encoder.encodeInto(text, field.bytes).written;
    return field;
  }
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

const BLOCK_ROWS = 1024;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const STRING_OR_NUMBER = new RegExp(String.raw`${STRING}|-?\d[\d.eE+-]*`, "g");
const STRING_OR_SLIP = new RegExp(String.raw`${STRING}|NaN|Infinity|,(?=\s*[\]}])`, "g");
/** Python writes NaN and Infinity, and people leave a last comma. */
const MENDED: Record<string, string> = { NaN: "null", Infinity: "1e999", ",": "" };
const ARRAY_A_LINE = /^\s*\[[^[{\r\n]*\]\s*[\r\n]\s*\[/;

/** `JSON.parse` would round a long id in silence. As text, it is read as it is in a CSV file. */
function quoteLongIntegers(text: string): string {
  if (!/[:,[]\s*-?\d{16,}\s*[,}\]]/.test(text)) return text;
  return text.replace(STRING_OR_NUMBER, (found) =>
    /^-?\d{16,}$/.test(found) ? `"${found}"` : found,
  );
}

function parseRecord({ bytes, line }: JsonRecord, decoder: FieldDecoder): JsonRow {
  const text = quoteLongIntegers(decoder.decode(bytes, 0, bytes.length, line));
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return JSON.parse(text.replace(STRING_OR_SLIP, (found) => MENDED[found] ?? found));
    } catch {
      const reason = messageOf(error).replace(/\s+/g, " ");
      throw badFile(
        `The JSON that starts on line ${line} is not valid (${reason}). Mend it.`,
        error,
      );
    }
  }
}

/** Reads an array of rows, JSON Lines, or one object that holds the columns or the rows. */
export async function readJson(source: ByteStream, reading: TextReading): Promise<ParsedColumn[]> {
  const { head, blocks } = await peek(source, SNIFF_BYTES);
  const decoder = new FieldDecoder(reading);
  const missing = new MissingWords(reading.options.missing, true);
  const context = { ...reading, decoder, missing };
  const table = reading.series?.tableFor(context, "JSON") ?? new TableBuilder(context);
  const sink = new JsonRowSink(table, context);
  const splitter = new Splitter(ARRAY_A_LINE.test(new TextDecoder().decode(head)));

  // The first record waits: if it is the only one, it is the whole table and not a row.
  let first: { row: JsonRow; line: number } | undefined;
  let count = 0;
  for await (const block of blocks) {
    for (const record of splitter.split(block)) {
      const row = parseRecord(record, decoder);
      if (++count === 2 && first) sink.add(first.row, first.line);
      if (count === 1) first = { row, line: record.line };
      else sink.add(row, record.line);
      if (table.isReviewDue) await table.review();
    }
  }
  splitter.end();

  if (first && count === 1) {
    const { row: only, line } = first;
    const whole =
      splitter.hasLooseRecords && isObject(only)
        ? rowsOfDocument(only, reading.job)
        : { rows: [only] };
    sink.hasNames = whole.hasNames ?? sink.hasNames;
    for (const row of whole.rows) {
      sink.add(row, line);
      if (table.isReviewDue) await table.review();
      if (table.rows % BLOCK_ROWS === 0) await reading.job.breathe();
    }
  }
  sink.checkNames();
  return reading.series ? [] : table.finish();
}
