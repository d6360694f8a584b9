import { delivered, sharesIn } from '../../adjustment/components.js';
import { isInTheMoney } from '../../adjustment/exercise.js';
import { rulebookOf } from '../../adjustment/rulebooks/index.js';
import { allOf, arrayOf, given, select, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { indexBy } from '../../domain/collections.js';
import type { DecimalText } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { certain } from '../../domain/refusal.js';
import { known, type Reader } from '../core/knowledge.js';
import { pageOfRows, type PageRequest, type SeenPage } from '../core/page.js';
import type { View } from '../core/view.js';
import { findInstrumentId } from '../reference/instruments.js';
import type { Series } from '../reference/series.js';

/** A share's closing price. A share that trades in two currencies may have one in each. */
export interface SharePrice {
  instrumentId: number;
  date: BusinessDate;
  currency: string;
  price: DecimalText;
}

export function sharePriceKey({ instrumentId, date, currency }: Omit<SharePrice, 'price'>): string {
  return `${instrumentId} ${date} ${currency}`;
}

/** The prices `p` that stand and meet a condition. */
export function selectSharePrices(reader: Reader, condition: Sql): Sql {
  return sql`
    SELECT DISTINCT ON (p.instrument_id, p.date, p.currency) p.instrument_id, p.date, p.currency, p.price FROM share_price p
    WHERE ${known(reader, 'p')} AND ${condition} ORDER BY p.instrument_id, p.date, p.currency, p.id DESC`;
}

export async function readSharePrices(
  reader: Reader,
  instrumentIds: readonly number[],
  dates: readonly BusinessDate[],
): Promise<Map<string, SharePrice>> {
  const wanted = sql`p.instrument_id = ANY (${arrayOf(new Set(instrumentIds))}) AND p.date = ANY (${arrayOf(new Set(dates), 'date')})`;
  return indexBy(await select<SharePrice>(reader.db, selectSharePrices(reader, wanted)), sharePriceKey);
}

export interface ExpiryPrices {
  /** By instrument id. */
  prices: Record<string, DecimalText>;
  /** The shares that it delivers and that have no price in its currency. */
  missing: number[];
}

/** The prices of what each series delivers, on its expiry. */
export async function readExpiryPrices(
  reader: Reader,
  all: readonly Series[],
): Promise<(series: Series) => ExpiryPrices> {
  const shares = sharesIn(all);
  const recorded = await readSharePrices(
    reader,
    shares,
    all.map(({ expiry }) => expiry),
  );
  return ({ deliverable, expiry: date, currency }) => {
    const found: ExpiryPrices = { prices: {}, missing: [] };
    for (const { instrumentId } of delivered(deliverable)) {
      const price = recorded.get(sharePriceKey({ instrumentId, date, currency }))?.price;
      if (price === undefined) found.missing.push(instrumentId);
      else found.prices[instrumentId] = price;
    }
    return found;
  };
}

/** Whether a day's close exercises an option at these prices. */
export function expiresInTheMoney(series: Series, { prices, missing }: ExpiryPrices): boolean {
  if (missing.length > 0) return false;
  const terms = { ...series, right: certain(series.right, 'a right'), strike: certain(series.strike, 'a strike') };
  return isInTheMoney(terms, (id) => certain(prices[id], 'a share price'), rulebookOf(series.venue).exerciseThreshold);
}

export function describeMissingSharePrice(
  isin: Isin,
  { expiry, currency }: Pick<Series, 'expiry' | 'currency'>,
): string {
  return `Options on ${isin} expire on ${expiry}, and the share has no price in ${currency} for that day. Record it with sharePricesRecord.`;
}

export function listSharePrices(
  view: View,
  filter: { isin?: Isin; date?: BusinessDate },
  request: PageRequest,
): SeenPage<SharePrice> {
  const key = { instrumentId: 'int', date: 'date', currency: 'text' } as const;
  return pageOfRows<SharePrice>(view, request, 'share prices', key, async (at) => {
    const instrumentId = filter.isin && ((await findInstrumentId(at, filter.isin)) ?? -1);
    const condition = allOf(
      given(instrumentId, (id) => sql`p.instrument_id = ${id}`),
      given(filter.date, (date) => sql`p.date = ${date}::date`),
      given(at.until, (date) => sql`p.date <= ${date}::date`),
    );
    return selectSharePrices(at, condition);
  });
}
