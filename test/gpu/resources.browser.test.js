import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { installSpy } from "../gl/spy.js";
import { DRIVERS, openBrowser } from "../support/browser.js";
import { loadHelpers } from "./page-helpers.js";

/** `gpu.work` holds a bins and a density call on given rows. Both make every kind of texture. */
function defineWork() {
  const { bins, density, nodes, rect } = globalThis.gpu;
  const request = { x: nodes(-3, 3, 21), y: nodes(-3, 3, 17), sd: [0.5, 0.5] };
  globalThis.gpu.work = [
    (rows, context) => bins(rows, rect([-5, 5], [-5, 5], 21, 17), "mean", context),
    (rows, context) => density(rows, request, context),
  ];
}

describe.each(DRIVERS)("on %s", (driver) => {
  let browser, page;
  beforeAll(async () => (browser = await openBrowser(driver)));
  beforeEach(async () => {
    page = await browser.newPage({ beforeLoad: installSpy });
    await page.evaluate(loadHelpers);
    await page.evaluate(defineWork);
  });
  afterEach(async () => {
    expect(page.problems).toEqual([]);
    await page.close();
  });
  afterAll(() => browser?.close());

  test("the answer's texture holds its values", async () => {
    const errors = await page.evaluate(async () => {
      const { EMPTY_TEXEL, Scope, createTarget, getDevice, rowsOf, select, work } = globalThis.gpu;
      const rows = [select(rowsOf(3000, { z: (row) => 1e12 + (row % 10) }))];
      const errors = [];
      for (const run of work) {
        const { values, onDevice } = await run(rows, { scope: new Scope() });
        const texels = await createTarget(getDevice(), [onDevice.texture]).read();
        const wrong = values.filter((value, cell) => {
          const red = texels[4 * cell];
          if (Number.isNaN(value)) return red < Math.fround(EMPTY_TEXEL);
          return !(
            Math.abs(red * onDevice.scale + onDevice.offset - value) <= Math.min(1e-3, 1e-6 * value)
          );
        });
        errors.push([onDevice.texture.width, onDevice.texture.height, wrong.length]);
      }
      return errors;
    });
    expect(errors).toEqual([
      [21, 17, 0],
      [21, 17, 0],
    ]);
  });

  test("rows are uploaded once, a filter uploads its mask, and scopes free everything", async () => {
    const outcome = await page.evaluate(async () => {
      const { Scope, rowsOf, select, work } = globalThis.gpu;
      const { during, liveObjects } = globalThis.spy;
      const runAll = (rows, context) => Promise.all(work.map((run) => run([rows], context)));
      const warmUp = rowsOf(3000);
      await runAll(select(warmUp, (row) => row % 2));
      warmUp.scope.close();

      const before = liveObjects();
      const chunk = rowsOf(100_000);
      await runAll(select(chunk, (row) => row % 2));
      const withRows = liveObjects();
      const scope = new Scope();
      const largeUploads = [];
      const note = (call, args) => {
        if (args[4] * args[5] >= chunk.length) largeUploads.push(args[8].constructor.name);
        call(...args);
      };
      await during("texSubImage2D", note, () =>
        runAll(
          select(chunk, (row) => row > 9),
          { scope },
        ),
      );
      const ofAnswers = liveObjects() - withRows;
      scope.close();
      chunk.scope.close();
      return { largeUploads, ofAnswers, leaked: liveObjects() - before };
    });
    expect(outcome).toEqual({ largeUploads: ["Uint8Array"], ofAnswers: 2, leaked: 0 });
  });

  test("jobs with different filters may share rows", async () => {
    const totals = await page.evaluate(async () => {
      const { bins, rect, rowsOf, select } = globalThis.gpu;
      const chunk = rowsOf(300_000);
      const answers = [2, 3].map((step) =>
        bins([select(chunk, (row) => row % step === 0)], rect([-9, 9], [-9, 9], 1)),
      );
      return (await Promise.all(answers)).map(({ count }) => count[0]);
    });
    expect(totals).toEqual([150_000, 100_000]);
  });

  test("any failed allocation or upload is an error, leaks nothing and spoils nothing", async () => {
    const { outcomes, leaked } = await page.evaluate(async () => {
      const { Scope, chunkOf, rowsOf, select, work } = globalThis.gpu;
      const { during, liveObjects } = globalThis.spy;
      const columns = rowsOf(3000);
      const outcomes = [];
      let leaked = 0;
      for (const run of work) {
        const expected = String((await run([select(columns, (row) => row % 2)])).values);
        const before = liveObjects();
        for (const name of ["texStorage2D", "texSubImage2D"]) {
          for (let failing = 0, calls = 1; failing < calls; failing++) {
            const scope = new Scope();
            const rows = [select(chunkOf(columns, scope), (row) => row % 2)];
            calls = 0;
            // A level of -1 is refused.
            const fail = (call, args) => call(...(calls++ === failing ? args.with(1, -1) : args));
            const outcome = await during(name, fail, () => run(rows, { scope }));
            const recovers = String((await run(rows)).values) === expected;
            if (calls > failing) outcomes.push(`${outcome} ${recovers}`);
            if (calls > failing) calls = Infinity;
            scope.close();
          }
        }
        leaked += liveObjects() - before;
      }
      return { outcomes, leaked };
    });
    expect(new Set(outcomes)).toEqual(new Set(["gpu-failed true"]));
    expect(outcomes.length).toBeGreaterThan(20);
    expect(leaked).toBe(0);
  });

  test("a context lost in mid-pass is an error, and the next device gives the answer", async () => {
    const outcomes = await page.evaluate(async () => {
      const { rowsOf, select, work } = globalThis.gpu;
      const rows = [select(rowsOf(3000)), select(rowsOf(3000))];
      const outcomes = [];
      for (const [run, lastDraw] of [
        [work[0], 2],
        [work[1], 4],
      ]) {
        const expected = String((await run(rows)).values);
        let draws = 0;
        const lose = (call, args, gl) => {
          if (++draws === lastDraw) gl.getExtension("WEBGL_lose_context").loseContext();
          call(...args);
        };
        outcomes.push(await globalThis.spy.during("drawArrays", lose, () => run(rows)));
        outcomes.push(String((await run(rows)).values) === expected);
      }
      return outcomes;
    });
    expect(outcomes).toEqual(["gpu-failed", true, "gpu-failed", true]);
  });

  test("cancelling, or dropping the rows, in mid-pass aborts and leaks nothing", async () => {
    const outcomes = await page.evaluate(async () => {
      const { Job, rowsOf, select, work } = globalThis.gpu;
      const { during, liveObjects } = globalThis.spy;
      const chunk = rowsOf(300_000);
      const run = (job) => work[1]([select(chunk)], { job });
      await run(new Job());
      const before = liveObjects();
      const job = new Job();
      const after = (act) => (call, args) => (call(...args), act());
      const cancelled = await during(
        "drawArrays",
        after(() => job.cancel()),
        () => run(job),
      );
      const leaked = liveObjects() - before;
      const dropped = await during(
        "drawArrays",
        after(() => chunk.scope.close()),
        () => run(new Job()),
      );
      return [cancelled, leaked, dropped];
    });
    expect(outcomes).toEqual(["aborted", 0, "aborted"]);
  });

  test("what is past the device or float64 is refused, or has no texture", async () => {
    const outcomes = await page.evaluate(async () => {
      const { Scope, bins, density, getDevice, nodes, rect, rowsOf, select } = globalThis.gpu;
      const wide = getDevice().maxTextureSize + 1;
      const rows = [select(rowsOf(500, { z: (row) => 1e300 * row }))];
      const codeOf = (answer) => answer.catch((error) => error.code);
      const widest = await bins(rows, rect([-9, 9], [-9, 9], wide, 1), "count", {
        scope: new Scope(),
      });
      return [
        widest.count.reduce((sum, count) => sum + count),
        widest.onDevice === undefined,
        await codeOf(density(rows, { x: nodes(-3, 3, wide), y: nodes(-3, 3, 2), sd: [1, 1] })),
        await codeOf(density(rows, { x: nodes(1, 3, 9), y: nodes(1, 3, 9), sd: [1e-30, 1] })),
        await codeOf(bins(rows, rect([-9, 9], [-9, 9], 1), "sd")),
      ];
    });
    expect(outcomes).toEqual([500, true, "gpu-failed", "gpu-failed", "gpu-failed"]);
  });

  test("a deep zoom into a crowded tile indexes the rows in view afresh", async () => {
    const { draws, leaked } = await page.evaluate(async () => {
      const { BIN_CASES, bins, rect, select } = globalThis.gpu;
      const { during, liveObjects } = globalThis.spy;
      const { rows, limits } = BIN_CASES["a deep zoom on a diagonal"]();
      // A close-up has no mask, so its program is another.
      for (const each of [rows, [select(rows[0].chunk)]]) await bins(each, rect(...limits, 1));
      const before = liveObjects();
      let draws = 0;
      const count = (call, args) => (draws++, call(...args));
      await during("drawArrays", count, () => bins(rows, rect(...limits, 300)));
      return { draws, leaked: liveObjects() - before };
    });
    expect({ draws, leaked }).toEqual({ draws: 1, leaked: 0 });
  });

  test.each([
    ["ends loops early", "row < run.y", "row < min(run.y, run.x + 500)"],
    ["drops the low bits of a sum's terms", "+ gaps.z", ""],
    ["blurs wrongly", "filtered.x += dot(", "filtered.x += 1.01 * dot("],
    ["cannot compile", "void main", "void mane"],
  ])("the self-check catches a driver that %s", async (fault, from, to) => {
    const trusted = await page.evaluate(
      (from, to) => {
        const { getDevice, isTrustworthy } = globalThis.gpu;
        const spoil = (call, [shader, source]) => call(shader, source.replace(from, to));
        return globalThis.spy.during("shaderSource", spoil, () => isTrustworthy(getDevice()));
      },
      from,
      to,
    );
    expect(trusted).toBe(fault === "cannot compile" ? undefined : false);
  });
});
