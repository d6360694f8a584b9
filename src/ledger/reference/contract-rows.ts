import type { ContractTerms } from '../../adjustment/book.js';
import { execute, insertedIds, insertInto } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import type { Write } from '../core/write.js';
import type { Contract } from './contracts.js';

export type NewContract = Omit<Contract, 'id' | 'adjustmentId'>;

export async function insertContracts(tx: Write, contracts: readonly NewContract[]): Promise<number[]> {
  const transactionId = await tx.record();
  const insert = insertInto('contract', contracts, {
    venue: ['text', (c) => c.venue],
    code: ['text', (c) => c.code],
    kind: ['contract_kind', (c) => c.kind],
    currency: ['text', (c) => c.currency],
    cash_decimals: ['int', (c) => c.cashDecimals],
    strike_decimals: ['int', (c) => c.strikeDecimals],
    price_decimals: ['int', (c) => c.priceDecimals],
    strike_step: ['numeric', (c) => c.strikeStep],
    settlement: ['settlement_method', (c) => c.settlement],
    flex: ['boolean', (c) => c.flex],
    home_instrument_id: ['int', (c) => c.homeInstrumentId],
    transaction_id: ['bigint', () => transactionId],
  });
  return insertedIds(tx.db, insert);
}

export async function insertContractTerms(
  tx: Write,
  terms: readonly (ContractTerms & { id: number; validFrom: BusinessDate })[],
  adjustmentId?: number,
): Promise<void> {
  const transactionId = await tx.record();
  await execute(
    tx.db,
    insertInto('contract_terms', terms, {
      contract_id: ['int', (t) => t.id],
      valid_from: ['date', (t) => t.validFrom],
      instrument_id: ['int', (t) => t.instrumentId],
      standard_lot_size: ['numeric', (t) => t.standardLotSize],
      open_for_new_series: ['boolean', (t) => t.openForNewSeries],
      retired: ['boolean', (t) => t.retired],
      deliverable: ['jsonb', (t) => JSON.stringify(t.deliverable)],
      adjustment_id: ['int', () => adjustmentId],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
}
