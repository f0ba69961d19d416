/** The first half of a density: the rows' shares on the working lattice of grid/kernel-plan.ts. */
import shader from "../../shaders/spread.frag?raw";
import type { Job } from "../core/job.js";
import type { Device } from "../gl/device.js";
import { gpuFailure } from "../gl/failure.js";
import type { Selection } from "../grid/backend.js";
import { REACH, type AxisPlan, type KernelPlan } from "../grid/kernel-plan.js";
import { justBelow } from "../core/numbers.js";
import { gather } from "./gather.js";
import { texelOf, type Tasks } from "./tasks.js";
import { exponentFor, UNITS } from "./units.js";
import { centreAt, type AxisWindows } from "./windows.js";

const SLICE_ROWS = 2 ** 19;

function windowsOf({ mode, origin, step, count, sd }: AxisPlan): AxisWindows {
  const direct = (node: number) => {
    const centre = origin + node * step;
    return { centre, lo: justBelow(centre - REACH * sd), hi: centre + REACH * sd };
  };
  // The end nodes have no rows of their own, so no share falls off the lattice.
  const edge = (node: number) => origin + (Math.max(1, Math.min(count - 1, node)) - 0.5) * step;
  const spread = (node: number) => ({
    ...centreAt(origin, step, node),
    lo: edge(node),
    hi: edge(node + 1),
  });
  return mode === "direct" ? { count, unit: sd, at: direct } : { count, unit: step, at: spread };
}

function sumOfWeights({ chunk, mask }: Selection, from: number): number {
  const to = Math.min(chunk.length, from + SLICE_ROWS);
  let sum = 0;
  for (let row = from; row < to; row++) if (!mask || mask[row]) sum += chunk.weights![row];
  return sum;
}

async function totalWeight(rows: Selection[], job: Job): Promise<number> {
  let total = 0;
  for (const selection of rows) {
    const { weights, length } = selection.chunk;
    if (!weights) total += selection.rows;
    for (let from = 0; weights && from < length; from += SLICE_ROWS) {
      total += sumOfWeights(selection, from);
      await job.breathe();
    }
  }
  if (total === Infinity) throw gpuFailure("cannot sum weights of this size");
  return total;
}

/** The lattice, row by row, for rows whose weights sum to 1. */
export async function spread(
  device: Device,
  rows: Selection[],
  plan: KernelPlan,
  job: Job,
): Promise<Float64Array> {
  const columns = plan.x.count;
  const lattice = new Float64Array(columns * plan.y.count);
  const total = await totalWeight(rows, job);
  if (total === 0) return lattice;
  const values = rows[0].chunk.weights && "weights";
  const weightExponent = values ? exponentFor(total) : 0;
  const scale = (values ? UNITS[weightExponent] : 1) / total;

  function reduce(outputs: Float32Array[], tasks: Tasks): void {
    for (let task = 0; task < tasks.count; task++) {
      const at = 4 * texelOf(task);
      const corner = tasks.cells[task] - columns - 1;
      for (let dy = 0; dy < 3; dy++) {
        for (let dx = 0; dx < 3; dx++) {
          // On a "direct" axis the neighbours get nothing, and may not exist.
          const share = outputs[dy][at + dx];
          if (share !== 0) lattice[corner + dx + dy * columns] += share * scale;
        }
      }
    }
  }

  const layout = { columns, x: windowsOf(plan.x), y: windowsOf(plan.y) };
  const uniforms = {
    weightExponent,
    spreads: [plan.x, plan.y].map(({ mode }) => +(mode === "spread")),
  };
  const flags = { OFFSETS: true, WEIGHTED: values };
  await gather(device, rows, { layout, shader, flags, uniforms, outputs: 3, values, reduce }, job);
  return lattice;
}
