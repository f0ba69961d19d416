/** The handlers that filter, merge, nest and recycle objects of options. */
import { PlotError } from "../core/errors.js";
import { isList, isPlainObject } from "../core/values.js";
import { argsOf, flagOf, isAbsent, namesOf, type Args, type Open } from "./arguments.js";
import { lengthOfRef, recycle, type ZOptions } from "./z.js";

export type Names = string | readonly string[];

export interface ListOptions {
  /** Keep only these keys. */
  use?: Names;
  /** Drop these keys. */
  ignore?: Names;
  /** Drop the key `"..."`. Default true. */
  dropDots?: boolean;
}

/** `useA` and the like stand in for `use` and `ignore`, for one of the two objects. */
export interface ListUpdateOptions extends ListOptions {
  useA?: Names;
  useB?: Names;
  ignoreA?: Names;
  ignoreB?: Names;
}

const DEEPEST = 64;

function checkDepth(depth: number): void {
  if (depth <= DEEPEST) return;
  throw new PlotError(
    "limit-exceeded",
    `Options nest more than the limit of ${DEEPEST} levels deep. Look for an object that holds itself.`,
  );
}

/** Keeps or drops keys. */
export function listHandler(a: object, options?: Open<ListOptions>): Args {
  const given = argsOf<ListOptions>(options, "The options");
  const use = namesOf(given.use, "use");
  const ignore = new Set(namesOf(given.ignore, "ignore"));
  if (flagOf(given.dropDots, "dropDots", true)) ignore.add("...");
  const entries = Object.entries(argsOf(a, "The list"));
  return Object.fromEntries(
    entries.filter(([key]) => (use?.includes(key) ?? true) && !ignore.has(key)),
  );
}

/** Goes through a Map, where `__proto__` is a key like any other. */
function mergeDeeply(a: Args, b: Args, nulls: "delete" | "keep", depth = 0): Args {
  checkDepth(depth);
  const merged = new Map(Object.entries(a));
  for (const [key, value] of Object.entries(b)) {
    if (value === null && nulls === "delete") {
      merged.delete(key);
    } else if (isPlainObject(value)) {
      const old = merged.get(key);
      merged.set(key, mergeDeeply(isPlainObject(old) ? old : {}, value, nulls, depth + 1));
    } else if (value !== undefined) {
      merged.set(key, value);
    }
  }
  return Object.fromEntries(merged);
}

/** Merges plain objects deeply, `b` winning. In `b`, null deletes a key and undefined leaves it. */
export function listUpdate(a: object, b: object, options?: Open<ListUpdateOptions>): Args {
  const { use, ignore, useA, useB, ignoreA, ignoreB, dropDots } = argsOf<ListUpdateOptions>(
    options,
    "The options",
  );
  return mergeDeeply(
    listHandler(a, { use: useA ?? use, ignore: ignoreA ?? ignore, dropDots }),
    listHandler(b, { use: useB ?? use, ignore: ignoreB ?? ignore, dropDots }),
    "delete",
  );
}

function gather(args: Args, name: string, depth: number): Args {
  const explicit = Object.hasOwn(args, name) ? args[name] : undefined;
  const canGather = isAbsent(explicit) || explicit === true || isPlainObject(explicit);
  const entries = Object.entries(args);
  const isDotted = (key: string) => key.startsWith(`${name}.`);
  const dotted = entries.filter(([key]) => isDotted(key));
  if (!canGather || dotted.length === 0) return args;
  checkDepth(depth);

  const inner = Object.fromEntries(
    dotted.map(([key, value]) => [key.slice(name.length + 1), value]),
  );
  const nested = gatherAll(inner, depth + 1);
  // Nulls are kept, for a later `listUpdate` to delete by.
  const gathered = isPlainObject(explicit) ? mergeDeeply(nested, explicit, "keep") : nested;
  return Object.fromEntries([...entries.filter(([key]) => !isDotted(key)), [name, gathered]]);
}

/** Gathers under every prefix. Each is given only its own entries, or many would take quadratic time. */
function gatherAll(args: Args, depth: number): Args {
  const byPrefix = new Map<string, [string, unknown][]>();
  for (const entry of Object.entries(args)) {
    const [prefix] = entry[0].split(".", 1);
    if (!byPrefix.has(prefix)) byPrefix.set(prefix, []);
    byPrefix.get(prefix)!.push(entry);
  }
  const gathered = [...byPrefix].flatMap(([prefix, entries]) =>
    prefix ? Object.entries(gather(Object.fromEntries(entries), prefix, depth)) : entries,
  );
  return Object.fromEntries(gathered);
}

/** Gathers `"key.a.b"` entries under `key`. An explicit object wins; `key: false` leaves them. */
export function listLoad(args: object, load: Names): Args {
  const given: Args = { ...argsOf(args, "The list") };
  const names = namesOf(load, "load") ?? [];
  return names.reduce((loaded, name) => gather(loaded, name, 0), given);
}

/** `listLoad` for `scales`, and for the dotted keys within it, such as `"x.rot"`. */
export function scalesHandler(args: object): Args {
  const given: Args = { ...argsOf(args, "The list") };
  if (isPlainObject(given.scales)) given.scales = listLoad(given.scales, ["x", "y", "z"]);
  return listLoad(given, "scales");
}

export type ListExpandOptions = ListOptions & Pick<ZOptions, "ref">;

/** Recycles the arrays that are longer than 1 and shorter than `ref` to its length. */
export function listExpand(a: object, options?: Open<ListExpandOptions>): Args {
  const length = lengthOfRef(argsOf<ListExpandOptions>(options, "The options").ref) ?? 0;
  const entries = Object.entries(listHandler(a, options)).map(([key, value]) => {
    const isShort = isList(value) && value.length > 1 && value.length < length;
    return [key, isShort ? recycle(value, length) : value];
  });
  return Object.fromEntries(entries);
}
