import { allOf, arrayOf, select, type Sql, sql, tableOf } from '../../database/sql.js';
import { addDays, type BusinessDate } from '../../domain/business-date.js';
import { type Calendar, isBusinessDay, previousBusinessDay } from '../../domain/calendar.js';
import { certain } from '../../domain/refusal.js';
import { known } from '../core/knowledge.js';
import { liveOn, standing } from '../core/standing.js';
import { isOpenOn, isOwn, type Onlooker } from '../positions/held.js';
import { SERIES_TABLES } from '../reference/series.js';
import { expiryBooked, marginRun } from './runs.js';

/** A day on which a future was held or traded, and that has not been settled. */
export interface Unsettled {
  seriesId: number;
  date: BusinessDate;
  /** The business day before. */
  previous: BusinessDate;
  /** It is the future's expiry, so what is due is final settlement and not margin. */
  final: boolean;
}

interface Future {
  seriesId: number;
  expiry: BusinessDate;
  expired: boolean;
  /** The span in which it can have been held or traded. */
  first: BusinessDate;
  last: BusinessDate;
  runs: number;
  lastRun: BusinessDate | null;
}

/** The trades `d` of the series `s` that a day's margin prices, and in which an account in scope is a party. */
export function tradesMargined(onlooker: Onlooker, previous: Sql, date: Sql): Sql {
  return sql`trade d WHERE d.series_id = s.id AND d.date > ${previous} AND d.date <= ${date} AND NOT d.opening
    AND ${standing(onlooker, 'trade', 'd')} AND (${isOwn(onlooker, sql`d.buyer_id`)} OR ${isOwn(onlooker, sql`d.seller_id`)})`;
}

/** A transfer that a day's margin prices has moved a net quantity of the series `s`, for an account in scope. */
function isTransferred(onlooker: Onlooker, previous: Sql, date: Sql): Sql {
  return sql`(
    SELECT TRUE FROM movement m JOIN position_entry e
      ON e.series_id = s.id AND e.account_id IN (m.from_id, m.to_id) AND e.date = m.date AND e.movement_id = m.id
    WHERE m.date > ${previous} AND m.date <= ${date} AND ${known(onlooker, 'e')} AND ${isOwn(onlooker, sql`e.account_id`)}
    GROUP BY m.id, e.account_id HAVING sum(e.long - e.short) <> 0 LIMIT 1)`;
}

/** A day's margin or final settlement in the series `s` has something to price: a net position, a trade or a transfer. */
export function hasPriceMoves(onlooker: Onlooker, previous: Sql, date: Sql): Sql {
  // Trades come first: on a future's first day, finding that nobody held it reads every position.
  return sql`((SELECT TRUE FROM ${tradesMargined(onlooker, previous, date)} LIMIT 1) OR ${isOpenOn(onlooker, sql`s.id`, date)}
    OR ${isTransferred(onlooker, previous, date)})`;
}

/** Up to a day, among one venue's futures whose terms `t` and contract `c` meet a condition. By day and series. */
export async function findUnsettled(
  onlooker: Onlooker,
  calendar: Calendar,
  condition: Sql,
  upTo: BusinessDate,
): Promise<Unsettled[]> {
  const futures = await readFutures(onlooker, calendar, condition, upTo);
  const [start] = futures.map(({ first }) => first).sort();
  const days: BusinessDate[] = [];
  for (let day = start; day && day <= upTo; day = addDays(day, 1)) if (isBusinessDay(calendar, day)) days.push(day);
  const previous = new Map(days.map((day, i) => [day, days[i - 1] ?? previousBusinessDay(calendar, day)]));

  const candidates = futures.flatMap(({ seriesId, expiry, expired, first, last, runs, lastRun }): Unsettled[] => {
    const own = days.filter((day) => day >= first && day <= last && day < expiry);
    // Where every day up to the last run is counted, history needs no further look.
    const later = own.filter((day) => lastRun === null || day > lastRun);
    const open = (own.length - later.length === runs ? later : own).map((date) => {
      return { seriesId, date, previous: certain(previous.get(date), 'a day'), final: false };
    });
    if (expired || expiry > upTo) return open;
    return [...open, { seriesId, date: expiry, previous: previousBusinessDay(calendar, expiry), final: true }];
  });
  if (candidates.length === 0) return [];
  const day = sql`day.date`;
  return select<Unsettled>(
    onlooker.db,
    sql`
      SELECT day.* FROM ${unsettledTable(candidates)}, LATERAL (SELECT day.series_id) s (id), LATERAL (SELECT day.series_id) t (series_id)
      WHERE CASE WHEN day.final OR NOT ${marginRun(onlooker, day)} THEN
        EXISTS (SELECT FROM series_terms t WHERE t.series_id = s.id AND ${liveOn(onlooker, 't', day)})
        AND ${hasPriceMoves(onlooker, sql`day.previous`, day)} END
      ORDER BY day.date, day.series_id`,
  );
}

/** As the table `day`. */
export function unsettledTable(days: readonly Unsettled[]): Sql {
  return tableOf('day', days, {
    series_id: ['int', (day) => day.seriesId],
    date: ['date', (day) => day.date],
    previous: ['date', (day) => day.previous],
    final: ['boolean', (day) => day.final],
  });
}

function readFutures(onlooker: Onlooker, calendar: Calendar, condition: Sql, upTo: BusinessDate): Promise<Future[]> {
  const closed = [...calendar.exceptions].filter(([, open]) => !open).map(([day]) => day);
  // An opening position is margined from the next day. An O-class is held from its first.
  const firstTraded = sql`(
    SELECT d.date + d.opening::int FROM trade d WHERE d.series_id = s.id AND ${standing(onlooker, 'trade', 'd')} ORDER BY d.date, d.opening LIMIT 1)`;
  // A trade on a closed day is margined on the next open one.
  const flatFrom = sql`(
    SELECT max(p.last_date) + 7 FROM position p WHERE p.series_id = s.id AND (
      SELECT TRUE FROM position p WHERE p.series_id = s.id AND NOT (p.long = p.short AND ${known(onlooker, 'p')}) LIMIT 1) IS NULL)`;
  return select<Future>(
    onlooker.db,
    sql`
      WITH future AS MATERIALIZED (
        SELECT s.id, min(t.expiry) AS expiry, bool_or(${expiryBooked(onlooker)}) AS expired,
               CASE WHEN s.origin_id IS NULL THEN ${firstTraded} ELSE min(t.valid_from) END AS first,
               least(${upTo}::date, ${flatFrom}, min(t.valid_from - 1) FILTER (WHERE t.closed_out)) AS last
        FROM ${SERIES_TABLES} WHERE ${allOf(sql`c.kind <> 'OPTION'`, standing(onlooker, 'series_terms', 't'), condition)} GROUP BY s.id
      )
      SELECT f.id AS series_id, f.expiry, f.expired, f.first, f.last, run.* FROM future f, LATERAL (
        SELECT count(*) AS runs, max(m.date) AS last_run FROM margin_day m
        WHERE m.series_id = f.id AND m.date BETWEEN f.first AND least(f.last, f.expiry - 1)
          AND m.date <> ALL (${arrayOf(closed, 'date')}) AND ${standing(onlooker, 'margin_day', 'm')}) run
      WHERE f.first <= ${upTo}::date`,
  );
}
