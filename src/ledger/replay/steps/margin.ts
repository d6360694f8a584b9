import { select, sql } from '../../../database/sql.js';
import type { Venue } from '../../../domain/market.js';
import { known } from '../../core/knowledge.js';
import { liveOn } from '../../core/standing.js';
import { venueOf } from '../../reference/series.js';
import { expiryBooked, marginRun } from '../../settlement/runs.js';
import { settleFutures } from '../settle-futures.js';
import type { Step } from '../step.js';

/** Variation margin, on the days for which it has been run. A run that was cancelled has nothing due. */
export const marginStep: Step = {
  follows: ['TERMS', 'POSITIONS', 'PRICES', 'MARGIN_RUN'],
  movesNothing: true,

  days: (replay) =>
    sql`SELECT m.date FROM margin_day m WHERE ${replay.reaches(sql`m.series_id`)} AND ${known(replay.reader, 'm')}`,

  async book(replay, day) {
    const { reader, tx } = replay;
    const live = sql`SELECT FROM series_terms t WHERE t.series_id = s.id AND ${liveOn(reader, 't', day)}`;
    // Format 1 booked a late difference on an expiry day as final settlement, so a check compares only that day's total.
    const compared = tx ? sql`TRUE` : sql`NOT EXISTS (${live} AND t.expiry = ${day}::date AND ${expiryBooked(reader)})`;
    // A day's first run has paid nothing yet, which saves a look at every position.
    const first =
      tx && replay.changed === 'MARGIN_RUN'
        ? sql`bool_and(m.transaction_id = ${await tx.record()}::bigint)`
        : sql`FALSE`;
    const series = await select<{ id: number; venue: Venue; due: boolean; unpaid: boolean }>(
      reader.db,
      sql`
        SELECT s.id, s.unpaid, ${venueOf(sql`s.id`)} AS venue, EXISTS (${live} AND ${marginRun(reader, day)}) AS due
        FROM (
          SELECT series_id, ${first} FROM margin_day m
          WHERE series_id = ANY (${replay.seriesIds}) AND date = ${day}::date AND ${known(reader, 'm')} GROUP BY series_id) s (id, unpaid)
        WHERE ${compared}`,
    );
    await settleFutures(
      replay,
      { kind: 'VARIATION_MARGIN', date: day, series, remedy: 'variationMarginCancel' },
      {
        consequence: replay.changed === 'MARGIN_RUN' ? null : 'MARGIN',
        name: `variation margin for ${day}`,
        title: `The margin for ${day}`,
      },
    );
  },
};
