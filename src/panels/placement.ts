/** From a profile's positions and values to pixels, for bars and curves alike. */
import { clamp } from "../core/numbers.js";
import type { AxisName } from "../scale/axis.js";
import { positionsOf } from "../scale/positions.js";
import type { Point } from "../trellis/figure.js";
import { otherAxis, type Profile } from "./profile.js";
import type { DrawContext } from "./protocol.js";

/** Where a profile is drawn: in a panel, or in a margin beside one. */
export interface Placement {
  /** The pixel, along the profile, of a position in axis units. */
  along(position: number): number;
  /** The pixel, across it, of a value. It may be infinite, as that of 0 is on a log axis. */
  across(value: number): number;
}

/** Shapes are cut off this far out, which is well beyond any panel. */
const FAR = 20_000;

export const nearPixel = (pixel: number): number => clamp(pixel, -FAR, FAR);

/** Gives a function that makes a point of the screen from pixels along and across a profile. */
export function pointOf(profile: Profile): (along: number, across: number) => Point {
  return (along, across) => (profile.along === "x" ? [along, across] : [across, along]);
}

/** In a panel whose coordinate is on `axis`. */
export function placementIn(axis: AxisName, context: DrawContext<object>): Placement {
  const pixelOf = (name: AxisName, position: number): number =>
    context.toPixels(position, position)[name === "x" ? 0 : 1];
  const valueAxis = otherAxis(axis);
  const scale = context[valueAxis];
  const holdsZero = !Number.isNaN(positionsOf([0], scale)[0]);
  return {
    along: (position) => pixelOf(axis, position),
    across: (value) => pixelOf(valueAxis, holdsZero || value > 0 ? scale.toAxis(value) : -Infinity),
  };
}
