/** The words of a tooltip: positions, values and the names of series. */
import { formatCount } from "../../core/limits.js";
import { MINUTE_MS } from "../../core/numbers.js";
import { displayName, displayOf } from "../../formula/display.js";
import type { Term } from "../../formula/expression.js";
import { AXES, type AxisName } from "../../scale/axis.js";
import { formatShare } from "../../scale/color-scale.js";
import { formatExact, formatValue, shortestDecimal } from "../../scale/format.js";
import { termsOnAxes } from "../stages/axis-terms.js";
import type { Hit, Line, Sheet } from "./reader.js";

const MOST_SERIES_LISTED = 8;
/** A computed value that has no more digits than this is most likely a row's, such as a maximum. */
const MOST_OWN_DIGITS = 9;
/** The share of a value by which sums and transforms may have moved it. */
export const ROUNDING = 1e-14;

export function isNear(a: number, b: number, share: number): boolean {
  return Math.abs(a - b) <= share * Math.abs(b);
}

/** A statistic, or a node: whole if it is short, and else to the resolution. */
export function computedText(value: number, resolution: number): string {
  const isValue = (decimal: number): boolean => isNear(decimal, value, ROUNDING);
  const short = shortestDecimal(value, isValue, MOST_OWN_DIGITS);
  return short === undefined ? formatValue(value, "number", resolution) : formatExact(short);
}

/** Months, weekdays and clock times go by name. */
export function nameOf(term: Term | undefined, value: number | string): string | undefined {
  const display = term && displayOf(term);
  return display && displayName(display, value);
}

export function termOn({ numbers, layer }: Sheet, axis: AxisName): Term | undefined {
  return termsOnAxes(numbers, numbers.bound.layers[layer])[axis];
}

export function categoryAt({ numbers, panel }: Sheet, axis: AxisName, at: number): string {
  return numbers.panelScales[panel][axis].categories[Math.round(at) - 1] ?? "";
}

/** The line for one axis. A category goes by its name, and `textOf` words anything else. */
export function axisLine(sheet: Sheet, axis: AxisName, at: number, textOf: () => string): Line {
  const { layout, scales } = sheet.numbers;
  const title = layout.figure[axis].title || (termOn(sheet, axis)?.label ?? axis);
  if (scales[axis].kind !== "category") return [title, textOf()];
  const category = categoryAt(sheet, axis, at);
  return [title, nameOf(termOn(sheet, axis), category) ?? category];
}

/** A position that is no row's own, with the digits that a pixel resolves. */
export function positionText(sheet: Sheet, axis: AxisName, at: number): string {
  const { kind, toData, timeZone } = sheet.numbers.scales[axis];
  const value = toData(at);
  const pixel = Math.abs(toData(at + sheet.projection.step[AXES.indexOf(axis)]) - value);
  if (kind === "number") return nameOf(termOn(sheet, axis), value) ?? computedText(value, pixel);
  return formatValue(value, kind, value % MINUTE_MS === 0 ? 1 : pixel, timeZone);
}

/** Marks a value of an approximate frame. */
export function aboutOf({ numbers, layer }: Sheet): string {
  return numbers.processed[layer].approximate ? "≈ " : "";
}

/** A computed value of the layer's colour scale. */
export function zText(sheet: Sheet, z: number): string {
  const { bound, reconciled, state } = sheet.numbers;
  const scale = reconciled.scales[sheet.layer];
  const spread = scale ? Math.abs(scale.zlim[1] - scale.zlim[0]) : 0;
  const resolution = Math.min(Math.abs(z), spread || Infinity) / 100;
  if (scale?.share) return formatShare(z, resolution);
  if (scale?.type === "time") return formatValue(z, "time", 1, state.settings.timeZone);
  if (!Number.isSafeInteger(z)) return computedText(z, resolution);
  const isCount = bound.layers[sheet.layer].plan.color?.quantity === "count";
  return isCount ? formatCount(z) : formatExact(z);
}

function groupText({ numbers, layer }: Sheet, group: string): string {
  return nameOf(numbers.bound.layers[layer].rows?.groups, group) ?? group;
}

/** Names the group of a hit, unless the panel's strip does. */
export function groupLines(sheet: Sheet, { output: { series } }: Hit): Line[] {
  const { bound, split } = sheet.numbers;
  if (series.group === undefined || !split.overlays.groups) return [];
  const title = bound.layers[sheet.layer].rows?.groups?.label ?? "group";
  return [[title, groupText(sheet, series.group)]];
}

/** What a tooltip calls the z of a hit. */
export function zTitle({ numbers, layer, panel }: Sheet, { output }: Hit): string {
  const { plan, rows } = numbers.bound.layers[layer];
  const { drawn } = numbers.processed[layer].panels[panel]!;
  const planned = drawn ? drawn.colorTitle : (plan.color ?? plan.size)?.title;
  const title = numbers.state.settings.zlab ?? planned;
  return output.series.zcase ?? (title || rows?.terms.z[0]?.label) ?? "z";
}

/** The values at a cell or a node: that of its one series, or a list of those that share it. */
export function valueLines(sheet: Sheet, hits: Hit[]): Line[] {
  const textOf = ({ output, place }: Hit) => aboutOf(sheet) + zText(sheet, output.z![place]);
  if (hits.length > 1) {
    return hits.slice(0, MOST_SERIES_LISTED).map((hit) => {
      const { group, zcase } = hit.output.series;
      return [[group && groupText(sheet, group), zcase].filter(Boolean).join(", "), textOf(hit)];
    });
  }
  const { color, weights } = sheet.numbers.bound.layers[sheet.layer].plan;
  const isCount = color?.quantity === "count" && !weights && !color.share;
  const lines = groupLines(sheet, hits[0]);
  return isCount ? lines : [...lines, [zTitle(sheet, hits[0]), textOf(hits[0])]];
}

/** No group covers another, so the largest leads. Zcases stay as they lie, the topmost first. */
export function largestGroupFirst<Some extends Hit>(hits: Some[]): Some[] {
  if (hits[0].output.series.group === undefined) return hits;
  return hits.toSorted((a, b) => b.output.z![b.place] - a.output.z![a.place]);
}
