import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";

const RAW = /\?raw$/;
const SHADER = /\.(frag|vert|glsl)\?raw$/;

/** A space beside one of these parts nothing. */
const AROUND_PUNCTUATION = / ?([(){}[\],;:?=<>*/&|]) ?/g;

/** Nor does one beside a sign, unless it lies between two: `a - -b` is not `a--b`. */
const AROUND_SIGN = /(?<![+-]) (?=[+-])|(?<=[+-]) (?![+-])/g;

const tighten = (code) => code.replace(AROUND_PUNCTUATION, "$1").replace(AROUND_SIGN, "");

/** Drops comments and spaces. Directives keep their lines, and their text: `N (x)` is not `N(x)`. */
export function compactGlsl(source) {
  const bare = source.replace(/\\\n/g, "").replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, " ");
  const pieces = bare.split(/^([ \t]*#.*)$/m);
  const code = pieces
    .map((piece) => piece.trim().replace(/\s+/g, " "))
    .filter(Boolean)
    .map((piece) => (piece.startsWith("#") ? piece : tighten(piece)));
  return `${code.join("\n")}\n`;
}

async function loadText(id) {
  const text = await readFile(id.replace(RAW, ""), "utf8");
  const code = `export default ${JSON.stringify(SHADER.test(id) ? compactGlsl(text) : text)};`;
  return { code, moduleType: "js" };
}

/** For vite, which knows `?raw` imports already. */
export const compactShaders = () => ({
  name: "compact-shaders",
  enforce: "pre",
  apply: "build",
  load: { filter: { id: SHADER }, handler: loadText },
});

/** For rolldown, which does not. */
export const inlineRawImports = () => ({
  name: "inline-raw-imports",
  resolveId: { filter: { id: RAW }, handler: (id, importer) => resolve(dirname(importer), id) },
  load: { filter: { id: RAW }, handler: loadText },
});
