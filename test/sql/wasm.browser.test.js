/** The manual's recipe for DuckDB-WASM, as it stands there, in a page with no network. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ROOT } from "../../scripts/project.js";
import { saveExample } from "../docs/pages.js";
import { openBrowser } from "../support/browser.js";
import { ABORTS } from "./shared/aborts.js";

const manual = readFileSync(join(ROOT, "docs/sql.md"), "utf8");
const [, recipe] = /## DuckDB-WASM[^]*?```ts\n([^]*?)```/.exec(manual);

let browser;
let page;

beforeAll(async () => {
  const code = `${recipe}\nglobalThis.app = { database, query, data, distances, fares };`;
  const folder = saveExample({ place: "duckdb-wasm", code });
  browser = await openBrowser();
  page = await browser.newPage({ headers: { "content-security-policy": "connect-src 'self'" } });
  await page.evaluate(async (path) => {
    const place = (id) => `<div id="${id}" style="width: 480px; height: 320px"></div>`;
    document.body.innerHTML = place("distances") + place("fares");
    await load(path);
    const { database, data } = globalThis.app;
    await data.settled();
    globalThis.statements = 0;
    const connect = database.connect.bind(database);
    database.connect = () => {
      globalThis.statements++;
      return connect();
    };
  }, `${folder}/example.js`);
});

afterAll(() => browser?.close());

const picture = () => page.$eval("#fares canvas", (canvas) => canvas.toDataURL());
const statements = () => page.evaluate(() => globalThis.statements);

test("a drag of the mouse paints each step from one scan, and rests on the exact numbers", async () => {
  await page.evaluate(() => {
    const { data } = globalThis.app;
    data.on("change", () => (globalThis.counting = data.count()));
  });
  await page.mouse.move(200, 150);
  await page.mouse.down();
  const asked = [];
  for (const left of [240, 280, 320, 360]) {
    const before = await picture();
    await page.mouse.move(left, 150);
    await expect.poll(picture, { timeout: 120_000 }).not.toBe(before);
    await page.evaluate(() => globalThis.counting);
    asked.push(await statements());
  }
  // The chart and the count ask one each.
  expect(asked).toEqual([2, 2, 2, 2]);
  await page.mouse.up();

  const { range, count, rows, binned, top } = await page.evaluate(async () => {
    const { data, fares } = globalThis.app;
    const [panel] = (await fares.read()).panels;
    return {
      range: data.filter[0].range,
      count: await data.count(),
      rows: panel.rows,
      binned: panel.grids[0].count.reduce((sum, some) => sum + some),
      top: await data.rows({ limit: 1, orderBy: { column: "km", descending: true } }),
    };
  });
  const km = Array.from({ length: 200_000 }, (_, i) => 20 + 15 * Math.sin(i) * Math.cos(i / 7));
  const passing = km.filter((value) => value >= range[0] && value <= range[1]);
  expect(passing.length).toBeGreaterThan(50_000);
  expect([count, rows, binned]).toEqual(Array(3).fill(passing.length));
  expect(top[0].km).toBeCloseTo(
    passing.reduce((most, value) => Math.max(most, value)),
    10,
  );
});

test.each(Object.keys(ABORTS))("duckdbWasmQuery: %s", async (name) => {
  const seen = await page.evaluate(async (name) => {
    const { duckdbWasmQuery } = await load("/src/sql/index.ts");
    const { play } = await load("/test/sql/shared/aborts.js");
    const methods = { run: "send", close: "close" };
    return play(name, duckdbWasmQuery, globalThis.app.database, methods);
  }, name);
  expect(seen).toEqual(ABORTS[name].expected);
});

test("duckdbWasmQuery joins a reply of many batches, and duckdbQuery points to it", async () => {
  const seen = await page.evaluate(async () => {
    const { duckdbQuery } = await load("/src/sql/index.ts");
    const { query, database } = globalThis.app;
    const { numRows } = await query("SELECT * FROM trips");
    try {
      return duckdbQuery(database);
    } catch ({ message }) {
      return { numRows, message };
    }
  });
  expect(seen).toEqual({ numRows: 200_000, message: expect.stringContaining("duckdbWasmQuery") });
});
