import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createServer } from "vite";
import { ALIASES, ROOT, readJson } from "../../scripts/project.js";
import { BUNDLE_PATH, bundledSource } from "./bundled-source.js";
import { readFlightsFile } from "./flights-cache.js";
import { FLIGHTS_PATH } from "./flights.js";

export const BLANK_PATH = "/blank";
/** A request header that holds, as JSON, the headers that the response should have. */
export const HEADERS_HEADER = "x-respond-with";

const BLANK_PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title><body></body></html>`;

/** Bundled up front. Other packages are served file by file, which suits ES modules only. */
const PREBUNDLED = [
  ...Object.keys(readJson("package.json").dependencies).filter(
    (name) => !/resvg|^regl$/.test(name),
  ),
  "regl/dist/regl.min.js",
  "react",
  "react-dom/client",
];

async function serveFlights(request, response) {
  try {
    response.end(new Uint8Array(await readFlightsFile(request.url.slice(FLIGHTS_PATH.length))));
  } catch (error) {
    response.writeHead(404).end(error.message);
  }
}

/** Vite has nothing to change in these files, and would add a source map to each response. */
async function serveBundle(request, response) {
  const code = await readFile(join(ROOT, new URL(request.url, "http://host").pathname));
  response.writeHead(200, { "content-type": "text/javascript", "cache-control": "max-age=3600" });
  response.end(code);
}

function testRoutes(request, response, next) {
  const headers = JSON.parse(request.headers[HEADERS_HEADER] ?? "{}");
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (request.url === "/favicon.ico") return response.writeHead(204).end();
  if (request.url.startsWith(FLIGHTS_PATH)) return serveFlights(request, response);
  if (request.url.startsWith(BUNDLE_PATH)) return serveBundle(request, response).catch(next);
  if (request.url !== BLANK_PATH) return next();
  response.writeHead(200, { "content-type": "text/html" }).end(BLANK_PAGE);
}

/** Serves the repository on a free loopback port. It never reloads a page. */
export async function startServer() {
  // A cache of its own, so that servers can run side by side.
  const cacheDir = await mkdtemp(join(tmpdir(), "trellis-gl-vite-"));
  const vite = await createServer({
    configFile: false,
    root: ROOT,
    cacheDir,
    appType: "mpa",
    logLevel: "error",
    resolve: { alias: ALIASES },
    worker: { format: "es" },
    optimizeDeps: { noDiscovery: true, include: PREBUNDLED },
    server: { host: "127.0.0.1", port: 0, hmr: false, watch: null },
    plugins: [
      bundledSource(),
      { name: "test-routes", configureServer: (server) => void server.middlewares.use(testRoutes) },
    ],
  });
  await vite.listen();
  return {
    origin: `http://127.0.0.1:${vite.httpServer.address().port}`,
    async close() {
      await vite.close();
      await rm(cacheDir, { recursive: true, force: true });
    },
  };
}
