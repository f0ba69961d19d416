/** A transparent chart on a canvas, under both painters. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";

let browser, page;
beforeAll(async () => {
  browser = await openBrowser();
  page = await browser.newPage();
});
afterAll(() => browser?.close());

/** Runs in the page: the opacity at the place of a row and far from it, before and after a pan. */
async function opacities(backend, panel, more) {
  const { plot } = await load("trellis-gl");
  const canvas = new OffscreenCanvas(100, 100);
  const data = { a: [2.1, 2.2, 2.1], b: [5.1, 5.1, 5.2], kind: ["p", "q", "p"] };
  const bare = { axes: false, key: false, margin: 0, background: "transparent" };
  const limits = { xlim: [0, 10], ylim: [0, 10] };
  const chart = plot(canvas, {
    formula: "~ a * b",
    data,
    panel,
    backend,
    ...bare,
    ...limits,
    ...more,
  });
  const early = chart.panels();
  const opacitiesIn = (image) => {
    const context = new OffscreenCanvas(100, 100).getContext("2d");
    context.drawImage(image, 0, 0);
    return [21, 71].map((left) => context.getImageData(left, 48, 1, 1).data[3] > 0);
  };
  await chart.settled();
  const seen = [opacitiesIn(canvas)];
  await chart.zoomTo({ xlim: [-5, 5] });
  seen.push(opacitiesIn(canvas), opacitiesIn(await createImageBitmap(await chart.toPNG())));
  const [left] = chart.panels()[0].toPixels(2, 5);
  chart.destroy();
  return { seen, left, none: [...early, ...chart.panels()] };
}

test.each(["cpu", "gpu"])("only the marks cover the page, on the %s", async (backend) => {
  for (const [panel, more] of [
    [{ type: "kernelDensity", h: 2 }, { labels: false }],
    [{ type: "binPlot", breaks: 10 }, { groups: "kind" }],
  ]) {
    expect(await page.evaluate(opacities, backend, panel, more), panel.type).toEqual({
      seen: [
        [true, false],
        [false, true],
        [false, true],
      ],
      left: expect.closeTo(70, 6),
      none: [],
    });
  }
});
