import type { Range } from "./axis.js";
import { checkBreakCount, evenBreaks, openRange } from "./breaks.js";

/** R's leaning to the larger of two steps: for 2 over 1, for 5 over 2, and for 10 over 5. */
const STEP_BIASES = [
  [2, 1.5],
  [5, 2.75],
  [10, 1.5],
];

/** As R's `pretty(range, cuts)`: multiples of 1, 2 or 5 times a power of ten that cover the range. */
export function prettyBreaks(range: Readonly<Range>, cuts: number): number[] {
  checkBreakCount(cuts + 2);
  const [lo, hi] = openRange(range);
  const wanted = (hi - lo) / Math.max(1, cuts);
  const exponent = Math.floor(Math.log10(wanted));
  const scaled = wanted / 10 ** exponent;
  let step = 1;
  for (const [larger, bias] of STEP_BIASES) {
    if (larger - scaled < bias * (scaled - step)) step = larger;
  }
  // Read from decimal text, so that the third tenth is 0.3 and not 0.30000000000000004.
  const multiple = (i: number) => Number(`${i * step}e${exponent}`);
  let first = Math.round(lo / multiple(1));
  let last = Math.round(hi / multiple(1));
  if (multiple(first) > lo) first--;
  if (multiple(last) < hi) last++;
  // float64 has no round numbers to offer in a range a few bits wide, or at its own ends.
  const isRepresentable = [first, last].every(
    (i) => Math.abs(i * step) < 1e15 && Number.isFinite(multiple(i)),
  );
  if (!isRepresentable) return evenBreaks([lo, hi], cuts);
  return Array.from({ length: last - first + 1 }, (_, i) => multiple(first + i));
}
