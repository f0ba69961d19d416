/**
 * The seam for coordinate systems. A system is its forward map, its inverse and its guides.
 * Everything between binding and painting works in the plane, and knows nothing of the system.
 *
 * - *Coordinates* are the formula's own: a radius and an angle, three shares, or a longitude and a
 *   latitude. A *place* is one value of each.
 * - The *plane* has an x to the right and a y upwards, in equal units. They are the axis units.
 * - The *forward map* takes a place to the plane. It is two terms, so that every source can evaluate
 *   it. A place for which they are missing *has no place* in the plane, and its row is unusable.
 * - To *settle* a system is to fill in its defaults from a *survey* of the rows. That gives a `Plane`.
 * - *Guides* are a system's furniture: its grid, frame, ticks and labels.
 *
 * Wherever a term is given as text, it is written over the names of the system's coordinates.
 */
import type { GeoStreamWrapper } from "d3-geo";
import type { Warning } from "../core/errors.js";
import type { Rules } from "../core/options.js";
import type { Bounds } from "../grid/cells.js";
import type { AxisName, Range, TickOptions } from "../scale/axis.js";
import type { Point, Size } from "../trellis/figure.js";

/** A system's options, as `coords` gives them. */
export interface SystemOptions {
  type: string;
}

export interface CoordinateSystem<Options extends SystemOptions = SystemOptions> {
  /** The names of its coordinates, in the formula's order. */
  names: readonly string[];
  /** For its options, `type` aside. They have been checked by the time of `settle`. */
  rules: Rules;
  settle(options: Options, survey: Survey): Plane | Promise<Plane>;
}

/**
 * The rows of all the figure's layers, before any filter. In a figure with no rows, it is the places
 * of the annotations, if they have any.
 */
export interface Survey {
  /** The formula's terms for the coordinates, as typed; or else the system's names. */
  labels: readonly string[];
  /** Each call is a scan, so a system asks only for what its options leave open. */
  of(terms: Record<AxisName, string>): Promise<Surveyed>;
  warn(code: Warning["code"], message: string): void;
}

/** The rows in which both of two terms are finite. With none, the ranges are `EMPTY_RANGE`. */
export interface Surveyed extends Bounds {
  rows: number;
  /** Those of the two terms that give times. */
  times: AxisName[];
  /**
   * The rows in bins `(a, b]`, the lowest edge included, with x changing fastest. An axis that has no
   * edges is one bin. This is another scan.
   */
  counts(edges: Partial<Record<AxisName, ArrayLike<number>>>): Promise<Float64Array>;
}

/** Places, as an array for each coordinate. */
export type Places = readonly ArrayLike<number>[];

/** Points of the plane. NaN marks one that has no place, or a gap in a line. */
export type Projected = Record<AxisName, Float64Array>;

/** `forwardMap`, in forward.ts, makes this. */
export interface ForwardMap {
  names: readonly string[];
  forward: Record<AxisName, string>;
  /** Evaluates those terms. One call for many places is far quicker than a call for each. */
  project(places: Places): Projected;
}

/** A coordinate system that has been settled. */
export interface Plane extends ForwardMap {
  /** The options with their defaults filled in. Settling these again gives the same plane. */
  coords: SystemOptions;
  /** Names the system in the figure's description, after "in": "polar coordinates". */
  title: string;
  /** What leaves a row without a place, for the warning: "a negative radius". */
  noPlace: string;
  /** The place at a point of the plane; undefined if there is none. */
  inverse(x: number, y: number): number[] | undefined;
  /**
   * The values that each coordinate takes in the drawing, and whether it wraps round, as an angle
   * does. It is absent where a point does not fix them, as it does not the amounts behind three shares.
   */
  domain?: readonly { range: Range; wraps?: boolean }[];
  /** A tooltip's text for each coordinate, where that is more than the plain number. */
  wording?(place: readonly CoordinateValue[]): string[];
  /** The default limits, given the bounds of the rows in the plane. Without rows there are none. */
  limits(rows: Bounds | undefined): Bounds;
  /**
   * Warns if rows that reach this far from the origin lie beyond an edge that was fitted to earlier
   * rows. An append keeps the plane, so it can bring such rows.
   */
  warnOfHidden?(reach: number, warn: Survey["warn"]): void;
  /** The unit of area, if the plane has one, and whether it is stretched from the ground's. */
  area?: { unit: string; isProjected: boolean };
  /** The polygon in the plane at which the drawing is clipped, if there is one. */
  edge?: Point[];
  /** The line through some places, where that is not straight in the plane from one to the next. */
  lineThrough?(places: Places): Projected;
  /**
   * Places, close enough to be joined, along the whole line on which the first (0) or the second (1)
   * coordinate has a value: a ring, a spoke, a meridian. A system without it refuses `rule`.
   */
  placesAlong?(coordinate: 0 | 1, value: number): Places;
  /** @internal Only for a map: takes GeoJSON to the plane, resampled, and cut at the plane's edge. */
  projection?: GeoStreamWrapper;
  /** The pixels that the guides need round each panel. They hold for every view. */
  margins(lettering: Lettering): Margins;
  /** Called in every frame of a zoom, once for all the panels that have the same `isOuter`. */
  guides(view: PlaneView): Guides;
}

/** One coordinate of what a tooltip reads. */
export interface CoordinateValue {
  value: number;
  /** The value as a plain number, with fitting digits. */
  text: string;
  /** How much a pixel changes it. This is absent for a row, whose value is its own. */
  resolution?: number;
}

export interface Margins extends Record<"left" | "right" | "top" | "bottom", number> {
  /** Whether only the outer panels use the left and the bottom, so that the rest can stand closer. */
  isShared?: boolean;
  /** A title to stand once, below all the panels. */
  title?: string;
}

export interface Lettering {
  /** The font sizes of tick labels and of titles, in pixels. */
  labelSize: number;
  titleSize: number;
  /** One for each coordinate: its label, or else `xlab` and `ylab` for the first two. */
  titles: readonly string[];
  /** Whether the spec gave those two. */
  isTitled: readonly boolean[];
  /** What `scales.x` and `scales.y` ask of the ticks of the first two coordinates. */
  ticks: readonly TickOptions[];
}

/** What a panel shows. Its pixels count from its top left corner, with y downwards. */
export interface PlaneView extends Size, Lettering {
  /** Ascending. */
  xlim: Range;
  ylim: Range;
  toPixels(x: number, y: number): Point;
  /** Whether no panel lies to its left, and none below it. */
  isOuter: { left: boolean; bottom: boolean };
  /** The spec's option, if it is set. */
  scaleBar?: boolean;
  /** Without axes, a panel has no margins, and shows only the grid, the rules and their labels. */
  hasAxes: boolean;
}

/** A line through pixels. A point that is not finite is a gap. */
export type Line = Point[];

/** Plain data in a panel's pixels. The theme gives the colours. */
export interface Guides {
  /** Faint lines. They are clipped to the panel, and `grid: false` leaves them out. */
  grid: Line[];
  /** The plane's outline, or the panel's. These are clipped to the panel too. */
  frame: Line[];
  /** Short lines in the frame's colour, which may stand in the margins. */
  ticks: Line[];
  /** Lines in the colour of text, with a halo, such as a scale bar. */
  rules?: Line[];
  labels: GuideLabel[];
}

export interface GuideLabel {
  x: number;
  y: number;
  text: string;
  /** A title is larger and darker than a tick's label. */
  isTitle?: boolean;
  /** Whether it may lie over marks, and so needs a halo. */
  isInside?: boolean;
  /** Whether it belongs to one of the `rules`. */
  isOfRule?: boolean;
  /** Default "middle", for both. */
  anchor?: "start" | "middle" | "end";
  baseline?: "top" | "middle" | "bottom";
  /** Degrees anticlockwise. */
  rotate?: number;
}
