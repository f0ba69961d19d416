/** What systems share in placing labels: where a line is in view, and which labels have room. */
import { tickStep } from "d3-array";
import { tickScaleOf, ticksOf } from "../scale/ticks.js";
import type { Range, TickOptions } from "../scale/axis.js";
import { labelsOf } from "../scale/tick-labels.js";
import { LINEAR } from "../scale/transform.js";
import type { Point, Size } from "../trellis/figure.js";
import { between, cornersOf, isInBox } from "../trellis/points.js";
import { textWidth } from "../trellis/text.js";
import type { GuideLabel, Line, Margins, PlaneView } from "./system.js";

/** The pixels between a label and what it names. */
export const LABEL_GAP = 4;
/** Lines may run this many pixels outside the panel, so that a frame along its side is kept. */
const CLIP_SLACK = 1;
/** The pixels that each label keeps clear above and below it. It keeps three times that at its ends. */
const PADDING = 1;

/** The shares of the way along a segment between which it is in the panel (Liang and Barsky). */
function stretchInside(from: Point, to: Point, { width, height }: Size): [number, number] {
  let [enters, leaves] = [0, 1];
  for (const [axis, length] of [width, height].entries()) {
    const [least, most] = [-CLIP_SLACK, length + CLIP_SLACK];
    const run = to[axis] - from[axis];
    if (run === 0 && (from[axis] < least || from[axis] > most)) return [1, 0];
    if (run === 0) continue;
    const [a, b] = [(least - from[axis]) / run, (most - from[axis]) / run];
    enters = Math.max(enters, Math.min(a, b));
    leaves = Math.min(leaves, Math.max(a, b));
  }
  return [enters, leaves];
}

/** The stretches of a line, which has no gaps, that lie in the panel. */
export function clipped(line: Line, panel: Size): Line[] {
  const stretches: Line[] = [];
  let isJoined = false;
  for (let i = 1; i < line.length; i++) {
    const [from, to] = [line[i - 1], line[i]];
    const [enters, leaves] = stretchInside(from, to, panel);
    if (enters < leaves) {
      if (!isJoined) stretches.push([between(from, to, enters)]);
      stretches.at(-1)!.push(leaves === 1 ? to : between(from, to, leaves));
    }
    isJoined = enters < leaves && leaves === 1;
  }
  return stretches;
}

export function isInView(point: Point, { width, height }: Size): boolean {
  return isInBox(point, { x: 0, y: 0, width, height }, CLIP_SLACK / 2);
}

/** The point that lies some pixels away, in a direction of degrees anticlockwise from the right. */
export function moved([x, y]: Point, degrees: number, pixels: number): Point {
  const radians = (degrees * Math.PI) / 180;
  return [x + pixels * Math.cos(radians), y - pixels * Math.sin(radians)];
}

/** The corners of a label's text, in order round it. */
function cornersOfLabel(label: GuideLabel, view: PlaneView, padding = 0): Point[] {
  const { x, y, text, isTitle, anchor = "middle", baseline = "middle", rotate = 0 } = label;
  const size = isTitle ? view.titleSize : view.labelSize;
  const width = textWidth(text, size);
  const left = -width * { start: 0, middle: 0.5, end: 1 }[anchor];
  const top = -size * { top: 0, middle: 0.5, bottom: 1 }[baseline];
  const upright = cornersOf(
    [left - 3 * padding, top - padding],
    [left + width + 3 * padding, top + size + padding],
  );
  return upright.map(([along, down]) => moved(moved([x, y], rotate, along), rotate - 90, down));
}

/** Whether `other` lies wholly beyond one of a rectangle's sides. */
function liesBeyond(rectangle: Point[], other: Point[]): boolean {
  return rectangle.some(([x, y], i) => {
    const [nextX, nextY] = rectangle[(i + 1) % 4];
    return other.every((point) => (point[0] - x) * (nextY - y) > (point[1] - y) * (nextX - x));
  });
}

/** Moves a label by as little as brings all of it into the panel, where it needs a halo. */
export function broughtInside(label: GuideLabel, view: PlaneView): GuideLabel {
  const corners = cornersOfLabel(label, view, PADDING);
  const [dx, dy] = [view.width, view.height].map((length, axis) => {
    const along = corners.map((corner) => corner[axis]);
    return Math.max(0, -Math.min(...along)) - Math.max(0, Math.max(...along) - length);
  });
  return { ...label, x: label.x + dx, y: label.y + dy, isInside: true };
}

/**
 * The labels that fit within the panel and its margins, and touch no other. Each entry lists the
 * places that one label could take, the best first. Earlier entries have the first pick.
 */
export function withRoom(choices: GuideLabel[][], view: PlaneView, margins: Margins): GuideLabel[] {
  const room = {
    x: -margins.left,
    y: -margins.top,
    width: margins.left + view.width + margins.right,
    height: margins.top + view.height + margins.bottom,
  };
  const taken: Point[][] = [];
  function hasRoom(label: GuideLabel): boolean {
    if (!cornersOfLabel(label, view).every((corner) => isInBox(corner, room, 1))) return false;
    const corners = cornersOfLabel(label, view, PADDING);
    return taken.every((other) => liesBeyond(corners, other) || liesBeyond(other, corners));
  }
  return choices.flatMap((places) => {
    const label = places.find((one) => one.text !== "" && hasRoom(one));
    if (label) taken.push(cornersOfLabel(label, view, PADDING));
    return label ?? [];
  });
}

/** A round step, of 1, 2 or 5 times a power of ten, that is at least `least`. */
export function roundStepFrom(least: number): number {
  const nearest = tickStep(0, least, 1);
  return nearest >= least ? nearest : tickStep(0, 2 * nearest, 1);
}

export interface Tick {
  value: number;
  text: string;
}

/** The ticks that the options ask for in a range, or else about `count` round ones. */
export function numberTicks(range: Range, count: number, options: TickOptions = {}): Tick[] {
  const axis = { kind: "number" as const, transform: LINEAR, categories: [], ...options };
  const scale = tickScaleOf(axis, range, 1);
  const values = ticksOf(scale, typeof options.ticks === "number" ? options.ticks : count);
  return labelsOf(scale, values).map(([text], i) => ({ value: values[i], text }));
}
