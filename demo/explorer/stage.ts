/** The plot, the crossfilter that gives it its rows, and the lines that say how the drawing went. */
import { crossfilter, plot } from "trellis-gl";
import type { Crossfilter, Filter, Plot, Result, Spec, Warning } from "trellis-gl";
import { Job } from "../../src/core/job.js";
import { sum } from "../../src/core/numbers.js";
import { byId, chosenIn, element, say } from "../common/dom.js";
import type { Rows } from "../common/rows.js";
import { currentTheme } from "../common/theme.js";
import { timeLabels } from "../common/times.js";
import { hasWebGL2 } from "../common/webgl.js";
import { countText } from "../common/wording.js";
import type { Dataset } from "./dataset.js";
import { inPageWords } from "./messages.js";
import { optionAt } from "./options.js";
import { drawnSpec, limitsSetBy, type Figure, type View } from "./saved.js";
import type { Open } from "./session.js";
import type { Coords } from "./systems.js";

interface Listeners {
  onView(view: View | undefined): void;
  onReset(): void;
  /** Hears each move of a box or a lasso, and `onBrush` its end. */
  onBrushing(filter: Filter): void;
  onBrush(filter: Filter, coords: Coords | undefined): void;
  /** Hears that other rows are selected. */
  onRows(rows: Crossfilter, dataset: Dataset): void;
}

const NO_WEBGL = "This browser has no WebGL2, so the figure is drawn on the CPU.";
const RELATIONS = ["scales.relation", "scales.x.relation", "scales.y.relation"];
/** Asking for the exact picture at each move of a gesture would hold up its quick drafts. */
const REST_MS = 150;

const rest = () => new Promise((resolve) => setTimeout(resolve, REST_MS));

/** Top values leave rows out as a filter does, but have no chip to say so. */
function topsText({ top = [] }: Figure, { levels = {} }: Rows): string {
  const cuts = top.filter(({ column, among }) => !among || among.length > levels[column].length);
  const texts = cuts.map(({ column }) => `top ${levels[column].length} of ${column}`);
  return texts.length > 0 ? ` (${texts.join(", ")})` : "";
}

export class Stage {
  chart?: Plot;
  /** Resolves when the newest figure is drawn, has failed, or has been overtaken. */
  drawing = Promise.resolve();
  private shown?: Open;
  /** The rows that the figure's top values leave, and the crossfilter that holds them. */
  private source?: { rows: Rows; crossfilter: Crossfilter };
  /** Whether the chart has been given the newest spec, so that a gesture need not give it again. */
  private hasSpec = false;
  private view?: View;
  /** Free scales have no limits in common, so their zoom is no part of the figure. */
  private isFreelyZoomed = false;
  /** The limits with no zoom, which tell a gesture that resets from one that zooms. */
  private home?: string;
  private coords?: Result["coords"];
  /** What each backend took for the figure that `timed` describes. */
  private times = new Map<string, number>();
  private timed = "";
  private turn = 0;
  private cutting?: Job;

  constructor(private readonly listeners: Listeners) {
    byId("tool").addEventListener("change", () => void this.changeTool());
    byId("reset").addEventListener("click", () => {
      if (this.isFreelyZoomed) this.chart?.zoomTo(undefined).catch(() => undefined);
      this.isFreelyZoomed = false;
      listeners.onReset();
      byId("figure").querySelector("canvas")?.focus();
    });
  }

  /** The first tool that selects has its code to fetch, and the figure is busy until it works. */
  private async changeTool(): Promise<void> {
    const { turn } = this;
    const wasBusy = byId("figure").ariaBusy === "true";
    byId("figure").ariaBusy = "true";
    const drag = chosenIn(byId("tool")) as Spec["drag"];
    await this.chart?.update({ drag }).catch(() => undefined);
    if (turn === this.turn && !wasBusy) byId("figure").ariaBusy = "false";
  }

  show(open: Open, isGesture: boolean): void {
    if (open.dataset !== this.shown?.dataset) this.clear();
    this.shown = open;
    this.isFreelyZoomed &&= this.hasFreeScales;
    byId("reset").hidden = !open.figure.view && !this.isFreelyZoomed;
    const isStep = isGesture && this.hasSpec && byId("plot-error").hidden;
    this.drawing = this.attempt((isNewest) =>
      isStep ? this.follow(open, isNewest) : this.redraw(open, isNewest),
    );
  }

  /** Resolves once no newer figure is on its way. */
  async settled(): Promise<void> {
    for (let last; last !== this.drawing;) await (last = this.drawing);
  }

  clear(): void {
    this.turn++;
    this.cutting?.cancel();
    this.chart?.destroy();
    this.source?.crossfilter.destroy();
    this.chart = this.shown = this.source = this.view = this.home = undefined;
    this.hasSpec = this.isFreelyZoomed = false;
    this.times.clear();
    byId("reset").hidden = true;
    for (const id of ["plot-error", "warnings", "passing", "outside", "times"]) say(byId(id));
  }

  private get hasFreeScales(): boolean {
    return RELATIONS.some((path) => optionAt(this.shown!.figure.spec, path) === "free");
  }

  private limitsText(view: View): string {
    return JSON.stringify(limitsSetBy(view, this.shown!.figure.spec));
  }

  private async attempt(work: (isNewest: () => boolean) => Promise<void>): Promise<void> {
    const turn = ++this.turn;
    const isNewest = (): boolean => turn === this.turn;
    byId("figure").ariaBusy = "true";
    try {
      await work(isNewest);
    } catch (error) {
      if (!isNewest()) return;
      say(byId("plot-error"), inPageWords(error));
      for (const id of ["outside", "times"]) say(byId(id));
      if (!this.hasSpec) say(byId("passing"));
      this.warn([]);
    }
    if (isNewest()) byId("figure").ariaBusy = "false";
  }

  /** The chart shows a new view by itself, and a new filter through its crossfilter. */
  private async follow({ figure }: Open, isNewest: () => boolean): Promise<void> {
    this.source!.crossfilter.set("filter", figure.spec.filter ?? null);
    await rest();
    if (isNewest()) await this.report(isNewest);
  }

  private async redraw({ figure, dataset }: Open, isNewest: () => boolean): Promise<void> {
    this.hasSpec = false;
    this.cutting?.cancel();
    this.cutting = new Job();
    const rows = await dataset.rowsInSlices(figure.top, this.cutting);
    if (!isNewest()) return;
    const start = performance.now();
    const isNewSource = rows.data !== this.source?.rows.data;
    const data = isNewSource ? this.crossfilterOf(rows) : this.source!.crossfilter;
    data.set("filter", figure.spec.filter ?? null);
    const drawn = this.draw(this.specOf(figure, rows, data), figure);
    this.source = { rows, crossfilter: data };
    this.hasSpec = true;
    // A crossfilter takes its time zone from its chart, so it is asked nothing before it has one.
    if (isNewSource) this.announceRows();
    await drawn;
    if (!isNewest()) return;
    say(byId("plot-error"));
    await this.report(isNewest, performance.now() - start);
  }

  private crossfilterOf({ data }: Rows): Crossfilter {
    const made = crossfilter(data);
    made.on("change", () => made === this.source?.crossfilter && this.announceRows());
    return made;
  }

  private announceRows(): void {
    this.listeners.onRows(this.source!.crossfilter, this.shown!.dataset);
    // Whatever fails the count fails the figure too, which then says why.
    this.showCount().catch(() => undefined);
  }

  private async showCount(): Promise<number> {
    const { rows, crossfilter } = this.source!;
    const count = await crossfilter.count();
    if (crossfilter !== this.source?.crossfilter || !this.hasSpec) return count;
    const { figure, dataset } = this.shown!;
    const share = count < dataset.length ? `${countText(count)} of ` : "";
    const tops = count < dataset.length ? topsText(figure, rows) : "";
    say(byId("passing"), `${share}${countText(dataset.length)} rows${tops}`);
    return count;
  }

  private specOf(figure: Figure, { levels }: Rows, data: Crossfilter): Spec {
    const { spec, view } = figure;
    return {
      ...drawnSpec(figure),
      coords: view?.coords ?? spec.coords,
      data,
      filter: undefined,
      levels: { ...levels, ...spec.levels },
      backend: spec.backend === "gpu" && !hasWebGL2() ? "cpu" : spec.backend,
      theme: currentTheme(),
      drag: chosenIn(byId("tool")) as Spec["drag"],
    };
  }

  private async draw(spec: Spec, figure: Figure): Promise<void> {
    const { view } = figure;
    byId("figure").classList.toggle("paper", Boolean(spec.width ?? spec.height));
    const drawn = this.chart?.setSpec(spec);
    const chart = (this.chart ??= this.create(spec));
    // The view's coords may differ from the last spec's, and that would end the zoom.
    const isShown = view === this.view && !view?.coords;
    const zoomed = isShown ? undefined : chart.zoomTo(view && limitsSetBy(view, figure.spec));
    this.view = view;
    await Promise.all([drawn, zoomed, chart.settled()]);
  }

  private create(spec: Spec): Plot {
    const chart = plot(byId("figure"), spec);
    chart.on("error", (error) => say(byId("plot-error"), inPageWords(error)));
    // The warnings are listed from each result, so the console need not repeat them.
    chart.on("warning", () => undefined);
    chart.on("view", ({ xlim, ylim, source }) => {
      if (source !== "user") return;
      const view = { xlim, ylim, coords: this.coords };
      const isZoomed = this.limitsText(view) !== this.home;
      this.isFreelyZoomed = isZoomed && this.hasFreeScales;
      this.view = isZoomed && !this.hasFreeScales ? view : undefined;
      this.listeners.onView(this.view);
    });
    chart.on("selecting", ({ filter }) => this.listeners.onBrushing(filter));
    chart.on("select", (selection) => {
      if (!selection) return;
      chart.update({ selection: null }).catch(() => undefined);
      this.listeners.onBrush(selection.filter, this.coords as Coords | undefined);
    });
    return chart;
  }

  /** A gesture has no `elapsed`, since its picture was in the making while the hand moved. */
  private async report(isNewest: () => boolean, elapsed?: number): Promise<void> {
    const [result, count] = await Promise.all([this.chart!.read(), this.showCount()]);
    if (!isNewest()) return;
    if (!this.view && !this.isFreelyZoomed) this.home = this.limitsText(result);
    this.coords = result.coords;

    const { panels, backend, warnings } = result;
    const outside = sum(panels.map(({ rows, rowsInView }) => rows - rowsInView));
    // With several z, a row counts once for each.
    const unit = sum(panels.map(({ rows }) => rows)) > count ? " values" : "";
    say(byId("outside"), outside > 0 ? `${countText(outside)}${unit} outside the limits` : "");
    if (elapsed !== undefined) this.showTimes(backend, elapsed);
    this.warn(warnings);
  }

  private showTimes(backend: string, elapsed: number): void {
    const { figure } = this.shown!;
    const timed = JSON.stringify({ ...figure, spec: { ...figure.spec, backend: undefined } });
    if (timed !== this.timed) this.times.clear();
    this.timed = timed;
    // Going back to a backend may only repaint what it has cached, so the first time stands.
    if (!this.times.has(backend)) this.times.set(backend, elapsed);
    byId("times").replaceChildren(...timeLabels(this.times, backend));
    byId("times").hidden = false;
  }

  private warn(warnings: Warning[]): void {
    const { figure, dataset } = this.shown!;
    const messages = [...dataset.warnings, ...warnings].map(inPageWords);
    if (figure.spec.backend === "gpu" && !hasWebGL2()) messages.push(NO_WEBGL);
    byId("warnings").replaceChildren(...messages.map((text) => element("li", {}, text)));
    byId("warnings").hidden = messages.length === 0;
  }
}
