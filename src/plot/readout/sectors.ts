/** Reads a sector: a cell whose x and y are the radius and the angle themselves. */
import { modulo } from "../../core/numbers.js";
import { displayOf } from "../../formula/display.js";
import { cellOf, evenEdges, type RectCells } from "../../grid/cells.js";
import type { Output } from "../../panels/protocol.js";
import { formatBin } from "../../scale/bin-text.js";
import { formatValue } from "../../scale/format.js";
import type { Point } from "../../trellis/figure.js";
import { cellAt } from "../cell.js";
import { cellsReader } from "./cells.js";
import { isWithinEdge } from "./edge.js";
import { hitAt, type Hit, type Line, type Reader, type Sheet } from "./reader.js";
import { nameOf } from "./text.js";

type Sectors = Output & { type: "cells" };

const ARC_SEGMENTS = 48;

const periodOf = ({ numbers }: Sheet): number => numbers.bound.plane!.domain![1].range[1];

/** The sector's middle, in the plane. */
export function middleOf(output: Output, place: number): Point {
  const { row } = output.placer!({ ...cellAt(output, place) });
  return [row.x, row.y];
}

function outlineOf({ output, place }: Hit, { numbers, projection }: Sheet): Point[] {
  const { x1, x2, y1, y2 } = cellAt(output, place);
  const arc = Array.from(evenEdges(y1!, y2!, ARC_SEGMENTS));
  const radii = [x2!, x1!].flatMap((radius) => arc.map(() => radius));
  const { x, y } = numbers.bound.plane!.project([radii, [...arc, ...arc.toReversed()]]);
  return radii.map((_, i) => projection.toPixels([x[i], y[i]]));
}

function positionOf({ output, place }: Hit, sheet: Sheet): Line[] {
  const { bound, state } = sheet.numbers;
  const [radius, angle] = bound.layers[sheet.layer].rows!.coordinates!;
  const { x1, x2, y, y1, y2, count } = cellAt(output, place);
  const isInnermost = x1 === ((output as Sectors).cells as RectCells).xEdges[0];
  const radii = formatBin(
    [
      { value: x1!, isIncluded: isInnermost },
      { value: x2!, isIncluded: true },
    ],
    { kind: "number", count: count!, isLinear: true, isWhole: false, display: displayOf(radius) },
  );

  const period = periodOf(sheet);
  const width = y2! - y1!;
  const textOf = (value: number) =>
    nameOf(angle, value) ?? formatValue(value, "number", width / 100) + (period === 360 ? "°" : "");
  // Months and weekdays count from 1, so the one at the top is the period, and not 0.
  const name =
    width === 1 && displayOf(angle) !== "clock" && nameOf(angle, modulo(y, period) || period);
  const angles =
    name || `${textOf(modulo(y1!, period))} to ${textOf(modulo(y2!, period) || period)}`;
  return [
    [state.settings.xlab || radius.label, radii],
    [state.settings.ylab || angle.label, angles],
  ];
}

export const sectorsReader: Reader<Sectors> = {
  hit(output, pointer, sheet) {
    if (!isWithinEdge(sheet, pointer)) return undefined;
    const [radius, angle] = sheet.numbers.bound.plane!.inverse(
      ...sheet.projection.toAxes(pointer),
    )!;
    const last = (output.cells as RectCells).yEdges.at(-1)!;
    const inTurn = last - modulo(last - angle, periodOf(sheet));
    return hitAt(output, cellOf(output.cells, radius, inTurn));
  },

  read(hits, sheet) {
    const { info, lines } = cellsReader.read(hits, sheet);
    const [x, y] = middleOf(hits[0].output, hits[0].place);
    const [position, outline] = [positionOf(hits[0], sheet), outlineOf(hits[0], sheet)];
    return { info: { ...info, x, y }, position, lines, outline };
  },
};
