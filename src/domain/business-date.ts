import { type Field, refuse } from './refusal.js';
import { quote } from './text.js';

/** A calendar day as YYYY-MM-DD, in no time zone. Text order is date order. */
export type BusinessDate = string & { readonly brand: 'BusinessDate' };

const DAY_MS = 86_400_000;

/** Before every date that the ledger accepts: "always" in storage. */
export const DAWN = '0001-01-01' as BusinessDate;

export function parseDate(text: string, field?: Field): BusinessDate {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  if (Number.isNaN(time) || dateOfInstant(new Date(time)) !== text) {
    refuse('INVALID', `${quote(text)} is not a calendar date. Write it as YYYY-MM-DD.`, field);
  }
  if (text < '1900' || text >= '3000') refuse('INVALID', `The date ${text} is outside the years 1900 to 2999.`, field);
  return text as BusinessDate;
}

/** RFC 3339, with its zone. */
export function parseInstant(text: string, field?: Field): Date {
  const [, date] = /^(\d{4}-\d\d-\d\d)T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/i.exec(text) ?? [];
  if (!date || Number.isNaN(Date.parse(text))) {
    refuse('INVALID', `${quote(text)} is not an instant. Write it as 2030-01-31T17:30:00Z.`, field);
  }
  parseDate(date, field);
  return new Date(text);
}

/** The day in UTC, whatever the zone of this process. */
export function dateOfInstant(instant: Date): BusinessDate {
  return instant.toISOString().slice(0, 10) as BusinessDate;
}

export function today(): BusinessDate {
  return dateOfInstant(new Date());
}

/** `month` runs from 1 to 12. */
export function dateOf(year: number, month: number, day: number): BusinessDate {
  return dateOfInstant(new Date(Date.UTC(year, month - 1, day)));
}

export function addDays(date: BusinessDate, days: number): BusinessDate {
  return dateOfInstant(new Date(Date.parse(date) + days * DAY_MS));
}

export function yearOf(date: BusinessDate): number {
  return Number(date.slice(0, 4));
}

export const MONDAY = 1;
const FRIDAY = 5;

/** 0 is Sunday. */
function weekdayOf(date: BusinessDate): number {
  return new Date(date).getUTCDay();
}

export function isWeekend(date: BusinessDate): boolean {
  return weekdayOf(date) % 6 === 0;
}

export function weekdayOnOrAfter(date: BusinessDate, weekday: number): BusinessDate {
  return addDays(date, (weekday - weekdayOf(date) + 7) % 7);
}

/** The standard monthly expiry, before any move for a holiday. */
export function thirdFriday(year: number, month: number): BusinessDate {
  return weekdayOnOrAfter(dateOf(year, month, 15), FRIDAY);
}
