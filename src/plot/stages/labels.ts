/** What a figure's strips and axes say: titles, and the names of levels and of calendar values. */
import { isEqual } from "../../core/values.js";
import { displayName, displayOf } from "../../formula/display.js";
import { coordinateOf } from "../../formula/expression.js";
import { stripHandler } from "../../handlers/strip.js";
import type { AxisName } from "../../scale/axis.js";
import { axisScaleOf, toNumber, type Position } from "../../scale/positions.js";
import { isWordless, type FigureAxis, type FigurePanel } from "../../trellis/figure.js";
import type { Settings } from "../spec/settings.js";
import { axisOptionsOf, type State } from "../spec/state.js";
import type { Bound } from "./bind.js";
import { mainLayerOf } from "./layers.js";
import { levelText, type Dimension, type Split } from "./split.js";

/** What levels plainly are, where a reader can tell without their condition's name. */
function plainKindOf({ name, levels, display }: Dimension): string | undefined {
  const all = (pattern: RegExp): boolean => levels.every((level) => pattern.test(level));
  if (display) return levels.every((level) => displayName(display, level)) ? display : undefined;
  if (/^(factor\()?year(\([^()]*\))?\)?$/i.test(name) && all(/^[([]?\d{4}\b/)) return "year";
  return all(/^[([]?\d{4}-\d\d-\d\d/) ? "date" : undefined;
}

/**
 * "4" and "true" say nothing without their condition's name. "1998" and "Jan" need none, unless
 * another condition has years or months too.
 */
function needsName(dimension: Dimension, all: Dimension[]): boolean {
  const kind = plainKindOf(dimension);
  if (kind) return all.some((other) => other !== dimension && plainKindOf(other) === kind);
  return dimension.numeric || dimension.levels.every(isWordless);
}

/** The strips of each panel; empty if strips are off. */
export function stripsOf(
  { dimensions, panels, zcases }: Split,
  settings: Settings,
): FigurePanel["strips"][] {
  const { strip } = stripHandler({
    strip: settings.strip,
    striplab: settings.striplab,
    conditions: dimensions.map((one) => ({
      name: one.name,
      // Zcases are names themselves, even where the columns are called 2019 and 2020.
      numeric: !isEqual(one.levels, zcases) && needsName(one, dimensions),
    })),
  });
  if (!strip) return [];
  return panels.map(({ levels }) =>
    levels.map((level, i) => ({
      level: levelText(dimensions[i], level),
      name: strip.showNames[i] ? strip.names[i] : undefined,
    })),
  );
}

/** What the main layer calls an axis, and what its numbers stand for. */
export function meaningOf(
  axis: AxisName,
  { layers, valueAxis, plane }: Bound,
): Pick<FigureAxis, "title" | "display" | "format" | "labelWidth"> {
  if (axis === valueAxis?.name) return valueAxis;
  const layer = mainLayerOf(layers);
  if (!layer || plane) return { title: "" };
  const converted = layer.members[0].rowSet.labels?.[axis];
  if (converted !== undefined) return { title: converted };
  const term = coordinateOf(layer.rows!.terms, axis);
  const isHour = term.expression.type === "call" && term.expression.name === "hour";
  return { title: term.label, display: isHour ? "hour" : displayOf(term) };
}

/** Categories as the axis shows them. The user's `format` is given them as they are. */
export function shownAs({ display, format }: Partial<FigureAxis>, categories: string[]): string[] {
  if (display === undefined || display === "hour" || format !== undefined) return categories;
  return categories.map((category) => levelText({ display }, category));
}

export function figureAxisOf(name: AxisName, bound: Bound, { settings }: State): FigureAxis {
  const { rot, format, ticks, relation } = axisOptionsOf(settings, name);
  const axis = bound[name];
  const { toAxis } = axisScaleOf(axis, name);
  const inDataUnits = (tick: Position): number =>
    axis.kind === "category" ? toAxis(tick) : toNumber(tick, axis.timeZone);
  const meaning = meaningOf(name, bound);
  const { title, display, labelWidth } = meaning;
  return {
    ...axis,
    categories: shownAs({ display, format }, axis.categories),
    display,
    labelWidth,
    rot,
    format: format ?? meaning.format,
    ticks: typeof ticks === "object" ? Array.from(ticks, inDataUnits) : ticks,
    title: settings[`${name}lab`] ?? title,
    free: relation === "free",
  };
}
