import { arrayOf, select, selectValues, sql } from '../../database/sql.js';
import { type BusinessDate, today } from '../../domain/business-date.js';
import { isBusinessDay } from '../../domain/calendar.js';
import { refuse } from '../../domain/refusal.js';
import { checkReason } from '../../domain/text.js';
import { checkNoneWaiting } from '../actions/actions.js';
import { priceOn } from '../actions/cum-prices.js';
import { liveOn, standing, withdraw } from '../core/standing.js';
import { nothingToDo, type Write } from '../core/write.js';
import { readCalendar } from '../reference/calendars.js';
import { SERIES_TABLES } from '../reference/series.js';
import { replay } from '../replay/replay.js';
import { expiryBooked, insertMarginRuns, LAST_LISTING, marginRun } from '../settlement/runs.js';
import { lockVenueDay, namePlace, type VenueDay, warnOfUnsafeDay } from './venue-day.js';

/** Books a day's variation margin for the futures not yet margined that day. Returns the cash entries written. */
export async function bookVariationMargin(tx: Write, day: VenueDay): Promise<number> {
  const { venue, date } = day;
  const here = await lockVenueDay(tx, day);
  if (!isBusinessDay(await readCalendar(tx, venue), date))
    refuse('INVALID', `${date} is not a business day at ${venue}.`, ['date']);
  const futures = await select<{ id: number; settled: boolean }>(
    tx.db,
    sql`
      SELECT s.id, ${marginRun(tx, date)} OR (t.expiry = ${date}::date AND ${expiryBooked(tx)}) AS settled
      FROM ${SERIES_TABLES} WHERE ${here} AND c.kind <> 'OPTION' AND ${liveOn(tx, 't', date)}`,
  );
  if (futures.length === 0)
    return nothingToDo(tx, `No future ${namePlace(day)} is live on ${date}, so there is nothing to margin.`);
  const seriesIds = futures.filter(({ settled }) => !settled).map(({ id }) => id);
  if (seriesIds.length === 0) return nothingToDo(tx, `Margin ${namePlace(day)} for ${date} was booked before.`);
  await checkNoneWaiting(tx, seriesIds, date);
  if (date > today()) await checkPriced(tx, date, seriesIds);

  await tx.record({ reference: `${venue} ${date}` });
  await insertMarginRuns(tx, date, seriesIds);
  const { written } = await replay(tx, { changed: 'MARGIN_RUN', seriesIds, from: date, to: date }, { carries: [] });
  await warnOfUnsafeDay(tx, day, seriesIds);
  return (
    written.cash ||
    nothingToDo(
      tx,
      `Margin ${namePlace(day)} for ${date} is run, and no cash is due: nothing is held, or no price moved.`,
    )
  );
}

/** A mistyped day would make every trade before it a late one. */
async function checkPriced(tx: Write, date: BusinessDate, seriesIds: readonly number[]): Promise<void> {
  const priced = sql`SELECT s.id FROM unnest(${arrayOf(seriesIds)}) s (id) WHERE ${priceOn(tx, date)} IS NOT NULL LIMIT 1`;
  if ((await select(tx.db, priced)).length === 0) {
    refuse('INVALID', `${date} has not come yet and has no settlement price. Check the date.`, ['date']);
  }
}

/** Takes back a day's run and its cash. Returns in how many series. */
export async function cancelVariationMargin(tx: Write, day: VenueDay, givenReason: string): Promise<number> {
  const reason = checkReason(givenReason);
  const { venue, date } = day;
  const here = await lockVenueDay(tx, day);
  const seriesIds = await selectValues<number>(
    tx.db,
    sql`SELECT DISTINCT s.id FROM ${SERIES_TABLES} WHERE ${here} AND (${standing(tx, 'series_terms', 't')} OR ${LAST_LISTING}) AND ${marginRun(tx, date)}`,
  );
  if (seriesIds.length === 0) return nothingToDo(tx, `No margin run ${namePlace(day)} stands for ${date}.`);

  await tx.record({ reference: `${venue} ${date}`, reason });
  await withdraw(tx, 'margin_day', sql`w.series_id = ANY (${arrayOf(seriesIds)}) AND w.date = ${date}::date`);
  const occasion = { why: `The margin run of ${date} at ${venue} was cancelled.`, corrects: true, carries: [] };
  await replay(tx, { changed: 'MARGIN_RUN', seriesIds, from: date, to: date }, occasion);
  return seriesIds.length;
}
