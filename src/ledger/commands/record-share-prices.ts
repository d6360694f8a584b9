import { arrayOf, execute, insertInto, selectValues, sql } from '../../database/sql.js';
import { distinct } from '../../domain/collections.js';
import { checkCurrency } from '../../domain/currency.js';
import { checkNotNegative } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { listSome } from '../../domain/text.js';
import { warnOfFindings } from '../attention/attention.js';
import { lockInstrumentsOf } from '../core/locks.js';
import type { Write } from '../core/write.js';
import { findInstrumentIds, unknownIsin } from '../reference/instruments.js';
import { replay } from '../replay/replay.js';
import { readSharePrices, type SharePrice, sharePriceKey } from '../settlement/share-prices.js';
import { warnOfFutureDays } from './odd-days.js';

export type SharePriceInput = Omit<SharePrice, 'instrumentId'> & { isin: Isin };

/** Records the closing prices that are new or differ, and returns how many. */
export async function recordSharePrices(tx: Write, inputs: readonly SharePriceInput[]): Promise<number> {
  const ids = await findInstrumentIds(
    tx,
    inputs.map(({ isin }) => isin),
  );
  const shares = distinct(ids.values());
  const onThem = sql`contract c JOIN contract_terms ct ON ct.contract_id = c.id, jsonb_array_elements(ct.deliverable) part
    WHERE (part->'instrumentId')::int = ANY (${arrayOf(shares)})`;
  while (
    await lockInstrumentsOf(
      tx,
      'EXCLUSIVE',
      sql`SELECT unnest(${arrayOf(shares)}) UNION SELECT c.home_instrument_id FROM ${onThem}`,
    )
  );

  const given = new Map<string, SharePrice & SharePriceInput>();
  checkEach(inputs, (input, index) => {
    const { isin, date, price, currency } = input;
    const at = (name: string): Field => ['input', index, name];
    checkNotNegative(price, `price of ${isin}`, at('price'));
    checkCurrency(currency, at('currency'));
    const row = { ...input, instrumentId: ids.get(isin) ?? unknownIsin(isin, at('isin')) };
    const twin = given.get(sharePriceKey(row));
    if (twin && twin.price !== price)
      refuse('CONFLICT', `${isin} is given two prices for ${date}: ${twin.price} and ${price}.`, at('price'));
    given.set(sharePriceKey(row), row);
  });
  const stored = await readSharePrices(
    tx,
    shares,
    inputs.map(({ date }) => date),
  );
  const fresh = [...given.values()].filter((row) => stored.get(sharePriceKey(row))?.price !== row.price);
  const dates = distinct(fresh.map(({ date }) => date)).sort();
  const [from, to] = [dates[0], dates.at(-1)];
  if (!from || !to) return 0;
  const replaced = fresh.flatMap((row) => {
    const old = stored.get(sharePriceKey(row));
    return old ? `${row.isin} was ${old.price} on ${row.date}` : [];
  });
  if (replaced.length > 0) tx.warnings.add(`This replaces a share price on record: ${listSome(replaced)}.`);

  const transactionId = await tx.record();
  await execute(
    tx.db,
    insertInto('share_price', fresh, {
      instrument_id: ['int', (row) => row.instrumentId],
      date: ['date', (row) => row.date],
      currency: ['text', (row) => row.currency],
      price: ['numeric', (row) => row.price],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
  const seriesIds = await selectValues<number>(
    tx.db,
    sql`
      SELECT DISTINCT t.series_id FROM series_terms t JOIN series_expiry x USING (series_id)
      WHERE t.expiry = ANY (${arrayOf(dates, 'date')}) AND x.abandoned IS NOT NULL AND t.contract_id IN (SELECT c.id FROM ${onThem})`,
  );
  if (seriesIds.length > 0) {
    await replay(
      tx,
      { changed: 'SHARE_PRICES', seriesIds, from, to },
      { why: 'A share price was replaced.', carries: [] },
    );
  }

  const used = new Set(
    await selectValues<string>(
      tx.db,
      sql`SELECT DISTINCT concat(part->'instrumentId', ' ', c.currency) FROM ${onThem}`,
    ),
  );
  const unused = fresh.filter(({ instrumentId, currency }) => !used.has(`${instrumentId} ${currency}`));
  if (unused.length > 0) {
    const names = listSome(distinct(unused.map(({ isin, currency }) => `${isin} in ${currency}`)));
    tx.warnings.add(
      `Recorded, but no contract uses a price of ${names}. A price counts only in its contracts' currency.`,
    );
  }
  warnOfFutureDays(tx, 'A share price', dates);
  await warnOfFindings(tx, ['PRICE_JUMP'], {
    asOf: to,
    since: from,
    seriesIds: [],
    sharesPriced: distinct(fresh.map((row) => row.instrumentId)),
  });
  return fresh.length;
}
