/** Where one axis of a tile index is cut. */
import { justBelow } from "../core/numbers.js";
import type { Floats } from "../data/column.js";
import type { Range } from "../scale/axis.js";

const SAMPLES_PER_TILE = 8;
/** The share of cuts that are even, so that a tail's tile does not stretch across the view. */
const EVEN_SHARE = 1 / 8;
const GOLDEN_RATIO = 0.6180339887498949;

/** A value from each of `size` stretches, at varying places, since data may be periodic. */
function sortedSample(values: Floats, length: number, size: number): Float64Array {
  const sample = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    sample[i] = values[Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * length) / size)];
  }
  return sample.sort();
}

/** The edges of at most `tiles` tiles. A value that many rows share gets a tile to itself. */
export function cutsOf(values: Floats, length: number, range: Range, tiles: number): Float64Array {
  const [lo, hi] = range;
  const even = Math.floor(tiles * EVEN_SHARE);
  const sample = sortedSample(values, length, (tiles - even) * SAMPLES_PER_TILE);
  const cuts = new Set<number>();
  for (let i = SAMPLES_PER_TILE; i < sample.length; i += SAMPLES_PER_TILE) {
    cuts.add(cuts.has(sample[i]) ? justBelow(sample[i]) : sample[i]);
  }
  for (let i = 1; i < even; i++) cuts.add(lo * (1 - i / even) + hi * (i / even));
  const inner = Float64Array.from(cuts).filter((cut) => cut >= lo && cut < hi);
  return Float64Array.from([lo, ...inner.sort(), hi]);
}
