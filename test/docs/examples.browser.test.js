import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";
import { EXAMPLES, saveExample } from "./pages.js";

let browser;
beforeAll(async () => (browser = await openBrowser()));
afterAll(() => browser?.close());

/** Runs in the page. A plot whose error nobody listens for reports it on the console. */
async function run(path, ids) {
  globalThis.complaints = [];
  console.warn = console.error = (...parts) => globalThis.complaints.push(parts.join(" "));
  for (const id of ids) document.body.appendChild(document.createElement("div")).id = id;
  await load(path);
}

/** Runs in the page: whether something went wrong, or there are plots and each has a picture. */
function hasEnded() {
  const canvasesIn = (root) =>
    [...root.querySelectorAll("*")].flatMap((element) => {
      if (element.shadowRoot) return canvasesIn(element.shadowRoot);
      // A map's WebGL canvas cannot be read between frames, so its plot is known by its key.
      return element.matches("canvas:not(.maplibregl-canvas)") ? element : [];
    });
  const isDrawn = (canvas) => {
    const probe = new OffscreenCanvas(8, 8).getContext("2d");
    if (canvas.width > 0 && canvas.height > 0) probe.drawImage(canvas, 0, 0, 8, 8);
    return probe.getImageData(0, 0, 8, 8).data.some((byte) => byte > 0);
  };
  // A plot may have a second canvas over its picture, which stays clear.
  const holders = new Set(canvasesIn(document).map((canvas) => canvas.parentNode));
  const isDone =
    holders.size > 0 && [...holders].every((holder) => canvasesIn(holder).some(isDrawn));
  return isDone || globalThis.complaints.length > 0;
}

test.each(EXAMPLES.filter(({ usesPage }) => usesPage))("$place runs in a page", async (example) => {
  const lookups = example.code.matchAll(/(?:querySelector\("#|getElementById\(")([\w-]+)"/g);
  const ids = [...new Set(Array.from(lookups, ([, id]) => id))];
  // An example must not use the network.
  const headers = { "content-security-policy": "connect-src 'self' blob: data:" };
  const page = await browser.newPage({ headers });
  try {
    await page.evaluate(run, `${saveExample(example)}/example.js`, ids);
    await page.waitForFunction(hasEnded, { polling: 100 });
    expect([...(await page.evaluate(() => globalThis.complaints)), ...page.problems]).toEqual([]);
  } finally {
    await page.close();
  }
});
