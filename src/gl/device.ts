/** Browsers allow a page about 16 WebGL contexts, so all plots share this one. */
import type { Regl } from "regl";
import { messageOf } from "../core/errors.js";
import { getOrInsert } from "../core/maps.js";
import { reglOn } from "./adapter.js";
import { createContext, GpuFailure, isSoftware, loseContext, rendererOf } from "./context.js";

interface Unavailable {
  unavailable: "no-webgl2" | "csp" | "lost";
  message: string;
}

const IDLE_MS = 5000;
/** This many losses in this time mean that a new context would only be lost as well. */
const MAX_LOSSES = 4;
const LOSS_WINDOW_MS = 10_000;

const NO_WEBGL2: Unavailable = {
  unavailable: "no-webgl2",
  message: "WebGL2 is not available here.",
};
const CSP: Unavailable = {
  unavailable: "csp",
  message:
    "The page's Content Security Policy lacks 'unsafe-eval', which drawing with WebGL needs.",
};
const KEEPS_FAILING: Unavailable = {
  unavailable: "lost",
  message: "The WebGL context was lost several times in a row.",
};

let current: Device | undefined;
let blockedByPolicy = false;
let lossTimes: number[] = [];
let holders = 0;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

/** Only `getDevice` makes one, so others see it as a type. */
export type { Device };

class Device {
  readonly regl: Regl;
  readonly gl: WebGL2RenderingContext;
  /** After resizing it, call `regl.poll()`. */
  readonly canvas: HTMLCanvasElement | OffscreenCanvas;
  readonly renderer: string;
  readonly isSoftware: boolean;
  /** Whether float textures can be drawn into. */
  readonly floatTargets: boolean;
  readonly maxTextureSize: number;
  private readonly made = new WeakMap<object, unknown>();
  private released = false;

  constructor(gl: WebGL2RenderingContext) {
    this.gl = gl;
    this.canvas = gl.canvas;
    this.renderer = rendererOf(gl);
    this.isSoftware = isSoftware(this.renderer);
    this.floatTargets = gl.getExtension("EXT_color_buffer_float") !== null;
    this.maxTextureSize = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    this.regl = reglOn(gl);
    this.canvas.addEventListener("webglcontextlost", forgetIfLost);
    this.canvas.addEventListener("webglcontextrestored", () => loseContext(gl));
  }

  /** True for good once the context is lost or released. `getDevice` then makes a new one. */
  get lost(): boolean {
    return this.released || this.gl.isContextLost();
  }

  /** Calls `make` once for each device: for regl commands, which are slow to build. */
  cached<T>(make: (device: Device) => T): T {
    return getOrInsert(this.made, make, () => make(this)) as T;
  }

  /**
   * Throws if any call since the last check failed. Asking waits for the browser's GPU process, so
   * a frame asks once. Nobody can tell whose call it was, or what it spoilt, so an error gives up
   * the whole context: all that was made with it is then known to be `lost`.
   */
  checkErrors(action: string): void {
    const { gl } = this;
    const error = gl.getError();
    if (this.lost) throw new GpuFailure("lost its WebGL context");
    if (error === gl.NO_ERROR) return;
    this.released = true;
    forgetIfLost();
    const reason = error === gl.OUT_OF_MEMORY ? "out of memory" : `WebGL error ${error}`;
    throw new GpuFailure(`could not ${action} (${reason})`);
  }

  release(): void {
    this.released = true;
    this.regl.destroy();
    loseContext(this.gl);
  }
}

function releaseCurrent(): void {
  current?.release();
  current = undefined;
}

function forgetIfLost(): void {
  if (!current?.lost) return;
  lossTimes.push(performance.now());
  releaseCurrent();
}

/** The shared device, made on first use, or why there is none. Test with `"unavailable" in`. */
export function getDevice(): Device | Unavailable {
  // The browser's event comes a task later than the loss itself.
  forgetIfLost();
  if (current) return current;
  if (blockedByPolicy) return CSP;
  lossTimes = lossTimes.filter((time) => performance.now() - time < LOSS_WINDOW_MS);
  if (lossTimes.length >= MAX_LOSSES) return KEEPS_FAILING;

  let gl: WebGL2RenderingContext | null = null;
  try {
    gl = createContext();
    if (!gl) return NO_WEBGL2;
    current = new Device(gl);
    return current;
  } catch (error) {
    if (gl) loseContext(gl);
    blockedByPolicy = error instanceof EvalError;
    if (blockedByPolicy) return CSP;
    return { ...NO_WEBGL2, message: `WebGL2 failed to start (${messageOf(error)}).` };
  }
}

/** Keeps the device alive until the returned function is called, and for a few seconds more. */
export function retainDevice(): () => void {
  holders++;
  clearTimeout(idleTimer);
  let held = true;
  return () => {
    if (!held) return;
    held = false;
    // With no device there is no timer, which would keep a Node process waiting.
    if (--holders === 0 && current) idleTimer = setTimeout(releaseCurrent, IDLE_MS);
  };
}
