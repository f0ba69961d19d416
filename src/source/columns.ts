/** The values of terms. Those of filters and of the `rows` request are kept for a while. */
import { getOrInsert } from "../core/maps.js";
import type { Steps } from "../core/steps.js";
import type { Column, NumberColumn, Table } from "../data/column.js";
import { evaluateTerm } from "../formula/evaluate.js";
import type { Term } from "../formula/expression.js";
import { checkColumns, columnsOf, dependsOnAllRows } from "../formula/inspect.js";
import { keyOf, Recent } from "./recent.js";
import { shared } from "./shared.js";

/** A slice of a term with as many operations as a map's projection still takes a few milliseconds. */
const SLICE_ROWS = 2 ** 14;
/** These are enough to tell a term's kind. A column of one row would be taken for a constant. */
const FEWEST_ROWS = 2;
const TERMS_KEPT = 4;
const evaluations = new WeakMap<Table, Recent<Column>>();

export function sliceOf(column: Column, start: number, end: number): Column {
  if (column.kind === "category") return { ...column, codes: column.codes.subarray(start, end) };
  return { ...column, values: column.values.subarray(start, end) };
}

/** Arithmetic on a long table goes a slice at a time, which also keeps its temporaries small. */
export function* evaluate(term: Term, table: Table): Steps<Column> {
  if (table.read) for (const name of columnsOf(term)) yield* table.read(name);
  const isPlain = term.expression.type === "column";
  if (isPlain || table.length <= SLICE_ROWS || dependsOnAllRows(term)) {
    const column = evaluateTerm(term, table);
    yield;
    return column;
  }
  const evaluateFrom = (start: number, most = SLICE_ROWS): Column => {
    const length = Math.min(most, table.length - start);
    const column = (name: string): Column => sliceOf(table.column(name), start, start + length);
    return evaluateTerm(term, { length, names: table.names, timeZone: table.timeZone, column });
  };
  const { kind } = evaluateFrom(0, FEWEST_ROWS);
  // Each slice would have levels of its own.
  if (kind === "category") return evaluateTerm(term, table);
  const values = yield* shared(table, [term.expression], function* () {
    const all = new Float64Array(table.length);
    for (let start = 0; start < table.length; start += SLICE_ROWS) {
      all.set((evaluateFrom(start) as NumberColumn).values, start);
      yield;
    }
    return all;
  });
  return { kind, values };
}

function* evaluateOnce(term: Term, table: Table): Steps<Column> {
  if (term.expression.type === "column") return yield* evaluate(term, table);
  const known = getOrInsert(evaluations, table, () => new Recent(TERMS_KEPT));
  const key = keyOf(term.expression);
  return known.get(key) ?? known.set(key, yield* evaluate(term, table));
}

/** A term's values for a batch. `whole` gives all the rows, which a term such as `cut` needs. */
export function* columnOfBatch(
  term: Term,
  table: Table,
  start: number,
  whole: () => Table,
): Steps<Column> {
  checkColumns([term], table.names);
  if (!dependsOnAllRows(term)) return yield* evaluateOnce(term, table);
  return sliceOf(yield* evaluateOnce(term, whole()), start, start + table.length);
}

type Numbers = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

/** The values at `places`, in an array of the same type. */
export function gather<T extends Numbers>(values: T, places: Uint32Array): T {
  const gathered = new (values.constructor as new (length: number) => T)(places.length);
  for (let i = 0; i < places.length; i++) gathered[i] = values[places[i]];
  return gathered;
}

export function gatherColumn(column: Column, places: Uint32Array): Column {
  if (column.kind === "category") return { ...column, codes: gather(column.codes, places) };
  return { ...column, values: gather(column.values, places) };
}
