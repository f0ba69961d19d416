/** Joins the pointer, the keys and the overlay to a chart. */
import { toPlotError } from "../../core/errors.js";
import { watchKeys } from "../../interact/keyboard.js";
import { Overlay } from "../../interact/overlay.js";
import { watchPointers, watchWheel } from "../../interact/pointer.js";
import { selects, Surface, type Controller, type Move, type Spot } from "../../interact/surface.js";
import type { Layout } from "../../trellis/layout.js";
import { handled } from "../page/backlog.js";
import { hasSameMeanings, isZoomed, type State } from "../spec/state.js";
import type { Host } from "./host.js";
import { Hover } from "./hover.js";
import { movedView } from "./navigate.js";
import type { Selection } from "./selecting/selection.js";

class Interaction implements Controller {
  readonly overlay: Overlay;
  private readonly hovering: Hover;
  selection?: Selection;
  isPanning = false;

  constructor(
    private readonly chart: Host,
    private readonly canvas: HTMLCanvasElement,
  ) {
    const surface = new Surface(canvas, chart.scope);
    this.overlay = new Overlay(surface, chart.mount.box === canvas, () => this.reset());
    this.hovering = new Hover(chart, this.overlay);
    surface.style("touch-action", "pan-y");
    surface.style("user-select", "none");
    surface.style("-webkit-tap-highlight-color", "transparent");
    surface.onScroll(() => this.hover());
    watchPointers(surface, this);
    watchWheel(surface, this, this.overlay);
    watchKeys(surface, this, this.overlay);
  }

  get layout(): Layout | undefined {
    return this.chart.renderer.frame?.scene.layout;
  }

  get drag(): Controller["drag"] {
    return this.chart.scheduler.state?.settings.drag ?? "pan";
  }

  /** Brings the overlay up to date with a new picture, or a change of `drag` or `selection`. */
  refresh(): void {
    const { frame } = this.chart.renderer;
    if (!frame || !this.chart.scheduler.accepted) return;
    this.canvas.style.touchAction = this.drag ? "pan-y" : "pan-x pan-y";
    this.overlay.follow(frame.scene, isZoomed(frame.numbers.state.view));
    this.selection?.refresh();
    this.hovering.refresh();
  }

  /** Moves the newest view that is wanted, so that no step is lost while frames lag behind. */
  move(move: Move): void {
    const { state } = this.chart.scheduler;
    const numbers = this.chart.renderer.frame?.numbers;
    if (!state || !numbers || !hasSameMeanings(state, numbers.state)) return;
    const view = movedView(numbers, state.view, move);
    if (view) void this.chart.showView(view);
  }

  reset(): void {
    if (isZoomed(this.chart.scheduler.state?.view)) void this.chart.showView({});
  }

  hover(spot?: Spot): void {
    this.hovering.moveTo(spot);
  }

  click(spot: Spot, isTouch = false): void {
    this.selection?.click(spot.point, this.hovering.readoutAt(spot), isTouch);
    this.hovering.click(spot);
  }

  read(key: string): boolean {
    const { hovering, selection } = this;
    const isClick = hovering.isReading && (key === " " || key === "Enter");
    // While a category's bar is being read, Space and Enter toggle it.
    const hasToggled = isClick && selection?.toggleBar(hovering.readout);
    if (key === "Enter" && selects(this.drag)) return Boolean(hasToggled);
    return hovering.key(key);
  }
}

/** A chart's handle on its interaction. It does nothing for a canvas that is not in a page. */
export class Controls {
  private interaction?: Interaction;
  private loading?: Promise<void>;

  constructor(private readonly chart: Host) {}

  /** Makes gestures work, if the canvas is in a page. */
  start(): void {
    const { box, canvas } = this.chart.mount;
    if (this.interaction || !box?.ownerDocument.defaultView) return;
    this.interaction = new Interaction(this.chart, canvas as HTMLCanvasElement);
  }

  /**
   * Selecting loads on demand, while the frame is made. This holds back a call's promise until it is
   * there, so that gestures work once that resolves.
   */
  whenReady(work: Promise<void>): Promise<void> {
    const { mount, scheduler, selected } = this.chart;
    const isWanted = mount.box && (selected || selects(scheduler.state?.settings.drag));
    if (!isWanted || this.interaction?.selection) return work;
    this.loading ??= this.loadSelecting();
    return handled(Promise.all([work, this.loading]).then(() => undefined));
  }

  /** New limits end no zoom while a pointer pans, or a live window would pull against the hand. */
  sparingPan(next: State): State {
    const { state } = this.chart.scheduler;
    const isHeld = this.interaction?.isPanning && state && hasSameMeanings(state, next);
    return isHeld ? { ...next, view: state.view } : next;
  }

  showProgress(fraction: number): void {
    this.interaction?.overlay.showProgress(fraction);
  }

  refresh(): void {
    if (!this.chart.scope.closed) this.interaction?.refresh();
  }

  private async loadSelecting(): Promise<void> {
    try {
      const { Selection } = await import("./selecting/selection.js");
      if (this.chart.scope.closed) return;
      this.start();
      const { interaction } = this;
      if (interaction) interaction.selection = new Selection(this.chart, interaction.overlay);
      this.refresh();
    } catch (error) {
      const failure = toPlotError(error);
      this.chart.report(failure);
      throw failure;
    } finally {
      this.loading = undefined;
    }
  }
}
