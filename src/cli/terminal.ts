/** What the command says on standard error: messages in terms of its flags, and progress. */
import { isPlainObject } from "../core/values.js";
import { reword } from "../plot/cures.js";
import { flagName, FLAGS } from "./flags.js";

const OPTIONS = new Set(Object.values(FLAGS).flatMap(Object.keys));

/** A value as it is typed into a shell. */
function shellWord(value: unknown): string {
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return /^\w[\w./-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function asFlag(option: string, value?: unknown): string | undefined {
  if (option === "trellis-gl/sql") return "--engine duckdb";
  if (option === "toPNG") return "--scale";
  if (!OPTIONS.has(option.split(".")[0])) return undefined;
  const flag = flagName(option);
  if (value === undefined || value === true) return flag;
  if (value === false) return flag.replace("--", "--no-");
  if (isPlainObject(value) && Object.keys(value).every((key) => /^\w+$/.test(key))) {
    const entries = Object.entries(value).map(([key, item]) => `${flag}.${key} ${shellWord(item)}`);
    return entries.join(" ");
  }
  const isOneItem = Array.isArray(value) && value.length === 1;
  return `${flag} ${shellWord(isOneItem ? value[0] : value)}`;
}

export function inFlagTerms(message: string): string {
  return reword(message, asFlag);
}

const CLEAR_LINE = "\r\x1b[K";
const REDRAW_MS = 80;
const BAR_WIDTH = 24;

/** A file's own text may be quoted in a message, and must neither break the line nor steer the terminal. */
function oneLine(text: string): string {
  return text.replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, " ").trim();
}

function bar(share: number): string {
  const filled = Math.round(share * BAR_WIDTH);
  return `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${Math.floor(share * 100)}%`;
}

/** Standard error: messages of one line each, and on a terminal a line of progress below them. */
export class Terminal {
  private step = "";
  private drawnAt = 0;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  /** `share` runs from 0 to 1, where it is known. */
  progress(step: string, share?: number): void {
    if (!this.stream.isTTY) return;
    if (step === this.step && performance.now() - this.drawnAt < REDRAW_MS) return;
    this.step = step;
    this.drawnAt = performance.now();
    const isKnown = share !== undefined && share >= 0 && share <= 1;
    const line = isKnown ? `${step} ${bar(share)}` : `${step}…`;
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }

  clear(): void {
    if (this.step) this.stream.write(CLEAR_LINE);
    this.step = "";
  }

  say(message: string): void {
    this.clear();
    this.stream.write(`trellis-gl: ${oneLine(message)}\n`);
  }

  warn(message: string): void {
    this.say(`warning: ${inFlagTerms(message)}`);
  }
}
