import { addDays, type BusinessDate, dateOf, isWeekend, MONDAY, weekdayOnOrAfter } from '../../domain/business-date.js';
import { aroundEaster } from '../../domain/calendar.js';
import type { Rulebook } from '../rules.js';
import { euronext } from './euronext.js';

/** A bank holiday that falls on a weekend is taken on the next weekday. */
function observed(date: BusinessDate): BusinessDate {
  return isWeekend(date) ? weekdayOnOrAfter(date, MONDAY) : date;
}

function englishBankHolidays(year: number): BusinessDate[] {
  const christmas = observed(dateOf(year, 12, 25));
  const mondays = [dateOf(year, 5, 1), dateOf(year, 5, 25), dateOf(year, 8, 25)];
  return [
    observed(dateOf(year, 1, 1)),
    ...aroundEaster(year, [-2, 1]),
    ...mondays.map((date) => weekdayOnOrAfter(date, MONDAY)),
    christmas,
    observed(addDays(christmas, 1)),
  ];
}

export const iceFuturesEurope: Rulebook = {
  ...euronext,
  venue: 'ICE_FUTURES_EUROPE',
  name: 'ICE Futures Europe',
  holidays: englishBankHolidays,
  rules: { ...euronext.rules, ratioDecimals: 5 },
};
