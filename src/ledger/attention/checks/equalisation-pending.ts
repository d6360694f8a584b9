import { allOf, arrayOf, given, select, sql } from '../../../database/sql.js';
import type { BusinessDate } from '../../../domain/business-date.js';
import { nameAction } from '../../actions/actions.js';
import { latestValuation } from '../../actions/adjustments.js';
import { standing } from '../../core/standing.js';
import { isHeld, isOpenOn } from '../../positions/held.js';
import type { Check } from '../check.js';
import { about, readNoticesWhere } from '../events.js';

/** An applied action owes equalisation in a series that was held, and it has not been paid. */
export const equalisationPending: Check = {
  kind: 'EQUALISATION_PENDING',
  async find(inquiry) {
    const { onlooker, asOf, venue, instrumentId } = inquiry;
    // An O-class that an earlier action divided off that morning was not yet held on the eve.
    const held = sql`${isHeld(onlooker, sql`sa.series_id`, sql`(a.effective_date - 1)`)}
      OR ${isOpenOn(onlooker, sql`sa.series_id`, sql`a.effective_date`)}`;
    const pending = await select<{ actionId: number; lastCumDate: BusinessDate; series: number; unpriced: number }>(
      onlooker.db,
      sql`
        SELECT a.action_id, a.summary->>'lastCumDate' AS last_cum_date, count(*) AS series, count(*) FILTER (WHERE v.cum_price IS NULL) AS unpriced
        FROM adjustment a JOIN corporate_action ca ON ca.id = a.action_id JOIN series_adjustment sa ON sa.adjustment_id = a.id
        CROSS JOIN ${latestValuation(onlooker)}
        WHERE ${allOf(
          given(venue, (value) => sql`ca.venue = ${value}`),
          given(instrumentId, (id) => sql`ca.instrument_id = ${id}`),
        )}
          AND (a.summary->>'lastCumDate')::date <= ${asOf}::date AND ${standing(onlooker, 'series_adjustment', 'sa')}
          AND CASE WHEN v.cash_per_contract IS NULL AND sa.plan->'pricing'->'equalisation' IS NOT NULL
            THEN ${held} END
        GROUP BY 1, 2`,
    );
    if (pending.length === 0) return [];
    const notices = await readNoticesWhere(
      inquiry,
      sql`ca.id = ANY (${arrayOf(pending.map(({ actionId }) => actionId))})`,
    );
    return pending.flatMap(({ actionId, lastCumDate, series, unpriced }) => {
      const remedy =
        unpriced > 0
          ? `Record the settlement prices of ${lastCumDate} with settlementPricesRecord, and pay it with equalisationBook.`
          : 'Pay it with equalisationBook.';
      return notices
        .filter(({ id }) => id === actionId)
        .map((action) => ({
          ...about(action),
          describe: (isin) =>
            `Equalisation for ${nameAction(action)} on ${isin} is pending in ${series} series. ${remedy}`,
        }));
    });
  },
};
