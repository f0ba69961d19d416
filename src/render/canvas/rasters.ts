/** Puts the CPU's pixels on a picture's stage. */
import { Spare } from "../../core/spare.js";
import { parseColor } from "../../scale/color.js";
import type { BulkLayer } from "../layers.js";
import { pixelAt, type Pixel } from "../pixel.js";
import { rasterize } from "../raster/rasterize.js";
import type { Picture, Run } from "./figure.js";
import { withSheet } from "./sheet.js";

const panelRoom = new Spare();

async function putPanels(
  runs: Run<BulkLayer>[],
  context: CanvasRenderingContext2D,
  { job, ground }: Pick<Picture, "job"> & { ground?: Pixel },
): Promise<void> {
  for (const { view, layers } of runs) {
    const { x, y, width, height } = view.box;
    const room = panelRoom.take(width * height * Int32Array.BYTES_PER_ELEMENT);
    const pixels = new Int32Array(room, 0, width * height).fill(0);
    const bytes = await rasterize(layers, view, job, { pixels, ground });
    context.putImageData(new ImageData(bytes, width), x, y);
    panelRoom.giveBack(room);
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
