import { describe, expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { OPEN_SOURCE } from "../../src/grid/source.js";
import { openSource } from "../../src/source/index.js";
import {
  ask,
  bind,
  bindingOf,
  binsOf,
  contextOf,
  dataOf,
  indicesOf,
  rectsOver,
  term,
} from "./support.js";

const ROWS = { kind: "rows" };
const count = (length) => Array.from({ length }, (_, i) => i);
const numbered = (length, more) => ({ x: count(length), y: count(length), ...more });
const sizesOf = (rowSet) => rowSet.parts.map((part) => [part.levels, part.rows]);

describe("binding", () => {
  test("clean columns are used in place", async () => {
    const data = dataOf("normal", 100);
    const { x, z, index } = await ask(await bind(data, { z: "z" }), ROWS);
    expect(x.buffer).toBe(data.x.buffer);
    expect(z.buffer).toBe(data.z.buffer);
    expect([...index]).toEqual(count(100));
  });

  test("a refilled array gives a new plot new answers", async () => {
    const data = { x: Float64Array.of(1, 2, 3), y: Float64Array.of(1, 2, 3) };
    const meanOf = async () => (await ask(await bind(data), { kind: "spread", of: "x" })).mean;
    expect(await meanOf()).toBe(2);
    data.x.fill(7);
    expect(await meanOf()).toBe(7);
  });

  test("unusable rows are dropped, and take their levels and ranges with them", async () => {
    const data = {
      x: [10, NaN, 0, 1e6, 1e6, 1e6, 1e6, 100],
      y: [1, 1, 1, Infinity, 1, 1, 1, 2],
      z: [1, 1, 1, 1, null, 1, 1, 1],
      w: [1, 1, 1, 1, 1, -1, 1, 0],
      g: ["a", "b", "b", "b", "b", "b", null, "a"],
    };
    const log = { transform: { type: "log", constant: 1 } };
    const rowSet = await bind(data, { x: log, z: "z", weights: "w", by: ["g"] });
    expect(rowSet.dropped).toBe(6);
    expect(rowSet.factors).toEqual([{ levels: ["a"], numeric: false }]);
    expect(rowSet.parts).toEqual([{ levels: [0], rows: 2, xRange: [1, 2], yRange: [1, 2] }]);
    expect([...(await ask(rowSet, ROWS)).index]).toEqual([0, 7]);
  });

  test.each([[[]], [{ x: [], y: [], g: [] }], [{ x: [NaN], y: [1], g: ["a"] }]])(
    "%j has no parts",
    async (data) => {
      const rowSet = await bind(data, { by: ["g"] });
      expect(rowSet.parts).toEqual([]);
      expect(rowSet.factors[0].levels).toEqual([]);
      expect(await indicesOf(rowSet, [])).toHaveLength(0);
    },
  );

  test("levels are natural, or as listed; parts are those that occur", async () => {
    const data = numbered(5, {
      a: ["a10", "a2", "__proto__", "a2", "a10"],
      n: [10, -1.5, 2, 10, 10],
    });
    const rowSet = await bind(data, { by: [{ term: "a", levels: ["gone", "a10"] }, "n"] });
    expect(rowSet.factors).toEqual([
      { levels: ["a10", "__proto__", "a2"], numeric: false },
      { levels: ["-1.5", "2", "10"], numeric: true },
    ]);
    expect(sizesOf(rowSet)).toEqual([
      [[2, 0], 1],
      [[1, 1], 1],
      [[0, 2], 2],
      [[2, 2], 1],
    ]);
  });

  test("a 13th value cuts a numeric factor in six, unless its levels or edges are given", async () => {
    expect((await bind(numbered(12), { by: ["x"] })).parts).toHaveLength(12);
    const cut = await bind(numbered(13), { by: ["x"] });
    expect(cut.factors[0].edges).toEqual([0, 2, 4, 6, 8, 10, 12]);
    expect(cut.parts.map((part) => part.rows)).toEqual([3, 2, 2, 2, 2, 2]);
    expect((await bind(numbered(13), { by: [{ term: "x", levels: ["5"] }] })).parts).toHaveLength(
      13,
    );
    const given = await bind(numbered(13), { by: [{ term: "x", edges: [1, 2, 10] }] });
    expect([given.dropped, ...given.parts.map((part) => part.rows)]).toEqual([3, 2, 8]);
  });

  test("too many levels, panels or categories are refused", async () => {
    const ids = count(20_000);
    const data = numbered(20_000, {
      id: ids.map(String),
      a: ids.map((i) => `${i % 40}`),
      b: ids.map((i) => `${i % 41}`),
    });
    for (const options of [{ by: ["id"] }, { by: ["a", "b"] }, { x: { term: term("id") } }]) {
      await expect(bind(data, options)).rejects.toMatchObject({ code: "limit-exceeded" });
    }
  });

  test("categories, times and booleans", async () => {
    const data = {
      x: ["b", "a", "c"],
      y: [0, 5, NaN].map((t) => new Date(t)),
      z: [true, false, true],
    };
    const rowSet = await bind(data, { x: { levels: ["none", "b"] }, z: "z" });
    expect(rowSet.x.categories).toEqual(["none", "b", "a"]);
    expect(rowSet.y.kind).toBe("time");
    const { x, y, z } = await ask(rowSet, ROWS);
    expect([[...x], [...y], [...z]]).toEqual([
      [2, 3],
      [0, 5],
      [1, 0],
    ]);
    await expect(bind(data, { z: "x" })).rejects.toMatchObject({ code: "bad-data" });
    await expect(bind(data, { z: "zz" })).rejects.toMatchObject({ code: "unknown-column" });
  });

  test("an expression on a long table has every row's value", async () => {
    const data = dataOf("normal", 150_000);
    const rowSet = await bind(data, { z: "x * y - 1" });
    const { z, terms } = await ask(rowSet, { kind: "rows", terms: ["x > 0"] });
    expect(data.x.every((x, i) => z[i] === x * data.y[i] - 1)).toBe(true);
    expect(data.x.every((x, i) => terms[0][i] === String(x > 0))).toBe(true);
  });

  test("a conversion gives the axes", async () => {
    const convert = (table) => ({
      x: table.column("b"),
      y: table.column("a"),
      xlab: "B",
      ylab: "A",
    });
    const rowSet = await bind({ a: [1], b: [2] }, { convert });
    expect(rowSet.labels).toEqual({ x: "B", y: "A" });
    expect(rowSet.parts[0].xRange).toEqual([2, 2]);
  });

  test("data may bring its own source", () => {
    const own = {};
    expect(openSource({ [OPEN_SOURCE]: () => own })).toBe(own);
  });
});

describe("filters", () => {
  const data = numbered(6, {
    v: [5, NaN, 7, 8, 9, 5],
    g: ["a", "b", "a", "b", "a", "b"],
    s: ["p", "q", null, "p", "q", "p"],
  });
  const triangle = [
    [0.5, 0],
    [9, 0],
    [0.5, 6],
  ];

  test.each([
    [[{ term: term("v"), range: [5, 7] }], [0, 2, 5]],
    [[{ term: term("v"), range: [-Infinity, Infinity] }], [0, 2, 3, 4, 5]],
    [[{ term: term("v"), in: [8, "9", null] }], [1, 3, 4]],
    [[{ term: term("s"), in: ["q", null] }], [1, 2, 4]],
    [[{ term: term("v > 7"), in: ["true"] }], [3, 4]],
    [[{ x: term("x"), y: term("y"), polygon: triangle }], [1, 2, 3]],
    [
      [
        { term: term("s"), in: ["p"] },
        { term: term("v * 2"), range: [0, 10] },
      ],
      [0, 5],
    ],
    [[{ term: term("v"), in: [] }], []],
  ])("test %#", async (filter, expected) => {
    const rowSet = await bind(data, { by: ["g"] });
    expect(await indicesOf(rowSet, filter)).toEqual(expected);
    const own = expected.filter((row) => row % 2 === 1);
    const askB = (request) => ask(rowSet, request, contextOf({ filter }), 1);
    expect(await askB({ kind: "count" })).toBe(own.length);
    expect((await askB({ kind: "spread", of: "x" })).max).toBe(own.at(-1) ?? NaN);
    expect(await askB({ kind: "quantiles", of: "x", probs: [0] })).toEqual([own[0] ?? NaN]);
    const zoomed = await askB(binsOf(rectsOver([0, 4], [0, 4], 1)));
    expect(zoomed.count[0]).toBe(own.filter((row) => row <= 4).length);
    const rows = await askB({ kind: "rows", terms: ["s", "v + 1"] });
    expect([[...rows.x], [...rows.index]]).toEqual([own, own]);
    expect(rows.terms[0]).toEqual(own.map((row) => data.s[row]));
    expect([...rows.terms[1]]).toEqual(own.map((row) => data.v[row] + 1));
  });

  test("a range on text needs an axis to give it positions", async () => {
    const filter = [{ term: term("s"), range: [1.5, 2.5] }];
    expect(await indicesOf(await bind(data, { x: { term: term("s") } }), filter)).toEqual([1, 4]);
    const rowSet = await bind(data);
    await expect(indicesOf(rowSet, filter)).rejects.toThrow(/holds text/);
  });
});

describe("jobs and backends", () => {
  const cells = rectsOver([-4, 4], [-4, 4], 4);

  test("in Node, auto is the CPU and gpu is an error; surveys run nowhere", async () => {
    const rowSet = await bind(numbered(3));
    const context = contextOf({ backend: "auto" });
    await ask(rowSet, { kind: "quantiles", of: "x", probs: [0.5] }, context);
    expect([...context.ranOn]).toEqual([]);
    await ask(rowSet, binsOf(cells), context);
    expect([...context.ranOn]).toEqual(["cpu"]);
    const onGpu = ask(rowSet, binsOf(cells), contextOf({ backend: "gpu" }));
    await expect(onGpu).rejects.toMatchObject({ code: "no-webgl2" });
  });

  test("progress rises once over a batch, and a cancelled answer spoils no later one", async () => {
    const rowSet = await openSource(dataOf("normal", 200_000)).bind(bindingOf(), new Job());
    const queries = [0, 0].map((part) => ({ part, request: binsOf(cells) }));
    const filter = [{ term: term("z"), range: [0, 9] }];
    const job = new Job(() => job.cancel());
    const cancelled = rowSet.answer(queries, contextOf({ job, filter }));
    await expect(cancelled).rejects.toMatchObject({ code: "aborted" });

    const shares = [];
    const context = contextOf({ job: new Job((share) => shares.push(share)), filter });
    const [bins] = await rowSet.answer(queries, context);
    expect(shares.at(-1)).toBeGreaterThan(0.9);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    const fresh = await bind(dataOf("normal", 200_000));
    expect(bins).toEqual(await ask(fresh, binsOf(cells), contextOf({ filter })));
  });
});
