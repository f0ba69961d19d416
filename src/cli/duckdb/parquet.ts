/**
 * Parquet files that DuckDB queries where they lie. Our own reader says from their footers what the
 * columns are, and DuckDB reads the rows only if it sees the needed columns in the same way.
 */
import { resolve } from "node:path";
import { asyncBufferFromFile } from "hyparquet";
import { messageOf } from "../../core/errors.js";
import { describeParquet } from "../../io/binary/parquet.js";
import { isWanted, typeGiven, type ParseOptions } from "../../io/options.js";
import { quoted } from "../../io/reading.js";
import { duckdb, type Value } from "../../sql/dialects.js";
import { asDouble, double, onlyIf, quoteName, quoteText } from "../../sql/text.js";
import type { Input } from "../files.js";
import { timeOfDayValue, type RelationColumn } from "./data.js";
import type { Database } from "./database.js";
import type { FileRows } from "./load.js";

/** Why the files must be loaded by our own reader, as the end of a sentence. */
export interface Obstacle {
  obstacle: string;
}

type Footer = Awaited<ReturnType<typeof describeParquet>>;
type Column = Footer["columns"][number];

/** DuckDB takes every path for a glob, so the characters of a pattern are escaped. */
const literally = (file: string) => quoteText(resolve(file).replace(/[*?[]/g, "[$&]"));

async function footerOf(file: string, options: ParseOptions): Promise<Footer> {
  const { byteLength, slice } = await asyncBufferFromFile(file);
  const bytes = { byteLength, slice: async (start: number, end?: number) => slice(start, end) };
  return describeParquet(bytes, options);
}

/** A time in nanoseconds, added up as our reader does it, so that the last digits agree. */
function millisecondsOf(time: string): string {
  const [whole, rest] = ["//", "%"].map((sign) => asDouble(`epoch_ns(${time}) ${sign} 1000000`));
  return onlyIf(`isfinite(${time})`, `${whole} + ${rest} / 1e6`);
}

/** Reads a column that DuckDB has as `duckdbType`, if that holds what our reader would give. */
function readerOf(column: Column, duckdbType: string): RelationColumn["read"] | undefined {
  const { type, clock, secondDigits } = column;
  if (secondDigits !== undefined) {
    if (secondDigits > 6 || !/^TIME( |$)/.test(duckdbType)) return undefined;
    const perUnit = double(10 ** (6 - secondDigits));
    const countOf = (time: string) =>
      `(${asDouble(`epoch_us(CAST(${time} AS TIME))`)} / ${perUnit})`;
    return (stored) => timeOfDayValue(countOf(stored), secondDigits);
  }
  if (!type || duckdb.read("", duckdbType)?.kind !== type) return undefined;
  return (stored): Value => {
    const value = duckdb.read(stored, duckdbType)!;
    const sql = duckdbType.endsWith("_NS") ? millisecondsOf(stored) : value.sql;
    // DuckDB takes the timestamps of older writers, such as Spark, for clock times.
    return { ...value, sql, clock: type === "time" && clock ? sql : undefined };
  };
}

const meaningOf = ({ type, clock, secondDigits }: Column) => [type, clock, secondDigits].join();

async function scan({ files, options }: Input, { query }: Database): Promise<FileRows | Obstacle> {
  const footers: Footer[] = [];
  for (const file of files) footers.push(await footerOf(file, options));
  const list = files.map(literally).join(", ");
  const settings = "union_by_name = true, hive_partitioning = false, binary_as_string = true";
  const from = `read_parquet([${list}], ${settings}) AS files`;
  const described = await query(`DESCRIBE SELECT * FROM ${from}`);
  const types = new Map(described.map((row) => [String(row.column_name), String(row.column_type)]));

  // The two readers number repeated names differently, so that one name could mean two columns.
  const namesByFile = footers.map(({ columns }) => new Set(columns.map(({ name }) => name)));
  const odd = namesByFile.flatMap((names) => [...names]).find((name) => !types.has(name));
  if (odd !== undefined) return { obstacle: `it has no name ${quoted(odd)} for a column` };

  const found = new Map<string, RelationColumn & { meaning: string }>();
  for (const column of footers.flatMap(({ columns }) => columns)) {
    const { name, type } = column;
    if (!isWanted(options, name)) continue;
    const read = readerOf(column, types.get(name)!);
    const meaning = meaningOf(column);
    const isAsStored = (typeGiven(options, name) ?? type) === type;
    const isAsBefore = (found.get(name)?.meaning ?? meaning) === meaning;
    if (!read || !isAsStored || !isAsBefore) {
      return { obstacle: `it would read column ${quoted(name)} as ${types.get(name)}` };
    }
    found.set(name, { name, sql: `files.${quoteName(name)}`, read, meaning });
  }
  const columns = [...found.values()].map((column): RelationColumn => {
    const shownOrder = footers.map(({ orders }) => orders.get(column.name)).find(Boolean);
    return { ...column, read: (stored) => ({ ...column.read(stored), shownOrder }) };
  });
  // A codec that DuckDB lacks shows only once a row is read.
  await query(`SELECT ${["1", ...columns.map(({ sql }) => sql)].join(", ")} FROM ${from} LIMIT 1`);
  return { from, alias: "files", columns, namesByFile };
}

export function scanParquet(input: Input, database: Database): Promise<FileRows | Obstacle> {
  // If a file is damaged, our reader meets the fault again, and says what it says in memory.
  return scan(input, database).catch((error: unknown) => ({
    obstacle: `reading it failed (${messageOf(error).split(". ")[0]})`,
  }));
}
