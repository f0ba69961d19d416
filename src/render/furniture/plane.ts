/** A coordinate system's guides as shapes, in the theme's colours. It loads with the system. */
import type { GuideLabel, Guides, Line } from "../../coords/system.js";
import type { Shape } from "../../panels/marks.js";
import type { Box, Point, Size } from "../../trellis/figure.js";
import type { Theme } from "../../trellis/themes.js";
import type { Furniture } from "../scene.js";
import { runsOf } from "../shapes.js";
import { GRID_LIGHT } from "./axes.js";

export interface GuideStyle {
  theme: Theme;
  labelSize: number;
  titleSize: number;
  /** Absent where the spec turns the grid off. */
  grid?: { color?: string };
  /** Whether the panel's marks would hide a grid that lay under them. */
  isCovered: boolean;
}

/** Lines may run this many pixels outside the panel, so that a frame along its side is kept. */
const CLIP_SLACK = 1;
const RULE_HALO_WIDTH = 3;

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
function clipped(line: Line, panel: Size): Line[] {
  const stretches: Line[] = [];
  let isJoined = false;
  for (let i = 1; i < line.length; i++) {
    const [from, to] = [line[i - 1], line[i]];
    const [enters, leaves] = stretchInside(from, to, panel);
    const at = (share: number): Point => [
      from[0] + share * (to[0] - from[0]),
      from[1] + share * (to[1] - from[1]),
    ];
    if (enters < leaves) {
      if (!isJoined) stretches.push([at(enters)]);
      stretches.at(-1)!.push(leaves === 1 ? to : at(leaves));
    }
    isJoined = enters < leaves && leaves === 1;
  }
  return stretches;
}

/** Whether all of a line is horizontal or vertical, so that it can be moved onto whole pixels. */
function isSquare(line: Line): boolean {
  const isAlong = (i: number, axis: number) => Math.abs(line[i][axis] - line[i - 1][axis]) < 1e-6;
  return line.every((_, i) => i === 0 || isAlong(i, 0) || isAlong(i, 1));
}

function labelShape(label: GuideLabel, box: Box, style: GuideStyle): Shape {
  const { isTitle, isInside, x, y, ...text } = label;
  const { theme } = style;
  return {
    type: "text",
    ...text,
    x: box.x + x,
    y: box.y + y,
    size: isTitle ? style.titleSize : style.labelSize,
    color: isTitle || isInside ? theme.foreground : theme.muted,
    halo: isInside ? theme.background : undefined,
  };
}

/** The guides of the panel in `box`, in the figure's pixels. */
export function guideShapes(
  guides: Guides,
  box: Box,
  style: GuideStyle,
): Pick<Furniture, "under" | "over"> {
  const { theme, isCovered } = style;
  const inPanel = (lines: Line[]) => lines.flatMap(runsOf).flatMap((run) => clipped(run, box));
  const stroked = (lines: Line[], stroke: string, width?: number): Shape[] =>
    lines.map((line) => {
      const points = line.map(([x, y]): Point => [box.x + x, box.y + y]);
      return { type: "path", points, stroke, width, crisp: isSquare(line) };
    });

  const gridLines = style.grid ? inPanel(guides.grid) : [];
  const color = style.grid?.color;
  const grid = [
    ...(isCovered && !color ? stroked(gridLines, GRID_LIGHT) : []),
    ...stroked(gridLines, color ?? theme.grid),
  ];
  const rules = guides.rules ?? [];
  const over = [
    ...(isCovered ? grid : []),
    ...stroked([...inPanel(guides.frame), ...guides.ticks], theme.frame),
    ...stroked(rules, theme.background, RULE_HALO_WIDTH),
    ...stroked(rules, theme.foreground),
    ...guides.labels.map((label) => labelShape(label, box, style)),
  ];
  return { under: isCovered ? [] : grid, over };
}
