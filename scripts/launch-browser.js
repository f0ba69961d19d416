import puppeteer from "puppeteer-core";
import { findBrowser } from "./find-browser.js";

/** How to ask Chromium for each driver, and how to know it by its renderer's name. */
const DRIVER_SETTINGS = {
  swiftshader: {
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    renderer: /swiftshader/i,
  },
  llvmpipe: {
    args: ["--use-gl=angle", "--use-angle=gl-egl", "--ignore-gpu-blocklist", "--enable-gpu"],
    env: { EGL_PLATFORM: "surfaceless", LIBGL_ALWAYS_SOFTWARE: "1" },
    renderer: /llvmpipe/i,
    cure: "Install Mesa (on Debian: libgl1-mesa-dri libegl1 libgles2).",
  },
  default: {
    args: ["--enable-gpu", "--ignore-gpu-blocklist", "--enable-unsafe-swiftshader"],
    renderer: /./,
  },
};

/** Two independent WebGL drivers. llvmpipe is Linux's; elsewhere the machine's own stands in. */
export const DRIVERS = ["swiftshader", process.platform === "linux" ? "llvmpipe" : "default"];

const QUIET_ARGS = [
  "--disable-quic",
  "--disable-component-update",
  "--no-first-run",
  // Even a headless Chromium renders these parts of its window, which takes a second at each start.
  "--disable-features=InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup",
];

function readRenderer() {
  const gl = document.createElement("canvas").getContext("webgl2");
  const info = gl?.getExtension("WEBGL_debug_renderer_info");
  const renderer = info ? gl.getParameter(info.UNMASKED_RENDERER_WEBGL) : "";
  gl?.getExtension("WEBGL_lose_context").loseContext();
  return renderer;
}

/** Starts a headless browser, and refuses one that fell back to another driver. */
export async function launchBrowser(driver = "swiftshader", { args = [] } = {}) {
  const settings = DRIVER_SETTINGS[driver];
  if (!settings) {
    throw new Error(`Unknown driver "${driver}". Use ${Object.keys(DRIVER_SETTINGS).join(", ")}.`);
  }
  const executablePath = await findBrowser();
  if (!executablePath) {
    throw new Error("No Chrome or Chromium was found. Run `npm run setup`, or set CHROME_PATH.");
  }
  // Chromium refuses to start as root with its sandbox on.
  const sandbox = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const browser = await puppeteer.launch({
    executablePath,
    args: [...settings.args, ...QUIET_ARGS, ...sandbox, ...args],
    env: { ...process.env, ...settings.env },
    timeout: 120_000,
    protocolTimeout: 600_000,
  });
  try {
    const [page] = await browser.pages();
    const renderer = await page.evaluate(readRenderer);
    if (settings.renderer.test(renderer)) return { browser, renderer };
    throw new Error(
      `Asked for ${driver}, but the browser has ${renderer || "no WebGL2"}. ${settings.cure ?? ""}`,
    );
  } catch (error) {
    await browser.close();
    throw error;
  }
}
