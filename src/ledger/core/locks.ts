import { createHash } from 'node:crypto';
import { arrayOf, raw, selectValues, type Sql, sql } from '../../database/sql.js';
import type { Write } from './write.js';

// Advisory locks, held to the end of the transaction and taken in one order: instruments, then names, each
// ascending, and last the commit lock (7001) that the database takes. See docs/architecture.md.
const INSTRUMENTS = 7002;
const NAMES = 7003;
/** Keys are folded into this many locks, so a large batch cannot exhaust PostgreSQL's lock table. */
const STRIPES = 512;

export type LockMode = 'SHARED' | 'EXCLUSIVE';
export type HeldLocks = Map<number, LockMode>;

/** Locks the instruments that a query returns. True if any lock is new, so that what was read may be stale. */
export async function lockInstrumentsOf(tx: Write, mode: LockMode, instrumentIds: Sql): Promise<boolean> {
  const held = [...tx.locks].filter(([, has]) => has === 'EXCLUSIVE' || has === mode).map(([stripe]) => stripe);
  const lock = raw(mode === 'SHARED' ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock');
  const stripes = await selectValues<number>(
    tx.db,
    sql`
      SELECT stripe FROM (
        SELECT DISTINCT id % ${raw(String(STRIPES))} AS stripe FROM (${instrumentIds}) wanted (id) ORDER BY 1
      ) ordered, LATERAL ${lock}(${raw(String(INSTRUMENTS))}, stripe)
      WHERE stripe <> ALL (${arrayOf(held)})`,
  );
  for (const stripe of stripes) tx.locks.set(stripe, mode);
  return stripes.length > 0;
}

export async function lockInstruments(tx: Write, mode: LockMode, ids: readonly number[]): Promise<boolean> {
  const missing = [...new Set(ids)].filter((id) => ![mode, 'EXCLUSIVE'].includes(tx.locks.get(id % STRIPES) ?? ''));
  return missing.length > 0 && lockInstrumentsOf(tx, mode, sql`SELECT unnest(${arrayOf(missing)})`);
}

/** Reserves names whose uniqueness depends on dates, which no index can enforce: ISINs, codes, notice references. */
export async function lockNames(tx: Write, names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  const stripes = new Set(names.map((name) => createHash('sha256').update(name).digest().readUInt16BE() % STRIPES));
  const ordered = arrayOf([...stripes].sort((a, b) => a - b));
  await tx.db.$executeRaw`SELECT pg_advisory_xact_lock(${NAMES}::int, stripe) FROM unnest(${ordered}) stripe`;
}
