#!/usr/bin/env node
/** The command: does what its arguments ask, cleans up however it ends, and sets the exit code. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { toPlotError } from "../core/errors.js";
import { Scope } from "../core/scope.js";
import { parseArguments } from "./arguments.js";
import { UsageError } from "./errors.js";
import { helpText } from "./flags.js";
import { inFlagTerms, Terminal } from "./terminal.js";

async function version(): Promise<string> {
  return JSON.parse(await readFile(new URL("../../package.json", import.meta.url), "utf8")).version;
}

/** The formula comes last, after however many files a shell has made of a glob. */
function takeFormula(words: string[], isWanted: boolean): string | undefined {
  const last = words.at(-1);
  if (last === undefined || existsSync(last)) return undefined;
  const isFormula = words.length > 1 ? isWanted || last.includes("~") : /~.*[*+]/.test(last);
  return isFormula ? words.pop() : undefined;
}

async function run(argv: string[], terminal: Terminal, scope: Scope): Promise<void> {
  const given = parseArguments(argv);
  const { command, spec, words } = given;
  if (command.help) return console.log(helpText());
  if (command.version) return console.log(await version());

  const hasTerms = [spec.formula, spec.x, spec.y].some((terms) => terms !== undefined);
  const formula = takeFormula(words, !hasTerms);
  if (formula !== undefined && hasTerms) {
    throw new UsageError("The terms are given twice. Keep the formula, or the flags.");
  }
  if (formula !== undefined) spec.formula = formula;

  if (formula !== undefined || hasTerms) {
    return (await import("./draw.js")).draw(given, terminal, scope);
  }
  if (words.length === 0) throw new UsageError("Name a file. See trellis-gl --help.");
  return (await import("./explore.js")).explore(given, terminal);
}

const FAILURE = 1;
const MISUSE = 2;
const MISUSE_CODES = ["bad-formula", "bad-option", "unknown-option"];

const terminal = new Terminal(process.stderr);
const scope = new Scope();

function cleanUp(): void {
  terminal.clear();
  scope.close();
}

process.once("exit", cleanUp);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.once(signal, () => {
    cleanUp();
    // Unlike `process.exit`, this does not wait for a query that is running.
    process.kill(process.pid, signal);
  });
}
// A reader such as `head` may leave before the text ends.
process.stdout.on("error", () => process.exit());

try {
  await run(process.argv.slice(2), terminal, scope);
} catch (error) {
  if (error instanceof UsageError) {
    terminal.say(error.message);
    process.exitCode = MISUSE;
  } else {
    const { code, message } = toPlotError(error);
    terminal.say(inFlagTerms(message));
    process.exitCode = MISUSE_CODES.includes(code) ? MISUSE : FAILURE;
  }
}
