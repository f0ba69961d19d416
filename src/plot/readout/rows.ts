/** Reads a single row: a point, or a ready-made cell. */
import { asTyped } from "../../data/levels.js";
import type { Term } from "../../formula/expression.js";
import { cornersOf } from "../../trellis/points.js";
import type { Output } from "../../panels/protocol.js";
import { AXES, type AxisName } from "../../scale/axis.js";
import { formatExact, formatValue, shortestDecimal } from "../../scale/format.js";
import { cellAt } from "../cell.js";
import { isWithinEdge } from "./edge.js";
import { valuesOfRow, type FurtherValue } from "./further.js";
import { around, groupOf, inDataUnits, REACH } from "./reader.js";
import type { Hit, Line, Reader, Reading, Sheet } from "./reader.js";
import { axisLine, groupLines, isNear, nameOf, ROUNDING, termOn, zText, zTitle } from "./text.js";

type Points = Output & { type: "points" };
type Rects = Output & { type: "rects" };

/** A row's number as it was written, without the digits that float32 or a transform has added. */
export function ownText(value: number, isTransformed = false): string {
  const slack = isTransformed ? ROUNDING : Number.isInteger(value) ? 0 : Number.EPSILON;
  const isValue = (other: number): boolean => isNear(other, value, slack);
  const narrow = Math.fround(value);
  return formatExact(
    isValue(narrow) ? asTyped(narrow) : (shortestDecimal(value, isValue) ?? value),
  );
}

function rowText(sheet: Sheet, axis: AxisName, at: number): string {
  const { kind, toData, timeZone, isLinear } = sheet.numbers.scales[axis];
  const value = toData(at);
  if (kind === "time") return formatValue(value, kind, 1, timeZone);
  return nameOf(termOn(sheet, axis), value) ?? ownText(value, !isLinear);
}

function furtherText(term: Term, { value, isTime }: FurtherValue, { numbers }: Sheet): string {
  const { timeZone } = numbers.state.settings;
  if (value === null || Number.isNaN(value)) return "missing";
  if (typeof value === "string") return nameOf(term, value) ?? value;
  return isTime ? formatValue(value, "time", 1, timeZone) : (nameOf(term, value) ?? ownText(value));
}

function zLines(sheet: Sheet, hit: Hit, z: number): Line[] {
  if (Number.isNaN(z)) return [];
  const scale = sheet.numbers.reconciled.scales[sheet.layer];
  const isPlain = !scale?.share && scale?.type !== "time";
  return [[zTitle(sheet, hit), isPlain ? ownText(z) : zText(sheet, z)]];
}

function readRow([hit]: Hit<Points | Rects>[], sheet: Sheet): Reading {
  const { output, place } = hit;
  const row = cellAt(output, place);
  const textOn = (axis: AxisName): string => {
    const ends = output.type === "points" ? [row[axis]] : [row[`${axis}1`]!, row[`${axis}2`]!];
    return ends.map((at) => rowText(sheet, axis, at)).join(" to ");
  };
  const position = AXES.map((axis) => axisLine(sheet, axis, row[axis], () => textOn(axis)));
  const further = sheet.numbers.bound.layers[sheet.layer].rows?.tooltip ?? [];
  const lines = [
    ...groupLines(sheet, hit),
    ...zLines(sheet, hit, row.z),
    ...valuesOfRow(hit, sheet, further).map(([term, found]): Line => [
      term.label,
      furtherText(term, found, sheet),
    ]),
  ];

  const index = output.index?.[place];
  const { toPixels } = sheet.projection;
  return {
    info: {
      ...inDataUnits(sheet, row),
      z: row.z,
      count: 1,
      ...(index !== undefined && { index }),
      ...groupOf(output),
    },
    position,
    lines,
    outline:
      output.type === "points"
        ? around(toPixels([row.x, row.y]))
        : cornersOf(toPixels([row.x1!, row.y1!]), toPixels([row.x2!, row.y2!])),
  };
}

export const pointsReader: Reader<Points> = {
  /** Scans all rows for the nearest one in view. Of equally near rows the last is on top. */
  hit(output, point, sheet) {
    const { numbers, panel, projection } = sheet;
    const { x, y } = output;
    const [atX, atY] = projection.toAxes(point);
    const [perX, perY] = projection.step.map((step) => 1 / step);
    const { xlim, ylim } = numbers.viewports[panel];
    const [left, right, low, high] = [...xlim, ...ylim];
    let place = -1;
    let least = REACH * REACH;
    for (let row = 0; row < x.length; row++) {
      const across = (x[row] - atX) * perX;
      const up = (y[row] - atY) * perY;
      const squared = across * across + up * up;
      if (
        squared <= least &&
        x[row] >= left &&
        x[row] <= right &&
        y[row] >= low &&
        y[row] <= high &&
        isWithinEdge(sheet, projection.toPixels([x[row], y[row]]))
      ) {
        least = squared;
        place = row;
      }
    }
    return place < 0 ? undefined : { output, place, distance: Math.sqrt(least) };
  },
  read: readRow,
};

/** The ends may come in either order. */
function isBetween(value: number, end: number, otherEnd: number): boolean {
  const isPastOne = value > end;
  const isPastOther = value > otherEnd;
  return isPastOne !== isPastOther;
}

export const rectsReader: Reader<Rects> = {
  hit(output, point, { projection }) {
    const [x, y] = projection.toAxes(point);
    const { x1, x2, y1, y2, z } = output;
    for (let row = z.length - 1; row >= 0; row--) {
      const holds = isBetween(x, x1[row], x2[row]) && isBetween(y, y1[row], y2[row]);
      const isWhole = !Number.isNaN(z[row] + x1[row] + x2[row] + y1[row] + y2[row]);
      if (holds && isWhole) return { output, place: row, distance: 0 };
    }
    return undefined;
  },
  read: readRow,
};
