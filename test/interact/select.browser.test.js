/* global at, binPlot, chart, cloud, codeOf, compute, heard, mount, painted, pause, spec, until */
import { expect, test } from "vitest";
import { isInside } from "../../src/grid/cells.ts";
import { expectNear, useSession } from "./session.js";

const user = useSession();

const show = (options) =>
  user.run((options) => {
    const panel = binPlot({ statistic: "count" });
    return mount({ formula: "~ a * b", data: cloud(5000), panel, drag: "box", ...options });
  }, options);

/** The newest selection, and how many rows its filter leaves in another plot of the data. */
const selected = () =>
  user.run(async () => {
    await until(() => heard.select.at(-1));
    const { filter, count, indices } = heard.select.at(-1);
    const linked = await compute({ ...spec, filter: [...(spec.filter ?? []), ...filter] });
    const rows = linked.panels.reduce((sum, panel) => sum + panel.rows, 0);
    return { filter, count, indices: [...indices()], rows };
  });

const brush = async (...places) =>
  user.drag(...(await Promise.all(places.map((place) => user.at(...place)))));

const outlines = () => user.run(() => globalThis.outlines());

test("a box selects over all panels, among the rows that pass the plot's own filter", async () => {
  await show({
    formula: "~ a * b | side",
    filter: [{ column: "c", range: [0, 0.5] }],
    ylim: [4, -4],
  });
  await brush([1, 2], [-1, 0]);
  const { filter, count, indices, rows } = await selected();
  expect(filter.map(({ column }) => column)).toEqual(["a", "b"]);
  expectNear(
    filter.map(({ range }) => range),
    [
      [-1, 1],
      [0, 2],
    ],
  );
  const wanted = await user.run((filter) => {
    const { data } = spec;
    const passes = (i) =>
      filter.every(
        ({ column, range }) => data[column][i] >= range[0] && data[column][i] <= range[1],
      );
    return [...data.c.keys()].filter((i) => data.c[i] <= 0.5 && passes(i));
  }, filter);
  expect(indices).toEqual(wanted);
  expect([count, rows]).toEqual([wanted.length, wanted.length]);
  expect(await user.last("view")).toBeUndefined();
});

test.each(["log", "symlog", "sqrt"])(
  "a lasso on a %s axis selects what was drawn",
  async (type) => {
    await show({
      formula: "~ positive * b",
      drag: "lasso",
      "scales.x.type": type,
      xlim: [0.001, 100],
    });
    const corners = [
      [100, 340],
      [480, 40],
      [450, 300],
    ];
    const { mouse } = user.page;
    await mouse.move(...corners[0]);
    await mouse.down();
    for (const corner of corners.slice(1)) await mouse.move(...corner);
    await mouse.up();
    const { indices, count, rows } = await selected();
    const pixels = await user.run(() =>
      [...spec.data.b].map((y, i) => at(spec.data.positive[i], y)),
    );
    const chosen = new Set(indices);
    const isWrongBy = (margin) => (pixel, i) =>
      [-margin, margin].every((dx) =>
        [-margin, margin].every(
          (dy) => isInside(corners, pixel[0] + dx, pixel[1] + dy) !== chosen.has(i),
        ),
      );
    expect(pixels.filter(isWrongBy(0.1))).toEqual([]);
    expect(count).toBeGreaterThan(100);
    expect([rows, indices.length]).toEqual([count, count]);
  },
);

test.each([
  [{ formula: "~ `a b` * I(-`q\\`r` ^ 2 + 1e-3)" }],
  [{ formula: "~ `a-b` * log(positive)" }],
  [{ formula: "c ~ b * a", formulaType: "z~y*x|cond" }],
  [{ x: "a b", y: "a + 1" }],
  [{ arrays: true }],
])("the filter parses back for %j", async ({ arrays, ...terms }) => {
  await user.run(
    (terms, arrays) => {
      const data = cloud(1000);
      Object.assign(data, { "a b": data.a, "a-b": data.c, "q`r": data.b, x: data.c });
      const given = arrays ? { x: data.a, y: data.b } : terms;
      return mount({ data, ...given, drag: "box" });
    },
    terms,
    arrays,
  );
  const corners = [
    [150, 30],
    [330, 220],
  ];
  await user.drag(...corners);
  const { count, rows, filter } = await selected();
  const inBox = await user.run(([[left, top], [right, bottom]]) => {
    const { processed } = painted.at(-1).numbers;
    const [{ x, y }] = processed[0].panels[0].outputs;
    const places = [...x].map((_, i) => at(x[i], y[i]));
    return places.filter(([u, v]) => u >= left && u <= right && v >= top && v <= bottom).length;
  }, corners);
  expect(inBox).toBeGreaterThan(50);
  expect([count, rows]).toEqual([inBox, inBox]);
  await user.run((selection) => chart.update({ selection }), filter);
  expectNear((await outlines())[0], corners, 2);
});

test("categories are selected by name, and rows of several zcases once", async () => {
  await user.run(() => {
    const data = { k: ["p", "q", "r", "q"], y: [1, 2, 3, 2], u: [1, NaN, 1, 1], v: [1, 1, NaN, 1] };
    return mount({ formula: "u + v ~ k * y", data, drag: "box", ylim: [0, 4] });
  });
  await brush([1.6, 0.5], [3.3, 3.5]);
  const { filter, count, indices } = await selected();
  expect(filter[0]).toEqual({ column: "k", in: ["q", "r"] });
  expect([count, indices]).toEqual([3, [1, 2, 3]]);
  expect((await user.last("select")).panels).toEqual([{ conditions: {}, count: 3 }]);
});

test("a click or Escape clears; Escape also drops a brush in the making; Enter takes the view", async () => {
  await show({ tooltip: false, xlim: [-2, 2] });
  for (const clear of [
    () => user.page.mouse.click(300, 200),
    () => user.page.keyboard.press("Escape"),
  ]) {
    await brush([0, 0], [1, 1]);
    await selected();
    await clear();
    expect(await user.last("select")).toBeNull();
    expect(await outlines()).toEqual([]);
  }
  await user.page.mouse.down();
  await user.page.mouse.move(100, 300);
  expect(await outlines()).not.toEqual([]);
  await user.page.keyboard.press("Escape");
  await user.page.mouse.up();
  expect(await outlines()).toEqual([]);
  expect(await user.run(() => heard.select.length)).toBe(4);
  await user.page.keyboard.press("Enter");
  expectNear((await selected()).filter[0].range, [-2, 2]);
});

test("the selection option is drawn without a repaint, follows the view, and wins over a brush", async () => {
  await show({ drag: "pan", tooltip: false });
  const boxAt = async () => [await user.at(0, 2), await user.at(1, -1)];
  const repaints = await user.run(async () => {
    const before = painted.length;
    const selection = [
      { column: "a", range: [0, 1] },
      { column: "b", range: [-1, 2] },
    ];
    await chart.update({ selection, drag: "box", tooltip: false });
    return painted.length - before;
  });
  expect(repaints).toBe(0);
  expectNear((await outlines())[0], await boxAt(), 2);
  await user.run(() => chart.zoomTo({ xlim: [-1, 2] }));
  expectNear((await outlines())[0], await boxAt(), 2);

  const failure = () => codeOf(chart.update({ selection: [{ column: "aa", range: [0, 1] }] }));
  expect(await user.run(failure)).toBe("unknown-column");
  await user.run(() => chart.update({ selection: null }));
  await brush([0, 0], [1, 1]);
  await user.run(() => chart.update({ main: "Still selected" }));
  expect(await outlines()).not.toEqual([]);
  await user.run(() => chart.update({ selection: null }));
  expect(await outlines()).toEqual([]);
});

test("indices still answer after the data is replaced and the plot destroyed", async () => {
  await show();
  await brush([0, 0], [1, 1]);
  const { indices } = await selected();
  const later = await user.run(async () => {
    await chart.update({ data: cloud(10, 9) });
    chart.destroy();
    return [...heard.select[0].indices()];
  });
  expect(later).toEqual(indices);
});

test("a database counts a selection, has no indices, and hears of a drag only as it rests", async () => {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  await connection.run("CREATE TABLE t AS SELECT i % 10 AS x, i // 10 AS y FROM range(100) r(i)");
  let queries = 0;
  await user.page.exposeFunction("ask", async (sql) => {
    queries++;
    const rows = (await connection.runAndReadAll(sql)).getRowObjectsJS();
    return JSON.stringify(rows, (_, value) => (typeof value === "bigint" ? Number(value) : value));
  });
  await user.run(async () => {
    const { sqlTable } = await load("/src/sql/index.ts");
    const query = async (sql) => JSON.parse(await globalThis.ask(sql));
    const data = sqlTable({ table: "t", dialect: "duckdb", query });
    await mount({ formula: "~ x * y", data, panel: binPlot({ statistic: "count" }), drag: "box" });
  });
  await brush([1.5, 1.5], [4.5, 3.5]);
  const outcome = await user.run(async () => {
    await until(() => heard.select.length > 0);
    const [{ count, indices }] = heard.select;
    return [count, await codeOf(Promise.resolve().then(indices))];
  });
  expect(outcome).toEqual([6, "unsupported"]);

  queries = 0;
  await user.run(async () => {
    for (let step = 1; step <= 20; step++) {
      void chart.zoomTo({ xlim: [step / 10, 9] });
      await pause(0);
    }
    await chart.settled();
  });
  expect(queries).toBeGreaterThan(0);
  expect(queries).toBeLessThan(10);
  connection.closeSync();
  instance.closeSync();
});
