/** Writes an error on the canvas, for a plot that has no picture yet to keep. */
import { FONT_FAMILY } from "../../trellis/text.js";
import type { Theme } from "../../trellis/themes.js";
import type { Mount, Screen } from "./mount.js";

const TEXT_SIZE = 13;
const LINE_HEIGHT = 19;
const LONGEST_LINE = 460;
const MARGIN = 16;

export function paintNotice(
  { canvas }: Mount,
  message: string,
  { width, height, pixelRatio, theme }: Screen & { theme: Theme },
): void {
  canvas.width = Math.round(width * pixelRatio);
  canvas.height = Math.round(height * pixelRatio);
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.scale(pixelRatio, pixelRatio);
  context.fillStyle = theme.background;
  context.fillRect(0, 0, width, height);
  context.font = `${TEXT_SIZE}px ${FONT_FAMILY}`;
  context.textAlign = "center";
  context.fillStyle = theme.muted;

  const lineWidth = Math.min(LONGEST_LINE, width - 2 * MARGIN);
  const lines: string[] = [];
  for (const word of message.split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    const fits = lines.length > 0 && context.measureText(longer).width <= lineWidth;
    if (fits) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  const top = Math.max(MARGIN, (height - (lines.length - 1) * LINE_HEIGHT) / 2);
  lines.forEach((line, i) => context.fillText(line, width / 2, top + i * LINE_HEIGHT, lineWidth));
}
