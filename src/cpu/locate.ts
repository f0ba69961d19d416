/** Finds the cell of each row: what `binOf` and `hexOf` would give, but a block at a time. */
import { binOf, hexOf, type Cells, type HexCells } from "../grid/cells.js";
import { BLOCK_ROWS, type Block } from "./scan.js";

/** A `BinFinder`'s slots leave out this share of the bins at each end, in case of far outliers. */
const TAIL_SHARE = 1 / 8;
const SLOTS_PER_BIN = 8;
const SLOTS = { fewest: 2048, most: 2 ** 16 };

/** `binOf` for uneven edges and a value within them. A table of even slots narrows the search. */
export class BinFinder {
  private readonly origin: number;
  private readonly scale: number;
  private readonly lastSlot: number;
  /** For each slot, how many inner edges lie in the slots before it. */
  private readonly edgesBefore: Int32Array;

  constructor(
    private readonly edges: Float64Array,
    tailShare = TAIL_SHARE,
  ) {
    const bins = edges.length - 1;
    const tail = Math.floor(bins * tailShare);
    this.lastSlot = Math.min(SLOTS.most, Math.max(SLOTS.fewest, bins * SLOTS_PER_BIN));
    this.origin = edges[tail];
    const scale = this.lastSlot / (edges[bins - tail] - this.origin);
    this.scale = Number.isFinite(scale) ? scale : 0;
    const counts = new Int32Array(this.lastSlot + 2);
    for (let i = 1; i < bins; i++) counts[this.slotOf(edges[i]) + 1]++;
    for (let slot = 1; slot < counts.length; slot++) counts[slot] += counts[slot - 1];
    this.edgesBefore = counts;
  }

  private slotOf(value: number): number {
    const place = (value - this.origin) * this.scale;
    return place > 0 ? (place < this.lastSlot ? place | 0 : this.lastSlot) : 0;
  }

  binOf(value: number): number {
    const slot = this.slotOf(value);
    let low = this.edgesBefore[slot];
    let high = this.edgesBefore[slot + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (value > this.edges[middle + 1]) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/**
 * Even bins in fixed-point arithmetic. A value becomes a whole number of units, `2 ** shift` to a
 * bin, counted from `margin` units before the first edge. Rounding never reverses an order, and no
 * edge is as far as `margin` from its even place. So the units tell the bin for sure, unless the
 * value is that close to an edge, and then a comparison with that edge decides.
 */
export interface FixedPointBins {
  edges: Float64Array;
  /** If the edges are not even, the other fields mean nothing. */
  isEven: boolean;
  lo: number;
  /** Units for each axis unit. */
  scale: number;
  shift: number;
  margin: number;
  /** A value whose units have any of these bits set is clear of the edges. */
  clearBits: number;
}

/**
 * With more units to a bin, rows near an edge would be so rare that the JavaScript engine would
 * optimise the loop before meeting one, and then have to compile it again.
 */
const MOST_SHIFT = 11;

const located = new Int32Array(BLOCK_ROWS);

export function fixedPointBins(edges: Float64Array): FixedPointBins {
  const bins = edges.length - 1;
  const [lo, hi] = [edges[0], edges[bins]];
  const shift = Math.min(MOST_SHIFT, Math.clz32(edges.length) - 2);
  const unitsPerBin = 1 << shift;
  const scale = (bins * unitsPerBin) / (hi - lo);
  let worst = 0;
  for (let i = 0; i <= bins; i++) {
    worst = Math.max(worst, Math.abs((edges[i] - lo) * scale - i * unitsPerBin));
  }
  const isEven = worst + 2 <= unitsPerBin / 2;
  const margin = isEven ? 1 << Math.ceil(Math.log2(worst + 2)) : 0;
  const clearBits = (unitsPerBin - 1) & (-margin << 1);
  return { edges, isEven, lo, scale, shift, margin, clearBits };
}

/** As `binOf`, for a value within the edges. */
export function binAlong(bins: FixedPointBins, value: number): number {
  if (!bins.isEven) return binOf(bins.edges, value);
  const units = ((((value - bins.lo) * bins.scale) | 0) + bins.margin) | 0;
  const bin = units >> bins.shift;
  const isOnOrBelowEdge = (units & bins.clearBits) === 0 && bin > 0 && value <= bins.edges[bin];
  return isOnOrBelowEdge ? bin - 1 : bin;
}

/** Adds `binAlong * stride` to each row's cell. It is written out to read `bins` only once. */
function addEvenBins(bins: FixedPointBins, values: Float64Array, length: number, stride: number) {
  const { edges, scale, shift, margin, clearBits } = bins;
  const lo = edges[0];
  for (let i = 0; i < length; i++) {
    const units = ((((values[i] - lo) * scale) | 0) + margin) | 0;
    let bin = units >> shift;
    if ((units & clearBits) === 0 && bin > 0 && values[i] <= edges[bin]) bin--;
    located[i] = (located[i] + Math.imul(bin, stride)) | 0;
  }
}

function addUnevenBins(finder: BinFinder, values: Float64Array, length: number, stride: number) {
  for (let i = 0; i < length; i++) located[i] += Math.imul(finder.binOf(values[i]), stride);
}

function adderAlong(edges: Float64Array, stride: number) {
  const bins = fixedPointBins(edges);
  const finder = bins.isEven ? undefined : new BinFinder(edges);
  return (values: Float64Array, length: number): void => {
    if (finder) addUnevenBins(finder, values, length, stride);
    else addEvenBins(bins, values, length, stride);
  };
}

function locateHexes(cells: HexCells, { x, y, length }: Block): Int32Array {
  for (let i = 0; i < length; i++) located[i] = hexOf(cells, x[i], y[i]);
  return located.subarray(0, length);
}

/**
 * Gives a function that lists the cell of each row of a block, valid until its next call. The rows
 * must lie within `boundsOf(cells)`.
 */
export function locatorOf(cells: Cells): (block: Block) => Int32Array {
  if (cells.shape === "hex") return (block) => locateHexes(cells, block);
  const addColumns = adderAlong(cells.xEdges, 1);
  const addRows = adderAlong(cells.yEdges, cells.xEdges.length - 1);
  return ({ x, y, length }) => {
    located.fill(0, 0, length);
    addColumns(x, length);
    addRows(y, length);
    return located.subarray(0, length);
  };
}
