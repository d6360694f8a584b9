import { distinct, groupBy, indexBy } from '../domain/collections.js';
import { decimal } from '../domain/decimal.js';
import { nameSeries } from '../domain/market.js';
import { certain } from '../domain/refusal.js';
import { listSome } from '../domain/text.js';
import type { ActionDetails } from './action.js';
import type { Basis } from './arithmetic.js';
import type { Book, BookSeries } from './book.js';
import type { Override } from './overrides.js';
import type { SeriesPlan } from './plan.js';
import { rulebookOf } from './rulebooks/index.js';

const FAR_OFF_PERCENT = 5;

/** Further off than another way of rounding would put it, so more likely a slip of the pen. */
function isFarOff({ name, value, instead }: Override): boolean {
  if (instead === null || (name !== 'adjustedStrike' && name !== 'adjustedLotSize')) return false;
  return decimal(value).minus(instead).abs().times(100).gt(decimal(instead).times(FAR_OFF_PERCENT));
}

/** What an operator should know before applying, though none of it stops the action. */
export function planWarnings(action: ActionDetails, book: Book, basis: Basis, plans: readonly SeriesPlan[]): string[] {
  const rulebook = rulebookOf(action.venue);
  const byId = indexBy(book.series, ({ id }) => id);
  const before = (plan: SeriesPlan): BookSeries => certain(byId.get(plan.seriesId), 'a planned series');
  const warnings: string[] = [];
  const warn = (items: string[], sentence: (list: string) => string): void => {
    if (items.length > 0) warnings.push(sentence(listSome(items)));
  };

  if (plans.length === 0) warnings.push(`${book.isin} has no live series at ${rulebook.name}.`);
  if (basis.derivation.source === 'PUBLISHED' && action.terms) {
    warnings.push('The published ratio could not be checked against the terms, as a price is missing.');
  }
  warn(
    (action.contracts ?? []).map(({ code }) => code).filter((code) => !book.contracts.some((c) => c.code === code)),
    (list) => `The notice names contracts that the ledger does not have on this share: ${list}.`,
  );
  warn(
    plans
      .filter(({ pricing, valuation }) => pricing.equalisation && valuation.cashPerContract === null)
      .map((plan) => nameSeries(before(plan))),
    (list) => `Equalisation is pending, for want of a settlement price on ${book.lastCumDate}, in ${list}.`,
  );
  warn(
    plans
      .filter(
        ({ pricing, valuation }) =>
          pricing.referenceDecimals !== undefined && pricing.ratio !== '1' && !valuation.exPrice,
      )
      .map((plan) => nameSeries(before(plan))),
    (list) => `The reference price is pending, for want of a settlement price on ${book.lastCumDate}, in ${list}.`,
  );
  const publishedLot = (plan: SeriesPlan): boolean => plan.overrides.some(({ name }) => name === 'adjustedLotSize');
  const overridden = new Set(plans.filter(publishedLot).map((plan) => before(plan).code));
  warn(
    (action.contracts ?? []).filter((c) => c.adjustedLotSize && !overridden.has(c.code)).map(({ code }) => code),
    (list) => `adjustedLotSize is not used in ${list}: no series with the standard lot is adjusted by the ratio.`,
  );
  warn(
    plans.filter((plan) => plan.overrides.some(isFarOff)).map((plan) => nameSeries(before(plan))),
    (list) => `A published strike or lot is more than ${FAR_OFF_PERCENT}% from the computed one in ${list}.`,
  );
  const alike = groupBy(plans, (plan) => {
    const { expiry, right } = before(plan);
    return nameSeries({ expiry, right, ...plan.after });
  });
  warn(
    [...alike].filter(([, group]) => group.length > 1).map(([name]) => name),
    (list) => `Several series come to share the same terms, and must then be named by permanentId: ${list}.`,
  );
  if (!rulebook.oddLotPracticeKnown && !action.overrides?.oddLot) {
    const stated = (code: string): boolean => action.contracts?.some((c) => c.code === code && c.oddLot) ?? false;
    warn(
      distinct(plans.filter((plan) => plan.remainder).map((plan) => plan.after.code)).filter((code) => !stated(code)),
      (list) => `${rulebook.name}'s odd-lot practice is unknown. Check that the notice divides ${list}, or set oddLot.`,
    );
  }
  return warnings;
}
