/** The way into painting on a canvas, with WebGL or without. */
import { messageOf, PlotError } from "../core/errors.js";
import type { Job } from "../core/job.js";
import { checkLimit } from "../core/limits.js";
import { GpuFailure } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import { startStopwatch } from "../gl/race.js";
import { composeFigure, UnreadField, type Picture } from "./canvas/figure.js";
import { contextOf, resize, withSheet, type AnyCanvas } from "./canvas/sheet.js";
import type { Size } from "../trellis/figure.js";
import { layersOf } from "./layers.js";
import type { Scene } from "./scene.js";
import type { GlPainter } from "./webgl/painter.js";

interface PaintOptions {
  pixelRatio: number;
  device?: Device;
  job: Job;
  /** Allows short cuts: no contour labels, and a subset of a huge scatter. */
  draft?: boolean;
}

/** Past these, browsers leave a canvas blank and say nothing. */
const MOST_PIXELS = { side: 32_767, area: 2 ** 28 };

function pixelSizeOf({ layout: { figure } }: Scene, pixelRatio: number): Size {
  const width = Math.max(1, Math.round(figure.width * pixelRatio));
  const height = Math.max(1, Math.round(figure.height * pixelRatio));
  const cure = "Use a smaller figure or a lower scale.";
  checkLimit(Math.max(width, height), MOST_PIXELS.side, "pixels on a side of the picture", cure);
  checkLimit(width * height, MOST_PIXELS.area, "pixels in the picture", cure);
  return { width, height };
}

/** Paints scenes on a 2D canvas, and keeps on the GPU what the next scene may use again. */
export class Painter {
  private gl: GlPainter | undefined;
  private isDestroyed = false;
  private started = 0;
  /** Which paint each canvas shows, so that a slow one cannot cover a newer one. */
  private readonly shown = new WeakMap<AnyCanvas, number>();

  /**
   * Gives the time that painting took, in milliseconds, without the work that both painters share.
   * It is undefined if it says nothing of the next picture's, as when shaders had to be compiled.
   * The canvas changes only at the end, so a paint that fails leaves the last picture.
   */
  async paint(canvas: AnyCanvas, scene: Scene, options: PaintOptions): Promise<number | undefined> {
    const { pixelRatio, device, job, draft } = options;
    const turn = ++this.started;
    const size = pixelSizeOf(scene, pixelRatio);
    // Under software GL, a copy to an accelerated canvas takes longer than the painting does.
    const inMemory = !device || device.isSoftware;
    const visible = contextOf(canvas, { willReadFrequently: inMemory });
    const panels = await layersOf(scene, { pixelRatio, job, draft });

    const elapsed = startStopwatch();
    await withSheet({ ...size, inMemory }, async (stage) => {
      await this.compose({ scene, panels, size, pixelRatio, stage, job }, device);
      this.throwIfStopped(job);
      if (turn < (this.shown.get(canvas) ?? 0)) return;
      this.shown.set(canvas, turn);
      resize(canvas, size);
      visible.resetTransform();
      visible.clearRect(0, 0, size.width, size.height);
      visible.drawImage(stage.canvas, 0, 0);
    });
    return elapsed();
  }

  /** Safe twice, and in mid-paint. */
  destroy(): void {
    this.isDestroyed = true;
    this.releaseGpu();
  }

  private async compose(picture: Picture, device: Device | undefined): Promise<void> {
    if (this.gl?.device !== device) this.releaseGpu();
    if (!device) return composeFigure(picture);
    try {
      const { GlPainter } = await import("./webgl/painter.js");
      this.throwIfStopped(picture.job);
      this.gl ??= new GlPainter(device);
      await this.gl.withFrame(picture, (frame) => composeFigure(picture, frame));
    } catch (error) {
      this.throwIfStopped(picture.job);
      if (error instanceof UnreadField || error instanceof GpuFailure) throw error;
      // If a mark is itself at fault, the CPU fails in turn, and the GPU is not blamed.
      throw new GpuFailure(`could not paint the picture (${messageOf(error)})`);
    }
  }

  private releaseGpu(): void {
    this.gl?.destroy();
    this.gl = undefined;
  }

  private throwIfStopped(job: Job): void {
    job.throwIfCancelled();
    if (this.isDestroyed) throw new PlotError("destroyed", "The plot has been destroyed.");
  }
}
