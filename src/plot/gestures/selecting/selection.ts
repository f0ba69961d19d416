/**
 * Selecting, a whole feature that loads on demand. The chart owns the selection, which is a filter
 * and so holds rows. This file turns gestures into the next filter, and shows it.
 */
import { PlotError, toPlotError } from "../../../core/errors.js";
import { Job } from "../../../core/job.js";
import { formatCount } from "../../../core/limits.js";
import { isEqual } from "../../../core/values.js";
import type { Filter } from "../../../grid/filter.js";
import { describeKeys } from "../../../interact/keyboard.js";
import { Drawing, type Overlay } from "../../../interact/overlay.js";
import { panelAt, selects, type SelectingDrag, type Selector } from "../../../interact/surface.js";
import { isDrawn, isTestOf } from "../../../panels/region.js";
import type { Point } from "../../../trellis/figure.js";
import { isInBox } from "../../../trellis/points.js";
import type { Readout } from "../../readout/readout.js";
import { isZoomed } from "../../spec/state.js";
import type { Numbers } from "../../stages/stages.js";
import type { Host } from "../host.js";
import { shapeOf, testsOfBrush, type BrushShape } from "./brush.js";
import { Clearing } from "./clearing.js";
import { infoOf } from "./count.js";
import { brushing, cursorOf, Drag, reshaping } from "./drag.js";
import { KeyButtons } from "./key-buttons.js";
import { ARROWS, nudged } from "./nudge.js";
import { handleOutlines, regionOutlines } from "./picture.js";
import { extentOf, gripAt } from "./reshape.js";
import { targetOf, type Target } from "./target.js";
import { barsOf, chosenIn, groupKeyOf, toggled, type GroupKey } from "./toggles.js";

/** From how many pixels away an edge can be taken hold of. */
const REACH = { mouse: 5, touch: 14 };

export class Selection implements Selector {
  /** What the frame on the canvas offers. */
  private numbers?: Numbers;
  private targets: Target[] = [];
  private key?: GroupKey;
  /** The value that this last gave the chart, which tells it from one that came from outside. */
  private given?: Filter;
  private drag?: Drag;
  /** The panel in which keys move the selection: the last that the pointer worked in. */
  private panel = 0;
  private counting?: Job;
  private readonly drawing: Drawing;
  private readonly keyButtons: KeyButtons;
  private readonly clearing: Clearing;
  private readonly status: HTMLElement;

  constructor(
    private readonly chart: Host,
    private readonly overlay: Overlay,
  ) {
    this.drawing = new Drawing(overlay);
    this.keyButtons = new KeyButtons(
      overlay,
      (entry) => this.toggleGroup(entry),
      () => this.clear(),
    );
    this.clearing = new Clearing(overlay, (filter) => this.commit(filter));
    this.status = overlay.add("div", "width:1px;height:1px;overflow:hidden;opacity:0");
    this.status.role = "status";
    chart.scope.defer(() => this.dropPending());
  }

  /** The shape that a drag draws; undefined where it does not select. */
  private get tool(): BrushShape | undefined {
    const drag = this.chart.scheduler.state?.settings.drag;
    return selects(drag) && this.targets.length > 0 ? drag : undefined;
  }

  /** A selection that came with a new spec may not parse. That spec's own frame will refuse it. */
  private get selected(): Filter | undefined {
    const { selected } = this.chart;
    try {
      this.targets[0].testsOf(selected ?? []);
      return selected;
    } catch {
      return undefined;
    }
  }

  get hint(): string | undefined {
    if (!this.tool) return undefined;
    const space = barsOf(this.targets[0])
      ? "Space reads, and Enter toggles the bar"
      : "Space reads";
    const rest = `+ and − zoom · 0 resets · ${space}`;
    if (!this.nudgeTarget()) return `Arrows pan · ${rest} · Enter selects the view`;
    const arrows = "Arrows move the selection · Alt+arrows resize it · Escape clears it";
    return `${arrows} · Shift+arrows pan · ${rest}`;
  }

  /** Follows a new frame, and a selection that the chart was given from outside. */
  refresh(): void {
    this.catchUp();
    this.drag?.check();
    this.draw();
  }

  cursorAt(point: Point): string | undefined {
    if (!this.tool) return undefined;
    const grip = this.gripAt(point, REACH.mouse)?.grip;
    if (grip) return cursorOf(grip);
    return this.entryAt(point) >= 0 ? "pointer" : undefined;
  }

  press(start: Point, isTouch: boolean): SelectingDrag | undefined {
    this.catchUp();
    const { tool, selected: before } = this;
    const held = this.gripAt(start, isTouch ? REACH.touch : REACH.mouse);
    const panel = held?.panel ?? panelAt(this.numbers?.layout, start);
    if (!tool || panel < 0) return undefined;
    const first = this.targets[panel];
    const follower = held
      ? reshaping(held.grip, start, first, before!)
      : brushing(shapeOf(tool, first), start, first, this.toggledGroups(first));
    this.panel = panel;
    this.drag = new Drag(follower, {
      target: () => {
        this.catchUp();
        return this.tool && this.targets[panel];
      },
      step: (filter) => (this.canSelectIn(first) ? this.step(filter, true) : this.dropPending()),
      finish: (filter) => this.commit(filter),
      // Those who have followed the steps must hear of the way back.
      undo: () => this.step(before ?? [], false),
    });
    return this.drag;
  }

  /**
   * A click toggles a group or a bar, and elsewhere clears the selection. A finger has no other way
   * to read a value, so a tap on one clears nothing.
   */
  click(point: Point, reading: Readout | undefined, isTouch: boolean): void {
    const filter = this.selected;
    if (!this.tool || this.toggleBar(reading)) return;
    if (this.entryAt(point) >= 0) return this.toggleGroup(this.entryAt(point));
    if (!filter || (isTouch && reading)) return;
    this.clearing.click(filter, isZoomed(this.numbers!.state.view));
  }

  /** False unless the reading is of a category's bar, in a plot that selects. */
  toggleBar(reading: Readout | undefined): boolean {
    const [target] = this.targets;
    const bars = this.tool && barsOf(target);
    if (!bars || !reading?.category) return false;
    this.commit(toggled(this.selected ?? [], target, bars, reading.category.name));
    return true;
  }

  selectView(panel: number): void {
    const target = this.targets[panel];
    if (!this.tool || !this.canSelectIn(target)) return;
    const [x, y] = target.axes.map(({ span }) => span);
    const corners = [0, 1].map((end): Point => [x[end], y[end]]);
    const shape = shapeOf(this.tool === "lasso" ? "box" : this.tool, target);
    this.panel = panel;
    this.commit([...testsOfBrush(shape, corners, target), ...this.toggledGroups(target)]);
  }

  nudge(key: string, resizes: boolean): boolean {
    const filter = this.selected;
    const target = Object.hasOwn(ARROWS, key) && this.nudgeTarget();
    if (!target) return false;
    const next = nudged(filter!, target, ARROWS[key], resizes);
    if (!isEqual(next, filter)) this.commit(next);
    return true;
  }

  clear(): boolean {
    if (!this.selected) return false;
    this.commit([]);
    return true;
  }

  private nudgeTarget(): Target | undefined {
    const filter = this.selected;
    if (!this.tool || !filter) return undefined;
    const candidates = [this.targets[this.panel], ...this.targets];
    return candidates.find((target) => target && extentOf(filter, target).some(Boolean));
  }

  /** An edge may stand on a panel's frame, so it can be held from just outside. */
  private gripAt(point: Point, reach: number) {
    const filter = this.selected;
    if (!filter) return undefined;
    const panels = this.numbers?.layout.panels ?? [];
    const inside = panels.findIndex((box) => isInBox(point, box));
    const panel = inside >= 0 ? inside : panels.findIndex((box) => isInBox(point, box, reach));
    const grip = panel >= 0 && gripAt(point, filter, this.targets[panel], reach);
    return grip ? { panel, grip } : undefined;
  }

  private entryAt(point: Point): number {
    return this.key?.entries.findIndex(({ box }) => isInBox(point, box)) ?? -1;
  }

  private toggleGroup(entry: number): void {
    const key = this.key!;
    this.commit(toggled(this.selected ?? [], this.targets[0], key, key.values[entry]));
  }

  /** The tests that a new brush keeps. It replaces the rest, since the figure does not show them. */
  private toggledGroups({ axes, testsOf }: Target): Filter {
    const filter = this.selected ?? [];
    const tests = testsOf(filter);
    return filter.filter((_, i) => isTestOf(tests[i], this.key?.term) && !isDrawn(tests[i], axes));
  }

  private canSelectIn({ columns }: Target): boolean {
    if (columns.some((column) => column !== undefined)) return true;
    const cure = "Plot x and y as columns, without coordConversion.";
    const message = `These axes show no terms that a filter can test. ${cure}`;
    this.chart.report(new PlotError("unsupported", message));
    return false;
  }

  /** A call may have changed the chart's selection some time before its frame comes. */
  private catchUp(): void {
    const { chart } = this;
    const numbers = chart.renderer.frame?.numbers;
    if (numbers && numbers !== this.numbers) {
      this.numbers = numbers;
      this.targets = numbers.layout.panels.map((_, panel) => targetOf(numbers, panel));
      this.key = groupKeyOf(numbers);
    }
    if (isEqual(chart.selected, this.given)) return;
    this.given = chart.selected;
    this.dropPending();
  }

  private dropPending(): void {
    this.drag?.drop();
    this.drag = undefined;
    this.counting?.cancel();
    this.clearing.forget();
  }

  private set(filter: Filter, isDragging: boolean): void {
    this.given = filter.length > 0 ? filter : undefined;
    this.chart.setSelected(this.given, isDragging);
    this.draw();
  }

  private step(filter: Filter, isDragging: boolean): void {
    const { events } = this.chart;
    this.set(filter, isDragging);
    if (events.has("selecting")) events.emit("selecting", { filter: structuredClone(filter) });
  }

  /** Makes a selection stand, and tells the listeners. */
  private commit(filter: Filter): void {
    this.dropPending();
    const job = (this.counting = new Job());
    this.set(filter, false);
    if (filter.length > 0) return void this.announce(filter, job);
    this.status.textContent = "Selection cleared";
    this.chart.events.emit("select", null);
  }

  private async announce(filter: Filter, job: Job): Promise<void> {
    const numbers = this.numbers!;
    try {
      job.throwIfCancelled();
      const info = await infoOf(numbers, filter, job);
      job.throwIfCancelled();
      this.status.textContent = `Selected rows: ${formatCount(info.count)}`;
      this.chart.events.emit("select", info);
    } catch (error) {
      if (job.signal.aborted) return;
      // A newer frame may have freed the rows that were being counted.
      this.catchUp();
      if (this.numbers !== numbers) return this.announce(filter, job);
      this.chart.report(toPlotError(error));
    }
  }

  private draw(): void {
    const scene = this.chart.renderer.frame?.scene;
    if (!scene || this.targets.length === 0) return;
    const { targets, tool } = this;
    const filter = this.selected ?? [];
    this.drawing.show([
      ...targets.flatMap((target) => regionOutlines(filter, target, scene)),
      ...(tool ? targets.flatMap((target) => handleOutlines(filter, target, scene)) : []),
    ]);
    const tests = targets[0].testsOf(filter);
    const chosen = this.key && chosenIn(tests, this.key);
    this.keyButtons.show(tool || chosen ? this.key : undefined, chosen, scene.theme, !tool);
    // What taps have toggled, taps can undo, and the button would only hide a bar from them.
    const choices = [this.key, barsOf(targets[0])];
    const areToggles = tests.every((test) => choices.some((one) => isTestOf(test, one?.term)));
    const hasSidewaysBars = this.numbers!.bound.valueAxis?.name === "x";
    this.clearing.showButton(Boolean(tool) && !areToggles, scene, hasSidewaysBars);
    describeKeys(this.overlay.surface, this.hint);
  }
}
