/**
 * Some drivers draw nothing, or nonsense, without an error. So the shaders of each kind of mark first
 * paint a small known layer, and must agree with the CPU.
 */
import { Job } from "../../core/job.js";
import { WrongAnswer } from "../../gl/context.js";
import type { Device } from "../../gl/device.js";
import { cellCount, evenEdges, hexesOver } from "../../grid/cells.js";
import { withSheet } from "../canvas/sheet.js";
import { rasterize } from "../raster/rasterize.js";
import type { BulkLayer } from "../scene.js";
import type { Stops } from "../stops.js";
import type { View } from "../view.js";
import { PaintTable, Uploads } from "./command.js";
import { drawingOf, drawPanels } from "./draw.js";

const KNOWN_SIDE = 24;
const KNOWN_VIEW: View = {
  box: { x: 0, y: 0, width: KNOWN_SIDE, height: KNOWN_SIDE },
  ratio: 1,
  x: { from: 0, to: 1, length: KNOWN_SIDE },
  y: { from: 1, to: 0, length: KNOWN_SIDE },
};
const KNOWN_STOPS: Stops = {
  values: Float64Array.of(-1, 0.5, 1.5, 9),
  lowest: 0,
  fills: [
    [0, 0, 0, 0],
    [200, 40, 40, 255],
    [40, 200, 40, 255],
    [40, 40, 200, 255],
    [0, 0, 0, 0],
  ],
  lines: [],
};
/** The two painters smooth edges a little differently, and some browsers add noise to a canvas. */
const MOST_MEAN_ERROR = 6;

/** Small layers that take the same shaders as `like` may. */
function knownLayersLike(like: BulkLayer): BulkLayer[] {
  const stops = KNOWN_STOPS;
  const fieldOf = (length: number) => ({ values: Float64Array.from({ length }, (_, i) => i % 3) });
  const edgesOf = (bins: number) => evenEdges(0, 1, bins);
  if (like.type === "surface") {
    return [
      {
        type: "surface",
        x: edgesOf(1),
        y: edgesOf(1),
        field: fieldOf(4),
        fill: true,
        stops,
        gaps: [],
      },
    ];
  }
  if (like.type !== "cells") {
    return [
      {
        type: "points",
        x: [0.3, 0.7],
        y: [0.3, 0.7],
        color: "#c82828",
        cex: 2,
        pch: 15,
        stride: 1,
      },
    ];
  }
  if (like.cells.shape === "hex") {
    const cells = hexesOver([0, 1], [0, 1], 2, 1);
    return [{ type: "cells", cells, fill: fieldOf(cellCount(cells)), stops }];
  }
  // Cells wider than a pixel and cells narrower than one have shaders of their own.
  return [4, KNOWN_SIDE + 1].map((columns) => {
    const cells = { shape: "rect", xEdges: edgesOf(columns), yEdges: edgesOf(2) } as const;
    return { type: "cells", cells, fill: fieldOf(2 * columns), stops };
  });
}

/** Colours are weighted by their alpha, since that of a nearly clear pixel is mostly rounding. */
function meanError(found: Uint8ClampedArray, expected: Uint8ClampedArray): number {
  const weighted = (bytes: Uint8ClampedArray, i: number) =>
    i % 4 === 3 ? bytes[i] : (bytes[i] * bytes[i | 3]) / 255;
  let total = 0;
  for (let i = 0; i < found.length; i++)
    total += Math.abs(weighted(found, i) - weighted(expected, i));
  return total / found.length;
}

/** Paints a known layer, takes it by a picture's way to the page, and compares it with the CPU's. */
async function paintsRightly(device: Device, layer: BulkLayer): Promise<boolean> {
  const size = { width: KNOWN_SIDE, height: KNOWN_SIDE };
  const supplies = { device, uploads: new Uploads(), table: new PaintTable(), job: new Job() };
  const expected = await rasterize([layer], KNOWN_VIEW, supplies.job);
  let error = 0;
  try {
    const drawing = await drawingOf(layer, KNOWN_VIEW, supplies);
    await withSheet({ ...size, inMemory: true }, async (sheet) => {
      drawPanels(device, [{ view: KNOWN_VIEW, drawings: [drawing!] }], supplies.table, size);
      sheet.drawImage(device.canvas, 0, 0);
      // A failure that the driver reports is no lie, so it must not be remembered as one.
      device.checkErrors("paint a check with a known answer");
      error = meanError(sheet.getImageData(0, 0, size.width, size.height).data, expected);
    });
  } finally {
    supplies.uploads.destroy();
  }
  return error <= MOST_MEAN_ERROR;
}

const newVerdicts = () => new Map<string, boolean>();

/** A device is checked once for each kind of mark. */
export async function checkShadersFor(device: Device, layer: BulkLayer): Promise<void> {
  const verdicts = device.cached(newVerdicts);
  const kind = layer.type === "cells" ? layer.cells.shape : layer.type;
  if (!verdicts.has(kind)) {
    let isRight = true;
    for (const known of knownLayersLike(layer)) isRight &&= await paintsRightly(device, known);
    verdicts.set(kind, isRight);
  }
  if (!verdicts.get(kind)) throw new WrongAnswer(device.renderer);
}
