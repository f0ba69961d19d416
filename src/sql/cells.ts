/**
 * Bins in SQL: the cell of each row, and the partials of each cell. `binOf` and `hexOf` are mirrored
 * with the same comparisons on the same doubles, so rows fall in the same cells as in memory.
 */
import { checkLimit } from "../core/limits.js";
import { sum } from "../core/numbers.js";
import { evenEdges, type HexCells, type RectCells } from "../grid/cells.js";
import { STATISTICS, type AccumulatorName, type MergingStatistic } from "../grid/statistic.js";
import { AXES } from "../scale/axis.js";
import type { Dialect } from "./dialects.js";
import {
  allOf,
  asDouble,
  between,
  double,
  itemAt,
  nearestWhole,
  onlyIf,
  type Columns,
} from "./text.js";

/** Uneven edges are written into the statement, and Trino takes at most a million characters. */
export const MOST_UNEVEN_EDGES = 4097;
const MOST_LISTED_EDGES = 20_000;

/** Given a number for each of several grids, writes SQL for the number of the current row's grid. */
export type Each = (values: number[]) => string;

/** Columns to add to rows, in order; then `index` is a row's cell, or NULL if it has none. */
interface CellIndex {
  steps: Columns[];
  index: string;
}

interface AxisIndex {
  steps: Columns[];
  inside: string;
  bin: string;
  /** Cheaper SQL for `bin`, and a test for the rows where it is right. */
  quick: { holds: string; bin: string };
}

/** `binOf` for one set of edges, as one expression; NULL outside them. */
export function intervalIndex(value: string, edges: readonly number[], dialect: Dialect): string {
  const inside = between(value, double(edges[0]), double(edges.at(-1)!));
  return onlyIf(inside, dialect.countBelow(edges.slice(1, -1), value));
}

const lastOf = (edges: Float64Array): number => edges[edges.length - 1];
const stepOf = (edges: Float64Array): number => (lastOf(edges) - edges[0]) / (edges.length - 1);

/** Whether arithmetic gives each edge's number from the edge, as for decimals and for months. */
function isNearlyEven(edges: Float64Array): boolean {
  const perUnit = 1 / stepOf(edges);
  return edges.every((edge, i) => Math.floor((edge - edges[0]) * perUnit + 0.5) === i);
}

/** Whether arithmetic also gives each edge from its number. */
export function isEven(edges: Float64Array): boolean {
  const even = evenEdges(edges[0], lastOf(edges), edges.length - 1);
  return edges.every((edge, i) => edge === even[i]) && isNearlyEven(edges);
}

/** The different sets of edges among some grids, and the place there of each grid's. */
function distinctOf(grids: Float64Array[]): { sets: Float64Array[]; places: number[] } {
  const byText = new Map(grids.map((edges) => [edges.join(), edges]));
  const texts = [...byText.keys()];
  return { sets: [...byText.values()], places: grids.map((edges) => texts.indexOf(edges.join())) };
}

/**
 * Arithmetic finds the nearest edge, and one exact comparison with it settles the bin. An even edge
 * is worked out, and one that is only nearly even is looked up.
 */
function nearestIndex(
  value: string,
  grids: Float64Array[],
  each: Each,
  dialect: Dialect,
): AxisIndex {
  const of = (pick: (edges: Float64Array) => number): string => each(grids.map(pick));
  const lo = of((edges) => edges[0]);
  const inside = between(value, lo, of(lastOf));
  const [place, edge] = [`${value}_place`, `${value}_edge`];
  const nearest = nearestWhole(`(${value} - ${lo}) * ${of((edges) => 1 / stepOf(edges))}`);
  const bin = `(${place} - ${asDouble(`${value} <= ${edge}`)})`;

  let edgeAtPlace = `${lo} + ${place} * ${of(stepOf)}`;
  let top = of((edges) => Math.min(lastOf(edges), edges[0] + (edges.length - 1) * stepOf(edges)));
  if (!grids.every(isEven)) {
    const { sets, places } = distinctOf(grids);
    const all = sets.flatMap((edges) => [...edges]);
    const cure = "Give a wider step, or a number of even bins.";
    checkLimit(all.length, MOST_LISTED_EDGES, "edges in a database", cure);
    const starts = places.map((i) => sum(sets.slice(0, i).map(({ length }) => length)));
    edgeAtPlace = onlyIf(inside, itemAt(dialect.doubles(all), `${each(starts)} + ${place}`));
    top = of(lastOf);
  }
  return {
    steps: [{ [place]: nearest }, { [edge]: edgeAtPlace }],
    inside,
    bin: `least(greatest(${bin}, 0e0), ${of((edges) => edges.length - 2)})`,
    quick: { holds: `${value} > ${lo} AND ${value} <= ${top}`, bin },
  };
}

/**
 * A binary search without branches. Each step doubles a row's place, and adds 1 if the row lies
 * above the edge there. It starts from the number of the row's grid, so that grids share the steps.
 */
function searchIndex(
  value: string,
  grids: Float64Array[],
  each: Each,
  dialect: Dialect,
): AxisIndex {
  const longest = Math.max(...grids.map((edges) => edges.length));
  const cure = "Give fewer, or give a number of even bins.";
  checkLimit(longest, MOST_UNEVEN_EDGES, "uneven edges in a database", cure);
  const { sets, places } = distinctOf(grids);
  const start = each(places);

  const span = 2 ** Math.ceil(Math.log2(longest - 1));
  const steps: Columns[] = [];
  let place = start;
  for (let stride = span; stride > 1; stride /= 2) {
    const middles = sets.flatMap((edges) =>
      Array.from({ length: span / stride }, (_, i) => {
        const middle = (i + 0.5) * stride;
        return middle < edges.length - 1 ? edges[middle] : Number.MAX_VALUE;
      }),
    );
    const isAbove = `${value} > ${itemAt(dialect.doubles(middles), place)}`;
    steps.push({ [`${value}_by${stride}`]: `2e0 * ${place} + ${asDouble(isAbove)}` });
    place = `${value}_by${stride}`;
  }
  const inside = between(value, each(grids.map((edges) => edges[0])), each(grids.map(lastOf)));
  const bin = `(${place} - ${start} * ${double(span)})`;
  return { steps, inside, bin, quick: { holds: inside, bin } };
}

/** The bin of the column `value`, along one axis of each of some grids. */
export function axisIndex(
  value: string,
  grids: Float64Array[],
  each: Each,
  dialect: Dialect,
): AxisIndex {
  // A search among two edges takes no step, so a histogram's one row of bins costs only a test.
  const isArithmetic = grids.every(isNearlyEven) && grids.some(({ length }) => length > 2);
  return (isArithmetic ? nearestIndex : searchIndex)(value, grids, each, dialect);
}

export function rectIndex(grids: RectCells[], each: Each, dialect: Dialect): CellIndex {
  const [x, y] = AXES.map((axis) => {
    const edges = grids.map((cells) => cells[`${axis}Edges`]);
    return axisIndex(axis, edges, each, dialect);
  });
  const columns = each(grids.map((cells) => cells.xEdges.length - 1));
  const quickly = `WHEN ${x.quick.holds} AND ${y.quick.holds} THEN ${x.quick.bin} + ${y.quick.bin} * ${columns}`;
  const surely = `WHEN ${x.inside} AND ${y.inside} THEN ${x.bin} + ${y.bin} * ${columns}`;
  return { steps: [...x.steps, ...y.steps], index: `CASE ${quickly} ${surely} END` };
}

export function hexIndex(grids: HexCells[], each: Each): CellIndex {
  const of = (pick: (cells: HexCells) => number): string => each(grids.map(pick));
  const inside = AXES.map((axis) => {
    const [lo, hi] = [0, 1].map((end) => of((cells) => cells[`${axis}lim`][end]));
    return between(axis, lo, hi);
  });
  const squared = (u: string, v: string): string => `${u} * ${u} + 7.5e-1 * ${v} * ${v}`;
  const toLower = squared("(lower_u - lower_column)", "(hex_v - lower_row)");
  const toUpper = squared("(upper_u - upper_column)", "(1e0 - (hex_v - lower_row))");
  const columns = of((cells) => cells.columns);
  const lower = `lower_column + lower_row * ${columns}`;
  const upper = `upper_column + (lower_row + 1e0) * ${columns}`;
  return {
    steps: [
      {
        hex_u: `(x - ${of((cells) => cells.x0)}) / ${of((cells) => cells.dx)}`,
        hex_v: `(y - ${of((cells) => cells.y0)}) / ${of((cells) => cells.dy)}`,
      },
      { lower_row: "floor(hex_v)" },
      { row_shift: "lower_row / 2e0 - floor(lower_row / 2e0)" },
      { lower_u: "hex_u - row_shift", upper_u: "hex_u - (5e-1 - row_shift)" },
      { lower_column: nearestWhole("lower_u"), upper_column: nearestWhole("upper_u") },
    ],
    index: onlyIf(
      allOf(inside),
      `CASE WHEN ${toLower} <= ${toUpper} THEN ${lower} ELSE ${upper} END`,
    ),
  };
}

/** For each accumulator, the SQL of the fields that its statistics are finished from. */
const FIELDS: Record<AccumulatorName, Columns> = {
  count: {},
  sum: { sum: "sum(z)" },
  min: { min: "min(z)" },
  max: { max: "max(z)" },
  variance: { squares: "var_pop(z) * count(*)" },
};

export function partialColumns(statistic: MergingStatistic): Columns {
  return { count: "count(*)", ...FIELDS[STATISTICS[statistic].accumulator] };
}
