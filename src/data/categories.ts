import { checkLimit, LIMITS } from "../core/limits.js";
import type { CategoryColumn } from "./column.js";
import { naturalCompare, naturalSort } from "./levels.js";

/** Gives each text a code as it is met, and at the end puts the codes in the levels' order. */
export class LevelCoder {
  private readonly codeByLevel = new Map<string, number>();

  /** A hash of our own would be quicker, but not once a browser has drawn the text and moved it. */
  codeOf(level: string): number {
    return this.codeByLevel.get(level) ?? this.add(level);
  }

  private add(level: string): number {
    const code = this.codeByLevel.size;
    checkLimit(code + 1, LIMITS.texts, "different texts in a column", "Give ids as numbers.");
    this.codeByLevel.set(level, code);
    return code;
  }

  /** Rewrites `codes` in place. */
  finish(codes: Int32Array): CategoryColumn {
    const met = [...this.codeByLevel.keys()];
    if (met.length > LIMITS.categories) {
      return { kind: "category", codes, levels: met, unsorted: true };
    }
    const levels = naturalSort(met);
    const ranks = new Int32Array(levels.length);
    levels.forEach((level, rank) => (ranks[this.codeOf(level)] = rank));
    for (let i = 0; i < codes.length; i++) {
      if (codes[i] >= 0) codes[i] = ranks[codes[i]];
    }
    return { kind: "category", codes, levels };
  }
}

/** Compares two codes in the order of their levels. */
export function codeOrder({ levels, unsorted }: CategoryColumn): (a: number, b: number) => number {
  return unsorted ? (a, b) => naturalCompare(levels[a], levels[b]) : (a, b) => a - b;
}

/** The categories "false" and "true" from 0, 1 and NaN. Only those that occur are levels. */
export function booleanColumn(truths: ArrayLike<number>): CategoryColumn {
  const codes = new Int32Array(truths.length);
  for (let i = 0; i < codes.length; i++) codes[i] = Number.isNaN(truths[i]) ? -1 : truths[i];
  const levels = ["false", "true"].filter((_, code) => codes.includes(code));
  if (levels[0] === "true") {
    for (let i = 0; i < codes.length; i++) if (codes[i] === 1) codes[i] = 0;
  }
  return { kind: "category", codes, levels };
}

export function isBoolean({ levels }: CategoryColumn): boolean {
  return levels.every((level) => level === "false" || level === "true");
}

/** A number for each row, from a number for each level. */
export function mapLevels(
  column: CategoryColumn,
  numberOf: (level: string, place: number) => number,
): Float64Array {
  const { codes } = column;
  const numbers = Float64Array.from(column.levels, numberOf);
  const values = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) values[i] = codes[i] < 0 ? NaN : numbers[codes[i]];
  return values;
}
