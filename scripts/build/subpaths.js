import { mkdir, writeFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { ROOT, readJson } from "../project.js";

/**
 * A tool that ignores `exports` takes `trellis-gl/io` for a folder of the package. So each entry
 * point gets that folder, with a package.json that leads to its code and its types.
 */
export async function writeSubpathFolders() {
  for (const [subpath, target] of Object.entries(readJson("package.json").exports)) {
    if (subpath === "." || !target.types) continue;
    const main = posix.join("..", target.default);
    const types = posix.join("..", target.types);
    const manifest = JSON.stringify({ type: "module", main, types }, null, 2);
    await mkdir(join(ROOT, subpath), { recursive: true });
    await writeFile(join(ROOT, subpath, "package.json"), `${manifest}\n`);
  }
}
