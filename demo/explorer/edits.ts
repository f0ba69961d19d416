/** One choice often implies others. These keep a figure sensible as its parts change. */
import type { Top } from "../common/rows.js";
import type { Dataset } from "./dataset.js";
import { withOptions } from "./options.js";
import { formulaOf, rolesOf, type Roles } from "./roles.js";
import { PANELS, type Figure, type PanelType, type SavedSpec } from "./saved.js";

const AXES = ["x", "y"] as const;
const DEFAULT_TOP = 6;
/** With fewer rows, `trim: "auto"` keeps every outlier, so the spec can do without it. */
export const ROWS_TO_TRIM = 5000;

const BIN_SIZES = ["xBreaks", "yBreaks", "step", "xStep", "yStep"];
const NO_COLOUR_RANGE = { zlim: undefined, at: undefined, zlab: undefined, "scales.z": undefined };

export const hasStatistic = (type: PanelType): boolean => "statistic" in PANELS[type].options;
export const ignoresZ = (type: PanelType): boolean => PANELS[type].needs?.z === "ignored";
export const hasShares = ({ statistic }: SavedSpec["panel"]): boolean =>
  statistic === "count" || statistic === "sum";
export const takesWeights = (panel: SavedSpec["panel"]): boolean =>
  hasShares(panel) || (panel.statistic ?? "mean") === "mean";
const needsZ = (type: PanelType): boolean => PANELS[type].needs?.z === "required";

/** The text columns that split the figure, and have values enough to choose among. */
export function crowdedColumns(spec: SavedSpec, dataset: Dataset): string[] {
  const splitting = [
    ...rolesOf(spec.formula).conditions.map((term) => dataset.column(term)),
    dataset.named(spec.groups),
  ];
  const names = splitting.flatMap((column) =>
    column?.kind === "text" && column.distinct > 10 ? [column.name] : [],
  );
  return [...new Set(names)];
}

/** A column that already split the figure keeps its number of values, also if that is all. */
function withTops(before: Figure, spec: SavedSpec, dataset: Dataset): Figure {
  const known = crowdedColumns(before.spec, dataset);
  const top = crowdedColumns(spec, dataset).flatMap((column): Top[] => {
    if (!known.includes(column)) return [{ column, count: DEFAULT_TOP }];
    return before.top?.filter((kept) => kept.column === column) ?? [];
  });
  const [was, is] = [before.spec, spec].map(({ formula }) => rolesOf(formula).conditions.join());
  const layout = was === is ? spec.layout : undefined;
  return { ...before, spec: withOptions(spec, { layout }), top: top.length > 0 ? top : undefined };
}

/** Limits, edges and steps that suit one column or scale may have no place on another. */
function noMeasures(axis: string): Record<string, undefined> {
  const paths = [`${axis}lim`, `panel.${axis}Breaks`, `panel.${axis}Step`];
  return Object.fromEntries(paths.map((path) => [path, undefined]));
}

function withNewAxis(spec: SavedSpec, axis: "x" | "y", dataset: Dataset): SavedSpec {
  const isText = dataset.column(rolesOf(spec.formula)[axis])?.kind === "text";
  const isTrimmed = dataset.length >= ROWS_TO_TRIM && !isText && !spec.coords;
  return withOptions(spec, {
    ...noMeasures(axis),
    [`${axis}lab`]: undefined,
    [`scales.${axis}`]: isTrimmed ? { trim: "auto" } : undefined,
    "panel.h": undefined,
    aspect: undefined,
  });
}

/** Drops the options that the panel's statistic would refuse. */
function suitingStatistic(panel: SavedSpec["panel"]): SavedSpec["panel"] {
  return withOptions(panel, {
    ...(!hasShares(panel) && { normalize: undefined }),
    ...(!takesWeights(panel) && { weights: undefined }),
  });
}

/** The panel that suits a formula that has just gained, changed or lost its z. */
function panelFor({ panel }: SavedSpec, hasZ: boolean): SavedSpec["panel"] {
  if (hasZ && ignoresZ(panel.type)) return { type: "binPlot", statistic: "mean" };
  if (!hasZ && needsZ(panel.type)) return { type: "kernelDensity" };
  if (!hasStatistic(panel.type)) return panel;
  if (!hasZ) return { ...panel, statistic: "count" };
  const { statistic = "count" } = panel;
  return suitingStatistic({ ...panel, statistic: statistic === "count" ? "mean" : statistic });
}

export function withFormula(figure: Figure, formula: string, dataset: Dataset): Figure {
  const [before, after] = [rolesOf(figure.spec.formula), rolesOf(formula)];
  const moved = AXES.filter((axis) => before[axis] !== after[axis]);
  let spec = { ...figure.spec, formula };
  for (const axis of moved) spec = withNewAxis(spec, axis, dataset);
  if (before.z !== after.z) {
    spec = withOptions(spec, { ...NO_COLOUR_RANGE, panel: panelFor(spec, after.z !== "") });
  }
  return { ...withTops(figure, spec, dataset), view: moved.length > 0 ? undefined : figure.view };
}

export function withRoles(figure: Figure, changes: Partial<Roles>, dataset: Dataset): Figure {
  return withFormula(figure, formulaOf({ ...rolesOf(figure.spec.formula), ...changes }), dataset);
}

export function withGroups(figure: Figure, groups: string | undefined, dataset: Dataset): Figure {
  return withTops(figure, withOptions(figure.spec, { groups, groupColors: undefined }), dataset);
}

/** Changes the panel. The formula loses a z that the panel ignores, or gains one that it needs. */
export function withPanel(figure: Figure, type: PanelType, dataset: Dataset): Figure {
  const roles = rolesOf(figure.spec.formula);
  const spare = dataset.columns.find(
    ({ kind, term, isIdentifier }) =>
      kind === "number" && !isIdentifier && term !== roles.x && term !== roles.y,
  );
  const z = ignoresZ(type) ? "" : roles.z || (needsZ(type) && spare?.term) || "";
  const panel = hasStatistic(type) ? { type, statistic: z ? "mean" : "count" } : { type };
  const formula = z === roles.z ? figure.spec.formula : formulaOf({ ...roles, z });
  const changes = { ...NO_COLOUR_RANGE, formula, panel, contour: undefined };
  return { ...figure, spec: withOptions(figure.spec, changes) };
}

/** Limits are read off the key, but giving them would change the default units of a density. */
function unitsKept({ panel, zlim, at }: SavedSpec): Record<string, unknown> {
  const isInRows = "localWt" in PANELS[panel.type].options && !("n" in panel) && !zlim && !at;
  return isInRows && !("localWt" in panel) ? { "panel.localWt": "rows" } : {};
}

/** The options that cannot stand beside the one at `path`, or that suited only its old value. */
function displacedBy(path: string, value: unknown, spec: SavedSpec): Record<string, unknown> {
  const [, scale] = /^scales\.([xy])\.type$/.exec(path) ?? [];
  if (scale) return noMeasures(scale);
  const [, trimmed] = /^scales\.([xy])\.trim$/.exec(path) ?? [];
  if (trimmed) return { [`${trimmed}lim`]: undefined };
  const [, stepped] = /^panel\.([xy])Step$/.exec(path) ?? [];
  if (stepped) return { "panel.breaks": undefined, [`panel.${stepped}Breaks`]: undefined };
  switch (path) {
    case "panel.breaks":
      return Object.fromEntries(BIN_SIZES.map((name) => [`panel.${name}`, undefined]));
    case "panel.statistic":
      return [value, spec.panel.statistic].includes("count")
        ? NO_COLOUR_RANGE
        : { zlab: undefined };
    case "panel.normalize":
    case "panel.weights":
      return NO_COLOUR_RANGE;
    case "scales.z.type":
      return { "scales.z.midpoint": undefined, "scales.z.constant": undefined };
    case "zlim":
      // What lies past the limits would otherwise be blank, like a cell with no rows.
      return { at: undefined, "scales.z.outside": value ? "clamp" : undefined, ...unitsKept(spec) };
    default:
      return {};
  }
}

/** Sets one option, and drops what would no longer make sense beside it. */
export function withOption(figure: Figure, path: string, value: unknown): Figure {
  const changes = { ...displacedBy(path, value, figure.spec), [path]: value };
  const spec = withOptions(figure.spec, changes);
  const keepsView = !AXES.some((axis) => `${axis}lim` in changes) && !path.endsWith(".reverse");
  return {
    ...figure,
    spec: { ...spec, panel: suitingStatistic(spec.panel) },
    view: keepsView ? figure.view : undefined,
  };
}
