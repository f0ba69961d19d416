import { dirname, join, relative, resolve, sep } from "node:path";
import { ROOT } from "./project.js";

/** Each of these, under src/, imports only from those before it. */
const ORDER = [
  ...["core", "data", "formula", "scale", "gl", "grid", "handlers", "trellis", "coords"],
  ...["cpu", "gpu", "source", "io", "panels", "render", "interact", "plot", "linked"],
  ...["sql", "element", "react", "maplibre", "cli", "index"],
];

const folderOf = (path) =>
  relative(join(ROOT, "src"), path)
    .split(sep)[0]
    .replace(/\.[jt]s$/, "");

/** What is wrong with the import of `specifier` by `file`, if anything. */
function faultOf(file, specifier) {
  if (/^trellis-gl(\/|$)/.test(specifier)) {
    return "Import the package's own files by relative path.";
  }
  if (!specifier.startsWith(".")) return undefined;
  const target = resolve(dirname(file), specifier);
  if (target.startsWith(join(ROOT, "shaders", sep))) return undefined;
  const [from, to] = [folderOf(file), folderOf(target)];
  if (!ORDER.includes(to)) return `"${specifier}" is outside the ordered folders of src/.`;
  if (ORDER.indexOf(to) > ORDER.indexOf(from)) {
    return `${from} may import only from the folders before it, and ${to} comes after.`;
  }
  return /\.js$|\?raw$/.test(specifier) ? undefined : "End a relative import in .js.";
}

/** An ESLint rule. It sees static, dynamic and type imports, and re-exports. */
export const folderOrder = {
  meta: { type: "problem", schema: [] },
  create(context) {
    function check({ source }) {
      const specifier = source?.value ?? source?.quasis?.[0].value.cooked;
      const message = typeof specifier === "string" && faultOf(context.filename, specifier);
      if (message) context.report({ node: source, message });
    }
    return {
      Program(node) {
        if (ORDER.includes(folderOf(context.filename))) return;
        context.report({ node, message: "Give this folder its place in scripts/folder-order.js." });
      },
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
      TSImportType: check,
    };
  },
};
