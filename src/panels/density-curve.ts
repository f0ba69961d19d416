/** The kernel density along one axis, as a curve. */
import { PlotError } from "../core/errors.js";
import { nodePositions, type Nodes } from "../grid/cells.js";
import { REACH } from "../grid/kernel-plan.js";
import type { AxisName } from "../scale/axis.js";
import { faded } from "../scale/color.js";
import { withWidth } from "../scale/positions.js";
import { alongAxis, checkHeight, FEWEST_IN_VIEW, kernelSd, nodesAlong } from "./density-kernel.js";
import { warnOfNarrowKernel, warnOfRescaling, warnOfZ } from "./density-kernel.js";
import type { KernelDensityOptions } from "./density-kernel.js";
import type { BuiltInContext, BuiltInDrawContext, Descriptor } from "./descriptor.js";
import type { PathShape } from "./marks.js";
import { nearPixel, placementIn, pointOf, type Placement } from "./placement.js";
import { cellsAlong, otherAxis, type Curve } from "./profile.js";
import type { Series } from "./protocol.js";
import { singleColor } from "./style.js";
import { sumOf } from "./surface.js";

type Context = BuiltInContext<KernelDensityOptions>;

export interface DensityCurve extends Curve {
  rows: number;
  /** Half the peak that a lone row makes. */
  floor: number;
}

interface Kernel {
  nodes: Nodes;
  sd: number;
}

/** A kernel whose sd is this many times the rows' range varies over them by under 1e-6. */
const FLAT_SDS = 1000;
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

/**
 * Sources know only densities of two axes. One whose kernel is flat across the other axis is the
 * density along this one, times that kernel's height.
 */
async function densityAlong(axis: AxisName, series: Series, kernel: Kernel, context: Context) {
  const [lo, hi] = withWidth(context.extent[otherAxis(axis)]);
  const flat: Kernel = { nodes: { lo, hi, count: 2 }, sd: FLAT_SDS * (hi - lo) };
  const [x, y] = axis === "x" ? [kernel, flat] : [flat, kernel];
  checkHeight([x.sd, y.sd]);
  const { values } = await series.ask({
    kind: "density",
    x: x.nodes,
    y: y.nodes,
    sd: [x.sd, y.sd],
  });
  const stride = axis === "x" ? 1 : flat.nodes.count;
  return Float64Array.from(
    { length: kernel.nodes.count },
    (_, node) => values[node * stride] * flat.sd * ROOT_TWO_PI,
  );
}

async function rowsWithin({ lo, hi }: Nodes, axis: AxisName, series: Series, context: Context) {
  const cells = cellsAlong(axis, Float64Array.of(lo, hi), context.extent);
  return (await series.ask({ kind: "bins", cells, statistic: "count", minCount: 0 })).count[0];
}

/** The density of one series along an axis, scaled as `localWt` says. */
export async function curveAlong(
  axis: AxisName,
  series: Series,
  given: Context,
): Promise<DensityCurve> {
  const { n, h, localWt, weights } = given.options;
  // Of a pair, the first is the coordinate's, on whichever axis that lies.
  const context = {
    ...given,
    options: { ...given.options, n: alongAxis(n, "x"), h: alongAxis(h, "x") },
  };
  const rows = await series.ask({ kind: "count" });
  const nodes = await nodesAlong(axis, series, context);
  context.checkGrid(nodes.count, 1);
  const x = nodePositions(nodes);
  const curve = { type: "nodes", along: axis, series, x, y: Float64Array.of(0), rows } as const;
  if (rows === 0) return { ...curve, z: new Float64Array(nodes.count), floor: Infinity };

  const sd = await kernelSd({ series, rows, axis, nodes }, context);
  const density = await densityAlong(axis, series, { nodes, sd }, context);
  const total = sumOf(density);
  if (total === 0 && 2 * REACH * sd < x[1] - x[0]) warnOfNarrowKernel(context);

  let factor = 1;
  if (localWt === "rows") factor = weights ? await series.ask({ kind: "weight" }) : rows;
  else if (localWt && total > 0) {
    factor = rows / total;
    const [first, last] = context.extent[axis];
    const mayLeaveOut = first < nodes.lo || last > nodes.hi;
    const inView = mayLeaveOut ? await rowsWithin(nodes, axis, series, context) : rows;
    if (inView < FEWEST_IN_VIEW * rows) warnOfRescaling(context);
  }
  const floor = factor / (2 * ROOT_TWO_PI * rows * sd);
  return { ...curve, z: density.map((value) => value * factor), floor };
}

export interface CurveStyle {
  color: string;
  /** Whether the area under the line is tinted. */
  isFilled: boolean;
  /** A rim of this colour keeps the line clear of what lies under it. */
  halo?: string;
}

const LINE_WIDTH = 1.75;
const HALO_WIDTH = LINE_WIDTH + 2;
const FILL_OPACITY = 0.14;
/** The tints of more curves than this would run together. */
export const MOST_FILLED = 4;

/** A curve's tint, if it has one, and then its line. */
export function curveShapes(curve: Curve, place: Placement, style: CurveStyle): PathShape[] {
  const { x, z } = curve;
  const at = pointOf(curve);
  const pointAt = (position: number, value: number) =>
    at(nearPixel(place.along(position)), nearPixel(place.across(value)));
  const points = Array.from(x, (position, node) => pointAt(position, z[node]));
  const shapes: PathShape[] = [];
  if (style.isFilled) {
    const fill = faded(style.color, FILL_OPACITY);
    const area = [pointAt(x[0], 0), ...points, pointAt(x[x.length - 1], 0)];
    shapes.push({ type: "path", points: area, closed: true, fill });
  }
  if (style.halo) shapes.push({ type: "path", points, stroke: style.halo, width: HALO_WIDTH });
  return [...shapes, { type: "path", points, stroke: style.color, width: LINE_WIDTH }];
}

function drawCurves(curves: Curve[], context: BuiltInDrawContext<object, Curve[]>): PathShape[] {
  const { style, theme, colorOf, isOverProfile } = context;
  const plain = singleColor(style) ?? (isOverProfile ? theme.foreground : theme.mark);
  const isFilled = style.region ?? (!isOverProfile && curves.length <= MOST_FILLED);
  const shapes = curves.flatMap((curve) => {
    const own = colorOf(curve.series);
    const halo = own && isOverProfile ? theme.background : undefined;
    const place = placementIn(curve.along, context);
    return curveShapes(curve, place, { color: own ?? plain, isFilled, halo });
  });
  // No group's tint may dull another's line.
  return [...shapes.filter(({ fill }) => fill), ...shapes.filter(({ fill }) => !fill)];
}

function titleOf({ localWt, weights }: KernelDensityOptions): string {
  if (localWt === "rows") return `Density, ${weights ? "weight" : "rows"} per unit`;
  return localWt ? "Density, scaled to rows" : "Density";
}

/** What `kernelDensity` does differently with one coordinate. */
export const CURVE_STEPS: Partial<Descriptor<string, KernelDensityOptions, Curve[]>> = {
  title: "Density curve",
  paintsUnread: undefined,
  planValue: ({ options }) => ({ title: titleOf(options), quantity: "density" }),

  plan({ options, zcases, zlab, warn }) {
    const idle = (["probs", "tooFar", "kernelFun"] as const).find((name) => options[name]);
    if (idle) {
      const cure = "Leave it out, or write the formula as ~ x * y.";
      throw new PlotError("bad-option", `${idle} is for a density of two coordinates. ${cure}`);
    }
    if (zcases.length > 0) warnOfZ(zlab, warn);
    return { weights: options.weights, groups: "line" };
  },

  async process(context) {
    const all = await Promise.all(
      context.series.map((series) => curveAlong(context.along!, series, context)),
    );
    const occupied = all.filter(({ rows }) => rows > 0);
    return { values: occupied, floor: Math.min(...all.map(({ floor }) => floor)), outputs: all };
  },

  draw: drawCurves,
};
