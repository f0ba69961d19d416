/**
 * Bins from a summary. A node's rows are taken to fill its box evenly, and are shared among the
 * cells by area, which leaves no moiré. Where they are too sparse for that, the rows are read.
 */
import { Spare } from "../core/spare.js";
import type { MergingBinsRequest } from "../grid/backend.js";
import { boxOf, sizeOf, type Cells, type HexCells, type RectCells } from "../grid/cells.js";
import { hexOf } from "../grid/hexagons.js";
import type { Bins } from "../grid/requests.js";
import { blankSparse, finishPartials, type Partials } from "../grid/statistic.js";
import { bin } from "./bin.js";
import { cut, divideNodes, grainOf, type Grain, type Summarised } from "./cut.js";
import { binAlong, rulerOf, type Ruler } from "./locate.js";
import type { Portion } from "./scan.js";
import { inRuns, type Steps } from "../core/steps.js";
import { BOTTOM, LEAST, LEFT, MEAN, MOST, RIGHT, SQUARES, TOP, type Summary } from "./summary.js";
import { rowsIn } from "./tree.js";
import { unpack } from "./unpack.js";

/** Nodes are about this fraction of the view, but within these multiples of a cell. */
const GRAINS_ACROSS = 128;
const FINEST = 1 / 4;
const COARSEST = 2;
const COARSEST_FOR_HEXES = 0.7;
/** With fewer rows than this to a cell, which cells are empty shows, and only the rows can tell. */
const DENSE = 3;
const FEWEST_ROWS_READ = 2 ** 17;
const ROWS_READ_PER_CELL = 8;
/** A hexagon's share of a node is judged by this many points, on a Fibonacci lattice. */
const HEX_PROBES = 8;
const HEX_PROBE_STEP = 3;

const rowRoom = new Spare();

/** Adds shares of nodes to cells. */
class Tally {
  constructor(
    readonly summary: Summary,
    private readonly partials: Partials,
    private readonly extremeSlot: number,
  ) {}

  add(cell: number, node: number, rows: number): void {
    const { count, sum, mean, squares, extreme } = this.partials;
    const zs = this.summary.zs!;
    const before = count[cell];
    count[cell] = before + rows;
    if (sum) sum[cell] += rows * zs[node * 4 + MEAN];
    else if (extreme) {
      const pick = this.extremeSlot === LEAST ? Math.min : Math.max;
      extreme[cell] = pick(extreme[cell], zs[node * 4 + this.extremeSlot]);
    } else if (mean && squares && rows > 0) {
      const shift = zs[node * 4 + MEAN] - mean[cell];
      const move = shift * (rows / (before + rows));
      const within = (zs[node * 4 + SQUARES] * rows) / rowsIn(this.summary, node);
      mean[cell] += move;
      squares[cell] += within + before * shift * move;
    }
  }
}

/** The cell along one axis that holds a value, or else the nearest. */
function cellAlong(ruler: Ruler, value: number): number {
  const { edges } = ruler;
  if (value <= edges[0]) return 0;
  return value >= edges[edges.length - 1] ? edges.length - 2 : binAlong(ruler, value);
}

function overlap(edges: Float64Array, cell: number, lo: number, hi: number): number {
  if (lo === hi) return 1;
  const from = lo > edges[cell] ? lo : edges[cell];
  return ((hi < edges[cell + 1] ? hi : edges[cell + 1]) - from) / (hi - lo);
}

/** Whether a node has enough rows for all the cells, of size `cell`, that it may touch. */
function isDense(summary: Summary, node: number, cell: Grain): boolean {
  const { boxes } = summary;
  const columns = 1 + (boxes[node * 4 + RIGHT] - boxes[node * 4 + LEFT]) / cell[0];
  const rows = 1 + (boxes[node * 4 + TOP] - boxes[node * 4 + BOTTOM]) / cell[1];
  return rowsIn(summary, node) >= DENSE * columns * rows;
}

function shareRects({ xEdges, yEdges }: RectCells, nodes: Uint32Array, tally: Tally): void {
  const { summary } = tally;
  const { boxes } = summary;
  const columns = xEdges.length - 1;
  const across = rulerOf(xEdges);
  const up = rulerOf(yEdges);
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    const left = boxes[node * 4 + LEFT];
    const right = boxes[node * 4 + RIGHT];
    const bottom = boxes[node * 4 + BOTTOM];
    const top = boxes[node * 4 + TOP];
    const rows = rowsIn(summary, node);
    const firstColumn = cellAlong(across, left);
    const lastColumn = cellAlong(across, right);
    const lastRow = cellAlong(up, top);
    for (let row = cellAlong(up, bottom); row <= lastRow; row++) {
      const inRow = rows * overlap(yEdges, row, bottom, top);
      for (let column = firstColumn; column <= lastColumn; column++) {
        tally.add(column + row * columns, node, inRow * overlap(xEdges, column, left, right));
      }
    }
  }
}

function shareHexes(cells: HexCells, nodes: Uint32Array, tally: Tally): void {
  const { summary } = tally;
  const { boxes } = summary;
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    const rows = rowsIn(summary, node);
    const left = boxes[node * 4 + LEFT];
    const bottom = boxes[node * 4 + BOTTOM];
    const xStep = (boxes[node * 4 + RIGHT] - left) / HEX_PROBES;
    const yStep = (boxes[node * 4 + TOP] - bottom) / HEX_PROBES;
    for (let probe = 0; probe < HEX_PROBES; probe++) {
      const up = (probe * HEX_PROBE_STEP + node) % HEX_PROBES;
      const cell = hexOf(cells, left + (probe + 0.5) * xStep, bottom + (up + 0.5) * yStep);
      if (cell >= 0) tally.add(cell, node, rows / HEX_PROBES);
    }
  }
}

function grainFor(cells: Cells, cell: Grain): Grain {
  const usual = grainOf(boxOf(cells), GRAINS_ACROSS);
  const coarsest = cells.shape === "hex" ? COARSEST_FOR_HEXES : COARSEST;
  const along = (axis: number): number =>
    Math.min(coarsest * cell[axis], Math.max(FINEST * cell[axis], usual[axis]));
  return [along(0), along(1)];
}

/** `rest` are the rows, or samples of them, that no summary covers. */
export function* draftBins(
  summarised: Summarised[],
  rest: Portion[],
  request: MergingBinsRequest,
): Steps<Bins> {
  const { cells, statistic } = request;
  const box = boxOf(cells);
  const { columns, rows } = sizeOf(cells);
  const cell: Grain = [grainOf(box, columns)[0], grainOf(box, rows)[1]];
  const most = Math.max(FEWEST_ROWS_READ, ROWS_READ_PER_CELL * columns * rows);
  const portions = [...rest];
  const denseNodes: Uint32Array[] = [];
  // The first chunk is the largest, so its memory is the one to keep.
  let firstRoom: ArrayBuffer | undefined;
  const roomFor = (bytes: number) =>
    firstRoom ? new ArrayBuffer(bytes) : (firstRoom = rowRoom.take(bytes));
  for (const one of summarised) {
    const nodes = cut(one.summary, box, grainFor(cells, cell), columns * rows);
    yield;
    const [dense, sparse] = divideNodes(nodes, (node) => isDense(one.summary, node, cell));
    denseNodes.push(dense);
    portions.push(unpack(one, sparse, { grain: cell, most, z: statistic !== "count", roomFor }));
    yield;
  }

  const partials = yield* bin(portions, cells, statistic);
  if (firstRoom) rowRoom.giveBack(firstRoom);
  for (const [i, nodes] of denseNodes.entries()) {
    const tally = new Tally(summarised[i].summary, partials, statistic === "min" ? LEAST : MOST);
    const share = (start: number, end: number): void =>
      cells.shape === "hex"
        ? shareHexes(cells, nodes.subarray(start, end), tally)
        : shareRects(cells, nodes.subarray(start, end), tally);
    yield* inRuns(nodes.length, share);
  }
  return finishDraft(partials, request);
}

/** Counts are shown and tested as whole numbers, but a mean must divide by the shares themselves. */
function finishDraft(partials: Partials, { statistic, minCount }: MergingBinsRequest): Bins {
  const values = finishPartials(statistic, partials, 0);
  const { count } = partials;
  for (let cell = 0; cell < count.length; cell++) {
    count[cell] = Math.floor(count[cell] + 0.5);
  }
  if (statistic === "count") values.set(count);
  blankSparse(values, count, minCount);
  return { values, count };
}
