/** The third stage: the set of panels, and the series that each layer has in each of them. */
import { checkLimit, LIMITS } from "../../core/limits.js";
import { displayName, displayOf, type Display } from "../../formula/display.js";
import type { RowSet } from "../../grid/source.js";
import type { SeriesName } from "../../panels/protocol.js";
import { AXES, type AxisName, type Range } from "../../scale/axis.js";
import type { Settings } from "../spec/settings.js";
import type { SeriesPlace } from "./batch.js";
import type { BoundLayer, Member } from "./bind.js";
import { rangeOf } from "./counts.js";

/** What the panels differ by: a condition, or the groups or zcases where each gets a panel. */
export interface Dimension {
  name: string;
  levels: string[];
  numeric: boolean;
  display?: Display;
}

/** A level as the figure shows it: a month by its name, say. */
export function levelText({ display }: Pick<Dimension, "display">, level: string): string {
  return (display && displayName(display, level)) ?? level;
}

export interface SplitPanel {
  conditions: Record<string, string>;
  /** A level for each dimension. */
  levels: string[];
  xRange: Range;
  yRange: Range;
  /** Where a categorical axis is free, the categories of this panel. The i-th stands at i + 1. */
  categories?: Partial<Record<AxisName, string[]>>;
  /** The panel's series, for each layer. */
  series: SeriesPlace[][];
}

export interface Split {
  dimensions: Dimension[];
  panels: SplitPanel[];
  groups?: Dimension;
  /** Whether groups share a panel, and so need colours; and the same for zcases. */
  overlays: { groups: boolean; zcases: boolean };
  zcases: string[];
  /** For an axis that has `trim`. */
  cuts?: Partial<Record<AxisName, Cuts>>;
}

/** Where `trim` ends the default limits. An end that it leaves to the usual rule is infinite. */
export interface Cuts {
  whole: Range;
  /** Only on a free axis. */
  panels: Range[];
}

type Conditions = Record<string, string>;

interface GroupPart {
  part?: number;
  group?: string;
}

/** The name under which a panel's zcase stands among its conditions. */
export const ZCASE = "zcase";

/**
 * Gives a function from a panel's conditions to the parts that fall in it. A layer that lacks a
 * condition has the same parts in all of that condition's panels.
 */
function partFinder({ factors }: Member, rowSet: RowSet, dimensions: Dimension[]) {
  const names = factors.map(({ term }) => term.label);
  const splitting = [...names.keys()].filter((i) =>
    dimensions.some(({ name }) => name === names[i]),
  );
  const keyOf = (labels: string[]): string => JSON.stringify(splitting.map((i) => labels[i]));
  const groupPlace = factors.findIndex(({ role }) => role === "group");

  const byKey = new Map<string, GroupPart[]>();
  rowSet.parts.forEach(({ levels }, part) => {
    const labels = levels.map((level, i) => rowSet.factors[i].levels[level]);
    const key = keyOf(labels);
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key)!.push({ part, group: labels[groupPlace] });
  });
  return (conditions: Conditions) => byKey.get(keyOf(names.map((name) => conditions[name]))) ?? [];
}

/**
 * Gives a function from a panel's conditions to the member's series in it. A panel that has none of
 * the member's rows still gets one series, which is empty.
 */
function seriesFinder(
  member: Member,
  { dimensions, groups, zcases, overlays }: Omit<Split, "panels">,
): (conditions: Conditions) => SeriesPlace[] {
  const { rowSet, zcase, parts, sites } = member;
  const partsIn = partFinder(member, rowSet, dimensions);
  const sitesIn = sites === rowSet ? partsIn : partFinder(member, sites, dimensions);
  const nameOf = (group?: string): SeriesName => ({
    group,
    zcase,
    groupIndex: group === undefined ? 0 : groups!.levels.indexOf(group),
    zcaseIndex: zcase === undefined ? 0 : zcases.indexOf(zcase),
  });

  return (conditions) => {
    if (zcase !== undefined && !overlays.zcases && conditions[ZCASE] !== zcase) return [];
    const found = partsIn(conditions);
    const siteParts = sitesIn(conditions);
    const placeOf = ({ part, group }: GroupPart): SeriesPlace => {
      const bounds = part === undefined ? undefined : parts[part];
      const site = siteParts.find((other) => other.group === group);
      return {
        rowSet,
        part,
        name: nameOf(group),
        rows: bounds?.rows ?? 0,
        bounds,
        sites: { rowSet: sites, part: site?.part },
      };
    };
    return found.length > 0 ? found.map(placeOf) : [placeOf({})];
  };
}

function inKeyOrder({ name: a }: SeriesPlace, { name: b }: SeriesPlace): number {
  return a.zcaseIndex - b.zcaseIndex || a.groupIndex - b.groupIndex;
}

/** Merges the dimensions of one name, keeping their levels in the order first met. */
function unite(dimensions: Dimension[]): Dimension[] {
  const byName = new Map<string, Dimension>();
  for (const dimension of dimensions) {
    const known = byName.get(dimension.name) ?? { ...dimension, levels: [] };
    byName.set(known.name, {
      ...known,
      levels: [...new Set([...known.levels, ...dimension.levels])],
    });
  }
  return [...byName.values()];
}

function factorsOf(members: Member[], role: string): Dimension[] {
  const found = members.flatMap(({ factors, rowSet }) =>
    factors.flatMap((factor, i) => {
      const { levels, numeric } = rowSet.factors[i];
      const { label: name } = factor.term;
      return factor.role === role
        ? [{ name, levels, numeric, display: displayOf(factor.term) }]
        : [];
    }),
  );
  return unite(found);
}

/** Every combination of levels, the first dimension changing fastest. */
function combinations(dimensions: Dimension[]): string[][] {
  const count = dimensions.reduce((product, { levels }) => product * levels.length, 1);
  const names = dimensions.map(({ name }) => `"${name}"`).join(" and ");
  const cure = "Use fewer conditions, or ones with fewer levels.";
  checkLimit(count, LIMITS.panels, `panels from ${names}`, cure);
  return dimensions.reduce<string[][]>(
    (earlier, { levels }) => levels.flatMap((level) => earlier.map((some) => [...some, level])),
    [[]],
  );
}

export function splitIntoPanels(layers: BoundLayer[], settings: Settings): Split {
  const members = layers.flatMap((layer) => layer.members);
  const [groups] = factorsOf(members, "group");
  const zcases = [...new Set(members.flatMap(({ zcase }) => zcase ?? []))];
  const overlays = {
    groups: !layers.some(({ plan, rows }) => rows?.groups && plan.groups === "panels"),
    zcases: !settings.panelZcases,
  };
  const dimensions = unite([
    ...factorsOf(members, "condition"),
    ...(groups && !overlays.groups ? [groups] : []),
    ...(overlays.zcases ? [] : [{ name: ZCASE, levels: zcases, numeric: false }]),
  ]).filter(({ levels }) => levels.length > 0);

  const split = { dimensions, groups, overlays, zcases };
  const finders = layers.map((layer) => layer.members.map((one) => seriesFinder(one, split)));
  const panels = combinations(dimensions).map((levels) => {
    const conditions = Object.fromEntries(dimensions.map(({ name }, i) => [name, levels[i]]));
    const series = finders.map((layer) =>
      layer.flatMap((find) => find(conditions)).sort(inKeyOrder),
    );
    const [xRange, yRange] = AXES.map((axis) => rangeOf(series.flat(), axis));
    return { conditions, levels, xRange, yRange, series };
  });
  return { ...split, panels };
}
