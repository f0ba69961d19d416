/**
 * A figure's cells as CSV for people: columns named after the terms and the statistic, times in
 * ISO 8601, and months and weekdays by name. The command's `--readable` and the explorer write it.
 */
import { DAY_MS, modulo, sum } from "../core/numbers.js";
import { columnsToCSV, isoTimes, startsDay, type Value } from "../data/csv-text.js";
import { zoneOf } from "../data/zone.js";
import { displayName, type Display } from "../formula/display.js";
import { isProfile } from "../panels/profile.js";
import type { Output } from "../panels/protocol.js";
import type { AxisName } from "../scale/axis.js";
import type { LayerLegend, Legend, Places, Variable } from "./legend.js";
import { cellRows, checkLength, type Listed } from "./listing.js";
import { listingBehind, type Result, type ResultRow } from "./result.js";
import { levelText, ZCASE } from "./stages/split.js";

/** In the order of the columns. Layers share a column if they give it one name and one role. */
const ROLES = ["layer", "variable", "level", "coordinate", "x", "y", "value", "count"] as const;

interface Column {
  name: string;
  role: (typeof ROLES)[number];
  values: Value[];
  isTime?: boolean;
}

/** The cells of one layer that have one shape, and so the same columns. */
interface Block {
  layer: LayerLegend;
  shape: Shape;
  cells: ResultRow[];
  /** For each cell: the output that it came from. */
  sources: Listed[];
}

type Shape = Exclude<Output["type"], "cells"> | "rect" | "hex";

/** The longest day, on which the clocks go back. */
const LONGEST_DAY = DAY_MS * (25 / 24);

function blocksOf(listed: Listed[], legend: Legend): Block[] {
  const blocks = new Map<string, Block>();
  for (const source of listed) {
    const { output, names } = source;
    const shape = output.type === "cells" ? output.cells.shape : output.type;
    const key = `${names.layer} ${shape}`;
    const block = blocks.get(key) ?? {
      layer: legend.layers[names.layer],
      shape,
      cells: [],
      sources: [],
    };
    blocks.set(key, block);
    for (const cell of cellRows(source)) {
      block.cells.push(cell);
      block.sources.push(source);
    }
  }
  return [...blocks.values()].filter(({ cells }) => cells.length > 0);
}

const numbersOf = ({ cells }: Block, key: string) => cells.map((cell) => cell[key] as number);

/** Drops the last digits of a computed position, so that 0.1 + 0.2 reads 0.3. */
const tidy = (value: number) => (Number.isInteger(value) ? value : Number(value.toPrecision(15)));

/** A column is all names or all numbers, so one value with no name leaves the rest as numbers. */
function shown(values: number[], display?: Display): Value[] {
  const numbers = values.map(tidy);
  if (!display) return numbers;
  const names = numbers.map((value) => (Number.isNaN(value) ? "" : displayName(display, value)));
  return names.includes(undefined) ? numbers : names;
}

/** Nodes and hexagons have only a middle. Bins also have edges, unless each stands for one value. */
function axisColumns(block: Block, axis: AxisName, variable: Variable, zone?: string): Column[] {
  const { label, display } = variable;
  const { kind, step } = block.sources[0].scales[axis];
  const isTime = kind === "time";
  const column = (name: string, values: Value[]): Column => ({ name, role: axis, values, isTime });
  if (block.cells.every((cell) => typeof cell[axis] === "string")) {
    const levels = block.cells.map((cell) => levelText(variable, cell[axis] as string));
    return [column(label, levels)];
  }
  const middles = numbersOf(block, axis);
  if (block.shape !== "rect" && block.shape !== "rects") {
    return [column(label, shown(middles, display))];
  }

  const [from, to] = [numbersOf(block, `${axis}1`), numbersOf(block, `${axis}2`)];
  if (isTime) {
    const isDay = (start: number, i: number): boolean =>
      to[i] - start <= LONGEST_DAY && [start, to[i]].every((end) => startsDay(end, zoneOf(zone)));
    if (from.every(isDay)) return [column(label, from)];
    return [column(`${label} from`, from), column(`${label} to`, to)];
  }
  const isWhole = step?.size === 1 || display === "month" || display === "weekday";
  if (isWhole && middles.every((middle, i) => Number.isInteger(middle) && to[i] - from[i] === 1)) {
    return [column(label, shown(middles, display))];
  }
  // A bin of several months has no one name, but any clock time has.
  const named = display === "clock" ? display : undefined;
  return [
    column(label, shown(middles, named)),
    column(`${label} from`, shown(from, named)),
    column(`${label} to`, shown(to, named)),
  ];
}

/** A sector's x and y are the radius and the angle themselves. Its angle may pass a whole turn. */
function sectorColumns(block: Block, { coordinates: [radius, angle], domain }: Places): Column[] {
  const period = domain![1].range[1];
  // Months and weekdays count from 1, so the one at the top is the period, and not 0.
  const top = angle.display === "month" || angle.display === "weekday" ? period : 0;
  const cells = (block.cells as Record<string, number>[]).map((cell) => {
    const y = modulo(cell.y, period) || top;
    return { ...cell, y, y1: cell.y1 + (y - cell.y), y2: cell.y2 + (y - cell.y) };
  });
  const turned = { ...block, cells };
  return [...axisColumns(turned, "x", radius), ...axisColumns(turned, "y", angle)];
}

/** The place of each cell's middle. A ternary plot knows only the shares of its coordinates. */
function placeColumns({ cells }: Block, { coordinates, inverse, domain }: Places): Column[] {
  const places = cells.map(({ x, y }) => inverse(x as number, y as number));
  return coordinates.map(({ label, display }, i) => {
    const values = places.map((place) => place?.[i] ?? NaN);
    const name = domain ? label : `${label} share`;
    return { name, role: "coordinate", values: shown(values, display) };
  });
}

function positionColumns(block: Block, timeZone?: string): Column[] {
  const { layer, shape } = block;
  const { output } = block.sources[0];
  if (layer.places && output.placer) return sectorColumns(block, layer.places);
  const axes: AxisName[] = shape === "trend" || isProfile(output) ? ["x"] : ["x", "y"];
  return [
    ...(layer.places ? placeColumns(block, layer.places) : []),
    ...axes.flatMap((axis) => axisColumns(block, axis, layer[axis], timeZone)),
  ];
}

const TREND_NAMES = { y: "fitted", lower: "lower", upper: "upper" };

function valueColumns(block: Block): Column[] {
  const { layer, shape, cells, sources } = block;
  const valuesOf = (key: string): Value[] => cells.map((cell) => cell[key]);
  if (shape === "trend") {
    const isTime = sources[0].scales.y.kind === "time";
    return Object.entries(TREND_NAMES)
      .filter(([key]) => cells.some((cell) => key in cell))
      .map(([key, word]) => {
        return { name: `${layer.y.label} ${word}`, role: "value", values: valuesOf(key), isTime };
      });
  }
  const { label, isTime, isCount } = layer.z;
  const z: Column = { name: label, role: "value", values: valuesOf("z"), isTime };
  if (shape !== "rect" && shape !== "hex") return [z];
  const count: Column = { name: "Count", role: "count", values: valuesOf("count") };
  return isCount ? [count] : [z, count];
}

function levelColumns({ layer, sources }: Block, { conditions }: Legend): Column[] {
  function column(variable: Variable, levelOf: (source: Listed) => string | undefined): Column {
    const values = sources.map((source) => levelText(variable, levelOf(source) ?? ""));
    return { name: variable.label, role: "level", values };
  }
  const columns = conditions
    .filter(({ label }) => !(layer.hasZcases && label === ZCASE))
    .map((condition) => column(condition, (source) => source.conditions[condition.label]));
  if (layer.groups && sources.some(({ names }) => names.group !== undefined)) {
    columns.push(column(layer.groups, ({ names }) => names.group));
  }
  if (!layer.hasZcases) return columns;
  const zcases = sources.map(({ names }) => names.zcase);
  return [...columns, { name: "variable", role: "variable", values: zcases }];
}

/** Such as "2: Trend". The number tells apart layers of one kind. */
function layerColumn({ layer, sources }: Block): Column {
  const values = sources.map(({ names }) => `${names.layer + 1}: ${layer.title}`);
  return { name: "layer", role: "layer", values };
}

/** Puts the blocks one under another. A column is empty in the blocks that lack it. */
function stacked(blocks: Column[][]): Column[] {
  const lengths = blocks.map(([first]) => first.values.length);
  const length = sum(lengths);
  const columns = new Map<string, Column>();
  let start = 0;
  for (const [i, block] of blocks.entries()) {
    for (const { values, ...heading } of block) {
      const key = JSON.stringify([heading.role, heading.name, Boolean(heading.isTime)]);
      const column = columns.get(key) ?? { ...heading, values: new Array<Value>(length) };
      columns.set(key, column);
      values.forEach((value, row) => (column.values[start + row] = value));
    }
    start += lengths[i];
  }
  return [...columns.values()].sort((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role));
}

/** A name that is taken gets a number. Case is ignored, as spreadsheets and databases ignore it. */
function uniqueNames(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let copy = 2; taken.has(unique.toLowerCase()); copy++) unique = `${name} (${copy})`;
    taken.add(unique.toLowerCase());
    return unique;
  });
}

/** Takes a result of `compute` or of a plot's `read`. With no cells, the text is empty. */
export function readableCSV(result: Result): string {
  const listing = listingBehind(result);
  checkLength(listing);
  const { legend } = listing;
  const blocks = blocksOf(listing.listed, legend);
  const columns = stacked(
    blocks.map((block) => [
      ...(blocks.length > 1 ? [layerColumn(block)] : []),
      ...levelColumns(block, legend),
      ...positionColumns(block, legend.timeZone),
      ...valueColumns(block),
    ]),
  );
  const names = uniqueNames(columns.map(({ name }) => name));
  return columnsToCSV(
    columns.map(({ values, isTime }, i) => ({
      name: names[i],
      values: isTime ? isoTimes(values, legend.timeZone) : values,
    })),
  );
}
