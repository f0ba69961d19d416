/**
 * The package carries the reader's worker as text, and starts it from a `blob:` address. A worker
 * in a file of its own cannot be shipped: esbuild leaves the file behind, Vite 6 and 7 refuse one
 * that loads code on demand, and a browser refuses one from another origin. Text is a module like
 * any other, which every bundler can split off and every host can serve.
 *
 * Such a worker has no address to load more code from. So there is a whole worker for each binary
 * format, and one for text, which is tried first and names the other that the file needs.
 */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "rolldown";
import { ROOT } from "../project.js";

const IO = join(ROOT, "src/io");
const START = join(IO, "worker-start.ts");
const PARSE = join(IO, "parse.ts");

const READER_IMPORT = /\bimport\("(\.[^"]+)"\)/g;
const TEXT = "text";

/** The worker that holds the reader which parse.ts imports from `path`. */
const workerOf = (path) => (/^\.\/(csv|json)\//.test(path) ? TEXT : basename(path, ".js"));

function workerNames() {
  const imports = readFileSync(PARSE, "utf8").matchAll(READER_IMPORT);
  return [...new Set(Array.from(imports, ([, path]) => workerOf(path)))];
}

/** Where a worker would import another's reader, it tells the page, and waits to be ended. */
const keepReadersOf = (name) => ({
  name: "keep-readers",
  transform(code, id) {
    if (id !== PARSE) return undefined;
    return code.replace(READER_IMPORT, (call, path) => {
      if (workerOf(path) === name) return call;
      return `new Promise(() => self.postMessage({ type: "lacks", reader: "${workerOf(path)}" }))`;
    });
  },
});

async function bundleWorker(plugins) {
  const { output } = await build({
    input: join(IO, "worker.ts"),
    platform: "browser",
    external: /^node:/,
    plugins,
    write: false,
    output: { format: "iife", codeSplitting: false, minify: true },
  });
  return output[0].code;
}

const scriptPath = (name) => join(IO, "workers", `${name}.js`);

/** What stands in for src/io/worker-start.ts. */
function startModule(names) {
  const loaders = names.map(
    (name) => `${JSON.stringify(name)}: () => import(${JSON.stringify(scriptPath(name))})`,
  );
  return `
    const SCRIPTS = { ${loaders.join(", ")} };
    const addresses = {};

    export async function startWorker(reader = "${TEXT}") {
      const { script } = await SCRIPTS[reader]();
      addresses[reader] ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
      return new Worker(addresses[reader]);
    }`;
}

/** With `isOneFile` nothing is loaded on demand, so a single worker holds every reader. */
export function workersAsText({ isOneFile = false } = {}) {
  const names = isOneFile ? [TEXT] : workerNames();
  const namesByPath = new Map(names.map((name) => [scriptPath(name), name]));
  return {
    name: "workers-as-text",
    resolveId: (id) => (namesByPath.has(id) ? id : undefined),
    async load(id) {
      if (id === START) return startModule(names);
      if (!namesByPath.has(id)) return undefined;
      const script = await bundleWorker(isOneFile ? [] : [keepReadersOf(namesByPath.get(id))]);
      return `export const script = ${JSON.stringify(script)};`;
    },
  };
}
