import { PNG } from "pngjs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";

const PATIENCE = { timeout: 120_000, interval: 300 };

let browser;
beforeAll(async () => (browser = await openBrowser()));
afterAll(() => browser?.close());

/** The land, the sea and the names are grey or nearly so, and only the orders have a colour. */
async function colouredShare(page) {
  const map = await page.$("#map");
  const { data } = PNG.sync.read(
    Buffer.from(await map.screenshot({ captureBeyondViewport: false })),
  );
  const coloured = data.filter((red, i) => i % 4 === 0 && data[i + 1] - red > 30);
  return coloured.length / (data.length / 4);
}

test("the map's page draws its orders, and few of them at night", async () => {
  const page = await browser.newPage({ path: "/demo/map.html", width: 480, height: 1000 });
  await page.waitForSelector("#counting", { hidden: true });
  await expect.poll(() => colouredShare(page), PATIENCE).toBeGreaterThan(0.12);

  await page.$eval("#hour", (slider) => {
    slider.value = "3";
    slider.dispatchEvent(new Event("input"));
  });
  expect(await page.$eval("#hours", (hours) => hours.textContent)).toBe("03:00 to 06:00 Eastern");
  await expect.poll(() => colouredShare(page), PATIENCE).toBeLessThan(0.06);
  expect(await page.$eval("#error", (error) => error.textContent)).toBe("");
});
