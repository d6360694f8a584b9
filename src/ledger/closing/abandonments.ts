import { arrayOf, select, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { checkWhole } from '../../domain/decimal.js';
import { MAX_QUANTITY, nameSeries, type SeriesRef } from '../../domain/market.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { termsOn } from '../core/standing.js';
import type { Write } from '../core/write.js';
import { type Balance, balances, closeOf } from '../positions/balances.js';
import { accountResolver, HOUSE } from '../reference/members.js';
import { seriesResolver } from '../reference/series-refs.js';
import { type Series, SERIES_TABLES } from '../reference/series.js';
import { type Abandoned, abandonedIn, expiryBooked } from '../settlement/runs.js';

export interface AbandonInput {
  account: string;
  series: SeriesRef;
  quantity: number;
}

export interface Abandonment {
  series: Series;
  accountId: number;
  quantity: number;
}

/** Checks what holders abandon, in the series that meet a condition. Returns those whose expiry is still to be booked. */
export async function checkAbandonments(
  tx: Write,
  inputs: readonly AbandonInput[],
  here: Sql,
  date: BusinessDate,
): Promise<Abandonment[]> {
  if (inputs.length === 0) return [];
  const at = (index: number, name: string): Field => ['input', 'abandon', index, name];
  const resolver = await seriesResolver(
    tx,
    inputs.map(({ series }) => series),
  );
  const account = await accountResolver(
    tx,
    inputs.map((input) => input.account),
  );
  const named = new Set<string>();
  const all = checkEach(inputs, (input, index) => {
    checkWhole(input.quantity, 1, MAX_QUANTITY, 'quantity to abandon', at(index, 'quantity'));
    const series = resolver.any(input.series, date, at(index, 'series'));
    if (series.kind !== 'OPTION' || series.expiry > date || series.closedOut) {
      refuse(
        'INVALID',
        `${nameSeries(series)} is not an option that expires by ${date}, so there is nothing to abandon.`,
        at(index, 'series'),
      );
    }
    const accountId = account(input.account, series.expiry, at(index, 'account')).id;
    if (accountId === HOUSE) {
      const message = `${input.account} is the clearing house, whose long is always exercised with the rest. Name a member's account.`;
      refuse('INVALID', message, at(index, 'account'));
    }
    if (named.has(`${series.id} ${accountId}`)) {
      refuse(
        'INVALID',
        `${quote(input.account)} abandons ${nameSeries(series)} twice. Give the total once.`,
        at(index, 'account'),
      );
    }
    named.add(`${series.id} ${accountId}`);
    return { series, accountId, quantity: input.quantity, account: input.account };
  });

  const states = await select<{ id: number; booked: boolean; abandoned: Abandoned | null }>(
    tx.db,
    sql`
      SELECT s.id, ${expiryBooked(tx)} AS booked, ${abandonedIn(tx)} AS abandoned FROM ${SERIES_TABLES}
      WHERE s.id = ANY (${arrayOf(all.map(({ series }) => series.id))}) AND ${termsOn(tx, 'series', 't', date)} AND ${here}`,
  );
  const held = await select<{ seriesId: number; accountId: number } & Balance>(
    tx.db,
    balances(
      tx,
      closeOf(date),
      sql`p.series_id = ANY (${arrayOf(states.map(({ id }) => id))}) AND p.account_id = ANY (${arrayOf(all.map((one) => one.accountId))})`,
    ),
  );
  return checkEach(all, ({ account: code, ...one }, index) => {
    const { series, accountId, quantity } = one;
    const name = nameSeries(series);
    const state =
      states.find(({ id }) => id === series.id) ??
      refuse('INVALID', `${name} is not part of this close.`, at(index, 'series'));
    if (state.booked) {
      if (state.abandoned?.[accountId] === quantity) return [];
      const message = `The expiry of ${name} is booked, without that abandonment. Take it back with expiryCancel, and close the day again.`;
      refuse('CONFLICT', message, at(index, 'series'));
    }
    const long = held.find((row) => row.seriesId === series.id && row.accountId === accountId)?.long ?? 0;
    if (quantity > long)
      refuse(
        'INSUFFICIENT_POSITION',
        `${quote(code)} is long ${long} of ${name}, and cannot abandon ${quantity}.`,
        at(index, 'quantity'),
      );
    return one;
  }).flat();
}

/** What is abandoned in one series. */
export function abandonedOf(abandonments: readonly Abandonment[] = []): Abandoned {
  return Object.fromEntries(abandonments.map(({ accountId, quantity }) => [accountId, quantity]));
}
