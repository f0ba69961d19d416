/** Loess at the nodes of a grid: from every row where they are few, and else from cells. */
import type { ProcessContext, Series } from "../protocol.js";
import { loess, type Model } from "./fit.js";
import { everyNode, refinedNodes, type Nodes } from "./lattice.js";
import { sharpestProbes, spreadProbes } from "./probes.js";
import { cellSample, everyRow, MOST_DIRECT_ROWS } from "./sample.js";
import { Settler, type Settled } from "./settle.js";

type Context = Pick<ProcessContext<object>, "isDraft" | "warn">;

const COARSEST_INTERVALS = 12;
/** A share of the surface's range, out of the 1e-2 that is promised. */
const INTERPOLATION_TOLERANCE = 1.5e-3;

async function fromCells(series: Series, model: Model, nodes: Nodes, context: Context) {
  // The first lattice must not step over a whole neighbourhood.
  const coarsest = Math.max(COARSEST_INTERVALS, 6 / Math.sqrt(model.span));
  const surfaceOf = ({ predict, range }: Settled): Promise<Float64Array> =>
    refinedNodes(nodes, predict, { coarsest, tolerance: INTERPOLATION_TOLERANCE * range });

  const settler = new Settler(series, model, nodes);
  const first = await settler.settle(spreadProbes(nodes));
  const values = await surfaceOf(first);
  // Only a surface shows where its narrow features are, which the first probes may all have missed.
  const second = await settler.settle(await sharpestProbes(nodes, values, first.range));
  if (second.isRough) {
    const cure = "Raise span, set tooFar, or narrow the limits to the rows.";
    context.warn("rough-smooth", `The smooth may be off by over 1% of its range. ${cure}`);
  }
  return second.predict === first.predict ? values : surfaceOf(second);
}

export async function loessSurface(
  series: Series,
  model: Model,
  nodes: Nodes,
  context: Context,
): Promise<Float64Array> {
  const isDirect = model.rows <= MOST_DIRECT_ROWS;
  if (context.isDraft()) {
    const predict = loess(await (isDirect ? everyRow(series) : cellSample(series, 1)), model);
    return refinedNodes(nodes, predict, { coarsest: COARSEST_INTERVALS, tolerance: Infinity });
  }
  if (isDirect) return everyNode(nodes, loess(await everyRow(series), model));
  return fromCells(series, model, nodes, context);
}
