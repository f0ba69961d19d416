/**
 * How a Gaussian kernel density reaches its nodes. The rows are first spread on a working lattice
 * whose step follows the kernel, and that lattice is then filtered at the output nodes only. Where
 * the kernel is narrow, or the rows are few, it is cheaper to add each row's kernel straight to
 * the nodes near it. Each axis chooses for itself.
 */
import { clamp } from "../core/numbers.js";
import type { Range } from "../scale/axis.js";
import type { Nodes } from "./cells.js";

/** Kernel sds beyond which a row is ignored: its kernel is under 4e-6 of its peak there. */
export const REACH = 5;

/** With quadratic spreading, a row is then off by under 3.5e-4 of its peak on each axis. */
export const STEPS_PER_SD = 3.25;

/** Quadratic spreading widens every row by this variance, in steps², wherever it lies. */
export const SPREAD_VARIANCE = 0.25;

const MOST_WORKING_CELLS = 2 ** 23;

/**
 * One axis of the working lattice, with node i at `origin + i * step`.
 *
 * - "spread": a row at `t` steps from its nearest node gives that node `3/4 - t²`, and the nodes
 *   below and above `(1/2 ∓ t)² / 2`. Rows whose nearest node is an end, or beyond, are out of reach.
 * - "direct": the lattice is the output nodes, and a row gives each `exp(-d² / 2sd²)`.
 */
export interface AxisPlan {
  mode: "spread" | "direct";
  origin: number;
  step: number;
  count: number;
  sd: number;
  nodes: Nodes;
}

export interface KernelPlan {
  x: AxisPlan;
  y: AxisPlan;
}

/** An axis that is part of a longer one: the nodes from `first` on, node 0 being at `anchor`. */
export type AxisPatch = AxisPlan & { anchor: number; first: number };
export type Patch = Record<"x" | "y", AxisPatch>;

/** For output node i: `width` weights from `i * width`, for the working nodes from `first[i]`. */
export interface Taps {
  first: Int32Array;
  width: number;
  weights: Float64Array;
}

function nodeStep({ lo, hi, count }: Nodes): number {
  return (hi - lo) / (count - 1);
}

export function directAxis(nodes: Nodes, sd: number): AxisPlan {
  return { mode: "direct", origin: nodes.lo, step: nodeStep(nodes), count: nodes.count, sd, nodes };
}

/** The lattice covers the rows within reach of the nodes, and no more. */
export function spreadAxis(
  nodes: Nodes,
  sd: number,
  rows: Range,
  stepsPerSd = STEPS_PER_SD,
): AxisPlan {
  const step = sd / stepsPerSd;
  const lo = Math.max(nodes.lo - REACH * sd, rows[0]);
  const hi = Math.min(nodes.hi + REACH * sd, rows[1]);
  const count = Math.ceil(Math.max(0, hi - lo) / step) + 5;
  return { mode: "spread", origin: lo - 2 * step, step, count, sd, nodes };
}

function nodesTouched(axis: AxisPlan): number {
  if (axis.mode === "spread") return 3;
  return Math.min(axis.count, (2 * REACH * axis.sd) / axis.step + 1);
}

/** In multiplications, roughly. */
function costOf({ x, y }: KernelPlan, rows: number): number {
  if (x.count * y.count > Math.max(MOST_WORKING_CELLS, x.nodes.count * y.nodes.count)) {
    return Infinity;
  }
  const filterWidth = (axis: AxisPlan): number =>
    axis.mode === "spread" ? 2 * REACH * STEPS_PER_SD : 0;
  const weighing = (axis: AxisPlan): number =>
    axis.mode === "spread" ? 0 : 30 + 2 * nodesTouched(axis);
  const spreading = rows * (nodesTouched(x) * nodesTouched(y) + weighing(x) + weighing(y));
  const filtering = x.nodes.count * (y.count * filterWidth(x) + y.nodes.count * filterWidth(y));
  return spreading + x.count * y.count + filtering;
}

/** The cheapest plan for `rows` rows that lie within `xRange` and `yRange`. */
export function planKernel(
  { x, y, sd }: { x: Nodes; y: Nodes; sd: [number, number] },
  { rows, xRange, yRange }: { rows: number; xRange: Range; yRange: Range },
): KernelPlan {
  const xPlans = [directAxis(x, sd[0]), spreadAxis(x, sd[0], xRange)];
  const yPlans = [directAxis(y, sd[1]), spreadAxis(y, sd[1], yRange)];
  const plans = xPlans.flatMap((xPlan) => yPlans.map((yPlan) => ({ x: xPlan, y: yPlan })));
  return plans.reduce((best, plan) => (costOf(plan, rows) < costOf(best, rows) ? plan : best));
}

/** The filter of a "spread" axis. After it, as on a "direct" axis, one row peaks at 1. */
export function tapsOf({ origin, step, count, sd, nodes }: AxisPlan): Taps {
  const sdInSteps = sd / step;
  const variance = sdInSteps * sdInSteps - SPREAD_VARIANCE;
  const gain = sdInSteps / Math.sqrt(variance);
  const width = Math.min(count, 2 * Math.ceil(REACH * sdInSteps));
  const reach = REACH * sdInSteps + 1;
  const decay = Math.exp(-1 / variance);
  const first = new Int32Array(nodes.count);
  const weights = new Float64Array(nodes.count * width);
  for (let node = 0; node < nodes.count; node++) {
    const centre = (nodes.lo - origin + node * nodeStep(nodes)) / step;
    first[node] = clamp(Math.ceil(centre - width / 2), 0, count - width);
    const from = Math.max(0, Math.ceil(centre - reach) - first[node]);
    const to = Math.min(width - 1, Math.floor(centre + reach) - first[node]);
    const distance = first[node] + from - centre;
    // The ratio of one Gaussian value to the next shrinks by a constant.
    let weight = gain * Math.exp((-distance * distance) / (2 * variance));
    let ratio = Math.exp(-(distance + 0.5) / variance);
    for (let tap = from; tap <= to; tap++, weight *= ratio, ratio *= decay) {
      weights[node * width + tap] = weight;
    }
  }
  return { first, width, weights };
}

/** Turns summed kernels that each peak at their row's weight into a density. */
export function densityFactor({ x, y }: KernelPlan, totalWeight: number): number {
  return totalWeight > 0 ? 1 / (2 * Math.PI * totalWeight) / x.sd / y.sd : 0;
}
