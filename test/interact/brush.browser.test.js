/* global beside, canvas, chart, cloud, codeOf, heard, outline, painted, panelBox, pause */
/* global spec, target, until */
import { describe, expect, test } from "vitest";
import { passes, PIXEL, rangesOf, shifted, useBrushing, X, Y } from "./brushing.js";
import { expectNear } from "./session.js";

const brushing = useBrushing();
const { user, show, allRows, eventOf, filterOf, selectEvents, isShown } = brushing;
const { dragged, clicked, press, pressed, within, bar, keyEntry } = brushing;
const { run, at } = user;

describe("a brush on one axis", () => {
  test("tells of each step, makes no frame, and counts each panel", async () => {
    await show({ formula: "~ a * b | side", drag: "x", tooltip: false });
    const frames = await run(() => painted.length);
    const filter = await dragged(await at(-1, 2), await at(0, 0), await at(2, -3));
    expect(filter.map(({ column }) => column)).toEqual(["a"]);
    expectNear(rangesOf(filter), [[-1, 2]], PIXEL);
    const ends = await Promise.all(filter[0].range.map(async (end) => (await at(end, 0))[0]));
    expectNear(ends, ends.map(Math.round), 1e-6);

    const steps = await run(() => heard.selecting.map(({ filter }) => filter));
    expect(steps.length).toBeGreaterThan(3);
    expect(steps.at(-1)).toEqual(filter);
    expect(await run(() => painted.length)).toBe(frames);
    const rows = (await allRows()).filter((row) => passes(filter[0], row));
    expect((await user.last("select")).panels).toEqual(
      ["left", "right"].map((side) => ({
        conditions: { side },
        count: rows.filter((row) => row.side === side).length,
      })),
    );
  });

  test("runs along the coordinate of a histogram, whatever the shape", async () => {
    await show({ formula: "~ a", horizontal: true, ylim: [-4, 4] });
    for (const drag of ["x", "y", "box", "lasso"]) {
      await run((drag) => chart.update({ drag, selection: null }), drag);
      const filter = await dragged(await within(0.2, 0.25), await within(0.6, 0.5));
      expect(filter.map(({ column }) => column)).toEqual(["a"]);
      expectNear(rangesOf(filter), [[0, 2]], PIXEL);
    }
  });

  test.each([
    ["log", { formula: "~ positive * b", "scales.x.type": "log" }],
    ["time", { formula: "~ t * b" }],
    ["reversed", { "scales.x.reverse": true }],
    ["free", { formula: "~ positive * b | side", "scales.x.relation": "free" }],
  ])("follows the hand on a %s axis", async (_, options) => {
    await show({ ...options, drag: "x" });
    const pixelsOf = async ([{ range }]) =>
      (await Promise.all(range.map((end) => at(end, 0)))).map(([x]) => x).sort((a, b) => a - b);
    const start = (await within(0.1, 0.5)).map(Math.round);
    const drag = async (from, to) =>
      pixelsOf(await dragged(shifted(start, from, 0), shifted(start, to, 9)));
    const [x] = start;
    expectNear(await drag(0, 60), [x, x + 60]);
    expectNear(await drag(30, 50), [x + 20, x + 80]);
    expectNear(await drag(82, 102), [x + 20, x + 100]);
    // An edge may pass the other one.
    expectNear(await drag(20, 130), [x + 100, x + 130]);
    const { x: left } = await run(() => panelBox());
    expectNear(await drag(115, left - x - 20), [left, left + 30]);
  });

  test("takes whole categories, and keeps them as it moves and grows", async () => {
    await show({ formula: "~ k", drag: "x" });
    const drag = async (from, to) =>
      (await dragged(await within(from, 0.02), await within(to, 0.02)))[0].in;
    expect(await drag(0.22, 0.26)).toEqual(["ATL"]);
    expect(await drag(0.4, 0.58)).toEqual(["ATL", "LAX"]);
    expect(await drag(0.3, 0.99)).toEqual(["ORD", "SFO"]);
    expect((await pressed("ArrowLeft"))[0].in).toEqual(["LAX", "ORD"]);
    expect((await pressed("ArrowLeft", "Alt"))[0].in).toEqual(["LAX"]);
  });
});

describe("a selection", () => {
  test("from the option shows its grips, and keeps the ends and tests that are not held", async () => {
    const other = { column: "c", range: [0, 0.5] };
    await show({ selection: [other, X, Y] });
    const cursors = [];
    for (const [x, y] of [0, 1, -1, 3].flatMap((x) => [0, 1].map((y) => [x, y]))) {
      await user.page.mouse.move(...(await at(x, y)));
      cursors.push(await run(() => canvas.style.cursor));
    }
    const [ns, ew, nesw, nwse] = ["ns", "ew", "nesw", "nwse"].map((way) => `${way}-resize`);
    expect(cursors).toEqual(["move", ns, ew, nesw, ew, nwse, "crosshair", "crosshair"]);

    const taller = await dragged(await at(0, 1), await at(2, 3));
    expect([taller[0], taller[1], taller[2].range[0]]).toEqual([other, X, -1]);
    expectNear(taller[2].range, [-1, 3], PIXEL);
    const wider = await dragged(await at(-1, -1), await at(-2, -3));
    expectNear(rangesOf(wider), [other.range, [-2, 1], [-3, 3]], PIXEL);
    // A new brush takes the place of it all.
    expect(await dragged(await at(2, 0), await at(3, 1))).toHaveLength(2);
  });

  test("keeps an open end open", async () => {
    await show({ drag: "x" });
    await run(() => chart.update({ selection: [{ column: "a", range: [1, Infinity] }] }));
    await eventOf(async () => user.drag(await at(2, 0), await at(0, 0)));
    const [from, to] = await run(() => heard.select.at(-1).filter[0].range.map(String));
    expectNear([Number(from)], [-1], PIXEL);
    expect(to).toBe("Infinity");
  });

  test("that is a lasso moves, and stretches from a corner of its frame", async () => {
    const corners = (left, right, top) => [left, 0, right, 0, left, top];
    const polygon = [0, 2, 4].map((i) => corners(0, 2, 2).slice(i, i + 2));
    await show({ drag: "lasso", selection: [{ x: "a", y: "b", polygon }] });
    const [moved] = await dragged(await at(0.5, 0.5), await at(-1.5, 0.5));
    expectNear(moved.polygon, corners(-2, 0, 2), PIXEL);
    const [stretched] = await dragged(await at(0, 2), await at(1, 3));
    expectNear(stretched.polygon, corners(-2, 1, 3), 2 * PIXEL);
  });

  test("that is a lasso keeps its categories when the panels and the axes change", async () => {
    await show({ formula: "~ k * b", drag: "lasso", ylim: [-4, 4] });
    const namesIn = async ([test]) => [
      ...new Set((await allRows()).filter((row) => passes(test, row)).map(({ k }) => k)),
    ];
    const around = [at(3.7, -2), at(4.3, -2), at(4.3, 2), at(3.7, 2)];
    expect(await namesIn(await dragged(...(await Promise.all(around))))).toEqual(["ORD"]);

    await run(() =>
      chart.update({ formula: "~ b * k | side", ylim: null, levels: { k: ["ORD"] } }),
    );
    const [[, top, , bottom]] = await run(() => globalThis.outlines());
    expectNear([(top + bottom) / 2], [(await at(0, "ORD"))[1]], 1);
    expect(await namesIn(await pressed("ArrowRight"))).toEqual(["ORD"]);
    expect(await namesIn(await pressed("ArrowUp"))).toEqual(["ABE"]);
  });

  test("is nudged by the arrows, which pan with Shift, or when it is gone", async () => {
    await show({ selection: [X, Y] });
    const described = () => run(() => canvas.getAttribute("aria-description"));
    await press("Tab");
    expect(await described()).toContain("Arrows move the selection");
    const [right] = rangesOf(await pressed("ArrowRight"));
    expectNear(right, [-0.84, 1.16], PIXEL);
    expectNear(rangesOf(await pressed("ArrowUp", "Alt")), [right, [-1, 1.16]], PIXEL);
    expectNear(rangesOf(await pressed("ArrowLeft"))[0], X.range, 1e-9);
    expect((await user.limits()).xlim).toEqual([-4, 4]);

    await press("ArrowRight", "Shift");
    expectNear((await user.limits()).xlim, [-3.2, 4.8]);
    expect(await pressed("Escape")).toBeNull();
    expect(await described()).toContain("Arrows pan");
    await press("ArrowLeft");
    expectNear((await user.limits()).xlim, [-4, 4]);
  });

  test("stays through a double click and the reset button, and a lone click clears it", async () => {
    await show({ selection: [X], tooltip: false });
    const zoom = () => run(() => chart.zoomTo({ xlim: [-2, 2] }));
    await zoom();
    await user.page.mouse.click(...(await at(1.5, 0)), { count: 2 });
    expect((await user.limits()).xlim).toEqual([-4, 4]);
    await zoom();
    await user.page.click("::-p-text(Reset view)");
    await run(() => pause(600));
    expect([await selectEvents(), await isShown()]).toEqual([0, true]);

    await user.page.mouse.click(...(await at(1.5, 0)), { count: 2 });
    await expect.poll(async () => (await user.last("select"))?.filter).toEqual([X]);
    await zoom();
    expect(await clicked(await at(1.5, 0))).toBeNull();
  });

  test("is only drawn where a drag pans", async () => {
    await show({ selection: [X], drag: "pan" });
    await user.drag(await at(0, 0), await at(1, 0));
    await press("ArrowRight");
    expectNear((await user.limits()).xlim, [-4.2, 3.8]);
    expect(await selectEvents()).toBe(0);
  });
});

describe("toggling", () => {
  test("a click on a bar chooses it, and a second takes it away", async () => {
    await show({ formula: "~ k", drag: "x" });
    const only = (...names) => [{ column: "k", in: names }];
    expect(await clicked(await bar("ORD"))).toEqual(only("ORD"));
    expect(await clicked(await bar("ABE"))).toEqual(only("ABE", "ORD"));
    expect(await clicked(await bar("ORD"))).toEqual(only("ABE"));
    expect(await clicked(await bar("ABE"))).toBeNull();

    await run(() => (canvas.blur(), canvas.focus()));
    await press("Space");
    await expect.poll(async () => (await user.last("hover"))?.x).toBe(3);
    expect(await pressed("Enter")).toEqual(only("LAX"));
    await press("ArrowRight");
    await expect.poll(async () => (await user.last("hover"))?.x).toBe(4);
    expect(await pressed("Space")).toEqual(only("LAX", "ORD"));
  });

  test("groups in the key add up with a brush, by pointer and by keys", async () => {
    await show({ formula: "~ a", groups: "k", drag: "x" });
    const groups = (...names) => ({ column: "k", in: names });
    expect(await clicked(await keyEntry("LAX"))).toEqual([groups("LAX")]);
    const [range, kept] = await dragged(await within(0.3, 0.5), await within(0.6, 0.5));
    expect(kept).toEqual(groups("LAX"));

    await press("Tab");
    await press("ArrowDown");
    expect(await pressed("Enter")).toEqual([range, groups("ATL", "LAX")]);
    const pressedOnes = await run(() => beside("[aria-pressed=true]").map((one) => one.ariaLabel));
    expect(pressedOnes).toEqual(["ATL", "LAX"]);
    await clicked(await keyEntry("LAX"));
    expect(await clicked(await keyEntry("ATL"))).toEqual([range]);

    await run(() => chart.update({ drag: "pan" }));
    const before = await selectEvents();
    await user.page.mouse.click(...(await within(1.1, 0.1)));
    expect(await selectEvents()).toBe(before);
  });

  test.each(["c", "t"])("groups that are intervals of %s hold their own rows", async (groups) => {
    await show({ formula: "~ a", groups, drag: "x" });
    const labels = await run(() => beside("[aria-pressed]").map((one) => one.ariaLabel));
    const event = await eventOf(async () => user.page.mouse.click(...(await keyEntry(labels[0]))));
    const lowest = (await allRows()).map((row, i) => [row[groups], i]).sort((a, b) => a[0] - b[0]);
    // The first of six equal counts ends at the 1/6 quantile.
    const wanted = lowest.slice(0, Math.floor(1999 / 6) + 1).map(([, i]) => i);
    expect(event.count).toBe(wanted.length);
    expect(await run(() => [...heard.select[0].indices()])).toEqual(wanted.sort((a, b) => a - b));
  });
});

describe("a finger", () => {
  const swipe = (from, across, down) =>
    user.touch(...[0, 0.3, 0.6, 1].map((share) => [shifted(from, share * across, share * down)]));
  const lengthenPage = () => run(() => void (document.body.style.height = "3000px"));

  test("brushes y and moves a box up and down, and elsewhere scrolls the page", async () => {
    await show({ drag: "y" });
    await lengthenPage();
    const [low, high] = [await at(0, -2), await at(0, 1)];
    const up = high[1] - low[1];
    expectNear(rangesOf(await filterOf(() => swipe(low, 0, up))), [[-2, 1]], PIXEL);
    await run((selection) => chart.update({ drag: "box", selection }), [X, Y]);
    const middle = await at(0, 0);
    const moved = await filterOf(() => swipe(middle, 0, up / 3));
    expectNear(rangesOf(moved), [X.range, [0, 2]], PIXEL);
    expect(await run(() => scrollY)).toBe(0);

    await swipe(await at(3, -3), 0, -150);
    await expect.poll(() => run(() => scrollY)).toBeGreaterThan(0);
    expect(await selectEvents()).toBe(2);
  });

  test("reads a value and keeps the selection, which a button or a tap on nothing clears", async () => {
    await show({ selection: [X] });
    await user.touch([await at(1.7, 0.3)]);
    await expect.poll(async () => (await user.last("click"))?.count).toBeGreaterThan(0);
    expect(await selectEvents()).toBe(0);
    expect(await filterOf(() => user.page.tap("::-p-text(Clear selection)"))).toBeNull();

    await run((selection) => chart.update({ selection }), [X]);
    const corner = await at(3.9, -3.9);
    expect(await filterOf(() => user.touch([corner]))).toBeNull();
    expect(await run(() => target.innerText)).not.toContain("Clear selection");
  });

  test("clears nothing by a tap that shows the button under it", async () => {
    await show({ selection: [X], xlim: [-1.5, 1.5], ylim: [-1.5, 1.5] });
    await user.touch([await within(0.05, 0.05)]);
    await run(() => pause(400));
    expect(await run(() => target.innerText)).toContain("Clear selection");
    expect(await selectEvents()).toBe(0);
  });

  test.each(["a second finger", "touchCancel"])("gives up its brush at %s", async (end) => {
    await show({ selection: [X], drag: "x" });
    const session = await user.page.createCDPSession();
    const send = (type, ...fingers) =>
      session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
      });
    const [start, next] = [await at(2, 0), await at(3, 0)];
    await send("touchStart", start);
    await send("touchMove", next);
    await run(() => until(() => heard.selecting.length > 0));
    if (end === "touchCancel") await send(end);
    else await send("touchStart", next, await at(-3, 0)).then(() => send("touchEnd"));
    await expect.poll(() => user.last("selecting")).toEqual({ filter: [X] });
    expect(await selectEvents()).toBe(0);
  });
});

describe("in mid-drag", () => {
  async function startDrag(options) {
    await show({ drag: "x", tooltip: false, ...options });
    const { mouse } = user.page;
    await mouse.move(...(await at(2, 0)));
    await mouse.down();
    await mouse.move(...(await at(3, 0)));
    await run(() => until(() => heard.selecting.length > 0));
  }

  async function endDrag() {
    await user.page.mouse.move(...(await at(3.5, 0)));
    await user.page.mouse.up();
  }

  test.each([
    ["Escape", () => press("Escape")],
    ["other axes", () => run(() => chart.update({ formula: "~ b * a" }))],
    ["another tool", () => run(() => chart.update({ drag: false }))],
  ])("%s puts the earlier selection back", async (_, interrupt) => {
    await startDrag({ selection: [X] });
    await interrupt();
    await endDrag();
    expect(await user.last("selecting")).toEqual({ filter: [X] });
    expect([await selectEvents(), await isShown()]).toEqual([0, true]);
  });

  test("a resize and new data leave the brush's start on its value", async () => {
    await startDrag();
    await run(async () => {
      target.style.width = "450px";
      spec.data = cloud(500, 4);
      await chart.update({ data: spec.data });
    });
    expectNear(rangesOf(await filterOf(endDrag)), [[2, 3.5]], 2 * PIXEL);
  });

  test("a selection from the program ends the drag", async () => {
    await startDrag();
    await run(() => chart.update({ selection: null }));
    await endDrag();
    expect([await selectEvents(), await isShown()]).toEqual([0, false]);
  });

  test("a listener may destroy the chart", async () => {
    await startDrag();
    await run(() => void chart.on("selecting", () => chart.destroy()));
    await user.page.mouse.move(300, 200, { steps: 2 });
    await user.page.mouse.up();
    expect(await run(() => [target.children.length, heard.select.length])).toEqual([0, 0]);
  });
});

test("a selection that cannot be read is refused, and the last one stays", async () => {
  await show({ selection: [X] });
  const codes = await run(async () => [
    await codeOf(chart.update({ selection: [{ column: "a +", range: [0, 1] }], main: "New" })),
    await codeOf(chart.update({ selection: [{ column: "gone", in: [1] }] })),
  ]);
  expect(codes).toEqual(["bad-formula", "unknown-column"]);
  await run(() => chart.settled().then(() => (heard.error.length = 0)));
  await press("Tab");
  expectNear(rangesOf(await pressed("ArrowRight")), [[-0.84, 1.16]], PIXEL);
});

test("an outline's label follows the filter on the GPU", async () => {
  await show({ backend: "gpu" });
  const [labels, backend] = await run(
    async (filter, narrower) => {
      const shown = () => painted.at(-1).scene.marks[0].flatMap((mark) => mark.text ?? []);
      await chart.update({ panel: [spec.panel, outline({ filter, label: "percent" })] });
      const whole = shown();
      await chart.update({ filter: narrower });
      return [[...whole, ...shown()], (await chart.read()).backend];
    },
    [X],
    [Y],
  );
  const all = await allRows();
  const shareIn = (rows) => (100 * rows.filter((row) => passes(X, row)).length) / rows.length;
  const shares = [all, all.filter((row) => passes(Y, row))].map(shareIn);
  expect([labels, backend]).toEqual([shares.map((share) => `${share.toFixed(1)}%`), "gpu"]);
});

test("axes that show no terms refuse a drag, once", async () => {
  await run(() => {
    const coordConversion = ({ x, y }) => ({ x, y });
    return globalThis.mount({ formula: "~ a * b", data: cloud(50), coordConversion, drag: "x" });
  });
  await user.drag([200, 200], [300, 250]);
  const heardOf = () => [heard.error.map(({ code }) => code), heard.selecting, heard.select];
  expect(await run(heardOf)).toEqual([["unsupported"], [], []]);
});
