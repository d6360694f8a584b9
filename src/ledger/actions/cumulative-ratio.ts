import { arrayOf, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct, groupBy } from '../../domain/collections.js';
import { decimal, type DecimalText } from '../../domain/decimal.js';
import type { Venue } from '../../domain/market.js';
import { refuse } from '../../domain/refusal.js';
import { batched, type View } from '../core/view.js';
import { standingAdjustments } from './adjustments.js';

const load = batched(async (view, ids: readonly number[]) =>
  groupBy(
    await standingAdjustments(view, sql`ca.instrument_id = ANY (${arrayOf(ids)})`),
    ({ instrumentId }) => instrumentId,
  ),
);

/** The exact product of the ratios applied after one day's close, up to another's. */
export async function cumulativeRatio(
  view: View,
  instrumentId: number,
  from: BusinessDate,
  to: BusinessDate,
  venue?: Venue,
): Promise<DecimalText> {
  if (to < from) refuse('INVALID', `The period ends on ${to}, before it starts on ${from}.`, ['to']);
  const applied = ((await load(view, instrumentId)) ?? []).filter(
    (one) => one.effectiveDate > from && one.effectiveDate <= to && one.venue === (venue ?? one.venue),
  );
  // Each venue has its own notice of an event, which must count once.
  const events = [...groupBy(applied, ({ effectiveDate }) => effectiveDate)].map(([date, sameDay]) => {
    const byVenue = [...groupBy(sameDay, (one) => one.venue).values()];
    const ratios = distinct(
      byVenue.map((own) => own.reduce((product, { ratio }) => product.times(ratio), decimal(1)).toFixed()),
    );
    if (ratios.length > 1)
      refuse('INVALID', `The venues' ratios for ${date} differ: ${ratios.join(' and ')}. Name a venue.`, ['venue']);
    return ratios[0] ?? '1';
  });
  return events.reduce((product, ratio) => product.times(ratio), decimal(1)).toFixed();
}
