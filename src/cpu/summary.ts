/**
 * The summary of a chunk: a tree over its rows, with what each node knows of them. This file reads
 * a summary at the depth that a view needs. `summarise.ts` builds one, and loads with the drafts.
 */
import { inRuns, type Resumable, type Steps } from "../core/steps.js";
import type { Bounds } from "../grid/cells.js";
import type { Chunk, Subset } from "../grid/chunk.js";
import type { AccumulatorName, ReadonlyPartials } from "../grid/statistic.js";
import { isWithin } from "./scan.js";
import type { Tree } from "./tree.js";

/** A node's bounds are at `node * 4` in `extents`, in this order. */
export const LEFT = 0;
export const RIGHT = 1;
export const BOTTOM = 2;
export const TOP = 3;

/** A place within a range is packed as a whole number, from 0 at its start to this at its end. */
export const LAST_8_BITS = 2 ** 8 - 1;
export const LAST_16_BITS = 2 ** 16 - 1;

export interface Summary extends Tree {
  /** The tight bounds of each node's rows. */
  extents: Float64Array;
  /** Each node's centre of mass, x and then y, packed within its bounds. */
  centroids: Uint16Array;
  /** Each node's partials, for every accumulator. Without z there are only those of "count". */
  partials: Record<AccumulatorName, ReadonlyPartials>;
  /** Each node's total weight, if the rows have weights. */
  weights: Float64Array | undefined;
  /**
   * A compact copy of the rows in the tree's order, since the rows of a leaf lie scattered in the
   * columns. Each row's x and y are packed within its leaf's bounds, and its z within its range.
   */
  packedXY: Uint8Array;
  packedZ: Uint16Array | undefined;
}

/** The width and height, in axis units, of the smallest detail that a view needs. */
export type Grain = [number, number];

/** Past this many nodes a cut stays coarser than was asked, so that its cost has a bound. */
const MOST_VISITED = 2 ** 19;
const COARSE_CELLS = 32;
/** Scattered reads cost several times what a scan does for each row, so they pay only for few. */
export const MOST_SHARE_BY_INDEX = 1 / 8;
const SCATTERED_PER_STEP = 2 ** 15;

export const summaryBuilds = new WeakMap<Chunk, Resumable<Summary>>();

let sharedQueue: Uint32Array | undefined;

export function builtSummary(chunk: Chunk): Summary | undefined {
  return summaryBuilds.get(chunk)?.result;
}

/** A node's centre of mass. Axis 0 is x, and 1 is y. */
export function centroidOf(
  { extents, centroids }: Pick<Summary, "extents" | "centroids">,
  node: number,
  axis: number,
): number {
  const least = extents[node * 4 + 2 * axis];
  const share = centroids[node * 2 + axis] / LAST_16_BITS;
  return least + share * (extents[node * 4 + 2 * axis + 1] - least);
}

export function grainOf(bounds: Bounds, cells: number): Grain {
  return [(bounds.x[1] - bounds.x[0]) / cells, (bounds.y[1] - bounds.y[0]) / cells];
}

export function fits({ extents }: Summary, node: number, grain: Grain): boolean {
  const width = extents[node * 4 + RIGHT] - extents[node * 4 + LEFT];
  const height = extents[node * 4 + TOP] - extents[node * 4 + BOTTOM];
  return width <= grain[0] && height <= grain[1];
}

/**
 * A cut across the tree: nodes that between them hold every row within the bounds, each once. They
 * are the largest nodes that fit the grain, or leaves. Since a peak sets the colour scale, a node
 * is also split if it holds more than one in `fewest` of the chunk's rows.
 */
export function cut(summary: Summary, bounds: Bounds, grain: Grain, fewest = 1): Uint32Array {
  const mostRows = summary.order.length / fewest;
  const { sizes, children, extents } = summary;
  const [left, right] = bounds.x;
  const [bottom, top] = bounds.y;
  // The nodes that are kept overwrite the part of the queue that has been visited.
  const queue = (sharedQueue ??= new Uint32Array(MOST_VISITED + 2));
  queue[0] = 0;
  let kept = 0;
  for (let head = 0, tail = 1; head < tail; head++) {
    const node = queue[head];
    const at = node * 4;
    if (extents[at + LEFT] > right || extents[at + RIGHT] < left) continue;
    if (extents[at + BOTTOM] > top || extents[at + TOP] < bottom) continue;
    const child = children[node];
    const isFinal = fits(summary, node, grain) && sizes[node] <= mostRows;
    if (child === 0 || tail >= MOST_VISITED || isFinal) {
      queue[kept++] = node;
    } else {
      queue[tail++] = child;
      queue[tail++] = child + 1;
    }
  }
  return queue.slice(0, kept);
}

/** A cut of few nodes, with few rows outside the bounds. */
export function coarseCut(summary: Summary, bounds: Bounds): Uint32Array {
  return cut(summary, bounds, grainOf(bounds, COARSE_CELLS));
}

export function rowsInAll({ sizes }: Summary, nodes: Uint32Array): number {
  let rows = 0;
  for (let i = 0; i < nodes.length; i++) rows += sizes[nodes[i]];
  return rows;
}

/**
 * Narrows a subset to the rows of `nodes`. If they are more than `most`, it takes every so many of
 * them, which makes a sample that is even in space.
 */
export function rowsOfNodes(
  subset: Subset,
  summary: Summary,
  nodes: Uint32Array,
  most: number,
): Subset {
  const { order, starts, sizes } = summary;
  const rows = rowsInAll(summary, nodes);
  const scale = Math.max(1, Math.ceil(rows / most)) | 0;
  const candidates = new Uint32Array(Math.ceil(rows / scale));
  let filled = 0;
  let skip = 0;
  for (let i = 0; i < nodes.length; i++) {
    const end = starts[nodes[i]] + sizes[nodes[i]];
    let place = starts[nodes[i]] + skip;
    for (; place < end; place += scale) candidates[filled++] = order[place];
    skip = place - end;
  }
  return { ...subset, candidates, scale };
}

/** Sorts distinct row numbers below `length`, by setting a bit for each and reading the bits back. */
function* sortRows(rows: Uint32Array, length: number): Steps {
  const bits = new Int32Array(Math.ceil(length / 32));
  const mark = (start: number, end: number): void => {
    for (let i = start; i < end; i++) bits[rows[i] >>> 5] |= 1 << (rows[i] & 31);
  };
  yield* inRuns(rows.length, mark, SCATTERED_PER_STEP);
  let filled = 0;
  yield* inRuns(bits.length, (start, end) => {
    let next = filled;
    for (let word = start; word < end; word++) {
      for (let left = bits[word]; left !== 0; left &= left - 1) {
        const lowestBit = 31 - Math.clz32(left & -left);
        rows[next++] = word * 32 + lowestBit;
      }
    }
    filled = next;
  });
}

/**
 * Narrows each subset to its rows in and near the bounds, if its summary is built and they are few.
 * They stay in the data's order, so that a sum has the same bits with and without the summary.
 */
export function* inView(subsets: Subset[], bounds: Bounds): Steps<Subset[]> {
  const narrowed: Subset[] = [...subsets];
  for (const [i, { chunk }] of subsets.entries()) {
    const summary = builtSummary(chunk);
    if (!summary || isWithin(chunk, bounds)) continue;
    const nodes = coarseCut(summary, bounds);
    if (rowsInAll(summary, nodes) > MOST_SHARE_BY_INDEX * chunk.length) continue;
    narrowed[i] = rowsOfNodes(subsets[i], summary, nodes, Infinity);
    yield* sortRows(narrowed[i].candidates!, chunk.length);
  }
  return narrowed;
}
