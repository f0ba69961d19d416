/** The options of `readTable`: their types, their checks, and what readers ask of them. */
import { PlotError, type Warning } from "../core/errors.js";
import * as is from "../core/options.js";
import { suggestion } from "../core/suggest.js";
import { TIME_ZONE } from "../data/zone.js";

const COLUMN_TYPES = ["number", "time", "text", "boolean"] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];
export type DecimalMark = "." | ",";
export type DateOrder = "dmy" | "mdy" | "ymd";

export interface ReadProgress {
  /** Bytes of the source that have been dealt with. */
  loaded: number;
  /** The size of the source, once it is known. */
  total: number | undefined;
}

/** The options that are plain data, and so can be sent to a worker. */
export interface ParseOptions {
  /** Read only these columns. */
  columns?: readonly string[];
  /** One character. A space stands for any run of spaces and tabs. */
  delimiter?: string;
  decimal?: DecimalMark;
  /** How to read a date such as 01/02/2024. */
  dateOrder?: DateOrder;
  /** The IANA zone of the times that the file gives with no offset. Default "UTC". */
  timeZone?: string;
  /** A label that `TextDecoder` knows, such as "shift_jis". */
  encoding?: string;
  types?: Readonly<Record<string, ColumnType>>;
  /** The words that mean "no value", in place of NA and its kin. An empty field always does. */
  missing?: readonly string[];
  /** Whether a line names the columns, or the number of that line, counted from 1. */
  header?: boolean | number;
  /** A workbook's sheet, by its name or counted from 1. Default: the first with a table. */
  sheet?: string | number;
}

/** The options for a file that is one part of a table, and so may lack some of its columns. */
export interface PartOptions extends ParseOptions {
  /** Gathers the names that the file has. With it, a name that the file lacks is no error. */
  namesFound?: Set<string>;
}

export interface ReadOptions extends ParseOptions {
  signal?: AbortSignal;
  onProgress?: (progress: ReadProgress) => void;
  /** Without it, warnings go to the console, and one that would lose values is an error. */
  onWarning?: (warning: Warning) => void;
}

export function parseOptionsOf(given: ReadOptions): ParseOptions {
  const { columns, delimiter, decimal, dateOrder, timeZone, encoding } = given;
  const { types, missing, header, sheet } = given;
  return {
    columns,
    delimiter,
    decimal,
    dateOrder,
    timeZone,
    encoding,
    types,
    missing,
    header,
    sheet,
  };
}

export function typeGiven({ types }: ParseOptions, name: string): ColumnType | undefined {
  return types && Object.hasOwn(types, name) ? types[name] : undefined;
}

export function isWanted({ columns }: ParseOptions, name: string): boolean {
  return columns?.includes(name) ?? true;
}

/** Refuses a name in `columns` or `types` that the file does not have. */
export function checkColumnNames(
  { columns = [], types = {}, namesFound }: PartOptions,
  names: string[],
): void {
  if (namesFound) return names.forEach((name) => namesFound.add(name));
  const known = new Set(names);
  const unknown = [...columns, ...Object.keys(types)].find((name) => !known.has(name));
  if (unknown === undefined) return;
  const message = `The file has no column "${unknown}". ${suggestion(unknown, names)}`;
  throw new PlotError("unknown-column", message);
}

const COLUMN_TYPE = is.oneOf(...COLUMN_TYPES);

const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isStrings = (value: unknown) => Array.isArray(value) && value.every(is.TEXT.accepts);

function isDelimiter(value: unknown): boolean {
  return typeof value === "string" && /^[\p{ASCII}]$/u.test(value) && !/["\r\n]/.test(value);
}

function isEncoding(value: unknown): boolean {
  try {
    return typeof value === "string" && new TextDecoder(value).encoding !== "";
  } catch {
    return false;
  }
}

const RULES: Record<keyof ReadOptions, is.Rule> = {
  columns: is.rule("an array of column names", isStrings),
  delimiter: is.rule(
    'one ASCII character other than a quote or a line end, such as ";"',
    isDelimiter,
  ),
  decimal: is.oneOf(".", ","),
  dateOrder: is.oneOf("dmy", "mdy", "ymd"),
  timeZone: TIME_ZONE,
  encoding: is.rule('the name of an encoding, such as "utf-8" or "windows-1250"', isEncoding),
  types: is.rule(
    `an object that gives columns the type ${COLUMN_TYPE.expected}`,
    (value) => isObject(value) && Object.values(value).every(COLUMN_TYPE.accepts),
  ),
  missing: is.rule('an array of words, such as ["NA", "-999"]', isStrings),
  header: is.either(is.BOOLEAN, is.wholeFrom(1)),
  sheet: is.either(is.TEXT, is.wholeFrom(1)),
  signal: is.rule("an AbortSignal", (value) => isObject(value) && "aborted" in value),
  onProgress: is.FUNCTION,
  onWarning: is.FUNCTION,
};

export function checkReadOptions(options: unknown): void {
  if (!isObject(options)) throw is.badOption("The options of readTable", "an object", options);
  is.checkOptions(options, RULES);
  // In a spec null means absent, but `header: null` could as well mean false.
  for (const [name, { expected }] of Object.entries(RULES)) {
    if (Reflect.get(options, name) === null) throw is.badOption(name, expected, null);
  }
}
