/** Answers a crossfilter's `count` and `rows`, which a page may ask at every step of a drag. */
import { Job } from "../core/job.js";
import * as is from "../core/options.js";
import type { CellValue } from "../data/column.js";
import { columnTerm } from "../formula/expression.js";
import { checkColumns } from "../formula/inspect.js";
import type { Passing, Source } from "../grid/source.js";
import { rowTestsOf } from "../grid/filter.js";
import { keyOf } from "../source/recent.js";
import type { Coordinator } from "./coordinator.js";
import { checkedTerm } from "./meaning.js";
import { countInMemory, listInMemory } from "./memory-reader.js";
import { Newest } from "./newest.js";

export interface RowsOptions {
  /** Default: all. */
  columns?: readonly string[];
  /** Default 100. It may be `Infinity`. */
  limit?: number;
  offset?: number;
  /** `column` is a term. Missing values come last. Without it, rows in memory keep their order. */
  orderBy?: { column: string; descending?: boolean };
}

type Row = Record<string, CellValue>;

const ROWS_RULES: is.Rules = {
  columns: is.listOf(is.TEXT, 1),
  limit: is.rule(
    "a whole number from 0, or Infinity",
    (limit) => limit === Infinity || is.wholeFrom(0).accepts(limit),
  ),
  offset: is.wholeFrom(0),
  orderBy: is.objectOf({ column: is.TEXT, descending: is.BOOLEAN }),
};

function checkRowsOptions(options: RowsOptions): void {
  if (!is.OBJECT.accepts(options)) throw is.badOption("rows' argument", "an object", options);
  is.checkOptions(options, ROWS_RULES);
  const { orderBy } = options;
  if (orderBy && !orderBy.column) throw is.badOption("orderBy.column", "a term", orderBy.column);
}

type Question<T> = (source: Source, rows: Passing, names: readonly string[]) => Promise<T>;

export class Questions {
  private readonly counting: Newest<number>;
  /** By their options, for as long as they are at work. */
  private readonly listings = new Map<string, Newest<Row[]>>();
  private readonly jobs = new Set<Job>();

  constructor(private readonly link: Coordinator) {
    this.counting = this.newest((source, rows) =>
      source.reader ? source.reader.count(rows) : countInMemory(source, rows),
    );
  }

  count(): Promise<number> {
    return this.afterChecks(this.counting);
  }

  async rows(given: RowsOptions): Promise<Row[]> {
    checkRowsOptions(given);
    const key = keyOf(given);
    const listing = this.listings.get(key) ?? this.listingOf(structuredClone(given));
    this.listings.set(key, listing);
    try {
      // Callers share an answer, and each may change its own rows.
      return (await this.afterChecks(listing)).map((row) => ({ ...row }));
    } finally {
      if (listing.isIdle && this.listings.get(key) === listing) this.listings.delete(key);
    }
  }

  destroy(): void {
    for (const job of this.jobs) job.cancel();
  }

  private listingOf({ columns, limit, offset, orderBy }: RowsOptions): Newest<Row[]> {
    return this.newest(async (source, rows, names) => {
      checkColumns((columns ?? []).map(columnTerm), names);
      const order = orderBy && {
        term: checkedTerm(orderBy.column, names),
        descending: orderBy.descending ?? false,
      };
      const stretch = { limit: limit ?? 100, offset: offset ?? 0 };
      const listing = { ...stretch, columns: columns ?? names, orderBy: order ?? undefined };
      return source.reader?.list(listing, rows) ?? listInMemory(source, listing, rows);
    });
  }

  private afterChecks<T>(question: Newest<T>): Promise<T> {
    return this.link.isChecking
      ? this.link.checkingAll().then(() => question.ask())
      : question.ask();
  }

  private newest<T>(ask: Question<T>): Newest<T> {
    return new Newest(this.link, async () => {
      this.link.checkAlive();
      const { source, timeZone } = this.link;
      const linked = this.link.linkedFor();
      // Preparing for a moving range pays only if many steps follow.
      const moving = linked.isDragging ? linked.moving : undefined;
      const job = new Job();
      this.jobs.add(job);
      try {
        const names = await source.columnNames(job);
        const filter = rowTestsOf(linked.filter, names, timeZone);
        return await ask(source, { job, filter, moving, timeZone }, names);
      } finally {
        this.jobs.delete(job);
      }
    });
  }
}
