/** The public description of a figure. docs/spec.md is its reference. */
import type { Coords } from "../../coords/systems.js";
import type { Length } from "../../core/lengths.js";
import type { CellValue, ColumnValues, Data } from "../../data/column.js";
import type { Keep } from "../../grid/keep.js";
import type { BackendChoice } from "../../grid/source.js";
import type { CoordConversion } from "../../handlers/coordinates.js";
import type { FormulaType } from "../../handlers/roles.js";
import type { Filter, HoverInfo } from "../../interact/events.js";
import type { Panel } from "../../panels/registry.js";
import type { Style } from "../../panels/style.js";
import type { TickOptions } from "../../scale/axis.js";
import type { Position } from "../../scale/positions.js";
import type { TransformType } from "../../scale/transform.js";
import type { ZScale } from "../../trellis/color-scale.js";
import type { Margin } from "../../trellis/figure.js";
import type { Title } from "../../trellis/runs.js";

export interface AxisOptions extends Omit<TickOptions, "ticks"> {
  type?: TransformType | "time";
  /** Where symlog and asinh turn from linear to logarithmic. Default 1. */
  constant?: number;
  /** About how many, or the very values. */
  ticks?: number | readonly Position[];
  relation?: "same" | "free";
  /** Whether the axis runs from high to low. */
  reverse?: boolean;
  /** The share of the rows to leave out of the default limits at each end. Default 0. */
  trim?: number | "auto";
}

/** Options at the top hold for both x and y. */
export interface Scales extends AxisOptions {
  x?: AxisOptions;
  y?: AxisOptions;
  z?: ZScale;
}

/** The two ends of an axis. High to low reverses it, and null leaves an end to the data. */
export type Limits = readonly (Position | null)[];

export interface NestedSpec extends Style {
  formula?: string;
  formulaType?: FormulaType;
  coordConversion?: CoordConversion;
  /** A coordinate system, such as "polar" or "map". */
  coords?: Coords;
  /** Whether a map has a scale bar. */
  scaleBar?: boolean;
  x?: string | ColumnValues;
  y?: string | ColumnValues;
  z?: string | ColumnValues;
  by?: string | ColumnValues | readonly (string | ColumnValues)[];
  matrix?: readonly ArrayLike<CellValue>[];
  rowValues?: ColumnValues;
  columnValues?: ColumnValues;
  /** Rows in memory, or a `sqlTable`. */
  data?: Data;
  /** Drops the oldest rows, of `data` and then as rows are appended. Only in memory. */
  keep?: Keep;
  panel?: Panel | readonly Panel[];
  groups?: string | ColumnValues;
  levels?: Record<string, readonly CellValue[]>;
  /** An IANA name, such as "Europe/London". Default "UTC". */
  timeZone?: string;
  filter?: Filter;
  drag?: "pan" | "x" | "y" | "box" | "lasso" | false;
  selection?: Filter;
  /** A list names further columns to show of the row under the pointer. */
  tooltip?: boolean | readonly string[] | ((info: HoverInfo) => string);
  /** Adds the distributions of x and y, above and beside each panel. */
  marginals?: "histogram" | "density";
  panelZcases?: boolean;
  xlim?: Limits;
  ylim?: Limits;
  scales?: Scales;
  key?: boolean | { space?: "right" | "left" | "top" | "bottom" };
  strip?: boolean | { names?: string | readonly Title[]; showNames?: boolean | readonly boolean[] };
  striplab?: boolean | string | readonly Title[];
  /** `[columns, rows]`. */
  layout?: readonly number[];
  aspect?: "fill" | "iso" | number;
  /** A title is a string, or runs such as `["PM", { sub: "2.5" }]`. */
  xlab?: Title;
  ylab?: Title;
  zlab?: Title;
  main?: Title;
  /** CSS pixels, or text such as "85mm", "3.5in" or "240pt". */
  width?: Length;
  height?: Length;
  /** The size of tick labels: CSS pixels, or text such as "7pt". All furniture follows. Default 11. */
  fontSize?: Length;
  /** As in CSS, such as "Georgia, serif". */
  fontFamily?: string;
  /** false leaves out the ticks, labels and titles of the axes, and the panels' frames. */
  axes?: boolean;
  /** The empty rim of the figure: on all sides, or on those that are named. */
  margin?: Length | Partial<Record<keyof Margin, Length>>;
  /** A CSS colour, or "transparent". Default: the theme's. */
  background?: string;
  /** "auto" follows the page's colour scheme, and is light where there is no page. */
  theme?: "light" | "dark" | "auto";
  backend?: BackendChoice;
}

/**
 * The options of an object, under keys such as `"key.space"`. Each accepts any value, which is
 * checked at run time: its own type is in the union only so that editors can suggest values.
 */
type Dotted<Prefix extends string, Holder, Options = Extract<Holder, object>> = {
  [Name in KeyOfAny<Options> & string as `${Prefix}.${Name}`]?:
    Options[Name & keyof Options] | NonNullable<unknown> | null | undefined;
};

type KeyOfAny<Union> = Union extends unknown ? keyof Union : never;

type NamedDottedOptions = Dotted<"scales", Scales> &
  Dotted<"scales.x", AxisOptions> &
  Dotted<"scales.y", AxisOptions> &
  Dotted<"scales.z", ZScale> &
  Dotted<"key", NestedSpec["key"]> &
  Dotted<"margin", NestedSpec["margin"]> &
  Dotted<"contour", NestedSpec["contour"]> &
  Dotted<"grid", NestedSpec["grid"]> &
  Dotted<"strip", NestedSpec["strip"]> &
  Dotted<"keep", NestedSpec["keep"]> &
  Dotted<"coords", NestedSpec["coords"]>;

/** Such as `"scales.x.rot": 45`. */
export interface DottedOptions extends NamedDottedOptions {
  // A further prefix here would refuse a spec that was typed against an earlier release.
  [
    key: `${"scales" | "key" | "contour" | "grid" | "strip" | "levels" | "groupColors"}.${string}`
  ]: unknown;
}

export type Spec = NestedSpec & DottedOptions;

type Merged =
  | "scales"
  | "x"
  | "y"
  | "z"
  | "key"
  | "margin"
  | "contour"
  | "grid"
  | "strip"
  | "levels"
  | "groupColors"
  | "keep"
  | "coords";

type Changes<Options> = Options extends ArrayLike<unknown> | Iterable<unknown>
  ? Options
  : {
      [Name in keyof Options]?:
        (Name extends Merged ? Changes<Options[Name]> : Options[Name]) | null;
    };

/** Merged into a spec. null removes an option, at any depth. */
export type SpecChanges = Changes<NestedSpec> & DottedOptions;
