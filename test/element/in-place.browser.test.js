/* global saidBy, show, widget */
/** The tag in other people's pages: its room, its colours, what it says, and what it fetches. */
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { rangeServer, ROWS, wideParquet } from "../io/range-server.js";
import { scratchFolder } from "../io/read.js";
import { openBrowser } from "../support/browser.js";

const MEUSE = `src="/test/fixtures/meuse.csv" formula="~ x * y" backend="cpu"`;
const folder = scratchFolder();

let browser, page, server;
beforeAll(async () => {
  [browser, server] = await Promise.all([openBrowser(), rangeServer()]);
  page = await browser.newPage({ width: 360 });
  await page.evaluate(async () => {
    await load("trellis-gl/element");
    document.body.style.margin = 0;
    globalThis.show = async (html) => {
      document.body.innerHTML = html;
      const tags = [...document.querySelectorAll("trellis-plot")];
      globalThis.widget = tags[0];
      await Promise.allSettled(tags.map((tag) => tag.settled()));
      return tags;
    };
    globalThis.saidBy = (tag) => tag.shadowRoot.querySelector(".frame").innerText;
  });
});
afterAll(async () => {
  server?.close();
  await browser?.close();
});

test("it never overflows a phone, whatever its size, its parent or its message", async () => {
  const tags = [
    `${MEUSE} width="900"`,
    `${MEUSE} width="180mm" style="border: 2px solid"`,
    `${MEUSE} groups="${"long".repeat(100)}"`,
  ].map((attributes) => `<trellis-plot ${attributes} height="200"></trellis-plot>`);
  const parents = [
    (tag) => `<div style="display: flex">${tag}${tag}</div>`,
    (tag) => `<div style="display: flex"><div>${tag}</div></div>`,
    (tag) => `<div style="display: grid; grid-template-columns: 1fr"><div>${tag}</div></div>`,
    (tag) => `<table><tr><td>${tag}</table>`,
  ];
  const html = parents.flatMap((parent) => tags.map(parent)).join("");
  const { pageWidth, boxes } = await page.evaluate(async (html) => {
    const boxes = (await show(html)).map((tag) =>
      [tag, tag.shadowRoot.querySelector("canvas")].map((one) =>
        one.getBoundingClientRect().toJSON(),
      ),
    );
    return { pageWidth: document.documentElement.scrollWidth, boxes };
  }, html);
  expect(pageWidth).toBe(360);
  for (const [host, canvas] of boxes) {
    expect(canvas.width).toBeGreaterThan(170);
    expect(canvas.right).toBeLessThan(host.right + 1);
  }
});

test("lengths of the page work, and a width in pixels comes back with the room", async () => {
  const sizes = await page.evaluate(async (meuse) => {
    const tags = await show(`<div style="width: 300px; height: 150px">
      <trellis-plot ${meuse} width="500"></trellis-plot>
      <trellis-plot ${meuse} width="100%" height="400px"></trellis-plot>
      <trellis-plot ${meuse} width="50%" height="100%"></trellis-plot>
      <div><trellis-plot ${meuse} height="100%"></trellis-plot></div></div>`);
    const sizeOf = async (tag) => {
      await tag.settled();
      return /width="(\d+)" height="(\d+)"/
        .exec(await tag.chart.toSVG())
        .slice(1)
        .join(" by ");
    };
    const narrow = await Promise.all(tags.map(sizeOf));
    document.body.firstChild.style.width = "800px";
    return [...narrow, await sizeOf(widget)];
  }, MEUSE);
  expect(sizes).toEqual(["300 by 320", "300 by 400", "150 by 150", "300 by 320", "500 by 320"]);
});

test("no source and a misspelt attribute are said in place, in the page's colour scheme", async () => {
  const said = await page.evaluate(async () => {
    await show(`<trellis-plot id="a" data-b scr="a.csv" theme="auto"></trellis-plot>`);
    const first = saidBy(widget);
    widget.removeAttribute("scr");
    widget.data = { x: [1, 2] };
    widget.formula = "~ x";
    await widget.settled();
    const mended = saidBy(widget);
    const heard = new Promise((resolve) => widget.addEventListener("warning", resolve));
    widget.setAttribute("pannel", "bin");
    return [first, mended, (await heard).detail.code, saidBy(widget)];
  });
  expect(said).toEqual([
    expect.stringMatching(/no data.* src .*"scr" is unknown. Did you mean "src"\?$/s),
    "",
    "unknown-attribute",
    expect.stringContaining('Did you mean "panel"?'),
  ]);

  await page.evaluate(() => void show(`<trellis-plot theme="auto"></trellis-plot>`));
  await page.waitForFunction(() => saidBy(widget));
  const isWhite = (wanted) => {
    const { backgroundColor } = getComputedStyle(widget.shadowRoot.querySelector(".message"));
    return (backgroundColor === "rgb(255, 255, 255)") === wanted;
  };
  await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
  await page.waitForFunction(isWhite, {}, false);
  await page.evaluate(() => (widget.style.colorScheme = "light"));
  await page.waitForFunction(isWhite, {}, true);
});

test("setting src again retries, and the cure is an attribute", async () => {
  const retry = () =>
    page.evaluate(async () => {
      widget.src = `${widget.src}`;
      const error = await widget.settled().catch((thrown) => thrown);
      return [saidBy(widget), error?.message ?? ""];
    });
  server.serve(() => ({ file: Buffer.from(""), status: 503 }));
  const html = `<trellis-plot src="${server.url}" formula="~ dateOrder"></trellis-plot>`;
  expect(await page.evaluate((html) => show(html).then(() => saidBy(widget)), html)).toMatch("503");

  server.serve(() => ({ file: Buffer.from("dateOrder\n01/02/2024\n") }));
  const cure = expect.stringMatching(/^Column "dateOrder" .* Set date-order="dmy"/);
  expect(await retry()).toEqual([cure, cure]);
  server.serve(() => ({ file: Buffer.from("dateOrder\n2024-02-01\n") }));
  expect(await retry()).toEqual(["", ""]);
  await retry();
  expect(server.requests).toHaveLength(1);
});

test("a page on disk is told that it needs a server", async () => {
  onTestFinished(() => page.evaluate(() => document.body.replaceChildren()));
  const html = `<base href="file://${folder}/"><trellis-plot src="a.csv" formula="~ x"></trellis-plot>`;
  const said = await page.evaluate((html) => show(html).then(() => saidBy(widget)), html);
  expect(said).toMatch(/opened from disk.*needs a server/);
});

test("each column of a Parquet file travels once, and only when it is asked for", async () => {
  const file = await wideParquet(folder);
  server.serve(() => ({ file, headers: { etag: '"1"' } }));
  // Beside its columns, each read fetches the file's head and footer, which weigh half a column.
  const expectColumns = (count) => {
    const columns = server.sent / (8 * ROWS);
    expect(columns).toBeGreaterThan(count);
    expect(columns).toBeLessThan(1.75 * count);
    server.sent = 0;
  };
  const tag = (formula) =>
    `<trellis-plot src="${server.url}.parquet" link="a" formula="${formula}"></trellis-plot>`;
  const rowsAfter = (change) =>
    page.evaluate(`(async () => {
      const [first, second] = document.querySelectorAll("trellis-plot");
      await (${change})(first, second);
      for (const one of [first, second, first]) await one.settled();
      return (await second.chart.read()).panels[0].rows;
    })()`);

  await page.evaluate((html) => show(html).then(() => undefined), tag("~ i") + tag("~ i * n0"));
  expectColumns(2);
  const selectTen = (first) => first.chart.update({ selection: [{ column: "i", range: [0, 9] }] });
  expect(await rowsAfter(selectTen)).toBe(10);
  expect(await rowsAfter((_, second) => (second.formula = "~ n0 * n5"))).toBe(10);
  expectColumns(1);
  expect(await rowsAfter((_, second) => (second.formula = "~ i * n0"))).toBe(10);
  expect(server.sent).toBe(0);

  await rowsAfter((first) => first.chart.update({ selection: null }));
  const filterByAnother = (_, second) =>
    void second.chart.update({ filter: [{ column: "n7", range: [0, 1] }] });
  const passing = Array.from({ length: ROWS }, (_, i) => Math.sin(i + 7)).filter((n) => n >= 0);
  expect(await rowsAfter(filterByAnother)).toBe(passing.length);
  expectColumns(1);
});
