/* global addElement, beside, binPlot, chart, heard, plot, until */
import { expect, test } from "vitest";
import { useSession } from "./session.js";

const user = useSession();

test("without the code for hovering there is one warning, and the view still moves", async () => {
  await user.open({ forTest: expect.getState().currentTestName });
  await user.page.setRequestInterception(true);
  user.page.on("request", (request) =>
    request.url().includes("/gestures/hover.ts") ? request.abort() : request.continue(),
  );
  await user.run(async () => {
    const spec = { formula: "z ~ x * y", data: { x: [1, 7], y: [1, 7], z: [10, 50] } };
    const limits = { xlim: [0, 10], ylim: [0, 10] };
    const target = addElement();
    globalThis.chart = plot(target, { ...spec, ...limits, panel: binPlot({ breaks: 2 }) });
    globalThis.canvas = target.querySelector("canvas");
    globalThis.heard = { warning: [] };
    chart.on("warning", (warning) => heard.warning.push(warning));
    await chart.settled();
  });
  await user.drag(await user.at(5, 5), await user.at(6, 5));
  await user.run(() => until(() => heard.warning.length > 0));
  expect((await user.limits()).xlim[0]).toBeCloseTo(-1, 1);
  expect(await user.run(() => heard.warning)).toMatchObject([{ code: "no-interaction" }]);
  expect(await user.run(() => beside("[role=tooltip]").length)).toBe(0);
  // The browser reports the refused request.
  user.page.problems.length = 0;
});
