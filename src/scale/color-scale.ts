/** What a colour scale is, and the breaks and bands that one is made of. */
import { checkLimit, LIMITS } from "../core/limits.js";
import { intervalOf } from "../core/numbers.js";
import { widened, type Range, type TickOptions } from "./axis.js";
import { toByte, type Ramp, type Rgba } from "./color.js";
import { formatValue } from "./format.js";
import type { TransformType } from "./transform.js";

export type ColorScaleType = TransformType | "time" | "eqHist";

/** Band i is `(at[i], at[i + 1]]`, the lowest edge included. What is outside is transparent. */
export interface Palette {
  /** An open end of the scale lies far beyond its break here, so that its band holds the rest. */
  at: number[];
  colors: Rgba[];
  /** @internal A value this little above an edge counts as on it, or rounding would speckle it. */
  tolerance?: number;
}

/** The one colour scale that all panels and the key share. */
export interface ColorScale {
  type: ColorScaleType;
  /** @internal Whether the spec set `type`, and not the values. */
  isTypeGiven: boolean;
  /** Where symlog and asinh turn from linear to logarithmic. */
  constant: number;
  zlim: Range;
  /** The breaks, ascending. */
  at: number[];
  /** @internal Whether values lie below the first break, and above the last, in the end's colour. */
  open: [below: boolean, above: boolean];
  /** What painters use: a band between each two breaks, or 256 thin ones if `continuous`. */
  palette: Palette;
  continuous: boolean;
  /** The breaks that get contour lines, with the text of their labels. */
  lines: { level: number; label: string }[];
  /** Set where the key should name these values instead of round numbers, as for shares. */
  ticks?: { value: number; label: string }[];
  /** @internal How the user wants the key labelled. */
  tickOptions: Pick<TickOptions, "format" | "ticks"> & { timeZone?: string };
  /** Whether z takes whole values only, so that the key should show no fractions. */
  whole: boolean;
  /** @internal Whether z is a share of 1, which the key and the tooltip show as a percentage. */
  share: boolean;
  /** How far along the key `z` stands: 0 at the first break and 1 at the last. Monotonic. */
  position(z: number): number;
  /** `#rrggbbaa`. */
  color(z: number): string;
}

/** How the colour scale is made. Layers that agree on these share one scale and one key. */
export interface ColorStyle {
  zlim?: readonly number[];
  at?: readonly number[];
  cuts?: number;
  pretty?: boolean;
  colRegions?: string | readonly string[];
  alphaRegions?: number;
}

export const DEFAULT_CUTS = 20;

/** A share as a percentage, with enough digits to tell apart shares that are `resolution` apart. */
export function formatShare(share: number, resolution?: number): string {
  return `${formatValue(100 * share, "number", resolution && 100 * resolution)}%`;
}

export function checkBreakCount(count: number): void {
  checkLimit(
    count,
    LIMITS.breaks,
    "colour breaks",
    "Lower cuts, or give the option at fewer values.",
  );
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

/** Gives a range that is a single value some width about that value. */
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

/** R's leaning to the larger of two steps: for 2 over 1, for 5 over 2, and for 10 over 5. */
const STEP_BIASES = [
  [2, 1.5],
  [5, 2.75],
  [10, 1.5],
];

/**
 * Multiples of 1, 2 or 5 times a power of ten that cover the range. This follows R's `pretty(range,
 * cuts)`, as loa's handlers must; d3's `nice` chooses other steps. `second` stands in for the 2.
 */
export function prettyBreaks(range: Readonly<Range>, cuts: number, second = 2): number[] {
  checkBreakCount(cuts + 2);
  const [lo, hi] = openRange(range);
  const wanted = (hi - lo) / Math.max(1, cuts);
  const exponent = Math.floor(Math.log10(wanted));
  const scaled = wanted / 10 ** exponent;
  let step = 1;
  for (const [larger, bias] of STEP_BIASES) {
    if (larger - scaled < bias * (scaled - step)) step = larger;
  }
  if (step === 2) step = second;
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
