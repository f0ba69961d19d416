/** What a figure asks of the crossfilter that is its data. `linked/` has the answers. */
import type { Filter } from "../interact/events.js";
import type { Host } from "./gestures/host.js";
import type { Scheduler } from "./page/scheduler.js";
import type { State } from "./spec/state.js";

/** A crossfilter has its link under this key, which holds between separately bundled entry points. */
export const LINK = Symbol.for("trellis-gl.link");

/** A chart, as its crossfilter sees it. */
export interface Member extends Host {
  readonly scheduler: Scheduler;
  /** Redraws the selection. */
  readonly controls: { refresh(): void };
  settled(): Promise<void>;
  destroy(): void;
}

export interface Link {
  /**
   * Gives a state the crossfilter's rows, and every selection but the chart's own. It throws if the
   * state, or the selection that the chart is about to have, does not suit the crossfilter.
   */
  admit(state: State, chart?: Member, selected?: Filter): State;
  /** Hears that a chart may have joined, left, failed or changed its selection. */
  follow(chart: Member, isDragging?: boolean): void;
  /** Set while a database checks selections. It rejects if the chart's own is refused. */
  checking(chart?: Member): Promise<void> | undefined;
  /** Appends for all the charts, or throws. Gives each chart's promise of a frame that has the rows. */
  addRows(rows: unknown): Map<Member, Promise<void>>;
}

export function linkOf(state: State | undefined): Link | undefined {
  const { data, matrix } = state?.settings ?? {};
  return matrix ? undefined : (data as { [LINK]?: Link } | undefined)?.[LINK];
}
