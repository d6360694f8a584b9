import { arrayOf, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct, groupBy } from '../../domain/collections.js';
import { decimal, type DecimalText } from '../../domain/decimal.js';
import type { Venue } from '../../domain/market.js';
import { refuse } from '../../domain/refusal.js';
import { batched, type View } from '../core/view.js';
import { type Adjustment, standingAdjustments } from './adjustments.js';
import { isWithin, SAME_EVENT_DAYS } from './same-event.js';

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
  checkSameDays(applied);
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

/** Where two venues went ex a few days apart, one event would count twice. */
function checkSameDays(applied: readonly Adjustment[]): void {
  const scaling = applied.filter(({ ratio }) => !decimal(ratio).eq(1));
  const lacksDayOf = ({ venue }: Adjustment, { effectiveDate }: Adjustment): boolean =>
    !scaling.some((own) => own.venue === venue && own.effectiveDate === effectiveDate);
  for (const one of scaling) {
    const other = scaling.find(
      (near) => isWithin(SAME_EVENT_DAYS, one, near) && lacksDayOf(one, near) && lacksDayOf(near, one),
    );
    if (!other) continue;
    const message = `${one.venue} adjusted on ${one.effectiveDate} and ${other.venue} on ${other.effectiveDate}, which may be one event. Name a venue.`;
    refuse('INVALID', message, ['venue']);
  }
}
