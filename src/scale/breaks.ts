import { checkLimit, LIMITS } from "../core/limits.js";
import { intervalOf } from "../core/numbers.js";
import { widened, type Range } from "./axis.js";
import { toByte, type Rgba } from "./color.js";
import type { Ramp } from "./gradient.js";

export const DEFAULT_CUTS = 20;

export function checkBreakCount(count: number): void {
  checkLimit(count, LIMITS.breaks, "colour breaks", "Lower cuts, or give fewer values in at.");
}

/** `cuts + 2` breaks from one end of the range exactly to the other. */
export function evenBreaks([lo, hi]: Readonly<Range>, cuts: number): number[] {
  checkBreakCount(cuts + 2);
  const bands = cuts + 1;
  // The second form is for a range whose width overflows.
  const breakAt = Number.isFinite(hi - lo)
    ? (i: number) => lo + i * ((hi - lo) / bands)
    : (i: number) => lo * (1 - i / bands) + hi * (i / bands);
  return [...Array.from({ length: bands }, (_, i) => breakAt(i)), hi];
}

/** A range with some width: that of a constant is opened about it. */
export function openRange([lo, hi]: Readonly<Range>): Range {
  return widened([lo, hi], lo === hi ? Math.max(0.5, Math.abs(lo) * 1e-9) : 0);
}

/** The band `(at[i], at[i + 1]]` that holds z, the lowest edge included; -1 outside or for NaN. */
export const bandOf: (at: ArrayLike<number>, z: number) => number = intervalOf;

/** The i-th of k bands takes the ramp at `i / (k - 1)`; a lone band takes its middle. */
export function bandColors(ramp: Ramp, count: number, alpha = 1): Rgba[] {
  return Array.from({ length: count }, (_, i) => {
    const [r, g, b, a] = ramp(count > 1 ? i / (count - 1) : 0.5);
    return [r, g, b, toByte(a * alpha)];
  });
}
