/**
 * Has the compiler compare today's declarations with released-types.txt, which is public-types.txt
 * as it was at the last release.
 */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import ts from "typescript";
import { COMPILER_OPTIONS } from "../../scripts/build/declarations.js";

/** The types that we hand to users, which may only gain fields. All others are options. */
const RESULTS = [
  ...["Result", "PanelResult", "Grid", "Plot", "PlotError", "ErrorCode", "Warning"],
  ...["PlotEvents", "HoverInfo", "SelectInfo", "ViewInfo"],
  ...["PlanContext", "ProcessContext", "DrawContext", "Series"],
  ...["ColResult", "FormulaResult", "Legend", "MatrixResult", "Strip", "ZcaseDimensions"],
  ...["ReadProgress", "TableColumn", "TableColumns"],
];

/** Options that also come back in events and results, so they may neither narrow nor widen. */
const BOTH_WAYS = ["CellValue", "Filter", "FilterTest", "Style"];

/** The type of a class with private fields matches no copy of itself. */
const NOMINAL = ["SqlTable", "sqlTable"];

const GENERIC = ["PlanContext", "ProcessContext", "DrawContext", "Processed"];

/** Makes the recorded declarations a module. */
function moduleOf(declarations) {
  const statements = declarations.trim().split("\n\n");
  return statements
    .filter((statement) => !statement.startsWith("global"))
    .map((statement) => `export ${statement.replace(/\bOptions\./g, "")}`)
    .join("\n");
}

/** Pairs of types, of which the first must be assignable to the second. */
function pairsFor(name, entry) {
  const isFunction = /^[a-z]/.test(name);
  const suffix = GENERIC.includes(name) ? "<object>" : "";
  const [before, now] = ["released", entry].map((module) => {
    return isFunction ? `typeof ${module}.${name}` : `${module}.${name}${suffix}`;
  });
  if (NOMINAL.includes(name)) return [[now, "object"]];
  if (name === "TrellisPlotElement") {
    const settable = '"src" | "formula" | "panel" | "spec" | "data"';
    return [
      [`Pick<${before}, ${settable}>`, `Pick<${now}, ${settable}>`],
      [`Omit<${now}, ${settable}>`, `Omit<${before}, ${settable}>`],
    ];
  }
  if (BOTH_WAYS.includes(name)) {
    return [
      [before, now],
      [now, before],
    ];
  }
  // A panel's function gives back its options, which may widen.
  if (isFunction && entry === "trellis_gl" && !["plot", "compute", "toSVG"].includes(name)) {
    return [[`Parameters<${before}>`, `Parameters<${now}>`]];
  }
  return [isFunction || RESULTS.includes(name) ? [now, before] : [before, now]];
}

/** What the compiler finds against a released program, and how many comparisons it made. */
export async function breaksSinceRelease({ folder, entries }) {
  const text = await readFile(new URL("released-types.txt", import.meta.url), "utf8");
  const [lists, declarations] = text.split("== What those names lead to");
  const imports = ['import type * as released from "./released.js";'];
  const pairs = [];
  for (const list of lists.trim().split("\n\n")) {
    const [entryPoint, ...names] = list.replace("== ", "").split("\n");
    const entry = entryPoint.replace(/\W/g, "_");
    imports.push(`import type * as ${entry} from "${entryPoint}";`);
    pairs.push(...names.flatMap((name) => pairsFor(name, entry)));
  }
  const proofs = pairs.map(([given, wanted]) => `(given: ${given}): ${wanted} => given;`);

  const [released, proof] = [join(folder, "released.d.ts"), join(folder, "proof.ts")];
  await writeFile(released, moduleOf(declarations));
  await writeFile(proof, [...imports, ...proofs].join("\n"));
  const paths = Object.fromEntries(entries.map(([name, file]) => [name, [file]]));
  const options = { ...COMPILER_OPTIONS, paths, types: [], skipLibCheck: false };
  const program = ts.createProgram([proof], options);
  // A declaration that does not compile would count as `any`, which is assignable to everything.
  const ours = program.getSourceFiles().filter(({ fileName }) => !/node_modules/.test(fileName));
  const breaks = ours
    .flatMap((source) => program.getSemanticDiagnostics(source))
    .map((diagnostic) => ts.formatDiagnostic(diagnostic, ts.createCompilerHost({})));
  return { breaks, comparisons: pairs.length };
}
