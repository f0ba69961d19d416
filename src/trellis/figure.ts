/**
 * What a figure is laid out from, and the sizes that the layout reserves and the painters then use.
 * Lengths are CSS pixels, with y downwards. The sizes hold for the usual font, and a figure in
 * another is laid out in larger or smaller units (see `Layout`).
 */
import type { Length } from "../core/lengths.js";
import type { AxisName, Range } from "../scale/axis.js";
import type { ColorScale } from "../scale/color-scale.js";
import type { LabelledAxis } from "../scale/ticks.js";
import type { Font } from "./font.js";

/**
 * Whether a level says nothing without its condition's name: a number, an interval, "<5" or "true".
 */
export function isWordless(level: string): boolean {
  return /^((\P{L}|\de|Inf)*|true|false)$/u.test(level);
}

export type Point = [x: number, y: number];

export interface Size {
  width: number;
  height: number;
}

/** A rectangle in pixels. */
export interface Box extends Size {
  x: number;
  y: number;
}

/** A length on each side of a box. */
export type Margin = Record<"left" | "right" | "top" | "bottom", number>;

export function eachSide<T>(length: T): Record<keyof Margin, T> {
  return { left: length, right: length, top: length, bottom: length };
}

export const NO_MARGIN: Margin = eachSide(0);

export function scaledBox({ x, y, width, height }: Box, factor: number): Box {
  return { x: x * factor, y: y * factor, width: width * factor, height: height * factor };
}

export interface FigureAxis extends LabelledAxis {
  /** "" for none. */
  title: string;
  /** Whether each panel has its own limits, and so its own labels. */
  free: boolean;
}

export interface FigurePanel {
  /** One for each condition, the first condition first; none if strips are off. */
  strips: { name?: string; level: string }[];
  /** In axis units, from the left and from the bottom: high-to-low is a reversed axis. */
  xlim: Range;
  ylim: Range;
  /** Where a categorical axis is free, the categories of this panel. */
  categories?: Partial<Record<AxisName, string[]>>;
}

/** A key that names the levels of a factor by a patch of colour, a line, or one of R's symbols. */
export interface LevelKey {
  type: "levels";
  title: string;
  entries: { label: string; color: string; swatch: "fill" | "line" | number }[];
}

export interface ColorKey {
  type: "color";
  title: string;
  scale: ColorScale;
}

/** Symbols of growing size for some round values of z. */
export interface SizeKey {
  type: "size";
  title: string;
  zlim: Range;
  /** The type of the colour scale, which tells what values are round. */
  scale: ColorScale;
  cexOf(z: number): number;
  /** The scale's colour where z sets colour too, and then this key stands for both. */
  colorOf(z: number): string;
}

export type Key = LevelKey | ColorKey | SizeKey;

/** What is known of a key before the panels are processed, which is enough to reserve its space. */
export type KeyPlan =
  | LevelKey
  | { type: "color"; title: string; labelWidth?: number }
  | { type: "size"; title: string; largestCex: number };

export interface Figure {
  width: number;
  height: number;
  /** The size as the spec gives it, with any units. */
  givenSize?: Partial<Record<keyof Size, Length>>;
  /** Whether it has the tight spacing of print. */
  isTight?: boolean;
  /** A font that the spec chose is never made smaller to suit small panels. */
  font?: Font;
  /** Left to right from the top. There is always at least one. */
  panels: FigurePanel[];
  /** How many levels each condition has. The first changes fastest. */
  levelCounts: number[];
  layout?: [columns: number, rows: number];
  /** A number is a panel's height over its width. "iso" makes axis units equal. */
  aspect: "fill" | "iso" | number;
  x: FigureAxis;
  y: FigureAxis;
  /**
   * Where this is given, panels have no rectangular axes, axis titles, grid lines or frame. Each
   * has this much space around it instead, for the labels of a coordinate system. If that is
   * shared, only the outer panels have it on the left and below. Its title goes below them all.
   */
  surround?: Margin & { isShared?: boolean; title?: string };
  /** The empty rim of the figure. The layout chooses the sides that are not given. */
  margin?: Partial<Margin>;
  /** Whether each panel has a marginal above it, and another to its right. */
  hasMarginals?: boolean;
  main: string;
  keys: KeyPlan[];
  /** "auto" is the right, or the bottom of a narrow figure. */
  keySpace: "auto" | "right" | "left" | "top" | "bottom";
}

/** The diameter of a symbol whose `cex` is 1. */
export const SYMBOL_SIZE = 6;

/** In CSS pixels. */
export function symbolRadius(cex: number): number {
  return (SYMBOL_SIZE * cex) / 2;
}

export const LABEL_SIZE = 11;
export const TITLE_SIZE = 12;
export const MAIN_SIZE = 15;
/** The space between two lines of text. */
export const LEADING = 2;

const LOOSE = {
  tickLength: 4,
  /** From the edge of a panel or a colour bar to its labels. */
  labelOffset: 8,
  /** Labels that overhang by this much stop short of the other axis's labels, or of its title. */
  labelReach: 6,
  /**
   * The margin for numbers starts at the width of four digits and grows in steps, so that panning
   * seldom moves the panels.
   */
  leastDepth: 26,
  depthStep: 8,
  /** The height of an axis title, with the gap between it and the tick labels. */
  titleSpace: 20,
  /** The most that panels stand apart. */
  panelGap: 12,
  stripThickness: 19,
  barThickness: 12,
  /** The width of a colour bar's labels. It holds "100,000", "−0.0025" and "12:30:05". */
  keyLabelWidth: 43,
  /** The height of a colour bar's title, with its gap. */
  barTitleSpace: 16,
};

export type Spacing = typeof LOOSE;

/** For paper and for small type, where space is dear. The margin for numbers grows by a digit. */
const TIGHT: Spacing = {
  tickLength: 3,
  labelOffset: 6,
  labelReach: 5,
  leastDepth: 13,
  depthStep: 6,
  titleSpace: 17,
  panelGap: 8,
  stripThickness: 16,
  barThickness: 9,
  keyLabelWidth: 34,
  barTitleSpace: 14,
};

export function spacingOf({ isTight }: Figure): Spacing {
  return isTight ? TIGHT : LOOSE;
}

/** The space at each end of a colour bar, for the half of a label that sticks out. */
export const BAR_OVERHANG = 6;
export const KEY_ROW = 17;
