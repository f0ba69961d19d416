/** What the painters of cells share: the bins under each pixel, and the colour of each cell. */
import { binOf } from "../grid/cells.js";
import { ascendingPixels } from "./lookup.js";
import { pixelAt, type Pixel } from "./pixel.js";
import type { CellsLayer } from "./scene.js";
import { inksOf, rankOf } from "./stops.js";
import type { Span } from "./view.js";

export interface BinLookup {
  /** The bin at each pixel's middle, or else one within the pixel, or -1. */
  middle: Int32Array;
  /** The run of bins too thin to show in any other pixel. It includes `middle`. */
  first: Int32Array;
  last: Int32Array;
  /** The length of the longest run. */
  most: number;
}

export function lookUpBins(span: Span, edges: Float64Array): BinLookup {
  const { sign, pixels } = ascendingPixels(span, edges);
  const middle = new Int32Array(span.length).map((_, i) => binOf(pixels, sign * (i + 0.5)));
  const lookup = { middle, first: middle.slice(), last: middle.slice(), most: 1 };
  const { first, last } = lookup;
  const shown = new Set(middle);
  for (let bin = 0; bin < edges.length - 1; bin++) {
    const i = Math.floor((sign * (pixels[bin] + pixels[bin + 1])) / 2);
    if (!(i >= 0 && i < span.length) || shown.has(bin)) continue;
    if (middle[i] < 0) middle[i] = first[i] = last[i] = bin;
    first[i] = Math.min(first[i], bin);
    last[i] = Math.max(last[i], bin);
    lookup.most = Math.max(lookup.most, last[i] - first[i] + 1);
  }
  return lookup;
}

/** Returns the function that gives a cell's colour, which is 0 for a clear cell. */
export function cellColorer({ fill, stops }: CellsLayer): (cell: number) => Pixel {
  if (ArrayBuffer.isView(fill)) return (cell) => pixelAt(fill, cell);
  const { values } = fill;
  const colors = inksOf(stops).fills;
  return (cell) => (Number.isNaN(values[cell]) ? 0 : colors[rankOf(stops.values, values[cell])]);
}
