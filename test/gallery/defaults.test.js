/** The choices that make a figure good without options. */
import {
  binPlot,
  compute,
  kernelDensity,
  levelPlot,
  scatter,
  surfaceSmooth,
  toSVG,
} from "trellis-gl";
import { readTable } from "trellis-gl/io";
import { describe, expect, test } from "vitest";
import volcano from "../../demo/gallery/figures/volcano.js";
import { parseColor } from "../../src/scale/color.js";
import { defaultRamp, THEMES } from "../../src/trellis/themes.js";

const FLIGHTS = new URL(
  "../../node_modules/vega-datasets/data/flights-200k.arrow",
  import.meta.url,
);
const meuse = await readTable(new URL("../fixtures/meuse.csv", import.meta.url));

const textsOf = (svg) => [...svg.matchAll(/>([^<>]+)<\/text>/g)].map(([, text]) => text);
const panelsOf = (svg) => svg.split(/<g transform="translate\([\d ]+\)" clip-path[^>]*>/).slice(1);

/** As in WCAG. */
function contrastOf(...colors) {
  const linear = (c) => (c <= 10 ? c / 3294 : ((c / 255 + 0.055) / 1.055) ** 2.4);
  const lights = colors.map(
    ([r, g, b]) => 0.05 + 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b),
  );
  return Math.max(...lights) / Math.min(...lights);
}

describe.each(["light", "dark"])("the %s theme's", (theme) => {
  const [background, foreground] = ["background", "foreground"].map((part) =>
    parseColor(THEMES[theme][part]),
  );
  const contrastsOf = (use, other) =>
    Array.from({ length: 21 }, (_, i) => contrastOf(defaultRamp(use, theme)(i / 20), other));

  test("lowest bin stands out from the background", () => {
    expect(contrastsOf("marks", background)[0]).toBeGreaterThan(1.6);
  });
  test.each(["marks", "surface", "fading", "regions"])("%s ramp is ordered by lightness", (use) => {
    const contrasts = contrastsOf(use, background);
    expect(contrasts).toEqual(contrasts.toSorted((a, b) => a - b));
  });
  test("text can be read on every highest-density region", () => {
    expect(Math.min(...contrastsOf("regions", foreground))).toBeGreaterThan(3.5);
  });
});

describe("a scatter", () => {
  const keysOf = async (options) => {
    const spec = { formula: "copper ~ x * y", data: meuse, panel: scatter(), ...options };
    return textsOf(await toSVG(spec)).filter((text) => text === "copper").length;
  };
  test("has one key for colour and size", async () => expect(await keysOf()).toBe(1));
  test("has only the bar where it must name given breaks", async () => {
    const spec = { formula: "copper ~ x * y", data: meuse, panel: scatter() };
    const texts = textsOf(await toSVG({ ...spec, at: [0, 43, 130] }));
    expect(texts.slice(texts.indexOf("0"), texts.indexOf("copper"))).toEqual(["0", "43", "130"]);
    expect(await keysOf({ at: [0, 43, 130] })).toBe(1);
  });
  test("draws the largest of overlaid zcases first", async () => {
    const data = { x: [1], y: [1], low: [1], high: [9] };
    const colors = { colRegions: ["#ff0000", "#0000ff"], key: false };
    for (const formula of ["low + high ~ x * y", "high + low ~ x * y"]) {
      const svg = await toSVG({ formula, data, ...colors });
      expect(svg.match(/#ff0000|#0000ff/g)).toEqual(["#0000ff", "#ff0000"]);
    }
  });
  test("has rims only over a surface of its own colours", async () => {
    const spec = { formula: "copper ~ x * y", data: meuse, contour: false, key: false };
    const hasRims = async (panel) => {
      const [marks] = panelsOf(await toSVG({ ...spec, panel }))[0].split("<text");
      return marks.includes(`fill="${THEMES.light.foreground}"`);
    };
    expect(await hasRims([surfaceSmooth({ breaks: 10 }), scatter()])).toBe(true);
    expect(await hasRims([scatter()])).toBe(false);
  });
  test("gives every panel of zcases the same symbol", async () => {
    const data = { x: [1, 2], y: [1, 2], a: [3, 4], b: [3, 4], c: [3, 4] };
    const svg = await toSVG({ formula: "a + b + c ~ x * y", data, panelZcases: true });
    const [a, b] = panelsOf(svg);
    expect(a).toContain("fill");
    expect(a).toBe(b);
  });
});

test("contour labels have no more digits than tell the lines apart", async () => {
  const spec = { matrix: volcano.matrix, panel: levelPlot(), key: false, "scales.ticks": [] };
  const labels = textsOf(await toSVG(spec)).filter((text) => /^\d/.test(text));
  expect(labels.length).toBeGreaterThan(5);
  for (const label of labels) expect(label).toMatch(/^1\d\d$/);
});

describe("the colour scale of counts and densities", () => {
  const isLinear = async (spec) => {
    const { at } = await compute(spec);
    return Math.abs((at[2] - at[1]) / (at.at(-1) - at.at(-2)) - 1) < 1e-6;
  };

  test.each([300, 5000, 100_000])("is linear for a bell of %i rows", async (rows) => {
    const radii = Array.from({ length: rows }, (_, i) =>
      Math.sqrt(-2 * Math.log((i + 0.5) / rows)),
    );
    const [x, y] = [Math.cos, Math.sin].map((wave) => radii.map((r, i) => r * wave(2.39996 * i)));
    for (const panel of [binPlot({ breaks: 20 }), binPlot(), kernelDensity()]) {
      expect(await isLinear({ x, y, panel }), JSON.stringify(panel)).toBe(true);
    }
  });
  test("is log for a longer tail", async () => {
    const spec = {
      formula: "~ time * delay",
      data: await readTable(FLIGHTS),
      panel: binPlot({ breaks: 100 }),
    };
    expect(await isLinear(spec)).toBe(false);
  });
});
