/** Bulk marks as pixels, made on the CPU and with no DOM. */
import type { Job } from "../../core/job.js";
import { run, type Steps } from "../../core/steps.js";
import type { BulkLayer } from "../scene.js";
import { over, unmultiply, type Pixel, type Raster } from "../pixel.js";
import type { View } from "../view.js";
import { rasterSurface } from "./surface.js";

const PIXELS_PER_STEP = 1 << 16;

async function stepsOf(raster: Raster, layer: BulkLayer): Promise<Steps> {
  if (layer.type === "surface") return rasterSurface(raster, layer);
  if (layer.type === "points") return (await import("./points.js")).rasterPoints(raster, layer);
  const { rasterCells, rasterHexagons, rasterRects } = await import("./cells.js");
  if (layer.type === "rects") return rasterRects(raster, layer);
  if (layer.cells.shape === "rect") return rasterCells(raster, layer, layer.cells);
  return rasterHexagons(raster, layer, layer.cells);
}

function layOn(ground: Pixel, pixels: Int32Array): void {
  for (let i = 0; i < pixels.length; i++) {
    const pixel = pixels[i];
    const isPartlyClear = ((pixel >> 24) + 1) >>> 1 !== 0;
    // Clear and opaque pixels may alternate at random, so no branch tells those apart.
    pixels[i] = isPartlyClear ? over(pixel, ground) : pixel | (ground & ~(pixel >> 31));
  }
}

interface Support {
  /**
   * Zeroed memory for the panel's pixels, at the start of its buffer. By default it is allocated.
   */
  pixels?: Int32Array<ArrayBuffer>;
  /** An opaque colour to paint on. By default the result is clear where there is no mark. */
  ground?: Pixel;
}

/** Paints the layers, and returns unmultiplied RGBA bytes, as `ImageData` and PNG hold them. */
export async function rasterize(layers: BulkLayer[], view: View, job: Job, support: Support = {}) {
  const length = view.x.length * view.y.length;
  const pixels = support.pixels ?? new Int32Array(length);
  for (const layer of layers) {
    await run(await stepsOf({ view, pixels, isBlank: layer === layers[0] }, layer), job);
  }
  for (let start = 0; start < length; start += PIXELS_PER_STEP) {
    const slice = pixels.subarray(start, start + PIXELS_PER_STEP);
    if (support.ground) layOn(support.ground, slice);
    else unmultiply(slice);
    await job.breathe();
  }
  return new Uint8ClampedArray(pixels.buffer, 0, 4 * length);
}
