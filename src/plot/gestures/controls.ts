/** The part of interaction that every chart holds: it starts the rest, and tells it of changes. */
import { messageOf } from "../../core/errors.js";
import { checkColumns } from "../../formula/inspect.js";
import { termsOfTest } from "../../grid/source.js";
import { alignment } from "../../interact/on-demand.js";
import type { Chart } from "../page/chart.js";
import { rowTestsOf } from "../spec/filter.js";
import { Interaction } from "./interaction.js";
import type { Settings } from "../spec/settings.js";
import type { Numbers } from "../stages/stages.js";
import { isSameState, type State } from "../spec/state.js";

/** Options that have no part in the picture. */
const UNPAINTED = { drag: undefined, selection: undefined, tooltip: undefined };

export function looksSame(a: State, b: State): boolean {
  const painted = (state: State): State => ({
    ...state,
    settings: { ...state.settings, ...UNPAINTED },
  });
  return a === b || isSameState(painted(a), painted(b));
}

export function checkSelection({ selection }: Settings, { bound }: Numbers): void {
  if (!selection) return;
  const names = bound.layers.flatMap(({ rows }) => rows?.names ?? []);
  checkColumns(rowTestsOf(selection, names).flatMap(termsOfTest), names);
}

export class Controls {
  private interaction?: Interaction;
  private renewsSelection = false;
  private hasWarned = false;
  /** Work may be under way by the time that the bar is there. */
  private progress = 1;

  constructor(private readonly chart: Chart) {}

  /** Resolves once gestures work. A plot whose code for them cannot be fetched is still drawn. */
  async prepare(settings: Settings): Promise<void> {
    const { chart } = this;
    const { box, canvas } = chart.mount;
    if (!box?.ownerDocument.defaultView) return;
    try {
      if (!this.interaction) {
        if (box === canvas) await alignment.load();
        if (chart.scope.closed) return;
        this.interaction ??= new Interaction(chart, canvas as HTMLCanvasElement);
        this.showProgress(this.progress);
      }
      await this.interaction.prepare(settings);
    } catch (error) {
      this.warnOfFailure(error);
    }
  }

  private warnOfFailure(error: unknown): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    const message = `The code for gestures did not load (${messageOf(error)}). Reload the page.`;
    this.chart.events.emit("warning", { code: "no-interaction", message });
  }

  showProgress(fraction: number): void {
    this.progress = fraction;
    this.interaction?.overlay.showProgress(fraction);
  }

  /** At the next refresh, the `selection` option replaces what the user has brushed. */
  renewSelection(): void {
    this.renewsSelection = true;
  }

  refresh(): void {
    const { renewsSelection } = this;
    this.renewsSelection = false;
    if (!this.chart.scope.closed) this.interaction?.refresh(renewsSelection);
  }
}
