/** Splits a formula into its terms. */
import { PlotError } from "../core/errors.js";
import { columnTerm, type Term, type Terms } from "./expression.js";
import { parseExpression } from "./term-parser.js";
import { formulaError, isSymbol, tokenize, type TokenSpan, type Token } from "./tokens.js";

/** The terms of `left ~ right | conditions` by their places, before they are given roles. */
export interface FormulaSides {
  left: Term[];
  right: Term[];
  conditions: Term[];
}

function spanOf(source: string): TokenSpan {
  return { source, tokens: tokenize(source), end: source.length };
}

/** Cuts at the separators that stand outside all brackets. */
function split(span: TokenSpan, ...separators: string[]): TokenSpan[] {
  const parts: TokenSpan[] = [];
  let tokens: Token[] = [];
  let depth = 0;
  for (const token of span.tokens) {
    if (isSymbol(token, "(")) depth++;
    if (isSymbol(token, ")") && depth > 0) depth--;
    if (depth === 0 && isSymbol(token, ...separators)) {
      parts.push({ ...span, tokens, end: token.start });
      tokens = [];
    } else {
      tokens.push(token);
    }
  }
  return [...parts, { ...span, tokens }];
}

function labelOf({ source, tokens }: TokenSpan): string {
  const pieces = tokens.map((token, i) => {
    const gap = i > 0 && token.start > tokens[i - 1].end ? " " : "";
    return gap + (token.type === "backticked" ? token.text : source.slice(token.start, token.end));
  });
  return pieces.join("");
}

function termOf(span: TokenSpan): Term {
  const expression = parseExpression(span);
  if (expression.type === "string") {
    const problem = "Quotes make text, not a column. Put a column's name in backticks.";
    throw formulaError(span.source, span.tokens[0].start, problem);
  }
  return { label: labelOf(span), expression };
}

export function parseSides(text: string): FormulaSides {
  const sides = split(spanOf(text), "~");
  if (sides.length === 1) {
    // An open bracket may have hidden the "~", and is then the fault to report.
    if (sides[0].tokens.some((token) => isSymbol(token, "~"))) termOf(sides[0]);
    throw formulaError(
      text,
      0,
      'The formula has no "~". Write "z ~ x * y", or "~ x * y" for no z.',
    );
  }
  if (sides.length > 2) {
    throw formulaError(text, sides[1].end, 'A formula has one "~". Remove this one.');
  }
  const [left, rest] = sides;
  const [right, conditions, extra] = split(rest, "|");
  if (extra) {
    throw formulaError(text, conditions.end, 'A formula has one "|". Join conditions with "+".');
  }
  return {
    left: left.tokens.length > 0 ? split(left, "+").map(termOf) : [],
    right: split(right, "*", "+").map(termOf),
    conditions: conditions ? split(conditions, "*", "+").map(termOf) : [],
  };
}

/** The error for a formula whose number of coordinates is not that of its type. */
export function coordinateCountError(
  found: Term[],
  wanted: number,
  example: string,
  subject = "The formula",
): PlotError {
  const labels = found.map((term) => `"${term.label}"`).join(", ");
  const cure = found.length > wanted ? ", with arithmetic inside I(…)" : "";
  return new PlotError(
    "bad-formula",
    `${subject} needs ${wanted} coordinate${wanted === 1 ? "" : "s"}, but has ${found.length} (${labels}). ` +
      `Write it as "${example}"${cure}.`,
  );
}

/** The error for what needs two coordinates. R's `y ~ x` is shown in the form that gives two. */
export function twoCoordinatesError({ z, coordinates }: Terms, subject?: string): PlotError {
  const isRStyle = z.length === 1 && coordinates.length === 1;
  const example = isRStyle ? `~ ${coordinates[0].label} * ${z[0].label}` : "z ~ x * y";
  return coordinateCountError(coordinates, 2, example, subject);
}

/** Parses `z1 + z2 ~ x * y | a + b`, in which z and the conditions are optional, and y may be. */
export function parseFormula(text: string, fewestCoordinates = 2, mostCoordinates = 2): Terms {
  const { left, right, conditions } = parseSides(text);
  const coordinateNames = ["x", "y"].slice(0, right.length);
  const terms = { z: left, coordinates: right, coordinateNames, conditions };
  if (right.length < fewestCoordinates || right.length > mostCoordinates)
    throw twoCoordinatesError(terms);
  return terms;
}

/** Parses one term, in which `+`, `*` and `|` are operators. One of `names` is always that column. */
export function parseTerm(text: string, names: readonly string[] = []): Term {
  return names.includes(text) ? columnTerm(text) : termOf(spanOf(text));
}
