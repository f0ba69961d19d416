/** Shapes on the overlay, such as the outline of a selection. */
import type { PathShape } from "../panels/marks.js";
import type { Scene } from "../render/scene.js";
import type { Box } from "../trellis/figure.js";
import type { Overlay } from "./overlay.js";
import type { Point } from "./surface.js";

/** A shape in the figure's pixels, cut to a panel if it has one. */
export type Outline = PathShape & { clip?: Box };

function svgElement(document: Document, tag: string, css: string): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  made.style.cssText = css;
  return made;
}

function svgOf(
  ownerDocument: Document,
  { points, clip, fill = "none", stroke = "none", width = 1 }: Outline,
): SVGElement {
  const box = clip ?? { x: 0, y: 0, width: 1, height: 1 };
  const place = `left:${box.x}px;top:${box.y}px;width:${box.width}px;height:${box.height}px`;
  const overflow = `max-width:none;overflow:${clip ? "hidden" : "visible"}`;
  const svg = svgElement(ownerDocument, "svg", `position:absolute;${place};${overflow}`);
  const paint = `fill:${fill};fill-rule:evenodd;stroke:${stroke};stroke-width:${width}`;
  const polygon = svgElement(ownerDocument, "polygon", `${paint};stroke-linejoin:round`);
  polygon.setAttribute("points", points.map(([x, y]) => [x - box.x, y - box.y]).join(" "));
  svg.ariaHidden = "true";
  svg.append(polygon);
  return svg;
}

export class Drawing {
  private holder?: HTMLElement;

  constructor(private readonly overlay: Overlay) {}

  /** Replaces what was drawn before. */
  show(outlines: Outline[]): void {
    const holder = (this.holder ??= this.overlay.add("div", "left:0;top:0"));
    holder.replaceChildren(...outlines.map((outline) => svgOf(holder.ownerDocument, outline)));
  }
}

export function cornersOf([x1, y1]: Point, [x2, y2]: Point): Point[] {
  return [
    [x1, y1],
    [x2, y1],
    [x2, y2],
    [x1, y2],
  ];
}

/** A line that shows on any colour, since it has the background's on both sides. */
export function haloed(outline: Omit<Outline, "type">, { theme }: Scene): Outline[] {
  return [
    { ...outline, type: "path", stroke: `${theme.background}cc`, width: 3.5 },
    { ...outline, type: "path", stroke: theme.foreground, width: 1.25, fill: "none" },
  ];
}
