import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { compute, crossfilter } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { describe, expect, test } from "vitest";
import { Job, nextTask } from "../../src/core/job.js";
import { openSource } from "../../src/source/index.js";
import { random } from "../support/random.js";
import { keptByLoop, streamOf } from "./stream.js";
import { ask, bind, bindingOf, binsOf, contextOf, indicesOf, rectsOver, term } from "./support.js";

async function everythingOf(rowSet) {
  const { x, y, zKind, factors, parts, dropped } = rowSet;
  const filter = [{ term: term("y"), range: [0.2, 1] }];
  const requests = [
    { kind: "count" },
    { kind: "quantiles", of: "z", probs: [0.3] },
    binsOf(rectsOver([0, 20], [0, 1], 40, 2), "sum"),
    { kind: "rows", terms: ["id", "cut(t, 3)"] },
  ];
  const queries = parts.flatMap((_, part) => requests.map((request) => ({ part, request })));
  const answers = await rowSet.answer(queries, contextOf({ filter }));
  const indices = await indicesOf(rowSet, filter);
  return JSON.stringify({ x, y, zKind, factors, parts, dropped, answers, indices });
}

/** A source and its row set, which follows it as a chart's would. */
class Follower {
  constructor(data, keep, options) {
    this.source = openSource(data).keeping(keep);
    this.binding = bindingOf(options);
  }

  append(rows) {
    this.source = this.source.appended(rows);
    return this;
  }

  async bind() {
    const earlier = this.rowSet;
    this.rowSet = await this.source.bind(this.binding, new Job(), earlier);
    earlier?.destroy();
    return this.rowSet;
  }

  async values(name) {
    const rowSet = await this.bind();
    if (rowSet.parts.length === 0) return [];
    return [...(await ask(rowSet, { kind: "rows", terms: [name] })).terms[0]];
  }
}

describe.each([[{ rows: 4000 }], [{ column: "t", last: 4000 }]])("under %j", (keep) => {
  test.each([
    ["plain rows", {}],
    ["levels that come and go", { by: ["g"] }],
    ["numeric levels that pass 12 and fall back", { by: ["n"] }],
    ["intervals", { by: ["x"] }],
    ["categories that come and go", { x: { term: term("g") } }],
  ])("random appends equal the kept rows loaded at once: %s", async (name, options) => {
    const { uniform } = random(name.length);
    const next = streamOf(name.length);
    let kept = next(5000);
    const follower = new Follower(kept, keep, { z: "z", ...options });
    for (let round = 0; round < 10; round++) {
      kept = keptByLoop(kept, keep);
      const fresh = await bind(kept, { z: "z", ...options });
      expect(await everythingOf(await follower.bind())).toBe(await everythingOf(fresh));
      do {
        const rows = next(Math.floor(6000 ** uniform()));
        kept = keptByLoop([...kept, ...rows], keep);
        follower.append(rows);
      } while (uniform() < 0.4);
    }
  });
});

describe("the rule for a column", () => {
  const rowsAt = (...t) => t.map((value) => ({ x: 0, y: 0, t: value }));

  test("goes by each row's value, whenever the row came", async () => {
    const follower = new Follower(rowsAt(5, 1, 4), { column: "t", last: 3 });
    expect(await follower.values("t")).toEqual([5, 4]);
    expect(await follower.append(rowsAt(2, 1.9, null, Infinity)).values("t")).toEqual([5, 4, 2]);
    expect(await follower.append(rowsAt(7.5, 6)).values("t")).toEqual([5, 7.5, 6]);
  });

  test("may keep nothing, and then goes on", async () => {
    const follower = new Follower(rowsAt(null), { column: "t", last: 3 });
    expect(await follower.values("t")).toEqual([]);
    expect(await follower.append(rowsAt(1, 9)).values("t")).toEqual([9]);
  });

  test.each([
    ["90s", "2024-03-31T11:58:30Z"],
    ["2 days", "2024-03-29T12:00Z"],
    ["month", "2024-02-29T12:00Z"],
    ["year", "2023-03-31T12:00Z"],
  ])("counts %s back in Dates, epoch milliseconds and text", async (last, oldest) => {
    const times = [Date.parse(oldest) - 1, Date.parse(oldest), Date.parse("2024-03-31T12:00Z")];
    for (const form of [(t) => new Date(t), (t) => t, (t) => new Date(t).toISOString()]) {
      const data = { x: [0, 1, 2], y: [0, 0, 0], t: times.map(form) };
      expect(await new Follower(data, { column: "t", last }).values("x")).toEqual([1, 2]);
    }
  });
});

test("a wider keep brings nothing back, though no frame came between", async () => {
  const rowsOf = (...x) => ({ x, y: x });
  const follower = new Follower(rowsOf(1, 2, 3), { rows: 2 }).append(rowsOf(4));
  follower.source = follower.source.keeping(undefined);
  expect(await follower.append(rowsOf(5)).values("x")).toEqual([3, 4, 5]);
});

test("a keep that fails drops nothing, and another mends it", async () => {
  const follower = new Follower({ x: [1, 2, 3], y: [1, 2, 3] }, { column: "nope", last: 1 });
  await expect(follower.bind()).rejects.toMatchObject({ code: "unknown-column" });
  follower.source = follower.source.keeping({ rows: 2 });
  expect(await follower.values("x")).toEqual([2, 3]);
});

test("columns keep their kinds when the first table has gone", async () => {
  const follower = new Follower({ x: [new Date(0)], y: [1], odd: [{}] }, { rows: 1 });
  for (const x of [5, 6]) {
    const rowSet = await follower.append({ x: [x], y: [1] }).bind();
    expect([rowSet.x.kind, rowSet.parts[0].xRange]).toEqual(["time", [x, x]]);
  }
  expect(() => follower.source.appended({ x: ["a"], y: [1] }, ["x"])).toThrow(/mixes text/);
});

test("the step and the quantiles follow a window whose length never changes", async () => {
  const rowsOf = (valueAt, g) =>
    Array.from({ length: 200 }, (_, i) => ({ x: valueAt(i), y: 0, g }));
  const follower = new Follower(
    rowsOf((i) => 0.5 * i, "a"),
    { rows: 400 },
    { by: ["g"] },
  );
  const found = [];
  for (const g of ["a", "b"]) {
    const rowSet = await follower.append(rowsOf((i) => 10 * i, g)).bind();
    const { x } = await rowSet.steps({ x: rowSet.x }, new Job());
    found.push([x.size, ...(await ask(rowSet, { kind: "quantiles", of: "x", probs: [0.5] }))]);
  }
  expect(found).toEqual([
    [0.5, 94.75],
    [10, 995],
  ]);
});

const numbered = (from, length) => {
  const x = Float64Array.from({ length }, (_, i) => from + i);
  return { x, y: x };
};

test.each([[{ rows: 200_000 }], [{ column: "x", last: 199_999 }]])(
  "under %j, the rows that are bound afresh follow the appends, and not the window",
  async (keep) => {
    const follower = new Follower(numbered(0, 200_000), keep);
    let batches = (await follower.append(numbered(200_000, 100)).bind()).batches;
    let [rebound, most] = [0, 0];
    for (let i = 1; i <= 400; i++) {
      const next = (await follower.append(numbered(200_000 + 100 * i, 100)).bind()).batches;
      for (const batch of next) if (!batches.includes(batch)) rebound += batch.table.length;
      most = Math.max(most, (batches = next).length);
    }
    expect(rebound / 400).toBeLessThan(2500);
    expect(most).toBeLessThan(24);
  },
);

test("rows in no order do not crumble into ever more batches", async () => {
  const { uniform } = random(3);
  const shuffled = numbered(0, 200_000).x.map(() => 1000 * uniform());
  const follower = new Follower({ x: shuffled, y: shuffled }, { column: "x", last: 1000 });
  for (let i = 1; i <= 12; i++) await follower.append({ x: [1000 + i], y: [0] }).bind();
  expect(follower.rowSet.batches.length).toBeLessThan(130);
  expect(follower.rowSet.parts[0].rows).toBe(12 + shuffled.filter((x) => x >= 12).length);
});

describe("what is freed", () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");

  /**
   * How many of some weakly held objects are still reachable. V8's compiler holds what it has seen
   * while it works on another thread, so tests poll this.
   */
  async function countSurvivors(refs) {
    // An object is kept alive until the end of the task in which it was last seen.
    await nextTask();
    collect();
    return new Set(refs.flatMap((ref) => ref.deref() ?? [])).size;
  }

  const arraysOf = async (source) =>
    (await source.tables()).tables.map((table) => new WeakRef(table.column("x").values.buffer));

  test("dropped rows, the first table's too, and the texts that only they had", async () => {
    const next = streamOf(1);
    const follower = new Follower(next(3000), { rows: 3000 }, { z: "z", by: ["g"] });
    const refs = [];
    for (let i = 0; i < 24; i++) {
      if (i < 12) refs.push(...(await arraysOf(follower.source)));
      await everythingOf(await follower.append(next(300)).bind());
    }
    await expect.poll(() => countSurvivors(refs)).toBe(0);
    const { tables } = await follower.source.tables();
    expect(tables.flatMap((table) => table.column("id").levels)).toHaveLength(3000);
  });

  test("without keep, all but the rows of a long stream of small appends", async () => {
    const follower = new Follower(numbered(0, 1));
    const refs = [];
    for (let i = 1; i <= 3000; i++) {
      follower.append(numbered(i, 1));
      refs.push(new WeakRef(follower.source));
      if (i % 3 === 0) refs.push(...(await arraysOf(follower.source)));
      if (i % 30 === 0) refs.push(new WeakRef(await follower.bind()));
    }
    const { source, rowSet } = follower;
    const arrays = (await arraysOf(source)).map((ref) => ref.deref());
    const needed = new Set([source, rowSet, ...arrays]);
    await expect.poll(() => countSurvivors(refs)).toBe(needed.size);
    expect(refs.every((ref) => !ref.deref() || needed.has(ref.deref()))).toBe(true);
    expect(arrays.length).toBeLessThan(5);
  });

  test("the rows that a crossfilter drops, though it has no chart", async () => {
    const rows = crossfilter(numbered(0, 100), { keep: { rows: 100 } });
    const refs = [];
    const watched = (table) => (refs.push(new WeakRef(table.x.buffer)), table);
    const other = crossfilter(watched(numbered(0, 100)), { rows: 100 });
    for (const one of [rows, other]) {
      one.set("range", [{ column: "x", range: [50, 1e9] }]);
      expect(await one.count()).toBe(50);
      await one.append(numbered(100, 120));
    }
    await expect.poll(() => countSurvivors(refs)).toBe(0);
    expect(await other.rows({ columns: ["x"], limit: 1 })).toEqual([{ x: 120 }]);
    expect(await rows.count()).toBe(100);
  });
});

describe("in a spec", () => {
  const spec = { formula: "~ x * y", data: { x: [1, 2, 3], y: [1, null, 3], g: ["a", "b", "c"] } };

  test("compute shows the rows that a plot would start with", async () => {
    const { dropped, panels } = await compute({ ...spec, keep: { rows: 2 } });
    expect([dropped, panels[0].rows]).toEqual([1, 1]);
    expect((await compute({ ...spec, keep: { column: "x", last: 0.5 } })).dropped).toBe(0);
  });

  test.each([
    [100, "bad-option", "either { rows } or { column, last }"],
    [{}, "bad-option", "either { rows } or { column, last }"],
    [{ column: "x" }, "bad-option", "either { rows } or { column, last }"],
    [{ rows: 2, column: "x", last: 1 }, "bad-option", "either { rows } or { column, last }"],
    [{ rows: 0 }, "bad-option", "keep.rows must be a whole number from 1"],
    [{ rows: 2, row: 1 }, "unknown-option", "keep.row"],
    [{ column: "x", last: "soon" }, "bad-option", "a duration such as"],
    [{ column: "x", last: -1 }, "bad-option", "above 0"],
    [{ column: "xx", last: 1 }, "unknown-column", '"xx"'],
    [{ column: "g", last: 1 }, "bad-data", 'keep needs numbers or times, but "g" holds text'],
  ])("keep: %j is refused", async (keep, code, text) => {
    const message = expect.stringContaining(text);
    await expect(compute({ ...spec, keep })).rejects.toMatchObject({ code, message });
  });

  test("it is refused for a database, and for one chart of a crossfilter", async () => {
    const table = sqlTable({ dialect: "duckdb", table: "t", query: () => Promise.resolve([]) });
    const refusal = { code: "unsupported", message: expect.stringContaining("in memory") };
    for (const data of [table, crossfilter(spec.data)]) {
      await expect(compute({ ...spec, data, keep: { rows: 1 } })).rejects.toMatchObject(refusal);
    }
  });
});
