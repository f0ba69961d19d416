/** What the WebGL painters of all marks share: their commands, and what they send to the GPU. */
import type { DefaultContext, DrawConfig, Framebuffer2D } from "regl";
import cover from "../../../shaders/cover.vert?raw";
import common from "../../../shaders/paint-common.glsl?raw";
import { getOrInsert } from "../../core/maps.js";
import { areSame } from "../../core/values.js";
import type { Job } from "../../core/job.js";
import { Scope } from "../../core/scope.js";
import { ARRAY_WIDTH, arrayShape, TexelTable, writeArray } from "../../gl/array.js";
import type { Device } from "../../gl/device.js";
import { sourceOf, type Uniforms } from "../../gl/shader.js";
import {
  createTexture,
  type Region,
  type Texture,
  type TextureData,
  type TextureFormat,
} from "../../gl/texture.js";
import type { Rgba } from "../../scale/color.js";
import type { Size } from "../../trellis/figure.js";
import type { Span } from "../view.js";

type Command = (props: Uniforms & { box: Region; framebuffer: Framebuffer2D | null }) => void;

export interface Pass {
  command: Command;
  /** The uniforms, and whatever else the command asks for. */
  values: Uniforms;
  /** The corner of the panel that it covers, if not all of it. */
  size?: Size;
}

/** How to draw a layer: perhaps a pass into a texture of samples, and then one onto the canvas. */
export interface Drawing {
  sample?: Pass;
  paint: Pass;
}

/** What a layer has to hand as it gets ready. */
export interface Supplies {
  device: Device;
  uploads: Uploads;
  table: PaintTable;
  job: Job;
}

export function prop(name: string) {
  return (_: DefaultContext, props: Uniforms) => props[name];
}

export function paintSource(...sources: string[]): string {
  return sourceOf({ sources: [common, ...sources] });
}

/** A draw within a panel: by default, one that covers it. Keep it with `device.cached`. */
export function createCommand(
  { regl }: Device,
  { uniforms, ...config }: Omit<DrawConfig, "uniforms"> & { uniforms: string[] },
): Command {
  return regl({
    vert: cover,
    count: 3,
    uniforms: Object.fromEntries(["table", "panel", ...uniforms].map((name) => [name, prop(name)])),
    framebuffer: prop("framebuffer"),
    viewport: prop("box"),
    depth: { enable: false },
    dither: false,
    blend: { enable: true, func: { src: "one", dst: "one minus src alpha" } },
    ...config,
  } as DrawConfig);
}

export function premultiplied([r, g, b, a]: Rgba = [0, 0, 0, 0]): number[] {
  return [r, g, b, 255].map((channel) => (channel * a) / 255 ** 2);
}

/** The table of one picture. Its panels mostly need the same entries, which are added only once. */
export class PaintTable extends TexelTable {
  private readonly byObject = new Map<object, Map<string, unknown>>();
  private readonly bySpan = new Map<string, { positions: Float64Array; made: unknown }>();

  /** What `add` gave when it was first called for this object and name. */
  once<T>(object: object, name: string, add: () => T): T {
    const known = getOrInsert(this.byObject, object, () => new Map());
    return getOrInsert(known, name, add) as T;
  }

  /** As `once`, for what follows from the pixels of an axis and the positions of a grid along it. */
  onceAlong<T>({ from, to, length }: Span, positions: Float64Array, name: string, add: () => T): T {
    const key = [name, from, to, length, positions.length].join();
    const known = this.bySpan.get(key);
    if (known && areSame(known.positions, positions)) return known.made as T;
    const made = add();
    this.bySpan.set(key, { positions, made });
    return made;
  }
}

interface Upload {
  value: unknown;
  scope: Scope;
  /** The latest paint that used it. */
  usedBy: number;
}

/** What has been sent to the GPU, by the identity of the arrays that it was made from. */
export class Uploads {
  private readonly held = new Map<string, Upload>();
  private readonly ids = new WeakMap<object, number>();
  private nextId = 0;
  private paint = 0;
  private lastFinished = 0;
  private isDestroyed = false;

  beginPaint(): void {
    this.paint++;
  }

  /** `make` gives what must be freed to its scope. */
  async get<T>(key: (object | string | number)[], make: (scope: Scope) => Promise<T> | T) {
    const name = key.map((part) => (typeof part === "object" ? this.idOf(part) : part)).join();
    if (!this.held.has(name)) {
      const scope = new Scope();
      try {
        const value = await make(scope);
        if (this.isDestroyed) return value;
        if (!this.held.has(name)) this.held.set(name, { value, scope, usedBy: 0 });
      } finally {
        // It failed, or came too late.
        if (this.held.get(name)?.scope !== scope) scope.close();
      }
    }
    const upload = this.held.get(name)!;
    upload.usedBy = this.paint;
    return upload.value as T;
  }

  finishPaint(): void {
    this.lastFinished = this.paint;
  }

  /** Frees what was used neither by the latest paint nor by the latest to finish. */
  sweep(): void {
    for (const [name, { scope, usedBy }] of this.held) {
      if (usedBy === this.paint || usedBy === this.lastFinished) continue;
      scope.close();
      this.held.delete(name);
    }
  }

  destroy(): void {
    this.isDestroyed = true;
    for (const { scope } of this.held.values()) scope.close();
    this.held.clear();
  }

  private idOf(array: object): string {
    return `#${getOrInsert(this.ids, array, () => this.nextId++)}`;
  }
}

/** A texture of `length` texels, or undefined if the device has none so large. */
export function uploadArray(
  device: Device,
  scope: Scope,
  { format, length, data }: { format: TextureFormat; length: number; data: TextureData },
): Texture | undefined {
  if (length > ARRAY_WIDTH * device.maxTextureSize) return undefined;
  const texture = scope.own(createTexture(device, arrayShape(format, length)));
  writeArray(texture, data);
  return texture;
}
