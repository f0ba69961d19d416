/** Writes colours, paths and text as SVG. */
import { clamp } from "../../core/numbers.js";
import type { PathShape, Shape } from "../../panels/marks.js";
import { parseColor, toHex, type Rgba } from "../../scale/color.js";
import { USUAL_FONT } from "../../trellis/font.js";
import { textRunsOf } from "../../trellis/runs.js";
import { baselineDropOf, geometryOf, HALO_WIDTH, runsOf, short, TEXT_SIZE } from "../shapes.js";
import type { SetText } from "../units.js";
import { toPixel, type Span } from "../view.js";

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
/** Control characters, lone surrogates and two non-characters. No escape makes them legal. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Safe between tags and in a quoted attribute. */
export function escapeXml(text: string): string {
  return text.replace(FORBIDDEN, "").replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A colour as attributes. Its opacity goes apart, since many programs read no `#rrggbbaa`. */
export function paint(property: "fill" | "stroke", color: Rgba | string | undefined): string {
  const given = color && color !== "none" ? color : "transparent";
  const [red, green, blue, alpha] = typeof given === "string" ? parseColor(given) : given;
  if (alpha === 0) return ` ${property}="none"`;
  const opacity = alpha < 255 ? ` ${property}-opacity="${+(alpha / 255).toFixed(3)}"` : "";
  return ` ${property}="${toHex([red, green, blue, alpha]).slice(0, 7)}"${opacity}`;
}

/** Renderers go wrong on huge coordinates, so what lies far outside is brought near. */
export function nearPixel(span: Span, value: number): number {
  return short(clamp(toPixel(span, value), -4, span.length + 4));
}

/**
 * Translucent shapes cannot overlap to hide their seams. So the greatest alpha moves to a group
 * around them, which usually leaves them all opaque.
 */
export function liftOpacity(colors: Rgba[]) {
  const most = colors.reduce((alpha, color) => Math.max(alpha, color[3]), 1);
  return {
    attribute: most < 255 ? ` opacity="${+(most / 255).toFixed(3)}"` : "",
    colors: colors.map(([r, g, b, a]): Rgba => [r, g, b, Math.round((a * 255) / most)]),
  };
}

function pathToSVG(path: PathShape): string {
  const { points, width } = geometryOf(path, { ratio: 1, origin: [0, 0] });
  const outline = runsOf(points)
    .map((run) => run.map(([x, y]) => `${short(x)} ${short(y)}`).join("L"))
    .map((run) => `M${run}${path.closed ? "Z" : ""}`)
    .join("");
  if (outline === "") return "";

  let attributes = paint("fill", path.fill);
  if (path.stroke) {
    attributes += paint("stroke", path.stroke);
    if (width !== 1) attributes += ` stroke-width="${short(width)}"`;
    if (path.dash?.length) attributes += ` stroke-dasharray="${path.dash.map(short).join(" ")}"`;
    if (!path.crisp) attributes += ' stroke-linejoin="round"';
  } else if (path.crisp) {
    // Fills that meet would otherwise show a seam when the picture is scaled.
    attributes += ' shape-rendering="crispEdges"';
  }
  return `<path d="${outline}"${attributes}/>`;
}

/** Runs are moved by `dy`, since not every program knows `baseline-shift`. */
function runsToSVG(text: string, size: number): string {
  const runs = textRunsOf(text);
  const spans = runs.map((run, i) => {
    const shift = (run.drop - (runs[i - 1]?.drop ?? 0)) * size;
    if (shift === 0) return escapeXml(run.text);
    const fontSize = run.size === 1 ? "" : ` font-size="${short(run.size * size)}"`;
    return `<tspan dy="${short(shift)}"${fontSize}>${escapeXml(run.text)}</tspan>`;
  });
  return spans.join("");
}

function textToSVG(shape: SetText): string {
  const { x, y, anchor = "middle", size = TEXT_SIZE, font = USUAL_FONT } = shape;
  if (!Number.isFinite(x + y)) return "";
  let attributes = ` x="${short(x)}" y="${short(y + baselineDropOf(shape))}"`;
  attributes += ` font-size="${short(size)}"${paint("fill", shape.color)}`;
  if (shape.bold) attributes += ' font-weight="bold"';
  if (anchor !== "start") attributes += ` text-anchor="${escapeXml(anchor)}"`;
  if (shape.rotate) {
    attributes += ` transform="rotate(${short(-shape.rotate)} ${short(x)} ${short(y)})"`;
  }
  if (shape.halo) {
    attributes += `${paint("stroke", shape.halo)} stroke-width="${short(HALO_WIDTH * font.scale)}"`;
    attributes += ' stroke-linejoin="round" paint-order="stroke"';
  }
  return `<text${attributes}>${runsToSVG(shape.text, size)}</text>`;
}

/** A fragment of SVG. It names its own font, and so can stand anywhere in a document. */
export function shapesToSVG(shapes: readonly Shape[]): string {
  const elements = shapes
    .map((shape) => (shape.type === "path" ? pathToSVG(shape) : textToSVG(shape)))
    .join("");
  const text: SetText | undefined = shapes.find((shape) => shape.type === "text");
  if (!text) return elements;
  const family = text.font ? escapeXml(text.font.family) : USUAL_FONT.family;
  return `<g font-family="${family}" direction="ltr">${elements}</g>`;
}
