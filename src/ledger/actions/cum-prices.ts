import type { ActionDetails } from '../../adjustment/action.js';
import { arrayOf, select, selectValues, sql, type Sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { previousBusinessDay } from '../../domain/calendar.js';
import type { DecimalText } from '../../domain/decimal.js';
import { known, type Reader } from '../core/knowledge.js';
import { standing } from '../core/standing.js';
import { readCalendar } from '../reference/calendars.js';
import { existsOn, type Series } from '../reference/series.js';
import { type ActionTurn, latestValuation } from './adjustments.js';

/** The business day before the effective date, unless a later settlement price shows that the venue was open. */
export async function lastCumDateOf(
  reader: Reader,
  { venue, effectiveDate }: ActionDetails,
  series: readonly Series[],
): Promise<BusinessDate> {
  const byCalendar = previousBusinessDay(await readCalendar(reader, venue), effectiveDate);
  const [priced] = await selectValues<BusinessDate | null>(
    reader.db,
    sql`
      SELECT max(p.date) FROM settlement_price p WHERE p.series_id = ANY (${arrayOf(series.map(({ id }) => id))})
        AND p.date > ${byCalendar}::date AND p.date < ${effectiveDate}::date AND ${known(reader, 'p')}`,
  );
  return priced ?? byCalendar;
}

/** The last cum settlement prices. After an earlier action with no close between, they are that action's ex prices. */
export async function readCumPrices(
  reader: Reader,
  place: ActionTurn,
  lastCumDate: BusinessDate,
  seriesIds: readonly number[],
): Promise<Map<number, DecimalText>> {
  const rows = await select<{ id: number; price: DecimalText | null }>(
    reader.db,
    sql`
      SELECT s.id, ${priceAfter(reader, lastCumDate, sql`(a.effective_date, a.id) < (${place.effectiveDate}::date, ${place.id}::int) AND a.id <> ${place.id}::int`)} AS price
      FROM unnest(${arrayOf(seriesIds)}) s (id)`,
  );
  return new Map(rows.flatMap(({ id, price }) => (price === null ? [] : [[id, price]])));
}

/** The settlement price of the series `s` on a day. */
export function priceOn(reader: Reader, date: BusinessDate | Sql): Sql {
  return sql`(
    SELECT p.price FROM settlement_price p WHERE p.series_id = s.id AND p.date = ${date}::date AND ${known(reader, 'p')}
    ORDER BY p.id DESC LIMIT 1)`;
}

/**
 * That price as the last of the later adjustments `a` that meet the condition left it. Null while it is missing, or if
 * the series' first day has been amended to a later one.
 */
export function priceAfter(reader: Reader, date: BusinessDate | Sql, condition: Sql): Sql {
  return sql`(
    SELECT price FROM (
      SELECT v.ex_price AS price, a.effective_date, a.id
      FROM series_adjustment sa JOIN adjustment a ON a.id = sa.adjustment_id CROSS JOIN ${latestValuation(reader)}
      WHERE sa.series_id = ANY (ARRAY[s.id, (SELECT origin_id FROM series WHERE id = s.id)])
        AND s.id IN (sa.series_id, sa.remainder_series_id)
        AND a.effective_date > ${date}::date AND ${condition} AND ${standing(reader, 'series_adjustment', 'sa')}
      UNION ALL
      SELECT ${priceOn(reader, date)}, ${date}::date, 0 WHERE ${existsOn(reader, date)}
    ) prices ORDER BY effective_date DESC, id DESC LIMIT 1)`;
}

/**
 * Margin in the series `s`, run up to a day, ends at another price than the one from which an action starts. The move
 * between the two would be lost or paid twice.
 */
export function pricedApart(reader: Reader, marginedTo: BusinessDate | Sql, lastCumDate: BusinessDate | Sql): Sql {
  return sql`${priceOn(reader, lastCumDate)} <> (
    SELECT p.price FROM settlement_price p WHERE p.series_id = s.id AND ${known(reader, 'p')}
      AND p.date BETWEEN least(${marginedTo}::date, ${lastCumDate}::date) AND ${marginedTo}::date
    ORDER BY p.date DESC, p.id DESC LIMIT 1)`;
}

export function describeCumGap(lastCumDate: BusinessDate): string {
  return (
    `the action starts from the price of ${lastCumDate}, but margin follows the calendar to another price. ` +
    "Make the action's last cum day the calendar's, with businessDaysSet or lastCumDate."
  );
}
