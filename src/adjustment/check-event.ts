import { TERMS_OF } from '../domain/action-types.js';
import { checkCurrency } from '../domain/currency.js';
import { checkNotNegative, checkPositive, checkWhole, decimal } from '../domain/decimal.js';
import { type Field, refuse } from '../domain/refusal.js';
import { type ActionEvent, type ActionTerms, methodOf, nameType } from './action.js';

const MAY_BE_ZERO = new Set(['ordinaryAmount', 'dividendDisadvantage', 'cashPerShare', 'subscriptionPrice']);
const NOT_FIGURES = new Set(['currency', 'per', 'method', 'acquirerIsin', 'spunOffIsin', 'lastExpiry']);

export const MAX_MULTIPLIER = 1_000_000;
export const MAX_DECIMALS = 12;

/** Refuses figures that are impossible or that contradict the type. What is merely still unknown passes. */
export function checkEvent(event: ActionEvent): void {
  if (event.cumPrice !== undefined) checkPositive(event.cumPrice, 'cum price', ['input', 'cumPrice']);
  if (event.cashInLieuPrice !== undefined)
    checkNotNegative(event.cashInLieuPrice, 'cash-in-lieu price', ['input', 'cashInLieuPrice']);
  if (event.terms) checkTerms(event, event.terms);
  if (event.ratio !== undefined) checkRatio(event, event.ratio);
  for (const [name, value] of Object.entries(event.overrides ?? {})) {
    if (typeof value !== 'number') continue;
    const [least, most] = name === 'positionMultiplier' ? [1, MAX_MULTIPLIER] : [0, MAX_DECIMALS];
    checkWhole(value, least, most, `override ${name}`, ['input', 'overrides', name]);
  }
  if (event.overrides?.positionMultiplier !== undefined && methodOf(event) !== 'RATIO') {
    const field = ['input', 'overrides', 'positionMultiplier'];
    refuse('INVALID', `This ${nameType(event.type)} has no ratio, so it cannot multiply positions.`, field);
  }
}

function checkTerms(event: ActionEvent, terms: ActionTerms): void {
  const { type, effectiveDate } = event;
  // Rights that join the deliverable are a security like any other that is handed out.
  const delivered = type === 'RIGHTS_ISSUE' && methodOf(event) === 'PACKAGE';
  const wanted = delivered ? 'spinOff' : TERMS_OF[type];
  const given = Object.keys(terms).join(' and ');
  const figures = wanted && given === wanted ? terms[wanted] : undefined;
  if (!figures) {
    const takes = wanted
      ? `terms.${wanted}${delivered ? " at this venue, with the rights' own ISIN" : ''}`
      : 'no terms';
    refuse('INVALID', `The type ${type} takes ${takes}, but ${given || 'nothing'} was given.`, ['input', 'terms']);
  }
  const at = (name: string): Field => ['input', 'terms', given, name];
  for (const [name, value] of Object.entries<string>(figures)) {
    if (!NOT_FIGURES.has(name)) (MAY_BE_ZERO.has(name) ? checkNotNegative : checkPositive)(value, name, at(name));
  }

  const { shareRatio, capitalRepayment, specialDividend, cashOffer } = terms;
  if (cashOffer?.lastExpiry && cashOffer.lastExpiry < effectiveDate) {
    refuse(
      'INVALID',
      `Expiries cannot be brought forward to ${cashOffer.lastExpiry}, before the effective date ${effectiveDate}.`,
      at('lastExpiry'),
    );
  }
  if (shareRatio) {
    const { sharesBefore, sharesAfter } = shareRatio;
    const [sign, way] = type === 'REVERSE_SPLIT' ? [-1, 'fewer'] : [1, 'more'];
    if (decimal(sharesAfter).cmp(sharesBefore) !== sign) {
      const message = `A ${nameType(type)} leaves ${way} shares, but the terms turn ${sharesBefore} into ${sharesAfter}.`;
      refuse('INVALID', `${message} sharesAfter is the whole holding afterwards.`, at('sharesAfter'));
    }
  }
  if (capitalRepayment && !capitalRepayment.sharesBefore !== !capitalRepayment.sharesAfter) {
    refuse('INVALID', 'A consolidation needs both sharesBefore and sharesAfter.', at('sharesAfter'));
  }
  if (specialDividend?.currency !== undefined) {
    checkCurrency(specialDividend.currency, at('currency'));
    if (specialDividend.exchangeRate === undefined) {
      const message = `The dividend is declared in ${specialDividend.currency}, so give the notice's exchangeRate.`;
      refuse('INVALID', `${message} Leave currency out if it is the share's own.`, at('exchangeRate'));
    }
  }
}

function checkRatio(event: ActionEvent, ratio: string): void {
  const field = ['input', 'ratio'];
  checkPositive(ratio, 'ratio', field);
  const side = decimal(ratio).cmp(1);
  const must = (holds: boolean, where: string): void => {
    if (!holds) refuse('INVALID', `The ratio of this ${nameType(event.type)} must be ${where}, not ${ratio}.`, field);
  };
  if (methodOf(event) !== 'RATIO') {
    const message = `This ${nameType(event.type)} is not adjusted by a ratio, so ${ratio} would have no effect.`;
    if (side !== 0) refuse('INVALID', `${message} Leave the ratio out, and give its terms.`, field);
  } else if (event.type === 'REVERSE_SPLIT') must(side > 0, 'above 1');
  else if (event.type === 'STOCK_SPLIT' || event.type === 'BONUS_ISSUE') must(side < 0, 'below 1');
  else if (event.type !== 'CAPITAL_REPAYMENT' && event.type !== 'SHARE_OFFER') must(side <= 0, 'at most 1');
}
