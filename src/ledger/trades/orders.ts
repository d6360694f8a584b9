import { allOf, arrayOf, execute, given, sql, type Sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import type { DecimalText } from '../../domain/decimal.js';
import { parseId } from '../core/ids.js';
import { known } from '../core/knowledge.js';
import { pageOfRows, type PageRequest, type SeenPage } from '../core/page.js';
import { standing } from '../core/standing.js';
import type { View } from '../core/view.js';
import type { Write } from '../core/write.js';
import type { Holding } from '../positions/scope.js';
import { type AccountFilter, accountsInScope } from '../reference/members.js';
import { expiryOf, type SeriesFilter, seriesMatching } from '../reference/series.js';

export type OrderSide = 'BUY' | 'SELL';
export type OrderStatus = 'RESTING' | 'CANCELLED' | 'EXPIRED';

export interface Order extends Holding {
  id: number;
  reference: string;
  date: BusinessDate;
  side: OrderSide;
  quantity: number;
  price: DecimalText | null;
}

export interface OrderOnDay extends Order {
  status: OrderStatus;
  cancelledOn: BusinessDate | null;
  actionId: number | null;
}

export interface OrderFilter extends AccountFilter, SeriesFilter {
  status?: OrderStatus;
  actionId?: string;
}

export const ORDER_COLUMNS = sql`o.id, o.reference, o.date, o.series_id, o.account_id, o.side::text, o.quantity, o.price`;

/** Of the order `o` with the cancellation `x`, if any, on the view's day. */
function orderStatus(view: View): Sql {
  return sql`CASE WHEN x.date IS NOT NULL THEN 'CANCELLED'
    WHEN ${expiryOf(view, sql`o.series_id`)} < ${view.asOf}::date THEN 'EXPIRED' ELSE 'RESTING' END`;
}

/** The orders `o` in a FROM clause, each with the first of its cancellations `x` that `counts`. */
export function selectOrders(view: View, from: Sql, counts: Sql = sql`TRUE`): Sql {
  return sql`
    SELECT ${ORDER_COLUMNS}, ${orderStatus(view)} AS status, x.date AS cancelled_on, x.action_id
    FROM ${from} LEFT JOIN LATERAL (
      SELECT * FROM order_cancellation x WHERE x.order_id = o.id AND ${counts} AND ${known(view, 'x')}
      ORDER BY x.date LIMIT 1) x ON TRUE`;
}

export function listOrders(view: View, filter: OrderFilter, request: PageRequest): SeenPage<OrderOnDay> {
  return pageOfRows<OrderOnDay>(view, request, 'orders', { id: 'int' }, async (at) => {
    const day = sql`${at.asOf}::date`;
    const condition = allOf(
      known(at, 'o'),
      sql`o.date <= ${day}`,
      accountsInScope(at, sql`o.account_id`, filter),
      await seriesMatching(at, sql`o.series_id`, filter, 'EVER'),
      given(filter.status, (wanted) => sql`${orderStatus(at)} = ${wanted}`),
      given(filter.actionId, (id) => sql`x.action_id = ${parseId(id)}`),
    );
    return sql`${selectOrders(at, sql`resting_order o`, sql`x.date <= ${day}`)} WHERE ${condition}`;
  });
}

/** Cancels each resting order in these series by the first applied action after it, late-recorded orders too. */
export async function cancelAdjustedOrders(tx: Write, seriesIds: readonly number[]): Promise<void> {
  await execute(
    tx.db,
    sql`
      INSERT INTO order_cancellation (order_id, date, action_id, transaction_id)
      SELECT DISTINCT ON (o.id) o.id, greatest(o.date, (a.summary->>'lastCumDate')::date), a.action_id, ${await tx.record()}::bigint
      FROM resting_order o
      JOIN series_adjustment sa ON sa.series_id = o.series_id AND (sa.plan->>'cancelsOrders')::boolean
      JOIN adjustment a ON a.id = sa.adjustment_id AND a.effective_date > o.date
      WHERE o.series_id = ANY (${arrayOf(seriesIds)}) AND ${standing(tx, 'series_adjustment', 'sa')}
        AND NOT EXISTS (SELECT FROM order_cancellation x WHERE x.order_id = o.id AND x.date < a.effective_date)
      ORDER BY o.id, a.effective_date, a.id
      ON CONFLICT DO NOTHING`,
  );
}
