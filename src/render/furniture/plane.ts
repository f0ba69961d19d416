/** A coordinate system's guides as shapes, in the theme's colours. It loads with the system. */
import { clipped } from "../../coords/labels.js";
import type { GuideLabel, Guides, Line } from "../../coords/system.js";
import type { Shape } from "../../panels/marks.js";
import type { Box, Point } from "../../trellis/figure.js";
import { THEMES, type Theme } from "../../trellis/themes.js";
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

const RULE_HALO_WIDTH = 3;

/** Whether all of a line is horizontal or vertical, so that it can be moved onto whole pixels. */
function isSquare(line: Line): boolean {
  const isAlong = (i: number, axis: number) => Math.abs(line[i][axis] - line[i - 1][axis]) < 1e-6;
  return line.every((_, i) => i === 0 || isAlong(i, 0) || isAlong(i, 1));
}

function labelShape(label: GuideLabel, box: Box, style: GuideStyle): Shape {
  const { isTitle, isInside, x, y, text, anchor, baseline, rotate } = label;
  const { theme } = style;
  return {
    type: "text",
    text,
    anchor,
    baseline,
    rotate,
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
  // The dark theme's grid is light already, and a second coat would outshine the frame.
  const needsLight = isCovered && !color && theme.grid === THEMES.light.grid;
  const grid = [
    ...(needsLight ? stroked(gridLines, GRID_LIGHT) : []),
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
