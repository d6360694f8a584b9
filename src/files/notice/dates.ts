import { type BusinessDate, dateOf } from '../../domain/business-date.js';
import { type Findings, firstOf, type Found } from './findings.js';
import type { Hit, Passage } from './passage.js';
import { gap, pattern, piece } from './pattern.js';

// English, and the Dutch of a notice's second copy.
const MONTHS = [
  'jan(?:uar[yi])?',
  'feb(?:ruar[yi])?',
  'mar(?:ch)?|maart',
  'apr(?:il)?',
  'may|mei',
  'jun[ei]?',
  'jul[yi]?',
  'aug(?:ust(?:us)?)?',
  'sep(?:t(?:ember)?)?',
  'o[ck]t(?:ober)?',
  'nov(?:ember)?',
  'dec(?:ember)?',
];
export const MONTH = piece`(?:${MONTHS.join('|')})(?![a-z])`;
const MONTH_NAMES = MONTHS.map((names) => new RegExp(piece`(?<![a-z])(?:${names})(?![a-z])`, 'i'));
const DAY = piece`\d{1,2}(?: ?(?:st|nd|rd|th))?`;
export const DATE = piece`(?:[a-z]{3,6}day,? )?\b(?:${DAY}\.?(?: of | |-)${MONTH}[.,]?[ -]\d{4}|${MONTH}\.? ${DAY}(?:, ?| )\d{4}|\d{4}-\d\d-\d\d|\d{1,2}[./-]\d{1,2}[./-]\d{4})(?!\d)`;

function monthIn(text: string): number {
  return MONTH_NAMES.findIndex((name) => name.test(text)) + 1;
}

/** Both exchanges put the day before the month. */
export function parseNoticeDate(text: string): BusinessDate | undefined {
  const numbers = (text.match(/\d{1,4}/g) ?? []).map(Number);
  if (numbers.length === 2) numbers.splice(1, 0, monthIn(text));
  if (/\d{4}-\d\d-\d\d/.test(text)) numbers.reverse();
  const [day = 0, month = 0, year = 0] = numbers;
  if (year < 1900 || year > 2999 || month < 1 || month > 12) return undefined;
  const date = dateOf(year, month, day);
  return Number(date.slice(8)) === day && Number(date.slice(5, 7)) === month ? date : undefined;
}

/** An expiry as tables head it: 203006, Jun30 or Jun-2030. */
export const EXPIRY = piece`(?<![\w.,])(?:20\d\d[-/]?(?:0[1-9]|1[0-2])|${MONTH}[ -]?(?:20)?\d\d)(?![.,-]?\w)`;

export function parseExpiry(text: string): string {
  if (/^\d/.test(text)) return `${text.slice(0, 4)}-${text.slice(-2)}`;
  return `20${text.slice(-2)}-${String(monthIn(text)).padStart(2, '0')}`;
}

const IS = piece`(?: ?:| will be| shall be| is| was)?(?: on)? ?`;
// Some PDFs give both labels first, then both dates.
const STACKED = pattern`Issue date ?:? Effective date ?:? ${DATE} (?<at>${DATE})`;
const EFFECTIVE = pattern`(?<!Issue date ?:? )Effective date${IS}(?<at>${DATE})`;
const EX_DATE = pattern`\bEx[- ]{0,2}(?:date|day)${IS}(?<at>${DATE})`;
const IN_PASSING = pattern`\beffective (?:on |from |as (?:of|from) )?(?<at>${DATE})`;
const LAST_CUM = pattern`Last cum[- ](?:trading )?(?:day|date)${IS}(?<at>${DATE})`;
const CUM_EVENING = pattern`(?:After the close of business|end of the trading session|Official closing (?:auction )?price${gap(120, 'Ratio')}) o[nf] (?<at>${DATE})`;

function datesOf(hits: readonly Hit[], findings: Findings): (Found<BusinessDate> | undefined)[] {
  return hits.map(({ groups: { at = '' }, line }) => {
    const value = parseNoticeDate(at);
    if (!value) return findings.warn(`"${at}" is not a calendar date.`, line);
    if (at.includes('/') && value.slice(8) <= '12' && value.slice(8) !== value.slice(5, 7)) {
      findings.warn(`"${at}" is read with the day first, as ${value}. Confirm it.`, line);
    }
    return { value, line };
  });
}

export function readEffectiveDate(body: Passage, findings: Findings): Found<BusinessDate> | undefined {
  const hits = firstOf([...body.find(STACKED), ...body.find(EFFECTIVE)], body.find(EX_DATE), body.find(IN_PASSING));
  return findings.agreed('effective date', datesOf(hits, findings));
}

export function readLastCumDate(body: Passage, findings: Findings): Found<BusinessDate> | undefined {
  return findings.agreed('last cum day', datesOf([...body.find(LAST_CUM), ...body.find(CUM_EVENING)], findings));
}
