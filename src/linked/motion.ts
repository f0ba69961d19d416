/** Finds the one range that a chart's selection is moving, so that the other charts can prepare. */
import { areSame, isEqual } from "../core/values.js";
import { parseTerm } from "../formula/parse.js";
import type { MovingRange } from "../grid/source.js";
import type { Filter } from "../interact/events.js";
import { projectionOf } from "../interact/projection.js";
import type { Member } from "../plot/link.js";
import { axisOptionsOf } from "../plot/spec/state.js";
import { termsOnAxes } from "../plot/stages/axis-terms.js";
import { mainLayerOf } from "../plot/stages/layers.js";
import type { Numbers } from "../plot/stages/stages.js";
import { AXES } from "../scale/axis.js";

/** The value at each pixel's edge along the axis that shows a term, if all panels have the same. */
function stopsOf(numbers: Numbers, text: string): Float64Array | undefined {
  const { expression } = parseTerm(text, mainLayerOf(numbers.bound.layers)?.rows?.names);
  const terms = termsOnAxes(numbers);
  const axis = AXES.find((name) => isEqual(terms[name]?.expression, expression));
  const { layout, scales, state } = numbers;
  if (!axis || layout.panels.length === 0) return undefined;
  if (layout.panels.length > 1 && axisOptionsOf(state.settings, axis).relation === "free") return;

  const { box, toAxes } = projectionOf(layout, 0);
  const pixels = Math.ceil(axis === "x" ? box.width : box.height);
  const valueAt = (pixel: number): number =>
    scales[axis].toData(toAxes([box.x + pixel, box.y + pixel])[AXES.indexOf(axis)]);
  return Float64Array.from({ length: pixels + 1 }, (_, pixel) => valueAt(pixel)).sort();
}

/** The steps of one chart's selection. */
export class Motion {
  isDragging = false;
  /** Its `test` is a place in that selection. */
  moving?: MovingRange;
  /** A box that is dragged about moves now one range and now both, and neither is worth preparing for. */
  private movesSeveral = false;

  constructor(readonly chart: Member) {}

  step(before: Filter, after: Filter): void {
    const numbers = this.chart.renderer.frame?.numbers;
    const changed = [...after.keys()].filter((i) => !isEqual(after[i], before[i]));
    this.movesSeveral = changed.length > 1 || (this.movesSeveral && this.isDragging);
    const test = after[changed[0]];
    const isOneRange = test && "range" in test && !this.movesSeveral;
    const stops = isOneRange && numbers && stopsOf(numbers, test.column);
    // What is prepared for the stops is found again by their identity.
    const known = this.moving?.stops;
    const isKnown = stops && known && areSame(stops, known);
    this.moving = stops ? { test: changed[0], stops: isKnown ? known : stops } : undefined;
  }

  setDragging(isDragging: boolean): void {
    if (isDragging !== this.isDragging) this.movesSeveral = false;
    this.isDragging = isDragging;
  }
}
