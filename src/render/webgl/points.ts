/** Paints points, each as a square in which a shader draws its symbol. */
import { mat3 } from "gl-matrix";
import frag from "../../../shaders/paint-points.frag?raw";
import vert from "../../../shaders/paint-points.vert?raw";
import { clamp } from "../../core/numbers.js";
import type { Scope } from "../../core/scope.js";
import type { Device } from "../../gl/device.js";
import { parseColor } from "../../scale/color.js";
import type { PointsLayer } from "../scene.js";
import { segmentsOf, SYMBOL_LINE, SYMBOL_REACH, SYMBOLS } from "../symbols.js";
import { symbolRadius } from "../../trellis/figure.js";
import { toPixel, type Span, type View } from "../view.js";
import {
  createCommand,
  prop,
  paintSource,
  type Drawing,
  type PaintTable,
  type Supplies,
} from "./command.js";

/** Software GL draws points far more slowly than the CPU painter, and cannot be paused. */
const MOST_IN_SOFTWARE = 500;
const VALUES_PER_STEP = 1 << 18;
/** Out of any view, yet safe to multiply. */
const FAR = 1e9;

const pointsCommand = (device: Device) =>
  createCommand(device, {
    vert: paintSource(vert),
    frag: paintSource(frag),
    uniforms: ["view", "symbols", "sizes"],
    attributes: Object.fromEntries(
      ["x", "y", "cex", "pch", "rgba"].map((name) => [name, prop(name)]),
    ),
    primitive: "triangle strip",
    count: 4,
    instances: prop("count") as () => number,
  });

/**
 * Positions go to the GPU as `(value - origin) / unit`, with the origin near the view, so that
 * float32 is enough. Both move in steps: most pans and zooms change only the matrix.
 */
function frameOf({ from, to }: Span) {
  const unit = 16 ** Math.min(250, Math.ceil(Math.log2(Math.abs(to - from)) / 4));
  return { unit, origin: Math.round(from / (32 * unit)) * 32 * unit };
}

function upload(data: Float32Array | Uint8Array, device: Device, scope: Scope) {
  const buffer = device.regl.buffer(data);
  scope.defer(() => void (device.lost || buffer.destroy()));
  return buffer;
}

/** `key` names all that `convert` depends on. */
async function floatAttribute(
  values: number | ArrayLike<number>,
  { key, convert }: { key: string; convert: (value: number) => number },
  { device, uploads, job }: Supplies,
) {
  if (typeof values === "number") return { constant: [convert(values)] };
  const buffer = await uploads.get([key, values], async (scope) => {
    const floats = new Float32Array(values.length);
    for (let start = 0; start < floats.length; start += VALUES_PER_STEP) {
      const end = Math.min(start + VALUES_PER_STEP, floats.length);
      for (let i = start; i < end; i++) floats[i] = convert(values[i]);
      await job.breathe();
    }
    return upload(floats, device, scope);
  });
  return { buffer, divisor: 1 };
}

async function colorAttribute({ color }: PointsLayer, { device, uploads }: Supplies) {
  if (typeof color === "string") return { constant: parseColor(color).map((byte) => byte / 255) };
  const bytes = new Uint8Array(color.buffer, color.byteOffset, color.length);
  const buffer = await uploads.get(["rgba", color], (scope) => upload(bytes, device, scope));
  return { buffer, divisor: 1, normalized: true };
}

async function placeAlong(span: Span, values: ArrayLike<number>, supplies: Supplies) {
  const { origin, unit } = frameOf(span);
  const convert = (value: number) =>
    Number.isNaN(value) ? FAR : clamp((value - origin) / unit, -FAR, FAR);
  return {
    attribute: await floatAttribute(values, { key: `${origin} ${unit}`, convert }, supplies),
    shift: toPixel(span, origin),
    gain: (unit / (span.to - span.from)) * span.length,
  };
}

/** The layout is described in shaders/paint-points.vert. */
function addSymbols(table: PaintTable): number {
  const entries = SYMBOLS.map((shape) => {
    const segments = segmentsOf(shape);
    const start = table.addFloats(segments.length, (i) => segments[i]);
    return [shape.circle, shape.fill, start, segments.length];
  });
  return table.addFloats(entries.length, (i) => entries[i]);
}

const CEX = { key: "cex", convert: (cex: number) => (cex > 0 && cex < Infinity ? cex : 0) };
const PCH = { key: "pch", convert: (pch: number) => (SYMBOLS[pch] ? pch : -1) };

export async function pointsDrawing(
  layer: PointsLayer,
  view: View,
  supplies: Supplies,
): Promise<Drawing | undefined> {
  const { device, table } = supplies;
  const count = layer.x.length;
  if (count === 0 || (device.isSoftware && count > MOST_IN_SOFTWARE)) return undefined;
  const x = await placeAlong(view.x, layer.x, supplies);
  const y = await placeAlong(view.y, layer.y, supplies);
  const matrix = mat3.fromTranslation(mat3.create(), [x.shift, y.shift]);
  const { ratio } = view;
  const values = {
    count,
    x: x.attribute,
    y: y.attribute,
    cex: await floatAttribute(layer.cex, CEX, supplies),
    pch: await floatAttribute(layer.pch, PCH, supplies),
    rgba: await colorAttribute(layer, supplies),
    view: mat3.scale(matrix, matrix, [x.gain, y.gain]),
    symbols: addSymbols(table),
    sizes: [
      symbolRadius(layer.magnify ?? 1) * ratio,
      SYMBOL_LINE.widest * ratio,
      SYMBOL_LINE.toRadius,
      SYMBOL_REACH,
    ],
  };
  return { paint: { command: device.cached(pointsCommand), values } };
}
