import { readFile } from "node:fs/promises";
import * as library from "trellis-gl";
import { matrixHandler } from "trellis-gl/handlers";
import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { drawnSpec } from "../../demo/explorer/saved.js";
import { termOfColumn } from "../../demo/explorer/roles.js";
import { SAMPLES } from "../../demo/explorer/samples.js";
import { codeOf, rowsFileOf, tagOf } from "../../demo/explorer/snippets.js";
import { specOf } from "../../src/element/attributes.js";
import { datasetOf, SHOPS } from "./support.js";

const AsyncFunction = (async () => {}).constructor;

/** Runs the copied module with only the names that it imports, and gives the spec that it plots. */
async function specFromCode(subject, text) {
  const code = codeOf(subject);
  const known = {
    ...library,
    matrixHandler,
    plot: (_, spec) => spec,
    readTable: (address, options) => {
      expect(decodeURIComponent(address)).toBe(subject.dataset.origin.name);
      return readTable(new Blob([text]), options);
    },
  };
  const names = [...code.matchAll(/^import \{ (.*) \}/gm)].flatMap(([, list]) => list.split(", "));
  const body = code.replace(/^import .*/gm, "").replace(/^plot\(/m, "return plot(");
  const run = new AsyncFunction("document", ...names, body);
  return run({ querySelector() {} }, ...names.map((name) => known[name]));
}

const svgOf = ({ figure, dataset, theme }) =>
  library.toSVG({ ...drawnSpec(figure), ...figure.view, ...dataset.rows(figure.top), theme });

/** The spec that the copied tag stands for, with the rows of the file that it names. */
async function specFromTag(subject, text) {
  const unescaped = (value) => value.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  const pairs = [...tagOf(subject).matchAll(/^ {2}([\w-]+)=(["'])(.*)\2$/gm)];
  const attributes = Object.fromEntries(pairs.map(([, name, , value]) => [name, unescaped(value)]));
  const element = { getAttribute: (name) => attributes[name] ?? null };
  const spec = specOf(element, { spec: attributes.spec, panel: attributes.panel });
  const file = attributes.src.endsWith(".json") ? rowsFileOf(subject) : text;
  return { ...spec, data: await readTable(new Blob([file]), { timeZone: spec.timeZone }) };
}

const TWO_SHOPS = [{ column: "shop", count: 2, among: ["s7", "s9", "s4"] }];
const BINS = { type: "binPlot", statistic: "count" };

test.each(
  Object.entries({
    "dates in a zone west of UTC, among top values": {
      top: TWO_SHOPS,
      spec: { formula: "~ day * weekday(day) | shop", panel: BINS, timeZone: "America/Chicago" },
    },
    "open ranges, a month and missing values": {
      spec: {
        formula: "~ price * sold",
        panel: { type: "scatter" },
        filter: [
          { column: "price", range: [20, Infinity] },
          { column: "sold", range: [-Infinity, 15] },
          { column: "month(day)", in: [1, null] },
        ],
      },
    },
    "one coordinate, on paper": {
      spec: { formula: "~ price", panel: { type: "histogram" }, width: "85mm", fontSize: "7pt" },
    },
    "a trend and marginals": {
      spec: { formula: "~ price * sold", panel: BINS, marginals: "histogram" },
      trend: { method: "lm" },
    },
    "a zoomed map": {
      spec: { formula: "~ price * sold", panel: { type: "hexBin" }, coords: "map" },
      view: { xlim: [-2000, 2000], ylim: [-900, 900], coords: { type: "map", center: [50, 10] } },
    },
    sectors: { spec: { formula: "~ sold * price", panel: { type: "sectors" }, coords: "polar" } },
    "a ternary plot": {
      spec: { formula: "~ price * sold * day(day)", panel: { type: "scatter" }, coords: "ternary" },
    },
  }),
)("the code and the tag draw %s", async (_, figure) => {
  const dataset = await datasetOf(SHOPS, { read: { timeZone: figure.spec.timeZone } });
  const subject = { figure, dataset };
  const expected = await svgOf(subject);
  expect(await library.toSVG(await specFromCode(subject, SHOPS))).toBe(expected);
  expect(await library.toSVG(await specFromTag(subject, SHOPS))).toBe(expected);
});

test("the zoom of one coordinate leaves the heights to the bars", async () => {
  const figure = {
    spec: { formula: "~ price", panel: { type: "histogram" } },
    view: { xlim: [10, 50], ylim: [0, 3] },
  };
  const { xlim, ylim } = await specFromCode({ figure, dataset: await datasetOf(SHOPS) }, SHOPS);
  expect([xlim, ylim]).toEqual([[10, 50], undefined]);
});

test("the code draws the figure: top values, times, zoom, filter and theme", async () => {
  const figure = {
    top: [{ column: "shop", count: 3 }],
    spec: {
      formula: "~ day * price | shop",
      panel: { type: "binPlot", statistic: "count", breaks: 4 },
      filter: [{ column: "sqrt(sold)", range: [1, 4] }],
    },
    view: { xlim: [Date.UTC(2024, 0, 10), Date.UTC(2024, 1, 10)], ylim: [10, 90] },
  };
  const subject = { figure, dataset: await datasetOf(SHOPS), theme: "dark" };
  const spec = await specFromCode(subject, SHOPS);
  expect(await library.toSVG(spec)).toBe(await svgOf(subject));
  const data = await readTable(new Blob([rowsFileOf(subject)]));
  expect(await library.toSVG({ ...spec, data })).toBe(await svgOf(subject));
  expect(tagOf(subject)).toContain('src="table-rows.json"');
});

test("the code reads a matrix as the explorer does", async () => {
  const sample = SAMPLES.find(({ isMatrix }) => isMatrix);
  const text = await readFile(new URL(sample.url), "utf8");
  const subject = { figure: sample.presets.Heights, dataset: await datasetOf(text, { sample }) };
  const { panels } = await library.compute(await specFromCode(subject, text));
  const [{ x, y, z }] = panels[0].grids;
  expect([x.length, y.length, z[0], z[1]]).toEqual([87, 61, 100, 101]);
  expect(await library.toSVG(await specFromCode(subject, text))).toBe(await svgOf(subject));
});

test("the code and the tag settle what the user settled, and stray text stays a warning", async () => {
  const rows = Array.from(
    { length: 12 },
    (_, i) => `0${1 + (i % 9)}/02/2024,${i === 5 ? "oops" : i}`,
  );
  const text = ["day,v", ...rows].join("\n");
  const dataset = await datasetOf(text, { read: { dateOrder: "dmy" } });
  const subject = {
    figure: { spec: { formula: "~ day * v", panel: { type: "scatter" } } },
    dataset,
  };
  expect(await library.toSVG(await specFromCode(subject, text))).toBe(await svgOf(subject));
  expect(tagOf(subject)).toMatch(/date-order="dmy"\s+formula="~ day \* v"\s+panel="scatter"/);
});

test("names, values and titles stay text", async () => {
  const odd = "</script>`${1}'\\";
  const text = `__proto__,${odd},=1+1\n<b>,1,2\n<b>,2,3\nconstructor,3,1\nrare,4,4\nconstructor,5,2\n`;
  const figure = {
    top: [{ column: "__proto__", count: 2 }],
    spec: {
      formula: `~ ${termOfColumn(odd)} * ${termOfColumn("=1+1")} | __proto__`,
      panel: { type: "scatter" },
      main: `"); throw 1; // &amp; ${odd}\n`,
    },
  };
  const subject = { figure, dataset: await datasetOf(text, { name: `#1 "?<.csv` }) };
  expect(await library.toSVG(await specFromCode(subject, text))).toBe(await svgOf(subject));
  expect(codeOf(subject)).not.toContain("<");
  const tags = tagOf(subject).match(/<[^\s>]*/g);
  expect(tags).toEqual(["<meta", "<script", "</script", "<trellis-plot", "</trellis-plot"]);
});
