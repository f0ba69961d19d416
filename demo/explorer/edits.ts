/**
 * One choice often implies others. These edits pick the parts that a figure then lacks, and drop the
 * options that no longer suit it. What they cannot mend, obstacles.ts explains.
 */
import { AXES, type AxisName } from "../../src/scale/axis.js";
import type { Top } from "../common/rows.js";
import type { Column } from "./columns.js";
import type { Dataset } from "./dataset.js";
import { isGridded } from "./grids.js";
import { optionAt, withOptions } from "./options.js";
import { drawsOneCoordinate, hasStatistic, ignoresZ, needsZ } from "./panels.js";
import { panelAs, suitingStatistic } from "./panels.js";
import { coordinatesOf, formulaOf, rolesOf, termAlong, type Roles } from "./roles.js";
import { PANELS, type Figure, type PanelType, type SavedSpec } from "./saved.js";
import { columnsFor, coordsFor, coordsOf, isGeographic, suitsSystem } from "./systems.js";
import { systemOf, type System } from "./systems.js";
import { hasLongTail, isAmount, isDiscrete, meritOf, spareColumn } from "./terms.js";

type Changes = Record<string, unknown>;

/** With fewer rows, `trim: "auto"` keeps every outlier, so the spec can do without it. */
export const ROWS_TO_TRIM = 5000;
/** Beyond this many rows, points would hide one another. */
const MOST_POINTS = 5000;

/** Text with more values than `most` is cut to the `kept` commonest. */
export const CROWDING = { split: { most: 10, kept: 6 }, axis: { most: 50, kept: 20 } };

const BIN_SIZES = ["xBreaks", "yBreaks", "step", "xStep", "yStep"];
/** What `coords` cannot go with, besides each axis's own options. */
const NOT_IN_PLANE = [
  "marginals",
  "scales.type",
  "scales.relation",
  "scales.reverse",
  "scales.trim",
];

const without = (...paths: string[]): Changes =>
  Object.fromEntries(paths.map((path) => [path, undefined]));

export function coordinateColumns({ formula }: SavedSpec, dataset: Dataset): Column[] {
  return coordinatesOf(rolesOf(formula)).map((term) => dataset.describe(term));
}

/** The columns of text that have values enough to choose among, with how many to keep at first. */
export function crowdedColumns({ formula, groups }: SavedSpec, dataset: Dataset): Top[] {
  const { x, y, conditions } = rolesOf(formula);
  const splitting = [...conditions.map((term) => dataset.column(term)), dataset.named(groups)];
  const uses = [
    ...splitting.map((column) => ({ column, ...CROWDING.split })),
    ...[x, y].map((term) => ({ column: dataset.column(term), ...CROWDING.axis })),
  ];
  const tops = uses.flatMap(({ column, most, kept }) =>
    column?.kind === "text" && column.distinct > most ? [{ column: column.name, count: kept }] : [],
  );
  return tops.filter((top, i) => tops.findIndex(({ column }) => column === top.column) === i);
}

/** A column that stays in its role keeps its number of values, also if that is all. */
function topsFor(before: Figure, spec: SavedSpec, dataset: Dataset): Top[] | undefined {
  const known = crowdedColumns(before.spec, dataset);
  const tops = crowdedColumns(spec, dataset).flatMap((top) => {
    const isNew = !known.some(({ column, count }) => column === top.column && count === top.count);
    return isNew ? [top] : (before.top?.filter(({ column }) => column === top.column) ?? []);
  });
  return tops.length > 0 ? tops : undefined;
}

/** Limits and titles of what the panel computes: those of the colour, and of a value axis. */
function noValueRange(spec: SavedSpec): Changes {
  const axes = AXES.filter((axis) => termAlong(spec, axis) === "");
  const ofAxis = axes.flatMap((axis) => [`${axis}lim`, `${axis}lab`]);
  return without("zlim", "at", "zlab", "scales.z", ...ofAxis);
}

/** Edges and steps that suit one column or scale may have no place on another. */
function noBinEdges(spec: SavedSpec, axis: AxisName): Changes {
  if (termAlong(spec, axis) === "") return {};
  const hasEdges = Array.isArray(optionAt(spec, "panel.breaks"));
  const shared = hasEdges ? ["panel.step", "panel.breaks"] : ["panel.step"];
  return without(`panel.${axis}Breaks`, `panel.${axis}Step`, ...shared);
}

function startingScale(spec: SavedSpec, axis: AxisName, dataset: Dataset): object | undefined {
  const term = termAlong(spec, axis);
  if (term === "" || spec.coords) return undefined;
  const column = dataset.describe(term);
  // A calendar reads from the top, and so does a list of bars.
  const isList =
    column.display === "weekday" || column.display === "month" || spec.panel.horizontal;
  if (isDiscrete(column)) return axis === "y" && isList ? { reverse: true } : undefined;
  return dataset.length >= ROWS_TO_TRIM && !column.display ? { trim: "auto" } : undefined;
}

/** An axis that shows another term starts afresh. A term that changes sides takes its title along. */
function withNewAxis(before: SavedSpec, spec: SavedSpec, axis: AxisName, dataset: Dataset) {
  const isPlain = !before.coords && !spec.coords;
  const from = AXES.find((side) => isPlain && termAlong(before, side) === termAlong(spec, axis));
  const type = from && optionAt(before, `scales.${from}.type`);
  const fresh = withOptions(spec, {
    ...noBinEdges(spec, axis),
    ...without("panel.h", "aspect"),
    [`${axis}lim`]: from && before[`${from}lim`],
    [`${axis}lab`]: from && before[`${from}lab`],
    [`scales.${axis}`]: startingScale(spec, axis, dataset),
  });
  return withOptions(fresh, { [`scales.${axis}.type`]: type });
}

export function takesTrend(spec: SavedSpec, dataset: Dataset): boolean {
  const [x, y] = coordinateColumns(spec, dataset);
  return !spec.coords && y !== undefined && x.kind !== "text" && !isDiscrete(y);
}

export const takesMarginals = ({ coords, formula }: SavedSpec): boolean =>
  !coords && rolesOf(formula).y !== "";

/**
 * In a table of categories, the cells of a few rows from a long tail would take nearly all of an even
 * colour scale, and leave the rest alike. The flights that leave after midnight do so.
 */
function hasWildCells(spec: SavedSpec, dataset: Dataset): boolean {
  const { y, z } = rolesOf(spec.formula);
  const isTable = y !== "" && coordinateColumns(spec, dataset).every(isDiscrete);
  return isTable && z !== "" && hasStatistic(spec.panel.type) && hasLongTail(dataset.describe(z));
}

/** The figure with a spec whose formula, panel or system is new, and the rest made to suit. */
function adjusted(before: Figure, changed: SavedSpec, dataset: Dataset): Figure {
  const [was, is] = [before.spec, changed].map(({ formula }) => rolesOf(formula));
  const isNewPlane = systemOf(before.spec) !== systemOf(changed) || was.third !== is.third;
  const moved = AXES.filter(
    (axis) => isNewPlane || termAlong(before.spec, axis) !== termAlong(changed, axis),
  );
  let spec = changed;
  // In a plane, a new term moves the rows along both axes.
  for (const axis of spec.coords && moved.length > 0 ? AXES : moved) {
    spec = withNewAxis(before.spec, spec, axis, dataset);
  }
  const showsOtherValues = was.z !== is.z || before.spec.panel.type !== spec.panel.type;
  const splitsOf = ({ groups }: SavedSpec, { conditions }: Roles) => [groups, conditions].join();
  spec = withOptions(spec, {
    panel: suitingStatistic(spec, dataset),
    ...(showsOtherValues && noValueRange(spec)),
    ...(spec.coords && without(...NOT_IN_PLANE)),
    ...(!takesMarginals(spec) && without("marginals")),
    ...(splitsOf(before.spec, was) !== splitsOf(spec, is) && without("layout")),
  });
  if ((showsOtherValues || moved.length > 0) && !spec.scales?.z && hasWildCells(spec, dataset)) {
    spec = withOptions(spec, { "scales.z.type": "eqHist" });
  }
  return {
    ...before,
    spec,
    top: topsFor(before, spec, dataset),
    view: moved.length > 0 ? undefined : before.view,
    trend: takesTrend(spec, dataset) ? before.trend : undefined,
  };
}

/** The panel of a figure for which nobody has chosen one. */
export function usualPanel(spec: SavedSpec, dataset: Dataset): PanelType {
  const columns = coordinateColumns(spec, dataset);
  if (columns.length === 1) return "histogram";
  return dataset.length > MOST_POINTS || columns.every(isDiscrete) ? "binPlot" : "scatter";
}

/** The panel that the spec has, unless its formula now calls for another. */
function panelFor(spec: SavedSpec, areAxesNew: boolean, dataset: Dataset): PanelType {
  const { type } = spec.panel;
  const { planValue, ownAxes, estimates } = PANELS[type];
  const columns = coordinateColumns(spec, dataset);
  const hasZ = rolesOf(spec.formula).z !== "";
  const bins = columns.length === 1 ? "histogram" : "binPlot";

  const suitsCount = columns.length === 1 ? drawsOneCoordinate(type) : !planValue;
  if (!suitsCount) return usualPanel(spec, dataset);
  if (ownAxes && systemOf(spec) !== "polar") return bins;
  if (type === "levelPlot") return hasZ && isGridded(spec, dataset) ? type : bins;
  if (estimates && columns.some(({ kind }) => kind === "text")) return bins;
  // Points would pile up on a few places, and a surface would only blur them.
  if (areAxesNew && !ownAxes && columns.every(isDiscrete)) return bins;
  if (hasZ && ignoresZ(type)) return bins;
  return !hasZ && needsZ(type) ? "kernelDensity" : type;
}

function withSuitedPanel(before: Figure, spec: SavedSpec, dataset: Dataset): Figure {
  const [was, is] = [before.spec, spec].map(({ formula }) => rolesOf(formula));
  const type = panelFor(spec, was.x !== is.x || was.y !== is.y, dataset);
  let panel = type === spec.panel.type ? spec.panel : panelAs(type, spec.panel, is.z !== "");
  if (hasStatistic(type) && was.z !== is.z) {
    const { statistic = "count" } = panel;
    const ofZ = statistic === "count" ? "mean" : statistic;
    panel = { ...panel, statistic: is.z === "" ? "count" : ofZ };
  }
  return adjusted(before, { ...spec, panel }, dataset);
}

/** A map that stays one keeps its projection. */
function inSystem(spec: SavedSpec, system: System | undefined, dataset: Dataset): SavedSpec {
  const columns = coordinateColumns(spec, dataset);
  const coords = system && coordsFor(system, columns, dataset.length >= ROWS_TO_TRIM);
  if (coords && system === systemOf(spec)) coords.type = coordsOf(spec)!.type;
  return withOptions(spec, { coords, ...(system !== "map" && without("scaleBar")) });
}

/** Three coordinates make a ternary plot, and a longitude and a latitude a map. */
function systemFor(spec: SavedSpec, dataset: Dataset): System | undefined {
  const columns = coordinateColumns(spec, dataset);
  if (columns.length === 3) return "ternary";
  if (systemOf(spec) === "polar" && suitsSystem("polar", columns)) return "polar";
  return isGeographic(columns) ? "map" : undefined;
}

export function withFormula(figure: Figure, formula: string, dataset: Dataset): Figure {
  const [was, is] = [figure.spec.formula, formula].map((one) => coordinatesOf(rolesOf(one)).join());
  const spec = { ...figure.spec, formula };
  const placed = was === is ? spec : inSystem(spec, systemFor(spec, dataset), dataset);
  return withSuitedPanel(figure, placed, dataset);
}

const formulaWith = ({ formula }: SavedSpec, changes: Partial<Roles>): string =>
  formulaOf({ ...rolesOf(formula), ...changes });

export function withRoles(figure: Figure, changes: Partial<Roles>, dataset: Dataset): Figure {
  return withFormula(figure, formulaWith(figure.spec, changes), dataset);
}

export function withGroups(figure: Figure, groups: string | undefined, dataset: Dataset): Figure {
  const spec = withOptions(figure.spec, { groups, groupColors: undefined });
  return withSuitedPanel(figure, spec, dataset);
}

/** The spec in the system, with coordinates that suit it if the file has any. */
function turnedTo(spec: SavedSpec, system: System | undefined, dataset: Dataset): SavedSpec {
  const columns = system && columnsFor(system, coordinateColumns(spec, dataset), dataset);
  if (!columns) {
    return withOptions(spec, { coords: system, formula: formulaWith(spec, { third: "" }) });
  }
  const [x, y, third = ""] = columns.map(({ term }) => term);
  return inSystem({ ...spec, formula: formulaWith(spec, { x, y, third }) }, system, dataset);
}

export function withSystem(figure: Figure, system: System | undefined, dataset: Dataset): Figure {
  if (system === systemOf(figure.spec)) return figure;
  const turned = withSuitedPanel(figure, turnedTo(figure.spec, system, dataset), dataset);
  // Angles mostly move in steps, which square bins would show as spokes.
  const takesSectors = system === "polar" && hasStatistic(turned.spec.panel.type);
  return takesSectors ? withPanel(turned, "sectors", dataset) : turned;
}

/** The formula gains the y and the z that the panel needs, and loses those that it cannot show. */
function rolesFor(type: PanelType, roles: Roles, dataset: Dataset): Partial<Roles> {
  let { y, z, third } = roles;
  const spare = (suits: (column: Column) => boolean) =>
    spareColumn(dataset, [roles.x, y, third, z, ...roles.conditions], suits)?.term;
  if (PANELS[type].planValue) y = third = "";
  else if (y === "" && !drawsOneCoordinate(type)) {
    y = spare((column) => meritOf(column) > 0) ?? "";
    if (y === "") [y, z] = [z, ""];
  }
  const isClassified = z !== "" && !PANELS[type].needs?.classes && isClasses(dataset.describe(z));
  if (ignoresZ(type) || isClassified) z = "";
  if (needsZ(type) && z === "") z = spare(isAmount) ?? "";
  return { y, z, third };
}

/** Whether a z is text, which only a level plot can colour by. Booleans count as 0 and 1. */
export const isClasses = ({ kind, isBoolean }: Column): boolean => kind === "text" && !isBoolean;

export function withPanel(figure: Figure, type: PanelType, dataset: Dataset): Figure {
  const { planValue, ownAxes } = PANELS[type];
  let { spec } = figure;
  if (type === spec.panel.type) return figure;
  if (ownAxes && systemOf(spec) !== "polar") spec = turnedTo(spec, "polar", dataset);
  if (planValue) spec = inSystem(spec, undefined, dataset);

  const roles = rolesOf(spec.formula);
  const wanted = { ...roles, ...rolesFor(type, roles, dataset) };
  const formula = formulaOf(wanted) === formulaOf(roles) ? spec.formula : formulaOf(wanted);
  const panel = panelAs(type, spec.panel, wanted.z !== "");
  spec = withOptions(spec, { formula, panel, contour: undefined });
  if (roles.y === "" && !spec.coords) spec = inSystem(spec, systemFor(spec, dataset), dataset);
  return adjusted(figure, spec, dataset);
}

/** A density keeps its units, which giving it nodes or limits for its colours would otherwise change. */
function unitsKept({ panel, zlim, at }: SavedSpec): Changes {
  const isInRows = "localWt" in PANELS[panel.type].options && !("n" in panel) && !zlim && !at;
  return isInRows && !("localWt" in panel) ? { "panel.localWt": "rows" } : {};
}

/** The options that cannot stand beside the one at `path`, or that suited only its old value. */
function displacedBy(path: string, value: unknown, spec: SavedSpec): Changes {
  const [, scaled] = /^scales\.([xy])\.type$/.exec(path) ?? [];
  if (scaled) return { ...without(`${scaled}lim`), ...noBinEdges(spec, scaled as AxisName) };
  const [, trimmed] = /^scales\.([xy])\.trim$/.exec(path) ?? [];
  if (trimmed) return without(`${trimmed}lim`);
  const [, stepped] = /^panel\.([xy])Step$/.exec(path) ?? [];
  if (stepped) return without("panel.breaks", `panel.${stepped}Breaks`);
  if (path.startsWith("coords.")) return { ...without("xlim", "ylim"), coords: coordsOf(spec) };
  switch (path) {
    case "panel.n":
      return unitsKept(spec);
    case "panel.step":
      return without("panel.breaks");
    case "panel.breaks":
      return without(...BIN_SIZES.map((name) => `panel.${name}`));
    case "panel.statistic": {
      const keepsRange =
        rolesOf(spec.formula).y && ![value, spec.panel.statistic].includes("count");
      return keepsRange ? without("zlab") : noValueRange(spec);
    }
    case "panel.normalize":
    case "panel.weights":
      return noValueRange(spec);
    case "scales.z.type":
      return without("scales.z.midpoint", "scales.z.constant");
    case "scales.z.midpoint":
      return without("scales.z.type");
    case "zlim":
      // What lies past the limits would otherwise be blank, like a cell with no rows.
      return { at: undefined, "scales.z.outside": value ? "clamp" : undefined, ...unitsKept(spec) };
    default:
      return {};
  }
}

/** Sets one option, and drops what would no longer make sense beside it. */
export function withOption(figure: Figure, path: string, value: unknown, dataset: Dataset): Figure {
  const changes = { ...displacedBy(path, value, figure.spec), [path]: value };
  const spec = withOptions(figure.spec, changes);
  if (path === "panel.horizontal") return adjusted(figure, spec, dataset);
  const panel = path === "panel.statistic" ? suitingStatistic(spec, dataset) : spec.panel;
  const keepsView = !AXES.some((axis) => `${axis}lim` in changes) && !path.endsWith(".reverse");
  return { ...figure, spec: { ...spec, panel }, view: keepsView ? figure.view : undefined };
}
