import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { drag, startSite, textOf, until } from "./page.js";

const visit = await startSite();
const FLIGHTS = new URL("../../node_modules/vega-datasets/data/flights-5k.json", import.meta.url);

test("a page's header links to every page, and marks its own", async () => {
  const page = await visit("/demo/linked.html");
  await until(page, ".site-header nav", "Benchmark");
  expect(await page.$$eval(".site-header nav a", (links) => links.length)).toBe(8);
  expect(await textOf(page, '.site-header [aria-current="page"]')).toBe("Linked");

  await page.setViewport({ width: 320, height: 640 });
  const linksInView = () =>
    page.$$eval(".site-header nav a", (links) => {
      const boxes = links.map((link) => link.getBoundingClientRect());
      return boxes.filter(({ width, right }) => width > 0 && right <= innerWidth).length;
    });
  expect(await linksInView()).toBe(0);
  await page.click(".page-menu");
  expect(await linksInView()).toBe(8);
});

test("the flights page opens on Auto, and then draws on the backend chosen, with both times", async () => {
  const page = await visit("/demo/flights.html");
  await until(page, "#means output strong", "CPU");
  expect(await page.$eval("#backend :checked", ({ value }) => value)).toBe("auto");
  await page.click('#backend [value="gpu"]');
  await until(page, "#means output strong", "GPU");
  for (const figure of ["#density", "#means"]) {
    expect(await textOf(page, `${figure} output`)).toMatch(/^CPU [\d.]+ m?s\s+GPU [\d.]+ m?s$/);
  }
});

test("the linked dashboard follows the mouse, a finger and the keys", async () => {
  const page = await visit("/demo/linked.html", { height: 1100 });
  const { date, delay } = await readTable(FLIGHTS);
  const count = async () => Number((await textOf(page, "#count")).replace(/\D/g, ""));
  const countAfter = async (act) => {
    const before = await textOf(page, "#count");
    await act();
    const hasChanged = (before) => document.querySelector("#count").innerText !== before;
    await page.waitForFunction(hasChanged, {}, before);
    return count();
  };
  const pointIn = async (id, across, down) => {
    const { x, y, width, height } = await (await page.$(id)).boundingBox();
    return { x: x + across * width, y: y + down * height };
  };
  await until(page, "#rows tr", String(Math.max(...delay)));
  await page.waitForFunction(() => document.querySelectorAll(".plot [role=status]").length >= 5);
  await page.waitForFunction(() => document.querySelectorAll("canvas[aria-label]").length === 5);
  expect(await count()).toBe(5000);

  // The others follow while the button is still down.
  const picture = await page.$eval("#means canvas", (canvas) => canvas.toDataURL());
  const [from, to] = [await pointIn("#delay", 0.4, 0.3), await pointIn("#delay", 0.7, 0.3)];
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  const brushed = await countAfter(() => page.mouse.move(to.x, to.y));
  const isRedrawn = (picture) => document.querySelector("#means canvas").toDataURL() !== picture;
  await page.waitForFunction(isRedrawn, { polling: 50 }, picture);
  await page.mouse.up();
  expect(brushed).toBeLessThan(5000);
  const nudged = await countAfter(async () => {
    for (let i = 0; i < 3; i++) await page.keyboard.press("ArrowRight");
  });
  expect(nudged).toBeLessThan(brushed);

  const touches = await page.createCDPSession();
  const touch = (type, ...touchPoints) =>
    touches.send("Input.dispatchTouchEvent", { type, touchPoints });
  expect(await countAfter(() => page.click("#clear"))).toBe(5000);
  const swiped = await countAfter(async () => {
    await touch("touchStart", await pointIn("#hour", 0.5, 0.3));
    for (const across of [0.6, 0.7]) await touch("touchMove", await pointIn("#hour", across, 0.3));
    await touch("touchEnd");
  });
  expect(swiped).toBeLessThan(2500);
  await page.click("#clear");
  await until(page, "#count", "5,000");

  await page.focus("#week");
  const inWeek = await countAfter(() => page.keyboard.press("ArrowRight"));
  expect([await textOf(page, "#dates"), inWeek]).toEqual([
    "2001-01-01 to 2001-01-07",
    date.filter((time) => time < Date.UTC(2001, 0, 8)).length,
  ]);
  await page.click("#play");
  await page.waitForFunction(() => document.querySelector("#week").valueAsNumber > 3);
  await page.click("#clear");
  await until(page, "#count", "5,000");

  // A pan shows bins beyond the first limits, where the flights are few.
  await page.keyboard.down("Shift");
  await drag(page, "#shares canvas", [
    [0.4, 0.1],
    [0.4, 0.8],
  ]);
  await page.keyboard.up("Shift");
  await until(page, "#shares", "Reset view");
  await page.waitForFunction(() => {
    const canvas = document.querySelector("#shares canvas");
    const [width, height] = [canvas.width, canvas.height];
    const top = canvas
      .getContext("2d")
      .getImageData(0.2 * width, 0.1 * height, width / 2, height / 2);
    const coloured = top.data.filter((red, i) => i % 4 === 0 && red < top.data[i + 1] - 20).length;
    return coloured > 0 && coloured < (0.1 * top.data.length) / 4;
  });
  expect(await textOf(page, "#error")).toBe("");
});
