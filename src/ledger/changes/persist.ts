import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../domain/refusal.js';
import { failureOf } from '../core/outages.js';
import type { Ledger } from '../ledger.js';

/** A failure that comes this often while the database answers is no outage. */
const MOST_FAILURES = 4;
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [50, 2000];

export function isReachable(ledger: Ledger): Promise<boolean> {
  return ledger.ping().then(
    () => true,
    () => false,
  );
}

/** Repeats a read for as long as the database is away. A refusal, an abort or a fault that lasts is thrown. */
export async function persist<T>(ledger: Ledger, signal: AbortSignal, read: () => Promise<T>): Promise<T> {
  for (let failures = 0, pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    signal.throwIfAborted();
    try {
      return await read();
    } catch (error) {
      if (error instanceof Refusal || signal.aborted) throw error;
      const outage = failureOf(error) === 'DATABASE_UNAVAILABLE' || !(await isReachable(ledger));
      failures = outage ? 0 : failures + 1;
      if (failures === MOST_FAILURES) throw error;
    }
    await sleep(pause, undefined, { signal });
  }
}
