/** An open file: its table, what is known of its columns, and the rows that top values leave. */
import { PlotError, type Warning } from "trellis-gl";
import { matrixHandler } from "trellis-gl/handlers";
import { readTable, type ReadOptions, type TableColumns } from "trellis-gl/io";
import { Job } from "../../src/core/job.js";
import { run, runNow, type Steps } from "../../src/core/steps.js";
import type { Table } from "../../src/data/column.js";
import { inZone, toTable } from "../../src/data/table.js";
import { evaluateTerm } from "../../src/formula/evaluate.js";
import { parseTerm } from "../../src/formula/parse.js";
import { writtenStyles } from "../../src/io/column-info.js";
import { fetchOwn } from "../common/download.js";
import { pickRows, rowCount, topRows, type Rows, type Top } from "../common/rows.js";
import { blankColumn, columnsOf, describeTerm, sampledRows, type Column } from "./columns.js";
import type { Sample } from "./samples.js";
import type { Reading } from "./saved.js";
import type { Measure } from "./typed.js";

/** Where the bytes are. */
export interface Origin {
  name: string;
  content: File | string;
  sample?: Sample;
}

/** A link keeps the zone in its spec, from where it governs the reading too. */
export type ZonedReading = Reading & Pick<ReadOptions, "timeZone">;

/** A table of numbers with no header and fewer columns than this is more likely rows. */
const LEAST_MATRIX_SIDE = 12;

export class Dataset {
  readonly length: number;
  private cut?: { key: string; rows: Rows };
  private readonly described: Map<string, Column>;
  private sampled?: Table;

  constructor(
    readonly origin: Origin,
    readonly table: TableColumns,
    readonly columns: Column[],
    readonly read: ZonedReading = {},
    readonly warnings: Warning[] = [],
  ) {
    this.length = rowCount(table);
    this.described = new Map(columns.map((column) => [column.term, column]));
  }

  get isMatrix(): boolean {
    return Boolean(this.origin.sample?.isMatrix ?? this.read.matrix);
  }

  get looksLikeMatrix(): boolean {
    const { columns, length, warnings } = this;
    const isBare = warnings.some(({ code }) => code === "no-header");
    const isWide = Math.min(columns.length, length) >= LEAST_MATRIX_SIDE;
    return isBare && isWide && columns.every(({ kind }) => kind === "number");
  }

  /** The column that a term is, if it is nothing more. */
  column(term: string | undefined): Column | undefined {
    return this.columns.find((column) => column.term === term);
  }

  named(name: string | undefined): Column | undefined {
    return this.columns.find((column) => column.name === name);
  }

  /** A filter or an option may give a column by its name, or as a formula would. */
  find(nameOrTerm: string): Column | undefined {
    return this.named(nameOrTerm) ?? this.column(nameOrTerm);
  }

  /**
   * What is known of any term, or of a column by its name. A link may hold a faulty term, which the
   * plot then reports. Here it is a column with no values.
   */
  describe(term: string): Column {
    const known = this.described.get(term) ?? this.named(term);
    if (known) return known;
    try {
      this.described.set(term, describeTerm(term, this.sampledTable()));
    } catch {
      this.described.set(term, blankColumn(term));
    }
    return this.described.get(term)!;
  }

  /** The rows of the columns' samples, on which a term can be tried at little cost. */
  sampledTable(): Table {
    this.sampled ??= toTable(pickRows(this.table, sampledRows(this.length)));
    return inZone(this.sampled, this.read.timeZone);
  }

  /** The term's value in every row. Text that a term computes comes as codes. */
  valuesOf(term: string): ArrayLike<unknown> {
    const column = this.column(term) ?? this.named(term);
    if (column) return this.table[column.name];
    const values = evaluateTerm(parseTerm(term), inZone(toTable(this.table), this.read.timeZone));
    return values.kind === "category" ? values.codes : values.values;
  }

  /** How to read what is typed as a value of the term. Without one, as a plain number. */
  measureOf(term?: string): Measure {
    const styles = Object.values(this.table).map((values) => writtenStyles.get(values));
    const {
      decimal = styles.find((style) => style === "." || style === ","),
      dateOrder = styles.find((style) => style === "dmy" || style === "mdy" || style === "ymd"),
      timeZone,
    } = this.read;
    const column = term ? this.describe(term) : undefined;
    const kind = column?.display ?? (column?.kind === "time" ? "time" : "number");
    return { kind, decimal, dateOrder, timeZone };
  }

  /** The same rows stay the same arrays, which lets the plot keep its index. */
  rows(tops?: readonly Top[]): Rows {
    return runNow(this.cutTo(tops));
  }

  /** The same without holding up the page, after which `rows` is immediate. */
  rowsInSlices(tops: readonly Top[] | undefined, job: Job): Promise<Rows> {
    return run(this.cutTo(tops), job);
  }

  private *cutTo(tops: readonly Top[] = []): Steps<Rows> {
    const unfit = tops.find(({ column }) => this.named(column)?.kind !== "text");
    if (unfit) {
      const message = `The file has no text column "${unfit.column}" to take the top values of.`;
      throw new PlotError("unknown-column", `${message} Choose the columns again.`);
    }
    const key = JSON.stringify(tops);
    if (this.cut?.key !== key) this.cut = { key, rows: yield* topRows(this.table, tops) };
    return this.cut.rows;
  }
}

function fromMatrix(table: TableColumns): TableColumns {
  const columns = Object.values(table) as Float64Array[];
  const matrix = Array.from(columns[0], (_, row) => columns.map((column) => column[row]));
  const { data } = matrixHandler(matrix);
  const numbers = (values: ArrayLike<unknown>) => Float64Array.from(values, Number);
  return { row: numbers(data.row), column: numbers(data.column), z: numbers(data.z) };
}

export async function readDataset(
  origin: Origin,
  read: ZonedReading | undefined,
  watch: Pick<ReadOptions, "signal" | "onProgress">,
): Promise<Dataset> {
  const { content, sample } = origin;
  const { matrix, ...options } = read ?? {};
  const isMatrix = sample?.isMatrix ?? matrix;
  const warnings: Warning[] = [];
  const source = typeof content === "string" ? await fetchOwn(content, watch.signal) : content;
  const table = await readTable(source, {
    ...options,
    ...watch,
    header: isMatrix ? false : undefined,
    onWarning: (warning) => warnings.push(warning),
  });
  if (Object.keys(table).length === 0) {
    throw new PlotError("bad-file", `${origin.name} has no columns to plot. Choose another file.`);
  }
  const rows = isMatrix ? fromMatrix(table) : table;
  const columns = await run(columnsOf(rows, sampledRows(rowCount(rows))), new Job());
  return new Dataset(origin, rows, columns, read, warnings);
}
