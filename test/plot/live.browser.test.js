/* global binPlot, chart, cloud, codeOf, compute, definePanel, digest, heard, hexBin, histogram */
/* global kernelDensity, levelPlot, mount, painted, pause, scatter, start, surfaceSmooth, until */
import { describe, expect, test } from "vitest";
import { expectNear, useSession } from "../interact/session.js";

const user = useSession();
const FORMS = [{ rows: 3000 }, { column: "t", last: 3000 }];

describe("keep", () => {
  test.each(["cpu", "gpu"])("random appends give what compute does, on the %s", async (backend) => {
    for (const keep of FORMS) {
      const rounds = await user.run(
        async (keep, backend) => {
          const { keptByLoop, streamOf } = await load("/test/source/stream.js");
          const next = streamOf(5);
          const panel = binPlot({ statistic: "max", breaks: 6 });
          const spec = { formula: "z ~ t * y | g", panel, width: 600, height: 400 };
          let kept = next(3500);
          start({ ...spec, data: kept, keep, backend });
          const rounds = [];
          for (const lengths of [[], [1], [700, 3], [2500], [40, 4000, 40]]) {
            for (const rows of lengths.map(next)) {
              chart.append(rows);
              kept = [...kept, ...rows];
            }
            kept = keptByLoop(kept, keep);
            const shown = await chart.read();
            const fresh = await compute({ ...spec, data: kept, backend: "cpu" });
            const isSame = digest(shown) === digest(fresh) && shown.dropped === fresh.dropped;
            rounds.push([shown.backend, isSame]);
          }
          chart.destroy();
          return rounds;
        },
        keep,
        backend,
      );
      expect(rounds).toEqual(Array(5).fill([backend, true]));
    }
  });

  test("the textures of dropped rows are freed", async () => {
    const { counts, backend } = await user.run(async () => {
      const live = new Set();
      const { prototype } = WebGL2RenderingContext;
      const { createTexture, deleteTexture } = prototype;
      prototype.createTexture = function () {
        const texture = createTexture.call(this);
        live.add(texture);
        return texture;
      };
      prototype.deleteTexture = function (texture) {
        live.delete(texture);
        deleteTexture.call(this, texture);
      };
      const [data, panel] = [cloud(1500), binPlot({ breaks: 8 })];
      await mount({ formula: "c ~ a * b", data, panel, keep: { rows: 1500 }, backend: "gpu" });
      const counts = [];
      for (let i = 0; i < 8; i++) {
        await chart.append(cloud(1500, i));
        await chart.settled();
        counts.push(live.size);
      }
      Object.assign(prototype, { createTexture, deleteTexture });
      return { counts, backend: (await chart.read()).backend };
    });
    expect(backend).toBe("gpu");
    expect(counts[1]).toBeGreaterThan(0);
    expect(counts.slice(1)).toEqual(Array(7).fill(counts[1]));
  });

  test("index counts from the oldest row kept, and held colours outlast the first table", async () => {
    const breaks = await user.run(async () => {
      const rowsOf = (...x) => ({ x, y: x, z: x });
      const spec = { formula: "z ~ x * y", panel: scatter(), "scales.z.hold": true };
      await mount({ ...spec, data: rowsOf(1, 2, 3), keep: { rows: 3 } });
      const before = (await chart.read()).at;
      await chart.append(rowsOf(40, 50));
      await chart.append(rowsOf(60, 70));
      return [before, (await chart.read()).at];
    });
    expect(breaks[1]).toEqual(breaks[0]);
    await user.page.mouse.move(...(await user.at(60, 60)));
    await user.run(() => until(() => heard.hover.length > 0));
    expect(await user.last("hover")).toMatchObject({ x: 60, index: 1 });
  });

  test("update changes it, and a change that fails drops no rows", async () => {
    const outcome = await user.run(async () => {
      const rowsOf = (...x) => ({ x, y: x });
      const shown = async () => (await chart.read()).toRows().map(({ x }) => x);
      const panel = binPlot({ statistic: "count", breaks: [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5] });
      await mount({ formula: "~ x * y", data: rowsOf(1, 2, 3, 4, 5), panel, backend: "cpu" });
      const steps = [];
      for (const keep of [{ rows: 4 }, { column: "x", last: 2 }, { last: 1 }, { rows: 3 }, null]) {
        await chart.update({ keep });
        steps.push(await shown());
      }
      const calls = [chart.update({ keep: { rows: 1 }, groups: "nope" }), chart.append(rowsOf(6))];
      const codes = await Promise.all(calls.map(codeOf));
      return { steps: [...steps, await shown()].map((x) => x.join("")), codes };
    });
    expect(outcome).toEqual({
      steps: ["2345", "345", "45", "45", "45", "456"],
      codes: ["unknown-column", "resolved"],
    });
  });
});

describe("a window that slides", () => {
  const mountCloud = () =>
    user.run(() => {
      const panel = binPlot({ breaks: 8 });
      return mount({ formula: "c ~ a * b", data: cloud(500), panel, xlim: [-4, 4], ylim: [-4, 4] });
    });

  test("ends the zoom of x only, and the view event tells of that once", async () => {
    await mountCloud();
    const views = await user.run(async () => {
      await chart.zoomTo({ xlim: [0, 1], ylim: [1, 2] });
      for (const end of [5, 6, 7]) await chart.update({ xlim: [end - 8, end] });
      return heard.view;
    });
    expect(views).toEqual([
      { xlim: [0, 1], ylim: [1, 2], source: "api" },
      { xlim: [-3, 5], ylim: [1, 2], source: "api" },
    ]);
    expect(await user.limits()).toEqual({ xlim: [-1, 7], ylim: [1, 2] });
  });

  test("waits for a pointer that pans, and loses none of its steps", async () => {
    await mountCloud();
    const [from, to] = [await user.at(0, 0), await user.at(2, 1)];
    // The window moves just before each step of the pointer, so no frame has shown it yet.
    await user.run(() => {
      const slide = () => chart.update({ xlim: [-4, 4] });
      document.body.addEventListener("pointermove", () => chart.append(cloud(1)), true);
      document.body.addEventListener("pointermove", slide, true);
    });
    await user.drag(from, to);
    const { xlim, ylim } = await user.limits();
    expectNear(
      [xlim, ylim],
      [
        [-6, 2],
        [-5, 3],
      ],
      0.05,
    );
    expect(await user.last("view")).toMatchObject({ source: "user" });
    await user.run(() => chart.update({ xlim: [1, 9] }));
    expect(await user.limits()).toEqual({ xlim: [1, 9], ylim });
  });

  test("keeps painting exact frames, though each takes longer than a step", async () => {
    const qualities = await user.run(async () => {
      const process = async ({ isDraft }) => {
        isDraft();
        await pause(30);
        return { values: 0 };
      };
      const panel = definePanel({ process, draw: () => [] })();
      await mount({ formula: "~ a * b", data: cloud(10), panel, backend: "cpu" });
      let [end, resolved] = [0, 0];
      const timer = setInterval(() => {
        chart.append(cloud(1));
        chart.update({ xlim: [-1, ++end] }).then(() => resolved++);
      }, 2);
      await until(() => resolved > 0 && painted.length > 4);
      await chart.read();
      clearInterval(timer);
      await chart.settled();
      return painted.map(({ quality }) => quality);
    });
    expect(new Set(qualities)).toEqual(new Set(["exact"]));
  });
});

describe('"No data in view"', () => {
  function defineCorners() {
    /** A grid of rows in two opposite corners of the unit square, or in the other two. */
    globalThis.corners = (isRising) => {
      const all = Array.from({ length: 121 }, (_, i) => ({
        x: (i % 11) / 10,
        y: Math.floor(i / 11) / 10,
      }));
      const isIn = ({ x, y }) => Math.abs((isRising ? y : 1 - y) - x) < 0.25;
      return all.filter(isIn).map((row) => ({ ...row, z: row.x + row.y }));
    };
    globalThis.says = async () => (await chart.toSVG()).includes(">No data in view<");
    globalThis.CORNER = { xlim: [-0.05, 0.25], ylim: [-0.05, 0.25] };
  }
  /* global CORNER, corners, says */
  test.beforeEach(() => user.run(defineCorners));

  test.each(["cpu", "gpu"])(
    "comes and goes with the data under a zoom, on the %s",
    async (backend) => {
      const found = await user.run(async (backend) => {
        const custom = definePanel({ process: () => ({ values: 0 }), draw: () => [] });
        const panels = { bins: binPlot({ breaks: 5 }), density: kernelDensity({ n: 12, h: 2 }) };
        if (backend === "cpu")
          Object.assign(panels, {
            hex: hexBin(),
            points: scatter(),
            level: levelPlot(),
            smooth: surfaceSmooth({ breaks: 12 }),
            custom: custom(),
          });
        const found = {};
        for (const [name, panel] of Object.entries(panels)) {
          await mount({ formula: "z ~ x * y", data: corners(true), panel, backend });
          await chart.zoomTo(CORNER);
          found[name] = [await says()];
          for (const change of [
            { data: corners(false) },
            { theme: "dark" },
            { data: corners(true) },
          ]) {
            await chart.update(change);
            found[name].push(await says());
          }
          chart.destroy();
        }
        return found;
      }, backend);
      for (const [name, said] of Object.entries(found)) {
        expect(said, name).toEqual([false, true, true, false]);
      }
    },
  );

  test("is said of one coordinate once keep has dropped what was in view, until a reset", async () => {
    const said = await user.run(async () => {
      const data = { x: [0, 5, 5] };
      await mount({ formula: "~ x", data, panel: histogram(), keep: { rows: 3 } });
      await chart.zoomTo({ xlim: [4, 6] });
      await chart.append({ x: [1] });
      const said = [await says()];
      await chart.append({ x: [2, 9] });
      said.push(await says(), painted.at(-1).scene.description.summary.startsWith("No data in"));
      await chart.zoomTo();
      return [...said, await says()];
    });
    expect(said).toEqual([false, true, true, false]);
  });

  test("is said only in the panels that show nothing", async () => {
    const notices = await user.run(async () => {
      const named = (g, isRising) => corners(isRising).map((row) => ({ ...row, g }));
      await mount({ formula: "~ x * y | g", data: [...named("a", true), ...named("b", true)] });
      await chart.zoomTo(CORNER);
      await chart.update({ data: [...named("a", true), ...named("b", false)] });
      return painted.at(-1).scene.notices.map(String);
    });
    expect(notices).toEqual(["undefined", "No data in view"]);
  });

  test("costs a count only when the rows have changed and the picture cannot tell", async () => {
    const counts = await user.run(async () => {
      const { MemoryRowSet } = await load("/src/source/row-set.ts");
      const { answer } = MemoryRowSet.prototype;
      let scans = 0;
      MemoryRowSet.prototype.answer = function (queries, context) {
        scans += queries.filter(({ request }) => request.cells?.xEdges.length === 2).length;
        return answer.call(this, queries, context);
      };
      const counts = [];
      for (const panel of [
        binPlot({ step: 0.1 }),
        scatter(),
        kernelDensity({ n: 12, localWt: "rows" }),
      ]) {
        await mount({ formula: "z ~ x * y", data: corners(true), panel, backend: "cpu" });
        scans = 0;
        await chart.zoomTo(CORNER);
        await chart.append(corners(false));
        await chart.zoomTo({ xlim: [0, 0.5] });
        await chart.update({ theme: "dark" });
        counts.push(scans);
        chart.destroy();
      }
      MemoryRowSet.prototype.answer = answer;
      return counts;
    });
    expect(counts).toEqual([0, 0, 1]);
  });
});
