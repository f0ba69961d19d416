/** Reads a value that is drawn against one coordinate: a bar, a node of a curve, or of a trend. */
import { formatCount } from "../../core/limits.js";
import { clamp, sum } from "../../core/numbers.js";
import { binOf, edgesAround } from "../../grid/cells.js";
import { cornersOf } from "../../trellis/points.js";
import { otherAxis, type Bars, type Curve, type Profile } from "../../panels/profile.js";
import type { Output } from "../../panels/protocol.js";
import { ascending, AXES, type AxisName } from "../../scale/axis.js";
import { formatShare } from "../../scale/color-scale.js";
import { formatValue } from "../../scale/format.js";
import { positionsOf } from "../../scale/positions.js";
import type { Point } from "../../trellis/figure.js";
import { cellAt } from "../cell.js";
import { binText, countLine } from "./cells.js";
import { around, groupOf, inDataUnits, REACH } from "./reader.js";
import type { Hit, Line, Reader, Sheet } from "./reader.js";
import { aboutOf, axisLine, categoryAt, computedText, groupLines, positionText } from "./text.js";

type Trend = Output & { type: "trend" };

/** Where a value of a profile stands, at a position of its coordinate in axis units. */
function pixelOf(
  { numbers, panel, projection }: Sheet,
  along: AxisName,
  at: number,
  value: number,
) {
  const axis = otherAxis(along);
  const [height] = positionsOf([value], numbers.scales[axis]);
  // 0 has no place on a log axis, where bars start at the panel's foot.
  const placed = Number.isNaN(height) ? numbers.viewports[panel][`${axis}lim`][0] : height;
  return projection.toPixels(along === "x" ? [at, placed] : [placed, at]);
}

/** The pointer's position on the coordinate, in axis units. */
function positionOf({ projection }: Sheet, along: AxisName, point: Point): number {
  return projection.toAxes(point)[AXES.indexOf(along)];
}

/** How many pixels the pointer is past either of two others, along the value axis. */
function distanceOutside(point: Point, ends: Point[], along: AxisName): number {
  const i = AXES.indexOf(otherAxis(along));
  return Math.abs(point[i] - clamp(point[i], ...ascending([ends[0][i], ends[1][i]])));
}

function valueText(sheet: Sheet, { along }: Profile, value: number): string {
  const { bound, scales } = sheet.numbers;
  const { quantity } = bound.layers[sheet.layer].value!;
  const { kind, timeZone } = scales[otherAxis(along)];
  const resolution = Math.abs(value) / 100;
  if (quantity === "share") return formatShare(value, resolution);
  if (quantity === "count" && Number.isSafeInteger(value)) return formatCount(value);
  return kind === "time" ? formatValue(value, kind, 1, timeZone) : computedText(value, resolution);
}

function valueLine(sheet: Sheet, output: Profile, value: number): Line {
  const { layout, bound } = sheet.numbers;
  const title =
    layout.figure[otherAxis(output.along)].title || bound.layers[sheet.layer].value!.title;
  return [output.series.zcase ?? title, aboutOf(sheet) + valueText(sheet, output, value)];
}

/** The same series' bars without the filter, where `total` draws them behind. */
function unfilteredOf({ numbers, layer, panel }: Sheet, { series }: Bars): Bars | undefined {
  const outputs = numbers.totals?.[layer]?.panels[panel]?.outputs as Bars[] | undefined;
  return outputs?.find(
    (other) => other.series.group === series.group && other.series.zcase === series.zcase,
  );
}

/** Two opposite corners of a bar; undefined where the bin has none. */
function cornersOfBar(sheet: Sheet, bars: Bars | undefined, bin: number): Point[] | undefined {
  if (!bars || Number.isNaN(bars.z[bin]) || bars.count[bin] === 0) return undefined;
  const { along, base, z, series } = bars;
  const { x1, x2 } = cellAt(bars, bin);
  // Overlaid zcases stand side by side in their bin.
  const zcases = [...new Set(sheet.outputs.map((output) => output.series.zcaseIndex))];
  const width = (x2! - x1!) / zcases.length;
  const start = x1! + width * zcases.sort((a, b) => a - b).indexOf(series.zcaseIndex);
  return [
    pixelOf(sheet, along, start, base[bin]),
    pixelOf(sheet, along, start + width, base[bin] + z[bin]),
  ];
}

/** The bar itself, or the grey one behind it where the filter has left nothing. */
export function barAt(sheet: Sheet, bars: Bars, bin: number): Point[] | undefined {
  return cornersOfBar(sheet, bars, bin) ?? cornersOfBar(sheet, unfilteredOf(sheet, bars), bin);
}

export const barsReader: Reader<Bars> = {
  hit(output, point, sheet) {
    const { along } = output;
    const place = binOf(output.cells.xEdges, positionOf(sheet, along, point));
    if (place < 0) return undefined;
    const distanceTo = (bars: Bars | undefined): number => {
      const corners = cornersOfBar(sheet, bars, place);
      const isAbreast = corners && distanceOutside(point, corners, otherAxis(along)) < 0.5;
      return isAbreast ? distanceOutside(point, corners, along) : Infinity;
    };
    // A grey bar answers only where no other bar is within reach.
    const isOnGrey = distanceTo(unfilteredOf(sheet, output)) === 0;
    const distance = Math.min(distanceTo(output), isOnGrey ? REACH : Infinity);
    return distance <= REACH ? { output, place, distance } : undefined;
  },

  read([hit], sheet) {
    const { output, place } = hit;
    const { along } = output;
    const { scales, bound } = sheet.numbers;
    const { quantity } = bound.layers[sheet.layer].value!;
    const { x, z: found, count = 0 } = cellAt(output, place);
    const z = quantity === "z" ? found : found || 0;
    const lines = [
      axisLine(sheet, along, x, () => binText(sheet, hit, { axis: along, side: "x", count })),
      ...groupLines(sheet, hit),
    ];
    if (!Number.isNaN(z)) lines.push(valueLine(sheet, output, z));
    if (quantity !== "count" || z !== count) lines.push(countLine(sheet, count));

    const unfiltered = unfilteredOf(sheet, output)?.z[place] ?? NaN;
    if (!Number.isNaN(unfiltered)) lines.push(["unfiltered", valueText(sheet, output, unfiltered)]);
    const stack = (sheet.outputs as Bars[]).filter(
      ({ series, z }) => series.zcase === output.series.zcase && z[place],
    );
    if (stack.length > 1) {
      const total = sum(stack.map((bars) => bars.z[place]));
      lines.push(["all groups", aboutOf(sheet) + valueText(sheet, output, total)]);
    }

    const [from, to] = barAt(sheet, output, place)!;
    const isCategory = scales[along].kind === "category";
    return {
      info: { x: scales[along].toData(x), y: 0, z, count, ...groupOf(output) },
      lines,
      outline: cornersOf(from, to),
      category: isCategory ? { axis: along, name: categoryAt(sheet, along, x) } : undefined,
    };
  },
};

/** Where a node of a curve or a trend is drawn. */
export function nodeAt(sheet: Sheet, output: Curve | Trend, place: number): Point {
  if (output.type === "trend") return sheet.projection.toPixels([output.x[place], output.y[place]]);
  return pixelOf(sheet, output.along, output.x[place], output.z[place]);
}

/** The node that is nearest along the coordinate, and how far the pointer is from its height. */
function nearestNode<Some extends Curve | Trend>(output: Some, point: Point, sheet: Sheet) {
  const along = output.type === "trend" ? "x" : output.along;
  if (output.x.length < 2) return undefined;
  const place = binOf(edgesAround(Float64Array.from(output.x)), positionOf(sheet, along, point));
  if (place < 0 || Number.isNaN(output.z?.[place] ?? output.y[place])) return undefined;
  const node = nodeAt(sheet, output, place);
  const hit: Hit<Some> = { output, place, distance: distanceOutside(point, [node, node], along) };
  return hit;
}

export const curveReader: Reader<Curve> = {
  hit(output, point, sheet) {
    const hit = nearestNode(output, point, sheet);
    if (!hit || hit.distance <= REACH) return hit;
    // The area under a curve is its own, unless another layer lies there.
    const { along, x } = output;
    const ends = [pixelOf(sheet, along, x[hit.place], 0), nodeAt(sheet, output, hit.place)];
    const isLowest = sheet.numbers.bound.layers.findIndex(({ rows }) => rows) === sheet.layer;
    return isLowest && distanceOutside(point, ends, along) === 0 ? hit : undefined;
  },

  read([hit], sheet) {
    const { output, place } = hit;
    const { along } = output;
    const [x, z] = [output.x[place], output.z[place]];
    return {
      info: { x: sheet.numbers.scales[along].toData(x), y: 0, z, count: NaN, ...groupOf(output) },
      lines: [
        axisLine(sheet, along, x, () => positionText(sheet, along, x)),
        ...groupLines(sheet, hit),
        valueLine(sheet, output, z),
      ],
      outline: around(nodeAt(sheet, output, place)),
    };
  },
};

export const trendReader: Reader<Trend> = {
  hit(output, point, sheet) {
    const hit = nearestNode(output, point, sheet);
    return hit && hit.distance <= REACH ? hit : undefined;
  },

  read([hit], sheet) {
    const { output, place } = hit;
    const node = cellAt(output, place);
    const textOf = (y: number): string => positionText(sheet, "y", y);
    const [title, fitted] = axisLine(sheet, "y", node.y, () => textOf(node.y));
    const lines: Line[] = [
      axisLine(sheet, "x", node.x, () => positionText(sheet, "x", node.x)),
      ...groupLines(sheet, hit),
      [`trend of ${title}`, aboutOf(sheet) + fitted],
    ];
    const band = [output.lower, output.upper].map((edge) => edge?.[place] ?? NaN);
    if (band.every(Number.isFinite)) lines.push(["confidence band", band.map(textOf).join(" to ")]);
    return {
      info: { ...inDataUnits(sheet, node), z: NaN, count: NaN, ...groupOf(output) },
      // A plane's x and y mean nothing to the user, so there `inPlane` tells the place.
      lines: sheet.numbers.bound.plane ? groupLines(sheet, hit) : lines,
      outline: around(nodeAt(sheet, output, place)),
    };
  },
};
