/** Finds the part of each usable row. */
import { checkLimit, LIMITS } from "../core/limits.js";
import { inRuns, type Steps } from "../core/steps.js";
import type { Column } from "../data/column.js";
import type { FactorBinding } from "../grid/source.js";
import { codeFactor, type CodedFactor, type Levels } from "./factors.js";
import type { Usable } from "./usable.js";

export interface Partition extends Omit<Grouping, "partOfRow"> {
  factors: Levels[];
  /** Absent where all rows are usable, and of one part. */
  partOfRow?: Int32Array;
}

/** The parts that the factors so far have made. */
interface Grouping {
  /** -1 for an unusable row. It may be a factor's own codes, and is then not written to. */
  partOfRow: Int32Array;
  /** For each part, a level of each factor. */
  labels: string[][];
  sizes: Uint32Array;
}

/** The parts that a factor makes of earlier parts, numbered as they are met. */
interface Split {
  /** For each new part, `part * levelCount + level`. */
  pairs: number[];
  /** How many rows each pair has. */
  sizes: Int32Array;
  partOfPair: Int32Array;
  before: Int32Array;
  after: Int32Array;
}

function splitRun(split: Split, factor: CodedFactor, start: number, end: number): void {
  const { pairs, partOfPair, sizes, before, after } = split;
  const { codes, levelOfCode, levels } = factor;
  const levelCount = levels.labels.length;
  for (let i = start; i < end; i++) {
    const part = before[i];
    if (part < 0) continue;
    const pair = (Math.imul(part, levelCount) + levelOfCode[codes[i]]) | 0;
    if (sizes[pair]++ === 0) partOfPair[pair] = pairs.push(pair) - 1;
    after[i] = partOfPair[pair];
  }
}

/** Gives the number of the others. */
function markUnusable(partOfRow: Int32Array, mask: Uint8Array, start: number, end: number): number {
  let kept = 0;
  for (let i = start; i < end; i++) {
    partOfRow[i] = mask[i] - 1;
    kept += mask[i];
  }
  return kept;
}

function countCodes(codes: Int32Array, sizes: Uint32Array, start: number, end: number): void {
  for (let i = start; i < end; i++) sizes[codes[i]]++;
}

function checkPartCount(count: number, { role }: FactorBinding): void {
  const cure = "Use fewer conditions, or keep only the rows of the levels that matter.";
  if (role === "group") checkLimit(count, LIMITS.series, "groups in all panels", cure);
  else checkLimit(count, LIMITS.panels, "panels", cure);
}

function* onePart({ length, mask }: Usable, unlabelled: string[]): Steps<Grouping> {
  const partOfRow = new Int32Array(length);
  const sizes = Uint32Array.of(mask ? 0 : length);
  if (mask) {
    yield* inRuns(length, (start, end) => (sizes[0] += markUnusable(partOfRow, mask, start, end)));
  }
  return { partOfRow, labels: [unlabelled], sizes };
}

/** Where every row is usable and every code is a level, the codes are the parts already. */
function* partsByCode(factor: CodedFactor, place: number, unlabelled: string[]): Steps<Grouping> {
  const { codes, levelOfCode, levels } = factor;
  const sizes = new Uint32Array(levelOfCode.length);
  yield* inRuns(codes.length, (start, end) => countCodes(codes, sizes, start, end));
  const labels = Array.from(levelOfCode, (level) => unlabelled.with(place, levels.labels[level]));
  return { partOfRow: codes, labels, sizes };
}

function* divide(
  earlier: Grouping,
  factor: CodedFactor,
  { place, binding, after }: { place: number; binding: FactorBinding; after: Int32Array },
): Steps<Grouping> {
  const { labels } = factor.levels;
  const sizes = new Int32Array(earlier.labels.length * labels.length);
  const before = earlier.partOfRow;
  const split: Split = { pairs: [], sizes, partOfPair: sizes.slice(), before, after };
  yield* inRuns(before.length, (start, end) => splitRun(split, factor, start, end));
  checkPartCount(split.pairs.length, binding);
  return {
    partOfRow: after,
    labels: split.pairs.map((pair) =>
      earlier.labels[Math.floor(pair / labels.length)].with(place, labels[pair % labels.length]),
    ),
    sizes: Uint32Array.from(split.pairs, (pair) => sizes[pair]),
  };
}

function* group(usable: Usable, factors: CodedFactor[], bindings: FactorBinding[]) {
  // Conditions go first, so that too many panels are refused before groups multiply them.
  const isGroup = (i: number): number => Number(bindings[i].role === "group");
  const order = [...factors.keys()].sort((a, b) => isGroup(a) - isGroup(b));
  const unlabelled = factors.map(() => "");
  const first = factors[order[0]];
  let grouping: Grouping;
  let after: Int32Array | undefined;
  if (!usable.mask && first.levelOfCode.length === first.levels.labels.length) {
    checkPartCount(first.levelOfCode.length, bindings[order[0]]);
    grouping = yield* partsByCode(first, order.shift()!, unlabelled);
  } else {
    grouping = yield* onePart(usable, unlabelled);
    after = grouping.partOfRow;
  }
  for (const place of order) {
    after ??= new Int32Array(usable.length);
    grouping = yield* divide(grouping, factors[place], { place, binding: bindings[place], after });
  }
  return grouping;
}

/** `columns` are those of the factors. */
export function* partition(
  usable: Usable,
  columns: Column[],
  bindings: FactorBinding[],
): Steps<Partition> {
  const factors: CodedFactor[] = [];
  for (const [i, column] of columns.entries()) {
    factors.push(yield* codeFactor(column, bindings[i], usable));
  }
  const levels = factors.map((factor) => factor.levels);
  if (!usable.mask && levels.every(({ labels }) => labels.length <= 1)) {
    const labels = levels.map((factor) => factor.labels[0]);
    return { factors: levels, labels: [labels], sizes: Uint32Array.of(usable.length) };
  }
  return { factors: levels, ...(yield* group(usable, factors, bindings)) };
}
