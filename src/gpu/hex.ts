import shader from "../../shaders/hex.frag?raw";
import type { HexCells } from "../grid/cells.js";
import { justBelow } from "../core/numbers.js";
import type { Range } from "../scale/axis.js";
import type { Gathering } from "./gather.js";
import type { Reduction } from "./reduce.js";
import { centreAt, type Window } from "./windows.js";

/** How far a hexagon reaches from its centre, in steps, and a little more. */
const X_REACH = 0.501;
const Y_REACH = 0.668;

function windowAround(
  middle: Required<Pick<Window, "centre" | "shift">>,
  reach: number,
  limits: Range,
): Window {
  const padded = reach + 2 * Number.EPSILON * Math.abs(middle.centre);
  return {
    ...middle,
    lo: Math.max(middle.centre - padded, justBelow(limits[0])),
    hi: Math.min(middle.centre + padded, limits[1]),
  };
}

export function hexPass(cells: HexCells, reduction: Reduction): Gathering {
  const { x0, y0, dx, dy, columns, xlim, ylim } = cells;
  const gathering = reduction.gathering(shader);
  // The windows of the even rows, and then those of the odd rows.
  const xWindow = (i: number) => {
    const steps = i < columns ? i : i - columns + 0.5;
    return windowAround(centreAt(x0, dx, steps), X_REACH * dx, xlim);
  };
  const yWindow = (i: number) => windowAround(centreAt(y0, dy, i), Y_REACH * dy, ylim);

  return {
    ...gathering,
    layout: {
      columns,
      x: { count: 2 * columns, unit: dx, at: xWindow },
      y: { count: cells.rows, unit: dy, at: yWindow },
    },
    flags: { ...gathering.flags, OFFSETS: true },
  };
}
