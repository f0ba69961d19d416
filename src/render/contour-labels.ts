/** Places labels along contour lines, where the lines are straight and clear of other marks. */
import type { Job } from "../core/job.js";
import { clamp } from "../core/numbers.js";
import { run } from "../core/steps.js";
import type { PointsMark, Shape, TextShape } from "../panels/marks.js";
import { toHex } from "../scale/color.js";
import { symbolRadius, type Box } from "../trellis/figure.js";
import { USUAL_FONT } from "../trellis/font.js";
import { textWidth } from "../trellis/text.js";
import { resample, linesOf, traceRings } from "./contours.js";
import type { Gap, Layer, SurfaceLayer } from "./scene.js";
import { TEXT_SIZE } from "./shapes.js";
import type { ContourLine } from "./stops.js";
import { inFont } from "./units.js";
import { toPixel, valueAt, type View } from "./view.js";

/** The side of a square of the clutter grid. All lengths here are in CSS pixels. */
const SQUARE = 2;
const NOTHING = -1;
/** A line can be broken for a label, but a symbol or a word cannot, so these count for more. */
const SOLID = -2;
const SOLID_WEIGHT = 5;
/** Labels make no attempt to avoid a layer with more points than this. */
const MOST_POINTS = 2000;
const LARGEST_RADIUS = 20;

/** Records what is drawn in each small square of a panel, so that labels can keep clear of it. */
class Clutter {
  private readonly columns: number;
  private readonly owners: Int32Array;

  /** `view` is in CSS pixels. */
  constructor(readonly view: View) {
    this.columns = Math.ceil(view.box.width / SQUARE);
    this.owners = new Int32Array(this.columns * Math.ceil(view.box.height / SQUARE)).fill(NOTHING);
  }

  addLine(path: number[], owner: number): void {
    for (let i = 2; i < path.length; i += 2) {
      this.mark(path[i], path[i + 1], owner);
      this.mark((path[i - 2] + path[i]) / 2, (path[i - 1] + path[i + 1]) / 2, owner);
    }
  }

  addPoints({ x, y, cex }: PointsMark): void {
    if (x.length > MOST_POINTS) return;
    for (let i = 0; i < x.length; i++) {
      const radius = Math.min(symbolRadius(valueAt(cex, i)), LARGEST_RADIUS);
      this.markBox([toPixel(this.view.x, x[i]), toPixel(this.view.y, y[i])], radius, radius);
    }
  }

  addText({ x, y, text, size = TEXT_SIZE, anchor = "middle", rotate }: TextShape): void {
    const half = Math.min(textWidth(text, size) / 2, this.view.box.width);
    const shift = { start: half, middle: 0, end: -half }[anchor];
    if (rotate) this.markBox([x, y], half, half);
    else this.markBox([x + shift, y], half, Math.min(size, this.view.box.height));
  }

  /** The share of a gap, and of a little more above and below it, that is taken by others. */
  crowding({ x, y, cos, sin, halfLength, halfHeight }: Gap, owner: number): number {
    let taken = 0;
    let tried = 0;
    for (let along = -halfLength; along <= halfLength; along += 2 * SQUARE) {
      for (let across = -halfHeight - 0.5; across <= halfHeight + 1; across += SQUARE, tried++) {
        const at = this.indexOf(x + along * cos - across * sin, y + along * sin + across * cos);
        if (this.owners[at] === SOLID) taken += SOLID_WEIGHT;
        else if (this.owners[at] !== NOTHING && this.owners[at] !== owner) taken++;
      }
    }
    return taken / tried;
  }

  private indexOf(x: number, y: number): number {
    return ((x / SQUARE) | 0) + ((y / SQUARE) | 0) * this.columns;
  }

  private mark(x: number, y: number, owner: number): void {
    const { width, height } = this.view.box;
    if (x >= 0 && x < width && y >= 0 && y < height) this.owners[this.indexOf(x, y)] = owner;
  }

  private markBox([x, y]: [number, number], halfWidth: number, halfHeight: number): void {
    for (let down = -halfHeight; down < halfHeight + SQUARE; down += SQUARE) {
      for (let across = -halfWidth; across < halfWidth + SQUARE; across += SQUARE) {
        this.mark(x + across, y + down, SOLID);
      }
    }
  }
}

export type Spot = Gap & { cost: number };

interface LabelSize {
  /** The index by which `Clutter` knows the label's own line. */
  owner: number;
  halfLength: number;
  halfHeight: number;
}

/** The least distance along a line between two spots that are tried. */
const STEP = 10;
const FRAME_MARGIN = 4;
/** How far the line may stray from the label's axis. */
const MOST_BEND = 2;
/** The share of a label that other marks may run through. */
const MOST_CROWDING = 0.14;
/** A line must be this many times as long as its label. */
const LEAST_LENGTHS = 3;

function distancesAlong(path: number[]): number[] {
  const distances = [0];
  for (let i = 2; i < path.length; i += 2) {
    const step = Math.sqrt((path[i] - path[i - 2]) ** 2 + (path[i + 1] - path[i - 1]) ** 2);
    distances.push(distances[i / 2 - 1] + step);
  }
  return distances;
}

/** The gap along the path from point `first` to point `last`, upright, and the line's bend in it. */
function gapOver(path: number[], first: number, last: number, size: LabelSize) {
  const [ax, ay] = [path[2 * first], path[2 * first + 1]];
  const [bx, by] = [path[2 * last], path[2 * last + 1]];
  const chord = Math.sqrt((bx - ax) ** 2 + (by - ay) ** 2);
  // Text reads from the left, or from below where it is upright.
  const turn = bx > ax || (bx === ax && by < ay) ? 1 : -1;
  const cos = (turn * (bx - ax)) / chord;
  const sin = (turn * (by - ay)) / chord;
  let lo = 0;
  let hi = 0;
  for (let i = first + 1; i < last; i++) {
    const off = (path[2 * i + 1] - ay) * cos - (path[2 * i] - ax) * sin;
    lo = Math.min(lo, off);
    hi = Math.max(hi, off);
  }
  const shift = (lo + hi) / 2;
  const { halfLength, halfHeight } = size;
  const x = (ax + bx) / 2 - shift * sin;
  const y = (ay + by) / 2 + shift * cos;
  return { x, y, cos, sin, halfLength, halfHeight, cost: (hi - lo) / 2 };
}

function distanceToFrame({ x, y, cos, sin, halfLength, halfHeight }: Gap, box: Box): number {
  const halfWide = halfLength * cos + halfHeight * Math.abs(sin);
  const halfTall = halfLength * Math.abs(sin) + halfHeight * cos;
  return Math.min(Math.min(x, box.width - x) - halfWide, Math.min(y, box.height - y) - halfTall);
}

function spotsAlong(path: number[], size: LabelSize, clutter: Clutter): Spot[] {
  const distances = distancesAlong(path);
  const total = distances[distances.length - 1];
  const length = 2 * size.halfLength;
  const spots: Spot[] = [];
  if (total < LEAST_LENGTHS * length) return spots;

  let next = STEP / 2;
  for (let first = 0, last = 0; distances[first] + length + STEP / 2 < total; first++) {
    if (distances[first] < next) continue;
    next = distances[first] + Math.max(STEP, total / 60);
    while (distances[last] < distances[first] + length) last++;
    const spot = gapOver(path, first, last, size);
    const margin = distanceToFrame(spot, clutter.view.box);
    if (!(spot.cost <= MOST_BEND && margin >= FRAME_MARGIN)) continue;
    const crowding = clutter.crowding(spot, size.owner);
    if (crowding > MOST_CROWDING) continue;
    // Horizontal text is the easiest to read, and long lines deserve their labels most.
    spot.cost += 25 * crowding + 1.5 * spot.sin ** 2 + 8 / margin + (2 * length) / total;
    spots.push(spot);
  }
  return spots;
}

const FONT_SIZE = 10;
const PADDING = { along: 2.5, across: 0.5 };
const SPACING = { least: 2.5, most: 5, rims: false };
/** A surface with more crossings than this is noise, on which no label could be read. */
const MOST_CROSSINGS = 30_000;
const SMALLEST_PANEL = 80;
const PIXELS_A_LABEL = 14_000;
const LABELS = { least: 3, most: 24 };
/** The least distance between any two labels, and between two of the same level. */
const CLEARANCE = 14;
const REPEAT_DISTANCE = 260;

/** The lines of one level of one surface. */
interface Contour {
  layer: SurfaceLayer;
  line: ContourLine;
  paths: number[][];
}

type Candidate = Spot & { contour: Contour };

/** Whether two labels come within `CLEARANCE` of each other, by the separating axis test. */
function collide(a: Gap, b: Gap): boolean {
  const apart = Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y));
  if (apart > a.halfLength + a.halfHeight + b.halfLength + b.halfHeight + CLEARANCE) return false;
  const axes = [a, b].flatMap(({ cos, sin }) => [
    [cos, sin],
    [-sin, cos],
  ]);
  return axes.every(([x, y]) => {
    const extentOf = ({ cos, sin, halfLength, halfHeight }: Gap) =>
      halfLength * Math.abs(cos * x + sin * y) + halfHeight * Math.abs(cos * y - sin * x);
    return Math.abs((a.x - b.x) * x + (a.y - b.y) * y) < extentOf(a) + extentOf(b) + CLEARANCE;
  });
}

/** Takes the best spots first, and gives every level a label before any gets a second. */
function choose(candidates: Candidate[], most: number): Candidate[] {
  const chosen: Candidate[] = [];
  candidates.sort((a, b) => a.cost - b.cost);
  for (const repeatDistance of [Infinity, REPEAT_DISTANCE]) {
    for (const candidate of candidates) {
      if (chosen.length >= most) return chosen;
      const repeats = ({ contour, x, y }: Candidate) =>
        contour === candidate.contour &&
        Math.hypot(x - candidate.x, y - candidate.y) < repeatDistance;
      if (chosen.some(repeats) || chosen.some((other) => collide(other, candidate))) continue;
      chosen.push(candidate);
    }
  }
  return chosen;
}

async function contoursOf(layer: SurfaceLayer, view: View, job: Job): Promise<Contour[]> {
  const { lines, values } = layer.stops;
  if (lines.length === 0) return [];
  const samples = await run(resample(layer, view, SPACING), job);
  const heights = Float64Array.from(lines, ({ stop }) => values[stop]);
  const rings = (await run(traceRings(samples, heights, MOST_CROSSINGS), job)) ?? [];
  return rings.map((ofLevel, i) => ({ layer, line: lines[i], paths: ofLevel.flatMap(linesOf) }));
}

function candidatesOf(
  contour: Contour,
  owner: number,
  clutter: Clutter,
  unit: number,
): Candidate[] {
  const { layer, line, paths } = contour;
  if (!layer.contour?.labels || line.label === "") return [];
  const halfLength = (textWidth(line.label, FONT_SIZE) / 2 + PADDING.along) * unit;
  const halfHeight = (0.4 * FONT_SIZE + PADDING.across) * unit;
  const spots = paths.flatMap((path) =>
    spotsAlong(path, { owner, halfLength, halfHeight }, clutter),
  );
  return spots.map((spot) => Object.assign(spot, { contour }));
}

function textOf({ x, y, cos, sin, contour: { line } }: Candidate): TextShape {
  const rotate = (-Math.atan2(sin, cos) * 180) / Math.PI;
  const color = toHex(line.labelColor);
  return { type: "text", x, y, text: line.label, size: FONT_SIZE, color, rotate };
}

/**
 * Adds a panel's labels to its layers, and a gap under each. `view` is in CSS pixels. `furniture` is
 * what will be drawn over the figure, in the figure's pixels.
 */
export async function addLabels(
  layers: Layer[],
  view: View,
  job: Job,
  font = USUAL_FONT,
  furniture: Shape[] = [],
): Promise<void> {
  const { width, height } = view.box;
  if (Math.min(width, height) < SMALLEST_PANEL * font.unit) return;
  const contours: Contour[] = [];
  for (const layer of layers) {
    if (layer.type === "surface") contours.push(...(await contoursOf(layer, view, job)));
  }
  const clutter = new Clutter(view);
  contours.forEach(({ paths }, owner) => paths.forEach((path) => clutter.addLine(path, owner)));
  for (const layer of layers) {
    if (layer.type === "points") clutter.addPoints(layer);
    if (layer.type === "text") clutter.addText(layer);
  }
  for (const shape of furniture) {
    if (shape.type !== "text") continue;
    clutter.addText({ ...shape, x: shape.x - view.box.x, y: shape.y - view.box.y });
  }

  const candidates: Candidate[][] = [];
  for (const [owner, contour] of contours.entries()) {
    candidates.push(candidatesOf(contour, owner, clutter, font.unit));
    await job.breathe();
  }
  const area = (width * height) / font.unit ** 2;
  const most = clamp(Math.round(area / PIXELS_A_LABEL), LABELS.least, LABELS.most);
  for (const label of choose(candidates.flat(), most)) {
    const { layer } = label.contour;
    layer.gaps.push(label);
    // The label goes after any unfilled surfaces that follow, so that those are painted in one go.
    const start = layers.indexOf(layer);
    const end = layers.findIndex((next, i) => i > start && (next.type !== "surface" || next.fill));
    layers.splice(end < 0 ? layers.length : end, 0, inFont(textOf(label), font));
  }
}
