/** Whether a figure's rows lie on a grid, as a level plot needs. */
import { isPresent, type Column } from "./columns.js";
import type { Dataset } from "./dataset.js";
import { rolesOf } from "./roles.js";
import type { SavedSpec } from "./saved.js";
import { systemOf } from "./systems.js";
import { FEW_VALUES } from "./terms.js";

const MOST_ROWS = 1_000_000;
/** The least share of its cells that a panel's grid must fill. */
const SPARSEST = 0.05;
/** With fewer rows than this on each of its lines, on average, a grid is only scattered points. */
const FEWEST_ROWS_A_LINE = 1.5;

interface Grid {
  xs: Set<unknown>;
  ys: Set<unknown>;
  cells: Set<string>;
}

/** Each panel's grid, or undefined as soon as two rows share a cell. */
function gridsOf([xs, ys, ...splits]: ArrayLike<unknown>[]): Grid[] | undefined {
  const grids = new Map<string, Grid>();
  for (let row = 0; row < xs.length; row++) {
    if (!isPresent(xs[row]) || !isPresent(ys[row])) continue;
    const panel = splits.map((values) => values[row]).join("\0");
    if (!grids.has(panel)) grids.set(panel, { xs: new Set(), ys: new Set(), cells: new Set() });
    const grid = grids.get(panel)!;
    const cell = `${xs[row]}\0${ys[row]}`;
    if (grid.cells.has(cell)) return undefined;
    grid.cells.add(cell);
    grid.xs.add(xs[row]);
    grid.ys.add(ys[row]);
  }
  return [...grids.values()];
}

function isFilled({ xs, ys, cells }: Grid): boolean {
  const shorter = Math.min(xs.size, ys.size);
  const isDense =
    cells.size >= Math.max(FEWEST_ROWS_A_LINE * shorter, SPARSEST * xs.size * ys.size);
  return shorter < 2 || isDense;
}

function lieOnGrids(columns: Column[], dataset: Dataset): boolean {
  const [x, y, ...splits] = columns;
  if (columns.some(({ distinct }) => distinct === 0)) return false;
  // A number with many values is cut into intervals, so rows that differ in it could share a cell.
  if (splits.some(({ kind, distinct }) => kind !== "text" && distinct > FEW_VALUES)) return false;
  if (dataset.length > MOST_ROWS || SPARSEST * x.distinct * y.distinct > dataset.length)
    return false;
  // The sample rules out most files, and spares a pass over all their rows.
  if (!gridsOf(columns.map(({ sample }) => sample))) return false;
  return gridsOf(columns.map(({ term }) => dataset.valuesOf(term)))?.every(isFilled) ?? false;
}

const answers = new WeakMap<Dataset, Map<string, boolean>>();

/** Whether, in every panel, each pair of x and y comes once, and the pairs fill enough of a grid. */
export function isGridded(spec: SavedSpec, dataset: Dataset): boolean {
  const { formula, groups } = spec;
  if (spec.coords && systemOf(spec) !== "map") return false;
  const { x, y, conditions } = rolesOf(formula);
  const terms = [x, y, ...conditions, ...(groups ? [groups] : [])];
  const known = answers.get(dataset) ?? new Map<string, boolean>();
  answers.set(dataset, known);
  const key = JSON.stringify(terms);
  if (!known.has(key)) {
    const columns = terms.map((term) => dataset.describe(term));
    known.set(key, lieOnGrids(columns, dataset));
  }
  return known.get(key)!;
}
