import { arrayOf, select, sql, type Sql } from '../../database/sql.js';
import { type BusinessDate, today } from '../../domain/business-date.js';
import { refuse } from '../../domain/refusal.js';
import { checkReason } from '../../domain/text.js';
import { checkNoneWaiting } from '../actions/actions.js';
import { liveOn, termsOn, withdraw } from '../core/standing.js';
import { nothingToDo, type Write } from '../core/write.js';
import { SERIES_TABLES } from '../reference/series.js';
import type { Reach } from '../replay/reach.js';
import { replay } from '../replay/replay.js';
import { expiryBooked, expiryRecords, insertExpiries } from '../settlement/runs.js';
import { lockVenueDay, namePlace, type VenueDay, warnOfUnsafeDay } from './venue-day.js';
import { warnOfLapses } from './lapses.js';

/**
 * Closes every series that expired on or before a day, each on its own expiry, and returns how many. Futures get
 * their final settlement; options that were not exercised lapse.
 */
export async function bookExpiry(tx: Write, day: VenueDay): Promise<number> {
  const { venue, date } = day;
  if (date > today()) refuse('INVALID', `${date} has not come yet. Book an expiry on or after its day.`, ['date']);
  const here = await lockVenueDay(tx, day);
  const expired = await readExpiring(
    tx,
    sql`${here} AND t.expiry <= ${date}::date AND ${liveOn(tx, 't', sql`t.expiry`)} AND NOT ${expiryBooked(tx)}`,
  );
  if (!expired) return nothingToDo(tx, `No series ${namePlace(day)} that expired by ${date} is left to close.`);
  await checkNoneWaiting(tx, expired.seriesIds, date);

  await tx.record({ reference: `${venue} ${date}` });
  await insertExpiries(
    tx,
    expired.seriesIds.map((seriesId) => ({ seriesId, date })),
  );
  await replay(tx, expired, { carries: [] });
  await warnOfUnsafeDay(tx, day, expired.seriesIds);
  await warnOfLapses(tx, expired.seriesIds);
  return expired.seriesIds.length;
}

/** Takes back the expiries of a day, and those that were booked up to it. Returns of how many series. */
export async function cancelExpiry(tx: Write, day: VenueDay, givenReason: string): Promise<number> {
  const reason = checkReason(givenReason);
  const { venue, date } = day;
  const here = await lockVenueDay(tx, day);
  const booked = sql`EXISTS (SELECT FROM ${expiryRecords(tx)} AND ${date}::date IN (x.date, t.expiry))`;
  // Earlier terms may bear a day from which a merger has brought the expiry forward.
  const last = termsOn(tx, 'series', 't', sql`t.expiry`);
  const expired = await readExpiring(tx, sql`${here} AND ${last} AND ${booked}`);
  if (!expired) return nothingToDo(tx, `No expiry ${namePlace(day)} stands for ${date}.`);

  await tx.record({ reference: `${venue} ${date}`, reason });
  await withdraw(tx, 'series_expiry', sql`w.series_id = ANY (${arrayOf(expired.seriesIds)})`);
  await replay(tx, expired, { why: `The expiry of ${date} at ${venue} was cancelled.`, corrects: true, carries: [] });
  return expired.seriesIds.length;
}

/** The series whose terms `t` meet a condition, as the reach of their expiry. */
async function readExpiring(tx: Write, condition: Sql): Promise<Reach | undefined> {
  const query = sql`SELECT DISTINCT s.id, t.expiry FROM ${SERIES_TABLES} WHERE ${condition} ORDER BY t.expiry, s.id`;
  const series = await select<{ id: number; expiry: BusinessDate }>(tx.db, query);
  return series[0] && { changed: 'EXPIRY', from: series[0].expiry, seriesIds: series.map(({ id }) => id) };
}
