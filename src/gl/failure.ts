import { PlotError } from "../core/errors.js";

export function gpuFailure(cause: string): PlotError {
  return new PlotError("gpu-failed", `The GPU ${cause}. Use backend: "cpu" to work without it.`);
}

export function checkNotLost(gl: WebGL2RenderingContext): void {
  if (gl.isContextLost()) throw gpuFailure("lost its WebGL context");
}

/** The latest error that each context reported. */
const lastFailures = new WeakMap<WebGL2RenderingContext, PlotError>();

/** Throws if any call since the last check failed. It waits for the driver, so use it sparingly. */
export function checkErrors(gl: WebGL2RenderingContext, action: string): void {
  const error = gl.getError();
  checkNotLost(gl);
  if (error === gl.NO_ERROR) return;
  // Each kind of error has its own flag, and one left up would be blamed on the next caller.
  while (gl.getError() !== gl.NO_ERROR) checkNotLost(gl);
  const reason = error === gl.OUT_OF_MEMORY ? "out of memory" : `WebGL error ${error}`;
  const failure = gpuFailure(`could not ${action} (${reason})`);
  lastFailures.set(gl, failure);
  throw failure;
}

/**
 * Gives a `checkErrors` for work that yields. Other work may find the error first, and lower its
 * flag, so this one also throws what they found from now on.
 */
export function watchErrors(gl: WebGL2RenderingContext): (action: string) => void {
  const before = lastFailures.get(gl);
  return (action) => {
    checkErrors(gl, action);
    if (lastFailures.get(gl) !== before) throw lastFailures.get(gl);
  };
}
