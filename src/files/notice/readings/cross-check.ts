import { type ActionEvent, methodOf } from '../../../adjustment/action.js';
import { basisOf } from '../../../adjustment/arithmetic.js';
import { checkEvent } from '../../../adjustment/check-event.js';
import { deriveRatioIfKnown } from '../../../adjustment/ratio.js';
import { rulebookOf } from '../../../adjustment/rulebooks/index.js';
import type { BusinessDate } from '../../../domain/business-date.js';
import { type Calendar, isBusinessDay, previousBusinessDay } from '../../../domain/calendar.js';
import { decimal, type DecimalText } from '../../../domain/decimal.js';
import { Refusal } from '../../../domain/refusal.js';
import { isPut } from '../candidates/amounts.js';
import type { Findings, NoticeDraft } from '../findings.js';
import { COUNT, MONEY, parseAmount, parseCount } from '../text/numbers.js';
import type { Passage } from '../text/passage.js';
import { gap, pattern } from '../text/pattern.js';

const REQUIRED = {
  noticeRef: 'reference',
  venue: 'venue',
  type: 'kind of event',
  isin: 'ISIN',
  effectiveDate: 'effective date',
};
const AMOUNTS = pattern`${MONEY}`;
const MULTIPLIED = pattern`positions${gap(40, 'Ratio')} multiplied by (?:a factor of )?(?<at>${COUNT})`;
const REMARKS: [RegExp, string][] = [
  [
    pattern`\ufffd|(?:price ?:?| of) (?![€£$])[^ -~]{1,3} ?\d`,
    'A character could not be read, so a value may be missing or cut short. Save the notice as UTF-8.',
  ],
  [
    pattern`(?:notice|circular) (?:replaces|supersedes|corrects|amends)|\bCorrection\b`,
    'This changes an earlier notice. Amend or correct that action rather than announce another.',
  ],
  [
    pattern`(?<!orders${gap(120, 'Ratio')})(?:has been|is|was) (?:cancell?ed|withdrawn|postponed)`,
    'Something is cancelled or postponed. Check that the event still takes place.',
  ],
  [
    pattern`(?:will|shall) not be adjusted|no adjustments? (?:will|shall) be made(?! to the lot)`,
    'Something is exempt from the adjustment. The draft does not say so; see leaveAlone and leaveExpiriesAlone.',
  ],
  [
    pattern`\bOnly the ${gap(80, 'Ratio')} will (?:lead to|result in) an adjustment`,
    'A contract follows only part of the event. Give it a ratio of its own under contracts.',
  ],
  [
    pattern`standard (?:contract|lot) size (?:will|shall) (?:change|be changed)`,
    'The standard lot changes, which an action does not record.',
  ],
];

/** The event, if the draft has all that decides its arithmetic. */
function eventOf(draft: NoticeDraft): ActionEvent | undefined {
  const { venue, type, effectiveDate = '2999-12-31' as BusinessDate } = draft;
  return venue && type ? { ...draft, venue, type, effectiveDate } : undefined;
}

function warnIfRefused<T>(findings: Findings, check: () => T): T | undefined {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return findings.warn(error.message);
  }
}

/** Runs the ledger's own checks on the figures. Returns the ratio, published or computed, if there is one. */
export function checkFigures(draft: NoticeDraft, body: Passage, findings: Findings): DecimalText | undefined {
  const published = draft.ratio === '0' ? undefined : draft.ratio;
  const event = eventOf(draft);
  if (!event) return published;
  const derivation = warnIfRefused(findings, () => (checkEvent(event), deriveRatioIfKnown(event)));
  const method = methodOf(event);
  if ((method === 'RATIO' || method === 'PACKAGE') && !draft.terms && !draft.ratio) {
    findings.warn('Neither the terms nor a ratio could be read. Enter one of them.');
  } else if (method === 'RATIO' && derivation === null && !draft.cumPrice && !draft.terms?.shareOffer) {
    findings.warn(
      'The notice gives no cum price yet, and so no ratio. Add cumPrice after the close of the last cum day.',
    );
  }

  const stated = body.first(MULTIPLIED);
  const multiplier = stated && derivation && warnIfRefused(findings, () => basisOf(event).multiplier);
  if (multiplier && String(multiplier) !== parseCount(stated.groups.at ?? '')) {
    const message = `Positions are to be multiplied by ${stated.groups.at}, but the ratio and the venue's rules give ${multiplier}.`;
    findings.warn(`${message} Check the ratio, or set overrides.positionMultiplier.`, stated.line);
  }
  return published ?? derivation?.ratio;
}

export function checkDates({ venue, effectiveDate, lastCumDate }: NoticeDraft, findings: Findings): void {
  if (!venue || !effectiveDate) return;
  const calendar: Calendar = { holidays: rulebookOf(venue).holidays, exceptions: new Map() };
  if (!isBusinessDay(calendar, effectiveDate))
    findings.warn(`The effective date ${effectiveDate} is not a business day at this venue.`);
  const before = previousBusinessDay(calendar, effectiveDate);
  if (lastCumDate && lastCumDate !== before) {
    findings.warn(
      `The last cum day is given as ${lastCumDate}, but the business day before ${effectiveDate} is ${before}.`,
    );
  }
}

/** Reports what the draft lacks, and what the notice has that the draft does not use. */
export function checkCompleteness(
  draft: NoticeDraft,
  body: Passage,
  findings: Findings,
  known: Partial<NoticeDraft> = {},
): void {
  for (const [field, name] of Object.entries(REQUIRED)) {
    if (!(field in draft) && !(field in known))
      findings.warn(`No ${name} could be read. Enter ${field} before announcing.`);
  }
  if (draft.type === 'ISIN_CHANGE' && !draft.newIsin) findings.warn('No new ISIN could be read. Enter newIsin.');
  if (draft.contracts.length === 0 && !known.venue) findings.warn('No contract codes could be read.');

  const used = new Set(findings.sources.map(({ value }) => value));
  if ((draft.type === 'CASH_OFFER' || draft.type === 'DELISTING') && !draft.seriesOverrides) {
    findings.warn('No fair values could be read. Give them as seriesOverrides before applying.');
  }
  for (const { text, line } of body.find(AMOUNTS, 200).filter((hit) => !isPut(hit))) {
    const value = parseAmount(text)?.value;
    // An amount may be in the draft in pence where the text has pounds, or the other way round.
    const scales = /£|GB[PX]|p$|pence/i.test(text) ? ['1', '100', '0.01'] : ['1'];
    if (!value || !scales.some((scale) => used.has(decimal(value).times(scale).toFixed())))
      findings.warn(`The amount ${text} is not in the draft. Check whether it should be.`, line);
    if (value) used.add(value);
  }
  for (const [remark, message] of REMARKS) {
    const hit = body.first(remark);
    if (hit) findings.warn(message, hit.line);
  }
}
