/** Tells whether a render has changed the spec, which is often written inline and so always new. */
import { areSame, isEqual, isList, isPlainObject } from "../core/values.js";
import { OPEN_SOURCE } from "../grid/source.js";
import { keyOfData } from "../plot/spec/input.js";
import { ROW_OPTIONS } from "../plot/spec/settings.js";

/** No option nests as deeply, so this ends only an object that holds itself. */
const DEEPEST = 16;

/**
 * Options compare by their content. Rows and functions compare by identity, unless `isLenient`:
 * then rows compare by content too, and functions by their code.
 */
export function isSameSpec(before: unknown, after: unknown, isLenient: boolean): boolean {
  function isSame(a: unknown, b: unknown, depth: number): boolean {
    if (Object.is(a, b)) return true;
    if (depth > DEEPEST) return false;
    if (typeof a === "function") return isLenient && String(a) === String(b);
    if (isList(a) && isList(b)) {
      const isSameItem = (item: unknown, i: number): boolean => isSame(item, b[i], depth + 1);
      return a.length === b.length && Array.prototype.every.call(a, isSameItem);
    }
    if (!isPlainObject(a) || !isPlainObject(b)) return isEqual(a, b);
    // A crossfilter or a database has its rows out of sight.
    if (OPEN_SOURCE in a) return false;
    return Object.keys({ ...a, ...b }).every((name) => {
      // Deeper down, x, y and z are the names of scales.
      const holdsRows = depth === 0 ? ROW_OPTIONS.includes(name) : name === "data";
      if (holdsRows && !isLenient) return areSame(keyOfData(a[name]), keyOfData(b[name]));
      return isSame(a[name], b[name], depth + 1);
    });
  }
  return isSame(before, after, 0);
}
