/** The controls of the axes and of the colours. */
import { AXES, type AxisName } from "../../../src/scale/axis.js";
import { formatValue } from "../../../src/scale/format.js";
import { toNumber, type Position } from "../../../src/scale/positions.js";
import { coordinateColumns, ROWS_TO_TRIM, withOption } from "../edits.js";
import { hasStatistic, ignoresZ, statisticOf } from "../panels.js";
import { rolesIn, rolesOf, termAlong } from "../roles.js";
import type { Open } from "../session.js";
import { coordsOf, systemOf, trimmedBounds } from "../systems.js";
import { isDiscrete } from "../terms.js";
import { isFault, readRange, readValue, writeValue, type End, type Measure } from "../typed.js";
import { choicesOf, option, tick, type Control, type Entry } from "./control.js";
import { draws } from "./panel.js";

const TRANSFORMS = { log: "Log", sqrt: "Square root", symlog: "Symmetric log", asinh: "Asinh" };
const AXIS_SCALES = choicesOf({ "": "Linear", ...TRANSFORMS });
const COLOUR_SCALES = choicesOf({
  "": "Automatic",
  linear: "Linear",
  ...TRANSFORMS,
  eqHist: "Equal shares",
});

export const PALETTES = [
  ...["viridis", "magma", "inferno", "plasma", "cividis", "mako", "rocket", "turbo", "Blues"],
  ...["Greens", "Greys", "YlGnBu", "YlOrRd", "PuRd", "RdBu", "BrBG", "PuOr", "Spectral"],
];

const PROJECTIONS = choicesOf({
  map: "Automatic",
  equalEarth: "Equal Earth",
  albers: "Albers",
  azimuthalEqualArea: "Azimuthal",
  mercator: "Mercator",
  equirectangular: "Equirectangular",
});

const PERIODS = [
  { value: "", text: "360 degrees" },
  { value: String(2 * Math.PI), text: "2π radians" },
  ...["24 hours", "7 days", "31 days", "366 days", "12 months"].map((text) => ({
    value: text.split(" ")[0],
    text,
  })),
];

const isIn = (system: string | undefined) => (open: Open) => systemOf(open.figure.spec) === system;
const isPlain = isIn(undefined);

/** How to read a value of what the panel computes, which the colours or a value axis show. */
function valueMeasure({ figure: { spec }, dataset }: Open): Measure {
  const { z } = rolesOf(spec.formula);
  const { type, normalize } = spec.panel;
  const statistic = hasStatistic(type) ? statisticOf(spec) : undefined;
  const isShareOfTrue = statistic === "mean" && dataset.describe(z).isBoolean;
  const plain = dataset.measureOf();
  if (isShareOfTrue || (normalize && normalize !== "density")) return { ...plain, kind: "share" };
  const isInUnitsOfZ = !["count", "sum", "sd", "var"].includes(statistic as string);
  return z !== "" && isInUnitsOfZ ? dataset.measureOf(z) : plain;
}

function writeLimits(limits: unknown, measure: Measure): string[] {
  const ends = (Array.isArray(limits) ? limits : [null, null]) as (Position | null)[];
  return ends.map((end, i) => {
    if (end === null) return "";
    const value = toNumber(end, measure.timeZone);
    return Number.isFinite(value) ? writeValue(value, measure, i as End) : String(end);
  });
}

/** Numbers from high to low turn an axis round. Times are saved as text, which reads well in code. */
function axisLimits(measureIn: (open: Open) => Measure): Entry {
  return {
    kind: "entry",
    placeholders: () => ["from", "to"],
    write: (limits, open) => writeLimits(limits, measureIn(open)),
    read(texts, open) {
      const measure = measureIn(open);
      const [forward, back] = [texts, texts.toReversed()].map((ends) => readRange(ends, measure));
      let range: (number | null)[];
      if (!isFault(forward)) range = forward.range;
      else if (!isFault(back) && measure.kind === "number") range = back.range.toReversed();
      else return forward;
      if (range.every((end) => end === null)) return undefined;
      if (measure.kind !== "time") return range;
      return range.map((end) =>
        end === null ? end : formatValue(end, "time", 1, measure.timeZone),
      );
    },
  };
}

function axisControls(axis: AxisName): Control[] {
  const name = axis.toUpperCase();
  const termIn = ({ figure }: Open) => termAlong(figure.spec, axis);
  /** Undefined for a value axis. */
  const columnIn = (open: Open) => (termIn(open) ? open.dataset.describe(termIn(open)) : undefined);
  const measureIn = (open: Open) =>
    termIn(open) ? open.dataset.measureOf(termIn(open)) : valueMeasure(open);
  const isQuantity = (open: Open): boolean => {
    const column = columnIn(open);
    return !column || (!isDiscrete(column) && !column.display);
  };
  return [
    {
      ...option(`scales.${axis}.type`),
      kind: "menu",
      label: `${name} scale`,
      when: (open) => isPlain(open) && isQuantity(open) && measureIn(open).kind !== "time",
      choices: () => AXIS_SCALES,
      isTried: true,
    },
    {
      ...option(`${axis}lim`),
      ...axisLimits(measureIn),
      label: `${name} limits`,
      when: (open) => isPlain(open) && columnIn(open)?.kind !== "text",
    },
    {
      ...tick(`scales.${axis}.trim`, "auto"),
      label: `Trim ${axis} outliers`,
      when: (open) =>
        isPlain(open) &&
        termIn(open) !== "" &&
        isQuantity(open) &&
        open.dataset.length >= ROWS_TO_TRIM,
    },
    { ...tick(`scales.${axis}.reverse`), label: `Reverse ${axis}`, when: isPlain },
  ];
}

const boundsIn = ({ figure, dataset }: Open) =>
  trimmedBounds(coordinateColumns(figure.spec, dataset));
const PERIOD = option("coords.period", 360);
const GRID = option("grid");

const PLANE_CONTROLS: Control[] = [
  {
    ...option("coords.type"),
    kind: "menu",
    label: "Projection",
    when: isIn("map"),
    get: ({ figure }) => coordsOf(figure.spec)!.type,
    choices: () => PROJECTIONS,
  },
  {
    ...tick("coords.bounds"),
    label: "Trim outliers",
    when: (open) =>
      isIn("map")(open) && Boolean(coordsOf(open.figure.spec)!.bounds ?? boundsIn(open)),
    edit: (isOn, open) =>
      withOption(open.figure, "coords.bounds", isOn ? boundsIn(open) : undefined, open.dataset),
  },
  {
    ...PERIOD,
    kind: "menu",
    label: "A full turn",
    when: isIn("polar"),
    get: (open) => (PERIOD.get(open) === 360 ? undefined : PERIOD.get(open)),
    choices: () => PERIODS,
    edit: (period, open) => PERIOD.edit(Number(period ?? 360), open),
  },
  {
    ...option("coords.max"),
    kind: "entry",
    label: "Outer ring",
    when: isIn("polar"),
    placeholders: () => ["Automatic"],
    read([text], { dataset }) {
      const radius = readValue(text, dataset.measureOf()) ?? undefined;
      return typeof radius === "number" && radius <= 0
        ? { fault: "A radius must be above 0." }
        : radius;
    },
    write: (radius, { dataset }) => [
      typeof radius === "number" ? writeValue(radius, dataset.measureOf()) : "",
    ],
  },
];

export const AXIS_CONTROLS: Control[] = [
  ...AXES.flatMap(axisControls),
  ...PLANE_CONTROLS,
  {
    ...tick("aspect", "iso"),
    label: "Equal units",
    when({ figure: { spec }, dataset }) {
      const numbers = coordinateColumns(spec, dataset).filter(({ kind }) => kind === "number");
      return !spec.coords && (numbers.length === 2 || spec.aspect === "iso");
    },
    get: ({ figure }) => figure.spec.aspect === "iso",
  },
  {
    ...GRID,
    kind: "check",
    label: "Grid lines",
    // A coordinate system draws its grid unless it is told not to.
    get: (open) => Boolean(GRID.get(open) ?? !isPlain(open)),
    edit: (isOn, open) => GRID.edit(isOn === isPlain(open) ? isOn : undefined, open),
  },
];

/** Bars and curves, groups, classes and points with no z take no colours from a ramp. */
export function hasRamp(open: Open): boolean {
  const { y, z } = rolesIn(open);
  const { groups, panel } = open.figure.spec;
  if (y === "") return false;
  if (z === "" || ignoresZ(panel.type)) return !draws("points")(open) && groups === undefined;
  const { kind, isBoolean } = open.dataset.describe(z);
  return kind !== "text" || isBoolean === true;
}

/**
 * The library needs both ends of the colours' range. One that is left blank stays where the key has
 * it now.
 */
const COLOUR_LIMITS: Control = {
  ...option("zlim"),
  kind: "entry",
  label: "Limits",
  when: hasRamp,
  placeholders: () => ["from", "to"],
  write: (limits, open) => writeLimits(limits, valueMeasure(open)),
  readsShown: true,
  read(texts, open, shown) {
    const typed = readRange(texts, valueMeasure(open));
    if (isFault(typed)) return typed;
    if (typed.range.every((end) => end === null)) return undefined;
    const [from, to] = typed.range.map((end, i) => end ?? shown?.at?.at(-i) ?? NaN);
    if (from < to) return [from, to];
    return { fault: "That leaves no values between the limits. Type both, from low to high." };
  },
};

export const COLOUR_CONTROLS: Control[] = [
  {
    ...option("colRegions"),
    kind: "menu",
    label: "Palette",
    when: hasRamp,
    choices: () => [
      { value: "", text: "Default" },
      ...PALETTES.map((name) => ({ value: name, text: name })),
    ],
  },
  {
    ...option("scales.z.type"),
    kind: "menu",
    label: "Scale",
    when: (open) => hasRamp(open) && valueMeasure(open).kind !== "time",
    choices: () => COLOUR_SCALES,
    isTried: true,
  },
  COLOUR_LIMITS,
  { ...tick("scales.z.reverse"), label: "Reverse", when: hasRamp },
  {
    ...tick("scales.z.midpoint", 0),
    label: "Centre on 0",
    when(open) {
      const { z } = rolesIn(open);
      const isSet = open.figure.spec.scales?.z?.midpoint !== undefined;
      return hasRamp(open) && z !== "" && (isSet || open.dataset.describe(z).range[0] < 0);
    },
  },
];
