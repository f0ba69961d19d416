import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { toHash } from "../../demo/explorer/link.js";
import { workbook } from "../io/workbook.js";
import { download, drawn, drop, savedIn, startSite, textOf, until, valueOf } from "./page.js";

const visit = await startSite();
const EXPLORER = "/demo/index.html";

const named = (name) => `[name="${name}"]`;
const noteOn = (page, name) => textOf(page, `[id="${name}-note"]`);

async function unfold(page, title) {
  await page.focus(`#fields details:has([aria-label="${title}"]) > summary`);
  await page.keyboard.press("Enter");
}

async function enter(page, name, text) {
  await page.$eval(named(name), (box) => (box.focus(), box.select()));
  await page.keyboard.sendCharacter(text);
  await page.keyboard.press("Enter");
}

async function expectNoError(page) {
  await drawn(page);
  expect(await page.$(".explorer .error:not([hidden])")).toBeNull();
}

test("the arrow keys go through every panel of the opening figure, and none gives an error", async () => {
  const page = await visit(EXPLORER);
  await drawn(page);
  await page.focus(`${named("panel")}:checked`);
  const seen = [];
  for (let press = 0; press < 8; press++) {
    await page.keyboard.press("ArrowRight");
    await expectNoError(page);
    seen.push((await noteOn(page, "panel")) || (await savedIn(page)).spec.panel.type);
  }
  expect(seen).toEqual([
    ...["binPlot", "hexBin", "sectors", expect.stringMatching(/^surfaceSmooth$|^Smooth needs/)],
    ...[expect.stringMatching(/^Level needs/), "histogram", "scatter", "kernelDensity"],
  ]);
  const map = await page.$eval(
    `${named("coords")} [value="map"]`,
    (one) => one.disabled && one.text,
  );
  expect(map).toContain("needs a longitude and a latitude");
});

test("a workbook's sheet, typed limits, a trend and a print size reach the saved picture", async () => {
  const page = await visit(EXPLORER + toHash({ version: 1, source: { sample: "meuse" } }));
  const salesIn = (year) => [
    ["Receipt No", "day", "total"],
    ...Array.from({ length: 30 }, (_, i) => [700 + i, new Date(Date.UTC(year, i)), (i % 7) + 0.5]),
  ];
  await drop(page, "sales.xlsx", workbook({ Old: salesIn(2010), New: salesIn(2020) }));
  await until(page, "#warnings", "Set “Sheet” to choose");
  await page.waitForSelector("#sheet:not([hidden])");
  await page.select("#sheet", "New");
  await drawn(page);
  expect(await valueOf(page, "#formula")).toBe("~ day * total");

  await unfold(page, "Axes");
  await enter(page, "xlim.to", "soon");
  expect(await noteOn(page, "xlim")).toContain("“soon” is not a date");
  await enter(page, "xlim.to", "2021");
  await until(page, "#outside", "6 outside");
  expect([await noteOn(page, "xlim"), await valueOf(page, named("xlim.to"))]).toEqual([
    "",
    "2021-12-31",
  ]);

  await page.select(named("z"), "total");
  await unfold(page, "Colour");
  await drawn(page);
  await enter(page, "zlim.to", "4,5");
  await page.waitForFunction(() => location.hash.includes("zlim"));
  await page.select(named("trend"), "lm");
  await unfold(page, "Print");
  await page.select(named("paper"), "85mm");
  await enter(page, "height", "2 in");
  await expectNoError(page);
  const saved = await savedIn(page);
  expect(saved).toMatchObject({ read: { sheet: "New" }, trend: { method: "lm" } });
  expect(saved.spec.zlim).toEqual([0.5, 4.5]);
  const { width, height } = PNG.sync.read((await download(page, "#save-png")).content);
  expect([width, height]).toEqual([1004, 600]);
});
