/**
 * A *notch* is a position on one axis in 32 bits: its tile, and its place within the tile. Notches
 * never reverse an order, so they tell which side of an edge a row is on unless the two are equal.
 * x, y and a rounded z then fit one texel, and fetching texels is most of a task's work.
 */
import { inRuns, type Steps } from "../core/steps.js";
import type { Chunk } from "../grid/backend.js";
import { binOf } from "../grid/cells.js";
import type { TileIndex } from "../grid/tiles.js";
import { paddedLength } from "./list.js";

/** An axis has at most 2¹¹ tiles. */
const NOTCHES_A_TILE = 2 ** 21;
const LAST_NOTCH = 2 ** 32 - 1;

/** A tile's first and last notches are left for edges that lie clear of its rows. */
function notchWithin(cuts: Float64Array, tile: number, value: number): number {
  // Halved, so that the width cannot overflow.
  const from = cuts[tile] / 2;
  const share = (value / 2 - from) / (cuts[tile + 1] / 2 - from) || 0;
  return tile * NOTCHES_A_TILE + 1 + Math.floor(share * (NOTCHES_A_TILE - 3));
}

/** A common value is a cut, so an edge on it leaves none of its rows in doubt. */
export function notchOfEdge(cuts: Float64Array, edge: number): number {
  const tile = binOf(cuts, edge);
  if (tile < 0) return edge < cuts[0] ? 0 : LAST_NOTCH;
  if (edge === cuts[tile + 1]) return (tile + 1) * NOTCHES_A_TILE - 1;
  return notchWithin(cuts, tile, edge);
}

/** `first` is the place in the index of the first of `texels`, which hold x and y as float64. */
function notchRun(index: TileIndex, first: number, texels: Float64Array): void {
  const { xCuts, yCuts, starts } = index;
  const columns = xCuts.length - 1;
  const words = new Uint32Array(texels.buffer, texels.byteOffset, 2 * texels.length);
  let tile = Math.max(0, binOf(starts, first));
  for (let i = 0; 2 * i < texels.length; i++) {
    while (starts[tile + 1] <= first + i) tile++;
    const strip = (tile / columns) | 0;
    words[4 * i] = notchWithin(xCuts, tile - strip * columns, texels[2 * i]);
    words[4 * i + 1] = notchWithin(yCuts, strip, texels[2 * i + 1]);
  }
}

/** The rows lie scattered. A loop that only reads lets the processor fetch many of them at once. */
function fetchRun({ x, y }: Chunk, rows: Uint32Array, texels: Float64Array): void {
  for (let i = 0; i < rows.length; i++) {
    texels[2 * i] = x[rows[i]];
    texels[2 * i + 1] = y[rows[i]];
  }
}

/** A texel for each row from `pageStart`: the notches of x and y, and then the bits of its `z`. */
export function* packPage(
  chunk: Chunk,
  index: TileIndex,
  { pageStart, length, z }: { pageStart: number; length: number; z: ArrayLike<number> },
): Steps<Float32Array> {
  const packed = new Float32Array(4 * paddedLength(length));
  const asPairs = new Float64Array(packed.buffer);
  yield* inRuns(length, (start, end) => {
    const run = asPairs.subarray(2 * start, 2 * end);
    fetchRun(chunk, index.order.subarray(pageStart + start, pageStart + end), run);
    notchRun(index, pageStart + start, run);
    for (let i = start; i < end; i++) packed[4 * i + 2] = z[i];
  });
  return packed;
}
