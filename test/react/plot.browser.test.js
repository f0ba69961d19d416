/* global complaints, counter, element, gl, h, paints, Plot, React, render, rest, root, rows */
import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { Plot as ServerPlot } from "trellis-gl/react";
import { openBrowser } from "../support/browser.js";

async function setUp() {
  const React = (await load("react")).default;
  const client = (await load("react-dom/client")).default;
  const [{ Plot }, gl] = await Promise.all([load("trellis-gl/react"), load("trellis-gl")]);
  const x = Array.from({ length: 100 }, (_, i) => i);
  const rows = { x, y: x.map((value) => value % 10) };
  Object.assign(globalThis, { React, client, Plot, gl, rows, h: React.createElement });

  console.warn = console.error = (...parts) => complaints.push(parts.join(" "));
  const { drawImage } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.drawImage = function (...args) {
    globalThis.paints += this.canvas.isConnected;
    drawImage.apply(this, args);
  };
  // React renders in tasks of its own, and a chart then draws within a few frames.
  globalThis.rest = async () => {
    for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame);
  };
  globalThis.render = (tree) => {
    globalThis.root ??= client.createRoot(element);
    return new Promise((resolve) => {
      root.render(h(React.StrictMode, null, h("main", { ref: () => void resolve() }, tree)));
    });
  };
}

let browser, page;
beforeAll(async () => {
  browser = await openBrowser();
  page = await browser.newPage();
  await page.evaluate(setUp);
});
afterAll(() => browser?.close());

beforeEach(() =>
  page.evaluate(() => {
    const element = document.body.appendChild(document.createElement("div"));
    Object.assign(globalThis, { element, root: undefined, paints: 0, complaints: [] });
  }),
);

afterEach(async () => {
  const left = await page.evaluate(() => {
    root.unmount();
    element.remove();
    return complaints;
  });
  expect(left).toEqual([]);
});

test("an inline spec redraws only when it changes, keeps the zoom, and loses what it drops", async () => {
  const seen = await page.evaluate(async () => {
    const ref = React.createRef();
    const views = [];
    const show = async (options) => {
      const panel = gl.hexBin({ statistic: "count" });
      const spec = { data: { ...rows }, formula: "~ x * y", panel, tooltip: () => "", ...options };
      await render(h(Plot, { spec, ref, onView: ({ xlim }) => views.push(xlim) }));
      const { xlim, ylim } = await ref.current.read();
      return { xlim, top: ylim[1], paints };
    };
    await show({ ylim: [0, 50] });
    await ref.current.zoomTo({ xlim: [10, 20] });
    await ref.current.settled();
    globalThis.paints = 0;
    const steps = [await show({ ylim: [0, 50] }), await show({})];
    const chart = ref.current;
    const canvases = element.querySelectorAll("canvas[role=img]").length;
    await render(null);
    const { code } = await chart.read().catch((error) => error);
    return { steps, views, canvases, after: [code, ref.current, element.innerHTML] };
  });
  expect(seen).toEqual({
    steps: [
      { xlim: [10, 20], top: 50, paints: 0 },
      { xlim: [10, 20], top: expect.toSatisfy((top) => top < 12), paints: 1 },
    ],
    views: [[10, 20]],
    canvases: 1,
    after: ["destroyed", null, "<main></main>"],
  });
});

test("handlers that set state cause no redraw, even of inline functions and rows", async () => {
  await page.evaluate(async () => {
    const ref = React.createRef();
    function App() {
      const [hovered, onHover] = React.useState(null);
      const spec = {
        data: { x: [...rows.x], y: [...rows.y] },
        formula: "~ x * y",
        panel: gl.binPlot({ breaks: 1, statistic: "count" }),
        "scales.x.format": (value) => `${value} km`,
        tooltip: () => `Rows: ${hovered?.count}`,
      };
      return [h(Plot, { key: 0, spec, ref, onHover }), h("output", { key: 1 }, hovered?.count)];
    }
    await render(h(App));
    await ref.current.settled();
    globalThis.paints = 0;
  });
  await page.mouse.move(400, 200);
  await page.waitForFunction(() => element.querySelector("output").textContent === "100");
  await page.mouse.move(0, 0);
  expect(await page.evaluate(() => rest().then(() => paints))).toBe(0);
});

test("an error reaches the app once, and the last picture stays", async () => {
  const seen = await page.evaluate(async () => {
    const ref = React.createRef();
    const codes = [];
    function App({ options }) {
      const [, setError] = React.useState();
      const onError = (error) => {
        codes.push(error.code);
        setError(error);
      };
      const spec = { data: rows, formula: "~ x * y", "scales.format": (x) => `${x}`, ...options };
      return h(Plot, { spec, ref, onError });
    }
    const pictureOf = async (options) => {
      await render(h(App, { options }));
      await ref.current.settled().catch(() => undefined);
      await rest();
      return element.querySelector("canvas").toDataURL();
    };
    await pictureOf({ width: -1 });
    const good = await pictureOf({});
    const kept = [await pictureOf({ formula: "~ x * z" }), await pictureOf({ colour: "red" })];
    return { codes, isKept: kept.map((picture) => picture === good) };
  });
  expect(seen).toEqual({
    codes: ["bad-option", "unknown-column", "unknown-option"],
    isKept: [true, true],
  });
});

test("charts of a crossfilter filter each other, until one unmounts", async () => {
  await page.evaluate(async () => {
    const data = gl.crossfilter(rows);
    const [brushed, other] = [React.createRef(), React.createRef()];
    const heard = new Map();
    const onSelecting = ({ filter }) => heard.set("selecting", filter[0].column);
    const onSelect = ({ count }) => heard.set("select", count);
    globalThis.counter = async (isBrushShown) => {
      const spec = { data, formula: "~ x", drag: "x", height: 200 };
      await render([
        isBrushShown && h(Plot, { key: 0, ref: brushed, spec, onSelecting, onSelect }),
        h(Plot, { key: 1, ref: other, spec: { data, formula: "~ y", height: 200 } }),
      ]);
      await brushed.current?.settled();
      await data.settled();
      return { shown: (await other.current.read()).panels[0].rows, ...Object.fromEntries(heard) };
    };
    await counter(true);
  });
  await page.mouse.move(300, 100);
  await page.mouse.down();
  await page.mouse.move(600, 100, { steps: 3 });
  await page.mouse.up();
  await page.waitForFunction(async () => (await counter(true)).select);
  const { shown, select, selecting } = await page.evaluate(() => counter(true));
  expect([shown, selecting]).toEqual([select, "x"]);
  expect(shown).toBeLessThan(50);
  expect((await page.evaluate(() => counter(false))).shown).toBe(100);
});

test("server-rendered charts hydrate with no mismatch and no jump", async () => {
  const cases = [
    [{}, {}],
    [{}, { width: 300 }],
    [{}, { height: 150 }],
    [{}, { display: "inline-block" }],
    [{ height: 200 }, {}],
    [{ width: "100mm" }, {}],
  ].map(([size, style], key) => ({
    key,
    style,
    spec: { data: { x: [1, 2], y: [3, 4] }, formula: "~ x * y", ...size },
  }));
  const html = renderToString(cases.map((props) => createElement(ServerPlot, props)));
  const { before, after } = await page.evaluate(
    async (html, cases) => {
      const sizes = () =>
        Array.from(element.children, (one) => [one.offsetWidth, one.offsetHeight]);
      element.innerHTML = html;
      const before = sizes();
      const charts = await new Promise((resolve) => {
        const charts = [];
        const ref = (chart) => void (charts.push(chart) === cases.length && resolve([...charts]));
        const tree = cases.map((props) => h(Plot, { ...props, ref }));
        globalThis.root = globalThis.client.hydrateRoot(element, tree);
      });
      await Promise.all(charts.map((chart) => chart.settled()));
      return { before, after: sizes() };
    },
    html,
    cases,
  );
  expect(before.map(([, height]) => height)).toEqual([480, 225, 150, 480, 200, 283]);
  expect(after).toEqual(before);
});
