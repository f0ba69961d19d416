/** One pass over the table, on behalf of many requests. */
import { sum } from "../core/numbers.js";
import type { Bounds } from "../grid/cells.js";
import type { RequestKind, RequestOf } from "../grid/requests.js";
import type { MergingStatistic, Partials } from "../grid/statistic.js";
import { AXES, unionOf, type Range } from "../scale/axis.js";
import type { BoundTable } from "./bind.js";
import type { Each } from "./cells.js";
import { fromTable, type Session } from "./database.js";
import type { DragStep } from "./drag.js";
import { columnsOf, factorColumn, usableTests, type Key } from "./survey.js";
import { pruningTests } from "./terms/filter.js";
import type { TermWriter } from "./terms/write.js";
import {
  between,
  double,
  extend,
  itemAt,
  quoteText,
  restrict,
  valuesTable,
  type Columns,
} from "./text.js";

/** What all the requests of one frame share. */
export interface FrameContext {
  session: Session;
  table: BoundTable;
  terms: TermWriter;
  /** The filter's tests, as SQL over the table. */
  filter: string[];
  /**
   * For each part that has been counted: how many rows pass the filter. If a scan of cells counted
   * them, `scan` is the SQL of its rows.
   */
  counted: Map<number, { rows: number; scan?: string }>;
  /** Set in a draft, if the filter is one step of a drag. */
  step?: DragStep;
}

export interface Ask<K extends RequestKind> {
  part: number;
  request: RequestOf<K>;
}

function literalOf(key: Key): string {
  return typeof key === "string" ? quoteText(key) : double(key);
}

/** A scan's rows have a column for each variable, and `ask`: which of `asks` each row serves. */
export class Scan {
  constructor(
    private readonly frame: FrameContext,
    private readonly asks: readonly { part: number }[],
  ) {}

  /** SQL for a value that depends on the row's request. If all agree, it is a plain literal. */
  readonly each: Each = (values) => {
    if (values.every((value) => value === values[0])) return double(values[0]);
    return itemAt(this.frame.session.dialect.doubles(values), "ask");
  };

  /** Rows outside `views` may be left out. `extra` are further columns, over the table. */
  rows({ views, extra }: { views?: Bounds[]; extra?: Columns } = {}): string {
    const { session, table, filter } = this.frame;
    const view = views ? this.narrowedRanges(views) : [];
    const pruning = view.flatMap(({ axis, range }) => pruningTests(table.variables[axis], range));
    const all = fromTable(session, { ...columnsOf(table.variables), ...extra }, [
      ...filter,
      ...pruning,
    ]);
    // If the survey found no unusable row the tests are left out, since each evaluates its term anew.
    const usable = table.dropped > 0 ? usableTests(session, table.variables) : [];
    const inView = view.map(({ axis, range }) => between(axis, double(range[0]), double(range[1])));
    return this.labelled(restrict(all, [...usable, ...inView]));
  }

  /**
   * The partials of each of `slots`, from the groups of the frame's drag; or undefined if a
   * statement is needed. `steps` give the rows their column `slot`.
   */
  async mergeStep(
    steps: Columns[],
    slots: number,
    statistic: MergingStatistic,
  ): Promise<Partials | undefined> {
    const { frame, asks } = this;
    const { step, table } = frame;
    if (!step) return undefined;
    const rows = new Scan({ ...frame, filter: step.filter }, asks).rows({ extra: step.columns });
    const count = sum(asks.map((ask) => table.parts[ask.part].rows));
    return step.merge({ sql: extend(rows, ...steps), slots, count }, statistic);
  }

  /** The range that the views span together, on the axes where that leaves some rows out. */
  private narrowedRanges(views: Bounds[]): { axis: "x" | "y"; range: Range }[] {
    const parts = this.asks.map((ask) => this.frame.table.parts[ask.part]);
    return AXES.flatMap((axis) => {
      const range = unionOf(views.map((bounds) => bounds[axis]));
      const [lo, hi] = unionOf(parts.map((part) => part[`${axis}Range`]));
      return lo >= range[0] && hi <= range[1] ? [] : [{ axis, range }];
    });
  }

  /** Adds the column `ask`. A row that serves several requests comes once for each. */
  private labelled(rows: string): string {
    const { parts, factors } = this.frame.table;
    if (factors.length === 0 && this.asks.length === 1) return extend(rows, { ask: "0" });
    const keys = factors.map((_, i) => `k${i}`);
    const tuples = this.asks.map(({ part }, ask) => [
      String(ask),
      ...parts[part].keys.map(literalOf),
    ]);
    const matches = keys.map((key, i) => `r.${factorColumn(i)} = a.${key}`).join(" AND ");
    const asks = valuesTable("a", ["ask", ...keys], tuples);
    return `SELECT r.*, a.ask FROM (${rows}) AS r JOIN ${asks} ON ${matches || "TRUE"}`;
  }
}

/** Numbers the cells of all requests in one run, so that a single key groups them. */
export class Slots {
  /** The number of slots in all. */
  readonly count: number;

  /** Each of the `asks` has `stride` slots. */
  constructor(
    private readonly asks: number,
    readonly stride: number,
  ) {
    this.count = asks * stride;
  }

  of(cell: string): string {
    return this.asks === 1 ? cell : `(ask * ${double(this.stride)} + ${cell})`;
  }

  askOf(slot: number): number {
    return Math.floor(slot / this.stride);
  }
}
