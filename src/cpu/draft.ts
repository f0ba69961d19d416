/**
 * Drafts from a summary, whose cost follows the grid and not the rows. For bins, a node's rows are
 * taken to fill its bounds evenly and are shared among the cells by area, which leaves no moiré.
 * For smooth things, small nodes stand in for their rows as weighted points. Where nodes are too
 * sparse for either, their rows are read from the summary's compact copy.
 */
import { Scope } from "../core/scope.js";
import { Spare } from "../core/spare.js";
import { inRuns, type Steps } from "../core/steps.js";
import {
  boundsOf,
  hexOf,
  sizeOf,
  type Bounds,
  type Cells,
  type HexCells,
  type RectCells,
} from "../grid/cells.js";
import type { Chunk, Columns, Subset } from "../grid/chunk.js";
import type { Field } from "../grid/field.js";
import { planKernel, spreadAxis, type KernelPlan } from "../grid/kernel-plan.js";
import type { Bins, MergingBinsRequest, RequestOf } from "../grid/requests.js";
import {
  accumulatorOf,
  blankSparse,
  startMerges,
  STATISTICS,
  type Merges,
  type Partials,
} from "../grid/statistic.js";
import { bin, sparseCounts } from "./bin.js";
import { density, extentOf, totalWeight } from "./density.js";
import { binAlong, fixedPointBins, type FixedPointBins } from "./locate.js";
import { BLOCK_ROWS } from "./scan.js";
import { boundsInReach, spread } from "./spread.js";
import {
  BOTTOM,
  centroidOf,
  cut,
  fits,
  grainOf,
  LAST_16_BITS,
  LAST_8_BITS,
  LEFT,
  RIGHT,
  rowsInAll,
  TOP,
  type Grain,
  type Summary,
} from "./summary.js";

interface Summarised {
  chunk: Chunk;
  summary: Summary;
}

/** What a draft reads of one part. */
export interface Cover {
  summarised: Summarised[];
  /** The rows in view that no summary answers for, or samples of them. */
  rest: Subset[];
  /** All rows or samples of them, in view or not, for their total weight. */
  all: Subset[];
}

/** A draft reads about this many single rows, or for bins this many a cell if that is more. */
const ROWS_READ = 2 ** 17;
const ROWS_READ_PER_CELL = 8;
/** A cut splits heavy nodes, but not below one part in this many of the rows. */
const MOST_SPENT_ON_PEAKS = 2048;
/** In a leaf that spans more grains than this, the compact copy is too coarse to use. */
const MOST_GRAINS_PACKED = 12;

/** For bins, nodes are about this fraction of the view, but within these multiples of a cell. */
const GRAINS_ACROSS = 128;
const FINEST = 1 / 4;
const COARSEST = 2;
const COARSEST_FOR_HEXES = 0.7;
/** With fewer rows than this to a cell, it shows which cells are empty, and only rows can tell. */
const DENSE = 3;
/** A hexagon's share of a node is judged by this many points, staggered by this step. */
const HEX_PROBES = 8;
const HEX_PROBE_STEP = 3;

/** Points this many kernel sds apart blur into an even surface, with a ripple under 1%. */
const GRAIN_IN_SDS = 1.5;
/** A row is then off by under 1% of its peak, and the lattice is a quarter the size. */
const DRAFT_STEPS_PER_SD = 1.6;

const rowMemory = new Spare();

/** Rows that are made up for one draft. */
function madeUp(columns: Columns, scale = 1): Subset {
  const anywhere: Chunk["xRange"] = [-Infinity, Infinity];
  const { length } = columns.x;
  const chunk = { length, ...columns, xRange: anywhere, yRange: anywhere, scope: new Scope() };
  return { chunk, rows: length, scale };
}

interface Unpacking {
  grain: Grain;
  /** Of more rows than this, only every so many are taken. */
  most: number;
  needsZ: boolean;
  /** Gives memory of at least this size for the rows. By default it is new. */
  allocate?(bytes: number): ArrayBuffer;
}

/** The rows of some nodes, from the summary's compact copy where that is fine enough. */
function unpack({ chunk, summary }: Summarised, nodes: Uint32Array, options: Unpacking): Subset {
  const { order, starts, sizes, children, extents, partials, packedXY, packedZ } = summary;
  const rows = rowsInAll(summary, nodes);
  const scale = Math.max(1, Math.ceil(rows / options.most)) | 0;
  const length = Math.ceil(rows / scale);
  const [hasZ, hasWeights] = [Boolean(options.needsZ && chunk.z), Boolean(chunk.weights)];
  const columnBytes = length * Float64Array.BYTES_PER_ELEMENT;
  const bytes = (2 + Number(hasZ) + Number(hasWeights)) * columnBytes;
  const memory = options.allocate?.(bytes) ?? new ArrayBuffer(bytes);
  const columnAt = (place: number) => new Float64Array(memory, place * columnBytes, length);
  const [x, y] = [columnAt(0), columnAt(1)];
  const z = hasZ ? columnAt(2) : undefined;
  const weights = hasWeights ? columnAt(2 + Number(hasZ)) : undefined;
  const largest = options.grain.map((side) => MOST_GRAINS_PACKED * side) as Grain;
  let filled = 0;
  let skip = 0;
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    const isPacked = children[node] === 0 && fits(summary, node, largest);
    const left = extents[node * 4 + LEFT];
    const bottom = extents[node * 4 + BOTTOM];
    const xUnit = (extents[node * 4 + RIGHT] - left) / LAST_8_BITS;
    const yUnit = (extents[node * 4 + TOP] - bottom) / LAST_8_BITS;
    const least = z ? partials.min.min[node] : 0;
    const zUnit = z ? (partials.max.max[node] - least) / LAST_16_BITS : 0;
    const end = starts[node] + sizes[node];
    let place = starts[node] + skip;
    for (; place < end; place += scale, filled++) {
      x[filled] = isPacked ? left + packedXY[2 * place] * xUnit : chunk.x[order[place]];
      y[filled] = isPacked ? bottom + packedXY[2 * place + 1] * yUnit : chunk.y[order[place]];
      if (z) z[filled] = isPacked ? least + packedZ![place] * zUnit : chunk.z![order[place]];
      if (weights) weights[filled] = chunk.weights![order[place]];
    }
    skip = place - end;
  }
  return madeUp({ x, y, z, weights }, scale);
}

/** Gives the nodes that pass and then the others. It overwrites `nodes`. */
function divideNodes(nodes: Uint32Array, passes: (node: number) => boolean): Uint32Array[] {
  const others = new Uint32Array(nodes.length);
  let passed = 0;
  for (let i = 0; i < nodes.length; i++) {
    if (passes(nodes[i])) nodes[passed++] = nodes[i];
    else others[i - passed] = nodes[i];
  }
  return [nodes.subarray(0, passed), others.subarray(0, nodes.length - passed)];
}

/** Each step of a draft fills and empties this list, so all drafts can share it. */
const merges = startMerges(BLOCK_ROWS);

/** Lists shares of nodes for cells, and hands the list to `merge` whenever it is full. */
class Sharer {
  constructor(private readonly merge: (merges: Merges) => void) {}

  add(cell: number, node: number, share: number): void {
    if (!(share > 0)) return;
    const { targets, sources, shares, length } = merges;
    targets[length] = cell;
    sources[length] = node;
    shares[length] = share;
    merges.length = length + 1;
    if (length + 1 === BLOCK_ROWS) this.flush();
  }

  flush(): void {
    this.merge(merges);
    merges.length = 0;
  }
}

/** The bin that holds a value, or else the nearest. */
function nearestBin(bins: FixedPointBins, value: number): number {
  const { edges } = bins;
  if (value <= edges[0]) return 0;
  return value >= edges[edges.length - 1] ? edges.length - 2 : binAlong(bins, value);
}

/** The share of the range from `lo` to `hi` that lies in a bin. */
function overlap(edges: Float64Array, bin: number, lo: number, hi: number): number {
  if (lo === hi) return 1;
  const from = lo > edges[bin] ? lo : edges[bin];
  const to = hi < edges[bin + 1] ? hi : edges[bin + 1];
  return (to - from) / (hi - lo);
}

function shareRects(cells: RectCells, { extents }: Summary, nodes: Uint32Array, sharer: Sharer) {
  const { xEdges, yEdges } = cells;
  const columns = xEdges.length - 1;
  const across = fixedPointBins(xEdges);
  const up = fixedPointBins(yEdges);
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    const left = extents[node * 4 + LEFT];
    const right = extents[node * 4 + RIGHT];
    const bottom = extents[node * 4 + BOTTOM];
    const top = extents[node * 4 + TOP];
    const firstColumn = nearestBin(across, left);
    const lastColumn = nearestBin(across, right);
    const lastRow = nearestBin(up, top);
    for (let row = nearestBin(up, bottom); row <= lastRow; row++) {
      const shareOfRow = overlap(yEdges, row, bottom, top);
      for (let column = firstColumn; column <= lastColumn; column++) {
        sharer.add(column + row * columns, node, shareOfRow * overlap(xEdges, column, left, right));
      }
    }
  }
}

function shareHexes(cells: HexCells, { extents }: Summary, nodes: Uint32Array, sharer: Sharer) {
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    const left = extents[node * 4 + LEFT];
    const bottom = extents[node * 4 + BOTTOM];
    const xStep = (extents[node * 4 + RIGHT] - left) / HEX_PROBES;
    const yStep = (extents[node * 4 + TOP] - bottom) / HEX_PROBES;
    for (let probe = 0; probe < HEX_PROBES; probe++) {
      const up = (probe * HEX_PROBE_STEP + node) % HEX_PROBES;
      const cell = hexOf(cells, left + (probe + 0.5) * xStep, bottom + (up + 0.5) * yStep);
      if (cell >= 0) sharer.add(cell, node, 1 / HEX_PROBES);
    }
  }
}

/** Whether a node has enough rows for all the cells that it may touch. */
function isDense({ extents, sizes }: Summary, node: number, cellSize: Grain): boolean {
  const columns = 1 + (extents[node * 4 + RIGHT] - extents[node * 4 + LEFT]) / cellSize[0];
  const rows = 1 + (extents[node * 4 + TOP] - extents[node * 4 + BOTTOM]) / cellSize[1];
  return sizes[node] >= DENSE * columns * rows;
}

function grainFor(cells: Cells, cellSize: Grain): Grain {
  const usual = grainOf(boundsOf(cells), GRAINS_ACROSS);
  const coarsest = cells.shape === "hex" ? COARSEST_FOR_HEXES : COARSEST;
  const along = (axis: number): number =>
    Math.min(coarsest * cellSize[axis], Math.max(FINEST * cellSize[axis], usual[axis]));
  return [along(0), along(1)];
}

/** Counts are shown and tested as whole numbers, but a mean must divide by the shares themselves. */
function finishDraft(partials: Partials, { statistic, minCount }: MergingBinsRequest): Bins {
  const { finish, fewestRows } = STATISTICS[statistic];
  const values = finish(partials);
  const { count } = partials;
  for (let cell = 0; cell < count.length; cell++) count[cell] = Math.floor(count[cell] + 0.5);
  if (statistic === "count") values.set(count);
  blankSparse(values, count, Math.max(minCount, fewestRows));
  return { values, count };
}

/** `share` is that of a draft's rows which this one may read, and `zeros` is as for `bin`. */
function* draftPartials(
  { summarised, rest }: Cover,
  request: MergingBinsRequest,
  share = 1,
  zeros?: Float64Array<ArrayBuffer>,
): Steps<Partials> {
  const { cells, statistic } = request;
  const bounds = boundsOf(cells);
  const { columns, rows } = sizeOf(cells);
  const cellSize: Grain = [grainOf(bounds, columns)[0], grainOf(bounds, rows)[1]];
  const most = share * Math.max(ROWS_READ, ROWS_READ_PER_CELL * columns * rows);
  // A peak sets the colour scale, so heavy nodes are split even where they fit the grain.
  const fewestNodes = share * Math.min(columns * rows, MOST_SPENT_ON_PEAKS);
  // The first chunk is the largest, so its memory is the one to keep between frames.
  let borrowed: ArrayBuffer | undefined;
  const allocate = (bytes: number) =>
    borrowed ? new ArrayBuffer(bytes) : (borrowed = rowMemory.take(bytes));
  const unpacking = { grain: cellSize, most, needsZ: statistic !== "count", allocate };

  const singleRows = [...rest];
  const denseNodes: Uint32Array[] = [];
  for (const one of summarised) {
    const nodes = cut(one.summary, bounds, grainFor(cells, cellSize), fewestNodes);
    yield;
    const [dense, sparse] = divideNodes(nodes, (node) => isDense(one.summary, node, cellSize));
    denseNodes.push(dense);
    singleRows.push(unpack(one, sparse, unpacking));
    yield;
  }
  const partials = yield* bin(singleRows, cells, statistic, zeros);
  if (borrowed) rowMemory.giveBack(borrowed);

  const { merge } = accumulatorOf(statistic);
  for (const [i, nodes] of denseNodes.entries()) {
    const { summary } = summarised[i];
    const ofNodes = summary.partials[STATISTICS[statistic].accumulator];
    const sharer = new Sharer((list) => merge(partials, ofNodes, list));
    yield* inRuns(nodes.length, (start, end) => {
      if (cells.shape === "hex") shareHexes(cells, summary, nodes.subarray(start, end), sharer);
      else shareRects(cells, summary, nodes.subarray(start, end), sharer);
      sharer.flush();
    });
  }
  return partials;
}

export function* draftBins(cover: Cover, request: MergingBinsRequest): Steps<Bins> {
  return finishDraft(yield* draftPartials(cover, request), request);
}

/** The counts of a group that has `share` of its panel's rows. */
export function draftGroupCounts(
  cover: Cover,
  request: MergingBinsRequest,
  share: number,
): Steps<Bins> {
  return sparseCounts(request, (zeros) => draftPartials(cover, request, share, zeros));
}

interface StandIns {
  /** Points within the bounds. Each weighs as much as its rows do, or as many as they are. */
  points: Subset[];
  /** The rows of the nodes that are too large to stand in for them. */
  rows: Subset[];
}

function isCentredIn(bounds: Bounds, summary: Summary, node: number): boolean {
  const x = centroidOf(summary, node, 0);
  const y = centroidOf(summary, node, 1);
  return x >= bounds.x[0] && x <= bounds.x[1] && y >= bounds.y[0] && y <= bounds.y[1];
}

/** A point for each node, at its centroid and with its mean z. */
function pointsOf(summary: Summary, nodes: Uint32Array): Subset {
  const { variance } = summary.partials;
  const masses = summary.weights ?? summary.sizes;
  const x = new Float64Array(nodes.length);
  const y = new Float64Array(nodes.length);
  const z = variance && new Float64Array(nodes.length);
  const weights = new Float64Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    x[i] = centroidOf(summary, node, 0);
    y[i] = centroidOf(summary, node, 1);
    if (z) z[i] = variance.origin[node] + variance.offset[node];
    weights[i] = masses[node];
  }
  return madeUp({ x, y, z, weights });
}

export function* standIns(summarised: Summarised[], bounds: Bounds, grain: Grain): Steps<StandIns> {
  const [width, height] = grainOf(bounds, 1);
  const grainsInView = Math.max(1, (width / grain[0]) * (height / grain[1]));
  const all: StandIns = { points: [], rows: [] };
  for (const one of summarised) {
    const { summary } = one;
    const nodes = cut(summary, bounds, grain, Math.min(grainsInView, MOST_SPENT_ON_PEAKS));
    yield;
    const [small, large] = divideNodes(nodes, (node) => fits(summary, node, grain));
    const [inside] = divideNodes(small, (node) => isCentredIn(bounds, summary, node));
    all.points.push(pointsOf(summary, inside));
    all.rows.push(unpack(one, large, { grain, most: ROWS_READ, needsZ: true }));
    yield;
  }
  return all;
}

/** The plan of a draft density, whose lattice is coarser than an exact one's. */
export function draftPlan(subsets: Subset[], request: RequestOf<"density">): KernelPlan {
  const extent = extentOf(subsets);
  const { x, y } = planKernel(request, { ...extent, rows: Math.min(extent.rows, ROWS_READ) });
  return {
    x: x.mode === "direct" ? x : spreadAxis(x.nodes, x.sd, extent.xRange, DRAFT_STEPS_PER_SD),
    y: y.mode === "direct" ? y : spreadAxis(y.nodes, y.sd, extent.yRange, DRAFT_STEPS_PER_SD),
  };
}

export function* draftDensity({ summarised, rest, all }: Cover, plan: KernelPlan): Steps<Field> {
  const grain: Grain = [GRAIN_IN_SDS * plan.x.sd, GRAIN_IN_SDS * plan.y.sd];
  const { points, rows } = yield* standIns(summarised, boundsInReach(plan), grain);
  const weight = yield* totalWeight(all);
  return yield* density(spread([...points, ...rows, ...rest], plan), plan, weight);
}
