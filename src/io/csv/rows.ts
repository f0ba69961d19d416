import { formatCount } from "../../core/limits.js";
import type { ColumnBuilder, TableBuilder } from "../text/table-builder.js";
import { fieldOf, type TextContext, type Field } from "../text/field.js";
import { isValue } from "../text/infer.js";
import { readNumber } from "../text/numbers.js";
import { badFile, quoted } from "../reading.js";
import { isBlank, textRow, type TextRow, type Tokenizer } from "./tokenizer.js";

const TOTAL = /^((grand )?totals?|totale|totaal|sum|summe|gesamt):?$/i;
const [LETTER_A, BACKTICK] = [65, 96];
/** Three letters as one number, whatever their case. */
const packed = (a: number, b: number, c: number) => (a << 16) | (b << 8) | c | 0x202020;
const TOTAL_STARTS = ["tot", "sum", "gra", "ges"].map((word) =>
  packed(word.charCodeAt(0), word.charCodeAt(1), word.charCodeAt(2)),
);
const MOST_FOOTER_ROWS = 50;

/** A total may stand beside an empty column of ids, so its label is its first cell with text. */
const labelOf = ({ cells }: TextRow) => cells.find((cell) => cell !== "") ?? "";
const isNamedTotal = (row: TextRow) => TOTAL.test(labelOf(row));

/** Puts rows into columns. Rows that may be notes or totals are held until data follows them. */
export class RowSink {
  private readonly field: Field = { bytes: new Uint8Array(), start: 0, end: 0, line: 0 };
  private held: TextRow[] = [];
  private shortRows = 0;
  private firstShort?: TextRow;

  /** `columns` has an entry for each field of a row: undefined where it is not wanted. */
  constructor(
    private readonly table: TableBuilder,
    private readonly columns: (ColumnBuilder | undefined)[],
    private readonly context: TextContext,
  ) {}

  add(row: Tokenizer): void {
    const { columns, field } = this;
    const { starts, ends, count } = row;
    if (ends[0] === starts[0] && isBlank(row)) return;
    if (count > columns.length) this.checkSurplus(row);
    if (count < columns.length || this.mayBeFooter(row)) return this.hold(row);
    if (this.held.length > 0) {
      if (this.mayBeNoteOnTotal(row)) return this.hold(row);
      this.release(this.held.splice(0));
    }

    field.line = this.table.countRow(row.line);
    field.bytes = row.bytes;
    for (let i = 0; i < columns.length; i++) {
      field.start = starts[i];
      field.end = ends[i];
      columns[i]?.add(field);
    }
  }

  async finish(): Promise<void> {
    const { job } = this.context;
    const total = this.held.findLastIndex(isNamedTotal);
    const isNote = (row: TextRow, i: number) => this.isNote(row, total >= 0 && i > total);
    const firstNote = this.held.findLastIndex((row, i) => !isNote(row, i)) + 1;
    const notes = this.held.splice(firstNote);
    const last = this.held.pop();
    this.release(this.held);
    if (last && !(await this.isTotals(last))) {
      if (!last.isTerminated && last.cells.length < this.columns.length && !this.firstShort) {
        const cure = "If nothing is missing, end the file with a line end.";
        throw badFile(`The file seems to be cut off: ${this.describeWidth(last)}. ${cure}`);
      }
      this.release([last]);
    }
    if (notes.length > 0) {
      const [{ line, cells }] = notes;
      const problem = `The text from line ${line} on (${quoted(cells[0])}) is left out as a note.`;
      job.warn("skipped-lines", `${problem} If it was a row, the file is cut off.`);
    }
    if (this.firstShort) {
      const problem = `Fields are absent from ${formatCount(this.shortRows)} of the rows: ${this.describeWidth(this.firstShort)}.`;
      job.warn(
        "short-rows",
        `${problem} The last columns are missing there. Check the option delimiter.`,
      );
    }
  }

  private describeWidth({ line, cells }: TextRow): string {
    return `line ${line} has ${cells.length} of ${this.columns.length} fields`;
  }

  private checkSurplus({ starts, ends, count, line }: Tokenizer): void {
    for (let i = this.columns.length; i < count; i++) {
      if (ends[i] === starts[i]) continue;
      throw badFile(
        `Line ${line} has ${count} fields, but the table has ${this.columns.length} columns. ` +
          "Put quotes round a value that holds the delimiter, or set the option delimiter or header.",
      );
    }
  }

  /**
   * Whether a row may be a total or a code fence. Three bytes rule out most, with no string made.
   */
  private mayBeFooter({ bytes, starts, ends, count, line }: Tokenizer): boolean {
    let first = 0;
    while (ends[first] === starts[first] && first < count - 1) first++;
    const at = starts[first];
    if (bytes[at] < LETTER_A) return false;
    if (bytes[at] === BACKTICK) return first === 0;
    if (!TOTAL_STARTS.includes(packed(bytes[at], bytes[at + 1], bytes[at + 2]))) return false;
    return TOTAL.test(this.context.decoder.decode(bytes, at, ends[first], line));
  }

  /** A spreadsheet pads a note to the table's width, and that must not hide the total above it. */
  private mayBeNoteOnTotal({ starts, ends, count }: Tokenizer): boolean {
    for (let i = 1; i < count; i++) if (ends[i] > starts[i]) return false;
    return count > 1 && this.held.some(isNamedTotal);
  }

  private hold(row: Tokenizer): void {
    this.held.push(textRow(row, this.context.decoder));
    if (this.held.length > MOST_FOOTER_ROWS) this.release(this.held.splice(0, 1));
  }

  /** A word alone on an unfinished last line is likelier to be the start of a row. */
  private isNote({ cells, isTerminated }: TextRow, followsTotal: boolean): boolean {
    const [text, ...rest] = cells;
    if (/^(```|#)/.test(text)) return cells.length < this.columns.length || text === "```";
    const isPadded = followsTotal && rest.every((cell) => cell === "");
    const isAlone = (rest.length === 0 || isPadded) && this.columns.length > 1;
    return isAlone && !isValue(text) && (isTerminated || /\p{L}[ :]/u.test(text));
  }

  private release(rows: TextRow[]): void {
    for (const row of rows) {
      if (row.cells.length < this.columns.length) {
        if (row.cells[0].startsWith("#")) {
          this.context.job.warn("skipped-lines", "Short lines that start with # are left out.");
          continue;
        }
        this.shortRows++;
        this.firstShort ??= row;
      }
      const line = this.table.countRow(row.line);
      row.cells.forEach((cell, i) => this.columns[i]?.add(fieldOf(cell, line)));
      this.table.fillGaps();
    }
  }

  /** A last row that calls itself a total is left out if one of its numbers bears that out. */
  private async isTotals(row: TextRow): Promise<boolean> {
    if (!isNamedTotal(row)) return false;
    const { cells, line } = row;
    await this.table.review(true);
    const { rowsBefore } = this.table;
    const isTotals = this.columns.some((column, i) => isSumOf(column, rowsBefore, cells[i] ?? ""));
    const [code, verdict] = isTotals
      ? ["skipped-lines", "holds the sums of the rows above, and is left out."]
      : ["doubtful-total", "may hold totals, but is read as a row. If it does, delete it."];
    this.context.job.warn(code, `Line ${line} (${quoted(labelOf(row))}) ${verdict}`);
    return isTotals;
  }
}

function isSumOf(column: ColumnBuilder | undefined, firstRow: number, text: string): boolean {
  if (column?.values?.notation.kind !== "number") return false;
  let sum = 0;
  for (const block of column.values.values.blocks(firstRow)) {
    for (const value of block) sum += value || 0;
  }
  // A total is often shown rounded.
  const isNear = (total: number) => Math.abs(total - sum) <= Math.abs(sum) * 1e-3;
  return sum !== 0 && (isNear(readNumber(text, ".")) || isNear(readNumber(text, ",")));
}
