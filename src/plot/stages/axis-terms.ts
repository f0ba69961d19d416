/** Which terms the axes of the screen show, for selections and tooltips to speak of. */
import { coordinateOf, type Term } from "../../formula/expression.js";
import type { ByAxis } from "../../grid/source.js";
import type { State } from "../spec/state.js";
import type { Bound } from "./bind.js";
import { mainLayerOf, type Layer } from "./layers.js";

/**
 * The term on each axis, for the main layer unless another is given. A value axis has none, and nor
 * have the axes of a `coordConversion`.
 */
export function termsOnAxes(
  { bound, state }: { bound: Bound; state: State },
  layer: Layer | undefined = mainLayerOf(bound.layers),
): ByAxis<Term> {
  const terms = layer?.rows?.terms;
  if (!terms || state.settings.coordConversion || terms.coordinates.length > 2) return {};
  if (layer.along) return { [layer.along]: terms.coordinates[0] };
  return { x: coordinateOf(terms, "x"), y: coordinateOf(terms, "y") };
}
