/** Writes the bands and contour lines of a surface as SVG paths. */
import { run } from "../../core/steps.js";
import { resample, linesOf, simplify, traceRings, type Ring } from "../contours.js";
import type { Gap, SurfaceLayer } from "../scene.js";
import { short } from "../shapes.js";
import { frameData, imageOf, type SvgPanel } from "./image.js";
import { liftOpacity, paint } from "./shapes.js";

/** A figure whose surfaces cross their levels more often than this gets images instead. */
const MOST_CROSSINGS = 150_000;
/** More bands than this are a continuous ramp, which an image holds better. */
const MOST_BANDS = 100;
const TOLERANCE = 0.04;

function pathData(points: number[], isClosed: boolean): string {
  const numbers = simplify(points, TOLERANCE).map(short);
  return isClosed ? `M${numbers.slice(0, -2).join(" ")}Z` : `M${numbers.join(" ")}`;
}

function ringData({ points }: Ring): string {
  return pathData([...points, points[0], points[1]], true);
}

function lineData(points: number[]): string {
  return pathData(points, points[0] === points.at(-2) && points[1] === points.at(-1));
}

/** A band runs on under the opaque ones above it, so that no background shows where they meet. */
async function bandsToSVG({ stops }: SurfaceLayer, rings: Ring[][], { job }: SvgPanel) {
  const { attribute, colors } = liftOpacity(stops.fills);
  const outlines: string[] = [];
  for (const ofStop of rings) {
    outlines.push(ofStop.map(ringData).join(""));
    await job.breathe();
  }
  const paths = outlines.map((outline, stop) => {
    const color = colors[stop + 1];
    const end = colors.findIndex((above, rank) => rank > stop + 1 && above[3] < 255);
    if (color[3] === 0 || outline === "" || outline === outlines[stop + 1]) return "";
    return `<path d="${outline}${outlines[end - 1] ?? ""}"${paint("fill", color)}/>`;
  });
  return `<g fill-rule="evenodd"${attribute}>${paths.join("")}</g>`;
}

function gapData({ x, y, cos, sin, halfLength, halfHeight }: Gap): string {
  const corners = [-1, 1, 1, -1].flatMap((side, i) => {
    const along = side * halfLength;
    const across = i < 2 ? -halfHeight : halfHeight;
    return [x + along * cos - across * sin, y + along * sin + across * cos];
  });
  return `M${corners.map(short).join(" ")}Z`;
}

function linesToSVG(layer: SurfaceLayer, rings: Ring[][], panel: SvgPanel): string {
  const { stops, gaps, contour } = layer;
  if (!contour || !(contour.width > 0)) return "";
  const paths = stops.lines.map(({ color }, i) => {
    const data = rings[i].flatMap(linesOf).map(lineData).join("");
    return data && `<path d="${data}"${paint("stroke", color)}/>`;
  });
  const frame = frameData(panel.view);
  const clip = gaps.length > 0 ? panel.clip(frame + gaps.map(gapData).join("")) : "";
  const style = `fill="none" stroke-width="${short(contour.width)}" stroke-linejoin="round"`;
  return `<g ${style}${clip}>${paths.join("")}</g>`;
}

/** The rings of each level, or undefined if they would pass this panel's share of the budget. */
async function ringsOf(layer: SurfaceLayer, levels: Float64Array, { view, job, share }: SvgPanel) {
  const rims = !layer.rim && layer.field.values.some(Number.isNaN);
  const samples = await run(resample(layer, view, { least: 0.75, most: 3, rims }), job);
  // The frame is part of every band's outline.
  const most = MOST_CROSSINGS * share + levels.length * samples.y.length;
  return run(traceRings(samples, levels, most), job);
}

async function bandsAndLines(layer: SurfaceLayer, panel: SvgPanel): Promise<string> {
  const { stops, fill } = layer;
  const hasBands = fill && stops.values.length <= MOST_BANDS;
  const levels = hasBands
    ? stops.values
    : Float64Array.from(stops.lines, ({ stop }) => stops.values[stop]);
  const rings = await ringsOf(layer, levels, panel);
  if (!rings) return imageOf(layer, panel);

  if (hasBands) {
    const lineRings = stops.lines.map(({ stop }) => rings[stop]);
    return (await bandsToSVG(layer, rings, panel)) + linesToSVG(layer, lineRings, panel);
  }
  const image = fill ? await imageOf({ ...layer, stops: { ...stops, lines: [] } }, panel) : "";
  return image + linesToSVG(layer, rings, panel);
}

export async function surfaceToSVG(layer: SurfaceLayer, panel: SvgPanel): Promise<string> {
  const { rim } = layer;
  if (!rim) return bandsAndLines(layer, panel);
  const rings = await ringsOf(
    { ...layer, field: { values: rim.cover } },
    Float64Array.of(0),
    panel,
  );
  if (!rings) return imageOf(layer, panel);
  if (rings[0].length === 0) return "";
  const marks = await bandsAndLines({ ...layer, field: { values: rim.values } }, panel);
  return `<g${panel.clip(rings[0].map(ringData).join(""))}>${marks}</g>`;
}
