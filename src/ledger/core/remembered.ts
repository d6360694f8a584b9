import { LRUCache } from 'lru-cache';
import { batched, type View } from './view.js';

/** A value that may be at hand already. Resolvers that return one at once cost no promise. */
export type Soon<T> = T | Promise<T>;

export function whenReady<T, U>(value: Soon<T>, next: (value: T) => U): Soon<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/**
 * Like `batched`, but kept across requests, for reference data that is the same for every caller. It cannot go stale:
 * the database gives each commit that changes such data a new version, and the version is part of the key.
 */
export function remembered<Key extends string | number, Value extends object>(
  most: number,
  load: (view: View, keys: readonly Key[]) => Promise<ReadonlyMap<Key, Value>>,
): (view: View, key: Key) => Soon<Value | undefined> {
  const lookUp = batched(load);
  const cache = new LRUCache<string, Value>({ max: most });
  return (view, key) => {
    const name = `${view.knowledge.version} ${key}`;
    return cache.get(name) ?? lookUp(view, key).then((value) => (cache.set(name, value), value));
  };
}
