/** Turns a filter into a mask for each chunk, and remembers the latest. */
import { getOrInsert } from "../core/maps.js";
import { inRuns, runNow, type Steps } from "../core/steps.js";
import type { Column, Table } from "../data/column.js";
import type { Term } from "../formula/expression.js";
import { dependsOnAllRows } from "../formula/inspect.js";
import type { Subset } from "../grid/chunk.js";
import { termsOfTest, type Binding, type RowTest } from "../grid/source.js";
import { AXES } from "../scale/axis.js";
import { allOf, type Batch, type BatchChunk } from "./batch.js";
import { columnOfBatch, gatherColumn } from "./columns.js";
import { keyOf, Recent } from "./recent.js";
import { intervalsOf, maskOf, type Intervals, type Subject } from "./row-tests.js";
import { mergePlaces, placesOf, type StartOf } from "./rows.js";
import type { Segments } from "./segments.js";
import { shared } from "./shared.js";

/** A mask takes a byte a row. Two let a plot go back to the filter before. */
const FILTERS_KEPT = 2;

/** What one filter has found out about one batch. */
interface Findings {
  mask?: Uint8Array;
  subsets: WeakMap<BatchChunk, Subset<BatchChunk>>;
}

const findingsByBatch = new WeakMap<Batch, Recent<Findings>>();
const sampledColumns = new WeakMap<BatchChunk, WeakMap<Column, Column>>();

/** Counts the ones, four bytes at a time. The mask must start its buffer. */
export function* countPassing(mask: Uint8Array): Steps<number> {
  const words = new Int32Array(mask.buffer, 0, mask.length >>> 2);
  let count = mask.subarray(words.length * 4).reduce((sum, passes) => sum + passes, 0);
  yield* inRuns(words.length, (start, end) => {
    let sum = 0;
    for (let i = start; i < end; i++) sum += Math.imul(words[i], 0x01010101) >>> 24;
    count += sum;
  });
  return count;
}

function* gatherMask(all: Uint8Array, places: Uint32Array): Steps<Uint8Array> {
  const mask = new Uint8Array(places.length);
  yield* inRuns(places.length, (start, end) => {
    for (let i = start; i < end; i++) mask[i] = all[places[i]];
  });
  return mask;
}

/** Tests, as they apply to one row set. With no tests, every row passes. */
export class Filter {
  /** Equal for filters that keep the same rows. */
  readonly key: string;

  constructor(
    readonly tests: RowTest[],
    readonly rows: { binding: Binding; segments: Segments; whole(): Table; startOf: StartOf },
  ) {
    const changesWithRows = tests.flatMap(termsOfTest).some(dependsOnAllRows);
    this.key = keyOf([tests, changesWithRows && rows.segments.turnover]);
  }

  private findingsOn(batch: Batch): Findings {
    const known = getOrInsert(findingsByBatch, batch, () => new Recent(FILTERS_KEPT));
    return known.get(this.key) ?? known.set(this.key, { subsets: new WeakMap() });
  }

  subjectOf(batch: Batch): Subject {
    const { binding, whole, startOf } = this.rows;
    const shows = (term: Term, name: "x" | "y"): boolean =>
      batch[name].kind === "category" &&
      keyOf(binding[name].term.expression) === keyOf(term.expression);
    return {
      length: batch.table.length,
      timeZone: binding.timeZone,
      columnOf: (term) => columnOfBatch(term, batch.table, startOf(batch), whole),
      categoriesOf(term) {
        const name = AXES.find((axis) => shows(term, axis));
        const axis = name && batch[name];
        return axis && (axis.numbering ?? axis.categories);
      },
    };
  }

  /** A filter of the same rows by other tests. */
  withOnly(tests: RowTest[]): Filter {
    return new Filter(tests, this.rows);
  }

  /** One of the tests as intervals of a column, if it can be put so. */
  intervalsOf(test: RowTest, batch: Batch): Steps<Intervals | undefined> {
    return intervalsOf(test, this.subjectOf(batch));
  }

  knownMaskOf(batch: Batch): Uint8Array | undefined {
    return this.findingsOn(batch).mask;
  }

  /** 1 for each of the batch's rows that passes. */
  *maskOfBatch(batch: Batch): Steps<Uint8Array> {
    const findings = this.findingsOn(batch);
    const subject = this.subjectOf(batch);
    // Numbers are compared with text by its place on an axis, which charts may not agree on.
    const name = [this.key, this.tests.flatMap(termsOfTest).map(subject.categoriesOf)];
    return (findings.mask ??= yield* shared(batch.table, name, () => maskOf(subject, this.tests)));
  }

  /** Testing a whole batch in order is far quicker than visiting each part's scattered rows. */
  private *maskOfChunk({ batch, places }: BatchChunk): Steps<Uint8Array> {
    const mask = yield* this.maskOfBatch(batch);
    return places ? yield* gatherMask(mask, places) : mask;
  }

  private maskOfSample(sample: BatchChunk): Steps<Uint8Array> {
    const subject = this.subjectOf(sample.batch);
    const known = getOrInsert(sampledColumns, sample, () => new WeakMap());
    const columnOf = function* (term: Term): Steps<Column> {
      const column = yield* subject.columnOf(term);
      return getOrInsert(known, column, () => gatherColumn(column, sample.places!));
    };
    return maskOf({ ...subject, length: sample.length, columnOf }, this.tests);
  }

  private *selectBy(
    chunk: BatchChunk,
    masking: () => Steps<Uint8Array>,
  ): Steps<Subset<BatchChunk>> {
    if (this.tests.length === 0) return allOf(chunk);
    const known = this.findingsOn(chunk.batch).subsets;
    if (known.has(chunk)) return known.get(chunk)!;
    const mask = yield* masking();
    const rows = yield* countPassing(mask);
    known.set(chunk, rows === chunk.length ? { chunk, rows } : { chunk, mask, rows });
    return known.get(chunk)!;
  }

  /** Whether `select` would be immediate. */
  knows(chunk: BatchChunk): boolean {
    return this.tests.length === 0 || this.findingsOn(chunk.batch).subsets.has(chunk);
  }

  select(chunk: BatchChunk): Steps<Subset<BatchChunk>> {
    return this.selectBy(chunk, () => this.maskOfChunk(chunk));
  }

  *selectAll(chunks: BatchChunk[]): Steps<Subset<BatchChunk>[]> {
    const subsets: Subset<BatchChunk>[] = [];
    for (const chunk of chunks) subsets.push(yield* this.select(chunk));
    return subsets;
  }

  /** As `select`, but it tests only the few rows of a sample, which each stand for `scale`. */
  *selectSample(sample: BatchChunk, scale: number): Steps<Subset> {
    return Object.assign(yield* this.selectBy(sample, () => this.maskOfSample(sample)), { scale });
  }

  /** The places in the data, ascending, of the parts' rows that pass. */
  placesIn(parts: BatchChunk[][]): Uint32Array {
    const { segments, startOf } = this.rows;
    const lists = parts.map((chunks) => runNow(placesOf(runNow(this.selectAll(chunks)), startOf)));
    return mergePlaces(lists, segments.length);
  }
}
