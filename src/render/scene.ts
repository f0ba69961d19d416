/** What painters take: the scene that the stages make, and its marks readied as layers. */
import type { Plane } from "../coords/system.js";
import type {
  Backdrop,
  CellsMark,
  Mark,
  PointsMark,
  RectsMark,
  Shape,
  SurfaceMark,
} from "../panels/marks.js";
import type { Palette } from "../scale/color-scale.js";
import type { Key, Point } from "../trellis/figure.js";
import type { Theme } from "../trellis/themes.js";
import type { Layout } from "../trellis/layout.js";
import type { Rim } from "./rim.js";
import type { Stops } from "./stops.js";
import type { View } from "./view.js";

/** A whole figure, ready for any painter. */
export interface Scene {
  layout: Layout;
  theme: Theme;
  /** For each panel. */
  marks: Mark[][];
  /** The pictures that lie under the marks, the same in every panel. */
  backdrops?: Backdrop[];
  /** The marginals of all panels, in the figure's pixels. */
  marginals?: Shape[];
  /** Set in a figure with `coords`. Marks are clipped at its edge. */
  plane?: Plane;
  /** Gives that plane's guides for all panels, which stand in place of the axes. */
  guides?(scene: Scene): Pick<Furniture, "under" | "over">;
  /** The figure's main colours. A mark with a palette of its own uses that instead. */
  palette: Palette;
  /** One for each key of the layout; undefined where there turned out to be nothing to show. */
  keys: (Key | undefined)[];
  /** Grid lines at the ticks, on each axis. */
  grid: { x: boolean; y: boolean; color?: string };
  /** For each panel: words to set in its middle, such as "No data". */
  notices: (string | undefined)[];
  /** The text alternative of the picture, for screen readers. */
  description: { name: string; summary: string };
}

/** One of R's symbols in a key. */
export interface KeySymbol {
  x: number;
  y: number;
  pch: number;
  cex: number;
  color: string;
}

/** Axes, keys, strips and titles: all but the background and the marks. In the figure's pixels. */
export interface Furniture {
  /** Painted before the marks. */
  under: Shape[];
  over: Shape[];
  symbols: KeySymbol[];
}

/** The rotated rectangle under a label, in which no contour line is drawn. In CSS pixels. */
export interface Gap {
  x: number;
  y: number;
  /** The direction of its length, as a unit vector. */
  cos: number;
  sin: number;
  halfLength: number;
  halfHeight: number;
}

export type CellsLayer = CellsMark & { stops: Stops };

export type SurfaceLayer = SurfaceMark & { stops: Stops; gaps: Gap[]; rim?: Rim };

/** A painter may draw only every `stride`-th point. */
export type PointsLayer = PointsMark & { stride: number };

/** A mark with many elements, which WebGL or the CPU rasteriser paints. The rest are shapes. */
export type BulkLayer = CellsLayer | SurfaceLayer | PointsLayer | RectsMark;

export type Layer = BulkLayer | Shape;

export interface PanelLayers {
  view: View;
  layers: Layer[];
  /** The plane's edge in the panel's device pixels, cut to the panel; absent where it hides nothing. */
  edge?: Point[];
}

/** Whether the plane's edge clips a layer. Symbols and text are shown whole, or not at all. */
export function isCutAtEdge({ type }: Layer): boolean {
  return type !== "points" && type !== "text";
}

export function isShape(layer: Layer): layer is Shape {
  return layer.type === "path" || layer.type === "text";
}
