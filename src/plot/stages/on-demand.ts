/** Which code that loads on demand a figure needs. */
import { OnDemand } from "../../core/on-demand.js";
import { binning } from "../../cpu/on-demand.js";
import { allTerms } from "../../formula/inspect.js";
import { evaluator, loadEvaluatorFor } from "../../formula/on-demand.js";
import { termsOfTest, type Query, type RowTest } from "../../grid/source.js";
import { levelShapes } from "../../render/furniture/on-demand.js";
import { AXES } from "../../scale/axis.js";
import { calendar, curvedTicks, specifiers } from "../../scale/on-demand.js";
import { levelRooms } from "../../trellis/on-demand.js";
import type { Settings } from "../spec/settings.js";
import { axisOptionsOf } from "../spec/state.js";
import type { Bound } from "./bind.js";
import type { Layer } from "./layers.js";

/** Strips, and keys that are lists. */
export const levelPlans = new OnDemand(() => import("./level-plans.js"));

/** Whether the layer may bring the figure several panels, strips, or a key that is a list. */
export function showsLevels({ rows, plan }: Layer): boolean {
  if (plan.size || rows?.groups) return true;
  return rows !== undefined && (rows.terms.conditions.length > 0 || rows.terms.z.length > 1);
}

/** What the layers' plans and the spec call for. It can be fetched while the rows are bound. */
export function loadForPlans(layers: Layer[], settings: Settings): Promise<unknown> {
  const wanted: OnDemand<unknown>[] = [];
  if (layers.some(showsLevels)) wanted.push(levelPlans, levelRooms, levelShapes);
  if (layers.some(({ panel }) => panel.type === "binPlot" || panel.type === "hexBin")) {
    wanted.push(binning);
  }
  for (const axis of AXES) {
    const { type = "linear", format } = axisOptionsOf(settings, axis);
    if (type !== "linear" && type !== "time") wanted.push(curvedTicks);
    if (typeof format === "string") wanted.push(specifiers);
  }
  const terms = layers.flatMap(({ rows }) => (rows ? allTerms(rows.terms) : []));
  return Promise.all([...wanted.map((code) => code.load()), loadEvaluatorFor(terms)]);
}

/** The same, and what the rows turned out to need. Await it before the figure is laid out. */
export function loadForRows({ x, y, layers }: Bound, settings: Settings): Promise<unknown> {
  const zKinds = layers.flatMap(({ members }) => members.map(({ rowSet }) => rowSet.zKind));
  const showsTimes = [x.kind, y.kind, settings.scales?.z?.type, ...zKinds].includes("time");
  return Promise.all([loadForPlans(layers, settings), showsTimes && calendar.load()]);
}

/** Await this before a row set is asked. */
export function loadForQueries(queries: Query[], filter: RowTest[]): Promise<unknown> {
  const asksForTerms = queries.some(({ request }) => request.kind === "rows" && request.terms);
  return asksForTerms ? evaluator.load() : loadEvaluatorFor(filter.flatMap(termsOfTest));
}
