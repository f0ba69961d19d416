/** Makes the colour scale that panels share from its bands: their colours, labels and open ends. */
import { clamp } from "../core/numbers.js";
import * as is from "../core/options.js";
import { EMPTY_RANGE, unionOf, widened, type TickOptions } from "../scale/axis.js";
import {
  bandColors,
  bandOf,
  formatShare,
  type ColorScale,
  type ColorScaleType,
  type ColorStyle,
  type Palette,
} from "../scale/color-scale.js";
import { toHex, type Ramp } from "../scale/color.js";
import { formatValue } from "../scale/format.js";
import { axisScaleOf, type Position } from "../scale/positions.js";
import { labelsOf } from "../scale/tick-labels.js";
import { tickScaleOf } from "../scale/ticks.js";
import { forwardLimitOf, inverseOf, LINEAR, SCALE_TYPES } from "../scale/transform.js";
import { FEW_BREAKS, hasDefaultBreaks, TOLERANCE } from "./color-bands.js";
import type { BandOptions, Bands, Evidence } from "./color-bands.js";
import { defaultRamp, type RampUse, type ThemeName } from "./themes.js";

export interface ZScale extends Pick<TickOptions, "format"> {
  type?: ColorScaleType;
  constant?: number;
  /** Makes the scale diverge: this value takes the middle of the ramp. */
  midpoint?: number;
  /** A smooth ramp instead of bands. */
  continuous?: boolean;
  /** What becomes of values past `zlim` or `at`: they are transparent, or take the end's colour. */
  outside?: "hide" | "clamp";
  /** Keeps a chart's first breaks through filters, zooms and appends. */
  hold?: boolean;
  /** Runs the ramp the other way. */
  reverse?: boolean;
  /** About how many labels the key has, or the very values. */
  ticks?: number | readonly Position[];
}

export const Z_SCALE_RULES: is.Rules = {
  type: is.oneOf(...SCALE_TYPES, "eqHist"),
  constant: is.POSITIVE,
  midpoint: is.NUMBER,
  continuous: is.BOOLEAN,
  outside: is.oneOf("hide", "clamp"),
  hold: is.BOOLEAN,
  reverse: is.BOOLEAN,
  format: is.either(is.TEXT, is.FUNCTION),
  ticks: is.either(is.NOT_NEGATIVE, is.listOf(is.POSITION)),
};

export interface ColorOptions extends ZScale, BandOptions, Pick<ColorStyle, "alphaRegions"> {
  /** The ramp that the user asked for. */
  colors?: Ramp;
  theme: ThemeName;
  ramp: RampUse;
}

interface ScalePlan extends Bands {
  options: ColorOptions;
  evidence: Evidence;
}

/** @internal Writes values of z in the format that the user gave. */
export function formatted(
  values: number[],
  { format, timeZone }: ColorScale["tickOptions"],
  kind: "time" | "number",
): string[] {
  const axis = { kind, transform: LINEAR, categories: [], format, timeZone };
  return labelsOf(tickScaleOf(axis, [0, 1], 1), values).map(([text]) => text);
}

const kindOf = ({ type }: Bands) => (type === "time" ? "time" : "number");

/** The text of a break. One that is not round gets the digits that tell it from lines `gap` away. */
function labelOf(level: number, plan: ScalePlan, gap?: number): string {
  const { format, timeZone } = plan.options;
  const kind = kindOf(plan);
  if (format !== undefined) return formatted([level], { format, timeZone }, kind)[0];
  // `formatValue` adds a digit to the resolution, which a coarser one takes back unless lines are close.
  const resolution = gap && (kind === "time" ? gap : 2.5 * gap);
  if (plan.evidence.share) return formatShare(level, resolution);
  return formatValue(level, kind, resolution, timeZone);
}

function linesOf(plan: ScalePlan): ColorScale["lines"] {
  const { options, evidence, at, levels } = plan;
  if (evidence.breaks && !options.at) {
    return evidence.breaks.flatMap(({ value, label }) => (label ? [{ level: value, label }] : []));
  }
  const isRound = options.at || options.pretty;
  const every = at.length <= FEW_BREAKS ? 1 : 2;
  return levels.map((level) => {
    if (isRound) return { level, label: labelOf(level, plan) };
    const i = at.indexOf(level);
    const gap = Math.min(level - at[i - 1], at[i + 1] - level);
    // A default break keeps all its digits, which may be more than a number shows unasked.
    const apart = hasDefaultBreaks(options, evidence) ? gap / 100 : gap * every;
    return { level: edgeOf(level, plan), label: labelOf(level, plan, apart) };
  });
}

/** The values that the key must name, where round numbers would not do. */
function namedTicksOf(plan: ScalePlan, lines: ColorScale["lines"]): ColorScale["ticks"] {
  const { options, evidence, at, only } = plan;
  if (only !== undefined) return [{ value: only, label: labelOf(only, plan) }];
  const ticks = lines.map(({ level, label }) => ({ value: level, label }));
  if (!options.at) return evidence.breaks && ticks;
  const step = at[1] - at[0];
  const isEven = at.every((value, i) => Math.abs(value - at[0] - i * step) < step * 1e-6);
  return isEven && at.length > FEW_BREAKS ? undefined : ticks;
}

/** Reads values of z as a user writes them: a time may be a `Date` or text. */
export function valuesOfZ(
  given: ArrayLike<Position>,
  kind: "time" | "number",
  timeZone?: string,
): number[] {
  const { toAxis } = axisScaleOf({ kind, transform: LINEAR, categories: [], timeZone }, "z");
  return Array.from(given, (value) => toAxis(value));
}

function tickOptionsOf(plan: ScalePlan): ColorScale["tickOptions"] {
  const { format, ticks, timeZone } = plan.options;
  const values = typeof ticks === "object" ? valuesOfZ(ticks, kindOf(plan), timeZone) : ticks;
  return { format, ticks: values, timeZone };
}

/**
 * Maps between z and the position along the key. The knots are evenly spaced there, and between
 * two of them the transform spaces the values.
 */
function keyPositions({ knots, transform }: Bands) {
  const count = knots.length - 1;
  const segments = knots.slice(1).map((upper, i) => {
    const [start, end] = [knots[i], upper].map(forwardLimitOf(transform));
    // A band may start at zero on a log scale, or be too thin to survive the transform.
    const usable = Number.isFinite(start) && end > start ? transform : LINEAR;
    const forward = forwardLimitOf(usable);
    const [from, to] = [forward(knots[i]), forward(upper)];
    // Half the length, since the whole may overflow.
    return { forward, inverse: inverseOf(usable), from, to, half: to / 2 - from / 2 };
  });
  return {
    position(z: number): number {
      const i = bandOf(knots, z);
      if (i < 0) return z > knots[0] ? 1 : 0;
      const { forward, from, half } = segments[i];
      return (i + ((forward(z) / 2 - from / 2) / half || 0)) / count;
    },
    valueAt(position: number): number {
      const i = Math.floor(position * count);
      if (position * count === i) return knots[i];
      const { inverse, from, to } = segments[i];
      const along = position * count - i;
      return inverse(from * (1 - along) + to * along);
    },
  };
}

type KeyPositions = ReturnType<typeof keyPositions>;

const CONTINUOUS_BANDS = 256;
/** Where on a fading ramp the first visible band stands. A lone row may reach no higher band. */
const FAINTEST_BAND = 0.11;

/** The colours of the bands between `edges`. */
function colorsOf(edges: number[], plan: ScalePlan, key: KeyPositions): Palette["colors"] {
  const { colors, midpoint, reverse, theme, alphaRegions, isSurface, continuous } = plan.options;
  const diverging = isSurface ? "divergingSurface" : "diverging";
  const use = midpoint === undefined ? plan.options.ramp : diverging;
  const forward = colors && use !== "opacity" ? colors : defaultRamp(use, theme);
  const whole: Ramp = reverse ? (t) => forward(1 - t) : forward;
  const count = edges.length - 1;
  // The band of a density that holds 0 is most of the panel, where there are no rows to show.
  if (use.startsWith("fading") && !colors && !reverse && count > 1 && edges[0] <= 0) {
    const start = continuous ? 0 : FAINTEST_BAND;
    const rest = bandColors((t) => whole(start + t * (1 - start)), count - 1, alphaRegions);
    return [[0, 0, 0, 0], ...rest];
  }
  if (midpoint === undefined) return bandColors(whole, count, alphaRegions);

  // Equal distances from the midpoint get equally strong colours, whichever side is longer.
  const middle = key.position(midpoint);
  const offsets = edges.slice(1).map((upper, band) => {
    if (hasNeutralBand(plan) && band === bandOf(edges, midpoint)) return 0;
    return (key.position(edges[band]) + key.position(upper)) / 2 - middle;
  });
  const reach = Math.max(-offsets[0], offsets[count - 1]) || 1;
  const ramp: Ramp = (t) => whole(0.5 + offsets[Math.round(t * (count - 1))] / (2 * reach));
  return bandColors(ramp, count, alphaRegions);
}

/** An open end reaches at least this many widths of the scale beyond its break. */
const OPEN_END_WIDTHS = 1e12;

/** The palette with its ends moved far out, and past any values that lie farther still. */
export function openEnded(
  { palette, at: breaks }: Pick<ColorScale, "palette" | "at">,
  ends: [boolean, boolean],
  values = EMPTY_RANGE,
): Palette {
  const [first, last] = [breaks[0], breaks[breaks.length - 1]];
  const [lo, hi] = unionOf([widened([first, last], OPEN_END_WIDTHS * (last - first)), values]);
  const inner = palette.at.slice(1, -1);
  return { ...palette, at: [ends[0] ? lo : first, ...inner, ends[1] ? hi : last] };
}

/** Thin bands of equal length. An edge that all but meets a break does so, or a sliver would lie between. */
function continuousEdges({ at }: Bands, key: KeyPositions): number[] {
  const edges = Array.from({ length: CONTINUOUS_BANDS + 1 }, (_, i) =>
    key.valueAt(i / CONTINUOUS_BANDS),
  );
  for (const z of at) {
    const place = key.position(z) * CONTINUOUS_BANDS;
    if (Math.abs(place - Math.round(place)) < 0.01) edges[Math.round(place)] = z;
  }
  // In a range that is only a few bits wide, rounding can put the edges out of order.
  return edges.map((z) => clamp(z, at[0], at[at.length - 1])).sort((a, b) => a - b);
}

function toleranceOf({ options, evidence, at }: ScalePlan): number {
  if (options.at || evidence.breaks) return 0;
  const gaps = at.slice(1).map((z, i) => z / 2 - at[i] / 2);
  return 2 * TOLERANCE * Math.min(...gaps);
}

/** Whether the midpoint lies inside a band, and not on a break. */
function hasNeutralBand({ options, evidence }: ScalePlan): boolean {
  return (
    options.midpoint !== undefined && !options.continuous && hasDefaultBreaks(options, evidence)
  );
}

/**
 * Where the colour changes for a break. Beside a neutral band, a value on a break goes with those
 * nearer the midpoint, or −1 would have a colour where +1 has none.
 */
function edgeOf(z: number, plan: ScalePlan): number {
  const isMirrored = hasNeutralBand(plan) && z < plan.options.midpoint! && z > plan.at[0];
  return isMirrored ? z - 2 * toleranceOf(plan) : z;
}

function paletteOf(plan: ScalePlan, key: KeyPositions): Palette {
  const isContinuous = plan.options.continuous && plan.only === undefined;
  const edges = isContinuous ? continuousEdges(plan, key) : plan.at;
  const at = edges.map((z) => edgeOf(z, plan));
  return { at, colors: colorsOf(edges, plan, key), tolerance: toleranceOf(plan) };
}

/** Whether values past the breaks take the end colours. */
export function clamps({ zlim, at, outside, hold }: ZScale & ColorStyle): boolean {
  return Boolean(hold) || outside === "clamp" || !(zlim || at);
}

export function colorScaleOf(options: ColorOptions, evidence: Evidence, bands: Bands): ColorScale {
  const plan = { ...bands, options, evidence };
  const { type, zlim, at } = bands;
  const { range, quantity, share = false } = evidence;
  const key = keyPositions(bands);
  const closed = paletteOf(plan, key);
  // What lies below the breaks that a panel chose is meant to be blank.
  const isClamped = clamps(options) && !(evidence.breaks && !options.at);
  const [first, last] = [at[0], at[at.length - 1]];
  const passed = (margin: number): [boolean, boolean] => [
    isClamped && range[0] < first - margin,
    isClamped && range[1] > last + margin,
  ];
  const palette = openEnded({ palette: closed, at }, passed(0), range);
  const lines = linesOf(plan);
  return {
    type,
    isTypeGiven: options.type !== undefined,
    constant: options.constant ?? 1,
    zlim,
    at,
    open: passed(closed.tolerance!),
    palette,
    lines,
    continuous: options.continuous ?? false,
    ticks: namedTicksOf(plan, lines),
    tickOptions: tickOptionsOf(plan),
    // Sums of weights are counts too, and need not be whole.
    whole: quantity === "count" && !share && !range.some((z) => z % 1),
    share,
    position: key.position,
    color: (z) => toHex(palette.colors[bandOf(palette.at, z)] ?? [0, 0, 0, 0]),
  };
}
