/** Counts and lists the rows in memory that pass a filter. */
import type { Job } from "../core/job.js";
import { sum } from "../core/numbers.js";
import { run } from "../core/steps.js";
import type { CellValue } from "../data/column.js";
import type { Term } from "../formula/expression.js";
import type { Binding, Listing, Passing, Source } from "../grid/source.js";
import { askEveryPart } from "../plot/stages/batch.js";
import type { MemoryRowSet } from "../source/row-set.js";
import { listRows } from "./listing.js";

const ZERO: Term = { expression: { type: "number", value: 0 }, label: "0" };

/** With a constant on both axes, every row is usable. */
function bindingOfAll(timeZone: string | undefined): Binding {
  const axis = { term: ZERO, transform: { type: "linear", constant: 1 } } as const;
  return { x: axis, y: axis, factors: [], timeZone };
}

/**
 * It keeps a row set of its own from one call to the next, so that a count costs what the filter's
 * step has changed, as a chart's bins do.
 */
export class MemoryReader {
  private bound?: { source: Source; timeZone?: string; rowSet: MemoryRowSet };

  async count(source: Source, rows: Passing): Promise<number> {
    const rowSet = await this.rowSetOf(source, rows.job, rows.timeZone);
    return sum(await askEveryPart(rowSet, { kind: "count" }, rows));
  }

  destroy(): void {
    this.bound?.rowSet.destroy();
    this.bound = undefined;
  }

  private async rowSetOf(source: Source, job: Job, timeZone?: string): Promise<MemoryRowSet> {
    const { bound } = this;
    if (bound?.source === source && bound.timeZone === timeZone) return bound.rowSet;
    const rowSet = (await source.bind(bindingOfAll(timeZone), job, bound?.rowSet)) as MemoryRowSet;
    this.destroy();
    this.bound = { source, timeZone, rowSet };
    return rowSet;
  }

  async list(
    source: Source,
    listing: Listing,
    rows: Passing,
  ): Promise<Record<string, CellValue>[]> {
    const rowSet = await this.rowSetOf(source, rows.job, rows.timeZone);
    return run(listRows(rowSet, listing, rows.filter), rows.job);
  }
}
