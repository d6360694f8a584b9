import { select, type Sql, sql } from '../../database/sql.js';
import { type Action, actionEvents } from '../actions/actions.js';
import { CASH_COLUMNS, CASH_KEY, type CashEntry } from '../positions/cash.js';
import { type PageRequest, pageOfRows, type SeenPage } from '../core/page.js';
import { type Seen, seen } from '../core/view.js';
import { type OrderOnDay, selectOrders } from '../trades/orders.js';
import { ENTRY_COLUMNS, ENTRY_KEY, type JournalEntry } from '../positions/journal.js';
import type { Change } from './changes.js';
import { entriesOf, ordersOf } from '../positions/written.js';

const idOf = ({ transactionId }: Change): Sql => sql`${transactionId}::bigint`;

/** Each change has lists of its own, so a page cursor of one is refused by another. */
function listName({ view, transactionId }: Seen<Change>, list: string): string {
  return `${list} of ${view.ledger.seal.alias('change', transactionId)}`;
}

export function journalEntriesOf(change: Seen<Change>, request: PageRequest): SeenPage<JournalEntry> {
  return pageOfRows<JournalEntry>(change.view, request, listName(change, 'journalEntries'), ENTRY_KEY, (at) => {
    return sql`SELECT ${ENTRY_COLUMNS} FROM ${entriesOf(at, change.filter, 'position', idOf(change))}`;
  });
}

export function cashEntriesOf(change: Seen<Change>, request: PageRequest): SeenPage<CashEntry> {
  return pageOfRows<CashEntry>(change.view, request, listName(change, 'cashEntries'), CASH_KEY, (at) => {
    return sql`SELECT ${CASH_COLUMNS} FROM ${entriesOf(at, change.filter, 'cash', idOf(change))}`;
  });
}

/** A cancellation counts whatever its day: no later change will tell of it. */
export function ordersOfChange(change: Seen<Change>, request: PageRequest): SeenPage<OrderOnDay> {
  return pageOfRows<OrderOnDay>(change.view, request, listName(change, 'orders'), { id: 'int' }, (at) => {
    return selectOrders(at, ordersOf(at, change.filter, idOf(change)));
  });
}

export async function actionEventsOf(change: Seen<Change>): Promise<Seen<Action>[]> {
  const { view } = change;
  const query = sql`${actionEvents(view, sql`e.transaction_id = ${idOf(change)}`)} ORDER BY e.id`;
  return (await select<Action>(view.db, query)).map((event) => seen(view, event));
}
