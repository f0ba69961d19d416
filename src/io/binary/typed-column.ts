/**
 * What the Arrow and Parquet readers share. Their files state the type and length of each column.
 */
import { PlotError } from "../../core/errors.js";
import { LAST_TIME } from "../../core/numbers.js";
import { run } from "../../core/steps.js";
import { timeArray, timeOfDayArray } from "../../data/column.js";
import { isUtc, placeClocks } from "../../data/zone.js";
import { checkCellCount, checkColumnCount, checkTextRows } from "../limits.js";
import { checkColumnNames, isWanted, typeGiven, type ColumnType } from "../options.js";
import { quoted, type CodedValue, type ParsedColumn, type Reading } from "../reading.js";
import type { Period } from "./periods.js";

/** The last time that 64 bits of nanoseconds can hold, in whole milliseconds. */
const LAST_NANOSECOND_TIME = 9_223_372_036_854;

/** A column as a schema describes it. It has no type if it holds lists, records or raw bytes. */
export interface Described {
  name: string;
  type: ColumnType | undefined;
  /** Set for times that are not instants: days, or timestamps that name no zone. */
  clock?: "date" | "timestamp";
  /** Numbers are divided by this, which is how a decimal gets its point. */
  divisor: number;
  /** Whether the file counts a timestamp in nanoseconds. */
  inNanoseconds: boolean;
  /** Set for times of day, which stay numbers: 3 if they count milliseconds, 6 for microseconds. */
  secondDigits?: number;
  /** Set where the file's numbers count periods, which are read as the times of their starts. */
  period?: Period;
}

/** A column to be read. Its `type` is the one that the options give it, if they do. */
type Chosen<Column> = Column & { storedType: ColumnType | undefined };

export function withPeriod<Column extends Described>(column: Column, period?: Period): Column {
  if (!period || column.type !== "number") return column;
  return { ...column, type: "time", clock: period.clock, period };
}

/** The columns to read: those asked for, or else all that can be plotted. */
export function chooseColumns<Column extends Described>(
  described: Column[],
  rows: number,
  { options, job }: Reading,
): Chosen<Column>[] {
  checkColumnCount(described.length);
  checkColumnNames(
    options,
    described.map(({ name }) => name),
  );
  const wanted = described.filter(({ name }) => isWanted(options, name));
  const nested = wanted.filter(({ type }) => !type).map(({ name }) => quoted(name));
  if (nested.length > 0) {
    const problem = `Lists, records and raw bytes cannot be read, as in ${nested.slice(0, 5).join(", ")}.`;
    if (options.columns) throw new PlotError("unsupported", `${problem} Flatten them first.`);
    job.warn("skipped-column", `${problem} Such columns are left out.`);
  }
  for (const { name, type } of wanted) {
    const given = typeGiven(options, name);
    const isConvertible = given === type || (type === "number" && given !== "boolean");
    if (!given || isConvertible || (type === "time" && given === "number")) continue;
    const problem = `The file stores ${quoted(name)} as ${type}, which cannot be read as ${given}.`;
    throw new PlotError("bad-option", `${problem} Take it out of the option types.`);
  }
  const chosen = wanted.filter(({ type }) => type);
  checkCellCount(rows, chosen.length);
  return chosen.map((column) => ({
    ...column,
    type: typeGiven(options, column.name) ?? column.type,
    storedType: column.type,
  }));
}

/** Gathers the values of a column whose type and length the file states. */
export class TypedColumn {
  private readonly column: ParsedColumn;
  private readonly codeOf = new Map<unknown, number>();
  private length = 0;
  private hasRounded = false;

  constructor(
    private readonly described: Chosen<Described>,
    private readonly rows: number,
    private readonly reading: Reading,
  ) {
    const { name, type, clock, secondDigits: digits } = described;
    if (type === "time") {
      const kind = clock === "date" ? clock : type;
      this.column = { name, kind, values: timeArray(rows, kind) };
    } else if (type === "number") {
      const values = digits === undefined ? new Float64Array(rows) : timeOfDayArray(rows, digits);
      this.column = { name, kind: type, values };
    } else {
      checkTextRows(rows);
      this.column = { name, kind: "coded", codes: new Int32Array(rows), levels: [] };
    }
  }

  append(page: ArrayLike<unknown>): void {
    const { column } = this;
    const { divisor, storedType } = this.described;
    if (this.length + page.length > this.rows) throw new Error("it has more rows than it states");
    if (column.kind === "coded") {
      this.appendCodes(page, column.codes.subarray(this.length), column.levels, divisor);
    } else if (storedType === "time") {
      this.appendTimes(page, column.values.subarray(this.length));
    } else {
      this.appendNumbers(page, column.values.subarray(this.length), divisor);
    }
    this.length += page.length;
  }

  /** `order` is that of the levels, if the file gives them one. */
  async finish(order?: string[]): Promise<ParsedColumn> {
    const { column, reading } = this;
    if (this.length < this.rows) throw new Error("it has fewer rows than it states");
    if (column.kind === "coded") return order ? { ...column, order } : column;
    const { timeZone } = reading.options;
    if (column.kind === "time" && this.described.clock && !isUtc(timeZone)) {
      await run(placeClocks(column.values, column.values, timeZone), reading.job);
    }
    return column;
  }

  /**
   * Databases write an infinite date as the largest number that its type holds, and pandas writes a
   * missing one as the smallest. No calendar has them, so they are missing.
   */
  private appendTimes(page: ArrayLike<unknown>, times: Float64Array): void {
    const { inNanoseconds, period } = this.described;
    const last = inNanoseconds ? LAST_NANOSECOND_TIME : LAST_TIME;
    for (let i = 0; i < page.length; i++) {
      const stored = Number(page[i] ?? NaN);
      const time = period ? period.startOf(stored) : stored;
      times[i] = Math.abs(time) <= last ? time : NaN;
    }
  }

  private appendNumbers(page: ArrayLike<unknown>, values: Float64Array, divisor: number): void {
    for (let i = 0; i < page.length; i++) {
      const value = page[i];
      const number = value === null || value === undefined ? NaN : Number(value);
      if (Math.abs(number) > Number.MAX_SAFE_INTEGER && divisor === 1) this.checkRounding(value);
      values[i] = number / divisor;
    }
  }

  private checkRounding(value: unknown): void {
    if (this.hasRounded || typeof value !== "bigint" || BigInt(Number(value)) === value) return;
    this.hasRounded = true;
    const name = quoted(this.column.name);
    const problem = `Column ${name} has ${value}, which has too many digits for a number and is rounded.`;
    this.reading.job.warn("rounded", `${problem} Set types: { ${name}: "text" } to keep them.`);
  }

  private appendCodes(
    page: ArrayLike<unknown>,
    codes: Int32Array,
    levels: CodedValue[],
    divisor: number,
  ): void {
    for (let i = 0; i < page.length; i++) {
      const value = page[i];
      let code = value === null || value === undefined ? -1 : this.codeOf.get(value);
      if (code === undefined) {
        const shown = divisor === 1 ? value : Number(value) / divisor;
        code = levels.push(typeof shown === "boolean" ? shown : String(shown)) - 1;
        // A Map holds at most 2^24 keys. Past that, a level may be listed twice.
        if (this.codeOf.size === 2 ** 23) this.codeOf.clear();
        this.codeOf.set(value, code);
      }
      codes[i] = code;
    }
  }
}
