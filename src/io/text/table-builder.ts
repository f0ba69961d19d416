/** Gathers a text file's fields into columns, whose types are decided while the rows arrive. */
import { checkAbsentCells, checkCellCount } from "../limits.js";
import { typeGiven } from "../options.js";
import type { ParsedColumn } from "../reading.js";
import { fieldOf, type TextContext, type Field } from "./field.js";
import { areSlips, bestFit, countRows, type Fit, type Style } from "./infer.js";
import { TextColumn, type CodedBlocks } from "./text-column.js";
import { ValueColumn, warnOfMixedColumn, type ValueBlocks } from "./value-column.js";

/** A column's type is judged on at most this many of its distinct values. */
const MOST_JUDGED = 4096;
/** Before the file has ended, a type is judged only once this many rows have a value. */
const FEWEST_JUDGED = 100;
const REPLAY_ROWS = 2 ** 11;

type FinishedColumn = ValueBlocks | CodedBlocks;

/**
 * One column of a text file. It keeps what was written until that shows the column to hold numbers
 * or times, and from then on keeps only their values.
 */
export class ColumnBuilder {
  private text: TextColumn;
  values?: ValueColumn;
  /** Set once there are more distinct values than are judged, and they are text. */
  private isSurelyText = false;
  private lastFit?: Fit;

  constructor(
    readonly name: string,
    private context: TextContext,
  ) {
    this.text = new TextColumn(context);
  }

  get length(): number {
    return (this.values?.values ?? this.text.codes).length;
  }

  add(field: Field): void {
    if (this.values) this.values.add(field);
    else this.text.add(field);
  }

  addMissing(): void {
    if (this.values) this.values.values.push(NaN);
    else this.text.codes.push(-1);
  }

  /** Adds a value that the format itself marks as a number, as JSON does. */
  addNumber(value: number, line: number): void {
    if (this.values?.notation.kind === "number") return this.values.addNumber(value);
    const { options } = this.context;
    // The fraction is about to be written with a point, whatever the file's strings use.
    if (!Number.isInteger(value) && options.decimal !== ".") {
      this.context = { ...this.context, options: { ...options, decimal: "." } };
    }
    this.add(fieldOf(String(value), line));
  }

  /** Turns to keeping values, if the rows so far call for it. */
  async review(isLast: boolean): Promise<void> {
    if (this.values || this.isSurelyText) return;
    const { name, context } = this;
    const isTypeGiven = typeGiven(context.options, name) !== undefined;
    const tallies = this.text.tallies(MOST_JUDGED);
    if (countRows(tallies) < FEWEST_JUDGED && !isLast) return;
    const fit = (this.lastFit = bestFit(name, tallies, context));
    // Strays may be the start of something else, and text can still be read as values later.
    const canWait = !isLast && this.text.dictionary.texts.length < MOST_JUDGED;
    const holdsValues =
      fit && (canWait ? fit.strays.length === 0 : areSlips(fit.strays, fit.readRows));
    if (fit && (holdsValues || isTypeGiven)) await this.convert(fit);
    else this.isSurelyText = !canWait;
  }

  async finish(): Promise<FinishedColumn> {
    if (this.values) return this.values.finish();
    const { name, lastFit } = this;
    if (lastFit) {
      const found = { name, type: lastFit.notation.kind, strays: lastFit.strays };
      warnOfMixedColumn(found, this.context);
    }
    return this.text.finish(name);
  }

  private async convert(fit: Fit): Promise<void> {
    const values = new ValueColumn(this.name, fit, this.context);
    const { texts, lines } = this.text.dictionary;
    const fields = texts.map((text, code) => fieldOf(text, lines[code]));
    for (const codes of this.text.codes.blocks()) {
      for (let row = 0; row < codes.length; row++) {
        if (codes[row] < 0) values.values.push(NaN);
        else values.add(fields[codes[row]]);
        if (row % REPLAY_ROWS === 0) await this.context.job.breathe();
      }
    }
    this.values = values;
    this.text = new TextColumn(this.context);
  }
}

const FIRST_REVIEW_ROWS = 200;

/** The columns of a text file, whose types are reviewed each time that the rows have doubled. */
export class TableBuilder {
  readonly columns: ColumnBuilder[] = [];
  rows = 0;
  /** Where the file in hand starts, in a table that has several. */
  rowsBefore = 0;
  linesBefore = 0;
  /** The line of the last row, counted through all the files. */
  lastLine = 0;
  private readonly columnsByName = new Map<string, ColumnBuilder>();
  private absentCells = 0;
  private nextReview = FIRST_REVIEW_ROWS;

  constructor(private readonly context: TextContext) {}

  /** Gives the column of that name, which an earlier file may have added already. */
  addColumn(name: string): ColumnBuilder {
    let column = this.columnsByName.get(name);
    if (column) return column;
    column = new ColumnBuilder(name, this.context);
    this.columns.push(column);
    this.columnsByName.set(name, column);
    this.checkSize();
    return column;
  }

  /** Call when the rows of another file are about to be added. */
  startFile(): void {
    this.fillGaps();
    this.rowsBefore = this.rows;
    this.linesBefore = this.lastLine;
  }

  /** Call when a row is about to be added. Gives the number that its fields take as their line. */
  countRow(lineInFile: number): number {
    this.rows++;
    this.checkSize();
    return (this.lastLine = this.linesBefore + lineInFile);
  }

  private checkSize(): void {
    if (!this.context.store) checkCellCount(this.rows, this.columns.length);
  }

  /** Gives a missing value to each column that the rows so far have left out. */
  fillGaps(columns = this.columns, rows = this.rows): void {
    for (const column of columns) {
      if (column.length === rows) continue;
      this.absentCells += rows - column.length;
      const present = this.rows * this.columns.length - this.absentCells;
      checkAbsentCells(this.absentCells, Math.max(present, this.rows));
      while (column.length < rows) column.addMissing();
    }
  }

  get isReviewDue(): boolean {
    return this.rows >= this.nextReview;
  }

  async review(isLast = false): Promise<void> {
    this.nextReview = this.rows * 2;
    for (const column of this.columns) {
      await column.review(isLast);
      await this.context.job.breathe();
    }
    // A file keeps to one style, so a column whose style is known settles the ambiguous ones.
    const valueColumns = this.columns.flatMap((column) => column.values ?? []);
    const styles = { number: new Set<Style>(), time: new Set<Style>() };
    for (const { notation, style } of valueColumns) if (style) styles[notation.kind].add(style);
    for (const column of valueColumns) column.settle([...styles[column.notation.kind]]);
  }

  /** The finished columns, each as one array. */
  async finish(): Promise<ParsedColumn[]> {
    const joined: ParsedColumn[] = [];
    // Columns are joined one at a time, so that only one is ever held twice.
    for await (const column of this.finishedColumns()) {
      if (column.kind === "coded") joined.push({ ...column, codes: column.codes.drain() });
      else joined.push({ ...column, values: column.values.drain() });
    }
    return joined;
  }

  /** The finished columns, a block of rows at a time. */
  async *batches(): AsyncGenerator<ParsedColumn[]> {
    const columns: Iterator<ParsedColumn, undefined>[] = [];
    for await (const column of this.finishedColumns()) columns.push(blocksOf(column));
    for (;;) {
      const batch = columns.flatMap((blocks) => blocks.next().value ?? []);
      if (batch.length === 0) return;
      yield batch;
    }
  }

  private async *finishedColumns(): AsyncGenerator<FinishedColumn> {
    this.fillGaps();
    await this.review(true);
    for (const column of this.columns) {
      yield await column.finish();
      await this.context.job.breathe();
    }
  }
}

function* blocksOf(column: FinishedColumn): Generator<ParsedColumn, undefined> {
  if (column.kind === "coded") {
    for (const codes of column.codes.blocks()) yield { ...column, codes };
  } else {
    for (const values of column.values.blocks()) yield { ...column, values };
  }
}
