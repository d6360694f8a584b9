import { setTimeout as sleep } from 'node:timers/promises';
import { latestKnowledge } from '../core/knowledge.js';
import type { Ledger } from '../ledger.js';

const POLL_MS = 200;

interface Waiter {
  sequence: number;
  wake(): void;
}

/** A ledger is in here while its poller runs. */
const waiting = new WeakMap<Ledger, Set<Waiter>>();

/** Resolves when the last commit is another than this one, or on abort. All of a process's waiters share one poll. */
export function headMoves(ledger: Ledger, sequence: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  const waiters = waiting.get(ledger) ?? startPolling(ledger);
  return new Promise((resolve) => {
    const wake = (): void => {
      waiters.delete(waiter);
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const waiter = { sequence, wake };
    waiters.add(waiter);
    signal.addEventListener('abort', wake);
  });
}

function startPolling(ledger: Ledger): Set<Waiter> {
  const waiters = new Set<Waiter>();
  waiting.set(ledger, waiters);
  void poll(ledger, waiters);
  return waiters;
}

async function poll(ledger: Ledger, waiters: Set<Waiter>): Promise<void> {
  for (await sleep(POLL_MS); waiters.size > 0; await sleep(POLL_MS)) {
    // An outage only delays the waiters. Reporting it is for the readiness check.
    const head = await latestKnowledge(ledger.primary).catch(() => null);
    if (!head) continue;
    for (const waiter of waiters) if (waiter.sequence !== head.sequence) waiter.wake();
  }
  waiting.delete(ledger);
}
