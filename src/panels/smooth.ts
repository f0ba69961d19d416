/** A smooth surface through z: by loess, which loads on demand, or by the user's own function. */
import { awaitUser, callUser } from "../core/errors.js";
import * as is from "../core/options.js";
import { evenEdges } from "../grid/cells.js";
import type { Spread } from "../grid/requests.js";
import { finiteRangeOf } from "../scale/axis.js";
import { factoryOf } from "./descriptor.js";
import { everyNode, type NodeGrid, type Predictor } from "./loess/nodes.js";
import type { ProcessContext, Series } from "./protocol.js";
import { masked, nodesNearRows, outputOf, planSurfaceOfZ, surfaceMark } from "./surface.js";
import { TOO_FAR_OPTION, userSurface, type GridValues, type Surface } from "./surface.js";

export type { Predictor };

export type SmoothFun = (input: {
  x: Float64Array;
  y: Float64Array;
  z: Float64Array;
}) => Predictor | GridValues | Promise<Predictor | GridValues>;

export interface SurfaceSmoothOptions {
  /** Nodes on each axis. */
  breaks?: number;
  xBreaks?: number;
  yBreaks?: number;
  span?: number;
  degree?: number;
  /** Fits the log or the square root of z. The surface is given back in the units of z. */
  transform?: "log" | "sqrt";
  tooFar?: number;
  smoothFun?: SmoothFun;
}

type Context = ProcessContext<SurfaceSmoothOptions>;

async function byUser(series: Series, smoothFun: SmoothFun, nodes: NodeGrid): Promise<Surface> {
  const rows = await series.ask({ kind: "rows" });
  const [x, y, z] = [rows.x, rows.y, rows.z!].map((values) => new Float64Array(values));
  const fitted = await awaitUser("smoothFun", () => smoothFun({ x, y, z }));
  if (typeof fitted !== "function") return userSurface("smoothFun", fitted, series);
  const predict = (x: number, y: number): number =>
    callUser("smoothFun", () => fitted(x, y) ?? NaN);
  return userSurface("smoothFun", { ...nodes, z: await everyNode(nodes, predict) }, series);
}

async function fitOf(series: Series, context: Context): Promise<Surface> {
  const { options, view, breathe } = context;
  const [columns, lines] = [options.xBreaks ?? options.breaks!, options.yBreaks ?? options.breaks!];
  context.checkGrid(columns, lines);
  const [x, y] = [evenEdges(...view.xlim, columns - 1), evenEdges(...view.ylim, lines - 1)];
  const withValues = (values: Float64Array): Surface => ({ series, x, y, field: { values } });

  const rows = await series.ask({ kind: "count" });
  if (rows === 0) return withValues(new Float64Array(columns * lines).fill(NaN));
  const { smoothFun, span, degree, tooFar } = options as Required<SurfaceSmoothOptions>;
  if (options.smoothFun) {
    const surface = await byUser(series, smoothFun, { x, y, breathe });
    return masked(surface, await nodesNearRows(surface, series, tooFar));
  }
  const wanted = await nodesNearRows({ x, y }, series, tooFar);
  const nodes = { x, y, wanted, breathe };
  const { loessSurface } = await import("./loess/index.js");
  const values = await loessSurface(series, { rows, span, degree }, nodes, context);
  return masked(withValues(values), wanted);
}

/** A fit of square roots may dip below 0, and squaring that would make it rise again. */
const INVERSES = { log: Math.exp, sqrt: (root: number) => Math.max(0, root) ** 2 };

/** The share of the range of z by which a surface may leave that range without a warning. */
const MOST_OVERSHOOT = 0.1;

function checkOvershoot({ field }: Surface, { min, max }: Spread, context: Context): void {
  const [lo, hi] = finiteRangeOf(field.values);
  // The fit of a constant differs from it by rounding.
  const margin = Math.max(MOST_OVERSHOOT * (max - min), 1e-6 * Math.max(-min, max));
  if (!(lo < min - margin || hi > max + margin)) return;
  const { tooFar, degree, smoothFun } = context.options;
  const cures = [
    `${tooFar ? "Lower" : "Set"} tooFar to hide what is far from the rows`,
    min >= 0 && "set the option transform",
    degree && !smoothFun && "lower the option degree",
  ];
  const cause = "The smooth goes beyond the range of z by over a tenth of it.";
  context.warn("smooth-overshoot", `${cause} ${cures.filter(Boolean).join(", or ")}.`);
}

async function surfaceOf(series: Series, context: Context): Promise<Surface> {
  const { transform } = context.options;
  const surface = await fitOf(series, context);
  if (transform) {
    return { ...surface, field: { values: surface.field.values.map(INVERSES[transform]) } };
  }
  checkOvershoot(surface, await series.ask({ kind: "spread", of: "z" }), context);
  return surface;
}

const NODES = is.wholeFrom(2);

/** A surface through z, with the numbers of R's `loess`. */
export const surfaceSmooth = factoryOf<"surfaceSmooth", SurfaceSmoothOptions, Surface[]>({
  type: "surfaceSmooth",
  title: "Smoothed surface",
  listing: { shortName: "smooth", label: "Smooth", order: 4, draws: "surface" },
  needs: { z: "required" },
  estimates: true,
  options: {
    breaks: { rule: NODES, default: 200, help: "nodes on each axis" },
    xBreaks: { rule: NODES, help: "the same for x" },
    yBreaks: { rule: NODES, help: "the same for y" },
    span: {
      rule: is.POSITIVE,
      default: 0.75,
      help: "the share of rows in each local fit",
    },
    degree: { rule: is.oneOf(0, 1, 2), default: 2, help: "the degree of the local fit" },
    transform: {
      rule: is.oneOf("log", "sqrt"),
      help: "fit the log or the sqrt of z",
      placeholder: "NAME",
      form: "word",
    },
    tooFar: TOO_FAR_OPTION,
    smoothFun: { rule: is.FUNCTION },
  },
  zFunction: ({ transform }) => transform,

  plan(context) {
    const { zlab, options } = context;
    const title = options.transform ? `${zlab} (${options.transform} fit)` : zlab;
    return planSurfaceOfZ({ ...context, zlab: title });
  },

  async process(context) {
    const all = await Promise.all(context.series.map((series) => surfaceOf(series, context)));
    return {
      values: all,
      colored: all.map(({ field }) => field.values),
      outputs: all.map(outputOf),
    };
  },

  draw: (surfaces, context) => surfaces.map((surface) => surfaceMark(surface, context)),
});
