/** The first stage: each panel of the spec becomes a layer, with its terms and its plan. */
import type { Plane } from "../../coords/system.js";
import { PlotError } from "../../core/errors.js";
import { ANYTHING, checkNames, checkOptions, TEXT } from "../../core/options.js";
import { columnTerm, type Term, type Terms } from "../../formula/expression.js";
import { allTerms, checkColumns, columnsOf, isLogical } from "../../formula/inspect.js";
import { coordinateCountError, parseTerm, twoCoordinatesError } from "../../formula/parse.js";
import { termsOfTest, type MovingRange, type RowTest, type Source } from "../../grid/source.js";
import { listHandler, listUpdate } from "../../handlers/list.js";
import { describeCustom } from "../../panels/custom.js";
import { findLoaded, type Descriptor } from "../../panels/descriptor.js";
import type { ValuePlan } from "../../panels/profile.js";
import type { Plan, PlanContext } from "../../panels/protocol.js";
import type { Panel } from "../../panels/registry.js";
import { STYLE_RULES, type LayerOptions, type Style } from "../../panels/style.js";
import type { AxisName } from "../../scale/axis.js";
import { openSource } from "../../source/index.js";
import { rowTestsOf } from "../../grid/filter.js";
import { keyOfData } from "../spec/input.js";
import { termsOfFormula, type State } from "../spec/state.js";
import type { Run } from "./cache.js";

type Options = Record<string, unknown>;

/** Where a layer's rows are, and which of their terms it shows. */
export interface LayerRows {
  source: Source;
  /** Whether the source is the spec's, and not the layer's own. */
  isMain: boolean;
  names: readonly string[];
  /** With `coords`, the two coordinates here are the forward map's. */
  terms: Terms;
  /** With `coords`: the formula's own coordinates, in the system's order. */
  coordinates?: Term[];
  /** What a panel with `ownAxes` is bound to in place of `terms`. */
  ownAxes?: Terms;
  groups?: Term;
  /** The tests of a crossfilter's other charts, and then the spec's own. */
  filter: RowTest[];
  moving?: MovingRange;
  /** The terms that `tooltip` lists, as far as this layer's data has their columns. */
  tooltip: { text: string; term: Term }[];
  /** With `coords`: its coordinates likewise, since a tooltip gives a row's own values of them. */
  tooltipCoordinates?: LayerRows["tooltip"];
}

export interface Layer {
  panel: Panel;
  descriptor: Descriptor;
  /** The panel's own options, over their defaults. */
  options: Options;
  style: Style;
  plan: Plan;
  /** Absent for an annotation. */
  rows?: LayerRows;
  /** For a layer of one coordinate: what it shows on the value axis. */
  value?: ValuePlan;
  /** For such a layer: the axis of the screen that shows the coordinate. */
  along?: AxisName;
}

/** How a figure with `coords` puts a layer's rows in its plane. */
export interface Placing {
  plane: Plane;
  place(rows: LayerRows, panel: Panel): LayerRows;
}

const LAYER_RULES = { ...STYLE_RULES, type: ANYTHING, data: ANYTHING, formula: TEXT };
/** Grid lines are the figure's, and a change to them should draw no layer again. */
const STYLE_NAMES = Object.keys(STYLE_RULES).filter((name) => name !== "grid");

/** The first layer that shows the spec's own data, or else the first that has rows. */
export function mainLayerOf<Some extends Layer>(layers: Some[]): Some | undefined {
  return layers.find(({ rows }) => rows?.isMain) ?? layers.find(({ rows }) => rows);
}

function termsOf(panel: LayerOptions, { settings, input }: State, names: readonly string[]) {
  const formula = panel.formula ?? settings.formula ?? input.implied.formula;
  if (formula !== undefined) return termsOfFormula(formula, settings);
  const { x, y, z, by } = input.roles;
  if (x === undefined) return undefined;
  const parse = (texts: string[]): Term[] => texts.map((text) => parseTerm(text, names));
  const coordinates = parse(y === undefined ? [x] : [x, y]);
  return {
    z: parse(z === undefined ? [] : [z]),
    coordinates,
    coordinateNames: ["x", "y"].slice(0, coordinates.length),
    conditions: parse(by),
  };
}

function tooltipTermsOf({ settings: { tooltip } }: State, names: readonly string[]) {
  const texts = typeof tooltip === "object" ? Array.from(tooltip) : [];
  return texts.map((text) => ({ text, term: parseTerm(text, names) }));
}

export async function rowsOf(
  panel: LayerOptions,
  state: State,
  run: Run,
): Promise<LayerRows | undefined> {
  // A layer that names the figure's crossfilter must follow its selections and appends too.
  const isMain = panel.data === undefined || (!!state.linked && panel.data === state.settings.data);
  const source = isMain
    ? state.input.source
    : await run.stage({ stage: "open", refs: keyOfData(panel.data) }, () => openSource(panel.data));
  if (!source) return undefined;
  const namesIn = (some: Source) =>
    run.stage({ stage: "name", refs: [some] }, () => some.columnNames(run.job));
  const names = await namesIn(source);
  // The spec may name a column of its own data that would not parse as a term, such as "a b".
  const known = isMain ? names : [...names, ...(await namesIn(state.input.source ?? source))];
  const terms = termsOf(panel, state, known);
  if (!terms) return undefined;

  // A layer with data of its own takes from the spec only what that data can follow.
  const hasColumns = (term: Term): boolean => columnsOf(term).every((name) => names.includes(name));
  const applies = (term: Term): boolean => isMain || hasColumns(term);
  if (panel.formula === undefined) {
    terms.z = terms.z.filter(applies);
    terms.conditions = terms.conditions.filter(applies);
  }
  const named = state.input.roles.groups;
  const groups = (named === undefined ? [] : [parseTerm(named, known)]).filter(applies);
  // A crossfilter's selections are of its own rows, so a layer with other data ignores them.
  const linked = isMain ? state.linked : undefined;
  const tests = [...(linked?.filter ?? []), ...(state.settings.filter ?? [])];
  const filter = rowTestsOf(tests, known, state.settings.timeZone).filter((test) =>
    termsOfTest(test).every(applies),
  );
  checkColumns([...allTerms(terms), ...groups, ...filter.flatMap(termsOfTest)], names);
  const tooltip = tooltipTermsOf(state, known).filter(({ term }) => hasColumns(term));
  const { moving } = linked ?? {};
  return { source, isMain, names, terms, groups: groups[0], filter, moving, tooltip };
}

/** A `coordConversion` makes two axes of any number of coordinates. */
export function hasOneCoordinate(rows: LayerRows | undefined, { settings }: State): boolean {
  return rows?.terms.coordinates.length === 1 && !settings.coordConversion;
}

function checkCoordinates({ type, planValue }: Descriptor, rows: LayerRows, state: State): void {
  if (hasOneCoordinate(rows, state) === Boolean(planValue)) return;
  const subject = `The formula of ${type}`;
  if (!planValue) throw twoCoordinatesError(rows.terms, subject);
  const { coordinates } = rows.terms;
  if (coordinates.length > 1) throw coordinateCountError(coordinates, 1, "z ~ x", subject);
  throw new PlotError("bad-option", `${type} has one coordinate. Leave coordConversion out.`);
}

function defaultPlan({ zcases, zlab }: PlanContext<object>): Plan {
  return { color: zcases.length > 0 ? { title: zlab } : undefined, groups: "fill", zcases: "fill" };
}

function lackOfRows(panel: Panel, { input }: State): PlotError {
  if (input.source === undefined && panel.data === undefined) {
    const cure = "Give data, a matrix, or arrays as x and y.";
    return new PlotError("bad-data", `The spec has no data. ${cure}`);
  }
  const cure = 'Give a formula such as "z ~ x * y", or x and y.';
  return new PlotError("bad-formula", `The spec does not say what to plot. ${cure}`);
}

/** One field of each of the panel's options, by name. */
function fromOptions<Field extends "rule" | "default">({ options }: Descriptor, field: Field) {
  return Object.fromEntries(Object.entries(options).map(([name, own]) => [name, own[field]]));
}

/** Checks the layer against what its descriptor says, and then asks the panel for its plan. */
function planOf(descriptor: Descriptor, context: PlanContext<Options>): Plan {
  const { type, needs = {}, plan = defaultPlan } = descriptor;
  checkOptions(context.options, fromOptions(descriptor, "rule"));
  if (needs.z === "required" && context.zcases.length === 0) {
    throw new PlotError("missing-z", `${type} needs a z. Write the formula as z ~ x * y.`);
  }
  return { rows: needs.rows, z: needs.z !== "ignored", ...plan(context) };
}

function throughFunction(rows: LayerRows, name: string | undefined): LayerRows {
  if (name === undefined) return rows;
  const z = rows.terms.z.map((term): Term => {
    return { ...term, expression: { type: "call", name, args: [term.expression] } };
  });
  return { ...rows, terms: { ...rows.terms, z } };
}

async function hasLogicalZ(rows: LayerRows | undefined, run: Run): Promise<boolean> {
  if (!rows?.terms.z.length) return false;
  for (const term of rows.terms.z) {
    const { expression } = term;
    const isColumn = expression.type === "column";
    const isBoolean = isColumn
      ? await rows.source.isBoolean!(expression.name, run.job)
      : isLogical(term);
    if (!isBoolean) return false;
  }
  return true;
}

async function hasClasses({ needs }: Descriptor, { source, terms }: LayerRows, run: Run) {
  if (!needs?.classes || terms.z.length !== 1) return false;
  const key = { stage: "kind", refs: [source], values: terms.z };
  return run.stage(key, () => source.isText!(terms.z[0], run.job));
}

/**
 * The classes of a z that is text are bound as groups, which gives them an order, colours and a key.
 * The spec's own groups become a condition, since each gets a panel.
 */
function withClasses(layer: Layer, rows: LayerRows): Layer {
  const { terms, groups } = rows;
  const conditions = groups ? [...terms.conditions, groups] : terms.conditions;
  return {
    ...layer,
    plan: { ...layer.plan, color: undefined, groups: "fill" },
    rows: { ...rows, terms: { ...terms, z: [], conditions }, groups: terms.z[0] },
  };
}

/** A saved spec or a default may name a panel that the app did not import. */
export async function descriptorOf({ type }: Panel): Promise<Descriptor> {
  if (typeof type !== "string") return describeCustom(type);
  return findLoaded(type) ?? (await import("../../panels/registry.js")).builtInPanel(type);
}

/** Gives the layers of one coordinate their axis. They cannot share a figure with layers of two. */
export function aligned(layers: Layer[]): Layer[] {
  const [one, two] = [true, false].map((isOne) =>
    layers.find(({ rows, value }) => rows && isOne === Boolean(value)),
  );
  if (one && two) {
    const cause = `${one.descriptor.type} has one coordinate here, and ${two.descriptor.type} has two.`;
    throw new PlotError("bad-formula", `${cause} Draw two figures, or set marginals.`);
  }
  const along = layers.some(({ value }) => value?.isHorizontal) ? "y" : "x";
  return layers.map((layer) => (layer.value ? { ...layer, along } : layer));
}

export async function layerOf(
  panel: Panel,
  state: State,
  run: Run,
  placing?: Placing,
): Promise<Layer> {
  const { settings } = state;
  let descriptor = await descriptorOf(panel);
  const ownNames = Object.keys(descriptor.options);
  checkNames(panel, [...ownNames, ...Object.keys(LAYER_RULES)]);
  const shared = listHandler(panel, { ignore: ownNames });
  checkOptions(shared, LAYER_RULES);
  const own = listHandler(panel, { use: ownNames });
  const style: Style = listUpdate(settings, shared, { use: STYLE_NAMES });
  const fixed = { ...fromOptions(descriptor, "default"), ...own };
  const options = { ...fixed, ...descriptor.defaultsFor?.(fixed, style), ...own };

  let rows = await rowsOf(panel, state, run);
  if (rows && placing && descriptor.needs?.rows !== false) rows = placing.place(rows, panel);
  if (descriptor.forOneCoordinate && hasOneCoordinate(rows, state)) {
    descriptor = { ...descriptor, ...(await descriptor.forOneCoordinate()) };
  }
  const zcases = rows?.terms.z.map(({ label }) => label) ?? [];
  const isZLogical = descriptor.needs?.z !== "ignored" && (await hasLogicalZ(rows, run));
  const context: PlanContext<Options> = {
    options,
    style,
    zcases,
    zlab: zcases.join(" + "),
    isZLogical,
    plane: placing?.plane,
    grouped: rows?.groups !== undefined,
    overlaid: zcases.length > 1 && !settings.panelZcases,
    warn: (code, message) => run.job.warn(code, message),
  };
  function checkRows(): LayerRows {
    if (!rows) throw lackOfRows(panel, state);
    checkCoordinates(descriptor, rows, state);
    return rows;
  }
  let plan: Plan;
  try {
    plan = planOf(descriptor, context);
  } catch (error) {
    // A spec that lacks rows or a coordinate may lack z too, and that is the lesser fault.
    if (error instanceof PlotError && error.code === "missing-z") checkRows();
    throw error;
  }
  const layer = { panel, descriptor, options, style, plan, value: descriptor.planValue?.(context) };
  if (plan.rows === false) return layer;
  const checked = checkRows();
  if (await hasClasses(descriptor, checked, run)) return withClasses(layer, checked);
  return { ...layer, rows: throughFunction(checked, descriptor.zFunction?.(options)) };
}

/** Each column of the tooltip must be in some layer's data, though not in every one's. */
export function checkTooltip(state: State, layers: Layer[]): void {
  const names = [...new Set(layers.flatMap(({ rows }) => rows?.names ?? []))];
  const terms = tooltipTermsOf(state, names).map(({ term }) => term);
  checkColumns(terms, names);
}

/** Each column of the selection must be in some layer's data. */
export function checkSelection({ settings }: State, layers: Layer[]): void {
  const { selection, timeZone } = settings;
  if (!selection) return;
  const names = layers.flatMap(({ rows }) => rows?.names ?? []);
  checkColumns(rowTestsOf(selection, names, timeZone).flatMap(termsOfTest), names);
}

/** Refuses an entry of `levels` that names a column that no layer has. */
export function checkLevelNames({ settings }: State, layers: Layer[]): void {
  const known = layers.flatMap(({ rows }) => {
    if (!rows?.names.length) return [];
    const terms = [...allTerms(rows.terms), ...(rows.groups ? [rows.groups] : [])];
    return [...rows.names, ...terms.map(({ label }) => label)];
  });
  // An entry may be for an expression that has since left the formula; only its columns must exist.
  const termOf = (name: string): Term => {
    try {
      return parseTerm(name, known);
    } catch {
      return columnTerm(name);
    }
  };
  checkColumns(Object.keys(settings.levels ?? {}).map(termOf), [...new Set(known)]);
}
