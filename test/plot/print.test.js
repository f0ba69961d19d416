import { binPlot, compute, kernelDensity, scatter, text, toSVG } from "trellis-gl";
import { describe, expect, test } from "vitest";
import { once } from "../../src/plot/compute.js";
import { sceneOf } from "../../src/plot/stages/scene.js";
import { furnitureOf } from "../../src/render/furniture/index.js";
import { flagged, textRunsOf, titleFrom } from "../../src/trellis/runs.js";
import { elide, textWidth, wrap } from "../../src/trellis/text.js";

const data = Array.from({ length: 600 }, (_, i) => ({
  a: 50 + 40 * Math.sin(i) * Math.cos(3.3 * i),
  b: 200 + 150 * Math.cos(i) * Math.sin(1.7 * i),
  site: ["north", "south"][i % 2],
}));
const BINS = { formula: "~ a * b", data, panel: binPlot({ statistic: "count", breaks: 12 }) };
const COLUMN = { width: "85mm", height: "60mm", fontSize: "7pt" };
const PM = ["PM", { sub: "2.5" }, " (µg m", { sup: "−3" }, ")"];

const sceneFor = (spec) => once(spec, sceneOf);
const rootOf = async (spec) => /<svg[^>]*>/.exec(await toSVG(spec))[0];
const sizeOfText = (svg, words) =>
  Number(new RegExp(`font-size="([\\d.]+)"[^>]*>${words}<`).exec(svg)[1]);

describe("sizes", () => {
  test.each([
    ["85mm", "6 cm", 'width="85mm" height="6cm" viewBox="0 0 321.2598 226.7717"'],
    ["3.5in", "240pt", 'width="3.5in" height="240pt" viewBox="0 0 336 320"'],
    ["300px", 200.4, 'width="300" height="200" viewBox="0 0 300 200"'],
    ["4in", undefined, 'width="4in" height="3in" viewBox="0 0 384 288"'],
  ])("the SVG of %s by %s", async (width, height, expected) => {
    expect(await rootOf({ ...BINS, width, height })).toContain(expected);
  });

  test.each([
    [{ width: "85" }, /width must be .* mm, cm, in, pt or px, such as "85mm"/],
    [{ width: "50%" }, /width must be/],
    [{ height: "-3in" }, /height must be/],
    [{ height: "0mm" }, /height must be/],
    [{ width: "85in", height: "900in" }, /86,400 pixels on a side .* Lower width and height/],
    [{ fontSize: "7em" }, /fontSize must be .* such as "7pt"/],
    [{ fontSize: "7in" }, /fontSize must be a number of pixels from 2 to 200/],
    [{ fontSize: 0 }, /fontSize must be/],
    [{ fontFamily: " " }, /fontFamily must be the names of fonts/],
    [{ margin: { left: -1 } }, /margin.left must be/],
    [{ margin: "5cm", width: "85mm" }, /margin takes the whole figure. Lower it/],
    [{ xlab: ["a", { under: "b" }] }, /xlab must be .*\{ sub: a string \}/],
    [{ main: [{ sub: "a", sup: "b" }] }, /main must be/],
    [{ zlab: [{ sup: 2 }] }, /zlab must be/],
  ])("%j is refused", async (options, message) => {
    await expect(compute({ ...BINS, ...options })).rejects.toThrow(message);
  });

  test.each([undefined, "7pt", 23])(
    "a bare panel is the whole figure in type of %s",
    async (fontSize) => {
      const bare = { axes: false, key: false, margin: 0, width: 333, height: 217, fontSize };
      const scene = await sceneFor({ ...BINS, ...bare });
      expect(scene.layout.panels).toEqual([{ x: 0, y: 0, width: 333, height: 217 }]);
      expect(furnitureOf(scene)).toEqual({ under: [], over: [], symbols: [] });
      const margin = { left: "0.25in", right: 3, top: 0, bottom: 7 };
      const { layout } = await sceneFor({ ...BINS, ...bare, margin });
      expect(layout.panels).toEqual([{ x: 24, y: 0, width: 306, height: 210 }]);
    },
  );

  test("in a journal's column, a panel beside a colour key has over 70% of the width", async () => {
    const { layout } = await sceneFor({ ...BINS, ...COLUMN });
    expect(layout.keys[0].x).toBeGreaterThan(layout.panels[0].width);
    expect(layout.panels[0].width / layout.figure.width).toBeGreaterThan(0.7);
  });
});

describe("type", () => {
  test("twice the type in twice the figure doubles all the furniture", async () => {
    const spec = { ...BINS, formula: "~ a * b | site", main: "Title", marginals: "histogram" };
    const lengthsAt = async (times) => {
      const size = { width: 600 * times, height: 400 * times, fontSize: 11 * times };
      const shapes = furnitureOf(await sceneFor({ ...spec, ...size })).over;
      const lengths = shapes.flatMap(({ points, x, y, size }) => points?.flat() ?? [x, y, size]);
      // NaN parts the bars of a marginal.
      return lengths.filter((length) => !Number.isNaN(length));
    };
    const [single, double] = [await lengthsAt(1), await lengthsAt(2)];
    expect(double).toHaveLength(single.length);
    const misses = double.map((length, i) => Math.abs(length - 2 * single[i]));
    // Panels and marginals lie on whole pixels at each size.
    expect(Math.max(...misses)).toBeLessThanOrEqual(3);
  });

  test("tick labels have the size asked for, and annotations and contour labels follow", async () => {
    const panel = [kernelDensity({ n: 40, h: [20, 80] }), text({ x: 50, y: 200, label: "Note" })];
    const spec = { ...BINS, panel, width: 1200, height: 900, key: false };
    const [usual, large] = [await toSVG(spec), await toSVG({ ...spec, fontSize: 22 })];
    for (const words of ["100", "Note", "0\\.\\d+", "a"]) {
      expect(sizeOfText(large, words)).toBe(2 * sizeOfText(usual, words));
    }
    const small = await toSVG({ ...BINS, ...COLUMN, formula: "~ a * b | cut(a, 4) + site" });
    expect(sizeOfText(small, "200")).toBe(9.33);
  });

  test("a key of sizes shows the panel's own symbols", async () => {
    const spec = { data, formula: "b ~ a * b", panel: scatter(), width: 900, height: 700 };
    const sizesAt = async (fontSize) =>
      furnitureOf(await sceneFor({ ...spec, fontSize })).symbols.map(({ cex }) => +cex.toFixed(9));
    expect(await sizesAt(22)).toEqual(await sizesAt(undefined));
  });

  test("a family that may be wider gets more room, at the same size", async () => {
    const leftFor = async (fontFamily) =>
      (await sceneFor({ ...BINS, fontFamily })).layout.panels[0].x;
    expect(await leftFor("Times New Roman, serif")).toBe(await leftFor(undefined));
    expect(await leftFor("Verdana")).toBeGreaterThan(1.15 * (await leftFor(undefined)));
    expect(sizeOfText(await toSVG({ ...BINS, fontFamily: "Verdana" }), "200")).toBe(11);
  });

  test("the names of fonts stay text", async () => {
    const svg = await toSVG({ ...BINS, fontFamily: `'Source Sans 3', "><b a=', serif` });
    expect(svg).toContain(
      'font-family="&quot;Source Sans 3&quot;, &quot;\\&quot;&gt;&lt;b a=&#39;&quot;, serif"',
    );
  });

  test('theme: "auto" is light without a page', async () => {
    expect(await toSVG({ ...BINS, theme: "auto" })).toBe(await toSVG(BINS));
  });
});

describe("runs", () => {
  test("are tspans in every title, and plain text in the description", async () => {
    const titles = { main: PM, xlab: PM, ylab: PM, zlab: PM, striplab: [PM] };
    const svg = await toSVG({ ...BINS, formula: "~ a * b | site", ...titles, width: 900 });
    const spans =
      /PM<tspan dy="[\d.]+" font-size="[\d.]+">2\.5<\/tspan><tspan dy="-[\d.]+"> \(µg m/g;
    expect(svg.match(spans)).toHaveLength(6);
    expect(svg).toContain("<title>PM2.5 (µg m−3)</title>");
    expect(svg).not.toMatch(/[\ufdd0\ufdd1]/);
  });

  test("stay text, and a string is shown as typed", async () => {
    const svg = await toSVG({ ...BINS, xlab: [{ sup: "<b>&" }], ylab: "m^2 <sub>x_1</sub>" });
    expect(svg).toContain(">&lt;b&gt;&amp;</tspan>");
    expect(svg).toContain(">m^2 &lt;sub&gt;x_1&lt;/sub&gt;</text>");
  });

  test("are measured at their own size", () => {
    const expected = textWidth("PM (µg m)", 10) + textWidth("2.5−3", 7.2);
    expect(textWidth(flagged(PM), 10)).toBeCloseTo(expected, 9);
  });

  test("keep their level when they are cut short or wrapped", () => {
    const title = flagged(["ab", { sub: "one two three" }, "cd"]);
    const levelsOf = (line) => textRunsOf(line).map(({ text, drop }) => [text, Math.sign(drop)]);
    for (let width = 25; width < textWidth(title, 10); width++) {
      const stub = elide(title, width, 10);
      expect(textWidth(stub, 10)).toBeLessThanOrEqual(width);
      expect(levelsOf(stub).at(-1)).toEqual([expect.stringMatching(/…$/), 0]);
    }
    expect(wrap(title, 40, { size: 10, mostLines: 2 }).map(levelsOf)).toEqual([
      [
        ["ab", 0],
        ["one two", 1],
      ],
      [
        ["three", 1],
        ["cd", 0],
      ],
    ]);
  });

  test("typed as a flag or an attribute, only JSON with a script in it is runs", () => {
    expect(titleFrom(JSON.stringify(PM))).toEqual(PM);
    for (const typed of ["[Ca]", "[0, 1]", "2001", '{"sub":"a"}'])
      expect(titleFrom(typed)).toBe(typed);
  });
});
