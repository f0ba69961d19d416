/** Bulk marks as pixels, made on the CPU and with no DOM. */
import type { Job } from "../../core/job.js";
import { run, type Steps } from "../../core/steps.js";
import type { BulkLayer } from "../layers.js";
import { unmultiply } from "../pixel.js";
import type { View } from "../view.js";
import { rasterCells } from "./cells.js";
import type { Raster } from "./raster.js";
import { rasterSurface } from "./surface.js";

const PIXELS_A_SLICE = 1 << 16;

async function slicesOf(raster: Raster, layer: BulkLayer): Promise<Steps> {
  switch (layer.type) {
    case "surface":
      return rasterSurface(raster, layer);
    case "points":
      return (await import("./points.js")).rasterPoints(raster, layer);
    case "rects":
      return (await import("./rects.js")).rasterRects(raster, layer);
    case "cells":
      if (layer.cells.shape === "rect") return rasterCells(raster, layer, layer.cells);
      return (await import("./hexagons.js")).rasterHexagons(raster, layer, layer.cells);
  }
}

/** Plain RGBA bytes, as `ImageData` and PNG hold them. */
export async function rasterize(layers: BulkLayer[], view: View, job: Job) {
  const pixels = new Int32Array(view.x.length * view.y.length);
  for (const layer of layers) {
    await run(await slicesOf({ view, pixels, isBlank: layer === layers[0] }, layer), job);
  }
  for (let start = 0; start < pixels.length; start += PIXELS_A_SLICE) {
    unmultiply(pixels.subarray(start, start + PIXELS_A_SLICE));
    await job.breathe();
  }
  return new Uint8ClampedArray(pixels.buffer);
}
