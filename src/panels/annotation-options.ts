/** The options of `rule`, `path` and `text`, and how they are read with and without `coords`. */
import { isList, isMissing } from "../core/values.js";
import type { Position } from "../scale/positions.js";

export interface LineOptions {
  /** In CSS pixels. */
  lwd?: number;
  lty?: "solid" | "dashed" | "dotted";
}

export interface RuleOptions extends LineOptions {
  x?: Position | readonly Position[];
  y?: Position | readonly Position[];
  /** The line `y = intercept + slope * x`, in axis units, so that it is straight on any scales. */
  slope?: number;
  intercept?: number;
}

export interface PathOptions extends LineOptions {
  /** Pairs of x and y, or with `coords` the formula's own coordinates. Null or NaN makes a gap. */
  points: readonly (readonly (Position | null)[] | null)[];
  /** Joins the ends of each stretch between gaps. */
  closed?: boolean;
  /** The colour inside each such stretch. */
  fill?: string;
}

export interface TextOptions {
  x: Position | readonly Position[];
  y: Position | readonly Position[];
  /** With ternary `coords`, the third share. By default, what x and y leave of 1. */
  z?: number | readonly number[];
  label: string | number | readonly (string | number)[];
  anchor?: "start" | "middle" | "end";
}

export function listFrom<T>(value: T | readonly T[] | undefined): T[] {
  if (value === undefined) return [];
  return isList(value) ? Array.from(value as readonly T[]) : [value as T];
}

export function isGap(point: PathOptions["points"][number]): boolean {
  return isMissing(point) || (isList(point) && Array.from(point).some(isMissing));
}

/** The shorter of the positions and the labels are recycled, as in R. */
export function recycled(options: TextOptions) {
  const [xs, ys, labels] = [listFrom(options.x), listFrom(options.y), listFrom(options.label)];
  const zs = listFrom(options.z);
  const lengths = [xs.length, ys.length, labels.length];
  const length = lengths.includes(0) ? 0 : Math.max(...lengths, zs.length);
  return Array.from({ length }, (_, i) => {
    const pick = <T>(list: T[]): T => list[i % list.length];
    return { x: pick(xs), y: pick(ys), z: pick<number | undefined>(zs), label: pick(labels) };
  });
}
