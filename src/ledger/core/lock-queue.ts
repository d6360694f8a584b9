import { LedgerClosed, WaitedTooLong } from './outages.js';

/** Leave to wait for one lock inside PostgreSQL, which takes a connection. */
export interface Turn {
  stripe: number;
  /** Lets the next write go. Calling it again does nothing. */
  end(): void;
}

/** Thrown to roll back a write that has to queue, so that it gives up its connection meanwhile. */
export class MustQueue extends Error {
  constructor(readonly stripe: number) {
    super('A write has to queue for a lock.');
  }
}

/**
 * Keeps the writes behind a long action from taking every connection: one waits inside PostgreSQL for each lock, and
 * the rest wait here in order. They hold no lock while they do, so the queue can be no part of a deadlock.
 */
export class LockQueue {
  private readonly taken = new Set<number>();
  private readonly queued = new Set<{ stripe: number; start(turn: Turn): void; giveUp(why: Error): void }>();

  /** `patienceMs` is 0 for no limit. */
  constructor(
    private readonly maxTurns: number,
    private readonly patienceMs: number,
  ) {}

  /** A turn, if one is free now. */
  take(stripe: number): Turn | null {
    if (this.taken.has(stripe) || this.taken.size >= this.maxTurns) return null;
    this.taken.add(stripe);
    let ended = false;
    const end = (): void => {
      if (ended) return;
      ended = true;
      this.taken.delete(stripe);
      this.advance();
    };
    return { stripe, end };
  }

  join(stripe: number): Promise<Turn> {
    return new Promise((resolve, reject) => {
      const giveUp = (why: Error): void => {
        clearTimeout(timer);
        this.queued.delete(place);
        reject(why);
      };
      const timer = this.patienceMs > 0 ? setTimeout(() => giveUp(new WaitedTooLong()), this.patienceMs) : undefined;
      const start = (turn: Turn): void => {
        clearTimeout(timer);
        resolve(turn);
      };
      const place = { stripe, start, giveUp };
      this.queued.add(place);
      this.advance();
    });
  }

  /** Fails the writes that are queued, which would otherwise connect again after the ledger has closed. */
  close(): void {
    for (const place of this.queued) place.giveUp(new LedgerClosed());
  }

  get length(): number {
    return this.queued.size;
  }

  private advance(): void {
    for (const place of this.queued) {
      const turn = this.take(place.stripe);
      if (!turn) continue;
      this.queued.delete(place);
      place.start(turn);
    }
  }
}
