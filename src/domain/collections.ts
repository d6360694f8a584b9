export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** What a map has under a key, which is made if it has nothing yet. */
export function entryOf<K, V>(map: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** The last item with each key. */
export function indexBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T> {
  return new Map(items.map((item) => [keyOf(item), item]));
}

/** Each value once, in order of first appearance, without null or undefined. */
export function distinct<T>(values: Iterable<T | null | undefined>): T[] {
  return [...new Set(values)].filter((value) => value != null);
}

/** T with "null or left out" narrowed to "left out", at every depth. */
export type Present<T> = T extends string | number | boolean | undefined | Date
  ? T
  : T extends readonly (infer Item)[]
    ? Present<Item>[]
    : T extends null
      ? never
      : { [K in keyof T]: Present<T[K]> };

/** A plain copy of JSON-like data without its null and undefined fields, so absence has one form. */
export function withoutAbsent<T>(value: T): Present<T> {
  if (Array.isArray(value)) return value.map(withoutAbsent) as Present<T>;
  if (typeof value !== 'object' || value === null || value instanceof Date) return value as Present<T>;
  const copy: Record<string, unknown> = {};
  for (const [key, field] of Object.entries(value)) if (field != null) copy[key] = withoutAbsent(field);
  return copy as Present<T>;
}

/** Computes once for each list of arguments, which must be plain data. Callers share the result. */
export function memoise<Args extends unknown[], T>(compute: (...args: Args) => T): (...args: Args) => T {
  const results = new Map<string, T>();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!results.has(key)) results.set(key, compute(...args));
    return results.get(key) as T;
  };
}
