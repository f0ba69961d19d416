/** Writes a term back as text, as a selection's filter needs it. */
import { isEqual } from "../core/values.js";
import type { Expression, Term } from "./expression.js";
import { parseTerm } from "./parse.js";

function quoted(text: string, mark: string): string {
  return mark + text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`) + mark;
}

function numeral(value: number): string {
  return Number.isNaN(value) ? "NA" : String(value).replace("Infinity", "Inf");
}

/** Text that parses to the expression, and that can stand as an operand. */
export function written(expression: Expression): string {
  switch (expression.type) {
    case "column":
      return quoted(expression.name, "`");
    case "string":
      return quoted(expression.value, '"');
    case "number":
      return expression.value < 0 ? `(${numeral(expression.value)})` : numeral(expression.value);
    case "unary":
      return `(${expression.operator}${written(expression.operand)})`;
    case "binary":
      return `(${written(expression.left)} ${expression.operator} ${written(expression.right)})`;
    case "call": {
      const { name, args } = expression;
      // A list takes no brackets around a negative number.
      const writeItem = (item: Expression) =>
        item.type === "number" ? numeral(item.value) : written(item);
      if (name === "c") return `c(${args.map(writeItem).join(", ")})`;
      if (name === "%in%") return `(${args.map(written).join(" %in% ")})`;
      return `${name}(${args.map(written).join(", ")})`;
    }
  }
}

/**
 * Returns text that parses back to the term, whether or not the data has columns of these names.
 * The label serves if it can, but it has lost any backticks.
 */
export function textOfTerm({ label, expression }: Term, names: readonly string[]): string {
  const isReadAs = (known: readonly string[]): boolean => {
    try {
      return isEqual(parseTerm(label, known).expression, expression);
    } catch {
      return false;
    }
  };
  return isReadAs(names) && isReadAs([]) ? label : written(expression);
}
