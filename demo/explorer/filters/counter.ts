/**
 * Counts the rows of the whole file that pass a filter, by the bars or the values of a column. The
 * figure's crossfilter cannot: it holds only the rows of the top values, and has no count by value.
 * The tests are applied by the library's own code, so the two agree on every row.
 */
import type { Filter } from "trellis-gl";
import { inRuns, type Steps } from "../../../src/core/steps.js";
import type { Column, Table } from "../../../src/data/column.js";
import { inZone, toTable } from "../../../src/data/table.js";
import { parseTerm } from "../../../src/formula/parse.js";
import { rowTestsOf } from "../../../src/grid/filter.js";
import { columnOfBatch } from "../../../src/source/columns.js";
import { keyOf, Recent } from "../../../src/source/recent.js";
import { maskOf, type Subject } from "../../../src/source/row-tests.js";
import type { Dataset } from "../dataset.js";

/** For each row, which of `size` bars or values it has. A missing value is -1. */
export interface Coded {
  codes: Int8Array | Int32Array;
  size: number;
}

/** The rows of each code, one place on: the missing ones come first. */
export type Counts = Uint32Array;

/** A mask takes a byte a row. With those of the other tests kept, a drag tests only its own range. */
const MASKS_KEPT = 12;

function intersectRun(mask: Uint8Array, passes: Uint8Array, start: number, end: number): void {
  for (let row = start; row < end; row++) mask[row] &= passes[row];
}

function countRun(counts: Counts, codes: Coded["codes"], mask: Uint8Array | undefined): void {
  if (mask) for (let i = 0; i < codes.length; i++) counts[codes[i] + 1] += mask[i];
  else for (let i = 0; i < codes.length; i++) counts[codes[i] + 1]++;
}

export class Counter {
  private readonly table: Table;
  private readonly subject: Subject;
  private readonly masks = new Recent<Uint8Array>(MASKS_KEPT);

  constructor({ table: columns, read: { timeZone } }: Dataset) {
    const table = (this.table = inZone(toTable(columns), timeZone));
    this.subject = {
      length: table.length,
      timeZone,
      columnOf: (term) => columnOfBatch(term, table, 0, () => table),
      categoriesOf: () => undefined,
    };
  }

  columnOf(term: string): Steps<Column> {
    return this.subject.columnOf(parseTerm(term, this.table.names));
  }

  /** 1 for each row that passes. With no tests all do, and there is no mask. */
  *maskOf(filter: Filter): Steps<Uint8Array | undefined> {
    if (filter.length === 0) return undefined;
    const key = keyOf(filter);
    return this.masks.get(key) ?? this.masks.set(key, yield* this.newMask(filter));
  }

  *count({ codes, size }: Coded, filter: Filter): Steps<Counts> {
    const mask = yield* this.maskOf(filter);
    const counts = new Uint32Array(size + 1);
    yield* inRuns(codes.length, (start, end) =>
      countRun(counts, codes.subarray(start, end), mask?.subarray(start, end)),
    );
    return counts;
  }

  private *newMask(filter: Filter): Steps<Uint8Array> {
    const { length, names, timeZone } = this.table;
    if (filter.length === 1)
      return yield* maskOf(this.subject, rowTestsOf(filter, names, timeZone));
    const mask = new Uint8Array(length).fill(1);
    for (const test of filter) {
      const passes = (yield* this.maskOf([test]))!;
      yield* inRuns(length, (start, end) => intersectRun(mask, passes, start, end));
    }
    return mask;
  }
}

const counters = new WeakMap<Dataset, Counter>();

export function counterOf(dataset: Dataset): Counter {
  if (!counters.has(dataset)) counters.set(dataset, new Counter(dataset));
  return counters.get(dataset)!;
}
