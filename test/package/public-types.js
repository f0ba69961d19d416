import { mkdir, mkdtemp } from "node:fs/promises";
import { join, relative, resolve } from "node:path";
import ts from "typescript";
import { COMPILER_OPTIONS, buildDeclarations } from "../../scripts/build/declarations.js";
import { ENTRY_POINTS, ROOT } from "../../scripts/project.js";

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** Leaves out where a declaration lives, so that moving it changes nothing. */
function print(statement) {
  const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile());
  return text.replace(/^(export )?(declare )?/, "").replace(/import\("\.[^"]*"\)\./g, "");
}

/** The names that each entry point exports, and every declaration that a user can reach by them. */
export function publicTypes({ folder, entries }) {
  const files = entries.map(([, file]) => file);
  const program = ts.createProgram(files, { ...COMPILER_OPTIONS, paths: undefined, types: [] });
  const checker = program.getTypeChecker();
  const statements = new Set();

  function addStatement(statement) {
    const isOurs = resolve(statement.getSourceFile().fileName).startsWith(folder);
    if (!isOurs || statements.has(statement)) return;
    statements.add(statement);
    addReferences(statement);
  }

  function addSymbol(symbol) {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target.declarations ?? []) {
      const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      if (node.parent && ts.isSourceFile(node.parent)) addStatement(node);
    }
  }

  function addReferences(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) addSymbol(symbol);
    ts.forEachChild(node, addReferences);
  }

  const lists = entries.map(([name, file]) => {
    const source = program.getSourceFile(file);
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(source));
    exported.forEach(addSymbol);
    return [`== ${name}`, ...exported.map((symbol) => symbol.name).sort()].join("\n");
  });
  for (const source of program.getSourceFiles()) {
    source.statements.filter(ts.isGlobalScopeAugmentation).forEach(addStatement);
  }
  const declarations = [...statements].map(print).sort();
  return `${[...lists, "== What those names lead to", ...declarations].join("\n\n")}\n`;
}

/** Writes the package's declarations to a new folder. `entries` has each entry point's file. */
export async function writeDeclarations() {
  await mkdir(join(ROOT, ".cache"), { recursive: true });
  const folder = await mkdtemp(join(ROOT, ".cache", "types-"));
  buildDeclarations(Object.values(ENTRY_POINTS), folder);
  const entries = Object.entries(ENTRY_POINTS).map(([name, file]) => [
    name,
    join(folder, relative(join(ROOT, "src"), file)).replace(/\.ts$/, ".d.ts"),
  ]);
  return { folder, entries };
}
