/** Small numerical helpers, and the units of time. */

/** Where the bounds cross, `least` wins. NaN stays NaN. */
export function clamp(value: number, least: number, most: number): number {
  const capped = value > most ? most : value;
  return capped < least ? least : capped;
}

/** The remainder with the sign of the divisor, as R's `%%` gives it. */
export function modulo(a: number, b: number): number {
  const remainder = a % b;
  if (remainder === 0) return 0;
  return Math.sign(remainder) === Math.sign(b) ? remainder : remainder + b;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** The middle of a counting sort: turns sizes into the places where each starts. Gives their sum. */
export function sizesToStarts(sizes: Uint32Array): number {
  let total = 0;
  for (let i = 0; i < sizes.length; i++) {
    const size = sizes[i];
    sizes[i] = total;
    total += size;
  }
  return total;
}

/** The i for which `value` is in `(edges[i], edges[i + 1]]`, the lowest edge included; or -1. */
export function intervalOf(edges: ArrayLike<number>, value: number): number {
  let high = edges.length - 1;
  if (high < 1 || !(value >= edges[0] && value <= edges[high])) return -1;
  let low = 0;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (value > edges[middle]) low = middle;
    else high = middle;
  }
  return low;
}

const float = new Float64Array(1);
const bits = new BigInt64Array(float.buffer);

/** The next float64 down, which turns `>= value` into `> justBelow(value)`. */
export function justBelow(value: number): number {
  if (value === 0) return -Number.MIN_VALUE;
  float[0] = value;
  bits[0] += value > 0 ? -1n : 1n;
  return float[0];
}

/** The radians in one degree. */
export const RADIANS = Math.PI / 180;

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** The span of a `Date`, on either side of 1970. */
export const LAST_TIME = 8.64e15;
