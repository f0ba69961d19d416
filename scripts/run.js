import { spawnSync } from "node:child_process";
import { ROOT } from "./project.js";

/** Runs a program in the checkout, on this terminal, and throws if it fails. */
export function run(command, args, env = {}) {
  const { status } = spawnSync(command, args, {
    cwd: ROOT,
    stdio: "inherit",
    env: { ...process.env, ...env },
    // On Windows npm is a batch file, which only a shell can start.
    shell: process.platform === "win32" && command === "npm",
  });
  if (status === 0) return;
  throw new Error(`\`${[command, ...args].join(" ")}\` failed. Its output is above.`);
}
