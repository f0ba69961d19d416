/**
 * A binary tree over the rows of a chunk, which halves space until a node has few rows. Unlike a
 * grid, it is as fine as the data is dense, whatever the outliers, clusters and correlation.
 *
 * The rows are sorted along a Z-order curve, where each bit of a row's key halves its cell. A node
 * is then a run of rows, and it splits where the first bit in which its keys differ changes. A node
 * that runs out of bits has its rows sorted again, on a curve over its own bounds.
 */
import { sizesToStarts } from "../core/numbers.js";
import { inRuns, type Steps } from "../core/steps.js";
import type { Floats } from "../data/column.js";
import type { Chunk } from "../grid/chunk.js";
import { EMPTY_RANGE, type Range } from "../scale/axis.js";
import { selectAll } from "./quantiles.js";

/** Nodes are numbered depth by depth from the root, so a coarse view reads only the first few. */
export interface Tree {
  /** The chunk's row numbers, arranged so that each node's are a run. */
  order: Uint32Array;
  /** Where each node's run starts, and how many rows it has. */
  starts: Uint32Array;
  sizes: Uint32Array;
  /** Each node's first child, which the second follows; 0 for a leaf. */
  children: Uint32Array;
}

/** A tree in the making, whose arrays have space for more than its `nodes`. */
interface GrowingTree extends Tree {
  nodes: number;
}

const LEAF_ROWS = 32;
/** Only rows that are all on one point make a leaf this large. */
export const MOST_LEAF_ROWS = 2 ** 15;
const NODES_PER_STEP = 4096;
const PROBES = 1000;
const MOST_BITS = 16;
const ROWS_PER_KEY = 8;
const RANDOM_READS_PER_STEP = 2 ** 14;

/** A Z-order curve. Each bit of a key halves whichever side of its cell is longer. */
interface Curve {
  bits: number;
  /** For each column of cells, and each row: its bits of the key. */
  xBits: Uint16Array;
  yBits: Uint16Array;
}

/** The key of every cell along an axis, given where its bits go, the least significant first. */
function spreadBits(places: number[]): Uint16Array {
  const keys = new Uint16Array(2 ** places.length);
  places.forEach((place, bit) => {
    for (let i = 0; i < 1 << bit; i++) keys[i + (1 << bit)] = keys[i] | (1 << place);
  });
  return keys;
}

function curveOver(width: number, height: number, rows: number): Curve {
  const bits = Math.max(1, Math.min(MOST_BITS, Math.ceil(Math.log2(rows / ROWS_PER_KEY))));
  const xPlaces: number[] = [];
  const yPlaces: number[] = [];
  for (let place = bits - 1; place >= 0; place--) {
    const isWider = width / 2 ** xPlaces.length >= height / 2 ** yPlaces.length;
    (isWider ? xPlaces : yPlaces).unshift(place);
  }
  return { bits, xBits: spreadBits(xPlaces), yBits: spreadBits(yPlaces) };
}

/** Half the width of a range, which unlike the width cannot overflow. */
function halfWidth([lo, hi]: Range): number {
  return hi / 2 - lo / 2;
}

class CurveSorter {
  /** The chunk's rows, and the key of each from the last sort that it took part in. */
  readonly order: Uint32Array;
  readonly keys: Uint16Array;
  private spareOrder = new Uint32Array(0);
  private spareKeys = new Uint16Array(0);

  /** `units` are lengths along x and y that a plot would show as about equal. */
  constructor(
    private readonly x: Floats,
    private readonly y: Floats,
    private readonly units: [number, number],
  ) {
    this.order = new Uint32Array(x.length);
    this.keys = new Uint16Array(x.length);
  }

  /** Copies the run aside, and widens the ranges to hold it. */
  private take(start: number, from: number, to: number, [xRange, yRange]: Range[]): void {
    const { x, y, order, spareOrder } = this;
    let [left, right] = xRange;
    let [bottom, top] = yRange;
    for (let i = from; i < to; i++) {
      const row = (spareOrder[i] = order[start + i]);
      if (x[row] < left) left = x[row];
      if (x[row] > right) right = x[row];
      if (y[row] < bottom) bottom = y[row];
      if (y[row] > top) top = y[row];
    }
    [xRange[0], xRange[1], yRange[0], yRange[1]] = [left, right, bottom, top];
  }

  /** Gives a function that works out the keys of some rows, and counts each key in `sizes`. */
  private keyer({ xBits, yBits }: Curve, [xRange, yRange]: Range[], sizes: Uint32Array) {
    const { x, y, spareOrder, spareKeys } = this;
    return (from: number, to: number): void => {
      const left = xRange[0] / 2;
      const bottom = yRange[0] / 2;
      const width = halfWidth(xRange) || 1;
      const height = halfWidth(yRange) || 1;
      // Just under the number of cells, so that the greatest value is in the last.
      const columns = xBits.length * (1 - 1e-9);
      const rows = yBits.length * (1 - 1e-9);
      for (let i = from; i < to; i++) {
        const row = spareOrder[i];
        const key =
          xBits[(((x[row] / 2 - left) / width) * columns) | 0] |
          yBits[(((y[row] / 2 - bottom) / height) * rows) | 0];
        spareKeys[i] = key;
        sizes[key]++;
      }
    };
  }

  private putBack(start: number, from: number, to: number, next: Uint32Array): void {
    const { order, keys, spareOrder, spareKeys } = this;
    for (let i = from; i < to; i++) {
      const place = start + next[spareKeys[i]]++;
      order[place] = spareOrder[i];
      keys[place] = spareKeys[i];
    }
  }

  /** Sorts a run within its own bounds. Its keys then differ, unless its rows are all one point. */
  *sort(start: number, end: number): Steps {
    const length = end - start;
    const inSteps = (visit: (from: number, to: number) => void): Steps =>
      inRuns(length, visit, RANDOM_READS_PER_STEP);
    if (this.spareKeys.length < length) {
      this.spareOrder = new Uint32Array(length);
      this.spareKeys = new Uint16Array(length);
    }
    const ranges: Range[] = [[...EMPTY_RANGE], [...EMPTY_RANGE]];
    yield* inSteps((from, to) => this.take(start, from, to, ranges));
    const [width, height] = ranges.map((range, axis) => {
      const half = halfWidth(range);
      return half && Math.max(half / this.units[axis], 1e-300);
    });
    if (width === 0 && height === 0) return;
    const curve = curveOver(width, height, length);
    const next = new Uint32Array(2 ** curve.bits);
    yield* inSteps(this.keyer(curve, ranges, next));
    sizesToStarts(next);
    // Scattered writes would touch thousands of fresh pages of memory within one step.
    yield* inSteps((from, to) => this.keys.fill(0, start + from, start + to));
    yield* inSteps((from, to) => this.putBack(start, from, to, next));
  }
}

/** The width of the bulk of the values, which is what people zoom to. */
function typicalWidth(values: Floats, range: Range): number {
  const probes = new Float64Array(PROBES).map(
    (_, i) => values[Math.floor((i * values.length) / PROBES)],
  );
  const [low, high] = selectAll(probes, [0.01 * PROBES, 0.99 * PROBES]);
  return halfWidth([low, high]) || halfWidth(range) || 1;
}

const NODE_ARRAYS = ["starts", "sizes", "children"] as const;

function addNode(tree: GrowingTree, start: number, end: number): void {
  if (tree.nodes === tree.starts.length) {
    for (const name of NODE_ARRAYS) {
      const larger = new Uint32Array(2 * tree.nodes + 1);
      larger.set(tree[name]);
      tree[name] = larger;
    }
  }
  tree.starts[tree.nodes] = start;
  tree.sizes[tree.nodes++] = end - start;
}

/** Splits a node at the first bit in which its sorted keys differ. False if they are all equal. */
function split(tree: GrowingTree, node: number, keys: Uint16Array): boolean {
  const start = tree.starts[node];
  const end = start + tree.sizes[node];
  const differences = keys[start] ^ keys[end - 1];
  if (differences === 0) return false;
  const bit = 1 << (31 - Math.clz32(differences));
  let low = start;
  let high = end - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle] & bit) high = middle;
    else low = middle + 1;
  }
  tree.children[node] = tree.nodes;
  addNode(tree, start, low);
  addNode(tree, low, end);
  return true;
}

/** Cuts rows that are all on one point into leaves, by their keys, so that no leaf is huge. */
function keyEqualRows(keys: Uint16Array, start: number, end: number): Steps {
  const leafRows = Math.max(MOST_LEAF_ROWS, Math.ceil((end - start) / 2 ** MOST_BITS));
  const keyRun = (from: number, to: number) => keys.fill(from / leafRows, start + from, start + to);
  return inRuns(end - start, keyRun, leafRows);
}

/**
 * Splits the nodes from `first` on, and gives the first that it has not dealt with. It stops after
 * a step's worth of nodes, or at a node whose keys are all equal and which needs sorting again.
 */
function splitRun(tree: GrowingTree, first: number, keys: Uint16Array): number {
  let node = first;
  while (node < tree.nodes && node < first + NODES_PER_STEP) {
    if (tree.sizes[node] > LEAF_ROWS && !split(tree, node, keys)) break;
    node++;
  }
  return node;
}

export function* buildTree({ length, x, y, xRange, yRange }: Chunk): Steps<Tree> {
  const sorter = new CurveSorter(x, y, [typicalWidth(x, xRange), typicalWidth(y, yRange)]);
  const { order, keys } = sorter;
  yield* inRuns(length, (start, end) => {
    for (let row = start; row < end; row++) order[row] = row;
  });
  const usualNodes = Math.ceil((3.5 * length) / LEAF_ROWS);
  const [starts, sizes, children] = NODE_ARRAYS.map(() => new Uint32Array(usualNodes));
  const tree = { order, starts, sizes, children, nodes: 0 };
  addNode(tree, 0, length);

  for (let node = 0; node < tree.nodes;) {
    const stop = splitRun(tree, node, keys);
    if (stop > node) {
      node = stop;
      yield;
      continue;
    }
    const start = tree.starts[node];
    const end = start + tree.sizes[node];
    yield* sorter.sort(start, end);
    if (keys[start] === keys[end - 1]) yield* keyEqualRows(keys, start, end);
    split(tree, node++, keys);
  }

  // The tree is kept for long, so the unused space is given back.
  for (const name of NODE_ARRAYS) {
    tree[name] = tree[name].slice(0, tree.nodes);
    yield;
  }
  return tree;
}
