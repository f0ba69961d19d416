/**
 * Fits the panels into an area: chooses the number of columns and the style of the strips, and
 * leaves margins for the tick labels.
 */
import { PlotError } from "../core/errors.js";
import { clamp } from "../core/numbers.js";
import type { AxisName, Range } from "../scale/axis.js";
import { labelSpaceOf, type LabelSpace } from "./axis-labels.js";
import {
  LABEL_SIZE,
  NO_MARGIN,
  spacingOf,
  type Box,
  type Figure,
  type FigurePanel,
  type Margin,
  type Size,
} from "./figure.js";
import { textWidth } from "./text.js";

/** The height over the width that a panel free to take any shape should be near. */
const BEST_SHAPE = 0.95;
/** A rough allowance between panels, for a gap and a strip. */
const BETWEEN: Size = { width: 8, height: 24 };
/**
 * Panels in a table of conditions are wrapped instead only if a side is under `CRAMPED` pixels, and
 * wrapping scores this many times better.
 */
const WORTH_WRAPPING = 3;
const CRAMPED = 24;
/** Marginals take this share of a panel's shorter side, within these depths. Below the least, they go. */
const MARGINAL = { share: 0.15, least: 6, most: 64 };

function givenColumns([columns, rows]: [number, number], count: number): number {
  if (columns * rows >= count && columns >= 1) return Math.min(Math.floor(columns), count);
  const wide = Math.max(1, Math.floor(columns) || 1);
  throw new PlotError(
    "bad-option",
    `layout [${columns}, ${rows}] has too few cells for ${count} panels. Use [${wide}, ${Math.ceil(count / wide)}], or leave it out.`,
  );
}

/** `shape` is the height over the width that panels must have, if any. */
export function columnsOf(figure: Figure, area: Size, shape: number | undefined): number {
  const count = figure.panels.length;
  if (figure.layout) return givenColumns(figure.layout, count);

  function sizeWith(columns: number): Size {
    const share = (length: number, between: number) => Math.max(length - between, length * 0.6, 1);
    return {
      width: share(area.width / columns, BETWEEN.width),
      height: share(area.height / Math.ceil(count / columns), BETWEEN.height),
    };
  }

  /**
   * Scores a number of columns: a panel's area, reduced for an awkward shape and for empty cells.
   */
  function merit(columns: number): number {
    const { width, height } = sizeWith(columns);
    const filled = count / (columns * Math.ceil(count / columns));
    if (shape !== undefined) return Math.min(width, height / shape) ** 2 * shape * filled ** 0.5;
    const awkwardness = Math.log(height / width / BEST_SHAPE) ** 2;
    return width * height * Math.exp(-awkwardness / 2) * filled ** 0.5;
  }

  const bestOf = (choices: number[]) => choices.reduce((a, b) => (merit(b) > merit(a) ? b : a));
  const wrapped = bestOf(figure.panels.map((_, i) => i + 1));

  // With several conditions, a row holds every level of the first, or of the first few.
  const counts = figure.levelCounts.filter((levels) => levels > 1);
  const products = counts.map((_, i) => counts.slice(0, i + 1).reduce((a, b) => a * b));
  if (products.length < 2 || products.pop() !== count) return wrapped;
  const tabled = bestOf(products);
  const { width, height } = sizeWith(tabled);
  const isCramped = Math.min(width, height) < CRAMPED;
  return isCramped && merit(wrapped) > WORTH_WRAPPING * merit(tabled) ? wrapped : tabled;
}

interface StripSize {
  /**
   * "stacked": a strip for each condition over every panel. "joined": one for them all.
   * "outer": the first condition over the columns, and the second beside the rows.
   */
  style: "none" | "stacked" | "joined" | "outer";
  /** The thickness of one strip, and the size of its font. */
  thickness: number;
  size: number;
  /** The height of all the strips over one panel. */
  height: number;
}

export const STRIP_PADDING = 3;

export function stripText({ name, level }: FigurePanel["strips"][number]): string {
  return name ? `${name}: ${level}` : level;
}

function isTable({ panels, levelCounts }: Figure, columns: number): boolean {
  const isFull = levelCounts.length === 2 && levelCounts[0] * levelCounts[1] === panels.length;
  return isFull && panels[0].strips.length === 2 && levelCounts[0] === columns;
}

/** `cell` is the share of the figure that a panel and its strips have. */
function stripSizeOf(figure: Figure, columns: number, cell: Size): StripSize {
  const count = figure.panels[0].strips.length;
  const isSmall =
    cell.height < 50 + 30 * Math.min(count, isTable(figure, columns) ? 1 : 4) || cell.width < 60;
  const [thickness, size] =
    isSmall && !figure.font ? [13, 9] : [spacingOf(figure).stripThickness, LABEL_SIZE];
  const sized = (style: StripSize["style"], strips: number): StripSize => {
    return { style, thickness, size, height: strips * thickness };
  };
  if (cell.width < 20 || cell.height < 14) return sized("none", 0);

  const canStack = count * thickness <= 0.45 * cell.height;
  if (isTable(figure, columns)) {
    const length = cell.height - thickness - 2 * STRIP_PADDING;
    const rowNamesFit = figure.panels.every(
      ({ strips }, i) => i % columns > 0 || textWidth(stripText(strips[1]), size) <= length,
    );
    if (rowNamesFit || !canStack) return sized("outer", 1);
  }
  if (canStack) return sized("stacked", count);
  return cell.height >= 2 * thickness ? sized("joined", 1) : sized("none", 0);
}

interface AxisSpace extends LabelSpace {
  /** Very small panels share labels: only one column or row in so many has them. */
  every: number;
}

export interface PanelGrid {
  columns: number;
  rows: number;
  /** The size of a panel, and the distance from one to the next. */
  cell: Size;
  pitch: Size;
  /** The depth that marginals take above each panel and to its right, inside its strips. */
  marginal: number;
  /** How far a panel's strips stand off, to clear its marginals or the labels around it. */
  clearance: Pick<Margin, "top" | "right">;
  /** What marginals, strips and labels take around the block of panels. */
  margin: Margin;
  strips: StripSize;
  x: AxisSpace;
  y: AxisSpace;
}

type LabelSpaces = Record<AxisName, LabelSpace>;

/** What is settled before the labels are measured. */
interface GridPlan {
  figure: Figure;
  area: Size;
  columns: number;
  rows: number;
  gap: number;
  marginal: number;
  strips: StripSize;
  shape: number | undefined;
  /** How far labels may reach out of the area. */
  slack: number;
}

const NO_STRIPS: StripSize = { style: "none", thickness: 0, size: 0, height: 0 };

export function spanOf([from, to]: Range): number {
  return Math.abs(to - from);
}

/** The height over the width that a panel must have, if any. */
function shapeOf({ aspect }: Figure, { xlim, ylim }: FigurePanel): number | undefined {
  const shape = aspect === "iso" ? spanOf(ylim) / spanOf(xlim) : aspect;
  return typeof shape === "number" && shape > 0 && shape < Infinity ? shape : undefined;
}

/**
 * The shape of a cell of the grid. Free panels differ in shape, so it is chosen to give a shared
 * axis the same length in all of them.
 */
function cellShapeOf(figure: Figure): number | undefined {
  const shapes = figure.panels.flatMap((panel) => shapeOf(figure, panel) ?? []);
  if (shapes.length === 0) return undefined;
  const [flattest, tallest] = [Math.min(...shapes), Math.max(...shapes)];
  if (figure.x.free && figure.y.free) return Math.sqrt(flattest * tallest);
  return figure.x.free ? flattest : tallest;
}

/** A length in the layout's units, rounded to whole pixels, and to no fewer than `least`. */
function inWholePixels(length: number, { font }: Figure, round = Math.round, least = 1): number {
  const unit = font?.unit ?? 1;
  // The way to units and back may leave a whole number a hair short.
  return Math.max(least, round(length * unit + 1e-9)) / unit;
}

/** The largest size of that shape within `size`, in whole pixels. */
function shaped({ width, height }: Size, shape: number | undefined, figure: Figure): Size {
  if (shape === undefined) return { width, height };
  if (width * shape <= height) return { width, height: inWholePixels(width * shape, figure) };
  return { width: inWholePixels(height / shape, figure), height };
}

/** Limits a panel's labels to half the way to those of the next panel that has any. */
function shareOut(space: LabelSpace, run: { count: number; length: number; pitch: number }) {
  const clearance = space.horizontal ? 8 : 2;
  const isTiny = run.count > 1 && run.length < (space.horizontal ? 32 : 16);
  const every = isTiny ? Math.ceil((run.length + 3 * space.size) / run.pitch) : 1;
  const half = run.count > 1 ? (every * run.pitch - run.length - clearance) / 2 : Infinity;
  const overhang = space.overhang.map((most) => Math.min(most, half)) as [number, number];
  return { ...space, overhang, every };
}

function gridWith(plan: GridPlan, spaces: LabelSpaces): PanelGrid {
  const { figure, area, columns, rows, gap, marginal, strips, slack } = plan;
  const isOuter = strips.style === "outer";
  const { labelOffset, labelReach } = spacingOf(figure);
  const marginFor = ({ depth }: LabelSpace) => (depth > 0 ? depth + labelOffset : 0);
  const { left, right, top, bottom } = figure.surround ?? NO_MARGIN;
  const clearance = { top: marginal + top, right: marginal + right };
  const margin = {
    left: left + marginFor(spaces.y),
    right: clearance.right + (isOuter ? strips.thickness : 0),
    top: clearance.top + strips.height,
    bottom: bottom + marginFor(spaces.x),
  };
  const apart = (length: number) => inWholePixels(gap + length, figure, Math.round, 0);
  const inner = figure.surround?.isShared ? NO_MARGIN : { left, bottom };
  const across = apart(clearance.right + (figure.y.free ? margin.left : inner.left));
  const down = apart(
    (isOuter ? clearance.top : margin.top) + (figure.x.free ? margin.bottom : inner.bottom),
  );
  const share = (length: number, count: number, between: number) =>
    inWholePixels((length + between) / count - between, figure, Math.floor);
  const most = {
    width: share(area.width - margin.left - margin.right, columns, across),
    height: share(area.height - margin.top - margin.bottom, rows, down),
  };
  const cell = shaped(most, plan.shape, figure);
  const pitch = { width: cell.width + across, height: cell.height + down };
  const reach = Math.min(slack, labelReach);
  const rise = figure.x.free && rows > 1 ? Math.min(reach, gap) : reach;
  const x = shareOut(
    { ...spaces.x, overhang: [margin.left || reach, slack] },
    { count: columns, length: cell.width, pitch: pitch.width },
  );
  const y = shareOut(
    { ...spaces.y, overhang: [rise, rise] },
    { count: rows, length: cell.height, pitch: pitch.height },
  );
  return { columns, rows, cell, pitch, marginal, clearance, margin, strips, x, y };
}

function planOf(figure: Figure, area: Size, slack: number): GridPlan {
  const shape = cellShapeOf(figure);
  // Columns are chosen before labels are measured, so that a change of view cannot change them.
  const rough = { width: Math.max(1, area.width - 36), height: Math.max(1, area.height - 20) };
  const columns = figure.panels.length > 1 ? columnsOf(figure, rough, shape) : 1;
  const rows = Math.ceil(figure.panels.length / columns);
  const share = { width: rough.width / columns, height: rough.height / rows };
  const side = Math.min(share.width, share.height);
  const gap = clamp(Math.floor(side / 9), 0, spacingOf(figure).panelGap);
  const depth = Math.min(Math.floor(MARGINAL.share * side), MARGINAL.most);
  const marginal = figure.hasMarginals && depth >= MARGINAL.least ? depth : 0;
  const rest = { width: share.width - marginal, height: share.height - marginal };
  const hasStrips = figure.panels[0].strips.length > 0;
  const strips = hasStrips ? stripSizeOf(figure, columns, rest) : NO_STRIPS;
  return { figure, area, columns, rows, gap, marginal, strips, shape, slack };
}

export function panelGridOf(figure: Figure, area: Size, slack: number): PanelGrid {
  const plan = planOf(figure, area, slack);
  const { columns, rows } = plan;
  const isSmall =
    figure.panels.length > 1 && Math.min(area.width / columns, area.height / rows) < 90;
  const size = isSmall && !figure.font ? LABEL_SIZE - 1 : LABEL_SIZE;
  const { labelOffset } = spacingOf(figure);
  const deepest = {
    x: Math.floor((0.38 * area.height) / (figure.x.free ? rows : 1)) - labelOffset,
    y: Math.floor((0.5 * area.width) / (figure.y.free ? columns : 1)) - labelOffset,
  };
  const bare = { depth: 0, overhang: [0, 0] as [number, number], size, rot: 0 };
  const spaces: LabelSpaces = {
    x: { ...bare, horizontal: true },
    y: { ...bare, horizontal: false },
  };

  // Each axis's labels shorten the other axis, which may then need other labels. So both are
  // measured twice.
  let grid = gridWith(plan, spaces);
  if (figure.surround) return grid;
  const measuredAt = { x: 0, y: 0 };
  for (const name of ["x", "y", "x", "y"] as const) {
    const length = name === "x" ? grid.cell.width : grid.cell.height;
    if (length === measuredAt[name] && figure[name].kind !== "category") continue;
    measuredAt[name] = length;
    const space = labelSpaceOf(figure, name, grid.cell, { ...grid[name], depth: deepest[name] });
    spaces[name] = { ...space, depth: Math.max(space.depth, spaces[name].depth) };
    grid = gridWith(plan, spaces);
  }
  return grid;
}

/** The panels, given the top left corner of the first. */
export function panelBoxes(figure: Figure, grid: PanelGrid, left: number, top: number): Box[] {
  const { columns, cell, pitch } = grid;
  const shapesDiffer = figure.aspect === "iso" && (figure.x.free || figure.y.free);
  return figure.panels.map((panel, i) => {
    const size = shapesDiffer ? shaped(cell, shapeOf(figure, panel), figure) : cell;
    const width = figure.x.free ? size.width : cell.width;
    const height = figure.y.free ? size.height : cell.height;
    const x = left + (i % columns) * pitch.width;
    const y = top + Math.floor(i / columns) * pitch.height;
    // Only a figure with fewer pixels than panels needs the clamp.
    return {
      x: clamp(x, 0, figure.width - width),
      y: clamp(y, 0, figure.height - height),
      width,
      height,
    };
  });
}
