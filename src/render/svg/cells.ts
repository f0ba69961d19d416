/** Writes bins, hexagons and free rectangles as SVG. */
import { getOrInsert } from "../../core/maps.js";
import type { HexCells, RectCells } from "../../grid/cells.js";
import type { RectsMark } from "../../panels/marks.js";
import { cellColorer, lookUpBins } from "../cells.js";
import { areTiny, cornersOf, hexagonRows, hexPlacementOf, type Hexagon } from "../hexagons.js";
import { pixelAt, toRgba, type Pixel } from "../pixel.js";
import type { CellsLayer } from "../scene.js";
import { short } from "../shapes.js";
import type { Span } from "../view.js";
import { imageOf, type SvgPanel } from "./image.js";
import { liftOpacity, nearPixel, paint } from "./shapes.js";

/** A figure with more outlines than this gets images instead, or it would be slow to open. */
const MOST_OUTLINES = 40_000;
/** Opaque hexagons are made this many pixels wider, to cover the seams. */
const OVERLAP = 0.5;

class ByColor<T> {
  readonly groups = new Map<Pixel, T[]>();
  count = 0;

  add(color: Pixel, item: T): void {
    getOrInsert(this.groups, color, () => []).push(item);
    this.count++;
  }
}

/** The pixels of the edges, and the range of the bins that are in view. */
function edgesInView(span: Span, edges: Float64Array) {
  const { middle, most } = lookUpBins(span, edges);
  const shown = middle.filter((bin) => bin >= 0).sort();
  return {
    at: edges.map((edge) => nearPixel(span, edge)),
    first: Math.max(0, shown[0] - 1),
    end: Math.min(edges.length - 1, shown[shown.length - 1] + 2),
    areFine: most > 1 || shown.length === 0,
  };
}

async function binsToSVG(layer: CellsLayer, cells: RectCells, panel: SvgPanel) {
  const { view, job, share } = panel;
  const columns = edgesInView(view.x, cells.xEdges);
  const rows = edgesInView(view.y, cells.yEdges);
  // A viewer would skip some pixels of a finer image, and the bins that show only in those.
  if (columns.areFine || rows.areFine) return imageOf(layer, panel, 1);
  const colorOf = cellColorer(layer);
  const outlines = new ByColor<string>();
  for (let row = rows.first; row < rows.end; row++) {
    const offset = row * (cells.xEdges.length - 1);
    for (let start = columns.first, end = start + 1; start < columns.end; start = end++) {
      const color = colorOf(offset + start);
      while (end < columns.end && colorOf(offset + end) === color) end++;
      if (color === 0) continue;
      const [left, right] = [columns.at[start], columns.at[end]];
      outlines.add(color, `M${left} ${rows.at[row]}H${right}V${rows.at[row + 1]}H${left}Z`);
    }
    if (outlines.count > MOST_OUTLINES * share) return undefined;
    await job.breathe();
  }
  const paths = [...outlines.groups].map(
    ([color, data]) => `<path d="${data.join("")}"${paint("fill", toRgba(color))}/>`,
  );
  return `<g shape-rendering="crispEdges">${paths.join("")}</g>`;
}

async function hexagonsToSVG(layer: CellsLayer, cells: HexCells, { view, job, share }: SvgPanel) {
  const placement = hexPlacementOf(cells, view);
  if (areTiny(placement)) return undefined;
  const colorOf = cellColorer(layer);
  const shown = new ByColor<Hexagon>();
  for (const hexagons of hexagonRows(cells, view, colorOf)) {
    for (const hexagon of hexagons) shown.add(colorOf(hexagon.cell), hexagon);
    if (shown.count > (MOST_OUTLINES * share) / 2) return undefined;
    await job.breathe();
  }
  const { attribute, colors } = liftOpacity([...shown.groups.keys()].map(toRgba));
  const growth = 1 + Math.min(OVERLAP / Math.abs(placement.dx), 0.2);
  const grown = { ...placement, dx: placement.dx * growth, dy: placement.dy * growth };
  const paths = [...shown.groups.values()].map((hexagons, i) => {
    const size = colors[i][3] === 255 ? grown : placement;
    const data = hexagons.map(
      (hexagon) => `M${cornersOf(hexagon, size).flat().map(short).join(" ")}Z`,
    );
    return `<path d="${data.join("")}"${paint("fill", colors[i])}/>`;
  });
  return `<g${attribute}>${paths.join("")}</g>`;
}

export async function cellsToSVG(layer: CellsLayer, panel: SvgPanel): Promise<string> {
  const { cells } = layer;
  const vectors =
    cells.shape === "rect" ? binsToSVG(layer, cells, panel) : hexagonsToSVG(layer, cells, panel);
  return (await vectors) ?? imageOf(layer, panel);
}

/** A figure with more free rectangles than this gets images instead. */
const MOST_RECTS = 20_000;

/** An interval in pixels, at least one long. Undefined if it is out of view. */
function extentOf(span: Span, from: number, to: number) {
  const [a, b] = [nearPixel(span, from), nearPixel(span, to)];
  if (!(Math.max(a, b) >= 0 && Math.min(a, b) <= span.length)) return undefined;
  const length = Math.max(1, Math.abs(b - a));
  return { start: short((a + b - length) / 2), length: short(length) };
}

export async function rectsToSVG(mark: RectsMark, panel: SvgPanel): Promise<string> {
  const { view, job, share } = panel;
  const rects: string[] = [];
  for (let i = 0; i < mark.x1.length; i++) {
    if (i % 4096 === 0) await job.breathe();
    const color = pixelAt(mark.color, i);
    const x = extentOf(view.x, mark.x1[i], mark.x2[i]);
    const y = extentOf(view.y, mark.y1[i], mark.y2[i]);
    if (color === 0 || !x || !y) continue;
    if (rects.length >= MOST_RECTS * share) return imageOf(mark, panel);
    const box = `x="${x.start}" y="${y.start}" width="${x.length}" height="${y.length}"`;
    rects.push(`<rect ${box}${paint("fill", toRgba(color))}/>`);
  }
  const border = mark.border ? paint("stroke", mark.border) : "";
  return `<g shape-rendering="crispEdges"${border}>${rects.join("")}</g>`;
}
