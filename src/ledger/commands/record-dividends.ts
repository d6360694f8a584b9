import { arrayOf, execute, insertInto, select, sql, tableOf } from '../../database/sql.js';
import { distinct, indexBy } from '../../domain/collections.js';
import { checkCurrency } from '../../domain/currency.js';
import { checkNotNegative } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { lockInstrumentsOf } from '../core/locks.js';
import { termsOn } from '../core/standing.js';
import type { Write } from '../core/write.js';
import { delivers, findInstrumentIds, unknownIsin } from '../reference/instruments.js';
import { readSeries } from '../reference/series.js';
import { replay } from '../replay/replay.js';
import { type Dividend, type DividendInput, readDividends } from '../settlement/dividends.js';

const keyOf = ({ instrumentId, exDate }: Dividend): string => `${instrumentId} ${exDate}`;
const isSame = (one: Dividend, other?: Dividend): boolean =>
  one.amount === other?.amount && one.currency === other.currency;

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

  const given = new Map<string, Dividend>();
  checkEach(inputs, ({ isin, exDate, amount, currency }, index) => {
    const at = (name: string): Field => ['input', index, name];
    checkNotNegative(amount, 'dividend', at('amount'));
    checkCurrency(currency, at('currency'));
    const dividend = { instrumentId: ids.get(isin) ?? unknownIsin(isin, at('isin')), exDate, amount, currency };
    const twin = given.get(keyOf(dividend));
    const earlier = twin ?? stored.get(keyOf(dividend));
    if (earlier && !isSame(dividend, earlier) && (twin ?? !replace)) {
      const message = `${isin} already has a dividend of ${earlier.amount} ${earlier.currency} ex ${exDate}. Give the day's total, with replace.`;
      refuse('CONFLICT', message, at('amount'));
    }
    given.set(keyOf(dividend), dividend);
  });
  const fresh = [...given.values()].filter((dividend) => !isSame(dividend, stored.get(keyOf(dividend))));
  const [from] = fresh.map(({ exDate }) => exDate).sort();
  if (!from) return 0;

  const transactionId = await tx.record();
  await execute(
    tx.db,
    insertInto('dividend', fresh, {
      instrument_id: ['int', (d) => d.instrumentId],
      ex_date: ['date', (d) => d.exDate],
      amount: ['numeric', (d) => d.amount],
      currency: ['text', (d) => d.currency],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
  await warnOfFormerShares(tx, fresh, ids);
  const futures = await readSeries(tx, sql`c.kind = 'DIVIDEND_FUTURE' AND t.expiry >= ${from}::date AND ${onThem}`);
  const reach = { changed: 'DIVIDENDS', seriesIds: distinct(futures.map(({ id }) => id)), from } as const;
  await replay(tx, reach, { why: 'A dividend was recorded late or replaced.', carries: [] });
  return fresh.length;
}

/** After a takeover, it is the acquirer's dividends that count in the target's contracts. */
async function warnOfFormerShares(tx: Write, dividends: readonly Dividend[], ids: Map<Isin, number>): Promise<void> {
  const given = tableOf('d', dividends, {
    instrument_id: ['int', (d) => d.instrumentId],
    ex_date: ['date', (d) => d.exDate],
  });
  const former = await select<Pick<Dividend, 'instrumentId' | 'exDate'>>(
    tx.db,
    sql`
      SELECT d.instrument_id, d.ex_date FROM ${given} JOIN contract c ON c.home_instrument_id = d.instrument_id
      JOIN contract_terms t ON t.contract_id = c.id AND ${termsOn(tx, 'contract', 't', sql`(d.ex_date - 1)`)}
      GROUP BY 1, 2 HAVING NOT bool_or(${delivers(sql`t`, sql`d.instrument_id`)})`,
  );
  for (const { instrumentId, exDate } of former) {
    const isin = [...ids].find(([, id]) => id === instrumentId)?.[0];
    tx.warnings.add(
      `The dividend of ${isin} ex ${exDate} is recorded, but counts in no future: its contracts are on another share by then.`,
    );
  }
}
