import { arrayOf, execute, insertInto, select, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { groupBy, indexBy } from '../../domain/collections.js';
import { checkCurrency } from '../../domain/currency.js';
import { checkNotNegative, type DecimalText } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { known, type Reader } from '../core/knowledge.js';
import { lockInstrumentsOf } from '../core/locks.js';
import { batched } from '../core/view.js';
import type { Write } from '../core/write.js';
import { findInstrumentIds, unknownIsin } from '../reference/instruments.js';
import { readSettledDividendFutures } from './dividend-year.js';

export interface DividendInput {
  isin: Isin;
  exDate: BusinessDate;
  amount: DecimalText;
  currency: string;
}

export interface Dividend extends Omit<DividendInput, 'isin'> {
  instrumentId: number;
}

const keyOf = ({ instrumentId, exDate }: Dividend): string => `${instrumentId} ${exDate}`;

/** The ordinary dividends of some instruments as they stand, oldest first. */
export function readDividends(reader: Reader, instrumentIds: readonly number[]): Promise<Dividend[]> {
  return select<Dividend>(
    reader.db,
    sql`
      SELECT DISTINCT ON (d.ex_date, d.instrument_id) d.instrument_id, d.ex_date, d.amount, d.currency FROM dividend d
      WHERE d.instrument_id = ANY (${arrayOf(instrumentIds)}) AND ${known(reader, 'd')}
      ORDER BY d.ex_date, d.instrument_id, d.id DESC`,
  );
}

export const dividendsOfInstrument = batched(async (view, ids: readonly number[]) =>
  groupBy(await readDividends(view, ids), ({ instrumentId }) => instrumentId),
);

/** Records the dividends that are new and returns how many. Another amount for an ex-date needs `replace`. */
export async function recordDividends(tx: Write, inputs: readonly DividendInput[], replace = false): Promise<number> {
  const ids = await findInstrumentIds(
    tx,
    inputs.map(({ isin }) => isin),
  );
  const onThem = sql`EXISTS (
    SELECT FROM jsonb_array_elements(t.deliverable) part WHERE (part->'instrumentId')::int = ANY (${arrayOf(ids.values())}))`;
  const homes = sql`
    SELECT unnest(${arrayOf(ids.values())}) UNION ALL
    SELECT c.home_instrument_id FROM contract c JOIN contract_terms t ON t.contract_id = c.id WHERE c.kind = 'DIVIDEND_FUTURE' AND ${onThem}`;
  while (await lockInstrumentsOf(tx, 'EXCLUSIVE', homes));
  const stored = indexBy(await readDividends(tx, [...ids.values()]), keyOf);
  const settled = await readSettledDividendFutures(tx, [...ids.values()]);

  const fresh = new Map<string, Dividend>();
  checkEach(inputs, ({ isin, exDate, amount, currency }, index) => {
    const at = (name: string): Field => ['input', index, name];
    checkNotNegative(amount, 'dividend', at('amount'));
    checkCurrency(currency, at('currency'));
    const dividend = { instrumentId: ids.get(isin) ?? unknownIsin(isin, at('isin')), exDate, amount, currency };
    const twin = fresh.get(keyOf(dividend));
    const earlier = twin ?? stored.get(keyOf(dividend));
    if (earlier?.amount === amount && earlier.currency === currency) return;
    if (earlier && (twin ?? !replace)) {
      const message = `${isin} already has a dividend of ${earlier.amount} ${earlier.currency} ex ${exDate}. Give the day's total, with replace.`;
      refuse('CONFLICT', message, at('amount'));
    }
    const future = settled.find(
      ({ instrumentId, start, expiry }) => instrumentId === dividend.instrumentId && exDate > start && exDate <= expiry,
    );
    if (future) {
      refuse(
        'LATER_ACTIVITY',
        `The dividend future ${future.code} ${future.expiry} has been settled without this dividend.`,
        at('exDate'),
      );
    }
    fresh.set(keyOf(dividend), dividend);
  });
  if (fresh.size === 0) return 0;

  const transactionId = await tx.record();
  return execute(
    tx.db,
    insertInto('dividend', [...fresh.values()], {
      instrument_id: ['int', (d) => d.instrumentId],
      ex_date: ['date', (d) => d.exDate],
      amount: ['numeric', (d) => d.amount],
      currency: ['text', (d) => d.currency],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
}
