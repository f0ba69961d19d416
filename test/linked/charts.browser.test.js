/* global addChart, codeOf, errors, library, linked, ROWS, rowsIn */
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";

let browser, page;
beforeAll(async () => {
  browser = await openBrowser();
  page = await browser.newPage();
});
afterAll(() => browser?.close());

/** A hundred rows, in which `a` counts from 0, `b` is its last digit, and `time` is `a` hours. */
beforeEach(() =>
  page.evaluate(async () => {
    globalThis.linked?.destroy();
    document.body.innerHTML = "";
    globalThis.library = await load("trellis-gl");
    globalThis.ROWS = Array.from({ length: 100 }, (_, a) => {
      return { a, b: a % 10, kind: a < 30 ? "few" : "many", time: new Date(a * 3_600_000) };
    });
    globalThis.linked = library.crossfilter(ROWS);
    globalThis.errors = [];
    globalThis.addChart = (spec, target = new OffscreenCanvas(300, 200)) => {
      const chart = library.plot(target, { formula: "~ a", data: linked, backend: "cpu", ...spec });
      chart.on("error", ({ code }) => errors.push(code));
      return chart;
    };
    const rowsOf = async (chart) => (await chart.read()).panels[0].rows;
    globalThis.rowsIn = (...charts) => Promise.all(charts.map(rowsOf));
    globalThis.codeOf = (promise) =>
      promise.then(
        () => "fine",
        ({ code }) => code,
      );
  }),
);

const LOW = [{ column: "a", range: [0, 49] }];
const EVEN = [{ column: "b", in: [0, 2, 4, 6, 8] }];

test.each([
  { seed: 1, length: 300, steps: 30 },
  { seed: 2, length: 3000, steps: 20, keep: { rows: 2500 } },
  { seed: 3, length: 3000, steps: 20, keep: { column: "id", last: 3200 } },
  // Enough rows for a step to follow from the one before.
  { seed: 4, length: 210_000, steps: 6 },
])("random drags, sets, clears and appends agree with plain loops: %j", async (run) => {
  const { faults, telling } = await page.evaluate(
    async (run) => (await load("/test/linked/random-steps.js")).runRandomSteps(run),
    run,
  );
  expect(faults).toEqual([]);
  expect(telling).toBeGreaterThan(run.steps / 3);
});

test("a selection in the first spec filters the others, until the chart leaves", async () => {
  const seen = await page.evaluate(
    async (low, even) => {
      const [first, second] = [addChart({ selection: low }), addChart({ selection: even })];
      const third = addChart();
      const seen = [await rowsIn(first, second, third)];
      await first.update({ data: ROWS });
      seen.push(await rowsIn(first, second, third));
      second.destroy();
      return [...seen, await rowsIn(third), linked.filter, errors];
    },
    LOW,
    EVEN,
  );
  expect(seen).toEqual([[50, 50, 25], [100, 100, 50], [100], [], []]);
});

test("a bad selection is refused by its own chart alone, and the earlier one stands", async () => {
  const seen = await page.evaluate(async (low) => {
    const [first, second] = [addChart({ selection: low }), addChart()];
    await linked.settled();
    const codes = [];
    for (const changes of [
      { selection: [{ column: "gone", range: [0, 1] }] },
      { selection: [{ column: "kind", range: [0, 1] }] },
      { selection: [{ column: "b", in: [1] }], formula: "~ gone" },
      { data: [{ other: 1 }] },
    ]) {
      codes.push(await codeOf(first.update(changes)));
    }
    return [codes, errors, await rowsIn(first, second), linked.filter];
  }, LOW);
  const codes = ["unknown-column", "bad-option", "unknown-column", "unknown-column"];
  expect(seen).toEqual([codes, codes, [100, 50], LOW]);
});

test("a chart that never draws filters no other, until it is mended", async () => {
  const seen = await page.evaluate(async (low) => {
    const [broken, sound] = [addChart({ formula: "~ gone", selection: low }), addChart()];
    const seen = [await codeOf(linked.settled()), await rowsIn(sound)];
    await broken.update({ formula: "~ b" });
    return [...seen, await rowsIn(sound)];
  }, LOW);
  expect(seen).toEqual(["unknown-column", [100], [50]]);
});

test("a chart that fails on the others' rows says so, and catches up when it can", async () => {
  const seen = await page.evaluate(async (low) => {
    const panel = library.definePanel({
      async process({ series: [rows] }) {
        if ((await rows.ask({ kind: "count" })) > 100) throw new Error("Too many");
        return { values: 0 };
      },
      draw: () => [],
    });
    const [fussy, sound] = [addChart({ formula: "~ a * b", panel: panel() }), addChart()];
    await linked.settled();
    const seen = [await codeOf(sound.append(ROWS)), await codeOf(fussy.read())];
    seen.push(await rowsIn(sound));
    linked.set("low", low);
    return [...seen, await rowsIn(fussy, sound), errors];
  }, LOW);
  expect(seen).toEqual(["fine", "callback-failed", [200], [100, 100], ["callback-failed"]]);
});

test("charts may differ in their time zones, while no selection depends on one", async () => {
  const seen = await page.evaluate(async () => {
    const [east, plain] = [addChart({ timeZone: "Asia/Tokyo" }), addChart()];
    await east.update({ selection: [{ column: "time", range: [0, 9 * 3_600_000] }] });
    const seen = [await rowsIn(plain)];
    const nine = [{ column: "hour(time)", in: [9] }];
    seen.push(await codeOf(east.update({ selection: nine })));
    await plain.update({ timeZone: "Asia/Tokyo" });
    await east.update({ selection: nine });
    seen.push(await codeOf(addChart().settled()));
    return [...seen, await rowsIn(plain), await linked.count()];
  });
  expect(seen).toEqual([[10], "bad-option", "bad-option", [5], 5]);
});

test("destroy ends every chart, but one chart's end does not fail settled", async () => {
  const seen = await page.evaluate(async () => {
    const [first, second] = [addChart(), addChart()];
    const settled = codeOf(linked.settled());
    first.destroy();
    const seen = [await settled];
    linked.destroy();
    return [...seen, await codeOf(second.settled()), await codeOf(addChart().settled())];
  });
  expect(seen).toEqual(["fine", "destroyed", "destroyed"]);
});

describe("with the mouse", () => {
  async function dragHalfWay() {
    await page.evaluate(async () => {
      const target = document.body.appendChild(document.createElement("div"));
      globalThis.charts = [addChart({ drag: "x", width: 600, height: 300 }, target), addChart()];
      await linked.settled();
    });
    await page.mouse.move(200, 100);
    await page.mouse.down();
    await page.mouse.move(400, 100, { steps: 4 });
    const [rows, count] = await page.evaluate(async () => [
      await rowsIn(...globalThis.charts),
      await linked.count(),
    ]);
    expect(rows).toEqual([100, count]);
    expect(count).toBeLessThan(50);
    expect(count).toBeGreaterThan(20);
  }

  test.each(["clear", "destroy"])("%s in mid-drag ends the selection", async (ending) => {
    await dragHalfWay();
    await page.evaluate(
      (ending) => (ending === "clear" ? linked.clear() : globalThis.charts[0].destroy()),
      ending,
    );
    await page.mouse.move(450, 100);
    await page.mouse.up();
    const after = async () => [await rowsIn(globalThis.charts[1]), linked.filter, errors];
    expect(await page.evaluate(after)).toEqual([[100], [], []]);
  });
});

describe("tags", () => {
  beforeEach(() =>
    page.evaluate(async () => {
      await load("trellis-gl/element");
      // Only a tag that is told the order of its dates can read `day`.
      const text = "a,b,day\n1,5,01/02/2024\n2,6,02/03/2024\n3,7,03/04/2024\n4,8,04/05/2024\n";
      globalThis.fileOf = (more = "") => URL.createObjectURL(new Blob([text + more]));
      globalThis.addTag = async (attributes) => {
        const tag = document.createElement("trellis-plot");
        for (const [name, value] of Object.entries(attributes)) tag.setAttribute(name, value);
        await document.body.appendChild(tag).settled();
        return tag;
      };
      globalThis.rowsInTags = async (...tags) => {
        for (const tag of tags) await tag.settled();
        return rowsIn(...tags.map(({ chart }) => chart));
      };
    }),
  );

  test("with one src and one link filter each other, as they come, change and go", async () => {
    const seen = await page.evaluate(async () => {
      const { addTag, fileOf, rowsInTags } = globalThis;
      const src = fileOf();
      const first = await addTag({ src, link: "one", formula: "~ a" });
      await first.chart.update({ selection: [{ column: "a", range: [1, 3] }] });
      const second = await addTag({ src, link: "one", formula: "~ b" });
      const dated = await addTag({ src, link: "one", formula: "~ day", "date-order": "dmy" });
      const apart = await addTag({ src, link: "two", formula: "~ b" });
      const seen = [await rowsInTags(first, second, dated, apart)];

      await dated.chart.update({
        selection: [{ column: "day", range: ["2024-03-01", "2025-01-01"] }],
      });
      seen.push(await rowsInTags(first, second, dated));
      first.src = fileOf("5,9,05/06/2024\n");
      seen.push(await rowsInTags(first, second, dated));
      dated.remove();
      return [...seen, await rowsInTags(second)];
    });
    expect(seen).toEqual([[4, 3, 3, 4], [3, 2, 3], [5, 3, 4], [4]]);
  });

  test("with the very same data filter each other, until a spec drops its selection", async () => {
    const seen = await page.evaluate(async (low) => {
      const { addTag, rowsInTags } = globalThis;
      const [first, second] = [await addTag({ link: "one" }), await addTag({ link: "one" })];
      second.spec = { data: ROWS, formula: "~ b" };
      first.spec = { data: ROWS, formula: "~ a", selection: low };
      const seen = await rowsInTags(first, second);
      first.spec = { data: ROWS, formula: "~ a" };
      return [seen, await rowsInTags(first, second)];
    }, LOW);
    expect(seen).toEqual([
      [100, 50],
      [100, 100],
    ]);
  });
});
