/**
 * Reading by keys. A *stop* is a point, cell, bar or node in view. Each arrow goes through all the
 * stops of a sheet in one order, and then on to the next sheet, so that none is out of reach.
 */
import { clamp } from "../../core/numbers.js";
import { between, distance } from "../../trellis/points.js";
import { isProfile } from "../../panels/profile.js";
import type { Output } from "../../panels/protocol.js";
import type { Point } from "../../trellis/figure.js";
import { cellAt } from "../cell.js";
import type { Numbers } from "../stages/stages.js";
import { isWithinEdge } from "./edge.js";
import { barAt, nodeAt } from "./profiles.js";
import { hitAt, sheetsOf, type Hit, type Sheet } from "./reader.js";
import { middleOf } from "./sectors.js";

interface Stop {
  sheet: Sheet;
  /** Its output's place among the sheet's, and its own within that. */
  series: number;
  place: number;
  /** The middle of as much of it as is in view. */
  point: Point;
}

/** Where the reading stands. */
export interface Cursor extends Stop {
  hits: Hit[];
}

/** Rounding may put a node at the very limit this many pixels outside its panel. */
const HAIR = 1e-6;

/** Two opposite corners, which coincide for a point or a node. Undefined where nothing is drawn. */
function extentOf(sheet: Sheet, output: Output, place: number): Point[] | undefined {
  if (isProfile(output)) {
    if (output.type === "cells") return barAt(sheet, output, place);
    const node = nodeAt(sheet, output, place);
    return Number.isNaN(output.z[place]) ? undefined : [node, node];
  }
  if (output.type !== "points" && Number.isNaN(output.z?.[place])) return undefined;
  const { toPixels } = sheet.projection;
  if (output.placer) return Array(2).fill(toPixels(middleOf(output, place)));
  const { x, y, x1 = x, x2 = x, y1 = y, y2 = y } = cellAt(output, place);
  return [toPixels([x1, y1]), toPixels([x2, y2])];
}

function middleInView({ projection: { box } }: Sheet, [from, to]: Point[]): Point | undefined {
  const middleOn = (i: number, start: number, length: number): number => {
    const [lo, hi] = [Math.min(from[i], to[i]), Math.max(from[i], to[i])];
    // A cell that only touches the frame is not in view, but a point on the frame is.
    const slack = lo === hi ? HAIR : -HAIR;
    const isInView = hi >= start - slack && lo <= start + length + slack;
    return isInView ? (clamp(lo, start, hi) + clamp(hi, lo, start + length)) / 2 : NaN;
  };
  const point: Point = [middleOn(0, box.x, box.width), middleOn(1, box.y, box.height)];
  return point.some(Number.isNaN) ? undefined : point;
}

/** The stop that is least by a ranking, which may pass over a stop by giving it no rank. */
function leastOf(sheet: Sheet, rankOf: (stop: Stop) => number[] | undefined): Stop | undefined {
  let best: { stop: Stop; rank: number[] } | undefined;
  for (const [series, output] of sheet.outputs.entries()) {
    const { length } = output.type === "points" || output.type === "trend" ? output.x : output.z;
    for (let place = 0; place < length; place++) {
      const extent = extentOf(sheet, output, place);
      const point = extent && middleInView(sheet, extent);
      if (!point) continue;
      const stop = { sheet, series, place, point };
      const rank = rankOf(stop);
      const isBest = rank && (!best || isBefore(rank, best.rank));
      if (isBest && isWithinEdge(sheet, point)) best = { stop, rank };
    }
  }
  return best?.stop;
}

function isBefore(rank: number[], other: number[]): boolean {
  const i = rank.findIndex((value, k) => value !== other[k]);
  return i >= 0 && rank[i] < other[i];
}

function isGrid(output: Output): boolean {
  return (output.type === "cells" || output.type === "nodes") && !isProfile(output);
}

/** A stop's rank in the order that runs to the right (`axis` 0) or downwards (1). */
function rankAlong(axis: number, { sheet, series, place, point }: Stop): number[] {
  const output = sheet.outputs[series];
  const [along, across] = [point[axis], point[1 - axis]];
  // A grid is read a row or a column at a time. The series that share a cell are read together.
  if (isGrid(output)) return [across, along];
  if (output.type === "points" || output.type === "rects") return [along, across, series, place];
  // Bars and lines are followed one series at a time, and crossed one position at a time.
  const coordinate = isProfile(output) && output.along === "y" ? 1 : 0;
  return axis === coordinate ? [-series, along] : [across, along, series];
}

function cursorAt(stop: Stop | undefined): Cursor | undefined {
  if (!stop) return undefined;
  const { sheet, series, place } = stop;
  const own = sheet.outputs[series];
  if (!isGrid(own)) return { ...stop, hits: [{ output: own, place, distance: 0 }] };
  const sharing = sheet.outputs.filter(
    ({ type, z }) => type === own.type && z?.length === own.z!.length,
  );
  return { ...stop, hits: sharing.flatMap((output) => hitAt(output, place) ?? []) };
}

function nearestTo(point: Point, sheet: Sheet): Stop | undefined {
  return leastOf(sheet, (stop) => [distance(stop.point, point)]);
}

function nearestToMiddle(sheet: Sheet): Stop | undefined {
  const { x, y, width, height } = sheet.projection.box;
  return nearestTo(between([x, y], [x + width, y + height]), sheet);
}

/** The first sheet, in their order, in which `find` finds a stop. */
function firstIn(sheets: Sheet[], find: (sheet: Sheet) => Stop | undefined): Stop | undefined {
  for (const sheet of sheets) {
    const stop = find(sheet);
    if (stop) return stop;
  }
  return undefined;
}

function isSameSheet(a: Sheet, b: Sheet): boolean {
  return a.panel === b.panel && a.layer === b.layer;
}

/** For each key: whether it goes on or back, and an arrow's axis. */
const DIRECTIONS: Record<string, { sign: 1 | -1; axis?: number } | undefined> = {
  ArrowRight: { sign: 1, axis: 0 },
  ArrowLeft: { sign: -1, axis: 0 },
  ArrowDown: { sign: 1, axis: 1 },
  ArrowUp: { sign: -1, axis: 1 },
  PageDown: { sign: 1 },
  PageUp: { sign: -1 },
};

/**
 * Where a key leads. Reading starts in the middle of a panel, by default the first that has a stop.
 * Undefined if nothing is in view.
 */
export function step(numbers: Numbers, key: string, from?: Cursor, panel = 0): Cursor | undefined {
  const sheets = numbers.layout.panels.flatMap((_, i) => sheetsOf(numbers, i));
  const direction = DIRECTIONS[key];
  const current = from ? sheets.findIndex((sheet) => isSameSheet(sheet, from.sheet)) : -1;
  if (!from || !direction || current < 0) {
    const inTurn = [...sheets.filter((sheet) => sheet.panel >= panel), ...sheets];
    return cursorAt(firstIn(inTurn, nearestToMiddle));
  }

  const { sign, axis } = direction;
  // The present sheet comes last, so that a step past the last stop leads round to the first.
  const others = sheets.map((_, i) => sheets.at((current + sign * (i + 1)) % sheets.length)!);
  if (axis === undefined) return cursorAt(firstIn(others, nearestToMiddle));

  const rankOf = (stop: Stop): number[] => rankAlong(axis, stop).map((value) => sign * value);
  const present = rankOf(from);
  const next = leastOf(sheets[current], (stop) => {
    const rank = rankOf(stop);
    return isBefore(present, rank) ? rank : undefined;
  });
  return cursorAt(next ?? firstIn(others, (sheet) => leastOf(sheet, rankOf)));
}

/** The cursor in a new picture: on the same stop if it is still in view, or else on the nearest. */
export function follow(numbers: Numbers, from: Cursor): Cursor | undefined {
  const { panel, projection, outputs } = from.sheet;
  if (numbers === from.sheet.numbers) return from;
  if (panel >= numbers.layout.panels.length) return undefined;
  const sheet = sheetsOf(numbers, panel).find((one) => isSameSheet(one, from.sheet));
  if (!sheet) return undefined;
  const point = sheet.projection.toPixels(projection.toAxes(from.point));
  const isSame = ({ series, place }: Stop): boolean =>
    sheet.outputs[series] === outputs[from.series] && place === from.place;
  return cursorAt(leastOf(sheet, (stop) => [isSame(stop) ? -1 : distance(stop.point, point)]));
}
