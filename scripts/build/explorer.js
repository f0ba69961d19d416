import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "vite";
import { ALIASES, ROOT } from "../project.js";
import { licencesOf } from "./licences.js";
import { compactShaders } from "./shaders.js";

/** The command opens the user's own file, so the package need not carry the samples. */
const dropSamples = {
  name: "drop-samples",
  generateBundle(_, bundle) {
    for (const name of Object.keys(bundle)) {
      if (/\.(parquet|arrow|[ct]sv|json)$/.test(name)) delete bundle[name];
    }
  },
};

/** The explorer alone, for the command to serve. It sees `import.meta.env.MODE === "command"`. */
export async function buildExplorer(folder) {
  const moduleIds = [];
  const listModules = () => ({
    name: "list-modules",
    renderChunk: (_, chunk) => void moduleIds.push(...chunk.moduleIds),
  });
  await build({
    configFile: false,
    root: join(ROOT, "demo"),
    mode: "command",
    base: "./",
    logLevel: "warn",
    plugins: [compactShaders(), dropSamples, listModules()],
    resolve: { alias: ALIASES },
    worker: { format: "es", plugins: () => [listModules()] },
    build: {
      outDir: folder,
      emptyOutDir: true,
      target: "es2022",
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { checks: { ineffectiveDynamicImport: false } },
    },
  });
  await writeFile(join(folder, "LICENSES.txt"), `${licencesOf(moduleIds)}\n`);
}
