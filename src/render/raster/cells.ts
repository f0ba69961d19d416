/** shaders/paint-cells.frag does the same. */
import type { Steps } from "../../core/steps.js";
import type { RectCells } from "../../grid/cells.js";
import { cellColorer } from "../cell-colors.js";
import type { CellsLayer } from "../layers.js";
import { lookUpBins, type BinLookup } from "../lookup.js";
import type { Pixel } from "../pixel.js";
import { layRow, type Raster } from "./raster.js";

const ROWS_A_SLICE = 32;

function repeatsLast({ middle, first, last }: BinLookup, i: number): boolean {
  return (
    i > 0 && middle[i] === middle[i - 1] && first[i] === first[i - 1] && last[i] === last[i - 1]
  );
}

export function* rasterCells(raster: Raster, layer: CellsLayer, cells: RectCells): Steps {
  const { view } = raster;
  const columns = lookUpBins(view.x, cells.xEdges);
  const rows = lookUpBins(view.y, cells.yEdges);
  const stride = cells.xEdges.length - 1;
  const colorOf = cellColorer(layer);
  const line = new Int32Array(view.x.length);
  const repeats = Uint8Array.from(line, (_, x) => +repeatsLast(columns, x));
  const areFine = columns.most > 1 || rows.most > 1;

  /** Where bins are smaller than pixels, an empty one gives way to any that is not. */
  function anyColorIn(x: number, y: number): Pixel {
    for (let row = rows.first[y]; row <= rows.last[y]; row++) {
      for (let column = columns.first[x]; column <= columns.last[x]; column++) {
        const color = colorOf(column + row * stride);
        if (color !== 0) return color;
      }
    }
    return 0;
  }

  function colorLine(y: number): void {
    const start = rows.middle[y] * stride;
    for (let x = 0; x < line.length; x++) {
      if (repeats[x]) line[x] = line[x - 1];
      else if (columns.middle[x] < 0) line[x] = 0;
      else if (areFine) line[x] = colorOf(start + columns.middle[x]) || anyColorIn(x, y);
      else line[x] = colorOf(start + columns.middle[x]);
    }
  }

  for (let y = 0; y < view.y.length; y++) {
    if (rows.middle[y] < 0) continue;
    if (!repeatsLast(rows, y)) colorLine(y);
    layRow(raster, line, y);
    if (y % ROWS_A_SLICE === 0) yield;
  }
}
