/**
 * Turns a user's spec into settings: dotted keys are nested, every option is checked, and all but
 * the rows are copied, so that later changes to the user's object cannot reach the figure.
 */
import { PlotError } from "../../core/errors.js";
import { lengthRule } from "../../core/lengths.js";
import { checkLimit, LIMITS } from "../../core/limits.js";
import * as is from "../../core/options.js";
import { bulky, isList, isPlainObject } from "../../core/values.js";
import { TIME_ZONE } from "../../data/zone.js";
import { KEEP_RULE } from "../../grid/keep.js";
import { listHandler, listLoad, listUpdate, scalesHandler } from "../../handlers/list.js";
import { checkDefinition } from "../../panels/custom.js";
import { loadedPanels } from "../../panels/descriptor.js";
import type { Panel } from "../../panels/registry.js";
import { COLOR, STYLE_RULES } from "../../panels/style.js";
import { checkFormatLength } from "../../scale/tick-labels.js";
import { SCALE_TYPES } from "../../scale/transform.js";
import { Z_SCALE_RULES } from "../../trellis/color-scale.js";
import { checkFilter } from "../../grid/filter.js";
import { eachSide } from "../../trellis/figure.js";
import { flagged, type Title } from "../../trellis/runs.js";
import { givenSizeOf, marginOf } from "./page.js";
import type { NestedSpec } from "./spec.js";

export interface Settings extends NestedSpec {
  panel?: Panel[];
  /** Titles are strings by now, with flags for any subscripts and superscripts. */
  xlab?: string;
  ylab?: string;
  zlab?: string;
  main?: string;
  strip?: boolean | { names?: string | string[]; showNames?: boolean | readonly boolean[] };
  striplab?: boolean | string | string[];
}

type Options = Record<string, unknown>;

const AXIS_RULES: is.Rules = {
  type: is.oneOf(...SCALE_TYPES),
  constant: is.POSITIVE,
  rot: is.NUMBER,
  format: is.either(is.TEXT, is.FUNCTION),
  ticks: is.either(is.NOT_NEGATIVE, is.listOf(is.POSITION)),
  relation: is.oneOf("same", "free"),
  reverse: is.BOOLEAN,
  trim: is.either(
    is.numberWhere("a share from 0 to under 0.5", (share) => share >= 0 && share < 0.5),
    is.oneOf("auto"),
  ),
};

const COLUMN = is.rule(
  "a column's name or an array of values",
  (value) => typeof value === "string" || (typeof value === "object" && "length" in value!),
);

const SCRIPT = is.rule("{ sub: a string } or { sup: a string }", (run) => {
  const [first, ...others] = isPlainObject(run) ? Object.entries(run) : [];
  return others.length === 0 && /^su[bp]$/.test(first?.[0]) && is.TEXT.accepts(first[1]);
});
const TITLE = is.either(is.TEXT, is.listOf(is.either(is.TEXT, SCRIPT)));
const NAMES = is.either(is.TEXT, is.listOf(TITLE));
const SIDE = lengthRule("85mm", 1);
const GAP = lengthRule("2mm", 0, LIMITS.figureSide);
/** A canvas has nothing to inherit a font from. */
const FAMILIES = is.rule(
  'the names of fonts, such as "Georgia, serif"',
  (list) =>
    typeof list === "string" && list.trim() !== "" && !/^(inherit|initial|unset)$/.test(list),
);
const FILTER = is.rule("an array of tests", Array.isArray);

export const LIMITS_RULE = is.pairOf(is.either(is.POSITION, is.oneOf(null)));

export const SPEC_RULES: is.Rules = {
  formula: is.TEXT,
  formulaType: is.either(is.TEXT, is.FUNCTION),
  coordConversion: is.FUNCTION,
  // The system checks its own options, once it has loaded.
  coords: is.rule('a name such as "polar", or an object with a type', isPlainObject),
  scaleBar: is.BOOLEAN,
  x: COLUMN,
  y: COLUMN,
  z: COLUMN,
  by: COLUMN,
  groups: COLUMN,
  matrix: is.LIST,
  rowValues: COLUMN,
  columnValues: COLUMN,
  data: is.ANYTHING,
  keep: KEEP_RULE,
  panel: is.ANYTHING,
  levels: is.rule(
    "an object with an array of levels for each column",
    (value) => isPlainObject(value) && Object.values(value).every(isList),
  ),
  timeZone: TIME_ZONE,
  filter: FILTER,
  drag: is.oneOf("pan", "x", "y", "box", "lasso", false),
  selection: FILTER,
  tooltip: is.either(is.BOOLEAN, is.listOf(is.TEXT), is.FUNCTION),
  marginals: is.oneOf("histogram", "density"),
  panelZcases: is.BOOLEAN,
  xlim: LIMITS_RULE,
  ylim: LIMITS_RULE,
  ...STYLE_RULES,
  scales: is.objectOf({
    x: is.objectOf(AXIS_RULES),
    y: is.objectOf(AXIS_RULES),
    z: is.objectOf(Z_SCALE_RULES),
    ...AXIS_RULES,
  }),
  key: is.either(is.BOOLEAN, is.objectOf({ space: is.oneOf("right", "left", "top", "bottom") })),
  strip: is.either(
    is.BOOLEAN,
    is.objectOf({ names: NAMES, showNames: is.either(is.BOOLEAN, is.listOf(is.BOOLEAN)) }),
  ),
  striplab: is.either(is.BOOLEAN, NAMES),
  layout: is.pairOf(is.wholeFrom(1)),
  aspect: is.either(is.oneOf("fill", "iso"), is.POSITIVE),
  xlab: TITLE,
  ylab: TITLE,
  zlab: TITLE,
  main: TITLE,
  width: SIDE,
  height: SIDE,
  fontSize: lengthRule("7pt", 2, 200),
  fontFamily: FAMILIES,
  axes: is.BOOLEAN,
  margin: is.either(GAP, is.objectOf(eachSide(GAP))),
  background: COLOR,
  theme: is.oneOf("light", "dark", "auto"),
  backend: is.oneOf("auto", "gpu", "cpu"),
};

/** Options that hold rows. They may be huge, so they are never copied, and compare by identity. */
export const ROW_OPTIONS = ["data", "matrix", "x", "y", "z", "by", "groups"];

/** Options that may be an object, and so may be written with dotted keys. */
const NESTING = ["key", "margin", "contour", "grid", "strip", "keep", "coords"];
/** Options whose keys are the user's own names of columns or levels. */
const BY_NAME = ["levels", "groupColors"];
const DEEPEST_COPY = 8;
const LONGEST_COPY = 100_000;

/** Copies an option deeply, leaving out entries that are null or undefined. */
function copyOf(value: unknown, depth = 0): unknown {
  if (depth > DEEPEST_COPY) return value;
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value) && value.length <= LONGEST_COPY) {
    return Array.from(value, (item) => copyOf(item, depth + 1));
  }
  if (!isPlainObject(value)) return value;
  const present = Object.entries(value).filter(([, item]) => item !== undefined && item !== null);
  return Object.fromEntries(present.map(([name, item]) => [name, copyOf(item, depth + 1)]));
}

/** Copies the options, but for those in `kept`. Of an object of columns, only the object is copied. */
function copyExcept(options: Options, kept: string[]): Options {
  const copy = copyOf(listHandler(options, { ignore: kept, dropDots: false })) as Options;
  for (const name of kept) {
    const value = options[name] ?? undefined;
    const isColumns = name === "data" && isPlainObject(value);
    if (value !== undefined) copy[name] = isColumns ? { ...value } : value;
  }
  return copy;
}

/** Nests keys such as "levels.a.b". The name may have dots of its own, so only the first nests. */
function nestByName(options: Options, option: string): Options {
  const dotted = Object.keys(options).filter((key) => key.startsWith(`${option}.`));
  if (dotted.length === 0) return options;
  const whole = options[option] ?? {};
  if (!isPlainObject(whole)) {
    throw is.badOption(option, `an object, to go with "${dotted[0]}"`, whole);
  }
  const byName = dotted.map((key) => [key.slice(option.length + 1), options[key]]);
  const nested = { ...Object.fromEntries(byName), ...whole };
  return { ...listHandler(options, { ignore: dotted, dropDots: false }), [option]: nested };
}

export function nestNames(options: Options): Options {
  return BY_NAME.reduce(nestByName, options);
}

function nest(options: unknown, what: string): Options {
  if (!isPlainObject(options)) throw is.badOption(what, "an object of options", options);
  const { coords } = options;
  const spelt = typeof coords === "string" ? { ...options, coords: { type: coords } } : options;
  const nested = listLoad(scalesHandler(nestNames(spelt)), NESTING);
  // A dotted key that is still left belongs to an option that is switched off.
  const isIdle = (key: string): boolean => NESTING.some((name) => key.startsWith(`${name}.`));
  return listHandler(nested, { ignore: Object.keys(nested).filter(isIdle), dropDots: false });
}

function panelOf(panel: unknown): Panel {
  if (typeof panel === "function") {
    const message = "panel is a function. Call it, as in panel: kernelDensity().";
    throw new PlotError("bad-option", message);
  }
  if (!isPlainObject(panel) || !panel.type) {
    throw is.badOption("panel", "a panel such as binPlot(), or an array of them", panel);
  }
  if (typeof panel.type !== "string") checkDefinition(panel.type);
  const hasShapes = panel.type === "geo" && isPlainObject(panel.shapes);
  if (hasShapes) bulky.add(panel.shapes as object);
  const kept = ["type", "data", ...(hasShapes ? ["shapes"] : [])];
  return copyExcept(nest(panel, "panel"), kept) as Panel;
}

function flagTitles(options: Options): void {
  for (const name of ["xlab", "ylab", "zlab", "main"]) {
    options[name] &&= flagged(options[name] as Title);
  }
  const { strip, striplab } = options;
  if (Array.isArray(striplab)) options.striplab = striplab.map(flagged);
  if (isPlainObject(strip) && Array.isArray(strip.names)) strip.names = strip.names.map(flagged);
}

function checkSize(settings: Settings): void {
  const { width = 0, height = 0 } = givenSizeOf(settings);
  const cure = "Lower width and height. For more pixels, use toPNG({ scale }).";
  const side = Math.round(Math.max(width, height));
  checkLimit(side, LIMITS.figureSide, "pixels on a side of the figure", cure);
  const { left = 0, right = 0, top = 0, bottom = 0 } = marginOf(settings);
  if ((width && left + right >= width) || (height && top + bottom >= height)) {
    throw new PlotError(
      "bad-option",
      "margin takes the whole figure. Lower it, or raise width and height.",
    );
  }
}

function checkTicks({ scales = {} }: Settings): void {
  for (const scale of [scales, scales.x, scales.y, scales.z]) {
    const { ticks = 0, format } = scale ?? {};
    const count = typeof ticks === "number" ? ticks : ticks.length;
    checkLimit(count, LIMITS.ticks, "ticks", "Give fewer.");
    if (typeof format === "string") checkFormatLength(format.length);
  }
}

/** loa takes a panel's options beside the formula, so its users will put them there. */
function checkNoPanelOptions(options: Options): void {
  const names = loadedPanels().flatMap((panel) =>
    panel.listing ? Object.keys(panel.options) : [],
  );
  const name = names.find((option) => option in options && !(option in SPEC_RULES));
  if (!name) return;
  const cure = `It belongs to a panel: write panel: somePanel({ ${name}: … }).`;
  throw new PlotError("unknown-option", `Unknown option "${name}". ${cure}`);
}

export function settingsOf(spec: unknown): Settings {
  const options = copyExcept(nest(spec, "The spec"), [...ROW_OPTIONS, "panel"]);
  checkNoPanelOptions(options);
  is.checkOptions(options, SPEC_RULES);
  flagTitles(options);
  const settings = options as Settings;
  if (options.panel !== undefined) {
    const panels = [options.panel].flat();
    checkLimit(panels.length, LIMITS.layers, "layers", "Draw many lines or labels with one layer.");
    settings.panel = panels.length > 0 ? panels.map(panelOf) : undefined;
  }
  checkFilter(settings.filter ?? [], "filter");
  checkFilter(settings.selection ?? [], "selection");
  checkSize(settings);
  checkTicks(settings);
  return settings;
}

/** The spec that `update` asks for: `data` and `panel` are replaced whole, and the rest merged. */
export function withChanges(spec: unknown, changes: unknown): Options {
  const [before, after] = [nest(spec, "The spec"), nest(changes, "The changes")];
  // The two forms of `keep` do not mix, so the other one replaces it.
  const [was, now] = [before, after].map(({ keep }) => isPlainObject(keep) && "rows" in keep);
  const whole = was === now ? ["data", "panel"] : ["data", "panel", "keep"];
  // One coordinate system has no use for another's options, and a bare name has none.
  const [old, type] = [before, after].map(({ coords }) => (coords as Options | undefined)?.type);
  if (type && (type !== old || type === (changes as Options).coords)) whole.push("coords");
  const merged = listUpdate(before, after, { ignore: whole, dropDots: false });
  for (const name of whole) merged[name] = after[name] === undefined ? before[name] : after[name];
  return merged;
}
