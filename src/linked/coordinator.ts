/**
 * Holds a crossfilter's rows and selections, and keeps its charts in step with them. Each selection
 * has an *owner*: a chart, or the name that `set` was given.
 */
import { PlotError, toPlotError } from "../core/errors.js";
import { Job } from "../core/job.js";
import { isEqual } from "../core/values.js";
import { isUtc } from "../data/zone.js";
import type { Source } from "../grid/source.js";
import type { Filter } from "../interact/events.js";
import { linkOf, type Link, type Member } from "../plot/link.js";
import { handled } from "../plot/page/backlog.js";
import type { Change } from "../plot/page/scheduler.js";
import { neededColumns } from "../plot/spec/input.js";
import { columnsUsedBy, type Linked, type State } from "../plot/spec/state.js";
import { openSource } from "../source/index.js";
import { Checker, checkOneZone, type Selection } from "./meaning.js";
import { Motion } from "./motion.js";

type Owner = Member | string;

/** A selection whose terms a database has yet to describe. */
interface Unchecked {
  filter: Filter;
  checked: Promise<void>;
}

function zoneOf({ settings: { timeZone } }: State): string {
  return isUtc(timeZone) ? "UTC" : timeZone!;
}

/** A chart that has never drawn shows no brush, which the user could then neither see nor clear. */
function shownSelectionOf({ scheduler, selected = [] }: Member): Filter {
  return scheduler.error && !scheduler.accepted ? [] : selected;
}

export class Coordinator implements Link {
  /** Counts the changes to the rows that pass. */
  version = 0;
  /** Cancelled when the crossfilter is destroyed. */
  readonly lifetime = new Job();
  /** Settles once the latest rows have been merged with the others, and `keep` has dropped its own. */
  tidied: Promise<void> = Promise.resolve();
  readonly charts = new Set<Member>();
  private readonly selections = new Map<Owner, Selection>();
  private readonly unchecked = new Map<Owner, Unchecked>();
  private readonly checker = new Checker(this);
  /** The newest source that has been tidied. */
  private sound: Source;
  /** The motion of the chart whose selection has changed last. */
  private motion?: Motion;

  constructor(
    public source: Source,
    private readonly onChange: () => void,
  ) {
    this.sound = source;
  }

  /** The tests as they were given, with those that a database is still checking. */
  get filter(): Filter {
    const owners = new Set([...this.selections.keys(), ...this.unchecked.keys()]);
    return [...owners].flatMap((owner) => this.filterOf(owner));
  }

  /** The charts' zones differ only while no selection depends on them. */
  get timeZone(): string | undefined {
    return [...this.charts][0]?.scheduler.state!.settings.timeZone;
  }

  get isChecking(): boolean {
    return this.unchecked.size > 0;
  }

  checkAlive(): void {
    if (!this.lifetime.signal.aborted) return;
    throw new PlotError("destroyed", "The crossfilter was destroyed. Make a new one.");
  }

  /** Every selection but that of `chart`. */
  linkedFor(chart?: Member): Linked {
    const others = [...this.selections].filter(([owner]) => owner !== chart);
    const filter = others.flatMap(([, { shared }]) => shared);
    const { motion } = this;
    const place = others.findIndex(([owner]) => owner === motion?.chart);
    if (!motion || place < 0 || this.unchecked.has(motion.chart)) {
      return { filter, isDragging: false };
    }
    const { isDragging, moving } = motion;
    const first = others.slice(0, place).flatMap(([, { shared }]) => shared).length;
    return { filter, isDragging, moving: moving && { ...moving, test: first + moving.test } };
  }

  admit(state: State, chart?: Member, selected: Filter = []): State {
    this.checkAlive();
    const own = this.checker.knows(selected) ? [this.checker.check(selected)] : [];
    const others = [...this.selections].filter(([owner]) => owner !== chart);
    const selections = [...own, ...others.map(([, selection]) => selection)];
    checkOneZone(selections, [...this.zonesBut(chart), zoneOf(state)]);
    return this.inStep(state, chart);
  }

  follow(chart: Member, isDragging?: boolean): void {
    // A chart that fails may go back to a crossfilter that it had left, and that is now destroyed.
    if (this.lifetime.signal.aborted) return;
    const isMember = linkOf(chart.scheduler.state) === this;
    if (isMember) this.charts.add(chart);
    else this.charts.delete(chart);

    const filter = isMember ? shownSelectionOf(chart) : [];
    if (!isEqual(filter, this.filterOf(chart))) {
      this.takeStep(chart, filter, isDragging ?? false);
    } else if (isDragging !== undefined && this.motion?.chart === chart) {
      this.motion.setDragging(isDragging);
      this.publish();
    } else if (isMember) {
      void this.update(chart);
    }
  }

  checking(owner?: Owner): Promise<void> | undefined {
    if (!this.isChecking) return undefined;
    const own = owner === undefined ? undefined : this.unchecked.get(owner)?.checked;
    const all = Promise.allSettled([...this.unchecked.values()].map(({ checked }) => checked));
    return handled(all.then(() => own).then(() => this.checking(owner)));
  }

  /** Resolves as `checking`, but rejects if any selection is refused. */
  async checkingAll(): Promise<void> {
    await Promise.all([...this.unchecked.keys()].map((owner) => this.checking(owner)));
  }

  /** An empty filter removes the owner's selection. It throws if it can tell at once of a fault. */
  select(owner: Owner, filter: Filter): void {
    if (!this.checker.knows(filter)) return this.selectOnceChecked(owner, filter);
    const selection = this.checker.check(filter);
    checkOneZone([selection], this.zonesBut());
    this.unchecked.delete(owner);
    if (isEqual(filter, this.selections.get(owner)?.filter ?? [])) return;
    if (filter.length > 0) this.selections.set(owner, selection);
    else this.selections.delete(owner);
    // What was prepared for a moving range holds only while the other tests stand still.
    if (this.motion?.chart !== owner && !this.motion?.isDragging) this.motion = undefined;
    this.announce();
  }

  clear(): void {
    const hadAny = this.selections.size > 0;
    this.selections.clear();
    this.unchecked.clear();
    this.motion = undefined;
    for (const chart of this.charts) this.showSelection(chart, undefined);
    if (hadAny) this.announce();
  }

  addRows(rows: unknown): Map<Member, Promise<void>> {
    this.checkAlive();
    const { source } = this;
    if (!source.appended) {
      const cure = "Add the rows in the database, and make a new crossfilter.";
      throw new PlotError("unsupported", `A crossfilter cannot append to a database. ${cure}`);
    }
    const lists = [...this.charts].map(({ scheduler }) => columnsUsedBy(scheduler.state!));
    const needed = [...lists, neededColumns({ filter: this.filter })].flatMap((list) => list ?? []);
    const grown = source.appended(rows, [...new Set(needed)]);
    // Until there were rows, there was nothing to check the selections against.
    if (source.schema!.length === 0) {
      const checker = new Checker({ source: grown });
      const checked = [...this.selections].map(
        ([owner, { filter }]) => [owner, checker.check(filter)] as const,
      );
      for (const [owner, selection] of checked) this.selections.set(owner, selection);
      this.checker.reset();
    }
    this.source = grown;
    this.tidied = handled(this.tidy(grown));
    const shownBy = (chart: Member): Promise<void> => {
      const frame = this.update(chart);
      return handled(this.tidied.then(() => frame));
    };
    const frames = new Map([...this.charts].map((chart) => [chart, shownBy(chart)]));
    this.announce();
    return frames;
  }

  destroy(): void {
    this.lifetime.cancel();
    for (const chart of this.charts) chart.destroy();
    for (const held of [this.charts, this.selections, this.unchecked]) held.clear();
    this.source = this.sound = openSource([]);
    this.motion = undefined;
  }

  /** Rows that `keep` cannot place would spoil every later append too, so they are taken back. */
  private async tidy(source: Source): Promise<void> {
    try {
      await source.tables!();
      if (!this.lifetime.signal.aborted) this.sound = source;
    } catch (error) {
      if (this.source === source) {
        this.source = this.sound;
        // Had it come as an append, a frame that fails on those rows would count against the chart.
        for (const chart of this.charts) void this.update(chart, "linked");
        this.announce();
        console.warn(error);
      }
      throw error;
    }
  }

  private filterOf(owner: Owner): Filter {
    return (this.unchecked.get(owner) ?? this.selections.get(owner))?.filter ?? [];
  }

  private zonesBut(chart?: Member): string[] {
    const others = [...this.charts].filter((other) => other !== chart);
    return others.map(({ scheduler }) => zoneOf(scheduler.state!));
  }

  private takeStep(chart: Member, filter: Filter, isDragging: boolean): void {
    const motion = this.motion?.chart === chart ? this.motion : new Motion(chart);
    this.motion = filter.length > 0 ? motion : undefined;
    try {
      motion.setDragging(isDragging);
      motion.step(this.filterOf(chart), filter);
      this.select(chart, filter);
    } catch (error) {
      this.refuse(chart, toPlotError(error));
    }
  }

  private selectOnceChecked(owner: Owner, filter: Filter): void {
    const check = async (): Promise<void> => {
      const isNewest = (): boolean => this.unchecked.get(owner)?.filter === filter;
      try {
        await this.checker.learn(filter, this.lifetime);
        if (isNewest()) this.select(owner, filter);
      } catch (thrown) {
        if (!isNewest()) return;
        const error = toPlotError(thrown);
        this.unchecked.delete(owner);
        this.refuse(owner, error);
        throw error;
      }
    };
    this.unchecked.set(owner, { filter, checked: handled(check()) });
  }

  /** The owner's earlier selection stands. */
  private refuse(owner: Owner, error: PlotError): void {
    if (typeof owner === "string") return console.warn(error);
    if (this.motion?.chart === owner) this.motion = undefined;
    this.showSelection(owner, this.selections.get(owner)?.filter);
    this.publish();
    owner.report(error);
  }

  private showSelection(chart: Member, filter: Filter | undefined): void {
    chart.setSelected(filter, false);
    chart.controls.refresh();
  }

  private announce(): void {
    this.version++;
    this.publish();
    this.onChange();
  }

  private publish(): void {
    for (const chart of this.charts) void this.update(chart);
  }

  private inStep(state: State, chart?: Member): State {
    const { source } = this;
    const input = state.input.source === source ? state.input : { ...state.input, source };
    return { ...state, input, linked: this.linkedFor(chart) };
  }

  /** `changeOfRows` is how the scheduler is to take other rows than the chart had. */
  private update(chart: Member, changeOfRows: Change = "rows"): Promise<void> | undefined {
    const { scheduler } = chart;
    const before = scheduler.state!;
    const state = this.inStep(before, chart);
    const [was, is] = [before, state].map(({ linked }) => [linked?.filter, linked?.isDragging]);
    if (state.input !== before.input) return scheduler.submit(state, changeOfRows);
    // A chart that has failed would fail, and say so, at every step of a drag.
    const waitsForRelease = scheduler.error && state.linked!.isDragging;
    return isEqual(was, is) || waitsForRelease ? undefined : scheduler.submit(state, "linked");
  }
}
