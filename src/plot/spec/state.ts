/** All that a figure is made from. A state never changes: each call makes the next one. */
import { areSame, isEqual } from "../../core/values.js";
import { PlotError } from "../../core/errors.js";
import { checkOptions, ANYTHING, badOption, OBJECT } from "../../core/options.js";
import type { Terms } from "../../formula/expression.js";
import { parseFormula } from "../../formula/parse.js";
import type { MovingRange } from "../../grid/source.js";
import { parseWithType } from "../../handlers/roles.js";
import type { Filter } from "../../interact/events.js";
import { AXES, type AxisName, type Range } from "../../scale/axis.js";
import { inputOf, keyOfData, neededColumns, type Input } from "./input.js";
import { LIMITS_RULE, ROW_OPTIONS, settingsOf, type Settings } from "./settings.js";
import type { AxisOptions, Limits } from "./spec.js";

/**
 * A zoomed axis. Free scales have no limits in common, so a gesture on them gives shares
 * of each panel's own limits, 0 at the left or bottom and 1 at the other end.
 */
export type AxisView = { limits: Limits } | { shares: Range };

export interface View {
  x?: AxisView;
  y?: AxisView;
  /**
   * Set by a gesture under equal units, whose view fills the panels. It is the height over the width
   * that they had before, by which their columns are still chosen.
   */
  shape?: number;
}

/** What the other charts of a crossfilter have selected. */
export interface Linked {
  filter: Filter;
  /** Whether a pointer is still dragging one of the selections, so that more changes will follow. */
  isDragging: boolean;
  /** Set while the latest changes have moved one range of `filter` along a chart's axis. */
  moving?: MovingRange;
}

export interface State {
  settings: Settings;
  input: Input;
  view: View;
  linked?: Linked;
}

export function axisOptionsOf({ scales = {} }: Settings, axis: AxisName): AxisOptions {
  const { type, constant, rot, format, ticks, relation, reverse, trim } = scales;
  return { type, constant, rot, format, ticks, relation, reverse, trim, ...scales[axis] };
}

/** A coordinate system counts the coordinates itself, once it has loaded. */
export function termsOfFormula(formula: string, { formulaType, coords }: Settings): Terms {
  if (!coords || formulaType) return parseWithType(formula, formulaType, true);
  return parseFormula(formula, 0, Infinity);
}

/** What gives an axis its meaning. A change to that of either axis resets the zoom. */
function meaningOf({ settings, input }: Omit<State, "view">, axis: AxisName): unknown {
  const { panel = [] } = settings;
  const formula = settings.formula ?? panel.find((layer) => layer.formula)?.formula;
  const terms = formula && termsOfFormula(formula, settings);
  const coordinates = terms
    ? terms.coordinates.map(({ label }) => label)
    : [input.roles.x, input.roles.y];
  const options = axisOptionsOf(settings, axis);
  const { type = "linear", constant = 1, relation = "same", reverse = false, trim = 0 } = options;
  const mapping = settings.coordConversion ?? settings.coords;
  const own = mapping ? [mapping, coordinates] : coordinates[AXES.indexOf(axis)];
  // A histogram on its side has its coordinate on the other axis.
  const isTurned = panel.some((layer) => "horizontal" in layer && layer.horizontal);
  return [own, isTurned, type, constant, relation, reverse, trim];
}

function hasSameLimits(a: Settings, b: Settings, axis: AxisName): boolean {
  return isEqual(a[`${axis}lim`], b[`${axis}lim`]);
}

export function hasSameMeanings(a: Omit<State, "view">, b: Omit<State, "view">): boolean {
  return AXES.every((axis) => isEqual(meaningOf(a, axis), meaningOf(b, axis)));
}

export function hasSameAxes(a: Omit<State, "view">, b: Omit<State, "view">): boolean {
  return hasSameMeanings(a, b) && AXES.every((axis) => hasSameLimits(a.settings, b.settings, axis));
}

/** The same object if nothing is left out, since a chart knows a user's view by its identity. */
function viewAlong(axes: AxisName[], view: View): View {
  if (AXES.every((axis) => axes.includes(axis) || !view[axis])) return view;
  return Object.fromEntries(axes.flatMap((axis) => (view[axis] ? [[axis, view[axis]]] : [])));
}

/** `renewed` names options that count as changed even if they look the same. */
export function stateOf(spec: unknown, earlier?: State, renewed: string[] = []): State {
  const settings = settingsOf(spec);
  const keepsRows = !renewed.includes("data") && !renewed.includes("matrix");
  const input = inputOf(settings, keepsRows ? earlier?.input : undefined);
  // The meanings are found even for a first state, so that a bad formula is refused at once.
  const meanings = AXES.map((axis) => meaningOf({ settings, input }, axis));
  if (!earlier) return { settings, input, view: {} };

  const keepsMeaning = AXES.every((axis, i) => isEqual(meanings[i], meaningOf(earlier, axis)));
  // New limits end the zoom of their own axis only, so a live window can move under a zoom of y.
  const kept = AXES.filter(
    (axis) =>
      keepsMeaning &&
      hasSameLimits(settings, earlier.settings, axis) &&
      !renewed.includes(`${axis}lim`),
  );
  return { settings, input, view: viewAlong(kept, earlier.view) };
}

/** The options that affect the picture, but for those that hold rows. */
function paintedOptionsOf(settings: Settings): unknown {
  const ignored = [...ROW_OPTIONS, "drag", "selection"];
  const rest = Object.entries(settings).filter(([name]) => !ignored.includes(name));
  const panel = settings.panel?.map((layer) => ({ ...layer, data: undefined }));
  // A tooltip's further columns are checked in a frame, and a database fetches them there.
  const tooltip = Array.isArray(settings.tooltip) ? settings.tooltip : undefined;
  return { ...Object.fromEntries(rest), panel, tooltip };
}

/** Whether two states give the same picture, so that a change between them needs no frame. */
export function looksSame(a: State, b: State): boolean {
  if (a === b) return true;
  const layerRows = ({ settings }: State) =>
    (settings.panel ?? []).flatMap(({ data }) => keyOfData(data));
  return (
    a.input.source === b.input.source &&
    areSame(layerRows(a), layerRows(b)) &&
    isEqual([a.input.roles, a.view], [b.input.roles, b.view]) &&
    isEqual(a.linked?.filter ?? [], b.linked?.filter ?? []) &&
    isEqual(paintedOptionsOf(a.settings), paintedOptionsOf(b.settings))
  );
}

export function isZoomed(view: View | undefined): boolean {
  return Boolean(view?.x ?? view?.y);
}

/** An axis that is left out keeps its view, and null resets it. With neither, both are reset. */
export function zoomed(
  state: State,
  limits: { xlim?: Limits | null; ylim?: Limits | null },
): State {
  if (!OBJECT.accepts(limits)) throw badOption("zoomTo's argument", "{ xlim, ylim }", limits);
  // `source` is allowed, so that one plot's view event can go straight to another.
  checkOptions(limits, { xlim: LIMITS_RULE, ylim: LIMITS_RULE, source: ANYTHING });
  if (limits.xlim === undefined && limits.ylim === undefined) return { ...state, view: {} };
  const [x, y] = AXES.map((axis) => {
    const given = limits[`${axis}lim`];
    if (given === undefined) return state.view[axis];
    return given === null ? undefined : { limits: Array.from(given) };
  });
  return { ...state, view: { x, y } };
}

export function columnsUsedBy({ settings, input }: State): string[] | undefined {
  // A tooltip reads one row at a time, whereas a check would convert the whole of its columns.
  const unchecked = { data: undefined, levels: undefined, keep: undefined, tooltip: undefined };
  return neededColumns({ ...settings, ...input.roles, ...unchecked });
}

/** The state with `rows` after those that it has. */
export function appended(state: State, rows: unknown): State {
  const { source } = state.input;
  if (!source?.appended) {
    const cure = "Give the spec data in memory, or add the rows in the database and update data.";
    throw new PlotError("unsupported", `This plot has no rows of its own to append to. ${cure}`);
  }
  // A matrix's limits would not hold the new rows.
  const implied = { ...state.input.implied, xlim: undefined, ylim: undefined };
  // The new rows are checked now. If they failed later, they would take with them the good rows of
  // other appends in the same frame.
  const needed = columnsUsedBy(state);
  return { ...state, input: { ...state.input, implied, source: source.appended(rows, needed) } };
}
