import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { DRIVERS, openBrowser } from "../support/browser.js";
import { CASES, hasGpuPass } from "./cases.js";

describe.each(DRIVERS)("on %s", (driver) => {
  let browser, page;
  beforeAll(async () => {
    browser = await openBrowser(driver);
    page = await browser.newPage();
  });
  afterAll(() => browser?.close());

  test.each(CASES.map((one) => [one.title, one]))("%s", async (title, one) => {
    const outcome = await page.evaluate(
      async (title) => (await load("/test/reference/cases.js")).runCase(title, "gpu"),
      title,
    );
    expect(outcome).toEqual({ faults: [], backend: hasGpuPass(one) ? "gpu" : "cpu" });
    expect(page.problems).toEqual([]);
  });
});
