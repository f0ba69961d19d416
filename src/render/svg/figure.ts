/** Writes a whole figure as SVG. It needs no DOM. */
import type { Job } from "../../core/job.js";
import { isOnPaper, partsOf } from "../../core/lengths.js";
import type { Shape } from "../../panels/marks.js";
import type { Figure } from "../../trellis/figure.js";
import { furnitureOf } from "../furniture/index.js";
import { layersOf } from "../layers.js";
import { isShape, type BulkLayer, type Layer, type Scene } from "../scene.js";
import { cellsToSVG, rectsToSVG } from "./cells.js";
import type { SvgPanel } from "./image.js";
import { pointsToSVG, symbolsToSVG } from "./points.js";
import { escapeXml, paint, shapesToSVG } from "./shapes.js";
import { surfaceToSVG } from "./surface.js";

/**
 * A placeholder for the prefix of ids, which is a hash of the finished text. It cannot come from a
 * user, since `escapeXml` drops it.
 */
const PREFIX = "\0";

/** Two independent FNV-style hashes. Figures that differ get ids that differ, and runs agree. */
function fingerprint(text: string): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9];
  for (let i = 0; i < text.length; i++) {
    a = Math.imul(a ^ text.charCodeAt(i), 0x01000193);
    b = Math.imul(b ^ text.charCodeAt(i), 0x5bd1e995) ^ (b >>> 15);
  }
  return (a >>> 0).toString(36) + (b >>> 0).toString(36);
}

function bulkToSVG(layer: BulkLayer, panel: SvgPanel): Promise<string> {
  switch (layer.type) {
    case "cells":
      return cellsToSVG(layer, panel);
    case "surface":
      return surfaceToSVG(layer, panel);
    case "points":
      return pointsToSVG(layer, panel);
    case "rects":
      return rectsToSVG(layer, panel);
  }
}

async function panelToSVG(layers: Layer[], panel: SvgPanel): Promise<string> {
  if (layers.length === 0) return "";
  const shapes: Shape[] = [];
  let marks = "";
  for (const layer of layers) {
    if (isShape(layer)) shapes.push(layer);
    else marks += shapesToSVG(shapes.splice(0)) + (await bulkToSVG(layer, panel));
    await panel.job.breathe();
  }
  const { x, y, width, height } = panel.view.box;
  const clip = panel.clip(`M0 0H${width}V${height}H0Z`);
  return `<g transform="translate(${x} ${y})"${clip}>${marks}${shapesToSVG(shapes)}</g>`;
}

/** A side on paper carries its unit. One unit of the view box is a CSS pixel in any case. */
function sideOf(figure: Figure, side: "width" | "height"): string | number {
  const given = figure.givenSize?.[side];
  return isOnPaper(given) ? partsOf(given).join("") : figure[side];
}

export async function sceneToSVG(scene: Scene, job: Job): Promise<string> {
  const { figure } = scene.layout;
  const { under, over, symbols } = furnitureOf(scene);
  const clips = new Map<string, string>();
  const clip = (outline: string) => {
    if (!clips.has(outline)) clips.set(outline, `${PREFIX}-${clips.size}`);
    return ` clip-path="url(#${clips.get(outline)})"`;
  };

  const panels = await layersOf(scene, { job });
  const marks: string[] = [];
  for (const { view, layers } of panels) {
    marks.push(await panelToSVG(layers, { view, job, share: 1 / panels.length, clip }));
  }

  const definitions = [...clips].map(
    ([outline, id]) => `<clipPath id="${id}"><path d="${outline}" clip-rule="evenodd"/></clipPath>`,
  );
  const [width, height] = [figure.width, figure.height].map((pixels) => +pixels.toFixed(4));
  const size = `width="${sideOf(figure, "width")}" height="${sideOf(figure, "height")}"`;
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${escapeXml(scene.description.name)}</title>`,
    `<desc>${escapeXml(scene.description.summary)}</desc>`,
    `<defs>${definitions.join("")}</defs>`,
    `<rect width="${width}" height="${height}"${paint("fill", scene.theme.background)}/>`,
    shapesToSVG(under),
    ...marks,
    shapesToSVG(over),
    symbolsToSVG(symbols),
    "</svg>\n",
  ];
  const svg = parts.filter((part) => part !== "").join("\n");
  return svg.replaceAll(PREFIX, `trellis-${fingerprint(svg)}`);
}
