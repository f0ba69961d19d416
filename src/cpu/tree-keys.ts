/** Sorts a run of rows along a Z-order curve, so that each half of a cell of it is a shorter run. */
import type { Floats } from "../data/column.js";
import { EMPTY_RANGE, type Range } from "../scale/axis.js";
import { sizesToStarts } from "./starts.js";
import { inRuns, type Steps } from "../core/steps.js";

const MOST_BITS = 16;
const ROWS_PER_KEY = 8;
const RANDOM_READS_PER_STEP = 2 ** 14;

/** Bit by bit, a key halves whichever side of its cell is longer. */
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

/** Halved, so that it cannot overflow. */
function halfWidth([lo, hi]: Range): number {
  return hi / 2 - lo / 2;
}

export class CurveSorter {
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
