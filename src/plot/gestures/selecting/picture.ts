/** Draws a selection over the figure: its region in every panel, and the handles that resize it. */
import type { Filter } from "../../../grid/filter.js";
import { haloed, type Outline } from "../../../interact/overlay.js";
import { boundsInView, isDrawn, regionOf, type Patch, type Plane } from "../../../panels/region.js";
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

function outlinesOfPatch({ bounds, polygons }: Patch, plane: Plane, scene: Scene): Outline[] {
  const fill = `${scene.theme.foreground}1a`;
  if (polygons.length > 0) {
    const clip = boxOf(boundsInView(bounds, plane));
    return polygons.flatMap((points) => haloed({ points, clip, fill }, scene));
  }
  return haloed({ points: rectangleOf(bounds), clip: boxOf(boundsInView([], plane)), fill }, scene);
}

/** A brush on one axis has a bar on each edge. Other selections have a square at each corner. */
function handlesOf(extent: Extent, plane: Plane): Point[][] {
  const seen = boundsInView(extent, plane);
  if (seen.some(([start, end]) => start > end)) return [];
  const isBrush = extent.includes(undefined);
  const [xs, ys] = extent.map((ends, i): Range[] => {
    const middle = (seen[i][0] + seen[i][1]) / 2;
    if (!ends) return [[middle - HANDLE.length, middle + HANDLE.length]];
    const half = isBrush ? HANDLE.thickness : HANDLE.corner;
    return ends.filter((end) => isInView(end, plane[i])).map((end) => [end - half, end + half]);
  });
  return xs.flatMap((x) => ys.map((y) => rectangleOf([x, y])));
}

/** The bars that are left out fade under the background's colour, as groups do in the key. */
function veilsOf(region: Patch[], plane: Plane, { theme }: Scene): Outline[] {
  const along = plane.findIndex(({ term }) => term);
  const panel = boundsInView([], plane);
  const chosen = region.map(({ bounds }) => bounds[along]).sort((a, b) => a[0] - b[0]);
  const edges = [panel[along][0], ...chosen.flat(), panel[along][1]];
  const gaps = Array.from({ length: chosen.length + 1 }, (_, i) => edges.slice(2 * i, 2 * i + 2));
  return gaps.map((gap): Outline => {
    const points = rectangleOf(panel.with(along, gap as Range));
    return { type: "path", points, clip: boxOf(panel), fill: `${theme.background}8c` };
  });
}

export function regionOutlines(filter: Filter, target: Target, scene: Scene): Outline[] {
  const { plane, testsOf } = target;
  const tests = testsOf(filter);
  const region = regionOf(tests, plane);
  const fadesBars = barsOf(target) && tests.some((test) => isDrawn(test, plane));
  return [
    ...(fadesBars ? veilsOf(region, plane, scene) : []),
    ...region.flatMap((patch) => outlinesOfPatch(patch, plane, scene)),
  ];
}

export function handleOutlines(filter: Filter, target: Target, { theme }: Scene): Outline[] {
  const { plane, testsOf } = target;
  const extent = extentOf(filter, target);
  if (!extent.some(Boolean)) return [];
  const handles = handlesOf(extent, plane).map((points): Outline => {
    return { type: "path", points, fill: theme.background, stroke: theme.foreground };
  });
  if (!testsOf(filter).some((test) => "polygon" in test)) return handles;
  // A lasso's corners are not on its line, so a faint frame shows what they belong to.
  const points = rectangleOf(plane.map(({ span }, i) => extent[i] ?? span));
  const clip = boxOf(boundsInView([], plane));
  return [{ type: "path", points, clip, stroke: `${theme.foreground}40` }, ...handles];
}
