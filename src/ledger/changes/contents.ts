import { select, type Sql, sql } from '../../database/sql.js';
import { type Action, actionEvents } from '../actions/actions.js';
import type { CashEntry } from '../cash/cash.js';
import { known } from '../core/knowledge.js';
import { type PageRequest, pageOfRows, type SeenPage } from '../core/page.js';
import { type Seen, seen } from '../core/view.js';
import { ORDER_COLUMNS, type OrderOnDay } from '../orders/orders.js';
import type { JournalEntry } from '../positions/journal.js';
import type { Change } from './changes.js';
import { entriesOf, ordersOf } from './touched.js';

const idOf = ({ transactionId }: Change): Sql => sql`${transactionId}::bigint`;

/** Each change has lists of its own, so a page cursor of one is refused by another. */
function listName({ view, transactionId }: Seen<Change>, list: string): string {
  return view.ledger.seal.alias(list, transactionId);
}

export function journalEntriesOf(change: Seen<Change>, request: PageRequest): SeenPage<JournalEntry> {
  const key = { seriesId: 'int', accountId: 'int', date: 'date', phase: 'int', id: 'bigint' };
  return pageOfRows<JournalEntry>(change.view, request, listName(change, 'journalEntries'), key, (at) => {
    return sql`
      SELECT e.id, e.transaction_id, e.series_id, e.account_id, e.date, (e.action_id IS NULL)::int AS phase,
             e.cause::text, e.long, e.short, e.action_id, e.trade_id, e.exercise_id
      FROM ${entriesOf(at, change.filter, 'position', idOf(change))}`;
  });
}

export function cashEntriesOf(change: Seen<Change>, request: PageRequest): SeenPage<CashEntry> {
  const key = { seriesId: 'int', accountId: 'int', date: 'date', id: 'bigint' };
  return pageOfRows<CashEntry>(change.view, request, listName(change, 'cashEntries'), key, (at) => {
    return sql`
      SELECT e.id, e.transaction_id, e.series_id, e.account_id, e.date, e.kind::text, e.currency, e.amount::text,
             e.action_id, e.exercise_id
      FROM ${entriesOf(at, change.filter, 'cash', idOf(change))}`;
  });
}

/** A cancellation counts whatever its day: no later change will tell of it. */
export function ordersOfChange(change: Seen<Change>, request: PageRequest): SeenPage<OrderOnDay> {
  return pageOfRows<OrderOnDay>(change.view, request, listName(change, 'orders'), { id: 'int' }, (at) => {
    return sql`
      SELECT ${ORDER_COLUMNS}, x.date AS cancelled_on, x.action_id,
             CASE WHEN x.date IS NOT NULL THEN 'CANCELLED' WHEN s.expiry < ${at.asOf}::date THEN 'EXPIRED' ELSE 'RESTING' END AS status
      FROM ${ordersOf(at, change.filter, idOf(change))} JOIN series s ON s.id = o.series_id
      LEFT JOIN LATERAL (
        SELECT * FROM order_cancellation x WHERE x.order_id = o.id AND ${known(at, 'x')} ORDER BY x.date LIMIT 1) x ON TRUE`;
  });
}

export async function actionEventsOf(change: Seen<Change>): Promise<Seen<Action>[]> {
  const { view } = change;
  const query = sql`${actionEvents(view, sql`e.transaction_id = ${idOf(change)}`)} ORDER BY e.id`;
  return (await select<Action>(view.db, query)).map((event) => seen(view, event));
}
