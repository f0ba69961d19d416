/** Builds the package into dist/. */
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { buildBrowserModule } from "./build/browser.js";
import { buildClassicScript } from "./build/classic.js";
import { buildDeclarations } from "./build/declarations.js";
import { buildExplorer } from "./build/explorer.js";
import { copyFonts } from "./build/fonts.js";
import { buildModules } from "./build/modules.js";
import { writeSubpathFolders } from "./build/subpaths.js";
import { COMMAND, ENTRY_POINTS, ROOT } from "./project.js";

const DIST = join(ROOT, "dist");
const entries = Object.values(ENTRY_POINTS);

await rm(DIST, { recursive: true, force: true });
await buildModules([...entries, COMMAND], DIST);
buildDeclarations(entries, DIST);
await writeSubpathFolders();
await copyFonts(join(DIST, "fonts"));
await buildBrowserModule(join(DIST, "browser"));
await buildClassicScript(ENTRY_POINTS["trellis-gl/element"], join(DIST, "trellis-plot.js"));
await buildExplorer(join(DIST, "explorer"));
