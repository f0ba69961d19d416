import type { Column, Floats } from "./column.js";
import { lengthOf } from "./convert.js";

function repeatInto<T extends Floats | Int32Array>(target: T, source: Floats | Int32Array): T {
  target.set(source.subarray(0, target.length));
  for (let filled = source.length; filled > 0 && filled < target.length; filled *= 2) {
    target.copyWithin(filled, 0, filled);
  }
  return target;
}

/** Repeats or cuts a column to `length` rows, as R does. An empty one gives missing values. */
export function recycleColumn(column: Column, length: number): Column {
  if (lengthOf(column) === length) return column;
  if (column.kind === "category") {
    return { ...column, codes: repeatInto(new Int32Array(length).fill(-1), column.codes) };
  }
  return { ...column, values: repeatInto(new Float64Array(length).fill(NaN), column.values) };
}
