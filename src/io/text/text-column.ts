/** A column that is kept as it was written, with each distinct value stored once. */
import { checkLimit, LIMITS } from "../../core/limits.js";
import { checkTextRows } from "../limits.js";
import { typeGiven } from "../options.js";
import { quoted, type CodedValue } from "../reading.js";
import { nameLine, type TextContext, type Field } from "./field.js";
import { GrowingArray } from "./growing-array.js";
import type { Tally } from "./infer.js";

/** A finished column of text or booleans, whose codes are still in blocks. */
export interface CodedBlocks {
  name: string;
  kind: "coded";
  codes: GrowingArray<Int32Array>;
  levels: CodedValue[];
}

function hashOf({ bytes, start, end }: Field): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash ^ (hash >>> 15);
}

/** Numbers the distinct values of a column by their bytes, so that each becomes a string once. */
class Dictionary {
  readonly texts: string[] = [];
  /** The line on which each value first stood. */
  readonly lines: number[] = [];
  /** Pairs of a hash and a code plus one, open-addressed. Zero marks a free slot. */
  private slots = new Int32Array(16);
  /** The bytes of all values end to end: those of a code start at `offsets[code]`. */
  private store = new Uint8Array(32);
  private readonly offsets = [0];

  constructor(private readonly context: TextContext) {}

  codeOf(field: Field): number {
    const { slots } = this;
    const hash = hashOf(field);
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const code = slots[slot + 1] - 1;
      if (slots[slot] === hash && this.holds(code, field)) return code;
    }
    const count = this.append(field);
    slots[slot] = hash;
    slots[slot + 1] = count;
    if (count * 3 > slots.length) this.growSlots();
    return count - 1;
  }

  private holds(code: number, { bytes, start, end }: Field): boolean {
    const { store, offsets } = this;
    let offset = offsets[code];
    if (offsets[code + 1] - offset !== end - start) return false;
    for (let i = start; i < end; i++) if (store[offset++] !== bytes[i]) return false;
    return true;
  }

  private append({ bytes, start, end, line }: Field): number {
    // Rows may go to a store, but the distinct values stay in memory.
    if (this.context.store && this.texts.length >= LIMITS.texts) {
      const cure = "Give ids as numbers, or save the table as Parquet.";
      checkLimit(this.texts.length + 1, LIMITS.texts, "different texts in a column", cure);
    }
    let offset = this.offsets[this.texts.length];
    const needed = offset + end - start;
    if (needed > this.store.length) {
      const larger = new Uint8Array(Math.ceil(needed * 1.5));
      larger.set(this.store);
      this.store = larger;
    }
    for (let i = start; i < end; i++) this.store[offset++] = bytes[i];
    this.offsets.push(offset);
    this.lines.push(line);
    return this.texts.push(this.context.decoder.decode(bytes, start, end, line));
  }

  private growSlots(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 2));
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

const BOOLEANS = new Map([
  ["true", true],
  ["false", false],
]);
/** These count only in a column that is given the type boolean: F may well mean female. */
const SAID_BOOLEANS = new Map([
  ...["true", "t", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0"].map((word) => [word, false] as const),
]);

/** Values kept as they were written, each as a code. */
export class TextColumn {
  readonly codes: GrowingArray<Int32Array>;
  readonly dictionary: Dictionary;

  constructor(private readonly context: TextContext) {
    this.codes = new GrowingArray(Int32Array, context.store);
    this.dictionary = new Dictionary(context);
  }

  add(field: Field): void {
    this.codes.push(field.start === field.end ? -1 : this.dictionary.codeOf(field));
  }

  /** The first `most` distinct values, less the missing ones. */
  tallies(most = Infinity): Tally[] {
    const { texts, lines } = this.dictionary;
    const rows = new Float64Array(Math.min(texts.length, most));
    for (const block of this.codes.blocks()) {
      for (let i = 0; i < block.length; i++) {
        if (block[i] >= 0 && block[i] < rows.length) rows[block[i]]++;
      }
    }
    return Array.from(rows, (count, code) => ({
      text: texts[code].trim(),
      rows: count,
      line: lines[code],
    })).filter(({ text }) => !this.context.missing.inValues(text));
  }

  finish(name: string): CodedBlocks {
    if (!this.context.store) checkTextRows(this.codes.length);
    const levels = this.asBooleans(name) ?? this.asText(name);
    return { name, kind: "coded", codes: this.codes, levels };
  }

  private asBooleans(name: string): (boolean | null)[] | undefined {
    const { options, missing } = this.context;
    const { texts } = this.dictionary;
    const type = typeGiven(options, name);
    const words = type === "boolean" ? SAID_BOOLEANS : BOOLEANS;
    const read = (text: string) => words.get(text.trim().toLowerCase()) ?? null;
    const fits = (text: string) => read(text) !== null || missing.inValues(text.trim());
    return type === "boolean" || (!type && texts.every(fits)) ? texts.map(read) : undefined;
  }

  private asText(name: string): (string | null)[] {
    const { missing, job } = this.context;
    const { texts, lines } = this.dictionary;
    const levels = texts.map((text) => (missing.inText(text) ? null : text));

    // Among two-letter codes, NA is likely to be Namibia or North America.
    const code = missing.areGiven ? -1 : texts.indexOf("NA");
    const isAmongCodes = texts.length > 2 && texts.every((text) => /^[A-Z]{2}$/.test(text));
    if (code >= 0 && levels[code] === null && isAmongCodes) {
      levels[code] = "NA";
      const problem = `Column ${quoted(name)} holds two-letter codes, so "NA" on ${nameLine(lines[code], this.context)} is kept as one.`;
      job.warn("kept-na", `${problem} If it means no value, set missing: ["NA"].`);
    }
    if (!typeGiven(this.context.options, name)) this.warnOfLookalikes(name);
    return levels;
  }

  /** Values that differ only in their spaces are separate levels, which nobody sees in a figure. */
  private warnOfLookalikes(name: string): void {
    const { texts, lines } = this.dictionary;
    if (texts.length > LIMITS.categories) return;
    const codeByLook = new Map<string, number>();
    for (const [code, text] of texts.entries()) {
      const look = text.replace(/\s+/g, " ").trim();
      const first = codeByLook.get(look) ?? code;
      codeByLook.set(look, first);
      // Two spellings of an accent have become one text, under two codes.
      if (texts[first] === text) continue;
      const places = [first, code].map((one) => nameLine(lines[one], this.context)).join(" and ");
      const problem = `Column ${quoted(name)} has ${quoted(look)} with different spaces, on ${places}.`;
      const cure = "Mend the file if they are one value, since they count as two.";
      return this.context.job.warn("mixed-column", `${problem} ${cure}`);
    }
  }
}
