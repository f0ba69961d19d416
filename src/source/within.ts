/** Finds the few rows that are in view, so that only those are copied. */
import { inRuns, type Steps } from "../core/steps.js";
import { inView } from "../cpu/summary.js";
import type { Bounds } from "../grid/cells.js";
import type { Subset } from "../grid/chunk.js";
import type { BatchChunk } from "./batch.js";
import { gather } from "./columns.js";

/** The subset's first rows that lie within the bounds or on them, up to `most`. */
function* rowsWithin(
  { chunk: { x, y, length }, mask, candidates }: Subset,
  { x: [left, right], y: [bottom, top] }: Bounds,
  most: number,
): Steps<Uint32Array> {
  const found: number[] = [];
  yield* inRuns(candidates?.length ?? length, (start, end) => {
    if (found.length >= most) return;
    for (let i = start; i < end; i++) {
      const row = candidates ? candidates[i] : i;
      // One branch that is seldom taken is quicker than four that are often mispredicted.
      const isInside =
        +(x[row] >= left) & +(x[row] <= right) & +(y[row] >= bottom) & +(y[row] <= top);
      if (isInside && (!mask || mask[row] === 1) && found.push(row) >= most) return;
    }
  });
  return Uint32Array.from(found);
}

/** For each subset, a chunk of its own that holds its rows in view: at most `enough` in all. */
export function* narrowed(
  subsets: Subset<BatchChunk>[],
  { bounds, enough }: { bounds: Bounds; enough: number },
): Steps<Subset<BatchChunk>[]> {
  const nearby = yield* inView(subsets, bounds);
  const copies: Subset<BatchChunk>[] = [];
  let wanted = enough;
  for (const [i, { chunk }] of subsets.entries()) {
    const rows = yield* rowsWithin(nearby[i], bounds, wanted);
    wanted -= rows.length;
    const [x, y, z] = [chunk.x, chunk.y, chunk.z].map((values) => values && gather(values, rows));
    const places = chunk.places ? gather(chunk.places, rows) : rows;
    const { length } = rows;
    copies.push({ chunk: { ...chunk, x: x!, y: y!, z, places, length }, rows: length });
  }
  return copies;
}
