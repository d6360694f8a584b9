import { certain } from '../../domain/refusal.js';
import { type Balance, gross } from '../../ledger/positions/balances.js';
import { listPositions, type Position } from '../../ledger/positions/positions.js';
import { pagesOf } from '../pages.js';
import { readAhead } from '../read-ahead.js';
import type { NamedAccount, Selection } from '../selection.js';
import { factsLookup, type SeriesFacts } from '../series-facts.js';
import { seriesLayout } from './common-columns.js';
import { type Export, type Layout, layOut } from './layout.js';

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
  return layOut(layout, readAhead(lines(selection)), asOf);
}

async function* lines({ view, holders, contracts, accounts }: Selection): AsyncGenerator<Line[]> {
  const prepare = factsLookup<Position>(view);
  const pages = pagesOf(view, (request) => listPositions(view, { ...holders, ...contracts }, request));
  for await (const page of readAhead(pages)) {
    const seriesOf = await prepare(page);
    yield page.map((position) => ({
      account: certain(accounts.get(position.accountId), 'an account within scope'),
      series: seriesOf(position),
      balance: gross(position),
    }));
  }
}
