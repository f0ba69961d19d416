import { intervalOf } from "../core/numbers.js";
import type { CategoryColumn, Floats, NumberColumn } from "../data/column.js";
import { intervalLabels } from "../data/intervals.js";

/** R's edges for `cut(x, count)`: even over the range, with the ends moved out by a thousandth. */
export function cutEdges([lo, hi]: readonly [number, number], count: number): number[] {
  const margin = (hi - lo || Math.abs(lo) || 1) / 1000;
  const [from, to] = lo === hi ? [lo - margin, hi + margin] : [lo, hi];
  const step = (to - from) / count;
  const edges = Array.from({ length: count + 1 }, (_, i) => from + i * step);
  edges[0] = lo - margin;
  edges[count] = hi + margin;
  return edges;
}

function finiteEnds(values: Floats): [number, number] | undefined {
  let lo = Infinity;
  let hi = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    lo = Math.min(lo, values[i]);
    hi = Math.max(hi, values[i]);
  }
  return lo <= hi ? [lo, hi] : undefined;
}

/** The levels are the intervals, ascending, empty ones included. */
export function cutColumn({ kind, values }: NumberColumn, count: number): CategoryColumn {
  const ends = finiteEnds(values);
  const edges = ends ? cutEdges(ends, count) : [];
  const codes = new Int32Array(values.length);
  for (let i = 0; i < codes.length; i++) codes[i] = intervalOf(edges, values[i]);
  return { kind: "category", codes, levels: intervalLabels(edges, kind) };
}
