/** A map's guides: its frame, its graticule with the labels of that, and its scale bar. */
import { greatest, range } from "d3-array";
import { geoIdentity } from "d3-geo";
import { finiteRangeOf } from "../scale/axis.js";
import type { Box, Point } from "../trellis/figure.js";
import { cornersOf, isInBox } from "../trellis/points.js";
import { textWidth } from "../trellis/text.js";
import { spanOf } from "./map-extent.js";
import { graticuleOf, linesOf, type Graticule, type GridLine } from "./map-graticule.js";
import { wrapped, type Place, type Projection } from "./map-projections.js";
import { scaleBarOf } from "./map-scale-bar.js";
import type { GuideLabel, Guides, Lettering, Line, Margins, PlaneView } from "./system.js";

/** In pixels: a tick, the gap from that to its label, and the least gap between two labels. */
const TICK = 4;
const GAP = 3;
const CLEARANCE = 7;
/** A panel is whole pixels in size, so a globe that fills it may stop this far short of a side. */
const AT_SIDE = 1;

/** Degrees explain themselves, so a map has only the titles that `xlab` and `ylab` give. */
function titlesOf({ titles, isTitled }: Lettering): string[] {
  return titles.map((title, i) => (isTitled[i] ? title : ""));
}

/** The room for the labels of the graticule. A latitude with decimals is turned on its side. */
function labelMargins({ labelSize }: Lettering): Margins {
  const left = TICK + GAP + Math.ceil(textWidth("60°N", labelSize));
  return { left, right: labelSize, top: 0, bottom: TICK + GAP + labelSize };
}

export function mapMargins(lettering: Lettering): Margins {
  const margins = labelMargins(lettering);
  const [below, beside] = titlesOf(lettering).map((title) => {
    return title ? lettering.titleSize + 2 * GAP : 0;
  });
  const [left, bottom] = [margins.left + beside, margins.bottom + below];
  return { ...margins, left, bottom, isShared: true };
}

function titleLabels(view: PlaneView): GuideLabel[] {
  const [below, beside] = titlesOf(view);
  const { left, bottom } = labelMargins(view);
  const { width, height, isOuter } = view;
  const titles: GuideLabel[] = [];
  if (below && isOuter.bottom) {
    titles.push({ text: below, x: width / 2, y: height + bottom + GAP, baseline: "top" });
  }
  if (beside && isOuter.left) {
    titles.push({ text: beside, x: -left - GAP, y: height / 2, baseline: "bottom", rotate: 90 });
  }
  return titles.map((title) => ({ ...title, isTitle: true }));
}

/** The outline of what the panel shows of the globe: the panel's own sides, where it is all earth. */
function frameOf(edge: Point[], { width, height, toPixels }: PlaneView): Line[] {
  const ring = [...edge, edge[0]].map(([x, y]) => toPixels(x, y));
  const clip = geoIdentity().clipExtent([
    [0, 0],
    [width, height],
  ]);
  return linesOf({ type: "Polygon", coordinates: [ring] }, clip).map((line) => [...line, line[0]]);
}

/** The label of one line of the graticule, with the box that it takes. */
interface Tag {
  degrees: number;
  label: GuideLabel;
  box: Box;
  tick?: Line;
}

function boxOf({ x, y, text, rotate, anchor, baseline }: GuideLabel, size: number): Box {
  const length = textWidth(text, size);
  const [width, height] = rotate ? [size, length] : [length, size];
  const left = x - width * { start: 0, middle: 0.5, end: 1 }[anchor ?? "middle"];
  return { x: left, y: y - height * (baseline === "bottom" ? 1 : 0.5), width, height };
}

function boxAround(line: Line): Box {
  const [x, y] = [0, 1].map((axis) => finiteRangeOf(line.map((point) => point[axis])));
  return { x: x[0], y: y[0], width: spanOf(x), height: spanOf(y) };
}

function cornersOfBox({ x, y, width, height }: Box): Point[] {
  return cornersOf([x, y], [x + width, y + height]);
}

function isWithin(box: Box, room: Box): boolean {
  return cornersOfBox(box).every((corner) => isInBox(corner, room, 0.5));
}

function areClose(a: Box, b: Box): boolean {
  const apartX = Math.max(a.x - b.x - b.width, b.x - a.x - a.width);
  const apartY = Math.max(a.y - b.y - b.height, b.y - a.y - a.height);
  // Labels need more room between them along their text than across it.
  const isTurned = a.height > a.width && b.height > b.width;
  const [along, across] = isTurned ? [apartY, apartX] : [apartX, apartY];
  return along < CLEARANCE && across < CLEARANCE / 3;
}

/** Labels meridians below the map, or parallels to its left. */
class Labeller {
  private readonly lines: GridLine[];

  constructor(
    private readonly projection: Projection,
    private readonly view: PlaneView,
    private readonly graticule: Graticule,
    private readonly side: "bottom" | "left",
  ) {
    this.lines = side === "bottom" ? graticule.meridians : graticule.parallels;
  }

  private tagAt({ degrees, text }: GridLine, [x, y]: Point, rest?: Partial<GuideLabel>): Tag {
    const label = { x, y, text, ...rest };
    return { degrees, label, box: boxOf(label, this.view.labelSize) };
  }

  /** In the margin, with a tick, where the line leaves the panel by this side. */
  private inMargin(line: GridLine): Tag | undefined {
    const { height, labelSize } = this.view;
    const ends = line.pieces.flatMap((piece) => [piece[0], piece.at(-1)!]);
    const isBottom = this.side === "bottom";
    const end = ends.find(([x, y]) => (isBottom ? height - y : x) < AT_SIDE);
    if (!end) return undefined;
    const [x, y] = end;
    if (isBottom) {
      const tag = this.tagAt(line, [x, height + TICK + GAP + labelSize / 2]);
      return { ...tag, tick: [end, [x, height + TICK]] };
    }
    const room = labelMargins(this.view).left - TICK - GAP;
    const tag = this.lines.some(({ text }) => textWidth(text, labelSize) > room)
      ? this.tagAt(line, [-TICK - GAP - labelSize / 2, y], { rotate: 90 })
      : this.tagAt(line, [-TICK - GAP, y], { anchor: "end" });
    return { ...tag, tick: [end, [-TICK, y]] };
  }

  /** Where the line starts on the globe's outline: further along its way, until it is clear of that. */
  private atOutline(line: GridLine): Tag | undefined {
    const { width, height, labelSize } = this.view;
    const [[x, y], next] = line.pieces[0];
    if (Math.min(x, y, width - x, height - y) < AT_SIDE) return undefined;
    const length = Math.hypot(x - next[0], y - next[1]);
    // Meridians that meet a flat pole at a slant would lead their labels under their neighbours.
    const isFlat = this.side === "bottom" && !this.projection.isConic;
    const [dx, dy] = isFlat ? [0, 1] : [(x - next[0]) / length, (y - next[1]) / length];
    const { box } = this.tagAt(line, [x, y]);
    const least = GAP + (Math.abs(dx) * box.width + Math.abs(dy) * box.height) / 2;
    for (const distance of range(least, least + labelSize, 2)) {
      const tag = this.tagAt(line, [x + dx * distance, y + dy * distance]);
      if (cornersOfBox(tag.box).some(this.graticule.placeAt)) continue;
      return this.tagAt(line, [x + dx * (distance + GAP), y + dy * (distance + GAP)]);
    }
    return undefined;
  }

  /** On the map, along the one line of the other kind that crosses most of them in view. */
  private onMap(): Tag[] {
    const [meridian] = this.projection.center;
    const { meridians, parallels, pixelOf } = this.graticule;
    const { width, height } = this.view;
    const isBottom = this.side === "bottom";
    // Of equals, the first is taken: the nearest to the equator, or to the centre's meridian.
    const away = (degrees: number) => Math.abs(isBottom ? degrees : wrapped(degrees - meridian));
    const others = (isBottom ? parallels : meridians).map(({ degrees }) => degrees);
    const choices = others
      .sort((a, b) => away(a) - away(b))
      .map((other) => {
        const tags = this.lines.map((line) => {
          const place: Place = isBottom ? [line.degrees, other] : [other, line.degrees];
          return this.tagAt(line, pixelOf(place), { isInside: true });
        });
        return tags.filter(({ box }) => isWithin(box, { x: 0, y: 0, width, height }));
      });
    return greatest(choices, (tags) => tags.length) ?? [];
  }

  /** Outside the map, unless most lines end elsewhere, as they do round a pole. */
  tags(): Tag[] {
    const { isAzimuthal } = this.projection;
    const { width, height, isOuter } = this.view;
    if (!isOuter[this.side]) return [];
    const { right, bottom, ...margins } = labelMargins(this.view);
    const left = isOuter.left ? margins.left : 0;
    const room = { x: -left, y: -GAP, width: left + width + right, height: GAP + height + bottom };
    const outside = this.lines
      .map((line) => this.inMargin(line) ?? (isAzimuthal ? undefined : this.atOutline(line)))
      .filter((tag) => tag !== undefined);
    const inside = outside.length < this.lines.length / 3 ? this.onMap() : [];
    if (inside.length > outside.length + 1) return inside;
    return outside.filter(({ box }) => isWithin(box, room));
  }
}

/** Keeps every second or third label, and so on, until none collide. They count from 0°. */
function thinned(tags: Tag[]): Tag[] {
  if (tags.length < 2) return tags;
  const step = tags[1].degrees - tags[0].degrees;
  for (let stride = 1; stride < tags.length; stride++) {
    const first = tags.findIndex(({ degrees }) => Math.round(degrees / step) % stride === 0);
    const kept = tags.filter((_, i) => (i - first) % stride === 0);
    const collides = kept.some((a, i) => kept.slice(0, i).some((b) => areClose(a.box, b.box)));
    if (!collides) return kept;
  }
  return [tags[0]];
}

export function mapGuides(projection: Projection, edge: Point[], view: PlaneView): Guides {
  const { isOuter, hasAxes, scaleBar = hasAxes, labelSize } = view;
  const graticule = graticuleOf(projection, edge, view);
  // All panels have one scale, so the one in the figure's corner shows it.
  const hasBar = scaleBar && isOuter.left && isOuter.bottom;
  const below = hasAxes ? labelMargins(view).bottom : 0;
  const bar = hasBar ? scaleBarOf(projection, graticule, view, below) : undefined;

  const labels = [...(bar?.labels ?? [])];
  const taken = labels.map((label) => boxOf(label, labelSize));
  if (bar) taken.push(boxAround(bar.rule));
  const ticks: Line[] = [];
  for (const side of ["left", "bottom"] as const) {
    const tags = new Labeller(projection, view, graticule, side).tags();
    ticks.push(...tags.flatMap(({ tick }) => (tick ? [tick] : [])));
    const free = thinned(tags).filter(({ box }) => !taken.some((other) => areClose(box, other)));
    taken.push(...free.map(({ box }) => box));
    labels.push(...free.map(({ label }) => label));
  }
  return {
    grid: [...graticule.meridians, ...graticule.parallels].flatMap(({ pieces }) => pieces),
    frame: frameOf(edge, view),
    ticks,
    rules: bar && [bar.rule],
    labels: [...labels, ...titleLabels(view)],
  };
}
