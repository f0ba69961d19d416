/** Where the panels of a picture are, for a page that lays things of its own over them. */
import { projectionOf } from "../../interact/projection.js";
import { positionsOf, type AxisScale, type Position } from "../../scale/positions.js";
import type { Numbers } from "../stages/stages.js";

/** One panel of the picture that was on show when it was asked for. Lengths are CSS pixels. */
export interface PanelFrame {
  conditions: Record<string, string>;
  /** The plotting area within the canvas, under the names that a `DOMRect` has. */
  box: { x: number; y: number; left: number; top: number; width: number; height: number };
  /** From the formula's coordinates to `[left, top]`. NaN marks what has no place. */
  toPixels(...coordinates: Position[]): [left: number, top: number];
  /** The formula's coordinates at a pixel: NaN if there are none, and a category by its name. */
  toData(left: number, top: number): (number | string)[];
}

function valueAt(position: number, { kind, categories, toData }: AxisScale): number | string {
  return kind === "category" ? (categories[Math.round(position) - 1] ?? NaN) : toData(position);
}

export function panelFramesOf({ split, layout, panelScales, bound }: Numbers): PanelFrame[] {
  const { plane, valueAxis } = bound;
  // A lone coordinate comes before the value that is drawn along it, though it may lie on y.
  const inOrder = <T>(pair: T[]): T[] => (valueAxis?.name === "x" ? [pair[1], pair[0]] : pair);

  return split.panels.map(({ conditions }, panel) => {
    const { box, toAxes, toPixels } = projectionOf(layout, panel);
    const scales = [panelScales[panel].x, panelScales[panel].y];
    return {
      conditions: { ...conditions },
      box: { ...box, left: box.x, top: box.y },
      toPixels(...coordinates) {
        const projected = plane?.project(plane.names.map((_, i) => [Number(coordinates[i])]));
        const values = projected ? [projected.x[0], projected.y[0]] : inOrder(coordinates);
        const [x, y] = scales.map((scale, i) => positionsOf([values[i]], scale)[0]);
        return toPixels([x, y]);
      },
      toData(left, top) {
        const point = toAxes([left, top]);
        if (plane) return plane.inverse(...point) ?? plane.names.map(() => NaN);
        return inOrder(point.map((position, i) => valueAt(position, scales[i])));
      },
    };
  });
}
