/** Reads a summary at the level that a view needs, and only what is in view. */
import type { Chunk, Selection } from "../grid/backend.js";
import { builtSummary } from "./indexed.js";
import type { Box } from "../grid/cells.js";
import { isWithin, type Portion } from "./scan.js";
import { inRuns, type Steps } from "../core/steps.js";
import { BOTTOM, LEFT, RIGHT, TOP, type Summary } from "./summary.js";
import { CHILD, END, LINKS, rowsIn, START } from "./tree.js";

export interface Summarised {
  chunk: Chunk;
  summary: Summary;
}

/** A width and a height, in axis units. */
export type Grain = [number, number];

/** Past this many nodes a cut stays coarser than was asked, so that its cost has a bound. */
const MOST_VISITED = 2 ** 19;
const MOST_SPENT_ON_PEAKS = 2048;
const COARSE_CELLS = 32;
/** Scattered reads cost several times what a scan does for each row. */
const MOST_SHARE_BY_INDEX = 1 / 8;
const SCATTERED_PER_STEP = 2 ** 15;

let sharedQueue: Uint32Array | undefined;

export function fits({ boxes }: Summary, node: number, grain: Grain): boolean {
  const width = boxes[node * 4 + RIGHT] - boxes[node * 4 + LEFT];
  return width <= grain[0] && boxes[node * 4 + TOP] - boxes[node * 4 + BOTTOM] <= grain[1];
}

/**
 * Nodes that hold every row in the box, each once: the largest that fit the grain, or leaves. A
 * peak sets the colour scale, so no node may hold more than one in `fewest` of the chunk's rows.
 */
export function cut(summary: Summary, box: Box, grain: Grain, fewest = 1): Uint32Array {
  const mostRows = summary.order.length / Math.min(fewest, MOST_SPENT_ON_PEAKS);
  const { links, boxes } = summary;
  const [left, right] = box.x;
  const [bottom, top] = box.y;
  // The nodes kept overwrite the part of the queue that is done with.
  const queue = (sharedQueue ??= new Uint32Array(MOST_VISITED + 2));
  queue[0] = 0;
  let kept = 0;
  for (let head = 0, tail = 1; head < tail; head++) {
    const node = queue[head];
    const at = node * 4;
    if (boxes[at + LEFT] > right || boxes[at + RIGHT] < left) continue;
    if (boxes[at + BOTTOM] > top || boxes[at + TOP] < bottom) continue;
    const child = links[node * LINKS + CHILD];
    const isFinal = fits(summary, node, grain) && rowsIn(summary, node) <= mostRows;
    if (child === 0 || tail >= MOST_VISITED || isFinal) {
      queue[kept++] = node;
    } else {
      queue[tail++] = child;
      queue[tail++] = child + 1;
    }
  }
  return queue.slice(0, kept);
}

/** Moves the nodes that pass to the front, and gives them and the others. */
export function divideNodes(nodes: Uint32Array, passes: (node: number) => boolean): Uint32Array[] {
  const others = new Uint32Array(nodes.length);
  let passed = 0;
  for (let i = 0; i < nodes.length; i++) {
    if (passes(nodes[i])) nodes[passed++] = nodes[i];
    else others[i - passed] = nodes[i];
  }
  return [nodes.subarray(0, passed), others.subarray(0, nodes.length - passed)];
}

export function grainOf(box: Box, cells: number): Grain {
  return [(box.x[1] - box.x[0]) / cells, (box.y[1] - box.y[0]) / cells];
}

/** Few nodes, with little outside the box. */
export function coarseCut(summary: Summary, box: Box): Uint32Array {
  return cut(summary, box, grainOf(box, COARSE_CELLS));
}

export function rowsInAll(summary: Summary, nodes: Uint32Array): number {
  let rows = 0;
  for (let i = 0; i < nodes.length; i++) rows += rowsIn(summary, nodes[i]);
  return rows;
}

/** The rows of `nodes`; or, of more than `most`, every so many, which is a sample even in space. */
export function rowsOfNodes(
  selection: Selection,
  summary: Summary,
  nodes: Uint32Array,
  most: number,
): Portion {
  const { order, links } = summary;
  const rows = rowsInAll(summary, nodes);
  const scale = Math.max(1, Math.ceil(rows / most)) | 0;
  const candidates = new Uint32Array(Math.ceil(rows / scale));
  let filled = 0;
  let skip = 0;
  for (let i = 0; i < nodes.length; i++) {
    const end = links[nodes[i] * LINKS + END];
    let place = links[nodes[i] * LINKS + START] + skip;
    for (; place < end; place += scale) candidates[filled++] = order[place];
    skip = place - end;
  }
  return { ...selection, candidates, scale };
}

/** Sorts through a bit for each row of the chunk. */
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
        rows[next++] = word * 32 + 31 - Math.clz32(left & -left);
      }
    }
    filled = next;
  });
}

/**
 * Lists the rows in and near the box, where an index is built and they are few. They stay in the
 * data's order, so that a sum comes out the same to the last bit with and without the index.
 */
export function* narrowed(rows: Selection[], box: Box): Steps<Portion[]> {
  const portions: Portion[] = [...rows];
  for (const [i, { chunk }] of rows.entries()) {
    const summary = builtSummary(chunk);
    if (!summary || isWithin(chunk, box)) continue;
    const nodes = coarseCut(summary, box);
    if (rowsInAll(summary, nodes) > MOST_SHARE_BY_INDEX * chunk.length) continue;
    portions[i] = rowsOfNodes(rows[i], summary, nodes, Infinity);
    yield* sortRows(portions[i].candidates!, chunk.length);
  }
  return portions;
}
