import { allOf, arrayOf, given, select, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { indexBy } from '../../domain/collections.js';
import type { DecimalText } from '../../domain/decimal.js';
import { known, type Reader } from '../core/knowledge.js';
import { type SeenPage, type PageRequest, pageOfRows } from '../core/page.js';
import { batched, type View } from '../core/view.js';
import { type AccountFilter, accountsInScope } from '../reference/members.js';
import { type SeriesFilter, seriesMatching } from '../reference/series.js';

export type PositionEffect = 'OPEN' | 'CLOSE';

export interface Trade {
  id: number;
  reference: string;
  opening: boolean;
  date: BusinessDate;
  seriesId: number;
  buyerId: number;
  sellerId: number;
  buyerEffect: PositionEffect;
  sellerEffect: PositionEffect;
  quantity: number;
  price: DecimalText | null;
  transactionId: number;
}

export type RecordedTrade = Trade & { cancelled: boolean };

export interface TradeFilter extends AccountFilter, SeriesFilter {
  reference?: string;
}

export const TRADE_COLUMNS = sql`
  t.id, t.reference, t.opening, t.date, t.series_id, t.buyer_id, t.seller_id, t.buyer_effect::text,
  t.seller_effect::text, t.quantity, t.price, t.transaction_id`;

/** The trade `t` has been cancelled. */
export function cancelled(reader: Reader): Sql {
  return sql`EXISTS (SELECT FROM trade_cancellation x WHERE x.trade_id = t.id AND ${known(reader, 'x')})`;
}

function trades(view: View, filter: AccountFilter, condition: Sql): Sql {
  const party = given(
    accountsInScope(view, sql`t.buyer_id`, filter),
    (buyer) => sql`(${buyer} OR ${accountsInScope(view, sql`t.seller_id`, filter)})`,
  );
  return sql`SELECT ${TRADE_COLUMNS}, ${cancelled(view)} AS cancelled FROM trade t WHERE ${allOf(known(view, 't'), party, condition)}`;
}

export const findTrade = batched(async (view, ids: readonly number[]) =>
  indexBy(
    await select<RecordedTrade>(view.db, trades(view, {}, sql`t.id = ANY (${arrayOf(ids, 'bigint')})`)),
    ({ id }) => id,
  ),
);

export function listTrades(view: View, filter: TradeFilter, request: PageRequest): SeenPage<RecordedTrade> {
  return pageOfRows<RecordedTrade>(view, request, 'trades', { id: 'bigint' }, async (at) => {
    const condition = allOf(
      await seriesMatching(at, sql`t.series_id`, filter, 'EVER'),
      given(filter.reference, (reference) => sql`t.reference = ${reference}`),
      given(at.until, (date) => sql`t.date <= ${date}::date`),
    );
    return trades(at, filter, condition);
  });
}
