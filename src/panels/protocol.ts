/**
 * The protocol of every panel, built in or not.
 *
 * 1. `plan` says what the layer needs of the data, and which keys it wants.
 * 2. `process` runs for each panel of the figure, all at once, so that their requests go together.
 * 3. The ranges that they return are reconciled into shared scales.
 * 4. `draw` turns one panel's values into marks.
 *
 * x and y are in axis units throughout: data units after the axis's transform.
 */
import type { Plane } from "../coords/system.js";
import type { Warning } from "../core/errors.js";
import type { Cells, Closure } from "../grid/cells.js";
import type { AnswerOf, RequestKind, RequestOf } from "../grid/requests.js";
import type { Range } from "../scale/axis.js";
import type { ColorScale } from "../scale/color-scale.js";
import type { AxisScale } from "../scale/positions.js";
import type { Theme } from "../trellis/themes.js";
import type { Backdrop, Mark } from "./marks.js";
import type { Style } from "./style.js";

export interface PlanContext<Options> {
  options: Options;
  style: Style;
  /** The formula's z terms: none, one, or several zcases. */
  zcases: string[];
  /** The label of z: its terms, joined by " + ". */
  zlab: string;
  /** Whether z is true or false, as `delay > 15` is, so that its mean is a share. */
  isZLogical?: boolean;
  /** @internal Set in a figure with `coords`. */
  plane?: Plane;
  grouped: boolean;
  /** Whether zcases share a panel. */
  overlaid: boolean;
  warn(code: Warning["code"], message: string): void;
}

/** Asks for a colour scale. */
export interface ColorPlan {
  title: string;
  /** Layers share a scale only if they colour the same kind of quantity. Default "z". */
  quantity?: "z" | "count" | "density";
  /**
   * What the default ramp must suit: marks on the background (the default), an unbroken surface,
   * one that fades into the background, a few nested regions under other marks, or opacity alone.
   */
  ramp?: "marks" | "surface" | "fading" | "regions" | "opacity";
  /** False where only the breaks are wanted, as for contour lines without a fill. */
  key?: boolean;
  /** Whether the values are shares of 1, which the key and the tooltip show as percentages. */
  share?: boolean;
}

/** What stands beside a level in a key: a patch of colour, a line, or a symbol. */
export type Swatch = "fill" | "line" | "symbol";

/** What a layer needs of the data, and which keys it wants. */
export interface Plan {
  /** False for an annotation, which has no series and moves no limit. */
  rows?: boolean;
  /** False if z plays no part, so that a row without one is still usable. */
  z?: boolean;
  /** A term that weights the rows. */
  weights?: string;
  /** Terms whose values the default limits must hold, besides x and y. */
  extent?: { x: string[]; y: string[] };
  /** Whether the series should be able to give their `sites`. */
  sites?: boolean;
  color?: ColorPlan;
  /** Asks for a key of sizes, over the range that `process` names "size". */
  size?: { title: string; colored: boolean };
  /** How the key shows groups; or "panels", which gives each group a panel. */
  groups?: Swatch | "panels";
  /** How the key shows overlaid zcases. */
  zcases?: Swatch;
}

export interface SeriesName {
  group?: string;
  zcase?: string;
  /** The series' indices among all of the figure's groups and zcases; 0 if there are none. */
  groupIndex: number;
  zcaseIndex: number;
}

/** The rows of one group and one zcase in one panel. */
export interface Series extends SeriesName {
  /** Asks about the usable rows that pass the filter. */
  ask<K extends RequestKind>(request: { kind: K } & RequestOf<K>): Promise<AnswerOf<K>>;
  /** Every x and y, whatever the filter, and with or without a z. Needs `sites` in the plan. */
  sites(): Promise<{ x: ArrayLike<number>; y: ArrayLike<number> }>;
}

/** What a panel shows. A step is run again only when a property that it read has changed. */
export interface Viewport {
  /** The limits, ascending and in axis units. */
  readonly xlim: Range;
  readonly ylim: Range;
  /** The panel's size in CSS pixels. */
  readonly width: number;
  readonly height: number;
}

export interface ProcessContext<Options> {
  options: Options;
  /** The panel's series: at least one, unless the plan wants no rows. */
  series: Series[];
  conditions: Record<string, string>;
  view: Viewport;
  x: AxisScale;
  y: AxisScale;
  hasZ: boolean;
  /** The number of rows in the layer's largest panel, before the filter. */
  largestPanelRows: number;
  /** Whether a rough answer will do, as in a gesture. Calling this brings an exact run later. */
  isDraft(): boolean;
  /** Throws if a grid of this size for each of the layer's series would pass the limit. */
  checkGrid(columns: number, rows: number): void;
  /** Call between pieces of long work: it lets the page respond, and ends overtaken work. */
  breathe(): Promise<void>;
  warn(code: Warning["code"], message: string): void;
}

type Numbers = ArrayLike<number>;

/**
 * @internal For cells on a layer's own axes: takes one as `toRows` would list it, and gives it in the
 * plane, with its place.
 */
export type CellPlacer = (row: Record<string, number>) => {
  row: Record<string, number>;
  place?: number[];
};

/** Numbers for the result and for hover. NaN in `z` marks a cell that is empty or masked. */
export type Output = {
  series: SeriesName;
  /** @internal */
  placer?: CellPlacer;
  /** @internal For rows: the values of the tooltip's terms that were fetched along with them. */
  further?: { text: string; values: ArrayLike<number | string | null>; isTime?: boolean }[];
} & (
  | {
      type: "nodes";
      x: Float64Array;
      y: Float64Array;
      z: Float64Array;
      /** Where z numbers classes: the name for each number. */
      classes?: Record<number, string>;
    }
  | {
      type: "cells";
      cells: Cells;
      z: Float64Array;
      count: Float64Array;
      listEmpty?: boolean;
      /** @internal By default bins are `(a, b]`, and the lowest edge is included. */
      closures?: Record<"x" | "y", Closure>;
    }
  | ({ type: "rects"; index?: Numbers } & Record<"x" | "y" | "z" | RectSide, Numbers>)
  | { type: "points"; x: Numbers; y: Numbers; z?: Numbers; index?: Numbers }
  /** A line fitted to the rows, and perhaps the two edges of a band round it. */
  | { type: "trend"; x: Numbers; y: Numbers; z?: undefined; lower?: Numbers; upper?: Numbers }
);

type RectSide = "x1" | "x2" | "y1" | "y2";

/** What `process` returns for one panel. */
export interface Processed<Values> {
  /** Whatever `draw` needs. */
  values: Values;
  /** Arrays of all the values that the colour scale must cover. */
  colored?: Numbers[];
  /** The least value that counts as occupied. A log scale spends no colours below it. */
  floor?: number;
  /** Breaks that the layer would like, unless the user gave some. Panels' wishes are averaged. */
  breaks?: { value: number; label: string }[];
  /** Ranges of the same name are united over all panels. */
  ranges?: Record<string, Range>;
  outputs?: Output[];
  /** @internal A picture to lay under the marks. */
  backdrop?: Backdrop;
  /**
   * @internal Set where the picture shows other outputs than the result gives, as points in place of
   * bins. `colorTitle` names what their colours show; without it they have no key of colours.
   */
  drawn?: { outputs: Output[]; colorTitle?: string };
}

export interface DrawContext<Options> {
  options: Options;
  style: Style;
  theme: Theme;
  view: Viewport;
  x: AxisScale;
  y: AxisScale;
  /** From axis units to CSS pixels from the panel's top left corner. */
  toPixels(x: number, y: number): [number, number];
  /** Present if the plan asked for colour. */
  colorScale?: ColorScale;
  ranges: Record<string, Range>;
  /** The size of a symbol, as `cex`, for a value of z; or for a row that has none. */
  cexOf(z?: number): number;
  /** The colour that the key gives a series' group, or else its zcase; undefined if neither. */
  colorOf(series: SeriesName): string | undefined;
}

export interface PanelDefinition<Options extends object = object, Values = unknown> {
  /** Every option that the panel takes, even if its default is undefined. */
  defaults?: Options;
  /** By default z is used if there is one, and coloured; groups and zcases are keyed by colour. */
  plan?(context: PlanContext<Options>): Plan;
  process(context: ProcessContext<Options>): Processed<Values> | Promise<Processed<Values>>;
  draw(values: Values, context: DrawContext<Options>): Mark[];
}
