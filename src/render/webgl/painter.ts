/** Draws the bulk marks of all panels on the shared WebGL canvas, and copies them to the stage. */
import { Scope } from "../../core/scope.js";
import { checkNotLost, GpuFailure, isHidden } from "../../gl/context.js";
import type { Device } from "../../gl/device.js";
import { untilDone, untilIdle } from "../../gl/read.js";
import { scratchOf } from "../../gl/texture.js";
import type { GlFrame, Picture } from "../canvas/figure.js";
import { resize } from "../canvas/sheet.js";
import type { BulkLayer } from "../scene.js";
import type { View } from "../view.js";
import { checkShadersFor } from "./check.js";
import { PaintTable, Uploads, type Drawing } from "./command.js";
import { drawingOf, drawPanels } from "./draw.js";

/** A GPU is given a layer of points only if it can be expected to paint them in this time. */
const MOST_POINTS_MS = 250;
const POINTS_GROWTH = 4;

/** The largest trial of points so far. Every GPU is trusted with the first. */
const newPointsTrial = () => ({ points: 2 ** 10, milliseconds: 0 });

/** The quicker of two runs, since other work on the page can delay one. */
async function timeOnGpu({ gl }: Device, draw: () => void): Promise<number> {
  let least = Infinity;
  for (let run = 0; run < 2; run++) {
    await untilDone(gl);
    const start = performance.now();
    draw();
    await untilDone(gl);
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

/**
 * Whether the GPU can paint this many points in good time. One draw of millions could hang a slow
 * GPU, so it is timed on a few of them, and then on four times as many for as long as it keeps up.
 */
async function keepsUpWith(device: Device, points: number, drawFirst: (count: number) => void) {
  const trial = device.cached(newPointsTrial);
  for (;;) {
    const count = Math.min(points, POINTS_GROWTH * trial.points);
    if ((trial.milliseconds * count) / trial.points > MOST_POINTS_MS) return false;
    if (count === points) return true;
    if (isHidden()) return false;
    const milliseconds = await timeOnGpu(device, () => drawFirst(count));
    if (isHidden()) return false;
    Object.assign(trial, { points: count, milliseconds });
  }
}

export class GlPainter {
  private readonly uploads = new Uploads();
  private readonly scope = new Scope();
  private framesOpen = 0;

  constructor(readonly device: Device) {
    scratchOf(device).holdFor(this.scope);
    this.scope.own(this.uploads);
    this.scope.defer(() => resize(device.canvas, { width: 1, height: 1 }));
  }

  /** Ends with the frame's one check for errors. Afterwards, frees the uploads that it did not use. */
  async withFrame(picture: Picture, compose: (frame: GlFrame) => Promise<void>): Promise<void> {
    const { device, uploads } = this;
    const { size, stage, job } = picture;
    const table = new PaintTable();
    const fits = Math.max(size.width, size.height) <= device.maxTextureSize;
    const ready = new Map<BulkLayer, Drawing>();
    async function isQuickEnough(layer: BulkLayer, view: View, { paint }: Drawing) {
      if (layer.type !== "points") return true;
      const drawFirst = (count: number): void => {
        const drawings = [{ paint: { ...paint, values: { ...paint.values, count } } }];
        drawPanels(device, [{ view, drawings }], table, size);
      };
      return keepsUpWith(device, layer.x.length, drawFirst);
    }
    const frame: GlFrame = {
      async accept(layer, view) {
        checkNotLost(device.gl);
        const drawing = fits && (await drawingOf(layer, view, { device, uploads, table, job }));
        if (drawing) {
          await checkShadersFor(device, layer);
          if (await isQuickEnough(layer, view, drawing)) ready.set(layer, drawing);
        }
        await job.breathe();
        return ready.has(layer);
      },
      draw: async (runs) => {
        await untilIdle(device.gl);
        job.throwIfCancelled();
        if (this.scope.closed) throw new GpuFailure("was given up in mid-paint");
        const panels = runs.map(({ view, layers }) => ({
          view,
          drawings: layers.map((layer) => ready.get(layer)!),
        }));
        drawPanels(device, panels, table, size);
        stage.drawImage(device.canvas, 0, 0);
      },
    };

    uploads.beginPaint();
    this.framesOpen++;
    try {
      await compose(frame);
      await untilDone(device.gl);
      device.checkErrors("make the picture");
      uploads.finishPaint();
    } finally {
      if (--this.framesOpen === 0) uploads.sweep();
    }
  }

  destroy(): void {
    this.scope.close();
  }
}
