import { chmod } from "node:fs/promises";
import { isAbsolute, join, relative } from "node:path";
import { build } from "rolldown";
import { ROOT } from "../project.js";
import { inlineRawImports } from "./shaders.js";
import { workersAsText } from "./workers.js";

const SOURCE = join(ROOT, "src");

function fileNameOf({ facadeModuleId, name }) {
  if (!facadeModuleId?.endsWith("?raw")) return `${name}.js`;
  const path = relative(facadeModuleId.startsWith(SOURCE) ? SOURCE : ROOT, facadeModuleId);
  return path.replaceAll("\\", "/").replace(/\?raw$/, ".js");
}

/**
 * A module for each source file. The entry points then share every class, and an app's bundler
 * splits and prunes as finely as it could from the source.
 */
export async function buildModules(entries, folder) {
  const { output } = await build({
    input: entries,
    platform: "neutral",
    external: (id) => !id.startsWith(".") && !isAbsolute(id) && !id.startsWith("\0"),
    plugins: [inlineRawImports(), workersAsText()],
    experimental: { attachDebugInfo: "none" },
    // The warning is for bundles. A module that stays a file of its own keeps its "use client".
    checks: { moduleLevelDirective: false },
    output: {
      dir: folder,
      preserveModules: true,
      preserveModulesRoot: SOURCE,
      entryFileNames: fileNameOf,
    },
  });
  for (const { fileName, code } of output) {
    if (code?.startsWith("#!")) await chmod(join(folder, fileName), 0o755);
  }
}
