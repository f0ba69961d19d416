/**
 * Decides which frame comes next. One frame is made at a time, always of the newest state.
 *
 * A newer state cancels an exact frame at once. A draft may finish first, or a stream of gestures
 * would never show anything. For the same reason, a database finishes a frame that only a new
 * filter has overtaken. A state that fails gives way to the last one that was drawn, but appended
 * rows are lost only if they are themselves at fault.
 */
import { PlotError, toPlotError } from "../../core/errors.js";
import { Job } from "../../core/job.js";
import { isEqual } from "../../core/values.js";
import { Backlog, Waiters, type Call } from "./backlog.js";
import { Progress } from "./progress.js";
import type { Frame, Quality, Renderer } from "./renderer.js";
import { hasSameAxes, looksSame, type State } from "../spec/state.js";

interface Observer {
  onStart(): void;
  onFrame(frame: Frame): void;
  onProgress(fraction: number): void;
  onError(error: PlotError): void;
}

/**
 * "spec" is answered by the exact picture, and the others by a draft first. "linked" is a change to
 * what the other charts of a crossfilter have selected.
 */
export type Change = "view" | "rows" | "linked" | "spec";

/** A hand that rests this long has probably stopped. */
const REST_MS = 60;
const IDLE_MS = 150;
/** Drafts slower than this cannot follow a hand, so the last picture is moved meanwhile. */
const SLOW_DRAFT_MS = 120;
/** How long an overtaken draft may go on. It doubles each time that it was too short. */
const PATIENCE_MS = 500;

function untilCancelled(job: Job): Promise<never> {
  return new Promise((_, reject) =>
    job.signal.addEventListener("abort", () => reject(job.signal.reason)),
  );
}

function isRemote({ input }: State): boolean {
  return input.source?.isRemote ?? false;
}

/** Whether a state shows other rows of the same data, in the same view. */
function isRefiltered(before: State, after: State): boolean {
  return (
    before.input.source === after.input.source &&
    hasSameAxes(before, after) &&
    isEqual(before.view, after.view) &&
    !isEqual(before.settings.filter, after.settings.filter)
  );
}

/** Whether only a crossfilter, and no call on the chart itself, has come between two states. */
function hasSameOwnParts(a: State, b: State): boolean {
  // The rows of a linked chart are its crossfilter's too.
  const hasSameRows = a.input === b.input || b.linked !== undefined;
  return a.settings === b.settings && hasSameRows && a.view === b.view;
}

/** Whether two states give the same picture, but for the limits and any zoom that those ended. */
function isSlid(before: State, after: State): boolean {
  const { xlim, ylim } = before.settings;
  const settings = { ...after.settings, xlim, ylim };
  return looksSame(before, { ...after, settings, view: before.view });
}

export class Scheduler {
  /** The newest state, drawn or not. */
  state?: State;
  /** Set while there is no exact picture, and none will come without a change. */
  error?: PlotError;
  /** The newest state that was drawn. */
  accepted?: State;
  private readonly waiters = new Waiters();
  private readonly backlog = new Backlog();
  private version = 0;
  /** Whether rows have ever been appended. */
  private isLive = false;
  /** The version at which a live chart's limits last moved. */
  private slid = 0;
  /** The version of the newest change that was not part of a stream of appends. */
  private reshaped = 0;
  private drawn = { moved: 0, draft: 0, exact: 0 };
  private wantsDraft = false;
  /** Set if the newest change is a linked one. It is "first" if it found the chart at rest. */
  private step?: "first" | "further";
  private draftsAreSlow = false;
  private patience = PATIENCE_MS;
  private running?: { job: Job; quality: Quality; start: number; asksDatabase: boolean };
  private preparing?: Job;
  private timer?: ReturnType<typeof setTimeout>;
  private isStopped = false;
  private owesProgress = false;

  constructor(
    private readonly renderer: Renderer,
    private readonly observer: Observer,
  ) {}

  /** `rows` are those of an append. */
  submit(state: State, change: Change, rows?: unknown): Promise<void> {
    const before = this.state;
    const isLinked = change === "linked";
    if (isLinked && before && !this.error && looksSame(state, before)) {
      // The pointer's release changes no filter, but lets a database be asked exactly.
      this.amend(state);
      this.wake();
      return Promise.resolve();
    }
    const isAtRest = !this.running && this.drawn.exact === this.drawn.draft;
    const step = isAtRest ? "first" : "further";
    this.step = isLinked ? step : undefined;
    this.state = state;
    this.error = undefined;
    this.version++;
    this.backlog.add(this.version, state, rows);
    // A window that slides along with the appends must no more hold off exact frames than they do.
    this.isLive ||= change === "rows";
    const isInStream = change === "spec" && this.isLive && before && isSlid(before, state);
    if (isInStream) this.slid = this.version;
    else if (change !== "rows") this.reshaped = this.version;
    // When changes come faster than exact pictures, as from a slider, drafts keep up with them.
    this.wantsDraft = change !== "spec" || this.running !== undefined;
    this.preparing?.cancel();
    const letsFinish = before && isRemote(state) && (isLinked || isRefiltered(before, state));
    if (!letsFinish) this.overtake(isInStream ? "rows" : change);
    this.wake();
    const wish = { version: this.version, exact: change === "spec", addsRows: change === "rows" };
    return this.waiters.add(wish);
  }

  /** Takes a state that looks the same as the newest, so the work in hand goes on. */
  amend(state: State): void {
    if (this.accepted === this.state) this.accepted = state;
    this.backlog.amend(state);
    this.state = state;
  }

  settled(): Promise<void> {
    const promise = this.waiters.add({ version: this.version, exact: true });
    if (this.error) this.waiters.reject(this.error);
    else if (this.drawn.exact === this.version) this.waiters.resolve(() => true);
    else this.wake();
    return promise;
  }

  stop(error: PlotError): void {
    this.isStopped = true;
    this.error = error;
    this.state = this.accepted = undefined;
    this.backlog.clear();
    clearTimeout(this.timer);
    this.running?.job.cancel();
    this.preparing?.cancel();
    this.waiters.reject(error);
  }

  private after(delay: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, delay);
  }

  private overtake(change: Change): void {
    if (!this.running) return;
    const { job, quality, start, asksDatabase } = this.running;
    // An awaited exact frame finishes, or a stream of appends would keep `read` waiting for ever.
    if (quality === "exact" && change === "rows" && this.waiters.wantExact()) return;
    const isInTheWay = quality === "draft" && this.draftsAreSlow && change === "view";
    if (quality === "exact" || asksDatabase || isInTheWay) return job.cancel();
    this.after(start + this.patience - performance.now(), () => {
      this.patience *= 2;
      this.draftsAreSlow = true;
      job.cancel();
    });
  }

  /** Starts any frame that is due. It waits a microtask, so that the calls of one task make one. */
  private wake(): void {
    queueMicrotask(() => {
      const { state, drawn } = this;
      if (!this.isDue()) return;
      const source = state!.input.source;
      // Charts that share a database take turns, but a draft that follows a draft asks it nothing.
      const mayAsk = drawn.exact === drawn.draft || this.nextQuality(state!) !== "draft";
      if (source?.inTurn && this.step && mayAsk) source.inTurn(this.drawIfDue);
      else void this.draw();
    });
  }

  private readonly drawIfDue = async (): Promise<void> => {
    if (this.isDue()) await this.draw();
  };

  private isDue(): boolean {
    const { state, drawn, version } = this;
    if (drawn.exact === version || this.error || this.running || this.isStopped) return false;
    // A hand that pauses in mid-drag keeps its draft: a statement would hold up its next step.
    const keepsDraft = state!.linked?.isDragging && isRemote(state!) && drawn.draft === version;
    return !keepsDraft || this.waiters.wantExact();
  }

  private nextQuality(state: State): Quality {
    if (this.drawn.draft === this.version || !this.wantsDraft) return "exact";
    const { draft, moved } = this.drawn;
    // A sliding window wants every frame exact. It would flicker if drafts came between them.
    const isExactWanted = this.slid > draft || this.waiters.wantExact(draft);
    if (this.reshaped <= draft && isExactWanted) return "exact";
    // A draft would only delay a caller who waits for the exact picture of each step.
    if (this.step === "first" && this.waiters.wantExact()) return "exact";
    const last = this.renderer.frame?.numbers.state;
    const needsStandIn = (isRemote(state) || this.draftsAreSlow) && moved < this.version;
    if (needsStandIn && last && looksSame(last, { ...state, view: last.view })) return "moved";
    return this.quickestFresh(state);
  }

  /** A database has drafts only of a moving range. The first costs a scan, so more must follow. */
  private quickestFresh(state: State): Quality {
    const { moving, isDragging } = state.linked ?? {};
    const isWorthAScan = moving && (isDragging || this.step === "further");
    return !isRemote(state) || isWorthAScan ? "draft" : "exact";
  }

  private async draw(): Promise<void> {
    clearTimeout(this.timer);
    const { reshaped } = this;
    const trial = this.backlog.trial();
    const { state, version } = trial ?? { state: this.state!, version: this.version };
    const quality = trial ? this.quickestFresh(state) : this.nextQuality(state);
    const progress = new Progress((fraction) => {
      if (job.signal.aborted) return;
      this.owesProgress = true;
      this.observer.onProgress(fraction);
    });
    const job: Job = new Job(progress.advance);
    const asksDatabase = isRemote(state) && quality !== "moved";
    this.running = { job, quality, start: performance.now(), asksDatabase };
    let outcome: Frame | PlotError | undefined;
    try {
      this.observer.onStart();
      // A user's function that never returns must not hold up the next state.
      const work = this.renderer.render(state, quality, progress, job);
      outcome = await Promise.race([work, untilCancelled(job)]);
    } catch (error) {
      // The failure of a state that is already overtaken is of no interest, unless only by
      // appends: a stream of them would hide a faulty one for ever.
      const isDrawn = this.drawn.draft === version;
      const matters = version === this.version || (reshaped === this.reshaped && !isDrawn);
      // A drag overtakes nearly every statement, and would likewise hide a database that is down.
      const isInDrag = this.state?.linked?.isDragging && hasSameOwnParts(state, this.state);
      if (!job.signal.aborted && (matters || isInDrag)) outcome = toPlotError(error);
      job.cancel();
    }
    progress.stop();
    this.running = undefined;
    if (this.isStopped) return;
    clearTimeout(this.timer);
    if (outcome instanceof PlotError) this.backlog.noteFailed(version, outcome);
    else if (outcome) this.accept(outcome, version, quality);
    const verdict = this.backlog.takeVerdict();
    if (verdict) this.recover(verdict.error, verdict.append);
    if (!this.isStopped) this.goOn(verdict !== undefined);
  }

  private accept(frame: Frame, version: number, asked: Quality): void {
    const { quality } = frame;
    this.drawn.moved = version;
    if (asked === "draft") {
      this.draftsAreSlow = frame.cost > SLOW_DRAFT_MS;
      this.patience = PATIENCE_MS;
    }
    if (quality !== "moved") {
      this.drawn.draft = version;
      this.backlog.noteDrawn(version);
      this.accepted = version === this.version ? this.state : frame.numbers.state;
      if (quality === "exact") this.drawn.exact = version;
      const isSettled = quality === "exact" && this.reshaped <= version;
      this.waiters.resolve((wish) => wish.version <= version && (isSettled || !wish.exact));
    }
    if (quality === "exact") this.endProgress();
    this.observer.onFrame(frame);
  }

  private recover(error: PlotError, append?: Call): void {
    const good = this.accepted;
    const failed = this.state!;
    this.renderer.discardUnused();
    this.wantsDraft = false;
    if (good && append) {
      this.state = this.backlog.dropOldest(good);
      this.waiters.reject(error, (wish) => !!wish.addsRows && wish.version === append.version);
    } else if (good && !hasSameOwnParts(good, failed)) {
      // The other charts' selections are not this one's to undo.
      const isSameData = good.input.key === failed.input.key;
      this.goBackTo(isSameData ? { ...good, linked: failed.linked } : good, error);
    } else {
      this.error = error;
      this.backlog.clear();
      this.waiters.reject(error);
      this.renderer.explain(error, this.state);
    }
    this.endProgress();
    this.observer.onError(error);
  }

  /** Rows appended along with a bad spec or view get a second try without it. */
  private goBackTo(good: State, error: PlotError): void {
    this.state = this.backlog.keepOnlyRows(good);
    const { holdsRows } = this.backlog;
    this.waiters.reject(error, (wish) => !(holdsRows && wish.addsRows));
    const { frame } = this.renderer;
    const isStillShown = frame?.quality === "exact" && looksSame(frame.numbers.state, this.state);
    if (isStillShown && !holdsRows) this.drawn.exact = this.version;
  }

  private endProgress(): void {
    if (this.owesProgress) this.observer.onProgress(1);
    this.owesProgress = false;
  }

  private goOn(hasFailed: boolean): void {
    if (this.error) return;
    // A database should not hear of every step of a gesture.
    const shown = isRemote(this.state!) ? this.drawn.moved : this.drawn.draft;
    if (this.drawn.exact === this.version) {
      this.after(IDLE_MS, () => (this.preparing = this.renderer.prepare()));
    } else if (hasFailed || this.backlog.trial()) {
      // Frames that fail early never yield, and many in a row would hold up the page.
      this.after(0, () => this.wake());
    } else if (shown === this.version && !this.waiters.wantExact()) {
      this.after(REST_MS, () => this.wake());
    } else {
      this.wake();
    }
  }
}
