/* global addElement, beside, binPlot, crossfilter, heard, histogram, linked, mount, others */
/* global panelBox, plot, scatter, tooltipText, until */
import { describe, expect, test } from "vitest";
import { DATA, holds, inMap, inPolar, ROWS } from "../coords/planes.js";
import { expectNear, useSession } from "./session.js";

const user = useSession();
const { run } = user;

const POLAR = { formula: "~ speed * direction", coords: "polar" };
const MAP = { formula: "~ lon * lat", coords: { type: "mercator", center: [10, 48] } };

const show = (spec) =>
  run((spec) => mount({ panel: scatter(), backend: "cpu", ...spec }), { data: DATA, ...spec });
const box = () => run(() => panelBox());

async function within(across, down) {
  const { x, y, width, height } = await box();
  return [Math.round(x + across * width), Math.round(y + down * height)];
}

describe.each([
  ["a polar plot", POLAR, inPolar, MAP, inMap(MAP.coords)],
  ["a map", MAP, inMap(MAP.coords), POLAR, inPolar],
])("%s", (_, spec, place, otherSpec, otherPlace) => {
  test("fills the figure in a zoom, with equal units, until a reset", async () => {
    await show(spec);
    const [first, point] = [await box(), await user.at(0, 0)];
    await user.page.keyboard.down("Control");
    await user.wheel(point, -200);
    await user.page.keyboard.up("Control");
    const [{ xlim, ylim }, { width, height }] = [await user.limits(), await box()];
    expect(width).toBeGreaterThan(first.width + 50);
    expect((xlim[1] - xlim[0]) / width / ((ylim[1] - ylim[0]) / height)).toBeCloseTo(1, 5);
    expectNear(await user.at(0, 0), point, 1.5);
    const view = await user.last("view");
    expectNear([view.xlim, view.ylim], [xlim, ylim]);

    await user.page.mouse.click(...point, { count: 2 });
    await expect.poll(box).toEqual(first);
  });

  test("tells a row by the formula's own terms", async () => {
    const data = { speed: [4, 9], direction: [450, 200], lon: [12.5, -3], lat: [41.25, 55] };
    await show({ ...spec, data });
    const point = place({ speed: 4, direction: 450, lon: 12.5, lat: 41.25 });
    await user.page.mouse.move(...(await user.at(...point)));
    const expected = spec === POLAR ? /speed\s+4 direction\s+450°.*E/ : /lon\s+12.5° lat\s+41.25°/;
    await expect.poll(() => run(() => tooltipText().join(" "))).toMatch(expected);
    const { x, y, index } = await user.last("hover");
    expectNear([x, y, index], [...point, 0]);
  });

  test("drives a crossfilter while a box is dragged, and when it is moved", async () => {
    await run(
      async (data, spec, otherSpec) => {
        globalThis.linked = crossfilter(data);
        const common = { data: linked, backend: "cpu" };
        const panel = binPlot({ statistic: "count" });
        const [own, ...rest] = [0, 1, 2].map(() => addElement());
        globalThis.others = [
          plot(rest[0], { ...common, ...otherSpec, panel }),
          plot(rest[1], { ...common, formula: "~ hour" }),
        ];
        await linked.settled();
        // The helpers take the panel's place from the last frame, so this chart comes last.
        await mount({ ...common, ...spec, panel, drag: "box" }, own);
      },
      DATA,
      spec,
      otherSpec,
    );
    async function expectFollowed(filter) {
      const rows = ROWS.filter((row) => holds(filter, place(row)));
      expect(rows.length).toBeGreaterThan(20);
      const shown = () =>
        run(() => Promise.all(others.map(async (one) => (await one.read()).panels[0].rows)));
      await expect
        .poll(shown, { timeout: 10_000 })
        .toEqual([rows.filter(otherPlace).length, rows.length]);
      return rows.length;
    }
    async function selected(events) {
      await run((events) => until(() => heard.select.length === events), events);
      const { filter, count } = await user.last("select");
      expect(count).toBe(await expectFollowed(filter));
      return filter;
    }

    const [from, middle, to] = [
      await within(0.3, 0.3),
      await within(0.45, 0.5),
      await within(0.6, 0.7),
    ];
    const { mouse } = user.page;
    await mouse.move(...from);
    await mouse.down();
    await mouse.move(...to);
    await run(() => until(() => heard.selecting.length > 0));
    await expectFollowed((await user.last("selecting")).filter);
    await mouse.up();
    const first = await selected(1);
    expect(await run(() => beside("polygon").length)).toBeGreaterThan(0);

    await user.drag(middle, to);
    const moved = await selected(2);
    expect(moved[0].range[0]).toBeGreaterThan(first[0].range[0]);
    await run(() => linked.destroy());
  });
});

test("nothing is read beyond a polar plot's edge", async () => {
  const data = { speed: [9.9], direction: [45] };
  const panel = { type: "binPlot", statistic: "count", breaks: 2 };
  await show({ ...POLAR, coords: { type: "polar", max: 10 }, data, panel, xlim: [-10, 10] });
  await user.page.mouse.move(...(await user.at(6.9, 6.9)));
  await expect.poll(async () => (await user.last("hover"))?.count).toBe(1);
  await user.page.mouse.move(...(await user.at(7.4, 7.4)));
  await expect.poll(() => user.last("hover")).toBeNull();
});

test("the button that clears a selection keeps off sideways bars", async () => {
  await run((data) => {
    const selection = [{ column: "hour", range: [3, 9] }];
    const panel = histogram({ horizontal: true });
    return mount({ formula: "~ hour", data, panel, drag: "y", selection, backend: "cpu" });
  }, DATA);
  await user.touch([await within(0.1, 0.3)]);
  const button = await user.page.waitForSelector("::-p-text(Clear selection)", { visible: true });
  const [{ y, height }, panel] = [await button.boundingBox(), await box()];
  expect(y).toBeGreaterThanOrEqual(panel.y + panel.height);
  expect(y + height).toBeLessThanOrEqual(400);
});
