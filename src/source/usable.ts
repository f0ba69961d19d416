/** Finds the rows that cannot be used. In clean data that is one pass a column, and no mask. */
import { scanValues } from "../cpu/scan.js";
import { simd } from "../cpu/simd-loader.js";
import { inRuns, type Steps } from "../core/steps.js";
import type { Floats } from "../data/column.js";
import type { Range } from "../scale/axis.js";

/** NaN spreads to both ends. */
function widen(range: Float64Array, values: Float64Array): void {
  let lo = range[0];
  let hi = range[1];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= lo && value <= hi) continue;
    lo = Math.min(lo, value);
    hi = Math.max(hi, value);
  }
  range[0] = lo;
  range[1] = hi;
}

/** The least and greatest value: NaN if any is missing. */
export function* rangeOf(values: Floats): Steps<Range> {
  const quickly = simd?.ranging(values);
  if (quickly) return yield* quickly;
  const range = Float64Array.of(Infinity, -Infinity);
  yield* scanValues([{ values }], (block) => widen(range, block));
  return [range[0], range[1]];
}

const FINITE: Range = [-Number.MAX_VALUE, Number.MAX_VALUE];

function keepRun(mask: Uint8Array, values: Floats | Int32Array, lo: number, hi: number): void {
  for (let i = 0; i < mask.length; i++) mask[i] &= +(values[i] >= lo) & +(values[i] <= hi);
}

/** Clears the mask of each row whose value is missing or outside the range. */
export function keepInRange(mask: Uint8Array, values: Floats | Int32Array, [lo, hi]: Range): Steps {
  return (
    simd?.keeping(mask, values, [lo, hi]) ??
    inRuns(mask.length, (start, end) =>
      keepRun(mask.subarray(start, end), values.subarray(start, end), lo, hi),
    )
  );
}

function markUsed(isUsed: Uint8Array, codes: Int32Array, mask: Uint8Array | undefined): void {
  for (let i = 0; i < codes.length; i++) if (!mask || mask[i] === 1) isUsed[codes[i]] = 1;
}

function hasMissing(codes: Int32Array, start: number, end: number): boolean {
  let signs = 0;
  for (let i = start; i < end; i++) signs |= codes[i];
  return signs < 0;
}

export class Usable {
  /** 1 for each usable row; absent while all are. */
  mask: Uint8Array | undefined;

  constructor(readonly length: number) {}

  private *keep(values: Floats | Int32Array, allowed: Range): Steps {
    this.mask ??= new Uint8Array(this.length).fill(1);
    yield* keepInRange(this.mask, values, allowed);
  }

  /** Gives the range of all the values, which is of use only while there is no mask. */
  *requireNumbers(values: Floats, allowed = FINITE): Steps<Range> {
    const range = yield* rangeOf(values);
    if (!(range[0] >= allowed[0] && range[1] <= allowed[1])) yield* this.keep(values, allowed);
    return range;
  }

  *requireCodes(codes: Int32Array): Steps {
    let isClean = true;
    yield* inRuns(this.length, (start, end) => (isClean &&= !hasMissing(codes, start, end)));
    if (!isClean) yield* this.keep(codes, [0, Infinity]);
  }

  /** The codes, ascending, that some usable row has. */
  *codesInUse(codes: Int32Array, levelCount: number): Steps<number[]> {
    const { mask } = this;
    const isUsed = new Uint8Array(levelCount);
    // Usually the first rows show every level, and the rest need not be read.
    let unseen = 0;
    yield* inRuns(this.length, (start, end) => {
      if (unseen < 0) return;
      markUsed(isUsed, codes.subarray(start, end), mask?.subarray(start, end));
      unseen = isUsed.indexOf(0, unseen);
    });
    const used: number[] = [];
    for (let code = 0; code < levelCount; code++) if (isUsed[code]) used.push(code);
    return used;
  }
}
