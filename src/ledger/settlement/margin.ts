import { arrayOf, select, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { type Calendar, previousBusinessDay } from '../../domain/calendar.js';
import { nameSeries } from '../../domain/market.js';
import type { Problem } from '../../domain/refusal.js';
import { describeCumGap, priceAfter, pricedApart, priceOn } from '../actions/cum-prices.js';
import { known, type Reader } from '../core/knowledge.js';
import { standing, termsOn, withdrawn } from '../core/standing.js';
import { balances, openingOf } from '../positions/balances.js';
import { entriesOn, inScope, type Scope } from '../positions/scope.js';
import { HOUSE } from '../reference/members.js';
import { existsOn, SERIES_TABLES } from '../reference/series.js';
import { finalPriceOf } from './runs.js';

/** One day's margin or final settlement in the futures of one venue. */
export interface Settling {
  kind: 'VARIATION_MARGIN' | 'FINAL_SETTLEMENT';
  calendar: Calendar;
  date: BusinessDate;
  /** The positions for which it is due. */
  due: Scope;
  /** The positions for which it may have been booked. */
  booked: Scope;
}

/**
 * The last cum day of an action whose price in the series `s` does not join up with a day's margin. That shows on the
 * effective date or, as a close-out has no margin then, on the days between the two.
 */
function otherCumDate(reader: Reader, previous: BusinessDate, date: BusinessDate): Sql {
  const lastCum = sql`(a.summary->>'lastCumDate')::date`;
  return sql`(
    SELECT min(${lastCum}) FROM series_adjustment sa JOIN adjustment a ON a.id = sa.adjustment_id
    WHERE sa.series_id = s.id AND a.effective_date > ${previous}::date AND ${standing(reader, 'series_adjustment', 'sa')} AND CASE
      WHEN a.effective_date <= ${date}::date THEN ${pricedApart(reader, previous, lastCum)}
      ELSE a.summary->>'method' = 'CLOSE_OUT' AND ${lastCum} < ${date}::date AND ${pricedApart(reader, date, lastCum)} END)`;
}

/**
 * The price moves that make up a day's margin. The opening position moves from the previous settlement price, or the
 * reference price after an action; a trade or transfer moves from its own price. One made on a closed day is in the opening
 * position already, so it only has to reach the previous price.
 */
function legs(reader: Reader, { calendar, date, due: scope, kind }: Settling): Sql {
  const previous = previousBusinessDay(calendar, date);
  const day = sql`${date}::date`;
  return sql`
    WITH f AS MATERIALIZED (
      SELECT s.id AS series_id, c.code, t.expiry, t.version, t.lot_size, t.valid_from, c.currency, c.cash_decimals,
             coalesce(${kind === 'FINAL_SETTLEMENT' ? finalPriceOf(reader) : sql`NULL`}, ${priceOn(reader, date)}) AS price,
             ${priceAfter(reader, previous, sql`a.effective_date <= ${day}`)} AS previous,
             ${otherCumDate(reader, previous, date)} AS other_cum_date
      FROM ${SERIES_TABLES}
      WHERE s.id = ANY (${arrayOf(scope.seriesIds)}) AND ${termsOn(reader, 'series', 't', date)}
    )
    SELECT f.*, b.account_id, b.long - b.short AS quantity, f.previous AS from_price, f.price AS to_price,
           NULL AS reference, ${previous}::date AS from_date
    FROM (${balances(reader, openingOf(date), inScope(scope, 'p'))}) b JOIN f USING (series_id) WHERE b.long <> b.short
    UNION ALL
    SELECT f.*, side.account_id, side.quantity, t.price, CASE WHEN t.date = ${day} THEN f.price ELSE f.previous END,
           t.reference, t.date
    FROM trade t JOIN f USING (series_id), LATERAL (
      VALUES (t.series_id, t.buyer_id, t.quantity), (t.series_id, t.seller_id, -t.quantity)
    ) side (series_id, account_id, quantity)
    WHERE t.date > ${previous}::date AND t.date <= ${day} AND NOT t.opening AND ${known(reader, 't')}
      AND NOT ${withdrawn(reader, 'trade', 't')} AND ${inScope(scope, 'side')}
    UNION ALL
    SELECT f.*, side.account_id, moved.net, coalesce(m.price, f.previous), CASE WHEN m.date = ${day} THEN f.price ELSE f.previous END,
           CASE WHEN m.price IS NOT NULL THEN m.reference END, CASE WHEN m.price IS NULL THEN ${previous}::date ELSE m.date END
    FROM movement m JOIN f ON f.series_id = coalesce(m.series_id, f.series_id), LATERAL (
      VALUES (f.series_id, m.from_id), (f.series_id, m.to_id)
    ) side (series_id, account_id), LATERAL (
      SELECT sum(e.long - e.short)::bigint AS net FROM position_entry e
      WHERE e.series_id = side.series_id AND e.account_id = side.account_id AND e.date = m.date AND e.movement_id = m.id AND ${known(reader, 'e')}
    ) moved
    WHERE m.kind = 'TRANSFER' AND m.date > ${previous}::date AND m.date <= ${day} AND (m.date = ${day} OR m.price IS NOT NULL)
      AND ${known(reader, 'm')} AND moved.net <> 0 AND ${inScope(scope, 'side')}`;
}

/** Entries for what the members are due, less what is booked. A final settlement counts the day's margin as paid. */
export function marginOutstanding(reader: Reader, settling: Settling): Sql {
  const { kind, date, due, booked } = settling;
  return sql`
    SELECT series_id, account_id, ${date}::date, ${kind}::cash_kind, currency, sum(amount), NULL::int, NULL::int
    FROM (
      SELECT series_id, account_id, currency, round(sum(quantity * lot_size * (to_price - from_price)), cash_decimals) AS amount
      FROM (${legs(reader, settling)}) leg GROUP BY series_id, account_id, currency, cash_decimals
      UNION ALL
      SELECT e.series_id, e.account_id, e.currency, -e.amount FROM ${entriesOn(reader, 'cash', date, booked)}
      WHERE e.kind = ${kind}::cash_kind OR (e.kind = 'VARIATION_MARGIN' AND ${inScope({ seriesIds: due.seriesIds }, 'e')})
    ) both_sides
    WHERE account_id <> ${HOUSE} GROUP BY series_id, account_id, currency HAVING sum(amount) <> 0`;
}

interface Gap {
  code: string;
  expiry: BusinessDate;
  version: number;
  reference: string | null;
  fromDate: BusinessDate;
  noFrom: boolean;
  noTo: boolean;
  /** The series was listed after `fromDate`, so no price can be recorded for that day. */
  unlisted: boolean;
  /** The last cum day of an action, where its price does not join up with this day's margin. */
  otherCumDate: BusinessDate | null;
}

/** Why a day cannot be settled: the prices that are missing, or that do not join up. */
export async function findGaps(reader: Reader, settling: Settling): Promise<Problem[]> {
  const gaps = await select<Gap>(
    reader.db,
    sql`
      SELECT DISTINCT code, expiry, version, from_date, from_price IS NULL AS no_from, to_price IS NULL AS no_to,
             CASE WHEN to_price IS NOT NULL THEN reference END AS reference, other_cum_date,
             (SELECT origin_id IS NULL AND NOT (${existsOn(reader, sql`leg.from_date`)}) FROM series s WHERE s.id = leg.series_id) AS unlisted
      FROM (${legs(reader, settling)}) leg
      WHERE from_price IS NULL OR to_price IS NULL OR (reference IS NOT NULL AND from_date < valid_from)
        OR other_cum_date IS NOT NULL
      ORDER BY code, expiry, from_date LIMIT 20`,
  );
  return gaps.map((gap): Problem => {
    const start = `Margin for ${settling.date} in ${nameSeries(gap)}`;
    const needs = (what: string): Problem => ({ code: 'MISSING_PRICE', message: `${start} needs ${what}` });
    if (gap.noTo) return needs("that day's settlement price. Record it first.");
    if (gap.otherCumDate)
      return { code: 'CONFLICT', message: `${start} cannot be booked: ${describeCumGap(gap.otherCumDate)}` };
    if (gap.reference === null && gap.unlisted) {
      return needs(
        `a price on each transfer, as the series was not listed on ${gap.fromDate}. Take back any that is booked without one, with movementCancel.`,
      );
    }
    if (gap.reference === null) return needs(`the settlement price of ${gap.fromDate}. Record it first.`);
    if (gap.noFrom) return needs(`the price of trade ${gap.reference}. Give it one with tradeCorrect.`);
    return {
      code: 'INVALID',
      message: `${start} meets ${gap.reference}, dated ${gap.fromDate}: a closed day before an action. Correct its date.`,
    };
  });
}
