/** Drafts of the smooth things: small nodes of a summary stand in for their rows, at their centroids. */
import type { Field } from "../grid/field.js";
import { planKernel, spreadAxis, type KernelPlan } from "../grid/kernel-plan.js";
import type { Selection } from "../grid/backend.js";
import type { RequestOf } from "../grid/requests.js";
import { cut, divideNodes, fits, type Grain, type Summarised } from "./cut.js";
import { density, extentOf, totalWeight } from "./density.js";
import type { Box } from "../grid/cells.js";
import type { Portion } from "./scan.js";
import { boxInReach, spread } from "./spread.js";
import type { Steps } from "../core/steps.js";
import { centroidOf, MEAN, type Summary } from "./summary.js";
import { rowsIn } from "./tree.js";
import { looseChunk, unpack } from "./unpack.js";

const MOST_ROWS_READ = 2 ** 17;
/** Points this many kernel sds apart blur into an even surface, with a ripple under 1%. */
const GRAIN_IN_SDS = 1.5;
/** A row is then off by under 1% of its peak, and the lattice is a quarter the size. */
const DRAFT_STEPS_PER_SD = 1.6;

/** What a draft reads of one part. */
export interface Cover {
  summarised: Summarised[];
  /** The rows in view that no summary answers for, or samples of them. */
  rest: Portion[];
  /** All rows or samples of them, in view or not, for their total weight. */
  all: Portion[];
}

export interface StandIns {
  /** All in the box. Each weighs as much as its rows do, or as many as they are. */
  points: Portion[];
  /** The rows of the nodes that are too large to stand in for them. */
  rows: Portion[];
}

function grainsIn({ x, y }: Box, grain: Grain): number {
  return Math.max(1, ((x[1] - x[0]) / grain[0]) * ((y[1] - y[0]) / grain[1]));
}

function isCentredIn(box: Box, summary: Summary, node: number): boolean {
  const x = centroidOf(summary, node, 0);
  const y = centroidOf(summary, node, 1);
  return x >= box.x[0] && x <= box.x[1] && y >= box.y[0] && y <= box.y[1];
}

function pointsOf(summary: Summary, nodes: Uint32Array): Portion {
  const { zs } = summary;
  const x = new Float64Array(nodes.length);
  const y = new Float64Array(nodes.length);
  const z = zs && new Float64Array(nodes.length);
  const weights = new Float64Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    x[i] = centroidOf(summary, node, 0);
    y[i] = centroidOf(summary, node, 1);
    if (z) z[i] = zs![node * 4 + MEAN];
    weights[i] = summary.weights ? summary.weights[node] : rowsIn(summary, node);
  }
  return { chunk: looseChunk({ x, y, z, weights }), rows: nodes.length };
}

export function* standIns(summarised: Summarised[], box: Box, grain: Grain): Steps<StandIns> {
  const all: StandIns = { points: [], rows: [] };
  for (const one of summarised) {
    const { summary } = one;
    const nodes = cut(summary, box, grain, grainsIn(box, grain));
    yield;
    const [small, large] = divideNodes(nodes, (node) => fits(summary, node, grain));
    all.points.push(
      pointsOf(summary, divideNodes(small, (node) => isCentredIn(box, summary, node))[0]),
    );
    all.rows.push(unpack(one, large, { grain, most: MOST_ROWS_READ, z: true }));
    yield;
  }
  return all;
}

export function draftPlan(rows: Selection[], request: RequestOf<"density">): KernelPlan {
  const extent = extentOf(rows);
  const { x, y } = planKernel(request, { ...extent, rows: Math.min(extent.rows, MOST_ROWS_READ) });
  return {
    x: x.mode === "direct" ? x : spreadAxis(x.nodes, x.sd, extent.xRange, DRAFT_STEPS_PER_SD),
    y: y.mode === "direct" ? y : spreadAxis(y.nodes, y.sd, extent.yRange, DRAFT_STEPS_PER_SD),
  };
}

export function* draftDensity({ summarised, rest, all }: Cover, plan: KernelPlan): Steps<Field> {
  const grain: Grain = [GRAIN_IN_SDS * plan.x.sd, GRAIN_IN_SDS * plan.y.sd];
  const { points, rows } = yield* standIns(summarised, boxInReach(plan), grain);
  return yield* density(spread([...points, ...rows, ...rest], plan), plan, yield* totalWeight(all));
}
