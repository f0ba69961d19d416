import { checkLimit } from "../../core/limits.js";
import { joinBytes } from "../byte-stream.js";
import { FILE_LIMITS } from "../limits.js";
import { badFile, quoted } from "../reading.js";

const [LF, CR, SPACE, QUOTE, COMMA, SLASH] = [10, 13, 32, 34, 44, 47];
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, BACKTICK] = [91, 92, 93, 96];
const [OPEN_OBJECT, CLOSE_OBJECT] = [123, 125];
const COLON = 58;
/**
 * A record is parsed in one piece, in which "{}," swells from 3 bytes to 100. A list of so many
 * empty rows is no table, though it may be a few kilobytes of gzip.
 */
const MOST_EMPTY_ROWS = 2 ** 20;

/** The bytes of one object or array. */
export interface JsonRecord {
  bytes: Uint8Array;
  line: number;
}

/**
 * Cuts a JSON array, or JSON Lines, into its records, so that the file is never one string.
 * It follows only brackets and quotes: `JSON.parse` checks each record.
 */
export class Splitter {
  /** Whether a record has come that was not inside an array. */
  hasLooseRecords = false;
  private isInArray = false;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private isInComment = false;
  private previous = 0;
  /** The last two bytes of the record that are outside strings and are not spaces. */
  private lastMark = 0;
  private markBefore = 0;
  private emptyRows = 0;
  private line = 1;
  private recordLine = 1;
  /** The start of a record that earlier blocks left unfinished. */
  private unfinished: Uint8Array[] = [];
  private unfinishedBytes = 0;

  /** With `arraysAreRecords`, a line such as [1, 2] is a record, and not a list of them. */
  constructor(private readonly arraysAreRecords: boolean) {}

  split(block: Uint8Array): JsonRecord[] {
    const records: JsonRecord[] = [];
    let start = 0;
    for (let i = 0; i < block.length; i++) {
      const byte = block[i];
      if (byte === CR || (byte === LF && this.previous !== CR)) this.line++;
      this.previous = byte;
      if (this.isInString) {
        if (this.isEscaped) this.isEscaped = false;
        else if (byte === BACKSLASH) this.isEscaped = true;
        else if (byte === QUOTE) this.isInString = false;
      } else if (this.depth === 0) {
        this.betweenRecords(byte);
        start = i;
      } else if (byte > SPACE && this.endsRecord(byte)) {
        records.push(this.complete(block.subarray(start, i + 1)));
      }
    }
    if (this.depth > 0) this.keep(block.subarray(start));
    return records;
  }

  end(): void {
    if (this.depth === 0 && !this.isInArray) return;
    const open = this.depth > 0 ? `the record on line ${this.recordLine}` : "its array";
    throw badFile(`The JSON is cut off: ${open} is never closed. Fetch or export it again.`);
  }

  /** Follows a byte of a record that is outside its strings. */
  private endsRecord(byte: number): boolean {
    if (byte === CLOSE_OBJECT && this.lastMark === OPEN_OBJECT && this.markBefore !== COLON) {
      const what = `empty rows in the JSON value on line ${this.recordLine}`;
      checkLimit(++this.emptyRows, MOST_EMPTY_ROWS, what, "Check the export that made it.");
    }
    this.markBefore = this.lastMark;
    this.lastMark = byte;
    if (byte === QUOTE) this.isInString = true;
    if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (++this.depth > FILE_LIMITS.jsonDepth) this.refuseDepth();
    }
    return (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --this.depth === 0;
  }

  private betweenRecords(byte: number): void {
    if (byte === LF || byte === CR) this.isInComment = false;
    if (byte === SLASH || byte === BACKTICK) this.isInComment = true;
    if (this.isInComment || byte <= SPACE || byte === COMMA) return;
    if (byte === OPEN_ARRAY && !this.isInArray && !this.arraysAreRecords) {
      this.isInArray = true;
    } else if (byte === CLOSE_ARRAY && this.isInArray) {
      this.isInArray = false;
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      this.depth = 1;
      this.recordLine = this.line;
      this.hasLooseRecords ||= !this.isInArray;
    } else {
      const found = quoted(String.fromCharCode(byte));
      const cure = "Each row must be an object or an array.";
      throw badFile(`Line ${this.line} of the JSON has ${found} where a row should start. ${cure}`);
    }
  }

  private refuseDepth(): void {
    const what = `levels of nesting on line ${this.line}`;
    checkLimit(this.depth, FILE_LIMITS.jsonDepth, what, "Save the table as flat rows.");
  }

  private keep(bytes: Uint8Array): void {
    this.unfinishedBytes += bytes.length;
    const what = `bytes in the JSON value on line ${this.recordLine}`;
    const cure = "Save the table as an array of rows, or as JSON Lines.";
    checkLimit(this.unfinishedBytes, FILE_LIMITS.jsonValueBytes, what, cure);
    this.unfinished.push(bytes);
  }

  private complete(last: Uint8Array): JsonRecord {
    const bytes =
      this.unfinished.length > 0 ? joinBytes([...this.unfinished.splice(0), last]) : last;
    this.unfinishedBytes = this.emptyRows = 0;
    return { bytes, line: this.recordLine };
  }
}
