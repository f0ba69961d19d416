/** Finds the steps of each layer's axes. A database is asked only where something will use them. */
import { greatest, least } from "d3-array";
import { sum } from "../../core/numbers.js";
import type { ByAxis, RowSet } from "../../grid/source.js";
import type { LayerContext } from "../../panels/descriptor.js";
import { AXES, unionOf, type Axis, type AxisName } from "../../scale/axis.js";
import { axisScaleOf } from "../../scale/positions.js";
import { FEWEST_PATTERNED_ROWS, type Step } from "../../scale/step.js";
import type { Run } from "./cache.js";
import type { Layer } from "./layers.js";

export type Axes = Record<AxisName, Axis>;

/** Ticks fall between whole numbers only on an axis that spans fewer than this. */
const WIDEST_FINELY_TICKED = 30;

export function contextOf({ options }: Layer, axes: Axes): LayerContext<Layer["options"]> {
  return { options, x: axisScaleOf(axes.x, "x"), y: axisScaleOf(axes.y, "y") };
}

const rowsOf = ({ parts }: RowSet): number => sum(parts.map(({ rows }) => rows));

function isWorthAScan(axis: AxisName, layer: Layer, rowSet: RowSet, axes: Axes): boolean {
  const context = contextOf(layer, axes);
  const use = layer.descriptor.stepUse?.(axis, context);
  if (use === "cells") return true;
  const ends = unionOf(rowSet.parts.map((part) => part[`${axis}Range`])).map(context[axis].toData);
  if (use === "warnings") {
    if (axes[axis].kind !== "time" && rowsOf(rowSet) < FEWEST_PATTERNED_ROWS) return false;
    // Continuous data ends at 0 or at numbers of many digits, and is spared the scan.
    const isShort = (end: number) =>
      Number.isInteger(end) || Number(end.toPrecision(10)) === end || Math.fround(end) === end;
    return ends.some((end) => end !== 0 && isShort(end));
  }
  return ends.every(Number.isInteger) && ends[1] - ends[0] < WIDEST_FINELY_TICKED;
}

/** Zcases differ only in the rows that lack their z, so the one with the most speaks for all. */
export async function stepsOf(
  layer: Layer,
  rowSets: RowSet[],
  axes: Axes,
  run: Run,
): Promise<ByAxis<Step>> {
  const rowSet = greatest(rowSets, rowsOf);
  // The values of a plane lie on no lattice.
  const isInPlane = layer.rows?.coordinates && !layer.rows.ownAxes;
  if (!rowSet || rowSet.parts.length === 0 || isInPlane) return {};
  const names = AXES.filter(
    (axis) =>
      axis === (layer.along ?? axis) &&
      axes[axis].kind !== "category" &&
      (!layer.rows!.source.isRemote || isWorthAScan(axis, layer, rowSet, axes)),
  );
  if (names.length === 0) return {};
  const asked = Object.fromEntries(names.map((axis) => [axis, axes[axis]]));
  const key = { stage: "steps", refs: [rowSet], values: asked };
  return run.stage(key, () => rowSet.steps?.(asked, run.job) ?? {});
}

/** The step of a whole figure's axis: the finest of its layers', if each has one. */
export function sharedStep(steps: (Step | undefined)[]): Step | undefined {
  return steps.includes(undefined) ? undefined : least(steps, (step) => step!.size);
}
