/** Opens the page of a built app, and checks that the library works in it. */
import { PNG } from "pngjs";
import { expect, onTestFinished } from "vitest";

const PATIENCE = { timeout: 120_000 };
const MEUSE_ROWS = 155;
/** Each of these needs another worker than a CSV does. */
const ROWS_OF_BINARY_FILES = { "ordered-pyarrow.parquet": 5, "book.xlsx": 2 };

/** Runs in the page. A reader that has lost its worker still reads, so the worker must be heard. */
function countTablesFromWorkers() {
  window.tablesFromWorkers = 0;
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data }) => {
        if (data.type === "done") window.tablesFromWorkers++;
      });
    }
  };
}

/** `page.problems` lists errors, the library's warnings, and files that were asked for in vain. */
export async function visit(browser, url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.problems = [];
  const note = (problem, address = "") => {
    if (!address.endsWith("favicon.ico")) page.problems.push(`${problem} ${address}`.trim());
  };
  page.on("pageerror", (error) => note(error.message));
  page.on("console", (message) => {
    const isProblem = message.type() === "error" || message.text().startsWith("trellis-gl:");
    if (isProblem) note(message.text(), message.location().url);
  });
  page.on("response", (response) => {
    if (response.status() >= 400) note(response.status(), response.url());
  });
  page.on("requestfailed", (request) => {
    // The reader ends its download itself, also when it has all that it needs.
    const { errorText } = request.failure();
    if (errorText !== "net::ERR_ABORTED") note(errorText, request.url());
  });
  await page.evaluateOnNewDocument(countTablesFromWorkers);
  await page.goto(String(url));
  return page;
}

export const tablesFromWorkers = (page) => page.evaluate(() => window.tablesFromWorkers);

/** Text and frames are grey, so colour means that data was drawn. */
export function colouredShare(png) {
  const { data } = PNG.sync.read(Buffer.from(png));
  let coloured = 0;
  for (let i = 0; i < data.length; i += 4) if (Math.abs(data[i] - data[i + 2]) > 40) coloured++;
  return coloured / (data.length / 4);
}

export async function expectPicture(page, selector) {
  const element = await page.waitForSelector(selector, { visible: true, ...PATIENCE });
  await expect
    .poll(async () => colouredShare(await element.screenshot()), PATIENCE)
    .toBeGreaterThan(0.003);
}

/** Runs in the page. */
async function plotCsv(backend) {
  const { kernelDensity, plot, readTable } = window.library;
  const target = document.body.appendChild(document.createElement("div"));
  target.id = "chart";
  const data = await readTable("meuse.csv");
  const spec = { formula: "~ x * y", data, panel: kernelDensity({ n: 64 }), backend };
  const chart = plot(target, { ...spec, width: 400, height: 300 });
  await chart.settled();
  const result = await chart.read();
  return { backend: result.backend, rows: result.panels[0].rows };
}

/** Plots a CSV by the `window.library` of the page. */
export async function expectCsvPlot(page, backend) {
  await page.waitForFunction(() => window.library, PATIENCE);
  expect(await page.evaluate(plotCsv, backend)).toEqual({ backend, rows: MEUSE_ROWS });
  await expectPicture(page, "#chart");
}

/** Runs in the page. */
async function plotByTag() {
  const tag = `<trellis-plot src="meuse.csv" formula="zinc ~ x * y" panel="hex" height="300">`;
  document.body.insertAdjacentHTML("beforeend", `${tag}</trellis-plot>`);
  const widget = document.querySelector("trellis-plot");
  await widget.settled();
  return (await widget.chart.read()).panels[0].rows;
}

/** Runs in the page. */
async function countRows(file) {
  return Object.values(await window.library.readTable(file))[0].length;
}

/** The GPU, the tag, and the workers of other formats all load and work. */
export async function expectWholeLibrary(page) {
  await expectCsvPlot(page, "gpu");
  expect(await page.evaluate(plotByTag)).toBe(MEUSE_ROWS);
  await expectPicture(page, "trellis-plot");
  for (const [file, rows] of Object.entries(ROWS_OF_BINARY_FILES)) {
    expect(await page.evaluate(countRows, file), file).toBe(rows);
  }
  expect(page.problems).toEqual([]);
  expect(await tablesFromWorkers(page)).toBe(2 + Object.keys(ROWS_OF_BINARY_FILES).length);
}
