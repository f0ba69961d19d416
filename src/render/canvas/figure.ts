/** Composes a figure on a hidden canvas, the stage: furniture, then marks, then furniture. */
import type { Job } from "../../core/job.js";
import { Spare } from "../../core/spare.js";
import { hasUnreadField, type Shape } from "../../panels/marks.js";
import { parseColor } from "../../scale/color.js";
import { furnitureOf } from "../furniture/index.js";
import { pixelAt, type Pixel } from "../pixel.js";
import { rasterize } from "../raster/rasterize.js";
import { isCutAtEdge, isShape } from "../scene.js";
import type { BulkLayer, Layer, PanelLayers, Scene } from "../scene.js";
import type { View } from "../view.js";
import { paintShapes, paintSymbols } from "./shapes.js";
import { withSheet } from "./sheet.js";
import type { Size } from "../../trellis/figure.js";

export interface Picture {
  scene: Scene;
  panels: PanelLayers[];
  size: Size;
  pixelRatio: number;
  stage: CanvasRenderingContext2D;
  job: Job;
}

/** Layers that follow one another in a panel. */
export interface Run<T> {
  view: View;
  layers: T[];
}

/** The GPU's part in one picture. */
export interface GlFrame {
  /** Readies a layer, and says whether the GPU can draw it. */
  accept(layer: BulkLayer, view: View): Promise<boolean>;
  /** Draws accepted layers, and copies them to the stage. */
  draw(runs: Run<BulkLayer>[]): Promise<void>;
}

/** The CPU would have to paint a field that was left on the GPU, so the frame must read it first. */
export class UnreadField extends Error {}

const SHAPES_PER_STEP = 64;

/** Takes from the front of each panel's queue the layers that pass the test. */
function takeRuns<T extends Layer>(queues: PanelLayers[], test: (layer: Layer) => layer is T) {
  const runs = queues.map(({ view, layers }): Run<T> => {
    const end = layers.findIndex((layer) => !test(layer));
    return { view, layers: layers.splice(0, end < 0 ? layers.length : end) as T[] };
  });
  return runs.filter(({ layers }) => layers.length > 0);
}

async function paintPanelShapes({ view, layers }: Run<Shape>, { stage, job }: Picture) {
  const { box, ratio } = view;
  for (let start = 0; start < layers.length; start += SHAPES_PER_STEP) {
    stage.save();
    stage.beginPath();
    stage.rect(box.x, box.y, box.width, box.height);
    stage.clip();
    stage.setTransform(ratio, 0, 0, ratio, box.x, box.y);
    paintShapes(stage, layers.slice(start, start + SHAPES_PER_STEP), ratio);
    stage.restore();
    await job.breathe();
  }
}

const panelMemory = new Spare();

async function putPanels(
  runs: Run<BulkLayer>[],
  context: CanvasRenderingContext2D,
  { job, ground }: Pick<Picture, "job"> & { ground?: Pixel },
): Promise<void> {
  for (const { view, layers } of runs) {
    const { x, y, width, height } = view.box;
    const buffer = panelMemory.take(width * height * Int32Array.BYTES_PER_ELEMENT);
    const pixels = new Int32Array(buffer, 0, width * height).fill(0);
    const bytes = await rasterize(layers, view, job, { pixels, ground });
    context.putImageData(new ImageData(bytes, width), x, y);
    panelMemory.giveBack(buffer);
  }
}

/**
 * Paints bulk marks on the CPU. `putImageData` does not blend, so the pixels pass through a sheet
 * of their own, unless the panels `areBare`: they hold only the background so far.
 */
async function paintRasters(runs: Run<BulkLayer>[], picture: Picture, areBare: boolean) {
  const { scene, stage, size, job } = picture;
  const ground = pixelAt(parseColor(scene.theme.ground ?? scene.theme.background));
  if (areBare && ground >>> 24 === 255) return putPanels(runs, stage, { job, ground });
  await withSheet({ ...size, inMemory: true }, async (sheet) => {
    await putPanels(runs, sheet, { job });
    stage.drawImage(sheet.canvas, 0, 0);
  });
}

/** Clips the stage to the part of each panel that lies within the plane's edge. */
function clipAtEdges({ stage, panels }: Picture): void {
  stage.beginPath();
  for (const { view, edge } of panels) {
    const { x, y, width, height } = view.box;
    if (!edge) stage.rect(x, y, width, height);
    edge?.forEach((point, i) => stage[i ? "lineTo" : "moveTo"](x + point[0], y + point[1]));
  }
  stage.clip();
}

/**
 * Paints the layers of all panels in rounds: a run on the GPU, a run on the CPU, then a run of
 * shapes. Panels do not overlap, so they share each round, and one round usually does. Where
 * a plane's edge is in view, every other round is clipped there.
 */
async function paintMarks(picture: Picture, arePanelsBare: boolean, gl?: GlFrame): Promise<void> {
  const onGpu = new Set<Layer>();
  for (const { view, layers } of picture.panels) {
    for (const layer of layers) {
      if (isShape(layer)) continue;
      if (await gl?.accept(layer, view)) onGpu.add(layer);
      else if (hasUnreadField(layer)) throw new UnreadField();
    }
  }
  const isOnGpu = (layer: Layer): layer is BulkLayer => onGpu.has(layer);
  const isOnCpu = (layer: Layer): layer is BulkLayer => !isShape(layer) && !onGpu.has(layer);

  const queues = picture.panels.map(({ view, layers }) => ({ view, layers: [...layers] }));
  const hasEdge = picture.panels.some(({ edge }) => edge);
  for (let round = 0; queues.some(({ layers }) => layers.length > 0); round++) {
    const isClipped = hasEdge && round % 2 === 0;
    const take = <T extends Layer>(test: (layer: Layer) => layer is T) =>
      takeRuns(
        queues,
        (layer): layer is T => test(layer) && (!hasEdge || isCutAtEdge(layer) === isClipped),
      );
    picture.stage.save();
    if (isClipped) clipAtEdges(picture);
    const runs = take(isOnGpu);
    if (runs.length > 0) await gl?.draw(runs);
    const rasters = take(isOnCpu);
    const areBare = arePanelsBare && !hasEdge && round === 0 && runs.length === 0;
    if (rasters.length > 0) await paintRasters(rasters, picture, areBare);
    for (const run of take(isShape)) await paintPanelShapes(run, picture);
    picture.stage.restore();
    await picture.job.breathe();
  }
}

/** The stage is blank, and of the picture's size. */
export async function composeFigure(picture: Picture, gl?: GlFrame): Promise<void> {
  const { scene, size, pixelRatio, stage } = picture;
  const { under, over, symbols } = furnitureOf(scene);
  stage.fillStyle = scene.theme.ground ?? scene.theme.background;
  stage.fillRect(0, 0, size.width, size.height);
  const { backdrops = [] } = scene;
  for (const backdrop of backdrops) {
    const { paintBackdrop } = await import("../backdrop.js");
    stage.save();
    clipAtEdges(picture);
    for (const { view } of picture.panels) paintBackdrop(stage, backdrop, view);
    stage.restore();
  }
  stage.scale(pixelRatio, pixelRatio);
  paintShapes(stage, under, pixelRatio);
  stage.resetTransform();

  await paintMarks(picture, under.length + backdrops.length === 0, gl);

  stage.scale(pixelRatio, pixelRatio);
  paintShapes(stage, over, pixelRatio);
  if (symbols.length > 0) paintSymbols(stage, symbols);
}
