/** Configures and starts one Trino server, on the loopback address. */
import { spawn } from "node:child_process";
import { closeSync, mkdirSync, openSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const HOST = "127.0.0.1";

/** Each is also a catalog of its name. Loading all the others would take minutes. */
const PLUGINS = ["tpch", "memory"];

const JAVA_OPTIONS = [
  "-Xmx3G",
  // Three servers share the cores, so none has one to spare for collecting garbage in the background.
  "-XX:+UseSerialGC",
  "-Xmn400M",
  "-XX:+ExitOnOutOfMemoryError",
  // The tests are short, so the optimising compiler would cost more than it saves.
  "-XX:TieredStopAtLevel=1",
  "-XX:ReservedCodeCacheSize=256M",
  "-Djdk.attach.allowAttachSelf=true",
  "-Dfile.encoding=UTF-8",
];

function configure(folder, { name, port, coordinatorUrl, home }) {
  const catalogs = join(folder, "etc", "catalog");
  const plugins = join(folder, "plugin");
  for (const made of [catalogs, plugins]) mkdirSync(made, { recursive: true });
  for (const plugin of PLUGINS) {
    symlinkSync(join(home, "plugin", plugin), join(plugins, plugin));
    writeFileSync(join(catalogs, `${plugin}.properties`), `connector.name=${plugin}\n`);
  }
  const isCoordinator = name === "coordinator";
  const settings = {
    coordinator: isCoordinator,
    ...(isCoordinator && { "node-scheduler.include-coordinator": false }),
    "discovery.uri": coordinatorUrl,
    "http-server.http.port": port,
    "http-server.log.enabled": false,
    "node.environment": "test",
    "node.id": name,
    "node.bind-ip": HOST,
    "node.internal-address": HOST,
    "plugin.dir": plugins,
  };
  const file = join(folder, "etc", "config.properties");
  const lines = Object.entries(settings).map(([key, value]) => `${key}=${value}\n`);
  writeFileSync(file, lines.join(""));
  return file;
}

/** Java is run directly: Trino's launcher needs Python, and would stand between us and the process. */
export function startNode(folder, { java, ...node }) {
  const config = configure(folder, node);
  const log = join(folder, "server.log");
  const output = openSync(log, "w");
  const classPath = join(node.home, "lib", "*");
  const args = [
    "-cp",
    classPath,
    ...JAVA_OPTIONS,
    `-Dconfig=${config}`,
    "io.trino.server.TrinoServer",
  ];
  const child = spawn(java, args, { cwd: folder, stdio: ["ignore", output, output] });
  closeSync(output);
  return { name: node.name, url: `http://${HOST}:${node.port}`, child, log };
}
