/** What DuckDB and Trino spell differently. The SQL that they share is in `text.ts`. */
import type { Reply } from "./reply.js";
import { asDouble, double, itemAt, listOf, onlyIf, quoteName, quoteText } from "./text.js";

/** Numbers and times (epoch ms) are DOUBLEs, booleans BOOLEANs, and text is VARCHAR. */
type ValueKind = "number" | "time" | "boolean" | "text";

export interface Value {
  kind: ValueKind;
  sql: string;
  /** For text whose order is not the natural one: every value that it can take, in order. */
  order?: string[];
  /** For text whose type gives it an order, as an ENUM does. Only what is shown follows it. */
  shownOrder?: readonly string[];
  /** For each of `order`, another label by which a stored filter may list it. */
  aliases?: string[];
  /** For a date, or a timestamp with no zone: the clock time that the column holds. */
  clock?: string;
  /** For a number that counts a time of day: that time in milliseconds, the same in every zone. */
  timeOfDay?: string;
  /** The column itself, where the value is no more than one of integers or times, converted. */
  stored?: string;
  /** For text written in the formula. */
  literal?: string;
}

export interface ColumnType {
  name: string;
  /** As the engine spells it. */
  type: string;
}

export interface Dialect {
  /** The columns of `from`, found without reading its rows. `ask` gives every column as text. */
  describe(from: string, ask: (sql: string) => Promise<Reply>): Promise<ColumnType[]>;
  /** A column as a value; undefined for a type that cannot be plotted. */
  read(column: string, type: string): Value | undefined;
  /** Whether a scan with no ORDER BY gives the rows in the table's order, each time. */
  keepsRowOrder: boolean;
  isFinite(value: string): string;
  /** NULL in place of NaN, which engines compare in ways of their own. */
  withoutNaN(value: string): string;
  /** A call of `sin`, `asin` or the like, which is NULL or NaN where `isInDomain` fails. */
  withinDomain(isInDomain: string, call: string): string;
  /** A term's number, in a form that a statement may repeat many times. */
  repeatable(value: string): string;
  /** A test of a point that spells out each coordinate once, however often the test uses it. */
  atPoint(x: string, y: string, test: (x: string, y: string) => string): string;
  /** An array of finite DOUBLEs, as one token: parsers are slow on long lists, or refuse them. */
  doubles(values: ArrayLike<number>): string;
  texts(values: readonly string[]): string;
  /** A DATE, from days since 1970 in an INTEGER. */
  date(days: string): string;
  /** The function that gives a DATE's day of the year. */
  dayOfYear: string;
  /** How many of the ascending `edges` lie below a finite value, as a DOUBLE. */
  countBelow(edges: readonly number[], value: string): string;
  /** `heights[i]`, where i counts the ascending `starts` at or below a value. Any if that is NULL. */
  stepAt(starts: readonly number[], heights: readonly number[], value: string): string;
  /** Whether a regular expression, which anchors itself, matches a text. */
  matches(text: string, pattern: string): string;
  /** How many of some records of finite numbers pass a test of their fields. */
  countPassing(records: readonly number[][], test: (fields: string[]) => string): string;
  /** The place of a number among distinct finite `values`, from 0; NULL if it is not there. */
  placeAmong(values: readonly number[], value: string): string;
  /** The place of a text among distinct `levels`, from 0, as a DOUBLE; NULL if it is not there. */
  placeIn(levels: readonly string[], text: string): string;
}

/** Whether a term's SQL is too long to repeat freely. Nested functions are, as in a map projection. */
export const isLong = (value: string): boolean => value.length > 1000;

const DUCKDB_INTEGER = /^U?((TINY|SMALL|BIG)INT|INTEGER)$/;
const DUCKDB_NUMBER = /^(U?HUGEINT|FLOAT|DOUBLE|DECIMAL\(.*\)|BIGNUM|VARINT|"NULL")$/;
const DUCKDB_TIME = /^(DATE|TIMESTAMP(_S|_MS|_NS|TZ_NS| WITH TIME ZONE)?)$/;
const DUCKDB_TEXT = /^(VARCHAR( COLLATE .*)?|UUID|TIME)$/s;

function duckdbTexts(values: readonly string[]): string {
  return `CAST([${values.map(quoteText).join(", ")}] AS VARCHAR[])`;
}

/** A binary search, as nested CASEs, for the result that follows the last test to hold. */
function search(tests: string[], results: string[]): string {
  if (tests.length === 0) return results[0];
  const middle = tests.length >> 1;
  const above = search(tests.slice(middle + 1), results.slice(middle + 1));
  const below = search(tests.slice(0, middle), results.slice(0, middle + 1));
  return `CASE WHEN ${tests[middle]} THEN ${above} ELSE ${below} END`;
}

/** The values of a type such as `ENUM('low', 'high')`, in order. */
function enumValues(type: string): string[] {
  return Array.from(type.matchAll(/'((?:[^']|'')*)'/g), ([, text]) => text.replaceAll("''", "'"));
}

/** Adds the terms by halves, so that the expression stays far less deep than the parser allows. */
function sumOf(terms: string[]): string {
  if (terms.length <= 1) return terms[0] ?? "0";
  const half = terms.length >> 1;
  return `(${sumOf(terms.slice(0, half))} + ${sumOf(terms.slice(half))})`;
}

export const duckdb: Dialect = {
  async describe(from, ask) {
    const reply = await ask(`DESCRIBE SELECT * FROM ${from} AS t`);
    const types = reply.texts("column_type");
    return reply.texts("column_name").map((name, i) => ({ name: name!, type: types[i]! }));
  },

  read(column, type) {
    if (DUCKDB_INTEGER.test(type)) return { kind: "number", sql: asDouble(column), stored: column };
    if (DUCKDB_NUMBER.test(type)) return { kind: "number", sql: asDouble(column) };
    if (DUCKDB_TIME.test(type)) {
      const sql = `(${asDouble(`epoch_us(${column})`)} / 1e3)`;
      return { kind: "time", sql, stored: column, clock: /TZ|ZONE/.test(type) ? undefined : sql };
    }
    if (type.startsWith("ENUM(")) {
      return { kind: "text", sql: `CAST(${column} AS VARCHAR)`, shownOrder: enumValues(type) };
    }
    if (DUCKDB_TEXT.test(type)) {
      // A collation such as NOCASE, which DESCRIBE does not show, would make "a" and "A" one level.
      return { kind: "text", sql: `(CAST(${column} AS VARCHAR) COLLATE "binary")` };
    }
    return type === "BOOLEAN" ? { kind: "boolean", sql: column } : undefined;
  },

  keepsRowOrder: true,
  isFinite: (value) => `isfinite(${value})`,
  // In DuckDB, NaN equals itself.
  withoutNaN: (value) => `nullif(${value}, CAST('NaN' AS DOUBLE))`,
  withinDomain: onlyIf,
  repeatable: (value) => value,
  // Unlike a lambda, a comprehension is spelled alike in every version.
  atPoint: (x, y, test) => `([${test("point[1]", "point[2]")} FOR point IN [[${x}, ${y}]]])[1]`,
  doubles: (values) => `CAST('[${Array.from(values).join(",")}]' AS DOUBLE[])`,
  texts: duckdbTexts,
  date: (days) => `(DATE '1970-01-01' + ${days})`,
  dayOfYear: "dayofyear",

  countBelow(edges, value) {
    const tests = edges.map((edge) => `${value} > ${double(edge)}`);
    return search(tests, [...tests.keys(), tests.length].map(double));
  },

  stepAt(starts, heights, value) {
    const tests = starts.map((start) => `${value} >= ${double(start)}`);
    return search(tests, heights.map(double));
  },

  matches: (text, pattern) => `regexp_matches(${text}, ${quoteText(pattern)})`,
  // The tests are written out one by one, since the spelling of a lambda differs between versions.
  countPassing: (records, test) =>
    sumOf(records.map((record) => `CASE WHEN ${test(record.map(double))} THEN 1 ELSE 0 END`)),

  placeAmong: (values, value) => `list_position(${duckdb.doubles(values)}, ${value}) - 1`,

  placeIn(levels, text) {
    const list = levels.map(quoteText).join(", ");
    // An ENUM is searched by hash, but is made of plain literals only.
    const fitsEnum = levels.length > 0 && !levels.some((level) => level.includes("\0"));
    if (fitsEnum) return asDouble(`enum_code(TRY_CAST(${text} AS ENUM(${list})))`);
    return asDouble(`list_position(${duckdbTexts(levels)}, ${text}) - 1`);
  },
};

const TRINO_NUMBER = /^(tinyint|smallint|integer|bigint|real|double|decimal\(.*\)|unknown)$/;
const TRINO_TEXT = /^((var)?char(\(\d+\))?|uuid|ipaddress|time\(\d+\))$/;
const TRINO_LOCAL_TIME = /^(date|timestamp\(\d+\))$/;
const TRINO_ZONED_TIME = /^timestamp\(\d+\) with time zone$/;

/** It rounds to whole microseconds, since `to_unixtime` gives seconds, in which 1 ms is not exact. */
function epochMilliseconds(zoned: string): string {
  return `(round(to_unixtime(${zoned}) * 1e6) / 1e3)`;
}

/** Long lists go in as data: written out as expressions, they overflow Trino's compiler. */
function fromJson(value: unknown, type: string): string {
  return `CAST(JSON ${quoteText(JSON.stringify(value))} AS ${type})`;
}

function trinoDoubles(values: ArrayLike<number>): string {
  return fromJson(Array.from(values), "ARRAY(DOUBLE)");
}

export const trino: Dialect = {
  // DESCRIBE takes only a table's name. A row of NULLs shows the names and types of any query.
  async describe(from, ask) {
    const nulls = `(VALUES 1) AS one(i) LEFT JOIN (SELECT * FROM ${from} AS s LIMIT 0) AS t ON TRUE`;
    const { names } = await ask(`SELECT t.* FROM ${nulls}`);
    const columns = names.map((name, i) => [`c${i}`, `typeof(t.${quoteName(name)})`]);
    const types = await ask(`SELECT ${listOf(Object.fromEntries(columns))} FROM ${nulls}`);
    return names.map((name, i) => ({ name, type: types.texts(`c${i}`)[0]! }));
  },

  read(column, type) {
    // Trino sees through this cast by itself when it prunes.
    if (TRINO_NUMBER.test(type)) return { kind: "number", sql: asDouble(column) };
    if (TRINO_TEXT.test(type)) return { kind: "text", sql: `CAST(${column} AS VARCHAR)` };
    if (TRINO_ZONED_TIME.test(type)) {
      return { kind: "time", sql: epochMilliseconds(column), stored: column };
    }
    if (TRINO_LOCAL_TIME.test(type)) {
      // Left to itself, Trino would read it in the session's time zone.
      const utc = `with_timezone(CAST(${column} AS TIMESTAMP(6)), 'UTC')`;
      const sql = epochMilliseconds(utc);
      return { kind: "time", sql, stored: column, clock: sql };
    }
    return type === "boolean" ? { kind: "boolean", sql: column } : undefined;
  },

  keepsRowOrder: false,
  isFinite: (value) => `is_finite(${value})`,
  withoutNaN: (value) => onlyIf(`NOT is_nan(${value})`, value),
  // Trino gives NaN by itself. It is slow to plan, and the test would repeat the argument.
  withinDomain: (_, call) => call,
  // Trino compiles a whole filter to one Java method, of 64 kB at most, but each TRY to another.
  repeatable: (value) => (isLong(value) ? `TRY(${value})` : value),
  doubles: trinoDoubles,
  texts: (values) => fromJson(values, "ARRAY(VARCHAR)"),
  date: (days) => `date_add('day', ${days}, DATE '1970-01-01')`,
  dayOfYear: "day_of_year",

  atPoint: (x, y, test) =>
    `any_match(ARRAY[ARRAY[${x}, ${y}]], point -> ${test("point[1]", "point[2]")})`,

  // The values and edges are negated, since the buckets of `width_bucket` hold their lower edges.
  countBelow(edges, value) {
    if (edges.length === 0) return double(0);
    const mirrored = trinoDoubles(edges.map((edge) => -edge).reverse());
    return `(${double(edges.length)} - width_bucket(0e0 - ${value}, ${mirrored}))`;
  },

  stepAt(starts, heights, value) {
    if (starts.length === 0) return double(heights[0]);
    const bucket = `width_bucket(${trino.withoutNaN(value)}, ${trinoDoubles(starts)})`;
    return itemAt(trinoDoubles(heights), bucket);
  },

  matches: (text, pattern) => `regexp_like(${text}, ${quoteText(pattern)})`,

  countPassing(records, test) {
    if (records.length === 0) return "0";
    const fields = records[0].map((_, i) => `record[${i + 1}]`);
    return `cardinality(filter(${fromJson(records, "ARRAY(ARRAY(DOUBLE))")}, record -> ${test(fields)}))`;
  },

  placeAmong: (values, value) => `nullif(array_position(${trinoDoubles(values)}, ${value}), 0) - 1`,

  placeIn(levels, text) {
    const places = Object.fromEntries(levels.map((level, i) => [level, i]));
    return `element_at(${fromJson(places, "MAP(VARCHAR, DOUBLE)")}, ${text})`;
  },
};
