import { addDays, type BusinessDate, dateOf } from '../../domain/business-date.js';
import { refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { fold } from './cells.js';
import type { Reading } from './reading.js';

/** Longer text is refused unread, so no input costs more than a constant. */
const MAX_LENGTH = 60;
/** Two-digit years run from 1970 to 2069. */
const PIVOT = 70;

const MONTHS = new Map<string, number>([
  ['sept', 9],
  ['mrz', 3],
]);
for (const language of ['en', 'nl', 'de', 'fr', 'pt', 'nb']) {
  for (const month of ['long', 'short'] as const) {
    const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
    for (let i = 0; i < 12; i++) MONTHS.set(fold(format.format(Date.UTC(2001, i, 1))), i + 1);
  }
}

const TIME =
  /(?:T|,? )([01]?\d|2[0-3]):([0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)?(?: ?([AP])M)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?,? /i;

function dayOf(yearText = '', month: string | number = '', day = ''): BusinessDate | undefined {
  if (!/^(\d\d|(19|2\d)\d\d)$/.test(yearText) || !/^\d\d?$/.test(day)) return undefined;
  const short = Number(yearText);
  const year = yearText.length === 4 ? short : short + (short < PIVOT ? 2000 : 1900);
  const date = dateOf(year, Number(month), Number(day));
  return Number(date.slice(5, 7)) === Number(month) && Number(date.slice(8)) === Number(day) ? date : undefined;
}

/** The day of a spreadsheet's day number. The first sixty of the 1900 system count a day that never was. */
export function dateOfSerial(serial: number, date1904: boolean): BusinessDate | undefined {
  if (!(serial >= 61 && serial < 400_000)) return undefined;
  // Half a second, as arithmetic can leave midnight just short of its day.
  return addDays(date1904 ? dateOf(1904, 1, 1) : dateOf(1899, 12, 30), Math.floor(serial + 0.5 / 86_400));
}

/** A date as people write it. "01/02/2019" has two readings, and "20/05/2019" has one. */
export function readDate(text: string, date1904 = false): Reading<BusinessDate> {
  return (
    (text.length <= MAX_LENGTH ? readings(withoutTime(text), date1904) : undefined) ??
    refuse('INVALID', `${quote(text)} is not a calendar date. Write it as YYYY-MM-DD.`)
  );
}

function withoutTime(text: string): string {
  const spaced = text.replace(/\s+/g, ' ').replace(/[‐-–]/g, '-');
  const [time = '', digits, , half, zone = ''] = TIME.exec(spaced) ?? [];
  const hour = Number(digits) + (half?.toUpperCase() === 'P' && Number(digits) < 12 ? 12 : 0);
  // Local midnight, written in UTC, falls on the evening before.
  if (/^(Z|UTC|\+00(:?00)?)$/i.test(zone) && hour >= 22) {
    refuse('INVALID', `${quote(text)} may be the next day at the venue. Write the business day as YYYY-MM-DD.`);
  }
  return spaced.slice(0, spaced.length - time.length).replace(WEEKDAY, '');
}

function readings(text: string, date1904: boolean): Reading<BusinessDate> | undefined {
  const only = (value: BusinessDate | undefined): Reading<BusinessDate> | undefined => value && { value };
  if (/^\d{8}$/.test(text)) return only(dayOf(text.slice(0, 4), text.slice(4, 6), text.slice(6)));
  // Day numbers from 1982 to 2091: any other number is more likely a slip than a date.
  if (/^[3-6]\d{4}([.,]\d+)?$/.test(text)) return only(dateOfSerial(Number(text.replace(',', '.')), date1904));

  const [, a = '', mark, b, c = ''] = /^(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})$/.exec(text) ?? [];
  if (a.length === 4) return only(dayOf(a, b, c));
  if (mark) {
    const [dmy, mdy, ymd] = [dayOf(c, b, a), dayOf(c, a, b), mark === '-' ? dayOf(a, b, c) : undefined];
    if (dmy === mdy && (ymd ?? dmy) === dmy) return only(dmy);
    return { by: { ...(dmy && { dmy }), ...(mdy && { mdy }), ...(ymd && { ymd }) } };
  }

  const words = text.replace(/(?<=\d)(st|nd|rd|th)\b/i, '');
  const [, first, name, last] = /^(\d{1,4})[-/. ]{0,2}(\p{L}+)[-/., ]{0,2}(\d{1,4})$/u.exec(words) ?? [];
  if (name) {
    const month = MONTHS.get(fold(name));
    return only(first?.length === 4 ? dayOf(first, month, last) : dayOf(last, month, first));
  }
  const [, leading = '', day, year] = /^(\p{L}+)[-/. ]{1,2}(\d\d?)[-/, ]{1,2}(\d{2,4})$/u.exec(words) ?? [];
  return only(dayOf(year, MONTHS.get(fold(leading)), day));
}

/** YYYY-MM, for text that names a month and no day: 201906, 2019-06, 06/2019, Jun-19, JUN19. */
export function readMonth(text: string): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const { year, month, name } =
    (
      /^(?<year>\d{4})[-/. ]?(?<month>\d\d)$/.exec(text) ??
      /^(?<month>\d\d?)[-/. ](?<year>\d{4})$/.exec(text) ??
      /^(?<name>\p{L}+)[-/. ']{0,2}(?<year>\d{2,4})$/u.exec(text)
    )?.groups ?? {};
  return dayOf(year, name ? MONTHS.get(fold(name)) : month, '1')?.slice(0, 7);
}
