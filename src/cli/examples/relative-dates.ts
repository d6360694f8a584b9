import { rulebookOf } from '../../adjustment/rulebooks/index.js';
import { addDays, type BusinessDate, yearOf } from '../../domain/business-date.js';
import { type Calendar, monthlyExpiry, previousBusinessDay } from '../../domain/calendar.js';

/**
 * `$day` is the venue's latest business day on or before `day`, and `$day-2` is two business days earlier.
 * `$expiry+3` is the monthly expiry three months on.
 */
export function relativeDate(text: string, day: BusinessDate, venue: string | undefined): BusinessDate {
  const match = /^\$(?:day(?:-(\d+))?|expiry\+(\d+))$/.exec(text);
  if (!match) throw new Error(`${text} is not a relative date. Write $day, $day-N or $expiry+N.`);
  if (venue === undefined) throw new Error(`${text} needs the file to name a calendar.`);
  const [, daysBack = '0', monthsOn] = match;
  const calendar: Calendar = { holidays: rulebookOf(venue).holidays, exceptions: new Map() };

  if (monthsOn !== undefined) return monthlyExpiry(calendar, yearOf(day), Number(day.slice(5, 7)) + Number(monthsOn));
  let date = previousBusinessDay(calendar, addDays(day, 1));
  for (let left = Number(daysBack); left > 0; left--) date = previousBusinessDay(calendar, date);
  return date;
}
