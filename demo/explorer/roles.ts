/** Between a formula and its terms as they were typed, so that a menu can change one of them. */
import type { Filter } from "trellis-gl";
import { columnsOf } from "../../src/formula/inspect.js";
import { parseSides, parseTerm } from "../../src/formula/parse.js";
import type { Figure, SavedSpec } from "./saved.js";

export interface Roles {
  x: string;
  /** Empty in a figure of one coordinate. */
  y: string;
  /** The third part of a ternary plot. Empty in any other figure. */
  third: string;
  /** With several zcases, all of them. Empty for none. */
  z: string;
  conditions: string[];
}

const BARE_NAME = /^(?!\.\d)[\p{ID_Start}._][\p{ID_Continue}.]*$/u;
const QUOTED_OR_CHARACTER = /([`"'])(?:\\.|(?!\1)[^\\])*\1|./gs;

export function termOfColumn(name: string): string {
  return BARE_NAME.test(name) ? name : `\`${name.replace(/[`\\]/g, "\\$&")}\``;
}

/** Cuts at the separators that stand outside all brackets and quotes. */
function split(text: string, separators: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [piece] of text.matchAll(QUOTED_OR_CHARACTER)) {
    if (piece === "(") depth++;
    if (piece === ")") depth--;
    if (depth === 0 && separators.includes(piece)) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts.map((part) => part.trim());
}

export function rolesOf(formula: string): Roles {
  const [z, right = ""] = split(formula, "~");
  const [coordinates, conditions = ""] = split(right, "|");
  const [x, y = "", third = ""] = split(coordinates, "*+");
  return { x, y, third, z, conditions: split(conditions, "*+").filter((term) => term !== "") };
}

export const rolesIn = ({ figure }: { figure: Figure }): Roles => rolesOf(figure.spec.formula);

export function coordinatesOf({ x, y, third }: Roles): string[] {
  return [x, y, third].filter((term) => term !== "");
}

export function formulaOf(roles: Roles): string {
  const { z, conditions } = roles;
  const given = conditions.length > 0 ? ` | ${conditions.join(" + ")}` : "";
  return `${z} ~ ${coordinatesOf(roles).join(" * ")}${given}`.trim();
}

/** The term along an axis of the screen. It is empty for the value axis of a histogram or a curve. */
export function termAlong({ formula, panel }: SavedSpec, axis: "x" | "y"): string {
  const { x, y } = rolesOf(formula);
  return (axis === "x") === Boolean(panel.horizontal) ? y : x;
}

export function termsTested(filter: Filter): string[] {
  return filter.flatMap((test) => ("column" in test ? [test.column] : [test.x, test.y]));
}

/** The columns that a figure reads, given the file's. Throws if one of its terms does not parse. */
export function columnsUsed({ spec, top = [] }: Figure, names: readonly string[]): string[] {
  const { left, right, conditions } = parseSides(spec.formula);
  const named = [spec.groups, spec.panel.weights].filter((term) => typeof term === "string");
  const others = [...termsTested(spec.filter ?? []), ...named].map((term) =>
    parseTerm(term, names),
  );
  const read = [...left, ...right, ...conditions, ...others].flatMap(columnsOf);
  const cut = top.map(({ column }) => column);
  const ordered = Object.keys(spec.levels ?? {}).filter((name) => names.includes(name));
  return [...new Set([...read, ...cut, ...ordered])];
}
