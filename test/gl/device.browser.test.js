import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { DRIVERS, openBrowser } from "../support/browser.js";
import { installSpy } from "./spy.js";

async function loadGl() {
  const files = ["device", "pass", "target", "texture"].map((name) => load(`/src/gl/${name}.ts`));
  globalThis.gl = Object.assign({}, ...(await Promise.all(files)));
  globalThis.gl.failureOf = async (work) => {
    try {
      await work();
    } catch (error) {
      return `${error.code}: ${error.message}`;
    }
  };
}

describe.each(DRIVERS)("on %s", (driver) => {
  let browser, page;
  beforeAll(async () => (browser = await openBrowser(driver)));
  afterEach(() => page?.close());
  afterAll(() => browser?.close());

  async function run(inPage, options) {
    page = await browser.newPage({ beforeLoad: installSpy, ...options });
    await page.evaluate(loadGl);
    return page.evaluate(inPage);
  }

  test("a pass takes integer textures and uniforms, and draws two outputs within its box", async () => {
    const outputs = await run(async () => {
      const { createPass, createTarget, createTexture, getDevice } = globalThis.gl;
      const device = getDevice();
      const make = (format, data) => createTexture(device, { format, width: 1, height: 3, data });
      const input = make("r32ui", Uint32Array.of(1, 2, 3));
      input.write(Uint32Array.of(7), { y: 2, rows: 1 });
      const target = createTarget(device, [make("r32ui"), make("r32f")]);
      const frag = `#version 300 es
        uniform highp usampler2D given;
        uniform highp uint added;
        layout(location = 0) out highp uint sum;
        layout(location = 1) out highp float halved;
        void main() {
          highp uint value = texelFetch(given, ivec2(gl_FragCoord.xy), 0).x;
          sum = value + added;
          halved = float(value) / 2.0;
        }`;
      const pass = createPass(device, { frag, uniforms: ["given", "added"] });
      pass(target, { given: input.sampler, added: 4e9 }, { x: 0, y: 1, width: 1, height: 2 });
      const reds = (texels) => [...texels].filter((_, i) => i % 4 === 0);
      return [reds(await target.read(0)), reds(await target.read(1, { y: 1, rows: 2 }))];
    });
    expect(outputs).toEqual([
      [0, 4e9 + 2, 4e9 + 7],
      [1, 3.5],
    ]);
  });

  test("what the device cannot do is an error that leaves nothing behind", async () => {
    const { failures, leaked } = await run(async () => {
      const { createPass, createTarget, createTexture, failureOf, getDevice } = globalThis.gl;
      const device = getDevice();
      const small = { format: "r32f", width: 2, height: 2 };
      const texture = createTexture(device, small);
      const target = createTarget(device, [texture]);
      const before = globalThis.spy.liveObjects();
      const attempts = [
        () => createTexture(device, { ...small, width: device.maxTextureSize + 1 }),
        () => createTexture(device, { ...small, data: new Float32Array(1) }),
        () => createPass(device, { frag: "#version 300 es\nnonsense", uniforms: [] }),
        () => {
          // Making a target must not swallow the error of an earlier call.
          texture.write(new Float32Array(1));
          createTarget(device, [texture]).destroy();
          return target.read();
        },
        async () => {
          // Nor may other work that finds the error while the read is waiting.
          texture.write(new Float32Array(1));
          const reading = target.read();
          await failureOf(() => createTexture(device, small));
          return reading;
        },
        () => target.read(),
      ];
      const failures = [];
      for (const attempt of attempts) failures.push(await failureOf(attempt));
      return { failures, leaked: globalThis.spy.liveObjects() - before };
    });
    expect(failures).toEqual([
      expect.stringMatching(/^gpu-failed.*at most \d+ a side/),
      expect.stringMatching(/^gpu-failed.*make a 2 × 2 r32f texture/),
      expect.stringMatching(/^gpu-failed.*compile a shader/),
      expect.stringMatching(/^gpu-failed.*return a result/),
      expect.stringMatching(/^gpu-failed.*WebGL error/),
      null,
    ]);
    expect(leaked).toBe(0);
  });

  test("a lost device is replaced, until losses come too quickly", async () => {
    const { heard, distinct, last, failure } = await run(async () => {
      const { createTexture, failureOf, getDevice } = globalThis.gl;
      const devices = new Set();
      let heard = 0;
      let failure;
      for (let i = 0; i < 4; i++) {
        const device = getDevice();
        devices.add(device).add(getDevice());
        device.onLost(() => heard++);
        device.onLost(() => (heard += 100))();
        const texture = createTexture(device, { format: "r32f", width: 1, height: 1 });
        // The window for losses must not pass on a slow machine.
        performance.now = () => 0;
        device.gl.getExtension("WEBGL_lose_context").loseContext();
        failure = await failureOf(() => createTexture(device, texture));
        texture.destroy();
      }
      const last = getDevice().unavailable;
      await Promise.resolve();
      return { heard, distinct: devices.size, last, failure };
    });
    expect({ heard, distinct, last }).toEqual({ heard: 4, distinct: 4, last: "lost" });
    expect(failure).toMatch(/^gpu-failed.*lost/);
    expect(page.problems).toEqual([]);
  });

  test("the device is released only when its last holder has gone for a while", async () => {
    const states = await run(() => {
      const { getDevice, retainDevice } = globalThis.gl;
      let pending;
      globalThis.setTimeout = (callback) => (pending = callback);
      globalThis.clearTimeout = () => (pending = undefined);
      const device = getDevice();
      const lostAfterWaiting = () => (pending?.(), device.lost);
      const [first, second] = [retainDevice(), retainDevice()];
      first();
      first();
      const states = [lostAfterWaiting()];
      second();
      const third = retainDevice();
      states.push(lostAfterWaiting());
      third();
      return [...states, lostAfterWaiting(), getDevice().lost];
    });
    expect(states).toEqual([false, false, true, false]);
  });

  test("without WebGL2, it says so", async () => {
    const reason = await run(() => {
      HTMLCanvasElement.prototype.getContext = () => null;
      return globalThis.gl.getDevice().unavailable;
    });
    expect(reason).toBe("no-webgl2");
  });

  test("under a policy that forbids generated code, it says so", async () => {
    const headers = { "content-security-policy": "script-src 'self'" };
    // In a later task, since the debugger's own calls are exempt from the policy.
    const reason = await run(
      () =>
        new Promise((resolve) => setTimeout(() => resolve(globalThis.gl.getDevice().unavailable))),
      { headers },
    );
    expect(reason).toBe("csp");
  });
});
