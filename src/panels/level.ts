/** Level plots: rows that already lie on a grid are put back on it, with nothing aggregated. */
import { BOOLEAN } from "../core/options.js";
import { binOf, edgesAround, evenEdges } from "../grid/cells.js";
import type { Range } from "../scale/axis.js";
import { parseColor, type Rgba } from "../scale/color.js";
import { factoryOf } from "./descriptor.js";
import {
  commonLinesOf,
  levelsOf,
  type Answers,
  type CommonLines,
  type Levels,
} from "./level-grid.js";
import { colorBytes, type Mark } from "./marks.js";
import type { DrawContext, Output, Series } from "./protocol.js";
import { outputOf, planSurfaceOfZ, surfaceMark } from "./surface.js";

export interface LevelPlotOptions {
  interpolate?: boolean;
}

type Drawing = DrawContext<LevelPlotOptions>;

/** A cell under this many CSS pixels wide is thin. */
const THIN_CELL = 3;

/**
 * The outer edges of the cells that hold a range. A free panel's range may end far from another
 * panel's next line, so an outer cell shows no more than its inner side does.
 */
function limitsAround([lo, hi]: Range, lines: Float64Array): Range | undefined {
  const edges = edgesAround(lines);
  const edgeBeyond = (position: number, side: -1 | 1): number => {
    const i = binOf(edges, position);
    return lines[i] + side * Math.min(lines[i] - edges[i], edges[i + 1] - lines[i]);
  };
  const limits: Range = [edgeBeyond(lo, -1), edgeBeyond(hi, 1)];
  return limits[0] < limits[1] ? limits : undefined;
}

async function answersOf(series: Series): Promise<Answers> {
  // A line of the grid whose every z is missing is still a line, and must show as a gap.
  const [sites, rows] = await Promise.all([series.sites(), series.ask({ kind: "rows" })]);
  return { series, sites, rows };
}

function outputOfLevels(levels: Levels): Output {
  const names = levels.classes?.map(({ group, groupIndex }) => [groupIndex + 1, group]);
  return { ...outputOf(levels), ...(names && { classes: Object.fromEntries(names) }) };
}

function classColors({ field, classes }: Levels, context: Drawing): Uint8ClampedArray {
  const colors = new Array<Rgba>(classes![classes!.length - 1].groupIndex + 1).fill([0, 0, 0, 0]);
  for (const series of classes!) {
    const [r, g, b, a] = parseColor(context.colorOf(series) ?? "transparent");
    colors[series.groupIndex] = [r, g, b, a * (context.style.alphaRegions ?? 1)];
  }
  const at = evenEdges(0.5, colors.length + 0.5, colors.length);
  return colorBytes(field.values, { at: Array.from(at), colors });
}

/** Lines pile up on a cliff, and would cover thin cells there. */
function wouldLinesHideCells(levels: Levels, { view }: Drawing): boolean {
  return levels.cliffs!.some((axis) => {
    const lines = levels[axis];
    const [lo, hi] = view[`${axis}lim`];
    const cell = (lines[lines.length - 1] - lines[0]) / (lines.length - 1);
    return (cell / (hi - lo)) * (axis === "x" ? view.width : view.height) < THIN_CELL;
  });
}

function drawLevels(levels: Levels, context: Drawing): Mark[] {
  const { x, y, field, smooth } = levels;
  const cells = { shape: "rect", xEdges: edgesAround(x), yEdges: edgesAround(y) } as const;
  if (!smooth) return [{ type: "cells", cells, fill: classColors(levels, context) }];
  const mark = surfaceMark(smooth, context);
  const canInterpolate = x.length > 1 && y.length > 1;
  if (context.options.interpolate && canInterpolate) return [{ ...mark, extend: true }];

  const marks: Mark[] = mark.fill ? [{ type: "cells", cells, fill: field }] : [];
  // Between categories there is nothing for a line to pass through.
  const isContinuous = context.x.kind !== "category" && context.y.kind !== "category";
  if (!mark.contour || !canInterpolate || !isContinuous) return marks;
  const areLinesOptional = mark.fill && context.style.contour === undefined;
  if (areLinesOptional && wouldLinesHideCells(levels, context)) return marks;
  return [...marks, { ...mark, fill: false }];
}

/** Colours and contours of a matrix, or of rows that lie on a grid. */
export const levelPlot = factoryOf<"levelPlot", LevelPlotOptions, Levels[], CommonLines>({
  type: "levelPlot",
  title: "Level plot",
  listing: { shortName: "level", label: "Level", order: 5, draws: "surface" },
  needs: { z: "required", classes: true },
  options: { interpolate: { rule: BOOLEAN, default: false, help: "blend between cells" } },
  plan: (context) => ({ ...planSurfaceOfZ(context), sites: true }),

  share: commonLinesOf,
  defaultLimits: (axis, range, { shared }) => shared[axis] && limitsAround(range, shared[axis]),

  async process(context) {
    const answers = await Promise.all(context.series.map(answersOf));
    const code = context.plane && (await import("./level-plane.js"));
    const bent = await code?.bentLevelsOf(answers, context);
    const all = bent?.levels ?? (await levelsOf(answers, context));
    return {
      values: all.filter(({ field }) => field.values.length > 0),
      colored: bent?.colored ?? all.map(({ field }) => field.values),
      outputs: all.map(outputOfLevels),
    };
  },

  draw: (all, context) => all.flatMap((levels) => drawLevels(levels, context)),
});
