/**
 * Loess of y on x. It is the surface's own fit, of rows that are laid along one line, so it has the
 * surface's rules. Many rows are summarised in cells of x, which are halved until the curve settles.
 */
import type { Answer, Request } from "../../grid/requests.js";
import type { ProcessContext, Series } from "../protocol.js";
import type { Model } from "./fit.js";
import { loess } from "./index.js";
import { everyNode } from "./nodes.js";
import { everyRow, firstCells, halved, MOST_DIRECT_ROWS, type Sample } from "./sample.js";
import { rangeOf } from "./settle.js";

type Context = Pick<ProcessContext<object>, "isDraft" | "warn" | "breathe">;

/** Cells along one axis are cheap, so the first are about 256, and one halving usually ends it. */
const FINENESS = 8;
const MOST_HALVED = 2 ** 14;
/** The share of the curve's range by which a halving may change it, of the 1e-2 that is promised. */
const WILL_DO = 2.5e-3;

/** The same rows, but with their y as z, and with 0 as y. `yEdges` must hold them all. */
function alongOneLine(series: Series, yEdges: Float64Array): Series {
  async function ask(request: Request): Promise<Answer> {
    if (request.kind === "rows") {
      const { x, y, terms } = await series.ask(request);
      return { x, y: new Float64Array(x.length), z: y, terms };
    }
    if (request.kind === "moments") {
      const { count, x, y, xx, xy } = await series.ask({ ...request, yEdges });
      const zeros = new Float64Array(count.length);
      return { count, x, xx, z: y, xz: xy, y: zeros, xy: zeros, yy: zeros, yz: zeros };
    }
    if (request.kind === "spread" && request.of === "y") return { min: 0, max: 0, mean: 0, sd: 0 };
    if (request.kind === "quantiles" && request.of === "y") return request.probs.map(() => 0);
    return series.ask(request as never);
  }
  return { ...series, ask: ask as Series["ask"] };
}

export async function loessCurve(
  series: Series,
  model: Model,
  { x, yEdges }: Record<"x" | "yEdges", Float64Array>,
  { isDraft, warn, breathe }: Context,
): Promise<Float64Array> {
  const line = alongOneLine(series, yEdges);
  async function curveOf(sample: Sample): Promise<Float64Array> {
    return everyNode({ x, y: Float64Array.of(0), breathe }, await loess(sample, model, breathe));
  }
  if (model.rows <= MOST_DIRECT_ROWS) return curveOf(await everyRow(line));

  let cells = await firstCells(line, FINENESS, breathe);
  let curve = await curveOf(cells.sample);
  if (isDraft()) return curve;
  while (cells.xEdges.length <= MOST_HALVED) {
    const finer = await halved(line, cells, breathe);
    if (finer === cells) return curve;
    const better = await curveOf(finer.sample);
    const tolerance = WILL_DO * rangeOf(better);
    if (curve.every((value, i) => Math.abs(value - better[i]) <= tolerance)) return better;
    [cells, curve] = [finer, better];
  }
  warn("rough-smooth", "The trend may be off by over 1% of its range. Raise span.");
  return curve;
}
