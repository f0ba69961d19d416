/** Readies a layer for the GPU, and makes the draws of a picture. */
import { checkNotLost, GpuFailure } from "../../gl/context.js";
import type { Device } from "../../gl/device.js";
import { scratchOf, type Target } from "../../gl/texture.js";
import type { Size } from "../../trellis/figure.js";
import { resize } from "../canvas/sheet.js";
import type { BulkLayer } from "../scene.js";
import type { View } from "../view.js";
import type { Drawing, PaintTable, Pass, Supplies } from "./command.js";

interface PanelDrawings {
  view: View;
  drawings: Drawing[];
}

/** Loads the shaders of the layer's kind. Undefined for what the CPU must paint, as free rectangles. */
export async function drawingOf(layer: BulkLayer, view: View, supplies: Supplies) {
  switch (layer.type) {
    case "surface":
      return (await import("./surface.js")).surfaceDrawing(layer, view, supplies);
    case "points":
      return (await import("./points.js")).pointsDrawing(layer, view, supplies);
    case "cells":
      return (await import("./cells.js")).cellsDrawing(layer, view, supplies);
    case "rects":
      return undefined;
  }
}

/** Leaves the picture on the device's canvas, which another plot may draw over as soon as this one yields. */
export function drawPanels(
  device: Device,
  panels: PanelDrawings[],
  table: PaintTable,
  size: Size,
): void {
  const { gl, regl, canvas } = device;
  checkNotLost(gl);
  resize(canvas, size);
  if (gl.drawingBufferWidth < size.width || gl.drawingBufferHeight < size.height) {
    throw new GpuFailure(`has no space for a picture of ${size.width} × ${size.height} pixels`);
  }
  regl.poll();
  regl.clear({ color: [0, 0, 0, 0] });

  const needsSamples = panels.some(({ drawings }) => drawings.some(({ sample }) => sample));
  // The samples are integers, because every device can draw into those.
  const samples = needsSamples
    ? scratchOf(device).target("samples", { format: "rg32ui", ...size })
    : undefined;
  const shared = { table: table.upload(device).sampler, samples: samples?.textures[0].sampler };
  const run = (pass: Pass | undefined, { box: area }: View, target?: Target) => {
    const box = { ...area, y: size.height - area.y - area.height };
    pass?.command({
      ...shared,
      ...pass.values,
      box: { ...box, ...pass.size },
      panel: [box.x, box.y, box.width, box.height],
      framebuffer: target?.framebuffer ?? null,
    });
  };
  // All panels take each pass together, since changing the framebuffer is slow.
  for (let depth = 0; panels.some(({ drawings }) => depth < drawings.length); depth++) {
    for (const { view, drawings } of panels) run(drawings[depth]?.sample, view, samples);
    for (const { view, drawings } of panels) run(drawings[depth]?.paint, view);
  }
}
