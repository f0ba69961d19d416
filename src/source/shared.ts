/** Work that belongs to a table, so that all the charts and layers of that table do it once. */
import { Resumable, type Steps } from "../core/steps.js";
import type { Table } from "../data/column.js";
import { keyOf } from "./recent.js";

/** Each entry is a result, or the work towards it. */
const entriesOfTables = new WeakMap<Table, Map<string, WeakRef<object>>>();

/**
 * What `make` gives, unless another caller has made it under the same name, or is making it now.
 * The table does not keep a result alive: that is for those who use it.
 */
export function* shared<T extends object>(
  table: Table,
  name: unknown[],
  make: () => Steps<T>,
): Steps<T> {
  if (!entriesOfTables.has(table)) entriesOfTables.set(table, new Map());
  const entries = entriesOfTables.get(table)!;
  const key = keyOf(name);
  const known = entries.get(key)?.deref() as T | Resumable<T> | undefined;
  if (known && !(known instanceof Resumable)) return known;

  for (const [other, entry] of entries) if (!entry.deref()) entries.delete(other);
  const work = known ?? new Resumable(make);
  entries.set(key, new WeakRef(work));
  const result = yield* work.remaining();
  entries.set(key, new WeakRef(result));
  return result;
}
