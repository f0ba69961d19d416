/** What can be done with a bare context, before regl is downloaded. */
import { PlotError } from "../core/errors.js";

/** The GPU could not do a piece of work, which the CPU should do instead. */
export class GpuFailure extends PlotError {
  /** What went wrong, as a sentence without the cure. */
  readonly trouble: string;

  /** `predicate` follows "The GPU". */
  constructor(predicate: string) {
    super("gpu-failed", `The GPU ${predicate}. Use backend: "cpu" to work without it.`);
    this.trouble = `The GPU ${predicate}.`;
  }
}

/** The GPU gave a wrong answer where the right one is known. Under `backend: "gpu"` that is an error. */
export class WrongAnswer extends GpuFailure {
  constructor(renderer: string) {
    super(`(${renderer}) failed a check with a known answer`);
  }
}

export function checkNotLost(gl: WebGL2RenderingContext): void {
  if (gl.isContextLost()) throw new GpuFailure("lost its WebGL context");
}

/**
 * A hidden page's timers fire once a second, so it does not wait for the GPU, and its times say
 * nothing of either side's speed.
 */
export function isHidden(): boolean {
  return typeof document !== "undefined" && document.hidden;
}

const SOFTWARE_RENDERERS = /swiftshader|llvmpipe|softpipe|lavapipe|software|basic render/i;

const CONTEXT_ATTRIBUTES: WebGLContextAttributes = {
  alpha: true,
  premultipliedAlpha: true,
  antialias: false,
  depth: false,
  stencil: false,
};

export function createContext(): WebGL2RenderingContext | null {
  if (typeof document !== "undefined") {
    return document.createElement("canvas").getContext("webgl2", CONTEXT_ATTRIBUTES);
  }
  if (typeof OffscreenCanvas === "undefined") return null;
  return new OffscreenCanvas(1, 1).getContext("webgl2", CONTEXT_ATTRIBUTES);
}

export function rendererOf(gl: WebGL2RenderingContext): string {
  // Firefox gives the real name here, and warns about the extension that the others need.
  const name = String(gl.getParameter(gl.RENDERER));
  const info = name === "WebKit WebGL" && gl.getExtension("WEBGL_debug_renderer_info");
  return info ? String(gl.getParameter(info.UNMASKED_RENDERER_WEBGL)) : name;
}

/** The only way to give a context back before the garbage collector finds it. */
export function loseContext(gl: WebGL2RenderingContext): void {
  gl.getExtension("WEBGL_lose_context")?.loseContext();
}

export function isSoftware(renderer: string): boolean {
  return SOFTWARE_RENDERERS.test(renderer);
}

/** Undefined until the first look. */
let isKnownToBeSlow: boolean | undefined;

/**
 * True where there is no WebGL2, or where the renderer admits to being software, which the CPU's own
 * passes and painter always beat. Any other renderer has to be timed. False also where a policy
 * forbids regl, so that the device can report that.
 */
export function isNotWorthUsing(): boolean {
  if (isKnownToBeSlow !== undefined) return isKnownToBeSlow;
  try {
    // eslint-disable-next-line no-new-func -- what regl does as it starts; nothing is run
    new Function("");
    const gl = createContext();
    isKnownToBeSlow = !gl || isSoftware(rendererOf(gl));
    if (gl) loseContext(gl);
  } catch {
    isKnownToBeSlow = false;
  }
  return isKnownToBeSlow;
}
