/** Reads a bin or a hexagon. */
import { formatCount } from "../../core/limits.js";
import { sum } from "../../core/numbers.js";
import { displayOf } from "../../formula/display.js";
import type { Term } from "../../formula/expression.js";
import { boundsOf, cellOf } from "../../grid/cells.js";
import { cornersOf } from "../../trellis/points.js";
import type { Output } from "../../panels/protocol.js";
import { AXES, type AxisName } from "../../scale/axis.js";
import { formatBin, type Bound } from "../../scale/bin-text.js";
import { cellAt } from "../cell.js";
import { around, groupOf, hitAt, inDataUnits } from "./reader.js";
import type { Hit, Line, Reader, Sheet } from "./reader.js";
import { aboutOf, axisLine, largestGroupFirst, positionText, termOn, valueLines } from "./text.js";

type CellsOutput = Output & { type: "cells" };

/** An axis's step will not do instead: it says that most rows are whole, but not that all are. */
const WHOLE_FUNCTIONS = ["year", "yday", "day", "hour", "minute", "floor", "ceiling", "trunc"];

function givesWholeNumbers(term: Term | undefined): boolean {
  return term?.expression.type === "call" && WHOLE_FUNCTIONS.includes(term.expression.name);
}

/**
 * The bounds of a bin of `count` rows. `side` is the output's axis, and `axis` the screen's: they
 * differ for horizontal bars.
 */
export function binText(
  sheet: Sheet,
  { output, place }: Hit<CellsOutput>,
  { axis, side = axis, count }: { axis: AxisName; side?: AxisName; count: number },
): string {
  const { kind, toData, timeZone, isLinear } = sheet.numbers.scales[axis];
  const { closed, holdsEnds } = output.closures?.[side] ?? { closed: "right", holdsEnds: true };
  const outermost = boundsOf(output.cells)[side];
  const boundAt = (edge: number, end: typeof closed): Bound => ({
    value: toData(edge),
    isIncluded: closed === end || (holdsEnds && outermost.includes(edge)),
  });
  const cell = cellAt(output, place);
  const term = termOn(sheet, axis);
  return formatBin([boundAt(cell[`${side}1`]!, "left"), boundAt(cell[`${side}2`]!, "right")], {
    kind: kind === "time" ? kind : "number",
    display: term && displayOf(term),
    isWhole: givesWholeNumbers(term),
    count,
    isLinear,
    timeZone,
  });
}

export function countLine(sheet: Sheet, count: number): Line {
  return ["count", aboutOf(sheet) + formatCount(Math.round(count))];
}

export const cellsReader: Reader<CellsOutput> = {
  hit: (output, point, { projection }) =>
    hitAt(output, cellOf(output.cells, ...projection.toAxes(point))),

  read(found, sheet) {
    const hits = largestGroupFirst(found);
    const [first] = hits;
    const cell = cellAt(first.output, first.place);
    // A bin shows the rows of all its groups, whereas one zcase hides another.
    const shown = first.output.series.group === undefined ? [first] : hits;
    const z = sum(shown.map(({ output, place }) => output.z[place]));
    const count = sum(shown.map(({ output, place }) => output.count[place]));

    const isHexagon = first.output.cells.shape === "hex";
    // A hexagon has no bounds on one axis that are true of its rows, so it gives its centre.
    const textOn = (axis: AxisName): string =>
      isHexagon
        ? `around ${positionText(sheet, axis, cell[axis])}`
        : binText(sheet, first, { axis, count });
    const position = AXES.map((axis) => axisLine(sheet, axis, cell[axis], () => textOn(axis)));

    const { toPixels } = sheet.projection;
    const centre = toPixels([cell.x, cell.y]);
    const [from, to] = [toPixels([cell.x1!, cell.y1!]), toPixels([cell.x2!, cell.y2!])];
    const isOfOneGroup = shown.every(
      ({ output }) => output.series.group === first.output.series.group,
    );
    return {
      info: { ...inDataUnits(sheet, cell), z, count, ...(isOfOneGroup && groupOf(first.output)) },
      position,
      lines: [...valueLines(sheet, hits), countLine(sheet, count)],
      outline: isHexagon
        ? around(centre, 6, (to[0] - from[0]) / Math.sqrt(3), to[1] - centre[1])
        : cornersOf(from, to),
    };
  },
};
