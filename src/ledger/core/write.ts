import { setTimeout as sleep } from 'node:timers/promises';
import { type Db, sqlStateOf } from '../../database/client.js';
import { arrayOf, execute, PREPARED, selectValues, sql } from '../../database/sql.js';
import { refreshStatistics } from '../../database/statistics.js';
import { transact } from '../../database/transaction.js';
import { certain, Refusal, refuse } from '../../domain/refusal.js';
import type { Ledger } from '../ledger.js';
import { admit, type Caller } from './caller.js';
import type { Reader } from './knowledge.js';
import { MustQueue, type Turn } from './lock-queue.js';

export type LockMode = 'SHARED' | 'EXCLUSIVE';

/** An open write transaction. */
export interface Write extends Reader {
  ledger: Ledger;
  caller: Caller;
  knowledge: null;
  /** By stripe. */
  locks: Map<number, LockMode>;
  /** The caller allows whatever was booked later to be restated. */
  restate: boolean;
  /** It has changed days that were already booked. */
  restated: boolean;
  /** It moves what is booked, though it may not be listed as a restatement: a transfer, or an equalisation. */
  movesBooked: boolean;
  /** A second person has approved exactly this. */
  approved: boolean;
  /** What the caller should know, though it stops nothing. */
  warnings: Set<string>;
  /** The journal transaction's id, once `record` has made it. */
  recorded(): number | undefined;
  /** Set if it queued for a lock before this attempt. */
  turn: Turn | null;
  /** False once it has written: to start again might throw away an import that is nearly done. */
  mayQueue(): boolean;
  /** It has collided more than once, so it shares no instrument: two that share one and then need it alone deadlock. */
  alone: boolean;
  /** See `quickWrite`. */
  quick: boolean;
  /** The id of the journal transaction, which the first call creates: a command that writes nothing leaves none. */
  record(purpose?: { reference?: string; reason?: string }): Promise<number>;
  /** Runs part of the write. If that is refused, it is undone and its refusal returned, and the write goes on. */
  attempt(part: () => Promise<void>): Promise<Refusal | null>;
}

const MAX_ATTEMPTS = 6;
const SHARING_ATTEMPTS = 2;
/** After this a write waits inside PostgreSQL and keeps its locks, or one that needs many busy ones might never run. */
const MAX_QUEUES = 3;
// Serialisation failure, deadlock, and a unique reference that a rival wrote first and the next attempt will find.
const CONFLICTS = new Set(['40001', '40P01', '23505']);
const OUT_OF_RANGE = '22003';

/** The one door for writes: all of `work` or none of it, stamped with its caller. `work` may run more than once. */
export async function write<T>(
  ledger: Ledger,
  caller: Caller,
  command: string,
  work: (tx: Write) => Promise<T>,
): Promise<T> {
  return withRetries(ledger, admit(caller, 'OPERATORS', command), command, (tx) => finish(tx, work));
}

/** The one rule of four eyes on everything. It goes by what the write has done, whichever command did it. */
export function awaitsApproval(tx: Write): boolean {
  return tx.ledger.fourEyes === 'all' && (tx.restated || tx.movesBooked) && !tx.approved;
}

/** Nothing is committed that still waits for an approval, even if its caller never looked for one. */
async function finish<T>(tx: Write, work: (tx: Write) => Promise<T>): Promise<T> {
  const result = await work(tx);
  if (awaitsApproval(tx)) throw new Error('A write that needs an approval did not ask for one.');
  return result;
}

class Rehearsed<T> extends Error {
  constructor(readonly result: T) {
    super('A rehearsal ended.');
  }
}

/** The same door, with the same locks, for work that is rolled back once its result is known. */
export async function rehearse<T>(
  ledger: Ledger,
  caller: Caller,
  command: string,
  work: (tx: Write) => Promise<T>,
): Promise<T> {
  return withRetries(ledger, admit(caller, 'STAFF', command), command, async (tx) => {
    throw new Rehearsed(await work(tx));
  }).catch((error: unknown) => {
    if (error instanceof Rehearsed) return error.result as T;
    throw error;
  });
}

async function withRetries<T>(
  ledger: Ledger,
  caller: Caller,
  command: string,
  work: (tx: Write) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      const alone = attempt > SHARING_ATTEMPTS;
      const result = await inTurn(ledger, (db, queuing) => work(begin(ledger, caller, command, db, queuing, alone)));
      // The write is committed: nothing may now report it as failed, or keep its answer behind writes that wait.
      await refreshStatistics(ledger.primary).catch(() => undefined);
      return result;
    } catch (error) {
      const state = sqlStateOf(error) ?? '';
      if (state === OUT_OF_RANGE) refuse('INVALID', 'A quantity or amount would overflow. Nothing was written.');
      if (!CONFLICTS.has(state)) throw error;
      if (attempt === MAX_ATTEMPTS) {
        refuse('CONFLICT', `${command} collided with other writers ${attempt} times and wrote nothing. Send it again.`);
      }
      await sleep(Math.random() * 10 * 2 ** attempt);
    }
  }
}

/**
 * The same door, for a small write whose caller falls back on `write`. It tries once, and fails where it would have to
 * wait for a lock.
 */
export function quickWrite<T>(
  ledger: Ledger,
  caller: Caller,
  command: string,
  work: (tx: Write) => Promise<T>,
): Promise<T> {
  admit(caller, 'OPERATORS', command);
  const open = (db: Db): Write => ({
    ...begin(ledger, caller, command, db, { turn: null, mayQueue: false }),
    quick: true,
  });
  return transact(ledger.quickWriter, ledger.transactionTimeoutSeconds, (db) => finish(open(db), work));
}

interface Queuing {
  turn: Turn | null;
  mayQueue: boolean;
}

/** Runs a transaction, and runs it again each time that it has had to queue for a lock. */
async function inTurn<T>(ledger: Ledger, work: (db: Db, queuing: Queuing) => Promise<T>): Promise<T> {
  let turn: Turn | null = null;
  for (let queued = 0; ; queued++) {
    const queuing: Queuing = { turn, mayQueue: queued < MAX_QUEUES };
    let stripe: number;
    try {
      return await transact(ledger.writer, ledger.transactionTimeoutSeconds, (db) => work(db, queuing));
    } catch (error) {
      if (!(error instanceof MustQueue)) throw error;
      stripe = error.stripe;
    } finally {
      turn?.end();
    }
    turn = await ledger.lockQueue.join(stripe);
  }
}

function begin(
  ledger: Ledger,
  caller: Caller,
  command: string,
  db: Db,
  { turn, mayQueue }: Queuing,
  alone = false,
): Write {
  let id: number | undefined;
  const tx: Write = {
    ledger,
    caller,
    db,
    knowledge: null,
    locks: new Map(),
    restate: false,
    restated: false,
    movesBooked: false,
    approved: false,
    warnings: new Set(),
    recorded: () => id,
    turn,
    mayQueue: () => mayQueue && id === undefined,
    alone,
    quick: false,
    async record({ reference, reason } = {}) {
      const insert = sql`${PREPARED}
        INSERT INTO journal_transaction (command, actor_id, actor_name, actor_aliases, reference, reason)
        VALUES (${command}, ${caller.id}, ${caller.name}, ${arrayOf(caller.aliases ?? [], 'text')}, ${reference ?? null}, ${reason ?? null})
        RETURNING id`;
      return (id ??= certain((await selectValues<number>(db, insert))[0], 'a transaction id'));
    },
    async attempt(part) {
      const { restated, movesBooked } = tx;
      const [idBefore, before] = [id, { locks: new Map(tx.locks), warnings: [...tx.warnings], restated, movesBooked }];
      await execute(db, sql`SAVEPOINT attempt`);
      let refusal: Refusal | null = null;
      try {
        await part();
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        await execute(db, sql`ROLLBACK TO SAVEPOINT attempt`);
        [id, refusal] = [idBefore, error];
        Object.assign(tx, before, { warnings: new Set(before.warnings) });
      }
      await execute(db, sql`RELEASE SAVEPOINT attempt`);
      return refusal;
    },
  };
  return tx;
}

/** The count of a command that finds nothing to act on, which it must say. */
export function nothingToDo(tx: Write, why: string): 0 {
  tx.warnings.add(why);
  return 0;
}
