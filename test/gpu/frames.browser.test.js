import { describe, expect, test } from "vitest";
import { DRIVERS } from "../support/browser.js";
import { usePage } from "./frames-page.js";

const MOST_SENT = 250_000;

// The counts do not depend on the driver, so the quicker one takes the ten million rows.
describe("at ten million rows", () => {
  const inPage = usePage(DRIVERS[1]);

  test.each([
    ["bins", 1],
    ["bins", 12],
    ["density", 1],
    ["density", 12],
  ])("frames of %s in %i panels read and send little", async (kind, panels) => {
    const { gesture, rest, limits, filter, result } = await inPage(
      async (kind, panels) => {
        const { binPlot, callsDuring, chartOf, kernelDensity, rowsFor } = globalThis.kit;
        const { chart } = await chartOf({
          data: rowsFor(1e7, panels),
          formula: `${kind === "bins" ? "z" : ""} ~ x * y${panels > 1 ? " | g" : ""}`,
          panel: kind === "bins" ? binPlot({ breaks: 256 }) : kernelDensity({ h: 0.4 }),
        });
        const keeping = (range) => chart.update({ filter: [{ column: "w", range }] });
        const gesture = await callsDuring(() => chart.zoomTo({ xlim: [-3, 3], ylim: [-3, 3] }));
        const rest = await callsDuring(() => chart.settled());
        const limits = await callsDuring(() => chart.update({ xlim: [-4, 4], ylim: [-4, 4] }));
        // The first filter sends its column.
        await keeping([0.1, 0.2]);
        const filter = await callsDuring(() => keeping([0.25, 0.5]));
        const { backend, warnings, panels: shown } = await chart.read();
        const rows = shown.reduce((sum, panel) => sum + panel.rows, 0);
        return { gesture, rest, limits, filter, result: { backend, warnings, rows } };
      },
      kind,
      panels,
    );
    expect(result).toEqual({ backend: "gpu", warnings: [], rows: expect.closeTo(2.5e6, -4) });
    expect([gesture, rest, limits, filter].map(({ readBacks }) => readBacks)).toEqual([0, 1, 1, 2]);
    for (const { sent, errorChecks, draws } of [gesture, rest, limits, filter]) {
      expect(draws).toBeGreaterThan(0);
      expect(sent).toBeLessThanOrEqual(MOST_SENT);
      expect(errorChecks).toBe(1);
    }
    // The exact frame packs and paints the gesture's grids, and does not aggregate again.
    expect(rest.draws).toBeLessThanOrEqual(2 + 2 * panels);
    expect(rest.draws).toBeLessThan(gesture.draws);
  });
});

describe.each(DRIVERS)("on %s", (driver) => {
  const inPage = usePage(driver);

  test.each([
    [
      "means",
      {
        formula: "z ~ x * y | g",
        panel: { type: "binPlot", breaks: 40 },
        zlim: [-1, 1],
        "scales.z.outside": "clamp",
      },
      0,
    ],
    ["hexagons", { formula: "~ x * y", panel: { type: "hexBin" }, zlim: [1, 300] }, 0],
    [
      "mixed groups",
      {
        formula: "~ x * y",
        groups: "g",
        panel: { type: "binPlot", breaks: 50, statistic: "count" },
        zlim: [1, 60],
      },
      0,
    ],
    [
      "dominant groups in the dark",
      {
        formula: "~ x * y",
        groups: "g",
        groupMode: "dominant",
        theme: "dark",
        panel: { type: "hexBin" },
        zlim: [1, 99],
      },
      0,
    ],
    [
      "a density",
      {
        formula: "~ x * y | g",
        panel: { type: "kernelDensity", localWt: false },
        zlim: [0, 0.2],
        labels: false,
      },
      0,
    ],
    // These need their values, so their gestures read them.
    [
      "a density scaled to rows",
      { formula: "~ x * y", panel: { type: "kernelDensity" }, zlim: [0, 3], labels: false },
      1,
      ["rescaled-density"],
    ],
    [
      "cells with borders",
      { formula: "~ x * y", panel: { type: "binPlot", breaks: 9, statistic: "count" }, col: "red" },
      1,
    ],
    [
      "hexagons smaller than pixels",
      { formula: "~ x * y", panel: { type: "hexBin", bins: 600 } },
      1,
    ],
  ])(
    "with given breaks, a gesture's frame of %s is the exact picture",
    async (_, spec, readBacks, codes = []) => {
      const outcome = await inPage(async (spec) => {
        const { callsDuring, chartOf, rowsFor, shareDiffering } = globalThis.kit;
        const data = rowsFor(30_000);
        const { chart, pixels } = await chartOf({ ...spec, data });
        const before = pixels();
        const { readBacks } = await callsDuring(() =>
          chart.zoomTo({ xlim: [-1, 2], ylim: [-2, 1] }),
        );
        const gesture = pixels();
        const { backend, warnings } = await chart.read();
        const hasMoved = shareDiffering(before, gesture) > 0.05;
        return {
          readBacks,
          backend,
          warnings: warnings.map(({ code }) => code),
          hasMoved,
          differing: shareDiffering(gesture, pixels()),
        };
      }, spec);
      expect(outcome).toEqual({
        readBacks,
        backend: "gpu",
        warnings: codes,
        hasMoved: true,
        differing: 0,
      });
    },
  );

  test("a zoomed density at given nodes warns of loa's scaling with no further read", async () => {
    const outcome = await inPage(async () => {
      const { callsDuring, chartOf, kernelDensity, rowsFor } = globalThis.kit;
      const panel = kernelDensity({ n: 128, h: 0.4 });
      const { chart } = await chartOf({ data: rowsFor(30_000), formula: "~ x * y", panel });
      const keeping = (range) => chart.update({ filter: [{ column: "w", range }] });
      const zoom = await callsDuring(() => chart.update({ xlim: [0, 3], ylim: [-3, 3] }));
      await keeping([0.1, 0.2]);
      const filter = await callsDuring(() => keeping([0.25, 0.5]));
      const { warnings } = await chart.read();
      return [zoom.readBacks, filter.readBacks, ...warnings.map(({ code }) => code)];
    });
    expect(outcome).toEqual([1, 2, "rescaled-density"]);
  });

  test("counts beyond the last frame's breaks take the end colours, and leave no holes", async () => {
    const [zoomedOut, zoomedIn] = await inPage(async () => {
      const { binPlot, chartOf, rowsFor } = globalThis.kit;
      const spec = {
        data: rowsFor(30_000),
        formula: "~ x * y",
        panel: binPlot({ breaks: 5 }),
        key: false,
      };
      const { chart, pixels } = await chartOf({ ...spec, xlim: [-1, 1], ylim: [-1, 1] });
      const middles = [];
      for (const reach of [4, 0.2]) {
        await chart.zoomTo({ xlim: [-reach, reach], ylim: [-reach, reach] });
        middles.push([
          ...pixels()
            .slice(4 * (290 * 600 + 320))
            .slice(0, 3),
        ]);
        await chart.settled();
      }
      return middles.map(([red, green, blue]) => red + green + blue);
    });
    expect(zoomedOut).toBeLessThan(200);
    expect(zoomedIn).toBeGreaterThan(400);
    expect(zoomedIn).toBeLessThan(720);
  });

  test("gestures at many sizes leave no grids behind", async () => {
    const [before, after] = await inPage(async () => {
      const { chartOf, hexBin, rowsFor } = globalThis.kit;
      (await load("/test/gl/spy.js")).installSpy();
      const { chart } = await chartOf({ data: rowsFor(500), formula: "~ x * y", panel: hexBin() });
      const textures = [];
      for (let step = 0; step < 8; step++) {
        // The next call overtakes the exact frame, which would have read the gesture's grids.
        await chart.zoomTo({ xlim: [-1 - step, 1] });
        await chart.update({ width: 300 + 40 * step });
        textures.push(globalThis.spy.liveObjects("Texture"));
      }
      return [textures[1], textures.at(-1)];
    });
    expect(after).toBe(before);
  });

  test("a custom panel gets values in a gesture", async () => {
    const totals = await inPage(async () => {
      const { chartOf, definePanel, rowsFor } = globalThis.kit;
      const totals = [];
      const counter = definePanel({
        async process({ series: [series], view }) {
          const cells = {
            shape: "rect",
            xEdges: Float64Array.from(view.xlim),
            yEdges: Float64Array.of(-9, 9),
          };
          const bins = await series.ask({ kind: "bins", cells, statistic: "count", minCount: 1 });
          totals.push(bins.values[0]);
          return { values: { type: "cells", cells, fill: bins }, colored: [bins.values] };
        },
        draw: (mark) => [mark],
      });
      const data = rowsFor(1000);
      const { chart } = await chartOf({ data, formula: "~ x * y", panel: counter() });
      await chart.zoomTo({ xlim: [0, 9] });
      return [...totals, data.x.filter((x) => x >= 0).length, (await chart.read()).backend];
    });
    expect(totals).toEqual([1000, totals[2], totals[2], "gpu"]);
  });

  test("every kind of filter keeps the rows that the CPU keeps", async () => {
    const outcomes = await inPage(async () => {
      const { binPlot, callsDuring, chartOf, compute, rowsFor } = globalThis.kit;
      const data = rowsFor(100_000, 60);
      const odd = [NaN, Infinity, -Infinity, -0, 0, 1, 2, 0.1, 1e-40];
      data.odd = data.x.map((_, row) => odd[row % odd.length]);
      data.narrow = Float32Array.from(data.odd);
      data.day = data.x.map((_, row) => row % 12);
      data.g[5] = null;
      const range = (column, low, high) => ({ column, range: [low, high] });
      const everyOther = Array.from({ length: 30 }, (_, i) => `g${2 * i}`);
      // Each is a filter, and then the same filter moved.
      const moves = {
        range: [[range("w", 0, 0.5)], [range("w", 0.9, 0.3)]],
        ends: [[range("odd", -Infinity, 0)], [range("odd", -0, Infinity)]],
        float32: [[range("narrow", 1e-45, 0.1)], [range("narrow", 0, Infinity)]],
        numbers: [[{ column: "odd", in: [0] }], [{ column: "odd", in: [null, 0.1, "2"] }]],
        texts: [[{ column: "g", in: ["g1"] }], [{ column: "g", in: ["g3", "g40", "g7", null] }]],
        nothing: [[{ column: "g", in: ["g1"] }], [{ column: "g", in: [] }]],
        term: [[range("w * 2", 0, 1)], [range("w * 2", 0.5, 1)]],
        "a range beside a mask": [0.5, 0.7].map((high) => [
          { column: "g", in: everyOther },
          {
            x: "x",
            y: "y",
            polygon: [
              [-2, -2],
              [2, -1],
              [0, 2],
            ],
          },
          range("w", 0, high),
        ]),
        "nine ranges": [0, 0.5].map((low) => [
          range("x", low, 3),
          ...["y", "z", "w", "day"].flatMap((name) => [range(name, 0, 6), range(name, -1, 5)]),
        ]),
      };
      const spec = {
        data,
        formula: "z ~ x * y | day > 5",
        panel: binPlot({ breaks: 6, statistic: "max" }),
      };
      const numbersOf = ({ panels }) =>
        JSON.stringify(panels.map(({ rows, grids }) => [rows, grids.map(({ z }) => [...z])]));
      const { chart } = await chartOf(spec);
      const outcomes = {};
      for (const [name, filters] of Object.entries(moves)) {
        outcomes[name] = [];
        for (const filter of filters) {
          const { sent } = await callsDuring(() => chart.update({ filter }));
          const result = await chart.read();
          const isRight =
            numbersOf(result) === numbersOf(await compute({ ...spec, filter, backend: "cpu" }));
          outcomes[name].push({ isRight, backend: result.backend, sendsRows: sent >= 100_000 });
        }
      }
      return outcomes;
    });
    expect(Object.keys(outcomes)).toHaveLength(9);
    for (const [name, [first, moved]] of Object.entries(outcomes)) {
      expect(first, name).toMatchObject({ isRight: true, backend: "gpu" });
      expect(moved, name).toEqual({ isRight: true, backend: "gpu", sendsRows: false });
    }
  });

  test("weighted densities of filtered panels, each with its own bandwidth, agree with the CPU's", async () => {
    const errors = await inPage(async () => {
      const { compute, kernelDensity, rowsFor } = globalThis.kit;
      const data = rowsFor(40_000, 4);
      data.x = data.x.map((x, row) => x / (1 + (row % 4)));
      const panel = kernelDensity({ n: 40, weights: "w", localWt: false });
      const spec = {
        data,
        formula: "~ x * y | g",
        panel,
        filter: [{ column: "z", range: [0, 9] }],
      };
      const [gpu, cpu] = await Promise.all(
        ["gpu", "cpu"].map((backend) => compute({ ...spec, backend })),
      );
      if (gpu.backend !== "gpu") throw new Error(gpu.warnings[0].message);
      return cpu.panels.map(({ grids: [{ z }] }, i) => {
        const gaps = z.map((value, node) => Math.abs(value - gpu.panels[i].grids[0].z[node]));
        return Math.max(...gaps) / Math.max(...z);
      });
    });
    expect(errors).toHaveLength(4);
    expect(Math.max(...errors)).toBeLessThan(1e-3);
  });

  test("appends send their own rows, and few of those before them", async () => {
    const { sent, counted, backend } = await inPage(async () => {
      const { binPlot, callsDuring, chartOf, rowsFor } = globalThis.kit;
      const spec = {
        formula: "~ x * y | g",
        panel: binPlot({ breaks: 8 }),
        width: 200,
        height: 200,
      };
      const { chart } = await chartOf({ ...spec, data: rowsFor(400_000) });
      const { sent } = await callsDuring(async () => {
        for (let i = 0; i < 16; i++) await chart.append(rowsFor(5000 + i));
      });
      const result = await chart.read();
      return {
        sent,
        backend: result.backend,
        counted: result.toRows().reduce((sum, { count }) => sum + count, 0),
      };
    });
    expect({ counted, backend }).toEqual({ counted: 480_120, backend: "gpu" });
    // As batches merge, a row is sent again at most once for each doubling.
    expect(sent).toBeLessThan(16 * 80_000 * Math.log2(16));
  });
});
