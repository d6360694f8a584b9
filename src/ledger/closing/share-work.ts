import { arrayOf, select, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct, groupBy } from '../../domain/collections.js';
import { liveOn, standing, termsOn } from '../core/standing.js';
import type { Write } from '../core/write.js';
import { SERIES_TABLES } from '../reference/series.js';
import { expiryBooked, marginRun } from '../settlement/runs.js';
import { findUnassigned } from '../settlement/unassigned.js';
import type { Unsettled } from '../settlement/unmargined.js';

/** One thing that a day's close has to do in one series. */
export interface Task {
  kind: 'MARGIN' | 'ASSIGNMENT' | 'OPTION_EXPIRY' | 'FUTURE_EXPIRY';
  seriesId: number;
  date: BusinessDate;
}

/** All that is to be done on one share, which is closed whole or not at all. */
export interface ShareWork {
  instrumentId: number;
  /** The share itself, and any other in its baskets. */
  delivered: number[];
  tasks: Task[];
}

/** What is open up to a day, in the series of one venue whose terms `t` and contract `c` meet a condition. */
export async function readShareWork(
  tx: Write,
  unsettled: readonly Unsettled[],
  here: Sql,
  date: BusinessDate,
): Promise<ShareWork[]> {
  const skipped = unsettled.filter((day) => !day.final && day.date < date);
  // Like a run by hand, a day's margin takes in every live future of the share, so that late trades in them are margined too.
  const margin = await select<Task>(
    tx.db,
    sql`
      WITH day AS (
        SELECT DISTINCT c.home_instrument_id, skipped.date
        FROM unnest(${arrayOf(skipped.map((day) => day.seriesId))}, ${arrayOf(
          skipped.map((day) => day.date),
          'date',
        )}) skipped (series_id, date)
        JOIN series_terms t USING (series_id) JOIN contract c ON c.id = t.contract_id WHERE ${standing(tx, 'series_terms', 't')}
        UNION SELECT home_instrument_id, ${date}::date FROM contract WHERE kind <> 'OPTION'
      )
      SELECT 'MARGIN' AS kind, s.id AS series_id, day.date FROM ${SERIES_TABLES} JOIN day USING (home_instrument_id)
      WHERE ${here} AND c.kind <> 'OPTION' AND t.expiry > day.date
        AND CASE WHEN NOT ${marginRun(tx, sql`day.date`)} THEN ${liveOn(tx, 't', sql`day.date`)} END`,
  );
  const expiries = await select<Task>(
    tx.db,
    sql`
      SELECT CASE c.kind WHEN 'OPTION' THEN 'OPTION_EXPIRY' ELSE 'FUTURE_EXPIRY' END AS kind, s.id AS series_id, t.expiry AS date FROM ${SERIES_TABLES}
      WHERE ${here} AND t.expiry <= ${date}::date AND ${liveOn(tx, 't', sql`t.expiry`)} AND NOT ${expiryBooked(tx)}`,
  );
  const expiring = new Set(expiries.map((task) => `${task.seriesId} ${task.date}`));
  const assignments = (await findUnassigned(tx, here, date))
    .filter((one) => !expiring.has(`${one.id} ${one.date}`))
    .map((one): Task => ({ kind: 'ASSIGNMENT', seriesId: one.id, date: one.date }));
  const tasks = groupBy([...margin, ...assignments, ...expiries], ({ seriesId }) => seriesId);

  const shares = await select<{
    instrumentId: number;
    seriesIds: number[];
    deliverables: { instrumentId: number }[][];
  }>(
    tx.db,
    sql`
      SELECT t.instrument_id, array_agg(t.series_id ORDER BY t.series_id) AS series_ids, jsonb_agg(DISTINCT t.deliverable) AS deliverables FROM series_terms t
      WHERE t.series_id = ANY (${arrayOf(tasks.keys())}) AND ${termsOn(tx, 'series', 't', date)} GROUP BY 1 ORDER BY 1`,
  );
  return shares.map(({ instrumentId, seriesIds, deliverables }) => ({
    instrumentId,
    delivered: distinct(deliverables.flat().map((part) => part.instrumentId)),
    tasks: seriesIds.flatMap((id) => tasks.get(id) ?? []),
  }));
}
