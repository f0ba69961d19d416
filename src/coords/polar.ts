/** Polar coordinates: a radius, and an angle that runs clockwise from the top. */
import { range, ticks } from "d3-array";
import { modulo } from "../core/numbers.js";
import * as is from "../core/options.js";
import { forwardMap } from "./forward.js";
import type { CoordinateSystem, Guides, Line, PlaneView } from "./system.js";

export interface PolarCoords {
  type: "polar";
  /** The angle of a whole turn. Default 360. */
  period?: number;
  /** The radius of the outer ring. By default it holds all the rows. */
  max?: number;
}

const NAMES = ["r", "angle"];
const RADIUS = "ifelse(r >= 0, r, NA)";

function circleOf(radius: number): Line {
  const turns = range(181).map((i) => (i * Math.PI) / 90);
  return turns.map((turn) => [radius * Math.sin(turn), radius * Math.cos(turn)]);
}

function guidesOf(max: number, { toPixels }: PlaneView): Guides {
  const ring = (radius: number): Line => circleOf(radius).map(([x, y]) => toPixels(x, y));
  const radii = ticks(0, max, 4).slice(1);
  const labels = radii.map((radius) => {
    const [x, y] = toPixels(0, radius);
    return { x, y, text: String(radius), isInside: true };
  });
  return { grid: radii.map(ring), frame: [ring(max)], ticks: [], labels };
}

export const polar: CoordinateSystem<PolarCoords> = {
  names: NAMES,
  rules: { period: is.POSITIVE, max: is.POSITIVE },

  async settle({ period = 360, max: given }, survey) {
    const largest = given ?? (await survey.of({ x: RADIUS, y: "angle" })).x[1];
    const max = largest > 0 ? largest : 1;
    const perUnit = (2 * Math.PI) / period;
    const coords: PolarCoords = { type: "polar", period, max };
    return {
      ...forwardMap(NAMES, {
        x: `${RADIUS} * sin(angle * ${perUnit})`,
        y: `${RADIUS} * cos(angle * ${perUnit})`,
      }),
      coords,
      title: "polar coordinates",
      noPlace: "a negative radius",
      inverse: (x, y) => [Math.hypot(x, y), modulo(Math.atan2(x, y) / perUnit, period)],
      limits: () => ({ x: [-max, max], y: [-max, max] }),
      edge: circleOf(max),
      margins: ({ labelSize }) => ({ left: 0, right: 0, top: labelSize, bottom: 0 }),
      guides: (view) => guidesOf(max, view),
    };
  },
};
