/** A figure inside another page: its ground, and the way between its pixels and its terms. */
import { binPlot, histogram, kernelDensity, scatter, toSVG } from "trellis-gl";
import { describe, expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { panelFramesOf } from "../../src/plot/page/panels.js";
import { stateOf } from "../../src/plot/spec/state.js";
import { Cache, Run } from "../../src/plot/stages/cache.js";
import { runStages } from "../../src/plot/stages/stages.js";
import { rasterise } from "../gallery/render.js";

const size = { width: 200, height: 100 };
const BARE = { ...size, axes: false, key: false, margin: 0 };
const data = { a: [1, 10, 100], b: [2, 4, 9], kind: ["p", "q", "r"], side: ["l", "l", "r"] };

async function panelsOf(spec) {
  const state = stateOf({ data, panel: scatter(), ...BARE, ...spec });
  return panelFramesOf(await runStages(state, new Run(new Cache(), new Job()), { size }));
}

const near = (values) =>
  values.map((value) => (Number.isFinite(value) ? expect.closeTo(value, 6) : value));

describe("panels()", () => {
  const [day1, day2, day3] = [1, 2, 3].map((day) => Date.UTC(2020, 0, day));
  const times = { data: { a: [new Date(day1), new Date(day3)], b: [0, 1] }, xlim: [day1, day3] };
  const lone = { formula: "~ b", xlim: [0, 10], ylim: [0, 4] };
  test.each([
    ["plain axes", { xlim: [0, 100] }, [25, 2], [50, 80]],
    ["a log axis", { xlim: [1, 100], "scales.x.type": "log" }, [10, 2], [100, 80]],
    ["a reversed axis", { xlim: [0, 100], "scales.x.reverse": true }, [25, 2], [150, 80]],
    ["times", times, [day2, 5], [100, 50]],
    ["categories", { formula: "~ kind * b" }, ["q", 5], [100, 50]],
    ["a histogram", { ...lone, panel: histogram() }, [2, 1], [40, 75]],
    ["one on its side", { ...lone, panel: histogram({ horizontal: true }) }, [1, 2], [40, 75]],
    ["a plane", { coords: "polar", xlim: [-100, 100], ylim: [-50, 50] }, [30, 90], [130, 50]],
  ])("goes both ways on %s", async (_, spec, place, pixel) => {
    const [panel] = await panelsOf({ formula: "~ a * b", ylim: [0, 10], ...spec });
    expect(panel.box).toEqual({ x: 0, y: 0, left: 0, top: 0, ...size });
    expect(panel.toPixels(...place)).toEqual(near(pixel));
    expect(panel.toData(...pixel)).toEqual(near(place));
  });

  test("gives each panel its own free axis", async () => {
    const panels = await panelsOf({ formula: "~ kind * b | side", "scales.relation": "free" });
    expect(panels.map(({ conditions }) => conditions)).toEqual([{ side: "l" }, { side: "r" }]);
    const { box, toPixels } = panels[1];
    expect(toPixels("r", 9)).toEqual(near([box.x + box.width / 2, box.y + box.height / 2]));
  });

  test("gives NaN for what has no place", async () => {
    const [plain] = await panelsOf({ formula: "~ kind * b", "scales.y.type": "log" });
    expect(plain.toPixels("z", -1)).toEqual([NaN, NaN]);
    expect(plain.toData(-500, 0)[0]).toBeNaN();
    const [globe] = await panelsOf({ formula: "~ a * b", coords: "equalEarth" });
    expect(globe.toData(...globe.toPixels(20, 5))).toEqual(near([20, 5]));
    expect(globe.toPixels(20, 95)).toEqual([NaN, NaN]);
    expect(globe.toData(1e6, 1e6)).toEqual([NaN, NaN]);
  });
});

describe("background", () => {
  const spec = { formula: "~ b * b", data, xlim: [-20, 30], ylim: [-20, 30] };
  const groundOf = (svg) => /<rect width="200" height="100"([^>]*)\/>/.exec(svg)[1].trim();

  test.each([
    ["transparent", 'fill="none"'],
    ["linen", 'fill="#faf0e6"'],
    ["rgb(255 0 0 / 20%)", 'fill="#ff0000" fill-opacity="0.2"'],
  ])("%s is the ground of the SVG", async (background, fill) => {
    expect(groundOf(await toSVG({ ...spec, ...BARE, panel: binPlot(), background }))).toBe(fill);
  });

  test("a dark one brings light text, unless the theme is given", async () => {
    const dark = { ...spec, panel: scatter(), background: "navy" };
    expect(await toSVG(dark)).toContain("#e8ebef");
    expect(await toSVG({ ...dark, theme: "light" })).not.toContain("#e8ebef");
  });

  test("a density fades into the page, and not into the theme's white", async () => {
    const faint = { ...spec, ...BARE, panel: kernelDensity({ h: 12 }), contour: false };
    const { data: pixels } = await rasterise(
      await toSVG({ ...faint, background: "black", theme: "light" }),
      1,
    );
    const isWhitish = (_, i) => i % 4 === 0 && pixels[i] > 180 && pixels[i + 2] > 180;
    expect(pixels.some(isWhitish)).toBe(false);
    expect(pixels.some((byte, i) => i % 4 === 1 && byte > 180)).toBe(true);
  });
});
