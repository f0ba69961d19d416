/** One drag that makes, moves or resizes a selection. */
import { clamp } from "../../../core/numbers.js";
import type { Filter } from "../../../grid/filter.js";
import { dataOf, pixelOf } from "../../../panels/region.js";
import type { Point } from "../../../trellis/figure.js";
import { distance } from "../../../trellis/points.js";
import { testsOfBrush, type BrushShape } from "./brush.js";
import { reshaped, type Grip } from "./reshape.js";
import type { Target } from "./target.js";

/**
 * Gives the selection for the pointer's next place, or undefined while there is none yet. It takes
 * the panel afresh, and keeps what is past in data units, because a resize, a zoom or new rows may
 * move the panel under the hand.
 */
export type Follower = (point: Point, target: Target) => Filter | undefined;

/** The least distance between a lasso's corners, each of which costs time for every row. */
const LASSO_STEP = 3;

/** `kept` are the tests that the brush adds to. */
export function brushing(shape: BrushShape, start: Point, first: Target, kept: Filter): Follower {
  const path = [dataOf(first.plane, start)];
  return (pointer, target) => {
    const { plane } = target;
    const point = plane.map(({ span }, i) => clamp(pointer[i], ...span)) as Point;
    const points = path.map((value) => pixelOf(plane, value));
    if (shape !== "lasso") {
      points.push(point);
    } else if (distance(points.at(-1)!, point) >= LASSO_STEP) {
      points.push(point);
      path.push(dataOf(plane, point));
    }
    const tests = testsOfBrush(shape, points, target);
    return tests.length > 0 ? [...tests, ...kept] : undefined;
  };
}

export function reshaping(grip: Grip, start: Point, first: Target, filter: Filter): Follower {
  const held = dataOf(first.plane, start);
  return (pointer, target) => {
    const by = pixelOf(target.plane, held).map((pixel, i) => pointer[i] - pixel);
    return reshaped(filter, target, grip, by);
  };
}

export function cursorOf([x, y]: Grip): string {
  if (x === "both" || y === "both") return "move";
  if (x && y) return x === y ? "nwse-resize" : "nesw-resize";
  return x ? "ew-resize" : "ns-resize";
}
