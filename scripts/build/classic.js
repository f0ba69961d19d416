import { writeFile } from "node:fs/promises";
import { build } from "rolldown";
import { licencesOf } from "./licences.js";
import { inlineRawImports } from "./shaders.js";
import { workersAsText } from "./workers.js";

/** One file for a plain script tag. It is often copied alone, so the licences are inside it too. */
export async function buildClassicScript(entry, file) {
  const { output } = await build({
    input: entry,
    platform: "browser",
    external: /^node:/,
    plugins: [inlineRawImports(), workersAsText({ isOneFile: true })],
    write: false,
    // A classic script leaves no global behind, so the entry's exports are dropped.
    preserveEntrySignatures: false,
    output: { format: "iife", codeSplitting: false, minify: true },
  });
  const [{ code, moduleIds }] = output;
  // The page has every reader too, so the worker holds no package that is not among these.
  const licences = licencesOf(moduleIds).replaceAll("*/", "* /");
  // A page that names no charset would read the file as Windows-1252, but for the first mark.
  await writeFile(file, `\uFEFF${code}\n/*!\n${licences}\n*/\n`);
}
