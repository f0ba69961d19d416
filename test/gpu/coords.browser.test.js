import { describe, expect, test } from "vitest";
import { expectSame } from "../coords/expect-same.js";
import { DRIVERS } from "../support/browser.js";
import { usePage } from "./frames-page.js";

describe("a chart with coords", () => {
  const inPage = usePage(DRIVERS[1]);

  test("aggregates on the GPU in every system", async () => {
    const cases = await inPage(async () => {
      const { bothWays, columnsOf, PANELS, SYSTEMS } = await load("/test/coords/every-panel.js");
      const data = columnsOf(400);
      const all = [];
      for (const system of SYSTEMS) {
        for (const panel of PANELS.slice(0, 3)) {
          all.push(await bothWays(system, panel, data, { data, backend: "gpu" }));
        }
      }
      return all;
    });
    for (const one of cases) {
      expect(one.backend).toBe("gpu");
      expectSame(one, 2e-3);
    }
  });

  test("keeps its system through appends and filters, and its zoom until coords change", async () => {
    const seen = await inPage(async () => {
      const { chartOf, crossfilter } = globalThis.kit;
      const rows = (...r) => ({ r, angle: r.map((_, i) => 40 * i) });
      const spec = { formula: "~ r * angle", coords: "polar", panel: { type: "binPlot" } };
      const { chart } = await chartOf({ ...spec, data: rows(1, 4, 10) });
      const seen = {};
      async function note(step, change, of = chart) {
        await change();
        const { coords, xlim } = await of.read();
        seen[step] = { ...coords, xlim };
      }
      await note("first", () => chart.zoomTo({ xlim: [0, 2], ylim: [0, 2] }));
      await note("appended", () => chart.append(rows(1000)));
      await note("filtered", () => chart.update({ filter: [{ column: "r", range: [0, 2] }] }));
      await note("refused", () => chart.update({ "coords.max": -1 }).catch(() => undefined));
      await note("replaced", () => chart.update({ data: rows(1, 100) }));
      await note("changed", () => chart.update({ "coords.period": 24 }));
      await note("named", () => chart.update({ coords: "polar" }));

      const data = crossfilter(rows());
      const linked = (await chartOf({ ...spec, data })).chart;
      await note("filled", () => data.append(rows(1, 10)), linked);
      await note("grown", () => data.append(rows(1000)), linked);
      await note("selected", () => data.set("near", [{ column: "r", range: [0, 2] }]), linked);
      return seen;
    });
    expect(seen.first).toEqual({ type: "polar", period: 360, max: 10, xlim: [0, 2] });
    for (const step of ["appended", "filtered", "refused"]) expect(seen[step]).toEqual(seen.first);
    expect(seen.replaced.max).toBe(100);
    expect(seen.changed).toMatchObject({ period: 24, xlim: [-100, 100] });
    expect(seen.named.period).toBe(360);
    expect([seen.filled.max, seen.grown.max, seen.selected.max]).toEqual([10, 10, 10]);
  });
});
