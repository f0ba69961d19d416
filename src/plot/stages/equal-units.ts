/**
 * Gestures in a figure whose axes have equal units. Given limits shape its panels, and so leave some
 * of the figure empty. A gesture's view does the reverse: the panels take all the room that there is,
 * and the limits widen to suit them. This loads on demand, for `aspect: "iso"` and for `coords`.
 */
import { clamp } from "../../core/numbers.js";
import type { Move } from "../../interact/surface.js";
import { AXES, rangeWithin, type AxisName, type Range } from "../../scale/axis.js";
import type { Box, Figure, Point, Size } from "../../trellis/figure.js";
import { layOut, type Layout } from "../../trellis/layout.js";
import { spanOf } from "../../trellis/panel-grid.js";
import { distance } from "../../trellis/points.js";
import type { State, View } from "../spec/state.js";
import { frameFigure, viewportsOf, type Framing } from "./framing.js";

/** From the left and from the bottom: limits in axis units, or the edges of a box in pixels. */
type Ends = Record<AxisName, Range>;

/** A side that falls short of equal units by less than this many pixels is not widened. */
const ROUNDING = 1e-3;

function endsBy(endsOn: (axis: AxisName) => Range): Ends {
  return { x: endsOn("x"), y: endsOn("y") };
}

function edgesOf({ x, y, width, height }: Box): Ends {
  return { x: [x, x + width], y: [y + height, y] };
}

/** The reverse of `rangeWithin`. */
function sharesOf(part: Range, [from, to]: Range): Range {
  return part.map((end) => (end - from) / (to - from)) as Range;
}

/** With free scales, each panel keeps the shape of its own limits. */
function canFill({ limits }: Framing): boolean {
  return !limits.x.free && !limits.y.free;
}

function limitsIn({ limits }: Framing): Ends {
  return endsBy((axis) => limits[axis].whole.inAxisUnits);
}

function withLimits(figure: Figure, { x, y }: Ends): Figure {
  return { ...figure, panels: figure.panels.map((panel) => ({ ...panel, xlim: x, ylim: y })) };
}

/** The panels fill the figure, in as many columns as panels of that `shape` would have. */
function filledLayout(figure: Figure, limits: Ends, shape: number): Layout {
  const count = figure.panels.length;
  const columns = count > 1 ? layOut({ ...figure, aspect: shape }).arrangement.grid.columns : 1;
  return layOut({ ...withLimits(figure, limits), aspect: "fill", layout: [columns, count] });
}

/** Widens one axis about its middle, so that units are equal in a panel of this size. */
function widened(limits: Ends, { width, height }: Size): Ends {
  const lengths = { x: width, y: height };
  const perPixel = Math.max(...AXES.map((axis) => spanOf(limits[axis]) / lengths[axis]));
  return endsBy((axis) => {
    const taken = spanOf(limits[axis]) / perPixel;
    const extra = (lengths[axis] - taken) / taken / 2;
    return lengths[axis] - taken < ROUNDING
      ? limits[axis]
      : rangeWithin(limits[axis], [-extra, 1 + extra]);
  });
}

/**
 * Frames a gesture's view. The gesture has fitted its limits to the panels already, so they widen
 * here only if the room has changed since, as in a resize.
 */
export function filled(framing: Framing, { shape }: View): Framing {
  if (shape === undefined || !canFill(framing)) return framing;
  const { figure } = framing.layout;
  const asked = limitsIn(framing);
  let layout = filledLayout(figure, asked, shape);
  let ends = widened(asked, layout.panels[0]);
  if (AXES.some((axis) => ends[axis] !== asked[axis])) {
    // Wider limits may have longer labels.
    layout = filledLayout(figure, ends, shape);
    ends = widened(asked, layout.panels[0]);
    for (const one of [layout, layout.inUnits]) if (one) one.figure = withLimits(one.figure, ends);
  }

  const [x, y] = AXES.map((axis) => {
    const limits = framing.limits[axis];
    if (ends[axis] === asked[axis]) return limits;
    const inDataUnits = ends[axis].map(framing.scales[axis].toData) as Range;
    const whole = { inAxisUnits: ends[axis], inDataUnits };
    return { ...limits, whole, panels: limits.panels.map(() => whole) };
  });
  return { ...framing, limits: { x, y }, layout, viewports: viewportsOf(layout) };
}

function panelNearest(point: Point, { panels }: Layout): Box {
  const gapTo = ({ x, y, width, height }: Box): number =>
    distance(point, [clamp(point[0], x, x + width), clamp(point[1], y, y + height)]);
  return panels.reduce((nearest, box) => (gapTo(box) < gapTo(nearest) ? box : nearest));
}

function centredOn(other: Box, { width, height }: Size): Box {
  const [x, y] = [other.x + (other.width - width) / 2, other.y + (other.height - height) / 2];
  return { x, y, width, height };
}

/**
 * Restates a move for panels that are about to change their size. It gives the present view with its
 * true limits, and the move from there to those that the new panels take in. So the picture stays
 * under the pointer as the panels grow round it, or as longer labels narrow them.
 */
export function fillingMove(
  numbers: Framing & { state: State },
  view: View,
  move: Move,
): [View, Move] {
  if (!canFill(numbers)) return [view, move];
  const { bound, split, state } = numbers;
  const { figure } = numbers.layout;
  // The picture may lag behind the newest view.
  const last =
    view === state.view ? numbers : frameFigure(bound, split, { ...state, view }, figure);
  const limits = limitsIn(last);
  const shape = view.shape ?? spanOf(limits.y) / spanOf(limits.x);
  const { hand } = move;
  const before = hand ? panelNearest(hand.point, last.layout) : last.layout.panels[0];
  const held = edgesOf(hand?.box ?? before);

  function moveInto(layout: Layout): Move {
    // Keys have no pointer, so they hold the middle of the view.
    const after = hand ? panelNearest(hand.point, layout) : centredOn(before, layout.panels[0]);
    return endsBy((axis) => {
      const shares = rangeWithin(move[axis], sharesOf(edgesOf(after)[axis], held[axis]));
      return sharesOf(rangeWithin(held[axis], shares), edgesOf(before)[axis]);
    });
  }
  function layoutAfter(shares: Move): Layout {
    const next = endsBy((axis) => rangeWithin(limits[axis], shares[axis]));
    return filledLayout(figure, next, shape);
  }

  // The limits follow the panel's size, which follows the length of their labels. So this goes twice.
  const rough = moveInto(layoutAfter(moveInto(last.layout)));
  const [x, y] = AXES.map((axis) => ({ limits: last.limits[axis].whole.inDataUnits }));
  return [{ x, y, shape }, moveInto(layoutAfter(rough))];
}
