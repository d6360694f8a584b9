import { rulebookOf } from '../../adjustment/rulebooks/index.js';
import { addDays, type BusinessDate, today } from '../../domain/business-date.js';
import { isBusinessDay } from '../../domain/calendar.js';
import { distinct, groupBy } from '../../domain/collections.js';
import type { Venue } from '../../domain/market.js';
import { listSome } from '../../domain/text.js';
import type { Write } from '../core/write.js';
import { readCalendar } from '../reference/calendars.js';

// A likely slip in a date is a warning, since the date may be meant. `what` starts the sentence.

interface Dated {
  venue: Venue;
  date: BusinessDate;
}

function notYetCome(dates: readonly BusinessDate[]): BusinessDate[] {
  // East of Greenwich, tomorrow may have begun.
  const tomorrow = addDays(today(), 1);
  return distinct(dates).filter((date) => date > tomorrow);
}

export function warnOfFutureDays(tx: Write, what: string, dates: readonly BusinessDate[]): void {
  const ahead = notYetCome(dates);
  if (ahead.length > 0)
    tx.warnings.add(`${what} is dated ${listSome(ahead.sort())}, which has not come yet. Check the date.`);
}

/** A quick write spends no statement on it, so it knows only the rulebook's calendar. */
export async function warnOfOddDays(tx: Write, what: string, records: readonly Dated[]): Promise<void> {
  warnOfFutureDays(
    tx,
    what,
    records.map(({ date }) => date),
  );
  for (const [venue, own] of groupBy(records, (record) => record.venue)) {
    const calendar = tx.quick
      ? { holidays: rulebookOf(venue).holidays, exceptions: new Map() }
      : await readCalendar(tx, venue);
    const closed = distinct(own.map(({ date }) => date)).filter((date) => !isBusinessDay(calendar, date));
    if (closed.length > 0) {
      tx.warnings.add(
        `${what} is dated ${listSome(closed.sort())}, which is not a business day at ${venue}. Check the date, or open that day with businessDaysSet.`,
      );
    }
  }
}
