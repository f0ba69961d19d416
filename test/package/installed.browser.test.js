/** The package as users get it. It is packed once, so all that needs the tarball is in this file. */
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, readdir, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../scripts/launch-browser.js";
import { ROOT, readJson } from "../../scripts/project.js";
import { expectSnippetsToDraw } from "../gallery/pasted.js";
import { outputOf, runProgram, startServing } from "../support/command.js";
import { serveStatic, serveWith } from "./hosts.js";
import { copyToRepository, installApp, installBundlers, npm, pack } from "./install.js";
import {
  colouredShare,
  expectCsvPlot,
  expectPicture,
  expectWholeLibrary,
  tablesFromWorkers,
  visit,
} from "./pages.js";

const INSTALL_TIMEOUT = 1_200_000;

const scratch = await realpath(await mkdtemp(join(tmpdir(), "trellis-gl-package-")));
const app = join(scratch, "app");
const installed = join(app, "node_modules/trellis-gl");
const tool = (name) => join(ROOT, "node_modules/.bin", name);
const pageWith = (html) => `<!doctype html><html lang="en"><title>App</title>${html}<body></body>`;
let gitAddress, tarball, browser;

beforeAll(async () => {
  gitAddress = await copyToRepository(join(scratch, "repository"));
  tarball = await pack(join(scratch, "repository"));
  await installApp(app, tarball);
  ({ browser } = await launchBrowser());
}, INSTALL_TIMEOUT);

afterAll(async () => {
  await browser?.close();
  await rm(scratch, { recursive: true, force: true });
});

async function expectScriptToRun(cwd) {
  const report = JSON.parse(await outputOf(process.execPath, ["script.js"], { cwd }));
  expect(report).toEqual({ rows: 155, svg: true, plotErrors: [true, true, true, true] });
}

describe("the tarball", () => {
  // attw also resolves each entry point and its types as a tool that ignores `exports` does.
  const esmOnly = ["--ignore-rules", "cjs-resolves-to-esm"];
  test.each([
    ["publint", ["--strict"]],
    ["attw", [...esmOnly, "--exclude-entrypoints", "dist/trellis-plot.js"]],
  ])("has no fault that %s finds", async (name, args) => {
    const { code, stdout, stderr } = await runProgram(tool(name), [tarball, ...args]);
    expect(code, stdout + stderr).toBe(0);
  });

  test.each(["README.md", "NOTICE.md"])("holds all that its %s links to", async (page) => {
    const text = await readFile(join(installed, page), "utf8");
    const paths = Array.from(text.matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, path]) => path);
    expect(paths).toContain("LICENSE");
    expect(paths.filter((path) => !existsSync(join(installed, dirname(page), path)))).toEqual([]);
  });

  test("depends on no package that its modules do not import", async () => {
    const names = await readdir(join(installed, "dist"), { recursive: true });
    const modules = names.filter((name) => /^(?!browser|explorer).*\.js$/.test(name));
    const texts = modules.map((name) => readFile(join(installed, "dist", name), "utf8"));
    const code = (await Promise.all(texts)).join("\n");
    const isImported = (name) => new RegExp(`(from |import\\()"${name}["/]`).test(code);
    const { dependencies } = readJson("package.json");
    expect(Object.keys(dependencies).filter((name) => !isImported(name))).toEqual([]);
  });

  test.each(["trellis-plot.js", "browser/LICENSES.txt", "explorer/LICENSES.txt"])(
    "has in dist/%s the licences of the packages that are bundled",
    async (file) => {
      const text = await readFile(join(installed, "dist", file), "utf8");
      for (const name of ["trellis-gl", "d3-format", "regl", "hyparquet", "@uwdata/flechette"]) {
        const licence = await readFile(join(app, "node_modules", name, "LICENSE"), "utf8");
        expect(text.includes(licence.trim()), name).toBe(true);
      }
    },
  );

  // The project with the bundlers has React 19.
  test("can be installed beside DuckDB 1 and React 18", async () => {
    const cwd = join(scratch, "peers");
    const dependencies = { "@duckdb/node-api": "1.5.6-r.1", react: "18.3.1" };
    await mkdir(cwd);
    await writeFile(join(cwd, "package.json"), JSON.stringify({ dependencies }));
    await npm(["install", "--package-lock-only", "--strict-peer-deps", tarball], cwd);
    const { packages } = JSON.parse(await readFile(join(cwd, "package-lock.json"), "utf8"));
    expect(packages[""].dependencies).toEqual({ ...dependencies, "trellis-gl": expect.anything() });
  });
});

describe("a project with nothing else", () => {
  const cwd = app;
  const command = join(app, "node_modules/.bin/trellis-gl");

  test("a Node script imports every entry point, and they share one PlotError", async () => {
    await expectScriptToRun(app);
  });

  test("the first example of the README writes its figure", async () => {
    const readme = await readFile(join(installed, "README.md"), "utf8");
    await writeFile(join(cwd, "first.mjs"), /```js\n([^]*?)```/.exec(readme)[1]);
    await outputOf(process.execPath, ["first.mjs"], { cwd });
    expect(await readFile(join(cwd, "first.svg"), "utf8")).toMatch(/^<svg[^]*>coast<[^]*>hill</);
  });

  test("the command draws a PNG", async () => {
    const args = ["public/meuse.csv", "copper ~ x * y", "--panel", "smooth", "-o", "out.png"];
    await outputOf(command, args, { cwd });
    expect(colouredShare(await readFile(join(cwd, "out.png")))).toBeGreaterThan(0.1);
  });

  test("a typed app draws, and bundles no file reader or rasteriser", async () => {
    await outputOf(tool("tsc"), [], { cwd });
    const { output } = await build({ configFile: false, root: app, logLevel: "error" });
    const { url } = await serveStatic({ folders: [join(app, "dist")] });
    const page = await visit(browser, url);
    expect(await page.evaluate(() => window.done)).toEqual({ backend: "gpu", rows: 2000 });
    await expectPicture(page, "#chart");
    expect(page.problems).toEqual([]);

    const modules = output.flatMap((chunk) => chunk.moduleIds ?? []);
    expect(modules.some((id) => id.includes("regl"))).toBe(true);
    const unwanted = /dist\/(io|sql|cli|element)\/|hyparquet|flechette|resvg|duckdb/;
    // The image panel, which is loaded on demand, opens its file as the readers do.
    const others = output.filter(
      ({ facadeModuleId }) => !facadeModuleId?.endsWith("image/file.js"),
    );
    const found = others
      .flatMap((chunk) => chunk.moduleIds ?? [])
      .filter((id) => unwanted.test(id));
    expect(found).toEqual([]);
    expect(modules.filter((id) => /io\/(parse|worker)/.test(id))).toEqual([]);
  });

  test("the command's explorer opens a file, and no sample is shipped", async () => {
    const { url, stop } = await startServing(command, ["public/meuse.csv"], { cwd });
    onTestFinished(stop);
    const page = await visit(browser, url);
    await page.waitForFunction(() => document.body.innerHTML.includes("cadmium"));
    await expectPicture(page, "pierce/canvas");
    expect(page.problems).toEqual([]);
    const shipped = await readdir(installed, { recursive: true });
    expect(shipped.filter((name) => /\.(parquet|csv)$|plotly|deck/.test(name))).toEqual([]);
  });

  test("without DuckDB, a glob says how to install it", async () => {
    const args = ["public/*.csv", "~ x * y", "-o", "glob.svg"];
    const { code, stderr } = await runProgram(command, args, { cwd });
    expect(code).toBe(1);
    expect(stderr).toContain("npm install @duckdb/node-api");
  });

  test("every program of the gallery draws its figure", { timeout: INSTALL_TIMEOUT }, async () => {
    await expectSnippetsToDraw(app, browser);
  });
});

describe("with no bundler", () => {
  const dist = join(installed, "dist");
  const data = join(app, "public");
  /** The policy that docs/install.md gives. */
  const POLICY = "default-src 'self'; script-src 'self' 'unsafe-eval'; worker-src blob:";

  /** A page in a sub-folder of its host, which imports the module from `address`. */
  async function openModule(address, { folders = [], policy } = {}) {
    const files = {
      "index.html": pageWith('<script type="module" src="main.js"></script>'),
      "main.js": `import * as library from "${address}"; window.library = library;`,
    };
    const headers = policy ? { "content-security-policy": policy } : {};
    const host = await serveStatic({ folders: [data, ...folders], files, base: "/a/b/", headers });
    return { page: await visit(browser, host.url), sent: host.sent };
  }
  const openBeside = (policy) => openModule("./browser/trellis-gl.js", { folders: [dist], policy });

  test("the module works from a sub-folder, under the documented policy", async () => {
    expect(await readFile(join(installed, "docs/install.md"), "utf8")).toContain(POLICY);
    const { page } = await openBeside(POLICY);
    await expectWholeLibrary(page);

    const wanted = { ...(await import("trellis-gl")), ...(await import("trellis-gl/io")) };
    const names = await page.evaluate(() => Object.keys(window.library));
    expect(names.sort()).toEqual(Object.keys(wanted).sort());
  });

  test("the module works from another origin", async () => {
    const headers = { "access-control-allow-origin": "*" };
    const cdn = await serveStatic({ folders: [join(dist, "browser")], headers });
    const { page } = await openModule(`${cdn.url}trellis-gl.js`);
    await expectWholeLibrary(page);
  });

  test("a CSV's density on the CPU downloads no WebGL or other reader, and under 220 kB", async () => {
    const { page, sent } = await openBeside();
    await expectCsvPlot(page, "cpu");
    const scripts = sent.filter(({ name }) => name.startsWith("browser/"));
    const code = scripts.map(({ body }) => body).join("\n");
    // These are words of regl and of hyparquet.
    expect(["(regl)", "parquet file invalid"].filter((words) => code.includes(words))).toEqual([]);
    const sizes = scripts.map(({ body }) => gzipSync(body, { level: 9 }).length);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(220_000);
  });

  test("where a policy forbids the worker, the page reads, and the console says so", async () => {
    const { page } = await openBeside("default-src 'self'");
    await expectCsvPlot(page, "cpu");
    expect(await tablesFromWorkers(page)).toBe(0);
    expect(page.problems).toContainEqual(expect.stringContaining("add blob: to its worker-src"));
  });

  test("the classic script draws with no other file of the package", async () => {
    const tag = '<trellis-plot src="meuse.csv" formula="~ x * y" panel="density"></trellis-plot>';
    const files = {
      "index.html": pageWith(`<script src="one.js"></script>${tag}`),
      "one.js": await readFile(join(dist, "trellis-plot.js")),
    };
    const page = await visit(browser, (await serveStatic({ folders: [data], files })).url);
    await expectPicture(page, "trellis-plot");
    expect([await tablesFromWorkers(page), page.problems]).toEqual([1, []]);
  });
});

describe("with no settings", () => {
  const cwd = join(scratch, "bundlers");
  const bin = (path) => join(cwd, "node_modules", path);
  beforeAll(() => installBundlers(cwd, tarball), INSTALL_TIMEOUT);

  /** Builds into dist/, tries `html` or else the page that the build wrote, and gives the log. */
  async function expectBuildToWork(program, args, html) {
    await rm(join(cwd, "dist"), { recursive: true, force: true });
    const log = await outputOf(bin(program), args, { cwd });
    const folders = [join(cwd, "dist"), join(cwd, "public")];
    const files = html ? { "index.html": pageWith(html) } : {};
    const page = await visit(browser, (await serveStatic({ folders, files })).url);
    await expectWholeLibrary(page);
    return log;
  }

  test.each([6, 7, 8])("Vite %i builds an app", async (version) => {
    await expectBuildToWork(`vite${version}/bin/vite.js`, ["build"]);
  });

  // Vite 7 bundles dependencies beforehand with esbuild, as 6 does, and Vite 8 with rolldown.
  test.each([7, 8])("Vite %i serves it in development", async (version) => {
    const args = [bin(`vite${version}/bin/vite.js`), "--host", "127.0.0.1", "--force"];
    const page = await visit(browser, await serveWith(args, { cwd }));
    await expectWholeLibrary(page);
  });

  test("webpack builds it", async () => {
    const html = '<script defer src="main.js"></script>';
    const log = await expectBuildToWork(".bin/webpack", ["--mode", "production"], html);
    // It may advise on the size of the app, but must have nothing to say of any module.
    expect(log).not.toMatch(/^WARNING.* in \.\//m);
  });

  test.each([
    ["as one file", [], '<script defer src="index.js"></script>'],
    [
      "in chunks",
      ["--splitting", "--format=esm"],
      '<script type="module" src="index.js"></script>',
    ],
  ])("esbuild builds it %s", async (_, flags, html) => {
    const args = ["src/index.js", "--bundle", "--outdir=dist", ...flags];
    await expectBuildToWork(".bin/esbuild", args, html);
  });

  test("Next.js checks the types, renders on the server, and hydrates", async () => {
    const options = { cwd, env: { NEXT_TELEMETRY_DISABLED: "1" } };
    const next = bin("next/dist/bin/next");
    await outputOf(process.execPath, [next, "build"], options);
    const url = await serveWith([next, "start", "--hostname", "127.0.0.1", "--port", "0"], options);
    expect(await (await fetch(url)).text()).toMatch(/<div id="from-server">.*<trellis-plot src=/s);

    const page = await visit(browser, url);
    for (const selector of ["#from-server", "#from-file", "trellis-plot"]) {
      await expectPicture(page, selector);
    }
    const drawn = await page.evaluate(async () => {
      const widget = document.querySelector("trellis-plot");
      await Promise.all([window.fromFile.settled(), widget.settled()]);
      const results = await Promise.all([window.fromFile.read(), widget.chart.read()]);
      return results.map(({ backend, panels }) => [backend, panels[0].rows]);
    });
    expect(drawn).toEqual([
      ["gpu", 155],
      ["cpu", 155],
    ]);
    expect([await tablesFromWorkers(page), page.problems]).toEqual([2, []]);
  });
});

test(
  "an install from git holds the files of the tarball, and they run",
  async () => {
    const cwd = join(scratch, "git");
    await installApp(cwd, gitAddress);
    await expectScriptToRun(cwd);
    // Chunks are named by a hash, which depends on where node_modules lies.
    const withoutHash = (path) => path.replace(/((assets|chunks).+)-[\w-]{8}\./, "$1.");
    const list = async (folder) =>
      (await readdir(folder, { recursive: true })).map(withoutHash).sort();
    expect(await list(join(cwd, "node_modules/trellis-gl"))).toEqual(await list(installed));
  },
  INSTALL_TIMEOUT,
);
