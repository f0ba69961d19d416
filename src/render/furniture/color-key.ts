/** The colour bar. Its bands, ticks and hover marker are all placed by the scale's `position`. */
import { clamp } from "../../core/numbers.js";
import type { PathShape, Shape } from "../../panels/marks.js";
import { finiteRangeOf, type Range } from "../../scale/axis.js";
import { formatShare, type ColorScale } from "../../scale/color-scale.js";
import type { Rgba } from "../../scale/color.js";
import { exponentOf, formatValue } from "../../scale/format.js";
import { labelsOf } from "../../scale/tick-labels.js";
import { ticksOf, type TickScale } from "../../scale/ticks.js";
import {
  clashIn,
  fitTicks,
  nudgeOf,
  setLabels,
  type FittedTicks,
  type LabelSpace,
} from "../../trellis/axis-labels.js";
import {
  BAR_OVERHANG,
  LABEL_SIZE,
  spacingOf,
  TITLE_SIZE,
  type Box,
  type ColorKey,
  type Point,
  type Spacing,
} from "../../trellis/figure.js";
import { barDepthOf, isHorizontal } from "../../trellis/keys.js";
import { elide, textWidth } from "../../trellis/text.js";
import type { Theme } from "../../trellis/themes.js";
import type { Scene } from "../scene.js";
import { filled, outline } from "../shapes.js";
import { inUnits, pathInPixels } from "../units.js";
import { tickShapes } from "./axes.js";

export interface KeyTickScale extends TickScale {
  /** An offset that was subtracted from the values to shorten their labels. It is usually 0. */
  base: number;
}

function widestLabel(tickScale: TickScale, values: number[]): number {
  const lines = labelsOf(tickScale, values).flat();
  return Math.max(0, ...lines.map((text) => textWidth(text, LABEL_SIZE)));
}

/** Labels that are wider than this, as "−0.0025" is not, are worth shortening by an offset. */
const WIDEST_PLAIN_LABEL = 43;

/** Chooses the offset for values that differ only in their last digits. The title names it. */
function baseOf(tickScale: TickScale): number {
  const [lo, hi] = tickScale.range;
  if (tickScale.kind === "time" || !(hi > lo) || hi - lo > Math.abs(lo) / 20) return 0;
  if (widestLabel(tickScale, ticksOf(tickScale, 8)) <= WIDEST_PLAIN_LABEL) return 0;
  const exponent = exponentOf(hi - lo) + 1;
  const base = Number(`${Math.floor(lo / 10 ** exponent)}e${exponent}`);
  return Number.isFinite(base) ? base : 0;
}

function tickTypeOf({ type }: ColorScale): TickScale["type"] {
  if (type === "time") return "linear";
  return type === "eqHist" ? "uneven" : type;
}

/** `place` gives the pixel of a value of z. */
export function keyTickScaleOf(
  scale: ColorScale,
  range: Range,
  line: Pick<TickScale, "length" | "place">,
): KeyTickScale {
  const { type, whole, share, tickOptions } = scale;
  const format = tickOptions.format ?? (share ? (z: number) => formatShare(z) : undefined);
  const tickScale: TickScale = {
    ...line,
    ...tickOptions,
    kind: type === "time" ? "time" : "number",
    type: tickTypeOf(scale),
    categories: [],
    range,
    whole,
    format,
  };
  const isPlain = format === undefined && typeof tickOptions.ticks !== "object";
  const base = isPlain ? baseOf(tickScale) : 0;
  if (base === 0) return { ...tickScale, base };
  // The subtraction leaves rounding errors, which would cost the ends their ticks.
  const shifted = range.map((end) => Number((end - base).toPrecision(6))) as Range;
  return {
    ...tickScale,
    base,
    type: type === "eqHist" ? "uneven" : "linear",
    range: shifted,
    place: (value) => line.place(value + base),
  };
}

/** The base's size, with all its digits. */
export function baseText({ base, range }: KeyTickScale): string {
  return formatValue(Math.abs(base), "number", range[1] - range[0]);
}

/** A colour key, and the area that the layout gave it with its labels and title. */
interface Bar {
  key: ColorKey;
  area: Box;
  horizontal: boolean;
  /** How far the labels of its ends may stick out. */
  overhang: number;
  /** The width that its labels may take. */
  labelWidth: number;
  spacing: Spacing;
}

const MOST_NAMED_BREAKS = 13;
const SMALLEST_LABEL = 7;
const TIP_LENGTH = 9;

export function barOf({ layout }: Scene, key: ColorKey, index: number): Bar {
  const { keyBlock, pad } = layout.arrangement;
  const overhang = Math.max(0, pad - 2);
  const horizontal = isHorizontal(keyBlock.side);
  const area = layout.keys[index];
  const spacing = spacingOf(layout.figure);
  const labelWidth = horizontal ? spacing.keyLabelWidth : area.width - barDepthOf(spacing);
  return { key, area, horizontal, overhang, labelWidth, spacing };
}

export function boxOf({ area, horizontal, spacing }: Bar): Box {
  const { barThickness, labelOffset } = spacing;
  if (!horizontal) return { ...area, width: barThickness };
  const y = area.y + area.height - LABEL_SIZE - labelOffset - barThickness;
  return { ...area, y, height: barThickness };
}

/** Pixels from the bar's left or top. */
function placeOn({ key, area, horizontal }: Bar, z: number): number {
  const share = clamp(key.scale.position(z), 0, 1);
  return horizontal ? share * area.width : (1 - share) * area.height;
}

const cssOf = ([red, green, blue, alpha]: Rgba) => `rgba(${red},${green},${blue},${alpha / 255})`;

function bandShapes(bar: Bar): Shape[] {
  const { at, colors } = bar.key.scale.palette;
  const box = boxOf(bar);
  const length = bar.horizontal ? box.width : box.height;
  const edges = at.map((z) => placeOn(bar, z));
  [edges[0], edges[at.length - 1]] = bar.horizontal ? [0, length] : [length, 0];
  const onwards = bar.horizontal ? 1 : -1;
  return colors.flatMap((color, i) => {
    if (edges[i] === edges[i + 1]) return [];
    // An opaque band runs on under the next, so that no renderer can show a seam between them.
    const isOpaque = color[3] === 255 && colors[i + 1]?.[3] === 255;
    const end = clamp(edges[i + 1] + (isOpaque ? onwards : 0), 0, length);
    const [from, size] = [Math.min(edges[i], end), Math.abs(end - edges[i])];
    const band = bar.horizontal
      ? { x: box.x + from, width: size }
      : { y: box.y + from, height: size };
    return filled({ ...box, ...band }, cssOf(color));
  });
}

/** The point at an open end. It stands where the end's label may stick out, so it moves nothing. */
function tipShapes(bar: Bar, theme: Theme): Shape[] {
  const { open, palette } = bar.key.scale;
  const { x, y, width, height } = boxOf(bar);
  const reach = Math.min(bar.overhang, TIP_LENGTH);
  return [0, 1]
    .filter((end) => open[end])
    .map((end) => {
      const isFar = bar.horizontal === (end === 1);
      const pointAt = (share: number, beyond: number): Point => {
        const along = isFar ? (bar.horizontal ? width : height) + beyond : -beyond;
        const across = share * (bar.spacing.barThickness + 1) - 0.5;
        return bar.horizontal ? [x + along, y + across] : [x + across, y + along];
      };
      const fill = cssOf(palette.colors[end * (palette.colors.length - 1)]);
      const points = [pointAt(0, 0.5), pointAt(0.5, reach), pointAt(1, 0.5)];
      return { type: "path", points, closed: true, fill, stroke: theme.frame };
    });
}

/**
 * Whether to put the ticks at the breaks: a few round breaks say more than any other ticks could.
 */
function areWorthNaming({ at, continuous, whole }: ColorScale): boolean {
  const isRound = (z: number) =>
    Math.abs(z - Number(z.toPrecision(3))) <= 1e-12 * Math.abs(z) &&
    (!whole || Number.isInteger(z));
  return !continuous && at.length <= MOST_NAMED_BREAKS && at.filter(Number.isFinite).every(isRound);
}

function barScaleOf(bar: Bar): KeyTickScale {
  const { scale } = bar.key;
  const line = {
    length: bar.horizontal ? bar.area.width : bar.area.height,
    place: (z: number) => placeOn(bar, z),
  };
  const range = finiteRangeOf(scale.at);
  const exact = { ...keyTickScaleOf(scale, range, line), ...line, range, base: 0, whole: false };
  const { ticks: wanted, timeZone } = scale.tickOptions;
  if (typeof wanted === "object") return exact;
  if (scale.ticks && wanted === undefined) {
    const names = new Map(scale.ticks.map(({ value, label }) => [value, label]));
    const given = { ...exact, ticks: [...names.keys()] };
    const areValues = scale.ticks.every(
      ({ value, label }) => label === formatValue(value, exact.kind, undefined, timeZone),
    );
    if (!areValues) return { ...given, names };
    // Labels that only spell their values are written afresh, in a form that fits.
    const smallestWidth = (widestLabel(given, ticksOf(given, 1)) * SMALLEST_LABEL) / LABEL_SIZE;
    if (smallestWidth <= bar.labelWidth) return given;
  }
  if (wanted === undefined && scale.type !== "time" && areWorthNaming(scale))
    return { ...exact, ticks: scale.at };
  // A log scale's first band may reach down to 0, and no round value has a true place within it.
  const logged = scale.type === "log" ? finiteRangeOf(scale.at.filter((z) => z > 0)) : range;
  return keyTickScaleOf(scale, logged, line);
}

function labelSpaceOf({ horizontal, overhang, labelWidth }: Bar, tickScale: TickScale): LabelSpace {
  const space = { horizontal, rot: 0, size: LABEL_SIZE };
  if (horizontal) return { ...space, depth: LABEL_SIZE, overhang: [overhang, overhang] };
  // The few labels that no format makes short enough, such as −1.25e−10, are set smaller.
  const widest = widestLabel(tickScale, ticksOf(tickScale, 6));
  const size = clamp(Math.floor((LABEL_SIZE * labelWidth) / widest), SMALLEST_LABEL, LABEL_SIZE);
  const reach = Math.min(overhang, BAR_OVERHANG);
  return { ...space, size, depth: labelWidth, overhang: [reach, reach] };
}

/**
 * Adds a label for the 0 at the foot of a log scale, if it fits, since a reader could not guess it.
 */
function withZero(ticks: FittedTicks, tickScale: TickScale, space: LabelSpace): FittedTicks {
  const [zero] = setLabels(tickScale, [0], space);
  const lines = [zero, ...ticks.lines];
  if (clashIn(lines, space) || nudgeOf(zero.extent, tickScale.length, space) !== 0) return ticks;
  return { ...ticks, major: [zero.at, ...ticks.major], lines };
}

function titleShape(bar: Bar, tickScale: KeyTickScale, ticks: FittedTicks, theme: Theme): Shape {
  const { key, area, horizontal } = bar;
  const shift =
    tickScale.base === 0 ? "" : ` ${tickScale.base > 0 ? "−" : "+"} ${baseText(tickScale)}`;
  const fullWidth = textWidth(key.title + shift, TITLE_SIZE);
  const size = clamp(Math.floor((TITLE_SIZE * tickScale.length) / fullWidth), 9, TITLE_SIZE);
  const name = elide(key.title || (shift && "z"), tickScale.length - textWidth(shift, size), size);
  const text = elide(name + shift, tickScale.length, size);
  const title = { type: "text", text, size, color: theme.foreground } as const;
  if (horizontal) return { ...title, x: area.x, y: area.y + TITLE_SIZE / 2, anchor: "start" };
  const labelWidth = Math.max(0, ...ticks.lines.map((line) => line.depth));
  const x = area.x + barDepthOf(bar.spacing) + labelWidth - TITLE_SIZE / 2;
  const spare = Math.min(4, bar.labelWidth - labelWidth);
  return { ...title, x: x + spare, y: area.y + area.height / 2, rotate: 90 };
}

export function colorKeyShapes(bar: Bar, theme: Theme): Shape[] {
  const box = boxOf(bar);
  const tickScale = barScaleOf(bar);
  const space = labelSpaceOf(bar, tickScale);
  const fitted = fitTicks(tickScale, space);
  const omitsZero = bar.key.scale.at[0] === 0 && tickScale.range[0] > 0 && tickScale.base === 0;
  const ticks = omitsZero && tickScale.ticks !== 0 ? withZero(fitted, tickScale, space) : fitted;
  return [
    ...bandShapes(bar),
    outline(box, theme.frame),
    ...tipShapes(bar, theme),
    ...tickShapes(
      { box, side: bar.horizontal ? "bottom" : "right", spacing: bar.spacing },
      ticks,
      space,
      theme,
    ),
    titleShape(bar, tickScale, ticks, theme),
  ];
}

const MARKER_SIZE = 5;

/** A triangle that points at `z` from the side of the bar that has no labels. */
function markerShape(bar: Bar, z: number, theme: Theme): PathShape | undefined {
  const { at } = bar.key.scale.palette;
  if (!(z >= at[0] && z <= at[at.length - 1])) return undefined;
  const { x, y } = boxOf(bar);
  const along = placeOn(bar, z);
  const point = (sideways: number, inwards: number): Point =>
    bar.horizontal ? [x + along + sideways, y + inwards] : [x + inwards, y + along + sideways];
  return {
    type: "path",
    points: [point(0, MARKER_SIZE), point(-MARKER_SIZE, -3), point(MARKER_SIZE, -3)],
    closed: true,
    fill: theme.foreground,
    stroke: theme.background,
  };
}

/** The marker that hover puts on the colour key, in the figure's pixels; none if `z` is off it. */
export function keyPositionOf(scene: Scene, z: number): PathShape | undefined {
  const index = scene.keys.findIndex((key) => key?.type === "color");
  const key = scene.keys[index];
  if (key?.type !== "color" || scene.layout.keys[index].height === 0) return undefined;
  const marker = markerShape(barOf(inUnits(scene), key, index), z, scene.theme);
  return marker && pathInPixels(marker, scene.layout.unit);
}
