import { LIMITS } from "../core/limits.js";
import type { Expression, Term } from "./expression.js";
import { SIGNATURES } from "./signatures.js";
import { isBinaryOperator, MOST_OPERATORS } from "./term-parser.js";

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
      return isBinaryOperator(node.operator) && isChild(node.left) && isChild(node.right);
    case "call": {
      const callee = SIGNATURES.get(node.name);
      if (!callee || !Array.isArray(node.args)) return false;
      const args = Array.from(node.args);
      const fits = args.length >= callee.required && args.length <= callee.parameters.length;
      return fits && args.every(isChild) && !callee.check?.(args);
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
