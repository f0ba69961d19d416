/** Paints rectangular and hexagonal cells. */
import float64 from "../../../shaders/float64.glsl?raw";
import colorsFrag from "../../../shaders/paint-cell-colors.frag?raw";
import cellsFrag from "../../../shaders/paint-cells.frag?raw";
import fillGlsl from "../../../shaders/paint-fill.glsl?raw";
import hexagonsFrag from "../../../shaders/paint-hexagons.frag?raw";
import { sortKeyOf } from "../../gl/array.js";
import type { Device } from "../../gl/device.js";
import type { Uniforms } from "../../gl/shader.js";
import { sizeOf, type HexCells, type RectCells } from "../../grid/cells.js";
import { deviceFieldOf, isUnread, type DeviceField, type GroupMix } from "../../grid/field.js";
import { lookUpBins } from "../cells.js";
import { areTiny, hexPlacementOf } from "../hexagons.js";
import type { CellsLayer } from "../scene.js";
import type { Stops } from "../stops.js";
import type { Span, View } from "../view.js";
import {
  createCommand,
  paintSource,
  premultiplied,
  uploadArray,
  type Drawing,
  type PaintTable,
  type Supplies,
} from "./command.js";

/** Drivers cut long loops short, and say nothing. */
const MOST_BINS_A_PIXEL = 64;
/** Past this many pixels or cells, float32 and int32 lose track of the hexagons. */
const FARTHEST_HEXAGON = 2 ** 16;

const FILL_UNIFORMS = [
  "field",
  "fieldStart",
  "fieldSize",
  "hasColors",
  "stops",
  "groups",
  "gamma",
  "isDominant",
];

/** For a shader that calls `colorOf(cell)`. */
function createFillCommand(device: Device, main: string, uniforms: string[], blends = true) {
  return createCommand(device, {
    frag: paintSource(float64, fillGlsl, main),
    uniforms: [...FILL_UNIFORMS, ...uniforms],
    ...(!blends && { blend: { enable: false } }),
  });
}

const cellColorsCommand = (device: Device) => createFillCommand(device, colorsFrag, [], false);
const coloredCellsCommand = (device: Device) =>
  createCommand(device, {
    frag: paintSource("#define COLORED", cellsFrag),
    uniforms: ["samples", "lookups"],
  });
const fineCellsCommand = (device: Device) => createFillCommand(device, cellsFrag, ["lookups"]);
const hexagonsCommand = (device: Device) =>
  createFillCommand(device, hexagonsFrag, ["base", "origin", "steps"]);

function addStops(table: PaintTable, { values, fills }: Stops): number[] {
  const keys = table.reserve(values.length);
  values.forEach((stop, i) => table.setWords(keys + i, sortKeyOf(stop)));
  return [keys, values.length, table.addFloats(fills.length, (rank) => premultiplied(fills[rank]))];
}

function addGroups(table: PaintTable, { groups, gamma }: GroupMix): number[] {
  const first = table.addFloats(groups.length, (i) =>
    groups[i].color.map((byte) => (byte / 255) ** gamma),
  );
  groups.forEach(({ start }, i) => table.setWords(first + i, [start], 3));
  return [first, groups.length];
}

/** The layer's values or colours on the device. Bins that the GPU made are there already. */
async function fillOnDevice(
  { fill }: CellsLayer,
  { device, uploads }: Supplies,
): Promise<Pick<DeviceField, "texture" | "start" | "mix"> | undefined> {
  const hasColors = ArrayBuffer.isView(fill);
  const held = hasColors ? undefined : deviceFieldOf(fill);
  if (held?.texture.device === device && held.texture.format === "rgba32ui") return held;
  if (!hasColors && isUnread(fill)) return undefined;

  const texture = await uploads.get(["cells", hasColors ? fill : fill.values], (scope) => {
    // The copies start their buffers. Adding 0 turns -0, which shaders do not know, into 0.
    const copy = hasColors ? fill.slice() : Float64Array.from(fill.values, (value) => value + 0);
    const data = new Uint32Array(copy.buffer);
    const format = hasColors ? "r32ui" : "rg32ui";
    return uploadArray(device, scope, { format, length: data.length / (hasColors ? 1 : 2), data });
  });
  return texture && { texture, start: 0 };
}

/** The uniforms of shaders/paint-fill.glsl. */
async function fillUniforms(layer: CellsLayer, supplies: Supplies): Promise<Uniforms | undefined> {
  const { table } = supplies;
  const field = await fillOnDevice(layer, supplies);
  if (!field) return undefined;
  const { columns, rows } = sizeOf(layer.cells);
  const { mix } = field;
  return {
    field: field.texture.sampler,
    fieldStart: field.start,
    fieldSize: [columns, rows],
    hasColors: ArrayBuffer.isView(layer.fill),
    stops: table.once(layer.stops, "cells", () => addStops(table, layer.stops)),
    groups: mix ? addGroups(table, mix) : [0, 0],
    gamma: mix?.gamma ?? 1,
    isDominant: mix?.isDominant ?? false,
  };
}

/** The table of shaders/paint-cells.frag for one axis, and the most bins that one pixel holds. */
function lookupAlong(span: Span, edges: Float64Array, table: PaintTable) {
  return table.onceAlong(span, edges, "bins", () => {
    const { middle, first, last, most } = lookUpBins(span, edges);
    return { most, start: table.addFloats(middle.length, (i) => [middle[i], first[i], last[i]]) };
  });
}

async function rectanglesDrawing(
  layer: CellsLayer,
  cells: RectCells,
  view: View,
  supplies: Supplies,
) {
  const { device, table } = supplies;
  const [x, y] = [
    lookupAlong(view.x, cells.xEdges, table),
    lookupAlong(view.y, cells.yEdges, table),
  ];
  const fill = x.most * y.most <= MOST_BINS_A_PIXEL && (await fillUniforms(layer, supplies));
  if (!fill) return undefined;
  const lookups = [x.start, y.start];
  const { columns: width, rows: height } = sizeOf(cells);
  const areFine = x.most * y.most > 1 || width > view.box.width || height > view.box.height;
  if (areFine) {
    return { paint: { command: device.cached(fineCellsCommand), values: { ...fill, lookups } } };
  }
  return {
    sample: { command: device.cached(cellColorsCommand), values: fill, size: { width, height } },
    paint: { command: device.cached(coloredCellsCommand), values: { lookups } },
  };
}

async function hexagonsDrawing(layer: CellsLayer, cells: HexCells, view: View, supplies: Supplies) {
  const placement = hexPlacementOf(cells, view);
  const { x0, y0, dx, dy } = placement;
  const base = [Math.round(-x0 / dx), 2 * Math.round(-y0 / dy / 2)];
  const fits = [dx, dy, ...base].every((value) => Math.abs(value) < FARTHEST_HEXAGON);
  const fill = fits && !areTiny(placement) && (await fillUniforms(layer, supplies));
  if (!fill) return undefined;
  const values = { ...fill, base, origin: [x0 + base[0] * dx, y0 + base[1] * dy], steps: [dx, dy] };
  return { paint: { command: supplies.device.cached(hexagonsCommand), values } };
}

export function cellsDrawing(
  layer: CellsLayer,
  view: View,
  supplies: Supplies,
): Promise<Drawing | undefined> {
  const { cells } = layer;
  if (cells.shape === "hex") return hexagonsDrawing(layer, cells, view, supplies);
  return rectanglesDrawing(layer, cells, view, supplies);
}
