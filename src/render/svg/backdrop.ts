/** Embeds a backdrop's file in an SVG, once for all panels, so that the SVG stands alone. */
import type { Backdrop } from "../../panels/marks.js";
import { facetsInView } from "../backdrop.js";
import { short } from "../shapes.js";
import { toBinary, type SvgPanel } from "./image.js";

export function backdropDefinition({ bytes, mediaType, width, height }: Backdrop, id: string) {
  const url = `data:${mediaType};base64,${btoa(toBinary(bytes))}`;
  const size = `width="${width}" height="${height}" preserveAspectRatio="none"`;
  return `<image id="${id}" ${size} href="${url}"/>`;
}

/** `id` is that of the backdrop's definition. */
export function backdropToSVG(backdrop: Backdrop, id: string, { view, clip }: SvgPanel): string {
  const uses = facetsInView(backdrop, view).map(({ part, matrix }) => {
    const [x, y, width, height] = part.map(short);
    const cut = backdrop.facets.length > 1 ? clip(`M${x} ${y}h${width}v${height}h${-width}Z`) : "";
    const numbers = matrix.map((value) => Number(value.toPrecision(8)));
    return `<use href="#${id}" transform="matrix(${numbers.join(" ")})"${cut}/>`;
  });
  return uses.join("");
}
