import { binPlot, compute, hexBin } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { afterAll, describe, expect, test } from "vitest";
import { figureOf } from "../plot/reading.js";
import { openDuckDB } from "../sql/duckdb.js";

const engine = await openDuckDB();
afterAll(engine.close);

const ROWS = 120_000;
const column = (valueOf) => Array.from({ length: ROWS }, (_, i) => valueOf(i));
const inMemory = {
  x: column((i) => i % 400),
  y: column((i) => Math.floor(i / 400)),
  z: column((i) => i % 7),
  w: column((i) => 1 + (i % 3)),
  g: column((i) => (i % 400 < 15 ? "a" : "b")),
};
await engine.query(`CREATE TABLE t AS SELECT i % 400 AS x, i // 400 AS y, i % 7 AS z, 1 + i % 3 AS w,
  CASE WHEN i % 400 < 15 THEN 'a' ELSE 'b' END AS g FROM range(${ROWS}) r(i)`);
const replies = [];
async function query(sql, options) {
  const rows = await engine.query(sql, options);
  replies.push(rows.length);
  return rows;
}
const inDatabase = sqlTable({ table: "t", dialect: "duckdb", query });

/** It holds 11 × 10 rows, with those on its limits. */
const VIEW = { xlim: [10, 20], ylim: [0, 9] };
const rowsInView = (passes = () => true) =>
  [...inMemory.x.keys()]
    .filter((i) => inMemory.x[i] >= 10 && inMemory.x[i] <= 20 && inMemory.y[i] <= 9 && passes(i))
    .map((i) => [inMemory.x[i], inMemory.y[i]]);

const pointMarks = ({ scene }) => scene.marks.flat().filter(({ type }) => type === "points");
const pointsOf = (figure) =>
  pointMarks(figure)
    .flatMap(({ x, y }) => Array.from(x, (at, i) => [at, y[i]]))
    .sort((a, b) => a[1] - b[1] || a[0] - b[0]);
const typesOf = ({ scene }) => [...new Set(scene.marks.flat().map(({ type }) => type))];
const keysOf = ({ scene }) => scene.keys.map((key) => key?.title);

describe.each([
  ["in memory", inMemory],
  ["in a database", inDatabase],
])("%s", (_, data) => {
  const show = (options, rest) =>
    figureOf({ data, formula: "z ~ x * y", ...VIEW, panel: binPlot(options), ...rest });

  test("the rows in view are drawn just when they are fewer, in the same layout", async () => {
    const [bins, points] = [await show({ pointsBelow: 110 }), await show({ pointsBelow: 111 })];
    expect(typesOf(bins)).toEqual(["cells"]);
    expect(typesOf(points)).toEqual(["points"]);
    expect(pointsOf(points)).toEqual(rowsInView());
    expect(points.scene.layout).toEqual(bins.scene.layout);
    expect([keysOf(bins), keysOf(points)]).toEqual([["Mean z"], ["z"]]);
    expect(points.read(12, 3).info).toMatchObject({ x: 12, y: 3, z: 1212 % 7, count: 1 });
  });

  test("a row counts once, however many zcases show it", async () => {
    const rest = { formula: "z + w ~ x * y", panelZcases: true };
    expect(typesOf(await show({ pointsBelow: 110 }, rest))).toEqual(["cells"]);
    expect(pointsOf(await show({ pointsBelow: 111 }, rest))).toHaveLength(220);
  });

  test("rows are counted after the filter, in all panels together, and beyond given edges", async () => {
    const filter = [{ column: "z", range: [0, 1] }];
    const passing = rowsInView((i) => inMemory.z[i] <= 1);
    expect(pointsOf(await show({ pointsBelow: 50 }, { filter }))).toEqual(passing);
    const split = { formula: "z ~ x * y | g" };
    expect(typesOf(await show({ pointsBelow: 100 }, split))).toEqual(["cells"]);
    expect(pointsOf(await show({ pointsBelow: 111 }, split))).toEqual(rowsInView());
    expect(typesOf(await show({ pointsBelow: 100, breaks: [10, 11] }))).toEqual(["cells"]);
  });

  test("on a free axis, each panel draws the rows of its own view", async () => {
    const figure = await figureOf({
      data,
      formula: "~ g * y | g",
      ylim: [0, 0.5],
      scales: { x: { relation: "free" } },
      panel: binPlot({ statistic: "count", pointsBelow: 401 }),
    });
    const places = pointMarks(figure).map(({ x }) => [x.length, ...new Set(x)]);
    expect(places).toEqual([
      [15, 1],
      [385, 1],
    ]);
  });

  test("weighted bins colour the rows by z itself", async () => {
    const figure = await show({ pointsBelow: 500, weights: "w" }, { formula: "z > 3 ~ x * y" });
    expect([11, 14].map((x) => figure.read(x, 0, { above: 2 }).info.z)).toEqual([1, 0]);
    expect(figure.scene.keys[0].scale.zlim).toEqual([0, 1]);
  });

  test("the default panel changes at 5,000, and its result keeps the grids", async () => {
    const spec = { data, formula: "~ x * y", ylim: [0, 49] };
    expect(typesOf(await figureOf({ ...spec, xlim: [0, 99] }))).toEqual(["cells"]);
    const near = { ...spec, xlim: [0, 98] };
    expect(pointsOf(await figureOf(near))).toHaveLength(4950);
    const binned = await compute({ ...near, panel: binPlot({ statistic: "count" }) });
    expect(await compute(near)).toEqual(binned);
  });
});

test("a database sends no rows but those in view, and none where the bins show too many", async () => {
  const spec = { data: inDatabase, formula: "z ~ x * y", ...VIEW };
  const repliesTo = async (options) => {
    replies.length = 0;
    await figureOf({ ...spec, panel: binPlot({ breaks: 1, ...options }) });
    return [...replies];
  };
  await repliesTo({});
  const plain = await repliesTo({});
  expect(await repliesTo({ pointsBelow: 100 })).toEqual(plain);
  expect(await repliesTo({ pointsBelow: 200 })).toEqual([...plain, 110]);
  expect((await repliesTo({ pointsBelow: 30, breaks: [10, 11] })).at(-1)).toBe(30);
});

describe("the key", () => {
  const show = (panel, rest) =>
    figureOf({ data: inMemory, formula: "z ~ x * y", ...VIEW, panel, ...rest });

  test.each([{ statistic: "count" }, { statistic: "sd" }, { statistic: "sum", normalize: "x" }])(
    "is blank where it would not be true of points: %o",
    async (options) => {
      const figure = await show(binPlot({ ...options, pointsBelow: 500 }));
      expect(keysOf(figure)).toEqual([undefined]);
      expect(pointMarks(figure)[0].color).toBeTypeOf("string");
      expect(figure.scene.description.summary).not.toContain("Colour");
    },
  );

  test("gives each point its colour, by z or by group", async () => {
    const byZ = await show(binPlot({ breaks: 1, statistic: "sum", pointsBelow: 500 }));
    expect(byZ.scene.keys[0].scale.zlim).toEqual([0, 6]);
    expect(new Set(new Uint32Array(pointMarks(byZ)[0].color.buffer)).size).toBe(7);

    const panel = binPlot({ statistic: "count", pointsBelow: 500, col: "black" });
    const byGroup = await show(panel, { groups: "g", groupColors: ["#ff0000", "#0000ff"] });
    expect(keysOf(byGroup)).toEqual([undefined, "g"]);
    expect(pointMarks(byGroup).map(({ color }) => color)).toEqual(["#ff0000ff", "#0000ffff"]);
  });

  test("stays for another layer that shares it", async () => {
    const layers = [hexBin, binPlot].map((panel) => panel({ statistic: "count" }));
    expect(keysOf(await show([layers[0], { ...layers[1], pointsBelow: 500 }]))).toEqual(["Count"]);
  });
});

test.each([-1, 2.5, "many"])("pointsBelow: %o is refused", async (pointsBelow) => {
  const spec = { x: [1], y: [1], panel: binPlot({ pointsBelow }) };
  await expect(compute(spec)).rejects.toMatchObject({ code: "bad-option" });
});
