import { afterAll, beforeAll, expect, test } from "vitest";
import { openBrowser } from "../support/browser.js";

let browser;
beforeAll(async () => (browser = await openBrowser()));
afterAll(() => browser?.close());

/** Bins the same rows twice, and tells of the second time. It runs in the page. */
async function binTwice({ backend, statistic = "count", rows = 1000 }) {
  const { ask, bind, binsOf, contextOf, dataOf, rectsOver } = await load("/test/source/support.js");
  const rowSet = await bind(dataOf("normal", rows), { z: "z" });
  const request = binsOf(rectsOver([-9, 9], [-9, 9], 4), statistic);
  try {
    await ask(rowSet, request);
    const context = contextOf({ backend });
    const { count } = await ask(rowSet, request, context);
    const warnings = context.job.warnings.map(({ code }) => code);
    return { ranOn: [...context.ranOn], warnings, total: count.reduce((a, b) => a + b) };
  } catch (error) {
    return { error: error.code };
  } finally {
    rowSet.destroy();
  }
}

async function outcomesOf(cases, ...setups) {
  const page = await browser.newPage();
  for (const setup of setups) await page.evaluate(setup);
  const outcomes = [];
  for (const one of cases) outcomes.push(await page.evaluate(binTwice, one));
  expect(page.problems).toEqual([]);
  await page.close();
  return outcomes;
}

function poseAsHardware() {
  const { prototype } = WebGL2RenderingContext;
  const { getParameter } = prototype;
  prototype.getParameter = function (name) {
    return name === this.RENDERER ? "A graphics card" : getParameter.call(this, name);
  };
}

const LARGE = { backend: "auto", rows: 500_000 };
const on = (place, total = 1000) => ({ ranOn: [place], warnings: [], total });
const fallback = (total) => ({ ...on("cpu", total), warnings: ["gpu-fallback"] });

test("on a software renderer, the GPU works only when asked and able", async () => {
  const cases = [LARGE, { backend: "gpu" }, { backend: "gpu", statistic: { quantile: 0.5 } }];
  expect(await outcomesOf(cases)).toEqual([on("cpu", LARGE.rows), on("gpu"), fallback()]);
});

test("on hardware, auto gives the GPU large repeated work", async () => {
  const outcomes = await outcomesOf([{ backend: "auto" }, LARGE], poseAsHardware);
  expect(outcomes).toEqual([on("cpu"), on("gpu", LARGE.rows)]);
});

test('"cpu" never asks for a WebGL context, which can hold the thread for long', async () => {
  const complain = () => {
    HTMLCanvasElement.prototype.getContext = (type) => console.error(`Asked for ${type}`);
  };
  expect(await outcomesOf([{ ...LARGE, backend: "cpu" }], complain)).toEqual([
    on("cpu", LARGE.rows),
  ]);
});

test("a driver that lies is passed over by auto, and is an error for gpu", async () => {
  const drawNothing = () => void (WebGL2RenderingContext.prototype.drawArrays = () => {});
  const outcomes = await outcomesOf([LARGE, { backend: "gpu" }], poseAsHardware, drawNothing);
  expect(outcomes).toEqual([fallback(LARGE.rows), { error: "gpu-failed" }]);
});

test("where the GPU's code cannot be fetched, the CPU stands in", async () => {
  const page = await browser.newPage();
  await page.setRequestInterception(true);
  page.on("request", (request) =>
    request.url().includes("/src/gpu/") ? request.abort() : request.continue(),
  );
  await page.evaluate(poseAsHardware);
  expect(await page.evaluate(binTwice, LARGE)).toEqual(fallback(LARGE.rows));
  expect(await page.evaluate(binTwice, { backend: "gpu" })).toEqual(fallback());
  await page.close();
});

test("without float targets, the CPU stands in", async () => {
  const hide = () => void (WebGL2RenderingContext.prototype.getExtension = () => null);
  expect(await outcomesOf([{ backend: "gpu" }], hide)).toEqual([fallback()]);
});

test("a context lost in mid-pass leaves the work to the CPU", async () => {
  const loseAtNextDraw = async () => {
    const { getDevice } = await load("/src/gl/device.ts");
    await (await load("/src/gpu/self-check.ts")).isTrustworthy(getDevice());
    WebGL2RenderingContext.prototype.drawArrays = function () {
      this.getExtension("WEBGL_lose_context")?.loseContext();
    };
  };
  expect(await outcomesOf([{ backend: "gpu" }], loseAtNextDraw)).toEqual([fallback()]);
});
