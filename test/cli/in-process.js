import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { autoType, csvParse } from "d3-dsv";
import { afterAll } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { draw } from "../../src/cli/draw.js";
import { Scope } from "../../src/core/scope.js";

/** The command's drawing, with no build and no process, in a folder that goes with the test file. */
export async function commandInProcess() {
  const folder = await mkdtemp(join(tmpdir(), "trellis-gl-files-"));
  afterAll(() => rm(folder, { recursive: true }));
  const at = (name) => join(folder, name);

  async function write(name, content) {
    await mkdir(dirname(at(name)), { recursive: true });
    await writeFile(at(name), content);
    return name;
  }

  /** Sums z in bins. Gives `{ cells, warnings }`, or `{ error }`. Paths start at the folder. */
  async function sums(files, formula, ...flags) {
    const output = at("out.csv");
    const bins = ["--panel", "bin", "--statistic", "sum", "--breaks", "5", "-o", output];
    const words = [files].flat().map((file) => (file.startsWith("http:") ? file : at(file)));
    const given = parseArguments([...words, ...bins, ...flags]);
    given.spec.formula = formula;
    const shorten = (message) => message.replaceAll(`${folder}/`, "");
    const warnings = [];
    const terminal = { progress() {}, clear() {}, warn: (text) => warnings.push(shorten(text)) };
    const scope = new Scope();
    try {
      await draw(given, terminal, scope);
      return { cells: [...csvParse(await readFile(output, "utf8"), autoType)], warnings };
    } catch (error) {
      return { error: shorten(error.message) };
    } finally {
      scope.close();
    }
  }

  return { at, write, sums };
}

export const totalOf = ({ cells }) => cells.reduce((sum, { z }) => sum + z, 0);
