/** The gallery's programs, pasted into a project that has the package installed. */
import { mkdir, readFile, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "vite";
import { expect } from "vitest";
import { FIGURE_WIDTH, FIGURES } from "../../demo/gallery/catalog.js";
import { ROOT } from "../../scripts/project.js";
import { serveStatic } from "../package/hosts.js";
import { visit } from "../package/pages.js";
import { coarsened, differenceOf } from "./compare.js";
import { BASELINE_SCALE, baselinePath, snippetFor } from "./render.js";

/** The baselines have another font and another painter, so only coarse blocks can agree. */
const BLOCK = 10;
const THRESHOLD = 0.1;
const MOST_DIFFERENT = 0.005;
const PATIENCE = { timeout: 120_000, interval: 100 };

/** Gives the project a page for each program, and the packages that their first lines ask for. */
async function paste(root) {
  await mkdir(join(root, "src"), { recursive: true });
  await mkdir(join(root, "node_modules"));
  const packages = new Set();
  for (const { name, height } of FIGURES) {
    const snippet = snippetFor(name);
    for (const one of /^\/\/ npm install (.*)/.exec(snippet)?.[1].split(" ") ?? [])
      packages.add(one);
    const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>${name}</title>
      <script type="module" src="/src/${name}.js"></script>
      <body style="width: ${FIGURE_WIDTH}px; height: ${height}px"></body></html>`;
    await writeFile(join(root, `src/${name}.js`), snippet);
    await writeFile(join(root, `${name}.html`), page);
  }
  for (const name of packages) {
    await symlink(join(ROOT, "node_modules", name), join(root, "node_modules", name), "junction");
  }
}

async function shareDifferent(canvas, baseline) {
  const address = await canvas.evaluate((element) => element.toDataURL());
  const drawn = coarsened(Buffer.from(address.split(",")[1], "base64"), BLOCK);
  return differenceOf(drawn, baseline, THRESHOLD).pixels / (baseline.width * baseline.height);
}

/** Builds them in a folder within `app`, and compares what each draws with the gallery's picture. */
export async function expectSnippetsToDraw(app, browser) {
  const root = join(app, "pasted");
  await paste(root);
  const input = FIGURES.map(({ name }) => join(root, `${name}.html`));
  await build({
    configFile: false,
    root,
    logLevel: "error",
    build: { rolldownOptions: { input } },
  });

  const { url } = await serveStatic({ folders: [join(root, "dist")] });
  const page = await visit(browser, "about:blank");
  for (const { name, warnings } of FIGURES) {
    await page.goto(`${url}${name}.html`);
    const canvas = await page.waitForSelector("canvas[aria-label]", PATIENCE);
    const baseline = coarsened(await readFile(baselinePath(name)), BLOCK * BASELINE_SCALE);
    await expect
      .poll(() => shareDifferent(canvas, baseline), { ...PATIENCE, message: name })
      .toBeLessThan(MOST_DIFFERENT);
    expect(page.problems.splice(0), name).toHaveLength(warnings.length);
  }
}
