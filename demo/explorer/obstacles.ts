/**
 * Foresees why a figure could not be drawn, and says so in the page's words. A choice that meets an
 * obstacle is turned down at its control, so the figure on show never becomes an error.
 */
import { pixelsOf } from "../../src/core/lengths.js";
import { LIMITS } from "../../src/core/limits.js";
import { AXES, type AxisName } from "../../src/scale/axis.js";
import { lengthOf, parseDuration } from "../../src/scale/duration.js";
import { toNumber, withWidth, type Position } from "../../src/scale/positions.js";
import { countText } from "../common/wording.js";
import type { Dataset } from "./dataset.js";
import { coordinateColumns, isClasses } from "./edits.js";
import { isGridded } from "./grids.js";
import { optionAt } from "./options.js";
import { drawsOneCoordinate, needsZ, optionOf, sumsNegatives } from "./panels.js";
import { rolesOf, termAlong } from "./roles.js";
import { PANELS, type Figure, type SavedSpec } from "./saved.js";
import { suitsSystem, systemOf, type System } from "./systems.js";
import { FEW_VALUES } from "./terms.js";

type Check = (figure: Figure, dataset: Dataset) => string | undefined;

const SYSTEM_NEEDS: Record<System, string> = {
  map: "A map needs a longitude and a latitude, in degrees.",
  polar: "A polar plot needs two numbers: a radius above 0, and an angle.",
  ternary: "A ternary plot needs three numbers that are not negative.",
};

/** The library cuts a number with many values into this many intervals. */
const INTERVALS = 6;
const MOST_BINS_ON_AXIS = 5000;
/** Nodes on a side of a grid that is left to the library, about as many as a full window gives. */
const AUTOMATIC_SIDE = 600;
/** The default limits reach this much beyond the rows. */
const WITH_MARGINS = 1.15;

/** A length of more powers of ten than this, either way, has a square that no number holds. */
const MOST_DECADES = 140;

const checkSystem: Check = ({ spec }, dataset) => {
  const system = systemOf(spec);
  if (system && !suitsSystem(system, coordinateColumns(spec, dataset))) return SYSTEM_NEEDS[system];
};

const checkPanel: Check = ({ spec }, dataset) => {
  const { type } = spec.panel;
  const { listing, needs, estimates } = PANELS[type];
  const { y, z } = rolesOf(spec.formula);
  const text = coordinateColumns(spec, dataset).find(({ kind }) => kind === "text");
  if (y === "" && !drawsOneCoordinate(type)) {
    return `${listing.label} needs a second column. Choose one as Y axis.`;
  }
  if (estimates && text) {
    return `${listing.label} needs numbers or times on its axes, and ${text.name} is text.`;
  }
  if (type === "levelPlot" && !isGridded(spec, dataset)) {
    return "Level needs rows that lie on a grid, one to a cell. Bins can summarise these.";
  }
  if (needsZ(type) && z === "") {
    return `${listing.label} needs a number to colour by. Choose one as Colour first.`;
  }
  const classes = z === "" || needs?.classes ? undefined : dataset.describe(z);
  if (classes && isClasses(classes)) return `${classes.name} is text. Choose it as Groups instead.`;
  if (spec.panel.normalize && sumsNegatives(spec, dataset)) {
    return `${dataset.describe(z).name} has negative values, so its sums make no shares.`;
  }
};

/** A density is a count over an area, and that must be a number. */
const checkArea: Check = ({ spec }, dataset) => {
  if (!PANELS[spec.panel.type].options.localWt) return undefined;
  const sizes = coordinateColumns(spec, dataset).map(({ range }) => {
    const [least, most] = withWidth(range);
    return Math.abs(Math.log10(most - least));
  });
  if (Math.max(...sizes) > MOST_DECADES) {
    return "These values are too large or too small for a density. Choose Bins first.";
  }
};

/** Whether a scale of this type, or a fit to this function, has a place for the value. */
export function hasPlace(type: unknown, value: number): boolean {
  return type === "log" ? value > 0 : type !== "sqrt" || value >= 0;
}

const domainOf = (type: unknown): string =>
  type === "log" ? "A log needs values above 0" : "A square root needs values from 0";

/** The ends that are given as numbers or times. */
function limitsOf(spec: SavedSpec, axis: AxisName | "z"): (number | undefined)[] {
  const limits = (spec[`${axis}lim`] ?? [null, null]) as (Position | null)[];
  const ends = limits.map((end) => (end === null ? NaN : toNumber(end, spec.timeZone)));
  return ends.map((end) => (Number.isNaN(end) ? undefined : end));
}

const checkScales: Check = ({ spec }, dataset) => {
  const transformed = [
    ...AXES.map((axis) => [termAlong(spec, axis), optionAt(spec, `scales.${axis}.type`)]),
    [rolesOf(spec.formula).z, optionAt(spec, "panel.transform")],
  ];
  for (const [term, type] of transformed) {
    const column = term && type ? dataset.describe(term as string) : undefined;
    if (column?.kind === "number" && !hasPlace(type, column.range[1])) {
      return `${domainOf(type)}, and ${column.name} has none.`;
    }
  }
  for (const axis of [...AXES, "z"] as const) {
    const [from, to] = limitsOf(spec, axis);
    const type = optionAt(spec, `scales.${axis}.type`);
    const stray = [from, to].find((end) => end !== undefined && !hasPlace(type, end));
    if (stray !== undefined) return `${domainOf(type)}, so ${stray} cannot be a limit.`;
    if (from !== undefined && from === to) return "The two limits must differ.";
  }
};

/** How many panels, groups or categories a term makes. */
function levelCount(term: string, { top }: Figure, dataset: Dataset): number {
  const { name, kind, distinct } = dataset.describe(term);
  if (kind !== "text") return distinct > FEW_VALUES ? INTERVALS : Math.max(1, distinct);
  const kept = top?.find(({ column }) => column === name)?.count ?? Infinity;
  return Math.max(1, Math.min(kept, distinct));
}

/** The number of bins or nodes along a coordinate, where an option or its categories fix that. */
function sideAlong(role: AxisName, figure: Figure, dataset: Dataset): number | undefined {
  const { spec } = figure;
  const term = rolesOf(spec.formula)[role];
  if (term === "") return 1;
  const { kind, range } = dataset.describe(term);
  const option = (name: string) => optionAt(spec.panel, name);

  const step = option(`${role}Step`) ?? option("step");
  const duration = typeof step === "string" ? parseDuration(step) : undefined;
  const width = duration ? lengthOf(duration) : step;
  if (typeof width === "number" && kind !== "text" && !spec.coords) {
    const [least, most] = withWidth(range, kind);
    const [from = least, to = most] = limitsOf(spec, spec.panel.horizontal ? "y" : role);
    return (WITH_MARGINS * Math.abs(to - from)) / width;
  }
  const sides = ["n", "bins", "breaks", "rBreaks", "angleBreaks"].map(
    (name) => option(name) ?? optionOf(spec.panel.type, name)?.default,
  );
  const given = sides.find((side) => typeof side === "number");
  return given ?? (kind === "text" ? levelCount(term, figure, dataset) : undefined);
}

const checkCounts: Check = (figure, dataset) => {
  const { formula, groups, panel } = figure.spec;
  const { x, y, conditions } = rolesOf(formula);
  const countOf = (term?: string) => (term ? levelCount(term, figure, dataset) : 1);
  const tooMany = (what: string, most: number) =>
    `That would make over ${countText(most)} ${what}. Keep fewer values under Top.`;
  if (countOf(groups) > LIMITS.groups) return tooMany("groups", LIMITS.groups);
  if (Math.max(countOf(x), countOf(y)) > LIMITS.categories) {
    return tooMany("categories", LIMITS.categories);
  }
  // Under many statistics each group gets a panel too.
  const panels = conditions.reduce((count, term) => count * countOf(term), 1);
  const series = panels * countOf(groups);
  if (series > LIMITS.panels) return tooMany("panels and groups", LIMITS.panels);
  if (PANELS[panel.type].listing.draws === "points") return undefined;

  const sides = AXES.map((role) => sideAlong(role, figure, dataset));
  const hasStep = ["step", "xStep", "yStep"].some((name) => name in panel);
  if (hasStep && sides.some((side = 0) => side > MOST_BINS_ON_AXIS)) {
    return `That would make over ${countText(MOST_BINS_ON_AXIS)} bins along an axis. Give a wider bin.`;
  }
  // Panels share the window, so each has fewer automatic nodes.
  const [across, down] = sides.map((side) => side ?? AUTOMATIC_SIDE / Math.sqrt(2 * panels));
  if (series * across * down > LIMITS.gridCells) {
    return "That would make too many cells. Choose a coarser grid, or fewer panels and groups.";
  }
};

/** The most pixels of a PNG, a little under what the library allows a canvas. */
const MOST_PIXELS = 60_000_000;

const checkPrint: Check = ({ spec: { width, height }, dpi }) => {
  if (!dpi || !width) return undefined;
  const inches = [width, height ?? width].map((length) => pixelsOf(length) / pixelsOf("1in"));
  if (inches[0] * inches[1] * dpi ** 2 > MOST_PIXELS) {
    return `At ${dpi} dpi, a PNG of that size is too large. Choose fewer dots per inch, or a smaller size.`;
  }
};

const CHECKS = [checkSystem, checkPanel, checkArea, checkScales, checkCounts, checkPrint];

function obstaclesTo(figure: Figure, dataset: Dataset): string[] {
  return CHECKS.flatMap((check) => check(figure, dataset) ?? []);
}

/**
 * Why the figure cannot change into the next. An obstacle that the present figure has too is ignored:
 * a link may hold a figure that the library draws although these checks doubt it.
 */
export function obstacleBetween(
  present: Figure,
  next: Figure,
  dataset: Dataset,
): string | undefined {
  const obstacles = obstaclesTo(next, dataset);
  const known = obstacles.length > 0 ? obstaclesTo(present, dataset) : [];
  return obstacles.find((obstacle) => !known.includes(obstacle));
}
