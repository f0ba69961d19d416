/** Counts and lists the rows of a whole table that pass a filter, for a crossfilter. */
import type { Job } from "../core/job.js";
import { LIMITS } from "../core/limits.js";
import type { CellValue } from "../data/column.js";
import { naturalSort } from "../data/levels.js";
import { columnTerm, type Term } from "../formula/expression.js";
import type { Listing, Passing, RowReader } from "../grid/source.js";
import { fromTable, type Session } from "./database.js";
import type { Value } from "./dialects.js";
import { Drag } from "./drag.js";
import type { Reply } from "./reply.js";
import { columnsOf, type Variables } from "./survey.js";
import { writeFilter, type Subject } from "./terms/filter.js";
import { asText, isCategory } from "./terms/values.js";
import { distinctTexts, type TermWriter } from "./terms/write.js";
import { select } from "./text.js";

/** Trino refuses a greater limit, and no page could hold so many rows. */
const NO_LIMIT = 2 ** 30;

/** The rows are on no axis, so a text has no position for a range to test. */
function subjectOf({ dialect }: Session, terms: TermWriter): Subject {
  return { dialect, terms, categoriesOf: () => undefined };
}

/**
 * SQL that sorts as the term does in memory, and is NULL where it is missing. Texts that are too
 * many to fetch, such as ids, keep the engine's own order.
 */
async function sortKeyOf(session: Session, value: Value): Promise<string> {
  if (!isCategory(value)) return session.dialect.withoutNaN(value.sql);
  if (value.kind === "boolean") return value.sql;
  const texts = value.order ?? (await distinctTexts(session, fromTable(session, { v: value.sql })));
  if (texts.length > LIMITS.categories) return value.sql;
  return session.dialect.placeIn(value.order ?? naturalSort(texts), asText(value));
}

function cellsOf(reply: Reply, name: string, value: Value): CellValue[] {
  if (value.kind === "text") return reply.texts(name);
  if (value.kind === "boolean") return reply.texts(name).map((text) => text && text === "true");
  return Array.from(reply.numbers(name), (number) => (Number.isNaN(number) ? null : number));
}

export class SqlReader implements RowReader {
  private readonly drag = new Drag();

  constructor(
    private readonly open: (job: Job, timeZone?: string) => Promise<[Session, TermWriter]>,
  ) {}

  async kindOf(term: Term, job: Job): Promise<Value["kind"]> {
    const [, terms] = await this.open(job);
    return (await terms.write(term)).kind;
  }

  async count({ job, filter, moving, timeZone }: Passing): Promise<number> {
    const [session, terms] = await this.open(job, timeZone);
    const subject = subjectOf(session, terms);
    const step = moving && (await this.drag.stepOf(session, subject, filter, moving));
    const grouped = await step?.count();
    if (grouped !== undefined) return grouped;
    const sql = fromTable(session, { n: "count(*)" }, await writeFilter(filter, subject));
    return (await session.ask(sql)).numbers("n")[0];
  }

  async list(
    { columns, limit, offset, orderBy }: Listing,
    { job, filter, timeZone }: Passing,
  ): Promise<Record<string, CellValue>[]> {
    const [session, terms] = await this.open(job, timeZone);
    // A column of lists should not spoil a list of all columns. One that is picked is refused.
    const areAll = columns.length === terms.names.length;
    const names = areAll ? columns.filter((name) => terms.canRead(name)) : columns;
    const values: Variables = {};
    for (const [i, name] of names.entries()) values[`c${i}`] = await terms.write(columnTerm(name));
    const aliases = Object.keys(values);

    const key = orderBy && (await sortKeyOf(session, await terms.write(orderBy.term)));
    const tests = await writeFilter(filter, subjectOf(session, terms));
    const rows = fromTable(session, { ...columnsOf(values), sort_key: key ?? "0" }, tests);
    const listed = select(rows, Object.fromEntries(aliases.map((alias) => [alias, alias])));
    // Ties are broken by every listed column, so that pages neither repeat a row nor skip one.
    const first = orderBy ? [`sort_key ${orderBy.descending ? "DESC" : "ASC"} NULLS LAST`] : [];
    const needsOrder = orderBy || !session.dialect.keepsRowOrder;
    const clauses = [
      needsOrder && `ORDER BY ${[...first, ...aliases].join(", ")}`,
      offset > 0 && `OFFSET ${Math.min(offset, NO_LIMIT)}`,
      limit < NO_LIMIT && `LIMIT ${limit}`,
    ];
    const sql = [listed, ...clauses.filter(Boolean)].join(" ");
    const reply = await session.ask(sql, (alias) => alias in values && isCategory(values[alias]));

    const cells = aliases.map((alias) => cellsOf(reply, alias, values[alias]));
    return Array.from({ length: reply.length }, (_, row) =>
      Object.fromEntries(names.map((name, i) => [name, cells[i][row]])),
    );
  }
}
