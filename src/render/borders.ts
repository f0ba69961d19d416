/** The outlines of cells as paths. Each side is drawn once, so translucent borders are even. */
import type { Job } from "../core/job.js";
import { clamp } from "../core/numbers.js";
import { sizeOf, type HexCells, type RectCells } from "../grid/cells.js";
import type { PathShape } from "../panels/marks.js";
import type { Point } from "../trellis/figure.js";
import { cellColorer } from "./cells.js";
import { cornersOf, hexagonRows, hexPlacementOf } from "./hexagons.js";
import type { CellsLayer } from "./scene.js";
import { crispPixels } from "./shapes.js";
import { toPixel, type Span, type View } from "./view.js";

type IsShown = (column: number, row: number) => boolean;

const BREAK: Point = [NaN, NaN];
/** Cells smaller than this many CSS pixels get no borders, which would hide them. */
const SMALLEST_CELL = 2;
/** A canvas strokes many short paths far sooner than one long one. */
const POINTS_A_PATH = 600;

/** The pixel of each border line along an axis, and the range of the cells that are in view. */
function linesAlong(span: Span, edges: Float64Array, snapWidth: number) {
  const margin = 8 + snapWidth;
  const at = edges.map((edge) => {
    const pixel = clamp(toPixel(span, edge), -margin, span.length + margin);
    return snapWidth ? Math.round(pixel - snapWidth / 2) + snapWidth / 2 : pixel;
  });
  const first = at.findIndex((_, i) => i + 1 < at.length && at[i + 1] !== at[i]);
  const end = at.findLastIndex((_, i) => i > 0 && at[i - 1] !== at[i]);
  return { at, first, end, cellSize: Math.abs(at[end] - at[first]) / (end - first) };
}

function* rectSides(cells: RectCells, view: View, isShown: IsShown, snapWidth: number) {
  const columns = linesAlong(view.x, cells.xEdges, snapWidth);
  const rows = linesAlong(view.y, cells.yEdges, snapWidth);
  if (!(Math.min(columns.cellSize, rows.cellSize) >= SMALLEST_CELL * view.ratio)) return;
  for (const isHorizontal of [true, false]) {
    const [along, across] = isHorizontal ? [columns, rows] : [rows, columns];
    // Lines run on for half their width, to fill the corners.
    const overrun = (Math.sign(along.at[along.end] - along.at[along.first]) * (snapWidth || 1)) / 2;
    const shown: IsShown = isHorizontal ? isShown : (i, line) => isShown(line, i);
    for (let line = across.first; line <= across.end; line++) {
      const point = (at: number): Point =>
        isHorizontal ? [at, across.at[line]] : [across.at[line], at];
      const points: Point[] = [];
      let isDrawing = false;
      for (let i = along.first; i <= along.end; i++) {
        const isSide = i < along.end && (shown(i, line) || shown(i, line - 1));
        if (isSide && !isDrawing) points.push(point(along.at[i] - overrun));
        if (!isSide && isDrawing) points.push(point(along.at[i] + overrun), BREAK);
        isDrawing = isSide;
      }
      yield points;
    }
  }
}

function* hexSides(cells: HexCells, view: View, isShown: IsShown) {
  const placement = hexPlacementOf(cells, view);
  if (Math.abs(placement.dx) < SMALLEST_CELL * view.ratio) return;
  const test = (cell: number) => isShown(cell % cells.columns, Math.floor(cell / cells.columns));
  for (const hexagons of hexagonRows(cells, view, test)) {
    for (const hexagon of hexagons) {
      const { column, row } = hexagon;
      const corners = cornersOf(hexagon, placement);
      const points = [...corners.slice(0, 4), BREAK];
      // The other three sides belong to the neighbours there, if they are shown.
      const lowerLeft = column - 1 + (row & 1);
      if (!isShown(column - 1, row)) points.push(corners[3], corners[4], BREAK);
      if (!isShown(lowerLeft, row - 1)) points.push(corners[4], corners[5], BREAK);
      if (!isShown(lowerLeft + 1, row - 1)) points.push(corners[5], corners[0], BREAK);
      yield points;
    }
  }
}

export async function bordersOf(
  layer: CellsLayer,
  view: View,
  { snap, job }: { snap: boolean; job: Job },
): Promise<PathShape[]> {
  const { cells, border } = layer;
  const { columns, rows } = sizeOf(cells);
  const colorOf = cellColorer(layer);
  const isShown: IsShown = (column, row) =>
    column >= 0 && column < columns && row >= 0 && row < rows && !!colorOf(column + row * columns);
  const pixels = crispPixels(view.ratio);
  const isHex = cells.shape === "hex";
  const width = isHex ? 1 : pixels / view.ratio;
  const sides = isHex
    ? hexSides(cells, view, isShown)
    : rectSides(cells, view, isShown, snap ? pixels : 0);

  const paths: PathShape[] = [];
  for (const points of sides) {
    if (paths.length === 0 || paths[paths.length - 1].points.length > POINTS_A_PATH) {
      paths.push({ type: "path", points: [], stroke: border, width });
      await job.breathe();
    }
    for (const [x, y] of points) {
      paths[paths.length - 1].points.push([x / view.ratio, y / view.ratio]);
    }
  }
  return paths;
}
