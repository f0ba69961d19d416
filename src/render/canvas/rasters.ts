/** Puts the CPU's pixels on a picture's stage. */
import { parseColor } from "../../scale/color.js";
import type { BulkLayer } from "../layers.js";
import { pixelAt, type Pixel } from "../pixel.js";
import { rasterize } from "../raster/rasterize.js";
import type { Picture, Run } from "./figure.js";
import { withSheet } from "./sheet.js";

/** The first touch of new memory takes as long as painting it, so one panel's worth is kept. */
let spare: Int32Array<ArrayBuffer> | undefined;
const MOST_SPARE_PIXELS = 2 ** 20;

async function putPanels(
  runs: Run<BulkLayer>[],
  context: CanvasRenderingContext2D,
  { job, ground }: Pick<Picture, "job"> & { ground?: Pixel },
): Promise<void> {
  for (const { view, layers } of runs) {
    const { x, y, width, height } = view.box;
    const length = width * height;
    const pixels =
      spare && spare.length >= length ? spare.fill(0, 0, length) : new Int32Array(length);
    spare = undefined;
    const bytes = await rasterize(layers, view, job, { pixels, ground });
    context.putImageData(new ImageData(bytes, width), x, y);
    if (pixels.length <= MOST_SPARE_PIXELS) spare = pixels;
  }
}

/**
 * Putting pixels on a canvas does not blend them. So they pass through a sheet of their own, unless
 * the panels `areBare`: hold nothing yet but the background.
 */
export async function paintRasters(runs: Run<BulkLayer>[], picture: Picture, areBare: boolean) {
  const { scene, stage, size, job } = picture;
  const ground = pixelAt(parseColor(scene.theme.background));
  if (areBare && ground >>> 24 === 255) return putPanels(runs, stage, { job, ground });
  await withSheet({ ...size, inMemory: true }, async (sheet) => {
    await putPanels(runs, sheet, { job });
    stage.drawImage(sheet.canvas, 0, 0);
  });
}
