import { compute } from "trellis-gl";
import { readTable } from "trellis-gl/io";
import { expect, test } from "vitest";
import { barsInRange, barsOf, rangeOfBars } from "../../demo/explorer/filters/bars.js";
import { counterOf } from "../../demo/explorer/filters/counter.js";
import { testText } from "../../demo/explorer/filters/describe.js";
import * as edit from "../../demo/explorer/filters/edit.js";
import { withCategoriesNamed } from "../../demo/explorer/filters/positions.js";
import { selectedRowsCSV } from "../../demo/explorer/filters/rows-csv.js";
import { planeAxisNames } from "../../demo/explorer/systems.js";
import { runNow } from "../../src/core/steps.js";
import { csvOf, datasetOf, SHOPS } from "./support.js";

const DAY = 86_400_000;
const SCATTER = { type: "scatter" };
const listOf = (length, valueAt) => Array.from({ length }, (_, i) => valueAt(i));
const figureOf = (formula, filter, top) => ({ top, spec: { formula, panel: SCATTER, filter } });

test.each([
  ["whole numbers with outliers", "number", [-9e5, ...listOf(900, (i) => i % 300), 7e6]],
  ["whole numbers with gaps", "number", [1, 2, 5, 9, 9]],
  ["decimals that fall on the edges", "number", listOf(400, (i) => (i % 173) / 10)],
  ["measurements", "number", listOf(400, (i) => Math.sin(i) * 1e-7)],
  ["missing and infinite values", "number", [NaN, -Infinity, 1.5, 2, 30, Infinity]],
  ["one value", "number", [4, 4, 4]],
  ["neighbouring floats", "number", [1e16, 1e16 + 2, 1e16 + 4]],
  ["the widest span", "number", [-1.7e308, 0, 1.7e308]],
  ["the narrowest span", "number", [0, 5e-324, 1e-323]],
  ["hours across a change of the clocks", "time", listOf(900, (i) => 1710e9 + (i * DAY) / 24)],
  ["centuries", "time", listOf(300, (i) => (i - 200) * 400 * DAY)],
])("every run of bars of %s gives a range of just its rows", (_, kind, list) => {
  const values = Float64Array.from(list);
  const bars = runNow(barsOf({ kind, values }, { timeZone: "America/New_York" }));
  expect(bars.size).toBeLessThanOrEqual(50);
  for (let first = 0; first < bars.size; first++) {
    for (let last = first; last < bars.size; last++) {
      const [from, to] = rangeOfBars(bars, [first, last]);
      const isWrong = (value, row) =>
        (value >= from && value <= to) !== (bars.codes[row] >= first && bars.codes[row] <= last);
      expect(list.filter(isWrong)).toEqual([]);
      expect(barsInRange(bars, [from, to])).toEqual([first, last]);
    }
  }
});

test("outliers do not squash the other rows into one bar", () => {
  const values = Float64Array.from([-9e5, ...listOf(900, (i) => i % 300), 7e6]);
  const { codes } = runNow(barsOf({ kind: "number", values }));
  expect(new Set(codes).size).toBeGreaterThan(20);
});

const LOG = "when,day,n,share,a name\n2024-03-01 08:00,2024-03-01,1,0.25,x\n";

test.each([
  [{ column: "share", range: [0.123456789012, 2] }, "0.123456789012 ≤ share ≤ 2"],
  [{ column: "n", range: [-Infinity, 5] }, "n ≤ 5"],
  [{ column: "n", range: [5, 5] }, "n = 5"],
  [{ column: "n", range: [-Infinity, Infinity] }, "n is not missing"],
  [
    { column: "when", range: [Date.UTC(2024, 1, 29, 15), Date.UTC(2024, 2, 31, 15) - 1] },
    "2024-03-01 ≤ when < 2024-04-01 (Asia/Tokyo)",
  ],
  [
    { column: "when", range: ["2024-03-01 08:30", Infinity] },
    "when ≥ 2024-03-01 08:30 (Asia/Tokyo)",
  ],
  [
    { column: "day", range: ["2024-03-01 12:00", "2024-03-09 12:00"] },
    "2024-03-02 ≤ day ≤ 2024-03-09",
  ],
  [{ column: "when", range: [-Infinity, "2024-03-09"] }, "when ≤ 2024-03-09 00:00 (Asia/Tokyo)"],
  [{ column: "weekday(when)", in: [6, 7] }, "weekday(when) is Sat or Sun"],
  [{ column: "`a name`", in: ["a, b", "missing", null] }, "a name is “a, b”, “missing” or missing"],
  [{ column: "n", in: listOf(8, (i) => i) }, "n is 0, 1, 2, 3, 4, 5, 6 or 7"],
  [{ column: "log(", in: [1] }, "log( is 1"],
])("the chip of %j says %s", async (given, text) => {
  const dataset = await datasetOf(LOG, { read: { timeZone: "Asia/Tokyo" } });
  expect(testText(given, dataset)).toBe(text);
});

test.each([
  [{ type: "polar", period: 360 }, "a × sin(b°)", "a × cos(b°)"],
  [{ type: "polar", period: 24 }, "a × sin(360° × b / 24)", "a × cos(360° × b / 24)"],
  [{ type: "ternary" }, "(b + c / 2) / (a + b + c)", "√¾ × c / (a + b + c)"],
  [{ type: "albers", center: [-96, 38.5] }, "a (km east of 96°W)", "b (km north of 38.5°N)"],
])("the chips of a box in %j name its axes, until they are removed", async (coords, x, y) => {
  const dataset = await datasetOf("a,b,c\n1,2,3\n");
  const box = ["a * 2", "b * 2"].map((column) => ({ column, range: [1, 2] }));
  const names = planeAxisNames(coords, dataset.columns);
  const figure = edit.withBrush(figureOf("~ a * b"), box, dataset, names);
  const chips = figure.spec.filter.map((one) => testText(one, dataset, figure.termNames));
  expect(chips).toEqual([`1 ≤ ${x} ≤ 2`, `1 ≤ ${y} ≤ 2`]);
  expect(edit.withFilter(figure, box.slice(1)).termNames).toEqual([["b * 2", y]]);
});

test("a box adds to the filter, with ends that are short and keep its rows", async () => {
  const dataset = await datasetOf(csvOf("n,v", 500, (i) => [i, Math.sqrt(i)]));
  const earlier = { column: "n", range: [0, 400] };
  const box = [
    { column: "n", range: [10.3123456, 99.87654321] },
    { column: "v", range: [3.14159265358, 9.87654321012] },
  ];
  const { spec } = edit.withBrush(figureOf("~ n * v", [earlier]), box, dataset);
  expect(spec.filter).toEqual([
    earlier,
    { column: "n", range: [11, 99] },
    { column: "v", range: [3.141, 9.877] },
  ]);
});

test("a range of times is saved by the clock, unless the clocks showed that time twice", async () => {
  const dataset = await datasetOf(LOG, { read: { timeZone: "Europe/Paris" } });
  const [march, secondHalfPastTwo] = [Date.UTC(2024, 1, 29, 23), Date.UTC(2024, 9, 27, 1, 30)];
  const rangeOf = (ends) => edit.rangeTest("when", ends, dataset).range;
  expect(rangeOf([march, Infinity])).toEqual(["2024-03-01", Infinity]);
  expect(rangeOf([march - 1, secondHalfPastTwo])).toEqual([
    "2024-02-29 23:59:59.999",
    secondHalfPastTwo,
  ]);
});

test("the top values are taken among those that are ticked, and the counts follow", async () => {
  const dataset = await datasetOf(SHOPS);
  const ticked = [{ column: "shop", in: ["s1", "s5", "s3", null] }];
  const given = figureOf("~ day * price | shop", ticked, [{ column: "shop", count: 2 }]);
  const figure = edit.withTopsAmongTicked(given, dataset);
  const { data, levels } = dataset.rows(figure.top);
  expect([levels.shop, data.shop.length]).toEqual([["s5", "s3"], 15 + 9]);
  expect(edit.withTopsAmongTicked(edit.withFilter(figure, []), dataset).top).toEqual(given.top);

  const counter = counterOf(dataset);
  const { codes, levels: names } = runNow(counter.columnOf("shop"));
  const tests = [
    { column: "price", range: [50, Infinity] },
    ...runNow(edit.testsOfTops(figure, dataset)),
  ];
  const counts = runNow(counter.count({ codes, size: names.length }, tests));
  const { shop, price } = dataset.table;
  const countOf = (name) => shop.filter((one, row) => one === name && price[row] >= 50).length;
  expect([...counts]).toEqual([
    0,
    ...names.map((name) => (/s[53]/.test(name) ? countOf(name) : 0)),
  ]);
});

test.each([
  ["a range", { column: "shop", range: [1.5, 3.2] }],
  [
    "a lasso",
    {
      x: "shop",
      y: "price",
      polygon: [
        [0.5, 0],
        [3.5, 0],
        [2, 120],
      ],
    },
  ],
])("%s over the positions of categories keeps its rows once it names them", async (_, old) => {
  const dataset = await datasetOf(SHOPS);
  for (const top of [undefined, [{ column: "shop", count: 4 }]]) {
    const figure = figureOf("~ shop * price", [old], top);
    const rowsOf = async (spec) =>
      (await compute({ ...spec, ...dataset.rows(top) })).panels[0].rows;
    const { filter } = withCategoriesNamed(figure, dataset).spec;
    const before = await rowsOf(figure.spec);
    expect(before).toBeGreaterThan(3);
    // The test now means the same in a figure that has no such axis.
    expect(await rowsOf(figureOf("~ sold * price", filter).spec)).toBe(before);
  }
});

test.each([
  ["weekdays, by the alphabet", "~ day * n", {}, ["Mon", "Thu"]],
  [
    "a listed level that no row has",
    "~ day * n",
    { levels: { day: ["Wed", "Sun"] } },
    ["Sun", "Fri"],
  ],
  ["only the days that have a z", "z ~ day * n", {}, ["Thu", "Wed"]],
  [
    "only the days that a log scale shows",
    "~ day * n",
    { scales: { y: { type: "log" } } },
    ["Thu", "Wed"],
  ],
  ["an expression in brackets", "~ (n > 1) * z", {}, ["true"]],
])("the positions in a link count %s", async (_, formula, options, names) => {
  const dataset = await datasetOf("day,n,z\nMon,0,\nWed,2,1\nThu,3,1\nFri,1,1\n");
  const column = formula.includes("day") ? "day" : "n > 1";
  const spec = { ...figureOf(formula, [{ column, range: [1.5, 3.5] }]).spec, ...options };
  expect(withCategoriesNamed({ spec }, dataset).spec.filter).toEqual([{ column, in: names }]);
});

test("the selected rows are saved whole, with their dates and times, and their text as text", async () => {
  const text =
    "when,day,2,note\n2024-07-01 00:00,2024-07-01,1.5,=1+1\n,,2,\n2024-07-03 08:00,2024-07-03,3,b\n";
  const dataset = await datasetOf(text, { read: { timeZone: "America/Chicago" } });
  const figure = figureOf("~ when * day", [{ column: "note", in: ["=1+1", null] }]);
  const csv = runNow(selectedRowsCSV({ figure, dataset }));
  expect(await csv.text()).toBe(
    "2,when,day,note\n1.5,2024-07-01T00:00:00-05:00,2024-07-01,'=1+1\n2,,,\n",
  );
  expect((await readTable(csv)).when[0]).toBe(dataset.table.when[0]);
});

test.each([
  ["n", false, "1,s2 3,s9 3,s10 ,s1"],
  ["n", true, "3,s9 3,s10 1,s2 ,s1"],
  ["shop", true, "3,s10 3,s9 1,s2 ,s1"],
])("rows sorted by %s (descending: %s) are saved in that order", async (name, descending, rows) => {
  const dataset = await datasetOf("n,shop\n3,s9\n,s1\n2,s5\n1,s2\n3,s10\n");
  const figure = figureOf("~ n", [{ column: "shop", in: ["s1", "s2", "s9", "s10"] }]);
  const order = { column: dataset.named(name), descending };
  const csv = await runNow(selectedRowsCSV({ figure, dataset }, order)).text();
  expect(csv.trim().split("\n").slice(1)).toEqual(rows.split(" "));
});
