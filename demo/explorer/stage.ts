/** The plot, and the lines around it that say how the drawing went. */
import { plot, type Filter, type Plot, type Result, type Spec, type Warning } from "trellis-gl";
import { Job } from "../../src/core/job.js";
import { byId, chosenIn, element, say } from "../common/dom.js";
import type { Rows } from "../common/rows.js";
import { currentTheme } from "../common/theme.js";
import { timeLabels } from "../common/times.js";
import { hasWebGL2 } from "../common/webgl.js";
import { countText } from "../common/wording.js";
import type { Dataset } from "./dataset.js";
import { drawnSpec } from "./drawn-spec.js";
import { inPageWords } from "./messages.js";
import { optionAt } from "./options.js";
import type { Figure, View } from "./saved.js";

interface Gestures {
  onView(view: View | undefined): void;
  onBrush(filter: Filter): void;
}

const NO_WEBGL = "This browser has no WebGL2, so the figure is drawn on the CPU.";
const RELATIONS = ["scales.relation", "scales.x.relation", "scales.y.relation"];

const limitsText = ({ xlim, ylim }: View): string => JSON.stringify([xlim, ylim]);

export class Stage {
  chart?: Plot;
  private shown?: { figure: Figure; dataset: Dataset };
  private view?: View;
  /** The limits with no zoom, which tell a gesture that resets from one that zooms. */
  private home?: string;
  private coords?: Result["coords"];
  /** What each backend took for the figure that `timed` describes. */
  private times = new Map<string, number>();
  private timed = "";
  private turn = 0;
  private cutting?: Job;

  constructor(private readonly gestures: Gestures) {
    byId("tool").addEventListener("change", () => void this.changeTool());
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

  async show(figure: Figure, dataset: Dataset): Promise<void> {
    if (dataset !== this.shown?.dataset) this.clear();
    this.shown = { figure, dataset };
    const turn = ++this.turn;
    byId("figure").ariaBusy = "true";
    try {
      this.cutting?.cancel();
      this.cutting = new Job();
      const rows = await dataset.rowsInSlices(figure.top, this.cutting);
      if (turn !== this.turn) return;
      const spec = this.specOf(figure, rows);
      const start = performance.now();
      const chart = await this.draw(spec, figure.view);
      const elapsed = performance.now() - start;
      if (turn !== this.turn) return;
      const result = await chart.read();
      if (turn !== this.turn) return;
      if (!this.view) this.home = limitsText(result);
      this.coords = result.coords;
      say(byId("plot-error"));
      this.report(result, elapsed);
    } catch (error) {
      if (turn !== this.turn) return;
      say(byId("plot-error"), inPageWords(error));
      say(byId("status"));
      this.warn([]);
    }
    byId("figure").ariaBusy = "false";
  }

  clear(): void {
    this.turn++;
    this.cutting?.cancel();
    this.chart?.destroy();
    this.chart = this.shown = this.view = this.home = undefined;
    this.times.clear();
    for (const id of ["plot-error", "warnings", "status"]) say(byId(id));
  }

  private specOf(figure: Figure, { data, levels }: Rows): Spec {
    const { spec, view } = figure;
    return {
      ...drawnSpec(figure),
      coords: view?.coords ?? spec.coords,
      data,
      levels: { ...levels, ...spec.levels },
      backend: spec.backend === "gpu" && !hasWebGL2() ? "cpu" : spec.backend,
      theme: currentTheme(),
      drag: chosenIn(byId("tool")) as Spec["drag"],
    };
  }

  private async draw(spec: Spec, view: View | undefined): Promise<Plot> {
    const drawn = this.chart?.setSpec(spec);
    const chart = (this.chart ??= this.create(spec));
    // The view's coords may differ from the last spec's, and that would end the zoom.
    const isShown = view === this.view && !view?.coords;
    const zoomed = isShown ? undefined : chart.zoomTo(view && { xlim: view.xlim, ylim: view.ylim });
    this.view = view;
    await Promise.all([drawn, zoomed, chart.settled()]);
    return chart;
  }

  private create(spec: Spec): Plot {
    const chart = plot(byId("figure"), spec);
    chart.on("error", (error) => say(byId("plot-error"), inPageWords(error)));
    // The warnings are listed from each result, so the console need not repeat them.
    chart.on("warning", () => undefined);
    chart.on("view", ({ xlim, ylim, source }) => {
      // Free scales have no limits in common to save.
      const isFree = RELATIONS.some((path) => optionAt(this.shown!.figure.spec, path) === "free");
      if (source !== "user" || isFree) return;
      const view = { xlim, ylim, coords: this.coords };
      this.view = limitsText(view) === this.home ? undefined : view;
      this.gestures.onView(this.view);
    });
    chart.on("select", (selection) => {
      if (!selection) return;
      chart.update({ selection: null }).catch(() => undefined);
      this.gestures.onBrush(selection.filter);
    });
    return chart;
  }

  private report({ panels, backend, warnings }: Result, elapsed: number): void {
    const { figure, dataset } = this.shown!;
    const timed = JSON.stringify({ ...figure, spec: { ...figure.spec, backend: undefined } });
    if (timed !== this.timed) this.times.clear();
    this.timed = timed;
    // Going back to a backend may only repaint what it has cached, so the first time stands.
    if (!this.times.has(backend)) this.times.set(backend, elapsed);

    const rows = panels.reduce((sum, panel) => sum + panel.rows, 0);
    const share = rows < dataset.length ? `${countText(rows)} of ` : "";
    const times = timeLabels(this.times, backend);
    const status = byId("status");
    status.replaceChildren(
      element("span", {}, `${share}${countText(dataset.length)} rows`),
      ...times,
    );
    status.hidden = false;
    this.warn(warnings);
  }

  private warn(warnings: Warning[]): void {
    const { figure, dataset } = this.shown!;
    const messages = [...dataset.warnings, ...warnings].map(inPageWords);
    if (figure.spec.backend === "gpu" && !hasWebGL2()) messages.push(NO_WEBGL);
    byId("warnings").replaceChildren(...messages.map((text) => element("li", {}, text)));
    byId("warnings").hidden = messages.length === 0;
  }
}
