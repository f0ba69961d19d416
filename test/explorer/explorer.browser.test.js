import { readFile } from "node:fs/promises";
import { PNG } from "pngjs";
import { compute } from "trellis-gl";
import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { toHash } from "../../demo/explorer/link.js";
import { readableCSV } from "../../src/plot/readable.js";
import { PINNED } from "./links.js";
import { cellsIn, download, drag, drawn, drop, savedIn, startSite } from "./page.js";
import { textOf, typeFormula, until, valueOf } from "./page.js";
import { SHOPS } from "./support.js";

const visit = await startSite();
const EXPLORER = "/demo/index.html";
const MEUSE = await readFile(new URL("../fixtures/meuse.csv", import.meta.url), "utf8");

test("a new user drops a file, changes the plot, zooms, exports and reopens the link", async () => {
  const page = await visit(EXPLORER);
  await drawn(page);
  expect(await savedIn(page)).toMatchObject({
    source: { sample: "flights" },
    top: [{ column: "origin", count: 6 }],
    spec: { formula: "~ distance * delay | origin" },
  });
  expect((await savedIn(page)).spec).not.toHaveProperty("backend");
  await page.click('#backend [value="gpu"]');
  await until(page, "#status strong", "GPU");
  expect(await textOf(page, "#status")).toMatch(
    /of 5,000 rows \(top 6 of origin\).*CPU \d.*GPU \d/s,
  );
  await page.click("#presets button:last-child");
  await drawn(page);
  const { formula, backend } = (await savedIn(page)).spec;
  expect([formula, backend]).toEqual(["delay ~ date * distance", "gpu"]);

  await drop(page, "soil.csv", MEUSE);
  await until(page, "#status", "155 rows");
  expect(await valueOf(page, "#formula")).toBe("cadmium ~ x * y");

  await page.select('[name="z"]', "zinc");
  await page.select('[name="condition1"]', "ffreq");
  await page.click('[value="binPlot"]');
  await page.select('[name="panel.statistic"]', "max");
  await page.select('[name="colRegions"]', "magma");
  await page.focus('.field:not([hidden]) [name="panel.breaks"]');
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  await drawn(page);

  await page.focus("#figure canvas");
  await page.keyboard.press("+");
  await page.waitForFunction(() => location.hash.includes("view"));
  const { spec, view } = await savedIn(page);
  expect(spec).toEqual({
    formula: "zinc ~ x * y | ffreq",
    panel: { type: "binPlot", statistic: "max", breaks: 10 },
    colRegions: "magma",
    aspect: "iso",
  });
  const data = await readTable(new Blob([MEUSE]));
  const cells = await cellsIn(page);
  expect(cells).toBe(readableCSV(await compute({ ...spec, ...view, data })));
  expect(cells).not.toBe(readableCSV(await compute({ ...spec, data })));

  const png = await download(page, "#save-png");
  const width = await page.$eval("#figure", (figure) => figure.clientWidth);
  expect([png.name, PNG.sync.read(png.content).width]).toEqual(["soil-figure.png", 2 * width]);
  expect(String((await download(page, "#save-svg")).content)).toMatch(/<svg.*ffreq/s);

  await page.click("#share-link");
  const reopened = await visit(EXPLORER + new URL(await textOf(page, "#snippet")).hash);
  await until(reopened, "#curtain", "This figure needs soil.csv");
  await drop(reopened, "wrong.csv", "");
  await until(reopened, "#curtain", "could not be read");
  await drop(reopened, "soil.csv", MEUSE);
  await drawn(reopened);
  expect(await cellsIn(reopened)).toBe(cells);

  await reopened.click("#reset");
  expect(await cellsIn(reopened)).toBe(readableCSV(await compute({ ...spec, data })));
});

test("a pinned link, a brush, a faulty formula, and back and forward", async () => {
  const page = await visit(EXPLORER + PINNED.meuse);
  await drawn(page);
  const zinc = (await readTable(new Blob([MEUSE]))).zinc;
  const passing = `${zinc.filter((value) => value >= 200).length} of 155 rows`;
  expect(await textOf(page, "#status")).toContain(passing);
  const cells = await cellsIn(page);
  expect(cells).toMatch(/,179000,179500,330375,330000,330750,/);

  await typeFormula(page, "zink ~ x * y");
  expect(await textOf(page, "#formula-error")).toContain('Did you mean "zinc"?');
  expect(await page.evaluate(() => location.hash)).toBe(PINNED.meuse);
  await typeFormula(page, "log(lead) ~ x * y");
  await drawn(page);
  expect(await valueOf(page, '[name="z"]')).toBe("log(lead)");

  await page.click('#tool [value="box"]');
  await drawn(page);
  await drag(page, "#figure canvas", [
    [0.2, 0.3],
    [0.5, 0.8],
  ]);
  await page.waitForSelector("#filters button:nth-child(3)");
  await drawn(page);
  const { spec } = await savedIn(page);
  expect(spec.filter.map(({ column }) => column)).toEqual(["zinc", "x", "y"]);
  expect(await textOf(page, "#status")).not.toContain(passing);

  await page.evaluate(() => history.go(-2));
  await page.waitForFunction(() => document.querySelector("#formula").value.startsWith("zinc"));
  expect(await cellsIn(page)).toBe(cells);
  await page.evaluate(() => history.go(2));
  await page.waitForSelector("#filters button:nth-child(3)");
  for (let left = 3; left > 0; left--) await page.click("#filters button");
  await drawn(page);
  expect(await textOf(page, "#status")).toMatch(/^155 rows/);
});

test("a slider redraws as it moves, and is one step of the history", async () => {
  const page = await visit(EXPLORER + PINNED.bare);
  await drawn(page);
  await page.click('[value="hexBin"]');
  await drawn(page);
  const picture = () => page.$eval("#figure canvas", (canvas) => canvas.toDataURL());
  const steps = () => page.evaluate(() => history.length);
  const before = { picture: await picture(), steps: await steps() };
  const { x, y, height } = await (await page.$('[name="panel.bins"]')).boundingBox();
  await page.mouse.move(x + 40, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 10, y + height / 2, { steps: 3 });
  await drawn(page);
  expect(await picture()).not.toBe(before.picture);
  await page.mouse.up();
  expect(await steps()).toBe(before.steps + 1);
});

test("an ambiguous file is settled in place, its warnings show, and its text stays text", async () => {
  const page = await visit(EXPLORER + PINNED.bare);
  const name = "<img src=x>";
  const rows = Array.from(
    { length: 12 },
    (_, i) => `05/0${1 + (i % 9)}/2024\t1,${100 + i}\t${i ? i * i : "oops"}`,
  );
  await drop(page, `${name}.csv`, [`day\tsum\t${name}`, ...rows].join("\n"));
  await until(page, "#curtain", 'Column "day" is ambiguous');
  await page.click('#curtain [value="mdy"]');
  await until(page, "#curtain", 'Column "sum" is ambiguous');
  await page.click('#curtain [value=","]');
  await until(page, "#warnings", name);
  await page.select('[name="y"]', `\`${name}\``);
  await page.click('[value="binPlot"]');
  expect((await savedIn(page)).read).toEqual({ dateOrder: "mdy", decimal: "," });
  const { day } = await readTable(new Blob([await cellsIn(page)]));
  expect(new Date(Math.min(...day)).getUTCMonth()).toBe(4);
  expect(await page.$("img")).toBeNull();
});

test("the copied tag draws the same numbers in the widget", async () => {
  const spec = {
    formula: "sold ~ day * price | shop",
    panel: { type: "binPlot", statistic: "sum", breaks: 3 },
    main: `"it's" &amp; </trellis-plot>`,
  };
  const top = [{ column: "shop", count: 2 }];
  const page = await visit(
    EXPLORER + toHash({ version: 1, source: { file: "shops.csv" }, top, spec }),
  );
  await until(page, "#curtain", "shops.csv");
  await drop(page, "shops.csv", SHOPS);
  await drawn(page);
  const cells = await cellsIn(page);
  await page.click("#share-code");
  await page.click('#share-kind [value="tag"]');
  const file = await download(page, "#save-rows");
  const widget = await page.evaluate(
    async (html, rows) => {
      await load("trellis-gl/element");
      const tag = new DOMParser().parseFromString(html, "text/html").querySelector("trellis-plot");
      const src = tag.getAttribute("src");
      tag.setAttribute("src", URL.createObjectURL(new Blob([rows])));
      await document.body.appendChild(tag).settled();
      const { main } = JSON.parse(tag.getAttribute("spec"));
      const { readableCSV } = await load("/src/plot/readable.ts");
      return { src, main, cells: readableCSV(await tag.chart.read()) };
    },
    await textOf(page, "#snippet"),
    String(file.content),
  );
  expect([widget.src, widget.main, widget.cells]).toEqual([file.name, spec.main, cells]);
});

test("?file opens a file of the page's own server, and of no other", async () => {
  const page = await visit(`${EXPLORER}?file=../test/fixtures/meuse.csv`);
  await until(page, "#status", "155 rows");
  expect(await page.title()).toContain("meuse.csv");

  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  // The same test server under another name is another origin.
  const { origin, port } = new URL(page.url());
  await page.goto(`${origin}${EXPLORER}?file=//localhost:${port}/test/fixtures/meuse.csv`);
  await until(page, "#curtain", "this page's own server");
  expect(requests.filter((address) => address.startsWith("http://localhost"))).toEqual([]);
});

test("on a phone with no WebGL2, a link for the GPU still draws, and every control has a name", async () => {
  const { spec } = JSON.parse(decodeURIComponent(PINNED.meuse.slice("#spec=".length)));
  const hash = toHash({
    version: 1,
    source: { sample: "meuse" },
    spec: { ...spec, backend: "gpu" },
  });
  function beforeLoad() {
    for (const { prototype } of [HTMLCanvasElement, OffscreenCanvas]) {
      const { getContext } = prototype;
      prototype.getContext = function (kind, options) {
        return kind === "webgl2" ? null : getContext.call(this, kind, options);
      };
    }
  }
  const page = await visit(EXPLORER + hash, { width: 360, beforeLoad });
  await until(page, "#warnings", "no WebGL2");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  await page.click('#side [value="options"]');
  const flat = (node) => [node, ...(node.children ?? []).flatMap(flat)];
  const controls = flat(await page.accessibility.snapshot()).filter(({ role }) =>
    ["button", "combobox", "slider", "textbox", "checkbox", "radio"].includes(role),
  );
  expect(controls.length).toBeGreaterThan(30);
  expect(controls.filter(({ name }) => !name)).toEqual([]);

  await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
  await page.waitForFunction(
    () =>
      document.querySelector("#figure canvas").getContext("2d").getImageData(0, 0, 1, 1).data[0] <
      40,
  );
});

test("a time zone places the file's clock times and the figure's, and a link keeps it", async () => {
  const log = "when,n\n2024-07-01 08:00,1\n2024-07-02T08:00Z,2\n2024-07-03 08:00,3\n";
  const page = await visit(EXPLORER + toHash({ version: 1, source: { file: "log.csv" } }));
  await until(page, "#curtain", "log.csv");
  await drop(page, "log.csv", log);
  await drawn(page);
  await page.click('[value="binPlot"]');
  await page.select('[name="condition1"]', "hour(when)");
  const hoursIn = async (page) =>
    (await cellsIn(page))
      .trim()
      .split("\n")
      .map((line) => line.split(",")[0]);
  expect((await hoursIn(page)).slice(1)).toEqual(["8", "8", "8"]);

  await page.select('[name="timeZone"]', "Asia/Tokyo");
  await drawn(page);
  expect((await hoursIn(page)).slice(1)).toEqual(["8", "8", "17"]);

  const reopened = await visit(EXPLORER + toHash(await savedIn(page)));
  await until(reopened, "#curtain", "log.csv");
  await drop(reopened, "log.csv", log);
  await drawn(reopened);
  expect((await hoursIn(reopened)).slice(1)).toEqual(["8", "8", "17"]);
});

test("a link to a zoomed map holds the plane that its view is in", async () => {
  const spec = {
    formula: "~ longitude * latitude",
    panel: { type: "binPlot", breaks: 9 },
    coords: "map",
  };
  const page = await visit(EXPLORER + toHash({ version: 1, source: { sample: "zipcodes" }, spec }));
  await drawn(page);
  await page.focus("#figure canvas");
  await page.keyboard.press("+");
  await page.waitForFunction(() => location.hash.includes("view"));
  const saved = await savedIn(page);
  expect(saved.view.coords.center).toHaveLength(2);
  const cells = await cellsIn(page);

  const reopened = await visit(EXPLORER + toHash(saved));
  await drawn(reopened);
  expect(await cellsIn(reopened)).toEqual(cells);
});
