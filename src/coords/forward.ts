/** Evaluates terms that are written over a system's coordinates: for a formula's rows, or for numbers. */
import type { NumberColumn } from "../data/column.js";
import { toTable } from "../data/table.js";
import { evaluateTerm } from "../formula/evaluate.js";
import type { Term } from "../formula/expression.js";
import { parseTerm } from "../formula/parse.js";
import { tokenize } from "../formula/tokens.js";
import { written } from "../formula/write.js";
import type { ForwardMap, Places } from "./system.js";

/**
 * The term that `text` becomes with the formula's coordinates in place of their names. It is made as
 * text and then parsed, so a selection that names it is sure to parse back. That text is its label.
 */
export function termOver(text: string, names: readonly string[], coordinates: Term[]): Term {
  let label = text;
  for (const token of tokenize(text).reverse()) {
    const coordinate = token.type === "name" && coordinates[names.indexOf(token.text)];
    if (!coordinate) continue;
    label = label.slice(0, token.start) + written(coordinate.expression) + label.slice(token.end);
  }
  return { ...parseTerm(label), label };
}

/** Places as a table's columns, under the names of the coordinates. */
export function columnsOfPlaces(names: readonly string[], places: Places) {
  return Object.fromEntries(names.map((name, i) => [name, Float64Array.from(places[i])]));
}

export function forwardMap(names: readonly string[], forward: ForwardMap["forward"]): ForwardMap {
  const terms = [parseTerm(forward.x), parseTerm(forward.y)];

  function project(places: Places) {
    const table = toTable(columnsOfPlaces(names, places));
    const [x, y] = terms.map((term) => {
      return Float64Array.from((evaluateTerm(term, table) as NumberColumn).values);
    });
    for (let i = 0; i < x.length; i++) if (!Number.isFinite(x[i] + y[i])) x[i] = y[i] = NaN;
    return { x, y };
  }
  return { names, forward, project };
}
