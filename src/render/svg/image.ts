/** Embeds a mark in an SVG as a PNG, where paths would be too many. The platform deflates it. */
import type { Job } from "../../core/job.js";
import type { Point } from "../../trellis/figure.js";
import { bigEndian, chunkOf } from "../png.js";
import { rasterize } from "../raster/rasterize.js";
import type { BulkLayer } from "../scene.js";
import { short } from "../shapes.js";
import type { View } from "../view.js";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const EIGHT_BIT_RGBA = [8, 6, 0, 0, 0];

/** One character a byte, as `btoa` wants it. */
export function toBinary(bytes: Uint8Array): string {
  let text = "";
  for (let i = 0; i < bytes.length; i += 8192) {
    text += String.fromCharCode(...bytes.subarray(i, i + 8192));
  }
  return text;
}

function chunk(type: string, data: ArrayLike<number>): string {
  return toBinary(chunkOf(type, data));
}

export async function pngDataUrl(rgba: Uint8ClampedArray, width: number): Promise<string> {
  const rowLength = 4 * width;
  const height = rgba.length / rowLength;
  // Each row starts with a 0, for "no filter": flat colours deflate best as they are.
  const rows = new Uint8Array(rgba.length + height);
  for (let y = 0; y < height; y++) {
    rows.set(rgba.subarray(y * rowLength, (y + 1) * rowLength), y * (rowLength + 1) + 1);
  }
  const deflating = new Blob([rows]).stream().pipeThrough(new CompressionStream("deflate"));
  const file = [
    String.fromCharCode(...SIGNATURE),
    chunk("IHDR", [...bigEndian(width), ...bigEndian(height), ...EIGHT_BIT_RGBA]),
    chunk("IDAT", new Uint8Array(await new Response(deflating).arrayBuffer())),
    chunk("IEND", []),
  ];
  return `data:image/png;base64,${btoa(file.join(""))}`;
}

export interface SvgPanel {
  /** In CSS pixels. */
  view: View;
  job: Job;
  /** This panel's share of the figure's budget of elements, from 0 to 1. */
  share: number;
  /** Defines a clip path, and gives the attribute that uses it. */
  clip(outline: string): string;
}

/** The outline of a panel, as path data in its own pixels. */
export function frameData({ box }: View): string {
  return `M0 0H${box.width}V${box.height}H0Z`;
}

/**
 * Moves content to its panel, and clips it to the panel or else to an outline within that. One clip
 * does for both, since resvg can crash on a clip within another whose content reaches far outside.
 */
export function inPanel(
  content: string,
  outline: Point[] | undefined,
  { view, clip }: SvgPanel,
): string {
  if (content === "") return "";
  const { x, y } = view.box;
  const corners = outline?.map((point) => point.map(short).join(" ")).join("L");
  const clipped = clip(corners ? `M${corners}Z` : frameData(view));
  return `<g transform="translate(${x} ${y})"${clipped}>${content}</g>`;
}

/** Pixels of an embedded image to a CSS pixel, unless that would make it too large. */
const IMAGE_RATIO = 2;
const MOST_IMAGE_PIXELS = 2 ** 24;

export async function imageOf(
  layer: BulkLayer,
  { view, job }: SvgPanel,
  wanted = IMAGE_RATIO,
): Promise<string> {
  const { width, height } = view.box;
  const ratio = width * height * wanted ** 2 > MOST_IMAGE_PIXELS ? 1 : wanted;
  const [x, y] = [view.x, view.y].map((span) => ({ ...span, length: span.length * ratio }));
  const url = await pngDataUrl(await rasterize([layer], { ...view, ratio, x, y }, job), x.length);
  const crisp =
    layer.type === "cells" && layer.cells.shape === "rect"
      ? ' image-rendering="optimizeSpeed" style="image-rendering:pixelated"'
      : "";
  return `<image width="${width}" height="${height}"${crisp} href="${url}"/>`;
}
