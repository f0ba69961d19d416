/** A table in DuckDB that is filled with the columns that our own readers give. */
import type { DuckDBAppender, DuckDBDataChunk, DuckDBVector } from "@duckdb/node-api";
import { secondDigitsOf } from "../../data/column.js";
import { badFile, quoted, type ParsedColumn } from "../../io/reading.js";
import { timeOfDayValue, type Relation, type RelationColumn } from "./data.js";
import { duckdbError, type Database } from "./database.js";

/** How a column is stored and read. Times stay epoch milliseconds, as they are in memory. */
interface Storage {
  /** As a message names it. The files of one table must agree in this. */
  holds: string;
  type: "DOUBLE" | "BOOLEAN" | "VARCHAR";
  read: RelationColumn["read"];
}

/** DuckDB takes no more rows than this at a time. */
const CHUNK_ROWS = 2048;

function storageOf(column: ParsedColumn): Storage {
  if (column.kind === "coded") {
    const { levels, order: shownOrder } = column;
    return typeof levels.find((level) => level !== null) === "boolean"
      ? { holds: "booleans", type: "BOOLEAN", read: (sql) => ({ kind: "boolean", sql }) }
      : { holds: "text", type: "VARCHAR", read: (sql) => ({ kind: "text", sql, shownOrder }) };
  }
  const { kind, values } = column;
  const type = "DOUBLE";
  if (kind === "date") {
    // A date is a clock time, which the figure places in its zone.
    return { holds: "dates", type, read: (sql) => ({ kind: "time", sql, clock: sql }) };
  }
  const digits = secondDigitsOf(values);
  if (digits === undefined) return { holds: `${kind}s`, type, read: (sql) => ({ kind, sql }) };
  return {
    holds: `times of day in 1e-${digits} s`,
    type,
    read: (sql) => timeOfDayValue(sql, digits),
  };
}

export function rowsOf([first]: ParsedColumn[]): number {
  if (!first) return 0;
  return (first.kind === "coded" ? first.codes : first.values).length;
}

function fillVector(vector: DuckDBVector, column: ParsedColumn | undefined, start: number): void {
  const { itemCount } = vector;
  if (!column) {
    for (let i = 0; i < itemCount; i++) vector.setItem(i, null);
  } else if (column.kind === "coded") {
    const { codes, levels } = column;
    for (let i = 0; i < itemCount; i++) {
      vector.setItem(i, codes[start + i] < 0 ? null : levels[codes[start + i]]);
    }
  } else {
    const { values } = column;
    for (let i = 0; i < itemCount; i++) {
      vector.setItem(i, Number.isNaN(values[start + i]) ? null : values[start + i]);
    }
  }
  vector.flush();
}

export class LoadedTable {
  private readonly columns = new Map<string, RelationColumn & Storage>();
  /** For each file, its rows that are still to be appended. */
  private readonly rowsDue: number[] = [];
  private fileIndex = 0;

  private constructor(
    private readonly database: Database,
    private readonly name: string,
  ) {}

  static async create(database: Database, name: string): Promise<LoadedTable> {
    await database.query(`CREATE TABLE ${name} (file_index INTEGER)`);
    return new LoadedTable(database, name);
  }

  /** Call for each file in turn, before its rows are appended. */
  expectFile(rows: number): void {
    this.rowsDue.push(rows);
  }

  /** Columns are matched by name, and those that a batch lacks are missing in its rows. */
  async append(batch: ParsedColumn[]): Promise<void> {
    for (const column of batch) await this.admit(column);
    const connection = await this.database.instance.connect();
    try {
      const appender = await connection.createAppender(this.name);
      this.appendChunks(appender, batch);
      appender.closeSync();
    } catch (error) {
      throw duckdbError(error);
    } finally {
      connection.closeSync();
    }
  }

  get relation(): Relation {
    return { from: this.name, alias: this.name, columns: [...this.columns.values()] };
  }

  private async admit(column: ParsedColumn): Promise<void> {
    const { name } = column;
    const storage = storageOf(column);
    const known = this.columns.get(name);
    if (known?.holds === storage.holds) return;
    if (known) {
      const problem = `Column ${quoted(name)} holds ${storage.holds}, but ${known.holds} in an earlier file.`;
      throw badFile(`${problem} Save it with one type in all the files.`);
    }
    const id = `c${this.columns.size}`;
    await this.database.query(`ALTER TABLE ${this.name} ADD COLUMN ${id} ${storage.type}`);
    this.columns.set(name, { ...storage, name, sql: `${this.name}.${id}` });
  }

  private appendChunks(appender: DuckDBAppender, batch: ParsedColumn[]): void {
    const byName = new Map(batch.map((column) => [column.name, column]));
    const columns = [...this.columns.keys()].map((name) => byName.get(name));
    const types = Array.from({ length: appender.columnCount }, (_, i) => appender.columnType(i));
    // One chunk serves for all, since the garbage collector does not see how large a chunk is.
    const chunk = this.database.client.DuckDBDataChunk.create(types);
    const rows = rowsOf(batch);
    for (let start = 0; start < rows; start += CHUNK_ROWS) {
      const view = this.emptied(chunk, Math.min(CHUNK_ROWS, rows - start));
      this.fillFileIndexes(view.getColumnVector(0));
      columns.forEach((column, i) => fillVector(view.getColumnVector(i + 1), column, start));
      appender.appendDataChunk(view);
    }
  }

  /** The chunk gets a new wrapper, since older clients keep the vectors of its former size. */
  private emptied(chunk: DuckDBDataChunk, rows: number): DuckDBDataChunk {
    chunk.reset();
    chunk.rowCount = rows;
    return new this.database.client.DuckDBDataChunk(chunk.chunk);
  }

  private fillFileIndexes(vector: DuckDBVector): void {
    const { rowsDue } = this;
    for (let i = 0; i < vector.itemCount; i++) {
      while (rowsDue[this.fileIndex] === 0) this.fileIndex++;
      rowsDue[this.fileIndex]--;
      vector.setItem(i, this.fileIndex);
    }
    vector.flush();
  }
}
