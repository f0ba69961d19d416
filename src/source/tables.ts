/**
 * The rows of a source: its first table, and those appended to it.
 *
 * An append only links its rows to the chain before it, so a burst of appends is cheap. When the
 * rows are next needed, the links are tidied into segments and let go.
 */
import { isEqual } from "../core/values.js";
import type { Table } from "../data/column.js";
import type { Keep } from "../grid/keep.js";
import { commonKind, snapshotOf, type OwnTable } from "./own-table.js";
import { withAdded, type Origin, type Segments } from "./segments.js";

export class TableChain {
  private tidying?: Promise<Segments>;

  private constructor(
    readonly origin: Origin,
    private readonly keep?: Keep,
    /** These two are let go once the chain has been tidied. */
    private previous?: TableChain,
    private added?: OwnTable,
  ) {}

  static of(table: Table): TableChain {
    const chain = new TableChain({ table });
    const list = [{ given: table, table }];
    const { length } = table;
    chain.tidying = Promise.resolve({ origin: chain.origin, list, length, turnover: length });
    return chain;
  }

  /** Refuses at once rows whose `needed` columns could not be joined to those before them. */
  appended(rows: unknown, needed: string[] = []): TableChain {
    const { origin, keep } = this;
    const { length, names } = origin.table;
    const table = snapshotOf(rows, length === 0 ? undefined : names);
    if (table.length === 0) return this;
    for (const name of keep && "column" in keep ? [...needed, keep.column] : needed) {
      if (length === 0) table.column(name);
      else if (names.includes(name))
        commonKind([origin.table.column(name), table.column(name)], name);
    }
    return length === 0
      ? TableChain.of(table).keeping(keep)
      : new TableChain(origin, keep, this, table);
  }

  /** The rows that this chain still has, under another rule. */
  keeping(keep: Keep | undefined): TableChain {
    return isEqual(keep, this.keep) ? this : new TableChain(this.origin, keep, this);
  }

  /** All callers share the work, so none can cancel it. After a failure, the next call tries again. */
  segments(): Promise<Segments> {
    return (this.tidying ??= this.tidy().catch((error: unknown) => {
      this.tidying = undefined;
      throw error;
    }));
  }

  private async tidy(): Promise<Segments> {
    const { keep } = this;
    const added = [this.added];
    let before: Segments | undefined;
    for (let link = this.previous!; !before; link = link.previous!) {
      // Under one rule, dropping rows once at the end leaves what dropping after each append would.
      // An earlier rule is applied first, unless it fails: it then drops nothing.
      if (link.tidying || link.keep !== keep) before = await link.segments().catch(() => undefined);
      if (!before) added.push(link.added);
    }
    let segments = withAdded(before, added.filter((table) => table !== undefined).reverse());
    if (keep) segments = await (await import("./keep.js")).kept(segments, keep, before);
    this.previous = this.added = undefined;
    return segments;
  }
}
