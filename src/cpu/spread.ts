/** Puts the rows on the working lattice of a density; `grid/kernel-plan.ts` has the rules. */
import { REACH, type AxisPlan, type KernelPlan } from "../grid/kernel-plan.js";
import type { Range } from "../scale/axis.js";
import type { Lattice } from "./blur.js";
import type { Box } from "../grid/cells.js";
import { rowsToRead, scan, type Block, type Portion } from "./scan.js";
import { simd } from "./simd-loader.js";
import type { Steps } from "../core/steps.js";

/** With fewer rows, setting up WebAssembly takes more than it saves. */
const FEWEST_FOR_SIMD = 2 ** 12;

/** An axis that is part of a longer one: the nodes from `first` on, node 0 being at `anchor`. */
export type AxisWindow = AxisPlan & { anchor: number; first: number };
export type Window = Record<"x" | "y", AxisWindow>;

export interface Spreader {
  working: Float64Array;
  /** Whether it passes over rows that are masked or out of reach by itself. */
  testsRows: boolean;
  add(block: Block): void;
  release?: Lattice["release"];
}

/** What one row gives to the nodes of one axis, from node `first` on. */
interface Footprint {
  first: number;
  width: number;
  shares: Float64Array;
}

function reachOf({ mode, origin, step, count, sd, nodes }: AxisPlan): Range {
  if (mode === "direct") return [nodes.lo - REACH * sd, nodes.hi + REACH * sd];
  // Far from zero, a sum may round to beyond the nodes that it should lie between.
  const stepsTo = (value: number): number => (value - origin) / step;
  const lo = origin + step;
  const hi = origin + (count - 2) * step;
  const nudge = (value: number): number => Math.abs(value) * Number.EPSILON;
  return [stepsTo(lo) > 0.5 ? lo : lo + nudge(lo), stepsTo(hi) < count - 1.5 ? hi : hi - nudge(hi)];
}

/** The rows that can touch the lattice. */
export function boxInReach(plan: KernelPlan): Box {
  return { x: reachOf(plan.x), y: reachOf(plan.y) };
}

function widestFootprint({ mode, count, sd, step }: AxisPlan): number {
  return mode === "spread" ? 3 : Math.min(count, Math.ceil((2 * REACH * sd) / step) + 2);
}

/** The usual case, and the hot loop of a density: nine additions a row. `| 0` spares overflow checks. */
function spreadBoth(working: Float64Array, plan: Window, block: Block): void {
  const { x, y, third: weights, length, scale } = block;
  const stride = plan.x.count;
  const xOrigin = plan.x.anchor;
  const yOrigin = plan.y.anchor;
  const corner = (plan.x.first + Math.imul(plan.y.first, stride)) | 0;
  const xScale = 1 / plan.x.step;
  const yScale = 1 / plan.y.step;
  for (let i = 0; i < length; i++) {
    const u = (x[i] - xOrigin) * xScale - 0.5;
    const v = (y[i] - yOrigin) * yScale - 0.5;
    const s = u - Math.floor(u);
    const t = v - Math.floor(v);
    const weight = weights ? weights[i] * scale : scale;
    const right = 0.5 * s * s;
    const left = right - s + 0.5;
    const centre = 1 - left - right;
    const high = 0.5 * t * t;
    const low = high - t + 0.5;
    const lower = weight * low;
    const middle = weight * (1 - low - high);
    const upper = weight * high;
    let at = ((u | 0) + Math.imul(v, stride) - corner) | 0;
    working[at] += lower * left;
    working[(at + 1) | 0] += lower * centre;
    working[(at + 2) | 0] += lower * right;
    at = (at + stride) | 0;
    working[at] += middle * left;
    working[(at + 1) | 0] += middle * centre;
    working[(at + 2) | 0] += middle * right;
    at = (at + stride) | 0;
    working[at] += upper * left;
    working[(at + 1) | 0] += upper * centre;
    working[(at + 2) | 0] += upper * right;
  }
}

function quadraticFootprint({ origin, step }: AxisPlan, value: number, out: Footprint): void {
  const position = (value - origin) / step;
  const nearest = (position + 0.5) | 0;
  const t = position - nearest;
  out.first = nearest - 1;
  out.width = 3;
  out.shares[0] = 0.5 * (0.5 - t) * (0.5 - t);
  out.shares[1] = 0.75 - t * t;
  out.shares[2] = 0.5 * (0.5 + t) * (0.5 + t);
}

/** On even nodes, the ratio of one Gaussian value to the next shrinks by a constant, `decay`. */
function gaussianFootprint(axis: AxisPlan, value: number, decay: number, out: Footprint): void {
  const position = (value - axis.origin) / axis.step;
  const sdsPerStep = axis.step / axis.sd;
  const reach = REACH / sdsPerStep;
  const first = Math.max(0, Math.ceil(position - reach));
  const width = Math.min(axis.count - 1, Math.floor(position + reach)) - first + 1;
  out.first = first | 0;
  out.width = width > 0 ? width | 0 : 0;
  if (out.width === 0) return;
  const distance = (axis.origin + first * axis.step - value) / axis.sd;
  let share = Math.exp(-0.5 * distance * distance);
  let ratio = width > 1 ? Math.exp(-sdsPerStep * (distance + 0.5 * sdsPerStep)) : 0;
  for (let i = 0; i < width; i++) {
    out.shares[i] = share;
    share *= ratio;
    ratio *= decay;
  }
}

function footprintsOf(axis: AxisPlan): (value: number) => Footprint {
  const out = { first: 0, width: 0, shares: new Float64Array(widestFootprint(axis)) };
  const decay = Math.exp(-((axis.step / axis.sd) ** 2));
  return (value) => {
    if (axis.mode === "spread") quadraticFootprint(axis, value, out);
    else gaussianFootprint(axis, value, decay, out);
    return out;
  };
}

function spreaderOfAny(working: Float64Array, plan: KernelPlan): (block: Block) => void {
  const stride = plan.x.count;
  const acrossOf = footprintsOf(plan.x);
  const upOf = footprintsOf(plan.y);
  return ({ x, y, third: weights, length, scale }) => {
    for (let i = 0; i < length; i++) {
      const { first, width, shares } = acrossOf(x[i]);
      if (width === 0) continue;
      const up = upOf(y[i]);
      const weight = weights ? weights[i] * scale : scale;
      for (let row = 0; row < up.width; row++) {
        const at = first + (up.first + row) * stride;
        const share = weight * up.shares[row];
        for (let column = 0; column < width; column++)
          working[at + column] += share * shares[column];
      }
    }
  };
}

function plainSpreader(plan: Window, isUsual: boolean): Spreader {
  const working = new Float64Array(plan.x.count * plan.y.count);
  const add = isUsual
    ? (block: Block) => spreadBoth(working, plan, block)
    : spreaderOfAny(working, plan);
  return { working, testsRows: false, add };
}

function asWindow(axis: AxisPlan): AxisWindow {
  return { anchor: axis.origin, first: 0, ...axis };
}

export function* spread(rows: Portion[], plan: KernelPlan | Window): Steps<Lattice> {
  const window = { x: asWindow(plan.x), y: asWindow(plan.y) };
  const box = boxInReach(plan);
  const isUsual = plan.x.mode === "spread" && plan.y.mode === "spread";
  const effort = isUsual ? 1 : 4 + (widestFootprint(plan.x) * widestFootprint(plan.y)) / 9;
  const isWorthSimd = isUsual && rowsToRead(rows) >= FEWEST_FOR_SIMD;
  const { working, testsRows, add, release } =
    (isWorthSimd && simd?.spreader(window, box)) || plainSpreader(window, isUsual);
  yield* scan(rows, { box, third: "weights", effort, testsRows, testsMask: testsRows }, add);
  return { values: working, stride: plan.x.count, release };
}
