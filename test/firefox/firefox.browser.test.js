import { describe, expect, test } from "vitest";
import { runCase, testInPage, useBrowser, usePage } from "../hard-cases/run.js";
import { CASES, hasGpuPass } from "../reference/cases.js";
import { openFirefox } from "./firefox.js";

function testReference(page, backend) {
  test.each(CASES.map((one) => [one.title, one]))("%s", async (title, one) => {
    const outcome = await page().evaluate(
      async (title, backend) => (await load("/test/reference/cases.js")).runCase(title, backend),
      ...[title, backend],
    );
    const ranOn = backend === "gpu" && hasGpuPass(one) ? "gpu" : "cpu";
    expect(outcome).toEqual({ faults: [], backend: ranOn });
  });
}

describe("Firefox with WebGL2", async () => {
  const page = usePage(useBrowser(() => openFirefox({ webgl: true })));
  testReference(page, "gpu");
  await testInPage(page, "/test/hard-cases/pictures.js", "gpu");
  test("the GPU's pictures are the CPU's", () =>
    runCase(page(), "/test/hard-cases/hosts.js", "an ordinary GPU"));
});

describe("Firefox without WebGL2", async () => {
  const page = usePage(useBrowser(() => openFirefox({ webgl: false })));
  test('every panel is drawn on the CPU, and "gpu" is an error', () =>
    runCase(page(), "/test/hard-cases/hosts.js", "no WebGL2"));
  testReference(page, "auto");
  await testInPage(page, "/test/faults/text.js", "cpu");
});
