/**
 * What `draw` returns: plain descriptions, painted in order and clipped to the panel, the same on a
 * canvas and in SVG. Bulk marks are in axis units. Shapes are in CSS pixels from the panel's top
 * left corner. Colours are CSS colours, except in bulk, where they are four bytes each (RGBA,
 * not premultiplied).
 */
import type { Cells } from "../grid/cells.js";
import { isUnread, type Field } from "../grid/field.js";
import { bandOf, type Palette } from "../scale/color-scale.js";

/** Bins, hexagons or the cells of a level plot, each of one flat colour. */
export interface CellsMark {
  type: "cells";
  cells: Cells;
  /** Values for the shared colour scale, or a colour for each cell. */
  fill: Field | Uint8ClampedArray;
  /** Set by the engine where the layer's colour scale is not the figure's first. */
  palette?: Palette;
  /** Outlines the cells that are not transparent. */
  border?: string;
}

export interface ContourStyle {
  /** The contour levels, ascending. */
  levels: { level: number; label: string }[];
  /** By default, a colour that stands out gently from the fill or the background under the line. */
  color?: string;
  width: number;
  labels: boolean;
}

/** Values at nodes, interpolated between them. No line runs round a hole. */
export interface SurfaceMark {
  type: "surface";
  /** Ascending, and not always evenly spaced. */
  x: Float64Array;
  y: Float64Array;
  field: Field;
  /** Whether to fill it from the shared colour scale. */
  fill: boolean;
  /** Set by the engine where the layer's colour scale is not the figure's first. */
  palette?: Palette;
  /** Whether the fill goes on, flat, for half a cell beyond the outer nodes. */
  extend?: boolean;
  /** Whether holes end in a smooth curve between the nodes, and not at the edges of their cells. */
  smoothRim?: boolean;
  contour?: ContourStyle;
}

/** R's symbols 0 to 25. Each of `color`, `cex` and `pch` is one for all, or one a point. */
export interface PointsMark {
  type: "points";
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  color: string | Uint8ClampedArray;
  cex: number | ArrayLike<number>;
  pch: number | ArrayLike<number>;
  /** @internal Whether the size and the opacity are ours to choose, and so follow the rows in view. */
  followsView?: { size: boolean; opacity: boolean };
  /** @internal Set by the engine: multiplies every `cex`, so that a zoom leaves their array as it is. */
  magnify?: number;
}

/** Rectangles that need not lie on a grid. */
export interface RectsMark {
  type: "rects";
  x1: ArrayLike<number>;
  x2: ArrayLike<number>;
  y1: ArrayLike<number>;
  y2: ArrayLike<number>;
  color: Uint8ClampedArray;
  border?: string;
}

export interface PathShape {
  type: "path";
  points: [number, number][];
  closed?: boolean;
  fill?: string;
  stroke?: string;
  /** Default 1. */
  width?: number;
  dash?: number[];
  /** Moves the points to the device's pixels: for horizontal and vertical lines, and boxes. */
  crisp?: boolean;
}

export interface TextShape {
  type: "text";
  x: number;
  y: number;
  text: string;
  color: string;
  /** Default 11. */
  size?: number;
  bold?: boolean;
  /** Default "middle", for both. */
  anchor?: "start" | "middle" | "end";
  baseline?: "top" | "middle" | "bottom";
  /** Degrees anticlockwise, about (x, y). */
  rotate?: number;
  /** A rim of this colour keeps the text legible over other marks. */
  halo?: string;
}

export type Shape = PathShape | TextShape;
export type Mark = CellsMark | SurfaceMark | PointsMark | RectsMark | Shape;

/**
 * A rectangle of a picture, and where it lies. Within a picture, u runs from 0 to 1 across and v
 * from 0 to 1 down. The point (u, v) lies at `origin + u * across + v * down`, in axis units.
 */
export interface Facet {
  u: [number, number];
  v: [number, number];
  origin: [number, number];
  across: [number, number];
  down: [number, number];
}

/** A picture that lies under all of a panel's marks, and under its grid. */
export interface Backdrop {
  bytes: Uint8Array;
  mediaType: string;
  width: number;
  height: number;
  /** Absent where there is no canvas, as in Node. */
  bitmap?: ImageBitmap;
  /** One, unless a map's projection bends the picture. */
  facets: Facet[];
}

export const MARK_TYPES = ["cells", "surface", "points", "rects", "path", "text"];

/** Four bytes for each value: its band's colour, or transparent. */
export function colorBytes(values: ArrayLike<number>, { at, colors }: Palette): Uint8ClampedArray {
  const words = new Uint32Array(Uint8ClampedArray.from(colors.flat()).buffer);
  const colored = new Uint32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const band = bandOf(at, values[row]);
    if (band >= 0) colored[row] = words[band];
  }
  return new Uint8ClampedArray(colored.buffer);
}

/** Whether the mark's values were left on the GPU, as they may be in a gesture's frame. */
export function hasUnreadField(mark: Mark): boolean {
  if (mark.type === "surface") return isUnread(mark.field);
  return mark.type === "cells" && !ArrayBuffer.isView(mark.fill) && isUnread(mark.fill);
}
