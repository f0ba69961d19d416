/**
 * A field and its stops in the float32 terms of its texture. Where float32 could put a value in
 * another band than the key does, the answer is undefined, and the CPU paints the mark.
 */
import { fieldTexture } from "../../gpu/finish.js";
import { EMPTY_TEXEL, textureOf, type Field, type FieldTexture } from "../../grid/field.js";
import type { Rgba } from "../../scale/color.js";
import { linesAround, rankOf, type Stops } from "../stops.js";
import type { Supplies, Values } from "./command.js";

/** A band must span this many roundings of float32, for its edges to be smooth. */
const NARROWEST_BAND = 256;
const LEAST_NORMAL = 2 ** -124;
const LARGEST_STOP = 1e30;
const CELLS_A_SLICE = 1 << 18;
const POSTS_A_SET = 16;

/** For a shader that calls `rankOf` on the field's values. */
export const FIELD_UNIFORMS = ["field", "stops", "lowPosts", "highPosts", "postGap"];

/** How far rounding may have moved the texel of a value that equals each stop. */
function slacksOf({ values }: Stops, { scale, offset }: FieldTexture): Float64Array {
  return values.map(
    (stop) =>
      (2 ** -23 * Math.abs(stop - offset) + 2 ** -51 * Math.abs(stop)) / scale + LEAST_NORMAL,
  );
}

/** Each stop moves by its slack, so that a value equal to it falls on the right side. */
function thresholdsOf(stops: Stops, held: FieldTexture): Float64Array | undefined {
  const slacks = slacksOf(stops, held);
  const thresholds = stops.values.map(
    (stop, i) => (stop - held.offset) / held.scale + (i === stops.lowest ? -2 : 2) * slacks[i],
  );
  const areDistinct = thresholds.every(
    (threshold, i) =>
      Math.abs(threshold) < LARGEST_STOP &&
      (i === 0 || threshold - thresholds[i - 1] > NARROWEST_BAND * slacks[i]),
  );
  return held.scale > 0 && areDistinct ? thresholds : undefined;
}

/** Whether no value lies so little past a stop that the moved stop takes it in. */
async function isDecided(values: Float64Array, doubts: Float64Array, { job }: Supplies) {
  const isSliceDecided = (start: number) => {
    const end = Math.min(start + CELLS_A_SLICE, values.length);
    for (let i = start; i < end; i++) {
      if (values[i] > doubts[0] && rankOf(doubts, values[i]) & 1) return false;
    }
    return true;
  };
  for (let start = 0; start < values.length; start += CELLS_A_SLICE) {
    if (!isSliceDecided(start)) return false;
    await job.breathe();
  }
  return true;
}

/** The two ends of the doubtful stretch beside each stop, in the field's own units. */
function doubtsOf(stops: Stops, held: FieldTexture): Float64Array {
  const widths = slacksOf(stops, held).map((slack) => 4 * slack * held.scale);
  const others = stops.values.map((stop, i) => stop + (i === stops.lowest ? -1 : 1) * widths[i]);
  return Float64Array.from([...stops.values, ...others]).sort();
}

function premultiplied([r, g, b, a]: Rgba = [0, 0, 0, 0]): number[] {
  return [r, g, b, 255].map((channel) => (channel * a) / 255 ** 2);
}

/** The layout is described in shaders/paint-stops.glsl. */
function addStops(stops: Stops, thresholds: Float64Array, { tables }: Supplies): number[] {
  const entries = linesAround(stops).flatMap(([below, above], rank) => [
    [thresholds[rank] ?? 0, below?.stop ?? -1, above?.stop ?? stops.fills.length],
    ...[stops.fills[rank], below?.color, above?.color].map(premultiplied),
  ]);
  return [tables.add(entries.length, (i) => entries[i]), thresholds.length];
}

/** The posts of shaders/paint-stops.glsl. Those past the last stop lie above every value. */
export function postsOf(thresholds: ArrayLike<number>): Values {
  const postGap = Math.max(1, Math.ceil(thresholds.length / (2 * POSTS_A_SET)));
  const [lowPosts, highPosts] = [1, 1 + POSTS_A_SET].map((first) =>
    Array.from(
      { length: POSTS_A_SET },
      (_, i) => thresholds[(first + i) * postGap - 1] ?? EMPTY_TEXEL,
    ),
  );
  return { lowPosts, highPosts, postGap };
}

interface FieldUse {
  field: Field;
  stops: Stops;
  columns: number;
  /** Whether every single value must get its exact colour. */
  exact: boolean;
}

/** The values of `FIELD_UNIFORMS`. */
export async function fieldValues(use: FieldUse, supplies: Supplies): Promise<Values | undefined> {
  const { field, stops, columns } = use;
  const { device, uploads, job } = supplies;
  let held = textureOf(field);
  if (held?.texture.device !== device || held.texture.width !== columns) {
    held = await uploads.get(["field", field.values, columns], (scope) =>
      fieldTexture(device, field.values, { columns, job, scope }),
    );
  }
  const thresholds = held && thresholdsOf(stops, held);
  if (!held || !thresholds) return undefined;
  if (use.exact) {
    const doubts = doubtsOf(stops, held);
    const key = ["decided", field.values, doubts.join()];
    if (!(await uploads.get(key, () => isDecided(field.values, doubts, supplies)))) {
      return undefined;
    }
  }
  return {
    field: held.texture.sampler,
    stops: addStops(stops, thresholds, supplies),
    ...postsOf(thresholds),
  };
}
