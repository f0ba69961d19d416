/** Cuts a formula into tokens, and words the errors that point at one. */
import { PlotError } from "../core/errors.js";
import { checkLimit, LIMITS } from "../core/limits.js";
import { describeValue } from "../core/values.js";

export interface Token {
  type: "name" | "backticked" | "string" | "number" | "symbol";
  /** Without its quotes and escapes. */
  text: string;
  start: number;
  end: number;
}

/** Characters shown on each side of a fault. */
const CONTEXT = 40;

const PATTERNS: [Token["type"], RegExp][] = [
  ["number", /(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?/iy],
  ["name", /[\p{ID_Start}._][\p{ID_Continue}.]*/uy],
  ["backticked", /`(\\.|[^`\\])*`/sy],
  ["string", /"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/sy],
  ["symbol", /%%|%\/%|%in%|[<>=!]=|[-+*/^<>&|!~(),=]/y],
];

/** An error that shows the formula, with a caret under `position`. */
export function formulaError(source: string, position: number, problem: string): PlotError {
  const from = Math.max(0, position - CONTEXT);
  const to = position + CONTEXT;
  const before = (from > 0 ? "…" : "") + source.slice(from, position);
  const after = source.slice(position, to) + (to < source.length ? "…" : "");
  const line = (before + after).replace(/\s/g, " ");
  const caret = `${" ".repeat([...before].length)}^`;
  return new PlotError(
    "bad-formula",
    `${problem} (At character ${position + 1}.)\n  ${line}\n  ${caret}`,
  );
}

function readToken(source: string, start: number): Token {
  for (const [type, pattern] of PATTERNS) {
    pattern.lastIndex = start;
    const typed = pattern.exec(source)?.[0];
    if (typed === undefined) continue;
    const isQuoted = type === "backticked" || type === "string";
    const text = isQuoted ? typed.slice(1, -1).replace(/\\([\\`"'])/g, "$1") : typed;
    return { type, text, start, end: start + typed.length };
  }
  const [character] = source.slice(start, start + 2);
  const problem = "`\"'".includes(character)
    ? `This ${character} is never closed. Add another after the text.`
    : `"${character}" has no meaning in a formula. Put a column name that holds it in backticks.`;
  throw formulaError(source, start, problem);
}

export function tokenize(source: string): Token[] {
  if (typeof source !== "string") {
    const message = `A formula or a term is text, such as "z ~ x * y", not ${describeValue(source)}.`;
    throw new PlotError("bad-formula", message);
  }
  const cure = "Compute long expressions as columns of the data.";
  checkLimit(source.length, LIMITS.formulaLength, "characters in a formula", cure);
  const tokens: Token[] = [];
  let position = 0;
  while (position < source.length) {
    if (/\s/.test(source[position])) {
      position++;
      continue;
    }
    const token = readToken(source, position);
    tokens.push(token);
    position = token.end;
  }
  return tokens;
}

export function isSymbol(token: Token | undefined, ...symbols: string[]): boolean {
  return token?.type === "symbol" && symbols.includes(token.text);
}

/** Some of a formula's tokens. `end` is where a missing token would have stood. */
export interface TokenSpan {
  source: string;
  tokens: Token[];
  end: number;
}
