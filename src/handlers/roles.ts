/** The option `formulaType`: which terms of a formula are z, coordinates and conditions. */
import { callUser, PlotError } from "../core/errors.js";
import { badOption } from "../core/options.js";
import { isPlainObject } from "../core/values.js";
import type { Term, Terms } from "../formula/expression.js";
import {
  coordinateCountError,
  parseFormula,
  parseSides,
  type FormulaSides,
} from "../formula/parse.js";
import { isTerm } from "../formula/term-parser.js";
import { isAbsent } from "./arguments.js";

/** Terms by their roles. Two coordinates are named x and y unless they are given other names. */
export type Roles = Pick<Terms, "coordinates"> & Partial<Terms>;

/** A pattern such as `"z~y*x|cond"`, or a function that gives the terms their roles. */
export type FormulaType = string | ((sides: FormulaSides) => Roles);

const PATTERN_CURE =
  'a function, or a pattern with different names, such as "z~y*x|cond" or "z~a+b+c|cond"';

/** Checks terms that come from outside the parser. */
export function termsOfRoles(roles: unknown, what: string): Terms {
  const {
    z = [],
    coordinates,
    coordinateNames = ["x", "y"],
    conditions = [],
  } = isPlainObject(roles) ? roles : {};
  const areTerms = (terms: unknown): terms is Term[] =>
    Array.isArray(terms) && Array.from(terms).every(isTerm);
  const areNames =
    Array.isArray(coordinateNames) && coordinateNames.every((name) => typeof name === "string");
  if (areTerms(z) && areTerms(coordinates) && areTerms(conditions) && areNames) {
    return { z, coordinates, coordinateNames, conditions };
  }
  throw badOption(what, "{ z, coordinates, conditions }, each an array of parsed terms", roles);
}

/** The coordinates' names on each side. A left side other than "z" is a coordinate, as in "y~x". */
function parsePattern(pattern: unknown): { left: string[]; right: string[] } {
  const match =
    typeof pattern === "string" &&
    /^(\w*)~(\w+(?:[*+]\w+)*)(?:\|\w+)?$/.exec(pattern.replace(/\s/g, ""));
  if (match) {
    const left = ["", "z"].includes(match[1]) ? [] : [match[1]];
    const right = match[2].split(/[*+]/);
    if (new Set([...left, ...right]).size === left.length + right.length) return { left, right };
  }
  throw badOption("formulaType", PATTERN_CURE, pattern);
}

function rolesByPattern(sides: FormulaSides, pattern: string, isCounted: boolean): Terms {
  const names = parsePattern(pattern);
  const coordinateNames = [...names.left, ...names.right];
  const { left, right, conditions } = sides;
  if (names.left.length === 0) return { z: left, coordinates: right, coordinateNames, conditions };
  if (isCounted && left.length !== 1) {
    throw new PlotError(
      "bad-formula",
      `The formula needs one term before its "~". Write it as "${pattern}".`,
    );
  }
  return { z: [], coordinates: [...left, ...right], coordinateNames, conditions };
}

/** Pairs coordinates with names, and puts a swapped y and x back in the order x, y. */
export function pairCoordinates(terms: Terms, example: string, isCounted: boolean): Terms {
  const wanted = terms.coordinateNames.length;
  if (isCounted && terms.coordinates.length !== wanted) {
    throw coordinateCountError(terms.coordinates, wanted, example);
  }
  const coordinates = terms.coordinates.slice(0, wanted);
  const coordinateNames = terms.coordinateNames.slice(0, coordinates.length);
  if (coordinateNames.join() === "y,x") {
    coordinates.reverse();
    coordinateNames.reverse();
  }
  return { ...terms, coordinates, coordinateNames };
}

/** Parses a formula and gives its terms their roles. `isCounted` refuses too many or too few. */
export function parseWithType(
  formula: string,
  formulaType: FormulaType | undefined,
  isCounted: boolean,
  fewestCoordinates = 1,
): Terms {
  if (isAbsent(formulaType) && isCounted) return parseFormula(formula, fewestCoordinates);
  const sides = parseSides(formula);
  if (typeof formulaType === "function") {
    const roles = callUser("formulaType", () => formulaType(sides));
    return pairCoordinates(
      termsOfRoles(roles, "What formulaType returned"),
      "z ~ x * y",
      isCounted,
    );
  }
  const pattern = formulaType ?? "z~x*y|cond";
  return pairCoordinates(rolesByPattern(sides, pattern, isCounted), pattern, isCounted);
}
