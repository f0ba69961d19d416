import { afterAll, beforeAll, describe, test } from "vitest";
import { watchContexts } from "../hard-cases/hosts.js";
import {
  onFreshPage,
  runCase,
  testInPage,
  titlesOf,
  useBrowser,
  usePage,
} from "../hard-cases/run.js";
import { DRIVERS, openBrowser } from "../support/browser.js";
import { serveFiles } from "./files.js";

const STEPS = "/test/faults/gpu-steps.js";
const NETWORK = "/test/faults/network.js";

describe.each(DRIVERS)("on %s", async (driver) => {
  const browser = useBrowser(() => openBrowser(driver));
  const page = usePage(browser, { beforeLoad: watchContexts });
  // Each fault costs a new context and its shaders, which SwiftShader is slow to compile.
  const stride = driver === "swiftshader" ? 7 : 1;
  test.each(await titlesOf(STEPS))("%s", (title) =>
    onFreshPage(browser, { beforeLoad: watchContexts }, (fresh) =>
      runCase(fresh, STEPS, title, stride),
    ),
  );
  await testInPage(page, "/test/faults/gpu.js", "gpu");
  await testInPage(page, "/test/faults/calls.js", "gpu");
  // The rest does not depend on the driver.
  if (driver !== DRIVERS[0]) return;
  await testInPage(page, "/test/faults/calls.js", "cpu");
  await testInPage(page, "/test/faults/text.js", "gpu");

  let files;
  beforeAll(async () => (files = await serveFiles()));
  afterAll(() => files?.close());

  test("a download that fails, is cut off or stalls leaves the last picture", () =>
    runCase(page(), NETWORK, "downloads", files.origin));

  test("a worker that is forbidden or dies leaves the reading to the page", () =>
    runCase(page(), NETWORK, "workers", files.origin));

  test("code that cannot be fetched is done without, or is a failed download", () =>
    onFreshPage(browser, { beforeLoad: watchContexts }, async (fresh) => {
      await fresh.setRequestInterception(true);
      const isRefused = (url) => /\/src\/(panels\/loess\/index|gl\/device)\.js/.test(url);
      fresh.on("request", (request) => request[isRefused(request.url()) ? "abort" : "continue"]());
      await runCase(fresh, NETWORK, "missing code");
    }));
});
