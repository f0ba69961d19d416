/** Statistics in rectangles and hexagons. */
import hexagonGlsl from "../../shaders/hexagon.glsl?raw";
import statisticGlsl from "../../shaders/statistic.glsl?raw";
import { getOrInsert } from "../core/maps.js";
import { justBelow } from "../core/numbers.js";
import type { TexelTable } from "../gl/array.js";
import { scratchOf } from "../gl/texture.js";
import { cellCount, type Cells, type HexCells } from "../grid/cells.js";
import { accumulatorOf, STATISTICS, type MergingStatistic } from "../grid/statistic.js";
import type { Range } from "../scale/axis.js";
import { aggregate, centreAt, type CellWindow, type Grid, type GridWindows } from "./aggregate.js";
import { GpuGrids } from "./grids.js";
import type { Input } from "./upload.js";

/** The grids of one aggregation all have the same shape and size. */
export interface BinsWork {
  kind: "bins";
  statistic: MergingStatistic;
  minCount: number;
  /** Grids that share their `cells` object share their windows on the GPU. */
  grids: { part: number; cells: Cells }[];
}

/** How far a hexagon reaches from its centre, in steps, and a little more. */
const HEXAGON_REACH = { x: 0.501, y: 0.668 };

/** The open end of a window that includes `value`. */
function below(value: number): number {
  return value === -Infinity ? value : justBelow(value);
}

/** Bins are `(a, b]`, and the lowest edge is included. */
function windowsBetween(edges: Float64Array): CellWindow[] {
  return Array.from(edges.subarray(1), (high, i) => ({
    low: i === 0 ? below(edges[0]) : edges[i],
    high,
  }));
}

/** The windows of hexagons overlap, and the shader tests each row against the slanted sides. */
function hexagonWindows({ x0, y0, dx, dy, columns, rows, xlim, ylim }: HexCells): GridWindows {
  function around(
    { centre, shift }: ReturnType<typeof centreAt>,
    reach: number,
    limits: Range,
  ): CellWindow {
    const padded = reach + 2 * Number.EPSILON * Math.abs(centre);
    const low = Math.max(centre - padded, below(limits[0]));
    return { centre, shift, low, high: Math.min(centre + padded, limits[1]) };
  }
  const rowShiftedBy = (steps: number) =>
    Array.from({ length: columns }, (_, i) =>
      around(centreAt(x0, dx, i + steps), HEXAGON_REACH.x * dx, xlim),
    );
  return {
    x: rowShiftedBy(0),
    oddX: rowShiftedBy(0.5),
    y: Array.from({ length: rows }, (_, i) =>
      around(centreAt(y0, dy, i), HEXAGON_REACH.y * dy, ylim),
    ),
    units: [dx, dy],
  };
}

function gridOver(cells: Cells): Omit<Grid, "part"> {
  if (cells.shape === "rect") {
    return { windows: { x: windowsBetween(cells.xEdges), y: windowsBetween(cells.yEdges) } };
  }
  const writeParameters = (table: TexelTable, texel: number) =>
    table.setDoubles(texel, [cells.x0, cells.y0]);
  return { windows: hexagonWindows(cells), writeParameters };
}

export function drawBins(inputs: Input[], work: BinsWork): GpuGrids {
  const { device } = inputs[0].upload;
  const { statistic, minCount } = work;
  const known = new Map<Cells, Omit<Grid, "part">>();
  const grids = work.grids.map(({ part, cells }) => {
    return { ...getOrInsert(known, cells, () => gridOver(cells)), part };
  });

  const [{ cells }] = work.grids;
  const isHexagons = cells.shape === "hex";
  const reduction = {
    sources: isHexagons ? [hexagonGlsl, statisticGlsl] : [statisticGlsl],
    defines: [`STATISTIC_${statistic}`, ...(isHexagons ? ["HEXAGONS", "OFFSETS"] : [])],
    texels: Object.keys(accumulatorOf(statistic).start).length > 1 ? 2 : 1,
    margin: 0,
    uniforms: {
      fewestRows: Math.min(
        2 ** 31 - 1,
        Math.ceil(Math.max(minCount, STATISTICS[statistic].fewestRows)),
      ),
    },
  };
  const scales = grids.map(() => 1);
  return new GpuGrids(device, "rgba32ui", cellCount(cells), scales).fill((targets) => {
    aggregate(inputs, grids, reduction, targets);
    scratchOf(device).trim();
  });
}
