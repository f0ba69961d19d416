/** What a spec says of the figure as a page: its size, its rim, its type and its theme. */
import { isOnPaper, partsOf, pixelsOf, type Length } from "../../core/lengths.js";
import { parseColor } from "../../scale/color.js";
import {
  eachSide,
  LABEL_SIZE,
  NO_MARGIN,
  type Figure,
  type Margin,
  type Size,
} from "../../trellis/figure.js";
import { fontOf } from "../../trellis/font.js";
import type { ThemeName } from "../../trellis/themes.js";
import type { NestedSpec } from "./spec.js";

/** What the place of a figure gives it, where the spec leaves that open. */
export interface Room extends Size {
  /** The colour scheme of the page, if there is a page. */
  scheme?: ThemeName;
}

type Look = Pick<NestedSpec, keyof Size | "margin" | "fontSize" | "fontFamily" | "axes">;
type Lengths = Partial<Record<keyof Size, Length>>;
type Page = Pick<Figure, keyof Size | "givenSize" | "isTight" | "font" | "margin" | "surround">;

/** The height over the width of a figure that has only a width on paper, as of the default size. */
const USUAL_SHAPE = 0.75;

function givenLengths({ width, height }: Lengths): Lengths {
  if (height !== undefined || !isOnPaper(width)) return { width, height };
  const [amount, unit] = partsOf(width);
  return { width, height: `${Number((USUAL_SHAPE * amount).toFixed(4))}${unit}` };
}

/** In CSS pixels. A length on paper is kept exactly, and any other is a whole number. */
export function givenSizeOf(lengths: Lengths): Partial<Size> {
  const inPixels = (length?: Length): number | undefined =>
    isOnPaper(length) ? pixelsOf(length) : Math.round(pixelsOf(length)) || undefined;
  const { width, height } = givenLengths(lengths);
  return { width: inPixels(width), height: inPixels(height) };
}

export function marginOf({ margin = {} }: Look): Partial<Margin> {
  const sides = typeof margin === "object" ? margin : eachSide(margin);
  return Object.fromEntries(
    Object.entries(sides).map(([side, length]) => [side, Math.round(pixelsOf(length))]),
  );
}

export function pageOf(settings: Look, room: Size): Page {
  const { fontSize, fontFamily } = settings;
  const scale = pixelsOf(fontSize ?? LABEL_SIZE) / LABEL_SIZE;
  const { width = Math.round(room.width), height = Math.round(room.height) } =
    givenSizeOf(settings);
  return {
    width,
    height,
    givenSize: givenLengths(settings),
    isTight: isOnPaper(settings.width) || scale < 1,
    font: (fontSize ?? fontFamily) ? fontOf(scale, fontFamily) : undefined,
    margin: marginOf(settings),
    surround: settings.axes === false ? NO_MARGIN : undefined,
  };
}

/** A spec that gives a dark background and no theme gets the dark theme, or its text would be lost. */
export function themeNameOf(
  { theme, background = "white" }: Pick<NestedSpec, "theme" | "background">,
  { scheme = "light" }: Room,
): ThemeName {
  if (theme) return theme === "auto" ? scheme : theme;
  const [red, green, blue, alpha] = parseColor(background);
  return alpha > 127 && 0.3 * red + 0.59 * green + 0.11 * blue < 128 ? "dark" : "light";
}
