/** The selected rows, a page at a time. Of a wide file, only the columns in view are drawn. */
import { bisectRight } from "d3-array";
import { PlotError, type Crossfilter } from "trellis-gl";
import { clamp } from "../../../src/core/numbers.js";
import { byId, element } from "../../common/dom.js";
import { countText } from "../../common/wording.js";
import type { Column } from "../columns.js";
import type { Dataset } from "../dataset.js";
import { writeValue } from "../typed.js";

const PAGE_ROWS = 50;
/** In pixels. A width does not depend on the rows on show, so the columns stand still. */
const WIDTHS = { least: 88, most: 240, ofCharacter: 7.5, ofMargins: 34 };
/** This many of a column's sampled values tell how wide it is. */
const VALUES_MEASURED = 8;
/** These lie ready on each side, so that the Tab key always has a next heading to go to. */
const SPARE_COLUMNS = 3;

type Row = Record<string, unknown>;

export interface Order {
  column: Column;
  descending: boolean;
}

type Writer = (value: unknown) => string;

/** Numbers are written with the file's decimal mark, and times in the figure's zone. */
function writerOf({ term }: Column, dataset: Dataset): Writer {
  const measure = dataset.measureOf(term);
  return (value) => (typeof value === "number" ? writeValue(value, measure) : String(value));
}

/** Where each column starts, and then where the last one ends. */
function edgesOf(dataset: Dataset): number[] {
  const edges = [0];
  for (const column of dataset.columns) {
    const texts = column.sample.slice(0, VALUES_MEASURED).map(writerOf(column, dataset));
    const characters = Math.max(...[column.name, ...texts].map(({ length }) => length));
    const width = Math.round(characters * WIDTHS.ofCharacter + WIDTHS.ofMargins);
    edges.push(edges.at(-1)! + clamp(width, WIDTHS.least, WIDTHS.most));
  }
  return edges;
}

function cellOf(value: unknown, { kind }: Column, write: Writer): HTMLElement {
  if (value === null) return element("td", { className: `${kind} missing` }, "missing");
  const text = write(value);
  return element("td", { className: kind, title: text }, text);
}

export class RowsTable {
  /** Without it, the rows are in the file's order. */
  order?: Order;
  private readonly section = byId("rows");
  private readonly scroller = byId("rows-scroller");
  private readonly table = this.scroller.querySelector("table")!;
  private rows?: Crossfilter;
  private dataset?: Dataset;
  /** The columns' edges are measured only once the table is opened. */
  private edges?: number[];
  private offset = 0;
  private count = 0;
  /** The places of the first column that is drawn, and of the one after the last. */
  private window = [0, 0];
  private isStale = false;
  private isFilling = false;

  constructor() {
    const toggle = byId("show-rows");
    toggle.addEventListener("click", () => {
      this.section.hidden = !this.section.hidden;
      toggle.ariaExpanded = String(!this.section.hidden);
      this.refill();
    });
    byId("rows-back").addEventListener("click", () => this.turnTo(this.offset - PAGE_ROWS));
    byId("rows-on").addEventListener("click", () => this.turnTo(this.offset + PAGE_ROWS));
    const followView = (): void => {
      if (String(this.windowInView()) !== String(this.window)) this.refill();
    };
    this.scroller.addEventListener("scroll", followView);
    new ResizeObserver(followView).observe(this.scroller);
  }

  /** Shows the first of the rows that now pass. */
  follow(rows: Crossfilter, dataset: Dataset): void {
    if (dataset !== this.dataset) {
      this.order = undefined;
      this.edges = undefined;
      this.scroller.scrollLeft = 0;
    }
    [this.rows, this.dataset] = [rows, dataset];
    this.turnTo(0);
  }

  private turnTo(offset: number): void {
    if (offset < 0 || (offset > 0 && offset >= this.count)) return;
    this.offset = offset;
    this.scroller.scrollTop = 0;
    this.refill();
  }

  /** A heading sorts up, then down, and then not at all. */
  private sortBy(column: Column): void {
    const before = this.order?.column === column ? this.order : undefined;
    this.order = before?.descending ? undefined : { column, descending: before !== undefined };
    this.turnTo(0);
  }

  private windowInView(): number[] {
    const { scrollLeft, clientWidth } = this.scroller;
    const { edges = [0] } = this;
    const first = bisectRight(edges, scrollLeft) - 1 - SPARE_COLUMNS;
    const end = bisectRight(edges, scrollLeft + clientWidth) + SPARE_COLUMNS;
    return [Math.max(0, first), Math.min(edges.length - 1, end)];
  }

  private refill(): void {
    this.isStale = true;
    if (!this.isFilling) void this.fillWhileStale();
  }

  private async fillWhileStale(): Promise<void> {
    this.isFilling = true;
    this.table.ariaBusy = "true";
    while (this.isStale && this.rows && !this.section.hidden) {
      this.isStale = false;
      try {
        await this.fill(this.rows, this.dataset!);
      } catch (error) {
        // The file has been closed, or the figure shows the same error.
        if (!(error instanceof PlotError)) reportError(error);
        this.table.tBodies[0].replaceChildren();
      }
    }
    this.isFilling = false;
    this.table.ariaBusy = "false";
  }

  private async fill(source: Crossfilter, dataset: Dataset): Promise<void> {
    const { offset, order } = this;
    const edges = (this.edges ??= edgesOf(dataset));
    const [first, end] = (this.window = this.windowInView());
    const columns = dataset.columns.slice(first, end);
    const [count, rows] = await Promise.all([
      source.count(),
      source.rows({
        columns: columns.map(({ name }) => name),
        offset,
        limit: PAGE_ROWS,
        orderBy: order && { column: order.column.term, descending: order.descending },
      }),
    ]);
    this.count = count;
    const stretch = `${countText(offset + 1)} to ${countText(offset + rows.length)}`;
    byId("rows-shown").textContent =
      count > 0 ? `Rows ${stretch} of ${countText(count)}` : "No row passes the filters";
    // A disabled button would drop the focus.
    byId("rows-back").ariaDisabled = String(offset === 0);
    byId("rows-on").ariaDisabled = String(offset + PAGE_ROWS >= count);

    const { style } = this.table;
    style.width = `${edges[end] - edges[first]}px`;
    style.marginLeft = `${edges[first]}px`;
    this.scroller.style.setProperty("--width", `${edges.at(-1)}px`);
    this.showHeadings(columns, edges.slice(first), order);
    this.showRows(rows, columns, dataset);
  }

  private showHeadings(columns: Column[], edges: number[], order: Order | undefined): void {
    const line = this.table.tHead!.rows[0];
    const focused = line.querySelector<HTMLButtonElement>(":focus")?.value;
    const buttons = columns.map((column) => {
      const { name } = column;
      const onclick = (): void => this.sortBy(column);
      return element("button", { value: name, title: `Sort by ${name}`, onclick }, name);
    });
    const headings = columns.map((column, i) => {
      const heading = element("th", { scope: "col", className: column.kind }, buttons[i]);
      heading.style.width = `${edges[i + 1] - edges[i]}px`;
      if (order?.column === column)
        heading.ariaSort = order.descending ? "descending" : "ascending";
      return heading;
    });
    line.replaceChildren(...headings);
    buttons.find(({ value }) => value === focused)?.focus({ preventScroll: true });
  }

  private showRows(rows: Row[], columns: Column[], dataset: Dataset): void {
    const writers = columns.map((column) => writerOf(column, dataset));
    const lines = rows.map((row) =>
      element(
        "tr",
        {},
        ...columns.map((column, i) => cellOf(row[column.name], column, writers[i])),
      ),
    );
    this.table.tBodies[0].replaceChildren(...lines);
  }
}
