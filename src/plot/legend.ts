/** What the numbers in a figure's cells stand for. It is small, and holds on to no rows. */
import type { Plane } from "../coords/system.js";
import { displayOf, type Display } from "../formula/display.js";
import { coordinateOf, type Term } from "../formula/expression.js";
import type { AxisName } from "../scale/axis.js";
import type { BoundLayer } from "./stages/bind.js";
import type { Numbers } from "./stages/stages.js";

export interface Variable {
  label: string;
  display?: Display;
}

/** With `coords`: a layer's own coordinates, and the way back to their values from the plane. */
export interface Places extends Pick<Plane, "inverse" | "domain"> {
  coordinates: Variable[];
}

export interface LayerLegend extends Record<AxisName, Variable> {
  /** The title of its kind of panel, such as "Trend". */
  title: string;
  groups?: Variable;
  /** `isCount` says that z only repeats the cell's count of rows. */
  z: { label: string; isTime: boolean; isCount: boolean };
  hasZcases: boolean;
  places?: Places;
}

export interface Legend {
  conditions: Variable[];
  layers: LayerLegend[];
  timeZone?: string;
}

const variableOf = (term: Term): Variable => ({ label: term.label, display: displayOf(term) });

function axisOf(axis: AxisName, { rows, members, along }: BoundLayer, plane?: Plane): Variable {
  if (plane) return { label: `plane ${axis}` };
  const converted = members[0]?.rowSet.labels?.[axis];
  if (!rows || converted !== undefined) return { label: converted || axis };
  return variableOf(along ? rows.terms.coordinates[0] : coordinateOf(rows.terms, axis));
}

function zLabelOf({ plan, value, rows, options, panel }: BoundLayer): string {
  // The key of a density's regions shows their shares, but its cells hold the density.
  const keyed = value?.title ?? (options.probs ? undefined : plan.color?.title);
  if (panel.type === "kernelDensity") return keyed ?? "Density";
  const terms = rows?.terms.z.map(({ label }) => label) ?? [];
  // A z that is text is bound as the layer's groups.
  const label = keyed || (terms[0] ?? rows?.groups?.label ?? "z");
  if (terms.length < 2) return label;
  // "Mean copper + lead" would read as a sum, where each cell is of one or the other.
  return keyed ? label.replace(terms.join(value ? ", " : " + "), "value") : "value";
}

/** These statistics of times are not times themselves. */
const NOT_TIMES: unknown[] = ["count", "sum", "sd", "var"];

function zOf(layer: BoundLayer): LayerLegend["z"] {
  const { plan, value, options, members, panel } = layer;
  const quantity = value?.quantity ?? plan.color?.quantity ?? "z";
  const isOfZ = quantity === "z" && plan.z !== false && !NOT_TIMES.includes(options.statistic);
  // A user's own panel may put any numbers in its cells.
  const isPlain = typeof panel.type === "string" && !plan.weights && !options.normalize;
  return {
    label: zLabelOf(layer),
    isTime: isOfZ && members[0]?.rowSet.zKind === "time",
    isCount: quantity === "count" && isPlain,
  };
}

function placesOf({ rows }: BoundLayer, { inverse, domain, names }: Plane): Places {
  const coordinates = rows?.coordinates?.map(variableOf) ?? names.map((label) => ({ label }));
  return { inverse, domain, coordinates };
}

export function legendOf({ bound: { layers, plane }, split, state }: Numbers): Legend {
  return {
    conditions: split.dimensions.map(({ name, display }) => ({ label: name, display })),
    layers: layers.map((layer) => ({
      title: layer.descriptor.title ?? "Custom panel",
      x: axisOf("x", layer, plane),
      y: axisOf("y", layer, plane),
      z: zOf(layer),
      groups: layer.rows?.groups && variableOf(layer.rows.groups),
      hasZcases: layer.members.length > 1,
      places: plane && placesOf(layer, plane),
    })),
    timeZone: state.settings.timeZone,
  };
}
