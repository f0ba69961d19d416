/** Draws a selection over the figure: its region in every panel, and the handles that resize it. */
import type { Filter } from "../../../grid/filter.js";
import { haloed, type Outline } from "../../../interact/overlay.js";
import { curvedBorderOf } from "../../../panels/curved-border.js";
import {
  boundsInView,
  isDrawn,
  regionOf,
  type Patch,
  type PanelAxes,
} from "../../../panels/region.js";
import type { Scene } from "../../../render/scene.js";
import type { Range } from "../../../scale/axis.js";
import type { Box, Point } from "../../../trellis/figure.js";
import { cornersOf } from "../../../trellis/points.js";
import { extentOf, isInView, type Extent } from "./reshape.js";
import type { Target } from "./target.js";
import { barsOf } from "./toggles.js";

/** Half the size of a corner's handle; and half the length and thickness of an edge's. */
const HANDLE = { corner: 3, length: 9, thickness: 2.5 };

function rectangleOf([[left, right], [top, bottom]]: Range[]): Point[] {
  return cornersOf([left, top], [right, bottom]);
}

function boxOf([[left, right], [top, bottom]]: Range[]): Box {
  return { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
}

function outlinesOfPatch({ bounds, polygons }: Patch, axes: PanelAxes, scene: Scene): Outline[] {
  const fill = `${scene.theme.foreground}1a`;
  if (polygons.length > 0) {
    const clip = boxOf(boundsInView(bounds, axes));
    return polygons.flatMap((points) => haloed({ points, clip, fill }, scene));
  }
  return haloed({ points: rectangleOf(bounds), clip: boxOf(boundsInView([], axes)), fill }, scene);
}

/** The overlay closes every shape, so an open line goes there and back. */
function outlinesOfLine(line: Point[], axes: PanelAxes, scene: Scene): Outline[] {
  const clip = boxOf(boundsInView([], axes));
  return haloed({ points: [...line, ...line.toReversed()], clip }, scene);
}

/** A brush on one axis has a bar on each edge. Other selections have a square at each corner. */
function handlesOf(extent: Extent, axes: PanelAxes): Point[][] {
  const seen = boundsInView(extent, axes);
  if (seen.some(([start, end]) => start > end)) return [];
  const isBrush = extent.includes(undefined);
  const [xs, ys] = extent.map((ends, i): Range[] => {
    const middle = (seen[i][0] + seen[i][1]) / 2;
    if (!ends) return [[middle - HANDLE.length, middle + HANDLE.length]];
    const half = isBrush ? HANDLE.thickness : HANDLE.corner;
    return ends.filter((end) => isInView(end, axes[i])).map((end) => [end - half, end + half]);
  });
  return xs.flatMap((x) => ys.map((y) => rectangleOf([x, y])));
}

/** The bars that are left out fade under the background's colour, as groups do in the key. */
function veilsOf(region: Patch[], axes: PanelAxes, { theme }: Scene): Outline[] {
  const along = axes.findIndex(({ term }) => term);
  const panel = boundsInView([], axes);
  const chosen = region.map(({ bounds }) => bounds[along]).sort((a, b) => a[0] - b[0]);
  const edges = [panel[along][0], ...chosen.flat(), panel[along][1]];
  const gaps = Array.from({ length: chosen.length + 1 }, (_, i) => edges.slice(2 * i, 2 * i + 2));
  return gaps.map((gap): Outline => {
    const points = rectangleOf(panel.with(along, gap as Range));
    return { type: "path", points, clip: boxOf(panel), fill: `${theme.background}8c` };
  });
}

export function regionOutlines(filter: Filter, target: Target, scene: Scene): Outline[] {
  const { axes, testsOf } = target;
  const tests = testsOf(filter);
  const curved = curvedBorderOf(tests, axes, target.own);
  if (curved) return curved.flatMap((line) => outlinesOfLine(line, axes, scene));
  const region = regionOf(tests, axes);
  const fadesBars = barsOf(target) && tests.some((test) => isDrawn(test, axes));
  return [
    ...(fadesBars ? veilsOf(region, axes, scene) : []),
    ...region.flatMap((patch) => outlinesOfPatch(patch, axes, scene)),
  ];
}

export function handleOutlines(filter: Filter, target: Target, { theme }: Scene): Outline[] {
  const { axes, testsOf } = target;
  const extent = extentOf(filter, target);
  if (!extent.some(Boolean)) return [];
  const handles = handlesOf(extent, axes).map((points): Outline => {
    return { type: "path", points, fill: theme.background, stroke: theme.foreground };
  });
  if (!testsOf(filter).some((test) => "polygon" in test)) return handles;
  // A lasso's corners are not on its line, so a faint frame shows what they belong to.
  const points = rectangleOf(axes.map(({ span }, i) => extent[i] ?? span));
  const clip = boxOf(boundsInView([], axes));
  return [{ type: "path", points, clip, stroke: `${theme.foreground}40` }, ...handles];
}
