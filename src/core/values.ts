/** Tells what kind of thing a value is, compares two values, and describes one for a message. */

const LONGEST_SHOWN = 40;
const MOST_SHOWN = 4;

export type TypedArray = ArrayBufferView & ArrayLike<number | bigint>;

/** The built-in class of a value. Unlike `instanceof`, it holds for values from another frame. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && "length" in value;
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || isTypedArray(value);
}

/** An object literal, from any frame, or one with no prototype. Not an instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isDate(value: unknown): value is Date {
  return value instanceof Date || (typeof value === "object" && classOf(value) === "Date");
}

export function isMissing(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value);
}

/** Any value in a few words, for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return value.length > LONGEST_SHOWN ? `"${value.slice(0, LONGEST_SHOWN)}…"` : `"${value}"`;
  }
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (isDate(value)) return value.toJSON() ?? "an invalid date";
  if (isList(value)) {
    const isShort = value.length <= MOST_SHOWN && !Array.from(value).some(isList);
    return isShort
      ? `[${Array.from(value, describeValue).join(", ")}]`
      : `an array of ${value.length}`;
  }
  return classOf(value) === "Object" ? "an object" : `a ${classOf(value)}`;
}

/** Plain objects that may be huge, such as GeoJSON. Like rows, they compare by identity. */
export const bulky = new WeakSet<object>();

/** Plain objects, arrays and dates compare by their content, and all else by identity. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime());
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => isEqual(item, b[i]));
  }
  if (!isPlainObject(a) || !isPlainObject(b) || bulky.has(a)) return false;
  const own = (object: Record<string, unknown>, key: string): unknown =>
    Object.hasOwn(object, key) ? object[key] : undefined;
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...keys].every((key) => isEqual(own(a, key), own(b, key)));
}

export function areSame(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  return a.length === b.length && Array.from(a).every((item, i) => Object.is(item, b[i]));
}
