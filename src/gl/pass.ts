/** A pass runs a fragment shader, which may use shaders/float64.glsl, once for each texel of a target. */
import type { DefaultContext, DrawCommand, Framebuffer2D } from "regl";
import vert from "../../shaders/cover.vert?raw";
import float64 from "../../shaders/float64.glsl?raw";
import { getOrInsert } from "../core/maps.js";
import { ARRAY_WIDTH } from "./array.js";
import { checkNotLost } from "./context.js";
import type { Device } from "./device.js";
import { sourceOf, type Shader, type Uniforms } from "./shader.js";
import type { Region, Target } from "./texture.js";

interface Props {
  framebuffer: Framebuffer2D;
  uniforms: Uniforms;
  region: Region;
}

/** A long span is drawn in several goes, so that none holds a slow GPU for long. */
const MOST_SPAN_ROWS = 1024;

const newCommands = () => new Map<string, DrawCommand>();

/** A shader is compiled at its first use. It must be given the same uniforms at every use. */
function commandFor(device: Device, shader: Shader, names: string[]): DrawCommand {
  const { regl } = device;
  const commands = device.cached(newCommands);
  const frag = sourceOf({ ...shader, sources: [float64, ...shader.sources] });
  return getOrInsert(commands, frag, () => {
    const getters = names.map((name) => [
      name,
      (_: DefaultContext, props: Props) => props.uniforms[name],
    ]);
    return regl({
      vert,
      frag,
      uniforms: Object.fromEntries(getters),
      framebuffer: regl.prop<Props, "framebuffer">("framebuffer"),
      scissor: { enable: true, box: regl.prop<Props, "region">("region") },
      blend: { enable: false },
      depth: { enable: false },
      count: 3,
    });
  });
}

/** Draws `height` rows of a target from row `y`. */
export function drawRows(
  target: Target,
  shader: Shader,
  uniforms: Uniforms,
  { y = 0, height }: { y?: number; height: number },
): void {
  const { device, width } = target.textures[0];
  checkNotLost(device.gl);
  const draw = commandFor(device, shader, Object.keys(uniforms));
  draw({ framebuffer: target.framebuffer, uniforms, region: { x: 0, y, width, height } });
  // The system's watchdog times each submission, so each draw is one of its own.
  device.gl.flush();
}

/**
 * Draws `count` texels of an array from texel `first`, and tells the shader which in `span`. A long
 * array may be several targets, one after another.
 */
export function drawSpan(
  array: Target[],
  shader: Shader,
  uniforms: Uniforms,
  [first, count]: [number, number],
): void {
  for (const target of array) {
    const { width, height } = target.textures[0];
    const end = Math.min(height, Math.ceil((first + count) / ARRAY_WIDTH));
    for (let y = Math.max(0, Math.floor(first / ARRAY_WIDTH)); y < end; y += MOST_SPAN_ROWS) {
      const rows = { y, height: Math.min(MOST_SPAN_ROWS, end - y) };
      drawRows(target, shader, { ...uniforms, span: [first, count] }, rows);
    }
    first -= width * height;
  }
}
