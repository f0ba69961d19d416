/** From a gesture's move to the next view. */
import { LAST_TIME } from "../../core/numbers.js";
import type { Move } from "../../interact/surface.js";
import { AXES, rangeWithin, type AxisName, type Range } from "../../scale/axis.js";
import { limitsOf, type AxisLimits, type Span } from "../stages/limits.js";
import type { Numbers } from "../stages/stages.js";
import { type AxisView, type View } from "../spec/state.js";

/**
 * The narrowest view, as a share of its ends' size. It leaves several float64 values to a pixel.
 */
const LEAST_SHARE = 2 ** -40;
/** The bounds of a view's width, within which its squares and products still fit in a float64. */
const [NARROWEST, WIDEST] = [1e-100, 1e100];

const widthOf = ([from, to]: Range): number => Math.abs(to - from);
const reachOf = (range: Range): number => Math.max(...range.map(Math.abs));

/** A view that is out of bounds already, as `zoomTo` allows, may still move back. */
function isWorkable(next: Span, last: Span, farthest: number): boolean {
  const narrows = widthOf(next.inAxisUnits) < 0.999 * widthOf(last.inAxisUnits);
  const isTooNarrow = (range: Range): boolean =>
    widthOf(range) < Math.max(NARROWEST, LEAST_SHARE * reachOf(range));
  if (narrows && [next.inAxisUnits, next.inDataUnits].some(isTooNarrow)) return false;
  return reachOf(next.inDataUnits) <= Math.max(farthest, reachOf(last.inDataUnits));
}

function movedAxis(numbers: Numbers, view: View, axis: AxisName, move: Range) {
  const { bound, split, state, scales } = numbers;
  const limitsUnder = (shown?: AxisView): AxisLimits =>
    limitsOf(axis, bound, split, { ...state, view: { [axis]: shown } });
  const shown = view[axis];
  const last = limitsUnder(shown);
  const { inAxisUnits, inDataUnits } = last.whole;
  const stays = move[0] === 0 && move[1] === 1;
  const next: AxisView =
    last.free && !(shown && "limits" in shown)
      ? { shares: rangeWithin(shown?.shares ?? [0, 1], move) }
      : { limits: stays ? inDataUnits : rangeWithin(inAxisUnits, move).map(scales[axis].toData) };

  const farthest = bound[axis].kind === "time" ? LAST_TIME : WIDEST;
  const { panels } = limitsUnder(next);
  return panels.every((span, i) => isWorkable(span, last.panels[i], farthest)) ? next : undefined;
}

/**
 * The view after a move; undefined where float64 would run out. Both axes then stop together, so
 * that the picture keeps its shape.
 */
export function movedView(numbers: Numbers, last: View, asked: Move): View | undefined {
  try {
    const [view, move] = numbers.bound.equalUnits?.fillingMove(numbers, last, asked) ?? [
      last,
      asked,
    ];
    const next = { ...view };
    // A value axis follows what comes into view, and not the hand.
    for (const axis of AXES.filter((name) => name !== numbers.bound.valueAxis?.name)) {
      next[axis] = movedAxis(numbers, view, axis, move[axis]);
      if (!next[axis]) return undefined;
    }
    return next;
  } catch {
    // The limits have no place on their axis.
    return undefined;
  }
}
