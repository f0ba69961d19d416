/** Polar coordinates: a radius, and an angle that runs clockwise from the top. */
import { greatest, nice, range } from "d3-array";
import { PlotError } from "../core/errors.js";
import { clamp, modulo } from "../core/numbers.js";
import * as is from "../core/options.js";
import { displayName } from "../formula/display.js";
import { evenEdges } from "../grid/cells.js";
import { finiteRangeOf, type Range } from "../scale/axis.js";
import { multiplesOf } from "../scale/step.js";
import type { Point } from "../trellis/figure.js";
import { cornersOf } from "../trellis/points.js";
import { textWidth } from "../trellis/text.js";
import { forwardMap } from "./forward.js";
import { broughtInside, clipped, isInView, LABEL_GAP, moved } from "./labels.js";
import { numberTicks, roundStepFrom, withRoom, type Tick } from "./labels.js";
import type { CoordinateSystem, GuideLabel, Guides, Lettering, Line } from "./system.js";
import type { CoordinateValue, Margins, PlaneView, Survey } from "./system.js";

export interface PolarCoords {
  type: "polar";
  /** The angle of a whole turn. Default 360. */
  period?: number;
  /** The radius of the outer ring. By default it is a round number that holds all the rows. */
  max?: number;
}

const NAMES = ["r", "angle"];

/** A negative radius has no place. */
export const RADIUS_TERM = "ifelse(r >= 0, r, NA)";

/** The point of the plane at a radius, and at an angle in turns. */
export function pointAt(radius: number, turns: number): Point {
  return [radius * Math.sin(2 * Math.PI * turns), radius * Math.cos(2 * Math.PI * turns)];
}

/** The angle of a point of the plane, in turns from -0.5 to 0.5. */
function turnsOf([x, y]: Point): number {
  return Math.atan2(x, y) / (2 * Math.PI);
}

/** The points of the plane along a ring, from one angle in turns to another. */
export function arcOf(radius: number, [from, to]: Range, segments: number): Point[] {
  return Array.from(evenEdges(from, to, segments), (turns) => pointAt(radius, turns));
}

/** How angles are ticked and named. */
interface Dial {
  /** The gaps that spokes may have, from coarse to fine. Round decimals follow unless `isWhole`. */
  steps: number[];
  isWhole?: boolean;
  /** Absent for plain numbers, which need the angle's title to explain them. */
  nameOf?(angle: number, number: string): string | undefined;
}

const COMPASS_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");

function bearingText({ value, text }: CoordinateValue): string {
  return `${text}° (${COMPASS_POINTS[modulo(Math.round(value / 22.5), 16)]})`;
}

const COMPASS: Dial = {
  steps: [90, 45, 15, 5, 1],
  nameOf: (angle, number) => COMPASS_POINTS[angle / 22.5] ?? `${number}°`,
};

const CLOCK: Dial = {
  steps: [360, 180, 60, 30, 15, 5, 1].map((minutes) => minutes / 60),
  nameOf: (hours) => displayName("clock", hours),
};

/** Radians are named as fractions of π, down to twelfths. */
const RADIAN_DIAL: Dial = {
  steps: [2, 4, 12].map((parts) => Math.PI / parts),
  nameOf(angle) {
    const multipleOf = (parts: number) => Number(((angle * parts) / Math.PI).toFixed(9));
    const parts = [1, 2, 3, 4, 6, 12].find((parts) => Number.isInteger(multipleOf(parts)));
    if (!parts || angle === 0) return undefined;
    const times = multipleOf(parts);
    return `${times === 1 ? "" : times}π${parts === 1 ? "" : `/${parts}`}`;
  },
};

/** The period that each of the calendar's functions has. */
const CALENDAR_PERIODS = { hour: 24, clock: 24, month: 12, weekday: 7 };

function calendarPartOf(label: string): keyof typeof CALENDAR_PERIODS | undefined {
  const name = /^(hour|clock|month|weekday)\([^()]*\)$/.exec(label)?.[1];
  return name as keyof typeof CALENDAR_PERIODS | undefined;
}

function dialOf(period: number, label: string): Dial {
  if (period === 360) return COMPASS;
  if (period === 24) return CLOCK;
  if (period === 2 * Math.PI) return RADIAN_DIAL;
  const part = calendarPartOf(label);
  if ((part === "month" || part === "weekday") && period === CALENDAR_PERIODS[part]) {
    // They count from 1, so the last of them stands at the top.
    const nameOf = (angle: number) => displayName(part, angle || period);
    return { steps: part === "month" ? [3, 1] : [1], isWhole: true, nameOf };
  }
  return { steps: [] };
}

interface Disc {
  period: number;
  max: number;
  dial: Dial;
}

/** The part of the disc that a view can show. */
interface Sight {
  radii: Range;
  turns: Range;
  hasCentre: boolean;
  /** Pixels to a unit of the plane. */
  scale: number;
}

function sightOf({ xlim, ylim, width }: PlaneView, max: number): Sight {
  const corners = cornersOf([xlim[0], ylim[0]], [xlim[1], ylim[1]]);
  const nearest = Math.hypot(clamp(0, ...xlim), clamp(0, ...ylim));
  const farthest = Math.max(...corners.map((corner) => Math.hypot(...corner)));
  // A view without the centre spans under half a turn, so no corner is half a turn from the first.
  const first = turnsOf(corners[0]);
  const turns = corners.map((corner) => first + modulo(turnsOf(corner) - first + 0.5, 1) - 0.5);
  return {
    radii: [nearest, Math.min(farthest, max)],
    turns: nearest === 0 ? [0, 1] : finiteRangeOf(turns),
    hasCentre: nearest === 0,
    scale: width / (xlim[1] - xlim[0]),
  };
}

const MOST_SPOKES = 12;
/** The least distances between rings, and between the outer ends of spokes, in font sizes. */
const RING_SPACING = 3;
const SPOKE_SPACING = 3;
const MOST_RINGS = 5;
const RING_SEGMENTS = 180;
const EDGE_SEGMENTS = 720;

function ringsOf({ radii, scale }: Sight, { labelSize, ticks }: PlaneView): Tick[] {
  const fitting = ((radii[1] - radii[0]) * scale) / (RING_SPACING * labelSize);
  const count = clamp(fitting, 2, MOST_RINGS);
  return numberTicks(radii, count, ticks[0]).filter(({ value }) => value > 0);
}

/** The finest round gap that is at least `least`. */
function spokeStepOf({ steps, isWhole }: Dial, least: number): number {
  if (isWhole || least >= steps.at(-1)!) return steps.findLast((step) => step >= least) ?? steps[0];
  return roundStepFrom(least);
}

/** The angles of the spokes in sight, from 0 up to the period. */
function spokeAnglesOf({ period, dial }: Disc, sight: Sight, view: PlaneView): number[] {
  const { ticks = MOST_SPOKES } = view.ticks[1] ?? {};
  if (typeof ticks === "object") return [...new Set(ticks.map((angle) => modulo(angle, period)))];
  if (ticks === 0) return [];
  const [from, to] = sight.turns.map((turns) => turns * period);
  const pixelsPerAngle = (2 * Math.PI * sight.radii[1] * sight.scale) / period;
  const least = Math.max((to - from) / ticks, (SPOKE_SPACING * view.labelSize) / pixelsPerAngle);
  const step = spokeStepOf(dial, least);
  // A step need not divide the period, so the multiples start afresh at the top.
  return [-period, 0, period].flatMap((start) => {
    const [lo, hi] = [Math.max(from - start, 0), Math.min(to - start, period)];
    return range(Math.ceil(lo / step), hi / step).map(multiplesOf(step));
  });
}

function namedAngles(angles: number[], { period, dial }: Disc, { ticks }: Lettering): Tick[] {
  const { format } = ticks[1] ?? {};
  return numberTicks([0, period], 0, { ticks: angles, format }).map(({ value, text }) => {
    const name = format === undefined ? dial.nameOf?.(value, text) : undefined;
    return { value, text: name ?? text };
  });
}

function marginsOf(disc: Disc, lettering: Lettering): Margins {
  const { labelSize, ticks } = lettering;
  const given = ticks[1]?.ticks;
  const step = spokeStepOf(disc.dial, disc.period / MOST_SPOKES);
  const angles = typeof given === "object" ? given : range(0, disc.period, step);
  const wrapped = angles.map((angle) => modulo(angle, disc.period));
  // Only the labels near the horizontal reach beyond the square that holds the disc.
  const widths = namedAngles(wrapped, disc, lettering)
    .filter(({ value }) => Math.abs(pointAt(1, value / disc.period)[0]) > 0.8)
    .map(({ text }) => textWidth(text, labelSize));
  const [side, end] = [Math.max(labelSize, ...widths) + LABEL_GAP, labelSize + LABEL_GAP];
  return { left: side, right: side, top: end, bottom: end };
}

/** A spoke is named beyond the outer ring, or else where it leaves the view. */
function spokeLabels({ value, text }: Tick, spoke: Line, { period }: Disc, view: PlaneView) {
  const [x, y] = clipped(spoke, view)[0]?.at(-1) ?? [];
  if (x === undefined || y === undefined) return [];
  const onSpoke = broughtInside({ x, y, text }, view);
  if (!isInView(spoke[1], view)) return [onSpoke];
  const [east, north] = pointAt(1, value / period);
  const left = x + east * (LABEL_GAP + textWidth(text, view.labelSize) / 2);
  const reach = LABEL_GAP + view.labelSize / 2;
  // Wide text at a slant needs its corner, and not only its middle, clear of the ring.
  const slant = Math.abs(east * north) * view.labelSize * 0.6;
  const [outX, outY] = moved([left, y - north * reach], 90 - (360 * value) / period, slant);
  return [{ x: outX, y: outY, text }, onSpoke];
}

/** The rings are named along a ray between two spokes: the first of these that runs farthest. */
const RING_LABEL_TURNS = [15, 1, 13, 3, 11, 5, 9, 7].map((sixteenths) => sixteenths / 16);

function ringLabels(rings: Tick[], lines: Line[], sight: Sight, view: PlaneView): GuideLabel[][] {
  const pixelAt = (radius: number, turns: number) => view.toPixels(...pointAt(radius, turns));
  const ray = greatest(RING_LABEL_TURNS, (turns) => {
    return rings.filter(({ value }) => isInView(pixelAt(value, turns), view)).length;
  })!;
  return rings.map(({ value, text }, i) => {
    const onRay = pixelAt(value, ray);
    const atBorder = clipped(lines[i], view).flatMap((stretch) => [stretch[0], stretch.at(-1)!]);
    // The left and the bottom come first, as for ordinary axes.
    atBorder.sort(([x1, y1], [x2, y2]) => x1 - y1 - (x2 - y2));
    const points = sight.hasCentre && isInView(onRay, view) ? [onRay] : atBorder;
    return points.map(([x, y]) => broughtInside({ x, y, text }, view));
  });
}

/** It stands once, below all the panels. Compass points, hours and months explain themselves. */
function titleOf({ dial }: Disc, { titles, isTitled }: Lettering): string {
  const [radius, angle] = titles;
  const namesAngle = angle && (isTitled[1] || !dial.nameOf);
  return [radius && `Radius: ${radius}`, namesAngle && `Angle: ${angle}`]
    .filter(Boolean)
    .join(" · ");
}

function guidesOf(disc: Disc, view: PlaneView): Guides {
  const { period, max } = disc;
  const sight = sightOf(view, max);
  if (sight.radii[0] >= max) return { grid: [], frame: [], ticks: [], labels: [] };
  const inPixels = (points: Point[]): Line => points.map(([x, y]) => view.toPixels(x, y));
  const ringAt = (radius: number) => inPixels(arcOf(radius, sight.turns, RING_SEGMENTS));

  const rings = ringsOf(sight, view);
  const ringLines = rings.map(({ value }) => ringAt(value));
  const spokes = namedAngles(spokeAnglesOf(disc, sight, view), disc, view);
  const spokeLines = spokes.map(({ value }) => inPixels([[0, 0], pointAt(max, value / period)]));

  const margins = marginsOf(disc, view);
  const ofSpokes = spokes.map((spoke, i) => spokeLabels(spoke, spokeLines[i], disc, view));
  const isQuarter = (i: number) => Number.isInteger((4 * spokes[i].value) / period);
  const choices = [
    ...ofSpokes.filter((_, i) => isQuarter(i)),
    ...ringLabels(rings, ringLines, sight, view).reverse(),
    ...ofSpokes.filter((_, i) => !isQuarter(i)),
  ];
  return {
    grid: [...ringLines.filter((_, i) => rings[i].value < max), ...spokeLines],
    frame: [ringAt(max)],
    ticks: [],
    labels: withRoom(choices, view, margins),
  };
}

/** Rounding may leave a row on the outer ring this share of the radius beyond it. */
const ROUNDING = 1e-9;

/** A round radius that holds all the rows. Rows that can make no polar plot are refused. */
async function surveyedMax(period: number, survey: Survey): Promise<number> {
  const [radiusLabel, angleLabel] = survey.labels;
  const { x: radii, rows, times } = await survey.of({ x: "r", y: "angle" });
  if (times.includes("x")) {
    const cure = `Use a number such as year(${radiusLabel}) or yday(${radiusLabel}).`;
    throw new PlotError("bad-data", `"${radiusLabel}" holds times, which make no radius. ${cure}`);
  }
  // With a period such as a day's milliseconds, times are good angles.
  if (times.includes("y") && period < 1000) {
    const cure = `Use clock(${angleLabel}) with a period of 24, or month(${angleLabel}) with 12.`;
    throw new PlotError("bad-data", `"${angleLabel}" holds times, which make no angle. ${cure}`);
  }
  if (rows > 0 && radii[1] < 0) {
    const cause = `Every value of "${radiusLabel}" is negative, and a radius cannot be.`;
    throw new PlotError("bad-data", `${cause} Shift it in the formula, or use abs().`);
  }
  return radii[1] > 0 ? nice(0, radii[1], 12)[1] : 1;
}

export const polar: CoordinateSystem<PolarCoords> = {
  names: NAMES,
  rules: { period: is.POSITIVE, max: is.POSITIVE },

  async settle({ period = 360, max: given }, survey) {
    const max = given ?? (await surveyedMax(period, survey));
    const angleLabel = survey.labels[1];
    const part = calendarPartOf(angleLabel);
    if (part && period === 360) {
      const cause = `"${angleLabel}" is read as degrees, and so fills only a sliver of the circle.`;
      const cure = `Set coords to { type: "polar", period: ${CALENDAR_PERIODS[part]} }.`;
      survey.warn("doubtful-period", `${cause} ${cure}`);
    }

    const disc = { period, max, dial: dialOf(period, angleLabel) };
    const coords: PolarCoords = { type: "polar", period, max };
    // Without the remainder, rounding would put 360° a hair to the left of 0°, and in another bin.
    const radians = `angle %% ${period} * ${(2 * Math.PI) / period}`;
    return {
      ...forwardMap(NAMES, {
        x: `${RADIUS_TERM} * sin(${radians})`,
        y: `${RADIUS_TERM} * cos(${radians})`,
      }),
      coords,
      title: "polar coordinates",
      noPlace: "a negative radius",
      // The sum comes first, so that a hair below 0 gives 0 and not the period.
      inverse: (x, y) => [Math.hypot(x, y), ((turnsOf([x, y]) + 1) % 1) * period],
      domain: [{ range: [0, max] }, { range: [0, period], wraps: true }],
      wording: ([r, angle]) => [r.text, period === 360 ? bearingText(angle) : angle.text],
      placesAlong(coordinate, value) {
        const angles = evenEdges(0, period, EDGE_SEGMENTS);
        if (coordinate === 0) return [angles.map(() => value), angles];
        return [Float64Array.of(0, max), Float64Array.of(value, value)];
      },
      limits: () => ({ x: [-max, max], y: [-max, max] }),
      warnOfHidden(reach, warn) {
        // A max that was given is meant to hide what lies beyond it.
        if (given !== undefined || reach <= max * (1 + ROUNDING)) return;
        const cause = `Appended rows lie beyond the outer ring at ${max}, and are hidden.`;
        warn("hidden-values", `${cause} Set coords.max to a radius that holds them.`);
      },
      edge: arcOf(max, [0, 1], EDGE_SEGMENTS),
      margins: (lettering) => ({ ...marginsOf(disc, lettering), title: titleOf(disc, lettering) }),
      guides: (view) => guidesOf(disc, view),
    };
  },
};
