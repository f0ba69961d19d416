/** Kernel densities: rows are spread on the lattices of grid/kernel-plan.ts, which are then blurred. */
import blurFrag from "../../shaders/blur.frag?raw";
import spreadGlsl from "../../shaders/spread.glsl?raw";
import { getOrInsert } from "../core/maps.js";
import { clamp, justBelow } from "../core/numbers.js";
import { ARRAY_WIDTH, arrayShape, TexelTable } from "../gl/array.js";
import { GpuFailure } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import { drawSpan } from "../gl/pass.js";
import { scratchOf, type Target } from "../gl/texture.js";
import {
  densityFactor,
  REACH,
  SPREAD_VARIANCE,
  type AxisPlan,
  type KernelPlan,
} from "../grid/kernel-plan.js";
import {
  aggregate,
  centreAt,
  gridSizeOf,
  type CellWindow,
  type Grid,
  type GridWindows,
} from "./aggregate.js";
import { GpuGrids } from "./grids.js";
import type { Input } from "./upload.js";

export interface DensityGrid {
  part: number;
  /** Grids that share this object share their windows and taps on the GPU. */
  plan: KernelPlan;
  /** Of all the part's rows that pass the filter. With no weights, it is their number. */
  totalWeight: number;
}

/** The grids of one aggregation all have the same numbers of nodes. */
export interface DensityWork {
  kind: "density";
  grids: DensityGrid[];
}

/** The lattices that are spread together take at most this many floats. */
const MOST_LATTICE_CELLS = 2 ** 24;

const SPREAD = { sources: [spreadGlsl], defines: ["OFFSETS"], texels: 3, margin: 1, uniforms: {} };
const BLUR = { sources: [blurFrag] };

function windowsAlong({ mode, origin, step, count, sd }: AxisPlan): CellWindow[] {
  function withinReach(node: number): CellWindow {
    const centre = origin + node * step;
    return { centre, low: justBelow(centre - REACH * sd), high: centre + REACH * sd };
  }
  // The end nodes have no rows of their own, so no share falls off the lattice.
  const edge = (node: number) => origin + (clamp(node, 1, count - 1) - 0.5) * step;
  function nearest(node: number): CellWindow {
    return { ...centreAt(origin, step, node), low: edge(node), high: edge(node + 1) };
  }
  return Array.from({ length: count }, (_, node) =>
    mode === "direct" ? withinReach(node) : nearest(node),
  );
}

function windowsOf({ x, y }: KernelPlan): GridWindows {
  const unitOf = ({ mode, sd, step }: AxisPlan) => (mode === "direct" ? sd : step);
  return { x: windowsAlong(x), y: windowsAlong(y), units: [unitOf(x), unitOf(y)] };
}

function spreadGrids(grids: DensityGrid[]): Grid[] {
  const windows = new Map<KernelPlan, GridWindows>();
  return grids.map(({ part, plan, totalWeight }) => {
    function writeParameters(table: TexelTable, texel: number): void {
      table.setDoubles(texel, [totalWeight || 1]);
      table.setWords(
        texel,
        [Number(plan.x.mode === "spread"), Number(plan.y.mode === "spread")],
        2,
      );
    }
    return { part, windows: getOrInsert(windows, plan, () => windowsOf(plan)), writeParameters };
  });
}

/** The variance of the blur, in steps of the lattice. Spreading has added the rest of the kernel's. */
function blurVariance({ sd, step }: AxisPlan): number {
  return (sd / step) ** 2 - SPREAD_VARIANCE;
}

/** A texel a node, as shaders/blur.frag reads them. A "direct" axis is at its nodes already. */
function addTaps(table: TexelTable, axis: AxisPlan): number {
  const { mode, origin, step, count, sd, nodes } = axis;
  const start = table.reserve(nodes.count);
  const nodeStep = (nodes.hi - nodes.lo) / (nodes.count - 1);
  const reach = (REACH * sd) / step + 1;
  for (let node = 0; node < nodes.count; node++) {
    if (mode === "direct") {
      table.setWords(start + node, [node, 1]);
      continue;
    }
    const centre = (nodes.lo - origin + node * nodeStep) / step;
    const first = clamp(Math.ceil(centre - reach), 0, count);
    const end = clamp(Math.floor(centre + reach) + 1, first, count);
    table.setWords(start + node, [first, end - first]);
    table.setFloats(start + node, [centre - first, 0.5 / blurVariance(axis)], 2);
  }
  return start;
}

/** The table starts with a texel a grid, which holds the places of its taps along x and y. */
function tapsOf(grids: DensityGrid[]): TexelTable {
  const table = new TexelTable();
  const places = new Map<KernelPlan, number[]>();
  table.reserve(grids.length);
  for (const [i, { plan }] of grids.entries()) {
    const addBoth = () => [addTaps(table, plan.x), addTaps(table, plan.y)];
    table.setWords(i, getOrInsert(places, plan, addBoth));
  }
  return table;
}

/** What turns a grid's texels into a density. The shader has divided weights by their total. */
function scaleOf({ plan, totalWeight }: DensityGrid, isWeighted: boolean): number {
  const gainOf = (axis: AxisPlan) =>
    axis.mode === "direct" ? 1 : axis.sd / axis.step / Math.sqrt(blurVariance(axis));
  const total = isWeighted ? Math.sign(totalWeight) : totalWeight;
  return gainOf(plan.x) * gainOf(plan.y) * densityFactor(plan, total);
}

/** Fills `into` from grid `firstGrid` on. */
function spreadAndBlur(inputs: Input[], grids: DensityGrid[], into: Target[], firstGrid: number) {
  const { device } = inputs[0].upload;
  const stack = spreadGrids(grids);
  const latticeSize = gridSizeOf(stack);
  const nodesSize = [grids[0].plan.x.nodes.count, grids[0].plan.y.nodes.count];
  const halfwaySize = [nodesSize[0], latticeSize[1]];
  const lengthOf = ([columns, rows]: number[]) => grids.length * columns * rows;
  const scratchFor = (name: string, size: number[]) =>
    scratchOf(device).target(name, arrayShape("r32f", lengthOf(size)));
  const [lattice, halfway] = [
    scratchFor("lattice", latticeSize),
    scratchFor("halfway", halfwaySize),
  ];

  aggregate(inputs, stack, SPREAD, [lattice]);
  const table = tapsOf(grids).upload(device).sampler;
  const alongX = {
    table,
    lattice: lattice.textures[0].sampler,
    latticeSize,
    gridSize: halfwaySize,
    isAlongX: true,
  };
  const alongY = {
    table,
    lattice: halfway.textures[0].sampler,
    latticeSize: halfwaySize,
    gridSize: nodesSize,
    isAlongX: false,
  };
  drawSpan([halfway], BLUR, alongX, [0, lengthOf(halfwaySize)]);
  drawSpan(into, BLUR, alongY, [firstGrid * nodesSize[0] * nodesSize[1], lengthOf(nodesSize)]);
}

/** How many grids' lattices fit in the working textures at once. It is nearly always all of them. */
function gridsAtOnce(grids: DensityGrid[], { maxTextureSize }: Device): number {
  const columns = grids.reduce(
    (most, { plan: { x } }) => Math.max(most, x.count, x.nodes.count),
    0,
  );
  const rows = grids.reduce((most, { plan }) => Math.max(most, plan.y.count), 0);
  const cells = Math.min(MOST_LATTICE_CELLS, ARRAY_WIDTH * maxTextureSize);
  return Math.max(1, Math.floor(cells / (columns * rows)));
}

export function drawDensities(inputs: Input[], { grids }: DensityWork): GpuGrids {
  const { device } = inputs[0].upload;
  if (grids.some(({ totalWeight }) => totalWeight === Infinity)) {
    throw new GpuFailure("cannot sum weights of this size");
  }
  const { x, y } = grids[0].plan;
  const scales = grids.map((grid) => scaleOf(grid, inputs[0].values !== undefined));
  const atOnce = gridsAtOnce(grids, device);
  return new GpuGrids(device, "r32f", x.nodes.count * y.nodes.count, scales).fill((targets) => {
    for (let first = 0; first < grids.length; first += atOnce) {
      spreadAndBlur(inputs, grids.slice(first, first + atOnce), targets, first);
    }
    scratchOf(device).trim();
  });
}
