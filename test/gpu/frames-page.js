import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { openBrowser } from "../support/browser.js";

/** Gives each test a fresh page, with `frames.js` as the global `kit`, and a function that runs there. */
export function usePage(driver) {
  const session = {};
  beforeAll(async () => (session.browser = await openBrowser(driver)));
  beforeEach(async () => {
    session.page = await session.browser.newPage();
    await session.page.evaluate(async () => (globalThis.kit = await load("/test/gpu/frames.js")));
  });
  afterEach(async () => {
    expect(session.page.problems).toEqual([]);
    await session.page.close();
  });
  afterAll(() => session.browser?.close());
  return (...args) => session.page.evaluate(...args);
}
