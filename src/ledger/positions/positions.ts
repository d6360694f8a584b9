import { allOf, PREPARED, select, type Sql, sql } from '../../database/sql.js';
import { groupBy } from '../../domain/collections.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { isStaff } from '../core/caller.js';
import { known } from '../core/knowledge.js';
import { type Key, type SeenPage, type PageRequest, pageOfRows } from '../core/page.js';
import { batched, type Seen, seen, type View } from '../core/view.js';
import { type AccountFilter, accountsInScope, HOUSE } from '../reference/members.js';
import { seriesFound } from '../reference/search.js';
import { type SeriesFilter, seriesMatching } from '../reference/series.js';
import { type Balance, balances, closeOf } from './balances.js';
import { type Holding, holdingKey, inScope, scopeOf } from './scope.js';

export type Position = Holding & Balance;

export interface PositionFilter extends AccountFilter, SeriesFilter {
  search?: string;
  includeFlat?: boolean;
}

const KEY = { accountId: 'int', seriesId: 'int' };
const FIELDS = { accountId: sql`account_id`, seriesId: sql`series_id`, long: sql`long`, short: sql`short` };

export function listPositions(view: View, filter: PositionFilter, request: PageRequest): SeenPage<Position> {
  const rows = async (at: View, after: Key | null): Promise<Sql> => {
    const series = await seriesMatching(at, sql`p.series_id`, filter, 'ON_DAY');
    const found = filter.search === undefined ? null : await seriesFound(at, sql`p.series_id`, filter.search);
    const condition = allOf(
      accountsInScope(at, sql`p.account_id`, filter, after ? Number(after[0]) : undefined),
      // With no series to weigh, a walk of the primary key is always the plan.
      series || found ? allOf(series, found) : sql`${PREPARED} TRUE`,
      // A cursor is past the house already, and this bound would start the index scan in the cursor's place.
      !after && isStaff(at.caller) && filter.account === undefined && sql`p.account_id > ${HOUSE}`,
      filter.includeFlat
        ? sql`EXISTS (
            SELECT FROM position_entry e WHERE e.series_id = p.series_id AND e.account_id = p.account_id
              AND e.date <= ${at.asOf}::date AND ${known(at, 'e')})`
        : sql`(b.long <> 0 OR b.short <> 0)`,
    );
    return balances(at, closeOf(at.asOf), condition);
  };
  return pageOfRows<Position>(view, request, 'positions', KEY, rows, FIELDS);
}

const load = batched(async (view, keys: readonly string[]) => {
  const found = new Map<string, Position>();
  const wanted = keys
    .map((key) => key.split(' '))
    .map(([date, s, a]) => ({ date: date as BusinessDate, seriesId: Number(s), accountId: Number(a) }));
  for (const [date, holdings] of groupBy(wanted, (holding) => holding.date)) {
    const condition = allOf(inScope(scopeOf(holdings), 'p'), accountsInScope(view, sql`p.account_id`));
    for (const row of await select<Position>(view.db, balances(view, closeOf(date), condition))) {
      found.set(`${date} ${holdingKey(row)}`, row);
    }
  }
  return found;
});

/** One holding on the view's day; flat if it has no entries. */
export async function getPosition(view: View, { seriesId, accountId }: Holding): Promise<Seen<Position>> {
  const flat = { seriesId, accountId, long: 0, short: 0 };
  return seen(view, (await load(view, `${view.asOf} ${holdingKey(flat)}`)) ?? flat);
}
