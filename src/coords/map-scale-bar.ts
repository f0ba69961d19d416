/** A map's scale bar. Where no one scale holds for the whole view, it says where it is true. */
import { cross, least } from "d3-array";
import { geoDistance } from "d3-geo";
import { RADIANS } from "../core/numbers.js";
import { formatBy } from "../scale/format.js";
import type { Point } from "../trellis/figure.js";
import { textWidth } from "../trellis/text.js";
import { degreesText, type Graticule } from "./map-graticule.js";
import { EARTH_RADIUS, type Projection } from "./map-projections.js";
import type { GuideLabel, Line, PlaneView } from "./system.js";

/** In pixels: the bar's distance from the panel's sides, the height of its ends, and its length. */
const INSET = 10;
const END_HEIGHT = 4;
const LONGEST = 120;
/** One scale holds for a view within which it varies by less than this factor. */
const EVEN_SCALE = 1.1;

/** The kilometres of ground under one pixel, from left to right. NaN off the globe. */
function groundAt([x, y]: Point, { placeAt }: Graticule): number {
  const [from, to] = [placeAt([x - 0.5, y]), placeAt([x + 0.5, y])];
  return from && to ? EARTH_RADIUS * geoDistance(from, to) : NaN;
}

interface Scale {
  /** Kilometres a pixel. */
  ground: number;
  /** Where that is true, unless it is where the bar stands. */
  where?: string;
}

/** The scale at the middle of the view, or else along the equator or the parallel nearest to that. */
function statedScale(projection: Projection, graticule: Graticule, middle: Point): Scale {
  const place = graticule.placeAt(middle);
  if (!place || projection.isAzimuthal) {
    return { ground: groundAt(middle, graticule), where: "at centre" };
  }
  const drawn =
    graticule.parallels.find(({ degrees }) => degrees === 0) ??
    least(graticule.parallels, ({ degrees }) => Math.abs(degrees - place[1]));
  const latitude = drawn?.degrees ?? Math.trunc(place[1]);
  const step = 1e-3;
  const [from, to] = [0, step].map((east) => {
    return graticule.pixelOf([projection.center[0] + east, latitude]);
  });
  const kilometres = EARTH_RADIUS * step * RADIANS * Math.cos(latitude * RADIANS);
  return {
    ground: kilometres / Math.hypot(to[0] - from[0], to[1] - from[1]),
    where: latitude === 0 ? "at equator" : `at ${drawn?.text ?? degreesText(latitude, "SN")}`,
  };
}

/** The greatest of 1, 2 and 5 times a power of ten that is at most `most`. */
function roundBelow(most: number): number {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
}

function lengthText(kilometres: number): string {
  if (kilometres < 1) return `${formatBy("~r", kilometres * 1000)} m`;
  return `${formatBy(",~r", kilometres)} km`;
}

/**
 * There is none if the view has left the globe, or the panel is too small for its label. `margin` is
 * the room below the panel.
 */
export function scaleBarOf(
  projection: Projection,
  graticule: Graticule,
  { width, height, labelSize, scaleBar }: PlaneView,
  margin: number,
): { rule: Line; labels: GuideLabel[] } | undefined {
  const longest = Math.min(LONGEST, width / 4);
  const samples = cross([1, width / 2, width - 1], [1, height / 2, height - 1]);
  const grounds = samples.map((pixel) => groundAt(pixel, graticule));
  const { ground, where }: Scale =
    Math.max(...grounds) < EVEN_SCALE * Math.min(...grounds)
      ? { ground: groundAt([INSET + longest / 3, height - INSET], graticule) }
      : statedScale(projection, graticule, [width / 2, height / 2]);
  if (!(ground > 0)) return undefined;

  // Beside a whole globe, the bar goes in the empty corner that has no labels of parallels.
  const isBeside = !graticule.placeAt([width - INSET, height - INSET]);
  const kilometres = roundBelow(ground * (isBeside ? Math.min(longest, width / 7) : longest));
  const [from, y] = isBeside ? [width, height + margin - 1] : [INSET, height - INSET];
  const to = from + ((isBeside ? -1 : 1) * kilometres) / ground;
  const words = where ? [lengthText(kilometres), where] : [lengthText(kilometres)];
  const texts = isBeside ? words : [words.join(" ")];
  const widest = Math.max(...texts.map((text) => textWidth(text, labelSize)));
  if (widest > width - 2 * INSET || height < 4 * labelSize) return undefined;
  // A small globe leaves no corner that is large enough, and only a spec that asks gets it covered.
  const inmost: Point = [from - widest, y - END_HEIGHT - texts.length * labelSize + labelSize / 2];
  if (isBeside && !scaleBar && graticule.placeAt(inmost)) return undefined;

  const labels = texts.reverse().map((text, i): GuideLabel => {
    const bottom = y - END_HEIGHT - 1 - i * labelSize;
    const anchor = isBeside ? "end" : "start";
    return { x: from, y: bottom, text, anchor, baseline: "bottom", isInside: true, isOfRule: true };
  });
  const rule: Line = [
    [from, y - END_HEIGHT],
    [from, y],
    [to, y],
    [to, y - END_HEIGHT],
  ];
  return { rule, labels };
}
