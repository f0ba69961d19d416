/**
 * regl speaks WebGL1. This file hands it a stand-in for our WebGL2 context, which translates where
 * the two differ, and it is the only one that reaches into regl's private fields.
 */
import type { Framebuffer2D, Regl, Texture2D } from "regl";
// The build without run-time checks: they know no WebGL2 types, and they add to the download.
import createRegl from "regl/dist/regl.min.js";
import { checkNotLost, GpuFailure } from "./context.js";
import { noteCompile } from "./race.js";

type Gl = WebGL2RenderingContext;
type Methods = Record<string | symbol, (...args: unknown[]) => unknown>;

/** The WebGL1 extensions that regl needs, which are all part of WebGL2. */
function coreExtensions(gl: Gl): Record<string, object> {
  return {
    angle_instanced_arrays: {
      drawArraysInstancedANGLE: gl.drawArraysInstanced.bind(gl),
      vertexAttribDivisorANGLE: gl.vertexAttribDivisor.bind(gl),
    },
    webgl_draw_buffers: { drawBuffersWEBGL: gl.drawBuffers.bind(gl) },
  };
}

/** Shows unsigned uniforms to regl as signed ones, and turns its calls back. */
function unsignedUniforms(gl: Gl): object {
  const signedTypes = new Map<number, number>([
    [gl.UNSIGNED_INT, gl.INT],
    [gl.UNSIGNED_INT_VEC2, gl.INT_VEC2],
    [gl.UNSIGNED_INT_VEC3, gl.INT_VEC3],
    [gl.UNSIGNED_INT_VEC4, gl.INT_VEC4],
  ]);
  const unsignedLocations = new WeakSet<WebGLUniformLocation>();
  // regl asks for a uniform's locations straight after its description.
  let describedUnsigned = false;

  const setters = [1, 2, 3, 4].map((size) => [
    `uniform${size}i`,
    (location: WebGLUniformLocation, ...values: number[]) => {
      const suffix = unsignedLocations.has(location) ? "ui" : "i";
      (gl as unknown as Methods)[`uniform${size}${suffix}`](location, ...values);
    },
  ]);

  return {
    ...Object.fromEntries(setters),
    getActiveUniform(program: WebGLProgram, index: number) {
      const info = gl.getActiveUniform(program, index);
      if (!info) return null;
      describedUnsigned = signedTypes.has(info.type);
      const type = info.type === gl.UNSIGNED_INT_SAMPLER_2D ? gl.SAMPLER_2D : info.type;
      return { name: info.name, size: info.size, type: signedTypes.get(type) ?? type };
    },
    getUniformLocation(program: WebGLProgram, name: string) {
      const location = gl.getUniformLocation(program, name);
      if (location && describedUnsigned) unsignedLocations.add(location);
      return location;
    },
  };
}

/** Without its checks, regl would go on with a broken program and draw nothing. */
function linkOrThrow(gl: Gl, program: WebGLProgram): void {
  checkNotLost(gl);
  noteCompile();
  gl.linkProgram(program);
  if (gl.getProgramParameter(program, gl.LINK_STATUS)) return;
  checkNotLost(gl);
  const shaderLogs = (gl.getAttachedShaders(program) ?? []).map((s) => gl.getShaderInfoLog(s));
  const log = [...shaderLogs, gl.getProgramInfoLog(program)].join(" ").replace(/[\s\0]+/g, " ");
  gl.deleteProgram(program);
  throw new GpuFailure(`could not compile a shader (${log.trim()})`);
}

/** Throws an `EvalError` where the page's security policy forbids generated code. */
export function reglOn(gl: Gl): Regl {
  const extensions = coreExtensions(gl);
  const methods = {
    ...unsignedUniforms(gl),
    getExtension: (name: string) => extensions[name] ?? null,
    // regl ignores both answers. Asking would wait for the driver, and lose an error that we need.
    getError: () => gl.NO_ERROR,
    checkFramebufferStatus: () => gl.FRAMEBUFFER_UNSUPPORTED,
    linkProgram: (program: WebGLProgram) => linkOrThrow(gl, program),
    getActiveAttrib(program: WebGLProgram, index: number) {
      // Drivers list gl_VertexID and gl_InstanceID, for which regl would want buffers.
      const info = gl.getActiveAttrib(program, index);
      return info?.name.startsWith("gl_") ? null : info;
    },
  } as unknown as Methods;

  const standIn = new Proxy(gl, {
    get(_, name) {
      if (methods[name]) return methods[name];
      const value: unknown = Reflect.get(gl, name);
      if (typeof value !== "function") return value;
      return (methods[name] = (...args) => (gl as unknown as Methods)[name](...args));
    },
  });
  const regl = createRegl({ gl: standIn, extensions: Object.keys(extensions), pixelRatio: 1 });
  // regl tries out features as it starts, and some may fail.
  gl.getError();
  return regl;
}

interface Size {
  width: number;
  height: number;
}

interface PrivateTexture {
  _texture: Size & { texture: WebGLTexture };
}

/** A regl texture that believes it has this size. The caller gives it its real storage. */
export function bareTexture(regl: Regl, size: Size): Texture2D {
  const sampler = regl.texture();
  Object.assign((sampler as unknown as PrivateTexture)._texture, size);
  return Object.assign(sampler, size);
}

/** Runs raw calls on a regl texture, and leaves the binding as regl remembers it. */
export function withTexture(gl: Gl, sampler: Texture2D, use: () => void): void {
  const previous = gl.getParameter(gl.TEXTURE_BINDING_2D);
  gl.bindTexture(gl.TEXTURE_2D, (sampler as unknown as PrivateTexture)._texture.texture);
  try {
    use();
  } finally {
    gl.bindTexture(gl.TEXTURE_2D, previous);
  }
}

/** Runs raw calls with a regl framebuffer bound for reading, a binding that regl never uses. */
export function withReadFramebuffer<T>(gl: Gl, framebuffer: Framebuffer2D, use: () => T): T {
  const { _framebuffer } = framebuffer as unknown as {
    _framebuffer: { framebuffer: WebGLFramebuffer };
  };
  const previous = gl.getParameter(gl.READ_FRAMEBUFFER_BINDING);
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, _framebuffer.framebuffer);
  try {
    return use();
  } finally {
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, previous);
  }
}
