/** What a density's surface, curve and regions share: the options, the nodes and the bandwidth. */
import { PlotError } from "../core/errors.js";
import type { Nodes } from "../grid/cells.js";
import type { ProcessContext, Series } from "./protocol.js";
import { sumOf, type GridValues, type Surface } from "./surface.js";

export type KernelFun = (input: {
  x: Float64Array;
  y: Float64Array;
  n: [number, number];
  lims: [number, number, number, number];
}) => GridValues | Promise<GridValues>;

export interface KernelDensityOptions {
  /** Nodes on each axis, or `[nx, ny]`. */
  n?: "auto" | number | readonly number[];
  /** Four standard deviations of the kernel, or `[hx, hy]`. */
  h?: number | readonly number[];
  adjust?: number;
  /**
   * `"rows"` gives rows per unit area, and `false` a density that integrates to 1. `true` scales the
   * nodes in view to sum to the rows, as loa does.
   */
  localWt?: boolean | "rows";
  tooFar?: number;
  panelRange?: boolean;
  weights?: string;
  probs?: readonly number[];
  kernelFun?: KernelFun;
}

type Context = ProcessContext<KernelDensityOptions>;

/** The spacing of "auto" nodes. */
const PIXELS_PER_NODE = 2;
/** `h` is four standard deviations of the kernel, as in `MASS::kde2d`. */
const SDS_PER_H = 4;
/** Where all rows have one value, the kernel's sd is this share of the limits. */
const FALLBACK_SHARE = 1 / 40;
/** A kernel whose sd is this many steps leaves ripples of under 0.2%. */
const SD_IN_STEPS = 0.6;
/** Values that span fewer steps than this are classes, which a kernel should not run together. */
const FEWEST_STEPS = 5;
/** Up to this many rows, exact quartiles are quick enough even for a draft. */
const QUICKLY_RANKED_ROWS = 50_000;

/** Picks one axis's value from an option that is either a value for both, or a pair. */
export function alongAxis<T>(option: T | readonly T[], axis: "x" | "y"): T {
  const isPair = typeof option === "object";
  return isPair ? (option as readonly T[])[axis === "x" ? 0 : 1] : (option as T);
}

interface Kernel {
  series: Series;
  rows: number;
  axis: "x" | "y";
  nodes: Nodes;
}

function warnOfZero(context: Context, axis: string, standIn: string): void {
  context.warn(
    "zero-bandwidth",
    `The bandwidth of ${axis} is 0, so one was taken from ${standIn}. Set h above 0 to choose it.`,
  );
}

/** The kernel's sd by the normal reference rule, as `MASS::bandwidth.nrd` has it. */
async function defaultSd({ series, rows, axis, nodes }: Kernel, context: Context): Promise<number> {
  const rough = rows > QUICKLY_RANKED_ROWS && context.isDraft();
  const [spread, [lower, upper]] = await Promise.all([
    series.ask({ kind: "spread", of: axis }),
    series.ask({ kind: "quantiles", of: axis, probs: [0.25, 0.75], rough }),
  ]);
  const factor = 1.06 * rows ** -0.2;
  if (upper > lower) return factor * Math.min(spread.sd, (upper - lower) / 1.34);
  if (spread.max > spread.min) {
    warnOfZero(context, axis, "its standard deviation");
    return factor * spread.sd;
  }
  warnOfZero(context, axis, "the limits");
  return (nodes.hi - nodes.lo) * FALLBACK_SHARE;
}

/** The narrowest kernel that shows no ridge at each value of rounded data. */
async function sdOverSteps({ series, axis }: Kernel, context: Context): Promise<number> {
  const { step, isLinear } = context[axis];
  if (!step || !isLinear) return 0;
  const { min, max } = await series.ask({ kind: "spread", of: axis });
  return max - min >= FEWEST_STEPS * step.size ? SD_IN_STEPS * step.size : 0;
}

/** The standard deviation of the kernel along one axis. */
export async function kernelSd(kernel: Kernel, context: Context): Promise<number> {
  const { h, n, adjust = 1 } = context.options;
  const given = alongAxis(h, kernel.axis);
  if (given) return (adjust * given) / SDS_PER_H;
  if (given === 0) warnOfZero(context, kernel.axis, "the data");
  if (n !== "auto") return adjust * (await defaultSd(kernel, context));
  const { lo, hi, count } = kernel.nodes;
  const sds = await Promise.all([defaultSd(kernel, context), sdOverSteps(kernel, context)]);
  // A kernel narrower than the nodes' spacing would show as speckle.
  return adjust * Math.max((hi - lo) / (count - 1), ...sds);
}

export async function nodesAlong(
  axis: "x" | "y",
  series: Series,
  context: Context,
): Promise<Nodes> {
  const { options, view } = context;
  const given = alongAxis(options.n!, axis);
  const count =
    given === "auto"
      ? Math.max(2, Math.round((axis === "x" ? view.width : view.height) / PIXELS_PER_NODE))
      : (given as number);
  if (!options.panelRange) {
    const { min, max } = await series.ask({ kind: "spread", of: axis });
    if (min < max) return { lo: min, hi: max, count };
  }
  const [lo, hi] = axis === "x" ? view.xlim : view.ylim;
  return { lo, hi, count };
}

export function checkHeight([xSd, ySd]: [number, number]): void {
  const peak = 1 / xSd / ySd;
  if (peak > 1e-300 && peak < 1e300) return;
  const cause = "The bandwidths give a density too high or too low for a number to hold.";
  throw new PlotError("bad-data", `${cause} Rescale x and y, or set h.`);
}

export function warnOfNarrowKernel(context: Context): void {
  const cure = "Raise h or n, or set limits that leave out the outliers.";
  context.warn("narrow-kernel", `The density falls between the nodes, so all are 0. ${cure}`);
}

/** Where less than this share of the rows is in view, loa's scaling overstates them by a third. */
export const FEWEST_IN_VIEW = 0.75;

export function warnOfRescaling(context: Context): void {
  context.warn(
    "rescaled-density",
    "Over a quarter of a panel's rows are out of view, and the rest are scaled up to stand for " +
      'them. Set localWt: "rows" for values that do not follow the view.',
  );
}

export function warnOfZ(zlab: string, warn: Context["warn"]): void {
  const cure = "Leave it out of the formula, or pass it as weights.";
  warn("z-ignored", `kernelDensity ignores z ("${zlab}"). ${cure}`);
}

/** A density at the nodes of the view. */
export interface Estimate {
  surface: Surface;
  /** The kernel's standard deviations. Absent for a user's estimator. */
  sd?: [number, number];
}

/** A view that holds less of the density than this cannot tell where its regions lie. */
export const NEARLY_ALL = 0.98;

/** The share of a density that lies among its nodes. */
export function massOf({ x, y, field }: Surface): number {
  return sumOf(field.values) * (x[1] - x[0]) * (y[1] - y[0]);
}
