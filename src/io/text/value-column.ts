/** A column of numbers or times, and the warnings about *strays*: fields that are neither. */
import { PlotError } from "../../core/errors.js";
import { formatCount } from "../../core/limits.js";
import type { TimeMark } from "../../data/column.js";
import { shortAscii } from "../encoding.js";
import { typeGiven, type ColumnType } from "../options.js";
import { quoted } from "../reading.js";
import { fieldOf, nameLine, typeOption, type TextContext, type Field } from "./field.js";
import { GrowingArray } from "./growing-array.js";
import { areSlips, countRows, type Fit, type Notation, type Style, type Tally } from "./infer.js";
import { isCode, isRounded, plainDecimal, plainInteger, unitOf } from "./numbers.js";
import { TextColumn, type CodedBlocks } from "./text-column.js";
import { plainTime, readDigitsAsTime, TimePlacer } from "./times.js";

const BLOCK_ROWS = 2 ** 12;

/** A finished column of numbers or times, whose values are still in blocks. */
export interface ValueBlocks {
  name: string;
  kind: "number" | TimeMark;
  values: GrowingArray<Float64Array>;
  style?: Style;
}

const isPresent = (value: number) => !Number.isNaN(value);

/**
 * Numbers or times, read as they arrive. A value that cannot be read yet (stray text, or 01/02/2024
 * before a day past the 12th has come) is put aside, and looked at again when the file has ended.
 */
export class ValueColumn {
  readonly notation: Notation;
  readonly values: GrowingArray<Float64Array>;
  /** The styles that no value has ruled out. */
  private styles: Style[];
  private readonly isTime: boolean;
  private readonly placer: TimePlacer;
  private readonly isTypeGiven: boolean;
  /** The byte of the decimal mark, once that is known. */
  private mark = -1;
  /** True while all values are plain integers, whose text can be made again from the numbers. */
  private isVerbatim: boolean;
  private readonly aside: TextColumn;
  private readonly asideRows: GrowingArray<Float64Array>;
  /** The first value that the styles read differently. */
  private doubt?: { text: string; line: number };
  private unit?: string;
  private hasRounded = false;

  constructor(
    private readonly name: string,
    { notation, styles }: Fit,
    private readonly context: TextContext,
  ) {
    this.notation = notation;
    this.isTime = notation.kind === "time";
    this.placer = new TimePlacer(context.options.timeZone);
    this.isTypeGiven = typeGiven(context.options, name) !== undefined;
    this.isVerbatim = !this.isTime && !this.isTypeGiven;
    this.values = new GrowingArray(Float64Array, context.store);
    this.aside = new TextColumn(context);
    this.asideRows = new GrowingArray(Float64Array, context.store);
    this.styles = styles;
    this.narrowTo(styles);
  }

  /** The style, once only one is left. */
  get style(): Style | undefined {
    return this.styles.length === 1 ? this.styles[0] : undefined;
  }

  add(field: Field): void {
    let value: number;
    if (this.isVerbatim) value = plainInteger(field);
    else value = this.isTime ? plainTime(field, this.placer) : plainDecimal(field, this.mark);

    if (!Number.isNaN(value) || field.start === field.end) return this.values.push(value);
    const { bytes, start, end, line } = field;
    const text =
      shortAscii(bytes, start, end) ?? this.context.decoder.decode(bytes, start, end, line);
    this.addText(text, line);
  }

  addNumber(value: number): void {
    this.isVerbatim &&= Number.isSafeInteger(value);
    this.values.push(value);
  }

  addText(written: string, line: number): void {
    const text = written.trim();
    if (this.context.missing.inValues(text)) return this.values.push(NaN);
    const value = this.isVerbatim && isCode(text) ? NaN : this.read(text, line);
    if (Number.isNaN(value)) {
      this.asideRows.push(this.values.length);
      this.aside.add(fieldOf(text, line));
    } else {
      this.isVerbatim &&= Number.isSafeInteger(value) && String(value) === text;
    }
    this.values.push(value);
  }

  /**
   * Picks a style for an ambiguous column, if the usual one and those of the other columns agree.
   */
  settle(othersStyles: Style[]): void {
    if (this.style || !this.doubt) return;
    const presumed = this.notation.presumed(this.doubt.text, this.context.delimiter);
    const hints = new Set(presumed ? [presumed, ...othersStyles] : othersStyles);
    const [hint] = hints;
    if (hints.size === 1 && this.styles.includes(hint)) this.narrowTo([hint]);
  }

  async finish(): Promise<ValueBlocks | CodedBlocks> {
    const { name, context, values } = this;
    const { kind } = this.notation;
    if (this.doubt && !this.style) throw this.ambiguity(this.doubt);
    const { texts, lines } = this.aside.dictionary;
    const late = new Float64Array(texts.length);
    for (let code = 0; code < texts.length; code++) {
      late[code] = this.read(texts[code], lines[code]);
      if (code % BLOCK_ROWS === 0) await context.job.breathe();
    }
    // Nothing missing is put aside, so the tallies go by code.
    const strays = this.aside.tallies().filter((_, code) => Number.isNaN(late[code]));
    const found = { name, type: kind, strays };

    if (this.isVerbatim && texts.length > 0) {
      let readRows = 0;
      for (const block of values.blocks()) readRows += block.filter(isPresent).length;
      if (texts.some(isCode)) return this.backToText();
      if (!areSlips(strays, readRows)) {
        warnOfMixedColumn(found, context);
        return this.backToText();
      }
    }
    const isAllStray = () => late.every(Number.isNaN) && values.find(isPresent) === undefined;
    if (strays.length > 0 && !this.isTypeGiven) warnOfLostStrays(found, context);
    else if (strays.length > 0 && isAllStray()) warnOfUnreadColumn(found, context);
    if (texts.length > 0) this.putBack(late);
    this.blankSentinels();
    if (!this.isTime && !this.isTypeGiven) warnOfSerialDates(name, values, context);
    const { style } = this;
    if (!this.isTime || this.placer.hasClocks) return { name, kind, values, style };
    values.edit((block) => this.placer.restoreDates(block));
    return { name, kind: "date", values, style };
  }

  /** The rows that were put aside, in order, each with the code of its text. */
  private *asides(): Generator<{ row: number; code: number }, undefined> {
    const codes = this.aside.codes[Symbol.iterator]();
    for (const row of this.asideRows) yield { row, code: codes.next().value! };
  }

  /** Gives each row that was put aside the value of its text. */
  private putBack(valueByCode: Float64Array): void {
    const asides = this.asides();
    let aside = asides.next().value;
    this.values.edit((block, offset) => {
      for (; aside && aside.row < offset + block.length; aside = asides.next().value) {
        block[aside.row - offset] = valueByCode[aside.code];
      }
    });
  }

  /** A missing word such as -999 or 1900-01-01 is a fair value, and was read as one. */
  private blankSentinels(): void {
    const { missing = [], timeZone } = this.context.options;
    for (const word of missing) {
      const sentinel = this.notation.read(word, this.styles[0], new TimePlacer(timeZone));
      if (Number.isNaN(sentinel)) continue;
      this.values.edit((block) => {
        for (let i = 0; i < block.length; i++) if (block[i] === sentinel) block[i] = NaN;
      });
    }
  }

  private narrowTo(styles: Style[]): void {
    this.styles = styles;
    if (this.style && !this.isTime) this.mark = this.style.charCodeAt(0);
  }

  /**
   * Reads the text in every style that is left, and drops those that fail where another succeeds.
   * Gives NaN if none reads it, or if they disagree.
   */
  private read(text: string, line: number): number {
    const readings = this.styles.map((style) => this.notation.read(text, style, this.placer));
    const values = readings.filter((value) => !Number.isNaN(value));
    if (values.length === 0) {
      return this.isTime && this.isTypeGiven ? readDigitsAsTime(text, this.placer) : NaN;
    }
    if (values.length < readings.length) {
      this.narrowTo(this.styles.filter((_, i) => !Number.isNaN(readings[i])));
    }
    if (values.some((value) => value !== values[0])) {
      this.doubt ??= { text, line };
      this.isVerbatim = false;
      return NaN;
    }
    return this.isTime ? values[0] : this.checkNumber(text, line, values[0]);
  }

  /** Warns of what a bare float64 leaves out. A second unit is stray text. */
  private checkNumber(text: string, line: number, value: number): number {
    const warn = (code: string, loss: string) => {
      const place = `Column ${quoted(this.name)} has ${quoted(text)} on ${nameLine(line, this.context)}`;
      const cure = `Set ${typeOption(this.name, "text")} to keep it as written.`;
      if (!this.isTypeGiven) this.context.job.warn(code, `${place}, ${loss}. ${cure}`);
    };
    const unit = unitOf(text);
    if (unit && this.unit && unit !== this.unit && !this.isTypeGiven) return NaN;
    if (unit && !this.unit) warn("dropped-unit", `which is read as ${value}`);
    this.unit ??= unit;
    if (!this.hasRounded && isRounded(text, value)) {
      this.hasRounded = true;
      warn("rounded", "which has too many digits for a number and is rounded");
    }
    return value;
  }

  private ambiguity({ text, line }: { text: string; line: number }): PlotError {
    const { option, read, show } = this.notation;
    const choices = this.styles.map(
      (style) => `${option}: "${style}" for ${show(read(text, style))}`,
    );
    const problem = `Column ${quoted(this.name)} is ambiguous: ${nameLine(line, this.context)} has ${quoted(text)}.`;
    return new PlotError("ambiguous-file", `${problem} Set ${choices.join(", or ")}.`);
  }

  /** Turns the column back into text, when its whole numbers prove late in the file to be codes. */
  private async backToText(): Promise<CodedBlocks> {
    const column = new TextColumn(this.context);
    const { texts, lines } = this.aside.dictionary;
    const asides = this.asides();
    let aside = asides.next().value;
    let row = 0;
    for (const value of this.values) {
      if (aside?.row === row) {
        column.add(fieldOf(texts[aside.code], lines[aside.code]));
        aside = asides.next().value;
      } else {
        column.add(fieldOf(isPresent(value) ? String(value) : "", 0));
      }
      if (++row % BLOCK_ROWS === 0) await this.context.job.breathe();
    }
    this.values.clear();
    return column.finish(this.name);
  }
}

interface Strays {
  name: string;
  type: ColumnType;
  strays: Tally[];
}

function describe({ name, type, strays }: Strays, context: TextContext): string {
  const [{ text, line }] = strays;
  const others = countRows(strays) - 1;
  const more = others > 0 ? `, and ${formatCount(others)} more cannot be read either` : "";
  return `Column ${quoted(name)} holds ${type}s, but ${nameLine(line, context)} has ${quoted(text)}${more}.`;
}

/** The column keeps its type, and the strays are lost. */
function warnOfLostStrays(found: Strays, context: TextContext): void {
  const { name, type } = found;
  const cure =
    `Set ${typeOption(name, type)} or list such words in the option missing to leave them out, ` +
    `or ${typeOption(name, "text")} to keep them.`;
  context.job.warn("stray-text", `${describe(found, context)} ${cure}`);
}

/** The strays are so many that the column is text. */
export function warnOfMixedColumn(found: Strays, context: TextContext): void {
  const cure = `It is read as text. Set ${typeOption(found.name, found.type)} to leave those out.`;
  context.job.warn("mixed-column", `${describe(found, context)} ${cure}`);
}

/** A type was given, and it fits no value at all. */
function warnOfUnreadColumn({ name, type, strays }: Strays, context: TextContext): void {
  const [{ text, line }] = strays;
  const problem = `No value of column ${quoted(name)} is a ${type}: ${nameLine(line, context)} has ${quoted(text)}.`;
  context.job.warn("unread-column", `${problem} Check the options types, decimal and dateOrder.`);
}

/** The years 1982 to 2064, as a spreadsheet counts days. */
const SERIAL_DAYS = { least: 30_000, most: 60_000 };

function warnOfSerialDates(
  name: string,
  values: ValueBlocks["values"],
  { job }: TextContext,
): void {
  if (!/(^|[^a-z])(date|datetime|datum|day|timestamp)$/i.test(name)) return;
  const first = values.find(isPresent);
  const isOutside = (value: number) => value < SERIAL_DAYS.least || value > SERIAL_DAYS.most;
  if (first === undefined || values.find(isOutside) !== undefined) return;
  const problem = `Column ${quoted(name)} has numbers such as ${first}, which may be a spreadsheet's dates.`;
  job.warn("serial-dates", `${problem} If so, set ${typeOption(name, "time")}.`);
}
