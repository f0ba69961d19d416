/** The colours of the light and dark themes, and the ramps that go with each. */
import { parseColor, rampThrough, toHex, type Ramp } from "../scale/color.js";

export interface Theme {
  /** Always opaque, as `#rrggbb`, since halos and tooltips have this colour too. */
  background: string;
  /** @internal The spec's `background`, which is painted in place of that, and may let the page show through. */
  ground?: string;
  /** Titles and annotations. */
  foreground: string;
  /** Tick labels and other lesser text. */
  muted: string;
  frame: string;
  grid: string;
  strip: string;
  /** Marks that nothing else colours. */
  mark: string;
  groupColors: readonly string[];
}

/**
 * The first ten group colours have the same hues in both themes, and the first few differ for
 * colour-blind eyes too. The next twenty were searched for as those farthest from all the others by
 * CIEDE2000, among the colours that stand out from the background.
 */
export const THEMES: { light: Theme; dark: Theme } = {
  light: {
    background: "#ffffff",
    foreground: "#1c2128",
    muted: "#545d68",
    frame: "#a9b1bb",
    grid: "#5a657333",
    strip: "#eceff3",
    mark: "#2f6bc4",
    // prettier-ignore
    groupColors: [
      "#2f6bc4", "#ec8b14", "#14997a", "#d23c4b", "#9463d6",
      "#55bbe6", "#8c5a3a", "#ee87bd", "#a3ad1f", "#6e7681",
      "#652f52", "#0b5d2a", "#19db69", "#5c03ba", "#e0b6ae",
      "#ce168f", "#1f4d4f", "#826e04", "#3a4460", "#4d4525",
      "#9a747f", "#830b18", "#3c8d0f", "#95c2b8", "#cdc09d",
      "#fc7754", "#c5badd", "#858e6c", "#8198e0", "#218695",
    ],
  },
  dark: {
    background: "#14171c",
    foreground: "#e8ebef",
    muted: "#a5aeb9",
    frame: "#4d5663",
    grid: "#a5aeb933",
    strip: "#272d36",
    mark: "#6aa1f4",
    // prettier-ignore
    groupColors: [
      "#5b94ee", "#f7a53b", "#2fbf9b", "#f0606c", "#b18af0",
      "#8fdcf7", "#b98663", "#f9a8d4", "#c6d045", "#9aa3ae",
      "#686281", "#6b6a39", "#446e79", "#ffd6c7", "#d1f6dd",
      "#49a618", "#9c32ce", "#8b574f", "#2ffe7e", "#097a53",
      "#c7186b", "#a58c0c", "#9da784", "#2458dd", "#91580b",
      "#e21604", "#a7818f", "#0a9fb2", "#ef4bbe", "#d3d1f6",
    ],
  },
};

export type RampUse = keyof (typeof RAMPS)["light"] | "opacity";
export type ThemeName = keyof typeof THEMES;

/** A theme's halos take the colour that `ground` has over the theme's own background. */
export function themeOn(name: ThemeName, ground?: string): Theme {
  const theme = THEMES[name];
  if (!ground) return theme;
  const [given, own] = [parseColor(ground), parseColor(theme.background)];
  const blend = rampThrough([own, [given[0], given[1], given[2], 255]])(given[3] / 255);
  return { ...theme, background: toHex(blend).slice(0, 7), ground: toHex(given) };
}

/** Each moves steadily in lightness away from its theme's background, and starts well clear of it. */
const LIGHT = ["#9fd6a8", "#5cbdb9", "#2b9fc2", "#2171b2", "#24429b", "#0c1d5c"];
const DARK = ["#4c479b", "#346ba3", "#238f99", "#2fb284", "#86d35a", "#f9e93c"];

/**
 * A surface has no lone cells to lose, so it starts nearer the background than marks do. Regions
 * keep to the half of the range on which the theme's text and points can be read. The middle of a
 * diverging ramp is a grey that still stands out from the background, though less on a surface.
 * `fading` starts near the theme's background, so on any other it is `fadingOut`, which starts clear.
 */
const RAMPS = {
  light: {
    marks: LIGHT,
    surface: ["#f6f5bd", "#d3ebab", ...LIGHT],
    fading: ["#fcfdf7", "#e2f3c0", ...LIGHT],
    fadingOut: ["#9fd6a800", "#9fd6a880", ...LIGHT],
    regions: ["#dcf0c4", "#93d3b9", "#45abd0"],
    diverging: ["#15467f", "#3a84be", "#96c3de", "#dedcd8", "#f0a583", "#cb5343", "#801328"],
    divergingSurface: ["#15467f", "#3a84be", "#9cc8e1", "#f3f2f0", "#f4ad8c", "#cb5343", "#801328"],
  },
  dark: {
    marks: DARK,
    surface: ["#35205e", ...DARK],
    fading: ["#181a28", "#2f265e", ...DARK],
    fadingOut: ["#4c479b00", "#4c479b80", ...DARK],
    regions: ["#332f6b", "#2c5a8a", "#1d878a"],
    diverging: ["#b5e0fa", "#5fa6e0", "#35669e", "#3e424b", "#9c4f43", "#e5815f", "#fbd0ae"],
    divergingSurface: ["#b5e0fa", "#5fa6e0", "#33629a", "#262a31", "#984b40", "#e5815f", "#fbd0ae"],
  },
};

const LEAST_OPACITY = { light: 0.3, dark: 0.5 };

export function defaultRamp(use: RampUse, theme: ThemeName): Ramp {
  if (use !== "opacity") return rampThrough(RAMPS[theme][use].map((css) => parseColor(css)));
  const [red, green, blue] = parseColor(THEMES[theme].muted);
  const least = LEAST_OPACITY[theme];
  return (t) => [red, green, blue, Math.round(255 * (least + t * (1 - least)))];
}
