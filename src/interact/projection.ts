/** Converts points between the figure's pixels and a panel's units. */
import type { Box, Point } from "../trellis/figure.js";
import type { Layout } from "../trellis/layout.js";

/** Between the figure's pixels and one panel's axis units. */
export interface Projection {
  box: Box;
  /** Axis units to a pixel; negative where they fall as pixels rise. */
  step: Point;
  toAxes(pixel: Point): Point;
  toPixels(position: Point): Point;
}

export function projectionOf({ panels, figure }: Layout, panel: number): Projection {
  const box = panels[panel];
  const [left, right] = figure.panels[panel].xlim;
  const [bottom, top] = figure.panels[panel].ylim;
  const step: Point = [(right - left) / box.width, (bottom - top) / box.height];
  return {
    box,
    step,
    toAxes: ([x, y]) => [left + (x - box.x) * step[0], top + (y - box.y) * step[1]],
    toPixels: ([x, y]) => [box.x + (x - left) / step[0], box.y + (y - top) / step[1]],
  };
}
