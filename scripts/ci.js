/**
 * Runs the tests, and beside them the checks and the Trino suite, which spends much of its time
 * waiting. Every step runs, also after one fails. The last line counts tests and checks together.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT, readJson } from "./project.js";

const REPORT = ".cache/test-report.json";
const CHECKS = ["lint", "circles", "format:check", "typecheck", "test:trino"];

/** Runs an npm script, gives `write` its output as it comes, and tells whether it succeeded. */
async function passes(script, args, write) {
  const started = Date.now();
  write(`\n== npm run ${script}\n`);
  const child = spawn("npm", ["run", "--silent", script, "--", ...args], { cwd: ROOT });
  for (const output of [child.stdout, child.stderr]) output.setEncoding("utf8").on("data", write);
  const [status] = await once(child, "close");
  write(`\n== npm run ${script} took ${Math.round((Date.now() - started) / 1000)} s\n`);
  return status === 0;
}

function runTests() {
  rmSync(join(ROOT, REPORT), { force: true });
  const reporters = ["--reporter=default", "--reporter=json", `--outputFile=${REPORT}`];
  return passes("test", reporters, (text) => process.stdout.write(text));
}

/** The checks' output is held back, so that it does not mix with that of the tests. */
async function runChecks() {
  const failedChecks = [];
  let output = "";
  for (const script of CHECKS) {
    if (!(await passes(script, [], (text) => (output += text)))) failedChecks.push(script);
  }
  return { failedChecks, output };
}

const [testsPass, { failedChecks, output }] = await Promise.all([runTests(), runChecks()]);
process.stdout.write(output);
const report = existsSync(join(ROOT, REPORT)) ? readJson(REPORT) : {};

// A suite can fail with no failed test, as when a file does not load.
const failedTests = testsPass ? 0 : Math.max(1, report.numFailedTests ?? 0);
const passed = (report.numPassedTests ?? 0) + CHECKS.length - failedChecks.length;
const failed = failedTests + failedChecks.length;

if (failed > 0) {
  console.log(`\nFailed: ${[...(testsPass ? [] : ["test"]), ...failedChecks].join(", ")}`);
}
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
