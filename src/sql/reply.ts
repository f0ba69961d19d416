/** Reads the row objects or Arrow table that a user's `query` gives, and keeps recent replies. */
import { PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import type { Columns } from "./text.js";

const ROWS_PER_BREATH = 4096;

/** What the tables of apache-arrow and flechette share. */
interface ArrowTable {
  numRows: number;
  schema: { fields: { name: string }[] };
  getChild(name: string): { get(row: number): unknown };
}

type Texts = (string | null)[];

function badReply(what: string): PlotError {
  const cure = "It must resolve to every row of the result, as row objects or an Arrow table.";
  return new PlotError("query-failed", `The query function of sqlTable gave ${what}. ${cure}`);
}

/** Renames aggregates for a statement, where `count` or `x` would clash with SQL or with the rows. */
export function prefixed(columns: Columns): Columns {
  return Object.fromEntries(Object.entries(columns).map(([name, sql]) => [`cell_${name}`, sql]));
}

/** Columns by name. They are shared through the cache: read them, but write nothing. */
export class Reply {
  constructor(
    readonly length: number,
    private readonly columns: Map<string, Float64Array | Texts>,
  ) {}

  get names(): string[] {
    return [...this.columns.keys()];
  }

  /** NULL is NaN. */
  numbers(name: string): Float64Array {
    return this.length === 0 ? new Float64Array() : (this.column(name) as Float64Array);
  }

  /** The values of columns that were `prefixed`, by their own names. */
  fields(columns: Columns): Record<string, Float64Array> {
    const names = Object.keys(columns);
    return Object.fromEntries(names.map((name) => [name, this.numbers(`cell_${name}`)]));
  }

  texts(name: string): Texts {
    return this.length === 0 ? [] : (this.column(name) as Texts);
  }

  private column(name: string): Float64Array | Texts {
    const column = this.columns.get(name);
    if (!column) throw badReply(`rows without the column "${name}"`);
    return column;
  }
}

export async function eachRow(
  { length }: { length: number },
  job: Job,
  visit: (row: number) => void,
): Promise<void> {
  for (let start = 0; start < length; start += ROWS_PER_BREATH) {
    const end = Math.min(length, start + ROWS_PER_BREATH);
    for (let row = start; row < end; row++) visit(row);
    await job.breathe();
  }
}

function isArrowTable(result: unknown): result is ArrowTable {
  return typeof (result as Partial<ArrowTable> | undefined)?.getChild === "function";
}

function tableOf(result: unknown): ArrowTable {
  if (isArrowTable(result)) return result;
  if (!Array.isArray(result)) throw badReply(result ? `a lone ${typeof result}` : String(result));
  const [first = {}] = result;
  if (typeof first !== "object" || first === null || Array.isArray(first)) {
    throw badReply("rows that are not objects");
  }
  return {
    numRows: result.length,
    schema: { fields: Object.keys(first).map((name) => ({ name })) },
    getChild: (name) => ({ get: (row) => result[row][name] }),
  };
}

/** Numbers may come as BigInts, or as strings where JSON carried them. */
export async function readReply(
  result: unknown,
  isText: (name: string) => boolean,
  job: Job,
): Promise<Reply> {
  const table = tableOf(result);
  const length = table.numRows;
  const columns = new Map<string, Float64Array | Texts>();
  for (const { name } of table.schema.fields) {
    const child = table.getChild(name);
    const column = isText(name) ? new Array(length).fill(null) : new Float64Array(length).fill(NaN);
    const convert = isText(name) ? String : Number;
    await eachRow({ length }, job, (row) => {
      const value = child.get(row);
      if (value !== null && value !== undefined) column[row] = convert(value);
    });
    columns.set(name, column);
  }
  return new Reply(length, columns);
}

const MOST_BYTES = 2 ** 26;
const MOST_REPLIES = 256;

function bytesOf(sql: string, reply: Reply): number {
  return sql.length + 8 * reply.length * reply.names.length;
}

/** Recent replies by their SQL, so that going back to a view asks nothing. */
export class ReplyCache {
  /** The least recently used comes first. */
  private readonly replies = new Map<string, Reply>();
  private bytes = 0;

  get(sql: string): Reply | undefined {
    const reply = this.replies.get(sql);
    if (reply) this.set(sql, reply);
    return reply;
  }

  set(sql: string, reply: Reply): void {
    if (bytesOf(sql, reply) > MOST_BYTES) return;
    this.delete(sql);
    this.replies.set(sql, reply);
    this.bytes += bytesOf(sql, reply);
    for (const oldest of this.replies.keys()) {
      if (this.bytes <= MOST_BYTES && this.replies.size <= MOST_REPLIES) break;
      this.delete(oldest);
    }
  }

  private delete(sql: string): void {
    const reply = this.replies.get(sql);
    if (reply) this.bytes -= bytesOf(sql, reply);
    this.replies.delete(sql);
  }
}
