import type { Framebuffer2D } from "regl";
import { withReadFramebuffer } from "./adapter.js";
import type { Device } from "./device.js";
import { checkNotLost, gpuFailure } from "./failure.js";
import { readBack, type Texels } from "./read.js";
import type { Region, Texture } from "./texture.js";

/** Textures of one size that a pass draws into: output `i` of its shader goes to texture `i`. */
export interface Target {
  readonly framebuffer: Framebuffer2D;
  readonly width: number;
  readonly height: number;
  /**
   * Four channels a texel, whatever the format: floats for "f", 32-bit integers for "ui", and
   * bytes for "rgba8". They are those of the moment of the call.
   */
  read(attachment?: number, region?: Region): Promise<Texels>;
  /** Frees the framebuffer, not its textures. Safe twice, and after a loss. */
  destroy(): void;
}

function readTexels(
  gl: WebGL2RenderingContext,
  { format, width }: Texture,
  { y, rows }: Region,
): Promise<Texels> {
  const read = (texels: Texels, layout: number, type: number) =>
    readBack(gl, texels, () => gl.readPixels(0, y, width, rows, layout, type, 0));
  const length = 4 * width * rows;
  if (format.endsWith("f")) return read(new Float32Array(length), gl.RGBA, gl.FLOAT);
  if (format.endsWith("ui")) return read(new Uint32Array(length), gl.RGBA_INTEGER, gl.UNSIGNED_INT);
  return read(new Uint8Array(length), gl.RGBA, gl.UNSIGNED_BYTE);
}

export function createTarget(device: Device, textures: Texture[]): Target {
  const { gl, regl } = device;
  checkNotLost(gl);
  const framebuffer = regl.framebuffer({
    colors: textures.map((texture) => texture.sampler),
    depth: false,
    stencil: false,
  });
  let destroyed = false;

  const target: Target = {
    framebuffer,
    width: textures[0].width,
    height: textures[0].height,
    read(attachment = 0, region = { y: 0, rows: target.height }) {
      return withReadFramebuffer(gl, framebuffer, () => {
        gl.readBuffer(gl.COLOR_ATTACHMENT0 + attachment);
        return readTexels(gl, textures[attachment], region);
      });
    },
    destroy() {
      if (!destroyed && !device.lost) framebuffer.destroy();
      destroyed = true;
    },
  };

  const status = withReadFramebuffer(gl, framebuffer, () =>
    gl.checkFramebufferStatus(gl.READ_FRAMEBUFFER),
  );
  if (status === gl.FRAMEBUFFER_COMPLETE) return target;
  target.destroy();
  checkNotLost(gl);
  const formats = textures.map((texture) => texture.format).join(" and ");
  throw gpuFailure(`cannot draw into ${formats} textures (framebuffer status ${status})`);
}
