/** Parses the tokens of one term into an expression, and checks expressions that users made. */
import { checkLimit, LIMITS } from "../core/limits.js";
import { suggestion } from "../core/suggest.js";
import type { BinaryOperator, Expression, Term } from "./expression.js";
import { calleeOf, FUNCTIONS, IDENTITY } from "./functions.js";
import { formulaError, isSymbol, type TokenSpan, type Token } from "./tokens.js";

/** R's operators, from the loosest to the tightest. "!" and "negative" are the prefixes. */
const PRECEDENCE = [
  ["|"],
  ["&"],
  ["!"],
  ["<", "<=", ">", ">=", "==", "!="],
  ["+", "-"],
  ["*", "/"],
  ["%%", "%/%", "%in%"],
  ["negative"],
  ["^"],
];

const CONSTANTS = new Map([
  ["pi", Math.PI],
  ["TRUE", 1],
  ["FALSE", 0],
]);

/** A list holds no columns, so there these names are constants too. */
const LISTED_CONSTANTS = new Map([...CONSTANTS, ["Inf", Infinity], ["NA", NaN]]);

const NAMES_IN_R = {
  log: ["ln"],
  pmin: ["min"],
  pmax: ["max"],
  factor: ["as.factor", "as.character"],
  "is.na": ["is.null", "is.nan"],
  month: ["months"],
  day: ["mday"],
  yday: ["dayofyear", "doy"],
  weekday: ["wday", "weekdays", "dayofweek"],
};

/** A chain such as a + b + c nests no brackets, but is as deep a tree as it is long. */
export const MOST_OPERATORS = 8 * LIMITS.formulaDepth;
const SIMPLIFY = "Compute part of the term as a column of the data.";
const ONLY_CONSTANTS = 'A list holds numbers or text in quotes, with commas between: c("a", "b").';

function precedenceOf(operator: string): number {
  return PRECEDENCE.findIndex((operators) => operators.includes(operator));
}

function isInfix(text: string): text is BinaryOperator | "%in%" {
  return text !== "!" && text !== "negative" && precedenceOf(text) >= 0;
}

/**
 * Whether the term certainly names a column. If it does not, `pi` is taken for a column too, since
 * a constant would plot nothing.
 */
function namesAColumn(tokens: Token[]): boolean {
  return tokens.some(
    ({ type, text }, i) =>
      type === "backticked" ||
      (type === "name" && !CONSTANTS.has(text) && !isSymbol(tokens[i + 1], "(", "=")),
  );
}

/** Precedence climbing over the tokens of one term. */
class TermParser {
  private index = 0;
  private depth = 0;
  private operators = 0;
  private readonly hasConstants: boolean;

  constructor(private readonly span: TokenSpan) {
    this.hasConstants = namesAColumn(span.tokens);
  }

  parse(): Expression {
    const expression = this.expression(0);
    if (this.next) this.failAtStray(this.next);
    return expression;
  }

  private get next(): Token | undefined {
    return this.span.tokens[this.index];
  }

  private accept(symbol: string): boolean {
    const isThere = isSymbol(this.next, symbol);
    if (isThere) this.index++;
    return isThere;
  }

  private fail(token: Token | undefined, problem: string): never {
    throw formulaError(this.span.source, token?.start ?? this.span.end, problem);
  }

  private failAtStray(token: Token): never {
    if (isSymbol(token, ")")) this.fail(token, 'This ")" closes nothing. Remove it, or add a "(".');
    if (isSymbol(token, "=")) this.fail(token, 'Write "==" to compare.');
    if (token.type === "symbol") this.fail(token, `"${token.text}" cannot stand here. Remove it.`);
    this.fail(
      token,
      `An operator is missing before "${token.text}". If this is part of a column's name, ` +
        "put the whole name in backticks.",
    );
  }

  private close(opening: Token): void {
    if (this.accept(")")) return;
    if (this.next) this.failAtStray(this.next);
    this.fail(opening, 'This "(" is never closed. Add a ")".');
  }

  private expression(loosest: number): Expression {
    checkLimit(this.depth++, LIMITS.formulaDepth, "levels of nesting in a formula", SIMPLIFY);
    let left = this.operand();
    let followsComparison = false;
    while (this.next?.type === "symbol" && isInfix(this.next.text)) {
      const operator = this.next.text;
      const precedence = precedenceOf(operator);
      if (precedence < loosest) break;
      checkLimit(++this.operators, MOST_OPERATORS, "operators in a term", SIMPLIFY);
      const isComparison = precedence === precedenceOf("<");
      // As in R: `0 < x < 1` would compare a boolean with 1.
      if (isComparison && followsComparison) {
        this.fail(this.next, 'Comparisons do not chain. Join two with "&".');
      }
      this.index++;
      if (operator === "%in%") {
        left = { type: "call", name: operator, args: [left, this.listAfterIn()] };
      } else {
        const right = this.expression(operator === "^" ? precedence : precedence + 1);
        left = { type: "binary", operator, left, right };
      }
      followsComparison = isComparison;
    }
    this.depth--;
    return left;
  }

  private operand(): Expression {
    const token = this.next;
    if (!token || (token.type === "symbol" && !isSymbol(token, "(", "-", "+", "!"))) {
      this.fail(token, "A term is missing here. Add a column name or an expression.");
    }
    this.index++;
    switch (token.type) {
      case "number":
        if (Number(token.text) === Infinity) this.fail(token, "This number is too large.");
        return { type: "number", value: Number(token.text) };
      case "string":
        return { type: "string", value: token.text };
      case "backticked":
        return { type: "column", name: token.text };
      case "name":
        return isSymbol(this.next, "(") ? this.call(token) : this.variable(token.text);
      case "symbol":
        return this.prefixed(token);
    }
  }

  private variable(name: string): Expression {
    const value = this.hasConstants ? CONSTANTS.get(name) : undefined;
    return value === undefined ? { type: "column", name } : { type: "number", value };
  }

  private prefixed(token: Token): Expression {
    if (token.text === "(") {
      const inner = this.expression(0);
      this.close(token);
      return inner;
    }
    const operand = this.expression(precedenceOf(token.text === "!" ? "!" : "negative"));
    if (token.text === "+") return operand;
    return { type: "unary", operator: token.text as "-" | "!", operand };
  }

  private call(callee: Token): Expression {
    const name = callee.text;
    const signature = name === "I" ? IDENTITY : FUNCTIONS.get(name);
    if (name === "c") this.fail(callee, "A list, c(…), goes only after %in% or in cut(x, c(…)).");
    if (!signature) {
      const cure = suggestion(name, [...FUNCTIONS.keys()], NAMES_IN_R);
      this.fail(callee, `There is no function "${name}". ${cure}`);
    }
    const usage = `Write ${name}(${signature.parameters.join(", ")}).`;
    const opening = this.span.tokens[this.index++];
    const args: Expression[] = [];
    if (!isSymbol(this.next, ")")) {
      do {
        this.skipArgumentName(signature.parameters[args.length], usage);
        const isLast = args.length === signature.parameters.length - 1;
        // Anywhere else NA is a column's name, as it may be for North America.
        const isNA = name === "ifelse" && this.isAtName("NA", ",", ")");
        if (isLast && signature.takesList && this.isAtName("c", "(")) args.push(this.list());
        else if (isNA) args.push(this.constant());
        else args.push(this.expression(0));
      } while (this.accept(","));
    }
    this.close(opening);
    if (args.length < signature.required || args.length > signature.parameters.length) {
      const given = `${args.length} argument${args.length === 1 ? "" : "s"}`;
      this.fail(callee, `${name} cannot take ${given}. ${usage}`);
    }
    const problem = signature.check?.(args);
    if (problem) this.fail(callee, problem);
    return name === "I" ? args[0] : { type: "call", name, args };
  }

  private isAtName(name: string, ...followers: string[]): boolean {
    const isThere = this.next?.type === "name" && this.next.text === name;
    return isThere && isSymbol(this.span.tokens[this.index + 1], ...followers);
  }

  private list(): Expression {
    const opening = this.span.tokens[this.index + 1];
    this.index += 2;
    const args: Expression[] = [];
    do args.push(this.constant());
    while (this.accept(","));
    if (this.next && !isSymbol(this.next, ")")) this.fail(this.next, ONLY_CONSTANTS);
    this.close(opening);
    return { type: "call", name: "c", args };
  }

  /** As in R, one value needs no c(…) around it. */
  private listAfterIn(): Expression {
    if (this.isAtName("c", "(")) return this.list();
    return { type: "call", name: "c", args: [this.constant()] };
  }

  private constant(): Expression {
    const isNegative = this.accept("-");
    const token = this.next;
    this.index++;
    if (token?.type === "string" && !isNegative) return { type: "string", value: token.text };
    const named = token?.type === "name" ? LISTED_CONSTANTS.get(token.text) : undefined;
    const value = token?.type === "number" ? Number(token.text) : named;
    if (value === undefined) this.fail(token, ONLY_CONSTANTS);
    return { type: "number", value: isNegative ? 0 - value : value };
  }

  /** An argument may be named, as in `log(x, base = 2)`, but keeps its place. */
  private skipArgumentName(expected: string | undefined, usage: string): void {
    const name = this.next;
    if (name?.type !== "name" || !isSymbol(this.span.tokens[this.index + 1], "=")) return;
    if (name.text !== expected) {
      this.fail(name, `No argument "${name.text}" goes here. ${usage} To compare, write "==".`);
    }
    this.index += 2;
  }
}

export function parseExpression(span: TokenSpan): Expression {
  return new TermParser(span).parse();
}

function isList(node: Expression | undefined): boolean {
  if (node?.type !== "call" || node.name !== "c" || !Array.isArray(node.args)) return false;
  const isConstant = (item: Expression) => ["number", "string"].includes(item?.type);
  return Array.from(node.args).every((item) => isConstant(item) && isExpression(item, 0));
}

function isExpression(value: unknown, depth: number): boolean {
  if (depth > MOST_OPERATORS + LIMITS.formulaDepth) return false;
  const node = value as Expression | undefined;
  const isChild = (child: unknown) => isExpression(child, depth + 1);
  switch (node?.type) {
    case "column":
      return typeof node.name === "string";
    case "number":
    case "string":
      return typeof node.value === node.type;
    case "unary":
      return ["-", "!"].includes(node.operator) && isChild(node.operand);
    case "binary":
      return (
        isInfix(node.operator) &&
        String(node.operator) !== "%in%" &&
        isChild(node.left) &&
        isChild(node.right)
      );
    case "call": {
      const callee = calleeOf(node.name);
      if (!callee || !Array.isArray(node.args)) return false;
      const args = Array.from(node.args);
      const fits = args.length >= callee.required && args.length <= callee.parameters.length;
      const others = callee.takesList && isList(args.at(-1)) ? args.slice(0, -1) : args;
      return fits && others.every(isChild) && !callee.check?.(args);
    }
    default:
      return false;
  }
}

/** Whether the parser could have made this. Terms that come from outside are checked by it. */
export function isTerm(value: unknown): value is Term {
  const term = value as Term | undefined;
  return typeof term?.label === "string" && isExpression(term.expression, 0);
}
