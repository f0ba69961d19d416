/** What an editor offers, and what it accepts, through TypeScript's language service. */
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { COMPILER_OPTIONS } from "../../scripts/build/declarations.js";
import { ROOT } from "../../scripts/project.js";

const FILE = join(ROOT, "test/package/unsaved.ts");
const CURSOR = "█";

let [text, version] = ["", 0];
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => ({ ...COMPILER_OPTIONS, types: [], noUnusedLocals: false }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [FILE],
  getScriptVersion: (file) => (file === FILE ? String(version) : "0"),
  getScriptSnapshot: (file) =>
    ts.ScriptSnapshot.fromString(file === FILE ? text : ts.sys.readFile(file)),
});

/** Makes `code` the text of the file, and gives the place of its cursor. */
function type(code) {
  const whole = `import * as gl from "trellis-gl";\ndeclare const chart: gl.Plot;\n${code}`;
  [text, version] = [whole.replace(CURSOR, ""), version + 1];
  return whole.indexOf(CURSOR);
}

function errorsOf(code) {
  type(code);
  const errors = service.getSemanticDiagnostics(FILE);
  return errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
}

test.each([
  ['gl.compute({ "█" })', ["scales.x.type", "scales.z.midpoint", "key.space", "strip.showNames"]],
  ['chart.update({ "█" })', ["scales.rot", "scales.y.ticks", "contour.col", "grid.x"]],
  ['gl.compute({ "█" })', ["margin.top", "keep.rows", "keep.last", "coords.max", "coords.center"]],
  ['gl.compute({ "scales.z.type": "█" })', ["log", "eqHist"]],
  ['gl.compute({ colRegions: "█" })', ["viridis", "Blues"]],
  ['chart.update({ colRegions: "█" })', ["magma"]],
  ['gl.binPlot({ colRegions: "█" })', ["RdBu"]],
  ['gl.hexBin({ statistic: "█" })', ["sd", "median"]],
  ['gl.compute({ panel: { type: "█" } })', ["kernelDensity", "rule"]],
  ['chart.on("warning", ({ code }) => code === "█")', ["dropped-rows", "gpu-fallback"]],
])("%s is completed", (code, wanted) => {
  const { entries } = service.getCompletionsAtPosition(FILE, type(code), {});
  expect(entries.map(({ name }) => name)).toEqual(expect.arrayContaining(wanted));
});

test("names and values that are not offered still compile", () => {
  const code = `
    declare const [word, anything]: [string, unknown];
    const widened = { "scales.x.type": "log", "key.space": "top", colRegions: "blues" };
    gl.compute(widened);
    gl.compute({ "scales.x.rot": anything, "grid.col": null, "levels.a.b": [1], colRegions: word });
    gl.compute({ "scales.x.format": (value: number) => String(value), "scales.w": 1 });
    chart.update({ ...widened, "contour.lwd": null, colRegions: ["red", word] });
    chart.on("warning", ({ code }) => code === "my-own" || code.startsWith(word));
    const warning: gl.Warning = { code: word, message: word };`;
  expect(errorsOf(code)).toEqual([]);
});

test("a wrong option of a panel does not compile", () => {
  expect(errorsOf("gl.hexBin({ span: 1 })")).toEqual([expect.stringContaining("'span'")]);
  expect(errorsOf("gl.rule()")).toEqual([expect.stringContaining("Expected 1 arguments")]);
});

test("a panel's steps can be written apart, with their types named", () => {
  const code = `
    const ask = (series: gl.Series, cells: gl.Cells): Promise<gl.Bins> =>
      series.ask({ kind: "bins", cells, statistic: "mean", minCount: 1 });
    const output = (series: gl.SeriesName, cells: gl.RectCells, bins: gl.Bins): gl.Output =>
      ({ type: "cells", series, cells, z: bins.values, count: bins.count });
    const scale = (context: gl.DrawContext<object>): gl.ColorScale => context.colorScale!;`;
  expect(errorsOf(code)).toEqual([]);
});
