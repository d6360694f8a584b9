import type { SeriesTerms } from '../../adjustment/book.js';
import { execute, insertInto, selectValues, sql } from '../../database/sql.js';
import { type BusinessDate, DAWN } from '../../domain/business-date.js';
import type { Write } from '../core/write.js';
import { HOUSE } from './members.js';
import type { Series } from './series.js';

export type NewSeries = Pick<Series, 'contractId' | 'expiry' | 'right' | 'lepo' | 'originId'>;
export interface NewSeriesTerms {
  terms: SeriesTerms;
  id: number;
  contractId: number;
  validFrom: BusinessDate;
  closedOut: boolean;
}

/** Returns the new ids in order. Each series gets a flat house position, through which its residues are found. */
export async function insertSeries(tx: Write, series: readonly NewSeries[]): Promise<number[]> {
  if (series.length === 0) return [];
  const transactionId = await tx.record();
  const insert = insertInto('series', series, {
    contract_id: ['int', (s) => s.contractId],
    expiry: ['date', (s) => s.expiry],
    option_right: ['option_right', (s) => s.right],
    lepo: ['boolean', (s) => s.lepo],
    origin_id: ['int', (s) => s.originId],
    transaction_id: ['bigint', () => transactionId],
  });
  return selectValues<number>(
    tx.db,
    sql`
      WITH listed AS (${insert} RETURNING id), house AS (
        INSERT INTO position (account_id, series_id, long, short, transaction_id, last_date)
        SELECT ${HOUSE}, id, 0, 0, ${transactionId}, ${DAWN}::date FROM listed
      )
      SELECT id FROM listed ORDER BY id`,
  );
}

export async function insertSeriesTerms(
  tx: Write,
  rows: readonly NewSeriesTerms[],
  adjustmentId?: number,
): Promise<void> {
  const transactionId = await tx.record();
  await execute(
    tx.db,
    insertInto('series_terms', rows, {
      series_id: ['int', (row) => row.id],
      valid_from: ['date', (row) => row.validFrom],
      contract_id: ['int', (row) => row.contractId],
      instrument_id: ['int', ({ terms }) => terms.instrumentId],
      strike: ['numeric', ({ terms }) => terms.strike],
      lot_size: ['numeric', ({ terms }) => terms.lotSize],
      version: ['int', ({ terms }) => terms.version],
      deliverable: ['jsonb', ({ terms }) => JSON.stringify(terms.deliverable)],
      closed_out: ['boolean', (row) => row.closedOut],
      adjustment_id: ['int', () => adjustmentId],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
}
