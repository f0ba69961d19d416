/** Finds the columns that terms read, and checks that the data has them. */
import { PlotError } from "../core/errors.js";
import { nearestName, suggestion } from "../core/suggest.js";
import { isEqual } from "../core/values.js";
import type { Expression, Term, Terms } from "./expression.js";
import { FUNCTIONS } from "./functions.js";

function childrenOf(node: Expression): Expression[] {
  if (node.type === "unary") return [node.operand];
  if (node.type === "binary") return [node.left, node.right];
  return node.type === "call" ? node.args : [];
}

function nodesOf(node: Expression): Expression[] {
  return [node, ...childrenOf(node).flatMap(nodesOf)];
}

/** For each node that stands in a term more than once, the first of its equals. */
export function repeatsIn(expression: Expression): Map<Expression, Expression> {
  const nodes = nodesOf(expression).filter((node) => childrenOf(node).length > 0);
  const repeats = new Map<Expression, Expression>();
  for (const node of nodes) {
    const first = nodes.find((other) => isEqual(other, node))!;
    if (first !== node) repeats.set(node, first).set(first, first);
  }
  return repeats;
}

/** The columns that a term reads, each once, in the order written. */
export function columnsOf(term: Term): string[] {
  const names = nodesOf(term.expression).flatMap((node) =>
    node.type === "column" ? [node.name] : [],
  );
  return [...new Set(names)];
}

export function allTerms({ z, coordinates, conditions }: Terms): Term[] {
  return [...z, ...coordinates, ...conditions];
}

/** Whether added rows can change the values of earlier ones, as they can move the edges of `cut`. */
export function dependsOnAllRows(term: Term): boolean {
  return nodesOf(term.expression).some(
    (node) => node.type === "call" && FUNCTIONS.get(node.name)?.dependsOnAllRows?.(node.args),
  );
}

const LOGICAL = ["<", "<=", ">", ">=", "==", "!=", "&", "|", "!", "%in%", "is.na"];

/** Whether a term gives booleans whatever its columns hold. */
export function isLogical({ expression }: Term): boolean {
  if (expression.type === "call") return LOGICAL.includes(expression.name);
  return "operator" in expression && LOGICAL.includes(expression.operator);
}

function unknownColumnsMessage(unknown: string[], names: readonly string[]): string {
  if (unknown.length === 1) {
    return `The data has no column "${unknown[0]}". ${suggestion(unknown[0], names)}`;
  }
  const nearest = unknown.map((name) => nearestName(name, names));
  const listed = unknown.map((name, i) =>
    nearest[i] === undefined ? `"${name}"` : `"${name}" (did you mean "${nearest[i]}"?)`,
  );
  const hopeless = nearest.indexOf(undefined);
  const choice = hopeless < 0 ? "" : ` ${suggestion(unknown[hopeless], names)}`;
  return `The data has no columns ${listed.join(", ")}.${choice}`;
}

function backtickHint({ label }: Term): string {
  return `For the column "${label}", write \`${label}\`.`;
}

/**
 * Throws one error for all the unknown columns. Data with no names, such as `[]`, has every column.
 */
export function checkColumns(terms: readonly Term[], names: readonly string[]): void {
  if (names.length === 0) return;
  const known = new Set(names);
  const numeral = terms.find((term) => term.expression.type === "number" && known.has(term.label));
  if (numeral) {
    throw new PlotError(
      "bad-formula",
      `${numeral.label} reads as a number. ${backtickHint(numeral)}`,
    );
  }
  const unknown = [...new Set(terms.flatMap(columnsOf))].filter((name) => !known.has(name));
  if (unknown.length === 0) return;
  // A name such as "price-usd" reads as arithmetic on two unknown columns.
  const misread = terms.find(
    (term) => known.has(term.label) && columnsOf(term).some((name) => !known.has(name)),
  );
  const hint = misread ? ` ${backtickHint(misread)}` : "";
  throw new PlotError("unknown-column", unknownColumnsMessage(unknown, names) + hint);
}
