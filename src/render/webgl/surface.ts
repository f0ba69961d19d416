/**
 * Paints surfaces, which are interpolated in float32. Where that is too coarse to tell the bands
 * apart, there is no drawing, and the CPU paints the mark.
 */
import sampleFrag from "../../../shaders/paint-sample.frag?raw";
import stopsGlsl from "../../../shaders/paint-stops.glsl?raw";
import surfaceFrag from "../../../shaders/paint-surface.frag?raw";
import type { Scope } from "../../core/scope.js";
import { inRuns, run } from "../../core/steps.js";
import type { Device } from "../../gl/device.js";
import type { Uniforms } from "../../gl/shader.js";
import { deviceFieldOf, isUnread, type DeviceField, type Field } from "../../grid/field.js";
import { finiteRangeOf } from "../../scale/axis.js";
import { lineReachOf, lookUpNodes } from "../lookup.js";
import type { SurfaceLayer } from "../scene.js";
import { linesAround, type Stops } from "../stops.js";
import type { View } from "../view.js";
import {
  createCommand,
  paintSource,
  premultiplied,
  uploadArray,
  type Drawing,
  type PaintTable,
  type Supplies,
} from "./command.js";

/** Shaders cannot be trusted with a float32 NaN, so this marks a missing node. */
const EMPTY_TEXEL = 3e38;
/** A band must span this many roundings of float32, for its edges to be smooth. */
const NARROWEST_BAND = 256;
const LEAST_NORMAL = 2 ** -124;
const LARGEST_STOP = 1e30;
const POSTS_A_SET = 16;

const sampleCommand = (device: Device) =>
  createCommand(device, {
    frag: paintSource(stopsGlsl, sampleFrag),
    uniforms: [
      "field",
      "fieldStart",
      "fieldSize",
      "cover",
      "hasRim",
      "stops",
      "lowPosts",
      "highPosts",
      "postGap",
      "lookups",
    ],
    blend: { enable: false },
  });

const surfaceCommand = (device: Device) =>
  createCommand(device, {
    frag: paintSource(stopsGlsl, surfaceFrag),
    uniforms: ["samples", "stops", "lineWidth", "reach", "gaps"],
  });

function fillTexels(
  texels: Float32Array,
  values: Float64Array,
  offset: number,
  scale: number,
): void {
  for (let node = 0; node < values.length; node++) {
    texels[node] =
      Math.abs(values[node]) < Infinity ? (values[node] - offset) / scale : EMPTY_TEXEL;
  }
}

async function uploadValues(
  values: Float64Array,
  { device, job }: Supplies,
  scope: Scope,
): Promise<DeviceField | undefined> {
  const [least, most] = finiteRangeOf(values);
  // Texels count from the value nearest zero, so that small values and a distant cluster both keep
  // their digits. The scale is a power of two, so that whole numbers stay exact.
  const offset = least > most ? 0 : Math.max(least, Math.min(most, 0));
  const span = Math.max(most - offset, offset - least);
  const scale = span > 0 ? 2 ** Math.min(1023, Math.floor(Math.log2(span))) : 1;
  const data = new Float32Array(values.length);
  const convert = (start: number, end: number) =>
    fillTexels(data.subarray(start, end), values.subarray(start, end), offset, scale);
  await run(inRuns(values.length, convert), job);
  const texture = uploadArray(device, scope, { format: "r32f", length: data.length, data });
  return texture && { texture, start: 0, scale, offset };
}

/** A density that the GPU made is there already. */
async function fieldOnDevice(field: Field, supplies: Supplies): Promise<DeviceField | undefined> {
  const held = deviceFieldOf(field);
  if (held?.texture.device === supplies.device && held.texture.format === "r32f") return held;
  if (isUnread(field)) return undefined;
  return supplies.uploads.get(["surface", field.values], (scope) =>
    uploadValues(field.values, supplies, scope),
  );
}

/**
 * The stops in the units of the texels. Each moves by as much as rounding may have moved a value that
 * equals it, so that such a value falls on the right side.
 */
function thresholdsOf(
  { values, lowest }: Stops,
  { scale, offset }: DeviceField,
): Float64Array | undefined {
  const slacks = values.map(
    (stop) =>
      (2 ** -23 * Math.abs(stop - offset) + 2 ** -51 * Math.abs(stop)) / scale + LEAST_NORMAL,
  );
  const thresholds = values.map(
    (stop, i) => (stop - offset) / scale + (i === lowest ? -2 : 2) * slacks[i],
  );
  const areDistinct = thresholds.every(
    (threshold, i) =>
      Math.abs(threshold) < LARGEST_STOP &&
      (i === 0 || threshold - thresholds[i - 1] > NARROWEST_BAND * slacks[i]),
  );
  return scale > 0 && areDistinct ? thresholds : undefined;
}

/** The layout is described in shaders/paint-stops.glsl. */
function addRanks(table: PaintTable, stops: Stops): number {
  const entries = linesAround(stops).flatMap(([below, above], rank) => [
    [below?.stop ?? -1, above?.stop ?? stops.fills.length],
    ...[stops.fills[rank], below?.color, above?.color].map(premultiplied),
  ]);
  return table.addFloats(entries.length, (i) => entries[i]);
}

/** The uniforms of shaders/paint-stops.glsl. Posts past the last stop lie above every value. */
function stopUniforms(table: PaintTable, stops: Stops, thresholds: Float64Array): Uniforms {
  const postGap = Math.max(1, Math.ceil(thresholds.length / (2 * POSTS_A_SET)));
  const postsFrom = (first: number) =>
    Array.from(
      { length: POSTS_A_SET },
      (_, i) => thresholds[(first + i) * postGap - 1] ?? EMPTY_TEXEL,
    );
  const start = table.addFloats(thresholds.length, (i) => [thresholds[i]]);
  const ranks = table.once(stops, "ranks", () => addRanks(table, stops));
  return {
    stops: [start, thresholds.length, ranks],
    lowPosts: postsFrom(1),
    highPosts: postsFrom(1 + POSTS_A_SET),
    postGap,
  };
}

/** The layout is described in shaders/paint-surface.frag. */
function addGaps(table: PaintTable, { gaps }: SurfaceLayer, { ratio }: View): number[] {
  const entries = gaps.flatMap(({ x, y, cos, sin, halfLength, halfHeight }) => [
    [x * ratio, y * ratio, cos, sin],
    [halfLength * ratio, halfHeight * ratio],
  ]);
  return [table.addFloats(entries.length, (i) => entries[i]), gaps.length];
}

export async function surfaceDrawing(
  layer: SurfaceLayer,
  view: View,
  supplies: Supplies,
): Promise<Drawing | undefined> {
  const { device, table } = supplies;
  const { stops, extend, rim } = layer;
  const field = await fieldOnDevice(rim ? { values: rim.values } : layer.field, supplies);
  const thresholds = field && thresholdsOf(stops, field);
  const cover = rim ? await fieldOnDevice({ values: rim.cover }, supplies) : field;
  if (!field || !thresholds || !cover) return undefined;

  const lookups = (["x", "y"] as const).map((axis) =>
    table.onceAlong(view[axis], layer[axis], extend ? "extended nodes" : "nodes", () => {
      const { node, share } = lookUpNodes(view[axis], { nodes: layer[axis], extend });
      return table.addFloats(node.length, (i) => [node[i], share[i]]);
    }),
  );
  const ofStops = stopUniforms(table, stops, thresholds);
  const ofField = {
    field: field.texture.sampler,
    fieldStart: field.start,
    fieldSize: [layer.x.length, layer.y.length],
    cover: cover.texture.sampler,
    hasRim: rim !== undefined,
  };
  const { width: lineWidth, reach } = lineReachOf(layer, view);
  const gaps = addGaps(table, layer, view);
  return {
    sample: { command: device.cached(sampleCommand), values: { ...ofStops, ...ofField, lookups } },
    paint: {
      command: device.cached(surfaceCommand),
      values: { ...ofStops, lineWidth, reach, gaps },
    },
  };
}
