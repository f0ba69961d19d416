/** Writes a whole figure as SVG. It needs no DOM. */
import type { Job } from "../../core/job.js";
import { isOnPaper, partsOf } from "../../core/lengths.js";
import type { Shape } from "../../panels/marks.js";
import type { Figure } from "../../trellis/figure.js";
import { furnitureOf } from "../furniture/index.js";
import { layersOf } from "../layers.js";
import { isCutAtEdge, isShape } from "../scene.js";
import type { BulkLayer, Layer, PanelLayers, Scene } from "../scene.js";
import { backdropDefinition, backdropToSVG } from "./backdrop.js";
import { cellsToSVG, rectsToSVG } from "./cells.js";
import { inPanel, type SvgPanel } from "./image.js";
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

async function layersToSVG(layers: Layer[], panel: SvgPanel): Promise<string> {
  const shapes: Shape[] = [];
  let marks = "";
  for (const layer of layers) {
    if (isShape(layer)) shapes.push(layer);
    else marks += shapesToSVG(shapes.splice(0)) + (await bulkToSVG(layer, panel));
    await panel.job.breathe();
  }
  return marks + shapesToSVG(shapes);
}

async function marksToSVG({ layers, edge }: PanelLayers, panel: SvgPanel): Promise<string> {
  const isCut = (layer: Layer) => edge !== undefined && isCutAtEdge(layer);
  let marks = "";
  for (const rest = [...layers]; rest.length > 0;) {
    const isClipped = isCut(rest[0]);
    const end = rest.findIndex((layer) => isCut(layer) !== isClipped);
    const content = await layersToSVG(rest.splice(0, end < 0 ? rest.length : end), panel);
    marks += inPanel(content, isClipped ? edge : undefined, panel);
  }
  return marks;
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
  const { backdrops = [] } = scene;
  const idOf = (backdrop: number) => `${PREFIX}-image-${backdrop}`;
  const pictures: string[] = [];
  for (const one of panels) {
    const panel = { view: one.view, job, share: 1 / panels.length, clip };
    const uses = backdrops.map((backdrop, i) => backdropToSVG(backdrop, idOf(i), one.edge, panel));
    pictures.push(uses.join(""));
    marks.push(await marksToSVG(one, panel));
  }

  const definitions = [...clips].map(
    ([outline, id]) => `<clipPath id="${id}"><path d="${outline}" clip-rule="evenodd"/></clipPath>`,
  );
  definitions.push(...backdrops.map((backdrop, i) => backdropDefinition(backdrop, idOf(i))));
  const [width, height] = [figure.width, figure.height].map((pixels) => +pixels.toFixed(4));
  const size = `width="${sideOf(figure, "width")}" height="${sideOf(figure, "height")}"`;
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${escapeXml(scene.description.name)}</title>`,
    `<desc>${escapeXml(scene.description.summary)}</desc>`,
    `<defs>${definitions.join("")}</defs>`,
    `<rect width="${width}" height="${height}"${paint("fill", scene.theme.ground ?? scene.theme.background)}/>`,
    ...pictures,
    shapesToSVG(under),
    ...marks,
    shapesToSVG(over),
    symbolsToSVG(symbols),
    "</svg>\n",
  ];
  const svg = parts.filter((part) => part !== "").join("\n");
  return svg.replaceAll(PREFIX, `trellis-${fingerprint(svg)}`);
}
