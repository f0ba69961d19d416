/**
 * Fits tick labels into the space beside an axis or a key: sets them, thins them until none
 * collide, and works out how much space an axis's labels need.
 */
import { getOrInsert } from "../core/maps.js";
import { clamp } from "../core/numbers.js";
import type { AxisName, Range } from "../scale/axis.js";
import { joinParts, labelsOf, type TickLabel } from "../scale/tick-labels.js";
import { minorTicksOf, tickScaleOf, ticksOf, type TickScale } from "../scale/ticks.js";
import {
  LABEL_SIZE,
  LEADING,
  spacingOf,
  type Figure,
  type FigureAxis,
  type FigurePanel,
  type Size,
  type Spacing,
} from "./figure.js";
import { elide, elideApart, textWidth } from "./text.js";

/** The space beside an axis or a key that its labels have to themselves. */
export interface LabelSpace {
  horizontal: boolean;
  /** How far labels may reach away from the axis. */
  depth: number;
  /** How far they may reach past its left or top end, and past the other. */
  overhang: [number, number];
  size: number;
  /** Degrees anticlockwise, from -90 to 90. */
  rot: number;
}

/** One line of a label. */
interface LabelLine {
  value: number;
  text: string;
  /** Where the line is anchored along the axis, and the pixels that it covers there. */
  at: number;
  extent: Range;
  /** Lines that are parallel to the axis stand in rows, counted outwards. */
  row: number;
  depth: number;
}

/** The shares of a label's length that lie along the axis and across it. */
export function slantOf({ horizontal, rot }: LabelSpace) {
  const sin = Math.abs(Math.sin((rot * Math.PI) / 180));
  const cos = Math.abs(rot) === 90 ? 0 : Math.cos((rot * Math.PI) / 180);
  const [along, across] = horizontal ? [cos, sin] : [sin, cos];
  // A slanted label hangs from its tick, towards the start of the axis or towards its end.
  const hangsBack = horizontal ? rot > 0 : rot < 0;
  return { along, across, hangsBack, isParallel: across === 0 };
}

function linesOf(label: TickLabel, space: LabelSpace): string[] {
  if (label.length === 1 || (!space.horizontal && space.rot === 0)) return label;
  const hasTwoRows = slantOf(space).isParallel && space.depth >= 2 * space.size + LEADING;
  return hasTwoRows ? [label[0], joinParts(label.slice(1))] : [joinParts(label)];
}

/** The widest that a name at `at` may be. Names can be cut short; numbers cannot. */
function widthForName(at: number, scale: TickScale, space: LabelSpace): number {
  const { along, across, hangsBack, isParallel } = slantOf(space);
  if (isParallel) {
    const band = Math.abs(scale.place(2) - scale.place(1));
    const most = scale.length + space.overhang[0] + space.overhang[1];
    return Math.min(most, Math.max(band - space.size / 2, 4 * space.size));
  }
  const reach = hangsBack ? at + space.overhang[0] : scale.length - at + space.overhang[1];
  const byReach = along === 0 ? Infinity : (reach - (space.size / 2) * across) / along;
  return Math.min(byReach, (space.depth - space.size * along) / across);
}

/** Cuts the labels that are too long for their places, so that no two come to read the same. */
function cutShort(labels: TickLabel[], values: number[], scale: TickScale, space: LabelSpace) {
  const { along, isParallel } = slantOf(space);
  const isNamed = scale.kind === "category" || scale.names !== undefined;
  const isFormatted = scale.format !== undefined && along === 0;
  if (isParallel ? scale.kind !== "category" : !isNamed && !isFormatted) return labels;

  const texts = labels.map(([text]) => text);
  const widths = values.map((value) => widthForName(scale.place(value), scale, space));
  const stubs = texts.map((text, i) => elide(text, widths[i], space.size));
  if (new Set(stubs).size === new Set(texts).size) return stubs.map((stub) => [stub]);
  // Slanted labels near the end of the axis have less room than the rest.
  const byWidth = new Map<number, string[]>();
  for (const width of new Set(widths)) byWidth.set(width, elideApart(texts, width, space.size));
  return widths.map((width, i) => [byWidth.get(width)![i]]);
}

/** The lines of the labels of `values`, each at its tick, whether they fit or not. */
export function setLabels(scale: TickScale, values: number[], space: LabelSpace): LabelLine[] {
  const { size } = space;
  const { along, across, hangsBack, isParallel } = slantOf(space);

  const setLine = (value: number, text: string, index: number): LabelLine => {
    const at = scale.place(value) + (isParallel ? 0 : index * (size + 1));
    const width = textWidth(text, size);
    if (isParallel) {
      const depth = size + index * (size + LEADING);
      return { value, text, at, extent: [at - width / 2, at + width / 2], row: index, depth };
    }
    const near = (size / 2) * across;
    const far = near + width * along;
    const extent: Range = hangsBack ? [at - far, at + near] : [at - near, at + far];
    return { value, text, at, extent, row: 0, depth: width * across + size * along };
  };

  return cutShort(labelsOf(scale, values), values, scale, space)
    .flatMap((label, i) => linesOf(label, space).map((text, k) => setLine(values[i], text, k)))
    .filter((line) => line.text !== "");
}

/** Finds two lines that stand too close. Those that stand end to end must be `ems` apart. */
export function clashIn(lines: LabelLine[], space: LabelSpace, ems = 0.5): LabelLine[] | undefined {
  const { across, isParallel } = slantOf(space);
  const gap = isParallel ? space.size * ems - 0.01 : 0.99;
  const sorted = lines.toSorted((a, b) => a.row - b.row || a.at - b.at);
  for (let i = 1; i < sorted.length; i++) {
    const [a, b] = [sorted[i - 1], sorted[i]];
    const slidesPast = (b.at - a.at) * across >= space.size + gap;
    if (a.row === b.row && !slidesPast && b.extent[0] - a.extent[1] < gap) return [a, b];
  }
  return undefined;
}

/** How far a line must move to be within the space's ends; NaN if it would then leave its tick. */
export function nudgeOf(extent: Range, length: number, space: LabelSpace): number {
  const least = -space.overhang[0] - extent[0];
  const most = length + space.overhang[1] - extent[1];
  if (least > most + 1e-6) return NaN;
  const nudge = least > 0 ? least : Math.min(0, most);
  const { along, isParallel } = slantOf(space);
  return isParallel || along === 0 || Math.abs(nudge) <= space.size / 2 ? nudge : NaN;
}

export interface FittedTicks {
  /** The ticks' places, in pixels along the axis. */
  major: number[];
  minor: number[];
  lines: LabelLine[];
}

/** The least gap between numbers, in font sizes. Closer ones do not collide, but read as one. */
const EASY_SPACE = 1.2;

function wantedCount(scale: TickScale, space: LabelSpace): number {
  const { length, kind, ticks } = scale;
  const most = Math.max(1, length / (space.size + 1));
  if (typeof ticks === "number") return clamp(ticks, 1, most);
  if (kind === "category") return most;
  // Ticks stand closer on a short axis, which would otherwise have too few to be read.
  const spacing = space.horizontal ? 34 + length / 14 : 26 + length / 18;
  return Math.max(2, length / spacing);
}

function fits(scale: TickScale, values: number[], space: LabelSpace): boolean {
  const lines = setLabels(scale, values, space);
  const isCrowded = clashIn(lines, space, scale.kind === "category" ? undefined : EASY_SPACE);
  return !isCrowded && lines.every((line) => line.depth <= space.depth + 1e-6);
}

/** Round values that fit, or else the fewest that still show a scale. */
function chooseTicks(scale: TickScale, space: LabelSpace): number[] {
  let count = wantedCount(scale, space);
  let values = ticksOf(scale, count);
  if (typeof scale.ticks === "object") return values;
  const isCategorical = scale.kind === "category";
  while (!isCategorical && values.length < 2 && count < 8) values = ticksOf(scale, ++count);
  while (count > 1 && !fits(scale, values, space)) {
    count *= 0.8;
    const fewer = ticksOf(scale, count);
    if (fewer.length < 2) break;
    values = fewer;
  }
  return values;
}

/**
 * Drops labels until none collide. Of even ticks it keeps every second, third and so on. Of the
 * user's own ticks it keeps each that clears the last one kept.
 */
function thin(scale: TickScale, values: number[], space: LabelSpace): number[] {
  if (!clashIn(setLabels(scale, values, space), space)) return values;
  if (typeof scale.ticks === "object") {
    const kept: number[] = [];
    for (const value of values) {
      const pair = [...kept.slice(-1), value];
      if (!clashIn(setLabels(scale, pair, space), space)) kept.push(value);
    }
    return kept;
  }
  for (let stride = 2; stride <= values.length; stride++) {
    const phase = Math.max(0, values.indexOf(0)) % stride;
    const kept = values.filter((_, i) => i % stride === phase);
    if (!clashIn(setLabels(scale, kept, space), space)) return kept;
  }
  return [];
}

/** Moves labels in from the ends. One that cannot stay is dropped, and the rest are set again. */
function keepWithin(scale: TickScale, values: number[], space: LabelSpace): LabelLine[] {
  const lines = setLabels(scale, values, space);
  const movesAlone = slantOf(space).isParallel;
  const nudges = lines.map((line) => {
    const block = movesAlone ? [line] : lines.filter((other) => other.value === line.value);
    const extent: Range = [block[0].extent[0], block[block.length - 1].extent[1]];
    return line.depth > space.depth + 1e-6 ? NaN : nudgeOf(extent, scale.length, space);
  });
  const moved = lines.map((line, i): LabelLine => {
    const [from, to] = line.extent;
    return { ...line, at: line.at + nudges[i], extent: [from + nudges[i], to + nudges[i]] };
  });
  const nudgeSize = (line: LabelLine) => Math.abs(nudges[moved.indexOf(line)]);
  const misfit =
    moved.find((line) => Number.isNaN(line.at)) ??
    clashIn(moved, space)?.sort((a, b) => nudgeSize(b) - nudgeSize(a))[0];
  if (!misfit) return moved;
  const rest = values.filter((value) => value !== misfit.value);
  return keepWithin(scale, rest, space);
}

export function fitTicks(scale: TickScale, space: LabelSpace): FittedTicks {
  if (scale.ticks === 0) return { major: [], minor: [], lines: [] };
  const values = chooseTicks(scale, space);
  return {
    major: values.map(scale.place),
    minor: minorTicksOf(scale)
      .filter((value) => !values.includes(value))
      .map(scale.place),
    lines: space.depth > 0 ? keepWithin(scale, thin(scale, values, space), space) : [],
  };
}

const LONGEST_NAME = 180;
const MOST_MEASURED = 144;

export function panelTickScale(
  figure: Figure,
  name: AxisName,
  panel: FigurePanel,
  size: Size,
): TickScale {
  const own = panel.categories?.[name];
  const axis = own ? { ...figure[name], categories: own } : figure[name];
  if (name === "x") return tickScaleOf(axis, panel.xlim, size.width);
  return tickScaleOf(axis, [panel.ylim[1], panel.ylim[0]], size.height);
}

const widestNames = new WeakMap<readonly string[], number>();

/** The width of the widest category, in view or not, at a font size of 1. */
function widestName({ categories }: Pick<TickScale, "categories">): number {
  return getOrInsert(widestNames, categories, () =>
    categories.reduce((most, name) => Math.max(most, textWidth(name, 1)), 0),
  );
}

/** The same direction as `degrees`, never upside down. */
function upright(degrees: number): number {
  return Math.abs(degrees) <= 90 ? degrees : degrees - 180 * Math.round(degrees / 180);
}

/** Names that do not fit side by side slant, or stand upright where slanting would cut them. */
function rotationOf(axis: FigureAxis, scale: TickScale, space: LabelSpace): number {
  if (axis.rot !== undefined) return upright(axis.rot);
  if (!space.horizontal || axis.kind !== "category" || axis.format) return 0;
  const band = Math.abs(scale.place(2) - scale.place(1));
  const widest = widestName(scale) * space.size;
  if (widest + space.size / 2 <= band || widest < 1.5 * space.size) return 0;
  const reach = Math.min(widest, LONGEST_NAME) * Math.SQRT1_2 + space.size / 2;
  return band >= 1.6 * space.size && reach <= space.overhang[0] + 1.5 * band ? 45 : 90;
}

function depthNeeded(
  axis: FigureAxis,
  scales: TickScale[],
  space: LabelSpace,
  { leastDepth, depthStep }: Spacing,
): number {
  const { along, across, isParallel } = slantOf(space);
  const { size } = space;
  if (axis.ticks === 0 || (typeof axis.ticks === "object" && axis.ticks.length === 0)) return 0;
  if (isParallel) return axis.kind === "time" && !axis.format ? 2 * size + LEADING : size;
  if (axis.labelWidth) return (axis.labelWidth * size * across) / LABEL_SIZE + size * along;
  if (axis.kind === "category" && typeof axis.format !== "function") {
    return Math.min(widestName(axis) * size, LONGEST_NAME) * across + size * along;
  }
  // The axis is measured as if it had no ends, so that a label at an end counts whether or not it
  // is shown just now.
  const open: LabelSpace = { ...space, overhang: [Infinity, Infinity] };
  let deepest = 0;
  for (const scale of scales) {
    for (const line of fitTicks(scale, open).lines) deepest = Math.max(deepest, line.depth);
  }
  return leastDepth + Math.max(0, Math.ceil((deepest - leastDepth) / depthStep)) * depthStep;
}

/** The part of `most` that the labels need, for panels of the given size. */
export function labelSpaceOf(figure: Figure, name: AxisName, size: Size, most: LabelSpace) {
  const axis = figure[name];
  // With very many free panels, a sample is measured. The others get labels that fit its margin.
  const stride = Math.ceil(figure.panels.length / (axis.free ? MOST_MEASURED : 1));
  const panels = figure.panels.filter((_, i) => i % stride === 0);
  const scales = panels.map((panel) => panelTickScale(figure, name, panel, size));
  // All panels turn their labels as far as any of them must.
  const rot = Math.max(...scales.map((scale) => rotationOf(axis, scale, most)));
  const space = { ...most, rot };
  if (most.depth < most.size) return { ...space, depth: 0 };
  const needed = depthNeeded(axis, scales, space, spacingOf(figure));
  return { ...space, depth: Math.min(Math.ceil(needed), most.depth) };
}
