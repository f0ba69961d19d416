import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "rolldown";
import { ROOT } from "../project.js";
import { licencesOf } from "./licences.js";
import { inlineRawImports } from "./shaders.js";
import { workersAsText } from "./workers.js";

/** The entry lies one folder down, in src/ as in dist/, so this is its code and its declaration. */
const ENTRY_CODE = `import "../element/index.js";
export * from "../index.js";
export * from "../io/index.js";
`;
const ENTRY = join(ROOT, "src/browser/trellis-gl.js");

const BANNER =
  "/*! trellis-gl, MIT licence. LICENSES.txt, beside this file, covers all it holds. */";

const entryModule = {
  name: "entry-module",
  resolveId: (id) => (id === ENTRY ? id : undefined),
  load: (id) => (id === ENTRY ? ENTRY_CODE : undefined),
};

/** ES modules for a static host. They import only each other, by relative paths. */
export async function buildBrowserModule(folder) {
  const { output } = await build({
    input: ENTRY,
    platform: "browser",
    external: /^node:/,
    plugins: [entryModule, inlineRawImports(), workersAsText()],
    // The entry exports the public names only, and none that its chunks share.
    preserveEntrySignatures: "strict",
    // The entry exports every panel, so the imports that would load one on demand load nothing.
    checks: { ineffectiveDynamicImport: false },
    output: {
      dir: folder,
      chunkFileNames: "chunks/[name]-[hash].js",
      // All that is needed at once is one request, not a hundred.
      codeSplitting: { groups: [{ name: "core", tags: ["$initial"] }] },
      minify: true,
      postBanner: ({ isEntry }) => (isEntry ? BANNER : ""),
    },
  });
  const moduleIds = output.flatMap((chunk) => chunk.moduleIds);
  await writeFile(join(folder, "LICENSES.txt"), `${licencesOf(moduleIds)}\n`);
  await writeFile(join(folder, "trellis-gl.d.ts"), ENTRY_CODE);
}
