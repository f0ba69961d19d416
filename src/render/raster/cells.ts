/** Paints bins, hexagons and free rectangles on the CPU. */
import { clamp } from "../../core/numbers.js";
import type { Steps } from "../../core/steps.js";
import type { HexCells, RectCells } from "../../grid/cells.js";
import type { RectsMark } from "../../panels/marks.js";
import { parseColor } from "../../scale/color.js";
import { cellColorer, lookUpBins, type BinLookup } from "../cells.js";
import { areTiny, hexagonRows, hexPlacementOf } from "../hexagons.js";
import { layRow, mix, over, pixelAt, type Pixel, type Raster } from "../pixel.js";
import type { CellsLayer } from "../scene.js";
import { crispPixels } from "../shapes.js";
import { inksOf, rankOf } from "../stops.js";
import { toPixel, type Span } from "../view.js";

const ROWS_PER_STEP = 32;

function repeatsLast({ middle, first, last }: BinLookup, i: number): boolean {
  return (
    i > 0 && middle[i] === middle[i - 1] && first[i] === first[i - 1] && last[i] === last[i - 1]
  );
}

/**
 * Returns the function that gives a cell's height on the colour scale: its rank, or its opacity where
 * it has a colour of its own. A clear cell has -1.
 */
function cellRanker({ fill, stops }: CellsLayer): (cell: number) => number {
  if (ArrayBuffer.isView(fill)) return (cell) => fill[4 * cell + 3] || -1;
  const { values } = fill;
  const colors = inksOf(stops).fills;
  return (cell) => {
    if (Number.isNaN(values[cell])) return -1;
    const rank = rankOf(stops.values, values[cell]);
    return colors[rank] === 0 ? -1 : rank;
  };
}

/**
 * For each pixel, a bin on either side that is far enough away to be no part of a feature within it.
 * Where a pixel has one bin, both are that bin.
 */
function binsAround({ first, last }: BinLookup, bins: number): Int32Array[] {
  return [-1, 1].map((side) =>
    first.map((start, i) => {
      const away = 3 * (last[i] - start);
      const [near, other] = [start + side * away, start - side * away];
      return clamp(near >= 0 && near < bins ? near : other, 0, bins - 1);
    }),
  );
}

function contrastOf(rank: number, ground: number): number {
  if (rank < 0) return -1;
  return rank >= ground ? 2 * (rank - ground) + 1 : 2 * (ground - rank);
}

/** shaders/paint-cells.frag follows the same steps. */
export function* rasterCells(raster: Raster, layer: CellsLayer, cells: RectCells): Steps {
  const { view } = raster;
  const columns = lookUpBins(view.x, cells.xEdges);
  const rows = lookUpBins(view.y, cells.yEdges);
  const stride = cells.xEdges.length - 1;
  const colorOf = cellColorer(layer);
  const rankAt = cellRanker(layer);
  const [xBefore, xAfter] = binsAround(columns, stride);
  const [yBefore, yAfter] = binsAround(rows, cells.yEdges.length - 1);
  const line = new Int32Array(view.x.length);
  const repeats = Uint8Array.from(line, (_, x) => +repeatsLast(columns, x));
  const areFine = columns.most > 1 || rows.most > 1;

  /** Of the bins in a pixel, the one that stands out most from those around. A higher one wins a tie. */
  function outstandingIn(x: number, y: number): number {
    const before = rankAt(xBefore[x] + yBefore[y] * stride);
    const ground = Math.min(before, rankAt(xAfter[x] + yAfter[y] * stride));
    let best = columns.middle[x] + rows.middle[y] * stride;
    let most = contrastOf(rankAt(best), ground);
    for (let row = rows.first[y]; row <= rows.last[y]; row++) {
      for (let column = columns.first[x]; column <= columns.last[x]; column++) {
        const contrast = contrastOf(rankAt(column + row * stride), ground);
        if (contrast <= most) continue;
        most = contrast;
        best = column + row * stride;
      }
    }
    return best;
  }

  function colorLine(y: number): void {
    const start = rows.middle[y] * stride;
    for (let x = 0; x < line.length; x++) {
      if (repeats[x]) line[x] = line[x - 1];
      else if (columns.middle[x] < 0) line[x] = 0;
      else if (areFine) line[x] = colorOf(outstandingIn(x, y));
      else line[x] = colorOf(start + columns.middle[x]);
    }
  }

  for (let y = 0; y < view.y.length; y++) {
    if (rows.middle[y] < 0) continue;
    if (!repeatsLast(rows, y)) colorLine(y);
    layRow(raster, line, y);
    if (y % ROWS_PER_STEP === 0) yield;
  }
}

/** Paints hexagons that are smaller than pixels as dots. Of those in one pixel, the highest shows. */
function* dotHexagons({ view, pixels }: Raster, layer: CellsLayer, cells: HexCells): Steps {
  const colorOf = cellColorer(layer);
  const { dx, dy } = hexPlacementOf(cells, view);
  const [width, height] = [view.x.length, view.y.length];
  const rankAt = cellRanker(layer);
  const shown = new Int32Array(pixels.length).fill(-1);
  const pixelsOf = (centre: number, size: number, length: number) => {
    const first = Math.min(Math.round(centre - Math.abs(size) / 2), Math.floor(centre));
    const end = Math.max(Math.round(centre + Math.abs(size) / 2), first + 1);
    return [Math.max(first, 0), Math.min(end, length)];
  };
  for (const hexagons of hexagonRows(cells, view, colorOf)) {
    for (const hexagon of hexagons) {
      const [left, right] = pixelsOf(hexagon.x, dx, width);
      const [top, bottom] = pixelsOf(hexagon.y, dy, height);
      for (let y = top; y < bottom; y++) {
        for (let i = y * width + left; i < y * width + right; i++) {
          if (shown[i] < 0 || rankAt(hexagon.cell) > rankAt(shown[i])) shown[i] = hexagon.cell;
        }
      }
    }
    yield;
  }
  shown.forEach((cell, i) => {
    if (cell >= 0) pixels[i] = over(colorOf(cell), pixels[i]);
  });
}

/**
 * A pixel takes the colour of the nearest centre. At an edge it is mixed with that of the next
 * nearest, so that no seam shows. shaders/paint-hexagons.frag follows the same steps.
 */
export function* rasterHexagons(raster: Raster, layer: CellsLayer, cells: HexCells): Steps {
  const { view, pixels } = raster;
  const placement = hexPlacementOf(cells, view);
  if (areTiny(placement)) return yield* dotHexagons(raster, layer, cells);
  const { x0, y0, dx, dy } = placement;
  const { columns, rows } = cells;
  const colorOf = cellColorer(layer);
  const colorAt = (column: number, row: number): Pixel =>
    column >= 0 && column < columns && row >= 0 && row < rows ? colorOf(column + row * columns) : 0;
  const slantScale = 1 / Math.hypot(1 / dx, 1.5 / dy);

  function paintRow(y: number): void {
    const v = (y + 0.5 - y0) / dy;
    const lower = Math.floor(v);
    const lowerShift = (lower & 1) / 2;
    const lean = 0.75 * (2 * (v - lower) - 1);
    let known = NaN;
    let knownRow = NaN;
    let inside = 0;
    for (let x = 0, out = y * view.x.length; x < view.x.length; x++, out++) {
      const u = (x + 0.5 - x0) / dx;
      const lowerColumn = Math.floor(u - lowerShift + 0.5);
      const upperColumn = Math.floor(u + lowerShift);
      const lowerU = u - lowerShift - lowerColumn;
      const upperU = u - 0.5 + lowerShift - upperColumn;
      // The difference of the squared distances to the two centres.
      const excess = lowerU * lowerU - upperU * upperU + lean;
      const isLower = excess <= 0;
      const column = isLower ? lowerColumn : upperColumn;
      const row = isLower ? lower : lower + 1;
      if (column !== known || row !== knownRow) {
        inside = colorAt((known = column), (knownRow = row));
      }

      const offset = isLower ? lowerU : upperU;
      const toSide = (0.5 - Math.abs(offset)) * Math.abs(dx);
      const toSlant = Math.abs(excess) * slantScale;
      let color = inside;
      if (toSide < 0.5 && toSide < toSlant) {
        color = mix(inside, colorAt(column + Math.sign(offset), row), 0.5 - toSide);
      } else if (toSlant < 0.5) {
        const other = isLower ? colorAt(upperColumn, lower + 1) : colorAt(lowerColumn, lower);
        color = mix(inside, other, 0.5 - toSlant);
      }
      pixels[out] = over(color, pixels[out]);
    }
  }

  for (let y = 0; y < view.y.length; y++) {
    paintRow(y);
    if (y % ROWS_PER_STEP === 0) yield;
  }
}

type Run = [start: number, end: number];

const PIXELS_PER_STEP = 1 << 18;
/** The fixed cost of a rectangle, counted in pixels. */
const PIXELS_A_RECT = 32;

/** The pixels that an interval covers: whole ones, and at least one. */
function runOf(span: Span, from: number, to: number): Run {
  const a = toPixel(span, from);
  const b = toPixel(span, to);
  const start = Math.round(Math.min(a, b));
  const end = Math.round(Math.max(a, b));
  return end > start ? [start, end] : [Math.floor((a + b) / 2), Math.floor((a + b) / 2) + 1];
}

/** Fills a rectangle, and returns the number of pixels that it covered. */
function fillBox({ view, pixels }: Raster, xs: Run, ys: Run, color: Pixel): number {
  const width = view.x.length;
  const left = Math.max(xs[0], 0);
  const right = Math.min(xs[1], width);
  const bottom = Math.min(ys[1], view.y.length);
  let covered = 0;
  for (let y = Math.max(ys[0], 0); y < bottom && left < right; y++) {
    for (let i = y * width + left; i < y * width + right; i++) pixels[i] = over(color, pixels[i]);
    covered += right - left;
  }
  return covered;
}

export function* rasterRects(raster: Raster, mark: RectsMark): Steps {
  const { view } = raster;
  const border = mark.border ? pixelAt(parseColor(mark.border)) : 0;
  const thickness = crispPixels(view.ratio);
  const lineAt = (edge: number): Run => {
    const start = edge - Math.ceil(thickness / 2);
    return [start, start + thickness];
  };

  let work = 0;
  for (let i = 0; i < mark.x1.length; i++) {
    if ((work += PIXELS_A_RECT) > PIXELS_PER_STEP) {
      work = 0;
      yield;
    }
    const color = pixelAt(mark.color, i);
    if (color === 0) continue;
    const xs = runOf(view.x, mark.x1[i], mark.x2[i]);
    const ys = runOf(view.y, mark.y1[i], mark.y2[i]);
    work += fillBox(raster, xs, ys, color);
    if (border === 0) continue;
    const [left, right] = xs.map(lineAt);
    const [top, bottom] = ys.map(lineAt);
    for (const edge of [top, bottom]) work += fillBox(raster, [left[0], right[1]], edge, border);
    for (const side of [left, right]) work += fillBox(raster, side, [top[1], bottom[0]], border);
  }
}
