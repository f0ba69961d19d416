import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openBenchmarkPage, runInPage } from "../../bench/headless.js";
import { onFreshPage, useBrowser } from "../hard-cases/run.js";

const TRIAL = { rounds: 1, shrink: 1000 };
const textOf = (page, selector) => page.$eval(selector, (found) => found.innerText);

function hideFloatTargets() {
  const { prototype } = WebGL2RenderingContext;
  const { getExtension } = prototype;
  prototype.getExtension = function (name) {
    return /color_buffer/i.test(name) ? null : getExtension.call(this, name);
  };
}

describe("the page, on a phone's screen", () => {
  let page, close;
  beforeAll(async () => {
    ({ page, close } = await openBenchmarkPage("swiftshader"));
    await page.setViewport({ width: 390, height: 800 });
  });
  afterAll(() => close?.());

  async function run(...only) {
    const results = await runInPage(page, { only, ...TRIAL });
    expect(results.failures).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    return results;
  }

  test("says whether the GPU is faster, and that it is software", async () => {
    expect(await textOf(page, "#renderer")).toMatch(/swiftshader/i);
    expect(await textOf(page, "#renderer-note")).toContain("software");
    expect((await run("gpu")).comparison).toHaveLength(4);
    expect(await textOf(page, "#answer")).toMatch(/this software renderer/i);
  });

  test("checks the answers of both backends", async () => {
    const { checks } = await run("checks");
    expect(checks).toHaveLength(6);
    for (const { error, allowed } of checks) expect(error).toBeLessThanOrEqual(allowed);
  });

  test.each([
    ["host", 20],
    ["auto", 4],
    ["plotly", 2],
    ["observable", 2],
    ["deck", 1],
    ["kde", 4],
    ["linked", 5],
    ["filter", 3],
    ["memory", 4],
  ])("runs the part %s, and plots its %i cases", async (part, cases) => {
    const { targets } = await run(part);
    expect(targets.filter(({ value }) => Number.isFinite(value))).toHaveLength(cases);
    const label = await page.$eval("#chart canvas", (canvas) => canvas.ariaLabel);
    expect(label).toContain("Times better than the target");
  });

  test("stops a run", async () => {
    await page.click("#compare");
    await page.waitForSelector("#stage iframe");
    await page.click("#stop");
    await page.waitForSelector("#compare:enabled");
    expect(await page.$("#stage iframe")).toBeNull();
    expect(await page.$eval("#answer", (answer) => answer.hidden)).toBe(true);
  });

  test("never gives the time of a CPU that stood in as the GPU's", async () => {
    await page.evaluateOnNewDocument(hideFloatTargets);
    expect((await runInPage(page, { only: ["gpu"], ...TRIAL })).comparison).toEqual([]);
    expect(await textOf(page, "#comparison-error")).toContain("The GPU did not do the work");
  });
});

describe("the wrappers of WebGL", () => {
  const browser = useBrowser();
  const inPage = (script) => onFreshPage(browser, {}, (page) => page.evaluate(script));

  test("skip draws, and replay what the real ones gave", async () => {
    const reds = await inPage(async () => {
      const { DrawSkipper } = await load("/bench/kit/webgl.js");
      const skipper = new DrawSkipper();
      const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
      const reds = [];
      const readRed = () => {
        const pixel = new Uint8Array(4);
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
        reds.push(pixel[0]);
      };
      const frameOf = (red) => async () => {
        gl.clearColor(red / 255, 0, 0, 1);
        gl.clear(gl.COLOR_BUFFER_BIT);
        readRed();
      };
      const recording = await skipper.record(frameOf(10));
      await frameOf(20)();
      await skipper.replay(recording, frameOf(30));
      readRed();
      return reds;
    });
    expect(reds).toEqual([10, 20, 10, 20]);
  });

  test("count the bytes of live textures", async () => {
    const bytes = await inPage(async () => {
      const gpuBytes = (await load("/bench/kit/webgl.js")).meterGpuMemory();
      const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
      const [first] = [gl.RGBA32UI, gl.R8UI].map((format) => {
        const texture = gl.createTexture();
        gl.bindTexture(gl.TEXTURE_2D, texture);
        gl.texStorage2D(gl.TEXTURE_2D, 1, format, 10, 10);
        return texture;
      });
      const withBoth = gpuBytes();
      gl.deleteTexture(first);
      return [withBoth, gpuBytes()];
    });
    expect(bytes).toEqual([1700, 100]);
  });
});
