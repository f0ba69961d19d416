interface AnyMap<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The value under `key` in a Map or a WeakMap. If there is none, `make` gives it, and it is kept. */
export function getOrInsert<K, V>(map: AnyMap<K, V>, key: NoInfer<K>, make: () => NoInfer<V>): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}
