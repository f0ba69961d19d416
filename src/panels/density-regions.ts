/**
 * Highest-density regions: the smallest areas that hold given shares of a density. This loads only
 * for `probs`.
 */
import { checkLimit, LIMITS } from "../core/limits.js";
import { sum } from "../core/numbers.js";
import { binOf } from "../grid/cells.js";
import { REACH } from "../grid/kernel-plan.js";
import { AXES, finiteRangeOf } from "../scale/axis.js";
import { massOf, NEARLY_ALL, type Estimate } from "./density-kernel.js";
import type { Series } from "./protocol.js";

const WHOLE_DENSITY_NODES = 400;

function widestFirst(probs: readonly number[]): number[] {
  checkLimit(probs.length, LIMITS.breaks, "colour breaks", "Give fewer.");
  return [...new Set(probs)].sort((a, b) => b - a);
}

/** For each share, the value above which the nodes hold that share of their sum. */
function valuesHolding(values: Float64Array, shares: readonly number[]): number[] {
  const sorted = values.filter((value) => value > 0).sort();
  const total = sum(sorted);
  return shares.map((share) => {
    let held = 0;
    let node = sorted.length;
    while (node > 0 && held < share * total) held += sorted[--node];
    // Halfway between the last node inside and the first outside, so that rounding moves neither.
    return ((sorted[node] ?? 0) + (sorted[node - 1] ?? 0)) / 2;
  });
}

/** The density at nodes that span all of it. The view's nodes serve if they hold nearly all. */
async function wholeDensity(series: Series, { surface, sd }: Estimate): Promise<Float64Array> {
  if (!sd || massOf(surface) >= NEARLY_ALL) return surface.field.values;
  const [xNodes, yNodes] = await Promise.all(
    AXES.map(async (axis, i) => {
      const { min, max } = await series.ask({ kind: "spread", of: axis });
      return { lo: min - REACH * sd[i], hi: max + REACH * sd[i], count: WHOLE_DENSITY_NODES };
    }),
  );
  return (await series.ask({ kind: "density", x: xNodes, y: yNodes, sd })).values;
}

/** The threshold of each share, ascending, and then the peak. */
export async function thresholdsOf(
  series: Series,
  estimate: Estimate,
  probs: readonly number[],
): Promise<number[]> {
  const whole = await wholeDensity(series, estimate);
  const peak = Math.max(finiteRangeOf(whole)[1], finiteRangeOf(estimate.surface.field.values)[1]);
  return [...valuesHolding(whole, widestFirst(probs)), peak];
}

/** The shares as percentages, in the order of their thresholds. */
export function labelsOf(probs: readonly number[]): string[] {
  return widestFirst(probs).map((share) => `${Number((100 * share).toPrecision(10))}%`);
}

/**
 * Each density has its own thresholds for the same shares. Stretching its values from those onto the
 * figure's breaks lets one key, and one label, be true of them all.
 */
export function stretchOnto(values: Float64Array, own: number[], shared: number[]): Float64Array {
  const [from, to] = [own, shared].map((thresholds) => [0, ...thresholds]);
  return values.map((value) => {
    const band = binOf(from, value);
    if (band < 0) return value > 0 ? to[to.length - 1] : value;
    const along = (value - from[band]) / (from[band + 1] - from[band]) || 0;
    return Math.min(to[band + 1], to[band] + along * (to[band + 1] - to[band]));
  });
}
