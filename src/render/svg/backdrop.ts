/** Embeds a backdrop's file in an SVG, once for all panels, so that the SVG stands alone. */
import { cutToBox } from "../../panels/cut.js";
import type { Backdrop } from "../../panels/marks.js";
import type { Point } from "../../trellis/figure.js";
import { cornersOfFacet, facetsInView } from "../backdrop.js";
import { inPanel, toBinary, type SvgPanel } from "./image.js";

export function backdropDefinition({ bytes, mediaType, width, height }: Backdrop, id: string) {
  const url = `data:${mediaType};base64,${btoa(toBinary(bytes))}`;
  const size = `width="${width}" height="${height}" preserveAspectRatio="none"`;
  return `<image id="${id}" ${size} href="${url}"/>`;
}

/**
 * `id` is that of the backdrop's definition. The facets of a bent picture end at the plane's edge by
 * themselves, and each is cut to the panel here, so that no clip lies within another.
 */
export function backdropToSVG(
  backdrop: Backdrop,
  id: string,
  edge: Point[] | undefined,
  panel: SvgPanel,
): string {
  const box = { ...panel.view.box, x: 0, y: 0 };
  const uses = facetsInView(backdrop, panel.view).map((facet) => {
    const numbers = facet.matrix.map((value) => Number(value.toPrecision(8)));
    const use = `<use href="#${id}" transform="matrix(${numbers.join(" ")})"/>`;
    const corners = cornersOfFacet(facet);
    return inPanel(
      use,
      backdrop.facets.length > 1 ? cutToBox([...corners, corners[0]], box) : edge,
      panel,
    );
  });
  return uses.join("");
}
