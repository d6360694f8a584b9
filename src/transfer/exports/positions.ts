import { certain } from '../../domain/refusal.js';
import { type Balance, gross } from '../../ledger/positions/balances.js';
import { listPositions, type Position } from '../../ledger/positions/positions.js';
import { getSeries } from '../../ledger/reference/series.js';
import { type Export, type Layout, layOut } from './layout.js';
import { pageSize, pagesOf } from './pages.js';
import { fitsContracts, type NamedAccount, type Selection } from './selection.js';
import { factsOf, pageLookup, seriesLayout, type SeriesFacts } from './series-facts.js';

interface Line {
  account: NamedAccount;
  series: SeriesFacts;
  balance: Balance;
}

export function exportPositions(selection: Selection): Export {
  const { asOf } = selection.view;
  const layout: Layout<Line> = {
    date: ['date', () => asOf],
    member: ['text', ({ account }) => account.member],
    account: ['text', ({ account }) => account.code],
    ...seriesLayout(({ series }: Line) => series),
    long: ['integer', ({ balance }) => balance.long],
    short: ['integer', ({ balance }) => balance.short],
    net: ['integer', ({ balance }) => balance.long - balance.short],
  };
  return layOut(layout, lines(selection), asOf);
}

async function* lines(selection: Selection): AsyncGenerator<Line[]> {
  const { view, holders, contracts, accounts } = selection;
  const sift = await isCheaperToSift(selection);
  const prepare = pageLookup(
    view,
    ({ seriesId }: Position) => seriesId,
    async (at, { seriesId }) => {
      const series = await getSeries(at, seriesId);
      return (!sift || fitsContracts(selection, series)) && factsOf(series);
    },
  );
  const filter = sift ? holders : { ...holders, ...contracts };
  for await (const page of pagesOf(view, (request) => listPositions(view, filter, request))) {
    const seriesOf = await prepare(page);
    const found: Line[] = [];
    for (const position of page) {
      const [series, account] = [seriesOf(position), accounts.get(position.accountId)];
      if (series)
        found.push({ account: certain(account, 'an account within scope'), series, balance: gross(position) });
    }
    yield found;
  }
}

/** Roughly how many rows PostgreSQL can sort in the time that it takes to bring one here. */
const FETCH_COST = 10;

/**
 * Positions are indexed by account. Under a contract filter PostgreSQL may sort all that match again for every page,
 * so where many do, it is quicker to walk the index once and drop the others here.
 */
async function isCheaperToSift({ view, holders, contracts }: Selection): Promise<boolean> {
  if (Object.values(contracts).every((value) => value === undefined)) return false;
  const matching = await listPositions(view, { ...holders, ...contracts }, { first: 0 }).count();
  const pagesReread = matching / pageSize(view) / 2;
  if (pagesReread <= FETCH_COST) return false;
  return matching * pagesReread > FETCH_COST * (await listPositions(view, holders, { first: 0 }).count());
}
