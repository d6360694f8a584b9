import { arrayOf, insertedIds, insertInto, sql } from '../../database/sql.js';
import { DAWN } from '../../domain/business-date.js';
import { indexBy } from '../../domain/collections.js';
import type { Isin } from '../../domain/isin.js';
import { certain, checkEach, refuse } from '../../domain/refusal.js';
import { checkText, quote } from '../../domain/text.js';
import { nameAction, readActions } from '../actions/actions.js';
import { lockNames } from '../core/locks.js';
import { type FieldOf, inBatch } from '../core/references.js';
import type { Write } from '../core/write.js';
import { findInstrumentIds, insertIsinPeriods, readInstruments } from '../reference/instruments.js';

export interface InstrumentInput {
  isin: Isin;
  name: string;
}

/** Creates the instruments that are new and returns how many. One that exists under another name is refused. */
export async function createInstruments(
  tx: Write,
  inputs: readonly InstrumentInput[],
  fieldOf: FieldOf = inBatch,
): Promise<number> {
  const isins = inputs.map(({ isin }) => isin);
  await lockNames(tx, isins);
  const ids = await findInstrumentIds(tx, isins);
  // One that took an announced ISIN would block that action.
  const announced = indexBy(
    await readActions(tx, sql`e.status = 'ANNOUNCED' AND r.details->>'newIsin' = ANY (${arrayOf(isins, 'text')})`),
    ({ details }) => details.newIsin,
  );
  const existing = await readInstruments(tx, [...ids.values()]);
  const fresh = new Map<Isin, string>();
  checkEach(inputs, ({ isin, name }, index) => {
    checkText(name, 'name', [...fieldOf(index), 'name']);
    const taken = existing.get(ids.get(isin) ?? 0)?.name ?? fresh.get(isin);
    const field = [...fieldOf(index), 'isin'];
    if (taken === name) return;
    if (taken !== undefined)
      refuse(
        'CONFLICT',
        `The ISIN ${isin} belongs to ${quote(taken)}. To rename that share, use instrumentAmend.`,
        field,
      );
    const action = announced.get(isin);
    if (action) {
      const message = `The ISIN ${isin} is announced for an existing share by ${nameAction(action)}. Apply or cancel that first.`;
      refuse('CONFLICT', message, field);
    }
    fresh.set(isin, name);
  });
  if (fresh.size === 0) return 0;

  const transactionId = await tx.record();
  const insert = insertInto('instrument', [...fresh.values()], {
    name: ['text', (name) => name],
    transaction_id: ['bigint', () => transactionId],
  });
  const created = await insertedIds(tx.db, insert);
  const periods = [...fresh.keys()].map((isin, i) => ({
    instrumentId: certain(created[i], 'an id'),
    isin,
    validFrom: DAWN,
  }));
  await insertIsinPeriods(tx, periods);
  return fresh.size;
}
