/** An index of a chunk's rows by place, so that a small region reads few rows. */
import type { Job } from "../core/job.js";
import type { Steps } from "../core/steps.js";
import type { Chunk } from "./backend.js";
import { BinFinder } from "./bin-finder.js";
import { Resumable } from "./resumable.js";
import { cutsOf } from "./tile-cuts.js";

/**
 * The cuts are edges, from the chunk's least value to its greatest, and mostly at quantiles. A row
 * is in tile `binOf(xCuts, x) + binOf(yCuts, y) * (xCuts.length - 1)`. The first two cuts of an
 * axis may be equal. A *strip* is a row of tiles; neighbours in a strip are neighbours in `order`.
 */
export interface TileIndex {
  xCuts: Float64Array;
  yCuts: Float64Array;
  /** Tile t holds the rows `order[starts[t]]` up to, but without, `order[starts[t + 1]]`. */
  starts: Uint32Array;
  /** Rows of the chunk, tile by tile, and ascending within a tile. */
  order: Uint32Array;
}

/** Neighbours in a strip read as one run, so narrow tiles cost less than thin strips. */
const COLUMNS_PER_STRIP = 4;
const MOST_STRIPS = 512;
const SLICE_ROWS = 2 ** 16;

const builds = new WeakMap<Chunk, Resumable<TileIndex>>();

function* build({ length, x, y, xRange, yRange }: Chunk): Steps<TileIndex> {
  // About a tile a row, up to a million.
  const strips = Math.min(MOST_STRIPS, Math.ceil(Math.sqrt(length / COLUMNS_PER_STRIP)));
  const xCuts = cutsOf(x, length, xRange, strips * COLUMNS_PER_STRIP);
  const yCuts = cutsOf(y, length, yRange, strips);
  const columns = xCuts.length - 1;
  const [xFinder, yFinder] = [new BinFinder(xCuts), new BinFinder(yCuts)];
  const starts = new Uint32Array(columns * (yCuts.length - 1) + 1);
  const tiles = new Uint32Array(length);
  const order = new Uint32Array(length);

  // Plain functions, because engines optimise a generator's own loops poorly.
  const count = (from: number, to: number): void => {
    for (let i = from; i < to; i++) tiles[i] = xFinder.binOf(x[i]) + yFinder.binOf(y[i]) * columns;
    for (let i = from; i < to; i++) starts[tiles[i]]++;
  };
  const accumulate = (): void => {
    for (let tile = 1; tile < starts.length; tile++) starts[tile] += starts[tile - 1];
  };
  // Filling each tile from its end leaves `starts` at its beginning.
  const place = (from: number, to: number): void => {
    for (let i = to - 1; i >= from; i--) order[--starts[tiles[i]]] = i;
  };

  for (let from = 0; from < length; from += SLICE_ROWS) {
    count(from, Math.min(length, from + SLICE_ROWS));
    yield;
  }
  accumulate();
  yield;
  for (let to = length; to > 0; to -= SLICE_ROWS) {
    place(Math.max(0, to - SLICE_ROWS), to);
    yield;
  }
  return { xCuts, yCuts, starts, order };
}

/** Builds the index on first use. A build that is cancelled goes on at the next call. */
export function tileIndexOf(chunk: Chunk, job: Job): Promise<TileIndex> {
  if (!builds.has(chunk)) builds.set(chunk, new Resumable(() => build(chunk)));
  return builds.get(chunk)!.finish(job);
}
