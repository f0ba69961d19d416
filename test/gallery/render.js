/** Draws the gallery's figures without a browser: the same pixels on every machine. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { renderAsync } from "@resvg/resvg-js";
import { PNG } from "pngjs";
import { FIGURE_WIDTH } from "../../demo/gallery/catalog.js";
import { snippetOf } from "../../demo/gallery/snippet.js";
import { ROOT } from "../../scripts/project.js";

const FONT_FILES = ["400Regular/Arimo_400Regular.ttf", "700Bold/Arimo_700Bold.ttf"].map((file) =>
  join(ROOT, "node_modules/@expo-google-fonts/arimo", file),
);

/** Half size keeps the files small, and a changed digit still shows. */
export const BASELINE_SCALE = 0.5;

export const baselinePath = (name) => join(ROOT, "test/gallery/baselines", `${name}.png`);

/** The text that the figure's Copy button gives. */
export function snippetFor(name) {
  return snippetOf(name, (path) => readFileSync(join(ROOT, "demo/gallery", path), "utf8"));
}

/** `importFile` imports a path from the root of the repository, through Vite. */
export async function specOf({ name, height }, importFile) {
  const { default: spec } = await importFile(`/demo/gallery/figures/${name}.js`);
  return { ...spec, width: FIGURE_WIDTH, height };
}

export async function rasterise(svg, scale) {
  const { width, height, pixels } = await renderAsync(svg, {
    fitTo: { mode: "zoom", value: scale },
    font: { loadSystemFonts: false, fontFiles: FONT_FILES, defaultFontFamily: "Arimo" },
    background: "white",
  });
  return { width, height, data: pixels };
}

/** Flat colours pack best unfiltered, and gradients filtered: the smaller file wins. */
export function encodePng(image) {
  const files = [0, -1].map((filterType) =>
    PNG.sync.write(image, { colorType: 2, filterType, deflateStrategy: 0 }),
  );
  return files.sort((a, b) => a.length - b.length)[0];
}
