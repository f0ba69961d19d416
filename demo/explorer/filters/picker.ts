/** What the list of columns asks of the control that makes one term's test. */
import type { FilterTest } from "trellis-gl";
import type { Steps } from "../../../src/core/steps.js";
import type { Coded, Counts } from "./counter.js";

export interface Picker {
  element: HTMLElement;
  coded: Coded;
  /** Whether it can show and change such a test of its term. */
  canShow(test: FilterTest): boolean;
  showTest(test: FilterTest | undefined): void;
  /** `offered` are the rows that pass every test but the picker's own, and `kept` pass that too. */
  showCounts(offered: Counts, kept: Counts): Steps;
}

/** How a picker changes its test. Undefined removes it. */
export interface Picking {
  /** A whole change, such as a tick. */
  choose(test: FilterTest | undefined): void;
  /** One move of a drag. All up to `finish` are one step of the history. */
  move(test: FilterTest | undefined): void;
  finish(): void;
}
