/** The plane's edge, backdrops and shapes, in each of the three painters. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { BARE, quartersPNG } from "../panels/pictures.js";
import { openBrowser } from "../support/browser.js";

let browser, page;
beforeAll(async () => {
  browser = await openBrowser();
  page = await browser.newPage();
  await page.evaluate(prepare);
});
afterAll(() => browser?.close());

/** Runs in the page. */
async function prepare() {
  const { plot } = await load("trellis-gl");
  globalThis.show = async (spec) => {
    globalThis.chart?.destroy();
    globalThis.canvas = document.body.appendChild(document.createElement("canvas"));
    globalThis.chart = plot(globalThis.canvas, spec);
    await globalThis.chart.settled();
  };
  globalThis.bytesAt = async (pixels, painter) => {
    let picture = globalThis.canvas;
    if (painter === "svg") {
      picture = new Image();
      picture.src = `data:image/svg+xml,${encodeURIComponent(await globalThis.chart.toSVG())}`;
      await picture.decode();
    }
    const context = new OffscreenCanvas(200, 200).getContext("2d", { willReadFrequently: true });
    context.drawImage(picture, 0, 0);
    return pixels.map(([x, y]) => [...context.getImageData(x, y, 1, 1).data]);
  };
}

const show = (spec) => page.evaluate((spec) => globalThis.show(spec), spec);
const bytesAt = (...args) => page.evaluate((...args) => globalThis.bytesAt(...args), ...args);

const [CLEAR, RED, BLUE] = [
  [0, 0, 0, 0],
  [255, 0, 0, 255],
  [0, 0, 255, 255],
];
/** A pixel is a unit, the pole is in the middle, and the edge is 80 from it. */
const POLAR = {
  ...BARE,
  coords: { type: "polar", max: 80 },
  xlim: [-100, 100],
  ylim: [-100, 100],
  width: 200,
  height: 200,
  background: "transparent",
};
const src = `data:image/png;base64,${quartersPNG().toString("base64")}`;

test.each(["cpu", "gpu", "svg"])(
  "%s: the edge clips smoothly, and cuts no symbol",
  async (painter) => {
    // There is a row in each of the four bins, one of them on the edge and one beyond it.
    const data = { r: [80, 110, 5, 5], angle: [45, 135, 225, 315] };
    const bins = { type: "binPlot", statistic: "count", breaks: 2, colRegions: ["red", "red"] };
    const panel = [bins, { type: "scatter", col: "blue", pch: 16, cex: 3 }];
    await show({
      ...POLAR,
      formula: "~ r * angle",
      data,
      panel,
      backend: painter === "gpu" ? "gpu" : "cpu",
    });
    const pixels = [
      [100, 25],
      [100, 15],
      [30, 30],
      [160, 39],
      [177, 177],
    ];
    expect(await bytesAt(pixels, painter)).toEqual([RED, CLEAR, CLEAR, BLUE, CLEAR]);
    const rim = await bytesAt(
      Array.from({ length: 20 }, (_, i) => [80 + i, 20]),
      painter,
    );
    expect(new Set(rim.map((bytes) => bytes[3])).size).toBeGreaterThan(3);

    // The edge is now a nearly straight line down the middle, and its far side is 10⁵ pixels away.
    await page.evaluate(async () => {
      globalThis.chart.update({
        xlim: [79.9, 80.1],
        ylim: [-0.1, 0.1],
        panel: {
          type: "path",
          points: [
            [150, 0],
            [150, 120],
            [150, 240],
          ],
          fill: "red",
        },
      });
      await globalThis.chart.settled();
    });
    expect(
      await bytesAt(
        [
          [2, 2],
          [80, 197],
          [120, 100],
        ],
        painter,
      ),
    ).toEqual([RED, RED, CLEAR]);
  },
);

test("a backdrop is clipped too, is fetched once, and outlasts one that fails", async () => {
  const bounds = [
    [-100, -100],
    [100, 100],
  ];
  await show({ ...POLAR, panel: { type: "image", src, bounds } });
  const pixels = [
    [70, 70],
    [70, 130],
    [10, 10],
  ];
  for (const painter of ["cpu", "svg"])
    expect(await bytesAt(pixels, painter)).toEqual([RED, BLUE, CLEAR]);

  const outcome = await page.evaluate(async (bounds) => {
    const { chart, fetch } = globalThis;
    let fetches = 0;
    globalThis.fetch = (...args) => (fetches++, fetch(...args));
    for (const end of [50, 100]) {
      chart.zoomTo({ xlim: [-end, end], ylim: [-end, end] });
      await chart.settled();
    }
    globalThis.fetch = fetch;
    const failed = new Promise((resolve) => chart.on("error", resolve));
    // It has a header, so only the browser's decoder can find the fault.
    const src = Uint8Array.from("GIF89a\x02\0\x02\0..", (letter) => letter.charCodeAt(0));
    chart.update({ panel: { type: "image", src, bounds } });
    return { fetches, code: (await failed).code };
  }, bounds);
  expect(outcome).toEqual({ fetches: 0, code: "bad-file" });
  expect(await bytesAt(pixels, "cpu")).toEqual([RED, BLUE, CLEAR]);
});

test("a zoom does not read the shapes again", async () => {
  const reads = await page.evaluate(async () => {
    let count = 0;
    const ring = [
      [0, 0],
      [10, 0],
      [10, 10],
    ];
    const shapes = {
      type: "Polygon",
      get coordinates() {
        count++;
        return [ring];
      },
    };
    await globalThis.show({
      coords: "map",
      panel: { type: "geo", shapes },
      width: 200,
      height: 200,
    });
    const before = count;
    globalThis.chart.zoomTo({ xlim: [-50, 50], ylim: [-50, 50] });
    await globalThis.chart.settled();
    return [before > 0, count - before];
  });
  expect(reads).toEqual([true, 0]);
});
