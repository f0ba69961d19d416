/** A *field* is one value as a text file writes it. CSV and JSON turn fields into columns alike. */
import type { FieldDecoder } from "../encoding.js";
import type { Reading } from "../reading.js";
import type { BlockStore } from "./growing-array.js";

/** The bytes of one value. A reader points the same object at each value in turn. */
export interface Field {
  bytes: Uint8Array;
  start: number;
  end: number;
  line: number;
}

const encoder = new TextEncoder();

export function fieldOf(text: string, line: number): Field {
  const bytes = encoder.encode(text);
  return { bytes, start: 0, end: bytes.length, line };
}

/** These words stand for no value in any column. */
const SURE = ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "null", "NULL", "\\N"];
/** These stand for no value among numbers, times or booleans, but are fair values among text. */
const LIKELY =
  /^(n\.?\/?[ad]\.?|[+-]?nan|nat|null|\(null\)|nil|none|missing|undefined|[-–—.?]{1,3}|#(n\/a|nv|div\/0!|value!|ref!|num!|null!|name\?))$/i;

/** The words that stand for no value. */
export class MissingWords {
  readonly areGiven: boolean;

  private readonly words: Set<string>;

  /** A format that has a null of its own needs no word for it in text. */
  constructor(given: readonly string[] | undefined, hasNull = false) {
    this.areGiven = given !== undefined;
    this.words = new Set(["", ...(given ?? (hasNull ? [] : SURE))]);
  }

  inText(text: string): boolean {
    return this.words.has(text);
  }

  inValues(text: string): boolean {
    return this.words.has(text) || (!this.areGiven && (LIKELY.test(text) || SURE.includes(text)));
  }
}

/** What the columns of one text file share. */
export interface TextContext extends Reading {
  decoder: Pick<FieldDecoder, "decode">;
  missing: MissingWords;
  delimiter?: string;
  /** Where columns keep their rows, if not in memory. */
  store?: BlockStore;
  /** For a table whose lines come from several files. */
  lineName?: (line: number) => string;
}

/** A line as a message names it. */
export function nameLine(line: number, { lineName }: TextContext): string {
  return lineName?.(line) ?? `line ${line}`;
}

/** The option that gives a column a type, as it would be typed. */
export function typeOption(name: string, type: string): string {
  return `types: { ${JSON.stringify(name)}: "${type}" }`;
}
