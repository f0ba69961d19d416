/**
 * A level plot whose rows lie on a grid of the formula's own coordinates, such as whole degrees,
 * which the plane bends. That grid is looked up at fine nodes of the view, so that the result, the
 * tooltip and the painters get a grid in the plane like any other. It loads on demand.
 */
import type { Plane } from "../coords/system.js";
import { clamp, modulo } from "../core/numbers.js";
import { written } from "../formula/write.js";
import { binOf, centresOf, edgesAround, evenEdges } from "../grid/cells.js";
import type { BuiltInContext } from "./descriptor.js";
import { levelsOf, type Answers, type Levels } from "./level-grid.js";
import { distinctLines } from "./level-lines.js";

type Context = BuiltInContext<object>;

/** A panel has a node for each CSS pixel, but no more than these, and fewer in a gesture. */
const MOST_NODES = { exact: 250_000, draft: 30_000 };

function cellsOfGrid(all: Answers[]): number {
  const [x, y] = (["x", "y"] as const).map((axis) =>
    distinctLines(all.map(({ rows }) => rows[axis])),
  );
  return x.length * y.length;
}

/** The rows with their own coordinates as x and y. */
function ownAnswersOf({ series, coordinates }: Context): Promise<Answers[]> {
  const terms = coordinates!.map(({ expression }) => written(expression));
  return Promise.all(
    series.map(async (one) => {
      const found = await one.ask({ kind: "rows", terms });
      const [x, y] = found.terms as ArrayLike<number>[];
      return { series: one, sites: { x, y }, rows: { ...found, x, y } };
    }),
  );
}

/** Where a value lies among a grid's lines: in which cell, and how far from one line to another. */
interface Spot {
  cell: number;
  /** The line beyond the value, as seen from the cell's own. */
  to: number;
  share: number;
}

/** With a `period`, values wrap round, and lines that fill a whole turn are joined at their ends. */
function locatorOf(lines: Float64Array, period?: number): (value: number) => Spot | undefined {
  const edges = edgesAround(lines);
  const last = lines.length - 1;
  const isClosed = period !== undefined && edges[last + 1] - edges[0] >= period * (1 - 1e-9);
  return (given) => {
    const value = period ? edges[0] + modulo(given - edges[0], period) : given;
    const cell = binOf(edges, value);
    if (cell < 0) return undefined;
    const next = value < lines[cell] ? cell - 1 : cell + 1;
    const gap = Math.abs(value - lines[cell]);
    if (next >= 0 && next <= last) {
      return { cell, to: next, share: gap / Math.abs(lines[next] - lines[cell]) };
    }
    const seam = isClosed ? period - (lines[last] - lines[0]) : 0;
    return { cell, to: last - cell, share: seam > 0 ? clamp(gap / seam, 0, 1) : 0 };
  };
}

function periodOf({ domain }: Plane, coordinate: number): number | undefined {
  const own = domain?.[coordinate];
  return own?.wraps ? own.range[1] - own.range[0] : undefined;
}

function between(from: number, to: number, share: number): number {
  // Beside a hole a cell keeps its own value, so that the surface has no hole that the cells lack.
  return Number.isNaN(to) ? from : from + share * (to - from);
}

async function resampled(own: Levels, plane: Plane, context: Context): Promise<Levels> {
  const { xlim, ylim, width, height } = context.view;
  const most = MOST_NODES[context.isDraft() ? "draft" : "exact"];
  const pixelsApart = Math.max(1, Math.sqrt((width * height) / most));
  const [columns, lines] = [width, height].map((side) =>
    Math.max(2, Math.round(side / pixelsApart)),
  );
  context.checkGrid(columns, lines);
  const [x, y] = [centresOf(evenEdges(...xlim, columns)), centresOf(evenEdges(...ylim, lines))];
  const [locateX, locateY] = [own.x, own.y].map((at, i) => locatorOf(at, periodOf(plane, i)));
  const stride = own.x.length;
  const source = (own.smooth ?? own).field.values;

  const [flat, blended] = [0, 1].map(() => new Float64Array(columns * lines).fill(NaN));
  for (let line = 0; line < lines; line++) {
    await context.breathe();
    for (let column = 0; column < columns; column++) {
      const place = plane.inverse(x[column], y[line]);
      const across = place && locateX(place[0]);
      const up = across && locateY(place[1]);
      if (!up) continue;
      const along = (row: number) =>
        between(source[across.cell + row * stride], source[across.to + row * stride], across.share);
      const node = column + line * columns;
      flat[node] = own.field.values[across.cell + up.cell * stride];
      blended[node] = between(along(up.cell), along(up.to), up.share);
    }
  }
  const surface = { ...own, x, y, field: { values: flat } };
  return { ...surface, smooth: own.smooth && { ...surface, field: { values: blended } } };
}

/**
 * Undefined where the rows lie on a grid of the plane at least as well, as a grid of degrees does
 * under Mercator's projection. `colored` has every value, in view or not.
 */
export async function bentLevelsOf(inPlane: Answers[], context: Context) {
  const plane = context.plane!;
  if (plane.names.length !== 2) return undefined;
  const answers = await ownAnswersOf(context);
  const [ownCells, planeCells] = [cellsOfGrid(answers), cellsOfGrid(inPlane)];
  // A grid that has both −180° and 180° has a line fewer in the plane, where those two meet.
  if (ownCells === planeCells || ownCells >= 2 * planeCells) return undefined;

  const own = await levelsOf(answers, { ...context, shared: { x: undefined, y: undefined } });
  const levels: Levels[] = [];
  for (const one of own) {
    levels.push(one.field.values.length > 0 ? await resampled(one, plane, context) : one);
  }
  return { levels, colored: own.map(({ field }) => field.values) };
}
