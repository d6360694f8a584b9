import DataLoader from 'dataloader';
import type { Ledger } from '../ledger.js';

/**
 * Lets the requests that arrive in one turn of the event loop share a statement. It starts after all of them have
 * asked and is not kept, so the answer is as fresh as one of their own.
 */
export function acrossRequests<Key, Value>(
  load: (ledger: Ledger, keys: readonly Key[]) => Promise<Value[]>,
): (ledger: Ledger, key: Key) => Promise<Value> {
  const loaders = new WeakMap<Ledger, DataLoader<Key, Value>>();
  return (ledger, key) => {
    const loader =
      loaders.get(ledger) ??
      new DataLoader((keys) => load(ledger, keys), { cache: false, batchScheduleFn: setImmediate });
    loaders.set(ledger, loader);
    return loader.load(key);
  };
}
