/** The geometry of hexagonal bins, and the rule for a point on a border. */
import { binOf, type Cells, type HexCells } from "./cells.js";

/** In a regular lattice, rows are √3 / 2 as far apart as the centres within a row. */
const ROW_SPACING_SQUARED = 0.75;

/** The hexagon of a point, or -1. A tie goes to the lower row, and within a row to the right. */
export function hexOf(cells: HexCells, x: number, y: number): number {
  const { xlim, ylim } = cells;
  if (!(x >= xlim[0] && x <= xlim[1] && y >= ylim[0] && y <= ylim[1])) return -1;
  const u = (x - cells.x0) / cells.dx;
  const v = (y - cells.y0) / cells.dy;
  const lowerRow = Math.floor(v);
  const lowerShift = (lowerRow & 1) / 2;
  const upperShift = 0.5 - lowerShift;
  const lowerColumn = Math.floor(u - lowerShift + 0.5);
  const upperColumn = Math.floor(u - upperShift + 0.5);
  const lowerU = u - lowerShift - lowerColumn;
  const upperU = u - upperShift - upperColumn;
  const lowerV = v - lowerRow;
  const upperV = 1 - lowerV;
  const toLower = lowerU * lowerU + ROW_SPACING_SQUARED * lowerV * lowerV;
  const toUpper = upperU * upperU + ROW_SPACING_SQUARED * upperV * upperV;
  return toLower <= toUpper
    ? lowerColumn + lowerRow * cells.columns
    : upperColumn + (lowerRow + 1) * cells.columns;
}

export function hexCentre(cells: HexCells, cell: number): [number, number] {
  const row = Math.floor(cell / cells.columns);
  const column = cell % cells.columns;
  return [cells.x0 + (column + (row & 1) / 2) * cells.dx, cells.y0 + row * cells.dy];
}

/** `bins` hexagons across the limits, regular in a panel of `aspect` = height / width. */
export function hexesOver(
  xlim: [number, number],
  ylim: [number, number],
  bins: number,
  aspect: number,
): HexCells {
  const rowsInView = (aspect * bins) / Math.sqrt(ROW_SPACING_SQUARED);
  return {
    shape: "hex",
    x0: xlim[0],
    y0: ylim[0],
    dx: (xlim[1] - xlim[0]) / bins,
    dy: (ylim[1] - ylim[0]) / rowsInView,
    columns: bins + 1,
    rows: Math.floor(rowsInView) + 2,
    xlim,
    ylim,
  };
}

export function cellOf(cells: Cells, x: number, y: number): number {
  if (cells.shape === "hex") return hexOf(cells, x, y);
  const column = binOf(cells.xEdges, x);
  const row = binOf(cells.yEdges, y);
  return column < 0 || row < 0 ? -1 : column + row * (cells.xEdges.length - 1);
}
