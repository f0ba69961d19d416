/** In a figure with `coords`, tells a position by the formula's own coordinates. */
import type { CoordinateValue, Plane } from "../../coords/system.js";
import type { Output } from "../../panels/protocol.js";
import type { Point } from "../../trellis/figure.js";
import { cellAt } from "../cell.js";
import { isWithinEdge, nearestOnEdge } from "./edge.js";
import { valuesOfRow } from "./further.js";
import type { Hit, Line, Reader, Sheet } from "./reader.js";
import { ownText } from "./rows.js";
import { computedText } from "./text.js";

/** The middle of a cell that the edge cuts may be no place. One just within the edge stands for it. */
function pointWithPlace(point: Point, { inverse, edge }: Plane, pixel: number): Point {
  if (!edge || inverse(...point)) return point;
  const [x, y] = nearestOnEdge(point, edge);
  const step = pixel / 10;
  const around: Point[] = [
    [x, y],
    [x + step, y],
    [x - step, y],
    [x, y + step],
    [x, y - step],
  ];
  return around.find((one) => inverse(...one)) ?? point;
}

/** The place at a point, with the digits that a pixel resolves there. */
function placeAt(point: Point, plane: Plane, pixel: number): CoordinateValue[] | undefined {
  const [x, y] = pointWithPlace(point, plane, pixel);
  return plane.inverse(x, y)?.map((value, i) => {
    const changeTo = (across: number, up: number): number =>
      Math.abs((plane.inverse(x + across, y + up)?.[i] ?? Infinity) - value);
    // The lesser of two opposite steps counts, since one may cross the edge or a whole turn.
    const resolution = Math.max(
      Math.min(changeTo(pixel, 0), changeTo(-pixel, 0)),
      Math.min(changeTo(0, pixel), changeTo(0, -pixel)),
    );
    return { value, resolution, text: computedText(value, resolution) };
  });
}

/** A row's own values, which the plane may have lost: an angle of 370, or the sum of three shares. */
function placeOfRow(hit: Hit, sheet: Sheet): CoordinateValue[] | undefined {
  const terms = sheet.numbers.bound.layers[sheet.layer].rows?.tooltipCoordinates ?? [];
  const values = valuesOfRow(hit, sheet, terms).map(([, { value }]) => value);
  if (values.length === 0 || !values.every((value) => typeof value === "number")) return undefined;
  return values.map((value) => ({ value, text: ownText(value) }));
}

function placeLines(hit: Hit, sheet: Sheet, plane: Plane): Line[] {
  const { bound, state } = sheet.numbers;
  const { x, y } = cellAt(hit.output, hit.place);
  const place = placeOfRow(hit, sheet) ?? placeAt([x, y], plane, sheet.projection.step[0]) ?? [];
  const texts = (place.length > 0 && plane.wording?.(place)) || place.map(({ text }) => text);
  // The sides of a bin follow no coordinate, so it gives its middle.
  const prefix = hit.output.type === "cells" ? "around " : "";
  const titles = [state.settings.xlab, state.settings.ylab];
  const terms = bound.layers[sheet.layer].rows?.coordinates;
  return texts.map((text, i) => [titles[i] || (terms?.[i].label ?? plane.names[i]), prefix + text]);
}

/** Makes a reader speak of the plane's coordinates, and read nothing that its edge has cut off. */
export function inPlane<Some extends Output>(reader: Reader<Some>): Reader<Some> {
  return {
    hit(output, pointer, sheet) {
      const hit = reader.hit(output, pointer, sheet);
      if (!hit) return undefined;
      const { x, y } = cellAt(output, hit.place);
      const pixel = output.type === "points" ? sheet.projection.toPixels([x, y]) : pointer;
      return isWithinEdge(sheet, pixel) ? hit : undefined;
    },
    read(hits, sheet) {
      const { plane } = sheet.numbers.bound;
      const reading = reader.read(hits, sheet);
      return plane ? { ...reading, position: placeLines(hits[0], sheet, plane) } : reading;
    },
  };
}
