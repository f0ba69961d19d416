/**
 * A profile is what a panel finds along one coordinate: a value for each bar, or for each node of a
 * curve. The figure's other axis, its *value axis*, shows those values.
 */
import type { RectCells } from "../grid/cells.js";
import type { AxisName, Range } from "../scale/axis.js";
import { withWidth } from "../scale/positions.js";
import type { Output } from "./protocol.js";

interface Along {
  /** The axis of the screen that shows the coordinate. The output itself always has it as x. */
  along: AxisName;
}

/** One row of cells. `z` is each bar's own value, in data units; NaN where there is no bar. */
export type Bars = Extract<Output, { type: "cells" }> &
  Along & {
    cells: { shape: "rect" };
    /** The value at which each bar starts: 0, or the end of the bars that it is stacked on. */
    base: Float64Array;
  };

/** One row of nodes. */
export type Curve = Extract<Output, { type: "nodes" }> & Along;

export type Profile = Bars | Curve;

export function isProfile(output: Output): output is Profile {
  return "along" in output;
}

export function otherAxis(axis: AxisName): AxisName {
  return axis === "x" ? "y" : "x";
}

/** Sources know only cells of two axes. The other axis is one bin, which holds all of `extent`. */
export function cellsAlong(
  axis: AxisName,
  edges: Float64Array,
  extent: Record<AxisName, Range>,
): RectCells {
  const whole = Float64Array.from(withWidth(extent[otherAxis(axis)]));
  const [xEdges, yEdges] = axis === "x" ? [edges, whole] : [whole, edges];
  return { shape: "rect", xEdges, yEdges };
}

/** What a layer of one coordinate shows on the value axis. */
export interface ValuePlan {
  title: string;
  /** A "count" is of rows, and so whole. A "share" is shown as a percentage. */
  quantity: "count" | "share" | "density" | "z";
  /** Whether the layer wants the coordinate on the vertical axis. All layers then follow it. */
  isHorizontal?: boolean;
  /** Whether the layer is processed without the filter too, to be drawn behind. */
  showsTotal?: boolean;
}
