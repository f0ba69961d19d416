/** The kernel density of two coordinates: its surface, and the scaling of its values. */
import type { Plane } from "../coords/system.js";
import { awaitUser } from "../core/errors.js";
import * as is from "../core/options.js";
import { nodePositions } from "../grid/cells.js";
import { isUnread, scaledField, type Field } from "../grid/field.js";
import { REACH } from "../grid/kernel-plan.js";
import { AXES } from "../scale/axis.js";
import { ownLevels, reliefOf, type Relief } from "./density-groups.js";
import { alongAxis, checkHeight, FEWEST_IN_VIEW, kernelSd, nodesAlong } from "./density-kernel.js";
import { warnOfNarrowKernel, warnOfRescaling, warnOfZ } from "./density-kernel.js";
import { massOf, NEARLY_ALL, type Estimate, type KernelDensityOptions } from "./density-kernel.js";
import { factoryOf } from "./descriptor.js";
import type { SurfaceMark } from "./marks.js";
import type { DrawContext, ProcessContext, Series } from "./protocol.js";
import { masked, nodesNearRows, outputOf, sumOf, surfaceMark, userSurface } from "./surface.js";
import { TOO_FAR_OPTION, type Surface } from "./surface.js";

export type { KernelDensityOptions, KernelFun } from "./density-kernel.js";

type Context = ProcessContext<KernelDensityOptions>;
type Drawing = DrawContext<KernelDensityOptions>;

interface Density extends Surface {
  rows: number;
  /** What `localWt` multiplied the density by. */
  factor: number;
  /** Half the peak that a lone row makes. */
  floor?: number;
  /** Of a group: what its own lines go by. */
  relief?: Relief;
  /** With `probs`: the threshold of each share, ascending, and then the peak. */
  thresholds?: number[];
  /** With `probs`: the code that draws by the thresholds. */
  regions?: Awaited<ReturnType<typeof loadRegions>>;
}

const loadRegions = () => import("./density-regions.js");

async function estimate(series: Series, rows: number, context: Context): Promise<Estimate> {
  const [x, y] = await Promise.all(AXES.map((axis) => nodesAlong(axis, series, context)));
  context.checkGrid(x.count, y.count);
  const atNodes = (field: Field): Surface => {
    return { series, x: nodePositions(x), y: nodePositions(y), field };
  };
  if (rows === 0) return { surface: atNodes({ values: new Float64Array(x.count * y.count) }) };

  const { kernelFun } = context.options;
  if (kernelFun) {
    const all = await series.ask({ kind: "rows" });
    const grid = await awaitUser("kernelFun", () =>
      kernelFun({
        x: new Float64Array(all.x),
        y: new Float64Array(all.y),
        n: [x.count, y.count],
        lims: [x.lo, x.hi, y.lo, y.hi],
      }),
    );
    return { surface: userSurface("kernelFun", grid, series) };
  }

  const sd = await Promise.all([
    kernelSd({ series, rows, axis: "x", nodes: x }, context),
    kernelSd({ series, rows, axis: "y", nodes: y }, context),
  ]);
  checkHeight(sd);
  const field = await series.ask({ kind: "density", x, y, sd });
  const fitsBetweenNodes = [x, y].some(
    ({ lo, hi, count }, i) => 2 * REACH * sd[i] < (hi - lo) / count,
  );
  if (fitsBetweenNodes && !isUnread(field) && !field.values.some((value) => value > 0)) {
    warnOfNarrowKernel(context);
  }
  return { surface: atNodes(field), sd };
}

/** Nodes this many sds apart still sum a kernel rightly. */
const WIDEST_SPACING = 1.5;
/** Little of a kernel spills out of a view that is this many sds wide. */
const WIDE_VIEW = 20;

/** Whether so many rows are out of view that loa's scaling misleads. A count is the last resort. */
async function leavesRowsOut(
  series: Series,
  { surface, sd }: Estimate,
  rows: number,
  context: Context,
) {
  const nodes = [surface.x, surface.y];
  const mass = massOf(surface);
  const isMassSure = sd?.every((one, i) => nodes[i][1] - nodes[i][0] <= WIDEST_SPACING * one);
  if (mass >= (isMassSure ? FEWEST_IN_VIEW : NEARLY_ALL)) return false;
  const [xEdges, yEdges] = nodes.map((along) => Float64Array.of(along[0], along.at(-1)!));
  const isViewWide = [xEdges, yEdges].every(([lo, hi], i) => sd && hi - lo >= WIDE_VIEW * sd[i]);
  if (isMassSure && isViewWide) return true;
  if (context.isDraft()) return false;
  const cells = { shape: "rect", xEdges, yEdges } as const;
  const { count } = await series.ask({ kind: "bins", cells, statistic: "count", minCount: 0 });
  return count[0] < FEWEST_IN_VIEW * rows;
}

/** What `localWt` multiplies the density by. Undefined if that needs values that were left unread. */
async function factorOf(series: Series, estimated: Estimate, rows: number, context: Context) {
  const { localWt, weights, kernelFun } = context.options;
  if (localWt === "rows") return weights && !kernelFun ? series.ask({ kind: "weight" }) : rows;
  if (!localWt || rows === 0) return 1;
  const { field } = estimated.surface;
  if (isUnread(field)) return undefined;
  if (await leavesRowsOut(series, estimated, rows, context)) warnOfRescaling(context);
  const factor = rows / sumOf(field.values);
  return Number.isFinite(factor) ? factor : 1;
}

async function densityOf(
  series: Series,
  context: Context & { earlier?: Density[] },
): Promise<Density> {
  const { tooFar, probs } = context.options;
  const rows = await series.ask({ kind: "count" });
  const estimated = await estimate(series, rows, context);
  const { surface, sd } = estimated;

  // A field that was left on the GPU has no sum and no peak, so it keeps those of the last frame.
  const earlier = context.earlier?.find((other) => other.series.group === series.group);
  const factor = (await factorOf(series, estimated, rows, context)) ?? earlier?.factor ?? 1;
  const field = scaledField(surface.field, factor);
  const shown = masked({ ...surface, field }, await nodesNearRows(surface, series, tooFar!));
  const floor = sd && factor / (4 * Math.PI * rows) / sd[0] / sd[1];
  const density: Density = { ...shown, rows, factor, floor };
  if (probs && rows > 0) {
    density.regions = await loadRegions();
    const thresholds = await density.regions.thresholdsOf(series, estimated, probs);
    density.thresholds = thresholds.map((value) => value * factor);
  } else if (series.group !== undefined) {
    density.relief = isUnread(field) ? earlier?.relief : reliefOf(field.values, floor);
  }
  return density;
}

function drawDensity(density: Density, isSkewed: boolean, context: Drawing): SurfaceMark {
  const { thresholds, regions, field, relief } = density;
  const { style, colorScale } = context;
  const mark = surfaceMark(density, context);
  if (style.at) return mark;
  if (thresholds?.length === colorScale!.at.length) {
    const values = regions!.stretchOnto(field.values, thresholds, colorScale!.at);
    return { ...mark, field: { values } };
  }
  const isOverlaid = relief && context.colorOf(density.series) !== undefined;
  if (!isOverlaid || style.zlim || !mark.contour) return mark;
  const levels = ownLevels({ ...relief, isSkewed }, colorScale!, style.cuts);
  return { ...mark, contour: { ...mark.contour, levels } };
}

function titleOf({ localWt, weights, probs }: KernelDensityOptions, area: Plane["area"]): string {
  if (probs) return "Share held";
  const { unit = "unit area", isProjected } = area ?? {};
  const per = isProjected ? `per projected ${unit}` : `per ${unit}`;
  if (localWt === "rows") return `Density, ${weights ? "weight" : "rows"} ${per}`;
  if (localWt) return `Density${isProjected ? " by projected area" : ""}, scaled to rows`;
  return area ? `Density ${per}` : "Density";
}

/** A Gaussian kernel density, with the numbers of R's `MASS::kde2d`. Of one coordinate, a curve. */
export const kernelDensity = factoryOf<"kernelDensity", KernelDensityOptions, Density[]>({
  type: "kernelDensity",
  title: "Density plot",
  listing: { shortName: "density", label: "Density", order: 1, draws: "surface" },
  needs: { z: "ignored" },
  estimates: true,
  forOneCoordinate: async () => (await import("./density-curve.js")).CURVE_STEPS,
  options: {
    n: {
      rule: is.either(is.oneOf("auto"), is.wholeFrom(2), is.pairOf(is.wholeFrom(2))),
      default: "auto",
      help: "nodes on each axis",
      placeholder: "N[,N]",
    },
    h: {
      rule: is.either(is.NOT_NEGATIVE, is.pairOf(is.NOT_NEGATIVE)),
      help: "bandwidth, as four standard deviations",
      placeholder: "H[,H]",
    },
    adjust: { rule: is.POSITIVE, default: 1, help: "multiplies the bandwidth" },
    localWt: {
      rule: is.either(is.BOOLEAN, is.oneOf("rows")),
      help: "rows per unit area; alone, scale the nodes in view to sum to the rows",
      placeholder: "[rows]",
    },
    panelRange: {
      rule: is.BOOLEAN,
      default: true,
      help: "cover the limits, not only the panel's rows",
    },
    weights: { rule: is.TEXT, help: "a weight for each row", form: "term" },
    probs: {
      rule: is.listOf(is.INNER_SHARE, 1),
      help: "breaks at the regions that hold these shares",
      placeholder: "P,…",
      form: "list",
    },
    tooFar: TOO_FAR_OPTION,
    kernelFun: { rule: is.FUNCTION },
  },

  // Given nodes and given breaks were chosen for loa's scaling, and keep it.
  defaultsFor: ({ n }, { at, zlim }) => ({ localWt: n === "auto" && !at && !zlim ? "rows" : true }),

  stepUse(axis, context) {
    const { n, h, kernelFun } = context.options;
    const isOurs = n === "auto" && !alongAxis(h, axis) && !kernelFun;
    return isOurs && context[axis].isLinear ? "cells" : undefined;
  },

  plan({ options, style, zcases, zlab, grouped, plane, warn }) {
    if (zcases.length > 0) warnOfZ(zlab, warn);
    return {
      weights: options.weights,
      groups: "line",
      color: {
        title: titleOf(options, plane?.area),
        quantity: "density",
        ramp: options.probs ? "regions" : "fading",
        key: style.region !== false && !grouped,
      },
    };
  },

  // Breaks that the user gave are in the units of the exact picture, so they need loa's factor anew.
  paintsUnread: ({ probs, tooFar, localWt }, { at, zlim }) =>
    !probs && !tooFar && !(localWt === true && (at || zlim)),

  async process(context) {
    const { probs } = context.options;
    const labels = probs ? (await loadRegions()).labelsOf(probs) : [];
    const all = await Promise.all(context.series.map((series) => densityOf(series, context)));
    const occupied = all.filter(({ rows }) => rows > 0);
    return {
      values: occupied,
      colored: occupied.map(({ field }) => field.values),
      // Rows that weigh nothing have a floor of 0, which would make all empty ground count as occupied.
      floor: Math.min(...occupied.map(({ floor }) => floor || Infinity)),
      breaks: occupied[0]?.thresholds?.map((value, i) => ({ value, label: labels[i] ?? "" })),
      outputs: all.map(outputOf),
    };
  },

  draw(densities, context) {
    // Log levels reach farther out than even ones, so groups compare only if all have the same kind.
    const isSkewed = densities.some(({ relief }) => relief?.isSkewed);
    return densities.map((density) => drawDensity(density, isSkewed, context));
  },
});
