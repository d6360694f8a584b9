import { createHash } from 'node:crypto';
import { arrayOf, execute, raw, select, type Sql, sql } from '../../database/sql.js';
import { MustQueue } from './lock-queue.js';
import type { LockMode, Write } from './write.js';

// Advisory locks, held to the end of the transaction and taken in one order: instruments, then names, each
// ascending, and last the commit lock (7001) that the database takes. See docs/architecture.md.
const INSTRUMENTS = raw('ledger_lock(7002)');
const NAMES = raw('ledger_lock(7003)');
/** Keys are folded into this many locks, so a large batch cannot exhaust PostgreSQL's lock table. */
const STRIPES = 512;

/** Locks the instruments that a query returns. True if any lock is new, so that what was read may be stale. */
export async function lockInstrumentsOf(tx: Write, wanted: LockMode, instrumentIds: Sql): Promise<boolean> {
  const mode = tx.alone ? 'EXCLUSIVE' : wanted;
  let anyNew = false;
  // Each round that goes on has gained a stripe, so there are at most STRIPES of them.
  for (;;) {
    const tried = await tryLocks(tx, mode, instrumentIds);
    for (const { stripe, got } of tried) {
      if (!got) await waitForLock(tx, mode, stripe);
      tx.locks.set(stripe, mode);
      if (tx.turn?.stripe === stripe) tx.turn.end();
      anyNew = true;
    }
    if (tried.every(({ got }) => got)) return anyNew;
  }
}

/** Takes the missing locks in order, up to the first that is busy: to go past it would break the order. */
function tryLocks(tx: Write, mode: LockMode, instrumentIds: Sql): Promise<{ stripe: number; got: boolean }[]> {
  const held = [...tx.locks].filter(([, has]) => has === 'EXCLUSIVE' || has === mode).map(([stripe]) => stripe);
  const tryLock = raw(mode === 'SHARED' ? 'pg_try_advisory_xact_lock_shared' : 'pg_try_advisory_xact_lock');
  return select(
    tx.db,
    sql`
      WITH RECURSIVE missing AS MATERIALIZED (
        SELECT array_agg(DISTINCT stripe ORDER BY stripe) AS stripes
        FROM (SELECT id % ${raw(String(STRIPES))} AS stripe FROM (${instrumentIds}) wanted (id)) folded
        WHERE stripe IS NOT NULL AND stripe NOT IN (SELECT unnest(${arrayOf(held)}))
      ), tried (place, stripe, got) AS (
        SELECT 0, 0, true
        UNION ALL
        SELECT place + 1, stripes[place + 1], ${tryLock}(${INSTRUMENTS}, stripes[place + 1])
        FROM tried, missing WHERE got AND place < cardinality(stripes)
      )
      SELECT stripe, got FROM tried WHERE place > 0 ORDER BY place`,
  );
}

async function waitForLock(tx: Write, mode: LockMode, stripe: number): Promise<void> {
  if (tx.quick) throw new Error('A quick write met a busy instrument.');
  const turn = tx.turn?.stripe === stripe ? tx.turn : tx.ledger.lockQueue.take(stripe);
  if (!turn && tx.mayQueue()) throw new MustQueue(stripe);
  const lock = raw(mode === 'SHARED' ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock');
  try {
    await execute(tx.db, sql`SELECT ${lock}(${INSTRUMENTS}, ${stripe}::int)`);
  } finally {
    turn?.end();
  }
}

export async function lockInstruments(tx: Write, mode: LockMode, ids: readonly number[]): Promise<boolean> {
  const missing = [...new Set(ids)].filter((id) => ![mode, 'EXCLUSIVE'].includes(tx.locks.get(id % STRIPES) ?? ''));
  return missing.length > 0 && lockInstrumentsOf(tx, mode, sql`SELECT unnest(${arrayOf(missing)})`);
}

/** Reserves names whose uniqueness depends on dates, which no index can enforce: ISINs and contract codes. */
export async function lockNames(tx: Write, names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  const stripes = new Set(names.map((name) => createHash('sha256').update(name).digest().readUInt16BE() % STRIPES));
  const ordered = arrayOf([...stripes].sort((a, b) => a - b));
  await tx.db.$executeRaw`SELECT pg_advisory_xact_lock(${NAMES}, stripe) FROM unnest(${ordered}) stripe`;
}

/** Stops every other writer of positions, for a change that concerns an account in whatever it may hold. */
export async function lockAllInstruments(tx: Write): Promise<void> {
  await lockInstrumentsOf(tx, 'EXCLUSIVE', sql`SELECT generate_series(0, ${STRIPES - 1}::int)`);
}
