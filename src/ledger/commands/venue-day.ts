import { unknownHolidayWarnings } from '../../adjustment/venue-warnings.js';
import { allOf, given, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import type { Isin } from '../../domain/isin.js';
import type { Venue } from '../../domain/market.js';
import type { Field } from '../../domain/refusal.js';
import { warnOfFindings } from '../attention/attention.js';
import type { Write } from '../core/write.js';
import { isOrWasOn, lockVenue } from '../reference/contracts.js';
import { requireInstrumentId } from '../reference/instruments.js';

/** What margin and expiries are booked for: a venue's day, or one share's part of it. */
export interface VenueDay {
  venue: Venue;
  date: BusinessDate;
  isin?: Isin;
}

/** Locks its contracts, and returns a condition on terms `t` and their contract `c`. An old ISIN finds what was on it. */
export async function lockVenueDay(tx: Write, { venue, isin }: VenueDay, path: Field = []): Promise<Sql> {
  const instrumentId = isin && (await requireInstrumentId(tx, isin, [...path, 'isin']));
  await lockVenue(tx, venue, instrumentId);
  return allOf(
    sql`c.venue = ${venue}`,
    given(instrumentId, (id) => isOrWasOn(tx, 'series', id)),
  );
}

/** "at EUREX", with the share if one was named. */
export function namePlace({ venue, isin }: VenueDay): string {
  return isin ? `on ${isin} at ${venue}` : `at ${venue}`;
}

/** What makes settling a day in some series look unsafe. Only `dayClose` holds a share back. */
export async function warnOfUnsafeDay(
  tx: Write,
  { venue, date, isin }: VenueDay,
  seriesIds: readonly number[],
): Promise<void> {
  for (const warning of unknownHolidayWarnings(venue, date)) tx.warnings.add(warning);
  const instrumentId = isin && (await requireInstrumentId(tx, isin, ['isin']));
  await warnOfFindings(
    tx,
    ['ACTION_MISSING_AT_VENUE', 'PRICE_JUMP', 'MARGIN_NOT_RUN'],
    { asOf: date, since: date, venue, instrumentId, seriesIds, sharesPriced: [] },
    (item) => (item.kind === 'MARGIN_NOT_RUN' ? item.date < date : item.date <= date),
  );
}
