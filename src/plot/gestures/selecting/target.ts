/** A panel as the target of a selection: its axes, and the way between filters and their tests. */
import { textOfTerm } from "../../../formula/write.js";
import { rowTestsOf, type Filter, type FilterTest } from "../../../grid/filter.js";
import type { RowTest } from "../../../grid/source.js";
import type { OwnCoordinates } from "../../../panels/curved-border.js";
import { panelAxisOf, type PanelAxes } from "../../../panels/region.js";
import { AXES, type Range } from "../../../scale/axis.js";
import { mainLayerOf } from "../../stages/layers.js";
import { axisSubjectsOf } from "../../stages/main-layer.js";
import type { Numbers } from "../../stages/stages.js";

export interface Target {
  /** In the figure's pixels. */
  axes: PanelAxes;
  /** The text of each axis's term, as a filter names it. An axis of computed values has none. */
  columns: (string | undefined)[];
  own: OwnCoordinates;
  /** One test for each of the filter's, in its order. */
  testsOf(filter: Filter): RowTest[];
}

export function targetOf(numbers: Numbers, panel: number): Target {
  const { bound, layout, panelScales, state } = numbers;
  const subjects = axisSubjectsOf(numbers);
  const { names = [], coordinates } = mainLayerOf(bound.layers)?.rows ?? {};
  const { x, y, width, height } = layout.panels[panel];
  const edges: Record<string, Range> = { x: [x, x + width], y: [y + height, y] };
  const axes = AXES.map((axis, i) => {
    const subject = { ...subjects[i], scale: panelScales[panel][axis] };
    return panelAxisOf(subject, layout.figure.panels[panel][`${axis}lim`], edges[axis]);
  });
  return {
    axes,
    columns: axes.map(({ term }) => term && textOfTerm(term, names)),
    own: { plane: bound.plane, terms: coordinates },
    testsOf: (filter) => rowTestsOf(filter, names, state.settings.timeZone),
  };
}

/**
 * The filter with `next` in place of the tests that `isOld` picks. It takes the place of the first,
 * since a crossfilter follows a moving test by its place.
 */
export function replaced(
  filter: Filter,
  { testsOf }: Target,
  isOld: (test: RowTest) => boolean,
  next: FilterTest[],
): Filter {
  const areOld = testsOf(filter).map(isOld);
  const kept = filter.filter((_, i) => !areOld[i]);
  return kept.toSpliced(areOld.includes(true) ? areOld.indexOf(true) : kept.length, 0, ...next);
}
