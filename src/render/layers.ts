/** Readies a panel's marks for any painter: colours are resolved, and labels are placed. */
import { isEqual } from "../core/values.js";
import type { Job } from "../core/job.js";
import { sum } from "../core/numbers.js";
import { run } from "../core/steps.js";
import type { Mark, Shape } from "../panels/marks.js";
import type { Palette } from "../scale/color-scale.js";
import { addLabels } from "./contour-labels.js";
import { withinReach } from "./shapes.js";
import type { Gap, Layer, PanelLayers, Scene } from "./scene.js";
import { stopsOf, type StopOptions, type Stops } from "./stops.js";
import { inFont, inUnits, shapeInPixels } from "./units.js";
import { viewOf } from "./view.js";

export interface LayerOptions {
  /** Absent for a picture that has no pixels. */
  pixelRatio?: number;
  job: Job;
  draft?: boolean;
}

/** The most points that the CPU draws in a draft. */
const DRAFT_POINTS = 60_000;

function paintsPalette(mark: Mark): boolean {
  if (mark.type === "cells") return !ArrayBuffer.isView(mark.fill);
  return mark.type === "surface" && mark.fill;
}

export function pointCount({ marks }: Scene): number {
  return sum(marks.flat().map((mark) => (mark.type === "points" ? mark.x.length : 0)));
}

export async function layersOf(scene: Scene, options: LayerOptions): Promise<PanelLayers[]> {
  const { pixelRatio, job, draft } = options;
  const { font } = scene.layout.figure;
  const stride = draft ? Math.max(1, Math.ceil(pointCount(scene) / DRAFT_POINTS)) : 1;
  // Panels nearly always share their stops.
  const known: { style: StopOptions; palette: Palette; stops: Stops }[] = [];
  const stopsFor = (style: StopOptions, palette = scene.palette): Stops => {
    const found = known.find((entry) => entry.palette === palette && isEqual(entry.style, style));
    if (found) return found.stops;
    known.push({ style, palette, stops: stopsOf(palette, scene.theme, style) });
    return known[known.length - 1].stops;
  };

  let guides: Shape[] | undefined;
  const panels: PanelLayers[] = [];
  for (let panel = 0; panel < scene.layout.panels.length; panel++) {
    const view = viewOf(scene.layout, panel, pixelRatio ?? 1);
    const layers: Layer[] = [];
    // One list for the panel, so that a label breaks the lines of every surface.
    const gaps: Gap[] = [];
    let overFill = false;
    for (const mark of scene.marks[panel] ?? []) {
      if (mark.type === "surface") {
        const { fill, contour } = mark;
        const stops = stopsFor({ fill, contour, overFill }, mark.palette);
        const rim = mark.smoothRim
          ? await run((await import("./rim.js")).rimOf(mark), job)
          : undefined;
        layers.push({ ...mark, stops, gaps, rim });
      } else if (mark.type === "cells") {
        const layer = { ...mark, stops: stopsFor({ fill: true }, mark.palette) };
        layers.push(layer);
        if (mark.border) {
          const { bordersOf } = await import("./borders.js");
          layers.push(...(await bordersOf(layer, view, { snap: pixelRatio !== undefined, job })));
        }
      } else if (mark.type === "path" || mark.type === "text") {
        layers.push(...withinReach(mark.type === "text" ? inFont(mark, font) : mark));
      } else {
        layers.push(mark.type === "points" ? { ...mark, stride } : mark);
      }
      overFill ||= paintsPalette(mark);
    }
    if (!draft && layers.some((layer) => layer.type === "surface" && layer.contour?.labels)) {
      guides ??= scene.guides?.(inUnits(scene)).over.map((shape) => shapeInPixels(shape, font));
      await addLabels(layers, viewOf(scene.layout, panel, 1), job, font, guides);
    }
    const edge = scene.plane?.edge;
    const whole = { view, layers };
    panels.push(edge ? await (await import("./edge.js")).withinEdge(whole, edge, job) : whole);
    await job.breathe();
  }
  return panels;
}
