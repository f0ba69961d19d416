/** Builds the summary of a chunk: its tree, and then each node's facts from the leaves up. */
import type { Job } from "../core/job.js";
import { getOrInsert } from "../core/maps.js";
import { Resumable, type Steps } from "../core/steps.js";
import type { Chunk } from "../grid/chunk.js";
import {
  ACCUMULATORS,
  startMerges,
  startPartials,
  type AccumulatorName,
  type Merges,
  type Partials,
} from "../grid/statistic.js";
import { readListed } from "./scan.js";
import {
  BOTTOM,
  centroidOf,
  LAST_16_BITS,
  LAST_8_BITS,
  LEFT,
  summaryBuilds,
  type Summary,
} from "./summary.js";
import { buildTree, MOST_LEAF_ROWS } from "./tree.js";

/** A step summarises a run of nodes, and ends once it has this many nodes and rows. */
const WORK_PER_STEP = 2 ** 13;

/** A summary in the making, whose partials all share one array of counts. */
interface Unfinished extends Omit<Summary, "partials"> {
  partials: Partial<Record<AccumulatorName, Partials>>;
}

/** A run of nodes, with a copy of the rows of its leaves, one leaf after another. */
interface Run extends Record<"x" | "y" | "z" | "weights", Float64Array> {
  first: number;
  end: number;
  rows: number;
  /** Each row's place in the chunk, and its leaf. */
  places: Uint32Array;
  leaves: Int32Array;
  /** From each child to its parent in the run, the deepest first. */
  merges: Merges;
}

function emptyRun(chunkRows: number, end: number): Run {
  const capacity = Math.min(chunkRows, WORK_PER_STEP + MOST_LEAF_ROWS);
  const [x, y, z, weights] = [0, 0, 0, 1].map((value) => new Float64Array(capacity).fill(value));
  const [places, leaves] = [new Uint32Array(capacity), new Int32Array(capacity)];
  const merges = startMerges(2 * Math.min(chunkRows, WORK_PER_STEP));
  return { first: end, end, rows: 0, x, y, z, weights, places, leaves, merges };
}

/** Moves the run to the nodes before it, so that children always come before their parents. */
function advance(run: Run, { order, starts, sizes, children }: Unfinished): void {
  const { places, leaves, merges } = run;
  run.end = run.first;
  run.rows = merges.length = 0;
  while (run.first > 0 && run.end - run.first + run.rows < WORK_PER_STEP) {
    const node = --run.first;
    if (children[node] > 0) {
      for (let child = children[node]; child <= children[node] + 1; child++) {
        merges.sources[merges.length] = child;
        merges.targets[merges.length++] = node;
      }
      continue;
    }
    for (let i = 0; i < sizes[node]; i++) {
      places[run.rows] = order[starts[node] + i];
      leaves[run.rows++] = node;
    }
  }
}

/** The rows lie scattered. A loop that only reads lets the processor fetch many of them at once. */
function fetchRows(run: Run, chunk: Chunk): void {
  const places = run.places.subarray(0, run.rows);
  for (const name of ["x", "y", "z", "weights"] as const) {
    if (chunk[name]) readListed(chunk[name], places, run[name]);
  }
}

function accumulate({ partials: all }: Unfinished, run: Run): void {
  for (const [name, partials] of Object.entries(all)) {
    const { add, merge } = ACCUMULATORS[name as AccumulatorName];
    // Each accumulator counts the run's rows for itself.
    partials.count.fill(0, run.first, run.end);
    add(partials, run.leaves.subarray(0, run.rows), run.z, 1);
    merge(partials, partials, run.merges);
  }
}

/** The node's bounds must be known already. */
function setCentroid({ extents, centroids }: Unfinished, node: number, axis: number, at: number) {
  const least = extents[node * 4 + 2 * axis];
  const share = (at - least) / (extents[node * 4 + 2 * axis + 1] - least || 1);
  centroids[node * 2 + axis] = Math.max(0, Math.min(1, share)) * LAST_16_BITS + 0.5;
}

/** Finds the bounds and centroid along one axis of a leaf whose rows are at `at` in the run. */
function describeAxis(summary: Unfinished, node: number, run: Run, at: number, axis: number) {
  const { starts, sizes, extents, weights, packedXY } = summary;
  const values = axis === 0 ? run.x : run.y;
  const end = at + sizes[node];
  // The sum is of offsets from the first row, which is safe far from zero.
  const first = values[at];
  let least = first;
  let most = first;
  let sum = 0;
  let mass = 0;
  for (let i = at; i < end; i++) {
    const value = values[i];
    if (value < least) least = value;
    if (value > most) most = value;
    sum += run.weights[i] * (value - first);
    mass += run.weights[i];
  }
  extents[node * 4 + 2 * axis] = least;
  extents[node * 4 + 2 * axis + 1] = most;
  setCentroid(summary, node, axis, first + (mass && sum / mass));
  if (weights) weights[node] = mass;
  const scale = LAST_8_BITS / (most - least || 1);
  for (let i = at, place = starts[node]; i < end; i++, place++) {
    packedXY[2 * place + axis] = (values[i] - least) * scale + 0.5;
  }
}

function packZ(
  { starts, sizes, partials, packedZ }: Unfinished,
  node: number,
  run: Run,
  at: number,
) {
  if (!packedZ) return;
  const least = partials.min!.min[node];
  const scale = LAST_16_BITS / (partials.max!.max[node] - least || 1);
  for (let i = 0; i < sizes[node]; i++) {
    packedZ[starts[node] + i] = (run.z[at + i] - least) * scale + 0.5;
  }
}

function describeParent(summary: Unfinished, node: number): void {
  const { sizes, children, extents, weights } = summary;
  const a = children[node];
  const b = a + 1;
  for (let low = LEFT; low <= BOTTOM; low += 2) {
    extents[node * 4 + low] = Math.min(extents[a * 4 + low], extents[b * 4 + low]);
    extents[node * 4 + low + 1] = Math.max(extents[a * 4 + low + 1], extents[b * 4 + low + 1]);
  }
  if (weights) weights[node] = weights[a] + weights[b];
  const shareOfB = weights ? weights[b] && weights[b] / weights[node] : sizes[b] / sizes[node];
  for (let axis = 0; axis < 2; axis++) {
    const from = centroidOf(summary, a, axis);
    setCentroid(summary, node, axis, from + shareOfB * (centroidOf(summary, b, axis) - from));
  }
}

function describeNodes(summary: Unfinished, run: Run): void {
  for (let node = run.end - 1, at = 0; node >= run.first; node--) {
    if (summary.children[node] > 0) {
      describeParent(summary, node);
      continue;
    }
    describeAxis(summary, node, run, at, 0);
    describeAxis(summary, node, run, at, 1);
    packZ(summary, node, run, at);
    at += summary.sizes[node];
  }
}

function* summarise(chunk: Chunk): Steps<Summary> {
  const tree = yield* buildTree(chunk);
  const nodes = tree.sizes.length;
  const summary: Unfinished = {
    ...tree,
    extents: new Float64Array(nodes * 4),
    centroids: new Uint16Array(nodes * 2),
    partials: {},
    weights: chunk.weights && new Float64Array(nodes),
    packedXY: new Uint8Array(chunk.length * 2),
    packedZ: chunk.z && new Uint16Array(chunk.length),
  };
  if (chunk.z) {
    const count = new Float64Array(nodes);
    for (const [name, accumulator] of Object.entries(ACCUMULATORS)) {
      summary.partials[name as AccumulatorName] = startPartials(accumulator, nodes, count);
      yield;
    }
  }
  for (const run = emptyRun(chunk.length, nodes); run.first > 0; yield) {
    advance(run, summary);
    fetchRows(run, chunk);
    accumulate(summary, run);
    describeNodes(summary, run);
  }

  // The tree has each node's count already, in half the memory.
  const kept = Object.entries({ count: {}, ...summary.partials }).map(([name, partials]) => [
    name,
    { ...partials, count: tree.sizes },
  ]);
  return { ...summary, partials: Object.fromEntries(kept) };
}

/** Builds the summary on first use. A build that is cancelled goes on at the next call. */
export function summaryOf(chunk: Chunk, job: Job): Promise<Summary> {
  return getOrInsert(summaryBuilds, chunk, () => new Resumable(() => summarise(chunk))).finish(job);
}
