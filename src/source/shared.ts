/** Work that belongs to a table, so that all the charts and layers of that table do it once. */
import { getOrInsert } from "../core/maps.js";
import { Resumable, type Steps } from "../core/steps.js";
import type { Table } from "../data/column.js";
import { keyOf } from "./recent.js";

/** Each is a result, or the work towards it. */
type Entries = Map<string, WeakRef<object>>;

const entriesOfTables = new WeakMap<Table, Entries>();
/** Searching for dead entries instead would touch the live ones, and so keep them alive. */
const collected = new FinalizationRegistry<() => void>((forget) => forget());

function enter(entries: Entries, key: string, value: object): void {
  const entry = new WeakRef(value);
  entries.set(key, entry);
  collected.register(value, () => entries.get(key) === entry && entries.delete(key));
}

/**
 * What `make` gives, unless another caller has made it under the same name, or is making it now.
 * The table does not keep a result alive: that is for those who use it.
 */
export function* shared<T extends object>(
  table: Table,
  name: unknown[],
  make: () => Steps<T>,
): Steps<T> {
  const entries = getOrInsert(entriesOfTables, table, () => new Map());
  const key = keyOf(name);
  const known = entries.get(key)?.deref() as T | Resumable<T> | undefined;
  if (known && !(known instanceof Resumable)) return known;

  const work = known ?? new Resumable(make);
  enter(entries, key, work);
  const result = yield* work.remaining();
  enter(entries, key, result);
  return result;
}
