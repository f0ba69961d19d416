/** Linked views on a database, against plain loops, and with every statement counted. */
import { binPlot, compute, hexBin, histogram } from "trellis-gl";
import { beforeAll, describe, expect, test } from "vitest";
import { projectionOf } from "../../../src/interact/projection.js";
import { random } from "../../support/random.js";
import {
  filterShownBy,
  openChart,
  openDashboard,
  openTable,
  pause,
  remembering,
  shownBy,
  until,
} from "./dashboard.js";
import { expectClose } from "./oracle.js";
import { createTable } from "./tables.js";

const ROWS = 600;
const EDGES = [0, 2, 4, 6, 8, 10];

function makeColumns() {
  const { uniform } = random(3);
  const column = (value) => Array.from({ length: ROWS }, () => (uniform() < 0.02 ? null : value()));
  return {
    // Some rows lie on each end of the axis.
    a: column(() => Math.min(100, Math.max(1, uniform() * 110 - 5))),
    // Some rows lie outside the bins.
    b: column(() => uniform() * 12),
    c: column(() => uniform() * 10),
    z: column(() => Math.floor(uniform() * 50) - 10),
    lane: column(() => (uniform() < 0.3 ? "slow" : "fast")),
  };
}

const columns = makeColumns();
const records = columns.a.map((_, row) =>
  Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[row]])),
);

function passing(filter, needed = []) {
  const passes = (record, { column, range, in: listed }) =>
    listed
      ? listed.includes(record[column])
      : record[column] !== null && record[column] >= range[0] && record[column] <= range[1];
  return records.filter(
    (record) =>
      filter.every((one) => passes(record, one)) && needed.every((name) => record[name] !== null),
  );
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const binOf = (value) => (value > 10 ? NaN : Math.max(0, Math.ceil(value / 2) - 1));

/** The rows in each bin of `b`, or of `b` and `c`. */
function binned(rows, axes) {
  const cellOf = (row) => binOf(row.b) + (axes === 2 ? 5 * binOf(row.c) : 0);
  return Array.from({ length: 5 ** axes }, (_, cell) => rows.filter((row) => cellOf(row) === cell));
}

const BRUSHED = { formula: "~ a", drag: "x", xlim: [1, 100] };
const COUNTS = { formula: "~ b", panel: histogram({ breaks: EDGES }) };
const heatMap = (statistic) => ({
  formula: "z ~ b * c",
  panel: binPlot({ breaks: EDGES, statistic }),
});

function expectCounts(result, filter) {
  const rows = passing(filter, ["b"]);
  expect(result.panels[0].rows).toBe(rows.length);
  expect([...result.panels[0].grids[0].count]).toEqual(binned(rows, 1).map((bin) => bin.length));
}

function expectStatistic(result, filter, statisticOf) {
  const rows = passing(filter, ["b", "c", "z"]);
  const values = binned(rows, 2).map((bin) =>
    bin.length > 0 ? statisticOf(bin.map((row) => row.z)) : NaN,
  );
  expect(result.panels[0].rows).toBe(rows.length);
  expectClose([...result.panels[0].grids[0].z], values);
}

const mean = (values) => total(values) / values.length;

/** The selection between two pixels of a chart's x axis, counted from its start, or from its end. */
function brushAt(chart, pixels) {
  const { layout, scales } = chart.renderer.frame.numbers;
  const { box, toAxes } = projectionOf(layout, 0);
  const valueAt = (pixel) =>
    scales.x.toData(toAxes([box.x + (pixel < 0 ? box.width + 1 : 0) + pixel, box.y])[0]);
  return [{ column: "a", range: pixels.map(valueAt) }];
}

/** One step of a pointer's drag. It resolves when each follower shows that step. */
async function dragTo(brushed, selection, followers) {
  brushed.setSelected(selection, true);
  const shows = (chart) => JSON.stringify(filterShownBy(chart)).includes(selection[0].range.join());
  await until(() => followers.every(shows));
}

const boxAt = (step) => [
  { column: "a", range: [step, 60 + step] },
  { column: "c", range: [step / 10, 9] },
];

const mentions = ({ sql }, number) => sql.includes(number.toExponential());

export function linkedSuite(given) {
  const engine = remembering(given);
  let table;
  beforeAll(async () => {
    table = await createTable(engine, columns);
  });
  const open = (...specs) => openDashboard(engine, table, specs);

  describe("a brush along one axis", () => {
    test.each(["linear", "log"])(
      "on a %s scale asks once for each chart, and exactly when it is let go",
      async (type) => {
        const { line, rows, charts } = await open(
          { ...BRUSHED, "scales.x.type": type },
          COUNTS,
          heatMap("mean"),
          heatMap("max"),
        );
        const [brushed, counts, means, maxima] = charts;
        const resting = { column: "lane", in: ["fast"] };
        rows.set("lane", [resting]);
        await rows.settled();
        line.take();

        const asked = [];
        let selection;
        for (const pixels of [
          [40, 200],
          [41, 260],
          [0, 90],
          [120, -1],
          [150, 151],
          [30, 280],
        ]) {
          selection = brushAt(brushed, pixels);
          await dragTo(brushed, selection, charts.slice(1));
          const filter = [resting, ...selection];
          expectCounts(await shownBy(counts), filter);
          expectStatistic(await shownBy(means), filter, mean);
          expectStatistic(await shownBy(maxima), filter, (values) => Math.max(...values));
          expect(await rows.count()).toBe(passing(filter).length);
          asked.push(line.take().length);
        }
        await pause();
        expect([...asked, line.take().length]).toEqual([4, 0, 0, 0, 0, 0, 0]);

        brushed.setSelected(selection, false);
        await until(() => charts.every((chart) => chart.renderer.frame.quality === "exact"));
        expect(line.take().map((one) => mentions(one, selection[0].range[0]))).toEqual([
          true,
          true,
          true,
        ]);
        expectStatistic(await means.read(), [resting, ...selection], mean);
        expect(line.mostAtOnce).toBe(1);
      },
    );

    test("serves conditions, groups, weights, shares and hexagons from its groups", async () => {
      const specs = [
        { ...COUNTS, formula: "~ b | lane" },
        { formula: "~ b", groups: "lane", panel: histogram({ normalize: "panel", total: true }) },
        { formula: "z ~ b * c", panel: binPlot({ breaks: 4, weights: "c" }) },
        { formula: "z ~ b * c", panel: hexBin({ bins: 4, statistic: "sum" }) },
      ];
      const { line, charts } = await open(BRUSHED, ...specs);
      const [brushed, ...followers] = charts;
      await dragTo(brushed, brushAt(brushed, [10, 50]), followers);
      line.take();
      const filter = brushAt(brushed, [70, 250]);
      await dragTo(brushed, filter, followers);
      expect(line.take()).toEqual([]);
      for (const [i, spec] of specs.entries()) {
        const inMemory = await compute({ ...spec, data: columns, filter, width: 400, height: 300 });
        const shown = await shownBy(followers[i]);
        expectClose(shown.toRows(), inMemory.toRows());
        expect(shown.panels.map(({ rows }) => rows)).toEqual(
          inMemory.panels.map(({ rows }) => rows),
        );
      }
    });

    test("is exact in mid-drag for a caller who waits, though an end divides a pixel", async () => {
      const { rows, charts } = await open(BRUSHED, COUNTS);
      const [brushed, counts] = charts;
      const inner = columns.a.filter((a) => a > 20 && a < 90);
      for (const a of inner.slice(0, 3)) {
        const selection = [{ column: "a", range: [a + 1e-9, 95] }];
        await dragTo(brushed, selection, [counts]);
        expect(await rows.count()).toBe(passing(selection).length);
        expectCounts(await counts.read(), selection);
      }
    });

    test("keeps whole numbers that lie on its ends, wherever those fall in a pixel", async () => {
      const { line, rows, charts } = await open({ formula: "~ z", drag: "x" }, COUNTS);
      for (const range of [
        [0, 7],
        [3, 3],
        [2.99, 19.99],
        [3.01, 20],
      ]) {
        const selection = [{ column: "z", range }];
        await dragTo(charts[0], selection, [charts[1]]);
        expectCounts(await shownBy(charts[1]), selection);
        expect(await rows.count()).toBe(passing(selection).length);
      }
      expect(line.take()).toHaveLength(2);
    });

    test("takes a statement a step for what cannot be merged, or past the axis", async () => {
      const { line, charts } = await open({ ...BRUSHED, xlim: [30, 70] }, COUNTS, heatMap("var"));
      const [brushed, counts, variances] = charts;
      const variance = (values) =>
        total(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1);
      const asked = [];
      const past = [{ column: "a", range: [5, 50] }];
      for (const selection of [brushAt(brushed, [5, 250]), brushAt(brushed, [9, 270]), past]) {
        await dragTo(brushed, selection, [counts, variances]);
        expectCounts(await shownBy(counts), selection);
        expectStatistic(await shownBy(variances), selection, variance);
        asked.push(line.take().length);
      }
      expect(asked).toEqual([2, 1, 2]);
    });

    test("that is set from code asks only the exact statement, which counts the rows too", async () => {
      const { line, rows, charts } = await open(BRUSHED, COUNTS, heatMap("median"));
      for (const range of [
        [10, 50],
        [10, 70],
      ]) {
        const selection = [{ column: "a", range }];
        await charts[0].update({ selection });
        await rows.settled();
        expectCounts(await charts[1].read(), selection);
        const { panels } = await charts[2].read();
        expect(panels[0].rows).toBe(passing(selection, ["b", "c", "z"]).length);
        // A median first looks at a few rows, which is no scan.
        expect(line.take().filter(({ sql }) => !sql.endsWith("LIMIT 255"))).toHaveLength(2);
      }
    });

    test("that meets a failure reports it once, and keeps the picture and the others", async () => {
      const { line, rows, charts } = await open(BRUSHED, COUNTS, heatMap("mean"));
      const [brushed, counts, means] = charts;
      const before = means.renderer.frame;
      line.failing = /sum\(z\)/;
      let selection;
      for (const pixel of [100, 120, 140]) {
        brushed.setSelected(brushAt(brushed, [10, pixel - 1]), true);
        selection = brushAt(brushed, [10, pixel]);
        await dragTo(brushed, selection, [counts]);
        await until(() => means.errors.length > 0);
      }
      const message = expect.stringContaining("The line is down");
      expect(means.errors).toMatchObject([{ code: "query-failed", message }]);
      expect(means.renderer.frame).toBe(before);
      expectCounts(await shownBy(counts), selection);

      line.failing = undefined;
      brushed.setSelected(selection, false);
      await rows.settled();
      expectStatistic(await means.read(), selection, mean);
      expect(counts.errors).toEqual([]);
    });
  });

  describe("a statement that is overtaken", () => {
    test("by a box is shown, and each chart in turn then asks for the newest", async () => {
      const specs = [{ formula: "~ a * c", drag: "box", panel: binPlot({ statistic: "count" }) }];
      const { line, rows, charts } = await open(...specs, COUNTS, heatMap("mean"), heatMap("max"));
      const [brushed, ...followers] = charts;
      line.isHeld = true;
      brushed.setSelected(boxAt(1), true);
      for (let turn = 0; turn < 6; turn++) {
        await line.untilOneIsHeld();
        for (const step of [2, 3, 4]) brushed.setSelected(boxAt(3 * turn + step), true);
        line.pass();
        const sent = boxAt(3 * turn + 1);
        await until(() => filterShownBy(followers[turn % 3])[0]?.range[0] === sent[0].range[0]);
        if (turn % 3 === 0) expectCounts(await shownBy(followers[0]), sent);
      }
      line.open();
      brushed.setSelected(boxAt(19), false);
      await rows.settled();
      expectStatistic(await followers[1].read(), boxAt(19), mean);
      expect(line.statements.map(({ signal }) => signal.aborted)).toEqual(Array(9).fill(false));
      expect(line.mostAtOnce).toBe(1);
    });

    test("by a slider's filter is shown, and only the newest follows", async () => {
      const { line, data } = openTable(engine, table);
      const chart = openChart({ ...COUNTS, data });
      await chart.settled();
      line.take();
      line.isHeld = true;
      const updates = [chart.update({ filter: boxAt(1) })];
      await line.untilOneIsHeld();
      for (const step of [2, 3, 4]) {
        updates.push(chart.update({ filter: boxAt(step) }));
        await new Promise(setImmediate);
      }
      line.open();
      await Promise.all(updates);
      const shown = chart.frames.map(({ numbers }) => numbers.state.settings.filter);
      expect(shown).toEqual([undefined, boxAt(1), boxAt(4)]);
      expect(line.take().map(({ signal }) => signal.aborted)).toEqual([false, false]);
      expectCounts(await chart.read(), boxAt(4));
    });

    test.each([
      ["other data", (chart) => chart.update({ data: columns, filter: boxAt(2) })],
      ["the chart's end", (chart) => chart.destroy()],
    ])("by %s is aborted", async (_, overtake) => {
      const { line, data } = openTable(engine, table);
      const chart = openChart({ ...COUNTS, data });
      await chart.settled();
      line.isHeld = true;
      void chart.update({ filter: boxAt(1) });
      await line.untilOneIsHeld();
      await overtake(chart);
      expect(line.statements.at(-1).signal.aborted).toBe(true);
    });

    test("goes on for as long as another chart waits for it", async () => {
      const { line, charts } = await open(COUNTS, COUNTS, heatMap("mean"));
      const [first, twin, queued] = charts;
      line.isHeld = true;
      void first.update({ filter: boxAt(1) });
      await line.untilOneIsHeld();
      for (const chart of [twin, queued]) void chart.update({ filter: boxAt(1) });
      await pause();
      first.destroy();
      queued.destroy();
      line.open();
      expectCounts(await twin.read(), boxAt(1));
      expect(line.take().map(({ signal }) => signal.aborted)).toEqual([false]);
    });
  });

  test("once a filter's rows are counted, a zoom lets the engine skip those out of view", async () => {
    const { line, data } = openTable(engine, table);
    const panel = binPlot({ breaks: 4, statistic: "count" });
    const chart = openChart({ formula: "~ b * c", data, panel, filter: boxAt(1) });
    const isOutOfView = ({ slot }) => Number(slot) === 4 * 4;
    const asked = [];
    for (const hi of [5, 6, 5]) {
      await chart.zoomTo({ xlim: [1, hi] });
      expect((await chart.read()).panels[0].rows).toBe(passing(boxAt(1), ["b"]).length);
      const scans = line.take().filter(({ sql }) => sql.includes("GROUP BY slot"));
      asked.push(scans.map(({ rows }) => rows.some(isOutOfView)));
    }
    expect(asked).toEqual([[true], [false], []]);
  });
}
