/** The list in which every column is a filter. Only the cards in view are counted and drawn. */
import { PlotError, type Filter } from "trellis-gl";
import { Job } from "../../../src/core/job.js";
import { run, type Steps } from "../../../src/core/steps.js";
import { byId, say } from "../../common/dom.js";
import { countText } from "../../common/wording.js";
import type { Dataset } from "../dataset.js";
import type { Open, Session } from "../session.js";
import { Card } from "./card.js";
import { isTestOf, testsOfTops } from "./edit.js";

export class ColumnList {
  private readonly list = byId("column-cards");
  private readonly search = byId<HTMLInputElement>("column-search");
  private readonly observer = new IntersectionObserver((entries) => this.noteMoves(entries));
  private cards = new Map<Element, Card>();
  private readonly inView = new Set<Card>();
  private dataset?: Dataset;
  /** The tests of a box or a lasso that is still being drawn on the figure. */
  private brush: Filter = [];
  private isStale = false;
  private isCounting = false;
  private firstFigure?: Promise<void>;

  /** `figureDrawn` lets a new file's figure have the processor before the list takes it. */
  constructor(
    private readonly session: Session,
    private readonly figureDrawn: () => Promise<void>,
  ) {
    this.search.addEventListener("input", () => this.showMatches());
    // The event does not bubble.
    this.list.addEventListener("toggle", () => this.recount(), { capture: true });
    session.subscribe((open) => this.follow(open));
  }

  showBrush(brush: Filter): void {
    this.brush = brush;
    this.recount();
  }

  private follow(open: Open | undefined): void {
    if (open?.dataset !== this.dataset) this.fill(open?.dataset);
    for (const card of this.inView) card.showTests();
    this.showBrush([]);
  }

  private fill(dataset: Dataset | undefined): void {
    const { list, observer, search } = this;
    this.dataset = dataset;
    this.firstFigure = this.figureDrawn();
    const columns = dataset?.columns ?? [];
    const cards = columns.map(
      (column) => new Card(column, dataset!, this.session, () => this.recount()),
    );
    this.cards = new Map(cards.map((card) => [card.element, card]));
    this.inView.clear();
    observer.disconnect();
    list.replaceChildren();
    for (const { element } of cards) observer.observe(list.appendChild(element));
    search.value = "";
    search.placeholder = `Search ${countText(columns.length)} column${columns.length > 1 ? "s" : ""}`;
    this.showMatches();
  }

  private showMatches(): void {
    const text = this.search.value.trim().toLowerCase();
    const cards = [...this.cards.values()];
    for (const card of cards) card.element.hidden = !card.matches(text);
    const hasNone = cards.every(({ element }) => element.hidden);
    say(byId("no-column"), text && hasNone ? "No column has that name." : "");
    this.list.scrollTop = 0;
  }

  private noteMoves(entries: IntersectionObserverEntry[]): void {
    for (const { target, isIntersecting } of entries) {
      const card = this.cards.get(target);
      if (!card) continue;
      if (isIntersecting) this.inView.add(card);
      else if (!target.contains(document.activeElement)) this.inView.delete(card);
      if (!isIntersecting) card.undraw();
    }
    this.recount();
  }

  /** A round of counting runs to its end, or a drag would show nothing until the hand rests. */
  private recount(): void {
    this.isStale = true;
    this.list.ariaBusy = "true";
    if (!this.isCounting) void this.countWhileStale();
  }

  private async countWhileStale(): Promise<void> {
    this.isCounting = true;
    try {
      while (this.isStale) {
        await this.firstFigure;
        this.isStale = false;
        await run(this.countInView(), new Job());
      }
    } finally {
      this.isCounting = false;
      this.list.ariaBusy = "false";
    }
  }

  private *countInView(): Steps {
    const { open } = this.session;
    if (!open) return;
    const { figure, dataset } = open;
    for (const card of this.inView) {
      if (dataset !== this.dataset) return;
      if (!card.element.open) continue;
      try {
        // A column's own top values are left out, so that any of its values can be ticked.
        const tops = (yield* testsOfTops(figure, dataset)).filter(
          (test) => !isTestOf(test, card.column.term, dataset),
        );
        yield* card.count([...tops, ...this.brush]);
      } catch (error) {
        // A filter that cannot be applied fails the figure too, which then says why.
        if (!(error instanceof PlotError)) throw error;
      }
      if (!this.inView.has(card)) card.undraw();
    }
  }
}
