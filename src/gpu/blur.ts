/** The second half of a density: the lattice, filtered at the output nodes, one axis at a time. */
import frag from "../../shaders/blur.frag?raw";
import type { Job } from "../core/job.js";
import { Scope } from "../core/scope.js";
import type { Device } from "../gl/device.js";
import { createPass } from "../gl/pass.js";
import { createTarget, type Target } from "../gl/target.js";
import { createTexture, type Region, type TextureOptions } from "../gl/texture.js";
import type { PassContext } from "../grid/backend.js";
import type { Field, FieldTexture } from "../grid/field.js";
import { densityFactor, tapsOf, type AxisPlan, type KernelPlan } from "../grid/kernel-plan.js";

/** Values filtered between two chances to yield. */
const BAND_VALUES = 2 ** 17;

function blurPass(device: Device) {
  return createPass(device, { frag, uniforms: ["lattice", "taps", "down"] });
}

/** The taps as shaders/blur.frag reads them. A "direct" axis is at its nodes already. */
function packedTaps(axis: AxisPlan): TextureOptions {
  const taps = axis.mode === "spread" ? tapsOf(axis) : undefined;
  const width = taps ? 1 + Math.ceil((taps.width + 3) / 4) : 2;
  const height = axis.nodes.count;
  const data = new Float32Array(4 * width * height);
  for (let node = 0; node < height; node++) {
    const first = taps ? taps.first[node] : node;
    const weights = taps ? taps.weights.subarray(node * taps.width, (node + 1) * taps.width) : [1];
    data[4 * width * node] = first >> 2;
    data.set(weights, 4 * width * node + 4 + (first & 3));
  }
  return { format: "rgba32f", width, height, data };
}

async function packedLattice(
  lattice: Float64Array,
  { x, y }: KernelPlan,
  job: Job,
): Promise<TextureOptions> {
  const width = Math.ceil(x.count / 4);
  const data = new Float32Array(4 * width * y.count);
  for (let row = 0; row < y.count; row++) {
    data.set(lattice.subarray(row * x.count, (row + 1) * x.count), 4 * width * row);
    if (row % 64 === 0) await job.breathe();
  }
  return { format: "rgba32f", width, height: y.count, data };
}

async function readBand(target: Target, band: Region, into: Float64Array, scale: number) {
  const texels = await target.read(0, band);
  const first = band.y * target.width;
  for (let i = 0; 4 * i < texels.length; i++) into[first + i] = texels[4 * i] * scale;
}

/** The density at the nodes, from a lattice of rows whose weights sum to 1. */
export async function blur(
  device: Device,
  lattice: Float64Array,
  plan: KernelPlan,
  { job, scope }: PassContext,
): Promise<Field> {
  const [width, height] = [plan.x.nodes.count, plan.y.nodes.count];
  const packed = await packedLattice(lattice, plan, job);
  const values = new Float64Array(width * height);
  const scale = densityFactor(plan, 1);
  const scratch = new Scope();
  const kept = new Scope();
  const make = (options: TextureOptions, owner = scratch) =>
    owner.own(createTexture(device, { ...options, unchecked: true }));

  try {
    const source = make(packed);
    const halfway = make({ format: "rgba32f", width: packed.width, height });
    const texture = make({ format: "r32f", width, height }, kept);
    const steps = [
      {
        into: halfway,
        lattice: source.sampler,
        taps: make(packedTaps(plan.y)).sampler,
        down: true,
      },
      {
        into: texture,
        lattice: halfway.sampler,
        taps: make(packedTaps(plan.x)).sampler,
        down: false,
      },
    ].map(({ into, ...uniforms }) => ({
      uniforms,
      target: scratch.own(createTarget(device, [into])),
    }));

    // A row of the answer needs only the same row of the first step.
    const bandRows = 2 * Math.ceil(BAND_VALUES / (4 * packed.width + width) / 2);
    for (let y = 0; y < height; y += bandRows) {
      const rows = Math.min(bandRows, height - y);
      for (const { target, uniforms } of steps) {
        device.cached(blurPass)(target, uniforms, { x: 0, y, width: target.width, height: rows });
      }
      await readBand(steps[1].target, { y, rows }, values, scale);
      await job.breathe();
    }
    (scope ?? scratch).defer(() => kept.close());
    return { values, onDevice: scope && ({ texture, scale, offset: 0 } satisfies FieldTexture) };
  } catch (error) {
    kept.close();
    throw error;
  } finally {
    scratch.close();
  }
}
