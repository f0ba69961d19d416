/** A cell gathers the rows that lie in both its *windows*: a stretch `(lo, hi]` of each axis. */
import type { Steps } from "../core/steps.js";
import { gpuFailure } from "../gl/failure.js";
import type { TextureOptions } from "../gl/texture.js";
import { binOf } from "../grid/cells.js";
import { justBelow } from "../core/numbers.js";
import type { TileIndex } from "../grid/tiles.js";
import { paddedLength, sizeOfList } from "./list.js";
import { notchOfEdge } from "./notches.js";

export interface Window {
  lo: number;
  hi: number;
  /** A row's offset is `(value - centre) / unit + shift`. The shift undoes the centre's rounding. */
  centre?: number;
  shift?: number;
}

export interface AxisWindows {
  count: number;
  unit: number;
  at(index: number): Window;
}

/** Cell `ix + iy * columns` has x window `(ix + iy * columns) % x.count`, and y window `iy`. */
export interface Layout {
  columns: number;
  x: AxisWindows;
  y: AxisWindows;
}

/** The windows of a layout as they fall on one tile index: those of x, and then those of y. */
export interface PlacedWindows {
  layout: Layout;
  index: TileIndex;
  /** The tiles of its axis that each window touches: the first, and the one past the last. */
  from: Uint16Array;
  to: Uint16Array;
  /**
   * Three texels a window: `lo` and `hi`; then `centre`, `shift`, and `from` and `to` in one word;
   * then the notches of `lo` and `hi`, and that word again.
   */
  texture: TextureOptions;
}

/** Beyond this many units from zero, float64 itself cannot tell places within a cell apart. */
const FARTHEST_CENTRE = 2 ** 50;
const SLICE_WINDOWS = 4096;

/** Bins are `(a, b]`, and the lowest edge is included. */
export function windowsBetween(edges: Float64Array): AxisWindows {
  return {
    count: edges.length - 1,
    unit: 1,
    at: (i) => ({ lo: i === 0 ? justBelow(edges[0]) : edges[i], hi: edges[i + 1] }),
  };
}

/** The point `steps` steps from `origin`, as a window's centre. */
export function centreAt(origin: number, step: number, steps: number) {
  const centre = origin + steps * step;
  return { centre, shift: (centre - origin) / step - steps };
}

function tilesTouched(cuts: Float64Array, { lo, hi }: Window): [number, number] {
  const top = cuts[cuts.length - 1];
  if (!(lo < hi && lo < top && hi >= cuts[0])) return [0, 0];
  const first = binOf(cuts, lo);
  return [
    cuts[first + 1] === lo ? first + 1 : Math.max(first, 0),
    binOf(cuts, Math.min(hi, top)) + 1,
  ];
}

export function* placeWindows(layout: Layout, index: TileIndex): Steps<PlacedWindows> {
  const { x, y } = layout;
  const count = x.count + y.count;
  const [from, to] = [new Uint16Array(count), new Uint16Array(count)];
  const words = new Uint32Array(4 * paddedLength(3 * count));
  const [doubles, floats] = [new Float64Array(words.buffer), new Float32Array(words.buffer)];
  for (let i = 0; i < count; i++) {
    const isX = i < x.count;
    const window = isX ? x.at(i) : y.at(i - x.count);
    const { lo, hi, centre = 0, shift = 0 } = window;
    if (!(Math.abs(centre / (isX ? x : y).unit) < FARTHEST_CENTRE)) {
      throw gpuFailure("cannot resolve cells so small and so far from zero");
    }
    const cuts = isX ? index.xCuts : index.yCuts;
    [from[i], to[i]] = tilesTouched(cuts, window);
    const tiles = from[i] | (to[i] << 16);
    doubles.set([lo + 0, hi + 0, centre], 6 * i);
    floats[12 * i + 6] = shift;
    words.set([tiles, notchOfEdge(cuts, lo), notchOfEdge(cuts, hi), 0, tiles], 12 * i + 7);
    if (i % SLICE_WINDOWS === 0) yield;
  }
  const texture = { format: "rgba32ui", ...sizeOfList(3 * count), data: words } as const;
  return { layout, index, from, to, texture };
}
