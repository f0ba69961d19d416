/** A chart as a PNG file. It loads when `toPNG` is first called. */
import { PlotError } from "../../core/errors.js";
import { Job } from "../../core/job.js";
import { PIXELS_AN_INCH } from "../../core/lengths.js";
import { checkLimit } from "../../core/limits.js";
import { checkOptions, POSITIVE } from "../../core/options.js";
import { Painter } from "../../render/painter.js";
import { DPI, withResolution } from "../../render/png.js";
import type { Scene } from "../../render/scene.js";
import { largestRatio } from "./mount.js";

export interface PngOptions {
  /** Pixels for each CSS pixel. Default 1. */
  scale?: number;
  /** In place of `scale`: pixels for each inch, which the file then records. An inch is 96 CSS pixels. */
  dpi?: number;
}

/** Paints afresh, so that a larger image is sharper, and not merely enlarged. */
export async function pngOf(scene: Scene, options: PngOptions): Promise<Blob> {
  checkOptions(options, { scale: POSITIVE, dpi: DPI });
  const { scale, dpi } = options;
  if (scale && dpi) {
    throw new PlotError("bad-option", "scale and dpi both set the pixels. Give only one of them.");
  }
  const pixelRatio = dpi ? dpi / PIXELS_AN_INCH : (scale ?? 1);
  const cure = `Lower ${dpi ? "dpi" : "scale"}, or use toSVG.`;
  const { figure } = scene.layout;
  const [wanted, most] = [pixelRatio, largestRatio(figure)].map((ratio) =>
    Math.floor(ratio * figure.width),
  );
  checkLimit(wanted, most, "pixels across this figure's image", cure);

  const canvas = new OffscreenCanvas(1, 1);
  const painter = new Painter();
  const format = { type: "image/png" };
  try {
    await painter.paint(canvas, scene, { pixelRatio, job: new Job() });
    const image = await canvas.convertToBlob(format);
    if (!dpi) return image;
    return new Blob([withResolution(new Uint8Array(await image.arrayBuffer()), dpi)], format);
  } catch (error) {
    if (error instanceof PlotError) throw error;
    const message = `The browser could not make an image this large. ${cure}`;
    throw new PlotError("limit-exceeded", message, { cause: error });
  } finally {
    painter.destroy();
  }
}
