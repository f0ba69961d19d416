/** Turns a plot's calls into states for the scheduler, and its frames into events and exports. */
import { Emitter } from "../../core/emitter.js";
import { callbackError, PlotError, toPlotError, type Warning } from "../../core/errors.js";
import { Job, printWarning } from "../../core/job.js";
import { badOption, FUNCTION } from "../../core/options.js";
import { Scope } from "../../core/scope.js";
import { suggestion } from "../../core/suggest.js";
import { isEqual } from "../../core/values.js";
import type { Filter, PlotEvents, ViewInfo } from "../../interact/events.js";
import { svgOf } from "../compute.js";
import { Controls } from "../gestures/controls.js";
import { linkOf, type Link } from "../link.js";
import type { Result } from "../result.js";
import { withChanges, type Settings } from "../spec/settings.js";
import type { Spec, SpecChanges } from "../spec/spec.js";
import { appended, looksSame, stateOf, zoomed, type State, type View } from "../spec/state.js";
import { checkSelection } from "../stages/layers.js";
import { handled } from "./backlog.js";
import { mountOn, watchSize, type Mount, type Overrides, type Target } from "./mount.js";
import { panelFramesOf, type PanelFrame } from "./panels.js";
import type { PngOptions } from "./png.js";
import { Renderer, type Frame } from "./renderer.js";
import { Scheduler, type Change } from "./scheduler.js";

const EVENTS = ["hover", "click", "selecting", "select", "view", "progress", "warning", "error"];

export class Chart {
  readonly scope = new Scope();
  readonly mount: Mount;
  readonly renderer: Renderer;
  readonly scheduler: Scheduler;
  readonly events = new Emitter<PlotEvents>((event, error) => {
    const failure = callbackError(`the "${event}" listener`, error);
    if (event === "error") console.warn(failure);
    else this.report(failure);
  });
  readonly controls = new Controls(this);

  /** The first spec, for as long as it is too faulty to make a state: an update may mend it. */
  private faultySpec: unknown;
  /** A call that was refused, until its caller has heard. */
  private refusal?: Promise<void>;
  /** What listeners have heard of so far, so that only changes are announced. */
  private told = { view: {} as View, warnings: new Set<string>() };
  /** The codes of the warnings that have gone to the console. */
  private readonly printed = new Set<string>();
  private readonly userViews = new WeakSet<View>();
  /** The selection that goes with each spec, so that going back to a state restores its own. */
  private readonly selections = new WeakMap<Settings, Filter | undefined>();
  private link?: Link;

  /** `onFrame` tells a host of each picture, before any listener hears, with all its warnings. */
  constructor(
    target: Target,
    spec: Spec,
    private readonly onFrame?: (warnings: readonly Warning[]) => void,
    overrides?: Overrides,
  ) {
    this.mount = { ...mountOn(target, this.scope, spec?.backend), ...overrides };
    this.renderer = new Renderer(this.mount, this.scope);
    this.scheduler = new Scheduler(this.renderer, {
      onStart: () => this.controls.start(),
      onFrame: (frame) => {
        this.announce(frame);
        this.tellLink();
        this.controls.refresh();
      },
      onProgress: (fraction) => {
        this.controls.showProgress(fraction);
        this.events.emit("progress", { fraction });
      },
      onError: (error) => {
        this.tellLink();
        this.controls.refresh();
        this.report(error);
      },
    });
    watchSize(this.mount, this.scope, () => this.followSize());
    const repaint = (): void => this.redraw();
    this.mount.canvas.addEventListener("contextrestored", repaint);
    this.scope.defer(() => this.mount.canvas.removeEventListener("contextrestored", repaint));
    void this.setSpec(spec);
  }

  /** The present selection. A brush stands until the option is given anew. */
  get selected(): Filter | undefined {
    const { state } = this.scheduler;
    return state && this.selections.get(state.settings);
  }

  settled(): Promise<void> {
    this.followSize();
    return this.refusal ?? this.afterChecks(() => this.scheduler.settled());
  }

  setSpec(spec: Spec): Promise<void> {
    return this.change("spec", (state) => {
      if (!state) this.faultySpec = spec;
      return stateOf(this.adapted(spec), state);
    });
  }

  update(changes: SpecChanges): Promise<void> {
    return this.change("spec", (state) => {
      const spec = withChanges(state?.settings ?? this.faultySpec ?? {}, changes);
      if (!state) this.faultySpec = spec;
      const given = Object.entries(changes).filter(([, value]) => value !== undefined);
      const names = given.map(([name]) => name);
      const next = stateOf(this.adapted(spec), state, names);
      if (names.includes("selection")) this.select(next, next.settings.selection);
      return next;
    });
  }

  zoomTo(limits: Parameters<typeof zoomed>[1]): Promise<void> {
    return this.change("view", (state) => zoomed(this.required(state), limits));
  }

  /** Gestures call this instead of `zoomTo`, so that the "view" event can name its source. */
  showView(view: View): Promise<void> {
    this.userViews.add(view);
    return this.change("view", (state) => ({ ...this.required(state), view }));
  }

  setSelected(filter: Filter | undefined, isDragging: boolean): void {
    const { state, accepted } = this.scheduler;
    for (const some of [state, accepted]) if (some) this.select(some, filter);
    this.link?.follow(this, isDragging);
  }

  append(rows: unknown): Promise<void> {
    const { link } = this;
    if (!link) return this.change("rows", (state) => appended(this.required(state), rows), rows);
    try {
      const frames = link.addRows(rows);
      this.refusal = undefined;
      return frames.get(this)!;
    } catch (error) {
      return this.refuse(toPlotError(error));
    }
  }

  read(): Promise<Result> {
    return this.fromExactFrame(async ({ numbers }) => {
      const { resultOf } = await import("../result.js");
      return resultOf(numbers);
    });
  }

  panels(): PanelFrame[] {
    const { frame } = this.renderer;
    return frame ? panelFramesOf(frame.numbers) : [];
  }

  toPNG(options: PngOptions): Promise<Blob> {
    return this.fromExactFrame(async ({ scene }) =>
      (await import("./png.js")).pngOf(scene, options),
    );
  }

  toSVG(): Promise<string> {
    return this.fromExactFrame(({ scene }) => svgOf(scene, new Job()));
  }

  on<Name extends keyof PlotEvents>(event: Name, listener: (detail: PlotEvents[Name]) => void) {
    if (!EVENTS.includes(event)) {
      const cure = suggestion(String(event), EVENTS);
      throw new PlotError("unknown-option", `A plot has no event "${String(event)}". ${cure}`);
    }
    if (!FUNCTION.accepts(listener)) throw badOption("A listener", FUNCTION.expected, listener);
    return this.events.on(event, listener);
  }

  destroy(): void {
    if (this.scope.closed) return;
    this.events.clear();
    this.faultySpec = undefined;
    this.scheduler.stop(new PlotError("destroyed", "The plot was destroyed. Make a new one."));
    this.scope.close();
    this.tellLink();
  }

  /** Without an "error" listener the error goes to the console, so that it is never silent. */
  report(error: PlotError): void {
    if (this.events.has("error")) this.events.emit("error", error);
    else if (!this.scope.closed) console.warn(error);
  }

  private adapted(spec: unknown): unknown {
    return this.mount.adaptSpec?.(spec) ?? spec;
  }

  private required(state: State | undefined): State {
    if (state) return state;
    throw this.scheduler.error!;
  }

  private change(kind: Change, next: (state?: State) => State, rows?: unknown): Promise<void> {
    const { scheduler } = this;
    if (this.scope.closed) return scheduler.settled();
    try {
      const wanted = next(scheduler.state);
      const state = this.withSelections(kind === "spec" ? this.sparingGesture(wanted) : wanted);
      this.faultySpec = this.refusal = undefined;
      const isIdle = kind === "spec" && this.needsNoFrame(state);
      if (isIdle) scheduler.amend(state);
      const drawn = isIdle ? undefined : scheduler.submit(state, kind, rows);
      this.tellLink();
      if (isIdle) this.controls.refresh();
      return drawn ? this.afterChecks(() => drawn) : this.settled();
    } catch (error) {
      return this.refuse(toPlotError(error));
    }
  }

  /** A gesture that no frame has shown yet stays the user's, though new limits end a part of it. */
  private sparingGesture(wanted: State): State {
    const next = this.controls.sparingPan(wanted);
    const view = this.scheduler.state?.view;
    if (view && view !== this.told.view && this.userViews.has(view)) this.userViews.add(next.view);
    return next;
  }

  private select({ settings }: State, filter: Filter | undefined): void {
    this.selections.set(settings, filter?.length ? filter : undefined);
  }

  /** Settles which selection a new state has, and gives it those of its crossfilter's other charts. */
  private withSelections(next: State): State {
    const { selection } = next.settings;
    const link = linkOf(next);
    if (!this.selections.has(next.settings)) {
      const isSameOption = isEqual(selection, this.scheduler.state?.settings.selection);
      this.select(next, isSameOption && link === this.link ? this.selected : selection);
    }
    return link?.admit(next, this, this.selections.get(next.settings)) ?? next;
  }

  /** Tells the crossfilter that the chart has, and any that it has just left, how it stands. */
  private tellLink(): void {
    const before = this.link;
    this.link = linkOf(this.scheduler.state);
    for (const link of new Set([before, this.link])) link?.follow(this);
  }

  /** A database checks selections in its own time, and the chart's state is not final till then. */
  private afterChecks(next: () => Promise<void>): Promise<void> {
    const checking = this.link?.checking(this);
    return this.controls.whenReady(checking ? handled(checking.then(next)) : next());
  }

  private needsNoFrame(next: State): boolean {
    const { state, error } = this.scheduler;
    if (!state || error || !looksSame(next, state)) return false;
    if (isEqual(next.settings.selection, state.settings.selection)) return true;
    // A selection is checked against the data's columns, which only a frame of that data knows.
    const numbers = this.renderer.frame?.numbers;
    if (!numbers || numbers.state.input.key !== next.input.key) return false;
    checkSelection(next, numbers.bound.layers);
    return true;
  }

  /** Rejects a bad call. The work in hand goes on, as if the call had not been made. */
  private refuse(error: PlotError): Promise<void> {
    if (!this.scheduler.state) {
      this.scheduler.error = error;
      this.renderer.explain(error);
    }
    // The report waits, so that a listener added straight after the call hears of it.
    const refusal = Promise.resolve().then(() => {
      if (this.refusal === refusal) this.refusal = undefined;
      this.report(error);
      throw error;
    });
    return (this.refusal = handled(refusal));
  }

  private redraw(): void {
    const { state } = this.scheduler;
    if (state) void this.scheduler.submit(state, "view");
  }

  private followSize(): void {
    const { state, error } = this.scheduler;
    if (this.scope.closed) return;
    if (error && !this.renderer.frame) this.renderer.explain(error, state);
    else if (this.renderer.isOutOfShape(state)) this.redraw();
  }

  private fromExactFrame<T>(use: (frame: Frame) => T | Promise<T>): Promise<T> {
    const attempt = async (): Promise<T> => {
      do await this.settled();
      while (this.renderer.frame?.quality !== "exact");
      const { frame } = this.renderer;
      try {
        return await use(frame);
      } catch (error) {
        // A newer frame may have freed the rows that a result was still counting.
        if (this.renderer.frame !== frame) return attempt();
        throw toPlotError(error);
      }
    };
    return handled(attempt());
  }

  /**
   * Without a "warning" listener, the console hears of each code once. A message may hold a count
   * that changes with every zoom or append.
   */
  private warn(warnings: Warning[]): void {
    if (this.events.has("warning")) {
      for (const warning of warnings) this.events.emit("warning", { ...warning });
      return;
    }
    for (const warning of warnings.filter(({ code }) => !this.printed.has(code))) {
      this.printed.add(warning.code);
      printWarning(warning);
    }
  }

  private announce({ numbers: { state, warnings, limits } }: Frame): void {
    const before = this.told;
    this.told = { view: state.view, warnings: new Set(warnings.map(({ message }) => message)) };
    this.onFrame?.(warnings);
    this.warn(warnings.filter(({ message }) => !before.warnings.has(message)));
    if (isEqual(state.view, before.view)) return;
    const [xlim, ylim] = [limits.x, limits.y].map(({ whole }) => [...whole.inDataUnits]);
    const source = this.userViews.has(state.view) ? "user" : "api";
    this.events.emit("view", { xlim, ylim, source } as ViewInfo);
  }
}
