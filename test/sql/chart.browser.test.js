/** A chart in a page, whose rows stay in a database in this process. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";
import { openDuckDB } from "./duckdb.js";

const engine = await openDuckDB();
let browser;
let page;

beforeAll(async () => {
  await engine.query(
    "CREATE TABLE t AS SELECT sin(i) AS x, sin(i) * cos(3 * i) AS y FROM range(50000) r(i)",
  );
  browser = await openBrowser();
  page = await browser.newPage();
  const asText = (_, value) => (typeof value === "bigint" ? String(value) : value);
  await page.exposeFunction("runSql", async (sql) =>
    JSON.stringify(await engine.query(sql), asText),
  );
  await page.evaluate(async () => {
    const { binPlot, plot } = await load("trellis-gl");
    const { sqlTable } = await load("trellis-gl/sql");

    /** `line.intercept` stands in for the database while it is set. */
    globalThis.openChart = async () => {
      const line = { asked: 0, intercept: undefined };
      const query = async (sql, { signal }) => {
        line.asked++;
        return line.intercept ? line.intercept(signal) : JSON.parse(await globalThis.runSql(sql));
      };
      const canvas = document.body.appendChild(document.createElement("canvas"));
      const chart = plot(canvas, {
        formula: "~ x * y",
        data: sqlTable({ table: "t", dialect: "duckdb", query }),
        panel: binPlot({ breaks: 20, statistic: "count" }),
        width: 400,
        height: 300,
      });
      await chart.settled();
      return { chart, line, picture: () => canvas.toDataURL() };
    };
  });
});

afterAll(async () => {
  await browser?.close();
  engine.close();
});

test("other data that a kept zoom shows nothing of is said to be out of view", async () => {
  await engine.query("CREATE TABLE ring AS SELECT sin(i) AS x, cos(i) AS y FROM range(500) r(i)");
  const said = await page.evaluate(async () => {
    const { kernelDensity } = await load("trellis-gl");
    const { sqlTable } = await load("trellis-gl/sql");
    const query = async (sql) => JSON.parse(await globalThis.runSql(sql));
    const { chart } = await globalThis.openChart();
    await chart.zoomTo({ xlim: [-0.3, 0.3], ylim: [-0.3, 0.3] });
    const said = [];
    for (const [table, panel] of [["ring"], ["t", kernelDensity({ n: 10 })], ["ring"]]) {
      await chart.update({ data: sqlTable({ table, dialect: "duckdb", query }), panel });
      said.push((await chart.toSVG()).includes(">No data in view<"));
    }
    chart.destroy();
    return said;
  });
  expect(said).toEqual([true, false, true]);
});

test("a zoom moves the last picture while it waits, and a newer one cancels it", async () => {
  const seen = await page.evaluate(async () => {
    const { chart, line, picture } = await globalThis.openChart();
    const before = picture();
    const asked = new Promise((resolve) => {
      line.intercept = (signal) => new Promise(() => resolve(signal));
    });
    const stale = chart.zoomTo({ xlim: [0, 1], ylim: [0, 1] });
    const signal = await asked;
    for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame);
    const waiting = { moved: picture() !== before, aborted: signal.aborted };

    line.intercept = undefined;
    await Promise.all([stale, chart.zoomTo({ xlim: [-1, 0], ylim: [-1, 1] })]);
    const { xlim, backend } = await chart.read();
    chart.destroy();
    return { waiting, aborted: signal.aborted, xlim, backend };
  });
  const waiting = { moved: true, aborted: false };
  expect(seen).toEqual({ waiting, aborted: true, xlim: [-1, 0], backend: "sql" });
  expect(page.problems).toEqual([]);
});

test("each new view asks once, and an earlier one not at all", async () => {
  const asked = await page.evaluate(async () => {
    const { chart, line } = await globalThis.openChart();
    const counts = [];
    for (const lo of [0, -0.5, 0]) {
      line.asked = 0;
      await chart.zoomTo({ xlim: [lo, 1], ylim: [lo, 1] });
      await chart.settled();
      counts.push(line.asked);
    }
    chart.destroy();
    return counts;
  });
  expect(asked).toEqual([1, 1, 0]);
});

test("a failed query keeps the picture and fires error, and the next one mends it", async () => {
  const seen = await page.evaluate(async () => {
    const { chart, line, picture } = await globalThis.openChart();
    const errors = [];
    chart.on("error", (error) => errors.push(error.code));
    const before = picture();
    line.intercept = () => Promise.reject(new Error("The line is down"));
    const filter = [{ column: "x", range: [0, 1] }];
    const message = await chart.update({ filter }).catch((error) => error.message);
    const kept = picture() === before;

    line.intercept = undefined;
    await chart.update({ filter: [{ column: "x", range: [-1, 0] }] });
    const redrawn = picture() !== before;
    chart.destroy();
    return { errors, message, kept, redrawn };
  });
  const message = expect.stringContaining("The line is down");
  expect(seen).toEqual({ errors: ["query-failed"], message, kept: true, redrawn: true });
  expect(page.problems).toEqual([]);
});
