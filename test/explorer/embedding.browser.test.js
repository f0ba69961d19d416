import { expect, test } from "vitest";
import { startSite, textOf, until } from "./page.js";

const visit = await startSite();

/** A place in the viewport, by shares of an element's box. */
async function placeIn(page, selector, across, down) {
  const { x, y, width, height } = await (await page.$(selector)).boundingBox();
  return [x + across * width, y + down * height];
}

const labelOf = (page) => page.$eval("#map canvas", (canvas) => canvas.ariaLabel);

function untilLabel(page, text) {
  const says = (text) => document.querySelector("#map canvas")?.ariaLabel?.includes(text);
  return page.waitForFunction(says, { polling: 50 }, text);
}

test("the embedding hides topics by its key, and zooms down to a document with its id", async () => {
  const page = await visit("/demo/embedding.html", { height: 800 });
  await untilLabel(page, "2,000,000 rows");
  await page.waitForSelector('#key canvas[aria-label*="rows"]');

  async function expectOneTopic() {
    await page.waitForSelector("#all:enabled");
    await page.waitForFunction(() => !document.querySelector("#count").value.startsWith("2,000"));
    const [count] = (await textOf(page, "#count")).split(" ");
    await untilLabel(page, `${count} rows`);
  }
  // The button that clears a selection appears under this tap, and must not take it for a click.
  await page.touchscreen.tap(...(await placeIn(page, "#key", 0.35, 0.1)));
  await expectOneTopic();
  await page.mouse.click(...(await placeIn(page, "#key", 0.8, 0.1)));
  await untilLabel(page, "2,000,000 rows");
  await page.keyboard.press("Space");
  await page.keyboard.press("Space");
  await expectOneTopic();
  await page.click("#all");
  await untilLabel(page, "2,000,000 rows");

  // Reading by keys finds a place that has rows, wherever the clusters lie.
  await page.focus("#map canvas");
  await page.keyboard.press("Space");
  await until(page, "#map [role=tooltip]", "count");
  const { x, y } = await page.evaluate(() =>
    document.querySelector("#map polygon").getBoundingClientRect().toJSON(),
  );
  await page.mouse.move(x, y);
  for (let turn = 0; turn < 4; turn++) await page.mouse.wheel({ deltaY: -600 });
  await page.keyboard.press("Space");
  await until(page, "#map [role=tooltip]", "score");
  expect(await textOf(page, "#map [role=tooltip]")).toMatch(/topic\s+\w+\s+id\s+[\d,]+\s+score/);

  const before = await labelOf(page);
  await page.mouse.down();
  await page.mouse.move(x + 80, y, { steps: 2 });
  await page.mouse.up();
  await expect.poll(() => labelOf(page), { timeout: 30_000 }).not.toBe(before);
});
