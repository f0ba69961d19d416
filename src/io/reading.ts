/** What all readers share: what they are given, what they give back, and how they name columns. */
import { PlotError, type Warning } from "../core/errors.js";
import type { Job } from "../core/job.js";
import type { TimeMark } from "../data/column.js";
import type { DateOrder, DecimalMark, ParseOptions } from "./options.js";

export type CodedValue = string | boolean | null;
export type WrittenStyle = DecimalMark | DateOrder;

/** A column as readers make it. Codes, unlike strings, leave a worker without being copied. */
export type ParsedColumn =
  /** `style` is the one in which a text file wrote the values, where they settle that. */
  | { name: string; kind: "number" | TimeMark; values: Float64Array; style?: WrittenStyle }
  /** A missing value has the code -1, or a level of null. */
  | { name: string; kind: "coded"; codes: Int32Array; levels: CodedValue[]; order?: string[] };

export interface Parsed {
  columns: ParsedColumn[];
  warnings: Warning[];
}

export type ByteStream = AsyncIterable<Uint8Array>;

/** Bytes that can be read in any order. */
export interface Seekable {
  byteLength: number;
  slice(start: number, end?: number): Promise<ArrayBuffer>;
}

/** An opened source. */
export interface Input {
  blocks: ByteStream;
  size?: number;
  seekable?: Seekable;
}

/** What every reader is given. */
export interface Reading {
  options: ParseOptions;
  job: Job;
}

/** What a reader is given that starts only when the bytes are there, and so tells its own progress. */
export interface BinaryReading extends Reading {
  onDecoded(share: number): void;
}

const LONGEST_QUOTED = 40;

/** A value from the file, made fit for a one-line message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTED ? `${text.slice(0, LONGEST_QUOTED)}…` : text);
}

export function badFile(message: string, cause?: unknown): PlotError {
  return new PlotError("bad-file", message, { cause });
}

/** Makes repeated names distinct, as x, x_2, x_3, without taking a name that the file uses. */
export function distinctNames(names: string[], job: Job): string[] {
  const taken = new Set(names);
  const lastSuffix = new Map<string, number>();
  let hasWarned = false;
  return names.map((name) => {
    let suffix = lastSuffix.get(name);
    lastSuffix.set(name, 1);
    if (suffix === undefined) return name;
    do suffix++;
    while (taken.has(`${name}_${suffix}`));
    const renamed = `${name}_${suffix}`;
    lastSuffix.set(name, suffix);
    taken.add(renamed);
    if (!hasWarned) {
      const problem = `Several columns are named ${quoted(name)}.`;
      job.warn("repeated-name", `${problem} Repeats get a number, as in ${quoted(renamed)}.`);
    }
    hasWarned = true;
    return renamed;
  });
}

/** The name of a column that has none, as R gives it. */
export const numberedName = (index: number) => `V${index + 1}`;
