/**
 * Finds the nodes around each column and row of pixels, and interpolates a surface there.
 * This is done in float64 for every painter, so that none of them has to deal with uneven grids,
 * reversed axes or deep zooms.
 */
import { clamp } from "../core/numbers.js";
import { binOf, edgesAround } from "../grid/cells.js";
import type { SurfaceLayer } from "./scene.js";
import { toPixel, type Span, type View } from "./view.js";

/** Converts positions to pixels, multiplied by `sign` so that they ascend on a reversed axis too. */
export function ascendingPixels(span: Span, positions: Float64Array) {
  const sign = span.to < span.from ? -1 : 1;
  return { sign, pixels: positions.map((position) => sign * toPixel(span, position)) };
}

interface NodeLookup {
  /** The node at or before each place, or -1 where the surface does not reach. */
  node: Int32Array;
  /** How far it is from there to the next node: at least 0 and less than 1. */
  share: Float64Array;
}

/** From where to where a surface reaches along an axis, in axis units. */
export function reachOf(nodes: Float64Array, extend = false): [number, number] {
  const ends = extend ? edgesAround(nodes) : nodes;
  return [ends[0], ends[ends.length - 1]];
}

/** Finds the nodes around each of `places`, which default to the middles of the pixels. */
export function lookUpNodes(
  span: Span,
  axis: { nodes: Float64Array; extend?: boolean },
  places: Float64Array = new Float64Array(span.length).map((_, i) => i + 0.5),
): NodeLookup {
  const { sign, pixels } = ascendingPixels(span, axis.nodes);
  const [start, end] = reachOf(axis.nodes, axis.extend).map((at) => sign * toPixel(span, at));
  const node = new Int32Array(places.length).fill(-1);
  const share = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) {
    if (!(sign * places[i] >= start && sign * places[i] <= end)) continue;
    const place = clamp(sign * places[i], pixels[0], pixels[pixels.length - 1]);
    const before = Math.max(0, binOf(pixels, place));
    const part = (place - pixels[before]) / (pixels[before + 1] - pixels[before]) || 0;
    node[i] = part < 1 ? before : before + 1;
    share[i] = part < 1 ? part : 0;
  }
  return { node, share };
}

/**
 * Interpolates in a cell with a missing corner. The quarter nearest that corner is a hole, and
 * elsewhere the other corners share its weight.
 */
function besideHole(corners: Float64Array, u: number, v: number): number {
  const nearest = corners[(u < 0.5 ? 0 : 1) + (v < 0.5 ? 0 : 2)];
  if (!Number.isFinite(nearest)) return NaN;
  let sum = 0;
  let weights = 0;
  for (let i = 0; i < 4; i++) {
    if (!Number.isFinite(corners[i])) continue;
    const weight = (i & 1 ? u : 1 - u) * (i & 2 ? v : 1 - v);
    sum += weight * (corners[i] - nearest);
    weights += weight;
  }
  return nearest + sum / weights;
}

/**
 * Returns a function that interpolates `values`, at `width` nodes a row, along one of `rows`. It
 * writes from `out[start]` on, with NaN in holes. shaders/paint-sample.frag does the same.
 */
export function rowInterpolator(
  values: Float64Array,
  width: number,
  columns: NodeLookup,
  rows: NodeLookup,
) {
  const corners = new Float64Array(4);

  return (row: number, out: Float64Array, start: number): void => {
    const { node, share } = columns;
    if (rows.node[row] < 0) return void out.fill(NaN, start, start + node.length);
    const v = rows.share[row];
    const lower = rows.node[row] * width;
    const upper = v > 0 ? lower + width : lower;
    let known = -1;
    let left = NaN;
    let rise = NaN;
    for (let i = 0; i < node.length; i++) {
      const column = node[i];
      if (column !== known) {
        known = column;
        const next = Math.min(column + 1, width - 1);
        const a = (corners[0] = column < 0 ? NaN : values[lower + column]);
        const b = (corners[1] = values[lower + next]);
        const c = (corners[2] = column < 0 ? NaN : values[upper + column]);
        const d = (corners[3] = values[upper + next]);
        // Written with differences, so that a plateau keeps its value to the last bit.
        left = a + (c - a) * v;
        rise = b + (d - b) * v - left;
      }
      const value = left + rise * share[i];
      out[start + i] = value - value === 0 || column < 0 ? value : besideHole(corners, share[i], v);
    }
  };
}

/** A surface's line width in pixels, and how many pixels along a row or column a line can touch. */
export function lineReachOf({ contour, stops }: SurfaceLayer, { ratio }: View) {
  const width = stops.lines.length > 0 ? Math.max(0, contour?.width ?? 0) * ratio : 0;
  // The worst case is a diagonal. What is left out covers less than a tenth of a pixel.
  return { width, reach: Math.max(1, Math.ceil((width / 2 + 0.4) * Math.SQRT2)) };
}
