import { checkLimit } from "../../core/limits.js";
import type { FieldDecoder } from "../encoding.js";
import { checkColumnCount, FILE_LIMITS } from "../limits.js";
import { badFile } from "../reading.js";

const [TAB, LF, CR, SPACE, QUOTE, END_OF_FILE_MARK] = [9, 10, 13, 32, 34, 26];
/** What `closingQuote` gives in place of a position. */
const [NEEDS_MORE, NOT_QUOTED] = [-1, -2];
const QUOTE_CURE = "Look for a quote that is not closed, or not doubled inside a quoted field.";

/**
 * Cuts bytes into rows of fields, and makes no string. After `nextRow()`, field `i` is `bytes` from
 * `starts[i]` to `ends[i]`, without its quotes or padding.
 */
export class Tokenizer {
  bytes = new Uint8Array(1);
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  count = 0;
  /** The line on which the row starts, counted from 1. */
  line = 0;
  hasQuotes = false;
  /** False for a last row that no line end follows. */
  isTerminated = true;

  private position = 0;
  private length = 0;
  private nextLine = 1;
  private hasEnded = false;
  /** A row that is not all there is tried again only when twice as much is. */
  private retryLength = 0;
  private linesInRow = 0;
  private readonly escapedFields: number[] = [];
  /** Nonzero for the bytes that end a field, and for those that pad one. */
  private readonly stops = new Uint8Array(256);
  private readonly padding = new Uint8Array(256);
  private readonly splitsAtSpaces: boolean;

  /** With no delimiter, a line is one field. */
  constructor(delimiter: string | undefined) {
    this.splitsAtSpaces = delimiter === " ";
    const delimiters = this.splitsAtSpaces ? [SPACE, TAB] : [delimiter?.charCodeAt(0) ?? LF];
    for (const byte of [LF, CR, ...delimiters]) this.stops[byte] = 1;
    for (const byte of [0, SPACE, TAB]) this.padding[byte] = 1 - this.stops[byte];
  }

  push(block: Uint8Array): void {
    const kept = this.length - this.position;
    if (kept > FILE_LIMITS.fieldBytes) {
      const where = `bytes in the row on line ${this.nextLine}`;
      checkLimit(kept, FILE_LIMITS.rowBytes, where, QUOTE_CURE);
    }
    if (kept + block.length >= this.bytes.length) {
      const larger = new Uint8Array(2 * kept + block.length + 1);
      larger.set(this.bytes.subarray(this.position, this.length));
      this.bytes = larger;
    } else if (this.position > 0) {
      this.bytes.copyWithin(0, this.position, this.length);
    }
    this.bytes.set(block, kept);
    this.position = 0;
    this.length = kept + block.length;
    // A line end past the data stops every loop, which then need not watch the length.
    this.bytes[this.length] = LF;
  }

  end(): void {
    this.hasEnded = true;
    if (this.bytes[this.length - 1] === END_OF_FILE_MARK) this.bytes[--this.length] = LF;
  }

  /** False when the rows that have arrived are used up. */
  nextRow(): boolean {
    const available = this.length - this.position;
    if (available <= 0 || (available < this.retryLength && !this.hasEnded)) return false;
    const end = this.scanFields();
    // A CR at the very end may be half of a CRLF.
    const lastSure = this.length - (this.bytes[end] === CR ? 2 : 1);
    if (end === NEEDS_MORE || (end > lastSure && !this.hasEnded)) {
      this.retryLength = Math.min(2 * available, available + FILE_LIMITS.fieldBytes / 4);
      return false;
    }
    if (this.escapedFields.length > 0) this.undoubleQuotes();
    this.retryLength = 0;
    this.isTerminated = end < this.length;
    this.position = end + (this.bytes[end] === CR && this.bytes[end + 1] === LF ? 2 : 1);
    this.line = this.nextLine;
    this.nextLine += 1 + this.linesInRow;
    return true;
  }

  /** Gives the position of the row's line end. */
  private scanFields(): number {
    const { bytes, stops, padding, starts, ends, splitsAtSpaces } = this;
    this.linesInRow = 0;
    this.hasQuotes = false;
    if (this.escapedFields.length > 0) this.escapedFields.length = 0;

    let at = splitsAtSpaces ? this.pastSpaces(this.position) : this.position;
    for (let field = 0; ; field++, at++) {
      while (padding[bytes[at]] !== 0) at++;
      let start = at;
      let end = bytes[at] === QUOTE ? this.closingQuote(at, field) : NOT_QUOTED;
      if (end === NEEDS_MORE) return NEEDS_MORE;
      if (end === NOT_QUOTED) {
        while (stops[bytes[at]] === 0) at++;
        end = at;
        while (end > start && padding[bytes[end - 1]] !== 0) end--;
      } else {
        start++;
        at = end + 1;
        while (stops[bytes[at]] === 0) at++;
      }
      if (end - start > FILE_LIMITS.fieldBytes) this.checkFieldSize(end - start);
      if (field >= FILE_LIMITS.columns) checkColumnCount(field + 1);
      starts[field] = start;
      ends[field] = end;

      const next = splitsAtSpaces ? this.pastSpaces(at) : at;
      if (bytes[next] === LF || bytes[next] === CR) {
        this.count = field + 1;
        return next;
      }
      if (splitsAtSpaces) at = next - 1;
    }
  }

  private pastSpaces(from: number): number {
    let at = from;
    while (this.bytes[at] === SPACE || this.bytes[at] === TAB) at++;
    return at;
  }

  private closingQuote(opening: number, field: number): number {
    const { bytes, length } = this;
    let lines = 0;
    let isEscaped = false;
    let at = opening + 1;
    for (; at < length; at++) {
      const byte = bytes[at];
      if (byte > QUOTE) continue;
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) lines++;
      if (byte !== QUOTE) continue;
      if (bytes[at + 1] !== QUOTE) break;
      isEscaped = true;
      at++;
    }
    if (at >= length) {
      this.checkFieldSize(length - opening - 1);
      if (!this.hasEnded) return NEEDS_MORE;
      throw this.badQuote("is never closed. The file may be cut off.");
    }

    let after = at + 1;
    while (this.padding[bytes[after]] !== 0) after++;
    if (this.stops[bytes[after]] === 0) {
      // Text goes on after the quote, as in `"Big" Joe`: the quotes are part of it.
      if (lines === 0) return NOT_QUOTED;
      throw this.badQuote("runs into a later line.");
    }
    this.hasQuotes = true;
    this.linesInRow += lines;
    if (isEscaped) this.escapedFields.push(field);
    return at;
  }

  private badQuote(problem: string): Error {
    return badFile(`The quote on line ${this.nextLine + this.linesInRow} ${problem} ${QUOTE_CURE}`);
  }

  private checkFieldSize(size: number): void {
    if (size <= FILE_LIMITS.fieldBytes) return;
    const where = `bytes in one field on line ${this.nextLine}`;
    checkLimit(size, FILE_LIMITS.fieldBytes, where, QUOTE_CURE);
  }

  /** In place, so only once the row is known to be whole. */
  private undoubleQuotes(): void {
    const { bytes, starts, ends } = this;
    for (const field of this.escapedFields) {
      let to = starts[field];
      for (let from = to; from < ends[field]; from++) {
        bytes[to++] = bytes[from];
        if (bytes[from] === QUOTE) from++;
      }
      ends[field] = to;
    }
  }
}

/** A row as strings, for the few that are looked at closely. */
export interface TextRow {
  cells: string[];
  line: number;
  hasQuotes: boolean;
  isTerminated: boolean;
}

/** A row of nothing but delimiters and padding. A lone "" is a missing value in one column. */
export function isBlank({ starts, ends, count, hasQuotes }: Tokenizer): boolean {
  for (let i = 0; i < count; i++) if (ends[i] > starts[i]) return false;
  return !(hasQuotes && count === 1);
}

export function textRow(tokenizer: Tokenizer, decoder: Pick<FieldDecoder, "decode">): TextRow {
  const { bytes, starts, ends, count, line, hasQuotes, isTerminated } = tokenizer;
  const cells = Array.from({ length: count }, (_, i) =>
    decoder.decode(bytes, starts[i], ends[i], line),
  );
  return { cells, line, hasQuotes, isTerminated };
}
