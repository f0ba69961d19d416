/**
 * Gives tests the source as a bundle. File by file, a page spends seconds on hundreds of requests,
 * and vitest wraps every imported name in a getter, which slows the loops over rows severalfold.
 */
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "rolldown";
import { normalizePath } from "vite";
import { inlineRawImports } from "../../scripts/build/shaders.js";
import { ROOT } from "../../scripts/project.js";

/** From the repository's root, which is also the root of the test server. */
export const BUNDLE_PATH = "/.cache/bundled-source/";
const BUNDLE = normalizePath(join(ROOT, BUNDLE_PATH));
const STAMP = join(BUNDLE, "stamp.json");

/** These find workers and files by their own address, or import the folders that do. */
const UNBUNDLED = /^src\/(io|element|react|cli)\//;

const pathOf = (file) => normalizePath(relative(ROOT, file));
const nameOf = (path) => path.replace(/\.ts$/, "");
const isBundled = (path) => /^src\/.*(?<!\.d)\.ts$/.test(path) && !UNBUNDLED.test(path);

function filesIn(folder) {
  const names = readdirSync(join(ROOT, folder), { recursive: true });
  return names.map((name) => pathOf(join(ROOT, folder, name)));
}

/** The package compacts its shaders, but tests spoil them by their text in the source. */
function loadAsWritten(id) {
  if (!id.endsWith("?raw")) return undefined;
  const text = readFileSync(id.replace(/\?raw$/, ""), "utf8");
  return { code: `export default ${JSON.stringify(text)};`, moduleType: "js" };
}

/** Every file is an entry, since a test may import any. What loads on demand still does. */
async function bundleIfStale() {
  const inputs = [...["src", "shaders", "test/support"].flatMap(filesIn), "package-lock.json"];
  const stamp = JSON.stringify(inputs.map((path) => [path, statSync(join(ROOT, path)).mtimeMs]));
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === stamp) return;

  await build({
    cwd: ROOT,
    input: Object.fromEntries(inputs.filter(isBundled).map((path) => [nameOf(path), path])),
    platform: "browser",
    logLevel: "silent",
    preserveEntrySignatures: "allow-extension",
    plugins: [{ ...inlineRawImports(), load: loadAsWritten }],
    output: {
      dir: BUNDLE,
      chunkFileNames: "chunks/[name].js",
      minifyInternalExports: false,
      // A group takes in all that its file imports statically.
      codeSplitting: { groups: [{ name: "main", test: (id) => pathOf(id) === "src/index.ts" }] },
    },
  });
  writeFileSync(STAMP, stamp);
}

/** A vite plugin, which makes each file of the source a re-export of its part of the bundle. */
export function bundledSource() {
  return {
    name: "bundled-source",
    enforce: "pre",
    configResolved: bundleIfStale,
    load(id) {
      const path = pathOf(id);
      if (!isBundled(path)) return undefined;
      return `export * from ${JSON.stringify(`${BUNDLE}${nameOf(path)}.js`)};`;
    },
  };
}
