/** Fills a grid from a costly function: its values at a few nodes, and cubics between them. */
import { clamp } from "../../core/numbers.js";
import type { NodeGrid } from "./nodes.js";

interface Refinement {
  /** The fewest intervals on an axis to start from. */
  coarsest: number;
  /** How far a cubic may miss the function. Infinity keeps to the coarsest grid. */
  tolerance: number;
  /** Values that are rough in the same places as the function, so that none of those is missed. */
  likeness?: Float64Array;
}

/** The cubic through the four knots round a node of one axis, as weights of those knots. */
interface Stencil {
  node: number;
  knots: number[];
  weights: number[];
  isKnot: boolean;
}

/** Every `stride`-th node of an axis, and its last. */
function knotsOf(count: number, stride: number): number[] {
  const knots = Array.from({ length: Math.ceil((count - 1) / stride) }, (_, i) => i * stride);
  return [...knots, count - 1];
}

/** For each knot at half the stride, its stencil among the knots at the whole stride. */
function stencilsOf(count: number, stride: number): Stencil[] {
  const all = knotsOf(count, stride);
  return knotsOf(count, Math.ceil(stride / 2)).map((node) => {
    const first = clamp(Math.floor(node / stride) - 1, 0, all.length - 4);
    const knots = all.slice(first, first + 4);
    const weights = knots.map((knot) =>
      knots.reduce((w, other) => (other === knot ? w : (w * (node - other)) / (knot - other)), 1),
    );
    return { node, knots, weights, isKnot: knots.includes(node) };
  });
}

function interpolate(values: Float64Array, columns: number, across: Stencil, up: Stencil): number {
  let sum = 0;
  for (let j = 0; j < up.knots.length; j++) {
    for (let i = 0; i < across.knots.length; i++) {
      sum += up.weights[j] * across.weights[i] * values[across.knots[i] + up.knots[j] * columns];
    }
  }
  return sum;
}

function restsOnAny(flags: Uint8Array, columns: number, across: Stencil, up: Stencil): boolean {
  for (const row of up.knots) {
    for (const column of across.knots) if (flags[column + row * columns]) return true;
  }
  return false;
}

/**
 * Halves the stride until it is 1. A new node's value is asked for only if its cubic rests on a knot
 * where the coarser grid's cubic missed, or if its cubic misses the likeness.
 */
export async function refinedNodes(
  { x, y, wanted, breathe }: NodeGrid,
  valueAt: (column: number, row: number) => number,
  { coarsest, tolerance, likeness }: Refinement,
): Promise<Float64Array> {
  const [columns, rows] = [x.length, y.length];
  const values = new Float64Array(columns * rows);
  let strides = [columns, rows].map(
    (count) => 2 ** Math.max(0, Math.floor(Math.log2((count - 1) / coarsest))),
  );
  for (const row of knotsOf(rows, strides[1])) {
    for (const column of knotsOf(columns, strides[0])) {
      await breathe();
      values[column + row * columns] = valueAt(column, row);
    }
  }
  // For each knot, whether the cubic missed it.
  let missed = new Uint8Array(values.length).fill(tolerance < Infinity ? 1 : 0);

  while (Math.max(...strides) > 1) {
    const isLast = Math.max(...strides) === 2;
    const acrosses = stencilsOf(columns, strides[0]);
    const missedBefore = missed;
    missed = new Uint8Array(values.length);
    for (const up of stencilsOf(rows, strides[1])) {
      await breathe();
      for (const across of acrosses) {
        if (across.isKnot && up.isKnot) continue;
        const node = across.node + up.node * columns;
        values[node] = interpolate(values, columns, across, up);
        // A masked node needs a true value only while finer nodes may be interpolated from it.
        if (isLast && wanted?.[node] === 0) continue;
        const roughness = likeness
          ? likeness[node] - interpolate(likeness, columns, across, up)
          : 0;
        if (Math.abs(roughness) <= tolerance && !restsOnAny(missedBefore, columns, across, up))
          continue;
        await breathe();
        const value = valueAt(across.node, up.node);
        missed[node] = Math.abs(value - values[node]) > tolerance ? 1 : 0;
        values[node] = value;
      }
    }
    strides = strides.map((stride) => Math.ceil(stride / 2));
  }
  return values;
}
