/** A term that is a plain column needs no evaluator, so a plot fetches that only for others. */
import { OnDemand } from "../core/on-demand.js";
import type { Column, Table } from "../data/column.js";
import type { Term } from "./expression.js";

export const evaluator = new OnDemand(async () => (await import("./evaluate.js")).evaluateTerm);

export async function loadEvaluatorFor(terms: (Term | undefined)[]): Promise<void> {
  if (terms.some((term) => term && term.expression.type !== "column")) await evaluator.load();
}

/** A value for each row. Await `loadEvaluatorFor` first. */
export function evaluateTerm(term: Term, table: Table): Column {
  const { expression } = term;
  if (expression.type === "column") return table.column(expression.name);
  return evaluator.code(term, table);
}
