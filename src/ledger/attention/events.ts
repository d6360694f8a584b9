import { type ActionType, methodOf } from '../../adjustment/action.js';
import { deriveRatioIfKnown } from '../../adjustment/ratio.js';
import { allOf, arrayOf, given, selectValues, type Sql, sql, tableOf } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { groupBy } from '../../domain/collections.js';
import type { DecimalText } from '../../domain/decimal.js';
import type { Venue } from '../../domain/market.js';
import { Refusal } from '../../domain/refusal.js';
import { type Action, readActions } from '../actions/actions.js';
import { isStaff } from '../core/caller.js';
import { liveOn } from '../core/standing.js';
import { isHeld } from '../positions/held.js';
import { delivers } from '../reference/instruments.js';
import { type Inquiry, shared } from './check.js';

/** An action that is announced or applied. Its ratio is null where it has none, or none yet. */
export type Notice = Action & { ratio: DecimalText | null };

/** Venues give one event different names. */
const FAMILIES: Partial<Record<ActionType, ActionType>> = {
  BONUS_ISSUE: 'STOCK_SPLIT',
  REVERSE_SPLIT: 'STOCK_SPLIT',
  CAPITAL_REPAYMENT: 'SPECIAL_DIVIDEND',
  DELISTING: 'CASH_OFFER',
};

export function familyOf({ details }: Action): ActionType {
  return FAMILIES[details.type] ?? details.type;
}

/** The notices that meet a condition on `ca`, `e` and `r`, in order of effect. */
export async function readNoticesWhere({ onlooker, proposed }: Inquiry, condition: Sql): Promise<Notice[]> {
  const actions = await readActions(onlooker, allOf(sql`e.status IN ('ANNOUNCED', 'APPLIED')`, condition));
  return actions.map((action): Notice => {
    const details = action.id === proposed?.actionId ? proposed.details : action.details;
    return { ...action, details, effectiveDate: details.effectiveDate, ratio: ratioOf(details) };
  });
}

function onSharesAskedAbout({ instrumentId, sharesNoticed }: Inquiry): Sql {
  return allOf(
    given(instrumentId, (id) => sql`ca.instrument_id = ${id}`),
    given(sharesNoticed, (ids) => sql`ca.instrument_id = ANY (${arrayOf(ids)})`),
  );
}

/** By share, at every venue, in order of effect. */
export const readNotices = shared(async (inquiry): Promise<Map<number, Notice[]>> =>
  groupBy(await readNoticesWhere(inquiry, onSharesAskedAbout(inquiry)), (notice) => notice.instrumentId),
);

function ratioOf(details: Action['details']): DecimalText | null {
  try {
    return methodOf(details) === 'RATIO' ? (deriveRatioIfKnown(details)?.ratio ?? null) : null;
  } catch (error) {
    // Its own preview says what is wrong with it.
    if (error instanceof Refusal) return null;
    throw error;
  }
}

export interface Exposure {
  venue: Venue;
  instrumentId: number;
  effectiveDate: BusinessDate;
}

/** The events that reach a position in scope at their venue: one held on their eve or, if that is ahead, now. */
export async function whereHeld<T extends Exposure>({ onlooker, asOf }: Inquiry, events: readonly T[]): Promise<T[]> {
  if (events.length === 0) return [];
  const table = tableOf('event', events, {
    place: ['int', (_, index) => index],
    venue: ['text', (event) => event.venue],
    instrument_id: ['int', (event) => event.instrumentId],
    effective_date: ['date', (event) => event.effectiveDate],
  });
  const eve = sql`least(event.effective_date - 1, ${asOf}::date)`;
  const places = await selectValues<number>(
    onlooker.db,
    sql`
      SELECT place FROM ${table} WHERE (
        SELECT TRUE FROM series_terms t JOIN contract c ON c.id = t.contract_id
        WHERE ${delivers(sql`t`, sql`event.instrument_id`)} AND c.venue = event.venue AND t.expiry >= event.effective_date
          AND CASE WHEN ${liveOn(onlooker, 't', eve)} THEN ${isHeld(onlooker, sql`t.series_id`, eve)} END LIMIT 1)`,
  );
  const held = new Set(places);
  return events.filter((_, index) => held.has(index));
}

/** Those at the venue asked about, and for a member those that reach its own positions. */
export function ofConcern<T extends Exposure>(inquiry: Inquiry, events: readonly T[]): Promise<T[]> {
  const here = events.filter(({ venue }) => venue === (inquiry.venue ?? venue));
  return isStaff(inquiry.onlooker.caller) ? Promise.resolve(here) : whereHeld(inquiry, here);
}

export const readAnnounced = shared(async (inquiry): Promise<Notice[]> =>
  ofConcern(inquiry, await readNoticesWhere(inquiry, allOf(sql`e.status = 'ANNOUNCED'`, onSharesAskedAbout(inquiry)))),
);

/** Where a finding about an action belongs. */
export function about({ id, venue, instrumentId, effectiveDate }: Action): {
  actionId: number;
  venue: Venue;
  instrumentId: number;
  date: BusinessDate;
} {
  return { actionId: id, venue, instrumentId, date: effectiveDate };
}
