import { rulebookOf } from '../../adjustment/rulebooks/index.js';
import { execute, insertInto, select, sql } from '../../database/sql.js';
import { addDays, type BusinessDate } from '../../domain/business-date.js';
import { type Calendar, isBusinessDay } from '../../domain/calendar.js';
import type { Venue } from '../../domain/market.js';
import { checkEach, refuse } from '../../domain/refusal.js';
import { known, type Reader } from '../core/knowledge.js';
import type { Write } from '../core/write.js';
import { lockVenue } from './contracts.js';

const MAX_SPAN_DAYS = 3660;

export async function readCalendar(reader: Reader, venue: Venue): Promise<Calendar> {
  const rows = await select<{ date: BusinessDate; open: boolean }>(
    reader.db,
    sql`SELECT x.date, x.open FROM calendar_exception x WHERE x.venue = ${venue} AND ${known(reader, 'x')} ORDER BY x.id`,
  );
  return { holidays: rulebookOf(venue).holidays, exceptions: new Map(rows.map(({ date, open }) => [date, open])) };
}

export async function businessDays(
  reader: Reader,
  venue: Venue,
  from: BusinessDate,
  to: BusinessDate,
): Promise<BusinessDate[]> {
  if (to < from || to > addDays(from, MAX_SPAN_DAYS)) {
    refuse('INVALID', `The period ${from} to ${to} must run forwards, for at most ${MAX_SPAN_DAYS} days.`, ['to']);
  }
  const calendar = await readCalendar(reader, venue);
  const days: BusinessDate[] = [];
  for (let day = from; day <= to; day = addDays(day, 1)) if (isBusinessDay(calendar, day)) days.push(day);
  return days;
}

/** Opens or closes days against the rulebook's calendar. Returns how many changed. */
export async function setBusinessDays(
  tx: Write,
  venue: Venue,
  days: readonly { date: BusinessDate; open: boolean }[],
): Promise<number> {
  await lockVenue(tx, venue);
  const calendar = await readCalendar(tx, venue);
  const wanted = new Map<BusinessDate, boolean>();
  checkEach(days, ({ date, open }, index) => {
    if (wanted.get(date) === !open) {
      refuse('CONFLICT', `${date} is given as both open and closed.`, ['input', index, 'open']);
    }
    wanted.set(date, open);
  });
  const changes = [...wanted].filter(([date, open]) => isBusinessDay(calendar, date) !== open);
  const [earliest] = changes.map(([date]) => date).sort();
  if (!earliest) return 0;

  // Margin runs from one business day to the next, so moving a day would change what has been paid.
  const [margined] = await select<{ date: BusinessDate }>(
    tx.db,
    sql`
      SELECT m.date FROM margin_day m JOIN series s ON s.id = m.series_id JOIN contract c ON c.id = s.contract_id
      WHERE c.venue = ${venue} AND m.date >= ${earliest}::date LIMIT 1`,
  );
  if (margined) {
    const message = `Variation margin is booked at ${venue} for ${margined.date}, so ${earliest} can no longer change.`;
    refuse('LATER_ACTIVITY', message, ['input']);
  }
  const transactionId = await tx.record();
  return execute(
    tx.db,
    insertInto('calendar_exception', changes, {
      venue: ['text', () => venue],
      date: ['date', ([date]) => date],
      open: ['boolean', ([, open]) => open],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
}
