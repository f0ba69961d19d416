/** `addPlot` against the real MapLibre. Where the plot lies is read from the map's own pixels. */
/* global kit, map, heard */
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";

let browser, page;
beforeAll(async () => {
  browser = await openBrowser();
  page = await browser.newPage({ width: 400, height: 300 });
  await page.evaluate(async () => (globalThis.kit = await load("/test/maplibre/in-page.js")));
});
afterEach(() => page.evaluate(() => globalThis.map.remove()));
afterAll(() => browser?.close());

const [RED, BLUE, WHITE] = [
  [255, 0, 0],
  [0, 0, 255],
  [255, 255, 255],
];

test("the plot is in its place in every frame of a pan, a zoom, a turn and a tilt", async () => {
  const { misses, views, size } = await page.evaluate(async () => {
    const place = [10.2, 55.1];
    const map = (globalThis.map = kit.openMap({ center: [10, 55], zoom: 6, maxPitch: 85 }));
    const chart = kit.addPlot(map, kit.dots([place, [30, 20]]));
    await kit.rest(map, chart);
    const [misses, views] = [[], []];
    const measure = () => misses.push(kit.missOf(map, place));
    chart.on("view", (view) => views.push(view));
    map.on("render", measure);
    for (let step = 1; step <= 12; step++) {
      const center = [10 + 0.03 * step, 55 + 0.01 * step];
      map.jumpTo({ center, zoom: 6 + step / 12, bearing: 9 * step, pitch: 5 * step });
      // Some frames show the picture of an earlier view, and others one that has just come.
      if (step % 2 === 0) map.redraw();
      await map.once("render");
      // On a busy machine the map could otherwise run through every step before a new picture came.
      if (step % 3 === 0) await chart.settled();
    }
    await kit.rest(map, chart);
    map.off("render", measure);
    map.jumpTo({ pitch: 85 });
    await chart.settled();
    const { width, height } = await createImageBitmap(await chart.toPNG());
    return { misses, views: views.length, size: width * height };
  });
  expect(misses.length).toBeGreaterThan(12);
  expect(Math.max(...misses)).toBeLessThan(1);
  expect(views).toBeGreaterThan(3);
  expect(size).toBeLessThan(4.05 * 240 * 180);
});

test("it lies under the labels, outlasts setStyle, and goes when destroyed", async () => {
  const seen = await page.evaluate(async () => {
    const [covered, free] = [
      [10, 55],
      [10.5, 55],
    ];
    const style = kit.styleWith(covered);
    const map = (globalThis.map = kit.openMap({ center: covered, zoom: 6, style }));
    const chart = kit.addPlot(map, kit.dots([covered, free]), { beforeId: "labels" });
    const errors = [];
    chart.on("error", ({ message }) => errors.push(message));
    const seen = [];
    const look = async (plot) => {
      await kit.rest(map, plot);
      seen.push([kit.ownLayers(map), kit.colorAt(map, covered), kit.colorAt(map, free)]);
    };
    await look(chart);
    for (const diff of [true, false]) {
      map.setStyle(kit.styleWith(covered, 0.12), { diff });
      await look(chart);
    }
    map.removeLayer("labels");
    await look(chart);
    map.addLayer(style.layers[1]);
    await look(chart);
    chart.destroy();
    await look();
    return { looks: seen, errors, sources: Object.keys(map.getStyle().sources) };
  });
  const under = [["ground", "plot", "labels"], BLUE, RED];
  expect(seen.looks).toEqual([
    ...[under, under, under],
    [["ground", "plot"], RED, RED],
    under,
    [["ground", "labels"], BLUE, WHITE],
  ]);
  expect(seen.errors).toEqual([expect.stringContaining('no layer "labels"')]);
  expect(seen.sources).toEqual(["label"]);
});

test("it shows both sides of 180°, and the world's copies", async () => {
  const misses = await page.evaluate(async () => {
    const map = (globalThis.map = kit.openMap({ center: [180, 10], zoom: 5 }));
    const coords = { type: "mercator", center: [0, 0] };
    const chart = kit.addPlot(
      map,
      kit.dots(
        [
          [179, 10],
          [-179, 10],
          [120, 0],
          [-140, 0],
        ],
        { coords },
      ),
    );
    const misses = [];
    const look = async (camera, ...places) => {
      map.jumpTo(camera);
      await kit.rest(map, chart);
      misses.push(...places.map((place) => kit.missOf(map, place)));
    };
    await look({}, [179, 10], [181, 10]);
    await look({ center: [-540, 10] }, [-541, 10], [-539, 10]);
    await look({ center: [0, 0], zoom: -1 }, [120, 0], [-140, 0]);
    map.setRenderWorldCopies(false);
    await look({ center: [1, 0] }, [120, 0], [-140, 0]);
    return misses;
  });
  expect(Math.max(...misses), String(misses)).toBeLessThan(1);
});

test("it counts the view afresh, and follows updates, appends and a crossfilter", async () => {
  const seen = await page.evaluate(async () => {
    const { binPlot, crossfilter, histogram, plot } = kit.trellis;
    const map = (globalThis.map = kit.openMap({ center: [10, 55], zoom: 6 }));
    const data = crossfilter({ lon: [10, 10.5, 10.5, 30], lat: [55, 55, 55, 20], t: [1, 2, 3, 4] });
    const panel = binPlot({ statistic: "count", breaks: 9 });
    const chart = kit.addPlot(map, { formula: "~ lon * lat", data, panel, backend: "cpu" });
    const counts = [];
    const count = async () => {
      const rows = (await chart.read()).toRows();
      counts.push(rows.reduce((total, row) => total + (row.count || 0), 0));
    };
    await count();
    await chart.append({ lon: [9.5], lat: [55], t: [5] });
    await count();
    await chart.update({ filter: [{ column: "t", range: [2, 5] }] });
    await count();
    const selection = [{ column: "t", range: [0, 3] }];
    const other = plot(new OffscreenCanvas(99, 99), {
      formula: "~ t",
      data,
      panel: histogram(),
      selection,
    });
    await other.settled();
    await count();
    other.destroy();
    map.jumpTo({ center: [30, 20] });
    await count();
    await chart.zoomTo();
    await count();
    // Other data has another plane, in which the old view would lie beyond the pole.
    map.jumpTo({ center: [0, 80], zoom: 6 });
    await chart.update({ data: { lon: [0], lat: [-10] }, filter: null });
    await chart.update({ data: { lon: [0, 0.1], lat: [80, 80] } });
    await count();
    map.jumpTo({ center: [30, 20] });
    const [{ toPixels, toData }] = chart.panels();
    return { counts, place: toData(...toPixels(30, 20)) };
  });
  expect(seen.counts).toEqual([3, 4, 3, 2, 1, 4, 2]);
  expect(seen.place).toEqual([expect.closeTo(30, 6), expect.closeTo(20, 6)]);
});

test("the pointer reads longitude and latitude, and still drags the map", async () => {
  const { x, y } = await page.evaluate(async () => {
    globalThis.map = kit.openMap({ center: [10, 55], zoom: 6, bearing: 30, pitch: 40 });
    const chart = kit.addPlot(
      map,
      kit.dots([
        [10.4, 55.1],
        [30, 20],
      ]),
    );
    globalThis.heard = {};
    for (const event of ["hover", "click", "view"])
      chart.on(event, (info) => (heard[event] = info));
    await kit.rest(map, chart);
    return { ...map.project([10.4, 55.1]) };
  });
  await page.mouse.click(x, y);
  const info = { x: expect.closeTo(10.4, 3), y: expect.closeTo(55.1, 3), index: 0 };
  expect(await page.evaluate(() => heard)).toMatchObject({ hover: info, click: info });
  expect(await page.$eval("[role=tooltip]", (card) => card.textContent)).toMatch(/10\.4.*55\.1/);

  await page.mouse.down();
  await page.mouse.move(x - 40, y, { steps: 2 });
  await page.waitForFunction(() => heard.view.source === "user");
  expect(await page.evaluate(() => heard.hover)).toBe(null);
  await page.mouse.up();
});

test("a key is a control, what a map cannot hold is refused, and the plot goes with the map", async () => {
  const seen = await page.evaluate(async () => {
    const map = kit.openMap({ center: [10, 55], zoom: 6 });
    const spec = kit.dots([
      [10, 55],
      [30, 20],
    ]);
    const chart = kit.addPlot(map, { ...spec, data: { ...spec.data, kind: ["a", "b"] } });
    chart.on("error", () => undefined);
    const failureOf = (work) =>
      work.then(
        () => "",
        ({ code, message }) => `${code}: ${message}`,
      );
    const keys = [];
    for (const changes of [
      {},
      { key: true, groups: "kind", panel: { type: "scatter" } },
      { theme: "dark" },
      { key: false },
    ]) {
      await chart.update(changes);
      keys.push(document.querySelectorAll("canvas.maplibregl-ctrl").length);
    }
    await chart.update({ key: { space: "right" } });
    await chart.update({ "key.space": "top" });
    keys.push(document.querySelectorAll(".maplibregl-ctrl-top-left canvas").length);
    await chart.update({ key: false, groups: null, panel: spec.panel });
    const failures = [
      await failureOf(chart.update({ formula: "~ lon * lat | kind" })),
      await failureOf(chart.update({ coords: "albers" })),
    ];
    await kit.rest(map, chart);
    const kept = kit.colorAt(map, [10, 55]);
    await chart.update({ key: true, groups: "kind", panel: { type: "scatter" } });
    map.remove();
    globalThis.map = { remove() {} };
    return { keys, kept, failures: [...failures, await failureOf(chart.settled())] };
  });
  expect(seen.keys).toEqual([0, 1, 1, 0, 1]);
  expect(seen.kept).toEqual(RED);
  expect(seen.failures).toEqual([
    expect.stringMatching(/^bad-option: .*conditions.*kind/),
    expect.stringMatching(/^bad-option: .*Mercator.*albers/),
    expect.stringMatching(/^destroyed/),
  ]);
});
