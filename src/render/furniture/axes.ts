/** Ticks and labels along the edge of a panel or a colour bar, and the grid lines of panels. */
import type { Mark, Shape, TextShape } from "../../panels/marks.js";
import type { AxisName } from "../../scale/axis.js";
import {
  fitTicks,
  panelTickScale,
  slantOf,
  type FittedTicks,
  type LabelSpace,
} from "../../trellis/axis-labels.js";
import { LEADING, spacingOf, type Box, type Point, type Spacing } from "../../trellis/figure.js";
import type { Layout } from "../../trellis/layout.js";
import type { Theme } from "../../trellis/themes.js";
import type { Furniture, Scene } from "../scene.js";
import { line } from "../shapes.js";

interface Edge {
  box: Box;
  side: "bottom" | "left" | "right";
  spacing: Spacing;
}

function pointBy({ box, side }: Edge, along: number, away: number): Point {
  if (side === "bottom") return [box.x + along, box.y + box.height + away];
  return [side === "left" ? box.x - away : box.x + box.width + away, box.y + along];
}

/** A tick at either end lies on the outline, which is half a pixel outside the box. */
function onOutline(at: number, length: number): number {
  if (at < 0.01) return -0.5;
  return at > length - 0.01 ? length + 0.5 : at;
}

function anchorOf(edge: Edge, space: LabelSpace): TextShape["anchor"] {
  if (slantOf(space).isParallel) return "middle";
  if (edge.side === "bottom") return space.rot > 0 ? "end" : "start";
  return edge.side === "left" ? "end" : "start";
}

export function tickShapes(edge: Edge, ticks: FittedTicks, space: LabelSpace, theme: Theme) {
  const length = space.horizontal ? edge.box.width : edge.box.height;
  const tick = (at: number, reach: number): Shape => {
    const along = onOutline(at, length);
    return line(pointBy(edge, along, 1), pointBy(edge, along, 1 + reach), theme.frame);
  };
  const { tickLength, labelOffset } = edge.spacing;
  const { size, rot } = space;
  const anchor = anchorOf(edge, space);
  const firstRow = labelOffset + (size / 2) * slantOf(space).along;
  const labels = ticks.lines.map(({ text, at, row }): Shape => {
    const [x, y] = pointBy(edge, at, firstRow + row * (size + LEADING));
    return { type: "text", x, y, text, size, anchor, rotate: rot, color: theme.muted };
  });
  return [
    ...ticks.major.map((at) => tick(at, tickLength)),
    ...ticks.minor.map((at) => tick(at, tickLength / 2)),
    ...labels,
  ];
}

/** Laid under the theme's grid colour, so that the line shows on dark fills as on pale ones. */
export const GRID_LIGHT = "#ffffff40";

function isLabelled({ figure, arrangement }: Layout, name: AxisName, index: number): boolean {
  const { columns, rows, [name]: space } = arrangement.grid;
  const [column, row] = [index % columns, Math.floor(index / columns)];
  if (space.depth === 0 || (name === "x" ? column : row) % space.every !== 0) return false;
  if (figure[name].free) return true;
  if (name === "y") return column === 0;
  if (row === rows - 1) return true;
  // A panel above an empty cell of the last row is labelled too, unless its labels would reach the
  // panel beside that cell.
  const reachesPanel = space.every > 1 && index + columns - space.every < figure.panels.length;
  return index + columns >= figure.panels.length && !reachesPanel;
}

export function isFilled(mark: Mark): boolean {
  return mark.type === "cells" || mark.type === "rects" || (mark.type === "surface" && mark.fill);
}

function gridLines(box: Box, name: AxisName, ticks: FittedTicks): Point[][] {
  const { x, y, width, height } = box;
  const length = name === "x" ? width : height;
  const pointAt = (along: number, share: number): Point =>
    name === "x" ? [x + along, y + share * height] : [x + share * width, y + along];
  const inside = ticks.major.filter((at) => at >= 1 && at <= length - 1);
  return inside.map((at) => [pointAt(at, 0), pointAt(at, 1)]);
}

export function addAxis(furniture: Furniture, scene: Scene, name: AxisName): void {
  const { layout, theme, grid } = scene;
  const { figure } = layout;
  const space = layout.arrangement.grid[name];
  let ticks: FittedTicks | undefined;
  for (const [index, box] of layout.panels.entries()) {
    const hasLabels = isLabelled(layout, name, index);
    if (!hasLabels && !grid[name]) continue;
    if (!ticks || figure[name].free) {
      ticks = fitTicks(panelTickScale(figure, name, figure.panels[index], box), space);
    }
    if (grid[name]) {
      const isCovered = scene.marks[index]?.some(isFilled);
      const layer = isCovered ? furniture.over : furniture.under;
      for (const [from, to] of gridLines(box, name, ticks)) {
        if (isCovered && !grid.color) layer.push(line(from, to, GRID_LIGHT));
        layer.push(line(from, to, grid.color ?? theme.grid));
      }
    }
    const edge: Edge = { box, side: name === "x" ? "bottom" : "left", spacing: spacingOf(figure) };
    if (hasLabels) furniture.over.push(...tickShapes(edge, ticks, space, theme));
  }
}
