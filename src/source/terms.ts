/** Evaluates the terms of a binding, and finds the rows that cannot be used. */
import type { Steps } from "../core/steps.js";
import type { Column, ColumnKind, NumberColumn, Table } from "../data/column.js";
import { numbersOf } from "../data/convert.js";
import type { Term } from "../formula/expression.js";
import type { Columns } from "../grid/backend.js";
import type { Binding, FactorBinding } from "../grid/source.js";
import { surveyAxis, type Positions } from "./axes.js";
import { evaluate } from "./columns.js";
import { Usable } from "./usable.js";

function* numbers(term: Term | undefined, table: Table): Steps<NumberColumn | undefined> {
  return term && numbersOf(yield* evaluate(term, table), term.label);
}

function* finished(axis: Positions | Steps<Positions>): Steps<Positions> {
  return "axis" in axis ? axis : yield* axis;
}

function* surveyFactor(column: Column, { edges }: FactorBinding, usable: Usable): Steps {
  if (column.kind === "category") yield* usable.requireCodes(column.codes);
  else yield* usable.requireNumbers(column.values, edges && [edges[0], edges[edges.length - 1]]);
}

export interface Survey {
  x: Positions;
  y: Positions;
  zKind?: ColumnKind;
  columns: Columns;
  factors: Column[];
  /** Set where a conversion named the axes. */
  labels?: { x: string; y: string };
  usable: Usable;
}

export function* survey(table: Table, binding: Binding): Steps<Survey> {
  const usable = new Usable(table.length);
  const converted = binding.convert?.(table);
  const xColumn = converted?.x ?? (yield* evaluate(binding.x.term, table));
  const yColumn = converted?.y ?? (yield* evaluate(binding.y.term, table));
  const xSurvey = yield* surveyAxis(xColumn, binding.x, usable);
  const ySurvey = yield* surveyAxis(yColumn, binding.y, usable);
  const z = yield* numbers(binding.z, table);
  if (z) yield* usable.requireNumbers(z.values);
  const weights = yield* numbers(binding.weights, table);
  if (weights) yield* usable.requireNumbers(weights.values, [0, Number.MAX_VALUE]);
  const factors: Column[] = [];
  for (const factor of binding.factors) {
    const column = yield* evaluate(factor.term, table);
    yield* surveyFactor(column, factor, usable);
    factors.push(column);
  }
  const x = yield* finished(xSurvey);
  const y = yield* finished(ySurvey);
  const labels = converted && { x: converted.xlab, y: converted.ylab };
  const columns = { x: x.values, y: y.values, z: z?.values, weights: weights?.values };
  return { x, y, zKind: z?.kind, columns, factors, labels, usable };
}
