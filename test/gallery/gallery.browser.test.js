import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { FIGURE_WIDTH, FIGURES } from "../../demo/gallery/catalog.js";
import { openBrowser } from "../support/browser.js";
import { coarsened, expectAlike } from "./compare.js";
import { snippetFor } from "./render.js";

const BLOCK = 4;
/** SVG strokes its hexagons to hide their seams, which shows in some blocks along a dark rim. */
const MOST_DIFFERENT = 0.002;

let browser;
beforeAll(async () => (browser = await openBrowser()));
afterAll(() => browser?.close());

async function drawFigure(name, changes) {
  const { default: spec } = await load(`/demo/gallery/figures/${name}.js`);
  return (await load("/test/gallery/in-page.js")).bothPictures({ ...spec, ...changes });
}

describe.each(["gpu", "cpu"])("with backend %s", (backend) => {
  let page;
  beforeAll(async () => (page = await browser.newPage()));
  afterAll(() => page?.close());

  test.each(FIGURES)(
    "the canvas and the SVG of $name agree",
    async ({ name, height, warnings, needsCpu }) => {
      const found = await page.evaluate(drawFigure, name, { width: FIGURE_WIDTH, height, backend });
      const [onCanvas, asSvg] = [found.onCanvas, found.asSvg].map((base64) =>
        coarsened(Buffer.from(base64, "base64"), BLOCK),
      );
      const mostPixels = MOST_DIFFERENT * asSvg.width * asSvg.height;
      expectAlike(onCanvas, asSvg, { name: `${name}.${backend}`, threshold: 0.1, mostPixels });
      const fallback = needsCpu && backend === "gpu" ? ["gpu-fallback"] : [];
      expect(found.warnings).toEqual([...warnings, ...fallback]);
      expect(page.problems).toEqual([]);
    },
  );
});

test("the page copies each figure's program, and draws it when it comes near", async () => {
  const page = await browser.newPage({ path: "/demo/gallery.html", width: 1280 });
  const [first, last] = [FIGURES[0].name, FIGURES.at(-1).name];
  await page.waitForSelector(`#${first}[aria-busy=false] canvas`);
  await page
    .browserContext()
    .overridePermissions(browser.origin, ["clipboard-read", "clipboard-sanitized-write"]);
  for (const { name } of FIGURES) {
    // A click of the mouse would scroll to every figure, and draw it.
    await page.$eval(`#${name} .copy`, (button) => button.click());
    const copied = () => page.evaluate(() => navigator.clipboard.readText());
    await expect.poll(copied, { timeout: 60_000 }).toBe(snippetFor(name));
  }

  expect(await page.$(`#${last} canvas`)).toBeNull();
  await page.click(`.contents a[href="#${last}"]`);
  await page.waitForSelector(`#${last}[aria-busy=false] canvas`);
  const errors = await page.$$eval(".example .error", (all) => all.map((one) => one.textContent));
  expect(errors.filter(Boolean)).toEqual([]);
  expect(page.problems).toEqual([]);
});
