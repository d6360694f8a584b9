import type { SeriesTerms } from '../../adjustment/book.js';
import { execute, insertInto, selectValues, sql } from '../../database/sql.js';
import { type BusinessDate, DAWN } from '../../domain/business-date.js';
import type { Write } from '../core/write.js';
import { HOUSE } from './members.js';
import type { Series } from './series.js';

export type NewSeries = Pick<Series, 'contractId' | 'expiry' | 'right' | 'lepo' | 'originId'>;
export type NewSeriesTerms = SeriesTerms & {
  id: number;
  contractId: number;
  validFrom: BusinessDate;
  closedOut: boolean;
};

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
  terms: readonly NewSeriesTerms[],
  adjustmentId?: number,
): Promise<void> {
  const transactionId = await tx.record();
  await execute(
    tx.db,
    insertInto('series_terms', terms, {
      series_id: ['int', (t) => t.id],
      valid_from: ['date', (t) => t.validFrom],
      contract_id: ['int', (t) => t.contractId],
      instrument_id: ['int', (t) => t.instrumentId],
      strike: ['numeric', (t) => t.strike],
      lot_size: ['numeric', (t) => t.lotSize],
      version: ['int', (t) => t.version],
      deliverable: ['jsonb', (t) => JSON.stringify(t.deliverable)],
      closed_out: ['boolean', (t) => t.closedOut],
      adjustment_id: ['int', () => adjustmentId],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
}
