/**
 * The axis that shows what the layers of one coordinate compute. Its values are not known when the
 * figure is laid out, so it comes in two steps. The first reserves its labels' space from what no
 * filter changes, so that a brush never moves a panel. The second fits its limits to the values.
 */
import { PlotError } from "../../core/errors.js";
import type { Job } from "../../core/job.js";
import { isProfile, otherAxis, type Profile, type ValuePlan } from "../../panels/profile.js";
import { EMPTY_RANGE, finiteRangeOf, unionOf, type Axis, type Range } from "../../scale/axis.js";
import { toNumber, withWidth } from "../../scale/positions.js";
import { labelsOf } from "../../scale/tick-labels.js";
import { tickScaleOf, type LabelledAxis } from "../../scale/ticks.js";
import { forwardLimitOf, LINEAR } from "../../scale/transform.js";
import { LABEL_SIZE } from "../../trellis/figure.js";
import { textWidth } from "../../trellis/text.js";
import type { Limits } from "../spec/spec.js";
import { axisOptionsOf, type State } from "../spec/state.js";
import { usableRows, type Bound, type BoundLayer, type ValueAxis } from "./bind.js";
import type { Framing } from "./framing.js";
import { WIDTH_FOR_FUNCTIONS } from "./keys.js";
import type { ProcessedLayer } from "./process.js";
import type { Split } from "./split.js";

/** The share of the values' range that is left free beyond them, at each end but 0. */
const MARGIN = 0.05;
/** A log axis starts at least this many decades under its least value, so that its bar shows. */
const LEAST_LOG_MARGIN = 0.3;
/** Counts from here on are labelled as "1.5M", which is no wider. */
const WIDEST_COUNT = 999_999;
/** What stands in for other values. Labels that would be wider get a shorter notation. */
const STAND_INS = {
  number: [-0.0025, -10_000],
  share: [0.00025],
  time: [Date.UTC(2000, 8, 27, 22, 30, 5)],
};

function areAll(layers: BoundLayer[], quantity: ValuePlan["quantity"]): boolean {
  return layers.every(({ value }) => value!.quantity === quantity);
}

function warnOfMixed(values: ValuePlan[], job: Job): void {
  const titles = [...new Set(values.map(({ title }) => `"${title}"`))];
  if (titles.length === 1 || !values.some(({ quantity }) => quantity === "density")) return;
  const cause = `The layers show "${titles.join('" and "')}" on one axis, so their heights do not compare.`;
  const cure = 'Give a histogram normalize: "density", and a kernelDensity localWt: false.';
  job.warn("mixed-values", `${cause} ${cure}`);
}

/** Values with the widest labels that the axis may come to have, as far as the rows can tell. */
function widestValues(axis: Axis, layers: BoundLayer[], isFormatted: boolean): number[] {
  const rows = Math.max(1, ...layers.map(usableRows));
  if (areAll(layers, "count")) {
    return [Math.min(Math.ceil((1 + MARGIN) * rows), isFormatted ? Infinity : WIDEST_COUNT)];
  }
  if (!areAll(layers, "share")) return STAND_INS[axis.kind === "time" ? "time" : "number"];
  // A log axis reaches down to the share of one row.
  return axis.transform.type === "log" ? [1, 10 ** -Math.ceil(Math.log10(rows))] : STAND_INS.share;
}

/** The pixels to keep for the labels. Undefined if the limits are given, and so can be measured. */
function labelWidthOf(axis: LabelledAxis, layers: BoundLayer[], limits: Limits = [null]) {
  const ends = Array.from(limits).filter((end) => end !== null && end !== undefined);
  if (ends.length === 2) return undefined;
  if (typeof axis.format === "function") return WIDTH_FOR_FUNCTIONS;
  const values =
    typeof axis.ticks === "object"
      ? axis.ticks
      : [...widestValues(axis, layers, axis.format !== undefined), ...ends.map(Number)];
  const scale = tickScaleOf(axis, [0, 1], 1);
  const labels = values.filter(Number.isFinite).flatMap((value) => labelsOf(scale, [value])[0]);
  return Math.ceil(Math.max(1, ...labels.map((label) => textWidth(label, LABEL_SIZE))));
}

/** The rows have the coordinate on both axes. This gives one of them to the layers' values. */
export function withValueAxis(bound: Bound, { settings, view }: State, job: Job): Bound {
  if (settings.aspect === "iso") {
    const cure = 'Give a number, or "fill".';
    throw new PlotError("bad-option", `aspect "iso" needs two coordinates. ${cure}`);
  }
  const layers = bound.layers.filter(({ value }) => value);
  const values = layers.map(({ value }) => value!);
  warnOfMixed(values, job);

  const name = otherAxis(layers[0].along!);
  const options = axisOptionsOf(settings, name);
  const { timeZone } = settings;
  const { type = "linear", constant = 1 } = options;
  const isTime =
    areAll(layers, "z") && layers.every(({ members }) => members[0].rowSet.zKind === "time");
  const axis: Axis = {
    kind: isTime ? "time" : "number",
    transform: type === "time" ? LINEAR : { type, constant },
    categories: [],
    timeZone,
    step: areAll(layers, "count") ? { size: 1, offset: 0 } : undefined,
  };
  const format = areAll(layers, "share") ? "%" : undefined;
  const ticks =
    typeof options.ticks === "object"
      ? Array.from(options.ticks, (tick) => toNumber(tick, timeZone))
      : undefined;
  const zoom = view[name];
  const limits = zoom && "limits" in zoom ? zoom.limits : settings[`${name}lim`];
  const valueAxis: ValueAxis = {
    name,
    title: settings.zlab ?? values[0].title,
    format,
    labelWidth: labelWidthOf({ ...axis, format: options.format ?? format, ticks }, layers, limits),
  };
  return { ...bound, [name]: axis, valueAxis };
}

/** The values that a profile reaches within a view: the ends of its bars, or its nodes. */
function valuesInView(profile: Profile, [from, to]: Range): number[] {
  if (profile.type === "nodes") {
    const { x, z } = profile;
    // The line runs on to the first node beyond each end of the view.
    return Array.from(z).filter((_, i) => !(x[i + 1] <= from) && !(x[i - 1] >= to));
  }
  const { cells, z, base } = profile;
  const ends = Array.from(z, (value, bar) => base[bar] + value);
  return ends.filter((_, bar) => cells.xEdges[bar + 1] > from && cells.xEdges[bar] < to);
}

/** The limits for a range in axis units. They start at 0, where the axis has such a place. */
function limitsAround(range: Range, { kind, transform }: Axis): Range {
  const isLog = transform.type === "log";
  const startsAtZero = !isLog && kind !== "time";
  const [lo, hi] = startsAtZero ? unionOf([range, [0, 0]]) : range;
  if (lo === hi && !isLog) return startsAtZero ? [0, 1] : withWidth(range, kind);
  const margin = MARGIN * (hi - lo || 1);
  if (isLog) return [lo - Math.max(margin, LEAST_LOG_MARGIN), hi + margin];
  return [lo === 0 ? 0 : lo - margin, hi === 0 ? 0 : hi + margin];
}

/** The figure's panels, with ranges on the value axis that hold what the layers have in view. */
export function withValues({ bound, split, viewports }: Framing, layers: ProcessedLayer[]): Split {
  const { name } = bound.valueAxis!;
  const axis = bound[name];
  const forward = forwardLimitOf(axis.transform);

  function rangeIn(panel: number): Range {
    const view = viewports[panel][`${otherAxis(name)}lim`];
    const positions = layers.flatMap(({ panels }) => {
      const { outputs = [], floor = -Infinity } = panels[panel] ?? {};
      const values = outputs.filter(isProfile).flatMap((profile) => valuesInView(profile, view));
      // A curve's tails fall without end, and would take all of a log axis.
      return values.map((value) =>
        forward(axis.transform.type === "log" ? Math.max(value, floor) : value),
      );
    });
    return finiteRangeOf(positions);
  }

  const found = split.panels.map((_, panel) => rangeIn(panel));
  const isEmpty = ([lo, hi]: Range) => lo > hi;
  const fallback: Range = found.every(isEmpty) ? [0, 1] : EMPTY_RANGE;
  const panels = split.panels.map((panel, i) => {
    const range = isEmpty(found[i]) ? fallback : limitsAround(found[i], axis);
    return { ...panel, [`${name}Range`]: range };
  });
  return { ...split, panels };
}
