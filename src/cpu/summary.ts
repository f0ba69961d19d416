/** What each node of a chunk's tree knows of its rows, so that a draft need not read them. */
import type { Job } from "../core/job.js";
import type { Chunk } from "../grid/backend.js";
import { Resumable } from "../grid/resumable.js";
import { summaryBuilds } from "./indexed.js";
import { inRuns, type Steps } from "../core/steps.js";
import { buildTree, CHILD, LINKS, PILE_ROWS, rowsIn, START, type Tree } from "./tree.js";

/** A node's place in `boxes` and in `zs` is `node * 4`, and then these. */
export const LEFT = 0;
export const RIGHT = 1;
export const BOTTOM = 2;
export const TOP = 3;
export const LEAST = 0;
export const MOST = 1;
export const MEAN = 2;
export const SQUARES = 3;

export interface Summary extends Tree {
  /** The tight bounds of each node's rows. */
  boxes: Float64Array;
  /** For `centroidOf`: x and y as shares of each node's box. */
  centroids: Uint16Array;
  /** `SQUARES` is the sum of squared distances from the mean. */
  zs: Float64Array | undefined;
  weights: Float64Array | undefined;
  /**
   * Each row's x and y, in `order`, as shares of its leaf's box in units of `1 / LAST_SPOT`; and its
   * z as a share of the leaf's range. Reading the scattered rows themselves takes ten times as long.
   */
  spots: Uint8Array;
  zShares: Float32Array | undefined;
}

export const LAST_SPOT = 2 ** 8 - 1;
const LAST_CENTROID = 2 ** 16 - 1;

/** A node's centre of mass. Axis 0 is x, and 1 is y. */
export function centroidOf({ boxes, centroids }: Summary, node: number, axis: number): number {
  const least = boxes[node * 4 + 2 * axis];
  const share = centroids[node * 2 + axis] / LAST_CENTROID;
  return least + share * (boxes[node * 4 + 2 * axis + 1] - least);
}

/** The node's box must be known. */
function setCentroid({ boxes, centroids }: Summary, node: number, axis: number, at: number): void {
  const least = boxes[node * 4 + 2 * axis];
  const share = (at - least) / (boxes[node * 4 + 2 * axis + 1] - least || 1);
  centroids[node * 2 + axis] = Math.max(0, Math.min(1, share)) * LAST_CENTROID + 0.5;
}

const ROWS_PER_STEP = 2 ** 13;

/** A leaf's rows, side by side. */
type Leaf = Record<"x" | "y" | "z" | "weights", Float64Array> & { from: number; length: number };

function emptyLeaf(room: number): Leaf {
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(room));
  return { x, y, z, weights: new Float64Array(room).fill(1), from: 0, length: 0 };
}

/** The rows lie scattered. A loop that only reads lets the processor fetch many of them at once. */
function fetchLeaf(leaf: Leaf, order: Uint32Array, { x, y, z, weights }: Chunk): void {
  const { from, length } = leaf;
  for (let i = 0; i < length; i++) {
    const row = order[from + i];
    leaf.x[i] = x[row];
    leaf.y[i] = y[row];
    if (z) leaf.z[i] = z[row];
    if (weights) leaf.weights[i] = weights[row];
  }
}

/** Sums are of offsets from the first row, which is safe far from zero. */
function describeAxis(summary: Summary, node: number, leaf: Leaf, axis: number): void {
  const { boxes, weights, spots } = summary;
  const { from, length } = leaf;
  const values = axis === 0 ? leaf.x : leaf.y;
  const first = values[0];
  let least = first;
  let most = first;
  let sum = 0;
  let mass = 0;
  for (let i = 0; i < length; i++) {
    const value = values[i];
    if (value < least) least = value;
    if (value > most) most = value;
    sum += leaf.weights[i] * (value - first);
    mass += leaf.weights[i];
  }
  boxes[node * 4 + 2 * axis] = least;
  boxes[node * 4 + 2 * axis + 1] = most;
  setCentroid(summary, node, axis, first + (mass && sum / mass));
  if (weights) weights[node] = mass;
  const scale = LAST_SPOT / (most - least || 1);
  for (let i = 0; i < length; i++) spots[2 * (from + i) + axis] = (values[i] - least) * scale + 0.5;
}

function describeZ({ zs, zShares }: Summary, node: number, { z, from, length }: Leaf): void {
  if (!zs || !zShares) return;
  const first = z[0];
  let least = first;
  let most = first;
  let offsets = 0;
  let squares = 0;
  for (let i = 0; i < length; i++) {
    const value = z[i];
    if (value < least) least = value;
    if (value > most) most = value;
    offsets += value - first;
    squares += (value - first) * (value - first);
  }
  zs[node * 4 + LEAST] = least;
  zs[node * 4 + MOST] = most;
  zs[node * 4 + MEAN] = first + offsets / length;
  zs[node * 4 + SQUARES] = Math.max(0, squares - offsets * (offsets / length));
  for (let i = 0; i < length; i++) zShares[from + i] = (z[i] - least) / (most - least || 1);
}

function mergeChildren(summary: Summary, node: number): void {
  const { links, boxes, zs, weights } = summary;
  const a = links[node * LINKS + CHILD];
  const b = a + 1;
  for (let low = LEFT; low <= BOTTOM; low += 2) {
    boxes[node * 4 + low] = Math.min(boxes[a * 4 + low], boxes[b * 4 + low]);
    boxes[node * 4 + low + 1] = Math.max(boxes[a * 4 + low + 1], boxes[b * 4 + low + 1]);
  }
  const rowShare = rowsIn(summary, b) / rowsIn(summary, node);
  if (weights) weights[node] = weights[a] + weights[b];
  const massShare = weights ? weights[b] && weights[b] / weights[node] : rowShare;
  for (let axis = 0; axis < 2; axis++) {
    const from = centroidOf(summary, a, axis);
    setCentroid(summary, node, axis, from + massShare * (centroidOf(summary, b, axis) - from));
  }
  if (!zs) return;
  const shift = zs[b * 4 + MEAN] - zs[a * 4 + MEAN];
  zs[node * 4 + LEAST] = Math.min(zs[a * 4 + LEAST], zs[b * 4 + LEAST]);
  zs[node * 4 + MOST] = Math.max(zs[a * 4 + MOST], zs[b * 4 + MOST]);
  zs[node * 4 + MEAN] = zs[a * 4 + MEAN] + shift * rowShare;
  zs[node * 4 + SQUARES] =
    zs[a * 4 + SQUARES] + zs[b * 4 + SQUARES] + shift * shift * rowsIn(summary, a) * rowShare;
}

/** Summarises nodes backwards from `end`, children before parents. Gives the last one done. */
function summariseRun(summary: Summary, chunk: Chunk, leaf: Leaf, end: number): number {
  const { links } = summary;
  let node = end;
  for (let work = 0; node > 0 && work < ROWS_PER_STEP; work++) {
    node--;
    if (links[node * LINKS + CHILD] > 0) {
      mergeChildren(summary, node);
      continue;
    }
    leaf.from = links[node * LINKS + START];
    leaf.length = rowsIn(summary, node);
    fetchLeaf(leaf, summary.order, chunk);
    describeAxis(summary, node, leaf, 0);
    describeAxis(summary, node, leaf, 1);
    describeZ(summary, node, leaf);
    work += leaf.length;
  }
  return node;
}

function* summarise(chunk: Chunk): Steps<Summary> {
  const { order, links, size } = yield* buildTree(chunk);
  const trimmed = new Uint32Array(size * LINKS);
  yield* inRuns(trimmed.length, (start, end) => trimmed.set(links.subarray(start, end), start));
  const summary = {
    order,
    links: trimmed,
    size,
    boxes: new Float64Array(size * 4),
    centroids: new Uint16Array(size * 2),
    zs: chunk.z && new Float64Array(size * 4),
    weights: chunk.weights && new Float64Array(size),
    spots: new Uint8Array(chunk.length * 2),
    zShares: chunk.z && new Float32Array(chunk.length),
  };
  const leaf = emptyLeaf(Math.min(chunk.length, PILE_ROWS));
  for (let node = size; node > 0; yield) node = summariseRun(summary, chunk, leaf, node);
  return summary;
}

/** Builds the summary on first use. A build that is cancelled goes on at the next call. */
export function summaryOf(chunk: Chunk, job: Job): Promise<Summary> {
  if (!summaryBuilds.has(chunk)) summaryBuilds.set(chunk, new Resumable(() => summarise(chunk)));
  return summaryBuilds.get(chunk)!.finish(job);
}
