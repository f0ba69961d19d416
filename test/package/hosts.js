/** The servers of built apps. Each listens on the loopback address, until its test ends. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { userEnvironment } from "../support/command.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript" };

/**
 * A static host of `folders`, laid over each other, and of `files`, which are texts by name. All
 * lie under the path `base`. Gives the address of that path, and a list of the files sent so far.
 */
export async function serveStatic({ folders = [], files = {}, base = "/", headers = {} }) {
  const sent = [];
  async function find(name) {
    if (Object.hasOwn(files, name)) return files[name];
    return Promise.any(folders.map((folder) => readFile(join(folder, name)))).catch(() => null);
  }
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://host");
    const name = pathname.slice(base.length) || "index.html";
    const body = pathname.startsWith(base) ? await find(name) : null;
    if (body === null) return response.writeHead(404).end();
    sent.push({ name, body });
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}${base}`, sent };
}

/** Runs a tool's own server, and gives the address that it prints. */
export async function serveWith(args, { cwd, env }) {
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...userEnvironment(), NO_COLOR: "1", ...env },
  });
  const closed = once(child, "close");
  const errors = text(child.stderr);
  onTestFinished(() => (child.kill(), closed));
  return new Promise((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
      if (url) resolve(`${url}/`);
    });
    closed.then(async () => reject(new Error(`${args.join(" ")} ended:\n${await errors}`)));
  });
}
