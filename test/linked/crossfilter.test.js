import { binPlot, compute, crossfilter, toSVG } from "trellis-gl";
import { sqlTable } from "trellis-gl/sql";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { Newest } from "../../src/linked/newest.ts";
import { openDuckDB } from "../sql/duckdb.js";
import { expectFailure } from "../support/failure.js";
import { passing, rowMaker, sortedBy } from "./support.js";

const ROWS = rowMaker(1)(500);
const LOW = [{ column: "a", range: [0, 30] }];
const ANTS = [{ column: "kind", in: ["ant"] }];
const idsOf = (rows) => rows.map(({ id }) => id);
const failsWith = (promise, code, message = /./) =>
  expect(promise).rejects.toMatchObject({ code, message: expect.stringMatching(message) });

afterEach(() => vi.restoreAllMocks());

test("set, filter and clear, with one event for each true change", async () => {
  const { set, clear, on, count } = crossfilter(ROWS);
  const heard = [];
  const stop = on("change", ({ filter }) => heard.push(filter));
  set("low", LOW);
  set("low", structuredClone(LOW));
  set("ants", ANTS);
  expect(await count()).toBe(passing(ROWS, [...LOW, ...ANTS]).length);
  set("low", null);
  set("never set", null);
  clear();
  clear();
  stop();
  set("low", LOW);
  expect(heard).toEqual([LOW, [...LOW, ...ANTS], ANTS, []]);
});

test("a filter is copied on its way in and out", async () => {
  const linked = crossfilter(ROWS);
  const given = structuredClone(LOW);
  linked.set("low", given);
  given[0].range[1] = 99;
  linked.filter[0].range[1] = 99;
  expect(linked.filter).toEqual(LOW);
});

test("compute and toSVG see every selection, and then the spec's own filter", async () => {
  const linked = crossfilter(ROWS);
  linked.set("low", LOW);
  const spec = { formula: "~ id * id", panel: binPlot({ breaks: 4 }), filter: ANTS };
  const plain = { ...spec, data: ROWS, filter: [...LOW, ...ANTS] };
  expect((await compute({ ...spec, data: linked })).toRows()).toEqual(
    (await compute(plain)).toRows(),
  );
  expect(await toSVG({ ...spec, data: linked })).toBe(await toSVG(plain));
});

test("rows gives 100 by default, and takes columns, a stretch and an order", async () => {
  const linked = crossfilter(ROWS);
  expect(await linked.rows()).toEqual(ROWS.slice(0, 100));
  expect(await linked.rows({ limit: 0 })).toEqual([]);
  expect(await linked.rows({ columns: ["id"], offset: 499 })).toEqual([{ id: 499 }]);
  for (const column of ["a", "kind"]) {
    for (const descending of [false, true]) {
      const orderBy = { column, descending };
      expect(await linked.rows({ orderBy, limit: Infinity })).toEqual(sortedBy(ROWS, orderBy));
    }
  }
  const byTerm = await linked.rows({ orderBy: { column: "-id" }, limit: 2 });
  expect(idsOf(byTerm)).toEqual([499, 498]);
});

test("rows sorts more texts than an axis can hold, page after page", async () => {
  const name = Array.from({ length: 10_007 }, (_, i) => `u${(i * 7919) % 10_007}`);
  const linked = crossfilter({ name });
  for (const offset of [0, 99]) {
    const rows = await linked.rows({ orderBy: { column: "name" }, offset, limit: 2 });
    expect(rows).toEqual([{ name: `u${offset}` }, { name: `u${offset + 1}` }]);
  }
});

test("rows gives times in milliseconds, booleans, and null where appended rows lack a column", async () => {
  const linked = crossfilter({ when: [new Date(5), null], ok: [true, null], name: ["b", "c"] });
  await linked.append({ name: ["a"] });
  expect(await linked.rows({ orderBy: { column: "name" } })).toEqual([
    { when: null, ok: null, name: "a" },
    { when: 5, ok: true, name: "b" },
    { when: null, ok: null, name: "c" },
  ]);
});

test("a term that depends on all rows is tested over all of them, after an append", async () => {
  const linked = crossfilter({ v: [0, 1, 2, 3, 4] });
  await linked.append({ v: [100] });
  const { panels } = await compute({ data: linked, formula: "~ v * v | cut(v, 2)" });
  linked.set("half", [{ column: "cut(v, 2)", in: Object.values(panels[0].conditions) }]);
  expect(await linked.count()).toBe(5);
});

test("a range of ISO text holds times, even for a figure that shows it as categories", async () => {
  const linked = crossfilter({
    "the day": ["2024-01-01", "2024-01-02", "2024-01-03"],
    v: [1, 2, 3],
  });
  linked.set("days", [{ column: "the day", range: ["2024-01-02", "2024-01-09"] }]);
  const { panels } = await compute({ data: linked, formula: "~ `the day` * v" });
  expect([await linked.count(), panels[0].rows]).toEqual([2, 2]);
});

test.each([
  [{ keep: { rows: 3 } }, [3, 4, 5]],
  [{ rows: 3 }, [3, 4, 5]],
  [{ keep: { column: "id", last: 1 } }, [4, 5]],
])("%j drops the oldest rows", async (options, kept) => {
  const linked = crossfilter(ROWS.slice(0, 4), options);
  await linked.append(ROWS.slice(4, 6));
  expect(idsOf(await linked.rows())).toEqual(kept);
});

test("an append that keep cannot place is taken back", async () => {
  vi.spyOn(console, "warn").mockReturnValue();
  const linked = crossfilter({ t: ["2024-01-01"] }, { keep: { column: "t", last: "week" } });
  await failsWith(linked.append({ t: ["soon"] }), "bad-data", /soon/);
  await linked.append({ t: ["2024-01-02"] });
  expect(await linked.count()).toBe(2);
});

test("a crossfilter may start with no rows, and checks its filters once it has some", async () => {
  vi.spyOn(console, "warn").mockReturnValue();
  const linked = crossfilter([]);
  linked.set("low", LOW);
  expect([await linked.count(), await linked.rows()]).toEqual([0, []]);
  await failsWith(linked.append([{ a: "text" }]), "bad-option", /"a" with numbers/);
  await linked.append(ROWS);
  expect(await linked.count()).toBe(passing(ROWS, LOW).length);
});

test.each([
  [[{ column: "knd", in: [] }], "unknown-column", /"kind"/],
  [[{ column: "kind", range: [1, 2] }], "bad-option", /holds categories/],
  [[{ column: "a > 3", range: [1, 1] }], "bad-option", /holds categories/],
  [[{ column: "log(kind)", range: [1, 2] }], "bad-data", /holds text/],
  [[{ column: "a +", range: [1, 2] }], "bad-formula", /./],
  [[{ column: "a" }], "bad-option", /not a test/],
  [LOW[0], "bad-option", /array of tests/],
])("set refuses %j, and the earlier filter stands", async (filter, code, message) => {
  const linked = crossfilter(ROWS);
  linked.set("low", LOW);
  expectFailure(() => linked.set("low", filter), code, message);
  expect([linked.filter, await linked.count()]).toEqual([LOW, passing(ROWS, LOW).length]);
});

test("a database refuses a filter once it has been asked, and the earlier one stands", async () => {
  const warn = vi.spyOn(console, "warn").mockReturnValue();
  const { dialect, query, close } = await openDuckDB();
  onTestFinished(close);
  const table = { sql: "SELECT i AS a, 'ant' AS kind FROM range(100) t(i)" };
  const linked = crossfilter(sqlTable({ table, dialect, query }));
  linked.set("low", LOW);
  expect([linked.filter, await linked.count()]).toEqual([LOW, 31]);

  linked.set("low", [{ column: "gone", in: [1] }]);
  await failsWith(linked.settled(), "unknown-column", /gone/);
  linked.set("low", [{ column: "kind", range: [1, 2] }]);
  await failsWith(linked.count(), "bad-option", /holds categories/);
  expect([linked.filter, await linked.count(), warn.mock.calls.length]).toEqual([LOW, 31, 2]);

  // A filter that is removed while it is being checked does not come back.
  linked.set("late", [{ column: "a * 2", range: [0, 1] }]);
  linked.clear();
  await linked.settled();
  expect(await linked.count()).toBe(100);
  await failsWith(linked.append(ROWS), "unsupported", /database/);
});

test("other bad calls name their fault", async () => {
  vi.spyOn(console, "warn").mockReturnValue();
  const linked = crossfilter(ROWS);
  expectFailure(() => crossfilter(7), "bad-data");
  expectFailure(() => crossfilter(linked), "bad-data", /already/);
  expectFailure(() => crossfilter(ROWS, { kep: {} }), "unknown-option", /keep/);
  expectFailure(() => crossfilter(ROWS, { rows: 0 }), "bad-option", /keep.rows/);
  expectFailure(() => crossfilter(ROWS, { column: "idd", last: 1 }), "unknown-column", /"id"/);
  expectFailure(() => crossfilter(ROWS, { column: "kind", last: 1 }), "bad-data", /text/);
  expectFailure(() => linked.set(1, LOW), "bad-option", /name/);
  expectFailure(() => linked.on("select", () => {}), "unknown-option", /"change"/);
  await failsWith(linked.rows({ limit: -1 }), "bad-option", /limit/);
  await failsWith(linked.rows({ columns: ["idd"] }), "unknown-column", /"id"/);
  await failsWith(linked.rows({ orderBy: {} }), "bad-option", /orderBy.column/);
  await failsWith(compute({ data: linked, formula: "~ a", keep: { rows: 1 } }), "unsupported");
  linked.set("low", LOW);
  await failsWith(linked.append([{ a: "text" }]), "bad-data", /mixes text/);
  await failsWith(linked.append({ b: [1] }), "unknown-column", /"a"/);
  expect(await linked.count()).toBe(passing(ROWS, LOW).length);
});

test("a listener that throws stops neither the call nor the other listeners", () => {
  const warn = vi.spyOn(console, "warn").mockReturnValue();
  const linked = crossfilter(ROWS);
  const later = vi.fn();
  linked.on("change", () => JSON.parse("{"));
  linked.on("change", later);
  linked.set("low", LOW);
  expect([later.mock.calls.length, warn.mock.calls[0][0].code]).toEqual([1, "callback-failed"]);
});

test("after destroy, work in hand and later calls fail as destroyed", async () => {
  const linked = crossfilter(ROWS);
  const inHand = [linked.count(), linked.rows(), linked.append(ROWS)];
  linked.destroy();
  linked.destroy();
  const later = [linked.count(), linked.settled(), compute({ data: linked, formula: "~ a" })];
  await Promise.all([...inHand, ...later].map((promise) => failsWith(promise, "destroyed")));
  expectFailure(() => linked.set("low", LOW), "destroyed");
  expectFailure(() => linked.clear(), "destroyed");
});

test("questions do not pile up: the newest is asked next, even after a failure", async () => {
  const rows = { version: 0 };
  const work = vi.fn(async () => rows.version || Promise.reject(new Error("down")));
  const question = new Newest(rows, work);
  const answers = [0, 0, 1, 2, 3].map((version) => {
    rows.version = version;
    return question.ask().catch(() => "failed");
  });
  expect(await Promise.all(answers)).toEqual(["failed", "failed", 3, 3, 3]);
  expect([work.mock.calls.length, question.isIdle]).toEqual([2, true]);
});

test("a layer that names the figure's crossfilter follows its selections", async () => {
  const data = crossfilter(ROWS);
  data.set("low", LOW);
  const { panels } = await compute({ data, formula: "~ id * id", panel: binPlot({ data }) });
  expect(panels[0].rows).toBe(passing(ROWS, LOW).length);
});
