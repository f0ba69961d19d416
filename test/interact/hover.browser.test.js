/* global addElement, beside, binPlot, canvas, chart, cloud, heard, hexBin, inFigure, mount */
/* global outlines, scatter, target, tooltipText, until */
import { expect, test } from "vitest";
import { expectNear, useSession } from "./session.js";

const user = useSession();

async function hover(...place) {
  await user.page.mouse.move(...(await user.at(...place)));
  return user.last("hover");
}

const tooltip = () => user.run(() => tooltipText());

function defineBins() {
  globalThis.bins = {
    formula: "z ~ x * y | g",
    data: { x: [1, 2, 7, 7], y: [1, 2, 7, 1], z: [10, 20, 50, 30], g: ["p", "p", "p", "<b>q</b>"] },
    levels: { g: ["p"] },
    panel: binPlot({ breaks: 2 }),
    xlim: [0, 10],
    ylim: [0, 10],
  };
}
const FIRST_BIN = { x: 2.5, y: 2.5, z: 15, count: 2, conditions: { g: "p" } };

async function showBins(options) {
  await user.run(defineBins);
  await user.run((options) => mount({ ...globalThis.bins, ...options }), options);
}

test("a bin gives its bounds, value and count, and nothing off the data", async () => {
  await showBins();
  const picture = await user.run(() => canvas.toDataURL());
  expect(await hover(4, 4)).toEqual(FIRST_BIN);
  expect(await tooltip()).toEqual([
    "g",
    "p",
    "x",
    "0 to 5",
    "y",
    "0 to 5",
    "Mean z",
    "15",
    "count",
    "2",
  ]);
  expect(await user.run(() => canvas.toDataURL())).toBe(picture);
  expect(await user.run(() => target.querySelectorAll("canvas").length)).toBe(1);
  expect(await hover(2, 8)).toBeNull();
  expect(await tooltip()).toEqual([]);
  expect(await hover(8, 2, 1)).toMatchObject({ z: 30, conditions: { g: "<b>q</b>" } });
  expect(await tooltip()).toContain("<b>q</b>");
  await user.page.mouse.move(900, 700);
  expect(await user.last("hover")).toBeNull();
  expect(await user.run(() => outlines())).toEqual([]);

  await user.page.mouse.click(...(await user.at(4, 4)));
  await user.page.mouse.click(3, 3);
  expect(await user.run(() => heard.click)).toEqual([FIRST_BIN, null]);
});

test("the value is marked on the key, and follows the picture under a resting pointer", async () => {
  await showBins({ zlim: [0, 100] });
  const markerHeight = () => user.run(() => outlines().at(-1)[1]);
  await hover(4, 4);
  const low = await markerHeight();
  await user.run(() => chart.append({ x: [1], y: [1], z: [210], g: ["p"] }));
  expect(await user.last("hover")).toMatchObject({ z: 80, count: 3 });
  expect(low - (await markerHeight())).toBeGreaterThan(150);
});

test("an uneven grid gives the nearest node, and a hole gives nothing", async () => {
  await user.run(() => {
    const matrix = [
      [1, 2],
      [3, 4],
      [5, NaN],
    ];
    return mount({ matrix, rowValues: [0, 1, 10], columnValues: [0, 1] });
  });
  expect(await hover(4, 0.1)).toEqual({ x: 1, y: 0, z: 3, count: NaN, conditions: {} });
  expect(await hover(6, 0.1)).toMatchObject({ x: 10, z: 5 });
  expect(await hover(9, 0.9)).toBeNull();
});

test("a scatter gives the nearest row by its place in the data, above the layer beneath", async () => {
  await user.run(() => {
    const data = { x: [NaN, 10, 11, 1000], y: [0, 5, 5, 9], g: ["p", "p", "q", "p"] };
    const panel = [binPlot({ breaks: 1, statistic: "count" }), scatter()];
    return mount({
      formula: "~ x * y",
      data,
      groups: "g",
      panel,
      xlim: [2000, 1],
      "scales.x.type": "log",
    });
  });
  expect(await hover(10.2, 5.05)).toEqual({
    x: 10,
    y: 5,
    z: NaN,
    count: 1,
    conditions: {},
    index: 1,
    group: "p",
  });
  expect(await hover(10.8, 5)).toMatchObject({ x: 11, index: 2 });
  expect(await tooltip()).toEqual(["x", "11", "y", "5", "g", "q"]);
  expect(await hover(100, 7)).toMatchObject({ z: 3, count: 3 });
  expect((await tooltip()).slice(-6)).toEqual(["p", "2", "q", "1", "count", "3"]);
});

test("hexagons and ready-made cells give the cell that toRows lists", async () => {
  await user.run(() =>
    mount({ formula: "c ~ a * b", data: cloud(500), panel: hexBin({ bins: 8 }) }),
  );
  const { x, y, z, count } = await user.run(async () => (await chart.read()).toRows()[9]);
  expect(await hover(x + 0.1, y - 0.1)).toMatchObject({ x, y, z, count });
  await user.run(() => {
    const data = { x: [1, 5], y: [1, 1], z: [7, 8], l: [0, 2], r: [2, 9], d: [0, 0], u: [2, 3] };
    const panel = binPlot({ x1: "l", x2: "r", y1: "d", y2: "u" });
    return chart.setSpec({ formula: "z ~ x * y", data, panel });
  });
  expect(await hover(8, 2.5)).toMatchObject({ z: 8, index: 1 });
  expect(await hover(1, 2.5)).toBeNull();
});

test("a tooltip can be off, or a formatter's text; one that throws is reported once", async () => {
  await showBins({ tooltip: false });
  expect(await hover(4, 4)).toEqual(FIRST_BIN);
  expect(await tooltip()).toEqual([]);
  await user.run(() => chart.update({ tooltip: ({ z }) => `<img src=x>\n${z}` }));
  expect(await tooltip()).toEqual(["<img src=x>", "15"]);
  await user.run(() => chart.update({ tooltip: (info) => info.no.such }));
  await hover(3, 3);
  expect(await user.run(() => heard.error.map(({ code }) => code))).toEqual(["callback-failed"]);
});

test("a tooltip stays whole in a clipping box at the window's corner", async () => {
  await user.run(defineBins);
  await user.run(() => {
    const css = "position:fixed;right:0;bottom:0;width:220px;height:160px;overflow:hidden";
    return mount({ ...globalThis.bins, key: false }, addElement(`${css};transform:scale(1)`));
  });
  await hover(9, 1, 1);
  const { box, isOnTop } = await user.run(() => {
    const [card] = beside("[role=tooltip]");
    return { box: card.getBoundingClientRect().toJSON(), isOnTop: card.matches(":popover-open") };
  });
  expect(isOnTop).toBe(true);
  expect(box.right).toBeGreaterThan(900);
  expect(box.right).toBeLessThan(1000);
  expect(box.bottom).toBeLessThan(800);
});

test.each([
  ["div", "transform:rotate(20deg) scale(0.7)", ""],
  ["canvas", "transform:rotate(20deg) scale(0.7)", "padding:9px 0 0 30px;border:4px solid"],
  ["canvas", "text-align:center", "transform:scale(0.6);transform-origin:0 0;margin:20px"],
])("a %s in a shadow tree under %s reads and marks the right place", async (tag, outer, own) => {
  await user.run(defineBins);
  const point = await user.run(
    async (tag, outer, own) => {
      const root = addElement(`margin:100px;${outer}`).attachShadow({ mode: "open" });
      const css = `width:500px;height:300px;${own}`;
      await mount(globalThis.bins, addElement(css, tag, root));
      // An element with the same styles and a dot in it shows where the browser puts the bin.
      const twin = addElement(`${css};display:${getComputedStyle(target).display}`, "div", root);
      if (tag === "canvas") twin.style.display = "inline-block";
      const [x, y] = inFigure(2.5, 2.5);
      const dot = addElement(
        `position:relative;left:${x}px;top:${y}px;width:0;height:0`,
        "div",
        twin,
      );
      target.style.display = "none";
      const place = dot.getBoundingClientRect();
      twin.remove();
      target.style.display = "";
      return [place.x, place.y];
    },
    ...[tag, outer, own],
  );
  await user.page.mouse.move(...point);
  expect(await user.last("hover")).toEqual(FIRST_BIN);
  const [left, top, right, bottom] = await user.run(() => outlines()[0]);
  expectNear([(left + right) / 2, (top + bottom) / 2], point, 2.5);
});

test("a strict Content Security Policy refuses nothing of the overlays", async () => {
  await user.open({ headers: { "content-security-policy": "default-src 'self'" } });
  await user.run(() => {
    globalThis.refused = [];
    addEventListener("securitypolicyviolation", (event) =>
      globalThis.refused.push(event.violatedDirective),
    );
  });
  await showBins({ backend: "cpu", selection: [{ column: "x", range: [1, 2] }] });
  expect(await hover(4, 4)).toEqual(FIRST_BIN);
  expect(await tooltip()).toContain("15");
  expect(await user.run(() => getComputedStyle(beside("[role=tooltip]")[0]).position)).toBe(
    "fixed",
  );
  expect(await user.run(() => globalThis.refused)).toEqual([]);
});

test("a plot made while hidden reads right once it is shown", async () => {
  await user.run(defineBins);
  await user.run(async () => {
    await mount(globalThis.bins, addElement("width:450px;height:300px;display:none"));
    target.style.display = "block";
    await until(() => canvas.width === 450);
  });
  expect(await hover(4.8, 4.8)).toEqual(FIRST_BIN);
});
