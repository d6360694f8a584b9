import { allOf, arrayOf, given, insertedIds, insertInto, select, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { indexBy } from '../../domain/collections.js';
import type { DecimalText } from '../../domain/decimal.js';
import { known, type Reader } from '../core/knowledge.js';
import { pageOfRows, type PageRequest, type SeenPage } from '../core/page.js';
import type { Versioned } from '../core/references.js';
import { withdrawn } from '../core/standing.js';
import { batched, type View } from '../core/view.js';
import type { Write } from '../core/write.js';
import { type AccountFilter, eitherInScope } from '../reference/members.js';

/** A transfer between two accounts, or a netting of one account's long against its short. */
export interface Movement {
  id: number;
  reference: string;
  kind: 'TRANSFER' | 'NETTING';
  date: BusinessDate;
  fromId: number;
  /** Null for a netting. */
  toId: number | null;
  /** Null for every series that the account holds. */
  seriesId: number | null;
  /** Contracts taken from each side. Both null for whatever is held. */
  long: number | null;
  short: number | null;
  /** Per share, for a future. Null for the price that the day's margin starts from. */
  price: DecimalText | null;
  transactionId: number;
}

export type NewMovement = Omit<Movement, 'id' | 'transactionId'>;
export type RecordedMovement = Movement & Versioned;

export interface MovementFilter extends AccountFilter {
  reference?: string;
  from?: BusinessDate;
}

/** Every version of the movements `m` that meet a condition. */
export function selectMovements(reader: Reader, condition: Sql): Sql {
  return sql`
    SELECT m.id, m.reference, m.version, m.kind::text, m.date, m.from_id, m.to_id, m.series_id, m.long, m.short, m.price,
           m.transaction_id, ${withdrawn(reader, 'movement', 'm')} AS cancelled
    FROM movement m WHERE ${known(reader, 'm')} AND ${condition}`;
}

/** Reached only from an entry within the caller's scope. */
export const findMovement = batched(async (view, ids: readonly number[]) =>
  indexBy(
    await select<RecordedMovement>(view.db, selectMovements(view, sql`m.id = ANY (${arrayOf(ids, 'bigint')})`)),
    ({ id }) => id,
  ),
);

export function listMovements(view: View, filter: MovementFilter, request: PageRequest): SeenPage<RecordedMovement> {
  return pageOfRows<RecordedMovement>(view, request, 'positionMovements', { id: 'bigint' }, (at) => {
    const condition = allOf(
      eitherInScope(at, sql`m.from_id`, sql`m.to_id`, filter),
      given(filter.reference, (reference) => sql`m.reference = ${reference}`),
      given(filter.from, (date) => sql`m.date >= ${date}::date`),
      given(at.until, (date) => sql`m.date <= ${date}::date`),
    );
    return selectMovements(at, condition);
  });
}

/** Every version of the movements with these references, oldest first. */
export function readMovements(tx: Write, references: readonly string[]): Promise<RecordedMovement[]> {
  return select<RecordedMovement>(
    tx.db,
    sql`${selectMovements(tx, sql`m.reference = ANY (${arrayOf(references, 'text')})`)} ORDER BY m.id`,
  );
}

/** Records movements, each with its version, and returns their ids. Their entries are the replay's to work out. */
export async function insertMovements(tx: Write, versions: ReadonlyMap<NewMovement, number>): Promise<number[]> {
  const transactionId = await tx.record();
  const insert = insertInto('movement', [...versions.keys()], {
    reference: ['text', (m) => m.reference],
    version: ['int', (m) => versions.get(m)],
    kind: ['movement_kind', (m) => m.kind],
    date: ['date', (m) => m.date],
    from_id: ['int', (m) => m.fromId],
    to_id: ['int', (m) => m.toId],
    series_id: ['int', (m) => m.seriesId],
    long: ['int', (m) => m.long],
    short: ['int', (m) => m.short],
    price: ['numeric', (m) => m.price],
    transaction_id: ['bigint', () => transactionId],
  });
  return insertedIds(tx.db, insert);
}
