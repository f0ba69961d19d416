/** A reader turns one type of output into what the user is told of it. */
import type { AxisName } from "../../scale/axis.js";
import type { HoverInfo } from "../../interact/events.js";
import { projectionOf, type Projection } from "../../interact/projection.js";
import type { Output } from "../../panels/protocol.js";
import type { Point } from "../../trellis/figure.js";
import type { Numbers } from "../stages/stages.js";

/** One layer in one panel. */
export interface Sheet {
  numbers: Numbers;
  panel: number;
  layer: number;
  projection: Projection;
  /** What the layer has drawn there. */
  outputs: Output[];
}

/** The topmost layer comes first. Trends come last, so that they hide no row or cell. */
export function sheetsOf(numbers: Numbers, panel: number): Sheet[] {
  const projection = projectionOf(numbers.layout, panel);
  const sheets = numbers.processed.flatMap(({ panels, isUnread }, layer) => {
    const own = panels[panel];
    const outputs = own?.drawn?.outputs ?? (isUnread ? undefined : own?.outputs);
    if (!outputs?.length) return [];
    return { numbers, panel, layer, projection, outputs: outputs.toReversed() };
  });
  const rankOf = ({ outputs }: Sheet): number => Number(outputs[0].type === "trend");
  return sheets.reverse().sort((a, b) => rankOf(a) - rankOf(b));
}

export interface Hit<Some extends Output = Output> {
  output: Some;
  /** The cell, node or row, within the output. */
  place: number;
  /** In pixels from the pointer; 0 for a cell. */
  distance: number;
}

export type Line = [name: string, value: string];

export interface Reading {
  info: Omit<HoverInfo, "conditions">;
  /** The lines that say where it is, if it has two coordinates. They come before the others. */
  position?: Line[];
  lines: Line[];
  /** The corners of a shape around what is read. */
  outline: Point[];
  /** Set for the bar of a category. */
  category?: { axis: AxisName; name: string };
}

export interface Reader<Some extends Output = Output> {
  /** Undefined off the data, and on a cell that is empty or masked. */
  hit(output: Some, point: Point, sheet: Sheet): Hit<Some> | undefined;
  /** `hits` has one for each series that has something here, the nearest first. */
  read(hits: Hit<Some>[], sheet: Sheet): Reading;
}

/** How many pixels from a row, a bar or a line the pointer may be. */
export const REACH = 14;
const RING_RADIUS = 6;

/** The corners of a polygon within an ellipse. By default it is a ring for a row or a node. */
export function around([x, y]: Point, corners = 24, across = RING_RADIUS, up = across): Point[] {
  return Array.from({ length: corners }, (_, i) => {
    const angle = (2 * Math.PI * i) / corners;
    return [x + across * Math.sin(angle), y + up * Math.cos(angle)];
  });
}

/** Undefined if there is no such place, or no value at it. */
export function hitAt<Some extends Output>(output: Some, place: number): Hit<Some> | undefined {
  return Number.isNaN(output.z?.[place] ?? NaN) ? undefined : { output, place, distance: 0 };
}

/** A position in axis units, as "hover" gives it. */
export function inDataUnits({ numbers: { scales } }: Sheet, at: { x: number; y: number }) {
  return { x: scales.x.toData(at.x), y: scales.y.toData(at.y) };
}

/** The field `group` of "hover", which is absent where there are no groups. */
export function groupOf({ series: { group } }: Output): { group?: string } {
  return group === undefined ? {} : { group };
}
