/** Ternary coordinates: three shares of a whole, as a point in a triangle. */
import { clamp, sum } from "../core/numbers.js";
import { finiteRangeOf, type Range } from "../scale/axis.js";
import { formatShare } from "../scale/color-scale.js";
import type { Point } from "../trellis/figure.js";
import { between, cornersOf, distance } from "../trellis/points.js";
import { elide, textWidth } from "../trellis/text.js";
import { forwardMap } from "./forward.js";
import { broughtInside, clipped, isInView, LABEL_GAP, moved } from "./labels.js";
import { numberTicks, withRoom, type Tick } from "./labels.js";
import type { CoordinateSystem, GuideLabel, Guides, Lettering, Line } from "./system.js";
import type { CoordinateValue, Margins, PlaneView } from "./system.js";

export interface TernaryCoords {
  type: "ternary";
}

const NAMES = ["a", "b", "c"];
const HEIGHT = Math.sqrt(3) / 2;

/** Where each share is the whole: the left, the right and the top. */
const CORNERS: Point[] = [
  [0, 0],
  [1, 0],
  [0.5, HEIGHT],
];

/**
 * Each share is read along the side that runs anticlockwise to its corner. These are, in degrees
 * anticlockwise from the right, the way in which it grows there and the way in which its ticks point.
 * A tick continues its grid line, which is what tells the three sets of lines apart.
 */
const SIDES = [
  { grows: 240, tick: 120 },
  { grows: 0, tick: 240 },
  { grows: 120, tick: 0 },
];

const TICK_LENGTH = 5;
const ARROW_LENGTH = 18;
/** The least distance between ticks, in font sizes. */
const TICK_SPACING = 5;
const MOST_TICKS = 8;
/** A triangle is small if its side is under this many font sizes. */
const SMALL_SIDE = 14;
/** Rounding may put a point of a side this far outside the triangle. */
const HAIR = 1e-12;

function sharesAt([x, y]: Point): number[] {
  const c = y / HEIGHT;
  return [1 - x - c / 2, x - c / 2, c];
}

/** The least share of c in view. Where that cuts the triangle, the cut stands in for its base. */
function floorOf({ ylim }: PlaneView): number {
  return clamp(ylim[0] / HEIGHT, 0, 1);
}

/** The line on which a coordinate has one share, from the side on which that is read. */
function gridLineOf(coordinate: number, share: number, view: PlaneView): Line {
  const [from, to] = [2, 1].map((other) => {
    const corner = CORNERS[(coordinate + other) % 3];
    return view.toPixels(...between(corner, CORNERS[coordinate], share));
  });
  const cut = coordinate === 1 && share < 1 ? floorOf(view) / (1 - share) : 0;
  return [between(from, to, cut), to];
}

function percentTicks(range: Range, count: number, ticks?: number | readonly number[]): Tick[] {
  return numberTicks(range, count, { ticks, format: ".12~%" });
}

/** The three coordinates have one step, so that their lines cross in a lattice of triangles. */
function ticksOf(view: PlaneView): Tick[][] {
  const { xlim, ylim, width, labelSize } = view;
  const corners = cornersOf([xlim[0], ylim[0]], [xlim[1], ylim[1]]).map(sharesAt);
  const span = Math.min(1, xlim[1] - xlim[0]);
  const fitting = (width * span) / (xlim[1] - xlim[0]) / (TICK_SPACING * labelSize);
  const { ticks: given, format } = view.ticks[0] ?? {};
  const perUnit = (typeof given === "number" ? given : clamp(fitting, 2, MOST_TICKS)) / span;
  const ticks = typeof given === "object" ? given : undefined;
  return NAMES.map((_, coordinate) => {
    const [lo, hi] = finiteRangeOf(corners.map((shares) => shares[coordinate]));
    const most = coordinate === 2 ? 1 : 1 - floorOf(view);
    const range: Range = [Math.max(0, lo - HAIR), Math.min(1, Math.min(hi, most) + HAIR)];
    const count = perUnit * (range[1] - range[0]);
    const all = format
      ? numberTicks(range, count, { ticks, format })
      : percentTicks(range, count, ticks);
    // At a corner, one share's 100% says enough.
    return all.filter(({ value }) => value > 0);
  });
}

/** Text that runs from a point in a direction, and is still the right way up. */
function labelAlong([x, y]: Point, degrees: number, text: string): GuideLabel {
  const isLeftward = Math.cos((degrees * Math.PI) / 180) < 0;
  const rotate = ((degrees + (isLeftward ? 180 : 0) + 90) % 360) - 90;
  return { x, y, text, rotate, anchor: isLeftward ? "end" : "start" };
}

/** How far from a side labels of this width reach, with a gap after them. They stand at 60° to it. */
function reachOf(width: number, { labelSize }: Lettering): number {
  return (TICK_LENGTH + LABEL_GAP / 2 + width) * HEIGHT + labelSize / 4 + 1.5 * LABEL_GAP;
}

function marginsOf(lettering: Lettering): Margins {
  const { labelSize, titleSize, ticks } = lettering;
  const [{ text }] = numberTicks([0, 1], 1, { ticks: [1], format: ticks[0]?.format ?? "%" });
  const width = textWidth(text, labelSize);
  const side = TICK_LENGTH + width;
  return {
    left: side,
    right: side,
    top: labelSize / 2 + 1,
    bottom: reachOf(width, lettering) + titleSize,
  };
}

/** A side's title beyond its labels, and an arrow that points to where the share is the whole. */
function titleOf(coordinate: number, side: Line, labelWidth: number, view: PlaneView) {
  const { grows } = SIDES[coordinate];
  const away = reachOf(labelWidth, view) + view.titleSize / 2;
  // Beside a slanting side, a title as long as that would rise above the top corner.
  const overhang = grows === 0 ? 0 : away / HEIGHT;
  const room = distance(side[0], side[1]) - overhang - ARROW_LENGTH - LABEL_GAP;
  const text = elide(view.titles[coordinate], room, view.titleSize);
  const middle = moved(between(side[0], side[1]), grows - 90, away);
  const length = textWidth(text, view.titleSize) + LABEL_GAP + ARROW_LENGTH;
  const tip = moved(middle, grows, length / 2);
  const arrow = [
    [moved(tip, grows, -ARROW_LENGTH), tip],
    [moved(tip, grows + 150, TICK_LENGTH), tip, moved(tip, grows - 150, TICK_LENGTH)],
  ];
  const label = { ...labelAlong(moved(middle, grows, -length / 2), grows, text), isTitle: true };
  return { label, arrow };
}

/** The most font sizes that a coordinate's name may take in a label within the triangle. */
const LONGEST_NAME = 6;

/** A line is labelled at its tick. Away from its side, the label must also say whose line it is. */
function tickLabels(coordinate: number, text: string, line: Line, view: PlaneView, named: boolean) {
  const { tick } = SIDES[coordinate];
  const [stretch] = clipped(line, view);
  const name = elide(view.titles[coordinate], LONGEST_NAME * view.labelSize, view.labelSize);
  const withName = `${name} ${text}`.trim();
  const atTick = moved(line[0], tick, TICK_LENGTH + LABEL_GAP / 2);
  const outside = isInView(line[0], view)
    ? [labelAlong(atTick, tick, named ? text : withName)]
    : [];
  if (!stretch || distance(stretch[0], stretch[1]) < textWidth(withName, view.labelSize) * 1.5) {
    return outside;
  }
  const inside = [
    labelAlong(moved(stretch[0], tick + 180, 2 * LABEL_GAP), tick + 180, withName),
    labelAlong(moved(stretch[1], tick, 2 * LABEL_GAP), tick, withName),
  ];
  return [...outside, ...inside.map((label) => broughtInside(label, view))];
}

/** Names each coordinate at the corner where it is the whole: two below the base, one by the top. */
function cornerLabels(
  [left, right, top]: Point[],
  view: PlaneView,
  margins: Margins,
): GuideLabel[] {
  const { titles, labelSize, width } = view;
  const room = width / 2 + margins.right - LABEL_GAP;
  const [a, b, c] = titles.map((title) => elide(title, room, labelSize));
  // A name is centred under its corner, as far as the margin and the other name allow.
  const outward = (text: string) => {
    const half = textWidth(text, labelSize) / 2;
    return clamp(0, half + LABEL_GAP - width / 2, margins.right - half);
  };
  const y = left[1] + LABEL_GAP;
  return [
    { text: a, x: left[0] - outward(a), y, baseline: "top" },
    { text: b, x: right[0] + outward(b), y, baseline: "top" },
    { text: c, x: top[0] + LABEL_GAP, y: top[1], anchor: "start" },
  ];
}

function guidesOf(view: PlaneView): Guides {
  const margins = marginsOf(view);
  const corners = CORNERS.map(([x, y]) => view.toPixels(x, y));
  const base = gridLineOf(2, floorOf(view), view).reverse();
  const sides = [[corners[2], corners[0]], base, [corners[1], corners[2]]];
  const guides = { grid: [] as Line[], ticks: [] as Line[], rules: [] as Line[] };
  const choices: GuideLabel[][] = [];
  let lacksTitle = false;
  for (const [coordinate, ticks] of ticksOf(view).entries()) {
    const [side] = clipped(sides[coordinate], view);
    const widths = ticks.map(({ value, text }) =>
      value < 1 ? textWidth(text, view.labelSize) : 0,
    );
    const title = side && titleOf(coordinate, side, Math.max(0, ...widths), view);
    const isNamed = title && withRoom([[title.label]], view, margins).length > 0;
    if (isNamed) {
      choices.unshift([title.label]);
      guides.rules.push(...title.arrow);
    }
    lacksTitle ||= (isNamed ? title.label.text : "") !== view.titles[coordinate];
    for (const { value, text } of ticks) {
      const line = gridLineOf(coordinate, value, view);
      if (value < 1) guides.grid.push(line);
      if (isInView(line[0], view)) {
        guides.ticks.push([line[0], moved(line[0], SIDES[coordinate].tick, TICK_LENGTH)]);
      }
      choices.push(tickLabels(coordinate, text, line, view, Boolean(isNamed)));
    }
  }
  // A small triangle has no room beside it for titles, and needs its names more than its ticks.
  const isSmall = distance(corners[0], corners[1]) < SMALL_SIDE * view.labelSize;
  if (lacksTitle && isSmall && corners.every((corner) => isInView(corner, view))) {
    const labels = cornerLabels(corners, view, margins);
    return { grid: guides.grid, frame: sides, ticks: [], labels };
  }
  return { ...guides, frame: sides, labels: withRoom(choices, view, margins) };
}

/** A row has amounts of its own, whereas any other place has only shares. */
function partTexts(parts: readonly CoordinateValue[]): string[] {
  const total = sum(parts.map(({ value }) => value));
  return parts.map(({ value, text, resolution }) => {
    const share = formatShare(value / total, resolution ?? 0.001);
    return resolution === undefined ? `${text} (${share})` : share;
  });
}

const TOTAL = "(a + b + c)";

/** A total of 0 gives 0 / 0, which is missing too. The last test leaves out an infinite part. */
const ofShares = (term: string) =>
  `ifelse(a >= 0 & b >= 0 & c >= 0 & ${TOTAL} < 1e308, ${term} / ${TOTAL}, NA)`;

export const ternary: CoordinateSystem<TernaryCoords> = {
  names: NAMES,
  rules: {},

  settle: () => ({
    ...forwardMap(NAMES, { x: ofShares("(b + c / 2)"), y: `${ofShares("c")} * ${HEIGHT}` }),
    coords: { type: "ternary" },
    title: "ternary coordinates",
    noPlace: "a negative share, or shares that add up to 0",
    inverse(x, y) {
      const shares = sharesAt([x, y]);
      const isInside = shares.every((share) => share >= -HAIR);
      return isInside ? shares.map((share) => clamp(share, 0, 1)) : undefined;
    },
    wording: partTexts,
    placesAlong(coordinate, share) {
      const [held, rising, falling] = [Array(2).fill(share), [0, 1 - share], [1 - share, 0]];
      return coordinate === 0 ? [held, rising, falling] : [rising, held, falling];
    },
    limits: () => ({ x: [0, 1], y: [0, HEIGHT] }),
    edge: [...CORNERS, CORNERS[0]],
    margins: marginsOf,
    guides: guidesOf,
  }),
};
