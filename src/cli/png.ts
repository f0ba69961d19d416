/** Turns the figure's SVG into a PNG, with no browser. */
import { fileURLToPath } from "node:url";
import { renderAsync } from "@resvg/resvg-js";
import type { Warning } from "../core/errors.js";
import { PIXELS_AN_INCH } from "../core/lengths.js";
import { checkLimit } from "../core/limits.js";
import type { PngOptions } from "../plot/page/png.js";
import { withResolution } from "../render/png.js";
import { escapeXml } from "../render/svg/shapes.js";
import { familiesIn, fontOf } from "../trellis/font.js";

/**
 * The build puts the fonts there. No others are read unless the spec names a family, so every
 * machine draws the same picture.
 */
const FONTS = fileURLToPath(new URL("../fonts", import.meta.url));
const FAMILY = "Arimo";
const MOST_PIXELS = 2 ** 28;

const OUTSIDE_FONT =
  /[^\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Common}\p{sc=Inherited}]|\p{EPres}/u;

/** The renderer knows only one font for each generic family, which many machines lack. */
const GENERIC_FAMILIES = new Map([
  ["serif", ["Times New Roman", "Liberation Serif", "DejaVu Serif", "Noto Serif"]],
  ["monospace", ["Courier New", "Liberation Mono", "DejaVu Sans Mono", "Noto Sans Mono"]],
  ["sans-serif", [FAMILY]],
]);

function render(svg: string, loadSystemFonts: boolean) {
  return renderAsync(svg, {
    font: {
      loadSystemFonts,
      fontDirs: [FONTS],
      defaultFontFamily: FAMILY,
      sansSerifFamily: FAMILY,
    },
    logLevel: "off",
  });
}

const attributeFor = (family: string) => `font-family="${escapeXml(fontOf(1, family).family)}"`;

/** The renderer lists no fonts. But a sample in one that it lacks comes out as in its own. */
async function isInstalled(family: string): Promise<boolean> {
  const sampleIn = async (name: string): Promise<Buffer> => {
    const text = `<text y="24" font-size="24" ${attributeFor(name)}>Rag 1,7</text>`;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="120" height="32">${text}</svg>`;
    return (await render(svg, true)).pixels;
  };
  return family === FAMILY || !(await sampleIn(family)).equals(await sampleIn(FAMILY));
}

/** The first family of the list that this machine has, and a warning if that is not the first. */
async function chooseFamily(list: string): Promise<{ family: string; warnings: Warning[] }> {
  const names = familiesIn(list);
  const instead = (family: string): Warning => ({
    code: "missing-font",
    message: `This machine has no font "${names[0]}", so the PNG is set in ${family}. Install it, or write SVG instead.`,
  });
  for (const [i, name] of names.entries()) {
    for (const family of GENERIC_FAMILIES.get(name) ?? [name]) {
      if (await isInstalled(family)) return { family, warnings: i > 0 ? [instead(family)] : [] };
    }
  }
  return { family: FAMILY, warnings: [instead(FAMILY)] };
}

function glyphWarnings(svg: string): Warning[] {
  const [character] = OUTSIDE_FONT.exec(svg) ?? [];
  if (character === undefined) return [];
  const message = `The font for PNG lacks "${character}", so that is drawn as a box. Write SVG instead.`;
  return [{ code: "missing-glyph", message }];
}

/** The SVG with the size of the image, so that the pixels are rounded as `toPNG` rounds them. */
function sized(svg: string, { scale = 1, dpi }: PngOptions): string {
  const ratio = dpi ? dpi / PIXELS_AN_INCH : scale;
  const sides = /viewBox="0 0 (\S+) (\S+?)"/.exec(svg)!.slice(1);
  const [width, height] = sides.map((side) => Math.max(1, Math.round(Number(side) * ratio)));
  const cure = `Lower ${dpi ? "--dpi" : "--scale"}, --width or --height, or write SVG.`;
  checkLimit(width * height, MOST_PIXELS, "pixels", cure);
  const size = `width="${width}" height="${height}" preserveAspectRatio="none"`;
  return svg.replace(/width="[^"]*" height="[^"]*"/, size);
}

export async function rasterise(
  svg: string,
  options: PngOptions & { fontFamily?: string },
): Promise<{ content: Uint8Array; warnings: Warning[] }> {
  const { dpi, fontFamily = FAMILY } = options;
  const image = sized(svg, options);
  const { family, warnings } = await chooseFamily(fontFamily);
  const isOwnFont = family === FAMILY;
  // Text cannot pass for this attribute, since its quotes are escaped.
  const lettered = image.replace(/font-family="[^"]*"/g, () => attributeFor(family));
  const png = (await render(lettered, !isOwnFont)).asPng();
  return {
    content: dpi ? withResolution(png, dpi) : png,
    warnings: [...warnings, ...(isOwnFont ? glyphWarnings(lettered) : [])],
  };
}
