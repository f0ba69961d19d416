/**
 * The first half of binding: evaluates the terms, turns x and y into positions in axis units, and
 * finds the rows that cannot be used.
 */
import { checkLimit, LIMITS } from "../core/limits.js";
import { inRuns, type Steps } from "../core/steps.js";
import { scanValues } from "../cpu/scan.js";
import { simd } from "../cpu/simd-loader.js";
import type {
  CategoryColumn,
  Column,
  ColumnKind,
  Floats,
  NumberColumn,
  Table,
} from "../data/column.js";
import { numbersOf } from "../data/convert.js";
import { codeOrder, mapLevels } from "../data/levels.js";
import { timesOf } from "../formula/calendar.js";
import type { Term } from "../formula/expression.js";
import type { Columns } from "../grid/chunk.js";
import { categoryAxis } from "../grid/levels.js";
import type { AxisBinding, Binding, FactorBinding } from "../grid/source.js";
import type { Axis, Range } from "../scale/axis.js";
import { forwardOf, type Transform } from "../scale/transform.js";
import { evaluate } from "./columns.js";
import { shared } from "./shared.js";

/** Widens a range to hold the values. A NaN among them makes both ends NaN. */
function widen(range: Float64Array, values: Float64Array): void {
  let lo = range[0];
  let hi = range[1];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= lo && value <= hi) continue;
    lo = Math.min(lo, value);
    hi = Math.max(hi, value);
  }
  range[0] = lo;
  range[1] = hi;
}

/** The least and greatest value: NaN if any is missing. */
export function* rangeOf(values: Floats): Steps<Range> {
  const quickly = simd?.ranging(values);
  if (quickly) return yield* quickly;
  const range = Float64Array.of(Infinity, -Infinity);
  yield* scanValues([{ values }], (block) => widen(range, block));
  return [range[0], range[1]];
}

const FINITE: Range = [-Number.MAX_VALUE, Number.MAX_VALUE];

function keepRun(mask: Uint8Array, values: Floats | Int32Array, lo: number, hi: number): void {
  for (let i = 0; i < mask.length; i++) mask[i] &= +(values[i] >= lo) & +(values[i] <= hi);
}

/** Clears the mask of each row whose value is missing or outside the range. */
export function keepInRange(mask: Uint8Array, values: Floats | Int32Array, [lo, hi]: Range): Steps {
  return (
    simd?.keeping(mask, values, [lo, hi]) ??
    inRuns(mask.length, (start, end) =>
      keepRun(mask.subarray(start, end), values.subarray(start, end), lo, hi),
    )
  );
}

function markUsed(isUsed: Uint8Array, codes: Int32Array, mask: Uint8Array | undefined): void {
  for (let i = 0; i < codes.length; i++) if (!mask || mask[i] === 1) isUsed[codes[i]] = 1;
}

function hasMissing(codes: Int32Array, start: number, end: number): boolean {
  let signs = 0;
  for (let i = start; i < end; i++) signs |= codes[i];
  return signs < 0;
}

/** Finds the rows that cannot be used. In clean data that takes one pass a column, and no mask. */
export class Usable {
  /** 1 for each usable row; absent while all are. */
  mask: Uint8Array | undefined;

  constructor(readonly length: number) {}

  private *keep(values: Floats | Int32Array, allowed: Range): Steps {
    this.mask ??= new Uint8Array(this.length).fill(1);
    yield* keepInRange(this.mask, values, allowed);
  }

  /** Marks the rows whose value is missing or not allowed. Gives the range of all the values. */
  *requireNumbers(values: Floats, allowed = FINITE): Steps<Range> {
    const range = yield* rangeOf(values);
    if (!(range[0] >= allowed[0] && range[1] <= allowed[1])) yield* this.keep(values, allowed);
    return range;
  }

  *requireCodes(codes: Int32Array): Steps {
    let isClean = true;
    yield* inRuns(this.length, (start, end) => (isClean &&= !hasMissing(codes, start, end)));
    if (!isClean) yield* this.keep(codes, [0, Infinity]);
  }

  /** The codes, ascending, that some usable row has. */
  *codesInUse(codes: Int32Array, levelCount: number): Steps<number[]> {
    const { mask } = this;
    const isUsed = new Uint8Array(levelCount);
    // Usually the first rows show every level, and the rest need not be read.
    let unseen = 0;
    yield* inRuns(this.length, (start, end) => {
      if (unseen < 0) return;
      markUsed(isUsed, codes.subarray(start, end), mask?.subarray(start, end));
      unseen = isUsed.indexOf(0, unseen);
    });
    const used: number[] = [];
    for (let code = 0; code < levelCount; code++) if (isUsed[code]) used.push(code);
    return used;
  }
}

/** The levels that usable rows have, in natural order, and the column's own order if it has one. */
export interface PresentLevels {
  labels: string[];
  order?: readonly string[];
}

interface Positions {
  axis: Axis;
  values: Floats;
  /** The range of all rows, usable or not, if it is known. */
  range?: Range;
  present?: PresentLevels;
}

/** Makes an axis's positions, or takes those that another chart has made `by` the same rule. */
type Sharer = (by: unknown, make: () => Steps<Floats>) => Steps<Floats>;

function* transformed(values: Floats, transform: Transform): Steps<Floats> {
  const forward = forwardOf(transform);
  const positions = new Float64Array(values.length);
  yield* inRuns(values.length, (start, end) => {
    for (let i = start; i < end; i++) positions[i] = forward(values[i]);
  });
  return positions;
}

/** Each row's position on an axis of these categories; NaN for a level that is not among them. */
export function positionsAmong(
  column: CategoryColumn,
  categories: readonly string[],
): Float64Array {
  const positions = new Map(categories.map((category, i) => [category, i + 1]));
  return mapLevels(column, (level) => positions.get(level) ?? NaN);
}

function* categorical(
  column: CategoryColumn,
  binding: AxisBinding,
  usable: Usable,
  share: Sharer,
): Steps<Positions> {
  const used = yield* usable.codesInUse(column.codes, column.levels.length);
  const what = `categories on the axis of "${binding.term.label}"`;
  const cure = "Use numbers or times there, or a column with fewer levels.";
  checkLimit(used.length, LIMITS.categories, what, cure);
  const present = used.sort(codeOrder(column)).map((code) => column.levels[code]);
  const axis = categoryAxis(present, column.order, binding);
  checkLimit(axis.categories.length, LIMITS.categories, what, cure);
  const values = yield* share(axis.categories, function* () {
    yield;
    return positionsAmong(column, axis.categories);
  });
  return { axis, values, present: { labels: present, order: column.order } };
}

/**
 * Marks the unusable rows, and gives the work that remains. That must wait until all unusable rows
 * are known, since a category that only they have gets no place on the axis.
 */
function* surveyAxis(
  given: Column,
  binding: AxisBinding,
  usable: Usable,
  { table, isConverted }: { table: Table; isConverted: boolean },
): Steps<Positions | Steps<Positions>> {
  const { timeZone } = table;
  const share: Sharer = (by, make) =>
    isConverted ? make() : shared(table, [binding.term.expression, by], make);
  const column = binding.isTime ? timesOf(given, { label: binding.term.label, timeZone }) : given;
  if (column.kind === "category") {
    yield* usable.requireCodes(column.codes);
    return categorical(column, binding, usable, share);
  }
  const { transform } = binding;
  const values =
    transform.type === "linear"
      ? column.values
      : yield* share(transform, () => transformed(column.values, transform));
  const range = yield* usable.requireNumbers(values);
  return { axis: { kind: column.kind, transform, categories: [], timeZone }, values, range };
}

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
  const origin = { table, isConverted: converted !== undefined };
  const xSurvey = yield* surveyAxis(xColumn, binding.x, usable, origin);
  const ySurvey = yield* surveyAxis(yColumn, binding.y, usable, origin);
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
