/** Draws one batch of tasks with shaders/gather.glsl, and reads it back. */
import float64 from "../../shaders/float64.glsl?raw";
import gatherMain from "../../shaders/gather.glsl?raw";
import { Scope } from "../core/scope.js";
import type { Device } from "../gl/device.js";
import { createPass, type Pass } from "../gl/pass.js";
import { createTarget } from "../gl/target.js";
import { createTexture, type TextureFormat } from "../gl/texture.js";
import { BATCH_SIZE, type Tasks } from "./tasks.js";

/** The names whose values are truthy are defined for the preprocessor. */
export type Flags = Record<string, unknown>;

interface Draw {
  shader: string;
  flags: Flags;
  uniforms: Record<string, unknown>;
  outputs: 1 | 3;
}

const PREAMBLE = `#version 300 es
precision highp float;
precision highp int;
precision highp usampler2D;
`;

/** Last, since Firefox clears the outputs at its start, and fails on any declared after it. */
const MAIN = "\nvoid main() { gather(); }";

/** All passes share these, so each fills, draws and reads them without yielding. */
function createBatchTextures(device: Device) {
  const scope = new Scope();
  const own = (format: TextureFormat) =>
    scope.own(createTexture(device, { format, ...BATCH_SIZE }));
  try {
    const outputs = [own("rgba32f"), own("rgba32f"), own("rgba32f")];
    const targets = {
      1: scope.own(createTarget(device, outputs.slice(0, 1))),
      3: scope.own(createTarget(device, outputs)),
    };
    return { tasks: own("rgba32ui"), targets };
  } catch (error) {
    scope.close();
    throw error;
  }
}

const passesByVariant = () => new Map<string, Pass>();

function passOf(device: Device, { shader, flags, uniforms }: Draw): Pass {
  const defined = Object.keys(flags).filter((name) => flags[name]);
  const defines = defined.map((name) => `#define ${name}\n`).join("");
  const passes = device.cached(passesByVariant);
  const variant = defines + shader;
  if (!passes.has(variant)) {
    const frag = PREAMBLE + defines + float64 + gatherMain + shader + MAIN;
    passes.set(
      variant,
      createPass(device, { frag, uniforms: ["tasks", ...Object.keys(uniforms)] }),
    );
  }
  return passes.get(variant)!;
}

export async function drawBatch(
  device: Device,
  { texels, height }: Tasks,
  draw: Draw,
): Promise<Float32Array[]> {
  const { tasks, targets } = device.cached(createBatchTextures);
  const target = targets[draw.outputs];
  const region = { y: 0, rows: height };
  const box = { x: 0, y: 0, width: tasks.width, height };
  tasks.write(texels.subarray(0, 4 * tasks.width * height), region);
  passOf(device, draw)(target, { ...draw.uniforms, tasks: tasks.sampler }, box);
  const reads = Array.from({ length: draw.outputs }, (_, i) => target.read(i, region));
  return (await Promise.all(reads)) as Float32Array[];
}
