/** Finds the first rows in the order of a column. It holds only the best so far, and sorts no others. */
import type { CategoryColumn, Column, Floats } from "../data/column.js";
import { naturalSort } from "../data/levels.js";

/** Gives a stretch of a column as numbers to sort by, with NaN for a missing value. */
type Keys = (start: number, end: number) => Floats;

export interface Leader {
  /** Its place in the data. */
  place: number;
  key: number;
}

/** Sorting a million ids takes seconds, and a table asks again for each page and each filter. */
const ranksOfLoneTexts = new WeakMap<string[], Float64Array>();

/** For each piece of a column, the ranks of its codes among the levels of them all, from code -1. */
function rankTogether(texts: CategoryColumn[]): Float64Array[] {
  const sorted = naturalSort([...new Set(texts.flatMap((text) => text.levels))]);
  const ranks = new Map(sorted.map((level, rank) => [level, rank]));
  return texts.map(({ levels }) =>
    Float64Array.from([NaN, ...levels.map((one) => ranks.get(one)!)]),
  );
}

/** The codes of a column in one piece mostly rank its levels already. */
function rankAlone(text: CategoryColumn): Float64Array {
  const { levels, unsorted } = text;
  if (!unsorted) return Float64Array.from([NaN, ...levels.keys()]);
  if (!ranksOfLoneTexts.has(levels)) ranksOfLoneTexts.set(levels, rankTogether([text])[0]);
  return ranksOfLoneTexts.get(levels)!;
}

/** The keys of the pieces of one column. Text is ranked among the levels of them all. */
export function keysOf(columns: Column[]): Keys[] {
  const texts = columns.filter((column) => column.kind === "category");
  const ranksOfTexts = texts.length === 1 ? [rankAlone(texts[0])] : rankTogether(texts);
  return columns.map((column): Keys => {
    if (column.kind !== "category") return (start, end) => column.values.subarray(start, end);
    const ranks = ranksOfTexts[texts.indexOf(column)];
    return (start, end) => ranksOf(column.codes.subarray(start, end), ranks);
  });
}

/** `ranks` starts with that of the code -1. */
function ranksOf(codes: Int32Array, ranks: Float64Array): Float64Array {
  const keys = new Float64Array(codes.length);
  for (let i = 0; i < keys.length; i++) keys[i] = ranks[codes[i] + 1];
  return keys;
}

/** A missing key comes last, and rows that tie keep the data's order. */
function compareRows(a: Leader, b: Leader): number {
  if (a.key < b.key) return -1;
  if (a.key > b.key) return 1;
  return Number(Number.isNaN(a.key)) - Number(Number.isNaN(b.key)) || a.place - b.place;
}

/** The next row from `i` that passes, and is not plainly behind `cutoff`. Nearly all rows are. */
function nextContender(keys: Floats, mask: Uint8Array, i: number, sign: number, cutoff: number) {
  while (i < mask.length && (sign * keys[i] > cutoff || mask[i] === 0)) i++;
  return i;
}

export class Leaders {
  private rows: Leader[] = [];
  /** The last row that is wanted, once enough have come. */
  private last?: Leader;

  constructor(
    private readonly wanted: number,
    private readonly isDescending: boolean,
  ) {}

  get isFull(): boolean {
    return this.rows.length >= this.wanted;
  }

  /** Offers the rows from `first` in the data that have a 1 in `mask`. Without keys, all tie. */
  offer(first: number, mask: Uint8Array, keys: Floats = new Float64Array(mask.length)): void {
    const sign = this.isDescending ? -1 : 1;
    for (let i = 0; i < mask.length; i++) {
      const { last } = this;
      i = nextContender(keys, mask, i, sign, last?.key ?? NaN);
      if (i === mask.length) return;
      const row = { place: first + i, key: sign * keys[i] };
      if (last && compareRows(row, last) > 0) continue;
      this.rows.push(row);
      if (this.rows.length >= 2 * this.wanted) this.trim();
    }
  }

  finish(): Leader[] {
    this.trim();
    return this.rows;
  }

  private trim(): void {
    this.rows = this.rows.sort(compareRows).slice(0, this.wanted);
    this.last = this.rows[this.wanted - 1];
  }
}
