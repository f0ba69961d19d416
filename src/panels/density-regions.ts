/** Highest-density regions: the smallest areas that hold given shares of a density. */
import { binOf } from "../grid/cells.js";
import { REACH } from "../grid/kernel-plan.js";
import { AXES, finiteRangeOf } from "../scale/axis.js";
import type { Estimate } from "./density.js";
import type { Series } from "./protocol.js";
import { sumOf } from "./surface.js";

/** A view that holds less of the density than this cannot tell where its regions lie. */
const NEARLY_ALL = 0.98;
const WHOLE_DENSITY_NODES = 400;

function widestFirst(probs: readonly number[]): number[] {
  return [...new Set(probs)].sort((a, b) => b - a);
}

/** For each share, the value above which the nodes hold that share of their sum. */
function regionLevels(values: Float64Array, shares: readonly number[]): number[] {
  const sorted = values.filter((value) => value > 0).sort();
  const total = sorted.reduce((sum, value) => sum + value, 0);
  return shares.map((share) => {
    let held = 0;
    let node = sorted.length;
    while (node > 0 && held < share * total) held += sorted[--node];
    // Between the last node inside and the first outside, so that no rounding moves either.
    return ((sorted[node] ?? 0) + (sorted[node - 1] ?? 0)) / 2;
  });
}

/** The density at nodes that span all of it: those of the view, if they will do. */
async function wholeDensity(series: Series, { surface, sd }: Estimate): Promise<Float64Array> {
  const { x, y, field } = surface;
  const shareInView = sumOf(field.values) * (x[1] - x[0]) * (y[1] - y[0]);
  if (!sd || shareInView >= NEARLY_ALL) return field.values;
  const [xNodes, yNodes] = await Promise.all(
    AXES.map(async (axis, i) => {
      const { min, max } = await series.ask({ kind: "spread", of: axis });
      return { lo: min - REACH * sd[i], hi: max + REACH * sd[i], count: WHOLE_DENSITY_NODES };
    }),
  );
  return (await series.ask({ kind: "density", x: xNodes, y: yNodes, sd })).values;
}

/** The level of each share, ascending, and then the peak. */
export async function levelsOf(
  series: Series,
  estimate: Estimate,
  probs: readonly number[],
): Promise<number[]> {
  const whole = await wholeDensity(series, estimate);
  const peak = Math.max(finiteRangeOf(whole)[1], finiteRangeOf(estimate.surface.field.values)[1]);
  return [...regionLevels(whole, widestFirst(probs)), peak];
}

/** In the order of the levels. */
export function labelsOf(probs: readonly number[]): string[] {
  return widestFirst(probs).map((share) => `${Number((100 * share).toPrecision(10))}%`);
}

/**
 * Each density has its own levels for the same shares. Stretching its values from those onto the
 * figure's breaks lets one key, and one label, be true of them all.
 */
export function stretchOnto(values: Float64Array, own: number[], shared: number[]): Float64Array {
  const [from, to] = [own, shared].map((levels) => [0, ...levels]);
  return values.map((value) => {
    const band = binOf(from, value);
    if (band < 0) return value > 0 ? to[to.length - 1] : value;
    const along = (value - from[band]) / (from[band + 1] - from[band]) || 0;
    return Math.min(to[band + 1], to[band] + along * (to[band + 1] - to[band]));
  });
}
