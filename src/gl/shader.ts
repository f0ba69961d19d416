/** Puts the text of a shader together, for the passes and for the painters. */
import arrays from "../../shaders/arrays.glsl?raw";

/** By name. An array is given an element at a time, as `"name[0]"`. */
export type Uniforms = Record<string, unknown>;

export interface Shader {
  /** Macros, each as the text that follows `#define`. */
  defines?: string[];
  sources: string[];
}

const HEADER = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp usampler2D;`;

/** A whole shader, which may use shaders/arrays.glsl. */
export function sourceOf({ defines = [], sources }: Shader): string {
  const macros = defines.map((define) => `#define ${define}`);
  return [HEADER, ...macros, arrays, ...sources].join("\n");
}
