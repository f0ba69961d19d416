/** Places the facets of a backdrop in a panel, and paints them on a canvas. It loads on demand. */
import type { Backdrop, Facet } from "../panels/marks.js";
import { finiteRangeOf } from "../scale/axis.js";
import type { Point } from "../trellis/figure.js";
import { cornersOf } from "../trellis/points.js";
import { toPixel, type View } from "./view.js";

export interface PlacedFacet {
  /** The facet's x, y, width and height, in the picture's own pixels. */
  part: [number, number, number, number];
  /** From the picture's pixels to the panel's, in the order that a canvas and SVG take. */
  matrix: [number, number, number, number, number, number];
}

function placed(facet: Facet, { width, height }: Backdrop, view: View): PlacedFacet {
  const { u, v, origin, across, down } = facet;
  const [xScale, yScale] = [view.x, view.y].map(({ from, to, length }) => length / (to - from));
  return {
    part: [u[0] * width, v[0] * height, (u[1] - u[0]) * width, (v[1] - v[0]) * height],
    matrix: [
      (across[0] * xScale) / width,
      (across[1] * yScale) / width,
      (down[0] * xScale) / height,
      (down[1] * yScale) / height,
      toPixel(view.x, origin[0]),
      toPixel(view.y, origin[1]),
    ],
  };
}

/** In the panel's pixels. */
export function cornersOfFacet({ part: [x, y, width, height], matrix }: PlacedFacet): Point[] {
  const [a, b, c, d, e, f] = matrix;
  return cornersOf([x, y], [x + width, y + height]).map(([u, v]) => [
    a * u + c * v + e,
    b * u + d * v + f,
  ]);
}

function isInView(facet: PlacedFacet, view: View): boolean {
  const corners = cornersOfFacet(facet);
  return [view.x, view.y].every(({ length }, axis) => {
    const [least, most] = finiteRangeOf(corners.map((corner) => corner[axis]));
    return least < length && most > 0;
  });
}

export function facetsInView(backdrop: Backdrop, view: View): PlacedFacet[] {
  const all = backdrop.facets.map((facet) => placed(facet, backdrop, view));
  return all.filter((facet) => isInView(facet, view));
}

/** The context is in device pixels. It is left as it was. */
export function paintBackdrop(context: CanvasRenderingContext2D, backdrop: Backdrop, view: View) {
  const { x, y, width, height } = view.box;
  context.save();
  context.beginPath();
  context.rect(x, y, width, height);
  context.clip();
  context.imageSmoothingQuality = "medium";
  for (const { part, matrix } of facetsInView(backdrop, view)) {
    context.setTransform(1, 0, 0, 1, x, y);
    context.transform(...matrix);
    context.drawImage(backdrop.bitmap!, ...part, ...part);
  }
  context.restore();
}
