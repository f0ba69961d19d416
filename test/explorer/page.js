/** What a user does on the pages, and what they then see. */
import { afterAll, expect, onTestFinished } from "vitest";
import { fromHash } from "../../demo/explorer/link.js";
import { openBrowser } from "../support/browser.js";

/**
 * Runs in the page. It keeps what is saved, and stands 5,000 flights in for the three million,
 * unless the address has `?all-flights`.
 */
function prepare() {
  const realFetch = fetch;
  const flights = location.search === "?all-flights" ? "flights-3m.parquet" : "flights-5k.json";
  globalThis.fetch = (address, options) =>
    realFetch(String(address).replace("flights-3m.parquet", flights), options);
  globalThis.downloads = [];
  HTMLAnchorElement.prototype.click = function () {
    globalThis.downloads.push({ name: this.download, href: this.href });
  };
}

/** Gives the function that opens a page. A page's uncaught errors fail its test. */
export async function startSite() {
  const browser = await openBrowser();
  afterAll(() => browser.close());
  return async (path, options) => {
    const page = await browser.newPage({
      path,
      width: 1280,
      height: 700,
      beforeLoad: prepare,
      ...options,
    });
    onTestFinished(async () => {
      await page.close();
      expect(page.problems).toEqual([]);
    });
    return page;
  };
}

export const textOf = (page, selector) => page.$eval(selector, (found) => found.innerText);
export const valueOf = (page, selector) => page.$eval(selector, (found) => found.value);
export const savedIn = async (page) => fromHash(await page.evaluate(() => location.hash));

export const chipsIn = (page) =>
  page.$$eval("#filters button", (chips) => chips.map((chip) => chip.textContent));

/** The selector of a column's card in the list of filters. */
export const card = (name) => `.column[aria-label="${name}"]`;

/** The values that a column's card lists, with their counts. */
export async function countsIn(page, name) {
  const lines = await page.$$eval(`${card(name)} .value:not([hidden])`, (all) =>
    all.map((line) => [line.children[1].textContent, line.children[2].textContent]),
  );
  return Object.fromEntries(lines.map(([value, count]) => [value, +count.replaceAll(",", "")]));
}

export function until(page, selector, text) {
  const shows = (selector, text) => document.querySelector(selector)?.innerText.includes(text);
  return page.waitForFunction(shows, { polling: 50 }, selector, text);
}

export function drawn(page) {
  return page.waitForSelector('.stage:has(#curtain[hidden]) #figure[aria-busy="false"]');
}

/** Waits for the figure, and for the list of columns and the table of rows too. */
export async function atRest(page) {
  await drawn(page);
  // The list learns which columns are in view only as a frame is laid out.
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  await page.waitForSelector('.explorer:not(:has([aria-busy="true"]))');
}

/** `content` is text, or bytes. */
export async function drop(page, name, content) {
  await page.evaluate(
    (name, base64) => {
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([bytes], name));
      for (const type of ["dragover", "drop"]) {
        document.body.dispatchEvent(
          new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }),
        );
      }
    },
    name,
    Buffer.from(content).toString("base64"),
  );
}

export async function typeFormula(page, formula) {
  await page.$eval("#formula", (input) => (input.focus(), input.select()));
  await page.keyboard.sendCharacter(formula);
  await page.keyboard.press("Enter");
}

/** Through points that are given as shares of the element's box. */
export async function drag(page, selector, points) {
  const { x, y, width, height } = await (await page.$(selector)).boundingBox();
  for (const [i, [across, down]] of points.entries()) {
    await page.mouse.move(x + across * width, y + down * height, { steps: 3 });
    if (i === 0) await page.mouse.down();
  }
  await page.mouse.up();
}

/** Presses a button, and gives the file that it saves. */
export async function download(page, selector) {
  await page.click(selector);
  return savedFile(page);
}

export async function savedFile(page) {
  await page.waitForFunction(() => globalThis.downloads.length > 0);
  const { name, bytes } = await page.evaluate(async () => {
    const { name, href } = globalThis.downloads.pop();
    return { name, bytes: [...new Uint8Array(await (await fetch(href)).arrayBuffer())] };
  });
  return { name, content: Buffer.from(bytes) };
}

export const cellsIn = async (page) => String((await download(page, "#save-csv")).content);
