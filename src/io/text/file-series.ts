/**
 * Reads several text files, or one that is larger than memory, as one table. Each file has its own
 * dialect, header and footer. The types are decided once, from all the rows of all the files, by
 * the same builders as for a file that is read into memory.
 */
import type { Job } from "../../core/job.js";
import { badFile, type ParsedColumn, type Reading } from "../reading.js";
import type { TextContext } from "./field.js";
import type { BlockStore } from "./growing-array.js";
import { TableBuilder } from "./table-builder.js";

/** A reader that is given a series adds its rows to that, and gives no columns of its own. */
export interface TextReading extends Reading {
  series?: FileSeries;
}

interface SeriesFile {
  /** How messages name the file. Absent if it is the only one. */
  name?: string;
  /** The table numbers its lines through all the files. */
  linesBefore: number;
}

export class FileSeries {
  private table?: TableBuilder;
  private readonly files: SeriesFile[] = [];
  private format?: string;
  private decoder?: TextContext["decoder"];

  /** `job` gets the warnings about whole columns. Each file's own job gets the rest. */
  constructor(
    private readonly store: BlockStore,
    private readonly job: Job,
  ) {}

  /** Call before each file is read. */
  startFile(name: string | undefined): void {
    this.files.push({ name, linesBefore: this.table?.lastLine ?? 0 });
  }

  /** The table, made ready for the rows of the file that `context` describes. */
  tableFor(context: TextContext, format: "CSV" | "JSON"): TableBuilder {
    // The formats have different words for a missing value.
    if (format !== (this.format ??= format)) {
      throw badFile(
        `The file is ${format}, but the first is ${this.format}. Name files of one format.`,
      );
    }
    this.decoder = context.decoder;
    const table = (this.table ??= new TableBuilder({
      ...context,
      job: this.job,
      store: this.store,
      lineName: (line) => this.lineName(line),
      decoder: {
        decode: (bytes, start, end, line) =>
          this.decoder!.decode(bytes, start, end, line - this.table!.linesBefore),
      },
    }));
    table.startFile();
    return table;
  }

  /** The finished columns, a block of rows at a time. None if no file was text. */
  async *batches(): AsyncGenerator<ParsedColumn[]> {
    if (this.table) yield* this.table.batches();
  }

  /** The rows that the files have given so far. */
  get rows(): number {
    return this.table?.rows ?? 0;
  }

  private lineName(line: number): string {
    const { name, linesBefore = 0 } = this.files.findLast((file) => file.linesBefore < line) ?? {};
    return `line ${line - linesBefore}${name === undefined ? "" : ` of "${name}"`}`;
  }
}
