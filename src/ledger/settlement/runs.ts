import { arrayOf, execute, raw, type Sql, sql, tableOf } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import type { DecimalText } from '../../domain/decimal.js';
import type { Reader } from '../core/knowledge.js';
import { standing } from '../core/standing.js';
import type { Write } from '../core/write.js';
import { isListing } from '../reference/series.js';

// That margin was run or an expiry booked is a fact, kept for each series. What it pays is a consequence.

/** Margin has been run in the series of the terms `t` on a day. */
export function marginRun(reader: Reader, date: BusinessDate | Sql): Sql {
  // A scalar subquery is one probe, where EXISTS may be planned as a pass over every run there has been.
  return sql`((
    SELECT TRUE FROM margin_day m WHERE m.series_id = t.series_id AND m.date = ${date}::date AND ${standing(reader, 'margin_day', 'm')}
    LIMIT 1) IS NOT NULL)`;
}

/** The standing records `x` that book the expiry of the terms under `alias`: those for a day on or after it. */
export function expiryRecords(reader: Reader, alias = 't'): Sql {
  const terms = raw(alias);
  return sql`series_expiry x WHERE x.series_id = ${terms}.series_id AND x.date >= ${terms}.expiry AND ${standing(reader, 'series_expiry', 'x')}`;
}

export function expiryBooked(reader: Reader): Sql {
  return sql`EXISTS (SELECT FROM ${expiryRecords(reader)})`;
}

/** The price at which the dividend future of the terms `t` has been settled. */
export function finalPriceOf(reader: Reader): Sql {
  return sql`(SELECT x.final_price FROM ${expiryRecords(reader)} ORDER BY x.id DESC LIMIT 1)`;
}

/** The contracts that are not to be exercised, by account id. */
export type Abandoned = Record<string, number>;

/** What was abandoned in the option of the terms `t`, where a day's close booked its expiry. Otherwise null. */
export function abandonedIn(reader: Reader): Sql {
  return sql`(SELECT x.abandoned FROM ${expiryRecords(reader)} ORDER BY x.id DESC LIMIT 1)`;
}

export async function insertMarginRuns(tx: Write, date: BusinessDate, seriesIds: readonly number[]): Promise<void> {
  await execute(
    tx.db,
    sql`
      INSERT INTO margin_day (series_id, date, transaction_id)
      SELECT id, ${date}::date, ${await tx.record()}::bigint FROM unnest(${arrayOf(seriesIds)}) id`,
  );
}

export async function insertExpiries(
  tx: Write,
  rows: readonly { seriesId: number; date: BusinessDate; finalPrice?: DecimalText; abandoned?: Abandoned | null }[],
): Promise<void> {
  if (rows.length === 0) return;
  const transactionId = await tx.record();
  const booked = tableOf('booked', rows, {
    series_id: ['int', (row) => row.seriesId],
    date: ['date', (row) => row.date],
    abandoned: ['text', (row) => row.abandoned && JSON.stringify(row.abandoned)],
    final_price: ['numeric', (row) => row.finalPrice],
  });
  await execute(
    tx.db,
    sql`
      INSERT INTO series_expiry (series_id, date, abandoned, final_price, transaction_id)
      SELECT series_id, date, abandoned::jsonb, final_price, ${transactionId}::bigint FROM ${booked}`,
  );
}

/** The terms `t` place a series' runs on a share: its last listing, which if cancelled leaves them to its replacement. */
export const LAST_LISTING = sql`t.adjustment_id IS NULL AND NOT EXISTS (
  SELECT FROM series_terms later WHERE later.series_id = t.series_id AND later.id > t.id AND later.adjustment_id IS NULL)`;

/** Futures listed late join the margin runs that their share has had, so that late trades in them are margined too. */
export async function joinMarginRuns(tx: Write, seriesIds: readonly number[]): Promise<void> {
  await execute(
    tx.db,
    sql`
      WITH late AS MATERIALIZED (
        SELECT t.series_id, t.valid_from, t.expiry, c.venue, c.home_instrument_id FROM series_terms t JOIN contract c ON c.id = t.contract_id
        WHERE t.series_id = ANY (${arrayOf(seriesIds)}) AND c.kind <> 'OPTION' AND ${isListing(tx)}
      ), run AS MATERIALIZED (
        SELECT DISTINCT c.venue, c.home_instrument_id, m.date
        FROM contract c JOIN series_terms t ON t.contract_id = c.id AND ${LAST_LISTING} JOIN margin_day m ON m.series_id = t.series_id
        WHERE (c.venue, c.home_instrument_id) IN (SELECT venue, home_instrument_id FROM late)
          AND m.date >= (SELECT min(valid_from) FROM late) AND ${standing(tx, 'margin_day', 'm')}
      )
      INSERT INTO margin_day (series_id, date, transaction_id)
      SELECT t.series_id, run.date, ${await tx.record()}::bigint FROM late t JOIN run USING (venue, home_instrument_id)
      WHERE run.date BETWEEN t.valid_from AND t.expiry AND NOT ${marginRun(tx, sql`run.date`)}`,
  );
}
