import type { SeriesPlan } from '../../adjustment/plan.js';
import { movesPrice } from '../../adjustment/valuation.js';
import { sql } from '../../database/sql.js';
import { nameSeries } from '../../domain/market.js';
import { listSome } from '../../domain/text.js';
import { actionsOfInstrument, nameAction } from '../actions/actions.js';
import { isPending } from '../actions/adjustments.js';
import { isOwn } from '../positions/held.js';
import type { Explanation } from './explain.js';
import { readHeld, readSeriesBefore } from './read-book.js';

// What a plan still waits for changes after it is booked, so it is worked out when asked and never stored.

/** The sentences that format 1 stored with a plan. */
const STORED = /^(Equalisation|The reference price) is pending, | comes earlier and is not applied\. /;

/** Those of a plan's series that wait for something and that a member in the caller's scope holds. */
async function heldAndWaiting(explanation: Explanation, waits: (plan: SeriesPlan) => boolean): Promise<SeriesPlan[]> {
  const { view, cum } = explanation;
  const waiting = [...(await explanation.series()).values()].filter(waits);
  const holders = isOwn(view, sql`p.account_id`);
  const held = await readHeld(
    view,
    cum,
    waiting.map(({ seriesId }) => seriesId),
    holders,
  );
  return waiting.filter(({ seriesId }) => held.has(seriesId));
}

function lacksReferencePrice({ pricing, valuation }: SeriesPlan): boolean {
  return pricing.referenceDecimals !== undefined && movesPrice(pricing) && !valuation.exPrice;
}

/** The plan's own warnings, and those that hold now. */
export async function warningsOf(explanation: Explanation): Promise<string[]> {
  const { view, summary, details, instrumentId } = explanation;
  const warnings = summary.warnings.filter((warning) => !STORED.test(warning));
  const warn = async (plans: readonly SeriesPlan[], sentence: (names: string) => string): Promise<void> => {
    if (plans.length > 0) warnings.push(sentence(listSome((await readSeriesBefore(view, plans)).map(nameSeries))));
  };
  const unpriced = `for want of a settlement price on ${summary.lastCumDate}`;
  const pending = await heldAndWaiting(explanation, isPending);
  const priced = ({ valuation }: SeriesPlan): boolean => valuation.cumPrice !== null;
  await warn(
    pending.filter((plan) => !priced(plan)),
    (names) => `Equalisation is pending, ${unpriced}, in ${names}.`,
  );
  await warn(
    pending.filter(priced),
    (names) => `Equalisation is pending in ${names}, and has its price. Pay it with equalisationBook.`,
  );
  await warn(
    await heldAndWaiting(explanation, lacksReferencePrice),
    (names) => `The reference price is pending, ${unpriced}, in ${names}.`,
  );

  const earlier = ((await actionsOfInstrument(view, instrumentId)) ?? []).filter(
    (other) =>
      other.status === 'ANNOUNCED' && other.venue === details.venue && other.effectiveDate < details.effectiveDate,
  );
  return [
    ...warnings,
    ...earlier.map(
      (other) => `${nameAction(other)} comes earlier and is not applied. Applying it after this one restates this one.`,
    ),
  ];
}
