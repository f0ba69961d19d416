/** Sectors: bins of the radius and the angle themselves, in polar coordinates. */
import { arcOf, pointAt, RADIUS_TERM, type PolarCoords } from "../coords/polar.js";
import type { Plane } from "../coords/system.js";
import { PlotError } from "../core/errors.js";
import { checkLimit, LIMITS } from "../core/limits.js";
import { clamp, modulo } from "../core/numbers.js";
import * as is from "../core/options.js";
import type { RectCells } from "../grid/cells.js";
import { finiteRangeOf, type Range } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";
import { addsUp, CELL_STEPS, drawCells, MIN_COUNT_OPTION } from "./cell-statistic.js";
import { processCells, type Binned } from "./cell-statistic.js";
import { factoryOf } from "./descriptor.js";
import { colorBytes, type CellsMark, type PathShape } from "./marks.js";
import type { CellPlacer, DrawContext } from "./protocol.js";
import { angleEdgesOf, isWholeTurn, radiusEdgesOf, warnOfUneven } from "./sector-edges.js";
import type { SectorBreaks } from "./sector-edges.js";
import { STATISTIC_OPTION, type BinStatistic } from "./statistic-option.js";

export interface SectorsOptions {
  /** How many rings between the centre and `max`, or their edges. */
  rBreaks?: SectorBreaks;
  /** How many sectors in a turn, the first centred on the top; or their edges. */
  angleBreaks?: SectorBreaks;
  statistic?: BinStatistic;
  minCount?: number;
}

/** How many pixels a chord may lie from its arc. */
const ARC_TOLERANCE = 0.1;
const MOST_ARC_SEGMENTS = 1000;
/** A line this wide in a sector's own colour covers the seam that smoothing leaves between two. */
const SEAM_WIDTH = 0.8;

function discOf(plane: Plane | undefined): Required<PolarCoords> {
  if (plane?.coords.type === "polar") return plane.coords as Required<PolarCoords>;
  const cure = 'Set coords to "polar", with a formula such as z ~ r * angle, or use binPlot.';
  throw new PlotError("bad-option", `sectors needs polar coordinates. ${cure}`);
}

/** The corners of a sector in the plane. `cells` have the radius as x, and the angle as y. */
function outlineOf(cells: RectCells, cell: number, period: number, pixelsPerUnit: number): Point[] {
  const rings = cells.xEdges.length - 1;
  const [inner, outer] = cells.xEdges.subarray(cell % rings);
  const [from, to] = cells.yEdges.subarray(Math.floor(cell / rings));
  const turns: Range = [from / period, to / period];
  // Neighbouring rings cut the arc that they share alike, and so leave no slivers.
  function arcAt(radius: number): Point[] {
    const perTurn = Math.PI * Math.sqrt((radius * pixelsPerUnit) / (2 * ARC_TOLERANCE));
    const segments = Math.ceil(perTurn * (turns[1] - turns[0]));
    return arcOf(radius, turns, clamp(segments, 1, MOST_ARC_SEGMENTS));
  }
  return [...arcAt(outer), ...arcAt(inner).reverse()];
}

/** A listed sector has its middle in the plane, and its sides under the coordinates' names. */
function placerOf(period: number): CellPlacer {
  return ({ x: r, y: middle, x1: r1, x2: r2, y1: angle1, y2: angle2, ...rest }) => {
    const angle = modulo(middle, period);
    const [x, y] = pointAt(r, angle / period);
    return { row: { ...rest, x, y, r1, r2, angle1, angle2 }, place: [r, angle] };
  };
}

/** A path for each colour, so that sectors of one colour have no seam at all. */
function pathsOf(mark: CellsMark, period: number, context: DrawContext<object>) {
  const { view, toPixels, colorScale } = context;
  const { fill, border } = mark;
  const bytes = ArrayBuffer.isView(fill) ? fill : colorBytes(fill.values, colorScale!.palette);
  const pixelsPerUnit = view.width / (view.xlim[1] - view.xlim[0]);
  const isInView = (outline: Point[]) =>
    [view.xlim, view.ylim].every(([from, to], axis) => {
      const [lo, hi] = finiteRangeOf(outline.map((point) => point[axis]));
      return lo <= to && hi >= from;
    });

  const paths = new Map<string, PathShape>();
  for (let cell = 0; cell < bytes.length / 4; cell++) {
    const [red, green, blue, alpha] = bytes.subarray(4 * cell, 4 * cell + 4);
    if (alpha === 0) continue;
    const outline = outlineOf(mark.cells as RectCells, cell, period, pixelsPerUnit);
    if (!isInView(outline)) continue;
    const color = `rgba(${red}, ${green}, ${blue}, ${alpha / 255})`;
    if (!paths.has(color)) {
      // A translucent colour leaves a fainter seam, and a full line over it would be a darker one.
      const width = border ? 1 : SEAM_WIDTH * (alpha / 255) ** 3;
      paths.set(color, { type: "path", points: [], fill: color, stroke: border ?? color, width });
    }
    const { points } = paths.get(color)!;
    for (const [x, y] of [...outline, outline[0]]) points.push(toPixels(x, y));
    points.push([NaN, NaN]);
  }
  return [...paths.values()];
}

const breaksOption = (edge: is.Rule, help: string) => ({
  rule: is.either(is.oneOf("auto"), is.wholeFrom(1), is.listOf(edge, 2)),
  default: "auto" as const,
  placeholder: "N|EDGE,…",
  help,
});

/** A count, or a statistic of z, in bins of the radius and the angle. */
export const sectors = factoryOf<"sectors", SectorsOptions, Binned>({
  type: "sectors",
  title: "Sector plot",
  listing: { shortName: "sectors", label: "Sectors", order: 3.5, draws: "cells" },
  options: {
    rBreaks: breaksOption(is.NOT_NEGATIVE, "rings, with --coords polar"),
    angleBreaks: breaksOption(is.NUMBER, "sectors in a turn"),
    statistic: STATISTIC_OPTION,
    minCount: MIN_COUNT_OPTION,
  },
  stepUse: (axis, { options }) =>
    (axis === "x" ? options.rBreaks : options.angleBreaks) === "auto" ? "cells" : "warnings",

  plan(context) {
    discOf(context.plane);
    for (const name of ["rBreaks", "angleBreaks"] as const) {
      const breaks = context.options[name];
      if (typeof breaks !== "number") continue;
      checkLimit(breaks, LIMITS.gridSide, "cells along a side of a grid", `Lower ${name}.`);
    }
    return CELL_STEPS.plan(context);
  },

  /**
   * A source knows no bin that wraps round. So each angle is moved by whole turns into the turn that
   * ends at the last edge, and one that is there already keeps every digit.
   */
  ownAxes(plane, { angleBreaks }, steps) {
    const { period } = discOf(plane);
    const last = angleEdgesOf(angleBreaks!, period, steps?.y).at(-1)!;
    return { x: RADIUS_TERM, y: `angle - ${period} * ceiling((angle - (${last})) / ${period})` };
  },

  async process(context) {
    const { options, x, y } = context;
    const { period, max } = discOf(context.plane);
    context.plane!.warnOfHidden!(context.extent.x[1], context.warn);
    const xEdges = radiusEdgesOf(options.rBreaks!, max, context);
    const yEdges = angleEdgesOf(options.angleBreaks!, period, y.step);
    const given = [
      { option: "rBreaks", edges: xEdges, step: x.step },
      { option: "angleBreaks", edges: yEdges, step: y.step },
    ] as const;
    for (const bins of given) {
      if (options[bins.option] !== "auto") warnOfUneven(bins, addsUp(context), context);
    }

    const cells = { shape: "rect", xEdges, yEdges } as const;
    const wraps = isWholeTurn(yEdges, period);
    // Rounding may leave an angle a hair outside a whole turn, but every angle has a sector there.
    const askedEdges = wraps ? yEdges.with(0, yEdges[0] - period * 1e-6) : yEdges;
    const closures = {
      x: { closed: "right", holdsEnds: true },
      y: { closed: "right", holdsEnds: !wraps },
    } as const;
    const asked = { ...cells, yEdges: askedEdges };
    const processed = await processCells({ cells, asked, closures }, context);
    const placer = placerOf(period);
    return { ...processed, outputs: processed.outputs!.map((output) => ({ ...output, placer })) };
  },

  draw(values, context) {
    const { period } = discOf(context.plane);
    return drawCells(values, context).flatMap((mark) => pathsOf(mark, period, context));
  },
});
