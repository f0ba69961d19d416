/** Moves and resizes a selection by the arrow keys. */
import type { Filter } from "../../../grid/filter.js";
import type { PanelAxis } from "../../../panels/region.js";
import { extentOf, reshaped, type Grip } from "./reshape.js";
import type { Target } from "./target.js";

/** The axis of an arrow, and whether pixels rise or fall in its direction. */
export interface Arrow {
  along: 0 | 1;
  sign: 1 | -1;
}

export const ARROWS: Record<string, Arrow> = {
  ArrowLeft: { along: 0, sign: -1 },
  ArrowRight: { along: 0, sign: 1 },
  ArrowUp: { along: 1, sign: -1 },
  ArrowDown: { along: 1, sign: 1 },
};

const STEPS_ACROSS = 50;

/** In pixels: a category, or a fiftieth of the panel. */
function stepOf({ scale, span, toPixel }: PanelAxis): number {
  if (scale.kind === "category") return Math.abs(toPixel(2) - toPixel(1));
  return Math.ceil((span[1] - span[0]) / STEPS_ACROSS);
}

/** With `resizes`, the arrow moves the right or the top edge, which stops short of the other. */
export function nudged(filter: Filter, target: Target, arrow: Arrow, resizes: boolean): Filter {
  const { along, sign } = arrow;
  const ends = extentOf(filter, target)[along];
  if (!ends) return filter;
  const step = stepOf(target.axes[along]);
  const edge = along === 0 ? "end" : "start";
  const shrinks = resizes && sign === (edge === "end" ? -1 : 1);
  if (shrinks && ends[1] - ends[0] < step + 1) return filter;

  const grip: Grip = [undefined, undefined];
  grip[along] = resizes ? edge : "both";
  return reshaped(filter, target, grip, [sign * step, sign * step]);
}
