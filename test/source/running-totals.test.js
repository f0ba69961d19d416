import { describe, expect, test } from "vitest";
import { Job } from "../../src/core/job.js";
import { runNow } from "../../src/core/steps.js";
import { rowsEntering, sortIntoBuckets } from "../../src/cpu/buckets.js";
import { toTable } from "../../src/data/table.js";
import { cellCount, cellOf, hexesOver } from "../../src/grid/cells.js";
import { runningCount } from "../../src/source/crossings.js";
import { openSource } from "../../src/source/index.js";
import { random } from "../support/random.js";
import { ask, bindingOf, binsOf, columnOf, contextOf, rectsOver, SHAPES, term } from "./support.js";

/** Enough for WebAssembly to do the binning. */
const ROWS = 270_000;
const CELLS = rectsOver([-2, 2], [-2, 2], 8, 5);

/** `a` is even on [0, 1) with some gaps and infinities, and `b` is whole numbers. */
function rowsOf(length, seed = 1) {
  const { normal, uniform } = random(seed);
  const column = (valueAt) => Float64Array.from({ length }, valueAt);
  const odd = [NaN, Infinity, -Infinity];
  return {
    // Many rows lie on the edges of cells.
    x: column(() => Math.round(8 * normal()) / 8),
    y: column(normal),
    gappy: column(() => (uniform() < 0.05 ? NaN : normal())),
    z: column(() => 100 * uniform()),
    a: column((_, i) => (i % 50 === 0 ? odd[i % 3] : uniform())),
    b: new Float32Array(column(() => Math.floor(100 * uniform()))),
    g: Array.from({ length }, () => ["p", "q", "r"][Math.floor(3 * uniform())]),
  };
}

const joined = (first, second) =>
  Object.fromEntries(Object.keys(first).map((name) => [name, [...first[name], ...second[name]]]));
const range = (name, ...ends) => ({ term: term(name), range: ends });

function passes(data, filter, row) {
  return filter.every(({ term: { label }, range: ends, in: listed }) => {
    const value = data[label][row];
    return listed ? listed.includes(value) : value >= ends[0] && value <= ends[1];
  });
}

function plainTotals(data, filter, { y = "y", level, cells = CELLS } = {}) {
  const [count, sum] = [0, 0].map(() => new Float64Array(cellCount(cells)));
  let rows = 0;
  for (let row = 0; row < data.x.length; row++) {
    if ((level && data.g[row] !== level) || Number.isNaN(data[y][row])) continue;
    if (!passes(data, filter, row)) continue;
    rows++;
    const cell = cellOf(cells, data.x[row], data[y][row]);
    if (cell < 0) continue;
    count[cell]++;
    sum[cell] += data.z[row];
  }
  return { rows, count, sum };
}

/** Mostly small moves of one end, both ends or both ranges, with a jump or a new shape at times. */
function* randomFilters(count, seed) {
  const { uniform } = random(seed);
  const ends = { a: [0.2, 0.7], b: [10, 80] };
  const nudge = () => (uniform() < 0.4 ? 0 : (uniform() - 0.5) * (uniform() < 0.1 ? 1 : 0.05));
  for (let step = 0; step < count; step++) {
    ends.a = ends.a.map((end) => end + nudge()).sort((p, q) => p - q);
    ends.b = ends.b.map((end) => Math.round(end + 100 * nudge())).sort((p, q) => p - q);
    const listed = step > 0.7 * count ? [{ term: term("g"), in: ["p", "r"] }] : [];
    yield [range("a", ...ends.a), ...listed, range("b", ...ends.b)];
  }
}

/** Counts the pieces of work, each of at most 32,768 rows, that a request takes. */
async function piecesOfWork(rowSet, request, filter) {
  const job = new Job();
  let pieces = 0;
  job.breathe = async () => void pieces++;
  await ask(rowSet, request, contextOf({ filter, job }));
  return pieces;
}

const data = rowsOf(ROWS);

describe("the rows that enter a range", () => {
  test.each(Object.keys(SHAPES))("are those that a plain loop finds, in %s values", (shape) => {
    const values = columnOf(shape, 20_000, 3);
    values.set([NaN, Infinity, -Infinity, -0, Number.MAX_VALUE, -Number.MAX_VALUE]);
    const buckets = runNow(sortIntoBuckets(values));
    const { uniform } = random(5);
    const anyEnd = () => values[1 + Math.floor(uniform() * (uniform() < 0.3 ? 5 : 19_000))];
    for (let round = 0; round < 20; round++) {
      const [from, to] = [0, 0].map(() => [anyEnd(), anyEnd()].sort((p, q) => p - q));
      const holds = ([low, high], row) => values[row] >= low && values[row] <= high;
      const expected = [...values.keys()].filter((row) => holds(to, row) && !holds(from, row));
      expect(rowsEntering(buckets, from, to).sort().join()).toBe(expected.join());
    }
  });

  test("are found without reading the rows of a common value that an end passes by", () => {
    const values = columnOf("normal", 100_000, 3).fill(0, 0, 50_000);
    const buckets = runNow(sortIntoBuckets(values));
    let reads = 0;
    buckets.values = new Proxy(values, { get: (all, row) => (reads++, all[row]) });
    const entering = rowsEntering(buckets, [-1e-9, 1], [-0.01, 1]);
    expect(entering.length).toBe(values.filter((value) => value >= -0.01 && value < -1e-9).length);
    expect(reads).toBeLessThan(500);
  });
});

describe("running totals", () => {
  const hexagons = hexesOver([-2, 2], [-2, 2], 6, 1);

  test.each([
    ["one part", {}],
    ["missing values", { y: "gappy" }],
    ["parts with cells of their own", { by: ["g"] }],
    ["parts that have been sorted", { by: ["g"], y: "gappy", isSorted: true }],
  ])("equal plain loops over random moves: %s", async (_, { by, y = "y", isSorted }) => {
    const binding = bindingOf({ by, y: { term: term(y) }, z: "z" });
    const rowSet = await openSource(data).bind(binding, new Job());
    if (isSorted) await rowSet.lister([], new Job());
    const cellsOf = (part) => (part === 1 ? hexagons : CELLS);
    const queries = rowSet.parts.flatMap((_, part) => [
      { part, request: { kind: "count" } },
      { part, request: binsOf(cellsOf(part)) },
    ]);
    for (const filter of randomFilters(14, 7)) {
      const answers = await rowSet.answer(queries, contextOf({ filter }));
      for (const part of rowSet.parts.keys()) {
        const level = by && rowSet.factors[0].levels[part];
        const { rows, count } = plainTotals(data, filter, { y, level, cells: cellsOf(part) });
        expect([answers[2 * part], answers[2 * part + 1].count]).toEqual([rows, count]);
      }
    }
  });

  test("give sums to drafts, and leave the exact sum its bits", async () => {
    const rowSet = await openSource(data).bind(bindingOf({ z: "z" }), new Job());
    const request = binsOf(CELLS, "sum", 0);
    const upTo = (step) => [range("a", 0.1, 0.5 + 0.03 * Math.sin(step)), range("b", step, 80)];
    await ask(rowSet, request, contextOf({ filter: upTo(0), draft: true }));
    for (const filter of [1, 2, 3, 4, 5].map(upTo)) {
      const context = contextOf({ filter, draft: true });
      const { values, count } = await ask(rowSet, request, context);
      const expected = plainTotals(data, filter);
      expect(context.approximate).toBe(true);
      expect(count).toEqual(expected.count);
      values.forEach((value, cell) => expect(value).toBeCloseTo(expected.sum[cell], 5));
      expect((await ask(rowSet, request, contextOf({ filter }))).values).toEqual(expected.sum);
    }
  });

  test("recount a sum that a huge value has passed through", async () => {
    const spoilt = { ...data, z: data.z.with(1, 1e30), a: data.a.with(1, 0.5) };
    spoilt.x = data.x.with(1, 0);
    spoilt.y = data.y.with(1, 0);
    const rowSet = await openSource(spoilt).bind(bindingOf({ z: "z" }), new Job());
    const sumsUpTo = (end) =>
      ask(
        rowSet,
        binsOf(CELLS, "sum", 0),
        contextOf({ filter: [range("a", 0, end)], draft: true }),
      );
    await sumsUpTo(0.52);
    await sumsUpTo(0.51);
    expect((await sumsUpTo(0.49)).values).toEqual(plainTotals(spoilt, [range("a", 0, 0.49)]).sum);
  });

  test("follow appends in mid-drag", async () => {
    let [source, all] = [openSource(data), data];
    let rowSet = await source.bind(bindingOf(), new Job());
    for (const [step, filter] of [...randomFilters(9, 4)].entries()) {
      if (step % 3 === 1) {
        const more = rowsOf(step === 4 ? 20_000 : 300, step);
        [source, all] = [source.appended(more), joined(all, more)];
        rowSet = await source.bind(bindingOf(), new Job(), rowSet);
      }
      const { count } = await ask(rowSet, binsOf(CELLS), contextOf({ filter }));
      expect(count).toEqual(plainTotals(all, filter).count);
    }
  });

  test("are not spoilt by a step that is cancelled, wherever it stops", async () => {
    const rowSet = await openSource(data).bind(bindingOf(), new Job());
    for (let breaths = 0; breaths < 24; breaths += 2) {
      const job = new Job();
      let left = breaths;
      job.breathe = async () => {
        if (left-- === 0) job.cancel();
        job.throwIfCancelled();
      };
      const filter = [range("a", 0.1, 0.5 + breaths / 500), range("b", 5, 90)];
      await ask(rowSet, binsOf(CELLS), contextOf({ filter, job })).catch(({ code }) =>
        expect(code).toBe("aborted"),
      );
    }
    const filter = [range("a", 0.1, 0.56), range("b", 5, 90)];
    const { count } = await ask(rowSet, binsOf(CELLS), contextOf({ filter }));
    expect(count).toEqual(plainTotals(data, filter).count);
  });

  test("read only the rows that cross", async () => {
    const own = { ...data, x: data.x.slice(), b: data.b.slice() };
    const rowSet = await openSource(own).bind(bindingOf(), new Job());
    const upTo = (end) => [range("b", 10, 80), range("a", 0.1, end)];
    for (const end of [0.5, 0.51])
      await ask(rowSet, binsOf(CELLS), contextOf({ filter: upTo(end) }));
    // Reading any other row again would now lose it.
    for (const [row, a] of own.a.entries()) {
      if (!(a > 0.51 && a <= 0.52)) own.x[row] = own.b[row] = NaN;
    }
    const { count } = await ask(rowSet, binsOf(CELLS), contextOf({ filter: upTo(0.52) }));
    expect(count).toEqual(plainTotals(data, upTo(0.52)).count);
  });

  test("leave a second chart of the table no mask to make and no column to order", async () => {
    const source = openSource(data);
    const first = await source.bind(bindingOf(), new Job());
    const second = await source.bind(bindingOf({ y: { term: term("z") } }), new Job());
    for (const end of [0.5, 0.51]) {
      const filter = [range("a", 0.1, end)];
      const forFirst = await piecesOfWork(first, { kind: "count" }, filter);
      const forSecond = await piecesOfWork(second, { kind: "count" }, filter);
      expect(forFirst - forSecond).toBeGreaterThan(ROWS / 2 ** 15);
    }
  });

  test("leave the drafts of a lasso, a pan and a jump to a sample", async () => {
    const rowSet = await openSource(data).bind(bindingOf(), new Job());
    const isRough = async (filter, cells) => {
      const context = contextOf({ filter, draft: true });
      await ask(rowSet, binsOf(cells), context);
      return context.approximate;
    };
    const brush = range("a", 0.1, 0.5);
    const polygon = [[0, 0], [1, 0], [0, 1]]; // prettier-ignore
    await isRough([range("a", 0.1, 0.48)], CELLS);
    expect(await isRough([brush], CELLS)).toBe(false);
    expect(await isRough([brush], rectsOver([-1, 3], [-2, 2], 8, 5))).toBe(true);
    expect(await isRough([range("a", 0.5, 0.9)], CELLS)).toBe(true);
    expect(await isRough([brush, { x: term("x"), y: term("y"), polygon }], CELLS)).toBe(true);
  });
});

test("a table's running count equals a plain loop over random moves", () => {
  const some = rowsOf(40_000);
  const table = toTable(some);
  const subject = {
    length: table.length,
    columnOf: ({ label }) => table.read(label),
    categoriesOf: () => undefined,
  };
  for (const filter of randomFilters(30, 9)) {
    expect(runNow(runningCount(table, subject, filter))).toBe(plainTotals(some, filter).rows);
  }
});

test("charts that bind one table at the same time share its columns and positions", async () => {
  const whole = Int32Array.from(data.b, (value) => value + 1);
  const source = openSource({ whole, z: data.z, g: data.g });
  const logOf = (text) => ({ term: term(text), transform: { type: "log", constant: 1 } });
  const bindTwo = (x) =>
    Promise.all(
      ["z", "whole"].map((y) => {
        const job = new Job();
        job.breathe = async () => undefined;
        return source.bind(bindingOf({ x, y: { term: term(y) } }), job);
      }),
    );
  for (const x of [
    { term: term("whole") },
    { term: term("z * 2") },
    logOf("z"),
    { term: term("g") },
  ]) {
    const [first, second] = (await bindTwo(x)).map(({ batches }) => batches[0].columns.x);
    expect(first === second).toBe(true);
  }
});

test("row sets that are bound alike share a batch, until the last is destroyed", async () => {
  const source = openSource(rowsOf(100));
  const bindBy = (by) => source.bind(bindingOf({ by }), new Job());
  const [first, second, other] = await Promise.all([["g"], ["g"], []].map(bindBy));
  const [batch] = first.batches;
  expect([second, other].map(({ batches }) => batches[0] === batch)).toEqual([true, false]);
  first.destroy();
  expect(batch.scope.closed).toBe(false);
  second.destroy();
  expect(batch.scope.closed).toBe(true);
  expect((await bindBy(["g"])).batches[0].scope.closed).toBe(false);
});
