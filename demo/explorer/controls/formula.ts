/** What a typed formula does to the figure. */
import { evaluateTerm } from "../../../src/formula/evaluate.js";
import { checkColumns } from "../../../src/formula/inspect.js";
import { coordinateCountError, parseSides } from "../../../src/formula/parse.js";
import { errorText } from "../../common/wording.js";
import type { Dataset } from "../dataset.js";
import { withFormula } from "../edits.js";
import { obstacleBetween } from "../obstacles.js";
import { formulaOf, rolesOf } from "../roles.js";
import type { Figure } from "../saved.js";
import type { Open } from "../session.js";
import { usualTerm } from "../terms.js";
import type { Fault } from "../typed.js";

const MOST_COORDINATES = 3;

/** Throws the library's own error, which points at the fault. */
function checkFormula(formula: string, dataset: Dataset): void {
  const { left, right, conditions } = parseSides(formula);
  if (right.length > MOST_COORDINATES) throw coordinateCountError(right, 2, "z ~ x * y");
  const terms = [...left, ...right, ...conditions];
  checkColumns(terms, Object.keys(dataset.table));
  for (const term of terms) evaluateTerm(term, dataset.sampledTable());
}

/** A coordinate that holds times of day goes through `clock`, as it does when a menu picks it. */
function withClocks(formula: string, dataset: Dataset): string {
  const roles = rolesOf(formula);
  const [x, y] = [roles.x, roles.y].map((term) => term && usualTerm(dataset.describe(term)));
  return x === roles.x && y === roles.y ? formula : formulaOf({ ...roles, x, y });
}

export function typedFormula(formula: string, { figure, dataset }: Open): Figure | Fault {
  try {
    checkFormula(formula, dataset);
  } catch (error) {
    return { fault: errorText(error) };
  }
  const next = withFormula(figure, withClocks(formula, dataset), dataset);
  const fault = obstacleBetween(figure, next, dataset);
  return fault ? { fault } : next;
}
