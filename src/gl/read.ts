/** Reads pixels back without holding the thread while the GPU compiles and draws. */
import { nextTask } from "../core/job.js";
import { checkNotLost, watchErrors } from "./failure.js";

type Gl = WebGL2RenderingContext;
export type Texels = Float32Array | Uint32Array | Uint8Array;

/** A hidden page's timers fire once a second, and nobody there minds a long task. */
function isHidden(): boolean {
  return typeof document !== "undefined" && document.hidden;
}

/** Asking without a pause would take a core from a software driver. */
async function pause(): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, 1));
  // A timer that is set by a timer is delayed by 4 ms.
  await nextTask();
}

async function untilDone(gl: Gl): Promise<void> {
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.flush();
  while (fence && !isHidden() && gl.clientWaitSync(fence, 0, 0) === gl.TIMEOUT_EXPIRED) {
    await pause();
  }
  gl.deleteSync(fence);
}

function withPackBuffer(gl: Gl, buffer: WebGLBuffer, use: () => void): void {
  gl.bindBuffer(gl.PIXEL_PACK_BUFFER, buffer);
  try {
    use();
  } finally {
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
  }
}

/**
 * `copy` calls `readPixels` with an offset of 0. It runs at once, so what it reads may be drawn over
 * straight away. Rejects if anything failed meanwhile, so that no wrong number gets out.
 */
export async function readBack<T extends Texels>(gl: Gl, into: T, copy: () => void): Promise<T> {
  checkNotLost(gl);
  const checkErrorsSince = watchErrors(gl);
  const buffer = gl.createBuffer();
  try {
    withPackBuffer(gl, buffer, () => {
      gl.bufferData(gl.PIXEL_PACK_BUFFER, into.byteLength, gl.STREAM_READ);
      copy();
    });
    await untilDone(gl);
    withPackBuffer(gl, buffer, () => gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, into));
    checkErrorsSince("compute or return a result");
    return into;
  } finally {
    gl.deleteBuffer(buffer);
  }
}
