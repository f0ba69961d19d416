/** The selected rows, a page at a time. Of a wide file, only the columns in view are drawn. */
import { PlotError, type Crossfilter } from "trellis-gl";
import { byId, element } from "../../common/dom.js";
import { countText } from "../../common/wording.js";
import type { Column } from "../columns.js";
import type { Dataset } from "../dataset.js";
import { writeValue } from "../typed.js";

const PAGE_ROWS = 50;
/** All columns have this width in pixels, so those in view follow from the scrolling. */
const COLUMN_WIDTH = 148;
/** These lie ready on each side, so that the Tab key always has a next heading to go to. */
const SPARE_COLUMNS = 3;

type Row = Record<string, unknown>;

interface Order {
  column: Column;
  descending: boolean;
}

function cellOf(value: unknown, column: Column, dataset: Dataset): HTMLElement {
  const className = column.kind;
  if (value === null) return element("td", { className: `${className} missing` }, "missing");
  const text =
    typeof value === "number" ? writeValue(value, dataset.measureOf(column.term)) : String(value);
  return element("td", { className, title: text }, text);
}

export class RowsTable {
  private readonly section = byId("rows");
  private readonly scroller = byId("rows-scroller");
  private readonly table = this.scroller.querySelector("table")!;
  private rows?: Crossfilter;
  private dataset?: Dataset;
  private offset = 0;
  private count = 0;
  private order?: Order;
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
    const first = Math.floor(scrollLeft / COLUMN_WIDTH) - SPARE_COLUMNS;
    const end = Math.ceil((scrollLeft + clientWidth) / COLUMN_WIDTH) + SPARE_COLUMNS;
    return [Math.max(0, first), Math.min(this.dataset?.columns.length ?? 0, end)];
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
    style.width = `${columns.length * COLUMN_WIDTH}px`;
    style.marginLeft = `${first * COLUMN_WIDTH}px`;
    this.scroller.style.setProperty("--width", `${dataset.columns.length * COLUMN_WIDTH}px`);
    this.showHeadings(columns, order);
    this.showRows(rows, columns, dataset);
  }

  private showHeadings(columns: Column[], order: Order | undefined): void {
    const line = this.table.tHead!.rows[0];
    const focused = line.querySelector<HTMLButtonElement>(":focus")?.value;
    const buttons = columns.map((column) => {
      const { name } = column;
      const onclick = (): void => this.sortBy(column);
      return element("button", { value: name, title: `Sort by ${name}`, onclick }, name);
    });
    const headings = columns.map((column, i) => {
      const heading = element("th", { scope: "col", className: column.kind }, buttons[i]);
      if (order?.column === column)
        heading.ariaSort = order.descending ? "descending" : "ascending";
      return heading;
    });
    line.replaceChildren(...headings);
    buttons.find(({ value }) => value === focused)?.focus({ preventScroll: true });
  }

  private showRows(rows: Row[], columns: Column[], dataset: Dataset): void {
    const lines = rows.map((row) =>
      element("tr", {}, ...columns.map((column) => cellOf(row[column.name], column, dataset))),
    );
    this.table.tBodies[0].replaceChildren(...lines);
  }
}
