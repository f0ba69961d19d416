/** A formula once it is parsed. */

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "^" | "%%" | "%/%";
export type ComparisonOperator = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | "&" | "|";

/**
 * A parsed term. `I(…)` and brackets leave no node of their own. `x %in% c(1, 2)` is a call of
 * "%in%", whose second argument is a call of "c" with constants. NA is the number NaN.
 */
export type Expression =
  | { type: "column"; name: string }
  | { type: "number"; value: number }
  | { type: "string"; value: string }
  | { type: "unary"; operator: "-" | "!"; operand: Expression }
  | { type: "binary"; operator: BinaryOperator; left: Expression; right: Expression }
  | { type: "call"; name: string; args: Expression[] };

/** Plain data: two terms are the same when they are deeply equal. */
export interface Term {
  /** What an axis, a strip or a key shows: the term as typed, without backticks. */
  label: string;
  expression: Expression;
}

/** What the parts of one term share while it is evaluated. */
export interface TermContext {
  /** The whole term's, for messages. */
  label: string;
  timeZone?: string;
}

/** The terms of `z1 + z2 ~ x * y | a + b`, by their roles. */
export interface Terms {
  z: Term[];
  /** x, or x and y; or as many as `formulaType` names, for `coordConversion` to map to x and y. */
  coordinates: Term[];
  /** The names that `formulaType` gives the coordinates, in their order: `["x", "y"]` by default. */
  coordinateNames: string[];
  conditions: Term[];
}

/**
 * The coordinate that is named as the axis; or else, of two, the one that the other axis leaves. A
 * lone coordinate stands for both.
 */
export function coordinateOf({ coordinates, coordinateNames }: Terms, axis: "x" | "y"): Term {
  const isSwapped = coordinateNames[0] === "y" || coordinateNames[1] === "x";
  const place = (isSwapped ? ["y", "x"] : ["x", "y"]).indexOf(axis);
  return coordinates[coordinateNames.indexOf(axis)] ?? coordinates[place] ?? coordinates[0];
}

export function columnTerm(name: string): Term {
  return { label: name, expression: { type: "column", name } };
}
