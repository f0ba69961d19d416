/**
 * Loess at the nodes of a grid. Few rows are fitted directly. Many are summarised in cells, which
 * are halved until the surface settles. docs/methods.md has the method.
 */
import type { ProcessContext, Series } from "../protocol.js";
import { LocalFit, type Model } from "./fit.js";
import { everyNode, type NodeGrid, type Predictor } from "./nodes.js";
import { refinedNodes } from "./refine.js";
import { everyRow, firstCells, halved, MOST_DIRECT_ROWS, type Sample } from "./sample.js";
import { rangeOf, SettlingSurface } from "./settle.js";
import { standardise } from "./standardise.js";
import { fitInTiles } from "./tiles.js";

type Context = Pick<ProcessContext<object>, "isDraft" | "warn">;

const COARSEST_INTERVALS = 12;
const RANGE_INTERVALS = 7;

/** A smaller grid has too few nodes to share much work. */
const FEWEST_TILED_NODES = 1000;
/** The share of the surface's range that a tile's estimated error may be, of the 1e-4 promised. */
const TILE_TOLERANCE = 2e-5;

/** A smaller neighbourhood holds so few of the coarsest cells that two fits may agree by chance. */
const SMALL_SPAN = 0.15;
/** Cells are not halved once an axis has more than this many. */
const MOST_HALVED = 256;
const MOST_SKIPPED_HALVINGS = 2;

/** Gives the fit as a function of x and y. It takes the sample over. */
export async function loess(
  sample: Sample,
  model: Model,
  breathe: NodeGrid["breathe"],
): Promise<Predictor> {
  const { toX, toY, zMean } = await standardise(sample, model.rows, breathe);
  const fit = new LocalFit(sample, model);
  return (x, y) => zMean + fit.at(toX(x), toY(y));
}

/** The range of the fit at the wanted nodes of a coarse lattice, which the surface's is no less than. */
async function leastRange(
  { x, y, wanted, breathe }: NodeGrid,
  predict: Predictor,
): Promise<number> {
  const spread = ({ length }: Float64Array): Set<number> => {
    const step = (length - 1) / RANGE_INTERVALS;
    return new Set(Array.from({ length: RANGE_INTERVALS + 1 }, (_, i) => Math.round(i * step)));
  };
  const values: number[] = [];
  for (const row of spread(y)) {
    for (const column of spread(x)) {
      await breathe();
      if (wanted?.[column + row * x.length] !== 0) values.push(predict(x[column], y[row]));
    }
  }
  return rangeOf(values);
}

async function fromRows(series: Series, model: Model, nodes: NodeGrid): Promise<Float64Array> {
  const sample = await everyRow(series);
  if (nodes.x.length * nodes.y.length < FEWEST_TILED_NODES) {
    return everyNode(nodes, await loess(sample, model, nodes.breathe));
  }
  const { toX, toY, zMean } = await standardise(sample, model.rows, nodes.breathe);
  const grid = { ...nodes, x: nodes.x.map(toX), y: nodes.y.map(toY) };
  const fit = new LocalFit(sample, model);
  const range = await leastRange(grid, (x, y) => zMean + fit.at(x, y));
  const values = await fitInTiles(sample, model, grid, TILE_TOLERANCE * range);
  return values.map((value) => zMean + value);
}

async function fromCells(series: Series, model: Model, nodes: NodeGrid, context: Context) {
  const { breathe } = nodes;
  async function surfaceOf(predict: Predictor): Promise<SettlingSurface> {
    // The coarsest grid must not step over a whole neighbourhood.
    const coarsest = Math.max(COARSEST_INTERVALS, 6 / Math.sqrt(model.span));
    const surface = new SettlingSurface(nodes, coarsest, await leastRange(nodes, predict));
    await surface.correct(predict);
    return surface;
  }

  let coarser = await firstCells(series, model.span < SMALL_SPAN ? 2 : 1, breathe);
  let finer = await halved(series, coarser, breathe);
  const growth = (): number => finer.sample.x.length / coarser.sample.x.length;
  // Once the cells hold few rows each, finer ones cost little more and leave less to correct.
  for (let skipped = 0; skipped < MOST_SKIPPED_HALVINGS && growth() < 2; skipped++) {
    [coarser, finer] = [finer, await halved(series, finer, breathe)];
  }

  let surface = await surfaceOf(await loess(coarser.sample, model, breathe));
  while (finer !== coarser) {
    const predict = await loess(finer.sample, model, breathe);
    await surface.correct(predict);
    const { isSettled } = surface;
    // Wild values from coarse cells have made the tolerances too loose.
    if (surface.range < surface.expectedRange / 2) surface = await surfaceOf(predict);
    if (isSettled) break;
    if (Math.max(finer.xEdges.length, finer.yEdges.length) - 1 > MOST_HALVED) {
      const trouble = "The smooth may be off by over 1% of its range.";
      const cure = "Raise span, set tooFar, or narrow the limits to the rows.";
      context.warn("rough-smooth", `${trouble} ${cure}`);
      break;
    }
    [coarser, finer] = [finer, await halved(series, finer, breathe)];
  }
  return surface.values;
}

/** A draft fits the rows, or the coarsest cells, at the coarsest lattice of nodes. */
async function draft(series: Series, model: Model, nodes: NodeGrid): Promise<Float64Array> {
  const { x, y, breathe } = nodes;
  const sample =
    model.rows <= MOST_DIRECT_ROWS
      ? await everyRow(series)
      : (await firstCells(series, 1, breathe)).sample;
  const predict = await loess(sample, model, breathe);
  const fitAt = (column: number, row: number): number => predict(x[column], y[row]);
  return refinedNodes(nodes, fitAt, { coarsest: COARSEST_INTERVALS, tolerance: Infinity });
}

export function loessSurface(
  series: Series,
  model: Model,
  nodes: NodeGrid,
  context: Context,
): Promise<Float64Array> {
  if (context.isDraft()) return draft(series, model, nodes);
  if (model.rows <= MOST_DIRECT_ROWS) return fromRows(series, model, nodes);
  return fromCells(series, model, nodes, context);
}
