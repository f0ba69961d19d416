/* global addElement, beside, binPlot, chart, heard, plot, tooltipText, until */
import { expect, test } from "vitest";
import { useSession } from "./session.js";

const user = useSession();

/** A plot on a new page, whose requests for the code of hovering go to `onRequest`. */
async function mountWithoutHover(onRequest) {
  await user.open({ forTest: expect.getState().currentTestName });
  await user.page.setRequestInterception(true);
  user.page.on("request", (request) =>
    request.url().includes("/gestures/hover.ts") ? onRequest(request) : request.continue(),
  );
  await user.run(async () => {
    const spec = { formula: "z ~ x * y", data: { x: [1, 7], y: [1, 7], z: [10, 50] } };
    const limits = { xlim: [0, 10], ylim: [0, 10] };
    const target = addElement();
    globalThis.chart = plot(target, { ...spec, ...limits, panel: binPlot({ breaks: 2 }) });
    globalThis.canvas = target.querySelector("canvas");
    await chart.settled();
    // Only now, since a plot that has such listeners loads the code beside its first picture.
    globalThis.heard = { hover: [], click: [], warning: [] };
    for (const name in heard) chart.on(name, (detail) => heard[name].push(detail));
  });
}

test("what the pointer does before the code arrives is told in order, as it was then", async () => {
  const held = [];
  await mountWithoutHover((request) => held.push(request));
  expect(held).toEqual([]);
  await user.page.mouse.click(...(await user.at(2, 2)));
  await user.page.mouse.click(...(await user.at(8, 8)));
  await user.page.keyboard.press("+");
  await user.run(() => until(() => globalThis.painted.length > 1));
  expect(await user.run(() => heard.click)).toEqual([]);

  await expect.poll(() => held.length).toBe(1);
  await held[0].continue();
  await user.run(() => until(() => heard.click.length === 2));
  expect(await user.run(() => heard.click)).toMatchObject([
    { x: 2.5, z: 10 },
    { x: 7.5, z: 50 },
  ]);
  await user.run(() => chart.settled());
  expect(await user.run(() => tooltipText())).toContain("50");
});

test("without the code there is one warning, and the view still moves", async () => {
  await mountWithoutHover((request) => request.abort());
  await user.drag(await user.at(5, 5), await user.at(6, 5));
  await user.run(() => until(() => heard.warning.length > 0));
  expect((await user.limits()).xlim[0]).toBeCloseTo(-1, 1);
  expect(await user.run(() => heard.warning)).toMatchObject([{ code: "no-interaction" }]);
  expect(await user.run(() => beside("[role=tooltip]").length)).toBe(0);
  // The browser reports the refused request.
  user.page.problems.length = 0;
});
