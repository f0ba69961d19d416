/**
 * A link may test an axis of categories by their positions 1, 2, 3… Those mean nothing to the list
 * of columns or to another figure, so such a test is rewritten to name its categories.
 */
import { PlotError, type FilterTest } from "trellis-gl";
import { runNow } from "../../../src/core/steps.js";
import { isEqual } from "../../../src/core/values.js";
import { naturalSort } from "../../../src/data/levels.js";
import { parseSides, parseTerm } from "../../../src/formula/parse.js";
import { written } from "../../../src/formula/write.js";
import { orderLevels } from "../../../src/grid/source.js";
import { isSameTerm, within } from "../../../src/panels/region.js";
import { AXES } from "../../../src/scale/axis.js";
import { topLevels } from "../../common/rows.js";
import type { Dataset } from "../dataset.js";
import { hasPlace } from "../obstacles.js";
import { optionAt } from "../options.js";
import { ignoresZ } from "../panels.js";
import type { Figure } from "../saved.js";
import { counterOf } from "./counter.js";
import { numericRange } from "./describe.js";
import { testsOfTops, withFilter } from "./edit.js";

type RowCheck = (row: number) => boolean;

/** For each z, the rows that could be drawn with no filter. Only they put a category on an axis. */
function usableRows(figure: Figure, dataset: Dataset): RowCheck[] {
  const { spec } = figure;
  const counter = counterOf(dataset);
  function hasValue(term: string, scale?: unknown): RowCheck {
    const column = runNow(counter.columnOf(term));
    if (column.kind === "category") return (row) => column.codes[row] >= 0;
    return (row) => Number.isFinite(column.values[row]) && hasPlace(scale, column.values[row]);
  }

  const { left, right, conditions } = parseSides(spec.formula);
  const coordinates = right.map(({ expression }, i) => {
    const scale = optionAt(spec, `scales.${AXES[i]}.type`) ?? optionAt(spec, "scales.type");
    return hasValue(written(expression), scale);
  });
  const splits = conditions.map(({ expression }) => hasValue(written(expression)));
  if (spec.groups) splits.push(hasValue(spec.groups));
  const zs = ignoresZ(spec.panel.type) ? [] : left.map((z) => hasValue(written(z.expression)));
  const amongTops = runNow(counter.maskOf(runNow(testsOfTops(figure, dataset))));
  const required = [...coordinates, ...splits];
  const isPlaced: RowCheck = (row) => amongTops?.[row] !== 0 && required.every((has) => has(row));
  return zs.length > 0 ? zs.map((hasZ) => (row) => isPlaced(row) && hasZ(row)) : [isPlaced];
}

/**
 * The categories of the figure's axis of this term, if it has one, as a filter's numbers count them:
 * those that `levels` lists, and then the rest in natural order, whatever order the axis shows.
 */
function numberingOf(text: string, figure: Figure, dataset: Dataset): string[] | undefined {
  const { spec, top } = figure;
  const term = parseTerm(text, Object.keys(dataset.table));
  const { right } = parseSides(spec.formula);
  const place = right.findIndex((coordinate) => isSameTerm(term, coordinate));
  if (place < 0 || optionAt(spec, `scales.${AXES[place]}.type`) === "time") return undefined;
  const column = runNow(counterOf(dataset).columnOf(text));
  if (column.kind !== "category") return undefined;

  const present = usableRows(figure, dataset).flatMap((isUsable) => {
    const codes = new Set(column.codes.filter((_, row) => isUsable(row)));
    return naturalSort([...codes].map((code) => column.levels[code]));
  });
  const levels = { ...runNow(topLevels(dataset.table, top)), ...spec.levels };
  const { label } = right[place];
  const listed = Object.hasOwn(levels, label) ? Array.from(levels[label], String) : [];
  return orderLevels(present, listed, true);
}

export function withCategoriesNamed(figure: Figure, dataset: Dataset): Figure {
  function named(test: FilterTest): FilterTest {
    if ("in" in test) return test;
    if ("range" in test) {
      const categories = numberingOf(test.column, figure, dataset);
      if (!categories) return test;
      return { column: test.column, in: within(categories, numericRange(test.range, undefined)) };
    }
    const x = test.levels?.x ?? numberingOf(test.x, figure, dataset);
    const y = test.levels?.y ?? numberingOf(test.y, figure, dataset);
    return x || y ? { ...test, levels: { ...(x && { x }), ...(y && { y }) } } : test;
  }
  try {
    const filter = figure.spec.filter?.map(named);
    return isEqual(filter, figure.spec.filter) ? figure : withFilter(figure, filter!);
  } catch (error) {
    // A faulty term is for the figure to explain.
    if (error instanceof PlotError) return figure;
    throw error;
  }
}
