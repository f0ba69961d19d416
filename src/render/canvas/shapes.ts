/** Paints paths, text and the symbols of keys with Canvas 2D. */
import { sum } from "../../core/numbers.js";
import type { PathShape, Shape } from "../../panels/marks.js";
import { USUAL_FONT } from "../../trellis/font.js";
import { textRunsOf, type SetRun } from "../../trellis/runs.js";
import type { KeySymbol } from "../scene.js";
import {
  baselineDropOf,
  geometryOf,
  HALO_WIDTH,
  runsOf,
  TEXT_SIZE,
  type PixelGrid,
} from "../shapes.js";
import { isDrawn, symbolLineWidth, symbolPath, SYMBOLS } from "../symbols.js";
import type { SetText } from "../units.js";
import { symbolRadius } from "../../trellis/figure.js";

/** The share of a text that lies before its anchor. */
const SHARES_BEFORE = { start: 0, middle: 0.5, end: 1 };

function paintPath(context: CanvasRenderingContext2D, path: PathShape, grid: PixelGrid): void {
  const { points, width } = geometryOf(path, grid);
  context.beginPath();
  for (const run of runsOf(points)) {
    context.moveTo(...run[0]);
    for (let i = 1; i < run.length; i++) context.lineTo(...run[i]);
    if (path.closed) context.closePath();
  }
  if (path.fill) {
    context.fillStyle = path.fill;
    context.fill();
  }
  if (path.stroke && width > 0) {
    context.strokeStyle = path.stroke;
    context.lineWidth = width;
    context.lineJoin = path.crisp ? "miter" : "round";
    context.setLineDash(path.dash ?? []);
    context.stroke();
  }
}

function paintText(context: CanvasRenderingContext2D, shape: SetText): void {
  const { x, y, size = TEXT_SIZE, font = USUAL_FONT } = shape;
  if (!Number.isFinite(x + y)) return;
  const setFont = (run: SetRun): void => {
    context.font = `${shape.bold ? "bold " : ""}${run.size * size}px ${font.family}`;
  };
  const runs = textRunsOf(shape.text);
  // The font is first set outside `save`, so that the browser need not look the same one up again.
  const widths = runs.map((run) => {
    setFont(run);
    return context.measureText(run.text).width;
  });
  context.save();
  context.translate(x, y);
  if (shape.rotate) context.rotate((-shape.rotate * Math.PI) / 180);
  const paintRuns = (method: "strokeText" | "fillText"): void => {
    let left = -SHARES_BEFORE[shape.anchor ?? "middle"] * sum(widths);
    for (const [i, run] of runs.entries()) {
      setFont(run);
      context[method](run.text, left, baselineDropOf(shape) + run.drop * size);
      left += widths[i];
    }
  };
  if (shape.halo) {
    context.strokeStyle = shape.halo;
    context.lineWidth = HALO_WIDTH * font.scale;
    context.lineJoin = "round";
    context.setLineDash([]);
    paintRuns("strokeText");
  }
  context.fillStyle = shape.color;
  paintRuns("fillText");
  context.restore();
}

/** The context is already scaled to CSS pixels, and may be translated. It is left as it was. */
export function paintShapes(
  context: CanvasRenderingContext2D,
  shapes: readonly Shape[],
  pixelRatio: number,
): void {
  const { e: left, f: top } = context.getTransform();
  const grid: PixelGrid = { ratio: pixelRatio, origin: [left, top] };
  context.save();
  context.lineCap = "butt";
  context.textBaseline = "alphabetic";
  context.direction = "ltr";
  context.textAlign = "left";
  for (const shape of shapes) {
    if (shape.type === "path") paintPath(context, shape, grid);
    else paintText(context, shape);
  }
  context.restore();
}

/** The context is scaled to CSS pixels. */
export function paintSymbols(context: CanvasRenderingContext2D, symbols: KeySymbol[]): void {
  context.save();
  context.lineCap = context.lineJoin = "round";
  for (const { x, y, pch, cex, color } of symbols) {
    if (!isDrawn(pch, cex)) continue;
    const shape = SYMBOLS[pch];
    const radius = symbolRadius(cex);
    const path = new Path2D(symbolPath(shape, [x, y], radius));
    context.fillStyle = context.strokeStyle = color;
    context.globalAlpha = shape.fill;
    context.fill(path);
    context.globalAlpha = 1;
    context.lineWidth = symbolLineWidth(radius);
    if (shape.fill < 1) context.stroke(path);
  }
  context.restore();
}
