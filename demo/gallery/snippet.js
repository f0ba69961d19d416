/**
 * Makes the program that the gallery shows from the module that it draws. The code stays as it is:
 * the spec goes to `plot`, and the gallery's own modules are written out in place of their imports.
 */
const IMPORT = /^import .* from "(.*)";\n/gm;
const OWN_MODULE = /^\.\.\/([\w-]+\.js)$/;
const SPEC = /^export default (\{[^]*\});\n$/m;
/** These are the packages that a figure may use, besides ours. */
const PACKAGES = ["vega-datasets", "topojson-client"];

function partsOf(source) {
  return {
    imports: Array.from(source.matchAll(IMPORT), ([line, path]) => ({ line, path })),
    body: source.replace(IMPORT, "").trimStart(),
  };
}

/** Every name that is imported from the library, and `plot`, in one line. */
function libraryImport(imports) {
  const names = imports.flatMap(({ line }) => /\{ (.*) \}/.exec(line)[1].split(", "));
  const sorted = [...names, "plot"].sort().join(", ");
  return `import { ${sorted} } from "trellis-gl";\n`;
}

/** `read` gives the text of a file of the gallery, by its path from this folder. */
export function snippetOf(name, read) {
  const figure = partsOf(read(`figures/${name}.js`));
  const ownPaths = figure.imports.flatMap(({ path }) => OWN_MODULE.exec(path)?.[1] ?? []);
  const modules = ownPaths.map((path) => partsOf(read(path)));

  const imports = [figure, ...modules].flatMap((module) => module.imports);
  const others = imports.filter(({ path }) => path !== "trellis-gl" && !OWN_MODULE.test(path));
  const head =
    libraryImport(imports.filter(({ path }) => path === "trellis-gl")) +
    others.map(({ line }) => line).join("");

  const bodies = modules.map(({ body }) => body.replace(/^export /gm, ""));
  // A function is hoisted, so a long table can follow the figure. A constant must come first.
  const isFirst = (body) => /^const /m.test(body);
  const program = [
    head,
    ...bodies.filter(isFirst),
    figure.body.replace(SPEC, "plot(document.body, $1);\n"),
    ...bodies.filter((body) => !isFirst(body)),
  ]
    .join("\n")
    .replace(/^ *\/\/ prettier-ignore\n/gm, "")
    // A path from the project's root holds wherever the program is pasted.
    .replaceAll("../../../node_modules/", "/node_modules/");

  const needed = PACKAGES.filter((name) => program.includes(name));
  return needed.length > 0 ? `// npm install ${needed.join(" ")}\n${program}` : program;
}
